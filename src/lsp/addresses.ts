/** The editor's URIs to the checker's paths and back. */

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { baseName, isWithin, joinPath, parentPath, resolvePath } from "../modules/paths.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { TYPESHED_FOLDER } from "../modules/typeshed.ts";
import { disk, withForwardSlashes } from "../node/disk.ts";

/** A folder as the editor names it, and as the checker does. */
interface Alias {
  readonly shown: string;
  readonly real: string;
}

const READ_ONLY = 0o444;

/** Nothing for a URI that names no local file. */
function localPath(uri: string): string | undefined {
  try {
    const path = withForwardSlashes(fileURLToPath(uri));
    return resolvePath(path, ".");
  } catch {
    return undefined;
  }
}

function moved(path: string, from: string, to: string): string {
  return path === from ? to : joinPath(to, path.slice(from.length).replace(/^\//, ""));
}

export class Addresses {
  private roots: readonly Alias[] = [];
  /** The bundled stubs lie in no file, so those that the user visits are written out for as long as the server runs. */
  private stubs: Alias | undefined;

  get folders(): string[] {
    return this.roots.map(({ real }) => real);
  }

  /** What the paths in a message about this file are relative to. */
  folderFor(path: string): string {
    return this.folders.find((folder) => isWithin(folder, path)) ?? parentPath(path);
  }

  setFolders(uris: readonly string[]): void {
    this.roots = uris.flatMap((uri) => localPath(uri) ?? []).map((shown) => ({ shown, real: disk.realPath(shown) }));
  }

  /** A text that has never been saved is taken to lie in the first folder. Nothing for any other scheme. */
  pathOf(uri: string): string | undefined {
    if (uri.startsWith("untitled:"))
      return joinPath(this.folders[0] ?? withForwardSlashes(tmpdir()), `<${encodeURIComponent(uri)}>`);
    const path = localPath(uri);
    if (path === undefined) return undefined;
    const alias = this.aliases().find(({ shown }) => isWithin(shown, path));
    return alias ? moved(path, alias.shown, alias.real) : joinPath(disk.realPath(parentPath(path)), baseName(path));
  }

  uriOf(path: string): string {
    const alias = this.aliases().find(({ real }) => isWithin(real, path));
    return pathToFileURL(alias ? moved(path, alias.real, alias.shown) : path).href;
  }

  /** Makes sure that the editor can open the module. */
  reveal({ path, text }: SourceModule): void {
    if (!isWithin(TYPESHED_FOLDER, path)) return;
    this.stubs ??= { shown: temporaryFolder(), real: TYPESHED_FOLDER };
    const file = moved(path, TYPESHED_FOLDER, this.stubs.shown);
    if (disk.kind(file) !== undefined) return;
    mkdirSync(parentPath(file), { recursive: true });
    writeFileSync(file, text, { mode: READ_ONLY });
  }

  private aliases(): readonly Alias[] {
    return this.stubs ? [this.stubs, ...this.roots] : this.roots;
  }
}

function temporaryFolder(): string {
  const folder = disk.realPath(mkdtempSync(join(tmpdir(), "classwise-stubs-")));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
