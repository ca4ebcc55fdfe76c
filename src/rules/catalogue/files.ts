/** Rules about files, imports, names and directives. */

import { runtime, suspicious, typing } from "./rule.ts";

export const FILE_RULES = {
  "syntax-error": runtime("The file is not valid Python.", "x = (1"),
  "unreadable-file": runtime("The file cannot be read or decoded.", "# coding: klingon"),
  "undefined-name": runtime("A name is read that no scope defines.", "total = 1\nprint(totl)"),
  "unbound-name": runtime("A name is read where it cannot have a value yet.", "def count():\n    total += 1"),
  "unresolved-name": typing(
    "A name in an annotation is not defined, or a name is defined only for another version or platform.",
    'def parse(source: "Sorce") -> None: ...',
  ),
  "unresolved-import": typing("An imported module or name is not found.", "import colections"),
  "unresolved-optional-import": {
    ...typing(
      "A module is not found, and the code provides for that by catching the error. What uses it goes unchecked.",
      "try:\n    import uvloop\nexcept ImportError:\n    uvloop = None",
      "warning",
    ),
    formerly: ["unresolved-import"],
  },
  deprecated: typing(
    "Something marked `@deprecated` is used.",
    'from warnings import deprecated\n\n@deprecated("use fetch")\ndef get() -> None: ...\n\nget()',
    "warning",
  ),
  "revealed-type": typing("The answer to `reveal_type`.", "reveal_type(1)", "info"),
  "assert-type": typing(
    "`assert_type` finds another type.",
    "from typing import assert_type\n\nassert_type(len([]), str)",
  ),
  "unused-ignore": suspicious("An ignore comment silences nothing.", "x = 1  # classwise: ignore"),
};
