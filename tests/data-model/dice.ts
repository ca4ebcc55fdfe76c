/** What the generators of programs share: seeded choices, and indented blocks. */

/** Mulberry32, so that a seed gives the same program everywhere. */
export class Dice {
  constructor(private state: number) {}

  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.next() * choices.length)];
  }

  some<T>(choices: readonly T[], probability: number): T[] {
    return choices.filter(() => this.chance(probability));
  }

  /** Mostly the first, and now and then one of the others. */
  usually<T>(usual: T, ...odd: T[]): T {
    return this.chance(0.94) ? usual : this.pick(odd);
  }

  maybe(probability: number, make: () => string[]): string[] {
    return this.chance(probability) ? make() : [];
  }
}

export function block(header: string, body: readonly string[]): string[] {
  return [`${header}:`, ...(body.length > 0 ? body : ["pass"]).map((line) => `    ${line}`)];
}
