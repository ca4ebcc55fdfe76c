/** Inherited methods that build an instance of their own class, with arguments that a subclass no longer takes. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { SourceKind } from "../../binding/scope.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { refusalByClass, writtenArguments } from "../../summaries/call-chains.ts";
import { asMethod, Hierarchy, nameOf, type Placed } from "../../summaries/hierarchy.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";
import type { Effect } from "../../summaries/summary.ts";
import { type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { nodesAround } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type ClassFault, cited } from "./class-fault.ts";
import { sentenceOf, shapeOf } from "./refused-arguments.ts";

export function refusedRebuilding(cls: ClassInfo): ClassFault[] {
  const own = cls.ownMember("__init__") ?? cls.ownMember("__new__");
  if (!own || own.declarations.length === 0 || !isPlainlyBuilt(cls) || abstractMembers(cls).length > 0) return [];
  const hierarchy = new Hierarchy(cls);
  for (const owner of hierarchy.mro.slice(1)) {
    for (const name of owner.names()) {
      const found =
        (owner.declaration && !name.startsWith("_")) || name.endsWith("__") ? hierarchy.find(name) : undefined;
      const placed = found?.owner === owner ? asMethod(found) : undefined;
      for (const call of placed ? callsOfOwnClass(placed) : []) {
        const given = writtenArguments(shapeOf(call));
        const refusal = refusalByClass(cls, given);
        if (!placed || !refusal || refusalByClass(owner.cls, given)) continue;
        return [
          {
            key: `rebuilt ${nameOf(placed)} ${sentenceOf(refusal)}`,
            rule: "refused-argument",
            at: own.declarations[own.declarations.length - 1].target,
            message: `the inherited \`${name}\` cannot build \`${cls.name}\`: ${sentenceOf(refusal)}`,
            details: {
              notes: [[...cited(placed, call), " calls the class of its receiver"], ["CPython raises TypeError"]],
              help: `take the arguments that \`${owner.cls.name}\` does, or override \`${name}\``,
            },
          },
        ];
      }
    }
  }
  return [];
}

/** Those of `type(self)(...)` and `self.__class__(...)` that no `try` is around. */
function callsOfOwnClass({ method }: Placed): CallNode[] {
  const { definition, isWrapped } = method;
  if (definition?.source.kind !== SourceKind.Function || isWrapped) return [];
  if (!effectsOf(method).effects.some(mayTakeClass)) return [];
  const scope = bodyScope(definition);
  const { statements } = definition.source.node.body;
  const isReceiver = (node: Expression): boolean => receiverNamedBy(node, scope) === "instance";
  const isOwnClass = (node: Expression): boolean =>
    node.kind === NodeKind.Call
      ? node.args.length === 1 && originOf(node.callee, scope) === "type" && isReceiver(node.args[0].value)
      : node.kind === NodeKind.Attribute && node.name === "__class__" && isReceiver(node.value);
  const isTried = (call: CallNode): boolean => nodesAround(call, statements).some(({ kind }) => kind === NodeKind.Try);
  return scope.execution.calls.filter((call) => isOwnClass(call.callee) && !isTried(call));
}

function mayTakeClass(effect: Effect): boolean {
  if (effect.is === "read") return effect.name === "__class__";
  return effect.is === "other-call" && effect.receiverAt === 0 && effect.shape.positional === 1;
}
