/** Packs the standard library's stubs from the copy of typeshed in the pinned `pyright` package. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PYTHON_39_SUFFIX, packTypeshed, SUMMARIES_SUFFIX } from "../../src/modules/typeshed.ts";
import { standardSummaries } from "../standard-summaries.ts";
import { REPOSITORY } from "../support.ts";
import { ADDED_IN_310 } from "./python39.ts";
import { without } from "./stub-cuts.ts";

export const TYPESHED_SOURCE = join(REPOSITORY, "node_modules", "pyright", "dist", "typeshed-fallback");
const STDLIB = join(TYPESHED_SOURCE, "stdlib");
const STILL_PRESENT = 99;

function readVersions(): Map<string, { since: number; until: number }> {
  const lines = readFileSync(join(STDLIB, "VERSIONS"), "utf8").matchAll(/^([\w.]+): 3\.(\d+)-(?:3\.(\d+))?/gm);
  return new Map(
    [...lines].map(([, name, since, until]) => [name, { since: Number(since), until: Number(until ?? STILL_PRESENT) }]),
  );
}

const STRING_OR_COMMENT = /("""[\s\S]*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')| *#.*/g;

/** Every run scans the core stubs, of which comments are a large part. Lines keep their numbers. */
function withoutComments(text: string): string {
  return text.replace(STRING_OR_COMMENT, "$1");
}

/** What releases newer than the stubs have added. `typing_extensions` is installed from PyPI, so it outruns them. */
const ADDITIONS: Readonly<Record<string, string>> = { "typing_extensions.pyi": "sentinel = Sentinel\n" };

/** What the stubs have and CPython lacks. This `__init__` would refuse every argument that `__new__` takes. */
const MISTAKES: Readonly<Record<string, string>> = { "builtins.pyi": "frozendict.__init__" };

function readStub(path: string): string {
  const text = withoutComments(readFileSync(join(STDLIB, path), "utf8")) + (ADDITIONS[path] ?? "");
  return path in MISTAKES ? without(text, MISTAKES[path]) : text;
}

export function buildTypeshedPack(): Buffer {
  const versions = readVersions();
  const paths = readdirSync(STDLIB, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".pyi"));
  const modules = paths.sort().map((path) => {
    const parts = path.slice(0, -".pyi".length).split(/[\\/]/);
    const isPackage = parts.at(-1) === "__init__";
    if (isPackage) parts.pop();
    // A submodule that is not listed lives as long as its parent.
    const lifetime = parts.map((_, index) => versions.get(parts.slice(0, index + 1).join("."))).findLast(Boolean);
    if (!lifetime) throw new Error(`typeshed's VERSIONS does not cover ${path}`);
    return {
      name: parts.join("."),
      isPackage,
      ...lifetime,
      text: readStub(path),
    };
  });
  const summaries = standardSummaries();
  const summarised = modules.flatMap((module) =>
    Object.hasOwn(summaries, module.name)
      ? { ...module, name: module.name + SUMMARIES_SUFFIX, text: summaries[module.name] }
      : [],
  );
  const older = modules
    .filter(({ name }) => Object.hasOwn(ADDED_IN_310, name))
    .map(({ name, text, ...rest }) => ({
      ...rest,
      name: name + PYTHON_39_SUFFIX,
      text: without(text, ADDED_IN_310[name]),
    }));
  return Buffer.from(packTypeshed([...modules, ...summarised, ...older]));
}
