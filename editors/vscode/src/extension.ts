/** Starts `classwise server` for Python files. All the work is the server's. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const SECTION = "classwise";
const IN_ENVIRONMENT = process.platform === "win32" ? "Scripts/classwise.exe" : "bin/classwise";

let client: LanguageClient | undefined;

function findCommand(): string {
  const installed = (workspace.workspaceFolders ?? [])
    .flatMap(({ uri }) => [".venv", "venv"].map((environment) => join(uri.fsPath, environment, IN_ENVIRONMENT)))
    .find(existsSync);
  return workspace.getConfiguration(SECTION).get<string | null>("path") || installed || "classwise";
}

async function restart(): Promise<void> {
  await deactivate();
  const command = findCommand();
  client = new LanguageClient(
    SECTION,
    { command, args: ["server"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "python" })),
      synchronize: { configurationSection: SECTION },
    },
  );
  try {
    await client.start();
  } catch {
    window.showErrorMessage(`Cannot run "${command}". Install classwise, or set classwise.path.`);
  }
}

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    commands.registerCommand("classwise.restart", restart),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(`${SECTION}.path`)) await restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}
