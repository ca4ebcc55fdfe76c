/** Completion, and the details of one of its items. */

import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  InsertTextMode,
  type Range,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import type { Candidate } from "../../ide/completion/candidates.ts";
import { completionAt, importCandidates } from "../../ide/completion/completion.ts";
import { importText } from "../../ide/imports/import-edits.ts";
import { lineBreakOf } from "../../ide/workspace/edits.ts";
import type { View } from "../../ide/workspace/view.ts";
import { markup } from "../markup.ts";
import type { Session } from "../session.ts";
import { textEdit } from "../workspace-edits.ts";

const KINDS: Readonly<Record<Candidate["role"], CompletionItemKind>> = {
  module: CompletionItemKind.Module,
  class: CompletionItemKind.Class,
  function: CompletionItemKind.Function,
  method: CompletionItemKind.Method,
  property: CompletionItemKind.Property,
  attribute: CompletionItemKind.Field,
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  type: CompletionItemKind.TypeParameter,
  argument: CompletionItemKind.Variable,
  keyword: CompletionItemKind.Keyword,
  string: CompletionItemKind.Value,
};

const QUOTES = ['"', "'"];

export function serveCompletion(session: Session): ServerCapabilities {
  const { connection, documents, workspace, client, indexing } = session;
  /** The latest list, whose items the editor may ask about. */
  let latest: { readonly view: View; readonly candidates: readonly Candidate[] } | undefined;

  connection.onCompletion(async (params, token) => {
    const { revision } = workspace;
    const found = session.atPosition(params, token, (view, offset) => ({
      path: view.module.path,
      ...completionAt(view, offset, workspace.catalogueFor(view.module.path)),
    }));
    // The quote may have been the one that ends a string.
    const isAfterQuote = QUOTES.includes(params.context?.triggerCharacter ?? "");
    if (!found || (isAfterQuote && found.takesImports)) return null;
    const isIncomplete = found.takesImports && session.options.autoImports !== false;
    const importables = isIncomplete ? await indexing.read(found.path, "awaited") : undefined;
    session.requireRevision(revision);
    return session.inDocument(params.textDocument.uri, token, (view) => {
      const candidates = [...found.candidates, ...(importables ? importCandidates(view, found, importables) : [])];
      latest = { view, candidates };
      const range = documents.range(view.module, found.span);
      const width = String(candidates.length).length;
      const items = candidates.map((one, index) => ({
        ...itemOf(session, view, one, range),
        sortText: String(index).padStart(width, "0"),
      }));
      return { isIncomplete, items };
    });
  });

  connection.onCompletionResolve((item, token) => {
    const candidate = latest?.candidates[Number(item.sortText)];
    if (!latest || candidate?.label !== item.label) return item;
    const { view } = latest;
    const details = session.answer(token, () => view.analysis.analyzer.run(() => candidate.details(view)));
    if (!details) return item;
    const formats = client.textDocument?.completion?.completionItem?.documentationFormat;
    const { code, documentation } = details;
    return {
      ...item,
      detail: candidate.imported ? `${importText(candidate.imported)}\n${code}` : code,
      ...(documentation !== null && { documentation: markup(formats, null, [documentation]) }),
    };
  });

  return { completionProvider: { triggerCharacters: [".", ...QUOTES], resolveProvider: true } };
}

function itemOf(session: Session, { module }: View, candidate: Candidate, range: Range): CompletionItem {
  const { label, role, imported, insertion, edits = [] } = candidate;
  const { snippetSupport, labelDetailsSupport, insertTextModeSupport } =
    session.client.textDocument?.completion?.completionItem ?? {};
  const item: CompletionItem = { label, kind: KINDS[role], textEdit: { range, newText: label } };
  if (edits.length > 0) item.additionalTextEdits = edits.map((edit) => textEdit(session, edit));
  if (imported) item.detail = importText(imported);
  if (imported && labelDetailsSupport) item.labelDetails = { description: imported.module || imported.name };
  if (!insertion) return item;
  const { head, body, indent, unit } = insertion;
  const lineBreak = lineBreakOf(module);
  if (snippetSupport) {
    // An editor indents the later lines of a snippet itself.
    const newText = `${escaped(head)}${lineBreak}\t\${0:${escaped(body)}}`;
    return { ...item, textEdit: { range, newText }, insertTextFormat: InsertTextFormat.Snippet };
  }
  const newText = head + lineBreak + indent + unit + body;
  return {
    ...item,
    textEdit: { range, newText },
    ...(insertTextModeSupport && { insertTextMode: InsertTextMode.asIs }),
  };
}

const escaped = (text: string): string => text.replace(/[\\$}]/g, "\\$&");
