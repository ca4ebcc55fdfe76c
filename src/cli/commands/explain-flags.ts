/** Declares `classwise explain`. Its code is loaded only when it runs. */

import type { Command } from "commander";
import type { Installation } from "../../node/installation.ts";
import type { Status } from "../status.ts";

export function addExplainCommand(
  _program: Command,
  _installation: Installation,
  _finish: (status: Status) => void,
): void {}
