/**
 * What a body does, with its parameters as symbols: a list of terms in static single assignment form, each under the point
 * at which it runs. It is made from the tree alone, so it rests on no other function and no type.
 *
 *     def bill(shop, number):           0 parameter shop       4 call 3(2)
 *         return shop.find(number)      1 parameter number     returns 4
 *                                       3 attribute 0.find
 *
 * A term is both a value and a requirement: 3 is whatever `find` is, and needs `shop` to have it. One that depends on a
 * parameter stays latent until `solve/` applies the summary at a call.
 *
 * A loop's body is walked once, as "some turn". On the first, variables have the values from before the loop. On a later
 * one, those that the loop assigns have a value about which nothing is known.
 */

import type { Binding, Scope } from "../binding/scope.ts";
import {
  type Expression,
  type MatchNode,
  NodeKind,
  type ParameterNode,
  type Span,
  type Statement,
} from "../syntax/nodes.ts";
import { type Branch, BranchKind, Point, PointKind } from "./points.ts";

export enum Op {
  /** A literal, a display of its `parts`, or a comprehension over them. */
  Make,
  /** A variable, or the result of `and`, `or` or `if`: one of its `definitions`. */
  Read,
  /** A name of an enclosing scope. */
  Outer,
  Attribute,
  Subscript,
  /** The callee, then the arguments. */
  Call,
  /** `name` is the operator, or a format such as `%d` or `:.2f`. */
  Operator,
  /** `name` is the operator, `not`, `isinstance`, `hasattr` or `callable`. */
  Test,
  Await,
  /** Those above are expressions, and `node` has their type. Those below stand at some node that is near them. */
  Function,
  Parameter,
  /** An item of `parts[0]`, as a loop takes it. */
  Item,
  /** Whether a loop over `parts[0]` has a turn. */
  HasItems,
  /** The item at the position `name`, when `parts[0]` is unpacked. */
  Part,
  Enter,
  /** Nothing awaits a call: it is a statement by itself, or (`name` is `return`) what an `async def` returns. */
  Drop,
  Raise,
  /** `**` in a call or a display. */
  Spread,
  /** The owner and the value. With no parts, what an earlier turn of a loop has stored. */
  StoreAttribute,
  StoreItem,
  /** The `None` of a bare `return`, or of the end of the body. */
  Nothing,
  Unbound,
  Opaque,
}

export interface Definition {
  readonly point: Point;
  readonly term: Term;
  /** Of the same variable. */
  readonly previous: Definition | null;
}

export const NO_TERMS: readonly Term[] = [];
const NO_DEFINITIONS: readonly Definition[] = [];

export class Term {
  /** The newest first: it is the first whose point the path has passed. */
  definitions = NO_DEFINITIONS;
  /** A bit for each parameter that it is derived from. */
  inputs = 0;

  constructor(
    /** Terms are numbered in the order in which they run. */
    readonly id: number,
    readonly op: Op,
    readonly node: Expression,
    readonly name: string,
    readonly parts: readonly Term[],
    readonly point: Point,
    readonly scope: Scope,
    /** The exceptions that the handlers around it provide for, by name. */
    readonly caught: readonly string[],
  ) {}
}

/** A name of an enclosing scope, or a dotted name that starts with one. */
export function isGlobal(term: Term): boolean {
  return term.op === Op.Attribute ? isGlobal(term.parts[0]) : term.op === Op.Outer;
}

/** A read of a variable that an earlier turn of a loop may have assigned. */
export function isCarried({ definitions }: Term): boolean {
  return definitions.some(isFromEarlierTurn);
}

function isFromEarlierTurn({ point }: Definition): boolean {
  return point.branch?.kind === BranchKind.LaterTurn && point.outcome;
}

/** The node of a term that has none of its own. */
export function placeholderAt({ start, end }: Span): Expression {
  return { kind: NodeKind.Invalid, start, end };
}

/** The last bit stands for all further parameters. */
export function inputBit(position: number): number {
  return 1 << Math.min(position, 29);
}

/** Paths that valid data may never take: those that pass all of the points. */
export interface Doubt {
  readonly kind: "empty-loop" | "no-case" | "unexplained-exception" | "no-exception" | "harmless-calls" | "last-call";
  readonly points: readonly Point[];
  /** The last test of a chain, which the types may show to be certain. */
  readonly lastCase?: Expression | MatchNode;
  /** The calls on whose targets the doubt depends. */
  readonly terms?: readonly Term[];
}

/** The name under which stores into a container are listed. */
export const ITEMS = "[]";

/** The name of the opaque term that stands for a handler's exception. */
export const CAUGHT = "except as";

/** The methods by which a list and a set take one item. */
export const ADDERS = ["append", "add"];

export class Summary {
  readonly entry = new Point(PointKind.Entry, null);
  readonly terms: Term[] = [];
  readonly parameters: Term[] = [];
  readonly branches: Branch[] = [];
  /** With `await` and `yield`: where other code runs. */
  readonly calls: Term[] = [];
  /** By attribute. */
  readonly stores = new Map<string, Term[]>();
  /** The last definition of each variable. */
  readonly variables = new Map<Binding, Definition>();
  readonly returns: Definition[] = [];
  readonly doubts: Doubt[] = [];
  /** Calls that end a block, and so may be there in order not to return. */
  readonly lastCalls = new Set<Term>();
  /** What is tested and also goes on: the value of `:=`, and an operand of `and` or `or`. */
  readonly kept = new Set<Term>();
  /** The handlers that name their exceptions, each with the body of its `try`. */
  readonly narrowHandlers: { readonly tried: readonly Statement[]; readonly body: readonly Statement[] }[] = [];
  /** Where it has returned; null if it never does. */
  exit: Point | null = null;
  /** What its tests have computed, by operator or by the name of what is called. Made when first needed. */
  computedByTests: Map<string, Term[]> | null = null;
  /** After a second one, some other analysis may hold its terms. */
  requests = 0;

  constructor(readonly scope: Scope) {}

  get parameterNodes(): readonly ParameterNode[] {
    const { node } = this.scope;
    return node && "parameters" in node ? node.parameters : [];
  }
}

const MAX_DEFINITIONS = 128;
/** Each loop may have left anything, so little is left to say of a value from before many of them. */
const MAX_LOOPS = 6;

/** Those that may reach a point. The last is certain unless there are too many. */
export function reachingDefinitions(newest: Definition, point: Point): Definition[] {
  const found = [newest];
  let loops = 0;
  for (let one = newest; one.previous && !one.point.dominates(point); one = one.previous) {
    if (isFromEarlierTurn(one)) loops++;
    if (found.length === MAX_DEFINITIONS || loops > MAX_LOOPS) break;
    found.push(one.previous);
  }
  return found;
}
