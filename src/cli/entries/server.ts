/** Where the language server starts, on the main thread and in its worker. */

import { parentPort } from "node:worker_threads";
import type { TransportFlags } from "../../lsp/relay.ts";
import { tuneEngine } from "../../node/engine.ts";
import { SERVER_BUNDLE_FILE } from "../../node/installation.ts";
import { loadBundle } from "../../node/load-bundle.ts";
import type * as Bundle from "../server-bundle.ts";

const [bundle, { folder, keepCompiledCode, isTunable }] = loadBundle<typeof Bundle>(__dirname, require, {
  file: SERVER_BUNDLE_FILE,
  ownsProcess: true,
});

export function relay(flags: TransportFlags): void {
  bundle.relay().then(({ relay }) => relay(__filename, flags));
}

const port = parentPort;
if (port) {
  process.once("exit", keepCompiledCode);
  bundle.server().then(({ serve }) => {
    if (isTunable) tuneEngine("moderate");
    serve(port, { folder, keepCompiledCode: () => {} });
  });
}
