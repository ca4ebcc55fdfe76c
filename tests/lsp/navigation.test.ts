/** Definitions, references, symbols and the type hierarchy, over standard input and output. */

import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import {
  CallHierarchyIncomingCallsRequest,
  CallHierarchyOutgoingCallsRequest,
  CallHierarchyPrepareRequest,
  DeclarationRequest,
  DefinitionRequest,
  DocumentSymbolRequest,
  HoverRequest,
  ImplementationRequest,
  type Location,
  ReferencesRequest,
  type SymbolInformation,
  SymbolKind,
  TypeDefinitionRequest,
  TypeHierarchyPrepareRequest,
  TypeHierarchySubtypesRequest,
  TypeHierarchySupertypesRequest,
  WorkspaceSymbolRequest,
} from "vscode-languageserver-protocol/node";
import { Editor, INSTALLED, LIBRARY, useEditors } from "./editor.ts";

const { built, start } = useEditors();
const IMPORTS = "from jobs.base import *\n";
let editor: Editor;

beforeAll(async () => {
  editor = await start(LIBRARY, { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } });
});

async function places(method: string, marked: string, more = {}): Promise<string[]> {
  const params = { ...(await editor.type(IMPORTS + marked)), ...more };
  const locations = await editor.connection.sendRequest<Location[] | null>(method, params);
  return locations?.map((location) => editor.describe(location)) ?? [];
}

describe("definition", () => {
  test.each([
    ["a local", "def f(a):\n    a += 1\n    return ‸a", ["main.py:2 a"]],
    ["a default, which is outside the function", "a = 1\ndef f(a=‸a): ...", ["main.py:2 a"]],
    ["a global", "a = 1\ndef f():\n    global ‸a", ["main.py:2 a"]],
    ["a type parameter", "def f[T](x: ‸T): ...", ["main.py:2 T"]],
    ["a re-export", "from jobs import ‸Job", ["base.py:11 Job"]],
    ["a part of a module's path", "import jobs.‸base", ["base.py:1"]],
    ["an attribute", "Job('a').‸name", ["base.py:20 name"]],
    [
      "a member of each case of a union",
      "from nightly import Backup\nclass A:\n    def run(self): ...\ndef f(x: A | Backup): x.‸run",
      ["main.py:4 run", "nightly.py:4 run"],
    ],
    ["a call, to __init__", "‸Job('a')", ["base.py:19 __init__"]],
    ["a call, to an inherited __init__", "class B(Job): ...\n‸B('a')", ["base.py:19 __init__"]],
    ["a call, to both hooks", "‸Pooled(1)", ["base.py:28 __new__", "base.py:30 __init__"]],
    [
      "a call whose __new__ gives something else, to that alone",
      "class A:\n    def __new__(cls): return 1\n    def __init__(self): ...\n‸A()",
      ["main.py:3 __new__"],
    ],
    ["a call through a module", "import jobs\njobs.‸Job('a')", ["base.py:19 __init__"]],
    ["a call of a dataclass", "‸Point(1)", ["base.py:33 Point"]],
    ["an overloaded function, to its implementation", "‸parse('')", ["base.py:41 parse"]],
    ["overloads alone, to the one called", "@overload\ndef f(): ...\n@overload\ndef f(x): ...\n‸f(1)", ["main.py:5 f"]],
    ["a keyword", "Job(‸name='a')", ["base.py:19 name"]],
    ["a dataclass's keyword", "Point(‸x=1)", ["base.py:34 x"]],
    ["a pattern's keyword", "match 1:\n    case Point(‸y=0): ...", ["base.py:35 y"]],
    ["a class keyword, to __init_subclass__", "class B(Job, ‸retries=1): ...", ["base.py:16 retries"]],
    ["a class keyword, to the metaclass", "class B(Job, ‸register=False): ...", ["base.py:8 register"]],
    ["an undefined name", "‸nowhere", []],
  ])("%s", async (_, marked, expected) => {
    expect(await places(DefinitionRequest.method, marked)).toEqual(expected);
  });

  test("the declaration of a called class, and the definition of a value's type, are the class", async () => {
    expect(await places(DeclarationRequest.method, "‸Job('a')")).toEqual(["base.py:11 Job"]);
    expect(await places(TypeDefinitionRequest.method, "j = Job('a')\n‸j")).toEqual(["base.py:11 Job"]);
  });

  test("definition leads to the source behind a stub, and declaration to the stub", async () => {
    const own = await start({
      ...INSTALLED,
      "base/lib/python3.12/os.py": "",
      "base/lib/python3.12/shlex.py": "\n\ndef quote(s): nowhere\n",
    });
    writeFileSync(join(own.root, ".venv/pyvenv.cfg"), `home = ${own.root}/base/bin\nversion = 3.12.0\n`);
    const found = async (method: string, marked: string) =>
      (await own.connection.sendRequest<Location[]>(method, await own.type(marked))).map((one) => own.describe(one));
    const inCrate = "from crate import Crate\nCrate().‸open()";
    expect(await found(DefinitionRequest.method, inCrate)).toEqual(["crate.py:4 open"]);
    expect(await found(DeclarationRequest.method, inCrate)).toEqual(["crate.pyi:2 open"]);
    expect(await found(DefinitionRequest.method, "import shlex\nshlex.‸quote")).toEqual(["shlex.py:3 quote"]);
    expect(await found(DefinitionRequest.method, "import ‸shlex")).toEqual(["shlex.py:1"]);
  });

  test("a standard stub is a file that can be explored, and that no server checks", async () => {
    const own = await start({});
    const [location] = (await own.connection.sendRequest(DefinitionRequest.type, await own.type("‸len"))) as Location[];
    expect(own.describe(location)).toMatch(/^builtins\.pyi:\d+ len$/);
    await own.stop();
    const next = await start({});
    expect(await next.open(location.uri, own.textOf(location.uri))).toEqual([]);
    const inStub = { textDocument: { uri: location.uri }, position: location.range.start };
    expect(await next.connection.sendRequest(HoverRequest.type, inStub)).toMatchObject({
      contents: { value: expect.stringContaining("def len(obj: Sized, /) -> int") },
    });
  });

  test.each(["SIGINT", "SIGHUP", "SIGTERM"] as const)(
    "without a cache, stubs are temporary files that %s removes",
    async (signal) => {
      const root = built.project({ "not-a-folder": "" });
      const own = new Editor([process.execPath, built.command, "server"], root, {
        XDG_CACHE_HOME: join(root, "not-a-folder"),
      });
      await own.initialize({});
      const [{ uri }] = (await own.connection.sendRequest(
        DefinitionRequest.type,
        await own.type("‸len"),
      )) as Location[];
      expect(existsSync(fileURLToPath(uri))).toBe(true);
      own.server.kill(signal);
      await own.ended;
      expect(existsSync(fileURLToPath(uri))).toBe(false);
    },
  );
});

describe("implementations", () => {
  test.each([
    ["of a class", "x: ‸Job", ["base.py:11 Job", "nightly.py:3 Backup"]],
    ["of a method", "Job('a').‸run()", ["base.py:23 run", "nightly.py:4 run"]],
    [
      "of a protocol's method",
      "import typing\nclass P(typing.Protocol):\n    def ‸run(self) -> bool: ...\nclass Other:\n    def run(self) -> str: ...",
      ["base.py:23 run", "nightly.py:4 run"],
    ],
  ])("%s", async (_, marked, expected) => {
    expect((await places(ImplementationRequest.method, marked)).sort()).toEqual(expected);
  });
});

test("the call hierarchy goes both ways", async () => {
  const { connection } = editor;
  const text = `${IMPORTS}def ‸make():\n    parse('')\n    return [Job('a') for _ in parse('')]\ndef use():\n    make(), make\nmake()`;
  const [item] = (await connection.sendRequest(CallHierarchyPrepareRequest.type, await editor.type(text))) ?? [];
  const inBody = { textDocument: { uri: item.uri }, position: { line: 3, character: 4 } };
  expect(await connection.sendRequest(CallHierarchyPrepareRequest.type, inBody)).toEqual([item]);
  const incoming = await connection.sendRequest(CallHierarchyIncomingCallsRequest.type, { item });
  expect(incoming?.map(({ from, fromRanges }) => [from.name, fromRanges.length])).toEqual([
    ["use", 1],
    ["main", 1],
  ]);
  const outgoing = (await connection.sendRequest(CallHierarchyOutgoingCallsRequest.type, { item })) ?? [];
  expect(outgoing.map(({ to, fromRanges }) => [`${to.detail}.${to.name}`, fromRanges.length])).toEqual([
    ["jobs.base.parse", 2],
    ["jobs.base.Job.__init__", 1],
  ]);
  const constructing = await connection.sendRequest(CallHierarchyIncomingCallsRequest.type, { item: outgoing[1].to });
  expect(constructing?.map(({ from }) => from.name)).toEqual(["make"]);
});

describe("references", () => {
  const references = async (marked: string, includeDeclaration = true) =>
    (await places(ReferencesRequest.method, marked, { context: { includeDeclaration } })).sort();

  test("a class, through aliases and quotes, in files that are not open", async () => {
    expect(await references("x: ‸Job", false)).toEqual([
      ...["__init__.py:2 Job", "__init__.py:2 Job", "main.py:2 Job"],
      ...["nightly.py:1 Job", "nightly.py:1 Task", "nightly.py:3 Task", "nightly.py:7 Task"],
    ]);
  });

  test("a method with its overrides, and not a function of the same name", async () => {
    expect(await references("Job('a').‸run()")).toEqual(
      ["base.py:23", "main.py:2", "nightly.py:4", "nightly.py:5", "nightly.py:8"].map((place) => `${place} run`),
    );
  });

  test("a parameter with the keywords that name it", async () => {
    expect(await references("Job('a').run(‸times=1)")).toEqual([
      "base.py:23 times",
      "main.py:2 times",
      "nightly.py:4 times",
      "nightly.py:5 times",
    ]);
  });

  test("a class, in casts, bounds, aliases and `__all__`", async () => {
    const marked = `import typing as t
class ‸K: ...
t.cast("K", 1)
T = t.TypeVar("T", bound="K")
def f[U: "K"](): ...
A: t.TypeAlias = "K"
B = t.Optional["K"]
__all__ = ["K"]
t.Literal["K"], print("K"), {"K": 1}["K"]`;
    expect(await references(marked, false)).toEqual([4, 5, 6, 7, 8, 9].map((line) => `main.py:${line} K`));
  });

  test("a class, under the name that a third module gave it", async () => {
    await editor.type("from nightly import Task\nTask", "third.py");
    expect(await references("x: ‸Job")).toContain("third.py:2 Task");
    await editor.close("third.py");
  });

  test("a local, and not its namesake", async () => {
    const marked = "def f():\n    ‸a = 1\n    return a\ndef g():\n    a = 2";
    expect(await references(marked)).toEqual(["main.py:3 a", "main.py:4 a"]);
  });
});

test("document symbols nest", async () => {
  const text =
    "MAX = 1\nif MAX:\n    class A:\n        size: int\n        @property\n        def area(self):\n            local = 1\n";
  const { textDocument } = await editor.type(text);
  expect(await editor.connection.sendRequest(DocumentSymbolRequest.type, { textDocument })).toMatchObject([
    { name: "MAX", kind: SymbolKind.Constant },
    {
      name: "A",
      children: [
        { name: "size", kind: SymbolKind.Field },
        { name: "area", kind: SymbolKind.Property, range: { start: { line: 4, character: 8 } }, children: [] },
      ],
    },
  ]);
});

test("workspace symbols match loosely, the closest first", async () => {
  await editor.type("def pin_it(): ...\ndef checkpoint(): ...\ndef poll_interval(): ...");
  const found = (await editor.connection.sendRequest(WorkspaceSymbolRequest.type, {
    query: "point",
  })) as SymbolInformation[];
  expect(found.map(({ location }) => editor.describe(location))).toEqual([
    "base.py:33 Point",
    "main.py:2 checkpoint",
    "main.py:3 poll_interval",
  ]);
});

test("the type hierarchy goes up and down", async () => {
  const { connection } = editor;
  const position = await editor.type(`${IMPORTS}class ‸Mine(Job, Pooled): ...`);
  const [item] = (await connection.sendRequest(TypeHierarchyPrepareRequest.type, position)) ?? [];
  const bases = (await connection.sendRequest(TypeHierarchySupertypesRequest.type, { item })) ?? [];
  expect(bases.map(({ name }) => name)).toEqual(["Job", "Pooled"]);
  const subclasses = await connection.sendRequest(TypeHierarchySubtypesRequest.type, { item: bases[0] });
  expect(subclasses?.map(({ name, detail }) => `${detail}.${name}`)).toEqual(["main.Mine", "nightly.Backup"]);
});
