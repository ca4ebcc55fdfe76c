/** The programs of the behaviour tests, for tests that change them. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY } from "../../scripts/support.ts";
import { parseTests } from "./markdown.ts";

const FOLDER = join(REPOSITORY, "tests", "behaviour");

export interface Program {
  readonly name: string;
  readonly source: string;
}

export interface WrittenProject {
  readonly name: string;
  readonly files: Readonly<Record<string, string>>;
  readonly options: ReadonlyMap<string, string>;
}

export function writtenProjects(): WrittenProject[] {
  // The marks name classes, which would keep those from being renamed.
  const unmarked = ({ text }: { text: string }) => `${text.replace(/ *# (?:error|warning|revealed):.*/, "")}\n`;
  return readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((page) => page.endsWith(".md"))
    .sort()
    .flatMap((page) => parseTests(readFileSync(join(FOLDER, page), "utf8")))
    .map(({ name, files, options }) => ({
      name,
      files: Object.fromEntries([...files].map(([path, lines]) => [path, lines.map(unmarked).join("")])),
      options,
    }));
}

/** It has one file, and the usual settings. */
export const isPlain = ({ files, options }: WrittenProject) =>
  options.size === 0 && Object.keys(files).join() === "main.py";

export function writtenPrograms(): Program[] {
  return writtenProjects()
    .filter(isPlain)
    .map(({ name, files }) => ({ name, source: files["main.py"] }));
}
