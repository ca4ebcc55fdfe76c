/** The diagnostics of every file, open or not, for an editor that asks. */

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import {
  type Diagnostic,
  DocumentDiagnosticReportKind,
  type WorkspaceDocumentDiagnosticReport,
} from "vscode-languageserver/node";
import { isPythonPath } from "../../ide/workspace/workspace.ts";
import { type Diagnostics, fingerprintOf } from "../diagnostics.ts";
import type { Session } from "../session.ts";

/** The files that are not open wait until the typing has paused this long. */
const PAUSE_MILLISECONDS = 300;
const FILES_IN_A_PART = 50;

export function serveWorkspaceDiagnostics(session: Session, diagnostics: Diagnostics): void {
  const { connection, workspace, documents, addresses } = session;
  /** Editors ask every few seconds, whether or not anything has changed. */
  const known = new Map<string, { readonly revision: number; readonly items: Diagnostic[] }>();

  function reportOn(
    path: string,
    previous: ReadonlyMap<string | undefined, string>,
  ): WorkspaceDocumentDiagnosticReport {
    const { revision } = workspace;
    const document = documents.all().find((one) => one.path === path);
    const uri = document?.uri ?? addresses.uriOf(path);
    const kept = known.get(path);
    // Code is dimmed only where it can be seen.
    const items =
      kept?.revision === revision
        ? kept.items
        : diagnostics.itemsOf(uri, path).filter(({ code, tags }) => document || code || !tags);
    known.set(path, { revision, items });
    const common = { uri, version: document?.version ?? null, resultId: fingerprintOf(items) };
    return common.resultId === previous.get(path)
      ? { ...common, kind: DocumentDiagnosticReportKind.Unchanged }
      : { ...common, kind: DocumentDiagnosticReportKind.Full, items };
  }

  connection.languages.diagnostics.onWorkspace(async ({ previousResultIds }, token, _, parts) => {
    await diagnostics.due(undefined);
    const previous = new Map(previousResultIds.map(({ uri, value }) => [session.pathOf(uri), value]));
    const wanted = (path: string) => isPythonPath(path) && session.options.closedFiles !== false;
    const paths = session.answer(token, () => workspace.sourceFiles().filter(wanted)) ?? [];
    session.answer(token, () => workspace.prepareToCheck(paths));
    // What was reported of a file that is gone, or no longer checked, is taken back.
    const present = new Set([...paths, ...documents.all().map(({ path }) => path)]);
    for (const path of known.keys()) if (!present.has(path)) known.delete(path);
    const items: WorkspaceDocumentDiagnosticReport[] = previousResultIds
      .filter(({ uri }) => !present.has(session.pathOf(uri) ?? ""))
      .map(({ uri }) => ({ uri, version: null, kind: DocumentDiagnosticReportKind.Full, items: [] }));
    let { revision } = workspace;
    for (const path of paths) {
      await nextTurn();
      while (revision !== workspace.revision) {
        revision = workspace.revision;
        await sleep(PAUSE_MILLISECONDS);
      }
      items.push(...(session.answer(token, () => [reportOn(path, previous)]) ?? []));
      if (parts && items.length >= FILES_IN_A_PART) parts.report({ items: items.splice(0) });
    }
    // Once parts are sent, the answer itself must be empty.
    parts?.report({ items: items.splice(0) });
    return { items };
  });
}
