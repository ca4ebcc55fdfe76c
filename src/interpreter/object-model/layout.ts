/** The layout of instances: which bases can be combined, and every rule of `__slots__`. */

import { mangle } from "../../binding/scope.ts";
import { universe } from "../../types/universe.ts";
import { isSubclass, some, typeOf } from "../builtins/classes.ts";
import { entriesOf, handOver, itemsOf } from "../state/heap.ts";
import { raise, typeError } from "../state/raising.ts";
import { type ClassValue, type Layout, MAYBE, type Truth, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";

const SPECIAL_SLOTS = ["__dict__", "__weakref__"];

/** The base whose layout the class extends, as `best_base` finds it. */
export function bestBase(bases: readonly ClassValue[]): ClassValue {
  let best = bases[0];
  for (const base of bases) {
    if (base.facts?.isFinal) typeError("invalid-base", `\`${base.name}\` cannot be subclassed`, { subject: base });
    const [winner, candidate] = [best.layout.solidBase, base.layout.solidBase];
    const isCovered = isSubclass(winner, candidate);
    const isWider = isSubclass(candidate, winner);
    if (isCovered) continue;
    if (isWider) best = base;
    else if (isCovered === false && isWider === false && !winner.isOpaque && !candidate.isOpaque) {
      const help = `\`${winner.name}\` and \`${candidate.name}\` each add fields of their own to an instance`;
      const message = `the instances of \`${best.name}\` and \`${base.name}\` have layouts that cannot be combined`;
      typeError("layout-conflict", message, { subject: base, help });
    }
  }
  return best;
}

function anyOf(truths: readonly Truth[]): Truth {
  return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
}

/** Null if they are not known. */
function slotNames(slots: Value): readonly string[] | null {
  const items = typeof slots === "string" ? [slots] : (itemsOf(slots) ?? entriesOf(slots)?.keys());
  if (slots === null || typeof slots === "number") refuse(`\`__slots__\` must be iterable, and is ${subject(slots)}`);
  if (items === undefined) return null;
  const names: string[] = [];
  for (const item of items) {
    const type = typeOf(item);
    if (typeof item === "string") names.push(item);
    else if (type === null || type.mro.some((one) => one.knownAs === "str")) return null;
    else refuse(`the items of \`__slots__\` must be strings, and one is ${subject(item)}`);
  }
  return names;
}

function refuse(message: string): never {
  return typeError("invalid-slots", message, { name: "__slots__" });
}

/** Gives `cls` its layout, and a descriptor for each slot. */
export function layOut(cls: ClassValue, base: ClassValue): void {
  const { cells } = cls.namespace;
  const slots = cells.get("__slots__");
  // Of instances that vary in size, only those with `__slots__` on 3.15 get a `__weakref__` from a second base.
  const heedsAllBases = !base.layout.isVariableSized || (slots !== undefined && universe().target.minor >= 15);
  const inherited: Layout = {
    ...base.layout,
    hasDict: anyOf(cls.bases.map((one) => one.layout.hasDict)),
    hasWeakref: anyOf((heedsAllBases ? cls.bases : [base]).map((one) => one.layout.hasWeakref)),
  };
  if (slots === undefined) {
    cls.layout = {
      ...inherited,
      hasDict: true,
      hasWeakref: !base.layout.isVariableSized || inherited.hasWeakref,
    };
    return;
  }
  const names = slotNames(slots);
  if (names === null) {
    cls.layout = {
      ...inherited,
      hasDict: inherited.hasDict || undefined,
      hasWeakref: inherited.hasWeakref || undefined,
    };
    handOver(cls);
    return;
  }
  checkSlots(names, base);
  const fields = names.filter((name) => !SPECIAL_SLOTS.includes(name)).map((name) => mangle(name, cls.name));
  for (const name of fields) {
    if (!cells.has(name) || name === "__qualname__" || name === "__classcell__") continue;
    const message = `\`${name}\` is in \`__slots__\`, and so cannot also be a class variable`;
    if (cells.get(name) !== MAYBE) raise("ValueError", { kind: "invalid-slots", message, name });
  }
  for (const name of fields) cells.set(name, some("types.MemberDescriptorType", { name, key: `${cls.name}.${name}` }));
  cls.layout = {
    ...inherited,
    solidBase: fields.length > 0 ? cls : inherited.solidBase,
    hasDict: names.includes("__dict__") || inherited.hasDict,
    hasWeakref: names.includes("__weakref__") || inherited.hasWeakref,
  };
}

function checkSlots(names: readonly string[], base: ClassValue): void {
  const { isVariableSized, hasDict, hasWeakref } = base.layout;
  if (isVariableSized) checkRoomForSlots(names, base);
  const invalid = names.find((name) => !/^(?!\d)[\w\u0080-\uffff]+$/.test(name));
  if (invalid !== undefined) refuse(`the slot ${JSON.stringify(invalid)} is not an identifier`);
  for (const [name, isInherited] of [
    ["__dict__", hasDict],
    ["__weakref__", hasWeakref],
  ] as const) {
    const count = names.filter((one) => one === name).length;
    if (count > 1) refuse(`\`__slots__\` lists \`${name}\` twice`);
    if (count > 0 && isInherited) refuse(`\`__slots__\` asks for \`${name}\`, which \`${base.name}\` already provides`);
  }
}

/** Since 3.15 the two special slots fit anywhere, and a tuple keeps others after its items. */
function checkRoomForSlots(names: readonly string[], base: ClassValue): void {
  const isRelaxed = universe().target.minor >= 15;
  if (isRelaxed && base.mro.some(({ knownAs }) => knownAs === "tuple")) return;
  if (names.every((name) => isRelaxed && SPECIAL_SLOTS.includes(name))) return;
  const allowed = isRelaxed ? "`__dict__` and `__weakref__` in its" : "empty";
  refuse(`a subclass of \`${base.name}\` can only have ${allowed} \`__slots__\`, as its instances vary in size`);
}
