/** Renaming symbols and moving files. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import {
  PrepareRenameRequest,
  Range,
  RenameRequest,
  WillRenameFilesRequest,
} from "vscode-languageserver-protocol/node";
import { RenameTrial, TRIAL_CAPABILITIES } from "../../scripts/editor/rename-trial.ts";
import { runLength } from "../support/lengths.ts";
import { CURSOR, type Editor, INSTALLED, useEditors } from "./editor.ts";

const { start } = useEditors();
let editor: Editor;

beforeAll(async () => {
  editor = await start(INSTALLED, { textDocument: { rename: { prepareSupport: true } } });
});

/** `$` stands for the name `old` where it must be renamed. Files are set apart by a line `# name.py`. */
async function expectRenamed(marked: string): Promise<void> {
  const parts = `# main.py\n${marked}`.split(/^# (\S+\.pyi?)\n/m).slice(1);
  const files = parts.flatMap((file, index) => (index % 2 === 0 ? [[file, parts[index + 1]]] : []));
  const positions = [];
  for (const [file, text] of files) positions.push(await editor.type(text.replaceAll("$", "old"), file));
  const position = positions[files.findIndex(([, text]) => text.includes(CURSOR))];
  const edited = editor.edited(
    await editor.connection.sendRequest(RenameRequest.type, { ...position, newName: "fresh" }),
  );
  for (const [file] of files) await editor.close(file);
  const expected = files
    .filter(([, text]) => text.includes("$"))
    .map(([file, text]) => [file, text.replace(CURSOR, "").replaceAll("$", "fresh")]);
  expect(edited).toEqual(Object.fromEntries(expected));
}

test.each([
  [
    "a local, and no namesake",
    "old = 1\ndef f():\n    ‸$ = 1\n    def g():\n        nonlocal $\n        return f'{$}'\n    return [old for old in $]",
  ],
  ["a global, from a function", "def f():\n    global ‸$\n    $ = 1\nprint($)"],
  [
    "a function, across files",
    "def ‸$(): ...\n__all__ = ['$']\n__all__ += ['$']\n# b.py\nimport main\nfrom main import $, $ as other\nmain.$(), $(), other()\n# c.py\nfrom main import *\n$()",
  ],
  [
    "an alias alone",
    "def old(): ...\n# b.py\nfrom main import old as new\n# c.py\nfrom json import dumps as ‸$\n$(1)\n# d.py\nfrom c import $",
  ],
  [
    "a stub with its source",
    "class A:\n    def ‸$(self): ...\n# main.pyi\nclass A:\n    def $(self) -> None: ...\n# b.py\nfrom main import A\nA().$()",
  ],
  [
    "what dead code also defines",
    "import sys\nif sys.version_info < (3,):\n    def $(): ...\n    $()\nelse:\n    def ‸$(): ...",
  ],
  [
    "a class in quoted types",
    `from typing import *\nclass ‸$: ...\nx: "list[$]" = cast("$", 1)\nT = TypeVar("T", "$", int)\nA = Optional["$"]\nN = NamedTuple("N", [("old", "$")])\ny: Annotated["$", "old"] | Literal["old"]\nz = []  # type: list[$]\ndef f(a):\n    # type: ($) -> $\n    ...`,
  ],
  ["a type variable with its string", `from typing import TypeVar\n‸$ = TypeVar("$")\ndef f(x: $): ...`],
  [
    "a method, with its base and its siblings",
    "class A:\n    def $(self): ...\nclass B(A):\n    def ‸$(self): super().$()\nclass C(A):\n    def $(self): ...\nclass D:\n    def old(self): ...",
  ],
  [
    "methods that meet in a subclass elsewhere",
    "class A:\n    def ‸$(self): ...\nclass Mixin:\n    def $(self): ...\n# b.py\nfrom main import *\nclass C(Mixin, A): ...",
  ],
  ["an attribute that a mixin uses", "class Mixin:\n    def f(self): return self.$\nclass A(Mixin):\n    ‸$ = 1"],
  [
    "methods that are called through a union",
    "class A:\n    def ‸$(self): ...\nclass B:\n    def $(self): ...\ndef f(x: A | B): x.$()",
  ],
  [
    "a protocol's method with what satisfies it",
    "from typing import Protocol\nclass P(Protocol):\n    def $(self) -> int: ...\nclass A:\n    def ‸$(self) -> int: ...\nclass B:\n    def old(self) -> str: ...",
  ],
  ["a property", "class A:\n    @property\n    def ‸$(self): ...\n    @$.setter\n    def $(self, old): ...\nA().$ = 1"],
  [
    "an attribute in slots and patterns",
    "class A:\n    __slots__ = ('$',)\n    __match_args__ = ('$',)\n    def __init__(self, old):\n        self.‸$ = old\nmatch A(old=1):\n    case A($=1): getattr(A(1), '$')",
  ],
  [
    "a dataclass's field",
    "import dataclasses\n@dataclasses.dataclass\nclass A:\n    ‸$: int\nclass B(A): ...\ndataclasses.replace(B($=1), $=2).$",
  ],
  ["an enum's member", "import enum\nclass E(enum.Enum):\n    ‸$ = 1\nE.$, E['$']"],
  [
    "an attribute that an inner function assigns",
    "class A:\n    def f(self):\n        self.‸$ = 1\n        def g(): self.$ += 1",
  ],
  [
    "a parameter, through overrides and keywords",
    "class A:\n    def f(self, ‸$): return $\nclass B(A):\n    def f(self, $): ...\n    def g(self, old): ...\nB().f($=1), B().g(old=1)",
  ],
  [
    "a parameter of overloads",
    "from typing import overload\n@overload\ndef f($: int): ...\n@overload\ndef f($: str): ...\ndef f(‸$): ...\nf($=1)",
  ],
  [
    "a parameter that is handed on",
    "import functools\nclass A:\n    def __init__(self, ‸$): ...\nclass B(A):\n    def __init__(self, **rest): super().__init__(**rest)\nB($=1), functools.partial(A, $=1)",
  ],
  ["a parameter behind a decorator", "def wrap(f): return lambda **k: f(**k)\n@wrap\ndef f(‸$): ...\nf($=1)"],
  ["a named tuple's field", "import typing\nclass P(typing.NamedTuple):\n    ‸$: int\nP($=1)._replace($=2).$"],
  [
    "a parameter behind `**kwargs` and a `ParamSpec`",
    "import asyncio\ndef f(‸$=0): ...\ndef g(**rest): return f(**rest)\ndef h(**rest): return g(**rest)\nh($=1), asyncio.to_thread(g, $=2)",
  ],
  [
    "the constructors that `cls(...)` may reach",
    "class A:\n    def __init__(self, $): ...\n    @classmethod\n    def make(cls): return cls($=1)\nclass B(A):\n    def __init__(self, ‸$): ...",
  ],
  [
    "what is patched by name",
    "from unittest import mock\nclass A:\n    def ‸$(self): ...\nmock.patch.object(A, '$'), mock.patch('main.A.$')",
  ],
  [
    "no string that nothing can take for a name",
    "class A:\n    ‸$ = 1\nsizes = {'old': A.$}\nprint('old', 'the old one')",
  ],
  ["a class keyword", "class A:\n    def __init_subclass__(cls, ‸$): ...\nclass B(A, $=1): ..."],
])("%s", (_, marked) => expectRenamed(marked));

test.each([
  ["‸len([])", "x", "belongs to `builtins`"],
  ["from postbox import ‸Postcard", "x", "belongs to `postbox"],
  ["import postbox\nclass A(postbox.Postcard):\n    def ‸send(self, to): ...", "x", "belongs to `postbox"],
  ["class M:\n    def ‸send(self): ...\nimport postbox\nclass A(M, postbox.Postcard): ...", "x", "belongs to `postbox"],
  ["from nowhere import ‸thing", "x", "belongs to `nowhere`"],
  ["class A:\n    def ‸__len__(self): ...", "x", "is a special name"],
  ["def f(x): x.‸y", "x", "not known where"],
  ["import typing\nclass D(typing.TypedDict):\n    ‸key: int", "x", "key of a typed dict"],
  ["import ‸main", "x", "cannot rename its file"],
  ["def f(‸a, **rest): ...\nf(1, b=2)", "b", "already in use"],
  ["class A:\n    ‸a = 1\nA().b = 2", "b", "already in use"],
  ["from json import *\ndef ‸read(): ...", "loads", "already in use"],
  ["class A:\n    def ‸load(self): ...\nA().load()", "__load", "mangles `__load`"],
  ["class A:\n    def ‸load(self): ...", "__len__", "is a special name"],
  ["import typing\nclass P(typing.NamedTuple):\n    ‸a: int", "_a", "leading underscore"],
  ["import postbox\nclass A(postbox.Postcard):\n    def ‸post(self): ...", "send", "already in use"],
  ["‸a = 1", "class", "is a keyword"],
  ["‸a = 1", "a b", "not a valid name"],
  ["‸a = 1\nb = 2", "b", "already in use"],
  ["‸a = 1\ndef f(b): return a", "b", "already in use"],
  ["def f(‸a): return len(a)", "len", "already in use"],
  ["class A:\n    ‸a = 1\nclass B(A):\n    b = 1", "b", "already in use in the class `B`"],
])("%j to %j is refused", async (marked, newName, reason) => {
  const renaming = editor.connection.sendRequest(RenameRequest.type, { ...(await editor.type(marked)), newName });
  await expect(renaming).rejects.toThrow(reason);
});

test("preparing gives the name's range, or the refusal", async () => {
  const prepare = async (marked: string) =>
    editor.connection.sendRequest(PrepareRenameRequest.type, await editor.type(marked));
  expect(await prepare("wi‸dth = 1")).toEqual({ range: Range.create(0, 0, 0, 5), placeholder: "width" });
  expect(await prepare("x = ‸1")).toBeNull();
  await expect(prepare("‸len")).rejects.toThrow("belongs to");
});

test("a use on a value of unknown type is renamed only if the user confirms it", async () => {
  const own = await start({}, { workspace: { workspaceEdit: { documentChanges: true, changeAnnotationSupport: {} } } });
  const position = await own.type("class A:\n    ‸size = 1\ndef f(x): x.size");
  expect(await own.connection.sendRequest(RenameRequest.type, { ...position, newName: "width" })).toMatchObject({
    documentChanges: [{ textDocument: { version: 1 }, edits: [{ newText: "width" }, { annotationId: "doubtful" }] }],
    changeAnnotations: { doubtful: { needsConfirmation: true } },
  });
});

test("a name that a star import would drop or hide is refused", async () => {
  await editor.type("from main import *\nfrom json import *\nread()\nlen([])", "user.py");
  const position = await editor.type("def ‸read(): ...");
  const renaming = (newName: string) => editor.connection.sendRequest(RenameRequest.type, { ...position, newName });
  await expect(renaming("_read")).rejects.toThrow("`import *` would not bring `_read`");
  await expect(renaming("loads")).rejects.toThrow("already in use in `user`");
  await expect(renaming("len")).rejects.toThrow("already in use in `user`, on line 4");
  await editor.close("user.py");
});

test.each([
  ["class A:\n    ‸size = 1\ndef f(x): x.size", "may also be named in `main`, on line 3"],
  ["class A:\n    ‸size = 1\nNAMES = ['size']\ndef f(x): [getattr(x, n) for n in NAMES]", "on line 3"],
  ["class A:\n    ‸size = 1\n'{0.size}'.format(A)", "on line 3"],
  ["class ‸Oops(Exception): ...\nassert repr(Oops()) == 'Oops()'", "on line 2"],
  ["def ‸f():\n    '''\n    >>> f()\n    '''", "on line 3"],
  ["def f(‸size): ...\noptions = {'size': 1}\nf(**options)", "on line 2"],
  ["def f(‸size): ...\ndef run(g): g(size=1)\nrun(f)", "on line 2"],
  ["import json\ndef f(‸size): ...\nf(**json.loads(''))", "passed with `**`"],
  ["class A:\n    def ‸do_run(self): ...\n    def f(self, x): getattr(self, 'do_' + x)", "computed name"],
  ["def f(‸a): return '%(a)s' % locals()", "computed name"],
  ["def f(‸a): return f'{a=}'", "prints the name"],
  ["import ast\nclass V(ast.NodeVisitor):\n    def ‸visit_Thing(self, node): ...", "may look it up by name"],
  ["class Out:\n    def ‸write(self, text): ...\nprint(file=Out())", "satisfies `SupportsWrite`"],
  ["import postbox\n@postbox.Postcard\ndef f(‸size): ...", "a library may call `f`"],
  ["class A:\n    ‸__a = 1\nA()._A__a", "spells out a private name"],
])("%j is refused in an editor that cannot ask, until it is repeated", async (marked, reason) => {
  const params = { ...(await editor.type(marked)), newName: "fresh" };
  await expect(editor.connection.sendRequest(RenameRequest.type, params)).rejects.toThrow(reason);
  expect(editor.edited(await editor.connection.sendRequest(RenameRequest.type, params))["main.py"]).toContain("fresh");
});

describe("moving", () => {
  const FILES = {
    "shop/__init__.py": "from . import cart\n__all__ = ['cart']\n",
    "shop/cart.py": "from .prices import net\nfrom . import prices\ndef total(): ...\n",
    "shop/prices.py": "def net(): ...\n",
    "shop/sub/__init__.py": "",
    "other/__init__.py": "",
    "a.py": "import shop.cart\nshop.cart.total()\n",
    "b.py": "from shop import cart, prices\nfrom shop.cart import total\nimport shop.cart as c\ncart.total()\n",
  };
  let own: Editor;

  beforeAll(async () => {
    own = await start(FILES, {
      workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["rename"] } },
    });
  });

  async function move(from: string, to: string) {
    const files = [{ oldUri: own.uri(from), newUri: own.uri(to) }];
    return own.edited(await own.connection.sendRequest(WillRenameFilesRequest.type, { files }));
  }

  const RENAMED = {
    "shop/__init__.py": "from . import bag\n__all__ = ['bag']\n",
    "a.py": "import shop.bag\nshop.bag.total()\n",
    "b.py": "from shop import bag, prices\nfrom shop.bag import total\nimport shop.bag as c\nbag.total()\n",
  };

  test("a file to another name", async () => {
    expect(await move("shop/cart.py", "shop/bag.py")).toEqual(RENAMED);
  });

  test("a file deeper into its package", async () => {
    expect(await move("shop/cart.py", "shop/sub/cart.py")).toEqual({
      "shop/__init__.py": "from .sub import cart\n__all__ = ['cart']\n",
      "shop/cart.py": "from ..prices import net\nfrom .. import prices\ndef total(): ...\n",
      "a.py": "import shop.sub.cart\nshop.sub.cart.total()\n",
      "b.py":
        "from shop.sub import cart\nfrom shop import prices\nfrom shop.sub.cart import total\nimport shop.sub.cart as c\ncart.total()\n",
    });
  });

  test("a file out of its package", async () => {
    expect(await move("shop/cart.py", "cart.py")).toEqual({
      "shop/__init__.py": "import cart\n__all__ = ['cart']\n",
      "shop/cart.py": "from shop.prices import net\nfrom shop import prices\ndef total(): ...\n",
      "a.py": "import cart\ncart.total()\n",
      "b.py": "import cart\nfrom shop import prices\nfrom cart import total\nimport cart as c\ncart.total()\n",
    });
  });

  test("a folder", async () => {
    expect(await move("shop", "other/store")).toEqual({
      "a.py": "import other.store.cart\nother.store.cart.total()\n",
      "b.py":
        "from other.store import cart, prices\nfrom other.store.cart import total\nimport other.store.cart as c\ncart.total()\n",
    });
  });

  test("a folder keeps its own relative imports, whatever its new name", async () => {
    expect(Object.keys(await move("shop", "old-shop")).filter((file) => file.startsWith("shop/"))).toEqual([]);
  });

  test("a file to a name that cannot be imported", async () => {
    expect(await move("shop/cart.py", "shop/old-cart.py")).toEqual({});
  });

  test.each([
    [
      "a hidden package gets an alias",
      { "m.py": "import p.a\ndef g(q): return p.a.f() + q\n" },
      { "m.py": "import q.a as a\ndef g(q): return a.f() + q\n" },
    ],
    [
      "`__all__` stays true",
      { "p/__init__.py": "__all__ = ['a', 'b']\n" },
      { "p/__init__.py": "__all__ = ['a', 'b']\nfrom q import a\n" },
    ],
    [
      "comments and order stay",
      { "m.py": "from p import (  # noqa\n    b,\n    # first\n    a,  # one\n    b as c,  # two\n)\n" },
      {
        "m.py":
          "from p import (  # noqa\n    b,\n)\nfrom q import (  # noqa\n    # first\n    a,  # one\n)\nfrom p import (  # noqa\n    b as c,  # two\n)\n",
      },
    ],
    [
      "a comment after the statement goes with each part",
      { "m.py": "from p import a, b  # noqa\n" },
      { "m.py": "from q import a  # noqa\nfrom p import b  # noqa\n" },
    ],
    [
      "a submodule that was reached through its package is imported",
      { "p/__init__.py": "from .a import f\n", "m.py": "import p\np.a.f()\n" },
      { "p/__init__.py": "from q.a import f\n", "m.py": "import q.a\nimport p\nq.a.f()\n" },
    ],
    [
      "a dotted path in a string follows",
      { "m.py": "import importlib\nimportlib.import_module('p.a'), 'p.a:f'\n" },
      { "m.py": "import importlib\nimportlib.import_module('q.a'), 'q.a:f'\n" },
    ],
  ])("to another package: %s", async (_, files, expected) => {
    const texts = Object.entries({
      "p/__init__.py": "",
      "q/__init__.py": "",
      "p/a.py": "def f(): ...\n",
      "p/b.py": "",
      ...files,
    });
    for (const [file, text] of texts) await own.type(text, file);
    const edited = await move("p/a.py", "q/a.py");
    for (const [file] of texts) await own.close(file);
    expect(edited).toEqual(expected);
  });

  test("a module cannot take a name that would hide it", async () => {
    const params = { textDocument: { uri: own.uri("a.py") }, position: { line: 1, character: 6 }, newName: "total" };
    await expect(own.connection.sendRequest(RenameRequest.type, params)).rejects.toThrow("already in use in `b`");
  });

  test("is what renaming a module does", async () => {
    const params = { textDocument: { uri: own.uri("a.py") }, position: { line: 1, character: 6 }, newName: "bag" };
    const edit = await own.connection.sendRequest(RenameRequest.type, params);
    expect(own.edited(edit)).toEqual(RENAMED);
    expect(edit?.documentChanges?.at(-1)).toEqual({
      kind: "rename",
      oldUri: own.uri("shop/cart.py"),
      newUri: own.uri("shop/bag.py"),
    });
  });
});

test.each(["json", "tomllib", "zoneinfo", "wsgiref"].slice(0, runLength(1, 4)))(
  "a random rename in CPython's %s leaves its diagnostics as they were",
  async (name) => {
    const archive = readFileSync(
      createRequire(import.meta.url)
        .resolve("pyodide/package.json")
        .replace("package.json", "python_stdlib.zip"),
    );
    const files = unzipSync(archive, {
      filter: (file) => file.name.startsWith(`${name}/`) && file.name.endsWith(".py"),
    });
    const texts = Object.entries(files).map(([file, bytes]) => [file, new TextDecoder().decode(bytes)]);
    const trial = new RenameTrial(await start(Object.fromEntries(texts), TRIAL_CAPABILITIES), Object.keys(files));
    const runs = runLength(5, 30);
    let renamed = 0;
    const property = fc.asyncProperty(fc.noBias(fc.constantFrom(...trial.samples)), async (sample) => {
      const outcome = await trial.rename(sample);
      if (outcome.is === "refused") return;
      renamed++;
      expect(outcome.edits).toBeGreaterThan(0);
      expect(outcome.differences).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: runs, endOnFailure: true });
    expect(renamed).toBeGreaterThan(runs / 3);
  },
);
