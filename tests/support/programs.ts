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

/** Those of one file, with the usual settings. */
export function writtenPrograms(): Program[] {
  return readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
    .filter((page) => page.endsWith(".md"))
    .sort()
    .flatMap((page) => parseTests(readFileSync(join(FOLDER, page), "utf8")))
    .flatMap(({ name, files, options }) => {
      const lines = files.size === 1 && options.size === 0 ? files.get("main.py") : undefined;
      // The marks name classes, which would keep those from being renamed.
      const code = lines?.map(({ text }) => `${text.replace(/ *# (?:error|warning|revealed):.*/, "")}\n`);
      return code ? { name, source: code.join("") } : [];
    });
}
