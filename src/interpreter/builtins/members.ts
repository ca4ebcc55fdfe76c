/** The namespaces of the standard library's classes: what is modelled, and from the stubs, what merely exists. */

import { SourceKind } from "../../binding/scope.ts";
import type { Member } from "../../types/class-info.ts";
import { universe } from "../../types/universe.ts";
import { aliasOf } from "../object-model/iteration.ts";
import { opaqueCall } from "../state/heap.ts";
import { ANYTHING, type Arguments, type ClassValue, MAYBE, Native, type Value } from "../state/values.ts";
import { ABSTRACT_METHODS } from "./abstract-classes.ts";
import { refusesOperand } from "./arithmetic.ts";
import { implementsMixin } from "./classes.ts";
import { builtinInit, builtinNew, opaqueNew } from "./constructors.ts";
import { callWrapped, DESCRIPTOR_METHODS } from "./descriptors.ts";
import { DICT_METHODS } from "./dicts.ts";
import { ENUM_METHODS, enumProperty } from "./enums.ts";
import { MODULE_METHODS } from "./modules.ts";
import { type Methods, taking, unmodelledMethod } from "./natives.ts";
import { OBJECT_METHODS } from "./objects.ts";
import { SEQUENCE_METHODS } from "./sequences.ts";

const membersByClass = new WeakMap<ClassValue, Map<string, Value | undefined>>();

export function libraryMember(cls: ClassValue, name: string): Value | undefined {
  let members = membersByClass.get(cls);
  if (members === undefined) {
    members = new Map();
    membersByClass.set(cls, members);
  }
  const known = members.get(name);
  if (known !== undefined || members.has(name)) return known;
  const member = findMember(cls, name);
  members.set(name, member);
  return member;
}

const CLASS_METHODS = new Set(["__init_subclass__", "__class_getitem__", "__prepare__", "__subclasshook__"]);
const UNHASHABLE = new Set([
  "list",
  "dict",
  "set",
  "bytearray",
  "collections.deque",
  "typing.Mapping",
  "typing.AbstractSet",
]);

function modelled(knownAs: string): Methods | undefined {
  for (const table of [
    OBJECT_METHODS,
    DESCRIPTOR_METHODS,
    DICT_METHODS,
    SEQUENCE_METHODS,
    ABSTRACT_METHODS,
    ENUM_METHODS,
    MODULE_METHODS,
  ]) {
    const methods = table()[knownAs];
    if (methods) return methods;
  }
  return undefined;
}

function findMember(cls: ClassValue, name: string): Value | undefined {
  const { facts, knownAs } = cls;
  const native = (call: (args: Arguments) => Value): Native =>
    new Native(
      `${cls.name}.${name}`,
      call,
      name === "__new__" ? "static" : CLASS_METHODS.has(name) ? "class" : "instance",
    );
  const methods = modelled(knownAs);
  if (methods && Object.hasOwn(methods, name)) return native(methods[name]);
  if (facts === null) return opaqueMember(cls, name, native);
  if (name === "__hash__" && UNHASHABLE.has(knownAs)) return null;
  if (name === "__new__" && facts.newTakes !== undefined) return native((args) => builtinNew(cls, args));
  if (name === "__init__" && facts.initTakes !== undefined)
    return native(facts.isPython ? opaqueCall : (args) => builtinInit(cls, args));
  if (name === "__class_getitem__" && (cls.stub?.typeParameters.length ?? 0) > 0) return native(taking(2, 2, aliasOf));
  if (knownAs === "object" || name === "__new__" || name === "__init__") return undefined;
  if (knownAs === "enum.Enum" && (name === "name" || name === "value")) return enumProperty(name);
  if (knownAs === "staticmethod" && name === "__call__")
    return universe().target.minor >= 10 ? native(callWrapped) : undefined;
  if (HIDDEN_MEMBERS[knownAs]?.test(name)) return MAYBE;
  if (implementsMixin(cls, name)) return native(opaqueCall);
  // One slot in C serves all six comparisons.
  const isComparison = !facts.isPython && /^__(?:ne|lt|le|gt|ge)__$/.test(name);
  const member = stubMember(cls, name) ?? (isComparison ? stubMember(cls, "__eq__") : undefined);
  if (member === undefined || name === "__getattribute__" || name === "__slots__" || name === "__dict__")
    return undefined;
  if (!isPlainMethod(member) || CLASS_METHODS.has(name)) return ANYTHING;
  if (facts.isPython || knownAs === "collections.OrderedDict") return native(opaqueCall);
  return native((args) => refusesOperand(cls, name, args) ?? unmodelledMethod(args));
}

/** What these have and their stubs leave out. */
const HIDDEN_MEMBERS: Readonly<Record<string, RegExp>> = {
  super: /^__get__$/,
  "abc.ABCMeta": /^_abc_/,
  "typing.Generic": /^_is_(?:runtime_)?protocol$/,
  "typing.Mapping": /^__reversed__$/,
  "typing.AbstractSet": /^_from_iterable$|^__r(?:and|or|sub|xor)__$/,
  "enum.Enum": /^_[^_].*_$/,
  "enum.EnumMeta": /^_[^_].*_$/,
  "enum.IntFlag": /^__r?(?:and|or|xor)__$/,
};

/** Hooks that a stub would declare, were they there. */
const DECLARED_HOOKS = new Set([
  "__init_subclass__",
  "__getattribute__",
  "__getattr__",
  "__setattr__",
  "__delattr__",
  "__set_name__",
  "__new__",
]);

function opaqueMember(
  cls: ClassValue,
  name: string,
  native: (call: (args: Arguments) => Value) => Native,
): Value | undefined {
  const isDescribed = cls.stub?.standardName === cls.knownAs && !cls.mro.some((one) => one.knownAs === "type");
  if (!isDescribed || !DECLARED_HOOKS.has(name) || stubMember(cls, name)) return MAYBE;
  return name === "__new__" ? native(opaqueNew) : undefined;
}

/** What a stub puts in a base that the class does not really have is the class's own. */
function stubMember(cls: ClassValue, name: string): Member | undefined {
  const { stub, knownAs, mro } = cls;
  if (stub?.standardName !== knownAs) return undefined;
  for (const { cls: owner } of stub.mro) {
    if (owner !== stub && mro.some((real) => real.knownAs === owner.standardName)) continue;
    const member = owner.ownMember(name);
    if (member) return member;
  }
  return undefined;
}

const HARMLESS_DECORATORS = new Set(["overload", "abstractmethod", "final"]);

function isPlainMethod({ declarations }: Member): boolean {
  return declarations.every(
    ({ source }) =>
      source.kind === SourceKind.Function &&
      source.node.decorators.every((one) => "name" in one && HARMLESS_DECORATORS.has(one.name)),
  );
}
