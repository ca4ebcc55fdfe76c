/** The requests that lead to other places: definitions, references, symbols and the type hierarchy. */

import {
  type CancellationToken,
  type DocumentSymbol,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
  type TextDocumentPositionParams,
  type TypeHierarchyItem,
} from "vscode-languageserver/node";
import { declarationsAt, definitionsAt, typeDefinitionsAt } from "../ide/navigation/definitions.ts";
import { basesAt, type ClassEntry, classAt, subclassesIn } from "../ide/navigation/hierarchy.ts";
import { referencesIn, soughtAt } from "../ide/navigation/references.ts";
import {
  type FlatEntry,
  flatten,
  matchRank,
  type OutlineEntry,
  outline,
  type SymbolRole,
} from "../ide/navigation/symbols.ts";
import type { View } from "../ide/workspace/view.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Place } from "../rules/diagnostic.ts";
import type { Session } from "./session.ts";

const SYMBOL_KINDS: Readonly<Record<SymbolRole, SymbolKind>> = {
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
  serveHierarchy(session);
  return {
    definitionProvider: true,
    declarationProvider: true,
    typeDefinitionProvider: true,
    referencesProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    typeHierarchyProvider: true,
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
}

function serveReferences(session: Session): void {
  session.connection.onReferences((params, token) => {
    const sought = session.atPosition(params, token, soughtAt);
    if (!sought) return null;
    const paths = sought.isLocal ? sought.paths : [...sought.paths, ...session.sourceFiles(token)];
    return session.search(paths, token, (view) =>
      referencesIn(view, sought)
        .filter(({ isDeclaration }) => params.context.includeDeclaration || !isDeclaration)
        .map((reference) => session.documents.location(reference)),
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
      const entries = outline(module.tree.statements, true);
      return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? entries.map((entry) => nested(module, entry))
        : flatten(entries).map((entry) => flat(module, entry));
    }),
  );

  connection.onWorkspaceSymbol(async ({ query }, token) => {
    const matches = await session.search(session.sourceFiles(token), token, ({ module }) =>
      flatten(outline(module.tree.statements, false)).flatMap((entry) => {
        const rank = matchRank(query, entry.name.name);
        return rank === undefined ? [] : { module, entry, rank };
      }),
    );
    const best = matches.sort((a, b) => a.rank - b.rank).slice(0, MOST_WORKSPACE_SYMBOLS);
    return best.map(({ module, entry }) => flat(module, entry));
  });
}

function serveHierarchy(session: Session): void {
  const { connection, documents } = session;
  const itemOf = ({ name, place, extent }: ClassEntry): TypeHierarchyItem => {
    const { uri, range: selectionRange } = documents.location(place);
    const range = documents.range(place.module, extent);
    return { name, kind: SymbolKind.Class, detail: place.module.name, uri, range, selectionRange };
  };
  const positionOf = ({ uri, selectionRange }: TypeHierarchyItem) => ({
    textDocument: { uri },
    position: selectionRange.start,
  });
  const { typeHierarchy } = connection.languages;

  typeHierarchy.onPrepare((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const entry = classAt(view, offset);
      return entry && [itemOf(entry)];
    }),
  );
  typeHierarchy.onSupertypes(({ item }, token) =>
    session.atPosition(positionOf(item), token, (view, offset) => basesAt(view, offset).map(itemOf)),
  );
  typeHierarchy.onSubtypes(({ item }, token) => {
    const base = session.atPosition(positionOf(item), token, classAt);
    if (!base) return null;
    const paths = [base.place.module.path, ...session.sourceFiles(token)];
    return session.search(paths, token, (view) => subclassesIn(view, base).map(itemOf));
  });
}
