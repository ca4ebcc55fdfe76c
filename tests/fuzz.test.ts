/** Breaks the behaviour tests' programs in seeded ways. `FUZZ_INPUTS` and `FUZZ_SEED` ask for a longer or another run. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { REPOSITORY } from "../scripts/support.ts";
import { runLength } from "./support/lengths.ts";
import { parseTests } from "./support/markdown.ts";
import { checkResults } from "./support/memory-project.ts";

const INPUTS = runLength(100, 600, "FUZZ_INPUTS");
const SEED = Number(process.env.FUZZ_SEED ?? 1);
/** One analysis serves this many inputs, so that the standard library is not evaluated afresh for each. */
const BATCH = 200;

const FOLDER = join(REPOSITORY, "tests/behaviour");
const PROGRAMS = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .sort()
  .flatMap((name) => parseTests(readFileSync(join(FOLDER, name), "utf8")))
  .flatMap(({ files }) => [...files].filter(([path]) => /\.pyi?$/.test(path)))
  .map(([, lines]) => lines.map(({ text }) => text.replace(/ +#.*/, "")).join("\n"));

const FRAGMENTS = [..."()[],:.=*|@", "...", "None", "()", "[]", '""', "self", "type", "super()", "lambda: ", "yield "];

type Edit = (text: string, at: number, other: number) => string;

function replacing(pattern: RegExp, pick: (pieces: string[], other: number) => string): Edit {
  return (text, at, other) => {
    const matches = [...text.matchAll(pattern)];
    if (matches.length === 0) return text;
    const { index, 0: old } = matches[at % matches.length];
    const pieces = matches.map(([piece]) => piece);
    return text.slice(0, index) + pick(pieces, other) + text.slice(index + old.length);
  };
}

const another = (pieces: string[], other: number) => pieces[other % pieces.length];
const NAMES = /\b(?!def |class |import |from |return |if |for |in |as )[A-Za-z_]\w*/g;

/** Swapping names keeps a program parsable, and ties its definitions into cycles. */
const EDITS: Edit[] = [
  replacing(NAMES, another),
  replacing(NAMES, another),
  replacing(/\b[A-Z]\w*/g, another),
  replacing(/\b[A-Z]\w*/g, another),
  replacing(/^.+$/gm, another),
  replacing(/^.+\n/gm, () => ""),
  replacing(/\[[^[\]\n]*\]/g, another),
  replacing(/\([^()\n]*\)/g, another),
  replacing(/\w+|\S/g, (_, other) => FRAGMENTS[other % FRAGMENTS.length]),
  (text, at) => text.slice(0, at % (text.length + 1)),
];

const position = fc.noBias(fc.nat(100_000));
const edits = fc.array(fc.tuple(fc.noBias(fc.constantFrom(...EDITS)), position, position), {
  minLength: 1,
  maxLength: 6,
});
const mutant = fc
  .tuple(fc.noBias(fc.constantFrom(...PROGRAMS)), edits)
  .map(([program, steps]) => steps.reduce((text, [edit, at, other]) => edit(text, at, other), program));

for (let first = 0; first < INPUTS; first += BATCH) {
  test(`mutants ${first} to ${first + BATCH} are checked without a failure`, () => {
    const texts = fc.sample(mutant, { seed: SEED * 1_000_003 + first, numRuns: BATCH });
    const name = (index: number) => `/project/m${index}.${index % 10 === 0 ? "pyi" : "py"}`;
    const files = Object.fromEntries(texts.map((text, index) => [name(index), text]));
    const results = checkResults(files, { select: ["runtime", "typing", "suspicious"] });
    expect(results).toHaveLength(BATCH);
    expect(results.flatMap(({ path, failure }) => (failure ? `${failure.trace}\n${files[path]}` : []))).toEqual([]);
  });
}
