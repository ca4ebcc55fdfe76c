/**
 * Finds the module that an import means, in the typing specification's order: the user's search paths, the project,
 * the standard library's stubs, stub packages, installed packages. It remembers what it has seen of the file system,
 * so it is replaced when a file changes.
 */

import type { EntryPoint } from "./entry-points.ts";
import { readEntryPoints } from "./entry-points.ts";
import { readOrEmpty } from "./file-system.ts";
import { Folders } from "./folders.ts";
import { Identities } from "./identity.ts";
import { extendsPath, importsFromNamesake, isScript } from "./import-traits.ts";
import { matchesModule } from "./module-patterns.ts";
import type { ModuleStore, StoredModule } from "./module-store.ts";
import type { Reach } from "./neighbours.ts";
import { Neighbours } from "./neighbours.ts";
import { ancestors, baseName, isWithin, joinPath, parentPath } from "./paths.ts";
import { OWN_STUBS, type SearchPaths, STUBS_SUFFIX } from "./search-paths.ts";
import { type ModuleLoader, Origin, type SourceModule } from "./source-module.ts";
import { stubPackageFor } from "./stub-packages.ts";

/** Built in or loaded before any user code runs, or (the last three) meaningful only as stubs. */
const NEVER_SHADOWED = new Set(
  "builtins sys abc codecs encodings io os time itertools __future__ typing typing_extensions _typeshed".split(" "),
);

/** All that resolution reads in a module. */
export function importTraits(module: SourceModule): boolean[] {
  return [extendsPath(module), isScript(module), importsFromNamesake(module)];
}

/** Where the modules that are allowed to be missing appear to be. */
const ABSENT_FOLDER = "/<absent>";

function fullName(parent: SourceModule | undefined, parts: readonly string[]): string {
  return [...(parent ? [parent.name] : []), ...parts].join(".");
}

/** No path holds it. */
const PORTION_END = "\0";

/** One search for a name. A module or regular package anywhere wins over the portions of a namespace package. */
interface Search {
  readonly name: string;
  readonly portions: string[];
}

const NO_MODULES: readonly SourceModule[] = [];

export class ModuleResolver implements ModuleLoader {
  private readonly folders: Folders;
  private readonly identities: Identities;
  private readonly neighbours: Neighbours;
  /** Import roots that come before the standard library. */
  private readonly userRoots: readonly string[];
  /** Copies of CPython's library. The stubs describe it better, so these only fill their gaps. */
  private readonly standardCopies: readonly string[];
  private readonly topLevel = new Map<string, SourceModule | undefined>();
  private readonly children = new Map<SourceModule, Map<string, SourceModule | undefined>>();
  private readonly withoutFile = new Map<string, SourceModule>();
  private readonly portions = new Map<SourceModule, readonly string[]>();
  private readonly modulesAt = new Map<readonly string[], readonly SourceModule[]>();
  private readonly texts = new Map<string, string>();
  private readonly groups = new Map<string, readonly EntryPoint[]>();
  /** By the importer, then by the name with its leading dots. */
  private readonly resolved = new Map<SourceModule, Map<string, SourceModule | undefined>>();

  constructor(
    private readonly store: ModuleStore,
    private readonly paths: SearchPaths,
  ) {
    this.folders = new Folders(store.files);
    this.identities = new Identities(paths, this.folders);
    this.neighbours = new Neighbours(this.folders, this.identities);
    const roots = [...paths.first, ...paths.project];
    this.standardCopies = roots.filter((root) => this.folders.isStandardLibrary(root));
    this.userRoots = roots.filter((root) => !this.standardCopies.includes(root));
  }

  moduleAt(path: string): StoredModule {
    return this.store.file(path, this.identities.ofFile(path));
  }

  get hasStandardCopy(): boolean {
    return this.standardCopies.length > 0;
  }

  /** Names a module from one run to the next: by its path, or a namespace package's folders. Others have no key. */
  keyOf(module: SourceModule): string | undefined {
    const portions = this.portions.get(module);
    if (portions) return portions.join(PORTION_END) + PORTION_END;
    return this.withoutFile.get(module.path) === module ? undefined : module.path;
  }

  moduleOfKey(key: string): SourceModule {
    return this.namespace(key.split(PORTION_END).slice(0, -1)) ?? this.moduleAt(key);
  }

  standard(name: string): SourceModule | undefined {
    return this.store.standard(name);
  }

  resolve(importer: SourceModule, level: number, name: string): SourceModule | undefined {
    let known = this.resolved.get(importer);
    if (!known) {
      known = new Map();
      this.resolved.set(importer, known);
    }
    const key = level === 0 ? name : ".".repeat(level) + name;
    let module = known.get(key);
    if (module === undefined && !known.has(key)) {
      module = this.find(importer, level, name);
      known.set(key, module);
    }
    return module;
  }

  private find(importer: SourceModule, level: number, name: string): SourceModule | undefined {
    const { module, missing } = this.follow(importer, level, name);
    if (missing.length === 0) return module;
    const isAllowed = this.paths.allowedMissing?.some((pattern) => matchesModule(pattern, fullName(module, missing)));
    if (!module) return isAllowed ? this.absentModule(missing) : undefined;
    // Extensions, and untyped modules such as `six`, can register submodules as they run.
    const isDynamic = module.isOpaque || (module.origin === Origin.UntypedLibrary && !module.isPackage);
    return isDynamic || isAllowed ? this.dynamicSubmodule(module, missing) : undefined;
  }

  submodule(parent: SourceModule, name: string): SourceModule | undefined {
    if (!parent.isPackage) return undefined;
    let children = this.children.get(parent);
    if (!children) {
      children = new Map();
      this.children.set(parent, children);
    }
    if (!children.has(name)) children.set(name, this.findSubmodule(parent, name));
    return children.get(name);
  }

  implementation(stub: SourceModule): SourceModule | undefined {
    if (!stub.isStub || stub.origin === Origin.Typeshed) return undefined;
    const folder = parentPath(stub.path);
    const name = baseName(stub.path).slice(0, -"i".length);
    const { parts } = this.identities.place(folder);
    const home = [folder, ...this.sourceFolders(parts)].find((one) => this.folders.entries(one).get(name) === "file");
    return home === undefined ? undefined : this.moduleAt(joinPath(home, name));
  }

  around(module: SourceModule, reach: Reach): readonly SourceModule[] {
    if (reach !== "roots" && module.origin !== Origin.Project) return NO_MODULES;
    const { neighbours } = this;
    const paths = reach === "roots" ? neighbours.filesUnder(this.paths) : neighbours.filesAround(module, reach);
    const modules = this.modulesAt.get(paths) ?? paths.map((path) => this.moduleAt(path));
    this.modulesAt.set(paths, modules);
    return modules;
  }

  modulesAbove(module: SourceModule, fileName: string): readonly SourceModule[] {
    return this.filesAbove(module, fileName).map((path) => this.moduleAt(path));
  }

  textsAbove(module: SourceModule, fileName: string): readonly string[] {
    return this.filesAbove(module, fileName).map((path) => {
      const text = this.texts.get(path) ?? readOrEmpty(this.store.files, path);
      this.texts.set(path, text);
      return text;
    });
  }

  private filesAbove({ path }: SourceModule, fileName: string): string[] {
    const roots = this.paths.project.filter((root) => isWithin(root, path));
    const top =
      roots.toSorted((one, other) => one.length - other.length)[0] ?? this.identities.place(parentPath(path)).root;
    return [...ancestors(parentPath(path))]
      .filter(
        (folder) => (folder === top || isWithin(top, folder)) && this.folders.entries(folder).get(fileName) === "file",
      )
      .map((folder) => joinPath(folder, fileName));
  }

  entryPoints(_asker: SourceModule, group: string): readonly EntryPoint[] {
    const found =
      this.groups.get(group) ?? readEntryPoints(this.store.files, this.folders, this.paths.libraries, group);
    this.groups.set(group, found);
    return found;
  }

  standardMentions(word: string): boolean {
    return this.store.typeshed.mentions(word);
  }

  standardSummaries({ name }: SourceModule): string | undefined {
    return this.store.typeshed.summaries(name);
  }

  explainFailure(importer: SourceModule, level: number, name: string): readonly string[] {
    const { module, missing } = this.follow(importer, level, name);
    if (missing.length === 0) return module ? [] : ["the dots lead above the topmost folder"];
    const notes: string[] = [];
    const wanted = module ? `${module.name}.${missing[0]}` : missing[0];
    const standard = !module || module.origin === Origin.Typeshed ? this.store.typeshed.find(wanted) : undefined;
    if (standard) {
      const { minor } = this.store;
      const change =
        minor < standard.since ? `added in Python 3.${standard.since}` : `removed in Python 3.${standard.until + 1}`;
      notes.push(`\`${wanted}\` was ${change}, and the target is Python 3.${minor}`);
    } else if (!module) {
      const { libraries } = this.paths;
      const places = [...this.rootsBeforeStandard(importer), "the standard library", ...libraries];
      notes.push(`looked in ${places.join(", ")}`);
      if (libraries.length === 0) notes.push("no Python environment was found; name one with `--python`");
    } else if (!module.isPackage) {
      notes.push(`\`${module.name}\` is a module, not a package`);
    } else {
      const places = module.origin === Origin.Typeshed ? ["the standard library"] : this.packageFolders(module);
      notes.push(`looked for \`${missing[0]}\` in ${places.join(", ")}`);
    }
    const stubs = standard ? undefined : stubPackageFor(fullName(module, missing));
    return stubs === undefined ? notes : [...notes, `its stubs are in the package \`${stubs}\`, which pip can install`];
  }

  /** Goes as far along a dotted name as there are modules. */
  private follow(importer: SourceModule, level: number, name: string) {
    const parts = name === "" ? [] : name.split(".");
    let module =
      level > 0
        ? this.enclosingPackage(importer, level)
        : this.topLevelModule(importer, parts[0] ?? "", parts.length > 1);
    if (!module) return { module, missing: level > 0 ? [] : parts };
    let found = level > 0 ? 0 : 1;
    for (; found < parts.length; found++) {
      const child = this.submodule(module, parts[found]);
      if (!child) break;
      module = child;
    }
    return { module, missing: parts.slice(found) };
  }

  private topLevelModule(importer: SourceModule, name: string, isPackage = false): SourceModule | undefined {
    if (importer.origin === Origin.Typeshed) return this.standard(name);
    const isUserCode = importer.origin === Origin.Project;
    const key = isUserCode ? `${name}${isPackage ? "." : ""}:${importer.path}` : name;
    if (!this.topLevel.has(key)) {
      const standard = isUserCode && !NEVER_SHADOWED.has(name) ? undefined : this.standard(name);
      this.topLevel.set(key, standard ?? this.findTopLevel(importer, name, isPackage));
    }
    return this.topLevel.get(key);
  }

  private findTopLevel(importer: SourceModule, name: string, isPackage: boolean): SourceModule | undefined {
    const search: Search = { name, portions: [] };
    const { libraries, checkedLibraries } = this.paths;
    const checkedRoots = checkedLibraries.filter((path) => baseName(path).split(".")[0] === name).map(parentPath);
    const found =
      this.findIn(this.rootsBeforeStandard(importer), search) ??
      this.standard(name) ??
      this.findIn([...this.standardCopies, ...checkedRoots], search) ??
      this.findPackage(this.stubFolders([name]), search) ??
      this.findIn(libraries, search) ??
      this.findPackage(this.renamedFolders(name), search);
    if (found) return found;
    const isInstalled = search.portions.some((portion) => libraries.includes(parentPath(portion)));
    const last = this.findIn(isInstalled ? [] : this.lastResorts(importer, name), search);
    // In a namespace package, `import shop.cart` does not mean the `shop.py` beside it.
    const isMeant = last && (last.isPackage || !(isPackage || importsFromNamesake(last)));
    return isMeant ? last : (this.namespace(search.portions) ?? last);
  }

  /** A folder that no import can name must be a script's, and Python searches that first. */
  private rootsBeforeStandard(importer: SourceModule): readonly string[] {
    if (importer.origin !== Origin.Project) return this.userRoots;
    const { root } = this.identities.place(parentPath(importer.path));
    if (this.identities.isRoot(root) || this.folders.isStandardLibrary(root)) return this.userRoots;
    return [...this.paths.first, root, ...this.userRoots.filter((other) => !this.paths.first.includes(other))];
  }

  /**
   * Any other file may be run as a script too, or by a test runner that adds a folder above it to the path.
   * These come last, since the `redis.py` beside a module of a package is not what its `import redis` means.
   */
  private lastResorts(importer: SourceModule, name: string): readonly string[] {
    if (importer.origin !== Origin.Project) return [];
    const folder = parentPath(importer.path);
    const tops = [this.identities.place(folder).root, ...this.paths.project];
    const enclosing = ancestors(folder)
      .filter((ancestor) => tops.some((top) => isWithin(top, ancestor)))
      .filter((ancestor) => !this.folders.initFile(ancestor) || (ancestor === folder && isScript(importer)));
    const isItself = (root: string) => this.folders.moduleFile(root, name) === importer.path;
    return [...enclosing, ...this.paths.lastResorts].filter((root) => !isItself(root));
  }

  /** Relative imports follow the folders, so they work wherever the package lies. */
  private enclosingPackage(importer: SourceModule, level: number): SourceModule | undefined {
    if (importer.origin === Origin.Typeshed) {
      const parts = importer.name.split(".");
      return this.standard(parts.slice(0, Math.max(0, parts.length - level + Number(importer.isPackage))).join("."));
    }
    const own = this.identities.place(parentPath(importer.path));
    if (own.isRenamed && level <= own.parts.length) {
      const named = this.resolve(importer, 0, own.parts.slice(0, own.parts.length - level + 1).join("."));
      if (named) return named;
    }
    const folder = ancestors(parentPath(importer.path)).at(level - 1);
    if (folder === undefined) return undefined;
    const init = this.folders.initFile(folder);
    if (init !== undefined) return this.moduleAt(init);
    const { parts } = this.identities.place(folder);
    return this.namespace(parts.length === 0 ? [folder] : [folder, ...this.sourceFolders(parts)]);
  }

  private findSubmodule(parent: SourceModule, name: string): SourceModule | undefined {
    const standard = parent.origin === Origin.Typeshed ? this.standard(`${parent.name}.${name}`) : undefined;
    const search: Search = { name, portions: [] };
    return (
      standard ??
      this.findIn([...this.packageFolders(parent), ...this.renamedFolders(parent.name)], search) ??
      this.findPackage(this.renamedFolders(`${parent.name}.${name}`), search) ??
      this.namespace(search.portions)
    );
  }

  private renamedFolders(name: string): string[] {
    return this.paths.renamed.flatMap((entry) => (entry.name === name ? entry.folder : []));
  }

  /** A package's `__path__`, with stub packages merged in. */
  private packageFolders(module: SourceModule): readonly string[] {
    const portions = this.portions.get(module);
    if (portions) return portions;
    const parts = module.name.split(".");
    if (module.origin === Origin.Typeshed) return this.existing(this.standardCopies, parts);
    const folder = parentPath(module.path);
    const { root, isInStubPackage } = this.identities.place(folder);
    const stubs = module.origin === Origin.Project || isInStubPackage ? [] : this.stubFolders(parts);
    // A user's own stubs for a package seldom cover all of it.
    const isOwn = this.paths.first.includes(root) || baseName(root) === OWN_STUBS;
    const isPartial = () => isOwn || this.folders.isMarkedPartial(folder, root);
    const isIncomplete = module.isStub ? isPartial() : extendsPath(module);
    return [...new Set([...stubs, folder, ...(isIncomplete ? this.sourceFolders(parts) : [])])];
  }

  private stubFolders([top, ...rest]: readonly string[]): string[] {
    return this.existing([...this.userRoots, ...this.paths.libraries], [top + STUBS_SUFFIX, ...rest]);
  }

  private sourceFolders(parts: readonly string[]): string[] {
    return this.existing([...this.userRoots, ...this.paths.libraries], parts);
  }

  private existing(roots: readonly string[], parts: readonly string[]): string[] {
    return roots.flatMap((root) => this.folders.descend(root, parts) ?? []);
  }

  private findIn(folders: readonly string[], search: Search): SourceModule | undefined {
    for (const folder of folders) {
      const regularPackage = this.findPackage(this.existing([folder], [search.name]), search);
      if (regularPackage) return regularPackage;
      const file = this.folders.moduleFile(folder, search.name);
      if (file !== undefined) return this.moduleAt(file);
    }
    return undefined;
  }

  /** The first of these folders that is a regular package. Those before it are portions. */
  private findPackage(folders: readonly string[], search: Search): SourceModule | undefined {
    for (const folder of folders) {
      const init = this.folders.initFile(folder);
      if (init !== undefined) return this.moduleAt(init);
      search.portions.push(folder);
    }
    return undefined;
  }

  private namespace(folders: readonly string[]): SourceModule | undefined {
    if (folders.length === 0) return undefined;
    const portions = [...new Set(folders)];
    const key = portions.join(PORTION_END);
    let module = this.withoutFile.get(key);
    if (!module) {
      module = this.store.namespace(portions[0], this.identities.ofNamespace(portions[0]));
      this.withoutFile.set(key, module);
      this.portions.set(module, portions);
    }
    return module;
  }

  private dynamicSubmodule(parent: SourceModule, parts: readonly string[]): SourceModule {
    return this.opaqueModule(joinPath(parent.path, parts.join("/")), fullName(parent, parts), parent.origin);
  }

  private absentModule(parts: readonly string[]): SourceModule {
    return this.opaqueModule(joinPath(ABSENT_FOLDER, parts.join("/")), parts.join("."), Origin.UntypedLibrary);
  }

  private opaqueModule(path: string, name: string, origin: Origin): SourceModule {
    const identity = { name, origin, isPackage: false };
    const module = this.withoutFile.get(path) ?? this.store.opaque(path, identity);
    this.withoutFile.set(path, module);
    return module;
  }
}
