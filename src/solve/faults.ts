/** The way into `solve/`: finds the uses, in a body and in what it calls, that some value on some path cannot meet. */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, type Scope, ScopeKind } from "../binding/scope.ts";
import { staticTruthIn } from "../binding/static-conditions.ts";
import { DefiniteAssignment } from "../bodies/definite-assignment.ts";
import { BranchKind } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { inputBit, Op, type Summary, type Term } from "../bodies/summary.ts";
import { type Condition, NEVER, TooComplex } from "../flow/conditions.ts";
import { declaredType } from "../inference/declarations.ts";
import { memoisedInFile } from "../query/memo.ts";
import { query } from "../query/query.ts";
import { isNoneConstant, type ParameterNode } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import { isKnown, isNone } from "../types/build.ts";
import { isDynamic } from "../types/type.ts";
import { isFoundLate, type Target, targetsOf } from "./calls.ts";
import { evaluate, orNone } from "./evaluate.ts";
import { Analysis, Frame, type Knowledge } from "./frame.ts";
import { type Failure, failureOf, operandsOf } from "./requirements.ts";
import { firstStep, guarded, type Possibility, type Value } from "./values.ts";
import { failingPaths, type Verdict, verdictOn } from "./witness.ts";

/** A value that reaches a use which it cannot meet. */
export interface Suspect {
  /** Of the use. It is the root's, or that of a call that the root leads to. */
  readonly frame: Frame;
  readonly use: Term;
  readonly operand: Term;
  readonly culprit: Possibility;
}

export interface Fault extends Suspect {
  /** Null for a variable that has no value. */
  readonly failure: Failure | null;
  readonly verdict: Verdict;
}

/** The first for each origin. With `isAlone`, not those that lie in the functions which it calls. */
export function faultsIn(scope: Scope, knowledge: Knowledge, isAlone = false): Fault[] {
  const search = new Search(new Frame(new Analysis(knowledge), summaryOf(scope)), isAlone);
  try {
    search.run();
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
  }
  return [...search.faults.values()].filter(({ verdict }) => verdict !== "expected");
}

export function isLikely({ verdict }: Fault): boolean {
  return verdict === "witnessed" || verdict === "certain";
}

const UNBOUND_ERRORS = ["NameError", "UnboundLocalError"];

class Search {
  readonly faults = new Map<unknown, Fault>();
  private readonly assignments = new DefiniteAssignment();
  private readonly failing = new Map<unknown, Condition>();
  /** The test of each value that the body has compared with `None`. Null for one that it had used before. */
  private readonly questioned = new Map<Value, Term | null>();
  /** A bit for each parameter whose default is `None`, whatever its annotation says. */
  private readonly optional: number;

  constructor(
    private readonly root: Frame,
    private readonly isAlone: boolean,
  ) {
    const bitOf = ({ defaultValue }: ParameterNode, position: number): number =>
      isNoneConstant(defaultValue) ? inputBit(position) : 0;
    this.optional = root.summary.parameterNodes.map(bitOf).reduce((bits, bit) => bits | bit, 0);
  }

  run(): void {
    for (const term of this.root.summary.terms) {
      if (term.op === Op.Read) this.checkBound(term);
      else if (term.op === Op.Test && term.parts.length === 2 && isNoneConstant(term.parts[1].node))
        this.noteQuestion(term);
      else this.checkUse(term, this.root);
    }
  }

  private checkBound(read: Term): void {
    const { name, definitions, scope } = read;
    if (name === "" || scope.kind === ScopeKind.Class || !definitions.some(({ term }) => term.op === Op.Unbound))
      return;
    if (this.assignments.isCertain(read)) return;
    const binding = scope.lookUp(scope.mangle(name));
    if (!binding || binding.isAssignedElsewhere || (binding.isHidden && hasCodeForOtherTargets(this.root.summary)))
      return;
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
    if (!isFoundLate(test.parts[0], root)) return;
    for (const { value, type } of evaluate(test.parts[0], root))
      if (type === null && !questioned.has(value) && isBranchedOn()) questioned.set(value, test);
  }

  /** In a callee, `given` has a bit for each parameter about which the root knows something. */
  private checkUse(use: Term, frame: Frame, given = 0): void {
    const isRoot = frame === this.root;
    for (const position of operandsOf(use)) {
      const operand = use.parts[position];
      if (operand.op === Op.Make || operand.op === Op.Operator || !(isRoot || operand.inputs & given)) continue;
      // What the types know, they have checked.
      const isOpen = isFoundLate(operand, frame);
      if (!isOpen && isRoot && !(operand.inputs & this.optional && operand.op === Op.Read)) continue;
      const possibilities = evaluate(operand, frame);
      for (const one of possibilities) {
        const culprit = isRoot && one.type === null ? this.ifQuestioned(one, use, position) : one;
        if (culprit.depth > 0 || !culprit.type) continue;
        if (
          !isNone(culprit.type) &&
          (!isOpen || isDeclared(operand) || (possibilities.length > 1 && isOneOfSeveral(culprit)))
        )
          continue;
        const failure = failureOf(use, position, culprit, frame);
        if (failure) this.judge({ frame, use, operand, culprit }, failure, firstStep(culprit.trail).term);
      }
    }
    if (use.op === Op.Call && !this.isAlone) this.checkCallees(use, frame);
  }

  private ifQuestioned(one: Possibility, use: Term, position: number): Possibility {
    const test = this.questioned.get(one.value);
    if (test)
      return guarded(orNone(one, { kind: "tested", term: test, previous: null })[0], this.root.guardAt(test.point));
    if (position === 0 || use.op !== Op.Call) this.questioned.set(one.value, null);
    return one;
  }

  private checkCallees(call: Term, caller: Frame): void {
    for (const target of targetsOf(call, caller)) {
      const given = knownArguments(target, caller);
      const frame = given === 0 ? null : target.frame();
      if (frame) for (const term of frame.summary.terms) if (term.inputs & given) this.checkUse(term, frame, given);
    }
  }

  private judge(suspect: Suspect, failure: Failure | null, origin: unknown): void {
    const earlier = this.faults.get(origin);
    if (earlier && earlier.verdict !== "conceivable") return;
    const failsElsewhere = this.failing.get(origin) ?? NEVER;
    const fault = {
      ...suspect,
      failure,
      verdict: verdictOn(suspect, failure ? [failure.error] : UNBOUND_ERRORS, failsElsewhere),
    };
    if (fault.verdict === "impossible" || (earlier && !isLikely(fault)) || this.isCalleesOwn(fault)) return;
    this.failing.set(origin, this.root.conditions.or(failsElsewhere, failingPaths(suspect)));
    this.faults.set(origin, fault);
  }

  /** A default that fails whoever calls is reported where it stands. */
  private isCalleesOwn({ culprit }: Fault): boolean {
    const { kind, term } = firstStep(culprit.trail);
    if (kind !== "default" || culprit.value.frame.depth === 0 || this.isAlone) return false;
    const own = faultsIn(term.scope, this.root.analysis.knowledge, true);
    return own.some((fault) => isLikely(fault) && firstStep(fault.culprit.trail).term === term);
  }
}

/** A bit for each parameter of which the root knows more than its annotation says, and which the callee goes on to use. */
function knownArguments(target: Target, caller: Frame): number {
  const { node, owner, declaration } = target.definition ?? {};
  if (!node || !declaration) return 0;
  let given = 0;
  for (const [position, { annotation, defaultValue }] of node.parameters.entries()) {
    const isUndeclared = !annotation && (position > 0 || !owner);
    const tellsMore = ({ type, depth, value }: Possibility): boolean =>
      depth === 0 && type !== null && (isUndeclared || isNone(type) || (value.isMade && value.term.op === Op.Call));
    const passed = target.argumentAt(position);
    if (passed ? passed.some(tellsMore) : caller.depth === 0 && isNoneConstant(defaultValue))
      given |= inputBit(position);
  }
  return given && given & usedParameters(declaration);
}

/** An edit that leaves this as it was disturbs no caller that gives only the others. */
const usedParameters = query(
  "used parameters",
  (definition: Declaration): number =>
    summaryOf(bodyScope(definition)).terms.reduce(
      (bits, use) => operandsOf(use).reduce((all, position) => all | use.parts[position].inputs, bits),
      0,
    ),
  { unfinished: -1 },
);

/** Such code may bind a name, and be the only way to its uses. */
const hasCodeForOtherTargets = memoisedInFile(({ terms }: Summary): boolean =>
  terms.some(({ op, node, scope }) => op !== Op.Make && op <= Op.Test && staticTruthIn(node, scope) !== undefined),
);

/** A wrong value in it is reported where it is assigned. */
function isDeclared({ op, name, scope }: Term): boolean {
  const binding = op === Op.Read ? scope.lookUp(scope.mangle(name)) : undefined;
  const type = binding && declaredType(binding);
  return !!type && !isDynamic(type);
}

/** Code that puts values of several declared types in one variable knows which it has. Nobody means to keep a coroutine so. */
function isOneOfSeveral({ trail, type }: Possibility): boolean {
  return firstStep(trail).kind === "declared" && !(type && isKnown(type, "types.CoroutineType"));
}
