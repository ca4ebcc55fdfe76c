/** The names that a module gives itself through `globals()`, `exec` and their like. */

import { everyExecution } from "../binding/bind.ts";
import { isDecoratedWith, originalName, originOf } from "../binding/origins.ts";
import { type BoundFile, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { memoisedInFile } from "../query/memo.ts";
import { fileOf } from "../query/modules.ts";
import { query } from "../query/query.ts";
import type { CallNode, Span } from "../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { findNode, forEachChild } from "../syntax/walk.ts";

export interface ReflectiveNames {
  /** It may set any name. */
  readonly isOpen: boolean;
  /** Those that it sets by a literal key. */
  readonly names: ReadonlySet<string>;
}

const NONE_SET: ReflectiveNames = { isOpen: false, names: new Set() };
const READING_METHODS = new Set(["get", "keys", "values", "items", "copy", "__contains__", "__getitem__"]);
/** They look into a namespace, and add nothing to it. */
const READERS = new Set(
  "eval dict list set sorted tuple len iter print get_type_hints __import__ format_map ChainMap".split(" "),
);

const INSPECTORS = new Set(["getattr", "hasattr", "dir", "inspect.getmembers"]);

const namesByFile = memoisedInFile((file: BoundFile) => (file.isStub ? NONE_SET : findNames(file)));

export const reflectiveNamesOf = query("reflective names", (module: SourceModule) => namesByFile(fileOf(module)), {
  unfinished: NONE_SET,
});

function findNames(file: BoundFile): ReflectiveNames {
  const names = new Set<string>();
  let isOpen = file.scope.execution.definitions.some((definition) => isDecoratedWith(definition, "global_enum"));
  for (const execution of everyExecution(file)) {
    const { scope, calls, ownModuleReads } = execution;
    const isTop = scope.kind === ScopeKind.Module;
    isOpen ||= ownModuleReads.some((read) => !isOnlyInspected(read, scope));
    for (const call of calls) {
      const name = originalName(call.callee, scope);
      if (name === "_convert_" || (isTop && call.args.length === 1 && originOf(call.callee, scope) === "exec"))
        isOpen = true;
      const isNamespace = name === "globals" || (isTop && (name === "locals" || name === "vars"));
      if (isNamespace && call.args.length === 0 && originOf(call.callee, scope) === name)
        isOpen ||= !isUsedPlainly(call, scope, names);
    }
  }
  return isOpen || names.size > 0 ? { isOpen, names } : NONE_SET;
}

function isOnlyInspected(module: SyntaxNode, scope: Scope): boolean {
  const user = parentOf(module, scope);
  return user?.kind === NodeKind.Call && INSPECTORS.has(originOf(user.callee, scope) ?? "");
}

/** Whether the namespace is only read, or given a literal key, which is added to `names`. */
function isUsedPlainly(namespace: CallNode, scope: Scope, names: Set<string>): boolean {
  const user = parentOf(namespace, scope);
  switch (user?.kind) {
    case NodeKind.Subscript:
      if (user.declaration < 0 || scope.file.declarations[user.declaration].source.kind === SourceKind.Delete)
        return true;
      if (user.index.kind === NodeKind.String) names.add(user.index.value);
      return user.index.kind === NodeKind.String;
    case NodeKind.Attribute:
      return READING_METHODS.has(user.name);
    case NodeKind.Call:
      return (
        READERS.has(originalName(user.callee, scope)) ||
        user.args.some(({ kind, value }) => value === namespace && kind >= ArgumentKind.Star)
      );
    case NodeKind.Compare:
    case NodeKind.Binary:
    case NodeKind.Comprehension:
    case NodeKind.For:
      return true;
    default:
      return false;
  }
}

function parentOf(node: SyntaxNode, scope: Scope): SyntaxNode | undefined {
  const holds = ({ start, end }: Span): boolean => start <= node.start && node.end <= end;
  let parent: SyntaxNode | undefined;
  let next: SyntaxNode | undefined = scope.node ?? scope.file.tree.statements.find(holds);
  while (next && next !== node) {
    parent = next;
    next = undefined;
    forEachChild(parent, (child) => {
      if (holds(child)) next = child;
    });
  }
  return next && parent;
}

/** Whether a function uses the locals of some frame, as one that adds to the class body that calls it does. */
export function reachesIntoFrame(definition: SyntaxNode): boolean {
  return findNode(definition, (node) => node.kind === NodeKind.Attribute && node.name === "f_locals") !== undefined;
}
