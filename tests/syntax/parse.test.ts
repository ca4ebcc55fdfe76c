/** What the parser does beyond CPython's grammar: versions, Python 2, comments, annotations and limits. */

import { describe, expect, it } from "vitest";
import {
  MAX_BLOCK_DEPTH,
  MAX_BRACKET_DEPTH,
  MAX_OPERATOR_DEPTH,
  MAX_PROBLEMS,
  MAX_SOURCE_SIZE,
} from "../../src/syntax/limits.ts";
import { NodeKind } from "../../src/syntax/nodes.ts";
import { parseAnnotation } from "../../src/syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";
import { asAst } from "./as-ast.ts";
import { messages, parse } from "./oracle.ts";

describe("newer syntax", () => {
  it.each([
    [10, "match a:\n case 1: pass"],
    [10, "a[b := 1]"],
    [11, "try: pass\nexcept* A: pass\nexcept* B: pass"],
    [11, "a[*b]"],
    [11, "def f(*a: *Ts): pass"],
    [12, "type A[T] = T"],
    [12, "class A[T]: pass"],
    [12, 'f"{a["b"]}"'],
    [12, `f"{'\\n'}"`],
    [12, "f'''{a # b\n}'''"],
    [12, "f'{a\n}'"],
    [13, "def f[T = int](): pass"],
    [14, "t'{a}'"],
    [14, "try: pass\nexcept A, B: pass"],
    [15, "lazy import a"],
    [15, "lazy from a import b"],
    [15, "[*a for a in b]"],
    [15, "{**a for a in b}"],
    [15, "f(*a for a in b)"],
    [15, "match a:\n case +1: pass"],
  ])("needs 3.%i, except in a stub: %j", (minor, text) => {
    const tooOld = parse(text, { minor: minor - 1 });
    expect(messages(tooOld)).toEqual([expect.stringContaining(`needs Python 3.${minor}`)]);
    expect(asAst(tooOld.statements)).toEqual(asAst(parse(text).statements));
    expect(messages(parse(text, { minor }))).toEqual([]);
    expect(messages(parse(text, { minor: 9, isStub: true }))).toEqual([]);
  });

  it("allows `await` at the top level only on request", () => {
    const text = "await a\nasync for b in c: pass\n";
    expect(messages(parse(text))).toHaveLength(2);
    expect(messages(parse(text, { allowTopLevelAwait: true }))).toEqual([]);
    expect(messages(parse("def f(): await a", { allowTopLevelAwait: true }))).toHaveLength(1);
  });
});

describe("Python 2", () => {
  it.each([
    'print "a"\nprint b, c\nx = = 1',
    "a = 0777\nb = 10L",
    "try: a\nexcept A, e: raise B, `e`",
    "a <> b\nexec c",
  ])("gets one problem: %j", (text) => {
    const tree = parse(text, { minor: 13 });
    expect(messages(tree)).toEqual([expect.stringContaining("written for Python 2")]);
    expect(tree.isRefused).toBe(true);
  });

  it("is not assumed from one slip", () => {
    const tree = parse("mode = 0777\nx = = 1");
    expect(messages(tree)).toEqual([expect.stringContaining("0o"), expect.stringContaining("expected an expression")]);
    expect(tree.isRefused).toBe(false);
  });
});

describe("comments", () => {
  it("finds each ignore once, also after another comment", () => {
    const text = [
      "# type: ignore",
      "a = 1  # noqa # type:ignore[x, y-z]  # classwise: ignore[w]",
      "with (b  # classwise: ignore",
      ") as c: '# type: ignore'  # type: ignored",
    ].join("\n");
    expect(parse(text).ignores.map(({ start, end, ...rest }) => [text.slice(start, end), rest])).toEqual([
      ["# type: ignore", { tool: "type", rules: [], coversFile: true }],
      ["# type:ignore[x, y-z]", { tool: "type", rules: ["x", "y-z"], coversFile: false }],
      ["# classwise: ignore[w]", { tool: "classwise", rules: ["w"], coversFile: false }],
      ["# classwise: ignore", { tool: "classwise", rules: [], coversFile: false }],
    ]);
  });

  it.each([false, true])("gives an assignment its type comment (deferred: %s)", (deferBodies) => {
    const text = "def f():\n a = 1 # type: ignore\n # type: str\n b = 2\n c = []  # type: list[int]  # noqa\n";
    const statements = [{ typeComment: null }, { typeComment: null }, { typeComment: "list[int]" }];
    expect(parse(text, { deferBodies }).statements).toMatchObject([{ body: { statements } }]);
  });
});

describe("deferred bodies", () => {
  it("are not parsed with the module, and only once when read", () => {
    const tree = parse("class A:\n  x = = 1\n", { deferBodies: true });
    const [definition] = tree.statements;
    const read = () => (definition.kind === NodeKind.ClassDef ? definition.body.statements : null);
    expect(read()).toHaveLength(1);
    expect(read()).toBe(read());
    expect(tree.problems).toEqual([]);
  });

  it.each([
    "@overload\nasync def f(a: int, /, *b: 'x: ...', c=...) -> list[int]: ...  # why\nx: int",
    "class A:\n  def f(\n    self,  # first: ...\n  ): ...\n  def g[T](self) -> T: ...",
    "def f():\n  'doc: ...'\ndef g(): x: ...\r\ndef h(): ...; y = 1",
  ])("give a stub's functions the same tree: %j", (text) => {
    const tree = (deferBodies: boolean) => asAst(parse(text, { isStub: true, deferBodies }).statements);
    expect(tree(true)).toEqual(tree(false));
  });
});

describe("string annotations", () => {
  it("know where a literal's value stands in the text", () => {
    const values = [{ valueStart: 1 }, { valueStart: 9 }, { valueStart: -1 }, { valueStart: -1 }];
    expect(parse(`"a", r'''b''', "\\n", "c" "d"`).statements).toMatchObject([{ value: { items: values } }]);
  });

  it("have their positions shifted", () => {
    expect(parseAnnotation("a.b['c']", 100)).toMatchObject({
      start: 100,
      end: 108,
      value: { nameStart: 102, flow: -1 },
      index: { start: 104, valueStart: 105 },
    });
  });

  it.each(["\n  int |\n  str # why\n", "*Ts", "(a, b)", "tuple[*Ts]"])("accept %j", (text) => {
    expect(parseAnnotation(text, 0)).not.toBeNull();
  });

  it.each(["", "a, b", "a) | (b", "list[int", "a[\nb", "a b", "a = 1", "(".repeat(500)])("refuse %j", (text) => {
    expect(parseAnnotation(text, 0)).toBeNull();
  });
});

describe("limits", { timeout: 60_000 }, () => {
  const blocks = (depth: number) => Array.from({ length: depth }, (_, level) => `${" ".repeat(level)}if a:\n`).join("");

  it.each<[string, number, (depth: number) => string]>([
    ["brackets", MAX_BRACKET_DEPTH, (depth) => `${"f(".repeat(depth)}${")".repeat(depth)}`],
    ["blocks", MAX_BLOCK_DEPTH, (depth) => `${blocks(depth - 1)}${" ".repeat(depth)}pass`],
    ["signs", MAX_OPERATOR_DEPTH, (depth) => `${"-".repeat(depth)}a`],
    ["powers", MAX_OPERATOR_DEPTH, (depth) => `${"a**".repeat(depth)}a`],
    ["lambdas", MAX_OPERATOR_DEPTH, (depth) => `${"lambda: ".repeat(depth)}a`],
    ["conditionals", MAX_OPERATOR_DEPTH, (depth) => `${"a if b else ".repeat(depth)}a`],
  ])("accepts %s up to %i deep and refuses more", (_, limit, nest) => {
    expect(messages(parse(nest(limit)))).toEqual([]);
    expect(messages(parse(nest(limit + 1)))).toEqual([expect.stringContaining(`limit of ${limit}`)]);
  });

  it.each(["(", "f'{", "f'{a:{", "not ", "await ", "yield ", "lambda a=", "a[", "f(\n", "else:\n ", "*", "@"])(
    "ends with a few problems on a flood of %j",
    (piece) => {
      const { problems } = parse(piece.repeat(50_000));
      expect(problems.length).toBeGreaterThan(0);
      expect(problems.length).toBeLessThanOrEqual(MAX_PROBLEMS);
    },
  );

  it.each([" + a", ".b", "(c)", " or a", " < a", ", a", " if a else b\nx", "; a"])(
    "takes a long chain of %j",
    (link) => {
      expect(messages(parse(`a${link.repeat(50_000)}`))).toEqual([]);
    },
  );

  it("keeps a long `elif` chain flat", () => {
    const [chain] = parse(`if a: pass\n${"elif a: pass\n".repeat(50_000)}`).statements;
    expect(chain.kind === NodeKind.If && chain.branches.length).toBe(50_001);
  });

  it("refuses a text that is too large", () => {
    expect(messages(parse("\n".repeat(MAX_SOURCE_SIZE + 1)))).toEqual([expect.stringContaining("MiB")]);
  });
});

describe("forEachChild", () => {
  it("reaches every name, bound or read, in source order", () => {
    const text = `
@a
def b[c: d = e](f: g = h) -> i:
    from _ import j as k
    with l as m: del n[o:p]
    try: q = [r if s else t for u in v if f"{w:{x}}"]
    except y as z: pass
    match A:
        case B(C, _=[*D]) | {E._: C, **D} as F if G: raise H from I
`;
    let names = "";
    const visit = (node: SyntaxNode) => {
      if (node.kind === NodeKind.Name) names += node.name;
      forEachChild(node, visit);
    };
    parse(text).statements.forEach(visit);
    expect(names).toBe("abcdefghijklmnopqrstuvwxyzABCDECDFGHI");
  });
});
