/** Runs checks on the disk: in this process, with any store and thread count, or in a process that watches. */

import { spawn } from "node:child_process";
import { relative } from "node:path";
import { disk } from "../../src/node/disk.ts";
import { Environments } from "../../src/node/environments.ts";
import { type RunOptions, runJobs } from "../../src/node/run-jobs.ts";
import { diskStore } from "../../src/node/snapshot-store.ts";
import { type CheckRequest, planJobs } from "../../src/project/plan.ts";
import { presentResults } from "../../src/project/present.ts";
import type { CheckResult } from "../../src/project/public.ts";
import { inPathOrder } from "../../src/project/results.ts";
import type { Built } from "./built.ts";

export interface Run {
  readonly output: CheckResult;
  /** The files that were really checked, in order. */
  readonly checked: readonly string[];
  /** Those of which only some steps were. */
  readonly repeated: readonly string[];
}

/** It uses the cache on the disk unless `options` names another store. */
export async function runHere(
  built: Built,
  cwd: string,
  options: Partial<RunOptions & CheckRequest> = {},
): Promise<Run> {
  const installation = { folder: built.folder, build: "test", keepCompiledCode: () => {} };
  const environments = new Environments(disk, cwd, {});
  const findEnvironment = environments.find.bind(environments);
  const jobs = planJobs({ files: disk, cwd, platform: process.platform, findEnvironment }, { paths: [], ...options });
  const checked: string[] = [];
  const repeated: string[] = [];
  const results = await runJobs(installation, jobs, {
    store: diskStore(cwd, installation),
    monitor: {
      onRound: () => {},
      onOutcome: ({ result, journal }) => (journal?.repeated ? repeated : checked).push(relative(cwd, result.path)),
    },
    ...options,
  });
  return { output: presentResults(cwd, inPathOrder(results)), checked: checked.sort(), repeated: repeated.sort() };
}

export interface Watching {
  /** The last report that is complete. */
  latest(): CheckResult | undefined;
  errorOutput(): string;
  stop(): Promise<void>;
}

export function startWatching(built: Built, cwd: string, args: readonly string[]): Watching {
  const command = [built.command, "check", "--watch", "--output-format", "json", ...args];
  const child = spawn(process.execPath, command, { cwd, env: {} });
  const ended = new Promise<void>((resolve) => child.on("close", () => resolve()));
  const streams = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      streams[name] += text;
    });
  }
  return {
    latest() {
      const report = streams.stdout.match(/^\{$.*?^\}$/gms)?.at(-1);
      return report === undefined ? undefined : JSON.parse(report);
    },
    errorOutput: () => streams.stderr,
    stop() {
      child.kill();
      return ended;
    },
  };
}
