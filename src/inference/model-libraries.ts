/** Where attrs, pydantic and SQLAlchemy depart from what their `dataclass_transform` can express. */

import { bodyScope } from "../binding/bind.ts";
import { SourceKind } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { ArgumentKind, type ClassDefNode, type Expression, NodeKind } from "../syntax/nodes.ts";
import type { ClassInfo, DataclassOptions, ModelLibrary } from "../types/class-info.ts";
import { valueNode } from "./class-fields.ts";
import { booleanKeyword } from "./decorators.ts";
import { keywordValue } from "./type-variables.ts";

/** The library that marks a decorator with the transform. pydantic's makes ordinary dataclasses. */
export function libraryOfDecorator(module: SourceModule): ModelLibrary | null {
  return /^attrs?(\.|$)/.test(module.name) ? "attrs" : null;
}

/** The library that marks a base or a metaclass with the transform. */
export function libraryOfBase(module: SourceModule): ModelLibrary | null {
  const [root] = module.name.split(".");
  return root === "pydantic" || root === "sqlalchemy" ? root : null;
}

/** The options as the library reads them, which is along the MRO. */
export function withConventions(options: DataclassOptions, cls: ClassInfo, node: ClassDefNode): DataclassOptions {
  switch (options.library) {
    case "attrs":
      return {
        ...options,
        frozen: options.frozen || cls.header.bases.some((base) => base.cls.traits.dataclass?.frozen),
      };
    case "pydantic":
      return withModelConfig(options, cls);
    case "sqlalchemy": {
      const inherited = cls.mro.slice(1).find((base) => base.cls.traits.dataclass)?.cls.traits.dataclass ?? options;
      return {
        ...options,
        init: booleanKeyword(node, "init") ?? inherited.init,
        eq: booleanKeyword(node, "eq") ?? inherited.eq,
        order: booleanKeyword(node, "order") ?? inherited.order,
        kwOnly: booleanKeyword(node, "kw_only") ?? inherited.kwOnly,
        unsafeHash: booleanKeyword(node, "unsafe_hash") ?? inherited.unsafeHash,
      };
    }
    default:
      return options;
  }
}

/** `@attr.s` without `auto_attribs` ignores annotations, and takes only what `attr.ib()` makes. */
export function ignoresAnnotations({ decorators }: ClassDefNode): boolean {
  return decorators.some((decorator) => {
    const call = decorator.kind === NodeKind.Call ? decorator : null;
    const callee = call ? call.callee : decorator;
    const isClassic = "name" in callee && ["s", "attrs", "attributes"].includes(callee.name);
    return isClassic && !(call && keywordValue(call, "auto_attribs"));
  });
}

const BY_NAME = ["populate_by_name", "validate_by_name", "allow_population_by_field_name"];

function withModelConfig(options: DataclassOptions, cls: ClassInfo): DataclassOptions {
  const models = cls.mro.map((entry) => entry.cls).filter((one) => !libraryOfBase(one.module) && !one.knownAs);
  const settings = new Map<string, Expression>();
  const isReadable = models
    .toReversed()
    .map((model) => readModelConfig(model, settings))
    .every(Boolean);
  const isOn = (name: string): boolean => {
    const value = settings.get(name);
    return value !== undefined && !(value.kind === NodeKind.Constant && value.value !== "True");
  };
  const extra = settings.get("extra");
  const allowsExtra =
    extra !== undefined &&
    (extra.kind === NodeKind.String ? extra.value : "name" in extra ? extra.name : "allow") === "allow";
  // A model inherits an `__init__` that a base other than the root writes, as those of settings do.
  const inheritsInit = cls.header.bases.some(({ cls: base }) => hasCustomInit(base));
  return {
    ...options,
    init: !inheritsInit,
    eq: options.eq && isReadable,
    frozen: isOn("frozen"),
    keywords: !isReadable || isOn("alias_generator") ? "unknown" : allowsExtra ? "extra" : "fields",
    takesFieldNames: BY_NAME.some(isOn),
  };
}

function hasCustomInit(cls: ClassInfo): boolean {
  const { declaration, traits } = cls;
  if (!declaration || traits.dataclass?.library !== "pydantic") return false;
  const isRoot = !cls.header.bases.some((base) => base.cls.traits.dataclass);
  return !isRoot && (!traits.dataclass.init || bodyScope(declaration).bindings.has("__init__"));
}

/** Adds the settings of `model_config`, of `class Config` and of the class's keywords. False if some are out of sight. */
function readModelConfig({ declaration, node }: ClassInfo, into: Map<string, Expression>): boolean {
  if (!declaration || !node) return true;
  const { bindings } = bodyScope(declaration);
  const nested = bindings.get("Config")?.declarations[0];
  for (const [name, { declarations }] of nested?.source.kind === SourceKind.Class ? bodyScope(nested).bindings : []) {
    const value = declarations.map(valueNode).at(-1);
    if (value) into.set(name, value);
  }
  const config = bindings.get("model_config")?.declarations.map(valueNode).at(-1);
  const keywords = [...(config?.kind === NodeKind.Call ? config.args : []), ...node.args];
  for (const { name, value } of keywords) into.set(name, value);
  if (config?.kind !== NodeKind.Dict)
    return (!config || config.kind === NodeKind.Call) && keywords.every(({ kind }) => kind !== ArgumentKind.DoubleStar);
  for (const { key, value } of config.entries) if (key?.kind === NodeKind.String) into.set(key.value, value);
  return config.entries.every(({ key }) => key?.kind === NodeKind.String);
}
