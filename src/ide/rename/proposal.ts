/** What a rename or a move comes to. */

import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { ModuleEdit } from "../workspace/edits.ts";

/** Its message tells the user why. */
export class RenameRefused extends Error {}

export interface Proposal {
  readonly edits: readonly ModuleEdit[];
  /** For what has the name, and cannot be proved the same or different. */
  readonly doubtful: readonly ModuleEdit[];
  /** Why the program may change even with every edit made. */
  readonly cautions: readonly string[];
}

export function whereIs(module: SourceModule, offset: number): string {
  return `\`${module.name}\`, on line ${linesOf(module).line(offset)}`;
}
