/** The configuration of a model: inherited, then from its body, then from the keywords of its statement. */

import type { Declaration } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { isConditional } from "../toolkit/branches.ts";
import { findClass } from "../toolkit/classes.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  callOptions,
  classNamedBy,
  constantOf,
  definitionName,
  givenOption,
  keywordsOf,
  mappingOf,
  mergeOptions,
  NO_OPTIONS,
  positionalsOf,
  settingsIn,
  writtenValue,
} from "../toolkit/reading.ts";

export const BASE_MODEL = "pydantic.main.BaseModel";
export const BASE_SETTINGS = "pydantic_settings.main.BaseSettings";

export const configOf = memoised((cls: ClassInfo): Options => {
  const { node, declaration } = cls;
  if (!node || !declaration || cls.standardName) return NO_OPTIONS;
  const inherited = cls.header.bases.map((base) => configOf(base.cls));
  return mergeOptions([
    ...inherited,
    configInBody(cls),
    keywordsOf(node, declaration.scope),
    { ...NO_OPTIONS, isOpen: cls.is(ClassFlag.UnknownBase) },
  ]);
});

/** Where branches choose among several, an option is known if they agree on it. */
function configInBody(cls: ClassInfo): Options {
  const given = ["Config", "model_config"]
    .flatMap((name) => bodyOf(cls).get(name)?.binding?.declarations ?? [])
    .filter(({ givesValue }) => givesValue);
  const last = given.at(-1);
  if (!last) return NO_OPTIONS;
  if (!given.some(isConditional)) return configDeclaredBy(last);
  const choices = [...given.map(configDeclaredBy), ...(given.length === 1 ? [NO_OPTIONS] : [])];
  const { values, isOpen } = mergeOptions(choices);
  const meaningOf = (one: Written | undefined) => one && (constantOf(one) ?? (definitionName(one) || one));
  const agreed = [...values].map(([name, value]): [string, Written] => [
    name,
    choices.every((choice) => meaningOf(choice.values.get(name)) === meaningOf(value))
      ? value
      : { node: last.target, scope: last.scope },
  ]);
  return { values: new Map(agreed), isOpen };
}

function configDeclaredBy(declaration: Declaration): Options {
  if (declaration.source.kind === SourceKind.Class) return settingsIn(classOfDeclaration(declaration));
  const value = writtenValue(declaration);
  return value ? configIn(value) : { ...NO_OPTIONS, isOpen: true };
}

/** A base's own `model_config` is often spread, or joined with `|`. */
export function configIn({ node, scope }: Written): Options {
  if (node.kind === NodeKind.Binary && node.operator === "|")
    return mergeOptions([node.left, node.right].map((part) => configIn({ node: part, scope })));
  const base =
    node.kind === NodeKind.Attribute && node.name === "model_config"
      ? classNamedBy({ node: node.value, scope })
      : undefined;
  if (base) return configOf(base);
  const holder =
    node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? classNamedBy({ node, scope }) : undefined;
  return holder ? settingsIn(holder) : mappingOf({ node, scope });
}

/** The keys that the installed version takes. */
export function configKeys(from: SourceModule, typedDict: string): string[] | null {
  const cls = findClass(from, typedDict);
  return cls?.is(ClassFlag.TypedDict) ? [...cls.source.schema(cls).items.keys()] : null;
}

/** Undefined if it is not known, and null if nothing sets it. */
export function extraOf({ values, isOpen }: Options): string | null | undefined {
  const written = values.get("extra");
  if (!written) return isOpen ? undefined : null;
  // The members of the deprecated `Extra` are named as their values are.
  const isMember =
    written.node.kind === NodeKind.Attribute && ["allow", "forbid", "ignore"].includes(written.node.name);
  const value = isMember && written.node.kind === NodeKind.Attribute ? written.node.name : constantOf(written);
  return typeof value === "string" || value === null ? value : undefined;
}

function toPascal(name: string): string {
  const titled = name.replace(/[A-Za-z]+/g, (word) => word[0].toUpperCase() + word.slice(1).toLowerCase());
  return titled.replace(/([0-9A-Za-z])_(?=[0-9A-Z])/g, "$1");
}

function toCamel(name: string): string {
  const isCamel = /^[a-z]+[A-Za-z0-9]*$/.test(name) && !/\d[a-z]/.test(name);
  return isCamel ? name : toPascal(name).replace(/^_*[A-Z]/, (start) => start.toLowerCase());
}

const GENERATORS = new Map([
  ["pydantic.alias_generators.to_camel", toCamel],
  ["pydantic.alias_generators.to_pascal", toPascal],
]);

/** What the alias generator makes of a name: the name itself without one, and undefined if it is not known. */
export function generatedAlias(config: Options, name: string): string | undefined {
  const written = givenOption(config, "alias_generator");
  if (!written) return config.isOpen ? undefined : name;
  const call = asCall(written);
  if (calledName(call) !== "pydantic.aliases.AliasGenerator") return GENERATORS.get(definitionName(written))?.(name);
  const options = callOptions(call);
  const generator =
    givenOption(options, "validation_alias") ?? givenOption(options, "alias") ?? (call && positionalsOf(call)[0]);
  return generator ? GENERATORS.get(definitionName(generator))?.(name) : name;
}
