/** The language server's bundle. The main thread loads it to relay messages, and a worker to answer them. */

import { parentPort } from "node:worker_threads";
import { serve } from "../../lsp/server.ts";

export { relay } from "../../lsp/relay.ts";

if (parentPort) serve(parentPort, { folder: __dirname, keepCompiledCode: () => {} });
