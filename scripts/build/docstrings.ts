/** The docstrings of the standard library's C code, taken from the CPython in the pinned `pyodide` package. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Typeshed } from "../../src/modules/typeshed.ts";
import { writeAtomically } from "../../src/node/atomic-write.ts";
import { REPOSITORY } from "../support.ts";

/** It holds CPython's licence, which pyodide's package lacks. */
export const DOCSTRINGS_SOURCE = join(REPOSITORY, "scripts", "build", "docstrings");
const PYODIDE = join(REPOSITORY, "node_modules", "pyodide");

/** Starting CPython takes seconds, so the result is kept for the next build. */
export async function buildDocstrings(typeshedPack: Buffer): Promise<string> {
  const modules = JSON.stringify(
    new Typeshed((offset, length) => typeshedPack.toString("utf8", offset, offset + length)).names(),
  );
  const program = readFileSync(join(DOCSTRINGS_SOURCE, "collect.py"), "utf8");
  const hash = createHash("sha256")
    .update(readFileSync(join(PYODIDE, "package.json")))
    .update(program)
    .update(modules);
  const kept = join(
    REPOSITORY,
    "node_modules",
    ".cache",
    "classwise",
    `docstrings-${hash.digest("hex").slice(0, 16)}.json`,
  );
  if (existsSync(kept)) return readFileSync(kept, "utf8");

  const { loadPyodide } = await import("pyodide");
  const cpython = await loadPyodide({ indexURL: PYODIDE });
  const collect: (modules: string) => string = cpython.runPython(`${program}\ncollect`);
  const docstrings = collect(modules);
  mkdirSync(dirname(kept), { recursive: true });
  writeAtomically(kept, docstrings);
  return docstrings;
}
