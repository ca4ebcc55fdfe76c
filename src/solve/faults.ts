/** The way into `solve/`: finds the uses, in a body and in what it calls, that some value on some path cannot meet. */

import { type Declaration, type Scope, ScopeKind } from "../binding/scope.ts";
import { mayReach } from "../bodies/plain-paths.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { type Definition, inputBit, isCarried, Op, type Summary, type Term } from "../bodies/summary.ts";
import { findAttribute } from "../datamodel/attributes.ts";
import { findMember } from "../datamodel/lookup.ts";
import { type Condition, NEVER, TooComplex } from "../flow/conditions.ts";
import { hasSiteAround } from "../index/index.ts";
import { FUNCTIONS } from "../index/indexes.ts";
import { declaredType } from "../inference/declarations.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { moduleOf } from "../query/modules.ts";
import { isNoneConstant, NodeKind } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { isNone, known } from "../types/build.ts";
import { expand } from "../types/substitute.ts";
import { membersOf } from "../types/unions.ts";
import { isFoundLate } from "./calls.ts";
import { hasAttribute, probedName } from "./comparisons.ts";
import { evaluate, orNone } from "./evaluate.ts";
import { Analysis, Frame, type Knowledge } from "./frame.ts";
import { isInvariant } from "./habits.ts";
import { wayTo } from "./protection.ts";
import { attributeNeededBy, type Failure } from "./requirements.ts";
import { testedByBranches } from "./treatment.ts";
import { fixedTruth } from "./truth.ts";
import { ALL_PARAMETERS, type Suspect, UseSearch } from "./uses.ts";
import { firstStep, guarded, guardOf, type Possibility, type Value } from "./values.ts";
import { failingPaths, type History, NO_HISTORY, type Verdict, verdictOn } from "./witness.ts";

export interface Fault extends Suspect {
  /** Null for a variable that has no value. */
  readonly failure: Failure | null;
  readonly verdict: Verdict;
}

/** How many calls deep each attempt follows. One whose conditions outgrow their limits leaves the rest to the next. */
const REACHES = [4, 1, 0, 0];

/** What a search covers. Each takes in those before it. */
export enum Extent {
  Variables,
  OwnUses,
  /** The uses that lie in the functions which it calls. */
  Callees,
}

/** The first for each origin. */
export function faultsIn(summary: Summary, knowledge: Knowledge, extent = Extent.Callees): Fault[] {
  const faults = new Map<unknown, Fault>();
  let next = 0;
  for (const reach of REACHES) {
    const search = new FaultSearch(new Frame(new Analysis(knowledge, reach), summary), faults, extent);
    const first = next;
    try {
      for (; next < summary.terms.length; next++) search.check(summary.terms[next]);
      break;
    } catch (error) {
      if (!(error instanceof TooComplex)) throw error;
      // It is too much by itself, which need not hold of the terms after it.
      if (reach === 0 && next === first) next++;
    }
  }
  return [...faults.values()];
}

export function isLikely({ verdict }: Fault): boolean {
  return verdict === "witnessed" || verdict === "certain";
}

export const UNBOUND_ERRORS = ["NameError", "UnboundLocalError"];

const MAY_BE_EMPTY = ["str", "bytes", "list", "dict", "set", "int"] as const;

class FaultSearch extends UseSearch {
  private readonly probes: Term[] = [];
  /** For each origin: by the value, and by the operand, where several of its values meet one fate. */
  private readonly histories = new Map<unknown, Map<Value | Term, History>>();
  /** The test of each value that the body has compared with `None`. Null for one that it had used before. */
  private readonly questioned = new Map<Value, Term | null>();

  /** What the branches ask after, and of those that have run, the latest by each name. */
  private readonly tested = new Set(testedByBranches(this.root.summary));
  private readonly latestTested = new Map<string, Term>();
  /** Such code may bind a name, and be the only way to its uses. */
  private hasCodeForOtherTargets: boolean | undefined;

  constructor(
    root: Frame,
    private readonly faults: Map<unknown, Fault>,
    private readonly extent: Extent,
  ) {
    const bits = root.summary.parameterNodes.map(({ defaultValue, annotation }, position) =>
      isNoneConstant(defaultValue) && !(annotation && admitsNone(root.summary.parameters[position]))
        ? inputBit(position)
        : 0,
    );
    super(
      root,
      bits.reduce((all, bit) => all | bit, 0),
    );
  }

  check(term: Term): void {
    if (term.name !== "" && this.tested.has(term)) this.latestTested.set(term.name, term);
    if (term.op === Op.Read) this.checkBound(term);
    else if (this.extent === Extent.Variables) return;
    else if (term.op === Op.Test && term.parts.length === 2 && isNoneConstant(term.parts[1].node))
      this.noteQuestion(term);
    else if (term.op === Op.Test && term.name === "hasattr") this.probes.push(term);
    else {
      this.checkUse(term, this.root, ALL_PARAMETERS, this.extent === Extent.Callees);
      for (const probe of this.probes)
        if (attributeNeededBy(term) === probedName(probe.parts[1])) this.checkProbed(term, probe);
    }
  }

  /** The body has asked whether the value has the attribute, and needs it whatever the answer. */
  private checkProbed(use: Term, probe: Term): void {
    const { root } = this;
    const [operand] = use.parts;
    const name = probedName(probe.parts[1]);
    for (const one of evaluate(operand, root)) {
      if (one.type !== null || !evaluate(probe.parts[0], root).some(({ value }) => value === one.value)) continue;
      // What has been stored in the attribute since is there.
      const left = use.op === Op.Attribute ? evaluate(use, root).find(({ value }) => value.owner === one.value) : one;
      const lacks = guardOf(() => root.conditions.without(root.at(probe.point), hasAttribute(one, name)));
      const culprit =
        left &&
        guarded(one.under(left.when, left.isIntact), lacks).as(known("object"), {
          kind: "probed",
          term: probe,
          previous: null,
        });
      const failure = {
        error: use.op === Op.Attribute ? "AttributeError" : "TypeError",
        predicate: `has no attribute \`${name}\``,
      } as const;
      if (culprit) this.judge({ frame: root, use, operand, culprit }, failure, probe);
    }
  }

  protected found(suspect: Suspect, failure: Failure): void {
    if (!isInvariant(suspect.culprit)) this.judge(suspect, failure, firstStep(suspect.culprit.trail).term);
  }

  private checkBound(read: Term): void {
    const { name, definitions, scope } = read;
    if (name === "" || scope.kind === ScopeKind.Class || !definitions.some(({ term }) => term.op === Op.Unbound))
      return;
    if (!mayReach(read, ({ term }) => term.op === Op.Unbound)) return;
    const binding = scope.lookUp(scope.mangle(name));
    if (!binding || binding.isAssignedElsewhere) return;
    const isRuledOut = ({ point, term }: Definition): boolean =>
      term.op !== Op.Unbound && this.root.at(point) === NEVER;
    this.hasCodeForOtherTargets ??= this.root.summary.terms.some(
      (term) => term.op !== Op.Make && fixedTruth(term) !== undefined,
    );
    if (this.hasCodeForOtherTargets && (binding.isHidden || definitions.some(isRuledOut))) return;
    for (const culprit of evaluate(read, this.root)) {
      if (culprit.trail.kind === "unbound" && definitions.some(({ term }) => term === culprit.value.term))
        this.judge({ frame: this.root, use: read, operand: read, culprit }, null, binding);
    }
  }

  private noteQuestion(test: Term): void {
    const { root, questioned } = this;
    const isBranchedOn = (): boolean =>
      root.summary.branches.some(
        ({ kind, term }) => kind === BranchKind.Test && term !== null && contains(term.node, test.node),
      );
    // The test that ends a walk along a chain is there for the later links.
    if (isCarried(test.parts[0]) || !isFoundLate(test.parts[0], root)) return;
    const subjects = evaluate(test.parts[0], root);
    // A `None` that is known to get there is reason enough for the test.
    if (subjects.some(({ type }) => type !== null && isNone(type))) return;
    for (const { value, type } of subjects)
      if (type === null && !questioned.has(value) && isBranchedOn()) questioned.set(value, test);
  }

  protected override ifQuestioned(one: Possibility, use: Term, position: number): Possibility {
    const operand = use.parts[position];
    // Most uses of what is tested stand under the test, which spares the searches for a witness.
    if (this.latestTested.has(operand.name) && !mayReach(operand, () => true, true)) return one;
    const test = this.questioned.has(one.value) ? this.questioned.get(one.value) : this.truthTestOf(one, use, operand);
    if (test)
      return guarded(orNone(one, { kind: "tested", term: test, previous: null })[0], this.root.guardAt(test.point));
    if (position === 0 || use.op !== Op.Call) this.questioned.set(one.value, null);
    return one;
  }

  /** What is false and no empty container, string or number is most likely `None`. */
  private truthTestOf({ value }: Possibility, { op, name }: Term, operand: Term): Term | undefined {
    const test = this.latestTested.get(operand.name);
    if (!test || isCarried(test) || !evaluate(test, this.root).some((one) => one.value === value)) return undefined;
    if (isReplacedByEmpty(test, this.root.summary)) return test;
    if (op !== Op.Attribute || MAY_BE_EMPTY.some((cls) => findAttribute(known(cls), name))) return undefined;
    return mayBeFalseObject(name, operand.scope) ? undefined : test;
  }

  private judge(suspect: Suspect, failure: Failure | null, origin: unknown): void {
    const { conditions } = this.root;
    const earlier = this.faults.get(origin);
    if (earlier && isLikely(earlier)) return;
    const histories = this.histories.get(origin) ?? new Map<Value | Term, History>();
    const history = histories.get(suspect.culprit.value) ?? histories.get(suspect.operand) ?? NO_HISTORY;
    const verdict = verdictOn(suspect, failure ? [failure.error] : UNBOUND_ERRORS, history);
    const fault = { ...suspect, failure, verdict };
    if (verdict === "impossible" || this.isCalleesOwn(fault)) return;
    const fails = failingPaths(suspect);
    const { failed, handled, foreseen } = history;
    const isNamed = failure !== null && suspect.use.caught.includes(failure.error) && suspect.frame === this.root;
    const next: History =
      verdict === "expected"
        ? {
            failed,
            handled: conditions.or(handled, conditions.without(fails, raisesAt(suspect))),
            foreseen: isNamed ? conditions.or(foreseen, fails) : foreseen,
          }
        : { failed: conditions.or(failed, fails), handled, foreseen };
    this.histories.set(origin, histories.set(suspect.culprit.value, next).set(suspect.operand, next));
    if (verdict === "expected" || (earlier && !isLikely(fault))) return;
    // The witness is for the first use that the value meets.
    const isTooLate =
      earlier?.frame.analysis === this.root.analysis && conditions.implies(fails, failingPaths(earlier));
    this.faults.set(origin, isTooLate ? { ...earlier, verdict } : fault);
  }

  /** A default that fails whoever calls is reported where it stands. */
  private isCalleesOwn({ culprit }: Fault): boolean {
    const { kind, term } = firstStep(culprit.trail);
    if (kind !== "default" || culprit.value.frame.depth === 0 || this.extent !== Extent.Callees) return false;
    const own = faultsIn(summaryOf(term.scope), this.root.analysis.knowledge, Extent.OwnUses);
    return own.some((fault) => isLikely(fault) && firstStep(fault.culprit.trail).term === term);
  }
}

/** As by `items or []`, which has no point unless the value may be `None`. */
function isReplacedByEmpty(tested: Term, { terms }: Summary): boolean {
  const isEmpty = ({ op, node, parts }: Term): boolean =>
    op === Op.Make && parts.length === 0 && [NodeKind.List, NodeKind.Dict, NodeKind.Tuple].includes(node.kind);
  const isChoice = ({ op, node, definitions }: Term): boolean =>
    op === Op.Read &&
    node.kind === NodeKind.Boolean &&
    node.operator === "or" &&
    definitions.some(({ term }) => term === tested) &&
    isEmpty(definitions[0].term);
  return terms.some(isChoice);
}

/** A class of the package has the attribute, and a truth of its own. */
function mayBeFalseObject(attribute: string, scope: Scope): boolean {
  const hasIt = (method: Declaration): boolean => {
    const { owner } = functionOf(method);
    return !!owner && !!findMember(owner, attribute);
  };
  return ["__bool__", "__len__"].some((hook) =>
    hasSiteAround(FUNCTIONS, moduleOf(scope), hook, ({ item }) => hasIt(item)),
  );
}

/** Then the types check its uses. */
function admitsNone({ scope, name }: Term): boolean {
  const binding = scope.lookUp(scope.mangle(name));
  const type = binding && declaredType(binding);
  return !!type && membersOf(expand(type)).some(isNone);
}

/** That the root's statement which leads to the use has raised. */
function raisesAt(suspect: Suspect): Condition {
  const [{ frame, place }] = wayTo(suspect);
  const next = frame.summary.branches.find(({ time }) => time > place.id);
  return next?.kind === BranchKind.Chance && place.caught.length > 0 && place.op !== Op.Read
    ? frame.conditionOf(next)
    : NEVER;
}
