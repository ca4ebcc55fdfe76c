/** The public `check`, behind the package's entry point. */

import { MemoryFileSystem } from "../modules/memory-file-system.ts";
import { resolvePath } from "../modules/paths.ts";
import { planJobs } from "../project/plan.ts";
import { presentResults } from "../project/present.ts";
import type { CheckOptions, CheckResult } from "../project/public.ts";
import { inPathOrder } from "../project/results.ts";
import { isTable } from "../project/toml-file.ts";
import { suggestion, UsageError } from "../project/usage-error.ts";
import { checkInWorker } from "./check-in-worker.ts";
import { disk } from "./disk.ts";
import { nodeHost, workingFolder } from "./host.ts";
import type { Installation } from "./installation.ts";

const isString = (value: unknown) => typeof value === "string";
const isStrings = (value: unknown) => Array.isArray(value) && value.every(isString);

const OPTIONS: Readonly<Record<keyof CheckOptions, readonly [expected: string, (value: unknown) => boolean]>> = {
  paths: ["an array of strings", isStrings],
  sources: ["an object of strings", (value) => isTable(value) && isStrings(Object.values(value))],
  cwd: ["a string", isString],
  pythonVersion: ["a string", isString],
  python: ["a string", isString],
  select: ["an array of strings", isStrings],
};

/** Callers in JavaScript have no compiler to do this. */
function validate(options: unknown): void {
  if (!isTable(options)) throw new UsageError("the options must be an object");
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown !== undefined)
    throw new UsageError(`unknown option \`${unknown}\`${suggestion(unknown, Object.keys(OPTIONS))}`);
  for (const [name, [expected, isValid]] of Object.entries(OPTIONS)) {
    if (options[name] !== undefined && !isValid(options[name])) throw new UsageError(`\`${name}\` must be ${expected}`);
  }
}

export async function check(installation: Installation, options: CheckOptions): Promise<CheckResult> {
  validate(options);
  const cwd = disk.realPath(resolvePath(workingFolder(), options.cwd ?? "."));
  const sources = Object.entries(options.sources ?? {});
  const overlays = new Map(sources.map(([path, text]) => [resolvePath(cwd, path), text]));
  const files = new MemoryFileSystem(disk);
  for (const [path, text] of overlays) files.write(path, text);

  const pythonSources = sources.map(([path]) => path).filter((path) => !path.endsWith(".toml"));
  const jobs = planJobs(nodeHost(cwd, files), { ...options, paths: options.paths ?? pythonSources });
  // Always on a worker, so that the caller's event loop keeps turning.
  return presentResults(cwd, inPathOrder(await checkInWorker(installation, { jobs, overlays })));
}
