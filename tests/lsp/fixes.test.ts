/** Quick fixes. Each must do away with the finding that it answers. */

import { beforeAll, describe, expect, test } from "vitest";
import {
  type ApplyWorkspaceEditParams,
  ApplyWorkspaceEditRequest,
  type CodeAction,
  CodeActionRequest,
  type Command,
  ExecuteCommandRequest,
} from "vscode-languageserver-protocol/node";
import { type Editor, useEditors } from "./editor.ts";

const { start } = useEditors();
const SHAPES = `import abc
from decimal import Decimal
class Shape(abc.ABC):
    @abc.abstractmethod
    def area(self, unit: str = "m") -> Decimal: ...
    @property
    @abc.abstractmethod
    def name(self) -> str: ...
class Blob(Shape): pass
`;
let editor: Editor;

beforeAll(async () => {
  const codeActionLiteralSupport = { codeActionKind: { valueSet: [] } };
  editor = await start({ "shapes.py": SHAPES }, { textDocument: { codeAction: { codeActionLiteralSupport } } });
});

async function actionsFor<Action = CodeAction>(text: string, client = editor): Promise<Action[]> {
  const { textDocument } = await client.type(text);
  const [{ range }] = await client.diagnostics("main.py");
  return client.connection.sendRequest(CodeActionRequest.method, { textDocument, range, context: { diagnostics: [] } });
}

/** The text after each fix of the first diagnostic. */
async function fixed(text: string, count?: number): Promise<string[]> {
  const texts = (await actionsFor(text)).slice(0, count).map(({ edit }) => editor.edited(edit)["main.py"]);
  for (const one of texts) {
    await editor.type(one);
    expect(await editor.diagnostics("main.py")).toEqual([]);
  }
  return texts;
}

/** In a text, `[-a-]` is what the best fix takes away, and `{+b+}` what it adds. */
async function expectBest(marked: string): Promise<void> {
  const before = marked.replace(/\{\+.*?\+\}/gs, "").replace(/\[-(.*?)-\]/gs, "$1");
  const after = marked.replace(/\[-.*?-\]/gs, "").replace(/\{\+(.*?)\+\}/gs, "$1");
  expect(await fixed(before, 1)).toEqual([after]);
}

test("a misspelt name", async () => {
  expect(await fixed("length = 1\nprint(lenght)  # why\n")).toEqual([
    "length = 1\nprint(length)  # why\n",
    "length = 1\nprint(lenght)  # why  # classwise: ignore[undefined-name]\n",
  ]);
});

test("an ignore joins the one that is there", async () => {
  expect(await fixed("zzzzzz  # classwise: ignore[deprecated]\n")).toEqual([
    "zzzzzz  # classwise: ignore[deprecated, undefined-name]\n",
  ]);
});

test("an ignore is put neither in a string nor after a backslash", async () => {
  expect(await fixed('n: int = """a\nb"""\n')).toEqual([expect.stringMatching(/^n: int = """a\nb""" {2}# classwise/)]);
  expect(await fixed("n = zzzzzz + \\\n    1\n")).toEqual([
    "n = zzzzzz + \\\n    1  # classwise: ignore[undefined-name]\n",
  ]);
});

test.each([
  "{+import json\n\n+}json.dumps(1)\n",
  "import os\n{+\nfrom shapes import Shape\n+}def f(s: 'Shape'): ...\n",
])("a missing import: %j", expectBest);

describe("a missing `await`", () => {
  test.each([
    "{+await +}count()",
    "if {+await +}count(): ...",
    "n: int = {+await +}count()",
    "{+(await +}count(){+)+}.bit_length()",
    "print({+await +}count() + 1)",
    "return print(chr({+await +}count()))",
    "b = round(1.5, ndigits={+await +}count())",
  ])("%j", (marked) => expectBest(`async def count() -> int: return 1\nasync def f() -> None:\n    ${marked}\n`));

  test("is not offered where nothing can be awaited", async () => {
    const actions = await actionsFor("async def count() -> int: return 1\ndef f():\n    n: int = count()\n");
    expect(actions.map(({ title }) => title)).toEqual(["Ignore `assignment-type` on this line"]);
  });
});

test.each([`("x"[-,-]{+, "y"+})`, `['x'{+, 'y'+}]`, `{+(+}"x"{+, "y")+}`, `(\n        "x",\n{+        "y",\n+}    )`])(
  "a missing slot: %j",
  (slots) => expectBest(`class P:\n    __slots__ = ${slots}\n    def move(self):\n        self.y = 1\n`),
);

describe("abstract methods", () => {
  test("of a class in this file", () =>
    expectBest(`from collections.abc import Sized
class Bag(Sized):
    label = ""{+

    def __len__(self) -> int:
        raise NotImplementedError+}
Bag()
`));

  test("of a class in another, whose body is on its first line", async () => {
    const [{ edit }] = await actionsFor("from shapes import Blob\nBlob()\n");
    expect(editor.edited(edit)["shapes.py"].split("class Blob")[1]).toBe(`(Shape):
    def area(self, unit: str = "m") -> Decimal:
        raise NotImplementedError

    @property
    def name(self) -> str:
        raise NotImplementedError
`);
  });
});

describe("a skipped initialiser", () => {
  const BASKET =
    "class Basket:\n    def __init__(self, size=1, *, owner=None):\n        self.items = []\n    def add(self, item):\n        self.items.append(item)\n";

  test.each([
    "class Gift(Basket):\n    def __init__(self, note):\n{+        super().__init__()\n+}        self.note = note\n",
    'class Gift(Basket):\n    def __init__(self, owner, size):\n        "Doc."\n{+        super().__init__(size, owner=owner)\n+}        self.note = 1\n',
    "class Gift(Basket):\n    def __init__(self, **rest):\n        [-pass-]{+super().__init__(**rest)+}\n",
    "class Tag:\n    def __init__(self): self.tag = 1\nclass Gift(Tag, Basket):\n    def __init__(self):\n{+        Basket.__init__(self)\n+}        super().__init__()\n",
    "import dataclasses\n@dataclasses.dataclass\nclass Gift(Basket):\n    note: str\n{+\n    def __post_init__(self):\n        super().__init__()\n+}",
  ])("%j", (marked) => expectBest(BASKET + marked));
});

test.each(["def clear({+self+}):", "@classmethod\n    def clear({+cls+}):"])("a missing receiver: %j", (header) =>
  expectBest(`class Cache:\n    ${header}\n        print("cleared")\n`),
);

test("an editor that takes no code actions gets commands", async () => {
  const plain = await start({}, { workspace: { applyEdit: true } });
  const [command] = await actionsFor<Command>("length = 1\nlenght\n", plain);
  expect(Object.keys(command)).toEqual(["title", "command", "arguments"]);
  const applied: ApplyWorkspaceEditParams[] = [];
  plain.connection.onRequest(ApplyWorkspaceEditRequest.type, (params) => ({ applied: applied.push(params) > 0 }));
  await plain.connection.sendRequest(ExecuteCommandRequest.type, command);
  expect(plain.edited(applied[0].edit)).toEqual({ "main.py": "length = 1\nlength\n" });
});
