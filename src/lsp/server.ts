/** The language server's life, from `initialize` to `exit`. It runs on a worker, behind `relay.ts`. */

import type { MessagePort } from "node:worker_threads";
import {
  createConnection,
  ErrorCodes,
  ExitNotification,
  InitializeRequest,
  type InitializeResult,
  Message,
  PortMessageReader,
  PortMessageWriter,
  ResponseError,
  type ResponseMessage,
} from "vscode-languageserver/node";
import { version } from "../../package.json";
import type { Installation } from "../node/installation.ts";
import { Configuration } from "./configuration.ts";
import { Diagnostics } from "./diagnostics.ts";
import { followNotebooks } from "./notebooks.ts";
import { chooseEncoding } from "./positions.ts";
import { serveAnnotations } from "./requests/annotations.ts";
import { serveAssistance } from "./requests/assistance.ts";
import { serveCodeActions } from "./requests/code-actions.ts";
import { serveCompletion } from "./requests/completion.ts";
import { serveHierarchies } from "./requests/hierarchies.ts";
import { serveNavigation } from "./requests/navigation.ts";
import { serveRename } from "./requests/rename.ts";
import { serveWorkspaceDiagnostics } from "./requests/workspace-diagnostics.ts";
import { Session } from "./session.ts";
import { Synchronisation } from "./synchronisation.ts";

type Stage = "waiting" | "running" | "shut down";

/** Why a message cannot be taken at this stage, if it cannot. */
function refusal(stage: Stage, method: string): ResponseError | undefined {
  if (method === ExitNotification.method) return undefined;
  if (stage === "shut down") return new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
  if ((method === InitializeRequest.method) === (stage === "waiting")) return undefined;
  return stage === "waiting"
    ? new ResponseError(ErrorCodes.ServerNotInitialized, "`initialize` must come first")
    : new ResponseError(ErrorCodes.InvalidRequest, "the server has been initialised already");
}

export function serve(port: MessagePort, installation: Installation): void {
  let stage: Stage = "waiting";
  const writer = new PortMessageWriter(port);
  const connection = createConnection(new PortMessageReader(port), writer, {
    messageStrategy: {
      handleMessage(message, next) {
        const isCall = Message.isRequest(message) || Message.isNotification(message);
        const error = isCall ? refusal(stage, message.method) : undefined;
        if (!error) return next(message);
        if (!Message.isRequest(message)) return;
        const response: ResponseMessage = { jsonrpc: message.jsonrpc, id: message.id, error: error.toJson() };
        return writer.write(response);
      },
    },
  });

  connection.onInitialize((params): InitializeResult => {
    const positionEncoding = chooseEncoding(params.capabilities.general?.positionEncodings);
    const session = new Session(connection, params.capabilities, positionEncoding, installation);
    const diagnostics = new Diagnostics(session);
    serveWorkspaceDiagnostics(session, diagnostics);
    const synchronisation = new Synchronisation(session, diagnostics);
    const configuration = new Configuration(session, diagnostics, params);
    connection.onInitialized(() => {
      configuration.follow();
      synchronisation.followDisk();
    });
    connection.onShutdown(() => {
      stage = "shut down";
      for (const part of [diagnostics, synchronisation, session.indexing]) part.stop();
    });
    stage = "running";
    const renaming = serveRename(session);
    const capabilities = {
      positionEncoding,
      ...synchronisation.capabilities,
      ...diagnostics.capabilities,
      ...followNotebooks(session, diagnostics),
      ...serveAssistance(session),
      ...serveCompletion(session),
      ...serveNavigation(session),
      ...serveHierarchies(session),
      ...serveAnnotations(session, diagnostics),
      ...serveCodeActions(session, diagnostics),
      ...renaming,
      workspace: { ...renaming.workspace, workspaceFolders: { supported: true, changeNotifications: true } },
    };
    return { capabilities, serverInfo: { name: "classwise", version } };
  });
  connection.listen();
}
