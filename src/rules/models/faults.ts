/** Words what a modelled library raises for. */

import type { ModelFault } from "../../types/class-info.ts";
import type { Reporter } from "../reporter.ts";

export function wordModelFault({ at, message }: ModelFault, reporter: Reporter): void {
  reporter.report("call-shape", at, message);
}
