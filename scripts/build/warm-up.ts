/**
 * Makes the code cache, by checking a project. The cache holds the functions that the run called, and marks those
 * that it called often, which later runs then compile at their first call. So the project must not be too small.
 */

import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { CompletionRequest, HoverRequest } from "vscode-languageserver-protocol/node";
import { LanguageClient } from "../editor/language-client.ts";
import { STANDARD_SOURCES } from "../standard-summaries.ts";
import { REPOSITORY } from "../support.ts";

/** Real code, with and without annotations. */
const SAMPLES = /^(?:tomllib\/.*|_pyodide\/.*|argparse)\.py$/;

const PROJECT = join(REPOSITORY, "scripts", "build", "warm-up");
const CODE_CACHE = /^[\da-f]{16}-v.*\.v8$/;

export function removeCodeCaches(folder: string): void {
  for (const stale of readdirSync(folder).filter((name) => CODE_CACHE.test(name))) rmSync(join(folder, stale));
}

export function warmUp(command: string): void {
  const project = mkdtempSync(join(tmpdir(), "classwise-warm-up-"));
  try {
    cpSync(PROJECT, project, { recursive: true });
    const samples = unzipSync(readFileSync(STANDARD_SOURCES), { filter: ({ name }) => SAMPLES.test(name) });
    for (const [name, content] of Object.entries(samples)) {
      const path = join(project, "samples", name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    // Only the first run makes a code cache, so that is made to be one after an edit of every file.
    check(command, project);
    removeCodeCaches(dirname(command));
    for (const file of readdirSync(project, { recursive: true, encoding: "utf8" }))
      if (file.endsWith(".py")) appendFileSync(join(project, file), "\nclass Added:\n    size = 1\n");
    check(command, project);
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}

/** The server has a code cache of its own, which it saves as it ends. */
export async function warmUpServer(command: string): Promise<void> {
  const client = new LanguageClient([process.execPath, command, "server"], PROJECT);
  await client.initialize({});
  for (const file of ["shapes.py", "main.py"]) await client.open(file, readFileSync(join(PROJECT, file), "utf8"));
  await client.show("typed.py", "print");
  const place = { textDocument: { uri: client.uri("typed.py") }, position: { line: 0, character: 3 } };
  await client.connection.sendRequest(HoverRequest.type, place);
  await client.connection.sendRequest(CompletionRequest.type, place);
  await client.stop();
}

function check(command: string, project: string): void {
  // V8 accepts a cache only under the flags that it was made with, and most runs have none.
  const env = { ...process.env, NODE_OPTIONS: "" };
  const args = [command, "check", "--no-baseline"];
  const run = spawnSync(process.execPath, args, { cwd: project, env, encoding: "utf8" });
  // Notes about the machine's Python are no failure.
  if ((run.status !== 0 && run.status !== 1) || (run.stderr !== "" && !run.stderr.startsWith("note:")))
    throw new Error(`the warm-up run ended with status ${run.status}:\n${run.stderr}`);
}
