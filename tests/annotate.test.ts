/** `classwise annotate`. In the programs, what stands between « and » is what it must write. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { annotate } from "../src/annotate/annotate.ts";
import { editText } from "../src/project/edits/apply.ts";
import { useBuild } from "./support/built.ts";
import { check, memoryFiles, plan, ROOT, typeshed } from "./support/memory-project.ts";

type Texts = Record<string, string>;

const mapTexts = (texts: Texts, change: (text: string) => string): Texts =>
  Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, change(text)]));

function annotated(texts: Texts, pythonVersion: string): Texts {
  const [job] = plan(texts, { pythonVersion });
  const { files } = annotate(job, memoryFiles(texts), typeshed, { wanted: new Set(job.files) });
  const changed = files.map(({ path, text, rounds }) => [path.slice(ROOT.length + 1), rounds.reduce(editText, text)]);
  return { ...texts, ...Object.fromEntries(changed) };
}

function expectWritten(marked: Texts | string, pythonVersion = "3.13"): void {
  const texts = typeof marked === "string" ? { "main.py": marked } : marked;
  const before = mapTexts(texts, (text) => text.replace(/«[^»]*»/g, ""));
  const after = annotated(before, pythonVersion);
  expect(after).toEqual(mapTexts(texts, (text) => text.replace(/[«»]/g, "")));
  expect(annotated(after, pythonVersion)).toEqual(after);
  const rulesIn = (all: Texts) => check(all, { pythonVersion }).map(({ rule }) => rule);
  expect(rulesIn(before)).toEqual(expect.arrayContaining(rulesIn(after)));
}

describe("evidence", () => {
  test("callers and defaults give classes, and no literals", () =>
    expectWritten(`def greet(name«: str», times«: int »=« »1, end«: str | None »=« »None)« -> str»:
    return name * times + (end or "")

greet("Ada", end="!")
greet("Bob", 2)
`));

  test("a type passes through several functions, an attribute and a result", () =>
    expectWritten(`class Order:
    def __init__(self, total«: float»)« -> None»:
        self.total = total

def relay(order«: Order»)« -> float»:
    return total_of(order)

def total_of(order«: Order»)« -> float»:
    return order.total

relay(Order(1))
relay(Order(2.5))
`));

  test("a union is quoted if a class of it may be a function at run time", () =>
    expectWritten(
      `from threading import Lock

def guard(lock«: "Lock | None" »=« »None)« -> None»:
    print(lock)

guard(Lock())
`,
      "3.12",
    ));

  test("a common base stands for its subclasses, and a long union for nothing", () =>
    expectWritten(`class Shape: ...
class Circle(Shape): ...
class Square(Shape): ...

def draw(shape«: Shape»)« -> None»:
    print(shape)

def show(value)« -> None»:
    print(value)

draw(Circle()), draw(Square())
show(1), show("a"), show(b"b")
`));

  test("an override takes what its base declares, and a base what its overrides return", () =>
    expectWritten(`class Reader:
    def read(self, size: int) -> bytes: ...
    def name(self)« -> str»:
        raise NotImplementedError

class Empty(Reader):
    def read(self, size«: int»)« -> bytes»:
        return self.cached(size)
    def name(self)« -> str»:
        return "empty"
    def cached(self, size«: int»):
        return globals()["table"][size]
`));

  test("a body tells what its parameter is", () =>
    expectWritten(`class Cart:
    def add_voucher(self)« -> None»:
        print("added")

def use(line«: str», count«: int», cart«: Cart», anything)« -> None»:
    line.split(",")
    cart.add_voucher()
    print(count - 1, anything)
`));

  test("generators, coroutines and containers", () =>
    expectWritten(`«from collections.abc import Iterable, Iterator


»def sizes(words«: Iterable[str]»)« -> Iterator[int]»:
    for word in words:
        yield len(word)

async def index()« -> dict[str, int]»:
    found«: dict[str, int]» = {}
    for size in sizes(["a"]):
        found[str(size)] = size
    return found

class Log:
    lines = []
    def __init__(self)« -> None»:
        self.codes«: list[int]» = []
    def add(self, code«: int »=« »0)« -> None»:
        self.codes.append(code)
`));

  test("a test is a caller, and its own classes stay out of the package", () =>
    expectWritten({
      "shop/__init__.py": "def price(cents«: int», clock)« -> None»:\n    print(cents, clock)\n",
      "tests/test_shop.py": "from shop import price\nclass Clock: ...\nprice(1, Clock())\n",
    }));

  test("thin evidence writes nothing, and an annotation that is there stays", () =>
    expectWritten(`def pick(items=(), fallback=None, size: object = 1):
    return items[0]

def old(count, name="x"):  # type: (int, str) -> None
    pass
`));
});

describe("spelling", () => {
  test("Python 3.9 has no `|`, and a class is quoted until it is defined", () =>
    expectWritten(
      `«from typing import Optional


»class Node:
    def link(self, other«: "Optional[Node]" »=« »None)« -> "Node"»:
        return self

Node().link(Node())
`,
      "3.9",
    ));

  test("the names that the file has are used", () =>
    expectWritten(`from __future__ import annotations

import datetime as dt

def year(day«: dt.date»)« -> int»:
    return day.year

year(dt.date.today())
`));

  test("an import that would close a cycle, or run code, is for checkers only", () =>
    expectWritten({
      "shop/__init__.py": "",
      "shop/plain.py": "class Tax: ...\n",
      "shop/noisy.py": "print('loaded')\nclass Bell: ...\n",
      "shop/bill.py": `import os«
from typing import TYPE_CHECKING

from shop.plain import Tax

if TYPE_CHECKING:
    from shop.noisy import Bell
    from shop.order import Order»

def bill(order«: "Order"», tax«: Tax», bell«: "Bell"»)« -> None»:
    print(os, order, tax, bell)
`,
      "shop/order.py": `from shop.bill import bill
from shop.noisy import Bell
from shop.plain import Tax
class Order: ...
bill(Order(), Tax(), Bell())
`,
    }));

  test("a name that is taken is not written", () =>
    expectWritten(`class Table:
    def int(self, value=1)« -> None»:
        print(value)
`));
});

describe("safety", () => {
  test("what may be read at run time is left alone", () =>
    expectWritten(`import functools
from dataclasses import dataclass
from web import Depends, app  # type: ignore

@functools.singledispatch
def show(value=1):
    return ""

@app.get("/")
def route(size=1):
    return ""

def session(size=1):
    return ""

Depends(session)

@dataclass
class Row:
    cells = []
`));

  test("an annotation that would add a finding is dropped, and the others stay", () =>
    expectWritten(`def total(limit=0, label«: str »=« »"")« -> None»:
    limit = str(limit)
    print(limit, label)
`));
});

describe("the command", () => {
  const built = useBuild();
  const FILES = { "a.py": "def f(x=1):\r\n    return x\r\n", "broken.py": "def g(x=1):\n    return (\n" };

  test("--diff shows the changes and writes nothing", () => {
    const folder = built.project(FILES);
    const { stdout, status } = built.run(folder, ["annotate", "--diff"]);
    expect([status, stdout.split(/\r?\n/).slice(0, 5)]).toEqual([
      0,
      ["--- a/a.py", "+++ b/a.py", "@@ -1,2 +1,2 @@", "-def f(x=1):", "+def f(x: int = 1) -> int:"],
    ]);
    expect(readFileSync(join(folder, "a.py"), "utf8")).toBe(FILES["a.py"]);
  });

  test("keeps line ends, and names a file with a syntax error", () => {
    const folder = built.project(FILES);
    const { stderr } = built.run(folder, ["annotate"]);
    expect(stderr).toContain("broken.py is left as it is, since it has a syntax error");
    expect(stderr).toContain("Wrote 2 annotations in 1 file");
    expect(["a.py", "broken.py"].map((name) => readFileSync(join(folder, name), "utf8"))).toEqual([
      "def f(x: int = 1) -> int:\r\n    return x\r\n",
      FILES["broken.py"],
    ]);
  });

  test("writes only in the files that are named, and adds no finding to the others", () => {
    const user = "from a import f\ndef g(y=1):\n    f().upper()\n";
    const folder = built.project({ "a.py": "def f(x=1):\n    return x\n", "user.py": user });
    built.run(folder, ["annotate", "a.py"]);
    expect(readFileSync(join(folder, "user.py"), "utf8")).toBe(user);
    expect(built.run(folder, ["check"]).status).toBe(0);
  });
});
