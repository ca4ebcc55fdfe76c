/** The classes of a package that derive from one of its classes. */

import { type Declaration, type Scope, ScopeKind } from "../../binding/scope.ts";
import { type Site, sitesAround, sitesIn } from "../../index/index.ts";
import { ALIASES, BASES, withAliases } from "../../index/indexes.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf } from "../../query/modules.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { classOfDeclaration } from "./classes.ts";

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
