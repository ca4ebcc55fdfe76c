/** What a dotted name leads to, where that may be an attribute of an object, and who imports a module. */

import { receiverNamedBy } from "../../binding/receivers.ts";
import type { Declaration } from "../../binding/scope.ts";
import { isImport, SourceKind } from "../../binding/scope.ts";
import type { Site as IndexSite } from "../../index/index.ts";
import { hasSiteAround, sitesAround } from "../../index/index.ts";
import { CALLS, NAMES, STORES } from "../../index/indexes.ts";
import { lookUpEvaluatedName } from "../../inference/annotations/meanings.ts";
import type { Export } from "../../inference/imports.ts";
import { importTarget, isModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Written } from "./reading.ts";
import { asCall, calleeOf, definitionName, lastPart, writtenValue } from "./reading.ts";

const MAX_DEPTH = 12;

/** The binding or the module at the end of a chain of imports. */
export function pastImports(found: Export, depth = 0): Export {
  const first = found && !isModule(found) ? found.declarations[0] : undefined;
  return first && isImport(first) && depth < MAX_DEPTH ? pastImports(importTarget(first), depth + 1) : found;
}

/** As `definitionName`, and on through attributes: `unittest.mock.patch.object`. It infers nothing. */
export function pathName(written: Written, depth = 0): string {
  const { node, scope } = written;
  const name = definitionName(written);
  if (name !== "" || depth > MAX_DEPTH) return name;
  if (node.kind === NodeKind.Attribute) {
    const owner = pathName({ node: node.value, scope }, depth + 1);
    return owner && `${owner}.${node.name}`;
  }
  const found = node.kind === NodeKind.Name ? pastImports(lookUpEvaluatedName(node, scope)) : undefined;
  const value =
    found && !isModule(found) && found.declarations.length === 1 ? writtenValue(found.declarations[0]) : undefined;
  return value ? pathName(value, depth + 1) : "";
}

/** A decorator, or a value that can be used as one. */
export interface Applied {
  readonly written: Written;
  /** Of what it calls, if it is a call or a name for one. */
  readonly name: string;
  readonly call: Written<CallNode> | undefined;
}

export function applied(written: Written): Applied {
  const call = asCall(written);
  return { written, call, name: pathName(call ? calleeOf(call) : written) };
}

export function appliedTo({ source, scope }: Declaration): Applied[] {
  const isDefinition = source.kind === SourceKind.Function || source.kind === SourceKind.Class;
  return isDefinition ? source.node.decorators.map((node) => applied({ node, scope })) : [];
}

/** The other modules of the project with an import that spells its name. */
export function importersOf(module: SourceModule): SourceModule[] {
  return sitesAround(NAMES, module, lastPart(module.name), "roots")
    .filter(({ item }) => item.kind === NodeKind.Import || item.kind === NodeKind.ImportFrom)
    .map(({ scope }) => moduleOf(scope))
    .filter((other) => other !== module);
}

/** Whether code of the project assigns the attribute on something other than a method's own receiver. */
export function isAssignedFromOutside(module: SourceModule, name: string): boolean {
  const isOutside = ({ item: { target, scope } }: IndexSite<Declaration>): boolean =>
    target.kind === NodeKind.Attribute && !receiverNamedBy(target.value, scope);
  const isSet = ({ item: { args } }: IndexSite<CallNode>): boolean =>
    args[1]?.value.kind === NodeKind.String && args[1].value.value === name && args.length === 3;
  const isBuiltin = (site: IndexSite<CallNode>): boolean => site.item.callee.kind === NodeKind.Name && isSet(site);
  return (
    hasSiteAround(STORES, module, name, isOutside, "roots") ||
    hasSiteAround(CALLS, module, "setattr", isBuiltin, "roots")
  );
}
