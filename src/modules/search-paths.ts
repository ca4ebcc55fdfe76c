/** The folders in which imports are looked up. Plain data, so that it can be sent to a thread or hashed. */

export interface SearchPaths {
  /** Put before everything else by the user. */
  readonly first: readonly string[];
  /** The project's import roots. */
  readonly project: readonly string[];
  /** `site-packages` folders, and those that their `.pth` files add. */
  readonly libraries: readonly string[];
  /** Editable installs that import a folder under another name, or put one package together from several. */
  readonly renamed: readonly RenamedPackage[];
  /** Top-level packages and modules inside `libraries` that are being checked, and so are user code. */
  readonly checkedLibraries: readonly string[];
  /** Searched only for what is found nowhere else, such as the other projects of a repository. */
  readonly lastResorts: readonly string[];
  /** Patterns of the modules that are taken to exist, with unknown members, when they are not found. */
  readonly allowedMissing?: readonly string[];
}

export interface RenamedPackage {
  /** Dotted. */
  readonly name: string;
  readonly folder: string;
}

/** The folder in which a project keeps its own stubs for other packages. */
export const OWN_STUBS = "typings";
export const STUBS_SUFFIX = "-stubs";
