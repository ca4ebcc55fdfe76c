/** What git leaves out of a working tree, read from its files. Git itself is never run. */

import { type FileSystem, readOrEmpty } from "../modules/file-system.ts";
import { ancestors, joinPath, resolvePath } from "../modules/paths.ts";
import { type PathKind, Patterns } from "./patterns.ts";

/** The top of the working tree that `folder` is in. */
export function repositoryOf(files: FileSystem, folder: string): string | undefined {
  return ancestors(folder).find((above) => files.kind(joinPath(above, ".git")) !== undefined);
}

/** In a linked working tree or a submodule, `.git` is a file that says where the repository is. */
function commonFolder(files: FileSystem, top: string): string {
  const marker = joinPath(top, ".git");
  const link = files.kind(marker) === "file" ? /^gitdir: *(.*)/.exec(readOrEmpty(files, marker))?.[1] : undefined;
  if (link === undefined) return marker;
  const own = resolvePath(top, link);
  return resolvePath(own, readOrEmpty(files, joinPath(own, "commondir")).trim());
}

/** The patterns that hold in one folder. */
export class GitIgnores {
  /** The one that wins comes first. */
  constructor(private readonly lists: readonly Patterns[] = []) {}

  /** Those of a folder in this one. `has` says whether a name is in it. */
  entering(files: FileSystem, folder: string, has: (name: string) => boolean): GitIgnores {
    const read = (path: string) =>
      files.kind(path) === "file" ? [new Patterns(folder, readOrEmpty(files, path))] : [];
    const outer = has(".git")
      ? read(joinPath(commonFolder(files, folder), "info/exclude"))
      : this.lists.map((patterns) => patterns.inside(folder));
    return new GitIgnores(has(".gitignore") ? [...read(joinPath(folder, ".gitignore")), ...outer] : outer);
  }

  ignores(path: string, kind: PathKind): boolean {
    for (const patterns of this.lists) {
      const verdict = patterns.verdict(path, kind);
      if (verdict !== undefined) return verdict;
    }
    return false;
  }

  /** For a folder that the user names: short of the file that ignores it, and of those above that. */
  admitting(folder: string): GitIgnores {
    if (!this.ignores(folder, "folder")) return this;
    return new GitIgnores(
      this.lists.slice(
        0,
        this.lists.findIndex((patterns) => patterns.matches(folder, "folder")),
      ),
    );
  }
}
