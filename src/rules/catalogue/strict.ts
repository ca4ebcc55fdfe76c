/** Rules that demand annotations, and keep `Any` out. */

import { strict } from "./rule.ts";

export const STRICT_RULES = {
  "untyped-function": strict("A function takes arguments, and has no annotation at all.", "def double(value): ..."),
  "missing-parameter-type": strict(
    "A function has some annotations, and a parameter lacks one.",
    "def repeat(text: str, times) -> str: ...",
  ),
  "missing-return-type": strict(
    "A function does not say what it returns. An `__init__` with an annotated parameter need not.",
    "def greet(name: str): ...",
  ),
  "untyped-call": strict(
    "An annotated function, or the top level of a module, calls a function that has no annotation.",
    "def load(path): ...\n\ndef main() -> None:\n    load('a.txt')",
  ),
  "untyped-decorator": strict(
    "A decorator without annotations hides the signature of an annotated function.",
    "def logged(function): ...\n\n@logged\ndef save(path: str) -> None: ...",
  ),
  "returned-any": strict(
    "A function that is declared to return something narrower returns a value of type `Any`.",
    "import json\n\ndef count(text: str) -> int:\n    return json.loads(text)",
  ),
  "bare-generic": strict("A generic class or alias is used as a type without its arguments.", "names: list = []"),
  "redundant-cast": strict(
    "A value is cast to the type that it already has.",
    "from typing import cast\n\ndef size(count: int) -> int:\n    return cast(int, count)",
  ),
  "implicit-reexport": strict(
    "A name is taken from a module that only imports it, and neither lists it in `__all__` nor imports it `as` itself.",
    "from os import getcwd\n\nimport main\n\nmain.getcwd()",
  ),
  "missing-override": strict(
    "A method overrides another, and is not marked `@override`.",
    "class Job:\n    def run(self) -> None: ...\n\nclass Backup(Job):\n    def run(self) -> None: ...",
  ),
};
