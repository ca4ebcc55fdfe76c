/** The type hierarchy and the call hierarchy. */

import {
  type CallHierarchyItem,
  type ServerCapabilities,
  SymbolKind,
  type TypeHierarchyItem,
} from "vscode-languageserver/node";
import type { Caller, Calls } from "../../ide/navigation/calls.ts";
import { calledNamesAt, callersAt, incomingCalls, outgoingCalls } from "../../ide/navigation/calls.ts";
import type { ClassEntry } from "../../ide/navigation/hierarchy.ts";
import { basesAt, classAt, subclassesIn } from "../../ide/navigation/hierarchy.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Span } from "../../syntax/nodes.ts";
import type { Session } from "../session.ts";
import { SYMBOL_KINDS } from "./navigation.ts";

export function serveHierarchies(session: Session): ServerCapabilities {
  serveTypes(session);
  serveCalls(session);
  return { typeHierarchyProvider: true, callHierarchyProvider: true };
}

function positionOf({ uri, selectionRange }: TypeHierarchyItem | CallHierarchyItem) {
  return { textDocument: { uri }, position: selectionRange.start };
}

function placeOfItem({ documents }: Session, place: Place, extent: Span) {
  const { uri, range: selectionRange } = documents.location(place);
  return { uri, selectionRange, range: documents.range(place.module, extent) };
}

function serveTypes(session: Session): void {
  const { typeHierarchy } = session.connection.languages;
  const itemOf = ({ name, place, extent }: ClassEntry): TypeHierarchyItem => ({
    name,
    kind: SymbolKind.Class,
    detail: place.module.name,
    ...placeOfItem(session, place, extent),
  });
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
    const search = session.search(token);
    return search.ask([base.place.module.path, ...search.sourceFiles()], (view) =>
      subclassesIn(view, base).map(itemOf),
    );
  });
}

function serveCalls(session: Session): void {
  const { callHierarchy } = session.connection.languages;
  const itemOf = ({ name, role, container, place, extent }: Caller): CallHierarchyItem => ({
    name,
    kind: SYMBOL_KINDS[role],
    detail: container,
    ...placeOfItem(session, place, extent),
  });
  const rangesOf = ({ sites }: Calls) => sites.map((site) => session.documents.location(site).range);
  callHierarchy.onPrepare((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const callers = callersAt(view, offset);
      return callers.length > 0 ? callers.map(itemOf) : undefined;
    }),
  );
  callHierarchy.onIncomingCalls(async ({ item }, token) => {
    const names = item.kind === SymbolKind.Module ? null : session.atPosition(positionOf(item), token, calledNamesAt);
    const calls = await incomingCalls(names ?? [], session.search(token));
    return calls.map((one) => ({ from: itemOf(one.other), fromRanges: rangesOf(one) }));
  });
  callHierarchy.onOutgoingCalls(({ item }, token) =>
    session.atPosition(positionOf(item), token, (view, offset) =>
      outgoingCalls(view, { offset, isModule: item.kind === SymbolKind.Module }).map((one) => ({
        to: itemOf(one.other),
        fromRanges: rangesOf(one),
      })),
    ),
  );
}
