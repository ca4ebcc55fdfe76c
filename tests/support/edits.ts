/** A small project of many variants, and the edits that lead from one to another. */

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Dice } from "../data-model/dice.ts";
import { SKETCHES } from "../libraries/sketches.ts";

/** Each `{{ a | b }}` is a place with alternatives, of which the first holds at the start. */
const TEMPLATES: Readonly<Record<string, string>> = {
  "app/__init__.py": "{{ | from app.shapes import Shape | from .values import * | from . import extra }}\n",
  "app/values.py": `{{ | # A comment\n\n | import json }}
from typing import NamedTuple
LIMIT = {{ 1 | "one" }}
counter = None

def number({{ scale=1 | scale: int = 1 | scale }}):
    {{ return 1 | return 2 | return "1" | x = 1\n    y = 2\n    return 3 | yield 1 | raise ValueError | pass | return = }}

def bump():
    {{ print() | global counter\n    counter = 1 | global counter\n    counter = "" | globals()["made"] = 1 }}

def local():
    class Inner:
        size = {{ 1 | "" }}
    return {{ Inner() | Inner() | b"" }}

def ping(n: int):
    from app.shapes import pong
    return {{ n | pong(n) | [pong(n)] | ping(n) }}

async def later() -> int:
    {{ return 1 | yield 1 | # Soon\n    return 2 }}

def takes(first: int, second: str{{ | = "" }}) -> None: {{ ... | print(first) }}
{{ | def made(): return 1 | def spare(): ... | class Spare:\n    size = 1 | from app.shapes import pong as made }}
{{ | __all__ = ["LIMIT"] | __all__ = ["number"] | from app.middle import first }}
`,
  "app/shapes.py": `import abc
from typing import Protocol
from app import values

def pong(n: int):
    return {{ (values.ping(n),) | "pong" | values.number() }}

class Base:
    def __init_subclass__(cls, **options):
        {{ pass | super().__init_subclass__(**options) | cls.tag = 1 | options.pop("tag")\n        super().__init_subclass__(**options) }}

class Shape(Base):
    def __new__(cls, *args):
        return {{ super().__new__(cls) | 0 | super().__new__(cls, *args) }}

    def __init__(self, size: int) -> None:
        {{ | print(size)\n        print(size) }}
        self.size = {{ size | size + 1 | str(size) | values.number() | self.grown | lambda: size }}
        {{ self.name = "" | self.title = "" | self.name: bytes = b"" | self.name: "int | None" = None | pass }}

    def grow(self) -> None:
        self.grown = {{ 1.0 | [self.size] | self }}

def prepare(made):
    {{ print(made) | made.ready = 1 | return made.absent | return Tool() }}

class Meta(type):
    def __call__(cls, *args):
        return {{ super().__call__(*args) | super().__call__() | prepare(cls) }}

class Made(metaclass=Meta):
    def __init__(self, size):
        {{ super().__init__() | super().__init__(size) | prepare(self) | return size }}

class Store:
    {{ | kind: str }}
    def __init__(self, label=None{{ | , width=0 }}):
        {{ self.items = [] | self.items = {} | pass }}

    {{ | def draw(self) -> int: return 1 | def draw(self) -> str: return "" | def drew(self): ... }}
    {{ | def first(self): return self.items | def first(self): return self.kind | def first(self): return values.number() }}

class Drawable(Protocol):
    def draw(self) -> int:
        {{ ... | return 1 | raise NotImplementedError }}

class Tool(abc.ABC):
    @abc.abstractmethod
    def use(self) -> None: ...
`,
  "app/middle.py": `from app.shapes import Shape, pong
from app.values import number, local
first = number()
size = Shape(1).size
inner = local()
def relay(n: int):
    return {{ pong(n) | n | first }}
`,
  "main.py": `import app, plugin, space.part
from app import middle, values
from app.shapes import Drawable, Made, Shape, Tool
from app.extra import thing
from installed import version

class Circle(Shape, tag=1): ...
class Pen(Drawable): ...

reveal_type((middle.first, middle.size, middle.inner.size, middle.relay(1)))
reveal_type((values.counter, values.ping(1), values.later(), values.made, app.LIMIT))
reveal_type((Shape(1), Shape(1).name, Shape(1).grown, Circle.tag, app.Shape))
reveal_type((plugin.value, space.part.value, thing, version()))
Pen(), Tool(), values.takes(1), Shape(1).grow(2)

def make():
    return Made(1)

def after() -> int:
    values.{{ number | bump }}()
`,
  "app/shop.py": `from app.shapes import Drawable, Store
class Shop(Store):
    def __init__(self, **options):
        {{ super().__init__(**options) | self.open = True }}

def pick(store: Store):
    return store.first()

def show(thing: Drawable) -> None: ...
`,
  "app/stock.py": "def fill(store):\n    {{ pass | store.kind = 'a' | store.items = [] | store.apend(1) }}\n",
  "app/tally.py": "def count(rows):\n    rows.{{ apend | append }}(1)\n",
  "buyer.py": `from app import shop
def buy(store: shop.Store, many):
    reveal_type(shop.pick(store))
    shop.show(store)
    store.frist()
    for _ in many:
        shop.Shop(width=1)
`,
  "app/kinds.py": `import enum, sys
from dataclasses import dataclass
from typing import Iterator, TypedDict, Unpack
{{ | sys.exit() | print(sys) }}
def wrap(function):
    {{ return function | return 1 | function.tag = 1\n    return function }}

class Cursor:
    {{ def __next__(self) -> int: return 1 | def __next__(self) -> str: return "" | pass }}
    def __iter__(self): return self

class Rows{{ | (list) | (Cursor) }}:
    limit = {{ 1 | "" | Cursor() }}
    def __init__(self{{ | , size | , size=1 }}): ...
    def __iter__(self) -> Cursor: return Cursor()
    {{ | def __add__(self, other): return 1 | def __add__(self, other): return "" | __add__ = None }}
    {{ @property | @staticmethod | @wrap | @classmethod }}
    def count(self): return self.limit
    {{ | def flush(self): ... | flush = 1 }}

class Defaults:
    {{ pass | x = 0 | y = 0 }}

@dataclass{{ | (frozen=True) | (kw_only=True) }}
class Point(Defaults):
    x: {{ int | str }}
    {{ | y: int | y: int = 0 }}

class Colour(enum.Enum):
    RED = 1
    {{ | BLUE = 2 }}

class Options(TypedDict):
    depth: {{ int | str }}

class Holder[T]:
    def __init__(self, item: T) -> None:
        {{ pass | self.item: T = item }}
    {{ def get(self) -> T: ... | def put(self, item: T) -> None: ... }}

def configure(**options: Unpack[Options]) -> None: ...
def total(items: Iterator[int]) -> None: ...
def drain(sink): sink.flush()
{{ | if sys.argv:\n    Rows = None | for Rows in (): pass }}
`,
  "app/stocked.py": `from app.kinds import Colour, Holder, Point, Rows
ROWS = Rows()
SUM = ROWS + 1
ORIGIN = Point(1)
class Pages(Rows): ...
class Shelf[T]:
    held: Holder[T]
def rows(): return Rows()
def colour() -> Colour: return Colour.RED
`,
  "reader.py": `from typing import Iterable, assert_never
from app import stocked
from app.kinds import configure, drain
numbers: Iterable[int] = stocked.rows()
reveal_type((stocked.rows().count, stocked.Pages().limit))
configure(depth=1)
drain(stocked.rows())
def move(shelf: stocked.Shelf[int]) -> stocked.Shelf[object]:
    stocked.ORIGIN.x = 2
    colour = stocked.colour()
    if colour is not colour.RED:
        assert_never(colour)
    return shelf
`,
  "second_reader.py": `from typing import Iterable
from app.stocked import ROWS
numbers: Iterable[int] = ROWS
`,
  "sums.py": "from app.stocked import SUM\nreveal_type(SUM)\n",
  "people/models.py": `from django.db import models
from pydantic import BaseModel
class Author(models.Model):
    {{ name | title }} = models.{{ TextField | IntegerField }}()
    {{ | def rank(self): ... | class Meta:\n        abstract = True }}

class Form(BaseModel):
    age: {{ int | str | int = 0 }}
    {{ | email: str | model_config = {"frozen": True} }}
`,
  "shop/models.py": `from django.db import models
class Book(models.Model):
    {{ author | writer }} = models.ForeignKey("people.Author", related_name={{ "books" | "works" }})
def ranked(authors):
    return {{ authors | authors.annotate(rank=1) }}
`,
  "views.py": `from people.models import Author, Form
def show(author: Author) -> None:
    reveal_type((author.name, author.books.get().author, author.rank))
    Author.objects.filter(books__author__name="")
    Form(age=1).age = 2
`,
  "app/mixins.py": `import urllib
from app import relay
class Named:
    def __init__(self):
        {{ self.parts = [] | self.parts = [1] | pass }}
    def label(self):
        return {{ self.title | self.title + "" | self.parts | "" }}
    def copy(self):
        return {{ self | type(self)() | type(self)(1) }}
    def quote(self):
        return urllib.parse.quote(""), self.parts[0]
{{ LATE = 1 | }}
from app import heirs
{{ | LATE = 1 }}
`,
  "app/relay.py": "{{ | import urllib.parse | from app import far }}\n",
  "app/far.py": "{{ | import urllib.parse | from app.mixins import Named }}\n",
  "app/heirs.py": `from app.mixins import {{ LATE | Named }}
from app.mixins import Named as Base
class Titled({{ Base | object }}):
    {{ title = "" | heading = "" }}
    def __init__(self{{ | , size }}):
        {{ super().__init__() | self.size = 0 }}
`,
  "other.py": "import json\nfrom app.values import LIMIT\nreveal_type((json.loads, LIMIT))\n",
};

/** These are absent at the start. */
const OPTIONAL: Readonly<Record<string, readonly string[]>> = {
  "app/extra.py": ["thing = 1\n", "print 'old'\n", "thing = (\n"],
  "app/values.pyi": ["LIMIT: bytes\ndef number() -> float: ...\n"],
  "plugin.py": ["value = 1\n", "value = '\0'\n"],
  "plugin/__init__.py": ["value = ''\n"],
  "space/part.py": ["value = 1.0\n"],
  "space/__init__.py": [""],
  "json.py": ["loads = None\n"],
  "env/lib/python3.13/site-packages/installed/__init__.py": ["def version(): return 1\n", "def version(): return ''\n"],
  "env/lib/python3.13/site-packages/installed/py.typed": [""],
  "classwise.toml": ['exclude = ["app/values.py"]\n', '[rules]\ntyping = "warning"\n'],
};

const PLACE = /\{\{(.*?)\}\}/gs;
/** A bar before `None` is Python's. */
const alternativesOf = (place: string): string[] =>
  place.split(/ \|(?= (?!None))/).map((text) => text.replace(/^ +| +$/g, ""));

/** Every place and every optional file. */
const SPOTS = [
  ...Object.entries(TEMPLATES).flatMap(([path, text]) =>
    [...text.matchAll(PLACE)].map(({ index }) => ({ path, index })),
  ),
  ...Object.keys(OPTIONAL).map((path) => ({ path, index: 0 })),
];

export const SPOT_COUNT = SPOTS.length;

/** With one of the alternatives in a few of the places. */
export function randomVariant(dice: Dice): Record<string, string> {
  const choose = (_whole: string, place: string): string =>
    dice.chance(0.7) ? alternativesOf(place)[0] : dice.pick(alternativesOf(place));
  return Object.fromEntries(Object.entries(TEMPLATES).map(([path, text]) => [path, text.replace(PLACE, choose)]));
}

export class EditedProject {
  private readonly choices = new Map<string, number>();

  constructor(readonly root: string) {
    this.put("env/pyvenv.cfg", "version = 3.13.0\n");
    this.put("env/lib/python3.13/site-packages/unused.py", "");
    for (const [path, text] of Object.entries(SKETCHES)) this.put(`env/lib/python3.13/${path}`, text);
    for (const path of Object.keys(TEMPLATES)) this.write(path);
  }

  /** Returns the file's path. */
  edit(spot: number, choice: number): string {
    const { path, index } = SPOTS[spot];
    this.choices.set(`${path}:${index}`, choice);
    this.write(path);
    return path;
  }

  private write(path: string): void {
    const pick = <T>(index: number, options: readonly T[]) =>
      options[(this.choices.get(`${path}:${index}`) ?? 0) % options.length];
    const text =
      path in TEMPLATES
        ? TEMPLATES[path].replace(PLACE, (_whole, place: string, index: number) => pick(index, alternativesOf(place)))
        : pick(0, [null, ...OPTIONAL[path]]);
    if (text === null) rmSync(join(this.root, path), { force: true });
    else this.put(path, text);
  }

  private put(path: string, text: string): void {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), text);
  }
}
