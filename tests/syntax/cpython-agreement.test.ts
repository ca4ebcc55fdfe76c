/** The parser against real CPython: the same trees, and the same verdicts on broken text. */

import { beforeAll, describe, expect, it } from "vitest";
import { runLength } from "../support/lengths.ts";
import { asAst } from "./as-ast.ts";
import { loadOracle, messages, type Oracle, parse, readBeside } from "./oracle.ts";
import { GRAMMAR_SAMPLES, mutants } from "./programs.ts";

const PATIENCE = 300_000;
let cpython: Oracle;

beforeAll(async () => {
  cpython = await loadOracle();
}, PATIENCE);

/** Our values keep `\N{...}` as it is written, so both sides have it resolved before they are compared. */
function serialize(tree: unknown): string {
  return JSON.stringify(tree).replace(/\\\\N\{([\w -]+)\}/g, (written, name) =>
    JSON.stringify(cpython.characterNamed(name) ?? written).slice(1, -1),
  );
}

/** Comparing text is much quicker; the structures are compared only to show a difference. */
function expectSameTree(actual: string, expected: string, label: string): void {
  if (actual !== expected) expect(JSON.parse(actual), label).toEqual(JSON.parse(expected));
}

function expectCPythonsTree(text: string, label: string): void {
  const expected = serialize(cpython.tree(text));
  for (const deferBodies of [false, true]) {
    const tree = parse(text, { deferBodies });
    expect(messages(tree), label).toEqual([]);
    expectSameTree(serialize(asAst(tree.statements)), expected, label);
  }
}

describe("trees, eager and deferred, equal CPython's", { timeout: PATIENCE }, () => {
  it("on the standard library", async () => {
    const modules = Object.entries(cpython.standardLibrary());
    expect(modules.length).toBeGreaterThan(400);
    const step = Math.ceil(modules.length / runLength(40, modules.length));
    for (const [name, text] of modules.filter((_, index) => index % step === 0)) {
      // Our tree holds a function's type comments as its annotations, and CPython's does not.
      expectCPythonsTree(text.replaceAll("# type:", "# kind:"), name);
      // Lets the test runner's own messages through.
      await new Promise(setImmediate);
    }
  });

  it.each([
    ["LF", "\n"],
    ["CRLF", "\r\n"],
    ["CR", "\r"],
  ])("on the corners of the grammar, with %s", (_, lineBreak) => {
    for (const sample of GRAMMAR_SAMPLES) expectCPythonsTree(sample.replaceAll("\n", lineBreak), sample);
  });

  it.each(["", "#", "x", "if x:\n  y", "def f():\n  y # z", "\fif x:\n \f  y\n\f\n  z\n", "class A:\n  x \\\n\ny"])(
    "on %j",
    (text) => expectCPythonsTree(text, text),
  );
});

describe("what CPython refuses", () => {
  const cases = readBeside("refused.txt").trimEnd().split("\n");

  it.each(cases.map((line) => line.split("  ==>  ")))("%s", (written, message) => {
    const text = written.replaceAll("⏎", "\n");
    expect(cpython.refusal(text)).not.toBeNull();
    expect(messages(parse(text))).toEqual([expect.stringContaining(message)]);
  });
});

describe("seeded mutations of valid programs", { timeout: PATIENCE }, () => {
  /** These need a symbol table or the names of all characters. */
  const beyondTheParser = /nonlocal|global|unknown Unicode character name/;

  it("get CPython's verdict, and its tree if they are still valid", () => {
    const count = runLength(1500, 5000);
    let refused = 0;
    for (const text of mutants(1, count)) {
      const refusal = cpython.refusal(text);
      if (refusal === null) expectCPythonsTree(text, text);
      else if (!beyondTheParser.test(refusal)) {
        refused++;
        expect(messages(parse(text)), `${refusal} in:\n${text}`).not.toEqual([]);
      }
    }
    expect(refused).toBeGreaterThan(count / 5);
  });
});
