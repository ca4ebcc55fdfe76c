/** The constructs of a body that choose what runs, beside one read and the assignments that could give it a value. */

import type { Declaration, Scope } from "../../binding/scope.ts";
import { onlyValueOf } from "../../inference/written-values.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { nodesAround } from "../declarations/inspection.ts";
import { isLoop, testsOf } from "./branching.ts";
import type { PathQuery } from "./paths.ts";
import { blocksOf, statementsOf } from "./survey.ts";
import { keysIn } from "./test-subjects.ts";

/** A construct that chooses what runs, with the references that its choice depends on. */
export interface Choice {
  readonly node: SyntaxNode;
  readonly keys: ReadonlySet<string>;
}

const TESTS = [NodeKind.Boolean, NodeKind.Compare, NodeKind.Unary];

export class BodyShape {
  readonly scope: Scope;
  readonly choices: Choice[] = [];
  readonly query: PathQuery;

  constructor(query: PathQuery) {
    const { read, context, rescues } = query;
    this.scope = context.scope;
    const loop = nodesAround(read, statementsOf(this.scope)).find(isLoop);
    // An assignment that comes later, and in no loop with the read, has no bearing on it.
    this.query = { ...query, rescues: rescues.filter(({ target }) => target.start < (loop ?? read).end) };
    for (const statement of statementsOf(this.scope)) this.gather(statement);
  }

  private gather(node: SyntaxNode): void {
    if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return;
    const tests = testsOf(node, this.query.read);
    if (tests) this.choices.push({ node, keys: new Set(tests.flatMap((test) => this.subjectsOf(test))) });
    forEachChild(node, (child) => this.gather(child));
  }

  /** To test `is_due`, after `is_due = is_last or is_late`, is to test those two as well. */
  private subjectsOf(test: Expression): string[] {
    return keysIn(test, this.scope).flatMap((key) => {
      const binding = this.scope.bindings.get(key);
      const value = binding && onlyValueOf(binding);
      return value && TESTS.includes(value.kind) ? [key, ...keysIn(value, this.scope)] : [key];
    });
  }

  rescuesIn(node: Span): Declaration[] {
    return this.query.rescues.filter(({ target }) => contains(node, target));
  }

  /** Whether the read and the assignment are in the same branch of it, so that it chooses nothing between them. */
  isShared({ node }: Choice, { target }: Declaration): boolean {
    return blocksOf(node).some((block) => holds(block, this.query.read) && holds(block, target));
  }
}
