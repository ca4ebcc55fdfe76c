/** The classes that a package builds on a base which it never builds itself. */

import { ScopeKind } from "../binding/scope.ts";
import { hasSiteAround, type Site } from "../index/index.ts";
import { CALLS, NAMES, withAliasesAround } from "../index/indexes.ts";
import { someSubclass } from "../inference/classes/subclasses.ts";
import { moduleOf } from "../query/modules.ts";
import { type CallNode, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { definitionNamed } from "./callees.ts";

/** A class with more is a framework's base, and no mixin. */
const MAX_HEIRS = 200;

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
  const isDefault = ({ item, parent, scope }: Site<SyntaxNode>): boolean =>
    parent?.kind === NodeKind.FunctionDef &&
    parent.parameters.some(
      ({ defaultValue }) => defaultValue === item && definitionNamed(defaultValue, scope) === cls.declaration,
    );
  return withAliasesAround(cls.name, cls.module).some(
    (name) => hasSiteAround(CALLS, cls.module, name, builds) || hasSiteAround(NAMES, cls.module, name, isDefault),
  );
}
