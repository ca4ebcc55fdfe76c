/** What `import ... from "classwise"` gives. */

import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { loadBundle } from "../../node/load-bundle.ts";
import type { CheckOptions, CheckResult, ExplainOptions, Explanation } from "../../project/public.ts";
import type * as Bundle from "../bundle.ts";

export type {
  CheckOptions,
  CheckResult,
  Diagnostic,
  ExplainOptions,
  Explanation,
  Failure,
  Step,
} from "../../project/public.ts";

const folder = fileURLToPath(new URL(".", import.meta.url));
const [bundle, installation] = loadBundle<typeof Bundle>(folder, createRequire(import.meta.url));

/**
 * Checks files or texts as `classwise check` does, with the project's settings but without its baseline.
 * Wrong options or settings reject with an `Error` whose `name` is `"UsageError"`.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  return (await bundle.api()).check(installation, options);
}

/**
 * What CPython does for the class statement, call, attribute access or operator on a line, as `classwise explain` says.
 * If the line has none, it rejects with a `UsageError` that says what can be explained.
 */
export async function explain(options: ExplainOptions): Promise<Explanation> {
  return (await bundle.api()).explain(installation, options);
}
