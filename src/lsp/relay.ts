/**
 * The main thread's part: it carries messages between the editor and the worker that answers them.
 * Only a worker can have a stack as large as the checker needs.
 */

import { Worker } from "node:worker_threads";
import {
  createServerPipeTransport,
  createServerSocketTransport,
  ExitNotification,
  IPCMessageReader,
  IPCMessageWriter,
  type Message,
  type MessageReader,
  type MessageWriter,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { RESOURCE_LIMITS } from "../node/check-in-worker.ts";
import { printable } from "../report/text.ts";

export interface TransportFlags {
  readonly stdio?: boolean;
  readonly pipe?: string;
  readonly socket?: string;
  readonly nodeIpc?: boolean;
}

function openTransport({ pipe, socket, nodeIpc }: TransportFlags): [MessageReader, MessageWriter] {
  if (pipe !== undefined) return createServerPipeTransport(pipe);
  if (socket !== undefined) return createServerSocketTransport(Number(socket));
  if (nodeIpc) return [new IPCMessageReader(process), new IPCMessageWriter(process)];
  return [new StreamMessageReader(process.stdin), new StreamMessageWriter(process.stdout)];
}

function complain(what: string, error: Error): void {
  console.error(`error: ${what}: ${printable(error.message)}`);
}

export function relay(workerFile: string, flags: TransportFlags): void {
  const [reader, writer] = openTransport(flags);
  const worker = new Worker(workerFile, { resourceLimits: RESOURCE_LIMITS, execArgv: [] });
  const stop = () => worker.postMessage({ jsonrpc: "2.0", method: ExitNotification.method });
  let written = Promise.resolve();

  reader.onError((error) => complain("cannot read from the editor", error));
  reader.onClose(stop);
  reader.listen((message) => worker.postMessage(message));
  for (const event of ["disconnect", "SIGTERM", "SIGINT", "SIGHUP"]) process.once(event, stop);

  worker.on("message", (message: Message) => {
    written = writer.write(message).catch(stop);
  });
  worker.on("error", (error) => complain("the language server failed", error));
  worker.on("exit", (status) => written.then(() => process.exit(status)));
}
