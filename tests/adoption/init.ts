/** Runs `classwise init` on files in memory. */

import { relative } from "node:path";
import { parse } from "smol-toml";
import { planInitialisation } from "../../src/project/init/init.ts";
import { check, type Files, memoryFiles, plan, ROOT } from "../support/memory-project.ts";

export const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));

export function init(files: Files, from?: string) {
  const { path, content, settings, leftOut } = planInitialisation(memoryFiles(files), ROOT, from, { SHARED: "lib" });
  const after = { ...files, [relative(ROOT, path)]: content };
  return {
    file: relative(ROOT, path),
    content: Buffer.from(content).toString(),
    settings: parse(settings.replaceAll("[tool.classwise]", "").replaceAll("tool.classwise.", "")),
    leftOut: [...leftOut.values()].flatMap((names) => [...names]),
    checked: () => plan(after).flatMap((job) => job.files.map((file) => relative(ROOT, file))),
    reported: () => check(after).map(({ file, rule }) => `${file} ${rule}`),
  };
}
