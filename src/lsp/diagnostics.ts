/** Keeps the diagnostics of the open files up to date, and offers the fixes for them. */

import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  type DiagnosticRelatedInformation,
  DiagnosticSeverity,
  DiagnosticTag,
  Range,
} from "vscode-languageserver/node";
import { fixesFor, spanOf } from "../ide/fixes/fixes.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { linesOf } from "../project/locator.ts";
import { presentDiagnostic } from "../project/present.ts";
import { describeFailure, type FileDiagnostic, type InternalFailure } from "../project/results.ts";
import { UsageError } from "../project/usage-error.ts";
import type { Severity } from "../rules/registry.ts";
import type { Document } from "./documents.ts";
import type { Session } from "./session.ts";

const SOURCE = "classwise";
/** Long enough for a burst of edits, and the request that follows a keystroke, to be handled first. */
const EDIT_DELAY_MILLISECONDS = 5;
/** The other open files wait until the typing pauses. */
const PAUSE_MILLISECONDS = 200;

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

interface Published {
  readonly revision: number;
  readonly findings: readonly FileDiagnostic[];
  /** What the editor was sent. */
  readonly fingerprint: string;
}

export class Diagnostics {
  private readonly published = new WeakMap<Document, Published>();
  private readonly edited = new Set<Document>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  /** After any change. The document that was edited, if any, goes first. */
  refresh(edited?: Document): void {
    if (edited) this.edited.add(edited);
    this.checkNextAfter(EDIT_DELAY_MILLISECONDS);
  }

  clear(document: Document): void {
    this.edited.delete(document);
    this.session.connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  fixesIn(document: Document, range: Range): CodeAction[] {
    const { workspace, documents } = this.session;
    const { findings } = this.upToDate(document) ?? this.publish(document);
    return workspace.query(document.path, (view) => {
      const { module } = view;
      const [start, end] = [range.start, range.end].map((position) => documents.offset(module, position));
      const touched = findings.filter((finding) => {
        const span = spanOf(module, finding);
        return span.start <= end && start <= span.end;
      });
      return touched.flatMap((finding) =>
        fixesFor(view, finding).map(({ title, span, text, isRepair }) => ({
          title,
          kind: CodeActionKind.QuickFix,
          isPreferred: isRepair,
          diagnostics: [this.convert(module, finding)],
          edit: { changes: { [document.uri]: [{ range: documents.range(module, span), newText: text }] } },
        })),
      );
    });
  }

  private upToDate(document: Document): Published | undefined {
    const published = this.published.get(document);
    return published?.revision === this.session.workspace.revision ? published : undefined;
  }

  private checkNextAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.checkNext(), milliseconds);
  }

  /** One file at a time, so that messages are heard in between. */
  private checkNext(): void {
    const next = [...this.edited, ...this.session.documents.all()].find((document) => !this.upToDate(document));
    if (!next) return;
    const wasEdited = this.edited.has(next);
    this.publish(next);
    this.checkNextAfter(wasEdited && this.edited.size === 0 ? PAUSE_MILLISECONDS : 0);
  }

  private publish(document: Document): Published {
    const { uri, version } = document;
    const { findings, diagnostics } = this.check(document);
    const fingerprint = JSON.stringify([version, diagnostics]);
    if (fingerprint !== this.published.get(document)?.fingerprint)
      this.session.connection.sendDiagnostics({ uri, version, diagnostics });
    const published = { revision: this.session.workspace.revision, findings, fingerprint };
    this.published.set(document, published);
    this.edited.delete(document);
    return published;
  }

  private check({ path }: Document): { findings: readonly FileDiagnostic[]; diagnostics: Diagnostic[] } {
    const { workspace } = this.session;
    try {
      const { diagnostics: findings, failure } = workspace.check(path);
      const diagnostics = workspace.query(path, ({ module }) => findings.map((one) => this.convert(module, one)));
      return { findings, diagnostics: failure ? [...diagnostics, this.reportFailure(failure)] : diagnostics };
    } catch (error) {
      const isUsage = error instanceof UsageError;
      return {
        findings: [],
        diagnostics: [isUsage ? notChecked(error.message) : this.reportFailure(describeFailure(error))],
      };
    }
  }

  private reportFailure({ message, trace }: InternalFailure): Diagnostic {
    this.session.connection.console.error(trace);
    return notChecked(`internal failure: ${message}`);
  }

  private convert(module: SourceModule, finding: FileDiagnostic): Diagnostic {
    const { documents, addresses, client } = this.session;
    const { message, notes, help, rule } = presentDiagnostic(addresses.folderFor(module.path), finding);
    const { relatedInformation, tagSupport } = client.textDocument?.publishDiagnostics ?? {};
    const related = relatedInformation ? this.placesInNotes(finding, notes) : [];
    return {
      range: documents.range(module, spanOf(module, finding)),
      severity: SEVERITIES[finding.severity],
      source: SOURCE,
      code: rule,
      message: [message, ...notes, ...(help === undefined ? [] : [`help: ${help}`])].join("\n"),
      ...(related.length > 0 && { relatedInformation: related }),
      ...(tagSupport && rule === "deprecated" && { tags: [DiagnosticTag.Deprecated] }),
    };
  }

  private placesInNotes({ notes }: FileDiagnostic, texts: readonly string[]): DiagnosticRelatedInformation[] {
    const { workspace, documents } = this.session;
    return notes.flatMap((note, index) =>
      note
        .filter((part) => typeof part !== "string")
        .map(({ path, line }) =>
          workspace.query(path, ({ module }) => {
            const start = linesOf(module).lineStart(line);
            return { location: documents.location({ module, start, end: start }), message: texts[index] };
          }),
        ),
    );
  }
}

/** It stands where findings would, so that a file that was not checked does not look clean. */
function notChecked(cause: string): Diagnostic {
  const range = Range.create(0, 0, 0, 0);
  return { range, severity: DiagnosticSeverity.Error, source: SOURCE, message: `this file is not checked: ${cause}` };
}
