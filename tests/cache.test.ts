/** The cache: which files it checks again, and that nothing which befalls it changes a result. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { useBuild } from "./support/built.ts";
import { runHere } from "./support/runs.ts";

const built = useBuild();
afterEach(() => vi.restoreAllMocks());

const FILES = {
  "base.py": `def number():
    return 1

def declared(first: int) -> int:
    return first + 0

class Box:
    def __init__(self) -> None:
        self.size = 10

    def grow(self) -> None:
        self.size += 2
`,
  "middle.py": "from base import number\ndef relay(unused: int):\n    return number()\n",
  "top.py": `import base, middle, json
def use(box: base.Box) -> None:
    reveal_type((middle.relay(0), box.size))
    base.declared()
`,
  "apart.py": "reveal_type(1)\n",
};
const TWO = ["base.py", "top.py"];
const USERS = ["base.py", "middle.py", "top.py"];

function replaceIn(root: string, name: string, from: string, to: string): void {
  const text = fs.readFileSync(join(root, name), "utf8");
  expect(text).toContain(from);
  fs.writeFileSync(join(root, name), text.replace(from, to));
}

/** The files that a cached run checks, given that it reports what a cold one does. */
async function checkedIn(root: string): Promise<readonly string[]> {
  const { output, checked } = await runHere(built, root);
  expect(output).toEqual((await runHere(built, root, { store: null })).output);
  return checked;
}

async function cachedProject(files: Record<string, string> = FILES): Promise<string> {
  const root = built.project(files);
  await runHere(built, root);
  return root;
}

describe("what is checked again", () => {
  test.each([
    ["nothing but the time", "return 1", "return 1", []],
    ["a body with a declared type", "first + 0", "first + 1", ["base.py"]],
    ["a body whose inferred type stays", "return 1", "print()\n    return 2", ["base.py"]],
    ["a comment in a body", "    return 1", "    # Why\n    return 1  # one", ["base.py"]],
    ["an attribute whose type stays", "= 10", "= len('')", ["base.py"]],
    ["an inferred return type", "return 1", "return ''", USERS],
    ["the type of an attribute", "= 10", "= ''", TWO],
    ["the name of an attribute", "self.size", "self.width", TWO],
    ["a signature", "first: int", "first: int = 0", TWO],
    ["whether a function returns", "return 1", "raise ValueError", USERS],
    ["the lines before a function", "def number", "# Moved\n\n\ndef number", ["base.py"]],
    ["a new function", "def number", "def spare(): ...\ndef number", ["base.py"]],
    ["a new import that others also have", "def number", "import json\ndef number", ["base.py"]],
    ["a new method", "    def grow", "    def shrink(self): ...\n    def grow", ["base.py"]],
    ["a new class", "class Box", "class Crate:\n    size = 1\nclass Box", ["base.py"]],
    ["a method that nothing names", "def grow(self)", "def grow(self, by=2)", ["base.py"]],
    [
      "a special method that nothing uses",
      "    def grow",
      "    def __len__(self): return 0\n    def grow",
      ["base.py"],
    ],
    ["the bases of a class", "class Box", "class Box(dict)", TWO],
    ["a constructor that nothing calls", "__init__(self)", "__init__(self, size=1)", ["base.py"]],
    ["a new variable of a class", "class Box:", "class Box:\n    kind = 1", ["base.py"]],
    ["a new decorated method", "    def grow", "    @staticmethod\n    def make(): ...\n    def grow", ["base.py"]],
    ["a new statement at the top", "class Box", "print(1)\nclass Box", USERS],
    [
      "a new guarded import",
      "def number",
      "try:\n    import zlib\nexcept ImportError:\n    pass\ndef number",
      ["base.py"],
    ],
  ])("after an edit of %s", async (_name, from, to, expected) => {
    const root = await cachedProject();
    replaceIn(root, "base.py", from, to);
    expect(await checkedIn(root)).toEqual(expected);
    expect(await checkedIn(root)).toEqual([]);
  });

  test("a cached note follows the line that it points to", async () => {
    const root = await cachedProject();
    replaceIn(root, "base.py", "return 1", "print()\n\n    return 1");
    const { output, checked } = await runHere(built, root);
    expect(checked).toEqual(["base.py"]);
    expect(output.diagnostics.flatMap(({ notes }) => notes).join()).toContain("base.py:6");
  });

  test("the body of a hook counts as used by the classes that it makes", async () => {
    const root = await cachedProject({
      "hooks.py": "class Base:\n    def __init_subclass__(cls, **options):\n        print(1)\n",
      "plugin.py": "from hooks import Base\nclass Plugin(Base, tag=1): ...\n",
    });
    replaceIn(root, "hooks.py", "print(1)", "super().__init_subclass__(**options)");
    expect(await checkedIn(root)).toEqual(["hooks.py", "plugin.py"]);
    expect((await runHere(built, root)).output.diagnostics).toMatchObject([{ file: "plugin.py", line: 2 }]);
  });

  test("a body that one file's check followed concerns that file and no other importer", async () => {
    const root = await cachedProject({
      "shapes.py": "def first():\n    print(1)\nclass Shape:\n    def __init__(self):\n        super().__init__()\n",
      "maker.py": "from shapes import Shape\nShape()\n",
      "bystander.py": "import shapes\n",
    });
    replaceIn(root, "shapes.py", "print(1)", "print(1)\n    print(2)");
    expect(await checkedIn(root)).toEqual(["shapes.py"]);
    replaceIn(root, "shapes.py", "__init__()", "__init__(1)");
    expect(await checkedIn(root)).toEqual(["maker.py", "shapes.py"]);
  });

  test("a name concerns those who take it from its module, and not all who spell it", async () => {
    const root = await cachedProject({
      "release.py": "VERSION = 1\nNAME = 'kit'\n",
      "banner.py": "from release import VERSION\n",
      "about.py": "import release\nNUMBER: int = release.NAME\n",
      "driver.py": "import release\ndef check(client):\n    return client.VERSION\n",
    });
    replaceIn(root, "release.py", "1", "2");
    expect(await checkedIn(root)).toEqual(["banner.py", "release.py"]);
    replaceIn(root, "release.py", "'kit'", "3");
    expect(await checkedIn(root)).toEqual(["about.py", "release.py"]);
  });

  test("one more name in an import concerns only the module that it is taken from", async () => {
    const root = await cachedProject({
      "top.py": "import middle\nlate = 1\n",
      "middle.py": "from low import first\n",
      "low.py": "first = second = 1\n",
    });
    replaceIn(root, "middle.py", "first", "first, second");
    expect(await checkedIn(root)).toEqual(["middle.py"]);
    replaceIn(root, "low.py", "first =", "from top import late\nfirst =");
    expect(await checkedIn(root)).toEqual(["low.py", "top.py"]);
  });

  test("an edit that concerns only a step with nothing to say has that step repeated, until it has something", async () => {
    const root = await cachedProject({
      "shapes.py": "def prepare(made):\n    pass\nclass Shape:\n    def __init__(self):\n        print(1)\n",
      "maker.py": "from shapes import Shape\nShape()\nsize: int = ''\n",
    });
    replaceIn(root, "shapes.py", "print(1)", "prepare(self)");
    const { checked, repeated, output } = await runHere(built, root);
    expect({ checked, repeated }).toEqual({ checked: ["shapes.py"], repeated: ["maker.py"] });
    expect(output).toEqual((await runHere(built, root, { store: null })).output);
    // Only the repetition has followed this body.
    replaceIn(root, "shapes.py", "pass", "made.absent");
    expect(await checkedIn(root)).toEqual(["maker.py", "shapes.py"]);
    replaceIn(root, "shapes.py", "made.absent", "pass");
    expect(await checkedIn(root)).toEqual(["maker.py", "shapes.py"]);
  });

  test("a new import that closes no cycle leaves the importers' results standing", async () => {
    const root = await cachedProject({ "top.py": "import middle\n", "middle.py": "import json\n", "low.py": "" });
    replaceIn(root, "middle.py", "json", "low");
    const { checked, repeated } = await runHere(built, root);
    expect({ checked, repeated }).toEqual({ checked: ["middle.py"], repeated: ["top.py"] });
  });

  test("a search of the package sees the words that an edit has added to another file", async () => {
    const root = await cachedProject({
      "kit/__init__.py": "",
      "kit/tools.py": "class Tools:\n    def sharpen():\n        print(1)\n",
      "kit/work.py": "def work(kit):\n    print(kit)\n",
    });
    const rules = async () => (await runHere(built, root)).output.diagnostics.map(({ rule }) => rule);
    expect(await rules()).toEqual(["missing-receiver"]);
    replaceIn(root, "kit/tools.py", "print(1)", "print(2)");
    replaceIn(root, "kit/work.py", "print(kit)", "kit.Tools.sharpen()");
    expect(await rules()).toEqual([]);
    replaceIn(root, "kit/tools.py", "print(2)", "print(3)");
    expect(await rules()).toEqual([]);
  });

  test("an import that turns a store into a patch of a class concerns those who miss the attribute", async () => {
    const root = await cachedProject({
      "kit/__init__.py": "",
      "kit/lists.py": "class Playlist: ...\n",
      "kit/others.py": "class Playlist: ...\n",
      "kit/patch.py": "from .others import Playlist\nPlaylist.duration = 0\n",
      "kit/user.py": "from .lists import Playlist\nPlaylist().duration\n",
    });
    replaceIn(root, "kit/patch.py", "others", "lists");
    expect(await checkedIn(root)).toEqual(["kit/patch.py", "kit/user.py"]);
  });

  test("a special method that a subclass gains concerns a search for one", async () => {
    const root = await cachedProject({
      "kit/__init__.py": "",
      "kit/cells.py": "class Cell:\n    def __eq__(self, other): ...\ndef key(cell: Cell):\n    return hash(cell)\n",
      "kit/padding.py": "from .cells import Cell\nclass Padding(Cell):\n    def size(self):\n        return 0\n",
    });
    replaceIn(root, "kit/padding.py", "size", "__hash__");
    expect(await checkedIn(root)).toEqual(["kit/cells.py", "kit/padding.py"]);
  });

  test("a function that starts to fill a class's placeholder mends a crash elsewhere", async () => {
    const root = await cachedProject({
      "kit/__init__.py": "",
      "kit/context.py": "class Context:\n    board = None\nclass Pin: ...\n",
      "kit/choice.py": "from .context import Context\ndef choose(board):\n    print(board)\n",
      "kit/pins.py":
        "from .context import Context, Pin\ndef place():\n    board = Context.board\n    return Pin(), board.name\n",
    });
    const rules = async () => (await runHere(built, root)).output.diagnostics.map(({ rule }) => rule);
    expect(await rules()).toContain("missing-attribute");
    replaceIn(root, "kit/choice.py", "print(board)", "Context.board = board");
    expect(await rules()).not.toContain("missing-attribute");
    replaceIn(root, "kit/choice.py", "Context.board = board", "board.board = board");
    expect(await rules()).toContain("missing-attribute");
  });

  test("a use that a search found concerns the searcher only through the function that holds it", async () => {
    const root = await cachedProject({
      "kit/__init__.py": "",
      "kit/tools.py": "class Tools:\n    def sharpen():\n        print(1)\n",
      "kit/work.py": "def work(kit):\n    kit.Tools.sharpen()\n\ndef rest():\n    print(1)\n",
    });
    replaceIn(root, "kit/work.py", "print(1)", "print(2)");
    expect(await checkedIn(root)).toEqual(["kit/work.py"]);
    replaceIn(root, "kit/work.py", "kit.Tools.sharpen()", "print(kit)");
    expect(await checkedIn(root)).toEqual(["kit/tools.py", "kit/work.py"]);
    expect((await runHere(built, root)).output.diagnostics.map(({ rule }) => rule)).toEqual(["missing-receiver"]);
    replaceIn(root, "kit/work.py", "print(2)", "print(Tools.sharpen())");
    expect(await checkedIn(root)).toEqual(["kit/tools.py", "kit/work.py"]);
  });

  test.each([
    ["a name that was missing", "from lib import spare\n", "def spare(): ...\n"],
    [
      "a name that is nearer to a misspelt one",
      "from lib import Tool\ndef use(tool: Tool):\n    tool.sharpne()\n",
      "    def sharpen(self): ...\n",
    ],
    [
      "what a protocol asks for",
      "from lib import Tool\nfrom contextlib import closing\nclosing(Tool())\n",
      "    def close(self): ...\n",
    ],
    [
      "what a subclass must not skip",
      "from lib import Tool\nclass Saw(Tool):\n    def __init__(self): ...\n",
      "    def wear(self):\n        return self.age\n",
    ],
    ["an import that closes a cycle", "import lib\nlate = 1\n", "from user import late\n"],
  ])("adding %s concerns a file that does not change", async (_name, user, addition) => {
    const lib = "class Tool:\n    def __init__(self):\n        self.age = 0\n";
    const root = await cachedProject({ "lib.py": lib, "user.py": user, "apart.py": "" });
    const before = (await runHere(built, root)).output.diagnostics;
    fs.writeFileSync(join(root, "lib.py"), lib + addition);
    expect(await checkedIn(root)).toEqual(["lib.py", "user.py"]);
    expect((await runHere(built, root)).output.diagnostics).not.toEqual(before);
  });

  test.each([
    [
      "what a protocol's member returns",
      "class Cursor:\n    def __next__(self) -> int: ...\n    def __iter__(self): return self\nclass Rows:\n    def __iter__(self) -> Cursor: ...\nTHING = Rows()\n",
      "from typing import Iterable\nitems: Iterable[int] = THING\n",
      ["-> int", "-> str"],
    ],
    [
      "an operator behind a variable",
      "class Size:\n    def __neg__(self) -> int: ...\nTHING = -Size()\n",
      "count: int = THING\n",
      ["-> int", "-> str"],
    ],
    [
      "an attribute that decides a variance",
      "class Box[T]:\n    def __init__(self, item: T):\n        print(item)\nTHING: Box[int]\n",
      "from lib import Box\nwide: Box[object] = THING\n",
      ["print(item)", "self.item: T = item"],
    ],
    [
      "a plain base of a dataclass",
      "from dataclasses import dataclass\nclass Base:\n    size = 1\n@dataclass\nclass THING(Base):\n    size: int\n",
      "def make():\n    THING()\n",
      ["size = 1", "pass"],
    ],
  ])("an edit of %s concerns each file that reused the result", async (_name, lib, use, [from, to]) => {
    const user = `from lib import THING\n${use}`;
    const root = await cachedProject({ "lib.py": lib, "one.py": user, "two.py": user, "unused.py": "import lib\n" });
    const before = (await runHere(built, root)).output.diagnostics;
    replaceIn(root, "lib.py", from, to);
    expect(await checkedIn(root)).toEqual(["lib.py", "one.py", "two.py"]);
    expect((await runHere(built, root)).output.diagnostics).not.toEqual(before);
  });

  test.each<[string, Record<string, string>, string, [string, string]]>([
    [
      "an attribute of a function",
      { "lib.py": "def f(): ...\nf.memo = {}\n" },
      "from .lib import f\nprint(f.memo)\n",
      ["f.memo = {}", ""],
    ],
    [
      "a method that is named after a comment",
      { "lib.py": "class Query:\n    def where(self, a: int): ...\n" },
      "from .lib import Query\ndef f(q: Query):\n    return (q.  # narrow it\n        where(1))\n",
      ["int", "str"],
    ],
    [
      "a class inside a function",
      { "lib.py": "def make():\n    class Inner:\n        size = 1\n    return Inner()\n" },
      "from .lib import make\nreveal_type(make().size)\n",
      ["1", "''"],
    ],
    [
      "the argument of a decorator",
      { "lib.py": "from dataclasses import dataclass\n@dataclass(frozen=False)\nclass Point:\n    x: int\n" },
      "from .lib import (\n    Point,\n)\ndef move(point: Point):\n    point.x = 1\n",
      ["False", "True"],
    ],
    [
      "the class that a function patches",
      {
        "kinds.py": "class A: ...\nclass Z: ...\n",
        "lib.py": "from .kinds import A, Z\ndef install():\n    Z.extra = 1\n",
      },
      "from .kinds import A\ndef f(a: A):\n    return a.extra\n",
      ["Z.extra", "A.extra"],
    ],
    [
      "the order of two assignments",
      { "lib.py": "a = 1\nb = a\na = ''\n" },
      "from .lib import b\nreveal_type(b)\n",
      ["b = a\na = ''", "a = ''\nb = a"],
    ],
  ])("an edit of %s changes another file's result", async (_name, others, user, [from, to]) => {
    const files = Object.entries({ "__init__.py": "", "user.py": user, ...others });
    const root = await cachedProject(Object.fromEntries(files.map(([name, text]) => [`kit/${name}`, text])));
    const reported = async () =>
      (await runHere(built, root)).output.diagnostics.filter(({ file }) => file === "kit/user.py");
    const before = await reported();
    replaceIn(root, "kit/lib.py", from, to);
    expect(await checkedIn(root)).toEqual(["kit/lib.py", "kit/user.py"]);
    expect(await reported()).not.toEqual(before);
  });

  test("a cache is used in a copy of the project at another path", async () => {
    const [root, copy] = [await cachedProject(), built.project({})];
    fs.cpSync(root, copy, { recursive: true });
    expect(await checkedIn(copy)).toEqual([]);
    replaceIn(copy, "base.py", "first: int", "first: int = 0");
    expect(await checkedIn(copy)).toEqual(TWO);
  });

  test("a new file concerns only those whose imports it changes", async () => {
    const root = await cachedProject();
    fs.writeFileSync(join(root, "unused.py"), "");
    expect(await checkedIn(root)).toEqual(["unused.py"]);
    fs.writeFileSync(join(root, "json.py"), "");
    expect(await checkedIn(root)).toEqual(["json.py", "top.py"]);
    fs.rmSync(join(root, "middle.py"));
    expect(await checkedIn(root)).toEqual(["top.py"]);
  });

  test("other settings have results of their own", async () => {
    const root = await cachedProject();
    expect((await runHere(built, root, { pythonVersion: "3.9" })).checked).toHaveLength(4);
    expect(await checkedIn(root)).toEqual([]);
  });

  test("an edit is noticed although it keeps the size and the modification time", async () => {
    // From an hour ahead, every file is old enough for its stamp to be trusted.
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 3_000_000);
    const root = built.project(FILES);
    fs.utimesSync(join(root, "apart.py"), 1000, 1000);
    await runHere(built, root);
    expect(await checkedIn(root)).toEqual([]);
    replaceIn(root, "apart.py", "1", "2");
    fs.utimesSync(join(root, "apart.py"), 1000, 1000);
    expect(await checkedIn(root)).toEqual(["apart.py"]);
  });
});

describe("the folder", () => {
  const folderOf = (root: string) => join(root, ".classwise_cache");
  const resultsOf = (root: string) =>
    join(folderOf(root), fs.readdirSync(folderOf(root)).find((name) => name.endsWith(".results")) ?? "none");
  const report = (root: string, ...flags: string[]) => {
    const { status, stdout, stderr } = built.run(root, ["check", ...flags]);
    return { status, stdout, stderr };
  };

  test("ignores itself in git, and is not made under --no-cache", () => {
    const root = built.project(FILES);
    report(root, "--no-cache");
    expect(fs.existsSync(folderOf(root))).toBe(false);
    report(root);
    expect(fs.readFileSync(join(folderOf(root), ".gitignore"), "utf8")).toBe("*\n");
    expect(report(root, "--stats").stderr).toContain("4 from the cache");
  });

  test.each<[string, (bytes: Buffer) => Buffer | string]>([
    ["emptied", () => ""],
    ["cut short", (bytes) => bytes.subarray(0, bytes.length - 5)],
    ["zeroed", (bytes) => Buffer.alloc(bytes.length)],
    ["altered in one message", (bytes) => bytes.toString().replace("Literal[1]", "Literal[7]")],
    ["made by another build", (bytes) => bytes.toString().replace("classwise test", "classwise next")],
  ])("a file that was %s is replaced", async (_name, damage) => {
    const root = await cachedProject();
    fs.writeFileSync(resultsOf(root), damage(fs.readFileSync(resultsOf(root))));
    expect(await checkedIn(root)).toHaveLength(4);
    expect(await checkedIn(root)).toEqual([]);
  });

  test("another project's file is not used", async () => {
    const [root, other] = [await cachedProject(), await cachedProject({ "apart.py": "reveal_type(2)\n" })];
    fs.copyFileSync(resultsOf(other), resultsOf(root));
    expect(await checkedIn(root)).toHaveLength(4);
  });

  test("a run works where nothing can be written", async () => {
    const blocked = built.project({ ...FILES, ".classwise_cache": "a file" });
    expect(report(blocked)).toEqual(report(blocked, "--no-cache"));

    const root = built.project(FILES);
    report(root);
    replaceIn(root, "base.py", "return 1", "return ''");
    fs.chmodSync(folderOf(root), 0o555);
    const readOnly = report(root);
    fs.chmodSync(folderOf(root), 0o755);
    expect(readOnly).toEqual(report(root, "--no-cache"));

    // Permissions do not stop the superuser, but a folder in the file's place does.
    const path = resultsOf(root);
    fs.rmSync(path);
    fs.mkdirSync(path);
    expect(report(root)).toEqual(readOnly);
  });

  test("nothing is written through a link", async () => {
    const [root, elsewhere] = [built.project(FILES), built.project({})];
    fs.symlinkSync(elsewhere, folderOf(root));
    expect(await checkedIn(root)).toHaveLength(4);
    expect(fs.readdirSync(elsewhere)).toEqual([]);
  });

  test("runs at the same time agree, and leave a whole file", async () => {
    const root = built.project(FILES);
    const outputs = [1, 2, 3].map(async () => {
      const child = spawn(process.execPath, [built.command, "check"], { cwd: root, env: {} });
      return (await child.stdout.setEncoding("utf8").toArray()).join("");
    });
    expect(await Promise.all(outputs)).toEqual(Array(3).fill(report(root, "--no-cache").stdout));
    expect(report(root, "--stats").stderr).toContain("4 from the cache");
  });

  test("a kill in the middle of a write leaves the old file, and litter that is swept up later", async () => {
    const dieWhileWriting = `const fs = require("node:fs");
const write = fs.writeFileSync;
fs.writeFileSync = (descriptor, content) => {
  if (!String(content).startsWith("classwise ")) return write(descriptor, content);
  write(descriptor, content.subarray(0, content.length >> 1));
  process.kill(process.pid, "SIGKILL");
};`;
    const root = built.project({ ...FILES, "die.cjs": dieWhileWriting });
    report(root);
    const before = fs.readFileSync(resultsOf(root));
    replaceIn(root, "base.py", "return 1", "return ''");
    const child = spawn(process.execPath, ["-r", "./die.cjs", built.command, "check"], { cwd: root, env: {} });
    expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
    expect(fs.readFileSync(resultsOf(root))).toEqual(before);

    const litter = fs.readdirSync(folderOf(root)).filter((name) => name.endsWith(".tmp"));
    expect(litter).toHaveLength(1);
    fs.utimesSync(join(folderOf(root), litter[0]), 1000, 1000);
    expect(report(root)).toEqual(report(root, "--no-cache"));
    expect(fs.readdirSync(folderOf(root))).not.toContain(litter[0]);
  });
});
