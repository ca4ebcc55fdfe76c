/** The root of the language server's bundle. The main thread relays messages, and a worker answers them. */

export const relay = () => import("../lsp/relay.ts");
export const server = () => import("../lsp/server.ts");
