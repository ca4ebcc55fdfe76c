/** How the VS Code extension reads paths, with a stand-in for the editor's API. */

import { homedir } from "node:os";
import { expect, test, vi } from "vitest";
import { chosenInterpreter } from "../../editors/vscode/src/interpreter.ts";
import { expandVariables } from "../../editors/vscode/src/variables.ts";

vi.mock("vscode", () => {
  const workspaceFolders = ["app", "lib"].map((name) => ({ name, uri: { fsPath: `/code/${name}` } }));
  return { workspace: { workspaceFolders, getWorkspaceFolder: () => workspaceFolders[1] } };
});

const variable = (name: string) => `\${${name}}`;

test.each([
  [`${variable("workspaceFolder")}/.venv`, "/code/app/.venv"],
  [`${variable("workspaceFolder:lib")}/.venv`, "/code/lib/.venv"],
  [`${variable("userHome")}/env`, `${homedir()}/env`],
  ["~/env", `${homedir()}/env`],
  [variable("env:PATH"), process.env.PATH],
  [variable("other"), variable("other")],
])("%s", (text, expected) => {
  expect(expandVariables(text)).toBe(expected);
});

test("a folder's setting is about that folder", () => {
  expect(expandVariables(variable("workspaceFolder"), { fsPath: "/code/lib" })).toBe("/code/lib");
});

test("the Python extension's interpreter counts only once one is chosen", () => {
  const choosing = (path: string) => chosenInterpreter({ getActiveEnvironmentPath: () => ({ path }) });
  expect([process.execPath, "python", "/no/such/python"].map(choosing)).toEqual([
    process.execPath,
    undefined,
    undefined,
  ]);
});
