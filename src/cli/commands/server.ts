/** `classwise server`. */

import { createRequire } from "node:module";
import type { TransportFlags } from "../../lsp/relay.ts";
import type { Installation } from "../../node/installation.ts";
import { UsageError } from "../../project/usage-error.ts";
import type * as Server from "../entries/server.ts";

export const SERVER_FILE = "server.cjs";

const HIGHEST_PORT = 65_535;

/** Returns at once. The server ends the process itself, with the status that the protocol asks for. */
export function runServer(installation: Installation, flags: TransportFlags): void {
  const { stdio, pipe, socket, nodeIpc } = flags;
  if ([stdio, pipe, socket, nodeIpc].filter((flag) => flag !== undefined).length > 1)
    throw new UsageError("choose one of --stdio, --pipe, --socket and --node-ipc");
  if (socket !== undefined && !(/^[1-9]\d*$/.test(socket) && Number(socket) <= HIGHEST_PORT))
    throw new UsageError(`--socket takes a port from 1 to ${HIGHEST_PORT}, not \`${socket}\``);
  if (nodeIpc && !process.send) throw new UsageError("--node-ipc needs a parent process that opened a channel");
  const file = `${installation.folder}/${SERVER_FILE}`;
  const server: typeof Server = createRequire(file)(file);
  server.relay(flags);
}
