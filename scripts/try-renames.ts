/** `npm run try-renames`: makes random renames and moves in a copy of a project, and runs its own tests after each. */

import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import fc from "fast-check";
import {
  LSPErrorCodes,
  RenameRequest,
  ResponseError,
  ShowMessageNotification,
  WillRenameFilesRequest,
  type WorkspaceEdit,
} from "vscode-languageserver-protocol/node";
import { DEFAULT_BUILD } from "./corpus/checkers.ts";
import { applyEdits, editsByUri } from "./editor/apply-edits.ts";
import { namesOf } from "./editor/samples.ts";
import { printTable, startServer } from "./editor/servers.ts";
import { runScript, UsageError } from "./support.ts";

const command = new Command("npm run try-renames --")
  .argument("<folder>", "the project, which is left as it is")
  .requiredOption("--environment <path>", "a virtual environment with what its tests need")
  .requiredOption("--tests <command>", "the shell command that runs them, and ends with their counts")
  .option("--samples <count>", "how many to try, of which about a fifth are moves", "75")
  .option("--seed <number>", "varies the choice", "1")
  .option("--confirm", "also test those that ask for confirmation, with every edit accepted")
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .parse();
const flags = command.opts<
  Record<"environment" | "tests" | "samples" | "seed" | "build", string> & { confirm?: true }
>();
const [folder, environment] = [command.args[0], flags.environment].map((path) => resolve(path));

const CAPABILITIES = {
  textDocument: { diagnostic: {} },
  workspace: {
    workspaceEdit: { documentChanges: true, resourceOperations: ["rename" as const], changeAnnotationSupport: {} },
  },
};

type Trial = { readonly file: string; readonly to: string } & (
  | { readonly is: "move" }
  | { readonly is: "rename"; readonly name: string; readonly position: { line: number; character: number } }
);

/** A new name is mostly a fresh one, and else private, or one that the project has already. */
function chooseTrials(files: readonly string[]): Trial[] {
  const declared = files
    .flatMap((file) => namesOf(file, readFileSync(join(folder, file), "utf8")))
    .filter(({ isUse, isKeyword, name }) => !isUse && !isKeyword && !name.endsWith("__"));
  const samples = [...new Map(declared.map((sample) => [sample.name, sample])).values()];
  const anyOf = <T>(items: readonly T[]) => fc.noBias(fc.constantFrom(...items));
  const renames = fc
    .tuple(anyOf(samples), anyOf(samples), anyOf([0, 0, 0, 1, 2]))
    .map(([sample, other, way]): Trial => {
      const to = [`${sample.name}_renamed`, `_${sample.name}`, other.name][way];
      return { is: "rename", ...sample, to };
    });
  const modules = files.filter((file) => !basename(file).startsWith("__") && dirname(file) !== ".");
  const packages = files.filter((file) => basename(file) === "__init__.py").map(dirname);
  const moves = fc
    .tuple(anyOf([...modules, ...packages]), anyOf(packages), anyOf([true, false]))
    .map(([file, home, stays]): Trial => {
      const moved = join(home, basename(file));
      const isFree = !stays && !existsSync(join(folder, moved)) && !moved.startsWith(`${file}/`);
      return { is: "move", file, to: isFree ? moved : file.replace(/(\.py)?$/, "_moved$1") };
    });
  return fc.sample(fc.noBias(fc.oneof({ arbitrary: renames, weight: 4 }, { arbitrary: moves, weight: 1 })), {
    seed: Number(flags.seed),
    numRuns: Number(flags.samples),
  });
}

/** The exit status and the counts of the tests, on a copy that `change` has edited. */
function testResults(copy: string, change: () => void): { summary: string; output: string } {
  rmSync(copy, { recursive: true, force: true });
  cpSync(folder, copy, { recursive: true, preserveTimestamps: true });
  change();
  const env = { ...process.env, PATH: join(environment, "bin") + delimiter + process.env.PATH };
  const { status, stdout } = spawnSync("sh", ["-c", `(${flags.tests}) 2>&1`], {
    cwd: copy,
    env,
    encoding: "utf8",
    timeout: 300_000,
    maxBuffer: 2 ** 28,
  });
  const counts = stdout
    .slice(-400)
    .match(/\d+ (?:tests?|x?passed|x?failed|skipped|errors?)|(?:failures|errors|skipped)=\d+/g);
  return { summary: `status ${status}, ${counts?.join(", ")}`, output: stdout };
}

function apply(copy: string, trial: Trial, edit: WorkspaceEdit | null): void {
  const inCopy = (uri: string) => join(copy, relative(folder, fileURLToPath(uri)));
  for (const [uri, edits] of editsByUri(edit))
    writeFileSync(inCopy(uri), applyEdits(readFileSync(inCopy(uri), "utf8"), edits));
  for (const change of edit?.documentChanges ?? [])
    if ("newUri" in change) renameSync(inCopy(change.oldUri), inCopy(change.newUri));
  if (trial.is === "move") renameSync(join(copy, trial.file), join(copy, trial.to));
}

await runScript(async () => {
  if (![flags.samples, flags.seed].every((value) => /^[1-9]\d*$/.test(value)))
    throw new UsageError("--samples and --seed take a whole number above 0");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".py") && !/(^|\/)\./.test(file))
    .sort();
  const scratch = mkdtempSync(join(tmpdir(), "classwise-renames-"));
  const copy = join(scratch, basename(folder));
  const { client } = await startServer("classwise", { build: flags.build, folder, environment }, CAPABILITIES);
  let warning = "";
  client.connection.onNotification(ShowMessageNotification.type, ({ message }) => {
    warning = message;
  });
  const ask = (trial: Trial) =>
    trial.is === "move"
      ? client.connection.sendRequest(WillRenameFilesRequest.type, {
          files: [{ oldUri: client.uri(trial.file), newUri: client.uri(trial.to) }],
        })
      : client.connection.sendRequest(RenameRequest.type, {
          textDocument: { uri: client.uri(trial.file) },
          position: trial.position,
          newName: trial.to,
        });
  const counts = {
    refused: 0,
    "to confirm": 0,
    same: 0,
    different: 0,
    ...(flags.confirm && { "different once confirmed": 0 }),
  };
  try {
    const before = testResults(copy, () => {}).summary;
    console.log(`Before: ${before}`);
    for (const trial of chooseTrials(files)) {
      warning = "";
      const label = `${trial.file}${trial.is === "rename" ? `:${trial.position.line + 1} ${trial.name}` : ""} to ${trial.to}`;
      const edit = await ask(trial).catch((error: unknown) => {
        if (error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed) return error.message;
        throw error;
      });
      if (typeof edit === "string") {
        counts.refused++;
        console.log(`refused: ${label}: ${edit}`);
        continue;
      }
      const doubt =
        Object.values(edit?.changeAnnotations ?? {})
          .map(({ label, description }) => description ?? label)
          .join("; ") || warning;
      if (doubt !== "") console.log(`to confirm: ${label}: ${doubt}`);
      const after = doubt === "" || flags.confirm ? testResults(copy, () => apply(copy, trial, edit)) : undefined;
      const differs = after !== undefined && after.summary !== before;
      counts[doubt === "" ? (differs ? "different" : "same") : "to confirm"]++;
      if (differs && doubt !== "") counts["different once confirmed"] = (counts["different once confirmed"] ?? 0) + 1;
      if (differs) console.log(`DIFFERENT: ${label}: ${after.summary}\n${after.output.slice(-700)}`);
    }
  } finally {
    await client.stop();
    rmSync(scratch, { recursive: true });
  }
  printTable(["project", ...Object.keys(counts)], [[basename(folder), ...Object.values(counts)]]);
  if (counts.different > 0) process.exitCode = 1;
});
