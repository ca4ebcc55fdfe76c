/** Who in a snapshot has used something. Only the entries whose stored text holds its name are parsed. */

import type { Steps } from "../../rules/steps.ts";
import type { Snapshot, Uses } from "./snapshot.ts";

/** Some steps of the check of a file, or the value of one of its names. */
export type User = readonly [path: string, user: Steps | string];

export class Users {
  constructor(private readonly snapshot: Snapshot) {}

  following(home: string, key: string): User[] {
    return this.holding(key, home).flatMap(([path, { followed, values }]) => {
      const steps = followed.get(home)?.get(key);
      const found: User[] = steps ? [[path, steps]] : [];
      for (const [name, grounds] of values) if (grounds.followed.get(home)?.has(key)) found.push([path, name]);
      return found;
    });
  }

  /** The lookup is as a journal has it. */
  seeking(lookup: string): User[] {
    return this.holding(lookup).flatMap(([path, { lookups, values }]) => {
      const steps = lookups.get(lookup);
      const found: User[] = steps ? [[path, steps]] : [];
      for (const [name, grounds] of values) if (grounds.lookups.has(lookup)) found.push([path, name]);
      return found;
    });
  }

  /** The files that met the class, each with the positions of the parts that did. */
  meeting(home: string, name: string): (readonly [path: string, positions: readonly number[]])[] {
    return this.holding(name, home).flatMap(([path, { meetings }]) => {
      const met = meetings.get(home)?.find(([other]) => other === name);
      return met ? [[path, met[1]] as const] : [];
    });
  }

  private holding(text: string, home?: string): [path: string, uses: Uses][] {
    const found: [string, Uses][] = [];
    for (const [path, { uses }] of this.snapshot.entries)
      if (home ? uses.mayHold(home) && uses.mayHoldAlso(text) : uses.mayHold(text)) found.push([path, uses.value]);
    return found;
  }
}
