/** Splits a module into parts, so that an edit can be told by the names that it concerns. */

import { bodyScope, executionsIn } from "../../binding/bind.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import type { AttributeWrite } from "../../index/attribute-writes.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { reflectiveNamesOf } from "../../index/reflection.ts";
import { needsClassCell, storeFactsOf } from "../../index/stores.ts";
import { evaluateIn } from "../../inference/context.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { isReachable } from "../../inference/flow/reachability.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { alwaysRaises } from "../../inference/functions/inferred-returns.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import { importTraits } from "../../modules/resolver.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf } from "../../query/modules.ts";
import { importsOf } from "../../rules/everyday/module-imports.ts";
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
import type { Aspect } from "../../types/footprint.ts";
import { linesOf } from "../locator.ts";
import { digestText } from "./digest.ts";
import type { Outline, Part, PartKind, Topic } from "./journal.ts";
import {
  concernsWholeModule,
  hasComputedHeader,
  holdsCall,
  isInferred,
  kindOfFunction,
  kindOfVariable,
  MODULE_HOOKS,
  mayBeObject,
  restsOnStores,
} from "./part-kinds.ts";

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

/** The names of the module that the body binds. */
function globalsBoundBy(definition: Declaration): string[] {
  if (definition.scope.file.outerNameSites.global.length === 0) return [];
  const outer = executionsIn(bodyScope(definition).execution).flatMap(({ scope }) => [...(scope.outerNames ?? [])]);
  return outer.flatMap(([name, isGlobal]) => (isGlobal ? name : []));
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

type Description = [key: string, kind: PartKind, name: string, content: string, span: Span, words: string];

/** The tests and the branches that lead to a block. */
interface Place {
  readonly text: string;
  readonly tests: readonly (SyntaxNode | null)[];
}

const UNGUARDED: Place = { text: "", tests: [] };

class Outliner {
  readonly parts: Part[] = [];
  private readonly counts = new Map<string, number>();
  private readonly lines: LineMap;

  constructor(private readonly module: StoredModule) {
    this.lines = linesOf(module);
  }

  private unique(key: string): string {
    const count = this.counts.get(key) ?? 0;
    this.counts.set(key, count + 1);
    return count === 0 ? key : `${key}~${count}`;
  }

  private add([key, kind, name, content, { start, end }, words]: Description, isComputed = false): void {
    const [first, last] = [this.lines.line(start), this.lines.line(end)];
    this.parts.push([this.unique(key), kind, name, digestText(content), first, last, words, isComputed ? 1 : 0]);
  }

  /** With the rest of its last line, where a comment may give a type. */
  private textOf({ start, end }: Span): string {
    const { text } = this.module;
    const lineBreak = text.indexOf("\n", end);
    return text.slice(start, lineBreak < 0 ? text.length : lineBreak);
  }

  block(statements: readonly Statement[], scope: Scope, place: Place): void {
    for (const statement of statements) this.statement(statement, scope, place);
  }

  private statement(node: Statement, scope: Scope, place: Place): void {
    const isInert =
      node.kind === NodeKind.ExpressionStatement && [NodeKind.String, NodeKind.Constant].includes(node.value.kind);
    if (isInert || node.kind === NodeKind.Pass) return;
    const { declarations } = scope.file;
    if (node.kind === NodeKind.If || node.kind === NodeKind.Try) this.compound(node, scope, place);
    else if (node.flow <= 0) this.other(node, scope, { ...place, text: `${place.text} unreachable` });
    else if (node.kind === NodeKind.FunctionDef) this.function(declarations[node.name.declaration], node, place);
    else if (node.kind === NodeKind.ClassDef) this.class(declarations[node.name.declaration], node, place);
    else if (scope.kind === ScopeKind.Module && (this.imports(node, place) || this.exportList(node, place))) return;
    else if (!this.assignment(node, scope, place)) this.other(node, scope, place);
  }

  private other(node: Statement, scope: Scope, place: Place): void {
    const imported = node.kind === NodeKind.ImportFrom ? node.names.map(({ name }) => name.name) : [];
    const rest = [place.text + this.textOf(node), node, wordsOf([node, ...place.tests], imported)] as const;
    const { bound, read, passed } = mentionsOf(node);
    if (scope.declaration) this.add([`${prefixOf(scope)}!`, "class", "", ...rest], true);
    else if (concernsWholeModule(node, rest[2])) this.add(["!", "fixed", "", ...rest]);
    else {
      // What a name holds at the end of the module counts if it is bound more than once.
      const rebound = [...read].filter((name) => (scope.bindings.get(name)?.declarations.length ?? 0) > 1);
      for (const name of new Set([...bound, ...rebound])) this.add([`= ${name}`, "name", name, ...rest], true);
      for (const name of passed) this.add([`> ${name} ${digestText(rest[0])}`, "value", name, rest[0], node, " "]);
      this.add([`! ${digestText(rest[0])}`, "effect", "", ...rest], true);
    }
  }

  private compound(node: IfNode | TryNode, scope: Scope, outer: Place): void {
    const isIf = node.kind === NodeKind.If;
    const tests = isIf
      ? node.branches.map(({ test }) => test)
      : node.handlers.flatMap(({ type, name }) => [type, name]);
    const blocks = [
      ...(isIf ? [] : [node.body, node.finalBody]),
      ...(isIf ? node.branches : node.handlers).map(({ body }) => body),
      node.orElse,
    ];
    const written = tests.map((test) => test && this.module.text.slice(test.start, test.end));
    const text = digestText([outer.text, node.kind, ...written].join());
    const all = [...outer.tests, ...tests];
    const bound = tests.flatMap((test) => (test ? [...(isIf ? mentionsOf(test).bound : mentionsOf(test).bare)] : []));
    const own = bound.filter((name) => scope.bindings.get(name)?.declarations.some(isBoundInTest));
    this.add([`${prefixOf(scope)}? ${text}`, "guard", "", "", node, wordsOf(tests)], tests.some(holdsCall));
    for (const name of own) this.variable(name, scope, text, { start: node.start, end: node.start }, wordsOf(tests));
    blocks.forEach((block, index) => void this.block(block, scope, { text: `${text} ${index}`, tests: all }));
  }

  private imports(node: Statement, { text }: Place): boolean {
    const dotted = (path: readonly Identifier[]): string => path.map(({ name }) => name).join(".");
    if (node.kind === NodeKind.Import) {
      for (const one of node.modules) {
        const { name } = one.alias ?? one.path[0];
        this.add([
          `import ${name} ${dotted(one.path)}`,
          "name",
          name,
          text + node.isLazy + (one.alias !== null),
          one,
          " ",
        ]);
      }
      return true;
    }
    if (node.kind !== NodeKind.ImportFrom || node.isStar || node.path[0]?.name === "__future__") return false;
    if (node.names.some(({ alias, name }) => MODULE_HOOKS.has((alias ?? name).name))) return false;
    for (const one of node.names) {
      const { name } = one.alias ?? one.name;
      const content = [text, node.isLazy, node.level, dotted(node.path), one.name.name, one.alias !== null].join();
      this.add([`import ${name}`, "name", name, content, one, ` ${one.name.name} `]);
    }
    return true;
  }

  /** A name that comes into a literal `__all__` concerns only those who use that name. */
  private exportList(node: Statement, { text }: Place): boolean {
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
    this.add(["!", "fixed", "", `${text} __all__ ${value.kind} ${items.length > 0}`, target, " "]);
    for (const item of items) this.add([`export ${item.value}`, "name", item.value, "", item, " "]);
    this.add(["export __all__", "name", "__all__", `${items.length}`, target, " "]);
    return true;
  }

  private assignment(node: Statement, scope: Scope, { text }: Place): boolean {
    const targets = assignedTargets(node);
    const names = targets.flatMap((target) => (target.kind === NodeKind.Name ? scope.mangle(target.name) : []));
    if (names.length === 0 || names.length < targets.length || mentionsOf(node).bound.size > names.length) return false;
    const [content, words] = [text + this.textOf(node), wordsOf([node])];
    for (const name of names) this.variable(name, scope, content, node, words, isInferred(node));
    return true;
  }

  private variable(name: string, scope: Scope, content: string, at: Span, words: string, isComputed = true): void {
    const kind = kindOfVariable(scope, name);
    // A field's class decides what the constructor takes, if it is a descriptor.
    this.add([`${prefixOf(scope)}= ${name}`, kind, name, content, at, words], isComputed || kind === "special");
  }

  private class(declaration: Declaration, node: ClassDefNode, { text }: Place): void {
    const { decorators, args, typeParameters, body, name } = node;
    const header = {
      start: decorators[0]?.start ?? node.start,
      end: Math.max(name.end, args.at(-1)?.end ?? 0, typeParameters.at(-1)?.end ?? 0),
    };
    const [first] = body.statements;
    const hasDocstring = first?.kind === NodeKind.ExpressionStatement && first.value.kind === NodeKind.String;
    const bounds = typeParameters.flatMap(({ bound, defaultValue }) => [bound, defaultValue]);
    const bases = args.map(({ value }) => value);
    const words = wordsOf([...decorators, ...bases, ...bounds]);
    const content = `${text} ${hasDocstring} ${this.module.text.slice(header.start, header.end)}`;
    const isComputed = bases.some(holdsCall) || decorators.some((one) => mayBeObject(one, declaration.scope));
    const own = declaration.binding?.name ?? name.name;
    this.add([keyOfDefinition(declaration), "class", own, content, header, words], isComputed);
    this.block(body.statements, bodyScope(declaration), UNGUARDED);
  }

  private function(declaration: Declaration, node: FunctionDefNode, { text }: Place): void {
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
      ...parameters.map(({ kind }) => kind),
      restsOnStores(definition.owner) && writesOf(declaration).size > 0 && this.textOf(body),
    ];
    const content = [text, this.module.text.slice(header.start, header.end), ...commented, ...traits].join();
    const key = keyOfDefinition(declaration);
    const name = declaration.binding?.name ?? "";
    const words = wordsOf([...decorators, ...annotations, ...defaults, ...typeParameters.map(({ bound }) => bound)]);
    this.add([key, kindOfFunction(definition), name, content, header, words], hasComputedHeader(definition));
    // What a body does to its receiver depends on what that is called.
    const code = `${parameters[0]?.name.name} ${this.textOf(body)}`;
    this.add([key + BODY_SUFFIX, "body", name, code, body, ` ${storesOf(declaration).join(" ")} `]);
    for (const bound of globalsBoundBy(declaration)) {
      const kind = MODULE_HOOKS.has(bound) ? "fixed" : "name";
      this.add([`global ${bound}`, kind, bound, content + this.textOf(body), node, wordsOf([node])], true);
    }
  }
}

function prefixOf({ declaration }: Scope): string {
  return declaration ? `${keyOfDefinition(declaration)}.` : "";
}

function isBoundInTest({ source }: Declaration): boolean {
  return source.kind === SourceKind.Except || source.kind === SourceKind.Walrus;
}

function assignedTargets(node: Statement): readonly Expression[] {
  if (node.kind === NodeKind.Assign) return node.targets;
  if (node.kind === NodeKind.AnnotatedAssign) return [node.target];
  return node.kind === NodeKind.TypeAlias ? [node.name] : [];
}

/** All that the resolver and the binder tell of the module as a whole. */
function factsOf(module: StoredModule): string[] {
  const file = fileOf(module);
  const { isOpen, names } = reflectiveNamesOf(file);
  const sets: Record<string, ReadonlySet<string>> = { ...storeFactsOf(file), names };
  const named = Object.entries(sets).flatMap(([kind, values]) => Array.from(values, (name) => `${kind} ${name}`));
  const ends = evaluateIn(file.scope, (context) => isReachable(file.scope.execution.end, context));
  return [`traits ${[...importTraits(module), isOpen, ends]}`, ...named];
}

function importAspectsOf(module: StoredModule): Outline["imports"] {
  const texts = new Map<Aspect, string>();
  const add = (aspect: Aspect, text: string): void => void texts.set(aspect, `${texts.get(aspect) ?? ""}${text}\n`);
  for (const { node, modules, source, isGuarded } of importsOf(module)) {
    if (![source, ...modules].some((one) => one?.origin === Origin.Project)) continue;
    const written = module.text.slice(node.start, node.end);
    add("imports", isGuarded + written);
    add("imported modules", [isGuarded, source?.name, ...modules.map(({ name }) => name)].join());
    if (source) add(`takes from ${source.name}`, written);
  }
  return Object.fromEntries(Array.from(texts, ([aspect, text]) => [aspect, digestText(text)]));
}

/** Null for a module in which any edit must concern all its importers. Call it inside `Analyzer.run`. */
export function outlineOf(module: StoredModule): Outline | null {
  if (module.origin !== Origin.Project || module.isOpaque || module.cells || module.tree.problems.length > 0)
    return null;
  const outliner = new Outliner(module);
  outliner.block(module.tree.statements, fileOf(module).scope, UNGUARDED);
  return { parts: outliner.parts, facts: factsOf(module), imports: importAspectsOf(module) };
}
