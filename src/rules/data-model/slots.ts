/** Assignments in the methods of a class that its `__slots__` leave no room for, whether or not anything calls them. */

import { attributeWrites } from "../../binding/attribute-writes.ts";
import { bodyScope } from "../../binding/bind.ts";
import { mangle } from "../../binding/scope.ts";
import { specialMethod } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { isDynamic } from "../../types/type.ts";
import type { Reporter } from "../reporter.ts";

const WITHOUT_DICT = new Set(["object", "abc.ABC"]);

/** Null if the class gives its instances a `__dict__`, or may. */
function ownSlots(cls: ClassInfo): readonly string[] | null {
  if (cls.module.isStub) return WITHOUT_DICT.has(cls.standardName) ? [] : null;
  const { dataclass, hasOtherDecorator } = cls.traits;
  if (hasOtherDecorator || dataclass?.isStandard === false) return null;
  const slots = cls.source.slots(cls) ?? (dataclass?.slots ? cls.source.fields(cls).map(({ name }) => name) : null);
  return slots && !slots.includes("__dict__") ? slots.map((name) => mangle(name, cls.name)) : null;
}

/** Empty slots mark a mixin, whose subclasses bring the room. */
export function hasOnlySlots(cls: ClassInfo): boolean {
  return (
    !!ownSlots(cls)?.length && !cls.is(ClassFlag.UnknownBase) && cls.mro.every((entry) => ownSlots(entry.cls) !== null)
  );
}

export function checkSlotAssignments(cls: ClassInfo, reporter: Reporter): void {
  if (!cls.declaration || !hasOnlySlots(cls)) return;
  const slots = cls.mro.map((entry) => ownSlots(entry.cls));
  const hasOwnRules =
    cls.header.metaclass?.cls.standardName === "" || findInClass(cls, "__setattr__")?.owner.knownAs !== "object";
  if (hasOwnRules) return;
  for (const [name, writes] of attributeWrites(bodyScope(cls.declaration))) {
    if (slots.some((names) => names?.includes(name))) continue;
    const member = findInClass(cls, name);
    const stored = member && member.flags & MemberFlag.InClassDict ? member.type() : undefined;
    if (stored && (isDynamic(stored) || specialMethod(stored, "__set__"))) continue;
    for (const { declaration, isOnClass } of writes) {
      if (isOnClass || !declaration.givesValue || declaration.target.kind !== NodeKind.Attribute) continue;
      const message = `\`${name}\` is not in the \`__slots__\` of \`${cls.name}\`, whose instances have no \`__dict__\``;
      reporter.report("invalid-attribute-access", attributeSpan(declaration.target), message);
    }
  }
}
