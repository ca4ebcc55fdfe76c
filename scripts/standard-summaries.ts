/** Summarises the classes of the standard library, from the source of the CPython in the pinned `pyodide` package. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { bindFile } from "../src/binding/bind.ts";
import { writeAtomically } from "../src/node/atomic-write.ts";
import { packSummaries } from "../src/summaries/packed.ts";
import { parseModule } from "../src/syntax/parse.ts";
import { REPOSITORY } from "./support.ts";

export const STANDARD_SOURCES = join(REPOSITORY, "node_modules", "pyodide", "python_stdlib.zip");
const CACHE = join(REPOSITORY, "node_modules", ".cache", "classwise");
/** Tables, and the modules for which pyodide has a stand-in with other insides. */
const LEFT_OUT = /^(encodings\/|_?ssl\.py)/;
const TARGET = { minor: 14, platform: "linux" };

/** By the name of a module. They take seconds to make, so they are kept until what they follow from changes. */
export function standardSummaries(): Record<string, string> {
  const archive = readFileSync(STANDARD_SOURCES);
  const hash = createHash("sha256").update(archive);
  for (const folder of ["binding", "summaries"].map((name) => join(REPOSITORY, "src", name)))
    for (const name of readdirSync(folder).sort()) hash.update(readFileSync(join(folder, name)));
  const file = join(CACHE, `summaries-${hash.digest("hex").slice(0, 16)}.json`);
  if (!existsSync(file)) {
    mkdirSync(CACHE, { recursive: true });
    writeAtomically(file, JSON.stringify(summariseArchive(archive)));
  }
  return JSON.parse(readFileSync(file, "utf8"));
}

function summariseArchive(archive: Uint8Array): Record<string, string> {
  const sources = unzipSync(archive, { filter: ({ name }) => name.endsWith(".py") && !LEFT_OUT.test(name) });
  const summaries: Record<string, string> = {};
  for (const [path, bytes] of Object.entries(sources)) {
    const text = strFromU8(bytes);
    const tree = parseModule(text, { minor: TARGET.minor, deferBodies: true, isStub: false });
    const packed = packSummaries(bindFile(tree, text, false, TARGET));
    if (packed !== "{}") summaries[path.replace(/(\/__init__)?\.py$/, "").replaceAll("/", ".")] = packed;
  }
  return summaries;
}
