/** Syntax that only Python 2 reads, and the one problem that stands for a whole file of it. */

import type { SyntaxProblem } from "./nodes.ts";

export const PYTHON_2 = {
  print: "the `print` statement is Python 2 syntax; write `print(...)`",
  exec: "the `exec` statement is Python 2 syntax; write `exec(...)`",
  raise: "`raise Error, value` is Python 2 syntax; write `raise Error(value)`",
  except: "`except Error, name` is Python 2 syntax; write `except Error as name` (a list of types needs Python 3.14)",
  backticks: "backticks are Python 2 syntax; write `repr(...)`",
  notEqual: "`<>` is Python 2 syntax; write `!=`",
  octal: "an integer with a leading zero is Python 2 syntax; write `0o` before an octal number",
  long: "the `L` suffix is Python 2 syntax; leave it out",
  rawUnicode: "the `ur` prefix is Python 2 syntax; write `r`",
  tupleParameter: "a tuple as a parameter is Python 2 syntax; unpack it in the body",
} as const;

/** One sign may be a slip in a Python 3 file. A `print` statement or a second sign is not. */
export function diagnosePython2(problems: readonly SyntaxProblem[]): SyntaxProblem | null {
  if (problems.length === 0) return null;
  const messages: readonly string[] = Object.values(PYTHON_2);
  const signs = problems.filter((problem) => messages.includes(problem.message));
  if (signs.length < 2 && signs[0]?.message !== PYTHON_2.print) return null;
  const { start, end, message } = signs[0];
  return { start, end, message: `this file is written for Python 2: ${message}` };
}
