/** Rules about definitions: those that the standard library refuses, and those that break the typing specification. */

import { runtime, typing } from "./rule.ts";

const DATACLASS = "from dataclasses import dataclass\n\n";
const ENUM = "from enum import Enum\n\n";
const NAMED_TUPLE = "from typing import NamedTuple\n\n";
const TYPED_DICT = "from typing import TypedDict\n\n";
const TYPE_VAR = "from typing import Generic, TypeVar\n\n";

export const DECLARATION_RULES = {
  "invalid-dataclass": runtime(
    "`@dataclass` refuses the class, or the `__init__` that it writes cannot call `__post_init__`.",
    `${DATACLASS}@dataclass\nclass Pizza:\n    toppings: list[str] = []`,
  ),
  "invalid-enum": runtime(
    "`Enum` refuses the bases, a name or a value of the class.",
    `${ENUM}class Suit(Enum):\n    CLUBS = 1\n    CLUBS = 2`,
  ),
  "invalid-named-tuple": runtime(
    "`NamedTuple` or `namedtuple` refuses a field, a method or a base.",
    `${NAMED_TUPLE}class Row(NamedTuple):\n    _id: int`,
  ),
  "invalid-typed-dict": runtime(
    "`TypedDict` refuses a base or a keyword.",
    `${TYPED_DICT}class Named: ...\n\nclass Film(TypedDict, Named):\n    title: str`,
  ),
  "invalid-generic": runtime(
    "`TypeVar` or `Generic` refuses its arguments.",
    `${TYPE_VAR}T = TypeVar("T")\n\nclass Pair(Generic[T, T]): ...`,
  ),
  "invalid-protocol": runtime(
    "A protocol derives from a class that is not one, or such a class is marked `@runtime_checkable`.",
    "from typing import Protocol\n\nclass File: ...\n\nclass Readable(File, Protocol): ...",
  ),
  "invalid-total-ordering": runtime(
    "`@total_ordering` finds no comparison to derive the others from.",
    "from functools import total_ordering\n\n@total_ordering\nclass Grade: ...",
  ),
  "dataclass-definition": typing(
    "A class that a `dataclass_transform` builds breaks the rules of dataclasses, or `__post_init__` or a converter has the wrong types.",
    "from typing import dataclass_transform\n\n@dataclass_transform()\nclass Model: ...\n\nclass User(Model):\n    age: int = 0\n    name: str",
  ),
  "enum-definition": typing(
    "A member of an enum is annotated, or its value has the wrong type.",
    `${ENUM}class Suit(Enum):\n    CLUBS: int = 1`,
  ),
  "named-tuple-definition": typing(
    "A subclass redefines a field of a named tuple, or a named tuple that is never created is not valid.",
    `${NAMED_TUPLE}class Point(NamedTuple):\n    x: int\n\nclass Origin(Point):\n    x: int = 0`,
  ),
  "typed-dict-definition": typing(
    "A typed dict holds something other than items, or adds one that a base does not allow.",
    `${TYPED_DICT}class Film(TypedDict):\n    year: int = 2000`,
  ),
  "typed-dict-override": {
    ...typing(
      "A typed dict declares an item again, in a way that conflicts with that of a base.",
      `${TYPED_DICT}class Film(TypedDict):\n    year: int\n\nclass Draft(Film):\n    year: str`,
    ),
    formerly: ["typed-dict-definition"],
  },
  "generic-definition": typing(
    "A type variable, or a list of type parameters, has a name, bound, default, order or scope that is not allowed.",
    `${TYPE_VAR}T = TypeVar("T", bound=str, default=int)`,
  ),
  "protocol-definition": typing(
    "A method of a protocol assigns an attribute that the protocol does not declare, or a base is not a protocol.",
    "from typing import Protocol\n\nclass Counter(Protocol):\n    def reset(self) -> None:\n        self.count = 0",
  ),
  "alias-definition": typing(
    "A `NewType` or a type alias is defined, or derived from, in a way that is not allowed.",
    'from typing import NewType\n\nKey = NewType("Key", int | str)',
  ),
  "overload-definition": typing(
    "Overloads lack a second signature or an implementation, or disagree with it or with each other's decorators.",
    "from typing import overload\n\n@overload\ndef parse(text: str) -> int: ...\ndef parse(text): ...",
  ),
  "signature-definition": typing(
    "The parameters of a function contradict each other, its class, or its `TypeGuard` or `TypeIs`.",
    "from typing import TypeIs\n\ndef is_text(value: int) -> TypeIs[str]: ...",
  ),
  "qualifier-definition": typing(
    "`Final`, `ClassVar`, `@final`, `@override` or `@disjoint_base` stands where it cannot apply.",
    "from typing import Final\n\nLIMIT: Final",
  ),
  variance: typing(
    "A class uses a type variable against its declared variance.",
    `${TYPE_VAR}T_co = TypeVar("T_co", covariant=True)\n\nclass Stack(list[T_co]): ...`,
  ),
  "incompatible-override": typing(
    "A method, property or variable cannot stand in for the one that it overrides.",
    "class Shape:\n    def scale(self, factor): ...\n\nclass Dot(Shape):\n    def scale(self): ...",
  ),
  "incompatible-bases": typing(
    "Two bases define one member in ways that conflict, are disjoint, or give one ancestor different type arguments.",
    "class Reader:\n    def close(self): ...\n\nclass Writer:\n    def close(self, flush): ...\n\nclass Pipe(Reader, Writer): ...",
  ),
  "nothing-overridden": typing(
    "A method is marked `@override`, and no base has its name.",
    "from typing import override\n\nclass Job:\n    @override\n    def run(self) -> None: ...",
  ),
  "final-overridden": typing(
    "A `@final` class is derived from, or a `@final` method or a `Final` attribute is overridden.",
    "from typing import final\n\n@final\nclass Leaf: ...\n\nclass Twig(Leaf): ...",
  ),
};
