/** Reads what a model's author wrote: constants, names and options, by what they mean. */

import { bodyScope } from "../../binding/bind.ts";
import type { Binding } from "../../binding/scope.ts";
import { assignedNode, type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { Alias } from "../../inference/annotations/aliases.ts";
import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { indexItems, parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { headOf } from "../../inference/classes/class-bases.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { definingBinding } from "../../inference/classes/libraries.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";

/** An expression, with the scope that its names belong to. */
export interface Written<Node extends Expression = Expression> {
  readonly node: Node;
  readonly scope: Scope;
}

export type Constant = string | number | boolean | null;

/** By keyword. `isOpen`: there may be others, as `**options` can bring. */
export interface Options {
  readonly values: ReadonlyMap<string, Written>;
  readonly isOpen: boolean;
}

export const NO_OPTIONS: Options = { values: new Map(), isOpen: false };
const MAX_DEPTH = 8;

export function typeOfValue({ node, scope }: Written): Type {
  return typeIn(scope, node);
}

export function writtenValue(declaration: Declaration | undefined): Written | undefined {
  const source = declaration?.source;
  if (!declaration || (source?.kind === SourceKind.Assign && !source.node.targets.includes(declaration.target)))
    return undefined;
  const node = assignedNode(declaration);
  return node ? { node, scope: declaration.scope } : undefined;
}

/** What a name that is assigned once stands for; any other expression is itself. */
export function followed(written: Written, depth = 0): Written {
  const binding = definingBinding(written.node, written.scope);
  const value =
    binding?.declarations.length === 1 && depth < MAX_DEPTH ? writtenValue(binding.declarations[0]) : undefined;
  if (!binding || !value || value.scope.file.isStub) return written;
  return MUTABLE.includes(value.node.kind) && isChangedInPlace(binding) ? written : followed(value, depth + 1);
}

const MUTABLE = [NodeKind.List, NodeKind.Set, NodeKind.Dict];
const CHANGERS = wordSet("append extend insert add update setdefault pop remove");

/** By the body that binds it. */
export const isChangedInPlace = memoised(({ name, scope: { execution } }: Binding): boolean => {
  const isIt = (node: Expression): boolean => node.kind === NodeKind.Name && node.name === name;
  return (
    execution.stores.some(({ target }) => target.kind === NodeKind.Subscript && isIt(target.value)) ||
    execution.calls.some(
      ({ callee }) => callee.kind === NodeKind.Attribute && CHANGERS.has(callee.name) && isIt(callee.value),
    )
  );
});

/** Undefined if it is computed. */
export function constantOf(written: Written | undefined): Constant | undefined {
  const node = written && followed(written).node;
  if (node?.kind === NodeKind.String) return node.value;
  if (node?.kind === NodeKind.Number) return Number(node.value);
  if (node?.kind === NodeKind.Unary && node.operator === "-" && node.operand.kind === NodeKind.Number)
    return -Number(node.operand.value);
  if (node?.kind !== NodeKind.Constant || node.value === "...") return undefined;
  return node.value === "None" ? null : node.value === "True";
}

export function textOf(written: Written | undefined): string | undefined {
  const value = constantOf(written);
  return typeof value === "string" ? value : undefined;
}

export function isEllipsis(written: Written | undefined): boolean {
  return written?.node.kind === NodeKind.Constant && written.node.value === "...";
}

/** `package.module.name` of the definition that a dotted name leads to; empty for anything else. */
export function definitionName({ node, scope }: Written): string {
  const binding = definingBinding(node, scope);
  return binding ? `${moduleOf(binding.scope).name}.${binding.name}` : "";
}

export function asCall(written: Written | undefined): Written<CallNode> | undefined {
  const found = written && followed(written);
  return found?.node.kind === NodeKind.Call ? { node: found.node, scope: found.scope } : undefined;
}

export function calleeOf({ node, scope }: Written<CallNode>): Written {
  return { node: headOf(node.callee), scope };
}

export function calledName(call: Written<CallNode> | undefined): string {
  return call ? definitionName(calleeOf(call)) : "";
}

/** The class that the expression names. */
export function classNamedBy(written: Written | undefined): ClassInfo | undefined {
  const type = written && typeOfValue(written);
  return type?.kind === TypeKind.Class && type.instance.kind === TypeKind.Instance ? type.instance.cls : undefined;
}

export function positionalsOf({ node, scope }: Written<CallNode>): Written[] {
  return node.args.flatMap(({ kind, value }) => (kind === ArgumentKind.Positional ? { node: value, scope } : []));
}

/** The leading parameters of a call, each given by position or by its name. */
export function argumentsNamed(call: Written<CallNode>, ...names: readonly string[]): (Written | undefined)[] {
  const positionals = positionalsOf(call);
  return names.map((name, index) => {
    const keyword = call.node.args.find((one) => one.name === name);
    return keyword ? { node: keyword.value, scope: call.scope } : positionals[index];
  });
}

export function keywordsOf({ args }: Pick<CallNode, "args">, scope: Scope): Options {
  const named = args.filter(({ kind }) => kind === ArgumentKind.Keyword);
  const spread = args.flatMap(({ kind, value }) =>
    kind === ArgumentKind.DoubleStar ? mappingOf({ node: value, scope }) : [],
  );
  return mergeOptions([
    ...spread,
    { values: new Map(named.map(({ name, value }) => [name, { node: value, scope }])), isOpen: false },
  ]);
}

export function callOptions(call: Written<CallNode> | undefined): Options {
  return call ? keywordsOf(call.node, call.scope) : NO_OPTIONS;
}

/** Later ones win. */
export function mergeOptions(all: readonly Options[]): Options {
  return { values: new Map(all.flatMap(({ values }) => [...values])), isOpen: all.some(({ isOpen }) => isOpen) };
}

/** The entries of a display, or of a call of `dict` or of a typed dict. */
export function mappingOf(written: Written, depth = 0): Options {
  const { node, scope } = followed(written);
  const unknown = { ...NO_OPTIONS, isOpen: true };
  if (depth > MAX_DEPTH) return unknown;
  if (node.kind === NodeKind.Call) {
    const made = node.args.every(({ kind }) => kind === ArgumentKind.Keyword)
      ? classNamedBy({ node: node.callee, scope })
      : undefined;
    return made?.is(ClassFlag.TypedDict) || made?.knownAs === "dict" ? keywordsOf(node, scope) : unknown;
  }
  if (node.kind !== NodeKind.Dict) return unknown;
  return mergeOptions(
    node.entries.map(({ key, value }) => {
      if (key === null) return mappingOf({ node: value, scope }, depth + 1);
      const name = textOf({ node: key, scope });
      return name === undefined ? unknown : { values: new Map([[name, { node: value, scope }]]), isOpen: false };
    }),
  );
}

/** `fallback` if the option is not given; undefined if its value is not known. */
export function flagOf(
  { values, isOpen }: Options,
  name: string,
  fallback: boolean | null = false,
): boolean | undefined {
  const written = values.get(name);
  if (!written) return isOpen ? undefined : (fallback ?? undefined);
  const value = constantOf(written);
  return value === undefined ? undefined : Boolean(value ?? fallback);
}

/** Whether the option is, or may be, true. */
export function mayBeSet(options: Options, name: string): boolean {
  return flagOf(options, name) !== false;
}

/** Given, and not as `None`. */
export function givenOption({ values }: Options, name: string): Written | undefined {
  const written = values.get(name);
  return written && constantOf(written) !== null ? written : undefined;
}

export function itemsIn(written: Written | undefined): Written[] | undefined {
  if (!written) return undefined;
  const { node, scope } = followed(written);
  const isDisplay = node.kind === NodeKind.List || node.kind === NodeKind.Tuple || node.kind === NodeKind.Set;
  return isDisplay ? node.items.map((item) => ({ node: item, scope })) : undefined;
}

/** What the body binds, with the declaration that gives it its last value, or else its annotation. */
export function bodyOf({ declaration }: ClassInfo): ReadonlyMap<string, Declaration> {
  return declaration ? finalDeclarations(declaration) : new Map();
}

const finalDeclarations = memoised((declaration: Declaration) => {
  const found = new Map<string, Declaration>();
  for (const [name, { declarations }] of bodyScope(declaration).bindings) {
    const last = declarations.findLast((one) => one.givesValue) ?? declarations[0];
    if (last && declarations.at(-1)?.source.kind !== SourceKind.Delete) found.set(name, last);
  }
  return found;
});

export function nestedClass(cls: ClassInfo, name: string): ClassInfo | undefined {
  const declaration = bodyOf(cls).get(name);
  return declaration?.source.kind === SourceKind.Class ? classOfDeclaration(declaration) : undefined;
}

/** The attributes of a class that only holds settings, with those that it inherits. */
export function settingsIn(holder: ClassInfo): Options {
  const owners = holder.mro.map(({ cls }) => cls).filter(({ standardName }) => !standardName);
  const entries = owners
    .toReversed()
    .flatMap((owner) =>
      [...bodyOf(owner)].map(([name, declaration]): [string, Written] => [
        name,
        writtenValue(declaration) ?? { node: declaration.target, scope: declaration.scope },
      ]),
    );
  return { values: new Map(entries), isOpen: holder.is(ClassFlag.UnknownBase) };
}

/** The decorators of a definition, each with the name of what it calls. */
export function decoratorsOf({
  source,
  scope,
}: Declaration): { name: string; node: Expression; call?: Written<CallNode> }[] {
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return [];
  return source.node.decorators.map((node) => {
    const call = node.kind === NodeKind.Call ? { node, scope } : undefined;
    return { name: call ? calledName(call) : definitionName({ node, scope }), node, call };
  });
}

export function lastPart(dotted: string): string {
  return dotted.slice(dotted.lastIndexOf(".") + 1);
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** What stands between the quotes of a string, so that a suggestion can replace it. */
export function textSpan(node: Expression): Span {
  const isVerbatim = node.kind === NodeKind.String && node.valueStart >= 0;
  return isVerbatim ? { start: node.valueStart, end: node.valueStart + node.value.length } : node;
}

/** The metadata of `Annotated[T, ...]`, through quotes, aliases and `| None`. */
export function annotatedItems({ node, scope }: Written, depth = 0): Written[] {
  const inner = (part: Expression | null): Written[] =>
    part && depth < MAX_DEPTH ? annotatedItems({ node: part, scope }, depth + 1) : [];
  if (node.kind === NodeKind.String) return inner(parseQuoted(node));
  if (node.kind === NodeKind.Binary) return [node.left, node.right].flatMap(inner);
  const meaning = deferredMeaningOf(headOf(node), scope);
  if (meaning.is === "alias" && meaning.definition instanceof Alias && depth < MAX_DEPTH)
    return annotatedItems(meaning.definition, depth + 1);
  if (meaning.is !== "special" || node.kind !== NodeKind.Subscript) return [];
  const [first, ...rest] = indexItems(node);
  return [...inner(first), ...(meaning.name === "Annotated" ? rest.map((item) => ({ node: item, scope })) : [])];
}

/** What a call gives. For a class that takes no look at the arguments, which may lead back to the model being read. */
export function madeBy(call: Written<CallNode>): Type {
  const cls = classNamedBy(calleeOf(call));
  return cls ? unknownInstance(cls) : typeOfValue(call);
}
