/** What pydantic takes for a type: in lax mode it converts from several others. */

import { findInClass } from "../../datamodel/lookup.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import { runTimeClass } from "../../inference/classes/run-time-classes.ts";
import { isKnown, known } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { spelledAs } from "../../types/spelling.ts";
import { expand, unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type InstanceType, isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, instancesOf, isInPackage } from "../toolkit/classes.ts";
import { LenientModel } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { mayBeSet, wordSet } from "../toolkit/reading.ts";
import { PydanticModel } from "./base-model.ts";
import { BASE_MODEL } from "./config.ts";

const NUMBER = "float str bytes decimal.Decimal enum.Enum typing.SupportsIndex typing.SupportsFloat";
const MOMENT = "str bytes float decimal.Decimal";
const ADDRESS = "str bytes int tuple";

/** By the standard class, what it is converted from. */
const CONVERSIONS = new Map([
  ["int", NUMBER],
  ["float", NUMBER],
  ["bool", NUMBER],
  ["complex", NUMBER],
  ["decimal.Decimal", "float str tuple"],
  ["fractions.Fraction", NUMBER],
  ["str", "bytes bytearray enum.Enum"],
  ["bytes", "str bytearray"],
  ["datetime.datetime", `datetime.date ${MOMENT}`],
  ["datetime.date", MOMENT],
  ["datetime.time", MOMENT],
  ["datetime.timedelta", MOMENT],
  ["uuid.UUID", "str bytes"],
  ["re.Pattern", "str bytes"],
  ["zoneinfo.ZoneInfo", "str"],
  ["os.PathLike", "str bytes"],
]);

const COLLECTIONS = wordSet(`list set frozenset tuple collections.deque typing.Sequence typing.MutableSequence
  typing.AbstractSet typing.MutableSet typing.Iterable`);
const MAPPINGS = wordSet("dict typing.Mapping typing.MutableMapping collections.OrderedDict collections.defaultdict");
const MAX_DEPTH = 6;

export function hasOwnSchema(cls: ClassInfo): boolean {
  const isOwn = (name: string): boolean => {
    const owner = findInClass(cls, name)?.owner;
    return owner !== undefined && fullNameOf(owner) !== BASE_MODEL;
  };
  return isOwn("__get_pydantic_core_schema__") || isOwn("__get_validators__") || cls.is(ClassFlag.UnknownBase);
}

export function isCollection(type: Type): boolean {
  return (
    type.kind === TypeKind.Instance && COLLECTIONS.has(type.cls.standardName) && type.cls.knownAs !== "typing.Iterable"
  );
}

/** It is printed as `type` is, since that is what its author wrote. */
export function laxInput(type: Type, config: Options): Type {
  const input = convertible(type, config, 0);
  // Only a union keeps a spelling, so a lone type is joined with the one that it stands for.
  return isDynamic(input) || input === type ? input : spelledAs(union([type, input]), [type]);
}

/** Even in strict mode, a `float` is made from whatever has `__float__`. */
export function strictInput(type: Type): Type {
  const takesFloat = membersOf(type).some((member) => isKnown(member, "float"));
  return takesFloat ? spelledAs(union([type, known("typing.SupportsFloat")]), [type]) : type;
}

function convertible(type: Type, config: Options, depth: number): Type {
  if (depth > MAX_DEPTH) return ANY;
  const members = membersOf(expand(type)).map((member) =>
    member.kind === TypeKind.Instance ? convertibleTo(member, config, depth) : member,
  );
  return members.some(isDynamic) ? ANY : union(members);
}

function convertibleTo(type: InstanceType, config: Options, depth: number): Type {
  const { cls } = type;
  const inner = (part: Type | undefined): Type => convertible(part ?? ANY, config, depth + 1);
  const or = (names: string): Type => union([unknownInstance(cls), instancesOf(cls.module, names)]);
  const mapping = known("typing.Mapping", ANY, ANY);
  if (cls.is(ClassFlag.NewType)) return inner(cls.header.bases[0]);
  if (cls.is(ClassFlag.Enum)) return or("str bytes float decimal.Decimal enum.Enum tuple");
  // Which value a variable holds is not known. A literal is checked by its value.
  if (type.literal !== undefined) return or("enum.Enum");
  if (cls.knownAs === "str" && mayBeSet(config, "coerce_numbers_to_str")) return or(`bytearray ${NUMBER}`);
  const conversions = CONVERSIONS.get(cls.standardName);
  if (conversions) return or(conversions);
  if (cls.derivesFromKnown("pathlib.PurePath") || (cls.standardName && cls.module.name.startsWith("pathlib")))
    return or("str os.PathLike");
  if (cls.standardName.startsWith("ipaddress.")) return or(ADDRESS);
  if (COLLECTIONS.has(cls.standardName)) return known("typing.Iterable", inner(type.args[0]));
  if (MAPPINGS.has(cls.standardName)) return known("typing.Mapping", ANY, inner(type.args[1]));
  if (cls.standardName) return cls.derivesFromKnown("dict") ? mapping : type;
  if (isTextual(cls)) return or("str bytes pydantic.networks.AnyUrl pydantic_core.Url");
  if (hasOwnSchema(cls)) return ANY;
  if (cls.is(ClassFlag.TypedDict)) return mapping;
  if (cls.derivesFromKnown("tuple")) return union([known("typing.Iterable", ANY), mapping]);
  const { model } = cls;
  if (model instanceof PydanticModel && model.takesAnything()) return ANY;
  return model instanceof PydanticModel || cls.traits.dataclass ? union([unknownInstance(cls), mapping]) : type;
}

export function isTextual(cls: ClassInfo): boolean {
  const names = [
    "pydantic.networks._BaseUrl",
    "pydantic.networks._BaseMultiHostUrl",
    "pydantic.types.SecretStr",
    "pydantic.types.SecretBytes",
  ];
  return names.some((name) => ancestorNamed(cls, name));
}

/** A class in the type that pydantic cannot validate without `arbitrary_types_allowed`. */
export function classWithoutSchema(type: Type, depth = 0): ClassInfo | undefined {
  for (const member of depth > MAX_DEPTH ? [] : membersOf(expand(type))) {
    if (member.kind !== TypeKind.Instance) continue;
    const { cls } = member;
    const isContainer = COLLECTIONS.has(cls.standardName) || MAPPINGS.has(cls.standardName);
    const found = isContainer
      ? member.args.map((part) => classWithoutSchema(part, depth + 1)).find(Boolean)
      : undefined;
    if (found || isArbitrary(cls)) return found ?? cls;
  }
  return undefined;
}

const UNSUPPORTED_MODULES = wordSet("_io io logging threading socket queue sqlite3 asyncio.locks asyncio.queues");

function isArbitrary(cls: ClassInfo): boolean {
  if (cls.standardName) return UNSUPPORTED_MODULES.has(cls.module.name) || cls.derivesFromKnown("BaseException");
  const special = ClassFlag.Enum | ClassFlag.TypedDict | ClassFlag.NewType | ClassFlag.UnknownMetaclass;
  if (cls.is(special) || hasOwnSchema(cls) || hasOwnSchema(runTimeClass(cls)) || ancestorNamed(cls, BASE_MODEL))
    return false;
  if (isInPackage(cls, "pydantic") || isInPackage(cls, "pydantic_core") || cls.model instanceof LenientModel)
    return false;
  const isPlainBase = (one: ClassInfo): boolean =>
    !one.standardName || !one.derivesFromKnown("typing.Collection") || one.knownAs === "str";
  const isDataclass = (one: ClassInfo): boolean =>
    one.ownMember("__dataclass_fields__") !== undefined || one.traits.hasOtherDecorator;
  const metaclass = cls.header.metaclass?.cls;
  if (metaclass && findInClass(metaclass, "__getattr__")) return false;
  return (
    !ancestorsOf(cls).some(isDataclass) &&
    cls.header.bases.every((base) => isPlainBase(base.cls)) &&
    !cls.derivesFromKnown("tuple")
  );
}
