/** Declares `classwise server`. Its code is loaded only when it runs. */

import type { Command } from "commander";
import type { TransportFlags } from "../../lsp/relay.ts";
import type { Installation } from "../../node/installation.ts";
import type { Status } from "../status.ts";

/** The flags are those that the protocol's specification recommends, spelt as clients spell them. */
export function addServerCommand(
  program: Command,
  installation: Installation,
  _finish: (status: Status) => void,
): void {
  program
    .command("server")
    .description("run the language server for an editor")
    .option("--stdio", "talk over standard input and output (the default)")
    .option("--pipe <name>", "talk over the editor's named pipe or socket file")
    .option("--socket <port>", "talk over the editor's port on this machine")
    .option("--node-ipc", "talk over the channel to a parent Node process")
    .option("--clientProcessId <id>", "end when this process does")
    .action(async (flags: TransportFlags) => {
      const { runServer } = await import("./server.ts");
      runServer(installation, flags);
    });
}
