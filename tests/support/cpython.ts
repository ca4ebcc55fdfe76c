/**
 * Real CPython, as the truth that tests compare with. It is the one in pyodide, which loads from `node_modules` with no
 * network, unless `CLASSWISE_PYTHON` names an installed interpreter.
 */

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadPyodide, type PyodideInterface } from "pyodide";

const INSTALLED = process.env.CLASSWISE_PYTHON;
const PYODIDE_MINOR = 14;

export const CPYTHON_MINOR = INSTALLED
  ? Number(execFileSync(INSTALLED, ["-c", "import sys; print(sys.version_info.minor)"]))
  : PYODIDE_MINOR;

/** Takes the name of a function and its arguments, and gives its result, all in JSON. */
type Channel = (request: string) => string;

const ANSWER = "lambda request: json.dumps((lambda name, args: globals()[name](*args))(*json.loads(request)))";

let loading: Promise<PyodideInterface> | undefined;

async function inPyodide(program: string): Promise<Channel> {
  // Loading takes a second or two, so a test file shares one interpreter.
  loading ??= loadPyodide({ indexURL: dirname(createRequire(import.meta.url).resolve("pyodide/package.json")) });
  const cpython = await loading;
  const globals = cpython.toPy({ __name__: "__main__" });
  cpython.runPython(program, { globals });
  return cpython.runPython(`import json\n${ANSWER}`, { globals });
}

/** Named pipes let a test wait for each answer, as it does in pyodide. The process ends when this one does. */
function inProcess(python: string, program: string): Channel {
  const folder = mkdtempSync(join(tmpdir(), "classwise-python-"));
  const pipes = [join(folder, "requests"), join(folder, "answers")];
  execFileSync("mkfifo", pipes);
  const server = `import json, sys
with open(sys.argv[1], encoding="utf-8") as requests, open(sys.argv[2], "w") as answers:
    for request in requests:
        print((${ANSWER})(request), file=answers, flush=True)`;
  spawn(python, ["-I", "-c", `${program}\n${server}`, ...pipes], { stdio: ["ignore", "ignore", "inherit"] }).unref();
  const [requests, answers] = [openSync(pipes[0], "w"), openSync(pipes[1], "r")];
  rmSync(folder, { recursive: true });
  const buffer = Buffer.alloc(1 << 16);
  return (request) => {
    writeFileSync(requests, `${request}\n`);
    const chunks: string[] = [];
    while (!chunks.at(-1)?.endsWith("\n")) {
      const length = readSync(answers, buffer);
      if (length === 0) throw new Error(`${python} has stopped`);
      chunks.push(buffer.toString("ascii", 0, length));
    }
    return chunks.join("");
  };
}

/** Runs `program` in a module of its own, and returns a way to call its functions. Values cross over as JSON. */
export async function loadPythonModule(program: string): Promise<<Result>(name: string, ...args: unknown[]) => Result> {
  const channel = INSTALLED ? inProcess(INSTALLED, program) : await inPyodide(program);
  return (name, ...args) => JSON.parse(channel(JSON.stringify([name, args])));
}
