/** Valid programs for tests, and seeded ways to break them. */

import { CPYTHON_MINOR } from "../support/cpython.ts";
import { readBeside } from "./oracle.ts";

const GRAMMARS = ["grammar.txt", ...(CPYTHON_MINOR >= 15 ? ["grammar-3.15.txt"] : [])];

export const GRAMMAR_SAMPLES = GRAMMARS.map(readBeside)
  .join("\n")
  .split("\n\n")
  .map((sample) => `${sample.trimEnd()}\n`);

const INSERTIONS = [
  ..."()[]{}:;,.=*@!'\"#\\_0\n\t\r\f é$",
  ...[":=", "**", "->", "...", '"""', 'f"', "f'{", "\n    ", " x ", "1", "/", "-", "|"],
  ..."if else for in not is lambda yield await async def class return as from import match case type try except with del"
    .split(" ")
    .map((keyword) => ` ${keyword} `),
];

/** Returns numbers below a bound, the same ones for the same seed. */
function randomBelow(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** The samples, each cut short or with a few tokens removed, added, replaced or copied. */
export function* mutants(seed: number, count: number): Generator<string> {
  const below = randomBelow(seed);
  for (let made = 0; made < count; made++) {
    const tokens = GRAMMAR_SAMPLES[below(GRAMMAR_SAMPLES.length)].match(/\w+|./gsu) ?? [];
    for (let edits = below(4) === 0 ? 3 : 1; edits > 0; edits--) {
      const index = below(tokens.length);
      const choice = below(10);
      if (choice === 0) tokens.length = index;
      else if (choice < 4) tokens.splice(index, 1 + below(3));
      else if (choice < 8) tokens.splice(index, below(2), INSERTIONS[below(INSERTIONS.length)]);
      else tokens.splice(index, below(2), ...tokens.slice(below(tokens.length)).slice(0, 1 + below(4)));
    }
    yield tokens.join("");
  }
}
