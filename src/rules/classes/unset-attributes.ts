/** An attribute that the class declares or assigns somewhere, and that a method can read before anything has set it. */

import { bodyScope } from "../../binding/bind.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { memoised } from "../../query/memo.ts";
import type { Access } from "../../summaries/construction.ts";
import { Construction } from "../../summaries/construction.ts";
import type { Hierarchy } from "../../summaries/hierarchy.ts";
import type { Use, Uses } from "../../summaries/instances.ts";
import { type Instances, MethodUses, needsItFirst, surestRead } from "../../summaries/instances.ts";
import { isSuppliedBySubclass, mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { effectsOf, runTimeClassOf } from "../../summaries/run-time-classes.ts";
import type { MethodCall, Read, Write } from "../../summaries/summary.ts";
import { When } from "../../summaries/summary.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { someInMro } from "../../types/mro-search.ts";
import type { Note } from "../diagnostic.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, ignoredParameters, isWrittenIn, nameSpan, shownName, spanOfEffect } from "./class-fault.ts";

/** Why the attribute may be missing. */
interface Gap {
  readonly read: Use<Read | MethodCall>;
  readonly reason: Note;
  /** The class whose constructor sets it on some paths only. */
  readonly cause?: ClassInfo;
}

export function unsetAttributes(instances: Instances): ClassFault[] {
  const { hierarchy, construction } = instances;
  const { cls } = hierarchy;
  if (construction.isOpen || !isPlainlyBuilt(cls) || abstractMembers(cls).length > 0) return [];
  const doubtful = [...declaredNames(hierarchy)].filter(
    (name) => instances.isLeftToInstances(name) && (construction.writes.get(name) ?? []).every(isOptional),
  );
  const uses = doubtful.length > 0 ? instances.laterUses() : null;
  if (uses === null || uses.isOpen) return [];
  const faults: ClassFault[] = [];
  for (const name of doubtful) {
    if (uses.initialisesLater && uses.of(name).writes.length === 0) continue;
    if (construction.callsAnyMethod && uses.of(name).writes.length > 0) continue;
    const isProbed = uses.of(name).isProbed || (construction.probed.has(name) && construction.writes.has(name));
    const gap = isProbed ? undefined : gapOf(instances, name, uses.of(name));
    if (!gap || new Construction(hierarchy).start(gap.read.placed).isOpen) continue;
    if (!mayBeSetElsewhere(hierarchy, name, Suspicion.High) && !isSuppliedBySubclass(cls, name))
      faults.push(faultOf(cls, name, gap));
  }
  return faults.length > 0 ? faults : lostWithParameter(instances, doubtful, uses);
}

/** An `__init__` that ignores one parameter, where one attribute is left without a first value, has forgotten to keep it. */
function lostWithParameter(instances: Instances, doubtful: readonly string[], uses: MethodUses): ClassFault[] {
  const { hierarchy } = instances;
  const initialiser = hierarchy.method("__init__");
  const isOwn = ({ placed }: Use<Write>): boolean => placed.owner.cls === hierarchy.cls;
  const [name, another] = doubtful.filter((one) => {
    const own = uses.of(one);
    return !own.isProbed && own.writes.some(isOwn) && surestRead(own) && !instances.construction.writes.has(one);
  });
  if (name === undefined || another || initialiser?.owner.cls !== hierarchy.cls) return [];
  const [ignored, second] = ignoredParameters(initialiser);
  if (!ignored || second) return [];
  const read = surestRead(uses.of(name));
  if (!read || mayBeSetElsewhere(hierarchy, name, Suspicion.High)) return [];
  const reason = [`\`__init__\` does not set it, and never uses its parameter \`${ignored.name.name}\``];
  return [faultOf(hierarchy.cls, name, { read, reason })];
}

function isOptional({ effect, step }: Access<Write>): boolean {
  return effect.onlyGiven !== undefined && step.caller === null;
}

/** Those that the type checker believes an instance to have. */
function declaredNames({ cls }: Hierarchy): Set<string> {
  return new Set(declaresNames(cls) ? cls.mro.flatMap((entry) => ownDeclaredNames(entry.cls)) : []);
}

const declaresNames = someInMro((cls) => ownDeclaredNames(cls).length > 0);

const ownDeclaredNames = memoised((cls: ClassInfo): readonly string[] => {
  const declaration = cls.module.isStub ? null : runTimeClassOf(cls).declaration;
  if (declaration === null || cls.is(ClassFlag.Protocol)) return [];
  const annotated = [...bodyScope(declaration).bindings.values()].flatMap(({ name, declarations }) =>
    declarations.length === 1 && !declarations[0].givesValue ? name : [],
  );
  return [...cls.source.assignedNames(cls), ...(cls.source.slots(cls) ?? []), ...annotated];
});

function gapOf({ construction, hierarchy }: Instances, name: string, uses: Uses): Gap | undefined {
  const read = surestRead(uses);
  if (read === undefined || read.placed.method.definition === null || name.endsWith("__")) return undefined;
  const optional = construction.writes.get(name) ?? [];
  const writers = uses.writes.filter((use) => !needsItFirst(use));
  if (optional.length > 0) {
    const [{ effect, step }] = optional;
    // The callers of a private method may well know whether it was given.
    const isForAnyone = !read.placed.name.startsWith("_") || read.placed.name.endsWith("__");
    if (optional.length > 1 || writers.length > 0 || read.effect.when !== When.Always || !isForAnyone) return undefined;
    const reason = [...cited(step, effect.at), ` sets it only if \`${effect.onlyGiven}\` is given`];
    return { read, reason, cause: step.owner.cls };
  }
  const overridden = uses.writes.length === 0 ? overriddenWriter(hierarchy, name) : undefined;
  if (overridden) return isSwitchedOff(hierarchy, name) ? undefined : { read, reason: overridden };
  // A class without a constructor of its own leaves its attributes to others.
  if (![...construction.ran.values()].some(({ owner }) => owner.declaration !== null)) return undefined;
  if (uses.writes.length === 0) return { read, reason: ["it is declared, and nothing sets it"] };
  if (writers.length === 0) {
    const [{ effect, placed }] = uses.writes;
    return { read, reason: [...cited(placed, effect.at), " sets it, but reads it first"] };
  }
  // On the first call of its only writer, the attribute is there on some paths alone.
  const [{ placed, effect }] = writers;
  const inWriter = uses.reads.find((use) => use.placed === placed && use.effect.when === When.Always);
  if (inWriter && writers.every((use) => use.placed === placed) && isTested(inWriter.effect))
    return { read: inWriter, reason: [...cited(placed, effect.at), " sets it on some paths only"] };
  const getter = getterWithoutValue(uses) ?? testForFirstValue(uses);
  return getter && { read: getter, reason: [...cited(placed, effect.at), " sets it, but the constructor does not"] };
}

/** A getter can be used before its setter, unless some other method is there to be called first. */
function getterWithoutValue({ reads, writes }: Uses): Use<Read | MethodCall> | undefined {
  const isSetter = ({ placed }: Use<Write>): boolean => placed.owner.entry(placed.name)?.is === "property";
  const isGetter = ({ effect, placed }: Use<Read | MethodCall>): boolean =>
    effect.when === When.Always && writes.some((write) => write.placed.name === placed.name);
  return writes.every(isSetter) ? reads.find(isGetter) : undefined;
}

/** A method that asks whether the attribute has a value expects it to have a first one. */
function testForFirstValue({ reads, writes }: Uses): Use<Read | MethodCall> | undefined {
  const isSetter = ({ effect, placed }: Use<Write>): boolean =>
    !placed.name.endsWith("__") && placed.method.summary().effects.length === 1 && effect.when === When.Always;
  const asks = ({ effect, placed }: Use<Read | MethodCall>): boolean =>
    effect.when === When.Always &&
    isTested(effect) &&
    writes.every((write) => isSetter(write) || (write.placed === placed && write.effect.when !== When.Always));
  return reads.find(asks);
}

function isTested(effect: Read | MethodCall): boolean {
  return effect.is === "read" && effect.isTested === true;
}

function overriddenWriter(hierarchy: Hierarchy, name: string): Note | undefined {
  const [use] = new MethodUses(hierarchy.allMethods()).of(name).writes;
  return use && [...cited(use.placed, use.effect.at), ` sets it, and never runs for \`${hierarchy.cls.name}\``];
}

/** A mixin with an empty method in place of the one that would set it is there to leave that part of the class idle. */
function isSwitchedOff(hierarchy: Hierarchy, name: string): boolean {
  return hierarchy.allMethods().some((hidden) => {
    const found = hierarchy.method(hidden.name);
    if (!found || found.owner.cls.derivesFrom(hidden.owner.cls) || effectsOf(found.method).effects.length > 0)
      return false;
    return new Construction(hierarchy).start(hidden).writes.has(name);
  });
}

function faultOf(cls: ClassInfo, name: string, { read, reason, cause }: Gap): ClassFault {
  const isOwn = isWrittenIn(cls, read.placed);
  const reader: Note[] = isOwn ? [] : [[...cited(read.placed, read.effect.at), " reads it"]];
  return {
    key: `unset ${name}`,
    rule: "unset-attribute",
    at: isOwn ? spanOfEffect(read.effect) : nameSpan(cls),
    message: `an instance of \`${cls.name}\` may have no \`${shownName(name, read.placed)}\` when it is read`,
    details: { notes: [reason, ...reader], help: "give it a first value in `__init__` or in the class body" },
    attributes: [name],
    inheritedCause: cause === cls || isOwn ? undefined : cause,
  };
}
