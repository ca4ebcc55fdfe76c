/** `npm run bench:editor`: classwise's server beside ty's, pyrefly's and pyright's. */

import { cpus } from "node:os";
import { resolve } from "node:path";
import { Command } from "commander";
import { DEFAULT_BUILD } from "./corpus/checkers.ts";
import { corpusProject, install, PACKAGES, PACKAGES_ENVIRONMENT, sourceFiles } from "./corpus/workspace.ts";
import { countAnswers, type Sampled } from "./editor/answers.ts";
import { SERVERS } from "./editor/servers.ts";
import { measureLatency, measureMemory } from "./editor/typing.ts";
import { chooseNames, runScript, UsageError } from "./support.ts";

const SUITES = ["latency", "memory", "answers"] as const;

const flags = new Command("npm run bench:editor --")
  .option("--suites <names>", `some of ${SUITES.join(",")}`)
  .option("--servers <names>", `some of ${SERVERS.join(",")}`)
  .option("--file <path>", "the file of SQLAlchemy to edit", "sqlalchemy/sql/compiler.py")
  .option("--edits <count>", "timed edits for each server, of which the median is shown", "20")
  .option("--packages <names>", "the packages of the corpus to sample", "click,httpx,jinja2,rich")
  .option("--folder <path>", "a project to sample in their place")
  .option("--environment <path>", "the virtual environment of that project", PACKAGES_ENVIRONMENT)
  .option("--samples <count>", "the names to take from each project", "50")
  .option("--misses", "list the names for which only a peer has an answer")
  .option("--python <interpreter>", "the Python that installs the corpus (default: from PATH)")
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .parse()
  .opts<
    Record<"file" | "edits" | "packages" | "environment" | "samples" | "build", string> &
      Partial<Record<"suites" | "servers" | "folder" | "python", string>> & { misses?: true }
  >();

function countIn(flag: "edits" | "samples"): number {
  if (!/^[1-9]\d*$/.test(flags[flag])) throw new UsageError(`--${flag} takes a whole number above 0`);
  return Number(flags[flag]);
}

function sampledProjects(): Sampled[] {
  const projects =
    flags.folder === undefined
      ? chooseNames(flags.packages, Object.keys(PACKAGES)).map(corpusProject)
      : [{ name: "", folder: resolve(flags.folder), targets: [] }];
  return projects.map((project) => ({
    setting: { build: flags.build, folder: project.folder, environment: resolve(flags.environment) },
    files: sourceFiles(project),
  }));
}

await runScript(async () => {
  const suites = chooseNames(flags.suites, SUITES);
  const servers = chooseNames(flags.servers, SERVERS);
  const [edits, samples] = [countIn("edits"), countIn("samples")];
  install(flags.python);
  const sqlalchemy = {
    build: flags.build,
    folder: corpusProject("sqlalchemy").folder,
    environment: PACKAGES_ENVIRONMENT,
  };
  console.log(`With Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}.\n`);
  if (suites.includes("latency")) await measureLatency(servers, sqlalchemy, flags.file, edits);
  if (suites.includes("memory")) await measureMemory(sqlalchemy, flags.file);
  if (suites.includes("answers"))
    await countAnswers(servers, sampledProjects(), samples, flags.misses ? "listed" : "counted");
});
