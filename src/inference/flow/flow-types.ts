/** The type of a reference at a point in the flow, found by walking back to what assigned and tested it. */

import { FlowKind, type FlowNode, hasEventIn } from "../../binding/flow.ts";
import { type Binding, SourceKind } from "../../binding/scope.ts";
import { join } from "../../relations/join.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { isDynamic, NEVER, type Type, TypeKind, UNKNOWN, type UnionType } from "../../types/type.ts";
import { isLoose, looseUnion, membersOf } from "../../types/unions.ts";
import { foldEnums } from "../../types/widen.ts";
import type { Context, FlowState, ReferenceTypes } from "../context.ts";
import { isPlaceholder } from "../declarations.ts";
import { isInAnnotatedFunction } from "../expressions/item-types.ts";
import { narrowByTest } from "./narrowing.ts";
import { narrowByCase } from "./patterns.ts";
import { controlPasses, isReachable } from "./reachability.ts";
import { assignedType, narrowInferred, storedType } from "./stored-types.ts";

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
/** A long walk leaves its answer at every so many nodes, so that later walks are short. */
const CHECKPOINT_MASK = 31;

export function typeAt(reference: Reference, flow: FlowNode, context: Context): Type {
  const { references } = context.state;
  // What is known of a member depends on the type that its owner has at the read.
  const initial = reference.binding ? null : reference.initial();
  const all = references.get(reference.key) ?? [];
  let known = all.find((one) => one.initial === initial);
  if (known === undefined) {
    if (all.length >= MAX_INITIAL_TYPES) return UNKNOWN;
    known = { initial, at: new Map(), loops: null };
    references.set(reference.key, [...all, known]);
  }
  return new Walk(reference, known, context.silent).typeAt(flow);
}

function includesAll({ members }: UnionType, other: Type): boolean {
  const others = membersOf(other);
  return others.length < members.length && others.every((member) => members.includes(member));
}

class Walk {
  private readonly state: FlowState;

  constructor(
    private readonly reference: Reference,
    private readonly known: ReferenceTypes,
    private readonly context: Context,
  ) {
    this.state = context.state;
  }

  typeAt(from: FlowNode): Type {
    const { key, dependencies } = this.reference;
    /** The tests and checkpoints passed on the way back. */
    const passed: FlowNode[] = [];
    let type: Type | undefined;
    for (let flow = from; type === undefined; ) {
      const isTest = flow.keys.length > 0 && flow.keys.includes(key);
      if (isTest || (flow.id & CHECKPOINT_MASK) === 0) {
        type = this.known.at.get(flow);
        if (type !== undefined) break;
        if (flow.kind !== FlowKind.Loop) passed.push(flow);
      }
      let next = flow.antecedent;
      switch (flow.kind) {
        case FlowKind.Start:
          type = this.reference.initial();
          break;
        case FlowKind.Assignment:
          if (flow.key === key) type = this.assigned(flow);
          else if (dependencies.length > 0 && dependencies.includes(flow.key)) type = this.reference.initial();
          break;
        case FlowKind.Join:
        case FlowKind.Loop:
          next = this.skip(flow);
          if (next === null)
            type = this.known.at.get(flow) ?? (flow.kind === FlowKind.Loop ? this.loop(flow) : this.join(flow));
          break;
        case FlowKind.Finally:
          if (!this.isAssignedIn(flow)) next = flow.bypass;
          break;
        default:
          if (!controlPasses(flow, this.context)) type = NEVER;
      }
      if (next === null) break;
      flow = next;
    }
    return this.throughTests(type ?? NEVER, passed);
  }

  private throughTests(start: Type, passed: readonly FlowNode[]): Type {
    const { key } = this.reference;
    let type = start;
    for (let i = passed.length - 1; i >= 0; i--) {
      const flow = passed[i];
      if (type !== NEVER && flow.keys.includes(key)) {
        const context = this.context.within(flow.scope ?? this.context.scope);
        if (flow.test) type = narrowByTest(type, key, flow.test, flow.positive, flow, context);
        else if (flow.statement?.kind === NodeKind.Match && flow.matchCase) {
          type = narrowByCase(type, key, flow.statement, flow.matchCase, flow.positive, context);
        }
      }
      this.state.remember(this.known.at, flow, type);
    }
    return type;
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

  private isAssignedIn({ regionStart, regionEnd }: FlowNode): boolean {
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
    const types = flow.antecedents.map((branch) => this.branch(branch));
    return this.state.remember(this.known.at, flow, this.merge(types, flow));
  }

  /** A branch may end in a call that never returns, somewhere before the last assignment in it. */
  private branch(flow: FlowNode): Type {
    const type = this.typeAt(flow);
    return type === NEVER || this.state.guesses > 0 || isReachable(flow, this.context) ? type : NEVER;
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
    known.loops ??= new Map();
    const earlier = known.loops.get(head);
    if (earlier?.isRunning) {
      earlier.wasRead = true;
      return earlier.type;
    }
    const [entry, ...backEdges] = head.antecedents;
    const guess = {
      type: this.merge([this.typeAt(entry), earlier?.type ?? NEVER], head),
      isRunning: true,
      wasRead: false,
    };
    known.loops.set(head, guess);
    state.guesses++;
    const mark = state.mark;
    for (let turn = 0; ; turn++) {
      guess.wasRead = false;
      const next =
        turn === MAX_TURNS ? UNKNOWN : this.merge([guess.type, ...backEdges.map((edge) => this.typeAt(edge))], head);
      const isSettled = next === guess.type || (!guess.wasRead && turn < MAX_TURNS);
      guess.type = next;
      if (!isSettled) state.forgetSince(mark);
      if (isSettled || turn === MAX_TURNS) break;
    }
    state.guesses--;
    guess.isRunning = false;
    return state.remember(known.at, head, guess.type);
  }
}
