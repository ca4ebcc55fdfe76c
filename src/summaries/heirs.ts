/** The classes of a package that derive from one of its classes. */

import { bodyScope, everyExecution } from "../binding/bind.ts";
import { originalName } from "../binding/origins.ts";
import { assignedNode, type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { memoised } from "../query/memo.ts";
import { fileOf } from "../query/modules.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { findNode, type SyntaxNode } from "../syntax/walk.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { followAspect } from "../types/footprint.ts";
import { definitionNamed } from "./callees.ts";
import { modulesAround } from "./other-writers.ts";

/** A class with more is a framework's base, and no mixin. */
const MAX_HEIRS = 200;

/** Those that nothing in the package derives from in turn. Empty if the package also builds the class itself. */
export function finalHeirs(cls: ClassInfo): ClassInfo[] {
  const found = new Set([cls]);
  for (const base of found) {
    for (const module of new Set([base.module, ...modulesAround(base, base.name)])) {
      if (!holdsWord(module.text, base.name)) continue;
      if (base === cls && builds(module, cls)) return [];
      for (const other of classesNaming(base, module)) if (other.derivesFrom(base)) found.add(other);
    }
    if (found.size > MAX_HEIRS) return [];
  }
  const heirs = [...found].slice(1);
  return heirs.filter((heir) => !heirs.some((other) => other !== heir && other.derivesFrom(heir)));
}

/** Only a module's top level is looked at in other modules, so that their functions can be edited freely. */
function builds(module: SourceModule, cls: ClassInfo): boolean {
  const file = fileOf(module);
  const executions = module === cls.module ? everyExecution(file) : [file.scope.execution];
  return executions.some(({ calls, scope }) =>
    calls.some(
      ({ callee }) => originalName(callee, scope) === cls.name && definitionNamed(callee, scope) === cls.declaration,
    ),
  );
}

function holdsWord(text: string, word: string): boolean {
  const isWordAt = (at: number): boolean => /\w/.test(text.charAt(at));
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1))
    if (!isWordAt(at - 1) && !isWordAt(at + word.length)) return true;
  return false;
}

/** Those whose bases may stand for it. The others are left alone, as to meet a class is to depend on it. */
function classesNaming(base: ClassInfo, module: SourceModule): ClassInfo[] {
  // Under another name, a new subclass does not show in the words of an edit.
  if (isRenamedIn(module, base.name)) followAspect(module, "bases");
  return classStatementsOf(module).flatMap((definition) => {
    const { source, scope } = definition;
    const mayBeBase = (node: SyntaxNode): boolean => {
      if (node.kind !== NodeKind.Name && node.kind !== NodeKind.Attribute) return false;
      if (node.name === base.name) return true;
      const declaration = node.kind === NodeKind.Name ? scope.lookUp(node.name)?.declarations[0] : undefined;
      const isAlias = declaration !== undefined && assignedNode(declaration) !== null;
      return isAlias || originalName(node, scope) === base.name;
    };
    const namesIt =
      source.kind === SourceKind.Class && source.node.args.some(({ value }) => findNode(value, mayBeBase));
    return namesIt ? classOfDeclaration(definition) : [];
  });
}

/** `import Shape as Shape` only exports it. */
function isRenamedIn(module: SourceModule, name: string): boolean {
  return module.mentions(`${name} as`) && new RegExp(`\\b${name} as +(?!${name}\\b)`).test(module.text);
}

/** A `class` statement begins its line, so a body without such a line need not be parsed. */
const INNER_CLASS = /^[ \t\f]+class\b/gm;

const classStatementsOf = memoised((module: SourceModule): readonly Declaration[] => {
  const inner = Array.from(module.text.matchAll(INNER_CLASS), ({ index }) => index);
  const within = ({ execution }: Scope): Declaration[] =>
    execution.definitions.flatMap((definition) => {
      const { source } = definition;
      if (source.kind !== SourceKind.Class && source.kind !== SourceKind.Function) return [];
      const { start, end } = source.node;
      const nested = inner.some((at) => start < at && at < end) ? within(bodyScope(definition)) : [];
      return source.kind === SourceKind.Class ? [definition, ...nested] : nested;
    });
  return within(fileOf(module).scope);
});
