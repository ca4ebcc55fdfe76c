/** What `raise` takes and `except` catches. */

import { callValue } from "../datamodel/invoke.ts";
import { isAssignable } from "../relations/assignable.ts";
import { join } from "../relations/join.ts";
import type { Expression } from "../syntax/nodes.ts";
import { classOf, isKnown, known, noneType } from "../types/build.ts";
import { expand, shapeOf } from "../types/substitute.ts";
import { isDynamic, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { isLoose, membersOf, union } from "../types/unions.ts";
import { universe } from "../types/universe.ts";
import type { Context } from "./context.ts";
import { infer } from "./expressions.ts";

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
  const instances = (classes: Type): Type[] =>
    membersOf(expand(classes)).flatMap((member) => {
      const shape = shapeOf(member);
      if (shape) return shape.items.flatMap(instances);
      if (member.kind === TypeKind.Class && isAssignable(member.instance, base)) return member.instance;
      if (!isLoose(classes) && !isAssignable(member, classOf(base)))
        context.report({ kind: "not-exception", at: node, type: member });
      return isDynamic(member) ? member : UNKNOWN;
    });
  const types = instances(infer(node, context));
  const caught = types.find(isDynamic) ?? join(types);
  if (!isGroup || universe().target.minor < 11) return caught;
  return known(isAssignable(caught, known("Exception")) ? "ExceptionGroup" : "BaseExceptionGroup", caught);
}
