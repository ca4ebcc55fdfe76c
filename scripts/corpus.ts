/** `npm run corpus`: checks pinned PyPI releases beside the peers and lists where classwise differs from them. */

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { type Checker, DEFAULT_BUILD, type Finding, PEERS, runChecker } from "./corpus/checkers.ts";
import { agreed, byLine, formatLines, without } from "./corpus/compare.ts";
import { unknownShare } from "./corpus/unknown-share.ts";
import {
  CORPUS,
  type CorpusProject,
  corpusProject,
  install,
  PACKAGES,
  PACKAGES_ENVIRONMENT,
  pinsFingerprint,
  sourceFiles,
} from "./corpus/workspace.ts";
import { chooseNames, runScript } from "./support.ts";

interface Flags {
  packages?: string;
  tools?: string;
  python?: string;
  build: string;
  out: string;
  select?: string;
  peersOnly?: boolean;
  unknown?: boolean;
}

const flags = new Command("npm run corpus --")
  .option("--packages <names>", `some of ${Object.keys(PACKAGES).join(",")}`)
  .option("--tools <names>", `the peers to compare with, some of ${PEERS.join(",")}`)
  .option("--python <interpreter>", "the Python that installs the corpus (default: from PATH)")
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .option("--out <folder>", "where the lists and the last run are kept", join(CORPUS, "report"))
  .option("--select <rules>", "passed to classwise")
  .option("--peers-only", "only run the peers and store their results")
  .option("--unknown", "measure the share of expressions whose type is Unknown, in place of the comparison")
  .parse()
  .opts<Flags>();

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function readFindings(path: string): readonly Finding[] | undefined {
  return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as Finding[]) : undefined;
}

function reportFailure(project: CorpusProject, failure: string): void {
  console.error(`${project.name}: ${failure}`);
  process.exitCode = 1;
}

/** A peer runs once for each set of pins. */
function peerFindings(peer: Checker, project: CorpusProject): readonly Finding[] {
  const path = join(CORPUS, "results", pinsFingerprint(), `${project.name}.${peer}.json`);
  const stored = readFindings(path);
  if (stored) return stored;
  console.error(`Running ${peer} on ${project.name}`);
  const { findings, failure } = runChecker(peer, project, { build: flags.build });
  if (failure === null) write(path, JSON.stringify(findings));
  else reportFailure(project, failure);
  return findings;
}

function countLines(project: CorpusProject): number {
  const lengths = sourceFiles(project).map(
    (file) => readFileSync(join(project.folder, file), "latin1").split("\n").length - 1,
  );
  return lengths.reduce((sum, length) => sum + length, 0);
}

/** Runs classwise, writes the project's lists and returns their sizes. */
function compare(project: CorpusProject, peerNames: readonly Checker[]) {
  const peers = peerNames.map((peer) => byLine(peerFindings(peer, project), `${peer}: `));
  const classwiseFlags = flags.select ? ["--select", flags.select] : [];
  const { findings, failure } = runChecker("classwise", project, { build: resolve(flags.build), classwiseFlags });
  if (failure !== null) reportFailure(project, failure);

  const lastRun = join(flags.out, project.name, "last-run.json");
  const all = byLine(findings);
  const before = byLine(readFindings(lastRun) ?? findings);
  const consensus = agreed(peers);
  const lists = {
    all,
    "only-classwise": without(all, peers),
    missed: without(consensus, [all]),
    new: without(all, [before]),
    gone: without(before, [all]),
  };
  for (const [name, lines] of Object.entries(lists)) {
    write(join(flags.out, project.name, `${name}.txt`), formatLines(lines, project));
  }
  write(lastRun, JSON.stringify(findings));
  return {
    lines: countLines(project),
    reported: all.size,
    "only classwise": lists["only-classwise"].size,
    "all peers": consensus.size,
    missed: lists.missed.size,
    new: lists.new.size,
    gone: lists.gone.size,
  };
}

function measureUnknown(project: CorpusProject) {
  const { expressions, unknown } = unknownShare(project.folder, PACKAGES_ENVIRONMENT, resolve(flags.build));
  write(join(flags.out, project.name, "unknown.txt"), unknown.join("\n"));
  return { expressions, unknown: unknown.length, "%": Number(((100 * unknown.length) / expressions).toFixed(1)) };
}

type Counts = ReturnType<typeof compare>;

function total(rows: readonly Counts[]): Counts {
  const sum = { ...rows[0] };
  for (const column of Object.keys(sum) as (keyof Counts)[]) {
    sum[column] = rows.reduce((count, row) => count + row[column], 0);
  }
  return sum;
}

function withRates(counts: Counts) {
  const agreedOn = counts["all peers"];
  return {
    ...counts,
    "only per 10,000": Number(((10_000 * counts["only classwise"]) / counts.lines).toFixed(2)),
    "found %": agreedOn === 0 ? 100 : Number((100 - (100 * counts.missed) / agreedOn).toFixed(1)),
  };
}

await runScript(() => {
  const names = chooseNames(flags.packages, Object.keys(PACKAGES));
  const peers = chooseNames(flags.tools, PEERS);
  install(flags.python);
  const projects = names.map(corpusProject);
  if (flags.peersOnly) {
    for (const project of projects) for (const peer of peers) peerFindings(peer, project);
    return;
  }
  if (flags.unknown) {
    console.table(Object.fromEntries(projects.map((project) => [project.name, measureUnknown(project)])));
    console.log(`Lists: ${join(flags.out, "PACKAGE", "unknown.txt")}`);
    return;
  }
  const rows = projects.map((project): [string, Counts] => [project.name, compare(project, peers)]);
  rows.push(["total", total(rows.map(([, counts]) => counts))]);
  console.table(Object.fromEntries(rows.map(([name, counts]) => [name, withRates(counts)])));
  console.log(`Lists: ${join(flags.out, "PACKAGE", "{only-classwise,missed,new,gone,all}.txt")}`);
});
