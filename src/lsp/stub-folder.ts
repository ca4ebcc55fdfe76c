/**
 * The bundled stubs lie in no file, so those that the user visits are written out. They go to the user's cache, where
 * a tab that outlives the server still finds them, and where nothing piles up however the server ends.
 */

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { version } from "../../package.json";
import { readOrEmpty } from "../modules/file-system.ts";
import { ancestors, baseName, joinPath, parentPath, relativePath } from "../modules/paths.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { TYPESHED_FOLDER } from "../modules/typeshed.ts";
import { renamePatiently } from "../node/atomic-write.ts";
import { disk, withForwardSlashes } from "../node/disk.ts";
import { variables } from "../node/host.ts";

const PREFIX = "classwise-stubs-";
const READ_ONLY = 0o444;

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = variables();
  const usual = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), "classwise");
}

/** The folder of stubs that holds the path, whichever server or release wrote it. */
export function stubFolderOf(path: string): string | undefined {
  const folder = ancestors(path).find((one) => baseName(one).startsWith(PREFIX));
  if (folder === undefined) return undefined;
  const parent = parentPath(folder);
  const isOurs =
    baseName(parent) === "classwise" || disk.realPath(parent) === disk.realPath(withForwardSlashes(tmpdir()));
  return isOurs ? folder : undefined;
}

export class StubFolder {
  private folder: string | undefined;
  private readonly written = new Set<string>();

  /** Where the editor can open the stub. */
  reveal({ path, text }: SourceModule): string {
    const name = relativePath(TYPESHED_FOLDER, path);
    if (!this.written.has(name)) this.write(name, text);
    this.written.add(name);
    return joinPath(this.folder ?? "", name);
  }

  private write(name: string, text: string): void {
    try {
      this.folder ??= withForwardSlashes(join(cacheFolder(), PREFIX + version));
      writeStub(joinPath(this.folder, name), text);
    } catch {
      // There is no home, or it cannot be written to.
      const temporary = mkdtempSync(join(tmpdir(), PREFIX));
      process.once("exit", () => rmSync(temporary, { recursive: true, force: true }));
      this.folder = withForwardSlashes(temporary);
      this.written.clear();
      writeStub(joinPath(this.folder, name), text);
    }
  }
}

/** In one step, since another server may be showing the same file. */
function writeStub(file: string, text: string): void {
  if (readOrEmpty(disk, file) === text) return;
  mkdirSync(parentPath(file), { recursive: true });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, text, { mode: READ_ONLY });
  renamePatiently(draft, file);
}
