/** What `NamedTuple` and `namedtuple` build. */

import { buildHeader, fixedMembers, syntheticClass } from "../datamodel/class-header.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { memoised } from "../query/memo.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { GRADUAL_PARAMETERS, known, noneType, parameter, tuple } from "../types/build.ts";
import {
  ClassFlag,
  type ClassHeader,
  type ClassInfo,
  type Field,
  type Member,
  MemberFlag,
} from "../types/class-info.ts";
import { NO_TYPES, type Type, type TypeVarType } from "../types/type.ts";
import { method, nameTuple, synthesizedMethod, synthesizedVariable } from "./synthesis.ts";

/** It derives from a tuple of its fields. The stub of `NamedTuple` supplies `_replace` and its like. */
export function namedTupleHeader(
  cls: ClassInfo,
  typeParameters: readonly TypeVarType[],
  fields: readonly Field[],
): ClassHeader {
  const header = buildHeader(
    cls,
    typeParameters,
    [tuple(fields.map((field) => field.type))],
    null,
    ClassFlag.NamedTuple,
  );
  return { ...header, mro: header.mro.toSpliced(1, 0, known("typing.NamedTuple")) };
}

export function namedTupleMembers(cls: ClassInfo): Member[] {
  const fields = (): readonly Field[] => cls.source.fields(cls);
  const parameters = () =>
    fields().map((field) => parameter(ParameterKind.Standard, field.name, field.type, field.hasDefault));
  return [
    synthesizedMethod(cls, "__new__", () => method(cls, "__new__", parameters(), cls.selfType)),
    synthesizedMethod(cls, "__init__", () =>
      method(cls, "__init__", GRADUAL_PARAMETERS, noneType(), { isGradual: true }),
    ),
    synthesizedVariable(cls, "__match_args__", () => nameTuple(fields().map((field) => field.name))),
  ];
}

export function plainField(owner: ClassInfo, name: string, type: Type, hasDefault = false): Field {
  return {
    name,
    owner,
    declaration: null,
    type,
    parameterName: name,
    parameterType: type,
    role: "field",
    hasDefault,
    hasConverter: false,
    isInInit: true,
    isKeywordOnly: false,
  };
}

/** The class that a call makes. */
export function namedTupleClass(
  name: string,
  module: SourceModule,
  fieldsOf: (cls: ClassInfo) => readonly Field[],
): ClassInfo {
  const ownFields = memoised(fieldsOf);
  return syntheticClass(name, module, () => [], ClassFlag.NamedTuple, {
    header: (cls) => namedTupleHeader(cls, NO_TYPES, ownFields(cls)),
    fields: ownFields,
    slots: () => [],
    ...fixedMembers((cls) => [
      ...namedTupleMembers(cls),
      ...ownFields(cls).map((field) => synthesizedVariable(cls, field.name, () => field.type, MemberFlag.Annotated)),
    ]),
  });
}

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

export function identifierProblem(name: string): string | null {
  if (!/^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name)) return "is not an identifier";
  return KEYWORDS.has(name) ? "is a keyword" : null;
}

/** Why `namedtuple` refuses, or renames, the field at `index`. */
export function fieldNameProblem(names: readonly string[], index: number): string | null {
  const name = names[index];
  if (name.startsWith("_")) return "cannot start with an underscore";
  return names.indexOf(name) < index ? "is listed twice" : identifierProblem(name);
}

/** The names in `"a b"` or `"a, b"`, as `namedtuple` and `Enum` read them. */
export function splitNames(text: string): string[] {
  return text.split(/[\s,]+/).filter((name) => name !== "");
}

/** What `rename=True` makes of the names. */
export function renamedFields(names: readonly string[]): string[] {
  return names.map((name, index) => (fieldNameProblem(names, index) ? `_${index}` : name));
}

/** What the class is given besides its fields, and so what the body of a `NamedTuple` cannot define. */
export const GENERATED_NAMES = [
  "__new__",
  "__slots__",
  "__getnewargs__",
  "_fields",
  "_field_defaults",
  "_make",
  "_replace",
  "_asdict",
];
