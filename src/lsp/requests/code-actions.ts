/** Quick fixes and annotations: as code actions, or as commands for an editor that knows no others. */

import {
  type CancellationToken,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  Command,
  type ServerCapabilities,
  WorkspaceEdit,
} from "vscode-languageserver/node";
import { fixesFor, mayNeedImport, spanOf } from "../../ide/fixes/fixes.ts";
import { annotationsAt } from "../../ide/writing/actions.ts";
import type { Diagnostics } from "../diagnostics.ts";
import type { Session } from "../session.ts";
import { workspaceEdit } from "../workspace-edits.ts";

const APPLY = "classwise.applyFix";

export function serveCodeActions(session: Session, diagnostics: Diagnostics): ServerCapabilities {
  const { connection, client } = session;
  const actions = async (params: CodeActionParams, token: CancellationToken) => [
    ...(await actionsAt(session, diagnostics, params, token)),
    ...rewritesAt(session, params, token),
  ];
  if (client.textDocument?.codeAction?.codeActionLiteralSupport) {
    connection.onCodeAction(actions);
    return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite] } };
  }
  connection.onCodeAction(async (params, token) =>
    (await actions(params, token)).map(({ title, edit }) => Command.create(title, APPLY, edit)),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY && WorkspaceEdit.is(edit)) await connection.workspace.applyEdit(edit);
    return null;
  });
  return { codeActionProvider: true, executeCommandProvider: { commands: [APPLY] } };
}

function rewritesAt(
  session: Session,
  { textDocument: { uri }, range, context: { only } }: CodeActionParams,
  token: CancellationToken,
): CodeAction[] {
  const kind = CodeActionKind.RefactorRewrite;
  if (session.documents.get(uri) === undefined || only?.every((wanted) => !kind.startsWith(wanted))) return [];
  const rewrites = session.inDocument(uri, token, (view) =>
    annotationsAt(view, session.documents.span(uri, view.module, range).start).map(({ title, edits }) => ({
      title,
      kind,
      edit: workspaceEdit(session, { edits }),
    })),
  );
  return rewrites ?? [];
}

async function actionsAt(
  session: Session,
  diagnostics: Diagnostics,
  { textDocument: { uri }, range, context: { only } }: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { documents, workspace, indexing, client } = session;
  const path = documents.get(uri)?.path;
  if (path === undefined || (only && !only.includes(CodeActionKind.QuickFix) && !only.includes(CodeActionKind.Empty)))
    return [];
  const { revision } = workspace;
  // An editor asks at each move of the cursor, which must not put a check before the request that follows.
  await diagnostics.due(path);
  session.requireRevision(revision);
  const touched =
    session.inDocument(uri, token, ({ module }) => {
      const { start, end } = documents.span(uri, module, range);
      return diagnostics.resultFor(path).located.flatMap(({ finding, diagnostic }) => {
        const span = finding && spanOf(module, finding);
        return finding && span && span.start <= end && start <= span.end ? { finding, diagnostic } : [];
      });
    }) ?? [];
  const importables = touched.some(({ finding }) => mayNeedImport(finding))
    ? await indexing.read(path, "whole")
    : undefined;
  session.requireRevision(revision);
  const marksBest = client.textDocument?.codeAction?.isPreferredSupport;
  const actions = session.inDocument(uri, token, (view) =>
    touched.flatMap(({ finding, diagnostic }) =>
      fixesFor(view, finding, importables).map(({ title, edits, isRepair }, index) => ({
        title,
        kind: CodeActionKind.QuickFix,
        ...(marksBest && { isPreferred: isRepair && index === 0 }),
        diagnostics: [diagnostic],
        edit: workspaceEdit(session, { edits }),
      })),
    ),
  );
  return actions ?? [];
}
