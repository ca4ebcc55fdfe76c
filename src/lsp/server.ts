/** The language server. */

import type { MessagePort } from "node:worker_threads";
import { createConnection, PortMessageReader, PortMessageWriter } from "vscode-languageserver/node";
import type { Installation } from "../node/installation.ts";

export function serve(port: MessagePort, _installation: Installation): void {
  createConnection(new PortMessageReader(port), new PortMessageWriter(port)).listen();
}
