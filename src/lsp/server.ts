/** The language server's life, from `initialize` to `exit`. It runs on a worker, behind `relay.ts`. */

import type { MessagePort } from "node:worker_threads";
import {
  CodeActionKind,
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
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { version } from "../../package.json";
import type { Installation } from "../node/installation.ts";
import { serveAssistance } from "./assistance.ts";
import { Diagnostics } from "./diagnostics.ts";
import { serveNavigation } from "./navigation.ts";
import { chooseEncoding } from "./positions.ts";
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
    const synchronisation = new Synchronisation(session, diagnostics, params);
    connection.onShutdown(() => {
      stage = "shut down";
      diagnostics.stop();
      synchronisation.stop();
    });
    stage = "running";
    const capabilities = {
      positionEncoding,
      ...synchronisation.capabilities,
      ...serveAssistance(session),
      ...serveNavigation(session),
      ...serveFixes(session, diagnostics),
    };
    return { capabilities, serverInfo: { name: "classwise", version } };
  });
  connection.listen();
}

function serveFixes(session: Session, diagnostics: Diagnostics): ServerCapabilities {
  session.connection.onCodeAction(({ textDocument, range, context: { only } }, token) => {
    const document = session.documents.get(textDocument.uri);
    if (!document || (only && !only.includes(CodeActionKind.QuickFix))) return [];
    return session.answer(token, () => diagnostics.fixesIn(document, range));
  });
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } };
}
