/** Rules about a class by itself, which need no caller. */

import { likely, suspicious } from "./rule.ts";

const BASKET =
  "class Basket:\n    def __init__(self):\n        self.items = []\n\n    def add(self, item):\n        self.items.append(item)\n\n";

export const CLASS_RULES = {
  "skipped-initialiser": likely(
    "An `__init__`, `__post_init__` or `__init_subclass__` of a base never runs, and something reads an attribute that it sets.",
    `${BASKET}class GiftBasket(Basket):\n    def __init__(self, note):\n        self.note = note`,
  ),
  "read-before-set": likely(
    "A constructor reads an attribute, itself or through other methods, before anything has set it.",
    "class Label:\n    def __init__(self, text):\n        self.measure()\n        self.text = text\n\n    def measure(self):\n        self.width = len(self.text)",
  ),
  "unset-attribute": likely(
    "A method reads an attribute that the class declares or assigns, and that an instance may never have been given.",
    "class Report:\n    def __init__(self, rows):\n        self.rows = rows\n\n    def total(self):\n        if self.cached is None:\n            self.cached = sum(self.rows)\n        return self.cached",
  ),
  "unusable-method": {
    ...suspicious(
      "An inherited method needs an attribute that a subclass never sets, where the subclass seems to do without that part of its base.",
      `${BASKET}    def size(self):\n        return len(self.items)\n\nclass NoBasket(Basket):\n    def __init__(self): ...\n    def add(self, item): ...`,
    ),
    formerly: ["skipped-initialiser", "unset-attribute"],
  },
  "refused-argument": likely(
    "An argument reaches a function that does not take it, through `*args`, `**kwargs`, the MRO, `type(self)` or a table of classes.",
    'class Field:\n    def __init__(self, label=None): ...\n\nclass Number(Field):\n    def __init__(self, places, **options):\n        super().__init__(**options)\n\nclass Price(Number):\n    def __init__(self):\n        super().__init__(2, lable="price")',
  ),
  "broken-special-method": likely(
    "A special method or a property does not take what CPython gives it, or does not return what it must.",
    'class Receipt:\n    def __repr__(self):\n        print("Receipt()")',
  ),
  "unguarded-equality": suspicious(
    "An `__eq__` uses its other operand without a test, so a comparison with `None` raises.",
    'class Task:\n    name = ""\n\n    def __eq__(self, other):\n        return self.name == other.name',
  ),
  "unchecked-operand": {
    ...likely(
      "Like `unguarded-equality`, in a package where most such methods do test their operand.",
      [
        "class Point:\n    def __eq__(self, other):\n        return isinstance(other, Point) and other.is_origin()\n    def is_origin(self): ...",
        "class Size:\n    def __eq__(self, other):\n        return hasattr(other, 'width') and other.width == 0",
        "class Task:\n    def __eq__(self, other):\n        return other.name == ''",
      ].join("\n\n"),
    ),
    formerly: ["unguarded-equality"],
  },
  "misspelt-special-method": likely(
    "A method's name is a slip away from that of a special method, and nothing calls it.",
    "class Job:\n    def __init_(self):\n        self.tries = 0",
  ),
  "missing-receiver": likely(
    "A method has no parameter for the instance or class that it is called on.",
    'class Cache:\n    def clear():\n        print("cleared")',
  ),
  "self-recursion": likely(
    "A method, a property or an attribute hook runs itself again on every path.",
    "class Tank:\n    @property\n    def litres(self):\n        return self.litres",
  ),
  "write-through-super": likely(
    "An attribute is assigned or deleted through `super()`, which only reads.",
    "class Dial:\n    level = 0\n\nclass SafeDial(Dial):\n    def turn(self, level):\n        super().level = min(level, 10)",
  ),
  "missing-instance-dict": likely(
    "A `cached_property` stands in a class whose `__slots__` leave its instances without a `__dict__`.",
    'from functools import cached_property\n\nclass Page:\n    __slots__ = ("text",)\n\n    @cached_property\n    def words(self): ...',
  ),
  "unhashable-value": likely(
    "A value whose class is not hashable is put in a set, used as a key or hashed.",
    "def index(path: list[str]):\n    return {path: 1}",
  ),
  "changed-while-iterating": likely(
    "A dict, set or deque changes its size inside a loop over it, and the loop goes on.",
    "def prune(ages):\n    for name, age in ages.items():\n        if age > 90:\n            del ages[name]",
  ),
  "uncopyable-proxy": suspicious(
    "A `__getattr__` begins by reading an attribute of the instance, so it calls itself for ever when the object is copied.",
    "class Proxy:\n    def __init__(self, inner):\n        self.inner = inner\n\n    def __getattr__(self, name):\n        return getattr(self.inner, name)",
  ),
  "broken-copy": {
    ...likely(
      "An object's `__new__`, `__init__` or `__getattr__` keeps it from being rebuilt, and it is given to `copy` or `pickle`, or is a record of data.",
      'import copy\n\nclass QuotaError(Exception):\n    def __init__(self, account, limit):\n        super().__init__(f"{account} is over {limit}")\n\ndef keep(error: QuotaError):\n    return copy.copy(error)',
    ),
    formerly: ["uncopyable-proxy"],
  },
};
