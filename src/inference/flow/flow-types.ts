/** The type of a reference at a point in the flow, found by walking back to what assigned and tested it. */

import { FlowKind, type FlowNode, hasEventIn, type Stretch } from "../../binding/flow.ts";
import { type Binding, SourceKind } from "../../binding/scope.ts";
import { beginMemo, type Mark } from "../../query/memo.ts";
import { join } from "../../relations/join.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { isDynamic, NEVER, type Type, TypeKind, UNKNOWN, type UnionType } from "../../types/type.ts";
import { isLoose, looseUnion, membersOf } from "../../types/unions.ts";
import { foldEnums } from "../../types/widen.ts";
import type { Context } from "../context.ts";
import { isPlaceholder } from "../declarations.ts";
import { isInAnnotatedFunction } from "../expressions/item-types.ts";
import type { FlowState, Guess, ReferenceTypes } from "./flow-state.ts";
import { narrowByTest } from "./narrowing.ts";
import { narrowByCase } from "./patterns.ts";
import { controlPasses, isReachable } from "./reachability.ts";
import { assignedType, narrowInferred, storedType } from "./stored-types.ts";
import { controlPassesAll, stretchFrom } from "./stretches.ts";

export type Storage = "plain" | "converting" | "unknown";

export interface Reference {
  readonly key: string;
  /** Null for an attribute or an item. */
  readonly binding: Binding | null;
  /** The references whose assignment makes this one start afresh. */
  readonly dependencies: readonly string[];
  /** Whether it is known to give back what it was given, or to pass it through a hook. */
  readonly storage?: Storage;
  /** Its type where nothing has assigned or tested it. */
  initial(): Type;
}

/** A type that still changes after this many turns of a loop grows without end. */
const MAX_TURNS = 6;
/** A bound method is a new type at each read, so in a loop that assigns it the walks would never meet. */
const MAX_INITIAL_TYPES = 64;
/** Most walks end within so many steps, and are not worth the making of stretches. */
const SHORT_WALK = 24;

export function typeAt(reference: Reference, flow: FlowNode, context: Context): Type {
  return new Walk(reference, context.silent).typeAt(flow);
}

function includesAll({ members }: UnionType, other: Type): boolean {
  const others = membersOf(other);
  return others.length < members.length && others.every((member) => members.includes(member));
}

class Walk {
  private readonly state: FlowState;
  private table: ReferenceTypes | null = null;

  constructor(
    private readonly reference: Reference,
    private readonly context: Context,
  ) {
    this.state = context.state;
  }

  private get known(): ReferenceTypes {
    const { reference } = this;
    this.table ??= this.state.tables.reference(reference.key, reference.binding ? null : reference.initial());
    return this.table;
  }

  typeAt(from: FlowNode): Type {
    const { reference, state } = this;
    const { key, dependencies } = reference;
    /** The tests, calls and stretches passed on the way back. */
    const passed: (FlowNode | Stretch)[] = [];
    const reads = beginMemo();
    let type: Type | undefined;
    for (let flow = from, steps = 0; type === undefined; steps++) {
      const stretch = steps < SHORT_WALK ? null : stretchFrom(flow);
      if (stretch !== null && this.isUntouchedIn(stretch)) {
        passed.push(stretch);
        flow = stretch.to;
        continue;
      }
      const isTest = flow.keys.length > 0 && flow.keys.includes(key);
      if (isTest) type = state.recall(this.known, flow);
      if (type !== undefined) break;
      let next = flow.antecedent;
      switch (flow.kind) {
        case FlowKind.Start:
          type = reference.initial();
          break;
        case FlowKind.Assignment:
          if (flow.key === key) type = this.assigned(flow);
          else if (dependencies.length > 0 && dependencies.includes(flow.key)) type = reference.initial();
          break;
        case FlowKind.Join:
        case FlowKind.Loop:
          next = this.skip(flow);
          if (next === null)
            type = state.recall(this.known, flow) ?? (flow.kind === FlowKind.Loop ? this.loop(flow) : this.join(flow));
          break;
        case FlowKind.Finally:
          if (!this.isAssignedIn(flow)) next = flow.bypass;
          break;
        case FlowKind.Call:
          passed.push(flow);
          break;
        default:
          if (!controlPasses(flow, this.context)) type = NEVER;
          else if (isTest) passed.push(flow);
      }
      if (next === null) break;
      flow = next;
    }
    return this.forwards(type ?? NEVER, passed, reads);
  }

  /** Calls are asked about on the way forwards: going back, each would start a walk inside that of the next. */
  private forwards(start: Type, passed: readonly (FlowNode | Stretch)[], reads: Mark): Type {
    let type = start;
    for (let i = passed.length - 1; i >= 0; i--) {
      const step = passed[i];
      if ("steps" in step) type = type === NEVER || controlPassesAll(step, this.context) ? type : NEVER;
      else if (step.kind === FlowKind.Call) type = type === NEVER || controlPasses(step, this.context) ? type : NEVER;
      else type = this.state.remember(this.known, step, type === NEVER ? type : this.tested(type, step), reads);
    }
    return type;
  }

  private tested(type: Type, flow: FlowNode): Type {
    const { key } = this.reference;
    const context = this.context.within(flow.scope ?? this.context.scope);
    if (flow.test) return narrowByTest(type, key, flow.test, flow.positive, flow, context);
    return flow.statement?.kind === NodeKind.Match && flow.matchCase
      ? narrowByCase(type, key, flow.statement, flow.matchCase, flow.positive, context)
      : type;
  }

  private assigned({ declaration }: FlowNode): Type {
    const { reference, context } = this;
    if (declaration === null) return UNKNOWN;
    if (declaration.source.kind === SourceKind.Delete) return reference.binding ? NEVER : reference.initial();
    if (declaration.binding) return storedType(declaration, context);
    const initial = reference.initial();
    if (reference.storage === "converting" || isPlaceholder(declaration)) return initial;
    const stored = narrowInferred(initial, assignedType(declaration, context));
    // An unknown `__setitem__` or setter may convert the value, as a data frame makes a column of a list.
    const mayConvert = reference.storage !== "plain" && membersOf(initial).includes(UNKNOWN);
    return mayConvert && !isDynamic(stored) ? looseUnion([stored, UNKNOWN]) : stored;
  }

  private isUntouchedIn({ to, lastId }: Stretch): boolean {
    const isTested = hasEventIn(this.state.execution.tested.get(this.reference.key), to.id + 1, lastId);
    return !isTested && !this.isAssignedIn({ regionStart: to.id + 1, regionEnd: lastId });
  }

  private isAssignedIn({ regionStart, regionEnd }: Pick<FlowNode, "regionStart" | "regionEnd">): boolean {
    const { assigned } = this.state.execution;
    const { key, dependencies } = this.reference;
    return (
      hasEventIn(assigned.get(key), regionStart, regionEnd) ||
      dependencies.some((other) => hasEventIn(assigned.get(other), regionStart, regionEnd))
    );
  }

  /** Where to go on from, if nothing between there and `flow` changes the reference. */
  private skip(flow: FlowNode): FlowNode | null {
    if (flow.bypass === null || this.isAssignedIn(flow)) return null;
    const isTested =
      flow.kind === FlowKind.Join &&
      hasEventIn(this.state.execution.tested.get(this.reference.key), flow.regionStart, flow.regionEnd);
    return isTested ? null : flow.bypass;
  }

  private join(flow: FlowNode): Type {
    const reads = beginMemo();
    const types = flow.antecedents.map((branch) => this.branch(branch));
    return this.state.remember(this.known, flow, this.merge(types, flow), reads);
  }

  /** A branch may end in a call that never returns, somewhere before the last assignment in it. */
  private branch(flow: FlowNode): Type {
    const type = this.typeAt(flow);
    return type === NEVER || isReachable(flow, this.context) ? type : NEVER;
  }

  private merge(types: readonly Type[], flow: FlowNode): Type {
    const all = foldEnums(join(types));
    if (all.kind !== TypeKind.Union) return all;
    const dynamic = types.find(isDynamic);
    // A test says nothing once its branches have met again.
    const isOnlyTested = flow.bypass !== null && !this.isAssignedIn(flow);
    if (dynamic && isOnlyTested) return dynamic;
    if (all.isLoose) return all;
    const before = flow.kind === FlowKind.Join && flow.bypass !== null ? this.typeAt(flow.bypass) : NEVER;
    if (isOnlyTested && before !== NEVER && includesAll(all, before)) return before;
    const excuses = dynamic !== undefined && !isInAnnotatedFunction(this.context.scope);
    return excuses || isLoose(before) || all.members.includes(UNKNOWN) ? looseUnion([all]) : all;
  }

  /** Starts from the type on entry, and goes round until the body adds nothing. */
  private loop(head: FlowNode): Type {
    const { state, known } = this;
    const { key } = this.reference;
    const earlier = state.guessesFor(key).get(known)?.get(head);
    if (earlier && state.guesses.includes(earlier)) return this.guessed(earlier);
    const [entry, ...backEdges] = head.antecedents;
    const reads = beginMemo();
    const onEntry = this.typeAt(entry);
    // Working out a loop around this one settles this one too.
    const settled = state.recall(known, head);
    if (settled) return settled;
    const guess = { key, type: this.merge([onEntry, earlier?.type ?? NEVER], head), wasRead: false };
    const guesses = state.guessesFor(key);
    if (guesses.size >= MAX_INITIAL_TYPES && !guesses.has(known)) {
      state.keepPrivate();
      return UNKNOWN;
    }
    guesses.set(known, (guesses.get(known) ?? new Map()).set(head, guess));
    state.guesses.push(guess);
    const { checkpoint } = state;
    for (let turn = 0; ; turn++) {
      guess.wasRead = false;
      if (turn === MAX_TURNS) state.keepPrivate();
      const next =
        turn === MAX_TURNS ? UNKNOWN : this.merge([guess.type, ...backEdges.map((edge) => this.typeAt(edge))], head);
      const isSettled = next === guess.type || (!guess.wasRead && turn < MAX_TURNS);
      guess.type = next;
      if (!isSettled) state.forgetSince(checkpoint);
      if (isSettled || turn === MAX_TURNS) break;
    }
    state.settle(reads);
    return state.remember(known, head, guess.type, reads);
  }

  /** Where two references need each other, the outcome may depend on which was asked for first. */
  private guessed(guess: Guess): Type {
    const { guesses } = this.state;
    if (guesses.slice(guesses.indexOf(guess)).some(({ key }) => key !== guess.key)) this.state.keepPrivate();
    guess.wasRead = true;
    return guess.type;
  }
}
