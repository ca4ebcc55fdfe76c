/** The fields of a model: their defaults, and the keys that they are given by. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { annotatedNames } from "../../inference/classes/class-fields.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { annotationNode, ownAnnotation, qualifiersOf } from "../../inference/declarations.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isConditional } from "../toolkit/branches.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  callOptions,
  definitionName,
  flagOf,
  givenOption,
  isEllipsis,
  lastPart,
  madeBy,
  mayBeSet,
  mergeOptions,
  NO_OPTIONS,
  positionalsOf,
  textOf,
  writtenValue,
} from "../toolkit/reading.ts";
import { annotatedFields } from "../toolkit/records.ts";
import { fieldCall, metadataOf } from "./annotations.ts";
import { BASE_MODEL, generatedAlias } from "./config.ts";

export interface ModelField {
  readonly name: string;
  readonly owner: ClassInfo;
  readonly declaration: Declaration;
  readonly type: Type;
  /** Of each `Field(...)` that it has, as its value or in its annotation. */
  readonly options: Options;
  readonly hasDefault: boolean;
  readonly isStrict: boolean;
  /** Its annotation says how it is validated in a way that is not followed. */
  readonly isCustom: boolean;
}

export function isRelationship(declaration: Declaration | undefined): boolean {
  return calledName(asCall(writtenValue(declaration))) === "sqlmodel.main.Relationship";
}

/** What the annotations of one body make fields, be it a model's or a plain mixin's. */
export const ownFieldsOf = memoised((owner: ClassInfo): readonly ModelField[] => {
  if (owner.standardName) return [];
  return annotatedFields(owner).flatMap((declaration) => {
    const name = declaration.binding?.name ?? "";
    const isConstant =
      qualifiersOf(declaration) & MemberFlag.Final && declaration.givesValue && !fieldCall(writtenValue(declaration));
    const isField =
      !name.startsWith("_") &&
      name !== "model_config" &&
      !isConstant &&
      declaration.source.kind === SourceKind.Annotated;
    return isField ? readField(owner, name, declaration) : [];
  });
});

/** With the inherited ones. */
export function modelFieldsOf(cls: ClassInfo): ModelField[] {
  const fields = new Map<string, ModelField>();
  for (const owner of ancestorsOf(cls).toReversed()) {
    const own = ownFieldsOf(owner);
    for (const { binding } of owner.declaration && !owner.standardName ? annotatedNames(owner.declaration) : [])
      if (!own.some(({ name }) => name === binding?.name)) fields.delete(binding?.name ?? "");
    for (const field of own) fields.set(field.name, field);
  }
  return [...fields.values()].map((field) => (inheritsValue(cls, field.name) ? { ...field, hasDefault: true } : field));
}

/** pydantic takes a default from `getattr(cls, name)`, which sees what a plain base or a method leaves there. */
function inheritsValue(cls: ClassInfo, name: string): boolean {
  return ancestorsOf(cls).some((owner) => {
    const declaration = owner.standardName || libraryOf(owner.module) ? undefined : bodyOf(owner).get(name);
    const isField = ownFieldsOf(owner).some((field) => field.name === name);
    return (
      declaration?.givesValue &&
      (!isField || (!ancestorNamed(owner, BASE_MODEL) && !fieldCall(writtenValue(declaration))))
    );
  });
}

function readField(owner: ClassInfo, name: string, declaration: Declaration): ModelField {
  const annotation = annotationNode(declaration);
  const metadata = annotation && metadataOf({ node: annotation, scope: declaration.scope });
  const last = bodyOf(owner).get(name);
  const value = writtenValue(last);
  const specifier = fieldCall(value);
  const calls = [...(metadata?.own ?? []).map(fieldCall), specifier].filter((call) => call !== undefined);
  const isOpaque = !specifier && !isRelationship(last) && mayBeField(value);
  const options = mergeOptions([...calls.map(fieldOptions), { ...NO_OPTIONS, isOpen: isOpaque }]);
  const given = options.values.get("default");
  const isSpecified = (given && !isRequiredMark(given)) || givenOption(options, "default_factory") || options.isOpen;
  const isPlainValue = last?.givesValue && !specifier && (owner.module.isStub || !value || !isRequiredMark(value));
  const isStrictMark = (item: Written): boolean =>
    calledName(asCall(item)) === "pydantic.types.Strict" && asCall(item)?.node.args.length === 0;
  return {
    name,
    owner,
    declaration,
    type: ownAnnotation(declaration).type ?? UNKNOWN,
    options,
    // An annotation that is not known may hold a default, and one in a branch may not be there.
    hasDefault: Boolean(
      isSpecified ||
        isPlainValue ||
        isConditional(declaration) ||
        (ownAnnotation(declaration).type === UNKNOWN && annotation?.kind !== NodeKind.Call),
    ),
    isStrict: flagOf(options, "strict") === true || (metadata?.own.some(isStrictMark) ?? false),
    isCustom: (metadata?.isCustom ?? false) || isOpaque,
  };
}

function fieldOptions(call: Written<CallNode>): Options {
  const [first] = positionalsOf(call);
  return mergeOptions([{ ...NO_OPTIONS, values: new Map(first ? [["default", first]] : []) }, callOptions(call)]);
}

function isRequiredMark(written: Written): boolean {
  return isEllipsis(written) || lastPart(definitionName(written)) === "PydanticUndefined";
}

/** A helper, or a framework's own subclass, may return a `Field` with any options. */
function mayBeField(value: Written | undefined): boolean {
  const call = asCall(value);
  const made = call && madeBy(call);
  return (
    made !== undefined &&
    (isDynamic(made) || (made.kind === TypeKind.Instance && !!ancestorNamed(made.cls, "pydantic.fields.FieldInfo")))
  );
}

export interface Keys {
  readonly names: readonly string[];
  /** It also has an alias that is not known. */
  readonly isOpen: boolean;
}

export function keysOf({ name, options }: ModelField, config: Options): Keys {
  const written = givenOption(options, "validation_alias") ?? givenOption(options, "alias");
  const aliases = written ? aliasesIn(written) : [options.isOpen ? undefined : generatedAlias(config, name)];
  const isOpen = aliases.includes(undefined) || options.values.has("alias_priority");
  const isByName = isOpen || mayBeSet(config, "populate_by_name") || mayBeSet(config, "validate_by_name");
  if (flagOf(config, "validate_by_alias", true) === false) return { names: [name], isOpen: false };
  return {
    names: [...new Set([...aliases.filter((alias) => alias !== undefined), ...(isByName ? [name] : [])])],
    isOpen,
  };
}

function aliasesIn(written: Written): (string | undefined)[] {
  const call = asCall(written);
  const parts = call?.node.args.every(({ kind }) => kind === ArgumentKind.Positional) ? positionalsOf(call) : [];
  if (parts.length > 0 && calledName(call) === "pydantic.aliases.AliasChoices") return parts.flatMap(aliasesIn);
  return [textOf(calledName(call) === "pydantic.aliases.AliasPath" ? parts[0] : written)];
}
