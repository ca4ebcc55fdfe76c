/** Follows what changes: the editor's texts, its folders and settings, and the disk. */

import {
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import type { WorkspaceOptions } from "../ide/workspace/workspace.ts";
import { BASELINE_NAME } from "../project/baseline.ts";
import { isTable } from "../project/toml-file.ts";
import { UsageError } from "../project/usage-error.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { Document } from "./documents.ts";
import { readOptions, SECTION } from "./options.ts";
import type { Session } from "./session.ts";

const WATCHED = ["**/*.{py,pyi}", `**/{pyproject.toml,classwise.toml,${BASELINE_NAME},.gitignore,py.typed}`];
const POLL_MILLISECONDS = 1000;
/** An editor that watches leaves only what lies outside its folders to be polled for. */
const POLL_MILLISECONDS_WHEN_WATCHED = 5000;
/** However many files there are, polling takes no more than this share of the time. */
const POLLING_SHARE = 0.01;

export class Synchronisation {
  readonly capabilities: ServerCapabilities = {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
  private folders: readonly string[];
  private options: WorkspaceOptions = {};
  private pollInterval = POLL_MILLISECONDS;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    private readonly diagnostics: Diagnostics,
    { workspaceFolders, rootUri, initializationOptions }: InitializeParams,
  ) {
    this.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.setOptions(initializationOptions);
    this.followTexts();
    session.connection.onInitialized(() => {
      this.followSettings();
      this.followDisk();
    });
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private followTexts(): void {
    const { connection, documents, workspace } = this.session;
    const update = (document: Document) => {
      workspace.setText(document.path, document.positions.text);
      this.diagnostics.refresh(document);
    };
    connection.onDidOpenTextDocument(({ textDocument }) => {
      const document = documents.open(textDocument);
      if (document) update(document);
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const document = documents.get(uri);
      if (!document) return;
      documents.edit(document, version, contentChanges);
      update(document);
    });
    connection.onDidCloseTextDocument(({ textDocument }) => {
      const document = documents.get(textDocument.uri);
      if (!document) return;
      documents.close(document);
      workspace.setText(document.path, null);
      this.diagnostics.clear(document);
      this.poll();
      this.diagnostics.refresh();
    });
  }

  private followSettings(): void {
    const { connection, client } = this.session;
    connection.onDidChangeConfiguration(async ({ settings }) => {
      if (isTable(settings) && SECTION in settings) this.setOptions(settings);
      else if (settings === null && client.workspace?.configuration)
        this.setOptions(await connection.workspace.getConfiguration(SECTION));
    });
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = this.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
      this.folders = [...kept, ...added.map(({ uri }) => uri)];
      this.configure();
    });
  }

  /** Wrong settings are reported, and those from before stay in force. */
  private setOptions(sent: unknown): void {
    try {
      this.options = readOptions(sent);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const message = `classwise: ${error.message}`;
      this.session.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
    }
    this.configure();
  }

  private configure(): void {
    const { addresses, workspace } = this.session;
    addresses.setFolders(this.folders);
    workspace.configure(addresses.folders, this.options);
    this.diagnostics.refresh();
  }

  /** The editor's word on what has changed only hastens the next look at the disk. */
  private followDisk(): void {
    const { connection, client } = this.session;
    connection.onDidChangeWatchedFiles(() => this.poll());
    connection.onDidSaveTextDocument(() => this.poll());
    this.poll();
    if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = WATCHED.map((globPattern) => ({ globPattern }));
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).then(
      () => {
        this.pollInterval = POLL_MILLISECONDS_WHEN_WATCHED;
      },
      () => connection.console.info("the editor does not watch files, so they are polled"),
    );
  }

  private poll(): void {
    const started = performance.now();
    const changed = this.session.disk.poll();
    if (changed) {
      this.session.workspace.diskChanged(changed);
      this.diagnostics.refresh();
    }
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.poll(),
      Math.max(this.pollInterval, (performance.now() - started) / POLLING_SHARE),
    );
  }
}
