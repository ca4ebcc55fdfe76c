/** Downloads wheels and unpacks their Python sources. Nothing in them is run, and no dependency is installed. */

import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { writeSettingsFiles } from "../corpus/workspace.ts";
import { UsageError } from "../support.ts";
import type { Bug } from "./listing.ts";

/** Later versions have dropped modules that the older releases import. */
export const PYTHON_VERSION = "3.11";

/** The same wheel is taken on every machine. */
const PLATFORMS = ["manylinux_2_28_x86_64", "manylinux2014_x86_64", "manylinux_2_36_x86_64"];

function runPython(python: string, args: readonly string[], purpose: string): void {
  const run = spawnSync(python, args, { encoding: "utf8" });
  if (run.status !== 0) throw new UsageError(`could not ${purpose}: ${run.error?.message ?? run.stderr.trim()}`);
}

function isSource(path: string): boolean {
  const parts = path.split("/");
  return /(\.pyi?|\/py\.typed)$/.test(path) && !parts.some((part) => ["..", "test", "tests"].includes(part));
}

export function unpack(wheel: Uint8Array, folder: string): void {
  for (const [path, bytes] of Object.entries(unzipSync(wheel, { filter: ({ name }) => isSource(name) }))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  writeSettingsFiles(folder);
  // Projects in one repository may import each other, so each release is made to look like a repository of its own.
  mkdirSync(join(folder, ".git"));
}

/** The folder of a bug's release. It appears only once it is complete. */
export function releaseFolder(bug: Bug, cache: string, python: string): string {
  const folder = join(cache, bug.release);
  if (existsSync(folder)) return folder;
  console.error(`Downloading ${bug.release}`);
  mkdirSync(cache, { recursive: true });
  const scratch = mkdtempSync(join(cache, "download-"));
  try {
    const download = [
      ...["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", "--ignore-requires-python"],
      ...["--python-version", bug.python ?? PYTHON_VERSION, ...PLATFORMS.flatMap((name) => ["--platform", name])],
    ];
    runPython(python, [...download, "--dest", scratch, bug.release], `download ${bug.release}`);
    const [wheel] = readdirSync(scratch);
    unpack(readFileSync(join(scratch, wheel)), join(scratch, "sources"));
    renameSync(join(scratch, "sources"), folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/** Keeps the checkers from finding whatever happens to be installed. */
export function emptyEnvironment(cache: string, python: string): string {
  const folder = join(cache, "empty-environment");
  if (!existsSync(folder)) runPython(python, ["-m", "venv", "--without-pip", folder], "make a virtual environment");
  return folder;
}
