/** Names that no scope defines, and that may well exist when the code runs. */

import { originOf } from "../binding/origins.ts";
import type { Execution } from "../binding/scope.ts";
import { hasSiteAround, type Site } from "../index/index.ts";
import { NAMES } from "../index/indexes.ts";
import { OUTSIDE_STORES, type Store } from "../index/stores.ts";
import { caughtNames } from "../inference/flow/statements.ts";
import { flagTruth } from "../inference/flow/target-flags.ts";
import { bindingNamed } from "../inference/written-values.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { classesIn } from "../summaries/classes-in.ts";
import { hasNodeInPackage } from "../summaries/users.ts";
import {
  type ExceptHandler,
  type Expression,
  NodeKind,
  type Span,
  type Statement,
  type TryNode,
} from "../syntax/nodes.ts";
import { contains, holds } from "../syntax/spans.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { findNode, nodesAround } from "../syntax/walk.ts";
import { isErrorExpected } from "./expected-errors.ts";

const FOREIGN_NAMESPACES = ["__globals__", "f_globals", "__builtins__"];
const RUNNERS = ["exec", "runpy.run_path", "runpy.run_module"];
const PYTHON_2_METHODS = ["__unicode__", "__cmp__", "__long__", "__coerce__", "__getslice__", "__nonzero__"];
const PYTHON_2_BUILTINS = new Set(
  "basestring buffer cmp execfile file intern long raw_input reduce reload unichr unicode xrange StandardError".split(
    " ",
  ),
);

/** Whether some module of the package puts it among the builtins, into the module, or into the globals of other code. */
export function isSuppliedFromOutside(name: string, module: SourceModule): boolean {
  const isSupplyingStore = ({ item: { owner, declaration, scope } }: Site<Store>): boolean => {
    if (!owner || !declaration) return false;
    // As `shapes.Circle = Circle` does, which is one way round a cycle of imports.
    const isInModule = () => bindingNamed(owner, scope) === module || originOf(owner, scope) === module.name;
    return originOf(owner, scope) === "builtins" || (moduleOf(scope) !== module && isInModule());
  };
  const isSupplyingKey = ({ item, scope: { execution } }: Site<SyntaxNode>): boolean =>
    (item.kind === NodeKind.String || item.kind === NodeKind.Call) &&
    (storesInOtherGlobals(execution, name) || runsCodeWith(execution, name));
  return (
    hasSiteAround(OUTSIDE_STORES, module, name, isSupplyingStore) || hasSiteAround(NAMES, module, name, isSupplyingKey)
  );
}

/** A class of the module lists the name, and the package of one of its bases has a hook that gets at a class's module. */
export function isSuppliedByClassHook(name: string, module: SourceModule): boolean {
  const isModuleOfClass = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Subscript &&
    "name" in node.value &&
    node.value.name === "modules" &&
    node.index.kind === NodeKind.Attribute &&
    node.index.name === "__module__";
  const lists = (statement: Statement): boolean =>
    statement.kind === NodeKind.Assign && findNode(statement.value, (node) => isKey(node, name)) !== undefined;
  const listers = classesIn(fileOf(module).scope).filter(({ node }) => node?.body.statements.some(lists));
  const homes = new Set(listers.flatMap(({ mro }) => mro.map(({ cls }) => cls.module)));
  return [...homes].some((home) => !home.isStub && hasNodeInPackage("__module__", home, isModuleOfClass));
}

function isKey(node: SyntaxNode | null, name: string): boolean {
  return node?.kind === NodeKind.String && node.value === name;
}

function storesInOtherGlobals({ scope, stores }: Execution, name: string): boolean {
  const isNamespace = (node: Expression): boolean =>
    ("name" in node && FOREIGN_NAMESPACES.includes(node.name)) ||
    (node.kind === NodeKind.Attribute && node.name === "__dict__" && originOf(node.value, scope) === "builtins");
  return stores.some(
    ({ target }) => target.kind === NodeKind.Subscript && isKey(target.index, name) && isNamespace(target.value),
  );
}

/** A function that runs code in a namespace, and makes an entry of that name. */
function runsCodeWith({ scope, calls }: Execution, name: string): boolean {
  const makesEntry = (node: SyntaxNode): boolean => {
    if (node.kind === NodeKind.Dict) return node.entries.some(({ key }) => isKey(key, name));
    if (node.kind === NodeKind.Subscript) return node.declaration >= 0 && isKey(node.index, name);
    return (
      node.kind === NodeKind.Call &&
      originOf(node.callee, scope) === "dict" &&
      node.args.some((one) => one.name === name)
    );
  };
  const runs = calls.some(({ callee, args }) => args.length > 1 && RUNNERS.includes(originOf(callee, scope) ?? ""));
  return runs && scope.node !== null && findNode(scope.node, makesEntry) !== undefined;
}

/**
 * Any name where a `try` has found a builtin of Python 2. Or such a builtin under a handler, in place of an import that failed, in a
 * method that only that version calls, or where the module goes by a flag that is not understood or defines a function only if some
 * test says so.
 */
export function isMeantForPython2(name: string, at: Span, module: SourceModule): boolean {
  const around = nodesAround(at, module.tree.statements);
  const tries = around.filter((node) => node.kind === NodeKind.Try);
  const catches = ({ type }: ExceptHandler, error: string): boolean =>
    caughtNames(type, fileOf(module).scope).includes(error);
  const isOldBuiltin = (node: SyntaxNode): boolean => node.kind === NodeKind.Name && PYTHON_2_BUILTINS.has(node.name);
  const isAfterProbe = ({ body, handlers, orElse }: TryNode): boolean =>
    holds(orElse, at) &&
    handlers.some((one) => catches(one, "NameError")) &&
    findNode(body[0], isOldBuiltin) !== undefined;
  if (tries.some(isAfterProbe)) return true;
  if (!PYTHON_2_BUILTINS.has(name)) return false;
  if (isErrorExpected("NameError", at, module)) return true;
  if (tries.some(({ handlers }) => handlers.some((one) => contains(one, at) && catches(one, "ImportError"))))
    return true;
  const functions = around.filter((node) => node.kind === NodeKind.FunctionDef);
  if (functions.some((one) => PYTHON_2_METHODS.includes(one.name.name))) return true;
  const [outermost] = around;
  if (outermost.kind !== NodeKind.If) return false;
  const [{ test }] = outermost.branches;
  return (
    functions.length > 0 || (test.kind !== NodeKind.Compare && flagTruth(test, fileOf(module).scope) === undefined)
  );
}

/** A line that cannot be parsed may be the one that defines it. */
export function isOnBrokenLine(name: string, { tree, text }: SourceModule): boolean {
  return tree.problems.some(({ start, isTooNew }) => {
    const end = text.indexOf("\n", start);
    const line = text.slice(text.lastIndexOf("\n", start - 1) + 1, end < 0 ? undefined : end);
    return !isTooNew && line.split(/[^\p{L}\p{N}_]+/u).includes(name);
  });
}
