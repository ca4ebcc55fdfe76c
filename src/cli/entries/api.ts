/** What `import ... from "classwise"` gives. */

import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { loadBundle } from "../../node/load-bundle.ts";
import type { CheckOptions, CheckResult } from "../../project/public.ts";
import type * as Bundle from "../bundle.ts";

export type { CheckOptions, CheckResult, Diagnostic, Failure } from "../../project/public.ts";

const folder = fileURLToPath(new URL(".", import.meta.url));
const [bundle, installation] = loadBundle<typeof Bundle>(folder, createRequire(import.meta.url));

/**
 * Checks files or texts as `classwise check` does, with the project's settings but without its baseline.
 * Wrong options or settings reject with an `Error` whose `name` is `"UsageError"`.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  return (await bundle.api()).check(installation, options);
}
