/** Follows the shape of a call through functions that pass their `*args` and `**kwargs` on, to the one that refuses it. */

import { bodyScope } from "../binding/bind.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import type { ReturnNode } from "../syntax/nodes.ts";
import { NodeKind, ParameterKind, takesKeyword } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { callNodeOf, definitionNamed } from "./callees.ts";
import type { Found } from "./hierarchy.ts";
import { asMethod, Hierarchy, nameOf } from "./hierarchy.ts";
import type { Method } from "./namespaces.ts";
import { isPlainlyBuilt } from "./plain-classes.ts";
import { methodOfDefinition } from "./run-time-classes.ts";
import type { CallShape, MethodCall, OtherCall, Summary, SummaryParameter } from "./summary.ts";
import { When } from "./summary.ts";

export interface GivenArguments {
  readonly positional: number;
  readonly keywords: readonly string[];
  /** Keywords that may be there: they can fill a parameter, and cannot be refused. */
  readonly possibleKeywords: readonly string[];
  readonly hasMorePositional: boolean;
  readonly hasMoreKeywords: boolean;
}

export const UNKNOWN_ARGUMENTS: GivenArguments = {
  positional: 0,
  keywords: [],
  possibleKeywords: [],
  hasMorePositional: true,
  hasMoreKeywords: true,
};

export type ShapeProblem =
  | { readonly is: "unexpected" | "duplicate"; readonly keyword: string }
  | { readonly is: "missing"; readonly names: readonly string[] }
  | { readonly is: "excess"; readonly accepted: number; readonly given: number };

/** A function on the way. */
export interface Hop {
  readonly name: string;
  readonly definition: Declaration | null;
  /** The keywords that it takes by name. */
  readonly keywords: readonly string[];
  /** Its call of the next one. */
  readonly call: MethodCall | OtherCall | null;
}

export interface BrokenChain {
  /** From the first function to the one that refuses. */
  readonly hops: readonly Hop[];
  readonly problem: ShapeProblem;
}

/** How often one search has entered each function. Those that call each other could keep it going for ever. */
type Visits = Map<Method, number>;
const MAX_VISITS = 4;

/** What is left for `*args` and `**kwargs`, or why the arguments do not fit. */
export function bindShape(
  parameters: readonly SummaryParameter[],
  given: GivenArguments,
): GivenArguments | ShapeProblem {
  const has = (wanted: ParameterKind): boolean => parameters.some(({ kind }) => kind === wanted);
  const positional = parameters.filter(({ kind }) => kind <= ParameterKind.Standard);
  const filled = new Set(positional.slice(0, given.positional));
  const leftOver: string[] = [];
  for (const keyword of given.keywords) {
    const parameter = parameters.find((one) => one.name === keyword && takesKeyword(one));
    if (parameter && filled.has(parameter)) return { is: "duplicate", keyword };
    if (parameter) filled.add(parameter);
    else if (has(ParameterKind.VarKeyword)) leftOver.push(keyword);
    else return { is: "unexpected", keyword };
  }
  const extra = Math.max(0, given.positional - positional.length);
  if (extra > 0 && !has(ParameterKind.VarPositional))
    return { is: "excess", accepted: positional.length, given: given.positional };
  const mayBeGiven = (one: SummaryParameter): boolean =>
    (given.hasMorePositional && one.kind <= ParameterKind.Standard) ||
    (takesKeyword(one) && (given.hasMoreKeywords || given.possibleKeywords.includes(one.name)));
  const isRequired = (one: SummaryParameter): boolean =>
    !one.hasDefault && (one.kind === ParameterKind.PositionalOnly || takesKeyword(one));
  const missing = parameters.filter((one) => isRequired(one) && !filled.has(one) && !mayBeGiven(one));
  if (missing.length > 0) return { is: "missing", names: missing.map(({ name }) => name) };
  return { ...given, positional: extra, keywords: leftOver };
}

/** The arguments of a call inside a function whose own rest parameters hold `rest`. */
function argumentsOfCall(shape: CallShape, rest: GivenArguments, changes: Summary["keywords"]): GivenArguments {
  const passesPositional = shape.star === "own" && changes !== null;
  const passed = shape.doubleStar === "own" ? changes : null;
  const kept = passed ? rest.keywords.filter((keyword) => !passed.taken.includes(keyword)) : [];
  return {
    positional: shape.positional + (passesPositional ? rest.positional : 0),
    keywords: [...shape.keywords, ...kept],
    possibleKeywords: passed ? [...rest.possibleKeywords, ...passed.added] : [],
    hasMorePositional: passesPositional ? rest.hasMorePositional : shape.star !== "none",
    hasMoreKeywords: passed ? rest.hasMoreKeywords : shape.doubleStar !== "none",
  };
}

export function writtenArguments(shape: CallShape): GivenArguments {
  return argumentsOfCall(shape, UNKNOWN_ARGUMENTS, null);
}

export function passesOn({ shape }: MethodCall | OtherCall): boolean {
  return shape.star === "own" || shape.doubleStar === "own";
}

function hopOf(name: string, definition: Declaration | null, parameters: readonly SummaryParameter[]): Hop {
  return { name, definition, keywords: parameters.filter(takesKeyword).map((one) => one.name), call: null };
}

/** The arguments leave out the receiver. */
export function refusalByMethod(
  hierarchy: Hierarchy,
  found: Found | null | undefined,
  given: GivenArguments,
  visits: Visits = new Map(),
): BrokenChain | null {
  if (found?.owner.isNative) return refusalByNative(hierarchy, found, given);
  if (found?.entry.is !== "method" || found.entry.receiver === null) return null;
  const { owner, entry } = found;
  const withReceiver = { ...given, positional: given.positional + 1 };
  const isOnInstance = entry.receiver === "instance" || found.name === "__new__";
  const next = (call: MethodCall, args: GivenArguments): BrokenChain | null =>
    isOnInstance || call.via === "super"
      ? refusalByMethod(hierarchy, hierarchy.target(call, owner), args, visits)
      : null;
  return refusalBy(nameOf(found), entry.method, withReceiver, { visits, next, chained: found.name });
}

export function refusalByFunction(
  definition: Declaration,
  given: GivenArguments,
  visits: Visits = new Map(),
): BrokenChain | null {
  const name = definition.binding?.name ?? "";
  return refusalBy(name, methodOfDefinition(definition), given, { visits, next: () => null, chained: "" });
}

/** `__new__` and then `__init__`, unless a metaclass or a library has its own way. */
export function refusalByClass(cls: ClassInfo, given: GivenArguments, visits: Visits = new Map()): BrokenChain | null {
  if (!isPlainlyBuilt(cls)) return null;
  const hierarchy = new Hierarchy(cls);
  const [allocator, initialiser] = [hierarchy.find("__new__"), hierarchy.find("__init__")];
  const byAllocator = allocator?.owner.isNative ? null : refusalByMethod(hierarchy, allocator, given, visits);
  if (byAllocator || initialiser?.owner.isNative) return byAllocator;
  return allocator?.owner.isNative || givesOwnInstance(allocator)
    ? refusalByMethod(hierarchy, initialiser, given, visits)
    : null;
}

/** Otherwise `__init__` may not run. */
function givesOwnInstance(allocator: Found | undefined): boolean {
  const definition = asMethod(allocator)?.method.definition;
  const isOwn = ({ value }: ReturnNode): boolean =>
    value?.kind !== NodeKind.Call || (value.callee.kind === NodeKind.Attribute && value.callee.name === "__new__");
  return definition != null && bodyScope(definition).execution.returns.every(isOwn);
}

interface Onwards {
  readonly visits: Visits;
  /** The calls of the method with this name are followed, whether or not they pass anything on. */
  readonly chained: string;
  next(call: MethodCall, args: GivenArguments): BrokenChain | null;
}

function refusalBy(
  name: string,
  method: Method,
  given: GivenArguments,
  { visits, chained, next }: Onwards,
): BrokenChain | null {
  const count = visits.get(method) ?? 0;
  if (method.isWrapped || count >= MAX_VISITS) return null;
  visits.set(method, count + 1);
  const { parameters, effects, keywords } = method.summary();
  const hop = hopOf(name, method.definition, parameters);
  const rest = bindShape(parameters, given);
  if ("is" in rest) return { hops: [hop], problem: rest };
  for (const call of effects) {
    if (call.is !== "call" && call.is !== "other-call") continue;
    const isChained = call.is === "call" && call.name === chained && call.via !== "self" && call.via !== "operation";
    // A branch may be taken only when the arguments suit it.
    if (call.when !== When.Always || !(passesOn(call) || isChained)) continue;
    const args = argumentsOfCall(call.shape, rest, keywords);
    const repeated = args.keywords.find((keyword, index) => args.keywords.indexOf(keyword) !== index);
    if (repeated) return { hops: [{ ...hop, call }], problem: { is: "duplicate", keyword: repeated } };
    const refusal = call.is === "call" ? next(call, args) : refusalByCallee(call, method, args, visits);
    if (refusal) return { ...refusal, hops: [{ ...hop, call }, ...refusal.hops] };
  }
  return null;
}

function refusalByCallee(
  call: OtherCall,
  { definition }: Method,
  given: GivenArguments,
  visits: Visits,
): BrokenChain | null {
  const node = callNodeOf(call);
  const callee = node && definition && definitionNamed(node.callee, bodyScope(definition));
  if (!callee || callee.scope.file.isStub) return null;
  return callee.source.kind === SourceKind.Class
    ? refusalByClass(classOfDeclaration(callee), given, visits)
    : refusalByFunction(callee, given, visits);
}

/** A stub may be stricter than the class, so only what CPython is known to refuse counts. */
function refusalByNative(hierarchy: Hierarchy, found: Found, given: GivenArguments): BrokenChain | null {
  const { knownAs } = found.owner.cls;
  if (found.name !== "__init__" && found.name !== "__new__") return null;
  const hops = [hopOf(nameOf(found), null, [])];
  const isException = knownAs === "BaseException" && found.name === "__init__";
  if (knownAs !== "object" && !isException) return null;
  // The stub of a builtin may leave out a method that the class has.
  const isMixed = hierarchy.mro.some(
    ({ isNative, cls }) =>
      isNative && cls.knownAs !== "object" && !cls.standardName.startsWith("typing.") && cls.knownAs !== "abc.ABC",
  );
  if (knownAs === "object" && isMixed) return null;
  if (given.keywords.length > 0) return { hops, problem: { is: "unexpected", keyword: given.keywords[0] } };
  return given.positional > 0 && !isException
    ? { hops, problem: { is: "excess", accepted: 1, given: given.positional + 1 } }
    : null;
}
