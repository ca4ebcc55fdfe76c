/** The server's life, its transports, cancellation, and requests on texts that are only half typed. */

import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  CancellationTokenSource,
  createClientPipeTransport,
  createProtocolConnection,
  ErrorCodes,
  ExitNotification,
  InitializeRequest,
  IPCMessageReader,
  IPCMessageWriter,
  LSPErrorCodes,
  type MessageReader,
  type MessageWriter,
  Range,
  ShutdownRequest,
  WorkspaceSymbolRequest,
} from "vscode-languageserver-protocol/node";
import { runLength } from "../support/lengths.ts";
import { CURSOR, LIBRARY, useEditors } from "./editor.ts";

const { built, launch, start } = useEditors();
const ANY_SYMBOL = { query: "" };

test("requests are refused before `initialize` and after `shutdown`", async () => {
  const editor = launch({}, ["--stdio", `--clientProcessId=${process.pid}`]);
  const ask = () => editor.connection.sendRequest(WorkspaceSymbolRequest.type, ANY_SYMBOL);
  await expect(ask()).rejects.toMatchObject({ code: ErrorCodes.ServerNotInitialized });
  await editor.initialize({});
  expect(await ask()).toEqual([]);
  await editor.connection.sendRequest(ShutdownRequest.type);
  await expect(ask()).rejects.toMatchObject({ code: ErrorCodes.InvalidRequest });
  await editor.connection.sendNotification(ExitNotification.type);
  expect(await editor.ended).toBe(0);
});

test("it ends with status 1 when the editor goes away", async () => {
  const editor = await start({});
  editor.server.stdin.end();
  expect(await editor.ended).toBe(1);
});

describe("transports", () => {
  async function greet([reader, writer]: [MessageReader, MessageWriter]): Promise<string | undefined> {
    const connection = createProtocolConnection(reader, writer);
    connection.listen();
    const params = { processId: null, rootUri: null, capabilities: {} };
    const { serverInfo } = await connection.sendRequest(InitializeRequest.type, params);
    await connection.sendNotification(ExitNotification.type);
    return serverInfo?.name;
  }

  test("a pipe", async () => {
    const name = join(built.project({}), "pipe");
    const transport = await createClientPipeTransport(name);
    const ended = once(spawn(process.execPath, [built.command, "server", `--pipe=${name}`]), "exit");
    expect(await greet(await transport.onConnected())).toBe("classwise");
    await ended;
  });

  test("Node's channel", async () => {
    const server = fork(built.command, ["server", "--node-ipc"], { execArgv: [] });
    const ended = once(server, "exit");
    expect(await greet([new IPCMessageReader(server), new IPCMessageWriter(server)])).toBe("classwise");
    await ended;
  });

  test.each([
    [["--socket", "http"], "--socket takes a port"],
    [["--stdio", "--node-ipc"], "choose one of"],
    [["--node-ipc"], "needs a parent process"],
  ])("wrong flags: %j", (flags, message) => {
    const run = built.run(built.folder, ["server", ...flags]);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe("a search of many files", () => {
  const body = "def f(): ...\n".repeat(500);
  const files = Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`m${index}.py`, body]));

  test("can be cancelled", async () => {
    const editor = await start(files);
    const source = new CancellationTokenSource();
    const search = editor.connection.sendRequest(WorkspaceSymbolRequest.type, ANY_SYMBOL, source.token);
    source.cancel();
    await expect(search).rejects.toMatchObject({ code: LSPErrorCodes.RequestCancelled });
  });

  test("gives way to an edit", async () => {
    const editor = await start(files);
    const search = editor.connection.sendRequest(WorkspaceSymbolRequest.type, ANY_SYMBOL).catch((error) => error);
    await editor.open("m0.py", "");
    expect(await search).toMatchObject({ code: LSPErrorCodes.ContentModified });
  });
});

test("no request fails, wherever a part of the text is missing", async () => {
  const editor = await start(LIBRARY);
  const text = LIBRARY["jobs/base.py"] + LIBRARY["nightly.py"];
  const methods = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "prepareTypeHierarchy",
    "documentSymbol",
    "typeDefinition",
    "implementation",
    "documentHighlight",
    "prepareCallHierarchy",
    "semanticTokens/full",
    "inlayHint",
    "foldingRange",
    "selectionRange",
    "codeAction",
  ];
  const property = fc.asyncProperty(fc.nat(text.length), fc.nat(80), async (cursor, missing) => {
    const position = await editor.type(text.slice(0, cursor) + CURSOR + text.slice(cursor + missing));
    const params = {
      ...position,
      positions: [position.position],
      range: Range.create(0, 0, 1000, 0),
      context: { includeDeclaration: true, diagnostics: [] },
    };
    for (const method of methods) await editor.connection.sendRequest(`textDocument/${method}`, params);
    expect((await editor.diagnostics("main.py")).filter(({ code }) => code === undefined)).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: runLength(10, 60) });
});
