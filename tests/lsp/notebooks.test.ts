/** A notebook that is open in the editor, cell by cell. */

import { beforeAll, expect, test } from "vitest";
import {
  type CompletionList,
  CompletionRequest,
  DefinitionRequest,
  DidChangeNotebookDocumentNotification,
  DidCloseNotebookDocumentNotification,
  DidOpenNotebookDocumentNotification,
  DocumentSymbolRequest,
  HoverRequest,
  NotebookCellKind,
  type NotebookDocumentChangeEvent,
  Range,
  RenameRequest,
  SemanticTokensRequest,
} from "vscode-languageserver-protocol/node";
import { type Editor, useEditors } from "./editor.ts";

const { start } = useEditors();
const TEXTS = ["%matplotlib inline\nwidth = 1.5\nfiles = !ls", "# A *title*", "%time print(width, nowhere)\nshuti"];
const cell = (index: number) => `cell:book#${index}`;
const at = (index: number, line: number, character: number) => ({
  textDocument: { uri: cell(index) },
  position: { line, character },
});
let editor: Editor;

const documentOf = (index: number, text: string) => ({
  uri: cell(index),
  languageId: index === 1 ? "markdown" : "python",
  version: editor.nextVersion(cell(index)),
  text,
});

function change(cells: NotebookDocumentChangeEvent["cells"]): Promise<void> {
  const notebookDocument = { uri: editor.uri("book.ipynb"), version: 2 };
  return editor.connection.sendNotification(DidChangeNotebookDocumentNotification.type, {
    notebookDocument,
    change: { cells },
  });
}

beforeAll(async () => {
  editor = await start({});
  const cells = TEXTS.map((_, index) => ({
    kind: index === 1 ? NotebookCellKind.Markup : NotebookCellKind.Code,
    document: cell(index),
  }));
  await editor.connection.sendNotification(DidOpenNotebookDocumentNotification.type, {
    notebookDocument: { uri: editor.uri("book.ipynb"), notebookType: "jupyter-notebook", version: 1, cells },
    cellTextDocuments: TEXTS.map((text, index) => documentOf(index, text)),
  });
});

test("each cell has its own diagnostics", async () => {
  expect(await editor.diagnostics(cell(0))).toEqual([]);
  expect(await editor.diagnostics(cell(2))).toMatchObject([
    { range: Range.create(0, 19, 0, 26) },
    { range: Range.create(1, 0, 1, 5) },
  ]);
});

test("names are followed from cell to cell", async () => {
  const { connection } = editor;
  const [defined, used] = [Range.create(1, 0, 1, 5), Range.create(0, 12, 0, 17)];
  expect(await connection.sendRequest(HoverRequest.type, at(2, 0, 13))).toMatchObject({
    contents: { value: "width: float" },
    range: used,
  });
  expect(await connection.sendRequest(DefinitionRequest.type, at(2, 0, 13))).toEqual([
    { uri: cell(0), range: defined },
  ]);
  expect(await connection.sendRequest(RenameRequest.type, { ...at(0, 1, 0), newName: "w" })).toEqual({
    changes: { [cell(0)]: [{ range: defined, newText: "w" }], [cell(2)]: [{ range: used, newText: "w" }] },
  });
});

test("a cell's symbols, colours and imports are its own", async () => {
  const { connection } = editor;
  expect(await connection.sendRequest(DocumentSymbolRequest.type, at(0, 0, 0))).toMatchObject([
    { name: "width" },
    { name: "files" },
  ]);
  expect((await connection.sendRequest(SemanticTokensRequest.type, at(0, 0, 0)))?.data).toHaveLength(2 * 5);
  const { items } = (await connection.sendRequest(CompletionRequest.type, at(2, 1, 5))) as CompletionList;
  expect(items.find(({ label }) => label === "shutil")).toMatchObject({
    textEdit: { range: Range.create(1, 0, 1, 5) },
    additionalTextEdits: [{ range: Range.create(0, 0, 0, 0), newText: "import shutil\n\n" }],
  });
});

test("cells are added, edited and closed", async () => {
  const added = { start: 1, deleteCount: 0, cells: [{ kind: NotebookCellKind.Code, document: cell(3) }] };
  await change({ structure: { array: added, didOpen: [documentOf(3, "nowhere = 1")] } });
  await editor.diagnostics(cell(2), (found) => found.length === 1);
  const document = { uri: cell(3), version: editor.nextVersion(cell(3)) };
  await change({ textContent: [{ document, changes: [{ range: Range.create(0, 0, 0, 7), text: "other" }] }] });
  await editor.diagnostics(cell(2), (found) => found.length === 2);
  await editor.connection.sendNotification(DidCloseNotebookDocumentNotification.type, {
    notebookDocument: { uri: editor.uri("book.ipynb") },
    cellTextDocuments: [0, 1, 2, 3].map((index) => ({ uri: cell(index) })),
  });
  expect(await editor.diagnostics(cell(2), (found) => found.length === 0)).toEqual([]);
});
