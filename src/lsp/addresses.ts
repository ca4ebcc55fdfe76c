/** The editor's URIs to the checker's paths and back. */

import { tmpdir } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isWithin, joinPath, parentPath, resolvePath } from "../modules/paths.ts";
import { inRealCase, inRealFolder } from "../modules/real-paths.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { TYPESHED_FOLDER } from "../modules/typeshed.ts";
import { disk, withForwardSlashes } from "../node/disk.ts";
import { StubFolder, stubFolderOf } from "./stub-folder.ts";

/** A folder as the editor names it, and as the checker does. */
interface Alias {
  readonly shown: string;
  readonly real: string;
}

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
  private readonly stubs = new StubFolder();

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
    const stubs = stubFolderOf(path);
    if (stubs !== undefined) return moved(path, stubs, TYPESHED_FOLDER);
    const alias = this.roots.find(({ shown }) => isWithin(shown, path));
    return alias ? inRealCase(disk, moved(path, alias.shown, alias.real)) : inRealFolder(disk, path);
  }

  uriOf(path: string): string {
    const alias = this.roots.find(({ real }) => isWithin(real, path));
    return pathToFileURL(alias ? moved(path, alias.real, alias.shown) : path).href;
  }

  /** It makes sure that the editor can open the module. */
  uriOfModule(module: SourceModule): string {
    return isWithin(TYPESHED_FOLDER, module.path)
      ? pathToFileURL(this.stubs.reveal(module)).href
      : this.uriOf(module.path);
  }
}
