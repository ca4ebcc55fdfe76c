/** Edits to modules, in the richest form that the editor takes. */

import type { RenameFile, TextDocumentEdit, TextEdit, WorkspaceEdit } from "vscode-languageserver/node";
import type { Move } from "../ide/rename/relocation.ts";
import type { ModuleEdit } from "../ide/workspace/edits.ts";
import type { Session } from "./session.ts";

const DOUBTFUL = "doubtful";
const CAUTIONED = "cautioned";

export interface Change {
  readonly edits: readonly ModuleEdit[];
  /** Made only if the user confirms them, and left out for an editor that cannot ask. */
  readonly doubtful?: readonly ModuleEdit[];
  /** With one of these, every edit waits for the user's word. */
  readonly cautions?: readonly string[];
  /** Made after the edits. */
  readonly moves?: readonly Move[];
}

export function textEdit({ documents }: Session, { module, start, end, text }: ModuleEdit): TextEdit {
  const range = documents.range(module, { start, end });
  // In a notebook, a prompt or a magic may stand before the code, and whole lines belong before that too.
  const addsLines = start === end && text.endsWith("\n") && module.text[start - 1] === "\n";
  const lineStart = { line: range.start.line, character: 0 };
  return { range: addsLines ? { start: lineStart, end: lineStart } : range, newText: text };
}

export function canMoveFiles({ client }: Session): boolean {
  const { documentChanges, resourceOperations } = client.workspace?.workspaceEdit ?? {};
  return documentChanges === true && resourceOperations?.includes("rename") === true;
}

export function canAsk({ client }: Session): boolean {
  const { documentChanges, changeAnnotationSupport } = client.workspace?.workspaceEdit ?? {};
  return documentChanges === true && changeAnnotationSupport !== undefined;
}

export function workspaceEdit(
  session: Session,
  { edits, doubtful = [], cautions = [], moves = [] }: Change,
): WorkspaceEdit {
  const { documents, addresses, client } = session;
  const documentChanges = client.workspace?.workspaceEdit?.documentChanges;
  const asked = canAsk(session) ? doubtful : [];
  const caution = canAsk(session) && cautions.length > 0 && { annotationId: CAUTIONED };
  const byUri = new Map<string, TextEdit[]>();
  for (const [index, edit] of [...edits, ...asked].entries()) {
    const { uri } = documents.location(edit);
    if (!byUri.has(uri)) byUri.set(uri, []);
    byUri
      .get(uri)
      ?.push({ ...textEdit(session, edit), ...(index < edits.length ? caution : { annotationId: DOUBTFUL }) });
  }
  if (!documentChanges) return { changes: Object.fromEntries(byUri) };
  const texts = [...byUri].map(
    ([uri, changes]): TextDocumentEdit => ({
      textDocument: { uri, version: documents.get(uri)?.version ?? null },
      edits: changes,
    }),
  );
  const renames = moves.map(
    ({ from, to }): RenameFile => ({
      kind: "rename",
      oldUri: addresses.uriOf(from),
      newUri: addresses.uriOf(to),
      ...caution,
    }),
  );
  const changeAnnotations = {
    ...(asked.length > 0 && { [DOUBTFUL]: { label: "These may name it too", needsConfirmation: true } }),
    ...(caution && {
      [CAUTIONED]: { label: "This may change the program", description: cautions.join("; "), needsConfirmation: true },
    }),
  };
  return { documentChanges: [...texts, ...renames], ...((asked.length > 0 || caution) && { changeAnnotations }) };
}
