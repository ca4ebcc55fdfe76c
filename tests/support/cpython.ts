/** Real CPython inside Node, as the truth that tests compare with. It loads from `node_modules`, with no network. */

import { createRequire } from "node:module";
import { dirname } from "node:path";
import { loadPyodide, type PyodideInterface } from "pyodide";

/** The minor version of the CPython in pyodide. */
export const CPYTHON_MINOR = 14;

let loading: Promise<PyodideInterface> | undefined;

/** Loading takes a second or two, so a test file shares one interpreter. */
export function loadCPython(): Promise<PyodideInterface> {
  loading ??= loadPyodide({ indexURL: dirname(createRequire(import.meta.url).resolve("pyodide/package.json")) });
  return loading;
}

/** Runs `program` in a module of its own, and returns a way to call its functions. Values cross over as JSON. */
export async function loadPythonModule(program: string): Promise<<Result>(name: string, ...args: unknown[]) => Result> {
  const cpython = await loadCPython();
  const globals = cpython.toPy({ __name__: "__main__" });
  cpython.runPython(program, { globals });
  const call: (name: string, args: string) => string = cpython.runPython(
    "import json\nlambda name, args: json.dumps(globals()[name](*json.loads(args)), check_circular=False)",
    { globals },
  );
  return (name, ...args) => JSON.parse(call(name, JSON.stringify(args)));
}
