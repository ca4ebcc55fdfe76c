/** Reads and parses each file at most once, and keeps it from one analysis to the next until it changes. */

import { decodeSource } from "../syntax/decode.ts";
import { type ParsedModule, parseModule } from "../syntax/parse.ts";
import { FileError, type FileSystem } from "./file-system.ts";
import { isOpaqueFile } from "./folders.ts";
import type { Identity } from "./identity.ts";
import { type Cell, isNotebook, readNotebook } from "./notebook.ts";
import { isWithin } from "./paths.ts";
import { Origin, type SourceModule } from "./source-module.ts";
import { TextSearch } from "./text-search.ts";
import { PYTHON_39_SUFFIX, TYPESHED_FOLDER, type Typeshed } from "./typeshed.ts";

type Content = { readonly text: string; readonly cells?: readonly Cell[] } | { readonly error: string };

const EMPTY_TREE: ParsedModule = { statements: [], problems: [], ignores: [], isRefused: false };

export class StoredModule implements SourceModule {
  readonly name: string;
  readonly origin: Origin;
  readonly isPackage: boolean;
  readonly isStub: boolean;
  private loaded: Content | undefined = undefined;
  private parsed: ParsedModule | undefined = undefined;
  private opaque: boolean | undefined = undefined;
  private textSearch: TextSearch | undefined = undefined;

  constructor(
    readonly path: string,
    identity: Identity,
    /** Absent when there is no source to read. */
    private readonly load: (() => Content) | undefined,
    private readonly parse: (module: StoredModule) => ParsedModule,
  ) {
    this.name = identity.name;
    this.origin = identity.origin;
    this.isPackage = identity.isPackage;
    this.isStub = path.endsWith(".pyi");
  }

  private get content(): Content {
    this.loaded ??= this.load?.() ?? { text: "" };
    return this.loaded;
  }

  /** Why the file cannot be read or decoded. */
  get readError(): string | undefined {
    return "error" in this.content ? this.content.error : undefined;
  }

  /** An unreadable or refused file is opaque too, so that it is reported once and not at each import. */
  get isOpaque(): boolean {
    this.opaque ??= this.load === undefined || "error" in this.content || this.tree.isRefused;
    return this.opaque;
  }

  get text(): string {
    return "text" in this.content ? this.content.text : "";
  }

  /** Only a notebook has them. */
  get cells(): readonly Cell[] | undefined {
    return "text" in this.content ? this.content.cells : undefined;
  }

  get tree(): ParsedModule {
    this.parsed ??= this.text === "" ? EMPTY_TREE : this.parse(this);
    return this.parsed;
  }

  get words(): TextSearch {
    this.textSearch ??= new TextSearch(this.text);
    return this.textSearch;
  }

  get isParsed(): boolean {
    return this.parsed !== undefined;
  }
}

export type CreateModule = (...parts: ConstructorParameters<typeof StoredModule>) => StoredModule;

export class ModuleStore {
  /** How many characters have been parsed, which is a measure of the memory in use. */
  parsedSize = 0;
  private readonly modules = new Map<string, StoredModule>();
  private readonly standardModules = new Map<string, StoredModule | undefined>();
  private readonly checkedPaths = new Set<string>();

  constructor(
    readonly files: FileSystem,
    readonly typeshed: Typeshed,
    readonly minor: number,
    /** For all but the bundled stubs. */
    private readonly create: CreateModule = (...parts) => new StoredModule(...parts),
  ) {}

  file(path: string, identity: Identity): StoredModule {
    const known = this.modules.get(path);
    if (known?.name === identity.name && known.origin === identity.origin) return known;
    const load = isOpaqueFile(path) ? undefined : () => this.read(path);
    const module = this.create(path, identity, load, this.parse);
    this.modules.set(path, module);
    return module;
  }

  /** Nothing if the target version of Python lacks the module. */
  standard(name: string): StoredModule | undefined {
    if (!this.standardModules.has(name)) this.standardModules.set(name, this.unpack(name));
    return this.standardModules.get(name);
  }

  namespace(folder: string, identity: Identity): StoredModule {
    return this.create(folder, identity, () => ({ text: "" }), this.parse);
  }

  opaque(path: string, identity: Identity): StoredModule {
    return this.create(path, identity, undefined, this.parse);
  }

  /**
   * Has these files parsed whole, so that all their syntax errors are found.
   * Returns whether that replaced a module, which makes any analysis that used it stale.
   */
  markChecked(paths: readonly string[]): boolean {
    let replaced = false;
    for (const path of paths) {
      if (this.checkedPaths.has(path)) continue;
      this.checkedPaths.add(path);
      if (this.modules.get(path)?.isParsed) replaced = this.modules.delete(path);
    }
    return replaced;
  }

  /** Forgets a file, or everything in a folder. */
  forget(path: string): void {
    if (this.modules.delete(path)) return;
    for (const known of this.modules.keys()) if (isWithin(path, known)) this.modules.delete(known);
  }

  private readonly parse = (module: StoredModule): ParsedModule => {
    this.parsedSize += module.text.length;
    const isInteractive = isNotebook(module.path);
    const tree = parseModule(module.text, {
      minor: this.minor,
      deferBodies: !this.checkedPaths.has(module.path),
      isStub: module.isStub,
      allowTopLevelAwait: isInteractive,
    });
    return isInteractive ? { ...tree, isInteractive } : tree;
  };

  private read(path: string): Content {
    try {
      const content = this.files.read(path);
      if (typeof content !== "string" && !isNotebook(path)) return decodeSource(content);
      const text = typeof content === "string" ? content.replace(/^\ufeff/, "") : new TextDecoder().decode(content);
      return isNotebook(path) ? readNotebook(text) : { text };
    } catch (error) {
      if (error instanceof FileError) return { error: `cannot read the file: ${error.message}` };
      throw error;
    }
  }

  private unpack(name: string): StoredModule | undefined {
    const older = this.minor < 10 ? this.typeshed.find(name + PYTHON_39_SUFFIX) : undefined;
    const packed = older ?? this.typeshed.find(name);
    if (!packed || this.minor < packed.since || this.minor > packed.until) return undefined;
    const { isPackage } = packed;
    const path = `${TYPESHED_FOLDER}/${name.replaceAll(".", "/")}${isPackage ? "/__init__" : ""}.pyi`;
    const load = () => ({ text: this.typeshed.read(packed) });
    return new StoredModule(path, { name, origin: Origin.Typeshed, isPackage }, load, this.parse);
  }
}
