/** The interpreter that is chosen in the Python extension, if that is installed. */

import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { type Event, extensions, type Uri } from "vscode";

/** The part of its public API that is used here. */
export interface PythonEnvironments {
  getActiveEnvironmentPath(scope?: Uri): { readonly path: string };
  readonly onDidChangeActiveEnvironmentPath: Event<unknown>;
}

export async function pythonEnvironments(): Promise<PythonEnvironments | undefined> {
  try {
    return (await extensions.getExtension<{ environments?: PythonEnvironments }>("ms-python.python")?.activate())
      ?.environments;
  } catch {
    // VS Code reports an extension that fails to start, and classwise can find an environment by itself.
    return undefined;
  }
}

/** Until one is chosen, the Python extension gives the bare word `python`. */
export function chosenInterpreter(environments: PythonEnvironments | undefined, scope?: Uri): string | undefined {
  const path = environments?.getActiveEnvironmentPath(scope).path;
  return path !== undefined && isAbsolute(path) && existsSync(path) ? path : undefined;
}
