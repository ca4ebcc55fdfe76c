/** What a protocol may derive from, and that its body declares all its members. */

import { bodyScope } from "../../binding/bind.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

export function checkProtocol({ cls, node, declaration }: ClassStatement, inspection: Inspection): void {
  if (cls.is(ClassFlag.UnknownBase)) return;
  if (!cls.is(ClassFlag.Protocol)) {
    const mark = cls.traits.isRuntimeCheckable && inspection.decorator(node, "typing.runtime_checkable");
    if (!mark) return;
    inspection.refuse(
      "invalid-protocol",
      mark,
      `\`${cls.name}\` is not a protocol, so it cannot be \`@runtime_checkable\``,
      {
        help: "list `Protocol` among its bases",
        isSure: !cls.traits.hasOtherDecorator,
      },
    );
    return;
  }
  for (const { cls: base } of cls.header.bases) {
    if (base.is(ClassFlag.Protocol) || base.knownAs === "object") continue;
    const isSure = base.standardName !== "" || !(base.module.isStub || base.traits.hasOtherDecorator);
    const message = `a protocol can derive only from protocols, and \`${base.name}\` is not one`;
    inspection.refuse("invalid-protocol", node.name, message, { isSure });
  }
  for (const [name, [first]] of attributeWrites(bodyScope(declaration))) {
    if (findInClass(cls, name)) continue;
    const message = `\`${name}\` is not declared in the body of the protocol`;
    inspection.report("protocol-definition", first.declaration.target, message);
  }
}
