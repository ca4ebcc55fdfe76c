/** Rewrites that give a module's own things other names. */

import { everyExecution } from "../../src/binding/bind.ts";
import { type Binding, ScopeKind, SourceKind } from "../../src/binding/scope.ts";
import { type Identifier, NodeKind } from "../../src/syntax/nodes.ts";
import type { SyntaxNode } from "../../src/syntax/walk.ts";
import type { Dice } from "../data-model/dice.ts";
import { typeshed } from "../support/memory-project.ts";
import { type Edit, edited, insertion, nodesOf, parse, type Rewrite } from "./editing.ts";

/** Names that a guess could go by, though they mean nothing to Python. */
const SUGGESTIVE = [
  ...["fail", "abort", "die", "error", "main", "setUp", "setup", "init", "reset", "logger", "log", "patch", "mock"],
  ...["this", "klass", "kwds", "DEBUG", "PY2", "IS_WINDOWS", "MISSING", "Mixin", "Meta", "Abstract"],
];
/**
 * A name of the user's may hide a builtin, or be that of a module or a decorator which is not imported. `super` and
 * `TYPE_CHECKING` are left out, since the compiler and the typing specification go by their spelling.
 */
const STANDARD = [
  ...["exit", "quit", "dir", "id", "vars", "locals", "globals", "exec", "eval", "print", "setattr", "getattr"],
  ...["hasattr", "isinstance", "callable", "property", "staticmethod", "classmethod", "NotImplemented", "sys", "os"],
  ...["cast", "overload", "dataclass", "abstractmethod", "suppress", "raises", "Enum", "ABC", "Any"],
];
/** The specification gives these parameters of a field specifier their meaning. */
const OF_FIELDS = ["init", "default", "default_factory", "factory", "kw_only", "alias", "converter"];

function freshName(dice: Dice, name: string, index: number): string {
  const prefix = dice.pick(["is_", "get_", "", "THE_", "The", "the_", "self_", "cls_"]);
  // A program may look at how its own names end.
  return `${prefix}${dice.pick(["thing", "THING", "Thing"])}${index}_${/\d*$/.exec(name)?.[0]}`;
}

const stubsOf = (...modules: string[]) =>
  modules.flatMap((name) => typeshed.find(name) ?? []).map((stub) => typeshed.read(stub));
const BUILTINS = new Set(stubsOf("builtins")[0].match(/(?<=^def |^class |^)\w+/gm));
const stubWords = new Map<string, ReadonlySet<string>>();

function wordsOfStub(module: string): ReadonlySet<string> {
  const words = stubWords.get(module) ?? new Set(stubsOf(module, `_${module}`).join("\n").match(/\w+/g));
  stubWords.set(module, words);
  return words;
}

function importedBy(node: SyntaxNode): string[] {
  const paths = node.kind === NodeKind.Import ? node.modules : node.kind === NodeKind.ImportFrom ? [node] : [];
  return paths.map(({ path }) => path.map(({ name }) => name).join("."));
}

/** The attributes and keywords that a node names. */
function labelsIn(node: SyntaxNode): Identifier[] {
  if (node.kind === NodeKind.Attribute) return [{ name: node.name, start: node.nameStart, end: node.end }];
  if (node.kind === NodeKind.Global || node.kind === NodeKind.Nonlocal) return [...node.names];
  const args = node.kind === NodeKind.Call || node.kind === NodeKind.ClassDef ? node.args : [];
  return args.map(({ name, start }) => ({ name, start, end: start + name.length }));
}

const isImport = ({ source }: Binding["declarations"][number]) => source.kind >= SourceKind.Import;

/** One that can be given an alias. */
function isPlainImport({ scope, declarations: [{ source }, another] }: Binding): boolean {
  if (scope.kind !== ScopeKind.Module || another) return false;
  if (source.kind === SourceKind.Import) return !source.node.alias && source.node.path.length === 1;
  return source.kind === SourceKind.ImportFrom && !source.node.alias && source.detail.path[0]?.name !== "__future__";
}

/**
 * Gives imports an alias, and renames classes, functions, methods, globals, parameters and locals. All the places with
 * one spelling change together. A name is kept if it stands in any text, or if a library may know it too.
 */
export const withOtherNames: Rewrite = (source, dice) => {
  const { tree, file } = parse(source);
  const scopes = [...everyExecution(file).map(({ scope }) => scope), ...file.expressionScopes.values()];
  const bindings = scopes
    .flatMap((scope) => [...scope.bindings.values()])
    .filter(({ declarations }) => declarations[0]);
  const nodes = nodesOf(tree.statements);
  const [variables, labels] = [nodes.filter((node) => node.kind === NodeKind.Name), nodes.flatMap(labelsIn)];
  const libraries = ["builtins", "typing", "types", ...nodes.flatMap(importedBy)];
  // What another module calls it is not ours to change.
  const aliased = nodes.flatMap((node) =>
    node.kind === NodeKind.ImportFrom ? node.names.filter(({ alias }) => alias) : [],
  );
  // Those from which a name may be computed, by the program or by `ast`, and that by which tests are found.
  const prefixes = ["visit_", "test", ...(source.match(/(?<=["'])\w+_(?=["'{%])/g) ?? [])];
  const isFixed = (name: string) =>
    name.startsWith("_") ||
    name === "Protocol" ||
    aliased.some((one) => one.name.name === name) ||
    (source.includes("dataclass_transform") && OF_FIELDS.includes(name)) ||
    prefixes.some((prefix) => name.startsWith(prefix));
  const isAtTop = (name: object) =>
    tree.statements.some((node) => node.kind === NodeKind.FunctionDef && node.name === name);
  const taken = new Set(source.match(/\w+/g));

  const editsOf = (name: string, index: number): Edit[] => {
    const own = bindings.filter((binding) => binding.name === name);
    const imported = own.filter(({ declarations }) => declarations.some(isImport));
    const [uses, labelled] = [variables, labels].map((all) => all.filter((one) => one.name === name));
    const isMember = labelled.length > 0 || own.some(({ scope }) => scope.kind === ScopeKind.Class);
    if (isFixed(name) || own.some(({ isHidden }) => isHidden) || !imported.every(isPlainImport)) return [];
    if (imported.length > 0 && (own.length > 1 || isMember)) return [];
    // Until a global is assigned, its name is the builtin's.
    if (own.some(({ scope }) => scope === file.scope) && imported.length === 0 && BUILTINS.has(name)) return [];
    if (isMember && libraries.some((library) => wordsOfStub(library).has(name))) return [];

    const imports = imported.map(({ declarations }) => declarations[0]);
    const renamed = [...uses, ...labelled].filter((use) => !imports.some(({ target }) => target === use));
    const written = source.match(new RegExp(`(?<![^\\W_])${name}(?![^\\W_])`, "g"))?.length;
    const isInScope = ({ start, end }: Identifier) =>
      own.some(({ scope: { node } }) => !node || (node.start <= start && end <= node.end));
    if (written !== renamed.length + imports.length || !uses.every(isInScope)) return [];

    // A read that finds no value of the user's would reach the builtin.
    const hidesWholly = own.every(({ scope, declarations: [{ target }, another] }) => {
      if (scope.kind === ScopeKind.Class) return uses.length === own.length;
      return scope !== file.scope || (!another && isAtTop(target) && uses.every(({ start }) => start >= target.start));
    });
    const suggestive = dice.pick(hidesWholly && dice.chance(0.5) ? STANDARD : SUGGESTIVE);
    const isKnown = isMember && libraries.slice(3).some((library) => wordsOfStub(library).has(suggestive));
    const isFree = !taken.has(suggestive) && !isKnown && !/\d$/.test(name);
    const next = isFree && dice.chance(0.5) ? suggestive : freshName(dice, name, index);
    taken.add(next);
    return [
      ...imports.map(({ target }) => insertion(target.end, ` as ${next}`)),
      ...renamed.map(({ start, end }): Edit => [start, end, next]),
    ];
  };
  return edited(source, [...new Set(bindings.map(({ name }) => name))].flatMap(editsOf));
};
