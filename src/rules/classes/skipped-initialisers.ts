/** An initialiser of the MRO that never runs, where something then reads what it would have set. */

import { sitesIn } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { fileOf } from "../../query/modules.ts";
import type { Access } from "../../summaries/construction.ts";
import { Construction, type Need } from "../../summaries/construction.ts";
import type { Placed } from "../../summaries/hierarchy.ts";
import { asMethod, nameOf } from "../../summaries/hierarchy.ts";
import type { Use } from "../../summaries/instances.ts";
import { type Instances, needsItFirst } from "../../summaries/instances.ts";
import { mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import type { Write } from "../../summaries/summary.ts";
import { When } from "../../summaries/summary.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { TypeKind } from "../../types/type.ts";
import type { Note } from "../diagnostic.ts";
import { plural } from "../phrases.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, isWrittenIn, nameSpan, readerNote, shownName } from "./class-fault.ts";
import { isLeftIdle } from "./idle-parts.ts";

interface Loss {
  readonly name: string;
  readonly writer: Access<Write>;
  readonly needs: readonly Need[];
  /** Who reads it, for the note. */
  readonly reader: Note;
}

export function skippedInitialisers(instances: Instances): ClassFault[] {
  const { hierarchy, construction } = instances;
  if (construction.isOpen) return [];
  for (const hook of ["__init__", "__post_init__"]) {
    const all = hierarchy.mro.flatMap((owner) => {
      const entry = owner.entry(hook);
      return asMethod(entry && { owner, name: hook, entry }) ?? [];
    });
    for (const [index, skipped] of all.entries()) {
      const cutter = all.slice(0, index).findLast(({ method }) => construction.ran.has(method));
      if (cutter === undefined || construction.ran.has(skipped.method)) continue;
      const losses = lossesOf(instances, skipped);
      if (losses.length > 0) return [faultOf(instances, cutter, skipped, losses)];
    }
  }
  return [];
}

function lossesOf(instances: Instances, skipped: Placed): Loss[] {
  const { hierarchy, construction } = instances;
  const would = new Construction(hierarchy).start(skipped);
  const lost = [...would.writes].filter(([name]) => instances.lacks(name));
  if (lost.length === 0) return [];
  const uses = instances.laterUses(({ method }) => would.ran.has(method) && !construction.ran.has(method));
  if (uses.initialisesLater) return [];
  const losses: Loss[] = [];
  for (const [name, [writer]] of lost) {
    const own = uses.of(name);
    // A class that sets it in a method of its own has taken the attribute over.
    const takesOver = (use: Use<Write>): boolean =>
      !skipped.owner.cls.derivesFrom(use.placed.owner.cls) && !needsItFirst(use);
    // No other method, and no other code, can have written to an object that is still being built.
    const early = construction.needs.filter(({ effect }) => effect.name === name);
    const isEarly = early.some(({ when }) => when === When.Always);
    const isSetAgain =
      writer.step.caller !== null &&
      uses.of(writer.step.name).reads.some(({ placed }) => placed.owner.cls === hierarchy.cls);
    if (!isEarly && (own.isProbed || isSetAgain || own.writes.some(takesOver))) continue;
    // A placeholder is not missed where the real value must come first anyway.
    if (
      writer.effect.value === "none" &&
      own.writes.some((use) => !needsItFirst(use)) &&
      !own.reads.some(({ effect }) => effect.is === "read" && effect.test)
    )
      continue;
    const needs = [...early, ...instances.needsFor(name, uses)];
    const reader = needs.length > 0 ? readerNote(hierarchy.cls, needs[0]) : readFromOutside(hierarchy.cls, name);
    const suspicion = isEarly ? Suspicion.None : Suspicion.Low;
    if (reader && !mayBeSetElsewhere(hierarchy, name, suspicion)) losses.push({ name, writer, needs, reader });
  }
  return losses.sort((a, b) => uses.of(a.name).writes.length - uses.of(b.name).writes.length);
}

/** A read in the class's module, from something that is known to be one of its instances. */
function readFromOutside(cls: ClassInfo, name: string): Note | undefined {
  const reads = sitesIn(NAMES, fileOf(cls.module).scope, name).flatMap(({ item, scope }) => {
    if (item.kind !== NodeKind.Attribute || item.declaration >= 0 || item.flow <= 0) return [];
    const type = typeIn(scope.file.flows[item.flow].scope ?? scope, item.value);
    return type.kind === TypeKind.Instance && type.cls === cls ? attributeSpan(item) : [];
  });
  return reads[0] && ["it is read at ", { module: cls.module, ...reads[0] }, ", which raises AttributeError"];
}

function faultOf(instances: Instances, cutter: Placed, skipped: Placed, losses: readonly Loss[]): ClassFault {
  const { cls } = instances.hierarchy;
  const isIdle =
    losses.every(({ needs }) => needs.length > 0) &&
    isLeftIdle(
      instances,
      skipped,
      losses.flatMap(({ needs }) => needs),
    );
  const [{ name, writer, reader }] = losses;
  const isOwn = isWrittenIn(cls, cutter);
  const isGenerated = cutter.method.definition === null && cutter.owner.declaration !== null;
  const subject = `${isGenerated ? "the generated " : ""}\`${nameOf(cutter)}\``;
  const message = `${subject} never calls \`${nameOf(skipped)}\`${cutter.owner.cls === cls ? "" : `, so that never runs for \`${cls.name}\``}`;
  const others = losses.length > 1 ? `, and ${plural(losses.length - 1, "more attribute")} that something reads` : "";
  const help = isGenerated
    ? "call `super().__init__()` in `__post_init__`"
    : `call \`super().${skipped.name}()\`${isOwn ? "" : ` in \`${nameOf(cutter)}\``}`;
  return {
    key: `skipped ${nameOf(cutter)} ${nameOf(skipped)}`,
    rule: isIdle ? "unusable-method" : "skipped-initialiser",
    at: (isOwn && cutter.method.definition?.target) || nameSpan(cls),
    message,
    details: {
      notes: [[...cited(writer.step, writer.effect.at), ` sets \`${shownName(name, writer.step)}\`${others}`], reader],
      help,
    },
    attributes: losses.map((loss) => loss.name),
  };
}
