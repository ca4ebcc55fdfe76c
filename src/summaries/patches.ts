/** Attributes that a class gets after its statement has run. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { hasSiteAround, type Site, sitesIn } from "../index/index.ts";
import { CALLS, NAMES, withAliasesAround } from "../index/indexes.ts";
import { OUTSIDE_STORES, type Store } from "../index/stores.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { type CallNode, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { definitionNamed } from "./callees.ts";

/** Whether a module of the package, other than `asker`, assigns the attribute on the class or on a base. */
export function isPatchedElsewhere(cls: ClassInfo, name: string, asker: SourceModule): boolean {
  if (cls.module.origin !== Origin.Project) return false;
  const isOnClass = ({ item: { owner, scope, givesValue } }: Site<Store>): boolean => {
    const patched = owner && givesValue && moduleOf(scope) !== asker ? definitionNamed(owner, scope) : null;
    return patched != null && cls.mro.some((entry) => entry.cls.declaration === patched);
  };
  // A function may take the classes and the names from a table.
  const isKey = ({ item, parent }: Site<SyntaxNode>): boolean =>
    item.kind === NodeKind.String && parent?.kind === NodeKind.Dict;
  const setsFromTable = ({ item, scope }: Site<CallNode>): boolean =>
    setsComputedName(item, scope) &&
    sitesIn(NAMES, scope, name).some((site) => site.scope === scope && isKey(site)) &&
    sitesIn(NAMES, scope, cls.name).length > 0;
  return (
    hasSiteAround(OUTSIDE_STORES, cls.module, name, isOnClass) ||
    withAliasesAround("setattr", cls.module).some((setter) => hasSiteAround(CALLS, cls.module, setter, setsFromTable))
  );
}

/** Whether its module gives it to `setattr` with a computed name, or to a function that does. */
export function isFilledByName({ declaration, module, name }: ClassInfo): boolean {
  if (module.origin !== Origin.Project) return false;
  return sitesIn(NAMES, fileOf(module).scope, name).some(({ item, parent, scope }) => {
    if (parent?.kind !== NodeKind.Call || item.kind !== NodeKind.Name || parent.callee === item) return false;
    if (definitionNamed(item, scope) !== declaration) return false;
    const position = parent.args.findIndex(({ value }) => value === item);
    return (
      (position === 0 && setsComputedName(parent, scope)) ||
      fillsParameter(definitionNamed(parent.callee, scope), position)
    );
  });
}

/** Whether its constructor gives the new object to a function that sets attributes on it by computed names. */
export function isFilledByHelper(cls: ClassInfo): boolean {
  const initialiser = findInClass(cls, "__init__")?.declarations.at(-1);
  if (initialiser?.source.kind !== SourceKind.Function || initialiser.scope.file.isStub) return false;
  const body = bodyScope(initialiser);
  return body.execution.calls.some(({ callee, args }) => {
    const position = args.findIndex(({ value }) => receiverNamedBy(value, body) === "instance");
    return position >= 0 && fillsParameter(definitionNamed(callee, body), position);
  });
}

function setsComputedName({ callee, args }: CallNode, scope: Scope): boolean {
  return args.length === 3 && args[1].value.kind !== NodeKind.String && originOf(callee, scope) === "setattr";
}

function fillsParameter(definition: Declaration | null | undefined, position: number): boolean {
  if (definition?.source.kind !== SourceKind.Function) return false;
  const parameter = definition.source.node.parameters[position]?.name.name;
  const body = bodyScope(definition);
  return body.execution.calls.some((call) => {
    const owner = call.args[0]?.value;
    return owner?.kind === NodeKind.Name && owner.name === parameter && setsComputedName(call, body);
  });
}
