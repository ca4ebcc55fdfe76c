/** What a run says on standard error when its results are likely to puzzle: each at most once. */

import type { FileSystem } from "../modules/file-system.ts";
import { isWithin } from "../modules/paths.ts";
import { otherSettingsIn } from "../project/other-checkers/detection.ts";
import type { Job } from "../project/plan.ts";
import { displayPath } from "../project/present.ts";
import { describeUnknownVersion } from "../project/python-version.ts";
import type { FileResult } from "../project/results.ts";

/** Fewer are as likely to be mistakes in the code. */
const MANY_IMPORTS = 5;

const MOST_PATHS = 5;

export function adviceOnPaths(passedOver: readonly string[]): string[] {
  const more = passedOver.length > MOST_PATHS ? ` and ${passedOver.length - MOST_PATHS} more` : "";
  return passedOver.length > 0 ? [`note: passed over ${passedOver.slice(0, MOST_PATHS).join(", ")}${more}`] : [];
}

export function adviceOnVersions(jobs: readonly Job[]): string[] {
  const notes = jobs.flatMap(
    ({ provenance }) => describeUnknownVersion(provenance.askedMinor, provenance.versionSource) ?? [],
  );
  return [...new Set(notes)].map((note) => `note: ${note}; the \`python-version\` setting settles it`);
}

export function adviceOnSettings(jobs: readonly Job[], files: FileSystem, cwd: string): string[] {
  for (const { root, settingsFile } of jobs.map(({ provenance }) => provenance)) {
    // The settings of a project further down, such as an example, are not what this run was expected to follow.
    const other = settingsFile === null && isWithin(root, cwd) ? otherSettingsIn(files, root)[0] : undefined;
    if (!other) continue;
    const found = `the settings of ${other.checker} in ${displayPath(cwd, other.path)}`;
    return [`note: ${found} are not used; \`classwise init\` carries them over`];
  }
  return [];
}

export function adviceOnImports(jobs: readonly Job[], results: readonly FileResult[]): string[] {
  const failures = new Map(
    results.map(({ path, diagnostics }) => [
      path,
      diagnostics.filter(({ rule }) => rule === "unresolved-import").length,
    ]),
  );
  const counts = jobs.map(({ files }) => files.reduce((count, path) => count + (failures.get(path) ?? 0), 0));
  const most = Math.max(...counts);
  if (most < MANY_IMPORTS) return [];
  const { environment } = jobs[counts.indexOf(most)].provenance;
  const cause = environment
    ? `in the environment ${environment.prefix} (from ${environment.source})`
    : "and no Python environment was found";
  return [
    `note: ${most} imports are not found, ${cause}`,
    "      activate the project's environment, or name it with --python or the `python` setting",
  ];
}
