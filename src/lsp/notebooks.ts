/** Follows the notebooks that the editor has open. Each is one module, and each of its Python cells a document. */

import type { ServerCapabilities, TextDocumentIdentifier } from "vscode-languageserver/node";
import { isNotebook } from "../modules/notebook.ts";
import type { Diagnostics } from "./diagnostics.ts";
import type { Session } from "./session.ts";

export function followNotebooks(session: Session, diagnostics: Diagnostics): ServerCapabilities {
  const { connection, documents, addresses, workspace } = session;
  const { synchronization } = connection.notebooks;
  const pathOf = (uri: string) => {
    const path = addresses.pathOf(uri);
    return path === undefined || isNotebook(path) ? path : `${path}.ipynb`;
  };
  const update = (path: string) => {
    workspace.setText(path, documents.textOf(path));
    diagnostics.refresh(path);
  };
  const closeCells = (cells: readonly TextDocumentIdentifier[]) => {
    for (const document of cells.flatMap(({ uri }) => documents.get(uri) ?? [])) {
      documents.close(document);
      diagnostics.clear(document);
    }
  };

  synchronization.onDidOpenNotebookDocument(({ notebookDocument: { uri, cells }, cellTextDocuments }) => {
    const path = pathOf(uri);
    if (path === undefined) return;
    for (const item of cellTextDocuments) documents.openCell(path, item);
    documents.arrangeCells(
      path,
      cells.map(({ document }) => document),
    );
    update(path);
  });

  synchronization.onDidChangeNotebookDocument(({ notebookDocument, change: { cells } }) => {
    const path = pathOf(notebookDocument.uri);
    if (path === undefined || !cells) return;
    if (cells.structure) {
      const { array, didOpen = [], didClose = [] } = cells.structure;
      closeCells(didClose);
      for (const item of didOpen) documents.openCell(path, item);
      const added = array.cells?.map(({ document }) => document) ?? [];
      documents.arrangeCells(path, documents.cellsIn(path).toSpliced(array.start, array.deleteCount, ...added));
    }
    for (const {
      document: { uri, version },
      changes,
    } of cells.textContent ?? []) {
      const document = documents.get(uri);
      if (document) documents.edit(document, version, changes);
    }
    update(path);
  });

  synchronization.onDidCloseNotebookDocument(({ notebookDocument }) => {
    const path = pathOf(notebookDocument.uri);
    if (path === undefined) return;
    closeCells(documents.cellsIn(path).map((uri) => ({ uri })));
    documents.arrangeCells(path, []);
    workspace.setText(path, null);
  });

  return { notebookDocumentSync: { notebookSelector: [{ cells: [{ language: "python" }] }] } };
}
