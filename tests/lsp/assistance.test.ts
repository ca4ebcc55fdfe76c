/** Hover, completion and signature help, over standard input and output. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import {
  type CompletionList,
  CompletionRequest,
  CompletionResolveRequest,
  CompletionTriggerKind,
  HoverRequest,
  type MarkupContent,
  SignatureHelpRequest,
} from "vscode-languageserver-protocol/node";
import { accepted, type Editor, LIBRARY, useEditors } from "./editor.ts";

const { start } = useEditors();
const IMPORTS = "from jobs.base import *\n";
let editor: Editor;

beforeAll(async () => {
  editor = await start(LIBRARY);
});

describe("hover", () => {
  async function hover(marked: string, client = editor): Promise<string | undefined> {
    const result = await client.connection.sendRequest(HoverRequest.type, await client.type(IMPORTS + marked));
    return (result?.contents as MarkupContent | undefined)?.value;
  }

  test.each([
    ["a narrowed name", "def f(x: int | None):\n    if x:\n        ‸x", "x: int"],
    ["a parameter", "def f(‸x: int | None): ...", "x: int | None"],
    ["an assigned name", "‸x = [1]", "x: list[int]"],
    ["a lambda's parameter", "sorted(['a'], key=lambda s: ‸s.upper())", "s: str"],
    ["a lambda's parameter where it is bound", "sorted(['a'], key=lambda ‸s: s.upper())", "s: str"],
    ["a comprehension's variable", "[‸n for n in range(3)]", "n: int"],
    ["an attribute", "Job('a').‸name", "name: str"],
    ["an assigned attribute", "class A:\n    def f(self):\n        self.‸n = 1", "n: int"],
    ["self", "class A:\n    def f(self): ‸self", "self: Self  # A or a subclass"],
    ["a method", "Job('a').ru‸n()", "def run(times: int = 1) -> bool\n\nRuns it."],
    ["an override", "class B(Job):\n    def ‸run(self, times=1): return False", expect.stringContaining("Runs it.")],
    [
      "the overload that is called",
      "‸parse(b'', True)",
      "def parse(raw: bytes, strict: bool) -> float\n\nReads a number.",
    ],
    ["a documented variable", "‸LIMIT", expect.stringMatching(/^LIMIT: .*\n\nHow often to try\.$/)],
    ["a module", "import ‸jobs", "import jobs\n\nThings to do."],
    ["a quoted annotation", "x: 'list[Po‸int]'", "class Point"],
    ["an alias", "type Ids = list[int]\nx: ‸Ids", "type Ids = list[int]"],
    ["a keyword", "Job('a', ‸urgent=True)", "urgent: bool = False\n\nA parameter of Job.__init__"],
    ["a class keyword", "class B(Job, ‸retries=1): ...", "retries: int = 0\n\nA parameter of Job.__init_subclass__"],
    ["a name in an f-string", "n = 1.5\nf'{‸n}'", "n: float"],
    ["a name in a broken line", "n = 1.5\nprint(‸n, \ndef f(:", "n: float"],
    ["a string in Literal", "from typing import Literal\nx: Literal['Po‸int']", undefined],
    ["a function written in C", "‸len", "def len(obj: Sized, /) -> int\n\nReturn the number of items in a container."],
    ["a method written in C", "[1].‸append", expect.stringContaining("Append object to the end of the list.")],
    [
      "a C function that a module hands on",
      "import os\nos.‸getcwd",
      expect.stringContaining("current working directory"),
    ],
    [
      "a variable with a Sphinx comment",
      "#: How wide.\n#: In cells.\nwidth = 1\n‸width",
      "width: Literal[1]\n\nHow wide.\nIn cells.",
    ],
    ["a value of a documented class", "def f(j: Job): ‸j", "j: Job\n\nJob: Something to run."],
    [
      "a parameter, in Sphinx's style",
      'def f(‸a: int):\n    """F.\n\n    :param a: The\n        first.\n    :param b: No.\n    """',
      "a: int\n\nThe\nfirst.",
    ],
    [
      "a parameter, in Google's style",
      'def f(‸a: int):\n    """F.\n\n    Args:\n        a (int): The first.\n        b: No.\n    """',
      "a: int\n\nThe first.",
    ],
    [
      "a parameter, in NumPy's style",
      'def f(‸a: int):\n    """F.\n\n    a : int\n        The first.\n    b : int\n    """',
      "a: int\n\nThe first.",
    ],
    ["a parameter's alias", "Key = int | str | bytes\ndef f(k: list[Key]): ...\n‸f", "def f(k: list[Key]) -> None"],
    [
      "an attribute in dead code",
      "def f(j: Job):\n    return\n    j.name.‸isascii()",
      expect.stringContaining("def isascii() -> bool"),
    ],
    ["a comment", "# J‸ob", undefined],
  ])("%s", async (_, marked, expected) => {
    expect(await hover(marked)).toEqual(expected);
  });

  test.each([
    [
      "a class statement",
      "class ‸B(Job, retries=1): ...",
      /^class B\(Job, retries=1\)\n.*Meta\.__new__.*Job\.__init_subclass__.*jobs\/base\.py:16/s,
    ],
    [
      "a constructor call",
      "print(‸Pooled(1))",
      /^class Pooled\(size: int\).*Pooled\.__new__.*Pooled\.__init__.*result: Pooled/s,
    ],
    [
      "a call in a function",
      "import jobs\ndef f(n: str):\n    jobs.‸Job(n).run()",
      /Something to run.*Job\.__init__.*result: Job/s,
    ],
    ["a call in a broken file", "‸Job('a')\ndef f(:", /Job\.__init__/],
  ])("%s shows its steps", async (_, marked, expected) => {
    expect(await hover(marked)).toMatch(expected);
  });

  test("a stub's docstring comes from its source", async () => {
    const own = await start({
      "base/lib/python3.12/os.py": "",
      "base/lib/python3.12/shlex.py": 'if True:\n    def quote(s):\n        "Escapes."\n',
      ".venv/lib/python3.12/site-packages/box.pyi": "class Box:\n    def open(self) -> None: ...\n",
      ".venv/lib/python3.12/site-packages/box.py": 'class Box:\n    def open(self):\n        "Opens."\n',
    });
    writeFileSync(join(own.root, ".venv/pyvenv.cfg"), `home = ${own.root}/base/bin\nversion = 3.12.0\n`);
    expect(await hover("import shlex\nshlex.‸quote", own)).toBe("def quote(s: str) -> str\n\nEscapes.");
    expect(await hover("from box import Box\nBox().‸open", own)).toBe("def open() -> None\n\nOpens.");
  });

  test("a docstring stays text in Markdown", async () => {
    const markdown = await start(LIBRARY, { textDocument: { hover: { contentFormat: ["markdown"] } } });
    expect(await hover("x: ‸Job", markdown)).toBe(
      "```python\nclass Job(metaclass=Meta)\n```\n\n---\n\n````text\nSomething to run.\n\nIt has ```fences``` and <b>tags</b>.\n````",
    );
  });
});

describe("completion", () => {
  async function complete(marked: string) {
    const list = await editor.connection.sendRequest(CompletionRequest.type, await editor.type(IMPORTS + marked));
    return (list as CompletionList).items;
  }
  const labels = async (marked: string) => (await complete(marked)).map(({ label }) => label);

  test.each([
    ["names", "def f(width):\n    ‸", ["width", "f", "Job", "len", "return"], ["_T"]],
    ["names from outside a class", "class A:\n    size = 1\n    def f(self):\n        s‸", ["self"], ["size"]],
    ["a name that starts as a keyword", "x = is‸", ["isinstance"], []],
    ["members", "Job('a').‸", ["run", "name", "_log", "__eq__"], ["len"]],
    ["members of a float", "rate = 0.5\nrate.‸", ["is_integer"], []],
    ["members of a parameter's default", "def f(rate=0.5):\n    rate.‸", ["is_integer"], []],
    ["members before another statement", "def f(j: Job | None):\n    if j and j.‸\n    return 1", ["run"], []],
    ["members in an open call", "print(Job('a').n‸\nx = 1", ["name"], []],
    ["members of a class", "Job.‸", ["run", "mro"], []],
    ["members of an unknown class", "def f(x): type(x).‸", ["__name__"], []],
    ["members of super()", "class B(Job):\n    def own(self):\n        super().‸", ["run"], ["own"]],
    ["private members", "class A:\n    __key = 1\n    def f(self):\n        self.‸", ["__key"], ["_A__key"]],
    ["members in a lambda", "sorted(['a'], key=lambda s: s.‸)", ["upper"], []],
    ["members of a module", "import os\nos.‸", ["path", "getcwd"], ["sys"]],
    ["modules", "import ‸", ["jobs", "nightly", "json"], ["main", "distutils"]],
    ["submodules", "from jobs.‸", ["base"], ["json", "__init__"]],
    ["standard submodules", "import json.‸", ["decoder"], ["base"]],
    ["relative modules", "from .‸", ["jobs"], ["json"]],
    ["imported names", "from jobs import Job, ‸", ["base"], ["Job", "len"]],
    ["call keywords", "Job('a', ‸", ["urgent=", "len"], ["name="]],
    ["call keywords not yet given", "Point(y=1, ‸)", ["x="], ["y="]],
    ["no keywords in a value", "Point(x=‸)", ["len"], ["y="]],
    ["class keywords", "class B(Job, ‸", ["retries=", "register=", "metaclass="], ["name=", "cls="]],
    ["a typed dict's keywords", "from typing import TypedDict\nclass B(TypedDict, ‸): ...", ["total="], ["metaclass="]],
    ["module attributes", "if __‸", ["__name__", "__file__"], ["__path__"]],
    ["a module's own attributes", "import xml.dom\nxml.‸", ["__name__", "dom"], []],
    ["`import` after a module", "from jobs ‸", ["import"], ["Job"]],
    ["`import` after a dot", "from . im‸", ["import"], ["jobs"]],
    ["a decorator", "@‸\ndef f(): ...", ["dataclass"], []],
    ["an annotation", "def f(x: ‸", ["Job"], []],
    ["a condition without its colon", "if LI‸", ["LIMIT"], []],
  ])("%s", async (_, marked, present, absent) => {
    const found = await labels(marked);
    expect(found).toEqual(expect.arrayContaining(present));
    expect(found.filter((label) => (absent as string[]).includes(label))).toEqual([]);
  });

  test.each(["# Job.‸", "'Job.‸'", "def ‸", "def f(a‸", "x = 1.‸", "x = 1‸"])("nothing in %s", async (marked) => {
    expect(await labels(marked)).toEqual([]);
  });

  test("an item replaces what was typed, and has details on request", async () => {
    const items = await complete("Job('a').ru‸");
    const run = items.find(({ label }) => label === "run");
    expect(run?.textEdit).toMatchObject({ range: { start: { character: 9 }, end: { character: 11 } } });
    expect(items.findIndex(({ label }) => label === "_log")).toBeGreaterThan(
      items.findIndex(({ label }) => label === "run"),
    );
    expect(await editor.connection.sendRequest(CompletionResolveRequest.type, run ?? items[0])).toMatchObject({
      detail: "def run(times: int = 1) -> bool",
      documentation: { value: "Runs it." },
    });
  });
});

describe("completion in a string", () => {
  const PRELUDE = `from enum import Enum
from typing import Literal, TypedDict
Mode = Literal["fast", "safe"]
class Limits(TypedDict):
    depth: int
class Options(TypedDict):
    mode: Mode
    limits: Limits
class Colour(Enum):
    RED = 1
def go(mode: Mode, options: Options | None = None, modes: list[Mode] = []): ...
def f(o: Options, m: Mode) -> Mode:
    `;

  test.each([
    ["o['‸']", ["mode", "limits"]],
    ["o['limits'][\"d‸\"]", ["depth"]],
    ["o['‸", ["mode", "limits"]],
    ["o.get('‸')", ["mode", "limits"]],
    ["'‸' in o", ["mode", "limits"]],
    ["Colour['‸']", ["RED"]],
    ["go('‸')", ["fast", "safe"]],
    ["go('fast', modes=['‸'])", ["fast", "safe"]],
    ["go('fast', {'‸'})", ["mode", "limits"]],
    ["go('fast', {'mode': 'fast', '‸': 1})", ["limits"]],
    ["go('fast', {'mode': 'fast', '‸'})", ["limits"]],
    ["go('fast', {'limits': {'‸'}})", ["depth"]],
    ["x: Options = {'mode': '‸'}", ["fast", "safe"]],
    ["o['mode'] = '‸'", ["fast", "safe"]],
    ["return '‸'", ["fast", "safe"]],
    ["if m == '‸': ...", ["fast", "safe"]],
    ["if m in ('fast', '‸'): ...", ["fast", "safe"]],
    ["match m:\n        case '‸': ...", ["fast", "safe"]],
    ["print('‸')", []],
  ])("%j", async (marked, expected) => {
    const list = await editor.connection.sendRequest(CompletionRequest.type, await editor.type(PRELUDE + marked));
    expect((list as CompletionList).items.map(({ label }) => label)).toEqual(expected);
  });

  test("a closing quote asks for nothing", async () => {
    const context = { triggerKind: CompletionTriggerKind.TriggerCharacter, triggerCharacter: "'" };
    const list = await editor.connection.sendRequest(CompletionRequest.type, {
      ...(await editor.type("x = 'a'‸")),
      context,
    });
    expect((list as CompletionList | null)?.items ?? []).toEqual([]);
  });
});

describe("completion of an override", () => {
  const BASE = `from collections.abc import Iterable
class Store[T]:
    def put(self, items: Iterable[str], /, *, key: T, ttl=60) -> None: ...
    async def fetch(self, *keys, **options) -> "Store": ...
    @classmethod
    def open(cls, path): ...
    @property
    def size(self) -> int: ...
`;

  test.each([
    [
      "put",
      "from collections.abc import Iterable\n\n",
      "def put(self, items: Iterable[str], /, *, key: int, ttl=60) -> None:\n        super().put(items, key=key, ttl=ttl)",
    ],
    [
      "fetch",
      "",
      'async def fetch(self, *keys, **options) -> "Store":\n        return await super().fetch(*keys, **options)',
    ],
    ["open", "", "@classmethod\n    def open(cls, path):\n        return super().open(path)"],
    ["size", "", "@property\n    def size(self) -> int:\n        return super().size"],
  ])("%s", async (name, imports, method) => {
    const head = "from store import Store\nclass Mine(Store[int]):\n    ";
    await editor.type(BASE, "store.py");
    const position = await editor.type(`${head}def ${name[0]}‸\n`);
    const { items } = (await editor.connection.sendRequest(CompletionRequest.type, position)) as CompletionList;
    expect(
      accepted(
        editor,
        position,
        items.find(({ label }) => label === name),
      ),
    ).toBe(`${imports}${head}${method}\n`);
  });
});

describe("signature help", () => {
  test("says that no parameter is active to an editor that can be told", async () => {
    const own = await start(
      {},
      { textDocument: { signatureHelp: { signatureInformation: { noActiveParameterSupport: true } } } },
    );
    const help = await own.connection.sendRequest(SignatureHelpRequest.type, await own.type("len('', ‸)"));
    expect(help).toMatchObject({ activeParameter: null, signatures: [{ activeParameter: null }] });
  });

  const JOB = "Job(name: str, *, urgent: bool = False) -> Job";

  test.each([
    ["Job(‸", JOB, "name: str"],
    ["Job(‸)", JOB, "name: str"],
    ["Job('a', ‸\nx = 1", JOB, "urgent: bool = False"],
    ["Job(\n    'a',\n    ‸\n)", JOB, "urgent: bool = False"],
    ["Job(urgent=‸", JOB, "urgent: bool = False"],
    ["Job(urgent=True, ‸)", JOB, "name: str"],
    ["Job('a,‸ b')", JOB, "name: str"],
    ["Job(str(1)‸", JOB, "name: str"],
    ["Point(1, ‸2)", "Point(x: int, y: int = ...) -> Point", "y: int = ..."],
    ["Point(1,‸ 2)", "Point(x: int, y: int = ...) -> Point", "y: int = ..."],
    ["print(Job('a').run(‸))", "run(times: int = 1) -> bool", "times: int = 1"],
    ["parse(b'', ‸", "parse(raw: bytes, strict: bool) -> float", "strict: bool"],
    ["Job('a').run(1, ‸)", "run(times: int = 1) -> bool", "times: int = 1"],
    ["Job('a')‸", undefined, undefined],
    ["Jo‸b('a')", undefined, undefined],
  ])("%j", async (marked, label, parameter) => {
    const help = await editor.connection.sendRequest(SignatureHelpRequest.type, await editor.type(IMPORTS + marked));
    const active = help?.signatures[help.activeSignature ?? 0];
    expect([active?.label, active?.parameters?.[help?.activeParameter ?? 0]?.label]).toEqual([label, parameter]);
  });
});
