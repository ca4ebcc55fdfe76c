/** What may have come out differently in one module. */

import { isDunder } from "../../binding/scope.ts";
import type { Part } from "./journal.ts";

/** Of the class at the top of the module that holds the part, or that the part is the header of. */
export function outermostNameIn(key: string): string {
  return key.split(/[.#~]/, 1)[0];
}

export function wordsIn(part: Part | undefined): string[] {
  return part?.[6].split(" ").filter(Boolean) ?? [];
}

export class Concern {
  /** Any importer may learn of it. */
  isWhole = false;
  /** Something that a library's model may have read in a search of the project. */
  touchesData = false;
  readonly names = new Set<string>();
  /** Each with the classes that it belongs to. */
  readonly members = new Map<string, Set<string>>();
  /** The classes whose members may act differently where nobody names them. */
  readonly classes = new Set<string>();
  /** Those of `classes` that may also stand differently to other classes. */
  readonly headers = new Set<string>();
  /** Attributes that are now stored elsewhere, though no class has gained or lost them. */
  readonly stored = new Set<string>();
  /** Those of `stored` about which the binder's facts have changed, which is all that the interpreter goes by. */
  readonly storedAnew = new Set<string>();
  /** Words that a search of the package may now find elsewhere. */
  readonly sought = new Set<string>();
  /** The keys of what other checks may have followed. */
  readonly followed = new Set<string>();
  private readonly added = new Set<Part>();

  /** What the part defines may now mean something else. `parts` are those of its outline. */
  addPart(part: Part, parts: readonly Part[]): void {
    const [key, kind, name] = part;
    if (kind === "body" || this.added.has(part)) return;
    this.added.add(part);
    const owner = outermostNameIn(key);
    if (kind === "fixed") this.isWhole = true;
    else if (kind === "name") this.names.add(name);
    else if (kind === "value") this.addValue(name);
    else if (kind === "effect" || kind === "guard") this.addNarrowed(part, parts);
    else if (name !== "" && key.includes(".")) this.addMember(name, key);
    if (kind === "attribute") this.addValue(owner);
    if (kind === "special" || kind === "class") this.addClass(owner);
    if (kind === "class") for (const table of [this.names, this.headers]) table.add(owner);
    if (kind === "guard")
      for (const inner of parts) if (inner[4] >= part[4] && inner[5] <= part[5]) this.addPart(inner, parts);
  }

  /** `key` is that of a part of the class. */
  addMember(name: string, key: string): void {
    const owner = outermostNameIn(key);
    if (isDunder(name)) this.addClass(owner);
    else this.members.set(name, (this.members.get(name) ?? new Set<string>()).add(owner));
    this.followed.add(`members of ${key.slice(0, key.lastIndexOf("."))}`);
  }

  addClass(name: string): void {
    this.classes.add(name);
    this.addValue(name);
  }

  private addValue(name: string): void {
    this.touchesData = true;
    this.followed.add(`=${name}`);
  }

  /** The variables that are later assigned from a name which the statement tests or stores on. */
  private addNarrowed(statement: Part, parts: readonly Part[]): void {
    const names = wordsIn(statement).filter((word) => !word.startsWith("."));
    for (const part of parts) {
      const [key, , , , first, , words] = part;
      if (first >= statement[4] && key.includes("= ") && names.some((name) => words.includes(` ${name} `)))
        this.addPart(part, parts);
    }
  }
}

/** What a check follows where it uses only the summary of a body. */
export function summaryKeyOf(bodyKey: string): string {
  return `${bodyKey} in brief`;
}
