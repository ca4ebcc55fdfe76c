/** `classwise init`. */

import { MemoryFileSystem } from "../../modules/memory-file-system.ts";
import { parentPath } from "../../modules/paths.ts";
import { disk } from "../../node/disk.ts";
import { nodeHost, variables, workingFolder } from "../../node/host.ts";
import { writeUsersFile } from "../../node/users-files.ts";
import { planInitialisation } from "../../project/init/init.ts";
import { versionOfProject } from "../../project/plan.ts";
import { displayPath } from "../../project/present.ts";
import { describeUnknownVersion } from "../../project/python-version.ts";
import { UsageError } from "../../project/usage-error.ts";
import { printable } from "../../report/text.ts";
import { Status } from "../status.ts";
import { writeError, writeOut } from "../terminal.ts";

export interface InitFlags {
  readonly from?: string;
  readonly dryRun?: boolean;
}

const asText = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join("");

const LONGEST_ROW = 100;

function inRows(names: readonly string[]): string[] {
  const rows: string[] = [];
  for (const name of names) {
    const last = rows.pop();
    if (last === undefined) rows.push(`  ${name}`);
    else rows.push(...(last.length + name.length < LONGEST_ROW ? [`${last}, ${name}`] : [`${last},`, `  ${name}`]));
  }
  return rows;
}

/** As it will be once the file at `path` holds `content`. */
function describeVersion(cwd: string, path: string, content: Uint8Array): string {
  const files = new MemoryFileSystem(disk);
  files.write(path, content);
  try {
    const [minor, source] = versionOfProject(nodeHost(cwd, files), parentPath(path));
    return `${describeUnknownVersion(minor, source) ?? `It will check for Python 3.${minor} (from ${source})`}.`;
  } catch (error) {
    if (error instanceof UsageError) return `The version of Python is not known, since ${error.message}.`;
    throw error;
  }
}

export function runInit({ from, dryRun }: InitFlags): Status {
  const cwd = workingFolder();
  const { path, content, settings, source, unused, leftOut } = planInitialisation(disk, cwd, from, variables());
  const name = displayPath(cwd, path);
  const origin = source ? `, from those of ${source.checker} in ${displayPath(cwd, source.path)}` : "";
  const remarks = [
    "",
    describeVersion(cwd, path, content),
    ...(leftOut.size > 0 ? ["", "Not carried over, or not exactly:"] : []),
    ...[...leftOut].flatMap(([reason, names]) => [...inRows([...names]), `    ${reason}`]),
    ...unused.flatMap(({ checker, path }) => [
      "",
      `The settings of ${checker} in ${displayPath(cwd, path)} were not read; --from ${checker} takes those instead.`,
    ]),
  ];
  const lines = settings.trimEnd().split("\n");
  if (dryRun) {
    writeOut(asText(lines));
    writeError(asText([`These settings would be written to ${name}${origin}.`, ...remarks]));
    return Status.Clean;
  }
  writeUsersFile(path, name, content);
  const shown = lines.map((line) => `  ${line}`.trimEnd());
  writeOut(
    asText([`Wrote settings to ${name}${origin}:`, "", ...shown, ...remarks, "", "Next, run `classwise check`."]),
  );
  return Status.Clean;
}
