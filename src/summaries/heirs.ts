/** The classes of a package that derive from one of its classes. */

import { type Declaration, type Scope, ScopeKind } from "../binding/scope.ts";
import { hasSiteAround, type Site, sitesAround, sitesIn } from "../index/index.ts";
import { ALIASES, BASES, CALLS, NAMES, withAliases } from "../index/indexes.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { Origin } from "../modules/source-module.ts";
import { memoised } from "../query/memo.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { type CallNode, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { definitionNamed } from "./callees.ts";

/** A class with more is a framework's base, and no mixin. */
const MAX_HEIRS = 200;

/** Those that name it among their bases, under any alias. */
const directSubclassesOf = memoised((cls: ClassInfo): readonly ClassInfo[] => {
  const { module } = cls;
  const statements = new Set<Site<Declaration>>();
  const addLocal = (name: string, scope: Scope): void => {
    for (const alias of withAliases(name, scope)) for (const site of sitesIn(BASES, scope, alias)) statements.add(site);
  };
  // An installed class has no package around it.
  if (module.origin !== Origin.Project && !module.isStub) addLocal(cls.name, fileOf(module).scope);
  const exported = new Set([cls.name]);
  for (const name of exported) {
    for (const site of sitesAround(BASES, module, name)) statements.add(site);
    for (const { item, scope } of sitesAround(ALIASES, module, name)) {
      if (item.binding === null) continue;
      if (scope.kind === ScopeKind.Function) addLocal(item.binding.name, scope);
      else exported.add(item.binding.name);
    }
  }
  const classes = new Set(Array.from(statements, ({ item }) => classOfDeclaration(item)));
  return [...classes].filter((other) => other !== cls && other.derivesFrom(cls));
});

/** It stops at the first that passes, and tries the nearest first. */
export function someSubclass(cls: ClassInfo, test: (subclass: ClassInfo) => boolean): boolean {
  const found = new Set([cls]);
  for (const base of found) {
    for (const other of directSubclassesOf(base)) {
      if (!found.has(other) && test(other)) return true;
      found.add(other);
    }
  }
  return false;
}

/** Those that nothing in the package derives from in turn. Empty if the package also builds the class itself. */
export function finalHeirs(cls: ClassInfo): ClassInfo[] {
  const heirs: ClassInfo[] = [];
  if (someSubclass(cls, (heir) => heirs.push(heir) > MAX_HEIRS) || heirs.length === 0 || isBuilt(cls)) return [];
  return heirs.filter((heir) => !heirs.some((other) => other !== heir && other.derivesFrom(heir)));
}

/** Anywhere in its own module, at the top of another, or by whoever has it as a default. */
function isBuilt(cls: ClassInfo): boolean {
  const builds = ({ item, scope }: Site<CallNode>): boolean =>
    (scope.kind === ScopeKind.Module || moduleOf(scope) === cls.module) &&
    definitionNamed(item.callee, scope) === cls.declaration;
  const aliases = sitesAround(ALIASES, cls.module, cls.name).flatMap(({ item }) => item.binding?.name ?? []);
  const isDefault = ({ item, parent, scope }: Site<SyntaxNode>): boolean =>
    parent?.kind === NodeKind.FunctionDef &&
    parent.parameters.some(
      ({ defaultValue }) => defaultValue === item && definitionNamed(defaultValue, scope) === cls.declaration,
    );
  return [...new Set([cls.name, ...aliases])].some(
    (name) => hasSiteAround(CALLS, cls.module, name, builds) || hasSiteAround(NAMES, cls.module, name, isDefault),
  );
}
