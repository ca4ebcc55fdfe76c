/** A transform that comes from a base or a metaclass can read more than a class's keywords: its body and its bases. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { type ClassDefNode, type Expression, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { ClassInfo, DataclassOptions } from "../../types/class-info.ts";
import { booleanKeyword } from "../functions/decorators.ts";
import { valueNode } from "./class-fields.ts";

type Setting = readonly [name: string, value: Expression];

const COMPUTED: ReadonlySet<NodeKind> = new Set([NodeKind.Name, NodeKind.Call, NodeKind.Lambda]);

export function withInherited(options: DataclassOptions, cls: ClassInfo, node: ClassDefNode): DataclassOptions {
  const models = cls.mro.slice(1).flatMap((base) => (base.cls.traits.dataclass ? base.cls : []));
  const nearest = models[0]?.traits.dataclass ?? options;
  const settings = new Map([cls, ...models].toReversed().flatMap(settingsOf));
  const frozen = settings.get("frozen");
  return {
    ...options,
    isInherited: true,
    init: options.init && !cls.header.bases.some((base) => passesInitOn(base.cls)),
    kwOnly: booleanKeyword(node, "kw_only") ?? nearest.kwOnly,
    frozen: frozen?.kind === NodeKind.Constant ? frozen.value === "True" : options.frozen,
    settings: settings.size === 0 ? "none" : [...settings.values()].some(isComputed) ? "computed" : "constant",
  };
}

function isComputed({ kind }: Expression): boolean {
  return COMPUTED.has(kind);
}

/** The class that brings the transform in is not itself a model. */
function isModel(cls: ClassInfo): boolean {
  return cls.header.bases.some((base) => base.cls.traits.dataclass !== null);
}

/** A model whose own `__init__` takes any keyword fills the fields of its subclasses too, from wherever it likes. */
function passesInitOn(cls: ClassInfo): boolean {
  if (!cls.declaration || !cls.traits.dataclass || !isModel(cls)) return false;
  const own = bodyScope(cls.declaration).bindings.get("__init__")?.declarations.at(-1)?.source;
  if (own?.kind !== SourceKind.Function) return cls.header.bases.some((base) => passesInitOn(base.cls));
  return own.node.parameters.some(({ kind }) => kind === ParameterKind.VarKeyword);
}

/** What a model sets in a nested class, or in a mapping that replaces one which a base declares. */
function settingsOf(cls: ClassInfo): Setting[] {
  if (!cls.declaration || !isModel(cls)) return [];
  return [...bodyScope(cls.declaration).bindings].flatMap(([name, { declarations }]) => {
    const last = declarations.at(-1);
    if (last?.source.kind === SourceKind.Class) return last.source.node.args.length === 0 ? assignmentsIn(last) : [];
    const value = last?.source.kind === SourceKind.Assign ? valueNode(last) : null;
    return value && cls.mro.slice(1).some((base) => base.cls.ownMember(name)) ? entriesOf(value) : [];
  });
}

function assignmentsIn(nested: Declaration): Setting[] {
  return [...bodyScope(nested).bindings].flatMap(([name, { declarations }]): Setting[] => {
    const value = declarations.map(valueNode).at(-1);
    return value ? [[name, value]] : [];
  });
}

function entriesOf(mapping: Expression): Setting[] {
  if (mapping.kind === NodeKind.Call) return mapping.args.map(({ name, value }) => [name, value]);
  if (mapping.kind === NodeKind.Name) return [["", mapping]];
  if (mapping.kind !== NodeKind.Dict) return [];
  return mapping.entries.map(({ key, value }) => [key?.kind === NodeKind.String ? key.value : "", value]);
}
