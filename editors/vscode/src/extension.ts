/** Starts `classwise server` for Python files and notebooks. All the work is the server's. */

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { commands, type ExtensionContext, Uri, window, workspace } from "vscode";
import { DidChangeConfigurationNotification, LanguageClient } from "vscode-languageclient/node";
import { chosenInterpreter, type PythonEnvironments, pythonEnvironments } from "./interpreter.ts";
import { expandVariables } from "./variables.ts";

const SECTION = "classwise";
const [SCRIPTS, COMMAND] = process.platform === "win32" ? ["Scripts", "classwise.exe"] : ["bin", "classwise"];
const SENT_SETTINGS = ["pythonVersion", "select", "autoImports", "inlayHints"];

let running: { readonly command: string; readonly client: LanguageClient } | undefined;
let environments: PythonEnvironments | undefined;
/** Restarts take turns, so that two cannot each leave a server running. */
let restarted = Promise.resolve();

function findCommand(): string {
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri);
  const interpreter = chosenInterpreter(environments, folders.at(0));
  const installed = [
    ...(interpreter === undefined ? [] : [dirname(interpreter)]),
    ...folders.flatMap(({ fsPath }) => [".venv", "venv"].map((environment) => join(fsPath, environment, SCRIPTS))),
  ]
    .map((folder) => join(folder, COMMAND))
    .find(existsSync);
  return (
    expandVariables(workspace.getConfiguration(SECTION).get<string | null>("path") ?? "") || installed || "classwise"
  );
}

function settingsFor(scopeUri: string | undefined) {
  const scope = scopeUri === undefined ? undefined : Uri.parse(scopeUri);
  const settings = workspace.getConfiguration(SECTION, scope);
  return {
    ...Object.fromEntries(SENT_SETTINGS.map((name) => [name, settings.get(name)])),
    python: expandVariables(settings.get<string | null>("python") ?? "", scope),
    interpreter: chosenInterpreter(environments, scope),
  };
}

async function start(): Promise<void> {
  const command = findCommand();
  const client = new LanguageClient(
    SECTION,
    { command, args: ["server"] },
    {
      documentSelector: ["file", "untitled", "vscode-notebook-cell"].map((scheme) => ({ scheme, language: "python" })),
      middleware: { workspace: { configuration: ({ items }) => items.map(({ scopeUri }) => settingsFor(scopeUri)) } },
    },
  );
  running = { command, client };
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot run "${command}". Install classwise, or set classwise.path.`);
  }
}

function restart(): Promise<void> {
  restarted = restarted.then(deactivate).then(start, start);
  return restarted;
}

/** The server asks for its settings when it is told that they have changed. */
async function followSettings(): Promise<void> {
  await restarted;
  if (running?.command !== findCommand()) await restart();
  else if (running.client.isRunning())
    await running.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
}

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  environments = await pythonEnvironments();
  subscriptions.push(
    commands.registerCommand("classwise.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SECTION) && followSettings()),
    ...(environments ? [environments.onDidChangeActiveEnvironmentPath(followSettings)] : []),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const client = running?.client;
  running = undefined;
  if (client?.isRunning()) await client.dispose();
}
