/** A language server that has some files of a project open, and is told of each edit. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  DidChangeWatchedFilesNotification,
  DocumentDiagnosticRequest,
  FileChangeType,
  HoverRequest,
} from "vscode-languageserver-protocol/node";
import { LanguageClient } from "../../scripts/editor/language-client.ts";
import type { Diagnostic } from "../../src/project/public.ts";
import type { Built } from "./built.ts";

export function briefly({ file, line, rule, message, notes, help }: Diagnostic): string {
  return `${file}:${line} ${rule} ${[message, ...notes, ...(help ? [`help: ${help}`] : [])].join("\n")}`;
}

export class ServedProject {
  private constructor(
    private readonly client: LanguageClient,
    private readonly openFiles: readonly string[],
  ) {}

  static async start(
    built: Built,
    root: string,
    openFiles: readonly string[],
    options: object,
  ): Promise<ServedProject> {
    const command = [process.execPath, built.command, "server", "--stdio"];
    const client = new LanguageClient(command, root, { XDG_CACHE_HOME: built.folder });
    await client.initialize({ textDocument: { diagnostic: {} } }, options);
    for (const file of openFiles) await client.show(file, readFileSync(join(root, file), "utf8"));
    return new ServedProject(client, openFiles);
  }

  /** The file has been written or removed. */
  async tellOf(file: string): Promise<void> {
    const { client } = this;
    const changes = [{ uri: client.uri(file), type: FileChangeType.Changed } as const];
    if (this.openFiles.includes(file)) await client.edit(file, readFileSync(join(client.root, file), "utf8"));
    else await client.connection.sendNotification(DidChangeWatchedFilesNotification.type, { changes });
  }

  /** Of the open files, as `briefly` words them. */
  async diagnostics(): Promise<string[]> {
    const { client } = this;
    const found: string[] = [];
    for (const file of this.openFiles) {
      const textDocument = { uri: client.uri(file) };
      // What a question works out is reused by the check that follows.
      await client.connection.sendRequest(HoverRequest.type, { textDocument, position: { line: 4, character: 1 } });
      const report = await client.connection.sendRequest(DocumentDiagnosticRequest.type, { textDocument });
      for (const { range, code, message } of "items" in report ? report.items : [])
        found.push(`${file}:${range.start.line + 1} ${code} ${message}`);
    }
    return found;
  }

  async stop(): Promise<void> {
    await this.client.stop();
  }
}
