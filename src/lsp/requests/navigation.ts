/** The requests that lead to other places: definitions, implementations, references and symbols. */

import {
  type CancellationToken,
  type DocumentSymbol,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { touches } from "../../ide/names/spots.ts";
import { declarationsAt, definitionsAt, typeDefinitionsAt } from "../../ide/navigation/definitions.ts";
import { findImplementations, implementedAt } from "../../ide/navigation/implementations.ts";
import { findReferences, soughtAt } from "../../ide/navigation/references.ts";
import {
  type FlatEntry,
  flatten,
  matchRank,
  type OutlineEntry,
  outline,
  type SymbolRole,
} from "../../ide/navigation/symbols.ts";
import { isProvided } from "../../ide/workspace/cells.ts";
import type { View } from "../../ide/workspace/view.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Session } from "../session.ts";

export const SYMBOL_KINDS: Readonly<Record<SymbolRole, SymbolKind>> = {
  module: SymbolKind.Module,
  class: SymbolKind.Class,
  function: SymbolKind.Function,
  method: SymbolKind.Method,
  property: SymbolKind.Property,
  attribute: SymbolKind.Field,
  variable: SymbolKind.Variable,
  constant: SymbolKind.Constant,
  type: SymbolKind.TypeParameter,
};

/** The editor asks again as the query grows. */
const MOST_WORKSPACE_SYMBOLS = 500;

export function serveNavigation(session: Session): ServerCapabilities {
  serveDefinitions(session);
  serveReferences(session);
  serveSymbols(session);
  return {
    definitionProvider: true,
    declarationProvider: true,
    typeDefinitionProvider: true,
    referencesProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    implementationProvider: true,
  };
}

function serveDefinitions(session: Session): void {
  const { connection, documents } = session;
  const leadingTo =
    (find: (view: View, offset: number) => Place[]) => (params: TextDocumentPositionParams, token: CancellationToken) =>
      session.atPosition(params, token, (view, offset) => find(view, offset).map((place) => documents.location(place)));
  connection.onDefinition(leadingTo(definitionsAt));
  connection.onDeclaration(leadingTo(declarationsAt));
  connection.onTypeDefinition(leadingTo(typeDefinitionsAt));
  connection.onImplementation(async (params, token) => {
    const implemented = session.atPosition(params, token, implementedAt);
    const places = implemented && (await findImplementations(implemented, session.search(token)));
    return places?.map((place) => documents.location(place));
  });
}

function serveReferences(session: Session): void {
  session.connection.onReferences((params, token) => {
    const sought = session.atPosition(params, token, soughtAt);
    if (!sought) return null;
    return findReferences(sought, session.search(token), (reference) =>
      params.context.includeDeclaration || reference.role !== "declaration"
        ? [session.documents.location(reference)]
        : [],
    );
  });
}

function serveSymbols(session: Session): void {
  const { connection, documents, client } = session;
  const nested = (module: SourceModule, { name, role, extent, children }: OutlineEntry): DocumentSymbol => ({
    name: name.name,
    kind: SYMBOL_KINDS[role],
    range: documents.range(module, extent),
    selectionRange: documents.range(module, name),
    children: children.map((child) => nested(module, child)),
  });
  const flat = (module: SourceModule, { name, role, container }: FlatEntry): SymbolInformation => ({
    name: name.name,
    kind: SYMBOL_KINDS[role],
    location: documents.location({ module, start: name.start, end: name.end }),
    containerName: container || module.name,
  });

  connection.onDocumentSymbol(({ textDocument }, token) =>
    session.inDocument(textDocument.uri, token, ({ module }) => {
      const extent = documents.extent(textDocument.uri, module);
      const entries = outline(
        module.tree.statements.filter(({ start }) => touches(extent, start)),
        true,
      );
      return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? entries.map((entry) => nested(module, entry))
        : flatten(entries).map((entry) => flat(module, entry));
    }),
  );

  connection.onWorkspaceSymbol(async ({ query }, token) => {
    const search = session.search(token);
    const matches = await search.ask(search.sourceFiles(), ({ module }) =>
      flatten(outline(module.tree.statements, false)).flatMap((entry) => {
        const rank = matchRank(query, entry.name.name);
        return rank === undefined || isProvided({ module, ...entry.extent }) ? [] : { module, entry, rank };
      }),
    );
    const best = matches.sort((a, b) => a.rank - b.rank).slice(0, MOST_WORKSPACE_SYMBOLS);
    return best.map(({ module, entry }) => flat(module, entry));
  });
}
