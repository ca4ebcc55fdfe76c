/** How two outlines of one module differ: in the names that the edit concerns, and in where it moved the rest. */

import { isDunder } from "../../interpreter/object-model/lookup.ts";
import type { FileDiagnostic, Location } from "../results.ts";
import type { Outline, Part } from "./journal.ts";
import { BODY_SUFFIX } from "./outline.ts";

/** What may have come out differently. */
export class Concern {
  /** Any importer may learn of it. */
  isWhole = false;
  readonly names = new Set<string>();
  readonly members = new Set<string>();
  /** Attributes that are now stored elsewhere, though no class has gained or lost them. */
  readonly stored = new Set<string>();
  /** Words that a search of the package may now find elsewhere. */
  readonly sought = new Set<string>();
  /** The keys of bodies, and aspects of the module, that other checks may have followed. */
  readonly followed = new Set<string>();

  /** The function, class or variable that the part defines may now mean something else. */
  addPart([key, kind, name]: Part): void {
    if (kind === "name") this.names.add(name);
    else if (kind === "method") this.addMember(name, key);
    else this.isWhole = true;
  }

  /** `key` is that of a method of the class. */
  addMember(name: string, key: string): void {
    this.isWhole ||= isDunder(name);
    this.members.add(name);
    this.followed.add(`members of ${key.slice(0, key.lastIndexOf("."))}`);
  }
}

export function headerKeyOf(bodyKey: string): string {
  return bodyKey.slice(0, -BODY_SUFFIX.length);
}

export function storesIn(body: Part | undefined): string[] {
  return body?.[6].split(" ").filter(Boolean) ?? [];
}

/** Of an item of `storesIn`, or of a fact's topic. */
export function attributeOfStore(store: string): string {
  return store.slice(1, store.indexOf("#"));
}

function inOnlyOne<T>(first: readonly T[], second: readonly T[]): T[] {
  const [inFirst, inSecond] = [new Set(first), new Set(second)];
  return [...first.filter((item) => !inSecond.has(item)), ...second.filter((item) => !inFirst.has(item))];
}

export class Edit {
  readonly concern = new Concern();
  readonly changedBodies = new Set<string>();
  /** Something other than a function has changed. */
  touchesData = false;
  private readonly old: ReadonlyMap<string, Part>;
  private readonly now: ReadonlyMap<string, Part>;

  constructor(
    private readonly before: Outline,
    readonly after: Outline,
  ) {
    [this.old, this.now] = [before, after].map(({ parts }) => new Map(parts.map((part) => [part[0], part])));
    const { concern } = this;
    const [oldOrder, newOrder] = [this.old, this.now].map((parts) =>
      [...parts.keys()].filter((key) => this.isKept(key)),
    );
    concern.isWhole = oldOrder.some((key, index) => key !== newOrder[index]);
    for (const key of new Set([...this.old.keys(), ...this.now.keys()])) this.compare(key);
    for (const fact of inOnlyOne(before.facts, after.facts)) this.noteFact(fact);
    if (before.imports !== after.imports) concern.followed.add("imports");
  }

  private isKept(key: string): boolean {
    return this.old.has(key) && this.now.has(key);
  }

  private compare(key: string): void {
    const { concern } = this;
    const [old, now] = [this.old.get(key), this.now.get(key)];
    const part = now ?? old;
    if (part === undefined || (old?.[3] === now?.[3] && old?.[1] === now?.[1] && old?.[6] === now?.[6])) return;
    const [, kind, name] = part;
    const owner = key.split(".")[0];
    // Nobody has seen the inside of a class that comes or goes, other than through its name.
    const isInNewClass = owner !== key && !this.isKept(owner) && (this.old.has(owner) || this.now.has(owner));
    if (kind === "body") {
      this.changedBodies.add(key);
      concern.followed.add(key);
      for (const store of inOnlyOne(storesIn(old), storesIn(now))) {
        if (store.startsWith("?") || isInNewClass) concern.stored.add(attributeOfStore(store));
        else concern.addMember(attributeOfStore(store), key);
      }
      return;
    }
    concern.followed.add("surface");
    this.touchesData ||= !this.old.has(key + BODY_SUFFIX) && !this.now.has(key + BODY_SUFFIX);
    const isNewClass = kind === "class" && !this.isKept(key);
    // Those who search their package for a class's heirs, or for who builds it, go by these words.
    const isSought = isInNewClass || isNewClass || key.startsWith("= ");
    const words = [name, ...[old, now].flatMap((one) => one?.[6].split(/[ .]/).filter(Boolean) ?? [])];
    if (isSought) for (const word of words) concern.sought.add(word);
    if (isNewClass) concern.names.add(name);
    else if (!isInNewClass) for (const one of [old, now]) if (one) concern.addPart(one);
  }

  private noteFact(fact: string): void {
    const { concern } = this;
    const [kind, name] = fact.split(" ");
    concern.isWhole ||= kind === "traits" || kind === "targets" || name === "_member_map_" || name === "__defaults__";
    if (kind === "names" || kind === "onOthers") concern.names.add(name);
    concern.stored.add(name);
  }

  /** Nothing for a line in a part that changed. */
  moveLine(line: number): number | undefined {
    const holders = this.before.parts.filter(([, , , , first, last]) => first <= line && line <= last);
    const shifts = holders.map(([key, , , digest, first]) => {
      const now = this.now.get(key);
      return now?.[3] === digest ? now[4] - first : undefined;
    });
    return shifts[0] !== undefined && shifts.every((shift) => shift === shifts[0]) ? line + shifts[0] : undefined;
  }
}

/** With the places in their notes brought up to date. Null if one of those was itself edited. */
export function moveNotes(
  diagnostics: readonly FileDiagnostic[],
  path: string,
  edit: Edit,
): readonly FileDiagnostic[] | null {
  let isLost = false;
  const move = (part: string | Location): string | Location => {
    if (typeof part === "string" || part.path !== path) return part;
    const line = edit.moveLine(part.line);
    isLost ||= line === undefined;
    return { ...part, line: line ?? part.line };
  };
  const moved = diagnostics.map((diagnostic) =>
    diagnostic.notes.length === 0
      ? diagnostic
      : { ...diagnostic, notes: diagnostic.notes.map((note) => note.map(move)) },
  );
  return isLost ? null : moved;
}
