/** The names for which a `__getattr__` in source is seen to raise. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { refusesName } from "../../binding/refused-names.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import type { FunctionDefNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { madeIn } from "./made-attributes.ts";

export function fallbackRefuses(cls: ClassInfo, name: string): boolean {
  const [definition, another] = cls.ownMember("__getattr__")?.declarations ?? [];
  if (another || definition?.source.kind !== SourceKind.Function || cls.module.isStub) return false;
  const { node } = definition.source;
  if (node.decorators.length > 0) return false;
  const scope = bodyScope(definition);
  const target = forwardingTarget(node, scope);
  const held = target && madeIn(cls, target);
  // What has a fallback of its own may lead back here.
  if (held && !findInClass(held.cls, "__getattr__"))
    return !name.endsWith("__") && findAttribute(held, name) === undefined;
  return refusesName(node, name);
}

/** The `inner` of a `__getattr__` whose whole work is `return getattr(self.inner, name)`. */
function forwardingTarget({ parameters }: FunctionDefNode, scope: Scope): string | null {
  const [only, another] = scope.execution.returns;
  const call = another ? null : only?.value;
  if (call?.kind !== NodeKind.Call || call.args.length !== 2 || originOf(call.callee, scope) !== "getattr") return null;
  const [{ value: owner }, { value: key }] = call.args;
  const isAsked = key.kind === NodeKind.Name && key.name === parameters[1]?.name.name;
  const isUntouched = isAsked && scope.bindings.get(key.name)?.declarations.length === 1;
  return isUntouched && owner.kind === NodeKind.Attribute && receiverNamedBy(owner.value, scope)
    ? scope.mangle(owner.name)
    : null;
}
