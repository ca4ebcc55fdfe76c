/** Attributes that a class fills with objects of its own making, which no subclass of theirs can stand in for. */

import { bodyScope } from "../../binding/bind.ts";
import { assignedNode } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { writesTo } from "../../index/attribute-writes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { type InstanceType, TypeKind } from "../../types/type.ts";
import { typeIn } from "../expressions/expressions.ts";

/** Null unless each assignment in the class, apart from those of `None`, calls one and the same class. */
export function madeIn(cls: ClassInfo, attribute: string): InstanceType | null {
  const writes = (cls.declaration && writesTo(attribute, bodyScope(cls.declaration))) ?? [];
  const made = writes.flatMap(({ declaration }) => {
    const value = assignedNode(declaration);
    if (isNoneConstant(value)) return [];
    if (value?.kind !== NodeKind.Call) return [null];
    const callee = typeIn(declaration.scope, value.callee);
    return [callee.kind === TypeKind.Class && callee.isExact ? callee.instance : null];
  });
  const [first] = made;
  if (first?.kind !== TypeKind.Instance || made.some((one) => one !== first)) return null;
  // A `__new__` in source may give something else.
  return findInClass(first.cls, "__new__")?.owner.module.isStub ? unknownInstance(first.cls) : null;
}
