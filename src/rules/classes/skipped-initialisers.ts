/** An initialiser of the MRO that never runs, where something then reads what it would have set. */

import { typeIn } from "../../inference/expressions/expressions.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { fileOf } from "../../query/modules.ts";
import type { Access } from "../../summaries/construction.ts";
import { Construction } from "../../summaries/construction.ts";
import type { Placed } from "../../summaries/hierarchy.ts";
import { asMethod, nameOf } from "../../summaries/hierarchy.ts";
import type { Use, Uses } from "../../summaries/instances.ts";
import { type Instances, needsItFirst, surestRead } from "../../summaries/instances.ts";
import { mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import type { Write } from "../../summaries/summary.ts";
import { When } from "../../summaries/summary.ts";
import { isReadFromOthers } from "../../summaries/users.ts";
import type { AttributeNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { TypeKind } from "../../types/type.ts";
import type { Note } from "../diagnostic.ts";
import { plural } from "../phrases.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, ignoredParameters, isWrittenIn, nameSpan, shownName } from "./class-fault.ts";

interface Loss {
  readonly name: string;
  readonly writer: Access<Write>;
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
      const losses = lossesOf(instances, cutter, skipped);
      if (losses.length > 0) return [faultOf(hierarchy.cls, cutter, skipped, losses)];
    }
  }
  return [];
}

function lossesOf(instances: Instances, cutter: Placed, skipped: Placed): Loss[] {
  const { hierarchy, construction } = instances;
  const would = new Construction(hierarchy).start(skipped);
  const lost = [...would.writes].filter(([name]) => instances.lacks(name));
  if (lost.length === 0) return [];
  const uses = instances.laterUses(({ method }) => would.ran.has(method) && !construction.ran.has(method));
  if (uses.initialisesLater) return [];
  const losses: Loss[] = [];
  const dropsArguments = ignoredParameters(cutter).length > 0;
  for (const [name, [writer]] of lost) {
    const own = uses.of(name);
    // A class that sets it in a method of its own has taken the attribute over.
    const takesOver = (use: Use<Write>): boolean =>
      !skipped.owner.cls.derivesFrom(use.placed.owner.cls) && !needsItFirst(use);
    // No other method, and no other code, can have written to an object that is still being built.
    const isEarly = construction.earlyReads.some(({ effect }) => effect.name === name && effect.when === When.Always);
    const isSetAgain =
      writer.step.caller !== null &&
      uses.of(writer.step.name).reads.some(({ placed }) => placed.owner.cls === hierarchy.cls);
    if (!isEarly && (own.isProbed || isSetAgain || own.writes.some(takesOver))) continue;
    // A placeholder is not missed where the real value must come first anyway.
    if (
      writer.effect.isNone &&
      own.writes.some((use) => !needsItFirst(use)) &&
      !own.reads.some(({ effect }) => effect.is === "read" && effect.isTested)
    )
      continue;
    const reader =
      readerOf(instances, name, own) ?? (dropsArguments ? readerInPackage(hierarchy.cls, name) : undefined);
    const suspicion = isEarly ? Suspicion.None : Suspicion.Low;
    if (reader && !mayBeSetElsewhere(hierarchy, name, suspicion)) losses.push({ name, writer, reader });
  }
  return losses.sort((a, b) => uses.of(a.name).writes.length - uses.of(b.name).writes.length);
}

function readerOf({ construction, hierarchy }: Instances, name: string, uses: Uses): Note | undefined {
  const { cls } = hierarchy;
  const early = construction.earlyReads.find(({ effect }) => effect.name === name);
  if (early) return [...cited(early.step, early.effect.at), ` reads it, so \`${cls.name}(...)\` raises AttributeError`];
  const read = surestRead(uses);
  if (read)
    return [...cited(read.placed, read.effect.at), ` reads it, so ${useOf(cls, read.placed)} raises AttributeError`];
  const outside = readFromOutside(cls, name);
  return (
    outside && ["it is read at ", { module: cls.module, ...attributeSpan(outside) }, ", which raises AttributeError"]
  );
}

function useOf(cls: ClassInfo, { name, owner }: Placed): string {
  const isCalled = owner.entry(name)?.is === "method";
  return `\`${cls.name}(...).${name}${isCalled ? "(...)" : ""}\``;
}

/** A read in the class's module, from something that is known to be one of its instances. */
function readFromOutside(cls: ClassInfo, name: string): AttributeNode | undefined {
  const { flows, tree } = fileOf(cls.module);
  const pending: SyntaxNode[] = tree.statements.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    const isRead = node.kind === NodeKind.Attribute && node.name === name && node.declaration < 0;
    const scope = node.kind === NodeKind.Attribute && isRead ? flows[node.flow]?.scope : null;
    if (node.kind === NodeKind.Attribute && scope) {
      const { value } = node;
      const type = typeIn(scope, value);
      if (type.kind === TypeKind.Instance && type.cls === cls) return node;
    }
    forEachChild(node, (child) => pending.push(child));
  }
  return undefined;
}

/** Where the constructor has also dropped what it was given, a read from any other object is reason enough. */
function readerInPackage({ module }: ClassInfo, name: string): Note | undefined {
  if (!isReadFromOthers(name, module)) return undefined;
  return ["the package reads an attribute of that name, and the constructor ignores some of its arguments"];
}

function faultOf(cls: ClassInfo, cutter: Placed, skipped: Placed, losses: readonly Loss[]): ClassFault {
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
    rule: "skipped-initialiser",
    at: (isOwn && cutter.method.definition?.target) || nameSpan(cls),
    message,
    details: {
      notes: [[...cited(writer.step, writer.effect.at), ` sets \`${shownName(name, writer.step)}\`${others}`], reader],
      help,
    },
    attributes: losses.map((loss) => loss.name),
  };
}
