/** `explain`: what it chooses on a line, what it says, and how it is shown. */

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { explainLine } from "../../src/explain/line.ts";
import type { Explanation } from "../../src/project/public.ts";
import { formatExplanation, formatMermaid } from "../../src/report/explanation.ts";
import { SKETCHES } from "../libraries/sketches.ts";
import { useBuild } from "../support/built.ts";
import { check, memoryHost, typeshed } from "../support/memory-project.ts";

const LIBRARY = `class Encoder:
    def __init_subclass__(cls, codec, **rest):
        super().__init_subclass__(**rest)
class Box[T]:
    def __init__(self, item: T):
        self.item = item
    @property
    def size(self) -> int:
        return 1
    def __add__(self, other):
        return NotImplemented
class Crate(Box[int]):
    def __init__(self): ...
    def __radd__(self, other):
        return self
`;

/** Explains the last line of `code`. */
function explain(code: string, column?: number): Explanation {
  const main = `from library import Box, Crate, Encoder\n${code}`;
  const host = memoryHost({ ...SKETCHES, "library.py": LIBRARY, "main.py": main });
  return explainLine(host, typeshed, { file: "main.py", line: main.split("\n").length, column });
}

const calls = ({ steps }: Explanation): string[] => steps.map((step) => " ".repeat(step.depth) + step.function);

test("a class statement", () => {
  expect(explain('class Flac(Encoder, codec="flac"): ...')).toMatchObject({
    result: "type[Flac]",
    metaclass: "type",
    mro: ["Flac", "Encoder", "object"],
    steps: [
      { function: "type.__new__", depth: 0 },
      { function: "Encoder.__init_subclass__", file: "library.py", line: 2, depth: 1, arguments: 'Flac, codec="flac"' },
      { function: "object.__init_subclass__", depth: 2 },
      { function: "type.__init__", depth: 0 },
    ],
  });
});

test("the subclasses that a hook runs for, in other files too", () => {
  const files = {
    "library.py": LIBRARY,
    "audio.py": "from library import Encoder\nclass Flac(Encoder, codec='fl' + 'ac'): ...",
    "another.py": "from audio import Flac\nclass Deep(Flac, codec=2): ...",
  };
  expect(explainLine(memoryHost(files), typeshed, { file: "library.py", line: 1 }).subclasses).toEqual([
    { name: "Flac", file: "audio.py", line: 2, keywords: { codec: "'fl' + 'ac'" } },
    { name: "Deep", file: "another.py", line: 2, keywords: { codec: "2" } },
  ]);
});

test("a constructor call solves type variables, and says what is skipped", () => {
  expect(explain('print(Box("a"))')).toMatchObject({
    subject: 'Box("a")',
    result: "Box[str]",
    typeVariables: { T: "str" },
  });
  expect(explain("Crate()").skipped).toEqual([
    { function: "Box.__init__", reason: "`Crate.__init__` does not call it through `super()`" },
  ]);
});

test("where it raises", () => {
  const { steps, raises } = explain("class Flac(Encoder, codec=1, level=9): ...");
  expect(raises).toMatchObject({ exception: "TypeError", file: "library.py", line: 3 });
  expect(steps.at(-1)).toMatchObject({ function: "object.__init_subclass__", raises: true });
  expect(explain("Box()").steps.at(-1)).toMatchObject({ function: "Box.__init__", refused: true });
});

test("an operator tries a subclass's reflected method first, and a column picks a part", () => {
  expect(calls(explain("Box(1) + Crate()"))).toEqual(["Crate.__radd__"]);
  expect(calls(explain("Crate() + Crate()"))).toEqual(["Box.__add__"]);
  expect(explain("Box(1) + Crate()", 10).subject).toBe("Crate()");
});

test.each(["def use(box: Box[str]):\n    return box.size", "lambda: Box(1).size", "[Box(n).size for n in input()]"])(
  "an attribute is explained wherever it stands: %s",
  (code) => {
    const explanation = explain(code);
    expect(calls(explanation)).toEqual(["object.__getattribute__", " property.__get__", "  Box.size"]);
    expect(explanation.result).toBe("int");
  },
);

test("`super()` in a method starts after the class that defines it", () => {
  expect(calls(explain("class Tin(Box[int]):\n    def __init__(self):\n        super().__init__(1)"))).toEqual([
    "Box.__init__",
  ]);
});

test("a line with nothing to explain says what can be", () => {
  expect(() => explain("Box(1)\nprint(1)")).toThrow(/nothing at main.py:3 .* a class statement, .* as on line 2/);
});

test("users' text stays text", () => {
  const explanation = explain('Box("\\x1b[31m\\"]-->x")');
  expect(formatExplanation(explanation)).not.toContain("\x1b");
  expect(formatMermaid(explanation).split("\n")[1]).toMatch(/^ {2}subject\(\["[^"<>[\]]*"\]\)$/);
});

test("a long chain of classes in another module is followed, whichever file asks first", () => {
  const chain = Array.from({ length: 150 }, (_, index) => `class A${index + 1}(A${index}): ...`);
  const user = (name: string): string => `from chain import ${name}\n${name}().width`;
  const files = { "chain.py": ["class A0: ...", ...chain].join("\n"), "a.py": user("A150"), "b.py": user("A120") };
  for (const paths of [
    ["a.py", "b.py"],
    ["b.py", "a.py"],
  ])
    expect(check(files, { paths, select: ["runtime"] }).map(({ rule }) => rule)).toEqual([
      "missing-attribute",
      "missing-attribute",
    ]);
});

describe("from outside", () => {
  const built = useBuild();
  const files = { "library.py": LIBRARY };

  test("the three formats", () => {
    const show = (format: string) =>
      built.run(built.project(files), ["explain", "library.py:12", "--output-format", format]);
    expect(show("full").stdout).toContain("├─ type.__new__(");
    expect(JSON.parse(show("json").stdout)).toMatchObject({ result: "type[Crate]", typeVariables: { "Box.T": "int" } });
    expect(show("mermaid").stdout).toMatch(/^flowchart BT\n[\s\S]*n0 --> n1/);
  });

  test.each([
    ["library.py", "must be FILE:LINE"],
    ["library.py:0", "count from 1"],
    ["library.py:99", "ends before line 99"],
    ["library.py:9", "nothing at library.py:9"],
    ["absent.py:1", "absent.py"],
    [".:1", "is a folder"],
  ])("%s is wrong usage", (position, cause) => {
    const { status, stderr } = built.run(built.project(files), ["explain", position]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });

  test("the API", async () => {
    const api = await import(pathToFileURL(join(built.folder, "api.mjs")).href);
    const options = { cwd: built.project({}), sources: files, file: "library.py", line: 12, pythonVersion: "3.13" };
    expect((await api.explain(options)).mro).toEqual(["Crate", "Box", "Generic", "object"]);
    await expect(api.explain({ ...options, line: 0 })).rejects.toThrow("`line` must be a whole number from 1");
  });
});

describe("a class that is too dynamic to run is outlined from its declarations", () => {
  const MODELS = `import registry_of_everything
class Meta(type):
    def __new__(mcs, name, bases, namespace):
        return registry_of_everything.build(mcs, name, bases, namespace)
class Model(metaclass=Meta):
    def __init_subclass__(cls): ...
    def __init__(self, **fields): ...
    if TYPE_CHECKING:
        def __new__(cls, **fields): ...
class User(Model): ...`;

  test("its class statement", () => {
    const explanation = explain(MODELS);
    expect(explanation).toMatchObject({ metaclass: "Meta", mro: ["User", "Model", "object"] });
    expect(calls(explanation)).toEqual(["Meta.__new__", " type.__new__", "  Model.__init_subclass__", "type.__init__"]);
  });

  test("a call of it", () => {
    expect(explain(`${MODELS}\nUser(name="x")`).steps).toMatchObject([
      { function: "object.__new__" },
      { function: "Model.__init__", file: "main.py", line: 8, incomplete: true },
    ]);
  });
});

describe("a model", () => {
  const MODELS = `from abc import ABC
from django.db import models
class Author(models.Model):
    name = models.TextField()
class Book(models.Model):
    author = models.ForeignKey(Author)
`;

  test("shows its fields, where each comes from, and its real constructor", () => {
    const explanation = explain(`${MODELS}Author(name="Ann")`);
    expect(calls(explanation)).toEqual(["object.__new__", "Model.__init__"]);
    expect(explanation.model).toMatchObject({
      library: "Django",
      signature: "Author(*args: Any, id: int = ..., name: str = ...)",
      fields: [
        { name: "id", type: "int", remarks: ["added by Django", "primary key"] },
        { name: "name", type: "str", owner: "Author", file: "main.py", line: 5 },
        { name: "book_set", type: "RelatedManager[Book]", owner: "Book", line: 7 },
      ],
    });
    expect(formatExplanation(explanation)).toContain("name: str  [TextField, from Author at main.py:5]");
  });

  test("shows what its library raises", () => {
    expect(explain(`${MODELS}Author(nmae="Ann")`).raises).toMatchObject({
      exception: "TypeError",
      message: "`Author` has no field `nmae`",
    });
  });

  test("shows no step where its bases conflict", () => {
    const { steps, raises, model } = explain(`${MODELS}class Payable(models.Model, ABC): ...`);
    expect({ steps, model, exception: raises?.exception }).toEqual({
      steps: [],
      model: undefined,
      exception: "TypeError",
    });
  });
});

describe("what a line calls without naming it", () => {
  const BAG = `class Bag:
    def __hash__(self): return 1
    def __len__(self): return 0
    def __iter__(self): return iter([1, 2])
    def __enter__(self): return self
    def __exit__(self, *details): ...
    def __await__(self): yield
    def __getitem__(self, key): return 1
    def __format__(self, spec): return ""
bag = Bag()
`;
  const own = (code: string) => calls(explain(BAG + code)).filter((name) => /^Bag\.__(?!init)/.test(name));

  test.each([
    ["seen = {bag}", ["Bag.__hash__"]],
    ["seen = {Bag(): 1}", ["Bag.__hash__"]],
    ["if bag: pass", ["Bag.__len__"]],
    ["if 0: pass\nelif bag: pass", ["Bag.__len__"]],
    ["x = bag or 1", ["Bag.__len__"]],
    ["a, b = bag", ["Bag.__iter__"]],
    ["[x for x in bag]", ["Bag.__iter__"]],
    ["with bag: pass", ["Bag.__enter__", "Bag.__exit__"]],
    ["bag[0]", ["Bag.__getitem__"]],
    ["f'{bag}'", ["Bag.__format__"]],
    ["async def f(given: Bag):\n    await given", ["Bag.__await__"]],
    ["def f(given: Bag):\n    while given: pass", ["Bag.__len__"]],
    ["def f(given: Bag):\n    return {given}", ["Bag.__hash__"]],
  ])("%j", (code, expected) => expect(own(code)).toEqual(expected));

  test("the methods of builtins", () => {
    expect(calls(explain("y = 1 + 2"))).toEqual(["int.__add__"]);
    expect(calls(explain("def f(items: list[int]):\n    for item in items: pass"))).toEqual(["list.__iter__"]);
    expect(explain("def f(items):\n    if items: pass").notes).toEqual([expect.stringContaining("tested for truth")]);
  });

  test.each([
    ["x = None\nx.size", "AttributeError"],
    ["class Money:\n    def __eq__(self, other): ...\ntotal = Money()\nseen = {total}", "TypeError"],
    ["print(nowhere)", "NameError"],
    ["'%d' % 'a'", "TypeError"],
  ])("%j raises, as the check says", (code, exception) => expect(explain(code).raises?.exception).toBe(exception));
});
