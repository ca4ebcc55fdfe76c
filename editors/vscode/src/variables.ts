/** Expands the variables that VS Code knows in tasks, and leaves to each extension in settings. */

import { homedir } from "node:os";
import { type Uri, workspace } from "vscode";

/** `${workspaceFolder}` is the folder that holds `scope`, or else the first. What is not known stays as it is. */
export function expandVariables(text: string, scope?: Uri): string {
  const folders = workspace.workspaceFolders ?? [];
  const own = (scope && workspace.getWorkspaceFolder(scope)) ?? folders.at(0);
  const lookUp = (name: string, argument: string | undefined): string | undefined => {
    if (name === "userHome") return homedir();
    if (name === "env") return process.env[argument ?? ""] ?? "";
    if (name !== "workspaceFolder") return undefined;
    return (argument === undefined ? own : folders.find((folder) => folder.name === argument))?.uri.fsPath;
  };
  return text
    .replace(/^~(?=[\\/])/, homedir)
    .replace(/\$\{(\w+)(?::([^}]*))?\}/g, (whole, name, argument) => lookUp(name, argument) ?? whole);
}
