/** Renaming a symbol, and moving files. */

import {
  type CancellationToken,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { movesToRename, proposeMoves } from "../../ide/rename/moves.ts";
import { type Proposal, RenameRefused, whereIs } from "../../ide/rename/proposal.ts";
import { rename, renameSubjectAt, requireName } from "../../ide/rename/rename.ts";
import { isPythonPath } from "../../ide/workspace/workspace.ts";
import type { Session } from "../session.ts";
import { canAsk, canMoveFiles, workspaceEdit } from "../workspace-edits.ts";

const MOST_PLACES = 3;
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
  /** An editor that cannot ask is refused, and confirms by asking for the same rename again. */
  let refused = "";
  const confirmed = (proposal: Proposal, request: unknown): Proposal => {
    const reasons = canAsk(session) ? [] : reasonsToAsk(proposal);
    const key = JSON.stringify([request, workspace.revision]);
    if (reasons.length === 0 || key === refused) return proposal;
    refused = key;
    throw new RenameRefused(`${reasons.join("; ")}. Rename it again to change only what is certain`);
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
      const request = [params.textDocument.uri, subject.start, newName];
      if (!subject.module)
        return workspaceEdit(session, confirmed(await rename(subject, newName, session.search(token)), request));
      requireName(newName);
      const moves = movesToRename(subject.module, newName, workspace.files);
      const { clashes, ...proposal } = await proposeMoves(moves, session.search(token));
      if (clashes.length > 0) throw new RenameRefused(clashes[0]);
      return workspaceEdit(session, { ...confirmed(proposal, request), moves });
    }),
  );

  connection.workspace.onWillRenameFiles(async ({ files }, token) => {
    const moves = files.flatMap(({ oldUri, newUri }) => {
      const [from, to] = [oldUri, newUri].map((uri) => addresses.pathOf(uri));
      return from !== undefined && to !== undefined && isPythonPath(from) === isPythonPath(to) ? { from, to } : [];
    });
    if (moves.length === 0) return null;
    const proposal = await proposeMoves(moves, session.search(token));
    const hasEdits = proposal.edits.length > 0;
    // The editor moves the files whatever the answer, so the reasons that cannot go with the edits are shown.
    const reasons = canAsk(session) ? (hasEdits ? [] : proposal.cautions) : reasonsToAsk(proposal);
    if (reasons.length > 0)
      await connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message: `After this move, check: ${reasons.join("; ")}.`,
      });
    return hasEdits || proposal.doubtful.length > 0 ? workspaceEdit(session, proposal) : null;
  });

  return {
    renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    workspace: { fileOperations: { willRename: { filters: [...MOVED] } } },
  };
}

function reasonsToAsk({ doubtful, cautions }: Proposal): string[] {
  const places = [...new Set(doubtful.map(({ module, start }) => whereIs(module, start)))];
  const more = places.length > MOST_PLACES ? `, and in ${places.length - MOST_PLACES} more` : "";
  const listed = `it may also be named in ${places.slice(0, MOST_PLACES).join(", in ")}${more}`;
  return [...cautions.slice(0, MOST_PLACES), ...(places.length > 0 ? [listed] : [])];
}

async function tellingWhy<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof RenameRefused ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
  }
}
