/** Whether the callers of a method pass arguments by a name that an override has dropped. */

import { SourceKind } from "../../binding/scope.ts";
import { followBody } from "../../inference/program.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import type { Member } from "../../types/class-info.ts";

/** Only the methods of the two classes are looked at. */
export function isCalledByDroppedName(own: Member, inherited: Member): boolean {
  const source = own.declarations.at(-1)?.source;
  const kept = source?.kind === SourceKind.Function ? source.node.parameters.map(({ name }) => name.name) : [];
  const usesDroppedName = ({ callee, args }: CallNode): boolean =>
    callee.kind === NodeKind.Attribute &&
    callee.name === own.name &&
    args.some(({ kind, name }) => kind === ArgumentKind.Keyword && !kept.some((one) => one === name));
  return [own, inherited]
    .flatMap(({ declarations }) => declarations[0]?.scope.execution.definitions ?? [])
    .some(
      (method) =>
        method.source.kind === SourceKind.Function && followBody(method).execution.calls.some(usesDroppedName),
    );
}
