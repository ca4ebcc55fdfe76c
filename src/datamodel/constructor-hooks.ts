/** The three methods that a constructor call can reach, each bound and given the call's result as its own. */

import { bindSignature, withoutReceiver } from "../calls/bind-receiver.ts";
import { cycleCount } from "../query/lazy.ts";
import { beginMemo, Memo } from "../query/memo.ts";
import { isAssignable } from "../relations/assignable.ts";
import { Solver } from "../relations/solver.ts";
import { classOf, overloaded } from "../types/build.ts";
import type { Member } from "../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../types/class-info.ts";
import type { Initialiser } from "../types/class-model.ts";
import { Variance } from "../types/definitions.ts";
import { SILENT } from "../types/findings.ts";
import {
  erase,
  mentions,
  pairing,
  type Substitution,
  substitute,
  substituteCallable,
  upcast,
} from "../types/substitute.ts";
import {
  type CallableType,
  type ClassType,
  type InstanceType,
  isFunction,
  signaturesOf,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../types/type.ts";
import { readMember, withTypeParameters } from "./descriptors.ts";
import { findInClass, specialise } from "./lookup.ts";

/** The class that is being constructed. */
export interface Constructee {
  readonly callee: ClassType;
  readonly holder: InstanceType;
  /** What `Self` means: `holder`, or the `T` of `type[T]`. */
  readonly self: Type;
  /** The call solves its type parameters. */
  readonly isBare: boolean;
}

export interface Hook {
  readonly member: Member;
  /** Undefined if no signature takes the class as its `self` or `cls`. */
  readonly method: Type | undefined;
  /** Where a library's model gives the signature. */
  readonly initialiser?: Initialiser;
}

/** Null if the metaclass leaves the call to `type`. */
export function metaclassCallHook({ callee, holder }: Constructee): Hook | null {
  const { metaclass } = holder.cls.header;
  const member = metaclass && findInClass(metaclass.cls, "__call__");
  if (!member || member.owner.knownAs === "type") return null;
  return { member, method: readMember(member, { holder: metaclass, self: callee, through: null }, SILENT) };
}

/** Null if it is `object`'s. Without an annotation it is taken to return `Self`. */
export function newHook(target: Constructee): Hook | null {
  const member = findInClass(target.holder.cls, "__new__");
  if (!member || member.owner.knownAs === "object") return null;
  return hookFor(member, target, (signature, self) => {
    const isWritten = signature.returns !== null && signature.returns !== UNKNOWN;
    const method = isWritten ? signature : signature.with({ returns: self });
    const declared = signature.parameters[0]?.type;
    return declared?.kind === TypeKind.Class && target.isBare
      ? (bindChoosing(method, declared.instance, target) ?? bindSignature(method, classOf(self)))
      : bindSignature(method, classOf(self));
  });
}

/** Null if it is `object`'s and `__new__` is overridden, as it then ignores its arguments. */
export function initHook(target: Constructee, hasOwnNew: boolean): Hook | null {
  const { cls } = target.holder;
  const initialiser = cls.model?.initialiser(target.isBare ? cls.mro[0] : target.holder);
  const member = initialiser ? promisedInit(cls, initialiser) : findInClass(cls, "__init__");
  if (!member || (member.owner.knownAs === "object" && (hasOwnNew || isGivenConstructor(cls)))) return null;
  // The stub repeats the parameters of `__new__`, but the real one takes whatever a subclass's `__new__` does.
  const isGroup = member.owner.knownAs === "BaseExceptionGroup" || member.owner.knownAs === "ExceptionGroup";
  if (isGroup && findInClass(target.holder.cls, "__new__")?.owner.module.isStub === false) return null;
  const hook = hookFor(member, target, (signature, self) => {
    const method = signature.with({ returns: self });
    const declared = signature.parameters[0]?.type;
    return (
      (declared && target.isBare ? bindChoosing(method, declared, target) : undefined) ?? bindSignature(method, self)
    );
  });
  return initialiser ? { ...hook, initialiser } : hook;
}

/** Its metaclass or an `__init_subclass__` may have put a method of its own in place. */
export function isGivenConstructor(cls: ClassInfo): boolean {
  return ["__new__", "__init__"].some((name) => cls.source.isPlantedByHook?.(cls, name));
}

function promisedInit(owner: ClassInfo, { signature }: Initialiser): Member {
  const flags = MemberFlag.Synthesized | MemberFlag.Function | MemberFlag.Declared;
  return { name: "__init__", owner, flags, declarations: [], type: () => signature };
}

function hookFor(
  member: Member,
  target: Constructee,
  bind: (signature: CallableType, self: Type) => CallableType | undefined,
): Hook {
  const { holder, isBare } = target;
  const key = `${member.name}${isBare ? "[]" : "()"}`;
  const isCacheable = target.self === holder;
  const cached = isCacheable ? holder.members?.get(key) : undefined;
  if (cached) return { member, method: cached };
  const cycles = cycleCount();
  const mark = beginMemo();
  const own = isBare ? holder.cls.mro[0] : holder;
  const self = isBare ? own : target.self;
  const stored = member.type();
  if (!isFunction(stored)) return { member, method: boundByDescriptor(member, target) };
  const definer = signaturesOf(stored)[0].definition?.owner ?? member.owner;
  const method = specialise(specialise(stored, member.owner, own, self), definer, own, self);
  const bound = (isFunction(method) ? signaturesOf(method) : []).flatMap((signature) => bind(signature, self) ?? []);
  if (bound.length === 0) return { member, method: undefined };
  const result = overloaded(isBare ? bound.map((one) => withTypeParameters(one, holder.cls.typeParameters)) : bound);
  if (isCacheable && cycles === cycleCount()) {
    holder.members ??= new Memo();
    holder.members.set(key, result, mark);
  }
  return { member, method: result };
}

/** An `__init__` that a decorator has made into another object is read through that object's `__get__`. */
function boundByDescriptor(member: Member, { holder, self, isBare }: Constructee): Type {
  const stored = member.type();
  const isDescriptor = stored.kind === TypeKind.Instance && findInClass(stored.cls, "__get__") !== undefined;
  if (!isDescriptor || isBare || member.name !== "__init__") return UNKNOWN;
  const bound = readMember(member, { holder, self, through: null }, SILENT);
  return isFunction(bound) ? overloaded(signaturesOf(bound).map((one) => one.with({ returns: self }))) : UNKNOWN;
}

/** An annotated receiver, such as `self: Box[int]`, chooses the type arguments of the class. */
function bindChoosing(method: CallableType, declared: Type, { holder }: Constructee): CallableType | undefined {
  if (!method.parameters[0].isAnnotated || declared.kind !== TypeKind.Instance) return undefined;
  const variables = holder.cls.typeParameters;
  const own = upcast(holder.cls.mro[0], declared.cls);
  if (own === undefined) return undefined;
  const solver = new Solver(variables);
  solver.infer(own, declared, Variance.Invariant);
  const by = pairing(variables, solver.solution());
  const open = [...variables, ...method.typeParameters];
  if (!isAssignable(erase(substitute(own, by), open), erase(declared, open))) return undefined;
  const bound = withoutReceiver(method);
  // The annotation may mention the class's own variables, which the other parameters then solve.
  const inParameters: Substitution = (variable) =>
    mentions(by(variable) ?? variable, [variable]) ? undefined : by(variable);
  return substituteCallable(bound, inParameters).with({ returns: bound.returns && substitute(bound.returns, by) });
}
