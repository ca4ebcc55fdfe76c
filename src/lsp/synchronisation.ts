/** Follows what changes: the editor's texts, and the disk. */

import {
  DidChangeWatchedFilesNotification,
  type ServerCapabilities,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { BASELINE_NAME } from "../project/baseline.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { Document } from "./documents.ts";
import type { Session } from "./session.ts";

const WATCHED = [
  "**/*.{py,pyi}",
  `**/{pyproject.toml,classwise.toml,${BASELINE_NAME},.gitignore,py.typed}`,
  "**/{pytest.ini,pytest.toml,tox.ini,setup.cfg}",
];
const POLL_MILLISECONDS = 1000;
/** An editor that watches leaves only what lies outside its folders to be polled for. */
const POLL_MILLISECONDS_WHEN_WATCHED = 5000;
/** However many files there are, polling takes no more than this share of the time. */
const POLLING_SHARE = 0.01;

export class Synchronisation {
  readonly capabilities: ServerCapabilities = {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  };
  private pollInterval = POLL_MILLISECONDS;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    private readonly diagnostics: Diagnostics,
  ) {
    this.followTexts();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private followTexts(): void {
    const { connection, documents, workspace, client, indexing } = this.session;
    const update = (document: Document) => {
      workspace.setText(document.path, documents.textOf(document.path));
      this.diagnostics.refresh(document.path);
    };
    connection.onDidOpenTextDocument(({ textDocument }) => {
      const document = documents.open(textDocument);
      if (!document) return;
      update(document);
      if (client.textDocument?.completion) indexing.prepare(document.path);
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

  /** The editor's word on what has changed only hastens the next look at the disk. */
  followDisk(): void {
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
