/** Splits a module into parts, so that an edit can be told by the names that it concerns. */

import type { AttributeWrite } from "../../binding/attribute-writes.ts";
import { attributeWrites } from "../../binding/attribute-writes.ts";
import { bodyScope, executionsIn } from "../../binding/bind.ts";
import { needsClassCell, storeFactsOf } from "../../binding/facts.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { reflectiveNamesOf } from "../../binding/reflection.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { alwaysRaises } from "../../inference/functions/inferred-returns.ts";
import { fileOf, memoised } from "../../inference/program.ts";
import { isDunder } from "../../interpreter/object-model/lookup.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import { importTraits } from "../../modules/resolver.ts";
import { Origin } from "../../modules/source-module.ts";
import { runningImports } from "../../rules/everyday/module-imports.ts";
import { isWrapped } from "../../summaries/namespaces.ts";
import type { LineMap } from "../../syntax/line-map.ts";
import type {
  ClassDefNode,
  Expression,
  FunctionDefNode,
  Identifier,
  IfNode,
  Span,
  Statement,
  TryNode,
} from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { linesOf } from "../locator.ts";
import { digestText } from "./digest.ts";
import type { Outline, Part, PartKind, Topic } from "./journal.ts";

/** CPython and the checker look for these in a module by themselves. */
const MODULE_HOOKS = new Set(["__all__", "__getattr__", "__path__", "__doc__"]);
const WORD = /[\w\u0080-\uffff]+/g;

/** The key of a definition that is inside no function. Those of one name are told apart by their order. */
export function keyOfDefinition({ binding, scope, source, target }: Declaration): string {
  const owner = scope.kind === ScopeKind.Class && scope.declaration ? `${keyOfDefinition(scope.declaration)}.` : "";
  const ordinal = binding?.declarations.findIndex((other) => other.source === source) ?? 0;
  return `${owner}${binding?.name ?? target.start}${ordinal > 0 ? `#${ordinal}` : ""}`;
}

export const BODY_SUFFIX = "()";

/** The functions and methods that are inside no function, in source order. */
export function outerFunctions(scope: Scope): Declaration[] {
  return scope.execution.definitions.flatMap((definition) =>
    definition.source.kind === SourceKind.Class ? outerFunctions(bodyScope(definition)) : definition,
  );
}

const writesByMethod = memoised((classScope: Scope) => {
  const byMethod = new Map<FunctionDefNode, Map<Topic, AttributeWrite>>();
  for (const [name, writes] of attributeWrites(classScope)) {
    for (const write of writes) {
      const own = byMethod.get(write.method) ?? new Map<Topic, AttributeWrite>();
      let ordinal = 0;
      while (own.has(`.${name}#${ordinal}`)) ordinal++;
      byMethod.set(write.method, own.set(`.${name}#${ordinal}`, write));
    }
  }
  return byMethod;
});

const NO_WRITES: ReadonlyMap<Topic, AttributeWrite> = new Map();

/** What a method assigns on its instance or class. */
export function writesOf({ scope, source }: Declaration): ReadonlyMap<Topic, AttributeWrite> {
  if (scope.kind !== ScopeKind.Class || source.kind !== SourceKind.Function) return NO_WRITES;
  return writesByMethod(scope).get(source.node) ?? NO_WRITES;
}

/** Each as its name, a `#`, and all that others learn of it without asking for its type. */
function storesOf(definition: Declaration): string[] {
  const own = Array.from(writesOf(definition), ([topic, { declaration, isOnClass }]) => {
    const { source, givesValue } = declaration;
    const summand = source.kind === SourceKind.Augmented ? source.node.value : null;
    const addsInteger = summand?.kind === NodeKind.Number && summand.form === "int";
    const flags = [givesValue, isOnClass, annotationNode(declaration) !== null, addsInteger];
    return `${topic}:${source.kind}${flags.map(Number).join("")}`;
  });
  const others = executionsIn(bodyScope(definition).execution).flatMap(({ stores }) =>
    stores.flatMap(({ target, scope }) =>
      target.kind === NodeKind.Attribute && !receiverNamedBy(target.value, scope)
        ? `?${scope.mangle(target.name)}#`
        : [],
    ),
  );
  return [...own, ...others];
}

/** Such a body binds names of the module. */
function bindsGlobals(definition: Declaration): boolean {
  if (!definition.scope.file.mayBindOuterNames) return false;
  const executions = executionsIn(bodyScope(definition).execution);
  return executions.some(({ scope }) => [...(scope.outerNames?.values() ?? [])].includes(true));
}

/** Something goes through all its members, so any of them may concern those who never name it. */
function isReadWhole(cls: ClassInfo): boolean {
  const flags = ClassFlag.Protocol | ClassFlag.Enum | ClassFlag.TypedDict | ClassFlag.NamedTuple;
  const infersVariance = cls.typeParameters.some(({ definition }) => definition.variance === null);
  const { metaclass } = cls.header;
  return (
    cls.is(flags) ||
    cls.model !== null ||
    infersVariance ||
    cls.derivesFromKnown("type") ||
    (!!metaclass && !metaclass.cls.standardName)
  );
}

function wordsOf(roots: readonly (SyntaxNode | null)[], more: readonly string[] = []): string {
  const words = new Set(more);
  const pending = roots.filter((root) => root !== null);
  const push = (child: SyntaxNode): void => void pending.push(child);
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === NodeKind.Name) words.add(node.name);
    else if (node.kind === NodeKind.Attribute) words.add(`.${node.name}`);
    const text = node.kind === NodeKind.String ? node.value : node.kind === NodeKind.Assign && node.typeComment;
    // A string may be an annotation, or the name of an attribute.
    for (const word of (text && text.length < MAX_QUOTED && text.match(WORD)) || []) words.add(`.${word}`);
    forEachChild(node, push);
  }
  return ` ${[...words].join(" ")} `;
}

const MAX_QUOTED = 2000;

class Outliner {
  readonly parts: Part[] = [];
  private readonly counts = new Map<string, number>();
  private readonly lines: LineMap;
  /** Tells the blocks of `if` and `try` statements apart. */
  private blocks = 0;

  constructor(private readonly module: StoredModule) {
    this.lines = linesOf(module);
  }

  private unique(key: string): string {
    const count = this.counts.get(key) ?? 0;
    this.counts.set(key, count + 1);
    return count === 0 ? key : `${key}~${count}`;
  }

  private add(key: string, kind: PartKind, name: string, content: string, { start, end }: Span, words: string): void {
    const { lines } = this;
    this.parts.push([this.unique(key), kind, name, digestText(content), lines.line(start), lines.line(end), words]);
  }

  /** With the rest of its last line, where a comment may give a type. */
  private textOf({ start, end }: Span): string {
    const { text } = this.module;
    const lineBreak = text.indexOf("\n", end);
    return text.slice(start, lineBreak < 0 ? text.length : lineBreak);
  }

  block(statements: readonly Statement[], scope: Scope, place: number): void {
    for (const statement of statements) this.statement(statement, scope, place);
  }

  private statement(node: Statement, scope: Scope, place: number): void {
    const isTop = scope.kind === ScopeKind.Module;
    const isInert =
      node.kind === NodeKind.ExpressionStatement && [NodeKind.String, NodeKind.Constant].includes(node.value.kind);
    if (isInert || node.kind === NodeKind.Pass) return;
    if (node.kind === NodeKind.If || node.kind === NodeKind.Try) this.compound(node, scope, place);
    else if (node.flow <= 0) this.fixed(node, scope, place);
    else if (node.kind === NodeKind.FunctionDef)
      this.function(scope.file.declarations[node.name.declaration], node, place);
    else if (node.kind === NodeKind.ClassDef) this.class(scope.file.declarations[node.name.declaration], node, place);
    else if (!isTop || !(this.imports(node, place) || this.exportList(node, place) || this.assignment(node, place)))
      this.fixed(node, scope, place);
  }

  private prefixOf({ declaration }: Scope): string {
    return declaration ? `${keyOfDefinition(declaration)}.` : "";
  }

  private fixed(node: Statement, scope: Scope, place: number): void {
    const imported = node.kind === NodeKind.ImportFrom ? node.names.map(({ name }) => name.name) : [];
    this.add(`${this.prefixOf(scope)}!`, "fixed", "", place + this.textOf(node), node, wordsOf([node], imported));
  }

  private compound(node: IfNode | TryNode, scope: Scope, place: number): void {
    const isIf = node.kind === NodeKind.If;
    const tests = isIf
      ? node.branches.map(({ test }) => test)
      : node.handlers.flatMap(({ type, name }) => [type, name]);
    const blocks = [
      ...(isIf ? [] : [node.body, node.finalBody]),
      ...(isIf ? node.branches : node.handlers).map(({ body }) => body),
      node.orElse,
    ];
    const content = [
      place,
      node.kind,
      ...tests.map((test) => test && this.module.text.slice(test.start, test.end)),
    ].join();
    this.add(`${this.prefixOf(scope)}!`, "fixed", "", content, { start: node.start, end: node.start }, wordsOf(tests));
    for (const block of blocks)
      this.block(block, scope, scope.kind === ScopeKind.Module ? ++this.blocks : place + 1 + blocks.indexOf(block));
  }

  private imports(node: Statement, place: number): boolean {
    const dotted = (path: readonly Identifier[]): string => path.map(({ name }) => name).join(".");
    if (node.kind === NodeKind.Import) {
      for (const one of node.modules) {
        const { name } = one.alias ?? one.path[0];
        this.add(`import ${name} ${dotted(one.path)}`, "name", name, `${place}`, one, " ");
      }
      return true;
    }
    if (node.kind !== NodeKind.ImportFrom || node.isStar || node.path[0]?.name === "__future__") return false;
    if (node.names.some(({ alias, name }) => MODULE_HOOKS.has((alias ?? name).name))) return false;
    for (const one of node.names) {
      const { name } = one.alias ?? one.name;
      const content = [place, node.level, dotted(node.path), one.name.name, one.alias !== null].join();
      this.add(`import ${name}`, "name", name, content, one, ` ${one.name.name} `);
    }
    return true;
  }

  /** A name that comes into a literal `__all__` concerns only those who use that name. */
  private exportList(node: Statement, place: number): boolean {
    if (node.kind !== NodeKind.Assign || node.targets.length !== 1) return false;
    const {
      targets: [target],
      value,
    } = node;
    const items = value.kind === NodeKind.List || value.kind === NodeKind.Tuple ? value.items : null;
    if (
      target.kind !== NodeKind.Name ||
      target.name !== "__all__" ||
      !items?.every((item) => item.kind === NodeKind.String)
    )
      return false;
    this.add("!", "fixed", "", `${place} __all__ ${value.kind} ${items.length > 0}`, target, " ");
    for (const item of items) this.add(`export ${item.value}`, "name", item.value, "", item, " ");
    this.add("export __all__", "name", "__all__", `${items.length}`, target, " ");
    return true;
  }

  private assignment(node: Statement, place: number): boolean {
    const targets = assignedTargets(node);
    const names = targets.flatMap((target) =>
      target.kind === NodeKind.Name && !MODULE_HOOKS.has(target.name) ? target.name : [],
    );
    const words = wordsOf([node]);
    if (names.length === 0 || names.length < targets.length || mentionsOf(node).bound.size > names.length) return false;
    for (const name of names) this.add(`= ${name}`, "name", name, place + this.textOf(node), node, words);
    return true;
  }

  private class(declaration: Declaration, node: ClassDefNode, place: number): void {
    const { decorators, args, typeParameters, body, name } = node;
    const header = {
      start: decorators[0]?.start ?? node.start,
      end: Math.max(name.end, args.at(-1)?.end ?? 0, typeParameters.at(-1)?.end ?? 0),
    };
    const [first] = body.statements;
    const hasDocstring = first?.kind === NodeKind.ExpressionStatement && first.value.kind === NodeKind.String;
    const bounds = typeParameters.flatMap(({ bound, defaultValue }) => [bound, defaultValue]);
    const words = wordsOf([...decorators, ...args.map(({ value }) => value), ...bounds]);
    const kind = declaration.scope.kind === ScopeKind.Module ? "class" : "fixed";
    const content = `${place} ${hasDocstring} ${this.module.text.slice(header.start, header.end)}`;
    this.add(keyOfDefinition(declaration), kind, name.name, content, header, words);
    this.block(body.statements, bodyScope(declaration), 0);
  }

  private function(declaration: Declaration, node: FunctionDefNode, place: number): void {
    if (bindsGlobals(declaration)) {
      this.fixed({ ...node, start: node.decorators[0]?.start ?? node.start }, declaration.scope, place);
      return;
    }
    const { decorators, parameters, typeParameters, returns, body } = node;
    const annotations = [returns, ...parameters.map(({ annotation }) => annotation)];
    const defaults = [...parameters, ...typeParameters].map(({ defaultValue }) => defaultValue);
    const written = [node.name, ...parameters, ...defaults, returns].map((part) =>
      part && part.end <= body.start ? part.end : 0,
    );
    const header = { start: decorators[0]?.start ?? node.start, end: Math.max(...written) };
    const definition = functionOf(declaration);
    // Type comments have become strings, and stand outside the header.
    const commented = annotations.map((one) => (one?.kind === NodeKind.String ? one.value : ""));
    const traits = [
      hasTrivialBody(node),
      definition.isGenerator,
      alwaysRaises(definition),
      needsClassCell(declaration),
    ];
    const content = [place, this.module.text.slice(header.start, header.end), ...commented, ...traits].join();
    const key = keyOfDefinition(declaration);
    const name = declaration.binding?.name ?? "";
    const words = wordsOf([...decorators, ...annotations, ...defaults, ...typeParameters.map(({ bound }) => bound)]);
    this.add(key, kindOf(definition), name, content + parameters.map(({ kind }) => kind).join(), header, words);
    this.add(key + BODY_SUFFIX, "body", name, this.textOf(body), body, ` ${storesOf(declaration).join(" ")} `);
  }
}

function assignedTargets(node: Statement): readonly Expression[] {
  if (node.kind === NodeKind.Assign) return node.targets;
  if (node.kind === NodeKind.AnnotatedAssign) return [node.target];
  return node.kind === NodeKind.TypeAlias ? [node.name] : [];
}

function kindOf({ owner, name, declaration }: FunctionDefinition): PartKind {
  if (owner === null) return MODULE_HOOKS.has(name) ? "fixed" : "name";
  const isImplicit = isDunder(name) || name === "keys" || isDecoratedWith(declaration, "abstractmethod");
  return isImplicit || isWrapped(declaration) || isReadWhole(owner) ? "fixed" : "method";
}

/** All that the resolver and the binder tell of the module as a whole. */
function factsOf(module: StoredModule): string[] {
  const file = fileOf(module);
  const { isOpen, names } = reflectiveNamesOf(file);
  const sets: Record<string, ReadonlySet<string>> = { ...storeFactsOf(file), names };
  const named = Object.entries(sets).flatMap(([kind, values]) => Array.from(values, (name) => `${kind} ${name}`));
  return [`traits ${[...importTraits(module), isOpen]}`, ...named];
}

function importsOf(module: StoredModule): string {
  const own = runningImports(module).filter(({ modules }) => modules.some(({ origin }) => origin === Origin.Project));
  return digestText(own.map(({ node, isGuarded }) => isGuarded + module.text.slice(node.start, node.end)).join("\n"));
}

/** Null for a module in which any edit must concern all its importers. Call it inside `Analyzer.run`. */
export function outlineOf(module: StoredModule): Outline | null {
  if (module.origin !== Origin.Project || module.isOpaque || module.cells || module.tree.problems.length > 0)
    return null;
  const outliner = new Outliner(module);
  outliner.block(module.tree.statements, fileOf(module).scope, 0);
  return { parts: outliner.parts, facts: factsOf(module), imports: importsOf(module) };
}
