/** How fast servers answer while one line of a large file is rewritten, and how much memory they hold. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CompletionRequest, CompletionTriggerKind, type Diagnostic, Range } from "vscode-languageserver-protocol/node";
import { UsageError } from "../support.ts";
import type { LanguageClient } from "./language-client.ts";
import { printTable, type ServerName, type Setting, startServer } from "./servers.ts";

const MEMORY_EDITS = 1000;
const MEMORY_STRETCHES = 10;
/** Lets a server finish its background work before another is timed. */
const REST_MILLISECONDS = 300;
/** None is in scope in the file. The first half of each is typed. */
const IMPORTED_NAMES = ["NamedTemporaryFile", "SequenceMatcher", "selectinload", "ThreadPoolExecutor", "sessionmaker"];

/** A server with the file open, in which one line in the middle is rewritten again and again. */
class Subject {
  private edits = 0;

  private constructor(
    readonly client: LanguageClient,
    private readonly file: string,
    private readonly line: number,
  ) {}

  /** Ends when the file's first diagnostics have come. */
  static async start(name: ServerName, setting: Setting, file: string): Promise<Subject> {
    const lines = readFileSync(join(setting.folder, file), "utf8").split("\n");
    const line = lines.findIndex((text, index) => index > lines.length / 2 && /^ {8}return\b/.test(text));
    if (line < 0) throw new UsageError(`the second half of ${file} has no method that returns`);
    const subject = new Subject((await startServer(name, setting)).client, file, line);
    await subject.client.show(file, lines.toSpliced(line, 0, `        print(${subject.mistake})`).join("\n"));
    await subject.reported();
    return subject;
  }

  /** Ends when the new mistake is reported. */
  async edit(): Promise<void> {
    this.edits++;
    await this.write(this.mistake);
    await this.reported();
  }

  /** Types the start of a name that needs an import, and asks at once. Whether that name is offered. */
  async complete(): Promise<boolean> {
    const name = IMPORTED_NAMES[++this.edits % IMPORTED_NAMES.length];
    const position = { line: this.line, character: await this.write(name.slice(0, name.length >> 1)) };
    const params = {
      textDocument: { uri: this.client.uri(this.file) },
      position,
      context: { triggerKind: CompletionTriggerKind.Invoked },
    };
    const answer = await this.client.connection.sendRequest(CompletionRequest.type, params);
    const items = Array.isArray(answer) ? answer : (answer?.items ?? []);
    return items.some(({ label }) => label.startsWith(name));
  }

  residentMebibytes(): number {
    return (
      Number(execFileSync("ps", ["-o", "rss=", "-p", String(this.client.server.pid)], { encoding: "utf8" })) / 1024
    );
  }

  private get mistake(): string {
    return `undefined_${this.edits}_name`;
  }

  /** Gives the column after the argument. */
  private async write(argument: string): Promise<number> {
    const opening = `        print(${argument}`;
    await this.client.edit(this.file, `${opening})\n`, Range.create(this.line, 0, this.line + 1, 0));
    return opening.length;
  }

  private reported(): Promise<unknown> {
    const isNew = ({ message }: Diagnostic) => JSON.stringify(message).includes(this.mistake);
    return this.client.diagnostics(this.file, (diagnostics) => diagnostics.some(isNew));
  }
}

async function timed<T>(work: () => Promise<T>): Promise<[result: T, milliseconds: number]> {
  const started = performance.now();
  return [await work(), performance.now() - started];
}

const shown = (milliseconds: number) => `${milliseconds.toFixed(0)} ms`;
const medianAndSlowest = (times: readonly number[]) =>
  [times.toSorted((a, b) => a - b)[times.length >> 1], Math.max(...times)].map(shown);

export async function measureLatency(
  names: readonly ServerName[],
  setting: Setting,
  file: string,
  rounds: number,
): Promise<void> {
  const runs = [];
  for (const name of names) {
    const [subject, start] = await timed(() => Subject.start(name, setting, file));
    runs.push({ name, subject, start, edits: [] as number[], completions: [] as number[], offered: 0 });
  }
  // They take turns, so that a change in the machine's load falls on all.
  for (let round = 0; round < rounds; round++) {
    for (const run of runs) {
      await sleep(REST_MILLISECONDS);
      const [isOffered, time] = await timed(() => run.subject.complete());
      run.completions.push(time);
      run.offered += Number(isOffered);
      await run.subject.client.diagnostics(file);
      await sleep(REST_MILLISECONDS);
      run.edits.push((await timed(() => run.subject.edit()))[1]);
    }
  }
  printTable(
    [
      "server",
      "start to first diagnostics",
      "edit to diagnostics, median",
      "slowest",
      "completion, median",
      "slowest",
      "name offered",
      "resident memory",
    ],
    runs.map(({ name, subject, start, edits, completions, offered }) => [
      name,
      shown(start),
      ...medianAndSlowest(edits),
      ...medianAndSlowest(completions),
      `${offered} of ${rounds}`,
      `${subject.residentMebibytes().toFixed(0)} MiB`,
    ]),
  );
  for (const { subject } of runs) subject.client.server.kill();
}

/** Every other edit asks for completion. */
export async function measureMemory(setting: Setting, file: string): Promise<void> {
  const subject = await Subject.start("classwise", setting, file);
  const stretch = MEMORY_EDITS / MEMORY_STRETCHES;
  // Each row is printed as it comes, since the run is long.
  console.log("| edits | resident memory, least | most |\n| --- | --- | --- |");
  for (let done = 0; done < MEMORY_EDITS; done += stretch) {
    const sizes: number[] = [];
    while (sizes.length < stretch) {
      await (sizes.length % 2 === 0 ? subject.complete() : subject.edit());
      sizes.push(subject.residentMebibytes());
    }
    const [least, most] = [Math.min(...sizes), Math.max(...sizes)].map((size) => `${size.toFixed(0)} MiB`);
    console.log(`| ${done + 1} to ${done + stretch} | ${least} | ${most} |`);
  }
  await subject.client.stop();
}
