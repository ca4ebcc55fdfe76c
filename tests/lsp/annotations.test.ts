/** Semantic tokens, inlay hints, highlights, folds and selections. */

import { beforeAll, describe, expect, test } from "vitest";
import {
  DocumentHighlightKind,
  DocumentHighlightRequest,
  FoldingRangeRequest,
  InlayHintRequest,
  Range,
  type SelectionRange,
  SelectionRangeRequest,
  type SemanticTokensLegend,
  SemanticTokensRangeRequest,
  SemanticTokensRequest,
} from "vscode-languageserver-protocol/node";
import { applyEdits } from "../../scripts/editor/apply-edits.ts";
import { type Editor, useEditors } from "./editor.ts";

const { launch, start } = useEditors();
const EVERYWHERE = Range.create(0, 0, 1000, 0);
let editor: Editor;
let legend: SemanticTokensLegend | undefined;

beforeAll(async () => {
  editor = launch({});
  legend = (await editor.initialize({})).capabilities.semanticTokensProvider?.legend;
});

describe("semantic tokens", () => {
  const TEXT = `import enum, functools
from typing import Final
LIMIT: Final = 1
class Colour(enum.Enum):
    RED = LIMIT
class Box[T]:
    @property
    def size(self): ...
    @functools.cache
    async def put(self, item: "T"):
        print(self.size, Colour.RED, end=item)
`;

  function decoded(data: readonly number[] = []): string[] {
    const tokens: string[] = [];
    let [line, column] = [0, 0];
    for (let at = 0; at < data.length; at += 5) {
      const [down, right, length, type, bits] = data.slice(at, at + 5);
      [line, column] = [line + down, down > 0 ? right : column + right];
      const modifiers = legend?.tokenModifiers.filter((_, index) => bits & (1 << index)) ?? [];
      tokens.push(
        [TEXT.split("\n")[line].slice(column, column + length), legend?.tokenTypes[type], ...modifiers].join(" "),
      );
    }
    return tokens;
  }

  test("of a file", async () => {
    const tokens = await editor.connection.sendRequest(SemanticTokensRequest.type, await editor.type(TEXT));
    expect(decoded(tokens?.data)).toEqual(
      expect.arrayContaining([
        "enum namespace",
        "Final type defaultLibrary",
        "LIMIT variable readonly",
        "Colour enum declaration",
        "T typeParameter",
        "size property declaration",
        "cache decorator defaultLibrary",
        "put method declaration async",
      ]),
    );
  });

  test("of a range", async () => {
    const params = { ...(await editor.type(TEXT)), range: Range.create(10, 0, 11, 0) };
    expect(decoded((await editor.connection.sendRequest(SemanticTokensRangeRequest.type, params))?.data)).toEqual([
      "print function defaultLibrary",
      "self parameter",
      "size property",
      "Colour enum",
      "RED enumMember readonly",
      "end parameter",
      "item parameter",
    ]);
  });
});

describe("inlay hints", () => {
  /** `«»` holds each hint. */
  async function hinted(marked: string, client = editor): Promise<string> {
    const text = marked.replace(/«.*?»/g, "");
    const hints = await client.connection.sendRequest(InlayHintRequest.type, {
      ...(await client.type(text)),
      range: EVERYWHERE,
    });
    return applyEdits(
      text,
      hints?.map(({ position, label }) => ({ range: Range.create(position, position), newText: `«${label}»` })) ?? [],
    );
  }

  test.each([
    "words«: list[str]» = 'a b'.split()",
    "a«: int», b«: str» = len(''), str()",
    "for n«: int» in range(3): ...",
    "n = 1\ns = str()\nt: float = len('')\nIds = list[int]\nu = nowhere",
    "class A:\n    def __init__(self, n: int):\n        self.n«: list[int]» = [n]",
    "def f(a: int, b«: tuple[int, int]»=(1, 2),  # why):\n)«-> int»:\n    return a",
    "async def f()«-> str»:\n    return ''",
    "def f(a«: int», /, width«: int», height«: int», *rest) -> None: ...\nheight = 1\nf(0, «width=»(1), height, 3)",
  ])("%j", async (marked) => {
    expect(await hinted(marked)).toBe(marked);
  });

  test("can be written into the text if their names are known there", async () => {
    const position = await editor.type("import pathlib\na = [1]\nb = pathlib.Path().parent");
    const hints = await editor.connection.sendRequest(InlayHintRequest.type, { ...position, range: EVERYWHERE });
    expect(hints?.map(({ textEdits }) => textEdits?.[0].newText)).toEqual([": list[int]", undefined]);
  });

  test("can be turned off by kind", async () => {
    const own = await start({}, {}, { inlayHints: { variableTypes: false } });
    expect(await hinted("a = round(1.5)", own)).toBe("a = round(«number=»1.5)");
  });
});

test.each([
  ["a variable", "def f(‸a):\n    a += 1\n    return a\na = 0", ["1 write", "2 write", "3 read"]],
  ["an attribute of an unknown value", "def f(x, y):\n    x.‸size\n    y.size\n    x.size = 1", ["2 read", "4 write"]],
])("highlights of %s", async (_, marked, expected) => {
  const found = await editor.connection.sendRequest(DocumentHighlightRequest.type, await editor.type(marked));
  expect(
    found?.map(
      ({ range, kind }) => `${range.start.line + 1} ${kind === DocumentHighlightKind.Write ? "write" : "read"}`,
    ),
  ).toEqual(expected);
});

test("folds", async () => {
  const text = `import os
import sys
# region tools
def f(x):
    """Doc.
    # no comment
    """
    # One,
    # two.
    if x:
        return [
            1,
        ]
    else:
        pass
# endregion
`;
  const folds = await editor.connection.sendRequest(FoldingRangeRequest.type, await editor.type(text));
  expect(folds?.map(({ startLine, endLine, kind = "" }) => `${startLine + 1}-${endLine + 1} ${kind}`.trim())).toEqual([
    ...["1-2 imports", "3-16 region", "4-15", "5-7", "8-9 comment", "10-13", "11-12", "14-15"],
  ]);
});

test("a selection grows through the syntax", async () => {
  const { textDocument, position } = await editor.type("x = 1; print(end=os.se‸p + '')");
  const [innermost] =
    (await editor.connection.sendRequest(SelectionRangeRequest.type, { textDocument, positions: [position] })) ?? [];
  const texts: string[] = [];
  for (let selection: SelectionRange | undefined = innermost; selection; selection = selection.parent)
    texts.push(editor.textOf(textDocument.uri).slice(selection.range.start.character, selection.range.end.character));
  expect(texts).toEqual([
    "sep",
    "os.sep",
    "os.sep + ''",
    "end=os.sep + ''",
    "print(end=os.sep + '')",
    "x = 1; print(end=os.sep + '')",
  ]);
});
