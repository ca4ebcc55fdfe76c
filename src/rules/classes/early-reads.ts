/** An attribute that the constructor reads, itself or through other methods, before anything has set it. */

import { findInClass, findMember } from "../../datamodel/lookup.ts";
import type { Access, Step } from "../../summaries/construction.ts";
import { chainOf, type Need } from "../../summaries/construction.ts";
import { nameOf } from "../../summaries/hierarchy.ts";
import type { Instances } from "../../summaries/instances.ts";
import { isSuppliedBySubclass, mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { exclude } from "../../summaries/routes.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";
import type { Write } from "../../summaries/summary.ts";
import { When } from "../../summaries/summary.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Note } from "../diagnostic.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, isWrittenIn, nameSpan, shownName, spanOfEffect } from "./class-fault.ts";

export function earlyReads(instances: Instances): ClassFault[] {
  const { hierarchy, construction } = instances;
  const { cls } = hierarchy;
  const faults = new Map<string, ClassFault>();
  for (const read of construction.needs) {
    const { name } = read.effect;
    if (faults.has(name) || chainOf(read.step)[0].method.isWrapped || !instances.isLeftToInstances(name)) continue;
    const [later] = construction.writes.get(name) ?? [];
    // The standard library knows its own branches.
    if ([...chainOf(read.step), later?.step].every((step) => !step?.method.definition)) continue;
    // A method that asks whether it has run before finds that it has not.
    if (read.cause?.effect.is === "write" && effectsOf(read.cause.step.method).probed.length > 0) continue;
    // What nothing declares at all is a matter for the type checker.
    const isDeclared =
      later !== undefined ||
      (isPlainlyBuilt(cls) && read.step.method.definition !== null && findMember(cls, name) !== undefined);
    // An annotation in the body of a class may announce what other code puts on the class.
    const isAnnounced = findInClass(cls, name) !== undefined && !cls.source.slots(cls)?.includes(name);
    // No other code can have written to an object that is still being built.
    const isUnseen = read.when === When.Always;
    const suspicion = !later || isAnnounced ? Suspicion.High : isUnseen ? Suspicion.None : Suspicion.Low;
    if (!isDeclared || mayBeSetElsewhere(hierarchy, name, suspicion)) continue;
    if (!later && isSuppliedBySubclass(cls, name)) continue;
    faults.set(name, faultOf(cls, read, later && !exclude(later.route, read.route) ? later : undefined));
  }
  return [...faults.values()];
}

function faultOf(cls: ClassInfo, read: Need, later: Access<Write> | undefined): ClassFault {
  const chain = chainOf(read.step);
  // What each step is doing when the read happens.
  const doing = chain.map((_, index) => chain[index + 1]?.through ?? read.effect);
  const writers = later ? chainOf(later.step).map(({ method }) => method) : [];
  const isOwn = (step: Step): boolean => isWrittenIn(cls, step);
  // The order is wrong in the last method that leads to both the read and the write.
  const parting = chain.findLastIndex((step) => isOwn(step) && writers.includes(step.method));
  const blamed = parting >= 0 ? parting : chain.findLastIndex(isOwn);
  const name = shownName(read.effect.name, read.step);
  const notes = chain.slice(blamed + 1).map((step, index): Note => {
    const isLast = step === read.step;
    return [...cited(step, doing[blamed + 1 + index].at), isLast ? ` reads \`${name}\`` : " runs"];
  });
  const { cause } = read;
  if (cause)
    notes.push([
      ...cited(cause.step, cause.effect.at),
      cause.effect.is === "delete" ? " has deleted it" : " sets it on some paths only",
    ]);
  else
    notes.push(
      later ? [...cited(later.step, later.effect.at), " sets it only afterwards"] : ["nothing has set it by then"],
    );
  notes.push([
    `so \`${cls.name}(...)\` ${read.when === When.Always && cause?.effect.is !== "write" ? "raises" : "can raise"} AttributeError`,
  ]);
  return {
    key: `early ${read.effect.name} ${nameOf(read.step)}`,
    rule: "read-before-set",
    at: blamed >= 0 ? spanOfEffect(doing[blamed]) : nameSpan(cls),
    message: `\`${name}\` is read before the constructor of \`${cls.name}\` has set it`,
    details: { notes, help: later && blamed >= 0 ? `set \`${name}\` before this` : null },
    attributes: [read.effect.name],
  };
}
