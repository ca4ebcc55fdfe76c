/** Calling any value: a function, a class, or an object whose type has `__call__`. */

import { type Argument, Flexibility } from "../calls/arguments.ts";
import { type CallContext, type CallResult, PLAIN_CALL, reportCall, tryCall } from "../calls/call.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { callable, gradualCallable, instance, isKnown, isNone, parameter, upperBound } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { SILENT, type Site } from "../types/findings.ts";
import { expand } from "../types/substitute.ts";
import {
  type CallableType,
  type FunctionType,
  isDynamic,
  isFunction,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../types/type.ts";
import { looseUnion, membersOf, union } from "../types/unions.ts";
import { specialMethod } from "./attributes.ts";
import { construct, constructorAsCallable } from "./construction.ts";

/** The site of a call expression. */
export interface CallSite extends Site {
  /** Guides the solving of type variables. */
  readonly expected?: Type | null;
  /** The callee is the very function or class that runs, not a stand-in for its overrides. */
  readonly isCertain?: boolean;
  /** Receives each result, for callers that need the signature that was chosen. */
  readonly results?: CallResult[];
}

/** An object may be called through `__call__` of `__call__`, but not for ever. */
const MAX_INDIRECTION = 4;

export function callFunction(
  callee: FunctionType,
  args: readonly Argument[],
  site: CallSite,
  context: CallContext,
): CallResult {
  const result = tryCall(callee, args, site.at, site.expected ?? null);
  reportCall(callee, args, result, site, context);
  site.results?.push(result);
  return result;
}

export function callValue(callee: Type, args: readonly Argument[], site: CallSite, depth = 0): Type {
  switch (callee.kind) {
    case TypeKind.Callable:
    case TypeKind.Overloaded:
      return callFunction(callee, args, site, site.isCertain ? { constructs: null, isCertain: true } : PLAIN_CALL).type;
    case TypeKind.Class:
      return construct(callee, args, site);
    case TypeKind.Union:
      if (callee.isLoose) return callLoose(callee.members, args, site, depth);
      return union(callee.members.map((member) => callValue(member, args, { ...site, isCertain: false }, depth)));
    case TypeKind.Alias:
      return callValue(expand(callee), args, site, depth);
    case TypeKind.TypeVar:
      return callValue(upperBound(callee), args, site, depth);
    case TypeKind.Instance:
    case TypeKind.Module: {
      const method = depth < MAX_INDIRECTION ? callMethodOf(callee, site) : UNKNOWN;
      if (method) return callValue(method, args, { ...site, isCertain: false }, depth + 1);
      site.findings?.push({ kind: "not-callable", at: site.at, type: callee });
      return UNKNOWN;
    }
    default:
      return callee;
  }
}

function callMethodOf(callee: Type, site: Site): Type | undefined {
  const payload = callee.kind === TypeKind.Instance ? callee.payload : null;
  if (payload?.is === "partial") return payload.signature;
  if (payload?.is === "newType") return newTypeSignature(payload.cls);
  // Its stub derives from `Any`, so that any method may return it.
  if (isKnown(callee, "types.NotImplementedType")) return undefined;
  const method = specialMethod(callee, "__call__", site);
  return method && isNone(method) ? undefined : method;
}

function newTypeSignature(cls: ClassInfo): CallableType {
  return callable([parameter(ParameterKind.PositionalOnly, "item", cls.header.bases[0] ?? UNKNOWN)], instance(cls));
}

/** It is enough that one of them takes the arguments. */
function callLoose(callees: readonly Type[], args: readonly Argument[], site: CallSite, depth: number): Type {
  const loosened = args.map((argument) => {
    const { type } = argument.operand;
    const isConstrained = type.kind === TypeKind.TypeVar && type.definition.constraints().length > 0;
    if (isConstrained) return argument.withType(looseUnion([upperBound(type)]));
    // Each member may go with its own callee, as when handlers are looked up by the kind of the value.
    const isRigidUnion = type.kind === TypeKind.Union && argument.operand.flexibility === Flexibility.Rigid;
    return isRigidUnion ? argument.withType(looseUnion([type])) : argument;
  });
  const types: Type[] = [];
  let firstFindings: Site["findings"] = null;
  for (const callee of callees) {
    const findings: Site["findings"] = [];
    const type = callValue(
      callee,
      loosened,
      { at: site.at, findings, expected: site.expected, results: site.results },
      depth,
    );
    if (findings.every((finding) => finding.kind === "deprecated")) types.push(type);
    else firstFindings ??= findings;
  }
  if (types.length > 0) return looseUnion(types);
  site.findings?.push(...(firstFindings ?? []));
  return UNKNOWN;
}

/** Calls a special method. Undefined if the type lacks it, or disables it with `None`. */
export function callSpecial(value: Type, name: string, args: readonly Argument[], site: CallSite): Type | undefined {
  const method = specialMethod(value, name, site);
  return method === undefined || isNone(method) ? undefined : callValue(method, args, site);
}

/** Like `callSpecial`, but also undefined if the method refuses the arguments. */
export function trySpecial(value: Type, name: string, args: readonly Argument[], site: Site): Type | undefined {
  const findings: Site["findings"] = [];
  const type = callSpecial(value, name, args, { at: site.at, findings });
  if (findings.some((finding) => finding.kind !== "deprecated")) return undefined;
  site.findings?.push(...findings);
  return type;
}

/** The signatures by which `value` is called; a dynamic type if they are not known. */
export function asCallable(value: Type, depth = 0): Type | undefined {
  if (isFunction(value) || isDynamic(value)) return value;
  if (value.kind === TypeKind.Class) {
    // Without a bound, nothing says what the class takes.
    const isAnyClass = value.instance.kind === TypeKind.TypeVar && isKnown(upperBound(value.instance), "object");
    return isAnyClass ? gradualCallable(value.instance) : constructorAsCallable(value);
  }
  if (value.kind === TypeKind.TypeVar) return asCallable(upperBound(value), depth);
  if (value.kind === TypeKind.Union) {
    const callables = membersOf(value).flatMap((member) => asCallable(member, depth) ?? []);
    return callables.length >= (value.isLoose ? 1 : value.members.length) ? gradualCallable(UNKNOWN) : undefined;
  }
  if (value.kind !== TypeKind.Instance || depth >= MAX_INDIRECTION) return undefined;
  const method = callMethodOf(value, SILENT);
  return method && asCallable(method, depth + 1);
}
