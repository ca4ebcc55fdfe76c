/** `npm run bugs`: scores classwise and its peers on crashes that shipped in releases on PyPI and were later fixed. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { type Bug, KINDS, NEEDS, newestReleases, placesOf, projectOf, readListing, SETS } from "./bugs/listing.ts";
import { emptyEnvironment, PYTHON_VERSION, releaseFolder } from "./bugs/releases.ts";
import { countNoise, isCatch, judge, type Verdict } from "./bugs/verdicts.ts";
import { CHECKERS, type Checker, DEFAULT_BUILD, type Finding, runChecker } from "./corpus/checkers.ts";
import { CORPUS, type CorpusProject, installPeers, pinsFingerprint } from "./corpus/workspace.ts";
import { chooseNames, runScript, UsageError } from "./support.ts";

interface Flags {
  tools: string;
  set?: string;
  projects?: string;
  python?: string;
  build: string;
  cache: string;
  noise: boolean;
  verbose?: boolean;
}

const flags = new Command("npm run bugs --")
  .option("--tools <names>", `some of ${CHECKERS.join(",")}`, "classwise")
  .option("--set <name>", `score only ${SETS.join(" or ")}`)
  .option("--projects <names>", "score only these projects")
  .option(
    "--python <interpreter>",
    "the Python that downloads the releases and installs the peers (default: from PATH)",
  )
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .option("--cache <folder>", "where the releases and the checkers' reports are kept", join(CORPUS, "bugs"))
  .option("--no-noise", "do not count noise, so that a slow peer checks only the files with bugs")
  .option("--verbose", "list each bug, with what each checker says of it")
  .parse()
  .opts<Flags>();

const cache = resolve(flags.cache);
const python = flags.python ?? "python3";

/** Changes with the build, so that no report of an earlier one is reused. */
function buildFingerprint(): string {
  if (!existsSync(join(flags.build, "classwise.cjs"))) {
    throw new UsageError(`there is no build of classwise in ${flags.build}: run \`npm run build\``);
  }
  const hash = createHash("sha256");
  for (const entry of readdirSync(flags.build, { withFileTypes: true })) {
    if (entry.isFile()) hash.update(readFileSync(join(flags.build, entry.name)));
  }
  return hash.digest("hex").slice(0, 12);
}

/** Runs a checker unless its reports are kept. If it fails, the exit status says so. */
function check(tool: Checker, project: CorpusProject, fingerprint: string): readonly Finding[] {
  const path = join(cache, "results", fingerprint, `${project.name}.${tool}.json`);
  if (existsSync(path)) {
    const kept = JSON.parse(readFileSync(path, "utf8")) as { targets: string[]; findings: Finding[] };
    if (kept.targets.join() === project.targets.join()) return kept.findings;
  }
  if (tool !== "classwise" && tool !== "pyright") installPeers(flags.python);
  console.error(`Running ${tool} on ${project.name}`);
  const environment = emptyEnvironment(cache, python);
  const options = { build: resolve(flags.build), environment, pythonVersion: PYTHON_VERSION };
  const { findings, failure } = runChecker(tool, project, options);
  if (failure === null) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify({ targets: project.targets, findings }));
  } else {
    console.error(`${project.name}: ${failure}`);
    process.exitCode = 1;
  }
  return findings;
}

interface Result {
  readonly bug: Bug;
  readonly verdict: Verdict;
  /** A project's noise is counted with one of its bugs. */
  readonly noise: number;
}

function score(tool: Checker, bugs: readonly Bug[]): Result[] {
  const fingerprint = tool === "classwise" ? buildFingerprint() : pinsFingerprint();
  const newest = newestReleases(flags.noise ? bugs : []);
  return [...new Set(bugs.map(({ release }) => release))].flatMap((release) => {
    const inRelease = bugs.filter((bug) => bug.release === release);
    const [first] = inRelease;
    // Only classwise has notes, by which a report in another file can count.
    const isWhole = newest.has(release) || tool === "classwise";
    const targets = isWhole ? ["."] : [...new Set(inRelease.flatMap((bug) => [...placesOf(bug).keys()]))];
    const findings = check(tool, { name: release, folder: releaseFolder(first, cache, python), targets }, fingerprint);
    const noise = newest.has(release) ? countNoise(findings) : 0;
    return inRelease.map((bug) => ({ bug, verdict: judge(bug, findings), noise: bug === first ? noise : 0 }));
  });
}

function printVerdicts(bug: Bug, results: ReadonlyMap<Checker, readonly Result[]>): void {
  console.log(
    `${join(cache, bug.release, bug.file)}:${bug.lines[0]} (${bug.set}, ${bug.kind}, ${bug.needs}) ${bug.why}`,
  );
  for (const [tool, all] of results) {
    for (const { outcome, finding } of all.filter((result) => result.bug === bug).map(({ verdict }) => verdict)) {
      console.log(`  ${tool}: ${outcome}${finding ? ` ${finding.file}:${finding.line} ${finding.message}` : ""}`);
    }
  }
}

function printTotals(bugs: readonly Bug[], results: ReadonlyMap<Checker, readonly Result[]>): void {
  const rows: Record<string, Record<string, number>> = {};
  function addRow(name: string, isIn: (bug: Bug) => boolean, count: (result: Result) => number): void {
    if (!bugs.some(isIn)) return;
    rows[name] = { bugs: bugs.filter(isIn).length };
    for (const [tool, all] of results) {
      rows[name][tool] = all.filter(({ bug }) => isIn(bug)).reduce((sum, result) => sum + count(result), 0);
    }
  }
  const caught = ({ verdict }: Result) => Number(isCatch(verdict));
  const cited = ({ verdict }: Result) => Number(verdict.outcome === "cited");
  const noise = (result: Result) => result.noise;
  const every = () => true;
  const inSet = (set: string) => (bug: Bug) => bug.set === set;

  for (const kind of KINDS) addRow(kind, (bug) => bug.kind === kind, caught);
  for (const needs of NEEDS) addRow(`needs: ${needs}`, (bug) => bug.needs === needs, caught);
  for (const set of SETS) addRow(`set ${set}`, inSet(set), caught);
  addRow("caught", every, caught);
  addRow("of those, only by a note", every, cited);
  if (flags.noise) {
    for (const set of SETS) addRow(`lines of noise, set ${set}`, inSet(set), noise);
    addRow("lines of noise", every, noise);
  }
  console.table(rows);
}

await runScript(() => {
  const listing = readListing();
  const tools = chooseNames(flags.tools, CHECKERS);
  const sets = chooseNames(flags.set, SETS);
  const projects = chooseNames(flags.projects, [...new Set(listing.map(projectOf))]);
  const bugs = listing.filter((bug) => sets.includes(bug.set) && projects.includes(projectOf(bug)));
  if (bugs.length === 0) throw new UsageError(`none of those projects is in set ${flags.set}`);
  const results = new Map(tools.map((tool) => [tool, score(tool, bugs)]));
  if (flags.verbose) for (const bug of bugs) printVerdicts(bug, results);
  printTotals(bugs, results);
});
