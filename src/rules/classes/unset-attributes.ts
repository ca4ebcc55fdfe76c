/** An attribute that the class declares or assigns somewhere, and that a method can read before anything has set it. */

import { bodyScope } from "../../binding/bind.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { listedItems } from "../../binding/references.ts";
import { assignedNode, isDunder, SourceKind } from "../../binding/scope.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import type { Site } from "../../index/index.ts";
import { sitesIn } from "../../index/index.ts";
import { CALLS } from "../../index/indexes.ts";
import { memoised } from "../../query/memo.ts";
import { type Access, chainOf, type Need } from "../../summaries/construction.ts";
import type { Hierarchy } from "../../summaries/hierarchy.ts";
import { nameOf, type Placed, placedIn } from "../../summaries/hierarchy.ts";
import type { Use, Uses } from "../../summaries/instances.ts";
import { type Instances, MethodUses, needsItFirst } from "../../summaries/instances.ts";
import { isSuppliedBySubclass, mayBeSetElsewhere, Suspicion } from "../../summaries/other-writers.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { effectsOf, runTimeClassOf } from "../../summaries/run-time-classes.ts";
import type { Write } from "../../summaries/summary.ts";
import { type Effect, When } from "../../summaries/summary.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { someInMro } from "../../types/mro-search.ts";
import { nodeAt } from "../data-model/crashes.ts";
import type { Note } from "../diagnostic.ts";
import type { ClassFault } from "./class-fault.ts";
import { cited, isWrittenIn, nameSpan, readerNote, shownName, spanOfEffect } from "./class-fault.ts";
import { isLeftIdle } from "./idle-parts.ts";

/** Why the attribute may be missing. */
interface Gap {
  readonly need: Need;
  readonly reason: Note;
  /** The class whose constructor sets it on some paths only. */
  readonly cause?: ClassInfo;
  /** Names those paths. */
  readonly paths?: string;
  readonly isIdle?: boolean;
}

/** CPython, a debugger or a container calls these, whatever state the object is in. */
const CALLED_UNASKED = new Set(["__repr__", "__del__"]);

export function unsetAttributes(instances: Instances): ClassFault[] {
  const { hierarchy, construction } = instances;
  const { cls } = hierarchy;
  if (!isPlainlyBuilt(cls) || abstractMembers(cls).length > 0) return [];
  const lost = lostToFinaliser(instances);
  // What opens a construction may set anything, but too late for a `raise` that comes before it.
  if (construction.isOpen) return lost.length > 0 ? faultsAmong(new Map(lost), ownNames(instances), cls) : [];
  const names = ownNames(instances);
  const doubtful = names.filter((name) => construction.stateOf(name) !== "set");
  const gaps = new Map([...lost, ...readAfterDeletion(instances)]);
  const uses = doubtful.length > 0 ? instances.laterUses() : null;
  for (const name of uses && !uses.isOpen ? doubtful : []) {
    const gap = uses && gapOf(instances, name, uses);
    if (gap && !mayBeSetElsewhere(hierarchy, name, Suspicion.High) && !isSuppliedBySubclass(cls, name))
      gaps.set(name, gap);
  }
  return faultsAmong(gaps, names, cls);
}

function ownNames(instances: Instances): string[] {
  return [...declaredNames(instances.hierarchy)].filter(
    (name) => !name.endsWith("__") && instances.isLeftToInstances(name),
  );
}

/** A branch of the constructor is one cause, however many attributes it leaves out. */
function faultsAmong(gaps: ReadonlyMap<string, Gap>, names: readonly string[], cls: ClassInfo): ClassFault[] {
  const own = [...gaps].filter(([name]) => names.includes(name));
  const isFirst = ({ paths }: Gap, index: number): boolean =>
    !paths || own.findIndex(([, gap]) => gap.paths === paths) === index;
  return own.flatMap(([name, gap], index) => (isFirst(gap, index) ? faultOf(cls, name, gap) : []));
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

/** No test stands before it, in which the method could have learnt that the attribute is there. */
function isUnguarded({ when, route, checkedBy, step }: Need): boolean {
  return when === When.Always && route.length === 0 && !checkedBy && !chainOf(step)[0].method.isWrapped;
}

function gapOf(instances: Instances, name: string, all: MethodUses): Gap | undefined {
  const { construction } = instances;
  const uses = all.of(name);
  const writers = uses.writes.filter((use) => !needsItFirst(use));
  if (uses.reads.length === 0 || construction.probed.has(name)) return undefined;
  // A class without a constructor of its own leaves its attributes to others.
  const hasConstructor = [...construction.ran.values()].some(({ owner }) => owner.declaration !== null);
  if (!hasConstructor && (uses.writes.length > 0 || overriddenWrites(instances.hierarchy, name).length === 0))
    return undefined;
  if (writers.length > 0) return construction.callsAnyMethod ? undefined : readTooSoon(instances, name, all, writers);
  if (uses.isProbed || all.initialisesLater) return undefined;
  const needs = instances.needsFor(name, all).filter(({ step }) => step.method.definition !== null);
  if (needs.length === 0) return undefined;
  if (construction.stateOf(name) === "unset") return neverSet(instances, name, uses, needs);
  // An object that `__new__` hands out again may skip what has been done for it before.
  if (instances.hierarchy.method("__new__")?.method.definition) return undefined;
  const [{ effect, step }] = construction.writes.get(name) ?? [];
  const need = needs.find(isUnguarded);
  const paths = [nameOf(step), ...(effect.path ?? []).map(({ id, side }) => `${id} ${side}`)].join();
  return (
    need && { need, reason: [...cited(step, effect.at), " sets it on some paths only"], cause: step.owner.cls, paths }
  );
}

function overriddenWrites(hierarchy: Hierarchy, name: string): readonly Use<Write>[] {
  return new MethodUses(hierarchy.allMethods()).of(name).writes;
}

function neverSet(instances: Instances, name: string, uses: Uses, needs: readonly Need[]): Gap | undefined {
  const { hierarchy, construction } = instances;
  const [need] = needs;
  const [{ effect, placed } = { effect: null, placed: null }] =
    uses.writes.length > 0 ? uses.writes : overriddenWrites(hierarchy, name);
  if (placed && uses.writes.length === 0) {
    // The arguments that it is given rule the write out, and the class knows what that rules out in turn.
    if (construction.ran.has(placed.method) && !isUnguarded(need)) return undefined;
    const reason = [...cited(placed, effect.at), ` sets it, and that never runs for \`${hierarchy.cls.name}\``];
    return { need, reason, isIdle: isLeftIdle(instances, placed, needs) };
  }
  if (!placed && isSubclassedByCall(hierarchy.cls)) return undefined;
  const reason = placed
    ? [...cited(placed, effect.at), " sets it, but reads it first"]
    : ["it is declared, and nothing sets it"];
  // Other subclasses that supply it show that it is for each of them to supply.
  const isIdle =
    needs.every((one) => isOnlyInherited(hierarchy.cls, one)) && !isSuppliedBySubclass(need.step.owner.cls, name);
  return { need, reason, isIdle };
}

/** Neither the class's own code nor CPython leads to the read, so it may be in a part of a base that the class does without. */
function isOnlyInherited(cls: ClassInfo, { step }: Need): boolean {
  return chainOf(step).every(({ owner, name }) => owner.cls !== cls && !isDunder(name));
}

/** `type(name, (cls,), namespace)` in one of its methods makes a subclass, which may have anything. */
function isSubclassedByCall(cls: ClassInfo): boolean {
  const makesSubclass = ({ item: { args }, scope }: Site<CallNode>): boolean =>
    args.length === 3 && listedItems(args[1].value).some((base) => receiverNamedBy(base, scope) === "class");
  return cls.mro.some(
    ({ cls: { declaration, module } }) =>
      declaration && !module.isStub && sitesIn(CALLS, bodyScope(declaration), "type").some(makesSubclass),
  );
}

/** To call one method before another is a usual protocol. It takes a sign that the reader expects to be called first. */
function readTooSoon(
  instances: Instances,
  name: string,
  all: MethodUses,
  writers: readonly Use<Write>[],
): Gap | undefined {
  const { reads, isProbed } = all.of(name);
  const hasEmptyState = writers.some(({ effect }) => effect.value === "none" || effect.value === "false");
  const isSetter = ({ placed }: Use<Write>): boolean => placed.owner.entry(placed.name)?.is === "property";
  const asksIfSet = (effect: Effect): boolean =>
    effect.is === "read" && (effect.test === "constant" || (effect.test === "truth" && hasEmptyState));
  const expectsToBeFirst = (effect: Effect, entry: string): boolean =>
    asksIfSet(effect) ||
    (!isProbed && (CALLED_UNASKED.has(entry) || writers.every((one) => isSetter(one) && one.placed.name === entry)));
  if (!reads.some(({ effect, placed }) => expectsToBeFirst(effect, placed.name))) return undefined;
  // A method that asks whether it is there shows that it may not be.
  if (!isProbed && writers.some(({ placed, effect }) => !effect.path && isSecondInitialiser(instances, placed)))
    return undefined;
  const need = instances
    .needsFor(name, all)
    .find(
      (one) =>
        isUnguarded(one) && one.step.method.definition && expectsToBeFirst(one.effect, chainOf(one.step)[0].name),
    );
  const [{ placed, effect }] = writers;
  return need && { need, reason: [...cited(placed, effect.at), " sets it, but the constructor does not"] };
}

const SEVERAL = 3;

/** A hook, or a method that gives several attributes their first values, is a part of building the object. */
function isSecondInitialiser({ construction }: Instances, { name, method }: Placed): boolean {
  const written = effectsOf(method).effects.flatMap((one) => (one.is === "write" ? one.name : []));
  return isDunder(name) || new Set(written.filter((one) => !construction.writes.has(one))).size >= SEVERAL;
}

/** `__del__` runs on an object whose constructor has raised, too. */
function lostToFinaliser(instances: Instances): [string, Gap][] {
  const { hierarchy, construction } = instances;
  const finaliser = hierarchy.method("__del__");
  return (finaliser ? instances.needsOf(finaliser) : []).filter(isUnguarded).flatMap((need): [string, Gap][] => {
    const writes = construction.writes.get(need.effect.name) ?? [];
    const early = writes.length > 0 ? construction.raiseBefore(need.effect.name) : undefined;
    // What a finaliser releases comes from a call that can fail.
    const mayBeMissed = (one: Access<Write>, index: number): boolean =>
      one.step.name !== "__new__" && (isResultOfCall(one) || (index > 0 && one.checkedBy?.effect.cause === "raise"));
    const failing = early ?? (!construction.isOpen && writes.every(mayBeMissed) ? writes.at(0) : undefined);
    if (!failing) return [];
    const { step, effect } = failing;
    const reason = [...cited(step, effect.at), " can raise before it is set, and `__del__` runs all the same"];
    return [[need.effect.name, { need, reason }]];
  });
}

function isResultOfCall({ effect, step: { method } }: Access<Write>): boolean {
  const node = method.definition && nodeAt(effect.at);
  const declaration =
    node?.kind === NodeKind.Attribute ? method.definition?.scope.file.declarations[node.declaration] : null;
  const value = declaration && assignedNode(declaration);
  return value?.kind === NodeKind.Call && value.args.some((argument) => "name" in argument.value);
}

function readAfterDeletion(instances: Instances): [string, Gap][] {
  const own = runTimeClassOf(instances.hierarchy.cls).names();
  const deletes = ({ method: { definition } }: Placed): boolean =>
    definition !== null &&
    bodyScope(definition).execution.stores.some(({ source }) => source.kind === SourceKind.Delete);
  return own
    .flatMap((name) => placedIn(instances.hierarchy.find(name)).filter(deletes))
    .flatMap((placed) => instances.needsOf(placed))
    .flatMap((need): [string, Gap][] => {
      const { cause, effect } = need;
      if (cause?.effect.is !== "delete") return [];
      return [[effect.name, { need, reason: [...cited(cause.step, cause.effect.at), " has just deleted it"] }]];
    });
}

function faultOf(cls: ClassInfo, name: string, { need, reason, cause, isIdle }: Gap): ClassFault {
  const isOwn = isWrittenIn(cls, need.step);
  const reader = isOwn && need.step.caller === null ? [] : [readerNote(cls, need)];
  return {
    key: `unset ${name}`,
    rule: isIdle ? "unusable-method" : "unset-attribute",
    at: isOwn ? spanOfEffect(need.effect) : nameSpan(cls),
    message: `an instance of \`${cls.name}\` may have no \`${shownName(name, need.step)}\` when it is read`,
    details: { notes: [reason, ...reader], help: "give it a first value in `__init__` or in the class body" },
    attributes: [name],
    inheritedCause: cause === cls || isOwn ? undefined : cause,
  };
}
