/** `npm run bench`: times whole processes of classwise beside the pinned peers, and prints Markdown tables. */

import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { type Counter, count } from "./bench/counts.ts";
import { EARLIER_RELEASES, EDITS, releaseEdits, seededEditor } from "./bench/edits.ts";
import { averaged, geometricMean, type Measurement, measure } from "./bench/measure.ts";
import { filesOf, SHAPES } from "./bench/shapes.ts";
import { printCounts, printTables } from "./bench/table.ts";
import { bodyEditor, fromOutside, generatedProject, scratchCopy, writtenProject } from "./bench/workloads.ts";
import { type Checker, commandLine, DEFAULT_BUILD, type RunOptions, TIMED_CHECKERS } from "./corpus/checkers.ts";
import { type CorpusProject, corpusProject, install, PACKAGES } from "./corpus/workspace.ts";
import { chooseNames, runScript, UsageError } from "./support.ts";

const SUITES = [
  "startup",
  "cold",
  "memory",
  "rerun",
  "edits",
  "mid-edits",
  "releases",
  "threads",
  "scale",
  "shapes",
  "blocks",
  "instructions",
] as const;
const LARGE_PACKAGES = ["sqlalchemy", "django", "sympy"];
const EDIT_SEED = 1;
const GENERATED_SIZES = [200_000, 2_000_000];
/** Start-up is short and noisy, so it is run more often. */
const STARTUP_RUNS_FACTOR = 5;

interface Flags {
  suites: string;
  packages?: string;
  tools?: string;
  runs: string;
  python?: string;
  build: string;
  against?: string;
  node: string;
}

const flags = new Command("npm run bench --")
  .option("--suites <names>", `some of ${SUITES.join(",")}`, "startup,cold")
  .option(
    "--packages <names>",
    `some of ${Object.keys(PACKAGES).join(",")} (rerun, edits and threads: ${LARGE_PACKAGES}; mid-edits: the others)`,
  )
  .option("--tools <names>", `some of ${TIMED_CHECKERS.join(",")}`)
  .option("--runs <count>", "runs of each command, of which the median is shown", "3")
  .option("--python <interpreter>", "the Python that installs the corpus (default: from PATH)")
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .option("--against <folder>", "another build of classwise, to run beside it, cold and after edits")
  .option("--node <program>", "the Node that runs classwise and pyright", process.execPath)
  .parse()
  .opts<Flags>();

const OTHER_BUILD = "other build";
type Tool = Checker | typeof OTHER_BUILD;

/** One column's run. */
type Trial = () => Measurement | null;

function trial(tool: Tool, project: CorpusProject, options: Partial<RunOptions> = {}): Trial {
  if (tool === OTHER_BUILD) {
    const build = resolve(flags.against ?? flags.build);
    return trial("classwise", options.cached ? fromOutside(project) : project, { ...options, build });
  }
  return () =>
    measure(commandLine(tool, project, { build: resolve(flags.build), node: flags.node, ...options }), project.folder);
}

/** The trials take turns, so that a change in the machine's load falls on all of them. */
function row(name: string, trials: readonly (readonly [string, Trial])[], runs = Number(flags.runs)) {
  console.error(`Timing ${name}`);
  const rounds = Array.from({ length: runs }, () => trials.map(([, run]) => run()));
  if (rounds.flat().includes(null)) process.exitCode = 1;
  return [
    name,
    new Map(trials.map(([column], index) => [column, averaged(rounds.map((round) => round[index]))])),
  ] as const;
}

function rerunRows(name: string, tools: readonly Tool[]) {
  const project = scratchCopy(name);
  const edit = bodyEditor(project);
  const unchanged = tools.map((tool) => [tool, trial(tool, project, { cached: true })] as const);
  for (const [, fillCache] of unchanged) fillCache();
  const afterEdit = (run: Trial) => () => {
    edit();
    return run();
  };
  const edited = unchanged.map(([tool, run]) => [tool, afterEdit(run)] as const);
  return [row(`${name}, unchanged`, unchanged), row(`${name}, one body edited`, edited)];
}

/** Every tool runs after each edit, with its cache if it has one. Edits differ in cost, so the mean is geometric. */
function editedRow(name: string, project: CorpusProject, tools: readonly Tool[], edits: readonly (() => void)[]) {
  console.error(`Timing ${name}`);
  const rounds = edits.map((edit) => {
    edit();
    return tools.map((tool) => trial(tool, project, { cached: true })());
  });
  if (rounds.flat().includes(null)) process.exitCode = 1;
  const columns = tools.map(
    (tool, index) =>
      [
        tool,
        averaged(
          rounds.map((round) => round[index]),
          geometricMean,
        ),
      ] as const,
  );
  return [name, new Map(columns)] as const;
}

function fillCaches(project: CorpusProject, tools: readonly Tool[]): void {
  for (const tool of tools)
    if (tool === "classwise" || tool === OTHER_BUILD || tool === "mypy") trial(tool, project, { cached: true })();
}

function editRows(name: string, tools: readonly Tool[]) {
  const project = scratchCopy(name);
  const edit = seededEditor(project, EDIT_SEED);
  fillCaches(project, tools);
  return Object.keys(EDITS).map((kind) =>
    editedRow(
      `${name}, ${kind}`,
      project,
      tools,
      Array(Number(flags.runs)).fill(() => edit(kind)),
    ),
  );
}

function printEdits(title: string, packages: readonly string[], tools: readonly Tool[]): void {
  const byPackage = packages.map((name) => [name, editRows(name, tools)] as const);
  const means = byPackage.map(([name, rows]) => {
    const meanOf = (tool: Tool) =>
      averaged(
        rows.map(([, columns]) => columns.get(tool) ?? null),
        geometricMean,
      );
    return [name, new Map(tools.map((tool) => [tool, meanOf(tool)]))] as const;
  });
  printTables(`${title}, by kind`, new Map(byPackage.flatMap(([, rows]) => rows)), ["wall"]);
  printTables(title, new Map(means));
}

function releaseRow(name: string, tools: readonly Tool[]) {
  const project = scratchCopy(name);
  const edits = releaseEdits(project);
  fillCaches(project, tools);
  return editedRow(`${name} from ${EARLIER_RELEASES[name]}, ${edits.length} files`, project, tools, edits);
}

function shapeRow(name: string) {
  const { size } = SHAPES[name];
  const at = (times: number) =>
    [
      `size × ${times}`,
      trial("classwise", writtenProject(`${name} ${times}`, filesOf(SHAPES[name], (size / 10) * times))),
    ] as const;
  return row(`${name} (${size / 10})`, [at(1), at(10)]);
}

function countedRow(counter: Counter, project: CorpusProject) {
  console.error(`Counting ${project.name}`);
  const builds = { classwise: flags.build, ...(flags.against && { [OTHER_BUILD]: flags.against }) };
  const counts = Object.entries(builds).map(([column, build]) => {
    const options = { build: resolve(build), node: flags.node, classwiseFlags: ["--threads", "1"] };
    return [column, count(counter, commandLine("classwise", project, options), project.folder)] as const;
  });
  return [project.name, new Map(counts)] as const;
}

function runSuite(suite: (typeof SUITES)[number], tools: readonly Tool[]): void {
  const packages = chooseNames(flags.packages, Object.keys(PACKAGES));
  const large = flags.packages === undefined ? LARGE_PACKAGES : packages;
  const each = (project: CorpusProject) => tools.map((tool) => [tool, trial(tool, project)] as const);
  if (suite === "startup") {
    const project = writtenProject("one line", { "main.py": 'print(len("classwise") + 1)\n' });
    const bareNode = ["node -e 0", () => measure([flags.node, "-e", "0"], project.folder)] as const;
    const runs = Number(flags.runs) * STARTUP_RUNS_FACTOR;
    printTables("A one-line file", new Map([row(project.name, [bareNode, ...each(project)], runs)]));
  } else if (suite === "cold") {
    const rows = packages.map(corpusProject).map((project) => row(project.name, each(project)));
    printTables("Cold, with no cache", new Map(rows));
  } else if (suite === "blocks" || suite === "instructions") {
    const rows = packages.map((name) => countedRow(suite, corpusProject(name)));
    printCounts(`The ${suite} of a cold check on one thread`, new Map(rows));
  } else if (suite === "edits") {
    printEdits("After an edit to a random module", large, tools);
  } else if (suite === "mid-edits") {
    const midSized = flags.packages === undefined ? packages.filter((name) => !large.includes(name)) : packages;
    printEdits("After an edit to a random module of a mid-sized package", midSized, tools);
  } else if (suite === "releases") {
    const released = large.filter((name) => name in EARLIER_RELEASES);
    printTables("After each change between two releases", new Map(released.map((name) => releaseRow(name, tools))));
  } else if (suite === "memory") {
    const onOneThread = (name: string) =>
      (["pyright", "classwise"] as const).map(
        (tool) => [tool, trial(tool, corpusProject(name), { classwiseFlags: ["--threads", "1"] })] as const,
      );
    printTables("Cold, on one thread", new Map(packages.map((name) => row(name, onOneThread(name)))), ["memory"]);
  } else if (suite === "shapes") {
    printTables("Awkward shapes", new Map(Object.keys(SHAPES).map(shapeRow)));
  } else if (suite === "rerun") {
    printTables("Again, each with its own cache", new Map(large.flatMap((name) => rerunRows(name, tools))));
  } else if (suite === "threads") {
    const threaded = (name: string, count: string) =>
      [
        `--threads ${count}`,
        trial("classwise", corpusProject(name), { classwiseFlags: ["--threads", count] }),
      ] as const;
    printTables(
      "Two threads against one",
      new Map(large.map((name) => row(name, [threaded(name, "2"), threaded(name, "1")]))),
    );
  } else {
    const trials = GENERATED_SIZES.map(generatedProject).map(
      (project) => [project.name, trial("classwise", project)] as const,
    );
    printTables("Generated projects", new Map([row("classwise", trials)]));
  }
}

await runScript(() => {
  const suites = chooseNames(flags.suites, SUITES);
  const tools: Tool[] = [...chooseNames(flags.tools, TIMED_CHECKERS)];
  if (flags.against) tools.push(OTHER_BUILD);
  if (!/^[1-9]\d*$/.test(flags.runs)) throw new UsageError("--runs takes a whole number above 0");
  install(flags.python);
  const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const version = execFileSync(flags.node, ["--version"], { encoding: "utf8" }).trim();
  console.log(`Node ${version} on ${machine}. Medians; in brackets, the ratio to the first column.\n`);
  for (const suite of suites) runSuite(suite, tools);
});
