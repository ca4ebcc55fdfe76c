/** What is indexed of each file. A name here is the last part of a dotted one: `send` in `client.send(data)`. */

import { hasEventIn } from "../binding/flow.ts";
import { type Declaration, type Execution, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import type { Reach } from "../modules/neighbours.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { moduleOf } from "../query/modules.ts";
import { type CallNode, type Expression, NodeKind } from "../syntax/nodes.ts";
import { startWithDecorators } from "../syntax/spans.ts";
import { forEachChild, forEachInHeader, type SyntaxNode } from "../syntax/walk.ts";
import { type Add, Index, sitesAround, sitesIn } from "./index.ts";
import {
  ANY_MENTION,
  MAY_BE_ALIASED,
  MAY_BE_BASE,
  MAY_BE_CALLED,
  MAY_BE_DEFINED,
  MAY_BE_FUNCTION,
  MAY_BE_STORED,
} from "./sieves.ts";

function lastName(node: Expression, scope: Scope): string | null {
  return node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? scope.mangle(node.name) : null;
}

/** Assignments, annotations and deletions of an attribute, on anything. */
export const STORES = new Index<Declaration>(
  "store",
  ({ stores }, add) => {
    for (const store of stores)
      if (store.target.kind === NodeKind.Attribute) add(store.scope.mangle(store.target.name), store, store.target);
  },
  MAY_BE_STORED,
);

/** By what is called, as it is written. See `withAliases`. */
export const CALLS = new Index<CallNode>(
  "call",
  ({ calls, scope }, add) => {
    for (const call of calls) {
      const name = lastName(call.callee, scope);
      if (name !== null) add(name, call, call);
    }
  },
  MAY_BE_CALLED,
);

/** Class statements, by each name among their bases and keywords. See `withAliases`. */
export const BASES = new Index<Declaration>(
  "base",
  ({ definitions, scope }, add) => {
    for (const definition of definitions) {
      const names = new Set<string>();
      const visit = (node: SyntaxNode): void => {
        if (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) names.add(scope.mangle(node.name));
        forEachChild(node, visit);
      };
      if (definition.source.kind === SourceKind.Class)
        for (const { value } of definition.source.node.args) visit(value);
      for (const name of names) add(name, definition, definition.target);
    }
  },
  MAY_BE_BASE,
);

/** What a module or a class body binds, and the functions and classes that a function defines. */
export const DEFINITIONS = new Index<Declaration>(
  "definition",
  ({ scope, definitions }, add) => {
    const isOuter = scope.kind === ScopeKind.Module || scope.kind === ScopeKind.Class;
    const own = isOuter ? [...scope.bindings.values()].flatMap(({ declarations }) => declarations) : definitions;
    for (const one of own)
      if (one.binding && one.scope.execution === scope.execution) add(one.binding.name, one, one.target);
  },
  MAY_BE_DEFINED,
);

/** `def` statements, wherever they stand. A search for these reads far fewer bodies than one for any definition. */
export const FUNCTIONS = new Index<Declaration>(
  "function",
  ({ definitions }, add) => {
    for (const one of definitions)
      if (one.binding && one.source.kind === SourceKind.Function) add(one.binding.name, one, one.target);
  },
  MAY_BE_FUNCTION,
);

/** `from a import name as alias`, `alias = name`, `alias = name[T]` and `alias = name if test else other`, by `name`. */
export const ALIASES = new Index<Declaration>(
  "alias",
  ({ scope }, add) => {
    const addValue = (value: Expression | null, alias: Declaration): void => {
      if (value?.kind === NodeKind.Subscript) addValue(value.value, alias);
      else if (value?.kind === NodeKind.Conditional)
        for (const one of [value.whenTrue, value.whenFalse]) addValue(one, alias);
      const name = value && lastName(value, scope);
      if (name) add(name, alias, alias.target);
    };
    for (const { declarations } of scope.bindings.values()) {
      for (const alias of declarations) {
        const { source } = alias;
        if (alias.scope.execution !== scope.execution) continue;
        if (source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated)
          addValue(source.node.value, alias);
        else if (source.kind === SourceKind.ImportFrom && source.node.alias)
          add(source.node.name.name, alias, alias.target);
      }
    }
  },
  MAY_BE_ALIASED,
);

/** The name, and the others that the module gives to what it stands for. */
export function withAliases(name: string, scope: Scope): ReadonlySet<string> {
  const names = new Set([name]);
  for (const one of names) for (const { item } of sitesIn(ALIASES, scope, one)) names.add(item.binding?.name ?? one);
  return names;
}

/** The name, and the others that the modules around this one give directly to what it stands for. */
export function withAliasesAround(name: string, module: SourceModule, reach?: Reach): string[] {
  const aliases = sitesAround(ALIASES, module, name, reach).flatMap(({ item }) => item.binding?.name ?? []);
  return [...new Set([name, ...aliases])];
}

/** As `"size"`, `"width height"` and `"shop.models.Cart"` are. */
const LIST_OF_NAMES = /^[\p{L}\p{N}_.,: ]+$/u;
/** A prefix and two quotes. With more, the string has an escape or several pieces. */
const MOST_QUOTING = 3;

/**
 * Every node that spells a name: a variable, an attribute, a definition or a parameter; a call with that keyword; an
 * import of it; a string of names. Comments and docstrings spell nothing.
 */
export const NAMES = new Index<SyntaxNode>("name", addNames, ANY_MENTION, "dense");

function addNames({ scope }: Execution, add: Add<SyntaxNode>, offsets?: readonly number[]): void {
  let parent: SyntaxNode | undefined;
  const visit = (node: SyntaxNode): void => {
    if (offsets && !hasEventIn(offsets, startWithDecorators(node), node.end)) return;
    const outer = parent;
    if (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) {
      add(node.name, node, node, outer);
      if (scope.mangle(node.name) !== node.name) add(scope.mangle(node.name), node, node, outer);
    } else for (const name of namesIn(node, outer)) add(name, node, node, outer);
    parent = node;
    if (node.kind === NodeKind.FunctionDef) forEachInHeader(node, visit);
    else if (node.kind === NodeKind.ClassDef)
      for (const part of [...node.decorators, node.name, ...node.args.map(({ value }) => value)]) visit(part);
    else forEachChild(node, visit);
    parent = outer;
  };
  const { node, file } = scope;
  // A lambda is a part of the statement that holds it.
  if (node === null) file.tree.statements.forEach(visit);
  else if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) node.body.statements.forEach(visit);
}

const NO_NAMES: readonly string[] = [];

/** Those that are no nodes of their own. */
function namesIn(node: SyntaxNode, parent: SyntaxNode | undefined): readonly string[] {
  switch (node.kind) {
    case NodeKind.String: {
      const isPlain =
        parent?.kind !== NodeKind.ExpressionStatement && node.end - node.start - node.value.length <= MOST_QUOTING;
      return isPlain && LIST_OF_NAMES.test(node.value) ? node.value.split(/[.,: ]+/) : NO_NAMES;
    }
    case NodeKind.Call:
    case NodeKind.ClassDef:
      return node.args.some(({ name }) => name !== "") ? node.args.flatMap(({ name }) => name || []) : NO_NAMES;
    case NodeKind.ImportFrom:
      return [...node.path, ...node.names.map((one) => one.name)].map(({ name }) => name);
    case NodeKind.Import:
      return node.modules.flatMap(({ path }) => path.map(({ name }) => name));
    default:
      return NO_NAMES;
  }
}

/** The modules around this one whose code spells the name. */
export function modulesNaming(module: SourceModule, name: string, reach?: Reach): SourceModule[] {
  return [...new Set(sitesAround(NAMES, module, name, reach).map(({ scope }) => moduleOf(scope)))];
}
