/** Reads, from outside a class, of an attribute that it has a slot or an annotation for, and that nothing ever sets. */

import { abstractMembers } from "../../datamodel/abstract.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import type { Context } from "../../inference/context.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { Origin } from "../../modules/source-module.ts";
import { finalHeirs } from "../../summaries/heirs.ts";
import { Instances } from "../../summaries/instances.ts";
import { isSuppliedBySubclass, mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import type { AttributeNode } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { classQuery } from "../../types/class-query.ts";
import { type InstanceType, TypeKind } from "../../types/type.ts";
import { definedAt, isForCheckersOnly } from "../declarations/inspection.ts";
import type { Survey } from "./survey.ts";

const HAS_VALUE =
  MemberFlag.InClassDict | MemberFlag.OnInstance | MemberFlag.OnClass | MemberFlag.Function | MemberFlag.Synthesized;

export class DeclaredOnlyReads {
  /** Each attribute is judged, and reported, once in a check. The cache must hear of each check's searches. */
  private readonly judged = new Map<ClassInfo, Set<string>>();

  constructor(private readonly survey: Survey) {}

  check(node: AttributeNode, { scope }: Context): void {
    const owner = this.survey.typeOf(node.value);
    if (owner.kind !== TypeKind.Instance || owner.cls.module.origin !== Origin.Project || owner.cls.module.isStub)
      return;
    const { cls } = owner;
    const { name } = node;
    const member = findMember(cls, name);
    const isBare = member && (member.flags & MemberFlag.Slot || !(member.flags & HAS_VALUE));
    if (!isBare || member.owner.module.isStub || scope.execution.memberNames?.has(name)) return;
    const judged = this.judged.get(cls) ?? new Set<string>();
    if (judged.has(name)) return;
    this.judged.set(cls, judged.add(name));
    if (!isNeverSet(cls, name)) return;
    const message = `an instance of \`${cls.name}\` has no \`${name}\`: it is declared, and nothing sets it`;
    this.survey.reportCrash("unset-attribute", "AttributeError", attributeSpan(node), message, {
      notes: definedAt(name, member.declarations[0]),
      help: "give it a first value in `__init__` or in the class body",
    });
  }
}

const isOnlyForCheckers = classQuery(
  "checking-only class",
  ({ node, module }) => node !== null && isForCheckersOnly(node, module),
  { unfinished: false },
);

function isNeverSet(cls: ClassInfo, name: string): boolean {
  const isSetByHand = ({ cls: one }: InstanceType): boolean =>
    one.traits.dataclass !== null || one.is(ClassFlag.NamedTuple) || one.source.assignedMember(one, name) !== undefined;
  const isStandIn = ({ cls: one }: InstanceType): boolean => !one.module.isStub && isOnlyForCheckers(one);
  if (cls.mro.some(isSetByHand) || cls.mro.some(isStandIn) || !isPlainlyBuilt(cls) || abstractMembers(cls).length > 0)
    return false;
  // A hook can hand the class to anything.
  const isHooked = findInClass(cls, "__init_subclass__", cls)?.owner.module.isStub === false;
  const instances = isHooked || cls.header.metaclass?.cls.standardName === "" ? null : Instances.of(cls);
  if (!instances?.lacks(name) || instances.construction.isOpen) return false;
  // A class whose constructor sets nothing leaves its attributes to others.
  if (instances.construction.writes.size === 0) return false;
  // One that adds only annotations to a base describes instances of that base.
  const { owner } = findMember(cls, name) ?? { owner: cls };
  if (owner.mro.length > 2 && !findInClass(owner, "__slots__") && owner.ownMember("__init__") === undefined)
    return false;
  const later = instances.laterUses();
  const { reads, writes, isProbed } = later.of(name);
  // One that the class itself reads is reported there.
  if (later.isOpen || isProbed || writes.length > 0 || reads.length > 0) return false;
  return (
    !mayBeSetElsewhere(instances.hierarchy, name, Suspicion.High) &&
    !isSuppliedBySubclass(cls, name) &&
    finalHeirs(cls).length === 0
  );
}
