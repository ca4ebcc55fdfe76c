/** The public `check` and `explain`, behind the package's entry point. */

import { MemoryFileSystem } from "../modules/memory-file-system.ts";
import { resolvePath } from "../modules/paths.ts";
import { planJobs } from "../project/plan.ts";
import { presentResults } from "../project/present.ts";
import type { CheckOptions, CheckResult, ExplainOptions, Explanation } from "../project/public.ts";
import { inPathOrder } from "../project/results.ts";
import { isTable } from "../project/toml-file.ts";
import { suggestion, UsageError } from "../project/usage-error.ts";
import { checkInWorker } from "./check-in-worker.ts";
import { disk } from "./disk.ts";
import { nodeHost, workingFolder } from "./host.ts";
import type { Installation } from "./installation.ts";

const isString = (value: unknown) => typeof value === "string";
const isStrings = (value: unknown) => Array.isArray(value) && value.every(isString);
const isPosition = (value: unknown) => Number.isSafeInteger(value) && Number(value) >= 1;

type Validators = Readonly<Record<string, readonly [expected: string, (value: unknown) => boolean]>>;

const SHARED_OPTIONS: Validators = {
  sources: ["an object of strings", (value) => isTable(value) && isStrings(Object.values(value))],
  cwd: ["a string", isString],
  pythonVersion: ["a string", isString],
  python: ["a string", isString],
};

const CHECK_OPTIONS: Validators = {
  ...SHARED_OPTIONS,
  paths: ["an array of strings", isStrings],
  select: ["an array of strings", isStrings],
  strict: ["true or false", (value) => typeof value === "boolean"],
};

const EXPLAIN_OPTIONS: Validators = {
  ...SHARED_OPTIONS,
  file: ["a string", isString],
  line: ["a whole number from 1", isPosition],
  column: ["a whole number from 1", isPosition],
};

/** Callers in JavaScript have no compiler to do this. */
function validate(options: unknown, known: Validators, required: readonly string[] = []): void {
  if (!isTable(options)) throw new UsageError("the options must be an object");
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(known, name));
  if (unknown !== undefined)
    throw new UsageError(`unknown option \`${unknown}\`${suggestion(unknown, Object.keys(known))}`);
  for (const [name, [expected, isValid]] of Object.entries(known)) {
    const isGiven = options[name] !== undefined || required.includes(name);
    if (isGiven && !isValid(options[name])) throw new UsageError(`\`${name}\` must be ${expected}`);
  }
}

/** The machine, with the caller's texts laid over its files. */
function hostFor(options: CheckOptions) {
  const cwd = disk.realPath(resolvePath(workingFolder(), options.cwd ?? "."));
  const overlays = new Map(Object.entries(options.sources ?? {}).map(([path, text]) => [resolvePath(cwd, path), text]));
  const files = new MemoryFileSystem(disk);
  for (const [path, text] of overlays) files.write(path, text);
  return { host: nodeHost(cwd, files), overlays };
}

export async function check(installation: Installation, options: CheckOptions): Promise<CheckResult> {
  validate(options, CHECK_OPTIONS);
  const { host, overlays } = hostFor(options);
  const pythonSources = Object.keys(options.sources ?? {}).filter((path) => !path.endsWith(".toml"));
  const jobs = planJobs(host, { ...options, paths: options.paths ?? pythonSources });
  // Always on a worker, so that the caller's event loop keeps turning.
  return presentResults(host.cwd, inPathOrder(await checkInWorker(installation, { jobs, overlays })));
}

export async function explain(installation: Installation, options: ExplainOptions): Promise<Explanation> {
  validate(options, EXPLAIN_OPTIONS, ["file", "line"]);
  const [{ explainLine }, { bundledTypeshed }] = await Promise.all([
    import("../explain/line.ts"),
    import("./check-here.ts"),
  ]);
  return explainLine(hostFor(options).host, bundledTypeshed(installation), options);
}
