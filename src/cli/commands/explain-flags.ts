/** Declares `classwise explain`. Its code is loaded only when it runs. */

import { type Command, Option } from "commander";
import type { Installation } from "../../node/installation.ts";
import type { Status } from "../status.ts";
import type { ExplainFlags } from "./explain.ts";

export function addExplainCommand(
  program: Command,
  installation: Installation,
  finish: (status: Status) => void,
): void {
  program
    .command("explain")
    .description(
      "show what CPython calls for a class statement, a constructor call, an attribute access or an operator",
    )
    .argument("<position>", "FILE:LINE or FILE:LINE:COLUMN")
    .option("--python-version <version>", "the Python to explain for, such as 3.13")
    .option("--python <path>", "the virtual environment or interpreter whose packages to use")
    .addOption(
      new Option("--output-format <format>", "how to show it").choices(["full", "json", "mermaid"]).default("full"),
    )
    .addOption(new Option("--no-cache", "accepted as for `check`; nothing is cached").hideHelp())
    .action(async (position: string, flags: ExplainFlags) => {
      const { runExplain } = await import("./explain.ts");
      finish(await runExplain(installation, position, flags));
    });
}
