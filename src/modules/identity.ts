/** A file's module name and origin. They depend on its path alone, never on which import reached it first. */

import { type Folders, isIdentifier } from "./folders.ts";
import { baseName, isWithin, parentPath, relativePath } from "./paths.ts";
import { type SearchPaths, STUBS_SUFFIX } from "./search-paths.ts";
import { Origin } from "./source-module.ts";

export interface Identity {
  readonly name: string;
  readonly origin: Origin;
  readonly isPackage: boolean;
}

/** Where a folder stands among the search paths. */
export interface Placement {
  /** The folder from which its files are imported. */
  readonly root: string;
  /** The parts of its dotted name as a package; none for a root. */
  readonly parts: readonly string[];
  readonly isLibrary: boolean;
  readonly isInStubPackage: boolean;
  /** An editable install gives it its name, so the folders above it need not be its packages. */
  readonly isRenamed?: boolean;
}

export class Identities {
  /** Innermost first. */
  private readonly roots: readonly string[];
  private readonly placements = new Map<string, Placement>();
  private readonly files = new Map<string, Identity>();

  constructor(
    private readonly paths: SearchPaths,
    private readonly folders: Folders,
  ) {
    const outsidePackages = paths.lastResorts.filter((folder) => !folders.initFile(folder));
    const roots = [...paths.first, ...paths.project, ...paths.libraries, ...outsidePackages];
    this.roots = roots.sort((a, b) => b.length - a.length);
  }

  isRoot(folder: string): boolean {
    return this.roots.includes(folder);
  }

  ofFile(path: string): Identity {
    let identity = this.files.get(path);
    if (!identity) {
      identity = this.identify(path);
      this.files.set(path, identity);
    }
    return identity;
  }

  private identify(path: string): Identity {
    const folder = parentPath(path);
    const { root, parts, isLibrary, isInStubPackage } = this.place(folder);
    const stem = baseName(path).replace(/(?<=.)\..*/s, "");
    const isPackage = stem === "__init__" && parts.length > 0;
    const name = (isPackage ? parts : [...parts, stem]).join(".");
    if (!isLibrary || this.isChecked(path)) return { name, origin: Origin.Project, isPackage };
    const isTyped = isInStubPackage || path.endsWith(".pyi") || this.folders.typedMarkers(folder, root).length > 0;
    return { name, origin: isTyped ? Origin.TypedLibrary : Origin.UntypedLibrary, isPackage };
  }

  ofNamespace(folder: string): Identity {
    const { parts, isLibrary } = this.place(folder);
    const origin = isLibrary && !this.isChecked(folder) ? Origin.UntypedLibrary : Origin.Project;
    return { name: parts.join(".") || baseName(folder), origin, isPackage: true };
  }

  place(folder: string): Placement {
    let placement = this.placements.get(folder);
    if (!placement) {
      placement = this.findPlacement(folder);
      this.placements.set(folder, placement);
    }
    return placement;
  }

  private findPlacement(folder: string): Placement {
    // A build may take one file for a package from the top of the project, which does not make that a package.
    const [renamed] = this.paths.renamed
      .filter((entry) => isWithin(entry.folder, folder) && !this.paths.project.includes(entry.folder))
      .sort((a, b) => b.folder.length - a.folder.length);
    if (renamed && !this.paths.libraries.some((root) => isSitePackages(root) && isWithin(root, folder))) {
      const parts = [...renamed.name.split("."), ...partsBelow(renamed.folder, folder)];
      const isLibrary = !this.isInProject(folder);
      return { root: parentPath(renamed.folder), parts, isLibrary, isInStubPackage: false, isRenamed: true };
    }
    for (const root of this.roots) {
      if (!isWithin(root, folder)) continue;
      const parts = partsBelow(root, folder);
      const isInStubPackage = parts.length > 0 && parts[0].endsWith(STUBS_SUFFIX);
      if (isInStubPackage) parts[0] = parts[0].slice(0, -STUBS_SUFFIX.length);
      if (parts.every(isIdentifier)) return { root, parts, isLibrary: this.isLibraryRoot(root), isInStubPackage };
    }
    // No import from a search path can name this folder, so it holds scripts and their own packages.
    const root = this.folders.outsidePackages(folder);
    return { root, parts: partsBelow(root, folder), isLibrary: false, isInStubPackage: false };
  }

  /** An editable install of a folder inside the project is still the user's code. */
  private isLibraryRoot(root: string): boolean {
    return this.paths.libraries.includes(root) && (isSitePackages(root) || !this.isInProject(root));
  }

  private isInProject(path: string): boolean {
    return this.paths.project.some((root) => isWithin(root, path));
  }

  private isChecked(path: string): boolean {
    return this.paths.checkedLibraries.some((checked) => isWithin(checked, path));
  }
}

export function isSitePackages(folder: string): boolean {
  return folder.endsWith("/site-packages") || folder.endsWith("/dist-packages");
}

function partsBelow(root: string, folder: string): string[] {
  return root === folder ? [] : relativePath(root, folder).split("/");
}
