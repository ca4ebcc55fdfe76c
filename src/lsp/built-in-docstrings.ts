/** The docstrings of what is written in C. The build puts them beside the server, which reads them at the first hover. */

import { readFileSync } from "node:fs";
import type { Installation } from "../node/installation.ts";

export const DOCSTRINGS_FILE = "docstrings.json";

export function builtInDocstrings({ folder }: Installation): (name: string) => string | undefined {
  let byName: ReadonlyMap<string, string> | undefined;
  return (name) => {
    if (!byName) {
      const entries: [text: string, names: string[]][] = JSON.parse(
        readFileSync(`${folder}/${DOCSTRINGS_FILE}`, "utf8"),
      );
      byName = new Map(entries.flatMap(([text, names]) => names.map((one) => [one, text])));
    }
    return byName.get(name);
  };
}
