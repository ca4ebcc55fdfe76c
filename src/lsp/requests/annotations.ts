/** What an editor lays over the text: colours, inlay hints, highlights, folds and selections. */

import {
  type CancellationToken,
  DocumentHighlightKind,
  type FoldingRange,
  InlayHintKind,
  type Range,
  type SelectionRange,
  SemanticTokensBuilder,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { HINT_KINDS, inlayHints } from "../../ide/annotations/inlay-hints.ts";
import { foldsOf, selectionsAt } from "../../ide/annotations/ranges.ts";
import { semanticTokens, TOKEN_MODIFIERS, TOKEN_TYPES } from "../../ide/annotations/semantic-tokens.ts";
import { touches } from "../../ide/names/spots.ts";
import { highlightsAt } from "../../ide/navigation/references.ts";
import { textOf } from "../../ide/workspace/edits.ts";
import { isNotebook } from "../../modules/notebook.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Diagnostics } from "../diagnostics.ts";
import type { Session } from "../session.ts";

export function serveAnnotations(session: Session, diagnostics: Diagnostics): ServerCapabilities {
  serveTokens(session, diagnostics);
  serveHints(session, diagnostics);
  serveRanges(session);
  const legend = { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] };
  return {
    semanticTokensProvider: { legend, full: true, range: true },
    inlayHintProvider: true,
    documentHighlightProvider: true,
    foldingRangeProvider: true,
    selectionRangeProvider: true,
  };
}

/** For work on a whole file, which an editor asks for after each edit: like a check, it lets completion go first. */
async function afterTyping<T>(session: Session, diagnostics: Diagnostics, uri: string, work: () => T): Promise<T> {
  const { revision } = session.workspace;
  await diagnostics.due(session.pathOf(uri));
  session.requireRevision(revision);
  return work();
}

function serveTokens(session: Session, diagnostics: Diagnostics): void {
  const { connection, documents } = session;
  const tokensIn = (uri: string, range: Range | undefined, token: CancellationToken) =>
    afterTyping(session, diagnostics, uri, () => {
      const builder = new SemanticTokensBuilder();
      session.inDocument(uri, token, (view) => {
        const { module } = view;
        for (const one of semanticTokens(
          view,
          range ? documents.span(uri, module, range) : documents.extent(uri, module),
        )) {
          const { start, end } = documents.range(module, one);
          const modifiers = one.modifiers.reduce(
            (bits, modifier) => bits | (1 << TOKEN_MODIFIERS.indexOf(modifier)),
            0,
          );
          if (isAsWritten(session, module, one))
            builder.push(
              start.line,
              start.character,
              end.character - start.character,
              TOKEN_TYPES.indexOf(one.type),
              modifiers,
            );
        }
      });
      return { data: builder.build().data };
    });
  const { semanticTokens: requests } = connection.languages;
  requests.on(({ textDocument }, token) => tokensIn(textDocument.uri, undefined, token));
  requests.onRange(({ textDocument, range }, token) => tokensIn(textDocument.uri, range, token));
}

/** False for what stands in for a magic of a notebook. */
function isAsWritten({ documents }: Session, module: SourceModule, span: Span): boolean {
  if (!isNotebook(module.path)) return true;
  const { uri, range } = documents.location({ module, start: span.start, end: span.end });
  const positions = documents.get(uri)?.positions;
  return positions?.text.slice(positions.offset(range.start), positions.offset(range.end)) === textOf(module, span);
}

function serveHints(session: Session, diagnostics: Diagnostics): void {
  const { connection, documents } = session;
  connection.languages.inlayHint.on(({ textDocument: { uri }, range }, token) =>
    afterTyping(session, diagnostics, uri, () =>
      session.inDocument(uri, token, (view) => {
        const kinds = HINT_KINDS.filter((kind) => session.options.inlayHints?.[kind] !== false);
        return inlayHints(view, documents.span(uri, view.module, range), kinds).map(
          ({ kind, offset, label, isWritable }) => {
            const place = documents.range(view.module, { start: offset, end: offset });
            return {
              position: place.start,
              label: label.trimStart(),
              kind: kind === "argumentNames" ? InlayHintKind.Parameter : InlayHintKind.Type,
              ...(kind === "returnTypes" && { paddingLeft: true }),
              ...(kind === "parameterTypes" && { tooltip: "Inferred from how the project uses it" }),
              ...(isWritable && { textEdits: [{ range: place, newText: label }] }),
            };
          },
        );
      }),
    ),
  );
}

function serveRanges(session: Session): void {
  const { connection, documents, client } = session;
  connection.onDocumentHighlight((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const extent = documents.extent(params.textDocument.uri, view.module);
      return highlightsAt(view, offset)
        .filter(({ start }) => touches(extent, start))
        .map((reference) => ({
          range: documents.range(view.module, reference),
          kind: reference.role === "read" ? DocumentHighlightKind.Read : DocumentHighlightKind.Write,
        }));
    }),
  );

  connection.onFoldingRanges(({ textDocument: { uri } }, token) =>
    session.inDocument(uri, token, ({ module }) => {
      const extent = documents.extent(uri, module);
      const folds = foldsOf(module).filter(({ start }) => touches(extent, start));
      const ranges = folds.map((fold): FoldingRange => {
        const { start, end } = documents.range(module, fold);
        return { startLine: start.line, endLine: end.line, ...(fold.kind && { kind: fold.kind }) };
      });
      return ranges.slice(0, client.textDocument?.foldingRange?.rangeLimit);
    }),
  );

  connection.onSelectionRanges(({ textDocument: { uri }, positions }, token) =>
    session.inDocument(uri, token, ({ module }) =>
      positions.map((position) => {
        let selection: SelectionRange = { range: documents.range(module, documents.extent(uri, module)) };
        for (const span of selectionsAt(module, documents.offset(uri, module, position)))
          selection = { range: documents.range(module, span), parent: selection };
        return selection;
      }),
    ),
  );
}
