/** Half-typed text gives one problem, and keeps the tree that an editor needs. */

import { describe, expect, it } from "vitest";
import { NodeKind, type Span } from "../../src/syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";
import { runLength } from "../support/lengths.ts";
import { asAst } from "./as-ast.ts";
import { messages, parse } from "./oracle.ts";
import { GRAMMAR_SAMPLES, mutants } from "./programs.ts";

/** Parses text that has one mistake and ends with `after = 1`, and returns what stands before that. */
function recover(broken: string, message: string) {
  const tree = parse(`${broken}\nafter = 1\n`);
  expect(messages(tree)).toEqual([expect.stringContaining(message)]);
  expect(tree.statements.at(-1)).toMatchObject({ kind: NodeKind.Assign, targets: [{ name: "after" }] });
  return tree.statements.slice(0, -1);
}

describe("recovery", () => {
  it("gives a dot with nothing after it an empty name", () => {
    expect(recover("obj.", "a name after `.`")).toMatchObject([
      { value: { kind: NodeKind.Attribute, value: { name: "obj" }, name: "", nameStart: 4, end: 4 } },
    ]);
  });

  it("keeps an unclosed call and its arguments", () => {
    expect(recover("f(a, key=b,", "`(` was never closed")).toMatchObject([
      { value: { kind: NodeKind.Call, args: [{ value: { name: "a" } }, { name: "key" }] } },
    ]);
  });

  it("keeps the continuation lines of an unclosed bracket, and the statements after them", () => {
    const [definition] = recover("def f():\n    x = g(a,\n        [b.\n    y = 2\n    return y", "never closed");
    const call = { args: [{}, { value: { items: [{ kind: NodeKind.Attribute }] } }] };
    expect(definition).toMatchObject({
      body: { statements: [{ value: call }, { kind: NodeKind.Assign }, { kind: NodeKind.Return }] },
    });
  });

  it.each(["def f(a, b:", "def f(a, b)", "def f", "def f(a b):", "def f(a, 1):", "def f(a) ->:", "class f(A"])(
    "defines the name and keeps the body of `%s`",
    (header) => {
      expect(recover(`${header}\n    x = 1\n    y = 2`, "")).toMatchObject([
        { name: { name: "f" }, body: { statements: [{}, {}] } },
      ]);
    },
  );

  it.each([
    'f("abc, d)',
    "x = ",
    "x = [1, 2 3]",
    "x = {1: 2, 3}",
    "x = [f(a, b]",
    "x = f'{a.}'",
    "import a.",
    "from a import",
    "from a import (b,",
    "if a\n  b\nelse:\n  c",
    "iff a:\n  b\nelse:\n  c",
    "de f():\n  return 1",
    "for a in\n  break",
    "with (a as b:\n  c",
    "match a:\n  cas 1:\n    b\n  case 2:\n    c",
    "class A:\n  def f(self):\n    a\n b\n    return c\n  def g(self): return",
    "def f():",
  ])("gets over %j with one problem", (broken) => {
    expect(recover(broken, "").length).toBeGreaterThan(0);
  });

  it("reports separate mistakes separately", () => {
    expect(messages(parse("f(a\ng[b\nx = = 1\n"))).toHaveLength(3);
  });

  it("parses a body with an unclosed bracket alike when asked to defer it", () => {
    const text = "def f():\n  g(a,\n  return 1\ndef h():\n  pass\n";
    expect(asAst(parse(text, { deferBodies: true }).statements)).toEqual(asAst(parse(text).statements));
  });
});

describe("any text", { timeout: 120_000 }, () => {
  /** Returns a description of the first node that lies outside its parent or before its elder sibling. */
  function findDisorder(nodes: readonly SyntaxNode[], parent: Span): string | null {
    let floor = parent.start;
    for (const node of nodes) {
      const isOrdered = floor <= node.start && node.end <= parent.end;
      if (!isOrdered || node.start > node.end) return `${NodeKind[node.kind]} at ${node.start}`;
      floor = node.end;
      const children: SyntaxNode[] = [];
      forEachChild(node, (child) => children.push(child));
      const disorder = findDisorder(children, "decorators" in node ? { start: 0, end: node.end } : node);
      if (disorder !== null) return disorder;
    }
    return null;
  }

  function expectSoundTree(text: string): void {
    for (const deferBodies of [false, true]) {
      const tree = parse(text, { deferBodies, minor: deferBodies ? 14 : 9 });
      const strayProblem = tree.problems.find(({ start, end }) => start < 0 || start > end || end > text.length);
      expect(strayProblem ?? findDisorder(tree.statements, { start: 0, end: text.length }), text).toBeNull();
    }
  }

  it("gives nodes in source order when cut short anywhere", () => {
    for (const sample of GRAMMAR_SAMPLES) {
      for (let length = 0; length <= sample.length; length++) expectSoundTree(sample.slice(0, length));
    }
  });

  it("gives nodes in source order when mutated", () => {
    for (const text of mutants(2, runLength(2000, 10_000, "FUZZ_INPUTS"))) expectSoundTree(text);
  });
});
