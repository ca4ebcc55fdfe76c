/** `npm run bench:editor`: the time from an edit to its diagnostics beside pyright's server, and memory over many edits. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { ConfigurationRequest, type Diagnostic, Range } from "vscode-languageserver-protocol/node";
import { DEFAULT_BUILD } from "./corpus/checkers.ts";
import { corpusProject, install, PACKAGES_ENVIRONMENT } from "./corpus/workspace.ts";
import { LanguageClient } from "./language-client.ts";
import { chooseNames, REPOSITORY, runScript, UsageError } from "./support.ts";

const SUITES = ["latency", "memory"] as const;
const SERVERS = ["classwise", "pyright"] as const;
const MEMORY_EDITS = 1000;
const MEMORY_SAMPLES = 10;
/** Lets a server finish its background work before the other is timed. */
const REST_MILLISECONDS = 300;

const flags = new Command("npm run bench:editor --")
  .option("--suites <names>", `some of ${SUITES.join(",")}`)
  .option("--file <path>", "the file of SQLAlchemy to edit", "sqlalchemy/sql/compiler.py")
  .option("--edits <count>", "timed edits for each server, of which the median is shown", "20")
  .option("--python <interpreter>", "the Python that installs the corpus (default: from PATH)")
  .option("--build <folder>", "the build of classwise to run", DEFAULT_BUILD)
  .parse()
  .opts<{ suites?: string; file: string; edits: string; python?: string; build: string }>();

/** A server with the file open, in which one line in the middle is rewritten again and again. */
class Subject {
  readonly times: number[] = [];
  firstTime = 0;
  private readonly client: LanguageClient;
  private line = 0;
  private edits = 0;

  constructor(
    readonly name: (typeof SERVERS)[number],
    folder: string,
  ) {
    const program =
      name === "classwise"
        ? [join(resolve(flags.build), "classwise.cjs"), "server"]
        : [join(REPOSITORY, "node_modules", "pyright", "langserver.index.js")];
    this.client = new LanguageClient([...program, "--stdio"], folder, process.env);
  }

  async start(): Promise<void> {
    const { client } = this;
    const started = performance.now();
    const python = join(PACKAGES_ENVIRONMENT, "bin", "python");
    client.connection.onRequest(ConfigurationRequest.type, ({ items }) =>
      items.map(({ section }) => (section === "python" ? { pythonPath: python } : null)),
    );
    const capabilities = {
      workspace: { configuration: true },
      textDocument: { publishDiagnostics: { versionSupport: true } },
    };
    await client.initialize(capabilities, this.name === "classwise" ? { python } : undefined);
    const lines = readFileSync(join(client.root, flags.file), "utf8").split("\n");
    this.line = lines.findIndex((text, index) => index > lines.length / 2 && /^ {8}return\b/.test(text));
    if (this.line < 0) throw new UsageError(`the second half of ${flags.file} has no method that returns`);
    await client.open(flags.file, lines.toSpliced(this.line, 0, this.mistake()).join("\n"));
    await this.reported();
    this.firstTime = performance.now() - started;
  }

  /** Gives the milliseconds until the new mistake is reported. */
  async edit(): Promise<number> {
    this.edits++;
    const started = performance.now();
    await this.client.edit(flags.file, `${this.mistake()}\n`, Range.create(this.line, 0, this.line + 1, 0));
    await this.reported();
    return performance.now() - started;
  }

  residentMebibytes(): number {
    return (
      Number(execFileSync("ps", ["-o", "rss=", "-p", String(this.client.server.pid)], { encoding: "utf8" })) / 1024
    );
  }

  stop(): Promise<unknown> {
    return this.client.stop();
  }

  private mistake(): string {
    return `        print(undefined_${this.edits}_name)`;
  }

  private reported(): Promise<unknown> {
    const isNew = ({ message }: Diagnostic) => JSON.stringify(message).includes(`undefined_${this.edits}_name`);
    return this.client.diagnostics(flags.file, (diagnostics) => diagnostics.some(isNew));
  }
}

async function measureLatency(folder: string): Promise<void> {
  const subjects: Subject[] = [];
  for (const name of SERVERS) {
    const subject = new Subject(name, folder);
    subjects.push(subject);
    await subject.start();
  }
  // They take turns, so that a change in the machine's load falls on both.
  for (let round = 0; round < Number(flags.edits); round++) {
    for (const subject of subjects) {
      await sleep(REST_MILLISECONDS);
      subject.times.push(await subject.edit());
    }
  }
  console.log("| server | start to first diagnostics | edit to diagnostics, median | slowest | resident memory |");
  console.log("| --- | --- | --- | --- | --- |");
  const medians = subjects.map(({ times }) => times.toSorted((a, b) => a - b)[times.length >> 1]);
  for (const [index, subject] of subjects.entries()) {
    const times = [subject.firstTime, medians[index], Math.max(...subject.times)].map(
      (time) => `${time.toFixed(0)} ms`,
    );
    console.log(`| ${subject.name} | ${times.join(" | ")} | ${subject.residentMebibytes().toFixed(0)} MiB |`);
    await subject.stop();
  }
  console.log(`\nclasswise is ${(medians[1] / medians[0]).toFixed(1)} times as fast.\n`);
}

async function measureMemory(folder: string): Promise<void> {
  const subject = new Subject("classwise", folder);
  await subject.start();
  console.log("| edits | resident memory, least | most |\n| --- | --- | --- |");
  const stretch = MEMORY_EDITS / MEMORY_SAMPLES;
  for (let done = 0; done < MEMORY_EDITS; done += stretch) {
    const sizes: number[] = [];
    while (sizes.length < stretch) {
      await subject.edit();
      sizes.push(subject.residentMebibytes());
    }
    const [least, most] = [Math.min(...sizes), Math.max(...sizes)].map((size) => `${size.toFixed(0)} MiB`);
    console.log(`| ${done + 1} to ${done + stretch} | ${least} | ${most} |`);
  }
  await subject.stop();
}

await runScript(async () => {
  const suites = chooseNames(flags.suites, SUITES);
  if (!/^[1-9]\d*$/.test(flags.edits)) throw new UsageError("--edits takes a whole number above 0");
  install(flags.python);
  const { folder } = corpusProject("sqlalchemy");
  console.log(`${flags.file}, with Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}.\n`);
  if (suites.includes("latency")) await measureLatency(folder);
  if (suites.includes("memory")) await measureMemory(folder);
});
