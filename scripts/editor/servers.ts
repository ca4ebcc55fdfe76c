/** Starts classwise's server or a peer's, on one folder and one environment, with the same client. */

import { delimiter, join, resolve } from "node:path";
import {
  type ClientCapabilities,
  ConfigurationRequest,
  type InitializeResult,
  RegistrationRequest,
} from "vscode-languageserver-protocol/node";
import { PEERS_ENVIRONMENT } from "../corpus/workspace.ts";
import { REPOSITORY } from "../support.ts";
import { LanguageClient } from "./language-client.ts";

export const SERVERS = ["classwise", "ty", "pyrefly", "pyright"] as const;
export type ServerName = (typeof SERVERS)[number];

export interface Setting {
  /** The folder of classwise's build. */
  readonly build: string;
  readonly folder: string;
  /** A virtual environment. */
  readonly environment: string;
}

export interface Server extends InitializeResult {
  readonly client: LanguageClient;
}

const CAPABILITIES = {
  workspace: { configuration: true },
  textDocument: {
    publishDiagnostics: { versionSupport: true, tagSupport: { valueSet: [1, 2] } },
    hover: { contentFormat: ["markdown"] },
    completion: { completionItem: { labelDetailsSupport: true } },
    rename: { prepareSupport: true },
    semanticTokens: { requests: { full: true }, tokenTypes: [], tokenModifiers: [], formats: ["relative"] },
    inlayHint: {},
  },
} satisfies ClientCapabilities;

function commandOf(name: ServerName, build: string): string[] {
  const commands = {
    classwise: [process.execPath, join(resolve(build), "classwise.cjs"), "server"],
    ty: [join(PEERS_ENVIRONMENT, "bin", "ty"), "server"],
    pyrefly: [join(PEERS_ENVIRONMENT, "bin", "pyrefly"), "lsp"],
    pyright: [process.execPath, join(REPOSITORY, "node_modules", "pyright", "langserver.index.js"), "--stdio"],
  };
  return commands[name];
}

export async function startServer(
  name: ServerName,
  { build, folder, environment }: Setting,
  capabilities: ClientCapabilities = CAPABILITIES,
): Promise<Server> {
  const scripts = join(environment, "bin");
  const env = { ...process.env, VIRTUAL_ENV: environment, PATH: scripts + delimiter + process.env.PATH };
  const client = new LanguageClient(commandOf(name, build), folder, env);
  client.connection.onRequest(ConfigurationRequest.type, ({ items }) =>
    items.map(({ section }) => (section === "python" ? { pythonPath: join(scripts, "python") } : null)),
  );
  client.connection.onRequest(RegistrationRequest.type, () => {});
  return { client, ...(await client.initialize(capabilities)) };
}

/** The same few of the items on every run, spread over them all. */
export function spread<T>(items: readonly T[], count: number): T[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / length)]);
}

export function printTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  for (const cells of [header, header.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}
