/** What `raise` takes and `except` catches. */

import { callValue } from "../../datamodel/invoke.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { join } from "../../relations/join.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { classOf, isKnown, known, noneType } from "../../types/build.ts";
import { isDynamic, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { universe } from "../../types/universe.ts";
import type { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { listedClasses } from "../expressions/listed-classes.ts";

export function checkRaised(node: Expression, isCause: boolean, context: Context): void {
  const type = infer(node, context);
  const base = known("BaseException");
  const allowed = union([base, classOf(base), ...(isCause ? [noneType()] : [])]);
  if (!isAssignable(type, allowed) || isKnown(type, "types.NotImplementedType"))
    context.report({ kind: "not-exception", at: node, type });
  else if (type.kind === TypeKind.Class && type.isExact) callValue(type, [], context.site(node));
}

export function caughtType(node: Expression, isGroup: boolean, context: Context): Type {
  const base = known("BaseException");
  const types = listedClasses(infer(node, context)).map(({ type, isLoose }) => {
    if (type.kind === TypeKind.Class && isAssignable(type.instance, base)) return type.instance;
    if (!isLoose && !isAssignable(type, classOf(base))) context.report({ kind: "not-exception", at: node, type });
    return isDynamic(type) ? type : UNKNOWN;
  });
  const caught = types.find(isDynamic) ?? join(types);
  if (!isGroup || universe().target.minor < 11) return caught;
  return known(isAssignable(caught, known("Exception")) ? "ExceptionGroup" : "BaseExceptionGroup", caught);
}
