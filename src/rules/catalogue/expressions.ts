/** Rules about calls, attributes, operators and assignments. */

import { runtime, typing } from "./rule.ts";

const GREET = "def greet(name): ...\n\n";

export const EXPRESSION_RULES = {
  "missing-argument": runtime("A call gives no value for a required parameter.", `${GREET}greet()`),
  "too-many-arguments": runtime("A call gives more positional arguments than are taken.", `${GREET}greet("a", "b")`),
  "unexpected-keyword": runtime("A call gives a keyword that no parameter takes.", `${GREET}greet("a", loud=True)`),
  "duplicate-argument": runtime("A call gives one parameter two values.", `${GREET}greet("a", name="b")`),
  "call-shape": typing(
    "The number or names of the arguments do not fit a declared signature, though what runs may be an override or differ from its stub.",
    '"text".isdigit(1)',
  ),
  "argument-type": typing(
    "An argument is not assignable to its parameter.",
    "def size(count: int):\n    return len(count)",
  ),
  "no-matching-overload": typing("No overload takes the arguments.", "def total(count: int):\n    return sum(count)"),
  "not-callable": typing("A value is called that has no `__call__`.", "def run(limit: int):\n    limit()"),
  "receiver-type": typing(
    "A method is bound to an object that its first parameter does not take.",
    "class Clock:\n    def tick(): ...\n\ndef use(clock: Clock):\n    clock.tick()",
  ),
  "abstract-instantiation": runtime(
    "A protocol, or a class with abstract methods, is instantiated.",
    "from abc import ABC, abstractmethod\n\nclass Shape(ABC):\n    @abstractmethod\n    def area(self): ...\n\nShape()",
  ),
  "unimplemented-member": typing(
    "A class is instantiated, or `super()` is used, where a member of a protocol or a stub has no implementation.",
    "from typing import Protocol\n\nclass Sized(Protocol):\n    def size(self) -> int: ...\n\nclass Box(Sized): ...\n\nBox()",
  ),
  "invalid-super": runtime(
    "`super()` has no class or no first parameter to work from, or its arguments are wrong.",
    "class Base:\n    @staticmethod\n    def make():\n        return super().make()",
  ),
  "unresolved-attribute": typing(
    "A type, or a member of a union, does not declare the attribute.",
    "def shout(text: str):\n    text.uper()",
  ),
  "function-attribute": {
    ...typing(
      "An attribute is read or set on a function, whose type declares none of its own.",
      "from collections.abc import Callable\n\ndef mark(handler: Callable[[], None]):\n    handler.is_marked = True",
    ),
    formerly: ["unresolved-attribute"],
  },
  "invalid-attribute-access": typing(
    "An attribute or a `Final` name is assigned, deleted or reached in a way that its declaration forbids.",
    "from typing import Final\n\nLIMIT: Final = 3\nLIMIT = 4",
  ),
  "unsupported-operator": typing("No special method takes the operands.", '1 + "a"'),
  "unsupported-operation": typing(
    "A value is iterated, subscripted, awaited, entered, unpacked or raised, and its type does not allow that.",
    "def count(limit: int):\n    for item in limit: ...",
  ),
  "tuple-length": typing("An index or an unpacking does not fit the length of a tuple.", "first, second = (1, 2, 3)"),
  "assignment-type": typing("A value is not assignable to the declared type.", 'count: int = "three"'),
  "return-type": typing(
    "A function returns or yields what its annotation does not allow.",
    'def size() -> int:\n    return "big"',
  ),
  "missing-return": typing(
    "A function can reach its end, and its annotation does not allow `None`.",
    "def sign(x: int) -> int:\n    if x > 0:\n        return 1",
  ),
  "typed-dict-key": typing(
    "A key of a typed dict is unknown, missing, not a literal, or may not be changed.",
    'from typing import TypedDict\n\nclass Film(TypedDict):\n    title: str\n\nfilm: Film = {"titel": "Ran"}',
  ),
  "invalid-class-test": typing(
    "`isinstance`, `issubclass` or a class pattern is given something that it cannot test.",
    "from typing import Protocol\n\nclass Closes(Protocol):\n    def close(self) -> None: ...\n\nisinstance(1, Closes)",
  ),
  "invalid-type-form": typing("An expression is not valid where a type is expected.", "sizes: [int] = []"),
  "type-argument": typing(
    "A type argument is outside the bound or the constraints of its parameter.",
    "class Pattern[T: (str, bytes)]: ...\n\ndigits: Pattern[int]",
  ),
};
