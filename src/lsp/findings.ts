/** Checks one file, and puts what is found in the protocol's terms. */

import {
  type Diagnostic,
  type DiagnosticRelatedInformation,
  DiagnosticSeverity,
  DiagnosticTag,
  Range,
} from "vscode-languageserver/node";
import { unreachableSpans } from "../ide/annotations/unreachable.ts";
import { spanOf } from "../ide/fixes/fixes.ts";
import { offsetInCell } from "../ide/workspace/cells.ts";
import type { View } from "../ide/workspace/view.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { presentDiagnostic } from "../project/present.ts";
import type { FileDiagnostic, InternalFailure } from "../project/results.ts";
import { describeFailure } from "../project/results.ts";
import { UsageError } from "../project/usage-error.ts";
import type { Severity } from "../rules/registry.ts";
import type { Session } from "./session.ts";

const SOURCE = "classwise";

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export interface LocatedDiagnostic {
  /** Of the file, or of a cell of it. */
  readonly uri: string;
  readonly diagnostic: Diagnostic;
  /** Absent for code that is only dimmed. */
  readonly finding?: FileDiagnostic;
}

export interface Findings {
  readonly located: readonly LocatedDiagnostic[];
  /** What went wrong with the check itself. */
  readonly general: readonly Diagnostic[];
}

export function findingsOf(session: Session, path: string): Findings {
  const { workspace, connection } = session;
  const internal = ({ message, trace }: InternalFailure) => {
    connection.console.error(trace);
    return notChecked(`internal failure: ${message}`);
  };
  try {
    const { diagnostics, failure, settingsProblem, isChecked } = workspace.check(path);
    const located = workspace.query(path, (view) => [
      ...diagnostics.map((finding) => locate(session, view.module, finding)),
      ...(isChecked && !failure ? dimmed(session, view) : []),
    ]);
    const outdated = settingsProblem === null ? [] : [atTop(`the last good settings are in use: ${settingsProblem}`)];
    return { located, general: failure ? [...outdated, internal(failure)] : outdated };
  } catch (error) {
    return {
      located: [],
      general: [error instanceof UsageError ? notChecked(error.message) : internal(describeFailure(error))],
    };
  }
}

/** An editor says what it can show for the way in which it gets diagnostics. */
function supportOf({ client: { textDocument } }: Session) {
  const { relatedInformation, tagSupport } = { ...textDocument?.publishDiagnostics, ...textDocument?.diagnostic };
  return { relatedInformation, tags: tagSupport?.valueSet ?? [] };
}

function locate(session: Session, module: SourceModule, finding: FileDiagnostic): LocatedDiagnostic {
  const { documents, addresses } = session;
  const { message, notes, help, rule } = presentDiagnostic(addresses.folderFor(module.path), finding);
  const { relatedInformation, tags } = supportOf(session);
  const related = relatedInformation ? placesInNotes(session, finding, notes) : [];
  const { uri, range } = documents.location({ module, ...spanOf(module, finding) });
  const diagnostic = {
    range,
    severity: SEVERITIES[finding.severity],
    source: SOURCE,
    code: rule,
    message: [message, ...notes, ...(help === undefined ? [] : [`help: ${help}`])].join("\n"),
    ...(related.length > 0 && { relatedInformation: related }),
    ...(tags.includes(DiagnosticTag.Deprecated) && rule === "deprecated" && { tags: [DiagnosticTag.Deprecated] }),
  };
  return { uri, diagnostic, finding };
}

function placesInNotes(
  { workspace, documents }: Session,
  { notes }: FileDiagnostic,
  texts: readonly string[],
): DiagnosticRelatedInformation[] {
  return notes.flatMap((note, index) =>
    note
      .filter((part) => typeof part !== "string")
      .map(({ path, cell, line }) =>
        workspace.query(path, ({ module }) => {
          const start = offsetInCell(module, cell, line, 1);
          return { location: documents.location({ module, start, end: start }), message: texts[index] };
        }),
      ),
  );
}

/** Only for an editor that dims, since any other would list it as a problem. */
function dimmed(session: Session, view: View): LocatedDiagnostic[] {
  const { module } = view;
  if (!supportOf(session).tags.includes(DiagnosticTag.Unnecessary)) return [];
  return unreachableSpans(view).map((span) => {
    const { uri, range } = session.documents.location({ module, ...span });
    const message = "this code is taken to be unreachable, and is not checked";
    return {
      uri,
      diagnostic: {
        range,
        severity: DiagnosticSeverity.Hint,
        source: SOURCE,
        message,
        tags: [DiagnosticTag.Unnecessary],
      },
    };
  });
}

/** It stands where findings would, so that a file that was not checked does not look clean. */
function notChecked(cause: string): Diagnostic {
  return atTop(`this file is not checked: ${cause}`);
}

function atTop(message: string): Diagnostic {
  return { range: Range.create(0, 0, 0, 0), severity: DiagnosticSeverity.Error, source: SOURCE, message };
}
