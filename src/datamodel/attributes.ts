/** Reading an attribute: `object.__getattribute__`, `super`, modules, then `__getattr__`. */

import { SourceKind } from "../binding/scope.ts";
import { positional } from "../calls/arguments.ts";
import { cycleCount } from "../query/lazy.ts";
import { beginMemo, Memo } from "../query/memo.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import {
  classOf,
  freshLiteral,
  instance,
  known,
  metaclassOf,
  pastVariable,
  strType,
  upperBound,
} from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { SILENT, type Site } from "../types/findings.ts";
import type { KnownClass } from "../types/known-classes.ts";
import { expand } from "../types/substitute.ts";
import {
  ANY,
  Contains,
  type FunctionType,
  type InstanceType,
  isDynamic,
  isFunction,
  type ModuleType,
  NamedValue,
  type Payload,
  signaturesOf,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
} from "../types/type.ts";
import { isLoose, membersOf, union } from "../types/unions.ts";
import { literalCases, widen } from "../types/widen.ts";
import { abstractMembers, isUnimplemented } from "./abstract.ts";
import { readFromClass } from "./class-attributes.ts";
import { type Reader, readMember } from "./descriptors.ts";
import { callValue } from "./invoke.ts";
import { findInClass, findMember, isImagined } from "./lookup.ts";

/** The attribute's type, with a finding for each member of a union that lacks it. */
export function attributeOf(receiver: Type, name: string, site: Site): Type {
  if (receiver.kind === TypeKind.Union || receiver.kind === TypeKind.Alias)
    return attributeOfEach(receiver, name, site);
  const type = findAttribute(receiver, name, site);
  if (type === undefined)
    site.findings?.push({ kind: "no-attribute", at: site.at, type: receiver, lacking: receiver, name });
  return type ?? UNKNOWN;
}

function attributeOfEach(receiver: Type, name: string, site: Site): Type {
  const lacking: Type[] = [];
  const type = readEach(receiver, site, lacking, (member, inner) => findAttribute(member, name, inner));
  if (lacking.length === 0) return type;
  // Under an unknown decorator, a method may also get its class. If neither has it, it is the instance that lacks it.
  const [first, second, third] = lacking;
  const isReceiver = first.kind === TypeKind.TypeVar && second === classOf(first) && !third && isLoose(receiver);
  const [whole, part] = isReceiver ? [first, first] : [receiver, union(lacking)];
  site.findings?.push({ kind: "no-attribute", at: site.at, type: whole, lacking: part, name });
  return type;
}

/** Applies `read` to each member of a union, and gathers those for which it fails. */
export function readEach(
  receiver: Type,
  site: Site,
  lacking: Type[],
  read: (member: Type, site: Site) => Type | undefined,
): Type {
  const whole = expand(receiver);
  if (whole.kind !== TypeKind.Union) {
    const type = read(whole, site);
    if (type === undefined) lacking.push(whole);
    return type ?? UNKNOWN;
  }
  const types: Type[] = [];
  const failed: Type[] = [];
  for (const member of whole.members) {
    const trial: Site = whole.isLoose ? { at: site.at, findings: [] } : site;
    const type = read(member, trial);
    if (type === undefined) failed.push(member);
    else if (trial === site || trial.findings?.length === 0) types.push(type);
  }
  if (!whole.isLoose || failed.length === whole.members.length) lacking.push(...failed);
  return types.length === 0 ? UNKNOWN : union(types, whole.isLoose);
}

/** Undefined if `receiver`, or some member of it, has no such attribute. */
export function findAttribute(
  receiver: Type,
  name: string,
  site: Site = SILENT,
  self: Type = receiver,
): Type | undefined {
  switch (receiver.kind) {
    case TypeKind.Instance:
      return readFromInstance(receiver, name, self, site);
    case TypeKind.Class:
      return readFromClass(receiver, name, site);
    case TypeKind.Module:
      return readFromModule(receiver, name, site);
    case TypeKind.TypeVar:
      return throughBound(receiver, site, (bound, own, inner) => findAttribute(bound, name, inner, own));
    case TypeKind.Callable:
    case TypeKind.Overloaded:
      return readFromFunction(receiver, name, site);
    case TypeKind.Union:
    case TypeKind.Alias: {
      const lacking: Type[] = [];
      const type = readEach(receiver, site, lacking, (member, inner) => findAttribute(member, name, inner));
      return lacking.length > 0 ? undefined : type;
    }
    default:
      return receiver;
  }
}

/** A variable has what its bound has. With constraints it is one of them, and the results stay loose. */
export function throughBound(
  variable: TypeVarType,
  site: Site,
  read: (bound: Type, self: Type, site: Site) => Type | undefined,
): Type | undefined {
  const bound = expand(upperBound(variable));
  const isConstrained = variable.definition.constraints().length > 0;
  if (bound.kind !== TypeKind.Union) return read(bound, isConstrained ? bound : variable, site);
  const lacking: Type[] = [];
  const type = readEach(bound, site, lacking, (member, inner) => read(member, member, inner));
  return lacking.length > 0 ? undefined : union([type], isConstrained || isLoose(type));
}

/** What `Self` stands for: `"a".upper` belongs to `str`, though its overloads may ask for the literal. */
function selfOf(receiver: Type): Type {
  if (receiver.kind !== TypeKind.Instance || receiver.literal === undefined) return widen(receiver);
  return receiver.cls.knownAs === "str" ? receiver : instance(receiver.cls);
}

export function readFromInstance(type: InstanceType, name: string, self: Type, site: Site): Type | undefined {
  const isOwn = self === type;
  // The methods of `(1, 2)` are those of `tuple[int, int]`.
  if (isOwn && type.shape && type.contains & Contains.Fresh) return findAttribute(widen(type), name, site);
  const cached = isOwn ? type.members?.get(name) : undefined;
  if (cached) return cached;
  const mark = beginMemo();
  if (type.payload?.is === "super") return readFromSuper(type.payload, name, site);
  const { cls } = type;
  const member = findMember(cls, name);
  if (member === undefined || (member.flags & MemberFlag.InitVar && !(member.flags & MemberFlag.InClassDict))) {
    return readFallback(type, name, self, site);
  }
  const special = cls.is(ClassFlag.Enum) ? enumAttribute(type, member) : undefined;
  if (special) return special;
  if (!isOwn) return readMember(member, { holder: type, self, through: null }, site);
  // The overloads of a method may each take one member of an enum.
  if (
    type.literal instanceof NamedValue &&
    member.flags & MemberFlag.Function &&
    member.type().kind === TypeKind.Overloaded
  )
    return readMember(member, { holder: type, self: type.regular, through: null }, site);
  const cycles = cycleCount();
  const findings: Site["findings"] = [];
  const result = readMember(member, { holder: type, self: selfOf(self), through: null }, { at: site.at, findings });
  if (findings.length > 0) site.findings?.push(...findings);
  else if (cycles === cycleCount() && cls.isSettled) {
    type.members ??= new Memo();
    type.members.set(name, result, mark);
  }
  return result;
}

function enumAttribute(type: InstanceType, { name, owner }: Member): Type | undefined {
  if (!owner.standardName.startsWith("enum.")) return undefined;
  const known = type.literal instanceof NamedValue ? type.literal : null;
  if (name === "name" || name === "_name_") return known ? freshLiteral(strType().cls, known.name) : undefined;
  if (name !== "value" && name !== "_value_") return undefined;
  const declared = findMember(type.cls, "_value_");
  if (declared && !declared.owner.standardName) return declared.flags & MemberFlag.Declared ? declared.type() : ANY;
  if (known) return known.value();
  const values = literalCases(type)?.map(({ literal }) => (literal instanceof NamedValue ? literal.value() : UNKNOWN));
  return values && union(values);
}

function readFallback(type: InstanceType, name: string, self: Type, site: Site): Type | undefined {
  const { cls } = type;
  if (cls.is(ClassFlag.UnknownBase) || isOpaqueForm(type.payload)) return UNKNOWN;
  if (type.payload?.is === "modelled" && type.payload.contents.attribute) return type.payload.contents.attribute(name);
  if (cls.model?.refusesAttribute?.(type, name)) return undefined;
  // What a metaclass assigns to a class lands in that class's own dictionary.
  const { metaclass } = cls.header;
  const planted = metaclass && findMember(metaclass.cls, name);
  if (metaclass && planted && planted.flags & MemberFlag.OnInstance && !(planted.flags & MemberFlag.InClassDict)) {
    return readMember(planted, { holder: metaclass, self: classOf(self), through: null }, site);
  }
  return readDynamic({ holder: type, self, through: null }, name, site) ?? plantedByHook(cls, name);
}

export function plantedByHook(cls: ClassInfo, name: string): Type | undefined {
  return cls.source.isPlantedByHook?.(cls, name) ? UNKNOWN : undefined;
}

/** The objects behind `Optional[int]` and its like are private classes of `typing` that the stubs leave out. */
function isOpaqueForm(payload: Payload | null): boolean {
  return payload?.is === "form" || payload?.is === "specialForm";
}

export function readDynamic(reader: Reader, name: string, site: Site): Type | undefined {
  for (const hook of ["__getattribute__", "__getattr__"]) {
    const member = findInClass(reader.holder.cls, hook);
    if (!member || member.owner.knownAs === "object") continue;
    if (hook === "__getattr__" && member.owner.source.fallbackRefuses?.(name)) continue;
    const findings: Site["findings"] = [];
    const method = readMember(member, reader, site);
    const type = callValue(method, [positional(freshLiteral(strType().cls, name))], { at: site.at, findings });
    const isInferred = isFunction(method) && signaturesOf(method)[0].returns === null;
    if (findings.length === 0) return isInferred ? UNKNOWN : type;
  }
  return undefined;
}

function readFromSuper({ after, receiver }: Payload & { is: "super" }, name: string, site: Site): Type | undefined {
  const through = receiver.kind === TypeKind.Class ? receiver : null;
  const self = through ? through.instance : receiver;
  const bound = pastVariable(self);
  if (bound.kind !== TypeKind.Instance) return UNKNOWN;
  if (through && !bound.cls.derivesFrom(after) && after.derivesFromKnown("type")) {
    const inMetaclass = findInClass(after, name, after);
    return inMetaclass
      ? readMember(inMetaclass, { holder: after.mro[0], self: receiver, through: null }, site)
      : UNKNOWN;
  }
  // A mixin may declare, as the type of `self`, what it expects to be mixed with.
  const isMixin = !bound.cls.derivesFrom(after);
  const member = pastImagined(findInClass(bound.cls, name, isMixin ? null : after), bound.cls);
  if (member) {
    if (!isMixin && isUnimplemented(member) && !mayBeMixedIn(bound.cls, member))
      site.findings?.push({ kind: "abstract-call", at: site.at, member });
    return readMember(member, { holder: bound, self, through }, site);
  }
  return isMixin || bound.cls.is(ClassFlag.UnknownBase) ? UNKNOWN : undefined;
}

/**
 * A base or metaclass marked `dataclass_transform` often writes no `__init__` for each class, and has one that takes
 * the fields of any. Then that is what `super()` reaches.
 */
function pastImagined(member: Member | undefined, cls: ClassInfo): Member | undefined {
  let written = member;
  while (written?.name === "__init__" && isImagined(written)) written = findInClass(cls, "__init__", written.owner);
  return written !== member && written && takesAnyKeyword(written) ? written : member;
}

function takesAnyKeyword({ declarations }: Member): boolean {
  return declarations.some(
    ({ source }) =>
      source.kind === SourceKind.Function &&
      source.node.parameters.some(({ kind }) => kind === ParameterKind.VarKeyword),
  );
}

/** A class that is still abstract may get a sibling that implements the member, between itself and its base. */
function mayBeMixedIn(cls: ClassInfo, { owner }: Member): boolean {
  return cls.is(ClassFlag.UnknownBase) || (!owner.is(ClassFlag.Protocol) && abstractMembers(cls).length > 0);
}

function readFromModule(type: ModuleType, name: string, site: Site): Type | undefined {
  const own = type.member(name);
  if (own) return own;
  const moduleType = known("types.ModuleType");
  if (name === "__file__") return strType();
  if (findInClass(moduleType.cls, name)) return readFromInstance(moduleType, name, moduleType, site);
  const hook = type.member("__getattr__");
  if (hook && isFunction(hook) && signaturesOf(hook)[0].returns === null) return UNKNOWN;
  return hook && callValue(hook, [positional(freshLiteral(strType().cls, name))], SILENT);
}

function readFromFunction(type: FunctionType, name: string, site: Site): Type | undefined {
  if (name === "__call__") return type;
  const { binding, definition } = signaturesOf(type)[0];
  const holders: KnownClass[] =
    binding === "bound" || !definition || binding === "class"
      ? ["types.FunctionType", "types.MethodType"]
      : ["types.FunctionType"];
  for (const holder of holders.map((knownAs) => known(knownAs))) {
    if (findInClass(holder.cls, name))
      return name === "__get__" ? UNKNOWN : readFromInstance(holder, name, holder, site);
  }
  const added = definition?.attributes?.get(name);
  if (added) return added;
  // Decorators leave these on the functions that they wrap or mark.
  return name === "__wrapped__" || name === "__isabstractmethod__" || name === "__signature__" ? UNKNOWN : undefined;
}

/** A special method, which CPython looks up on the type: never on the instance, nor through `__getattr__`. */
export function specialMethod(value: Type, name: string, site: Site = SILENT, self: Type = value): Type | undefined {
  switch (value.kind) {
    case TypeKind.Instance: {
      const member = findInClass(value.cls, name);
      if (member === undefined) return value.cls.is(ClassFlag.UnknownBase) ? UNKNOWN : undefined;
      if (findMember(value.cls, name) === member && value.payload?.is !== "super")
        return readFromInstance(value, name, self, site);
      return readMember(member, { holder: value, self, through: null }, site);
    }
    case TypeKind.Class: {
      const of = pastVariable(value.instance);
      if (of.kind !== TypeKind.Instance) return membersOf(of).length > 1 || isDynamic(of) ? UNKNOWN : undefined;
      return (
        specialMethod(metaclassOf(of.cls), name, site, value) ??
        (of.cls.is(ClassFlag.UnknownMetaclass) ? UNKNOWN : undefined)
      );
    }
    case TypeKind.TypeVar:
      return throughBound(value, site, (bound, own, inner) => specialMethod(bound, name, inner, own));
    case TypeKind.Module:
      return specialMethod(known("types.ModuleType"), name, site);
    default:
      return findAttribute(value, name, site);
  }
}
