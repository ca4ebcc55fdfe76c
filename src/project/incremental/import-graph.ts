/** Which modules of a snapshot lead to which, by the links that it had when it was first asked. */

import { baseName } from "../../modules/paths.ts";
import { IMPLEMENTATION, mentionedWord } from "./links.ts";
import type { Entry, Snapshot } from "./snapshot.ts";

export class ImportGraph {
  private direct: Map<string, string[]> | undefined;
  private readonly closures = new Map<string, readonly string[]>();

  constructor(private readonly snapshot: Snapshot) {}

  /** Directly or not, and the module itself first. */
  importersOf(key: string): readonly string[] {
    let closure = this.closures.get(key);
    if (closure === undefined) {
      const direct = this.directImporters();
      const found = new Set([key]);
      for (const one of found) for (const importer of direct.get(one) ?? []) found.add(importer);
      closure = [...found];
      this.closures.set(key, closure);
    }
    return closure;
  }

  leadsTo(importer: string, key: string): boolean {
    return importer === key || this.importersOf(key).includes(importer);
  }

  /** Whether it was read as the source beside a stub. */
  isImplementation(key: string): boolean {
    const isStubOfIt = ([stub, { links }]: [string, Entry]): boolean =>
      stub.endsWith(".pyi") && links.mayHold(baseName(key)) && links.value.get(IMPLEMENTATION) === key;
    return [...this.snapshot.entries].some(isStubOfIt);
  }

  private directImporters(): ReadonlyMap<string, readonly string[]> {
    if (this.direct) return this.direct;
    const direct = new Map([...this.snapshot.entries.keys()].map((key): [string, string[]] => [key, []]));
    for (const [key, entry] of this.snapshot.entries) {
      for (const [request, outcome] of entry.links.value) {
        const used = mentionedWord(request) === undefined ? [outcome] : outcome.split("\n");
        for (const path of used) direct.get(path)?.push(key);
      }
    }
    this.direct = direct;
    return direct;
  }
}

/** A namespace package has no code of its own. */
export function isNamespaceKey(key: string): boolean {
  return key.endsWith("\0");
}
