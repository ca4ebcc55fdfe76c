/** Assignments in the methods of a class that its `__slots__` leave no room for, whether or not anything calls them. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { mangle, SourceKind } from "../../binding/scope.ts";
import { specialMethod } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { type Expression, NodeKind, type Statement } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { isDynamic } from "../../types/type.ts";
import { blocksOf } from "../everyday/survey.ts";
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

/** Each `__setattr__` on the way to `object` either raises or hands the same name on. */
function storesAsObjectDoes(cls: ClassInfo, after?: ClassInfo): boolean {
  const hook = findInClass(cls, "__setattr__", after);
  if (!hook || hook.owner.knownAs === "object") return true;
  const [definition, another] = hook.declarations;
  if (another || definition?.source.kind !== SourceKind.Function || definition.source.node.decorators.length > 0)
    return false;
  const scope = bodyScope(definition);
  const { parameters, body } = definition.source.node;
  const isHandedOn = (node: Expression): boolean => {
    if (node.kind !== NodeKind.Call || node.callee.kind !== NodeKind.Attribute) return false;
    const owner = node.callee.value;
    const origin = originOf(owner.kind === NodeKind.Call ? owner.callee : owner, scope);
    const key = node.args.at(-2)?.value;
    const isSameName = key?.kind === NodeKind.Name && key.name === parameters[1]?.name.name;
    return node.callee.name === "__setattr__" && (origin === "super" || origin === "object") && isSameName;
  };
  const ends = (block: readonly Statement[], endsLater = false): boolean =>
    block.reduceRight((endsAfter, node) => {
      if (node.kind === NodeKind.If) return blocksOf(node).every((branch) => ends(branch, endsAfter));
      if (node.kind !== NodeKind.ExpressionStatement && node.kind !== NodeKind.Return)
        return node.kind === NodeKind.Raise;
      return node.value !== null && (isHandedOn(node.value) || (endsAfter && node.value.kind === NodeKind.String));
    }, endsLater);
  return ends(body.statements) && storesAsObjectDoes(cls, hook.owner);
}

export function checkSlotAssignments(cls: ClassInfo, reporter: Reporter): void {
  if (!cls.declaration || !hasOnlySlots(cls)) return;
  const slots = cls.mro.map((entry) => ownSlots(entry.cls));
  if (cls.header.metaclass?.cls.standardName === "" || !storesAsObjectDoes(cls)) return;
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
