/** Rules about what CPython does when it creates a class, constructs an object or calls a special method. */

import { runtime, suspicious } from "./rule.ts";

export const DATA_MODEL_RULES = {
  "unexpected-class-keyword": runtime(
    "A keyword of a class statement reaches a hook that does not take it, or is left over for `object`.",
    "class Job:\n    def __init_subclass__(cls, retries=0, **rest):\n        super().__init_subclass__(**rest)\n\nclass Backup(Job, retires=3): ...",
  ),
  "invalid-base": runtime(
    "A base is not a class, or is a builtin that cannot be subclassed.",
    "class Toggle(bool): ...",
  ),
  "inconsistent-mro": runtime(
    "The bases of a class have no method resolution order, or one is listed twice.",
    "class View: ...\nclass Login(View): ...\nclass Page(View, Login): ...",
  ),
  "metaclass-conflict": runtime(
    "None of the metaclasses of a class and its bases derives from all the others.",
    "from abc import ABC\n\nclass Tracking(type): ...\nclass Report(ABC, metaclass=Tracking): ...",
  ),
  "layout-conflict": runtime(
    "Two bases each add fields to an instance, as a builtin or non-empty `__slots__` do.",
    "class Both(dict, list): ...",
  ),
  "invalid-slots": runtime(
    "`__slots__` is not valid for its class, or leaves out the `__dict__` or `__weakref__` that something needs.",
    'class Download:\n    __slots__ = ("retries",)\n    retries = 3',
  ),
  "invalid-class-creation": runtime(
    "`type` is not given a name, a tuple of bases and a namespace that it can use.",
    'Missing = type("Missing", Exception, {})',
  ),
  "hook-raises": runtime(
    "Code that CPython calls by itself, such as `__init_subclass__`, `__init__` or a property, is sure to reach a `raise`.",
    'class Unit:\n    def __init_subclass__(cls):\n        if not hasattr(cls, "symbol"):\n            raise TypeError("a unit needs a symbol")\n\nclass Metre(Unit): ...',
  ),
  "missing-attribute": runtime(
    "An attribute is read or deleted, and nothing has set it by then.",
    "class Cart:\n    def __init__(self):\n        self.items = []\n\nclass GiftCart(Cart):\n    def __init__(self): ...\n\nGiftCart().items",
  ),
  "unassignable-attribute": runtime(
    "An attribute is assigned or deleted, and slots, a descriptor, a frozen dataclass or a built-in type forbid that.",
    'class Point:\n    __slots__ = ("x",)\n\nPoint().y = 1',
  ),
  "missing-special-method": runtime(
    "An operation needs a special method that the object's type lacks, sets to `None`, or answers with `NotImplemented`.",
    "class Tag:\n    def __eq__(self, other):\n        return True\n\ntags = {Tag()}",
  ),
  "invalid-special-method": runtime(
    "A special method returns what CPython does not accept, or a special attribute has the wrong form.",
    "class Clip:\n    def __len__(self):\n        return 2.5\n\nlen(Clip())",
  ),
  "endless-recursion": runtime(
    "A call leads back to itself with the same arguments and nothing changed, as a `__setattr__` that assigns does.",
    "class Box:\n    @property\n    def size(self):\n        return self.size\n\nBox().size",
  ),
  "shared-mutable-default": suspicious(
    "`__init__` stores a mutable default, which every instance that takes the default then shares.",
    "class Cart:\n    def __init__(self, items=[]):\n        self.items = items",
  ),
  "cut-off-sibling": suspicious(
    "An `__init__` or `__init_subclass__` does not call `super()`, so that of an unrelated class later in the MRO never runs.",
    "class Named:\n    def __init__(self):\n        self.name = None\n\nclass Dated:\n    def __init__(self):\n        self.date = None\n\nclass Event(Named, Dated): ...",
  ),
  "new-init-mismatch": suspicious(
    "No call suits both the `__new__` and the `__init__` of a class.",
    "class Pool:\n    def __new__(cls):\n        return super().__new__(cls)\n\n    def __init__(self, size): ...",
  ),
  "unreachable-init": suspicious(
    "A class defines `__init__`, and its `__new__` never returns an instance for it to run on.",
    "class Pool:\n    def __new__(cls):\n        super().__new__(cls)\n\n    def __init__(self): ...",
  ),
};
