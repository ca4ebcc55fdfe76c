/** Rules about slips in any code: names, imports, coroutines, formats, comparisons and `None`. */

import { likely, runtime, suspicious } from "./rule.ts";

export const EVERYDAY_RULES = {
  "possibly-unbound": likely(
    "A variable is read where some path has not assigned it, and the code shows that the path is taken.",
    'def title(is_formal):\n    if is_formal:\n        word = "Dear"\n    return word',
  ),
  "possibly-none": likely(
    "A `None` that no annotation declares reaches a use: from a default, a result, an argument or an attribute.",
    "def shout(text=None):\n    return text.upper()",
  ),
  "conceivably-unbound": {
    ...suspicious(
      "Like `possibly-unbound`, where nothing shows that the path is ever taken: a loop may be empty, or the last `elif` fail.",
      "def last(rows):\n    for row in rows:\n        found = row\n    return found",
    ),
    formerly: ["possibly-unbound"],
  },
  "conceivably-none": {
    ...suspicious(
      "Like `possibly-none`, where nothing shows that the path is ever taken: two optional parameters may go together, or methods be called in order.",
      "def greet(name=None, is_loud=False):\n    if is_loud:\n        return name.upper()",
    ),
    formerly: ["possibly-none"],
  },
  "possibly-missing-attribute": likely(
    "A value that has come through unannotated code is, on some path, of a class that lacks the attribute.",
    "def headers_of(extra=None):\n    extra = extra or {}\n    return extra.iteritems()",
  ),
  "unfit-value": likely(
    "A value that has come through unannotated code cannot be iterated, unpacked, called, awaited, raised, computed with or used as a key as it is here.",
    "def total(rows, limit):\n    sizes = limit if rows else 0\n    return [size for size in sizes]",
  ),
  "unfit-argument": likely(
    "An argument or a default cannot do what an unannotated function, or one that it calls, does with it.",
    "def shout(text, times):\n    return text.upper() * times\n\ndef greet(name: str):\n    return shout(3, name)",
  ),
  "misspelt-attribute": likely(
    "An attribute of a value of unknown type or base is named nowhere else, and is one slip away from a builtin's or its own class's.",
    "def add(rows, row):\n    rows.apend(row)",
  ),
  "misspelt-keyword": suspicious(
    "A keyword of a call of an unknown function is named nowhere else, and is one slip away from one that it is given elsewhere.",
    "def fetch(client):\n    client.send(1, timeout=5)\n    client.send(2, timout=5)",
  ),
  "missing-handler": likely(
    "A `visit_` method of an `ast.NodeVisitor` is one slip away from the name of a node.",
    "import ast\n\nclass Counter(ast.NodeVisitor):\n    def visit_Binop(self, node): ...",
  ),
  "unawaited-coroutine": likely(
    "A coroutine is dropped, or is used as a condition, so it never runs.",
    "async def flush(): ...\n\nasync def close():\n    flush()",
  ),
  "uncalled-function": likely(
    "A function or method is used as a condition, as an operand or in an f-string.",
    "def check(text: str):\n    if text.isdigit:\n        print(text)",
  ),
  "duplicate-definition": likely(
    "A function, method or class is defined again before anything uses it.",
    "class Cache:\n    def size(self): ...\n    def size(self): ...",
  ),
  "impossible-comparison": likely(
    "The two sides of `==`, `is` or `in` have types whose values are never equal.",
    'def is_root(user: int):\n    return user == "0"',
  ),
  "swapped-arguments": likely(
    "Two arguments bear the names of each other's parameters, or `isinstance` is given the class first.",
    "def is_count(value):\n    return isinstance(int, value)",
  ),
  "missing-case": likely(
    "A `match` over an enum or literals leaves some of them out, and has no default.",
    'from typing import Literal\n\ndef move(way: Literal["up", "down", "left"]):\n    match way:\n        case "up":\n            print(1)\n        case "down":\n            print(-1)',
  ),
  "overlapping-overload": suspicious(
    "An overload is never chosen, or takes calls for which a later one promises another result.",
    "from typing import overload\n\n@overload\ndef show(x: object) -> str: ...\n@overload\ndef show(x: int) -> int: ...\ndef show(x): ...",
  ),
  "invalid-format": runtime(
    "A literal format for `%` or `format` is malformed, or does not suit its arguments.",
    'def describe(name: str):\n    return "%s is %d" % (name,)',
  ),
  "format-mismatch": likely(
    "`format` is given an argument that it never shows, a message for `logging` does not suit its arguments, or a `%` format does not suit what an attribute without an annotation is seen to hold.",
    'import logging\n\nlogging.warning("%s of %s", 1)',
  ),
  "invalid-class-argument": runtime(
    "`isinstance`, `issubclass` or `except` is given a subscripted class, `Literal` or another form that is only for annotations.",
    "def is_row(value: object):\n    return isinstance(value, list[int])",
  ),
  "checking-only-name": runtime(
    "A name is used, or imported, that exists only under `if TYPE_CHECKING`.",
    "from typing import TYPE_CHECKING\n\nif TYPE_CHECKING:\n    from decimal import Decimal\n\ndef price(text: str):\n    return Decimal(text)",
  ),
  "unsupported-annotation": runtime(
    "A type expression is evaluated, and the target version of Python cannot do that.",
    "def numbers() -> map[int]: ...",
  ),
  "circular-import": runtime(
    "A module is asked for a name while its own import is still under way, whichever module is imported first.",
    "from main import start\n\ndef start(): ...",
  ),
  "undefined-export": likely(
    "`__all__` lists a name that the module does not define, so a star import of the module raises.",
    '__all__ = ["load", "save"]\n\ndef load(path): ...',
  ),
  "import-order": likely(
    "An import works only if another module has been imported first: a submodule, or the other end of a cycle.",
    'import urllib\n\nurllib.request.urlopen("https://example.com")',
  ),
};
