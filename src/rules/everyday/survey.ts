/** What the checks of everyday slips share: the types of a module's expressions, and where each stands. */

import { type Scope, statementsOf } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Expression, Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { nodesAround } from "../../syntax/walk.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import { isErrorExpected } from "../expected-errors.ts";
import type { RuleName } from "../registry.ts";
import type { Details, Reporter } from "../reporter.ts";
import { ExpressionTypes } from "./expression-types.ts";

export class Survey {
  readonly types: ExpressionTypes;
  readonly module: SourceModule;

  constructor(readonly reporter: Reporter) {
    this.module = reporter.module;
    this.types = new ExpressionTypes(this.module.text.length);
  }

  /** Unknown for an expression that was not checked as a value. */
  typeOf(node: Expression): Type {
    return this.types.get(node) ?? UNKNOWN;
  }

  /** The nodes that contain `at`, outermost first. */
  around(at: Span): SyntaxNode[] {
    return nodesAround(at, this.module.tree.statements);
  }

  /** Reports something that raises `error`, unless the code never runs or is written to meet that. */
  reportCrash(rule: RuleName, error: string, at: Span, message: string, details: Details = {}): void {
    if (isErrorExpected(error, at, this.module) || isForCheckersOnly(at, this.module)) return;
    this.reporter.report(rule, at, message, details);
  }
}

/** The blocks directly inside a statement, short of the body of a definition. */
export function blocksOf(node: SyntaxNode): (readonly Statement[])[] {
  switch (node.kind) {
    case NodeKind.If:
      return [...node.branches.map(({ body }) => body), node.orElse];
    case NodeKind.For:
    case NodeKind.While:
      return [node.body, node.orElse];
    case NodeKind.With:
      return [node.body];
    case NodeKind.Try:
      return [node.body, ...node.handlers.map(({ body }) => body), node.orElse, node.finalBody];
    case NodeKind.Match:
      return node.cases.map(({ body }) => body);
    default:
      return [];
  }
}

/** The innermost block of the body that holds `at`. */
export function blockAround(at: Span, scope: Scope): readonly Statement[] {
  let block = statementsOf(scope);
  for (;;) {
    const holder = block.find((statement) => contains(statement, at));
    const inner = holder && blocksOf(holder).find((one) => holds(one, at));
    if (!inner) return block;
    block = inner;
  }
}

export function isJump({ kind }: SyntaxNode): boolean {
  return kind === NodeKind.Return || kind === NodeKind.Raise || kind === NodeKind.Continue || kind === NodeKind.Break;
}
