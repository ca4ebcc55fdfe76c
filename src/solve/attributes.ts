/** What an attribute holds: what was last stored on the way here, or else what its class can leave there. */

import { SourceKind } from "../binding/scope.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { findAttribute } from "../datamodel/attributes.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { ALWAYS } from "../flow/conditions.ts";
import { mayBeUnknownDescriptor } from "../inference/classes/class-members.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { isKnown, isNone } from "../types/build.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import { isFunction, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { isFoundLate, resultOf, Target } from "./calls.ts";
import { evaluate, orNone, typed } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { storedBefore } from "./stores.ts";
import { isGiven } from "./unseen-stores.ts";
import { guarded, guardOf, intactIf, NO_PATH, overlaid, type Possibility, plain } from "./values.ts";

export function attributeRead(read: Term, frame: Frame): readonly Possibility[] {
  const owners = evaluate(read.parts[0], frame).filter(
    ({ type, trail }) => !(type && isNone(type)) && trail.kind !== "unbound",
  );
  if (owners.length === 0) return [plain(evaluate(read.parts[0], frame)[0].value.attribute(read.name, read), null)];
  return owners.flatMap((owner) => {
    const found = attributeOf(owner, read, frame).map((one) => (one.receiver ? one : one.readFrom(owner)));
    return owners.length === 1 ? found : found.map((one) => guarded(intactIf(one, owner.isIntact), owner.when));
  });
}

function attributeOf(owner: Possibility, read: Term, frame: Frame): readonly Possibility[] {
  const { name } = read;
  const symbol = plain(owner.value.attribute(name, read), null, "made", read, frame.depth).readFrom(owner);
  const isLate = owner.type !== null && (owner.value.isMade || isFoundLate(read.parts[0], frame));
  const depth = isLate && isFoundLate(read, frame) ? owner.depth : frame.depth;
  const declared = (): readonly Possibility[] => {
    const type = isLate && owner.type ? (findAttribute(owner.type, name) ?? UNKNOWN) : frame.typeOf(read);
    return typed(symbol, type, read, frame, depth);
  };
  const cls = owner.type?.kind === TypeKind.Instance && !owner.type.payload ? owner.type.cls : null;
  const inClass = cls && findInClass(cls, name);
  if (inClass && inClass.flags & MemberFlag.InClassDict && membersOf(inClass.type()).some(isDescriptor)) {
    const getter = getterOf(inClass.type()) ?? cachedGetterOf(inClass);
    const called = getter && new Target(symbol.as(getter, symbol.trail, depth), read, frame);
    const results = called?.definition ? resultOf(called, read, frame) : [];
    if (results.length === 0 || (results.length === 1 && results[0].value.term === read))
      return declared().map((one) => (one.type && isFunction(one.type) ? one : intactIf(one, NO_PATH)));
    // Like a call, it is taken to give the same each time.
    return earlierRead(owner, read, frame) ?? results;
  }
  if ((cls && interceptsStores(cls)) || hasUnknownMaker(owner.type))
    return declared().map((one) => intactIf(one, NO_PATH));
  // What has one type everywhere needs no history.
  const isSettled =
    !isFoundLate(read, frame) && !frame.summary.stores.has(name) && !membersOf(frame.typeOf(read)).some(isNone);
  if (isSettled && !owner.value.isMade) return declared();
  const initial = (): readonly Possibility[] => {
    const [first, ...more] = declared();
    const state = cls && !owner.value.isMade && more.length === 0 ? frame.analysis.knowledge.states.of(cls, name) : [];
    return state.length === 0 || !cls
      ? [first, ...more]
      : withStates(first, state, { cls, name, through: frame.invocation?.call.name });
  };
  // An object of an unknown class may convert what it is given, and so may an unknown object in its class.
  const keepsValues = cls !== null && !mayBeUnknownDescriptor(inClass ?? undefined);
  const convert = (one: Possibility): Possibility =>
    keepsValues || (owner.type !== null && !cls && one.trail.kind === "declared") || !one.type || isNone(one.type)
      ? one
      : one.as(null);
  return storedBefore(owner, name, frame, read, initial).map(convert);
}

export function isDescriptor(type: Type): boolean {
  return (
    isFunction(type) ||
    (type.kind === TypeKind.Instance && ["__get__", "__set__"].some((hook) => findInClass(type.cls, hook)))
  );
}

export function getterOf(type: Type): Type | null {
  const getter = type.kind === TypeKind.Instance && type.payload?.is === "property" ? type.payload.getter : null;
  return getter?.kind === TypeKind.Callable ? getter.with({ binding: "bound" }) : null;
}

function cachedGetterOf(member: Member): Type | null {
  const [only, another] = member.declarations;
  const isPlain = !another && only?.source.kind === SourceKind.Function && only.source.node.decorators.length === 1;
  if (!isPlain || !isKnown(member.type(), "functools.cached_property")) return null;
  return functionOf(only).signature().with({ binding: "bound" });
}

export function interceptsStores(cls: ClassInfo): boolean {
  return (
    cls.model !== null ||
    ["__getattribute__", "__setattr__"].some((hook) => findInClass(cls, hook)?.owner.module.isStub === false)
  );
}

/** Its metaclass may have replaced the values in its body, as that of an enum does. */
function hasUnknownMaker(type: Type | null): boolean {
  const instance = type?.kind === TypeKind.Class ? type.instance : null;
  return instance?.kind === TypeKind.Instance && instance.cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass);
}

function earlierRead(owner: Possibility, read: Term, frame: Frame): readonly Possibility[] | undefined {
  frame.properties ??= new Map();
  const { properties } = frame;
  const key = owner.value.attribute(read.name, read);
  if (!properties.has(key)) {
    const isSame = (term: Term): boolean =>
      term.op === Op.Attribute &&
      term.name === read.name &&
      (term === read || evaluate(term.parts[0], frame).some(({ value }) => value === owner.value));
    properties.set(key, frame.summary.terms.find(isSame) ?? read);
  }
  const first = properties.get(key);
  if (!first || first.id >= read.id) return undefined;
  const mayChange = (term: Term): boolean =>
    term.op === Op.Call ? isGiven(owner, term, frame) : term.op === Op.StoreAttribute || term.op === Op.Await;
  const isIntact = guardOf(() => {
    const between = frame.summary.terms.slice(first.id, read.id).filter(mayChange);
    return between.reduce((left, { point }) => frame.conditions.without(left, frame.at(point)), ALWAYS);
  });
  return evaluate(first, frame).map((one) => intactIf(one, isIntact));
}

function withStates(
  symbol: Possibility,
  states: readonly Possibility[],
  holder: NonNullable<Possibility["trail"]["holder"]>,
): readonly Possibility[] {
  let found: readonly Possibility[] = [symbol];
  for (const { type, trail } of states) {
    const step = { kind: "state", term: trail.term, previous: trail.previous, holder } as const;
    const rest = found[found.length - 1];
    const { analysis } = symbol.value.frame;
    const isOfType = guardOf(() =>
      analysis.testsOf(symbol.value).unlessNone(type?.kind === TypeKind.Instance ? type.cls : type),
    );
    const split =
      type && isNone(type) ? orNone(rest, step) : overlaid([guarded(rest, isOfType).as(type, step)], [rest]);
    found = [...found.slice(0, -1), ...split];
  }
  return found;
}
