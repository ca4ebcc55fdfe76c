/** `classwise annotate [PATH...]`. */

import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { type AnnotatedFile, annotate } from "../../annotate/annotate.ts";
import { FileError } from "../../modules/file-system.ts";
import { bundledTypeshed } from "../../node/check-here.ts";
import { disk } from "../../node/disk.ts";
import { tuneEngine } from "../../node/engine.ts";
import { nodeHost, workingFolder } from "../../node/host.ts";
import type { Installation } from "../../node/installation.ts";
import { signalsDelivered } from "../../node/signals.ts";
import { writeUsersFile } from "../../node/users-files.ts";
import { editBytes, editText } from "../../project/edits/apply.ts";
import { type CheckRequest, type Job, planJobs } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import { compareText } from "../../project/results.ts";
import { UsageError } from "../../project/usage-error.ts";
import { counted, printable } from "../../report/text.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { Progress } from "../progress.ts";
import { Status } from "../status.ts";
import { isTerminal, writeError, writeOut } from "../terminal.ts";

export interface AnnotateFlags extends Omit<CheckRequest, "paths"> {
  readonly diff?: boolean;
}

export async function runAnnotate(
  installation: Installation,
  paths: readonly string[],
  flags: AnnotateFlags,
): Promise<Status> {
  const cwd = workingFolder();
  const host = nodeHost(cwd);
  const progress = new Progress((text) => isTerminal("error") && writeError(text));
  const onProgress = (activity: string, done: number, total: number) => progress.show(activity, done, total);
  if (installation.isTunable) tuneEngine("moderate");
  const outcomes = planJobs(host, { ...flags, paths }).map((named) => {
    // An annotation must add no finding to the rest of the project either.
    const [whole] = planJobs(host, { ...flags, paths: [named.provenance.root] }).filter((job) => isLike(job, named));
    const job = { ...named, files: [...new Set([...(whole?.files ?? []), ...named.files])] };
    return annotate(job, disk, bundledTypeshed(installation), { wanted: new Set(named.files), onProgress });
  });
  progress.clear();
  for (const [path, reason] of outcomes.flatMap(({ passedOver }) => [...passedOver]))
    writeError(`note: ${printable(`${displayPath(cwd, path)} is left as it is, since ${reason}`)}\n`);
  // A file that is reached through a link too is written once.
  const byRealPath = new Map(outcomes.flatMap(({ files }) => files).map((file) => [disk.realPath(file.path), file]));
  const done: AnnotatedFile[] = [];
  for (const file of [...byRealPath.values()].sort((a, b) => compareText(a.path, b.path))) {
    const name = displayPath(cwd, file.path);
    if (flags.diff) writeOut(diffOf(file, name));
    if (flags.diff || tryToWrite(file, name)) done.push(file);
    await signalsDelivered();
  }
  const count = done.reduce((sum, file) => sum + file.count, 0);
  writeError(
    `${flags.diff ? "Would write" : "Wrote"} ${counted(count, "annotation")} in ${counted(done.length, "file")}\n`,
  );
  return done.length < byRealPath.size ? Status.Trouble : Status.Clean;
}

function isLike(job: Job, other: Job): boolean {
  return job.provenance.root === other.provenance.root && job.config.target.minor === other.config.target.minor;
}

function diffOf({ text, rounds }: AnnotatedFile, name: string): string {
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(
    `a/${name}`,
    `b/${name}`,
    text,
    rounds.reduce(editText, text),
    undefined,
    undefined,
    options,
  );
}

/** One file that cannot be written does not stop the others. */
function tryToWrite(file: AnnotatedFile, name: string): boolean {
  try {
    writeUsersFile(file.path, name, editedBytes(file, name));
    return true;
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof FileError)) throw error;
    writeError(
      `error: ${printable(error instanceof FileError ? `cannot read ${name}: ${error.message}` : error.message)}\n`,
    );
    return false;
  }
}

function editedBytes({ path, text: original, rounds }: AnnotatedFile, name: string): Uint8Array {
  const content = disk.read(path);
  let [bytes, text] = [typeof content === "string" ? Buffer.from(content) : content, original];
  const decoded = decodeSource(bytes);
  if ("error" in decoded || decoded.text !== text)
    throw new UsageError(`${name} has changed since it was read, and is left as it is`);
  for (const edits of rounds) {
    const edited = editBytes(bytes, text, edits);
    if (!edited) throw new UsageError(`cannot edit ${name} in its encoding; save it as UTF-8`);
    [bytes, text] = [edited, editText(text, edits)];
  }
  return bytes;
}
