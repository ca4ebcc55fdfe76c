/** Splits a module into parts, keyed as `query/watch.ts` keys its facts, so that two versions can be compared. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import { importTraits } from "../../modules/resolver.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { blocksOf, namesBoundBy } from "../../query/statements.ts";
import { ALL_NAMES, ALL_STATEMENTS, CLASS_SUFFIX, FUNCTION_SUFFIX } from "../../query/watch.ts";
import type { LineMap } from "../../syntax/line-map.ts";
import { type ClassDefNode, type FunctionDefNode, NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { startWithDecorators } from "../../syntax/spans.ts";
import { linesOf } from "../locator.ts";
import { digestText } from "./digest.ts";
import type { Outline, Part } from "./journal.ts";

/** The key of the part that stands for `importTraits`. */
export const TRAITS = "%";

const PLAIN_COMMENT = /#(?!\s*type:).*/g;

/** Where a statement stands. */
interface Setting {
  readonly scope: Scope;
  /** The key of the module or class. */
  readonly prefix: string;
  /** Tells the branches and the class statements that lead there from all others. */
  readonly branch: string;
}

class Outliner {
  readonly parts: Part[] = [];
  readonly summaries: Part[] = [];
  private readonly counts = new Map<string, number>();
  private readonly text: string;
  private readonly lines: LineMap;

  constructor(module: StoredModule) {
    this.text = module.text;
    this.lines = linesOf(module);
  }

  private add(key: string, content: string, { start, end }: Span): void {
    this.parts.push([key, digestText(content), this.lines.line(start), this.lines.line(end)]);
  }

  /** With the rest of its last line, where a comment may give a type. */
  private textOf({ start, end }: Span): string {
    const lineBreak = this.text.indexOf("\n", end);
    return this.text.slice(start, lineBreak < 0 ? this.text.length : lineBreak);
  }

  private distinct(content: string): string {
    const count = this.counts.get(content) ?? 0;
    this.counts.set(content, count + 1);
    return digestText(`${count} ${content}`);
  }

  body(statements: readonly Statement[], setting: Setting): void {
    for (const node of statements) this.statement(node, setting);
    const { scope, prefix } = setting;
    const summarise = (key: string, content: string) => this.summaries.push([prefix + key, digestText(content), 0, 0]);
    summarise(ALL_NAMES, [...scope.bindings.keys()].join());
    for (const [name, { isHidden, declarations }] of scope.bindings) {
      // These are bound by no statement of their own.
      const stray = declarations.filter(
        ({ source, scope: home }) =>
          source.kind === SourceKind.Except || source.kind === SourceKind.Walrus || home.execution !== scope.execution,
      );
      const holders = stray.map(({ target }) =>
        this.textOf(statements.find(({ end }) => target.start < end) ?? target),
      );
      if (isHidden || stray.length > 0 || scope.bindings.get(name)?.isAssignedElsewhere)
        summarise(name, [isHidden, ...holders].join());
    }
    for (const [reference, ids] of scope.execution.tested) {
      // A comprehension has variables of its own.
      if (/^[^.[]*#/.test(reference)) continue;
      const tests = ids.map((id) => scope.file.flows[id].test);
      summarise(reference.split(/[.[]/, 1)[0], tests.map((test) => test && this.textOf(test)).join());
    }
  }

  private statement(node: Statement, setting: Setting): void {
    const { scope, prefix, branch } = setting;
    const blocks = blocksOf(node);
    const context = `${branch} ${node.flow > 0} `;
    if (blocks !== null) {
      // Any statement of a `try` may decide which of the others have run.
      const tests = node.kind === NodeKind.If ? node.branches.map(({ test }) => test) : [node];
      const inner = this.distinct(prefix + context + tests.map((test) => this.textOf(test)).join("\n"));
      for (const test of tests) this.add(prefix + ALL_STATEMENTS, inner, test);
      blocks.forEach((block, index) => {
        for (const one of block) this.statement(one, { scope, prefix, branch: inner + index });
      });
    } else if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef)
      this.definition(node, context, setting);
    else {
      const names = namesBoundBy(node)?.map((name) => scope.mangle(name)) ?? [""];
      const items = node.kind === NodeKind.ImportFrom && names[0] !== "" ? node.names : null;
      // One more name in an import leaves the others as they were.
      const head = items && this.text.slice(node.start, items[0]?.start).replace(/[\s(\\]|#.*/g, "");
      if (names.length === 0) this.add(prefix + ALL_STATEMENTS, context + this.textOf(node), node);
      names.forEach((name, index) => {
        const item = items?.[index];
        const content = item ? `${head} ${this.text.slice(item.start, item.end)}` : this.textOf(node);
        this.add(prefix + name, context + content, item ?? node);
      });
    }
  }

  private definition(node: FunctionDefNode | ClassDefNode, context: string, { scope, prefix }: Setting): void {
    const { name, body } = node;
    const key = prefix + scope.mangle(name.name);
    const inner =
      node.kind === NodeKind.ClassDef ? node.args : node.parameters.flatMap((one) => [one, one.defaultValue]);
    const last = [name, ...node.typeParameters, ...inner, node.kind === NodeKind.ClassDef ? null : node.returns];
    const start = startWithDecorators(node);
    const end = last.reduce((most, part) => (part && part.end <= body.start ? Math.max(most, part.end) : most), start);
    const rest = this.text.slice(end, body.start).replace(PLAIN_COMMENT, "").replace(/\s/g, "");
    const header = context + this.text.slice(start, end) + rest;
    const declaration = scope.file.declarations[name.declaration];
    // A stub's hidden definitions are not bound.
    this.add(key, declaration ? header : header + this.textOf(body), { start, end });
    if (node.kind === NodeKind.FunctionDef) this.add(key + FUNCTION_SUFFIX, this.textOf(body), body);
    else if (declaration)
      this.body(body.statements, {
        scope: bodyScope(declaration),
        prefix: key + CLASS_SUFFIX,
        branch: this.distinct(key),
      });
  }
}

/** Null for a module in which any edit must count as a change of all of it. Call it inside `Analyzer.run`. */
export function outlineOf(module: StoredModule): Outline | null {
  if (module.origin !== Origin.Project || module.isOpaque || module.cells || module.tree.problems.length > 0)
    return null;
  const outliner = new Outliner(module);
  outliner.body(module.tree.statements, { scope: fileOf(module).scope, prefix: "", branch: "" });
  return [...outliner.parts, ...outliner.summaries, [TRAITS, importTraits(module).join(), 0, 0]];
}
