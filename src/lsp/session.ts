/** What the handlers of one connection share, and how a request reaches the analysis. */

import { setImmediate as nextTurn } from "node:timers/promises";
import {
  type CancellationToken,
  type ClientCapabilities,
  type Connection,
  ErrorCodes,
  LSPErrorCodes,
  type PositionEncodingKind,
  ResponseError,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { RenameRefused } from "../ide/rename/proposal.ts";
import type { Search } from "../ide/workspace/search.ts";
import type { View } from "../ide/workspace/view.ts";
import { Workspace } from "../ide/workspace/workspace.ts";
import { bundledTypeshed } from "../node/check-here.ts";
import { disk } from "../node/disk.ts";
import { nodeHost } from "../node/host.ts";
import type { Installation } from "../node/installation.ts";
import { describeFailure } from "../project/results.ts";
import { UsageError } from "../project/usage-error.ts";
import { Addresses } from "./addresses.ts";
import { builtInDocstrings } from "./built-in-docstrings.ts";
import { Documents } from "./documents.ts";
import { Indexing } from "./indexing.ts";
import type { EditorOptions } from "./options.ts";
import { WatchedDisk } from "./watched-disk.ts";

/** How long a search works before it lets other messages in. */
const SLICE_MILLISECONDS = 20;

export class Session {
  readonly disk = new WatchedDisk();
  readonly addresses = new Addresses();
  readonly documents: Documents;
  readonly workspace: Workspace;
  readonly indexing = new Indexing(this);
  options: EditorOptions = {};

  constructor(
    readonly connection: Connection,
    readonly client: ClientCapabilities,
    encoding: PositionEncodingKind,
    installation: Installation,
  ) {
    this.documents = new Documents(this.addresses, encoding);
    this.workspace = new Workspace({
      disk: this.disk,
      unwatchedDisk: disk,
      typeshed: bundledTypeshed(installation),
      hostIn: nodeHost,
      builtInDocstring: builtInDocstrings(installation),
    });
  }

  pathOf(uri: string): string | undefined {
    return this.documents.get(uri)?.path ?? this.addresses.pathOf(uri);
  }

  /** Null if the URI names no Python that can be analysed. */
  inDocument<T>(uri: string, token: CancellationToken, ask: (view: View) => T | undefined): T | null {
    const path = this.pathOf(uri);
    return this.answer(token, () => (path === undefined ? undefined : this.workspace.query(path, ask)));
  }

  atPosition<T>(
    { textDocument, position }: TextDocumentPositionParams,
    token: CancellationToken,
    ask: (view: View, offset: number) => T | undefined,
  ): T | null {
    return this.inDocument(textDocument.uri, token, (view) =>
      ask(view, this.documents.offset(textDocument.uri, view.module, position)),
    );
  }

  /** It gives up if the request is cancelled, or if an edit makes its places untrue. */
  search(token: CancellationToken): Search {
    const { workspace } = this;
    const { revision } = workspace;
    return {
      sourceFiles: () => this.answer(token, () => workspace.sourceFiles()) ?? [],
      settingsFiles: () => workspace.settingsFiles(),
      ask: async <T>(paths: readonly string[], question: (view: View) => readonly T[]) => {
        const found: (readonly T[])[] = [];
        let sliceEnd = performance.now() + SLICE_MILLISECONDS;
        for (const path of new Set(paths)) {
          if (performance.now() > sliceEnd) {
            await nextTurn();
            sliceEnd = performance.now() + SLICE_MILLISECONDS;
          }
          this.requireRevision(revision);
          found.push(this.answer(token, () => workspace.query(path, question)) ?? []);
        }
        return found.flat();
      },
    };
  }

  /** For a request that has let other messages in. */
  requireRevision(revision: number): void {
    if (revision !== this.workspace.revision)
      throw new ResponseError(LSPErrorCodes.ContentModified, "the files changed in the meantime");
  }

  /** Wrong settings give null here, since the diagnostics report them. */
  answer<T>(token: CancellationToken, work: () => T | undefined): T | null {
    if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, "cancelled");
    try {
      return work() ?? null;
    } catch (error) {
      if (error instanceof UsageError) return null;
      if (error instanceof RenameRefused) throw error;
      const { message, trace } = describeFailure(error);
      this.connection.console.error(trace);
      throw new ResponseError(ErrorCodes.InternalError, `internal failure: ${message}`);
    }
  }
}
