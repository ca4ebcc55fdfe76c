/** An editor in miniature, on the protocol's own client library. The tests and the benchmark drive servers with it. */

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  createProtocolConnection,
  type Diagnostic,
  DidChangeTextDocumentNotification,
  DidCloseTextDocumentNotification,
  DidOpenTextDocumentNotification,
  ExitNotification,
  InitializedNotification,
  InitializeRequest,
  type InitializeResult,
  type ProtocolConnection,
  PublishDiagnosticsNotification,
  type PublishDiagnosticsParams,
  type Range,
  ShutdownRequest,
} from "vscode-languageserver-protocol/node";

export class LanguageClient {
  readonly server: ChildProcessWithoutNullStreams;
  readonly connection: ProtocolConnection;
  /** The server's exit status. */
  readonly ended: Promise<number | null>;
  private readonly versions = new Map<string, number>();
  private readonly latest = new Map<string, PublishDiagnosticsParams>();
  private onPublished = () => {};

  constructor(
    [command, ...args]: readonly string[],
    readonly root: string,
    env: NodeJS.ProcessEnv = {},
  ) {
    this.server = spawn(command, args, { cwd: root, env });
    // Other servers log there, whereas ours only complains.
    this.server.stderr.on("data", (chunk) => command === process.execPath && process.stderr.write(chunk));
    this.ended = once(this.server, "close").then(([status]) => status);
    this.connection = createProtocolConnection(this.server.stdout, this.server.stdin);
    this.connection.onNotification(PublishDiagnosticsNotification.type, (published) => {
      this.latest.set(published.uri, published);
      this.onPublished();
    });
    this.connection.listen();
    this.ended.then(() => this.connection.dispose());
  }

  async initialize(capabilities: ClientCapabilities, initializationOptions?: unknown): Promise<InitializeResult> {
    const rootUri = pathToFileURL(this.root).href;
    const workspaceFolders = [{ uri: rootUri, name: "root" }];
    const params = { processId: process.pid, rootUri, workspaceFolders, capabilities, initializationOptions };
    const result = await this.connection.sendRequest(InitializeRequest.type, params);
    await this.connection.sendNotification(InitializedNotification.type, {});
    return result;
  }

  /** `file` is relative to the root, or a URI already. */
  uri(file: string): string {
    return /^\w+:/.test(file) ? file : pathToFileURL(join(this.root, file)).href;
  }

  /** Gives its diagnostics. */
  async open(file: string, text: string): Promise<Diagnostic[]> {
    await this.show(file, text);
    return this.diagnostics(file);
  }

  /** Opens the file, and waits for nothing. */
  show(file: string, text: string): Promise<void> {
    const textDocument = { uri: this.uri(file), languageId: "python", version: this.nextVersion(file), text };
    return this.connection.sendNotification(DidOpenTextDocumentNotification.type, { textDocument });
  }

  close(file: string): Promise<void> {
    return this.connection.sendNotification(DidCloseTextDocumentNotification.type, {
      textDocument: { uri: this.uri(file) },
    });
  }

  /** Without a range, the text is replaced whole. */
  edit(file: string, text: string, range?: Range): Promise<void> {
    return this.connection.sendNotification(DidChangeTextDocumentNotification.type, {
      textDocument: { uri: this.uri(file), version: this.nextVersion(file) },
      contentChanges: [range ? { range, text } : { text }],
    });
  }

  /** Waits for diagnostics of the file's present version that are as wanted. */
  async diagnostics(file: string, isWanted = (_: Diagnostic[]) => true): Promise<Diagnostic[]> {
    for (;;) {
      const published = this.latest.get(this.uri(file));
      const isPresent = published?.version === undefined || published.version === this.versions.get(file);
      if (published && isPresent && isWanted(published.diagnostics)) return published.diagnostics;
      await new Promise<void>((resolve, reject) => {
        const onClose = () => reject(new Error("the server ended"));
        this.server.once("close", onClose);
        this.onPublished = () => {
          this.server.off("close", onClose);
          resolve();
        };
      });
    }
  }

  async stop(): Promise<number | null> {
    await this.connection.sendRequest(ShutdownRequest.type);
    await this.connection.sendNotification(ExitNotification.type);
    return this.ended;
  }

  nextVersion(file: string): number {
    const version = (this.versions.get(file) ?? 0) + 1;
    this.versions.set(file, version);
    this.latest.delete(this.uri(file));
    return version;
  }
}
