/** `classwise init`. */

import { disk } from "../../node/disk.ts";
import { workingFolder } from "../../node/host.ts";
import { writeUsersFile } from "../../node/users-files.ts";
import { planInitialisation } from "../../project/init/init.ts";
import { displayPath } from "../../project/present.ts";
import { printable } from "../../report/text.ts";
import { Status } from "../status.ts";
import { writeError, writeOut } from "../terminal.ts";

export interface InitFlags {
  readonly from?: string;
  readonly dryRun?: boolean;
}

const asText = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join("");

export function runInit({ from, dryRun }: InitFlags): Status {
  const cwd = workingFolder();
  const { path, content, settings, source, unused, leftOut } = planInitialisation(disk, cwd, from);
  const name = displayPath(cwd, path);
  const origin = source ? `, from those of ${source.checker} in ${displayPath(cwd, source.path)}` : "";
  const remarks = [
    ...(leftOut.size > 0 ? ["", "Not carried over, or not exactly:"] : []),
    ...[...leftOut].flatMap(([reason, names]) => [`  ${[...names].join(", ")}`, `    ${reason}`]),
    ...(unused
      ? [
          "",
          `The settings of ${unused.checker} in ${displayPath(cwd, unused.path)} were not read; --from ${unused.checker} takes those instead.`,
        ]
      : []),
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
