/** The code that cannot run, on this version and platform, and so is not checked. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Context, evaluateIn } from "../../inference/context.ts";
import { isReachable } from "../../inference/flow/reachability.ts";
import { fileOf } from "../../query/modules.ts";
import type { Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { View } from "../workspace/view.ts";
import { blocksOf, spanOfStatements } from "./blocks.ts";

export function unreachableSpans({ module }: View): Span[] {
  const spans: Span[] = [];
  const visit = (statements: readonly Statement[], context: Context): void => {
    const { file } = context.scope;
    for (const [index, statement] of statements.entries()) {
      if (statement.flow <= 0 || !isReachable(file.flows[statement.flow], context)) {
        spans.push(spanOfStatements(statements.slice(index)));
        return;
      }
      const isDefinition = statement.kind === NodeKind.FunctionDef || statement.kind === NodeKind.ClassDef;
      if (isDefinition) enter(bodyScope(file.declarations[statement.name.declaration]), statement.body.statements);
      else for (const block of blocksOf(statement, module.text)) visit(block.statements, context);
    }
  };
  const enter = (scope: Scope, statements: readonly Statement[]) =>
    evaluateIn(scope, (context) => visit(statements, context));
  enter(fileOf(module).scope, module.tree.statements);
  return spans;
}
