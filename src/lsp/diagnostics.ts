/** Keeps the diagnostics of the open files up to date, whether the editor pulls them or is sent them. */

import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type CancellationToken,
  type Diagnostic,
  type DocumentDiagnosticParams,
  type DocumentDiagnosticReport,
  DocumentDiagnosticReportKind,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { isPythonPath } from "../ide/workspace/workspace.ts";
import { isNotebook } from "../modules/notebook.ts";
import type { Document } from "./documents.ts";
import { type Findings, findingsOf } from "./findings.ts";
import type { Session } from "./session.ts";

/**
 * A check cannot be interrupted, so it first lets a burst of edits, and the request that follows a keystroke, come in.
 * The longer it will take, the longer it waits.
 */
const EDIT_DELAY = { least: 5, most: 30, shareOfCheck: 0.2 };
/** The other open files wait until the typing pauses. */
const PAUSE_MILLISECONDS = 200;

interface Result extends Findings {
  readonly revision: number;
  readonly milliseconds: number;
}

export class Diagnostics {
  readonly capabilities: ServerCapabilities;
  private readonly results = new Map<string, Result>();
  /** What the editor was last sent for each document. */
  private readonly published = new WeakMap<Document, { readonly revision: number; readonly fingerprint: string }>();
  private readonly edited = new Set<string>();
  private readonly isPulled: boolean;
  private hasBeenAsked = false;
  private settled: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private refreshTimer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {
    this.isPulled = session.client.textDocument?.diagnostic !== undefined;
    const diagnosticProvider = { identifier: "classwise", interFileDependencies: true, workspaceDiagnostics: true };
    this.capabilities = this.isPulled ? { diagnosticProvider } : {};
    session.connection.languages.diagnostics.on((params, token) => this.pull(params, token));
  }

  /** Nothing is checked until then. */
  waitFor(settings: Promise<unknown>): void {
    this.settled = settings;
  }

  /** After any change. The file that was edited, if any, goes first. */
  refresh(edited?: string): void {
    if (edited !== undefined) this.edited.add(edited);
    this.checkNextAfter(this.delayFor(edited));
    // After an edit, the editor asks again for what it shows of that file.
    if (edited !== undefined && this.session.documents.all().every(({ path }) => path === edited)) return;
    clearTimeout(this.refreshTimer);
    this.refreshTimer = setTimeout(() => this.askToRefresh(), edited === undefined ? 0 : 2 * PAUSE_MILLISECONDS);
  }

  clear(document: Document): void {
    this.results.delete(document.path);
    if (this.published.has(document)) this.session.connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
  }

  stop(): void {
    clearTimeout(this.timer);
    clearTimeout(this.refreshTimer);
  }

  /** Ends when the file is due to be checked, or at once if it has been. */
  async due(path: string | undefined): Promise<void> {
    await this.settled;
    if (this.results.get(path ?? "")?.revision !== this.session.workspace.revision) await sleep(this.delayFor(path));
  }

  /** Of the file as it now is. */
  resultFor(path: string): Result {
    const { revision } = this.session.workspace;
    const known = this.results.get(path);
    if (known?.revision === revision) return known;
    const started = performance.now();
    const result = { ...findingsOf(this.session, path), revision, milliseconds: performance.now() - started };
    if (this.session.documents.all().some((document) => document.path === path)) this.results.set(path, result);
    return result;
  }

  private delayFor(path: string | undefined): number {
    const { least, most, shareOfCheck } = EDIT_DELAY;
    return Math.min(most, Math.max(least, (this.results.get(path ?? "")?.milliseconds ?? 0) * shareOfCheck));
  }

  /** Editors differ in whether they pull for the cells of a notebook, so those are always sent. */
  private isPushed({ path }: Document): boolean {
    return !this.isPulled || isNotebook(path);
  }

  private async pull(
    { textDocument: { uri }, previousResultId }: DocumentDiagnosticParams,
    token: CancellationToken,
  ): Promise<DocumentDiagnosticReport> {
    const { session } = this;
    const path = session.pathOf(uri);
    this.hasBeenAsked = true;
    await this.due(path);
    const document = session.documents.get(uri);
    const isSentAnyway = this.isPulled && document !== undefined && this.isPushed(document);
    const isPython = document !== undefined || (path !== undefined && isPythonPath(path));
    const items =
      session.answer(token, () => (path !== undefined && isPython && !isSentAnyway ? this.itemsOf(uri, path) : [])) ??
      [];
    const resultId = fingerprintOf(items);
    return resultId === previousResultId
      ? { kind: DocumentDiagnosticReportKind.Unchanged, resultId }
      : { kind: DocumentDiagnosticReportKind.Full, resultId, items };
  }

  itemsOf(uri: string, path: string): Diagnostic[] {
    const { located, general } = this.resultFor(path);
    const cells = this.session.documents.cellsIn(path).filter((cell) => this.session.documents.get(cell));
    const own = located.filter((one) => cells.length === 0 || one.uri === uri).map(({ diagnostic }) => diagnostic);
    return uri === (cells.at(0) ?? uri) ? [...own, ...general] : own;
  }

  /** What the editor has pulled may be out of date, though the file itself has not changed. */
  private askToRefresh(): void {
    const { connection, client, documents } = this.session;
    const { diagnostics, inlayHint, semanticTokens } = client.workspace ?? {};
    const { languages } = connection;
    if (documents.all().length === 0) return;
    const requests = [
      this.hasBeenAsked && diagnostics?.refreshSupport && languages.diagnostics.refresh(),
      inlayHint?.refreshSupport && languages.inlayHint.refresh(),
      semanticTokens?.refreshSupport && languages.semanticTokens.refresh(),
    ];
    Promise.allSettled(requests);
  }

  private checkNextAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settled.then(() => this.checkNext()), milliseconds);
  }

  /** One file at a time, so that messages are heard in between. */
  private checkNext(): void {
    const { documents, workspace } = this.session;
    const stale = documents
      .all()
      .filter((one) => this.isPushed(one) && this.published.get(one)?.revision !== workspace.revision);
    const next = stale.find(({ path }) => this.edited.has(path)) ?? stale.at(0);
    if (!next) {
      this.edited.clear();
      return;
    }
    const wasEdited = this.edited.delete(next.path);
    for (const document of stale) if (document.path === next.path) this.publish(document);
    this.checkNextAfter(wasEdited && !stale.some(({ path }) => this.edited.has(path)) ? PAUSE_MILLISECONDS : 0);
  }

  private publish(document: Document): void {
    const { uri, version, path } = document;
    const diagnostics = this.itemsOf(uri, path);
    const fingerprint = `${version} ${fingerprintOf(diagnostics)}`;
    if (fingerprint !== this.published.get(document)?.fingerprint)
      this.session.connection.sendDiagnostics({ uri, version, diagnostics });
    this.published.set(document, { revision: this.session.workspace.revision, fingerprint });
  }
}

export function fingerprintOf(diagnostics: readonly Diagnostic[]): string {
  return createHash("sha1").update(JSON.stringify(diagnostics)).digest("base64");
}
