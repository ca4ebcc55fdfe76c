/** Renaming a symbol, and moving files. */

import {
  type CancellationToken,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";

import { editsForMoves, movesToRename } from "../../ide/rename/moves.ts";
import type { Move } from "../../ide/rename/relocation.ts";
import { RenameRefused, rename, renameSubjectAt, requireName } from "../../ide/rename/rename.ts";
import { isPythonPath } from "../../ide/workspace/workspace.ts";
import type { Session } from "../session.ts";
import { canMoveFiles, workspaceEdit } from "../workspace-edits.ts";

const MOVED = [
  { scheme: "file", pattern: { glob: "**/*.{py,pyi}", matches: "file" } },
  { scheme: "file", pattern: { glob: "**", matches: "folder" } },
] as const;

export function serveRename(session: Session): ServerCapabilities {
  const { connection, documents, addresses, workspace, client } = session;
  const subjectAt = (params: TextDocumentPositionParams, token: CancellationToken) =>
    session.atPosition(params, token, (view, offset) => {
      const subject = renameSubjectAt(view, offset);
      if (subject && !workspace.isUsersOwn(view.module.path))
        throw new RenameRefused("this file is not part of the project");
      if (subject?.module && !canMoveFiles(session))
        throw new RenameRefused(`\`${subject.name}\` is a module, and this editor cannot rename its file`);
      return subject && { subject, range: documents.range(view.module, subject) };
    });
  const importEdits = (moves: readonly Move[], token: CancellationToken) => {
    const search = session.search(token);
    return search.ask(moves.length > 0 ? search.sourceFiles() : [], (view) => editsForMoves(view, moves));
  };

  connection.onPrepareRename((params, token) =>
    tellingWhy(async () => {
      const found = subjectAt(params, token);
      return found && { range: found.range, placeholder: found.subject.name };
    }),
  );

  connection.onRenameRequest(({ newName, ...params }, token) =>
    tellingWhy(async () => {
      const subject = subjectAt(params, token)?.subject;
      if (!subject) return null;
      if (!subject.module) return workspaceEdit(session, await rename(subject, newName, session.search(token)));
      requireName(newName);
      const moves = movesToRename(subject.module, newName, workspace.files);
      return workspaceEdit(session, { edits: await importEdits(moves, token), moves });
    }),
  );

  connection.workspace.onWillRenameFiles(async ({ files }, token) => {
    const moves = files.flatMap(({ oldUri, newUri }) => {
      const [from, to] = [oldUri, newUri].map((uri) => addresses.pathOf(uri));
      return from !== undefined && to !== undefined && isPythonPath(from) === isPythonPath(to) ? { from, to } : [];
    });
    const edits = await importEdits(moves, token);
    return edits.length > 0 ? workspaceEdit(session, { edits }) : null;
  });

  return {
    renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    workspace: { fileOperations: { willRename: { filters: [...MOVED] } } },
  };
}

async function tellingWhy<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RenameRefused ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  }
}
