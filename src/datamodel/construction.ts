/** Calling a class: the metaclass's `__call__`, then `__new__`, then `__init__`. */

import type { Argument } from "../calls/arguments.ts";
import { type CallResult, hasFailed } from "../calls/call.ts";
import { Memo } from "../query/memo.ts";
import { ArgumentKind } from "../syntax/nodes.ts";
import {
  classOf,
  exactClass,
  gradualCallable,
  instance,
  isNone,
  overloaded,
  pastVariable,
  upperBound,
  withPayload,
} from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { bindsAsWritten, FunctionFlag } from "../types/definitions.ts";
import { shapeOf, unknownInstance } from "../types/substitute.ts";
import {
  type ClassType,
  Contains,
  type InstanceType,
  isDynamic,
  isFunction,
  NEVER,
  signaturesOf,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../types/type.ts";
import { looseUnion, mapUnion, membersOf } from "../types/unions.ts";
import { widen } from "../types/widen.ts";
import { abstractMembers, definitionOf } from "./abstract.ts";
import {
  type Constructee,
  type Hook,
  initHook,
  isGivenConstructor,
  metaclassCallHook,
  newHook,
} from "./constructor-hooks.ts";
import { type CallSite, callFunction } from "./invoke.ts";
import { findInClass } from "./lookup.ts";
import { callInitialiser } from "./model-construction.ts";

export function construct(callee: ClassType, args: readonly Argument[], site: CallSite): Type {
  return forEachConstructee(callee, (target) => {
    const { cls } = target.holder;
    if (cls.knownAs === "type" && args.length === 1 && args[0].kind === ArgumentKind.Positional) {
      return classOf(widen(args[0].operand.type));
    }
    if (cls.knownAs === "type" && args.length === 3) {
      typeCall(target, args, site);
      return classOf(UNKNOWN);
    }
    const result = metaclassCall(target, args, site) ?? typeCall(target, args, site);
    if (callee.isExact) requireConcrete(cls, result, site);
    // The class that a metaclass makes has what its bases have.
    const bases = args.length === 3 && cls.derivesFromKnown("type") ? shapeOf(args[1].operand.type)?.items : undefined;
    if (bases?.length) return looseUnion([result, ...bases.filter(({ kind }) => kind === TypeKind.Class).map(widen)]);
    return cls.knownAs === "property" && result.kind === TypeKind.Instance ? asProperty(result, args) : result;
  });
}

/** `type[T]` is called as the bound of `T` is, and gives a `T`. */
function forEachConstructee(callee: ClassType, visit: (target: Constructee) => Type): Type {
  const of = callee.instance;
  if (of.kind === TypeKind.Instance) return visit({ callee, holder: of, self: of, isBare: callee.isBare });
  if (of.kind !== TypeKind.TypeVar) return of;
  return mapUnion(upperBound(of), (bound) =>
    bound.kind === TypeKind.Instance ? visit({ callee, holder: bound, self: of, isBare: false }) : of,
  );
}

function run(hook: Hook, target: Constructee, args: readonly Argument[], site: CallSite): CallResult | null {
  const { method, member } = hook;
  if (method === undefined) {
    const stored = member.type();
    const receiver = target.self;
    if (isFunction(stored))
      site.findings?.push({ kind: "bad-receiver", at: site.at, receiver, method: signaturesOf(stored)[0] });
    return null;
  }
  if (!isFunction(method)) return null;
  if (hook.initialiser) return callInitialiser(method, hook.initialiser, target.callee, target.holder.cls, args, site);
  const isCertain = site.isCertain === true && target.callee.isExact && runsAsWritten(member, target.holder.cls);
  return callFunction(method, args, site, { constructs: target.holder.cls, isCertain });
}

/** Whether nothing can stand between a call of `cls` and the signature of `member`. */
function runsAsWritten(member: Member, cls: ClassInfo): boolean {
  const { metaclass } = cls.header;
  if (cls.is(ClassFlag.UnknownMetaclass) || (metaclass && !metaclass.cls.standardName)) return false;
  const isPlain = ({ cls: one }: InstanceType): boolean => {
    const { hasOtherDecorator, dataclass } = one.traits;
    if (one.module.isStub)
      return one.knownAs === "object" || one.knownAs === "abc.ABC" || member.owner.knownAs !== "object";
    return !hasOtherDecorator && dataclass?.isStandard !== false;
  };
  if (!cls.mro.every(isPlain) || (member.owner.module.isStub && member.owner.knownAs !== "object")) return false;
  // A `__new__` in source may return something else, whatever it declares, and then `__init__` does not run.
  if (member.name === "__init__" && findInClass(cls, "__new__")?.owner.module.isStub === false) return false;
  if (isGivenConstructor(cls)) return false;
  if (member.flags & MemberFlag.Synthesized) return !cls.is(ClassFlag.TypedDict);
  const type = member.type();
  return (
    member.declarations.length === 1 &&
    (member.flags & MemberFlag.Function) !== 0 &&
    isFunction(type) &&
    signaturesOf(type).every(bindsAsWritten) &&
    !((definitionOf(type)?.flags ?? FunctionFlag.Wrapped) & FunctionFlag.Wrapped)
  );
}

/** The result, if a metaclass's own `__call__` settles it. One that gives an instance is taken to act as `type`'s. */
function metaclassCall(target: Constructee, args: readonly Argument[], site: CallSite): Type | undefined {
  const hook = metaclassCallHook(target);
  const result = hook && run(hook, target, args, site);
  if (!result) return undefined;
  if (hasFailed(result)) return isDynamic(result.type) ? target.self : result.type;
  const signature = result.chosen?.signature;
  const isWritten = signature?.returns !== null;
  // With parameters of its own and no promised result, it may pass on anything.
  if (!signature?.isGradual && (!isWritten || isDynamic(result.type))) return target.self;
  const isEnum = target.holder.cls.is(ClassFlag.Enum);
  return isWritten && (isEnum || !actsAsTypeCall(result.type, target)) ? result.type : undefined;
}

/** `-> Any` is how `type.__call__` itself is annotated, so an override that copies it says nothing new. */
function actsAsTypeCall(result: Type, target: Constructee): boolean {
  return isDynamic(result) || isInstanceOf(result, target);
}

/** `type.__call__`: allocate, then initialise only if an instance of the class came back. */
function typeCall(target: Constructee, args: readonly Argument[], site: CallSite): Type {
  const allocator = newHook(target);
  const allocated = allocator && run(allocator, target, args, site);
  if (allocated && hasFailed(allocated)) return isDynamic(allocated.type) ? target.self : allocated.type;
  if (!allocated) return initialise(target, allocator, args, site) ?? target.self;
  if (allocated.type === UNKNOWN && allocated.chosen && allocator.member.owner.module.isStub) {
    return allocatesOwnClass(allocator, target) ? unknownInstance(target.holder.cls) : UNKNOWN;
  }
  if (!isInstanceOf(allocated.type, target)) return allocated.type;
  if (namesItsOwnClass(allocated.type, allocator, target))
    return initialise(target, allocator, args, site) ?? target.self;
  const { cls } = target.holder;
  const isOpen =
    target.isBare &&
    cls.typeParameters.some((variable) => {
      const index = allocated.chosen?.signature.typeParameters.indexOf(variable) ?? -1;
      return index >= 0 && allocated.chosen?.solution[index] === undefined;
    });
  // `__init__` is looked up on what came back, which may be a subclass.
  return mapUnion(allocated.type, (made) => {
    if (made.kind !== TypeKind.Instance) return initialise(target, allocator, args, site) ?? made;
    const isBare = isOpen && made.cls === cls;
    const initialised = initialise({ callee: target.callee, holder: made, self: made, isBare }, allocator, args, site);
    return isBare && initialised ? mergeArguments(made, initialised) : made;
  });
}

/** Before `Self`, a `__new__` was annotated with its class. Called through `cls` or `type[T]`, it gives that type. */
function namesItsOwnClass(made: Type, { member }: Hook, { self }: Constructee): boolean {
  return (
    self.kind === TypeKind.TypeVar &&
    made.kind === TypeKind.Instance &&
    made.cls === member.owner &&
    made.args.length === 0
  );
}

/** Whichever overload an unknown argument selects, the result is an instance of the class. */
function allocatesOwnClass({ method }: Hook, target: Constructee): boolean {
  return (
    method !== undefined &&
    isFunction(method) &&
    signaturesOf(method).every((one) => isInstanceOf(one.returnType, target))
  );
}

function initialise(
  target: Constructee,
  allocator: Hook | null,
  args: readonly Argument[],
  site: CallSite,
): Type | undefined {
  const hook = initHook(target, allocator !== null);
  const result = hook && run(hook, target, args, site);
  if (!result || hasFailed(result)) return result && target.isBare ? unknownInstance(target.holder.cls) : undefined;
  return isDynamic(result.type) ? unknownInstance(target.holder.cls) : result.type;
}

/** Takes each type argument from `__init__`, or from `__new__` where that alone solved it. */
function mergeArguments(allocated: InstanceType, initialised: Type): Type {
  if (initialised.kind !== TypeKind.Instance || initialised.cls !== allocated.cls || allocated.shape) return allocated;
  const pick = (argument: Type, index: number): Type =>
    argument.contains & Contains.Unknown ? allocated.args[index] : argument;
  return instance(allocated.cls, initialised.args.map(pick));
}

export function isInstanceOf(result: Type, { holder }: Constructee): boolean {
  if (result === NEVER) return false;
  return membersOf(result).every((member) => {
    const type = pastVariable(member);
    return membersOf(type).some((one) => one.kind === TypeKind.Instance && one.cls.derivesFrom(holder.cls));
  });
}

function requireConcrete(cls: ClassInfo, result: Type, { at, findings }: CallSite): void {
  if (findings === null || result.kind !== TypeKind.Instance || result.cls !== cls) return;
  if (cls.is(ClassFlag.Protocol)) {
    findings.push({ kind: "protocol-instantiated", at, cls });
    return;
  }
  const missing = abstractMembers(cls);
  // `object.__new__` is what refuses, and a `__new__` in source may pick a concrete subclass.
  const allocator =
    missing.length > 0 ? newHook({ callee: exactClass(result), holder: result, self: result, isBare: false }) : null;
  if (missing.length > 0 && (!allocator || allocator.member.owner.module.isStub))
    findings.push({ kind: "abstract-class", at, cls, missing });
}

function asProperty(made: InstanceType, args: readonly Argument[]): Type {
  const accessor = (index: number, name: string): Type | null => {
    const argument = args.find((one) => one.name === name) ?? (args[index]?.name === "" ? args[index] : undefined);
    const type = argument?.operand.type;
    if (type === undefined || isNone(type)) return null;
    return isFunction(type) ? type : UNKNOWN;
  };
  if (args.some(({ kind }) => kind >= ArgumentKind.Star)) return made;
  return withPayload(made, {
    is: "property",
    getter: accessor(0, "fget"),
    setter: accessor(1, "fset"),
    deleter: accessor(2, "fdel"),
  });
}

/** The signature that a class has where a callable is expected. */
export function constructorAsCallable(callee: ClassType): Type {
  callee.members ??= new Memo();
  return callee.members.of(AS_CALLABLE, () => {
    const type = forEachConstructee(callee, signatureOf);
    return isFunction(type) ? type : gradualCallable(callee.instance);
  });
}

/** No attribute has this name. */
const AS_CALLABLE = "()";

function signatureOf(target: Constructee): Type {
  const signatures = (hook: Hook | null) => (hook?.method && isFunction(hook.method) ? signaturesOf(hook.method) : []);
  const viaMetaclass = signatures(metaclassCallHook(target));
  const isEnum = target.holder.cls.is(ClassFlag.Enum);
  if (viaMetaclass.some(({ returns }) => returns && (isEnum || !actsAsTypeCall(returns, target))))
    return overloaded(viaMetaclass);
  const allocator = newHook(target);
  const viaNew = signatures(allocator);
  if (viaNew.some((one) => !isInstanceOf(one.returnType, target))) return overloaded(viaNew);
  const initialiser = initHook(target, allocator !== null);
  const viaInit = signatures(initialiser);
  if (viaInit.length === 0) return viaNew.length === 0 ? UNKNOWN : overloaded(viaNew);
  // Both must take the call. The one that says more is kept.
  const isNewStricter = viaNew.length > 0 && !viaNew.some((one) => one.isGradual);
  const isNewNearer =
    allocator &&
    initialiser &&
    allocator.member.owner !== initialiser.member.owner &&
    allocator.member.owner.derivesFrom(initialiser.member.owner);
  return overloaded(isNewStricter && (isNewNearer || viaInit.every((one) => one.isGradual)) ? viaNew : viaInit);
}
