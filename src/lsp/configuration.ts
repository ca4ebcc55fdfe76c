/** Follows the editor's folders and settings. What it sends later is laid over its initialization options. */

import { setTimeout as sleep } from "node:timers/promises";
import {
  DidChangeConfigurationNotification,
  type InitializeParams,
  MessageType,
  ShowMessageNotification,
} from "vscode-languageserver/node";
import { isTable } from "../project/toml-file.ts";
import { UsageError } from "../project/usage-error.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { EditorOptions } from "./options.ts";
import { readOptions, SECTION } from "./options.ts";
import type { Session } from "./session.ts";

/** The first check waits this long for the settings, so that it does not show findings that they rule out. */
const PATIENCE_MILLISECONDS = 2000;

export class Configuration {
  private folders: readonly string[];
  private readonly initial: EditorOptions;
  /** By the URI of a folder, and under the empty one for all others. */
  private sent = new Map<string, EditorOptions>();
  private requests = 0;

  constructor(
    private readonly session: Session,
    private readonly diagnostics: Diagnostics,
    { workspaceFolders, rootUri, initializationOptions }: InitializeParams,
  ) {
    this.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.initial = this.read(initializationOptions) ?? {};
    this.apply();
  }

  /** Once the editor may be sent requests. */
  follow(): void {
    const { connection, client } = this.session;
    if (client.workspace?.configuration)
      this.diagnostics.waitFor(Promise.race([this.ask(), sleep(PATIENCE_MILLISECONDS, undefined, { ref: false })]));
    if (client.workspace?.didChangeConfiguration?.dynamicRegistration)
      connection.client.register(DidChangeConfigurationNotification.type, undefined).catch(() => {});
    connection.onDidChangeConfiguration(async ({ settings }) => {
      if (!isTable(settings) || !(SECTION in settings)) return this.ask();
      const options = this.read(settings);
      if (options) this.sent = new Map([["", options]]);
      this.apply();
    });
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = this.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
      this.folders = [...kept, ...added.map(({ uri }) => uri)];
      this.apply();
      this.ask();
    });
  }

  private async ask(): Promise<void> {
    const { connection, client } = this.session;
    if (!client.workspace?.configuration) return;
    const request = ++this.requests;
    const scopes = this.folders.length > 0 ? this.folders : [""];
    const items = scopes.map((scopeUri) => ({ section: SECTION, ...(scopeUri !== "" && { scopeUri }) }));
    const answers: unknown[] | null = await connection.workspace.getConfiguration(items).catch(() => null);
    if (request !== this.requests || !Array.isArray(answers)) return;
    const options = scopes.map((scope, index) => this.read(answers[index]) ?? this.sent.get(scope) ?? {});
    const sent = new Map([["", options[0]], ...scopes.map((scope, index) => [scope, options[index]] as const)]);
    const isSame = [...sent].every(
      ([scope, one]) => JSON.stringify(one) === JSON.stringify(this.sent.get(scope) ?? this.sent.get("") ?? {}),
    );
    this.sent = sent;
    if (!isSame) this.apply();
  }

  /** Wrong settings are reported, and those from before stay in force. */
  private read(sent: unknown): EditorOptions | undefined {
    try {
      return readOptions(sent);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const message = `classwise: ${error.message}`;
      this.session.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
      return undefined;
    }
  }

  private apply(): void {
    const { session } = this;
    const { addresses, workspace } = session;
    addresses.setFolders(this.folders);
    const optionsOf = (scope: string) => ({ ...this.initial, ...(this.sent.get(scope) ?? this.sent.get("")) });
    session.options = optionsOf("");
    workspace.configure(addresses.folders, (folder) =>
      optionsOf(this.folders.find((uri) => addresses.pathOf(uri) === folder) ?? ""),
    );
    this.diagnostics.refresh();
  }
}
