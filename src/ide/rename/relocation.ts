/** Where modules will be once files have moved, and what one file must then call them. */

import { isIdentifier } from "../../modules/folders.ts";
import { ancestors, baseName, isWithin, parentPath, relativePath, resolvePath } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { View } from "../workspace/view.ts";

/** Of a file or a folder. */
export interface Move {
  readonly from: string;
  readonly to: string;
}

/** An absolute name, or a relative one with its dots. */
export interface ModuleName {
  readonly level: number;
  readonly name: string;
}

export const written = ({ level, name }: ModuleName): string => ".".repeat(level) + name;

/** The path by which a module is imported: without its suffix, and the folder for a package. */
export const stemOf = (path: string): string => path.replace(/(?:\/__init__)?\.pyi?$/, "");

export const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);

export class Relocation {
  constructor(
    private readonly importer: View,
    private readonly moves: readonly Move[],
  ) {}

  stemOf({ path }: SourceModule): string {
    // An import finds the stub, and what moves may be the source beside it.
    const moved = [path, path.replace(/\.pyi$/, ".py")].find((one) => this.moved(one) !== one);
    return stemOf(this.moved(moved ?? path));
  }

  /** Its absolute name; empty if it will have none. */
  nameOf(module: SourceModule): string {
    return this.nameFor(this.stemOf(module), { level: 0, name: module.name }, module);
  }

  /** What moves with its folder stays in its package. */
  leavesPackage(module: SourceModule): boolean {
    return parentPath(this.stemOf(module)) !== this.moved(parentPath(stemOf(module.path)));
  }

  /** Nothing if it will be no name. */
  lastNameOf(module: SourceModule): string | undefined {
    const name = baseName(this.stemOf(module));
    return isIdentifier(name) ? name : undefined;
  }

  /** What will be at `stem`, written in the manner in which `old` named `module`. Empty for an import root. */
  nameFor(stem: string, old: ModuleName, module: SourceModule): string {
    const { path } = this.importer.module;
    const folders = ancestors(parentPath(this.moved(path)));
    // Dots still lead there if both ends move together.
    const unchanged =
      old.level === 0
        ? stemOf(module.path)
        : resolvePath(folders[old.level - 1] ?? "/", old.name.replaceAll(".", "/") || ".");
    if (stem === unchanged) return written(old);

    const nameFrom = (folder: string) => relativePath(folder, stem).replaceAll("/", ".");
    const isName = (dotted: string) => dotted === "" || dotted.split(".").every(isIdentifier);
    const future = this.importer.analysis.resolver.moduleAt(`${stem}/__init__.py`);
    const absolute = future.isPackage ? future.name : "";
    const shared = folders.findIndex((folder) => isWithin(folder, stem));
    if (old.level > 0 && shared >= 0 && isName(nameFrom(folders[shared]))) {
      // Dots cannot lead above the top package, unless they did so before.
      const top = ancestors(stem)[absolute.split(".").length - 1];
      const staysInside = absolute !== "" && isWithin(top, folders[shared]);
      if (staysInside || this.leadsAboveTop(old))
        return written({ level: shared + 1, name: nameFrom(folders[shared]) });
    }
    // A script imports what lies beside it, by a name that no other file has for it.
    const oldRoot = ancestors(stemOf(module.path))[old.name.split(".").length];
    const isOfScript = old.level === 0 && old.name !== module.name && isWithin(oldRoot, stem);
    return isOfScript && isName(nameFrom(oldRoot)) ? nameFrom(oldRoot) : absolute;
  }

  private moved(path: string): string {
    const move = this.moves.find(({ from }) => isWithin(from, path));
    return move ? move.to + path.slice(move.from.length) : path;
  }

  private leadsAboveTop({ level }: ModuleName): boolean {
    const { name, isPackage } = this.importer.module;
    return level >= name.split(".").length + Number(isPackage);
  }
}
