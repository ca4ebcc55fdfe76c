/** What `@dataclass`, and a `dataclass_transform`, add to a class. */

import { findInClass, specialise } from "../datamodel/lookup.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { boolType, GRADUAL_PARAMETERS, intType, known, noneType, parameter, strType, tupleOf } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions, type Field, type Member } from "../types/class-info.ts";
import { ANY, type CallableType, type Parameter, type Type } from "../types/type.ts";
import { universe } from "../types/universe.ts";
import { initFields, mergeFields, positionalFields } from "./fields.ts";
import { method, nameTuple, synthesizedMethod, synthesizedVariable } from "./synthesis.ts";

/** With the inherited ones, each where it first appeared. Class variables are left out. */
export function allFields(cls: ClassInfo): Field[] {
  const lists = cls.mro
    .toReversed()
    .map(({ cls: owner }) => (owner.traits.dataclass ? owner.source.fields(owner) : []));
  return mergeFields(lists).filter((field) => field.role !== "class-variable");
}

function fieldParameter(cls: ClassInfo, field: Field, kind: ParameterKind): Parameter {
  return parameter(
    kind,
    field.parameterName,
    specialise(field.parameterType, field.owner, cls.mro[0], cls.selfType),
    field.hasDefault,
  );
}

/** The `__init__` that takes `fields`. */
export function fieldInitialiser(cls: ClassInfo, fields: readonly Field[]): CallableType {
  // An unknown base may bring fields of its own.
  if (cls.is(ClassFlag.UnknownBase))
    return method(cls, "__init__", GRADUAL_PARAMETERS, noneType(), { isGradual: true });
  const taken = initFields(fields);
  const named = taken.filter(({ parameterName }) => parameterName !== "");
  const parameters = named.map((field) =>
    fieldParameter(cls, field, field.isKeywordOnly ? ParameterKind.KeywordOnly : ParameterKind.Standard),
  );
  if (named.length < taken.length) parameters.push(parameter(ParameterKind.VarKeyword, "kwargs", ANY));
  return method(cls, "__init__", parameters, noneType());
}

/** A keyword for each field, which may be left out, as `replace` takes them. */
export function replacementParameters(cls: ClassInfo, fields: readonly Field[]): Parameter[] {
  return initFields(fields).map((field) =>
    fieldParameter(cls, { ...field, hasDefault: true }, ParameterKind.KeywordOnly),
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
  if (options.init) members.push(synthesizedMethod(cls, "__init__", () => fieldInitialiser(cls, allFields(cls))));
  if (options.matchArgs) {
    const positional = (): Field[] => positionalFields(allFields(cls));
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
  return method(cls, "__replace__", replacementParameters(cls, allFields(cls)), cls.selfType);
}

/** `@total_ordering` derives the missing comparisons from one that the class has. */
export function orderingMembers(cls: ClassInfo, written: (name: string) => Member | undefined): Member[] {
  const inherited = (name: string): Member | undefined => written(name) ?? findInClass(cls, name, cls);
  const root = COMPARISONS.map(inherited).find((member) => member);
  if (!root) return [];
  return COMPARISONS.filter((name) => !inherited(name)).map((name) => synthesizedMethod(cls, name, () => root.type()));
}
