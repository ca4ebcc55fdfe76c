/** The bases of a class against each other: final and disjoint ones, and what they define twice. */

import { findInClass } from "../../datamodel/lookup.ts";
import { ownAnnotation } from "../../inference/declarations.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { upcast } from "../../types/substitute.ts";
import type { InstanceType } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import { type ClassStatement, definedAt, type Inspection } from "./inspection.ts";
import { incompatibility, isInterface } from "./member-compatibility.ts";

export function checkBases(statement: ClassStatement, inspection: Inspection): void {
  const { cls, node } = statement;
  const { bases } = cls.header;
  for (const { cls: base } of bases) {
    if (!base.traits.isFinal) continue;
    inspection.report("final-overridden", node.name, `\`${base.name}\` is final, and cannot be derived from`, {
      notes: definedAt(base.name, base.declaration),
    });
  }
  if (cls.traits.isDisjointBase && cls.is(ClassFlag.Protocol | ClassFlag.TypedDict)) {
    const at = inspection.decorator(node, "typing.disjoint_base") ?? node.name;
    inspection.report("qualifier-definition", at, "`@disjoint_base` applies only to nominal classes");
  }
  if (bases.length < 2 || cls.is(ClassFlag.TypedDict | ClassFlag.InconsistentMro)) return;
  checkDisjointBases(statement, inspection);
  bases.forEach((later, index) => {
    for (const earlier of bases.slice(0, index)) checkSharedAncestors(earlier, later, statement, inspection);
    if (index > 0) checkHiddenMembers(later.cls, statement, inspection);
  });
}

/** Layouts that CPython itself refuses to combine are the data model's to report. */
function isDeclaredDisjoint({ traits, standardName }: ClassInfo): boolean {
  return (
    (traits.isDisjointBase && standardName === "") || (traits.dataclass?.slots === true && !traits.dataclass.isStandard)
  );
}

function disjointBaseOf(cls: ClassInfo): ClassInfo | undefined {
  return cls.mro.find(({ cls: one }) => one.traits.isDisjointBase || one.source.slots(one)?.length)?.cls;
}

function checkDisjointBases({ cls, node }: ClassStatement, inspection: Inspection): void {
  if (!cls.mro.some((entry) => entry.cls !== cls && isDeclaredDisjoint(entry.cls))) return;
  const candidates = cls.header.bases.flatMap((base) => disjointBaseOf(base.cls) ?? []);
  if (candidates.some((one) => candidates.every((other) => one.derivesFrom(other)))) return;
  for (const one of candidates.filter(isDeclaredDisjoint)) {
    const other = candidates.find((rival) => !rival.derivesFrom(one) && !one.derivesFrom(rival));
    if (!other) continue;
    inspection.report("incompatible-bases", node.name, `\`${one.name}\` and \`${other.name}\` are disjoint bases`);
    return;
  }
}

function checkSharedAncestors(
  earlier: InstanceType,
  later: InstanceType,
  { node }: ClassStatement,
  inspection: Inspection,
): void {
  for (const { cls: ancestor, args } of later.cls.mro) {
    const first = args.length > 0 ? upcast(earlier, ancestor) : undefined;
    const second = first && upcast(later, ancestor);
    if (!first || !second || isAssignable(first, second) || isAssignable(second, first)) continue;
    inspection.report(
      "incompatible-bases",
      node.name,
      `the bases derive from both ${quoted(first)} and ${quoted(second)}`,
    );
    return;
  }
}

function hasWrittenType({ flags, declarations }: Member): boolean {
  return (flags & MemberFlag.Function) !== 0 || declarations.some((one) => ownAnnotation(one).type !== null);
}

/** The members of `base` that those of an earlier base hide, though their author never saw them. */
function checkHiddenMembers(base: ClassInfo, { cls, node }: ClassStatement, inspection: Inspection): void {
  const { bases } = cls.header;
  for (const { cls: owner } of base.mro) {
    if (bases[0].cls.derivesFrom(owner)) continue;
    for (const name of owner.source.memberNames(owner)) {
      const winner = !isInterface(name) ? undefined : findInClass(cls, name);
      if (!winner || winner.owner === cls || winner.owner.derivesFrom(owner)) continue;
      const hidden = findInClass(base, name);
      if (hidden?.owner !== owner || !hasWrittenType(winner) || !hasWrittenType(hidden)) continue;
      if ((winner.flags | hidden.flags) & MemberFlag.Synthesized || (winner.owner.standardName && owner.standardName))
        continue;
      if (bases.some((one) => one.cls.derivesFrom(owner) && one.cls.derivesFrom(winner.owner))) continue;
      const reason = incompatibility(winner, hidden, cls, "ignored");
      if (reason === null) continue;
      const [first, second] = [`${winner.owner.name}.${name}`, `${owner.name}.${name}`];
      inspection.report("incompatible-bases", node.name, `\`${first}\` hides \`${second}\`, and ${reason}`, {
        notes: [...definedAt(first, winner.declarations[0]), ...definedAt(second, hidden.declarations[0])],
      });
    }
  }
}
