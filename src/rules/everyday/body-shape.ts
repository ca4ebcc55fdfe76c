/** The signs in a body that its author has ruled out a path that the flow graph has. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import type { Scope } from "../../binding/scope.ts";
import { assignedNode, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Expression, IfNode, Span, Statement } from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { nodesAround } from "../declarations/inspection.ts";
import { beginsWith, isLoneIf, isLoop, leaves, startsWith, testsOf } from "./branching.ts";
import type { PathQuery } from "./paths.ts";
import { blockAround, blocksOf, isJump, statementsOf } from "./survey.ts";
import { asksAbout, caseSubject, coversBothWays, keysIn, MARKS } from "./test-subjects.ts";

/** A construct that chooses what runs, with the references that its choice depends on. */
interface Choice {
  readonly node: SyntaxNode;
  readonly keys: ReadonlySet<string>;
}

const HARMLESS_CALLS = ["str", "repr", "len", "type", "list", "dict", "set", "tuple", "os.getenv", "os.environ.get"];

export class BodyShape {
  private readonly scope: Scope;
  private readonly choices: Choice[] = [];

  private readonly query: PathQuery;

  constructor(query: PathQuery) {
    const { read, context, rescues } = query;
    this.scope = context.scope;
    const loop = nodesAround(read, statementsOf(this.scope)).find(isLoop);
    // An assignment that comes later, and in no loop with the read, has no bearing on it.
    this.query = { ...query, rescues: rescues.filter(({ target }) => target.start < (loop ?? read).end) };
    for (const statement of statementsOf(this.scope)) this.gather(statement);
  }

  private gather(node: SyntaxNode): void {
    if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return;
    const tests = testsOf(node, this.query.read);
    if (tests) this.choices.push({ node, keys: new Set(tests.flatMap((test) => keysIn(test, this.scope))) });
    forEachChild(node, (child) => this.gather(child));
  }

  private rescuesIn(node: Span): Declaration[] {
    return this.query.rescues.filter(({ target }) => contains(node, target));
  }

  /** Whether the read and the assignment are in the same branch of it, so that it chooses nothing between them. */
  private isShared({ node }: Choice, { target }: Declaration): boolean {
    return blocksOf(node).some((block) => holds(block, this.query.read) && holds(block, target));
  }

  isRuledOut(): boolean {
    const { read, rescues } = this.query;
    const deciders = this.choices.filter((choice) =>
      this.rescuesIn(choice.node).some((one) => !this.isShared(choice, one)),
    );
    // Tests inside a block that is skipped as a whole settle nothing.
    const skipped = deciders.find(
      ({ node }) => node.end <= read.start && isLoneIf(node) && this.rescuesIn(node).length === rescues.length,
    )?.node;
    const guards = this.choices.filter((choice) => {
      const { node } = choice;
      if (skipped && node !== skipped && contains(skipped, node)) return false;
      if (node.start > read.start || rescues.every((one) => this.isShared(choice, one))) return false;
      return contains(node, read) || deciders.includes(choice) || leaves(node);
    });
    // A lone `if` would be idle if an earlier test had already settled it.
    const isLone = ({ node }: Choice): boolean => deciders.length === 1 && isLoneIf(node);
    const isTied = (guard: Choice): boolean =>
      deciders.some(
        (decider) =>
          !(isLone(decider) && guard.node.end <= decider.node.start) &&
          !contains(guard.node, decider.node) &&
          !contains(decider.node, guard.node) &&
          [...guard.keys].some((key) => decider.keys.has(key) && !this.isReassignedBefore(key, guard, decider)),
      ) || [...guard.keys].some((key) => this.isFlag(key, guard, deciders));
    return (
      guards.some(isTied) ||
      guards.some((guard) => this.isSettledInOtherBranch(guard, deciders)) ||
      this.isCarriedRoundLoop(guards) ||
      this.isSafelyFirstInTry() ||
      this.isOnlyInHandler() ||
      this.isNamedInGenerator()
    );
  }

  /** The last tests of the `if` chains before the read that are written to be complete, though they have no `else`. */
  lastTestsThatHold(): Expression[] {
    return this.choices.flatMap((choice) => {
      const { node } = choice;
      if (node.kind !== NodeKind.If || node.end > this.query.read.start || this.rescuesIn(node).length === 0) return [];
      const isComplete = coversBothWays(node, this.scope) || this.listsEveryCase(choice) || this.splitsOuterTest(node);
      return isComplete ? node.branches[node.branches.length - 1].test : [];
    });
  }

  /** Inside `if a or b`, the chain `if a ... elif b` leaves nothing out. */
  private splitsOuterTest(chain: IfNode): boolean {
    const subjects = (tests: readonly Expression[]): string =>
      tests
        .map((test) => keysIn(test, this.scope).join())
        .sort()
        .join(" ");
    const inner = subjects(chain.branches.map(({ test }) => test));
    const isSplit = ({ test, body }: IfNode["branches"][number]): boolean =>
      holds(body, chain) &&
      test.kind === NodeKind.Boolean &&
      test.operator === "or" &&
      subjects(test.operands) === inner;
    return this.choices.some(({ node }) => node.kind === NodeKind.If && node.branches.some(isSplit));
  }

  /** What the earlier guard tested is another value by the time that the decider tests it, or is in the next turn. */
  private isReassignedBefore(key: string, guard: Choice, decider: Choice): boolean {
    if (guard.node.start > decider.node.start) return false;
    const isInLaterTurn = decider.node.start > this.query.read.start;
    const loop = this.choices.findLast(
      ({ node }) => isLoop(node) && contains(node, decider.node) && contains(node, guard.node),
    );
    const between = isInLaterTurn ? loop?.node : { start: guard.node.end, end: decider.node.start };
    const declarations = this.scope.bindings.get(key.split(".")[0])?.declarations ?? [];
    return between !== undefined && declarations.some(({ target }) => contains(between, target));
  }

  /** Every assignment gives the same constant, so the variable tells nothing unless it starts with another. */
  isOnlyMark(): boolean {
    const { read, rescues } = this.query;
    const isTrue = (one: Declaration): boolean => {
      const value = assignedNode(one);
      return value?.kind === NodeKind.Constant && value.value === "True" && one.binding?.name === read.name;
    };
    return rescues.length > 0 && rescues.every(isTrue) && rescues[0].binding?.declarations.length === rescues.length;
  }

  /** `if found`, where only some turns of a loop assign it, shows that the author expects it to have been missed. */
  asksWhetherAssigned(): boolean {
    const isInSomeTurns = ({ target }: Declaration): boolean => {
      const loop = this.choices.findLast(({ node }) => isLoop(node) && holds(node.body, target))?.node;
      if (loop === undefined || !isLoop(loop)) return false;
      // A search by a call may find nothing to go over.
      const search = loop.kind === NodeKind.For && loop.iterable.kind === NodeKind.Call ? loop.iterable.callee : null;
      const maySkip = search?.kind === NodeKind.Attribute && loop.end <= this.query.read.start;
      return maySkip || blockAround(target, this.scope) !== loop.body;
    };
    const { rescues } = this.query;
    return rescues.length > 0 && (rescues.every(isInSomeTurns) || this.testsForNone()) && this.testsForFirstValue();
  }

  /** `if case == -1: case = 1`, in a loop that makes every assignment, asks about a value from before the loop. */
  asksBeforeSetting(): boolean {
    const { read, rescues } = this.query;
    const around = nodesAround(read, statementsOf(this.scope));
    const [loop, choice] = [around.find(isLoop), around.findLast((node) => node.kind === NodeKind.If)];
    const branch = choice?.branches.find(({ test }) => beginsWith(test, read));
    if (!loop || !branch || this.rescuesIn(branch).length === 0) return false;
    return rescues.every(({ target }) => target.start > read.start && contains(loop, target));
  }

  /** The read is compared with `None`, which not every assignment can give. */
  private testsForNone(): boolean {
    const { read, rescues } = this.query;
    const test = nodesAround(read, statementsOf(this.scope)).findLast((node) => node !== read);
    const isChain = ({ node }: Choice): boolean =>
      node.kind === NodeKind.If &&
      node.branches.length > 1 &&
      node.branches.every((branch) => this.rescuesIn(branch).length > 0);
    if (this.choices.some(isChain)) return false;
    const mayBeNone = (rescue: Declaration): boolean => {
      const value = assignedNode(rescue);
      return value === null || value.kind === NodeKind.Constant || value.kind === NodeKind.Call;
    };
    return test?.kind === NodeKind.Compare && isNoneConstant(test.operands[1]) && !rescues.every(mayBeNone);
  }

  /** On the way to the read, a test looks again at what decided the assignment. */
  isUnderTiedTest(): boolean {
    const { read } = this.query;
    const deciders = this.choices.filter(
      ({ node }) => !isLoop(node) && node.end <= read.start && this.rescuesIn(node).length > 0,
    );
    const looksAgain = (guard: Choice, key: string): boolean =>
      deciders.some((one) => one.node.end <= guard.node.start && one.keys.has(key)) ||
      (guard.node.kind === NodeKind.Boolean && this.isFlag(key, guard, deciders));
    return this.choices.some(
      (guard) =>
        (guard.node.kind === NodeKind.Boolean || (guard.node.end <= read.start && leaves(guard.node))) &&
        [...guard.keys].some((key) => looksAgain(guard, key)),
    );
  }

  /** The read is a test of truth or for `None`, and the first assignment is not there to give the answer "not yet". */
  private testsForFirstValue(): boolean {
    const { read, rescues } = this.query;
    const isQuestion = ({ node }: Choice): boolean =>
      node.kind === NodeKind.If && node.branches.some(({ test }) => asksAbout(test, read));
    const startsAfresh = (rescue: Declaration): boolean => {
      const value = assignedNode(rescue);
      return value?.kind === NodeKind.Constant && value.value !== "True";
    };
    return this.choices.some(isQuestion) && !rescues.slice(0, 1).some(startsAfresh);
  }

  /**
   * An `if` chain with no `else` that lists the cases of one value is written to be complete. That says nothing of a
   * parameter, which a caller may give any value, unless an outer `if` has tested it.
   */
  private listsEveryCase({ node }: Choice): boolean {
    if (node.kind !== NodeKind.If || node.branches.length < 2 || node.orElse.length > 0) return false;
    const { rescues } = this.query;
    const isSettled = (body: readonly Statement[]): boolean =>
      rescues.some(({ target }) => holds(body, target)) || body.some(isJump);
    const [first, ...others] = node.branches.map(({ test }) => caseSubject(test, this.scope));
    const isParameter = first && this.scope.lookUp(first)?.declarations[0]?.source.kind === SourceKind.Parameter;
    const restricts = (outer: Choice): boolean =>
      outer.node !== node &&
      outer.node.kind === NodeKind.If &&
      contains(outer.node, node) &&
      outer.keys.has(first ?? "");
    const isOwnValue = first && (!isParameter || this.choices.some(restricts));
    return (
      Boolean(isOwnValue) &&
      others.every((subject) => subject === first) &&
      node.branches.every(({ body }) => isSettled(body)) &&
      !this.testsForFirstValue()
    );
  }

  /** The branch that does not assign has left already, on a test of what the read depends on. */
  private isSettledInOtherBranch(guard: Choice, deciders: readonly Choice[]): boolean {
    if (!contains(guard.node, this.query.read)) return false;
    const bareBranches = deciders
      .filter(({ node }) => node.kind === NodeKind.If && node.end <= guard.node.start)
      .flatMap(({ node }) => blocksOf(node))
      .filter((block) => !this.query.rescues.some(({ target }) => holds(block, target)));
    return this.choices.some(
      ({ node, keys }) =>
        bareBranches.some((block) => holds(block, node)) &&
        leaves(node) &&
        [...keys].some((key) => guard.keys.has(key)),
    );
  }

  /** A variable that records which way an earlier choice went. */
  private isFlag(key: string, guard: Choice, deciders: readonly Choice[]): boolean {
    const { rescues } = this.query;
    const { assigned } = this.scope.execution;
    return (assigned.get(key.split(".")[0]) ?? []).concat(assigned.get(key) ?? []).some((id) => {
      const declaration = this.scope.file.flows[id].declaration;
      if (!declaration || rescues.includes(declaration) || declaration.source.kind === SourceKind.For) return false;
      const { target, source } = declaration;
      const isChosen = deciders.some(({ node }) => contains(node, target) && !contains(node, guard.node));
      if (!isChosen) return false;
      // A loop that gathers several values sets each for its own sake, unless it only marks or counts.
      const isGathered = this.choices.some(({ node }) => isLoop(node) && holds(node.body, target));
      const isAlternative = deciders.some(({ node }) => !isLoop(node) && contains(node, target));
      const isMark =
        !isGathered || source.kind !== SourceKind.Assign || (isAlternative && MARKS.includes(source.node.value.kind));
      const block = blockAround(target, this.scope);
      return isMark || rescues.some((one) => holds(block, one.target));
    });
  }

  /** A loop that tests before it reads keeps state from one turn to the next, and knows what its first turn does. */
  private isCarriedRoundLoop(guards: readonly Choice[]): boolean {
    const { read } = this.query;
    return this.choices.some(({ node: loop }) => {
      if (!isLoop(loop) || !contains(loop, read) || this.rescuesIn(loop).length === 0) return false;
      const isGuard = ({ node }: Choice): boolean =>
        node !== loop &&
        node.kind !== NodeKind.Try &&
        contains(loop, node) &&
        !startsWith(node, read) &&
        (contains(node, read) || leaves(node));
      return (guards.some(isGuard) || this.hasSplitBranches(loop)) && !this.isReadBeforeEachRescue(loop);
    });
  }

  /** The test that leads to each assignment leads to the read first. */
  private isReadBeforeEachRescue(loop: SyntaxNode): boolean {
    const { read, rescues } = this.query;
    const choicesAround = (at: Span): Choice[] =>
      this.choices.filter(
        ({ node }) => node !== loop && contains(loop, node) && contains(node, at) && !startsWith(node, at),
      );
    const guards = choicesAround(read);
    const sharesTest = (guard: Choice, other: Choice): boolean =>
      guard.node === other.node
        ? false
        : guard.node.kind === NodeKind.Conditional && [...guard.keys].some((key) => other.keys.has(key));
    return rescues.every((rescue) => {
      const { target } = rescue;
      const later = choicesAround(target);
      return (
        target.start > read.start &&
        guards.every((guard) => this.isShared(guard, rescue) || later.some((other) => sharesTest(guard, other)))
      );
    });
  }

  /** As a parser's do, where one kind of line opens a section and another adds to it. */
  private hasSplitBranches(loop: SyntaxNode): boolean {
    const { read } = this.query;
    return (
      this.rescuesIn(loop).every(({ target }) => target.start > read.start) &&
      this.choices.some(
        ({ node }) =>
          node !== loop &&
          node.kind !== NodeKind.Try &&
          contains(loop, node) &&
          contains(node, read) &&
          !startsWith(node, read),
      )
    );
  }

  /** `any((found := one) in names for one in wanted)` is true only after it has assigned. */
  private isNamedInGenerator(): boolean {
    const isInComprehension = ({ source, scope }: Declaration): boolean =>
      source.kind === SourceKind.Walrus && scope.kind === ScopeKind.Comprehension;
    return this.query.rescues.some(isInComprehension);
  }

  /** A `try` that keeps only what its handler caught is there to fail. */
  private isOnlyInHandler(): boolean {
    const { read, rescues } = this.query;
    const keepsCaught = ({ node }: Choice): boolean =>
      node.kind === NodeKind.Try &&
      node.end <= read.start &&
      rescues.every(({ target }) => node.handlers.some((handler) => contains(handler, target)));
    return (
      rescues.length > 0 &&
      !rescues.some(({ binding }) => binding?.declarations.length !== rescues.length) &&
      this.choices.some(keepsCaught)
    );
  }

  /** Code around a `try` knows which of its statements can raise, and only some plainly can. */
  private isSafelyFirstInTry(): boolean {
    const { read, rescues } = this.query;
    return this.choices.some(({ node }) => {
      if (node.kind !== NodeKind.Try || holds(node.body, read) || node.start > read.start) return false;
      const first = rescues.find(({ target }) => holds(node.body, target));
      if (!first) return false;
      if (node.handlers.some((handler) => contains(handler, read)))
        return node.body.length > 1 || node.body[0].kind !== NodeKind.Assign;
      const isFollowed = first.target.end < node.body[node.body.length - 1].start;
      // One handler makes up for the assignment, so the others are for what comes after it.
      if (isFollowed && node.handlers.some((handler) => this.rescuesIn(handler).length > 0)) return true;
      const isAtOnce = isFollowed || contains(node.body[0], first.target) || holds(node.finalBody, read);
      return isAtOnce && (node.body.length > 1 || holds(node.finalBody, read)) && !this.mayFail(first);
    });
  }

  /** Whether the value comes from a call that reaches outside the class. */
  private mayFail({ source, target }: Declaration): boolean {
    if (source.kind !== SourceKind.Assign || !source.node.targets.includes(target))
      return source.kind === SourceKind.With;
    const call = source.node.value.kind === NodeKind.Await ? source.node.value.value : source.node.value;
    if (call.kind !== NodeKind.Call) return false;
    const { callee, args } = call;
    if (HARMLESS_CALLS.includes(originOf(callee, this.scope) ?? "")) return false;
    return args.length > 0 && !(callee.kind === NodeKind.Attribute && receiverNamedBy(callee.value, this.scope));
  }

  /** The loops before the read that are taken to turn at least once. Only what a caller passes in may be empty. */
  loopsThatRun(): Set<FlowNode> {
    const { flows } = this.scope.file;
    const heads = new Set<FlowNode>();
    for (const { node } of this.choices) {
      if (!isLoop(node) || contains(node, this.query.read) || this.rescuesIn(node).length === 0 || node.flow <= 0)
        continue;
      if (node.kind === NodeKind.For && this.isParameter(node.iterable)) continue;
      let id = node.flow + 1;
      while (id < flows.length && flows[id].kind !== FlowKind.Loop) id++;
      if (id < flows.length) heads.add(flows[id]);
    }
    return heads;
  }

  private isParameter(iterable: Expression): boolean {
    if (iterable.kind !== NodeKind.Name) return false;
    const binding = this.scope.lookUp(iterable.name);
    const isTested = this.scope.execution.tested.has(iterable.name);
    return (
      !isTested && binding?.declarations.length === 1 && binding.declarations[0].source.kind === SourceKind.Parameter
    );
  }
}
