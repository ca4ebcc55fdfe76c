/** Reports what `solve/` finds: variables with no value, and values that cannot do what is asked of them. */

import { type Binding, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { dropSummary, summaryOf } from "../../bodies/summarise.ts";
import { Op, type Term } from "../../bodies/summary.ts";
import { evaluateIn } from "../../inference/context.ts";
import { reachesBack } from "../../inference/flow/reachability.ts";
import { setsByReflection, unscopedName } from "../../inference/imports.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { AttributeStates } from "../../solve/attribute-states.ts";
import { Extent, type Fault, faultsIn, isLikely, UNBOUND_ERRORS } from "../../solve/faults.ts";
import { FollowedTypes } from "../../solve/followed-types.ts";
import type { Knowledge } from "../../solve/frame.ts";
import { COMPARED, hookParametersOf } from "../../solve/hook-parameters.ts";
import { wayTo } from "../../solve/protection.ts";
import { SupplySearch } from "../../solve/supplies/search.ts";
import { type UnmetUse, unmetUsesIn } from "../../solve/supplies/unmet-uses.ts";
import { firstStep, stepsOf } from "../../solve/values.ts";
import { type Expression, NodeKind, ParameterKind, type Span } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { isNone } from "../../types/build.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { withoutWhatIsSupplied } from "../classes/supplied-attributes.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import type { ModuleDiagnostic, Note } from "../diagnostic.ts";
import { isEchoing } from "../echoes.ts";
import { isErrorExpected, isErrorNamed, isProbe } from "../expected-errors.ts";
import { RULES, type RuleName } from "../registry.ts";
import { placeOf } from "../reporter.ts";
import { isMeantForPython2 } from "../supplied-names.ts";
import type { Survey } from "./survey.ts";
import { described, nameOf, placeOfTerm, trailNotes, useNote } from "./trails.ts";
import { slipsAmong } from "./unmet-uses.ts";

class ModuleKnowledge implements Knowledge {
  readonly states: AttributeStates = new AttributeStates(this);
  private readonly file: Scope["file"];
  private readonly others = new FollowedTypes();

  constructor(private readonly survey: Survey) {
    this.file = fileOf(survey.module);
  }

  typeOf(node: Expression, scope: Scope): Type {
    return (scope.file === this.file ? this.survey.types.get(node) : undefined) ?? this.others.typeOf(node, scope);
  }
}

/** With more faults from one origin, the place to mend is more likely the origin, and one report names them all. */
const MOST_SEPARATE_REPORTS = 2;

export function checkBodies(scopes: ReadonlySet<Scope>, survey: Survey): void {
  const knowledge = new ModuleKnowledge(survey);
  const byOrigin = new Map<unknown, Fault[]>();
  const search = new SupplySearch(knowledge);
  const unmet: UnmetUse[] = [];
  // Of these faults, only a variable that never has a value is in the `runtime` group.
  const followsValues = survey.reporter.shows("likely", "suspicious");
  for (const scope of scopes) {
    const summary = summaryOf(scope);
    const faults = faultsIn(summary, knowledge, followsValues ? Extent.Callees : Extent.Variables);
    if (followsValues) unmet.push(...unmetUsesIn(summary, knowledge, search));
    // Garbage costs least while it is young.
    if (faults.length === 0 && summary.requests === 1) dropSummary(scope);
    for (const fault of oneForEachPlace(faults)) {
      // One that will not be shown must not take others with it.
      const origin = (isLikely(fault) || !fault.failure) && !mayBeHidden(fault, survey) ? originOf(fault) : fault;
      if (!byOrigin.get(origin)?.push(fault)) byOrigin.set(origin, [fault]);
    }
  }
  for (const fault of slipsAmong(unmet.filter(({ operand }) => survey.types.get(operand.node))))
    byOrigin.set(fault, [fault]);
  for (const faults of byOrigin.values()) {
    const [first, ...others] = faults.toSorted((one, other) => Number(isLikely(other)) - Number(isLikely(one)));
    if (!first.failure) reportUnbound(first, others, survey);
    else if (faults.length > MOST_SEPARATE_REPORTS) reportValue(first, others, survey);
    else for (const fault of faults) reportValue(fault, [], survey);
  }
  scopes.forEach(dropSummary);
}

/** Values from several origins may fail at one place. */
function oneForEachPlace(faults: readonly Fault[]): Fault[] {
  const byPlace = new Map<Term, Fault>();
  for (const fault of faults) {
    const [{ place, subjects }] = wayTo(fault);
    const at = subjects.at(-1) ?? place;
    const earlier = byPlace.get(at);
    if (!earlier || (!isLikely(earlier) && isLikely(fault))) byPlace.set(at, fault);
  }
  return [...byPlace.values()];
}

/** The variables that one skipped block would have assigned share one. */
function originOf({ failure, culprit, use }: Fault): unknown {
  // A variable with a wrong annotation is one mistake, however often it is read.
  if (failure) return firstStep(culprit.trail).kind === "declared" ? culprit.value.term : firstStep(culprit.trail).term;
  const [last] = use.definitions;
  return use.definitions.length > 1 && culprit.value.term.name === use.name
    ? (last.point.branch ?? last.point)
    : culprit.value.term;
}

/** What the types have said of the same place. */
function earlierReport(at: Span, { reporter }: Survey): ModuleDiagnostic | undefined {
  const isSameFault = (rule: RuleName): boolean =>
    isEchoing(rule) ||
    rule === "argument-type" ||
    rule === "unresolved-name" ||
    RULES[rule].group === "runtime" ||
    RULES[rule].group === "likely";
  return reporter.diagnostics.find(({ rule, start, end }) => start < at.end && at.start < end && isSameFault(rule));
}

function earlierReportOf(fault: Fault, survey: Survey): ModuleDiagnostic | undefined {
  const [{ place, subjects }] = wayTo(fault);
  return (
    earlierReport((subjects.at(-1) ?? place).node, survey) ??
    (fault.frame.depth > 0 ? undefined : earlierReport(place.node, survey))
  );
}

function mayBeHidden(fault: Fault, survey: Survey): boolean {
  const [{ place }] = wayTo(fault);
  const error = fault.failure?.error ?? "NameError";
  return (
    earlierReportOf(fault, survey) !== undefined ||
    isExpectedToFail(place.node, survey) ||
    isErrorExpected(error, place.node, survey.module)
  );
}

function alsoNotes(others: readonly Fault[]): Note[] {
  return others.map((fault) => {
    const [{ place, subjects }] = wayTo(fault);
    return [
      fault.failure ? "it also fails at " : `\`${place.name}\` is read in the same way at `,
      placeOfTerm(subjects[0] ?? place),
    ];
  });
}

function reportUnbound(fault: Fault, others: readonly Fault[], survey: Survey): void {
  const { use, culprit } = fault;
  const { name, scope, node } = use;
  const binding = scope.lookUp(scope.mangle(name));
  const first = binding?.declarations.find((one) => one.givesValue);
  if (!binding || !first || isSuppliedOtherwise(binding) || earlierReport(node, survey)) return;
  const remover = culprit.value.term;
  const isByHandler = remover.op === Op.Unbound && remover.name === "except";
  const note: Note =
    remover.name === name
      ? ["it is assigned at ", placeOf(first), ", and some path gets here without being assigned"]
      : [isByHandler ? "it is deleted at the end of the `except` at " : "it is deleted at ", placeOfTerm(remover)];
  const isNeverBound = !isEverBound(use, binding);
  const rule = isNeverBound ? "unbound-name" : isLikely(fault) ? "possibly-unbound" : "conceivably-unbound";
  // A handler of every exception only hides the slip, but then nothing is sure to crash.
  const isHidden = isErrorExpected("NameError", node, survey.module);
  if (
    isHidden &&
    (isProbe(node, survey.module) || UNBOUND_ERRORS.some((error) => isErrorNamed(error, node, survey.module)))
  )
    return;
  if (isForCheckersOnly(node, survey.module) || isMeantForPython2(name, node, survey.module)) return;
  survey.reporter.report(
    isHidden && isNeverBound ? "possibly-unbound" : rule,
    node,
    `\`${name}\` ${isNeverBound || fault.verdict === "certain" ? "has" : "may have"} no value here`,
    {
      notes: [note, ...alsoNotes(others)],
      help: isByHandler ? "keep the exception under another name" : "give it a value on every path",
    },
  );
}

/** By control flow alone, on any turn of a loop, so that the answer rests on no assumption about tests. */
function isEverBound({ node, scope }: Term, { key }: Binding): boolean {
  if (node.kind !== NodeKind.Name) return true;
  return evaluateIn(scope, (context) =>
    reachesBack(
      scope.file.flows[node.flow],
      context,
      ({ key: assigned, declaration }) =>
        assigned === key &&
        declaration?.givesValue === true &&
        (declaration.source.kind !== SourceKind.Except || contains(declaration.source.node, node)),
      (flow) => flow.key === key,
    ),
  );
}

/** A builtin or a star import answers for a module's name, and a body that looks into `locals()` can tell for itself. */
function isSuppliedOtherwise({ scope, name, declarations }: Binding): boolean {
  const calls = (builtin: string): boolean => scope.execution.outerReads.has(builtin) && !scope.lookUp(builtin);
  if (calls("locals") || calls("dir")) return true;
  if (scope.kind !== ScopeKind.Module) return false;
  // An import that may fail is provided for by a flag, often one that another module tests.
  if (name.endsWith("__") || declarations.every(({ source }) => source.kind >= SourceKind.Delete)) return true;
  return calls("globals") || unscopedName(scope, name) !== undefined || setsByReflection(moduleOf(scope), name);
}

function reportValue(fault: Fault, others: readonly Fault[], survey: Survey): void {
  const { failure, culprit, use, operand, frame } = fault;
  if (!failure || !culprit.type) return;
  const isNothing = isNone(culprit.type);
  if (
    !isNothing &&
    (!isLikely(fault) || (failure.finding && withoutWhatIsSupplied([failure.finding], survey.module).length === 0))
  )
    return;
  const [{ place, subjects }] = wayTo(fault);
  const subject = subjects.at(-1) ?? place;
  const isLatent = frame.depth > 0;
  if (isLatent && isExpectedToFail(place.node, survey)) return;
  const notes = [...trailNotes(culprit), ...(isLatent ? [useNote(use)] : []), ...alsoNotes(others)];
  const supersededBy = earlierReportOf(fault, survey);
  const type = culprit.trail.kind === "probed" ? "an object" : described(culprit.type);
  const say = (rule: RuleName, at: Span, claim: string, help?: string): void =>
    survey.reportCrash(rule, failure.error, at, `${claim}, which ${failure.predicate}`, { notes, help, supersededBy });
  const claim = `${nameOf(isLatent && subjects.length === 0 ? operand : subject)} ${fault.verdict === "certain" ? "is" : "may be"} ${type}`;
  const steps = stepsOf(culprit.trail);
  const parameter =
    steps[0].kind === "default" && culprit.value.frame.depth === 0
      ? culprit.value.frame.summary.parameterNodes.find(({ name }) => name === steps[0].term.node)
      : undefined;
  const given = steps.find(({ kind }) => kind === "passed");
  if (use.op === Op.Drop)
    say("unawaited-coroutine", subject.node, `${nameOf(operand)} is a coroutine`, "`await` it, or make a task of it");
  else if (steps[0].kind === "hook" && hookParametersOf(steps[0].term.scope) === COMPARED)
    say(
      isLikely(fault) ? "unchecked-operand" : "unguarded-equality",
      subject.node,
      claim,
      "return `NotImplemented` for what is of another class",
    );
  else if (isNothing)
    say(isLikely(fault) ? "possibly-none" : "conceivably-none", subject.node, claim, "rule out `None` first");
  else if (
    parameter?.defaultValue &&
    parameter.kind <= ParameterKind.Standard &&
    (isLatent || use.op !== Op.Attribute || parameter.defaultValue.kind !== NodeKind.String)
  )
    say("unfit-argument", parameter.defaultValue, `\`${parameter.name.name}\` has a default of type ${type}`);
  else if (isLatent)
    say(
      "unfit-argument",
      subject.node,
      given && subjects.length > 0 ? `\`${given.term.name}\` is given ${type}` : claim,
    );
  else if (use.op === Op.Attribute && use.node.kind === NodeKind.Attribute)
    say("possibly-missing-attribute", { start: use.node.nameStart, end: use.node.end }, claim);
  else say("unfit-value", subject.node, claim);
}

/** A test of what a function refuses names whichever error it expects. */
function isExpectedToFail(call: Span, survey: Survey): boolean {
  const namesException = (node: Expression): boolean => {
    const type = node.kind === NodeKind.Call && node.args.length > 0 ? survey.typeOf(node.args[0].value) : null;
    return (
      type?.kind === TypeKind.Class &&
      type.instance.kind === TypeKind.Instance &&
      type.instance.cls.derivesFromKnown("BaseException")
    );
  };
  return survey.around(call).some((node) => {
    if (node.kind === NodeKind.With) return node.items.some(({ manager }) => namesException(manager));
    return node.kind === NodeKind.Call && node !== call && namesException(node);
  });
}
