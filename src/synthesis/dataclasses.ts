/** What `@dataclass`, and a `dataclass_transform`, add to a class. */

import { findInClass, specialise } from "../datamodel/lookup.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { boolType, GRADUAL_PARAMETERS, intType, known, noneType, parameter, strType, tupleOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions, type Field, type Member } from "../types/class-info.ts";
import { ANY, type Parameter, type Type } from "../types/type.ts";
import { universe } from "../types/universe.ts";
import { method, nameTuple, synthesizedMethod, synthesizedVariable } from "./synthesis.ts";

/** With the inherited ones, each where it first appeared. Class variables are left out. */
export function allFields(cls: ClassInfo): Field[] {
  const fields = new Map<string, Field>();
  for (const { cls: owner } of cls.mro.toReversed()) {
    const options = owner.traits.dataclass;
    for (const field of options ? owner.source.fields(owner) : []) fields.set(field.name, field);
  }
  return [...fields.values()].filter((field) => field.role !== "class-variable");
}

function fieldParameter(cls: ClassInfo, field: Field, kind: ParameterKind, hasDefault: boolean): Parameter {
  return parameter(
    kind,
    field.parameterName,
    specialise(field.parameterType, field.owner, cls.mro[0], cls.selfType),
    hasDefault,
  );
}

/** Another name that a transform may take a field by: its own beside its alias, or a private one without the `_`. */
function secondName({ name, parameterName }: Field, options: DataclassOptions): string | undefined {
  if (parameterName !== name) return options.settings === "none" ? undefined : name;
  return name.startsWith("_") && !options.isStandard && !options.isInherited ? name.replace(/^_+/, "") : undefined;
}

function initialiser(cls: ClassInfo, options: DataclassOptions): Type {
  // An unknown base may bring fields of its own.
  if (cls.is(ClassFlag.UnknownBase))
    return method(cls, "__init__", GRADUAL_PARAMETERS, noneType(), { isGradual: true });
  const fields = allFields(cls).filter((field) => field.isInInit);
  const parameters = fields.flatMap((field) => {
    const kind = field.isKeywordOnly ? ParameterKind.KeywordOnly : ParameterKind.Standard;
    if (field.parameterName === "") return [];
    const second = secondName(field, options);
    const mayBePrivate = !options.isStandard && field.parameterName.startsWith("_");
    const isOptional = field.hasDefault || second !== undefined || mayBePrivate || options.settings === "computed";
    const own = fieldParameter(cls, field, kind, isOptional);
    const isTaken = second !== undefined && fields.some(({ parameterName }) => parameterName === second);
    return second === undefined || isTaken ? [own] : [own, { ...own, kind: ParameterKind.KeywordOnly, name: second }];
  });
  if (options.settings === "computed" || fields.some(({ parameterName }) => parameterName === ""))
    parameters.push(parameter(ParameterKind.VarKeyword, "kwargs", ANY));
  return method(
    cls,
    "__init__",
    parameters.sort((one, other) => one.kind - other.kind),
    noneType(),
  );
}

export const COMPARISONS = ["__lt__", "__le__", "__gt__", "__ge__"];

/** `defines` tells what the class body has itself, which the builder leaves alone. */
export function dataclassMembers(
  cls: ClassInfo,
  options: DataclassOptions,
  defines: (name: string) => boolean,
): Member[] {
  const members: Member[] = [
    synthesizedVariable(cls, "__dataclass_fields__", () => known("dict", strType(), known("dataclasses.Field", ANY))),
    synthesizedVariable(cls, "__dataclass_params__", () => ANY),
  ];
  if (options.init) members.push(synthesizedMethod(cls, "__init__", () => initialiser(cls, options)));
  if (options.matchArgs) {
    const positional = (): Field[] => allFields(cls).filter((field) => field.isInInit && !field.isKeywordOnly);
    members.push(synthesizedVariable(cls, "__match_args__", () => nameTuple(positional().map((field) => field.name))));
  }
  if (options.slots) members.push(synthesizedVariable(cls, "__slots__", () => tupleOf(strType())));
  for (const name of options.order ? COMPARISONS : []) {
    members.push(
      synthesizedMethod(cls, name, () =>
        method(cls, name, [parameter(ParameterKind.PositionalOnly, "other", cls.mro[0])], boolType()),
      ),
    );
  }
  if (options.unsafeHash || (options.eq && options.frozen)) {
    members.push(synthesizedMethod(cls, "__hash__", () => method(cls, "__hash__", [], intType())));
  } else if (options.eq) members.push(synthesizedVariable(cls, "__hash__", noneType));
  if (universe().target.minor >= 13) members.push(synthesizedMethod(cls, "__replace__", () => replacer(cls)));
  return members.filter((member) => !defines(member.name));
}

function replacer(cls: ClassInfo): Type {
  const fields = allFields(cls).filter((field) => field.isInInit);
  return method(
    cls,
    "__replace__",
    fields.map((field) => fieldParameter(cls, field, ParameterKind.KeywordOnly, true)),
    cls.selfType,
  );
}

/** `@total_ordering` derives the missing comparisons from one that the class has. */
export function orderingMembers(cls: ClassInfo, written: (name: string) => Member | undefined): Member[] {
  const inherited = (name: string): Member | undefined => written(name) ?? findInClass(cls, name, cls);
  const root = COMPARISONS.map(inherited).find((member) => member);
  if (!root) return [];
  return COMPARISONS.filter((name) => !inherited(name)).map((name) => synthesizedMethod(cls, name, () => root.type()));
}
