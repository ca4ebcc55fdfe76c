/** The types of expressions in bodies that are followed, each inferred once. */

import type { Scope } from "../binding/scope.ts";
import { Inquiry } from "../inference/context.ts";
import { infer } from "../inference/expressions/expressions.ts";
import { perAnalysis } from "../query/database.ts";
import { Memo } from "../query/memo.ts";
import type { Expression } from "../syntax/nodes.ts";
import type { Type } from "../types/type.ts";
import type { Knowledge } from "./frame.ts";

const shared = perAnalysis(() => new Memo<Expression, Type>());

/** For the length of one check or query. */
export class FollowedTypes {
  private readonly inquiry = new Inquiry();
  private readonly own = new Map<Expression, Type>();

  typeOf(node: Expression, scope: Scope): Type {
    const known = shared().get(node) ?? this.own.get(node);
    if (known) return known;
    const context = this.inquiry.contextIn(scope);
    const mark = shared().begin();
    const type = infer(node, context);
    if (context.state.isAllShared) return shared().set(node, type, mark);
    this.own.set(node, type);
    return type;
  }
}

/** For a question about one function, whose answer holds whoever asks. */
export function byTypesAlone(): Knowledge {
  const types = new FollowedTypes();
  return { typeOf: (node, scope) => types.typeOf(node, scope), states: { of: () => [] } };
}
