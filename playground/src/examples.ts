/** The programs on offer. Each opens on the line that shows its point. */

import descriptors from "../examples/descriptors/main.py";
import diamond from "../examples/diamond/main.py";
import equality from "../examples/equality/main.py";
import hooks from "../examples/hooks/main.py";
import plugins from "../examples/hooks/plugins.py";
import metaclass from "../examples/metaclass/main.py";
import { type Program, PYTHON_VERSIONS, type SourceFile } from "./program.ts";

function example(text: string, subject: string, others: readonly SourceFile[] = []): Program {
  const line = text.split("\n").findIndex((one) => one.startsWith(subject)) + 1;
  return { files: [{ name: "main.py", text }, ...others], pythonVersion: PYTHON_VERSIONS[0], shown: "main.py", line };
}

export const EXAMPLES: ReadonlyMap<string, Program> = new Map([
  ["Initialisers in a diamond", example(diamond, "button =")],
  ["Class keywords and hooks", example(hooks, "class Backup", [{ name: "plugins.py", text: plugins }])],
  ["A metaclass's __call__", example(metaclass, "settings =")],
  ["Descriptors", example(descriptors, "order.quantity")],
  ["Equality and hashing", example(equality, "total =")],
]);
