/** The `json` format, which is also what the API returns. */

import { presentResults } from "../project/present.ts";
import type { Report } from "./report.ts";
import { printableJson } from "./text.ts";

export function formatJson({ cwd, results }: Report): string {
  return printableJson(presentResults(cwd, results));
}
