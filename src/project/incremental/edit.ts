/** How two outlines of one module differ: in the names that the edit concerns, and in where it moved the rest. */

import type { FileDiagnostic, Location } from "../results.ts";
import { Concern, wordsIn } from "./concern.ts";
import type { Outline, Part } from "./journal.ts";
import { BODY_SUFFIX } from "./outline.ts";

export function headerKeyOf(bodyKey: string): string {
  return bodyKey.slice(0, -BODY_SUFFIX.length);
}

/** Of an item of a body's words, or of a fact's topic. */
export function attributeOfStore(store: string): string {
  return store.slice(1, store.indexOf("#"));
}

function inOnlyOne<T>(first: readonly T[], second: readonly T[]): T[] {
  const [inFirst, inSecond] = [new Set(first), new Set(second)];
  return [...first.filter((item) => !inSecond.has(item)), ...second.filter((item) => !inFirst.has(item))];
}

/** The fewest keys that must have moved for the rest to keep their order. Both lists hold the same keys. */
function movedKeys(before: readonly string[], after: readonly string[]): string[] {
  const positions = new Map(before.map((key, index) => [key, index]));
  interface Chain {
    readonly position: number;
    readonly rest: Chain | undefined;
  }
  // For each length, the chain of rising positions that ends lowest.
  const chains: Chain[] = [];
  for (const key of after) {
    const position = positions.get(key) ?? 0;
    const length = chains.findLastIndex((chain) => chain.position < position) + 1;
    chains[length] = { position, rest: chains[length - 1] };
  }
  for (let chain = chains.at(-1); chain; chain = chain.rest) positions.delete(before[chain.position]);
  return [...positions.keys()];
}

export class Edit {
  readonly concern = new Concern();
  readonly changedBodies = new Set<string>();
  /** The parts that are new or differ, as they are now. */
  readonly changedParts: Part[] = [];
  private readonly old: ReadonlyMap<string, Part>;
  private readonly now: ReadonlyMap<string, Part>;

  constructor(
    private readonly before: Outline,
    readonly after: Outline,
  ) {
    [this.old, this.now] = [before, after].map(({ parts }) => new Map(parts.map((part) => [part[0], part])));
    const { concern } = this;
    const [oldOrder, newOrder] = [before, after].map(({ parts }) =>
      parts.flatMap(([key, kind]) => (kind !== "body" && this.isKept(key) ? key : [])),
    );
    const moved = new Set(movedKeys(oldOrder, newOrder));
    for (const key of new Set([...this.old.keys(), ...this.now.keys()])) this.compare(key, moved.has(key));
    for (const fact of inOnlyOne(before.facts, after.facts)) this.noteFact(fact);
    for (const aspect of Object.keys({ ...before.imports, ...after.imports }))
      if (before.imports[aspect] !== after.imports[aspect]) concern.followed.add(aspect);
    if (moved.size > 0) concern.followed.add("order");
    for (const name of concern.names) concern.followed.add(`binding ${name}`);
  }

  private isKept(key: string): boolean {
    return this.old.has(key) && this.now.has(key);
  }

  private compare(key: string, hasMoved: boolean): void {
    const { concern } = this;
    const [old, now] = [this.old.get(key), this.now.get(key)];
    const part = now ?? old;
    const isSame = old?.[3] === now?.[3] && old?.[1] === now?.[1] && old?.[6] === now?.[6];
    if (part === undefined || (isSame && !hasMoved)) return;
    const [, kind, name] = part;
    if (now) this.changedParts.push(now);
    const owner = key.split(".")[0];
    const isNewClass = (one: string): boolean =>
      !this.isKept(one) && (this.old.get(one) ?? this.now.get(one))?.[1] === "class";
    // Nobody has seen the inside of a class that comes or goes, other than through its name.
    const isInNewClass = owner !== key && isNewClass(owner);
    if (kind === "body") {
      this.changedBodies.add(key);
      concern.followed.add(key);
      for (const store of inOnlyOne(wordsIn(old), wordsIn(now))) {
        if (store.startsWith("?") || isInNewClass) concern.stored.add(attributeOfStore(store));
        else concern.addMember(attributeOfStore(store), key);
      }
      return;
    }
    concern.followed.add("surface");
    if (kind === "class") concern.followed.add("bases");
    const isFunction = this.old.has(key + BODY_SUFFIX) || this.now.has(key + BODY_SUFFIX);
    concern.touchesData ||= !isFunction;
    // Those who search their package for a class's heirs, or for who builds it, go by these words.
    const words = [...wordsIn(old), ...wordsIn(now)];
    if (!isFunction || isInNewClass) for (const word of [name, ...words]) concern.sought.add(word.replace(".", ""));
    // A special method concerns its class as a whole, and so is not among the members that searchers hear of.
    if (kind === "special" && !this.isKept(key)) concern.sought.add(name);
    if (isInNewClass) return;
    if (old) concern.addPart(old, this.before.parts);
    if (now) concern.addPart(now, this.after.parts);
    // A method that its class's body calls or wraps takes no instance.
    for (const word of owner === key ? [] : words) {
      const helper = this.now.get(key.slice(0, key.lastIndexOf(".") + 1) + word);
      if (helper) concern.addPart(helper, this.after.parts);
    }
  }

  private noteFact(fact: string): void {
    const { concern } = this;
    const [kind, name] = fact.split(" ");
    concern.isWhole ||= kind === "traits" || kind === "targets" || name === "_member_map_" || name === "__defaults__";
    if (kind === "names" || kind === "onOthers") concern.names.add(name);
    concern.stored.add(name);
    concern.storedAnew.add(name);
  }

  /** Nothing for a line in a part that changed. */
  moveLine(line: number): number | undefined {
    const holders = this.before.parts.filter(
      ([, kind, , , first, last]) => kind !== "guard" && first <= line && line <= last,
    );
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
