/** The three places from which a name can be imported: the standard library, installed packages and the project. */

import type { FileSystem } from "../../modules/file-system.ts";
import { FileError } from "../../modules/file-system.ts";
import { Folders, isIdentifier } from "../../modules/folders.ts";
import { baseName } from "../../modules/paths.ts";
import { STUBS_SUFFIX } from "../../modules/search-paths.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { decodeSource } from "../../syntax/decode.ts";
import type { Target } from "../../syntax/target.ts";
import { moduleNamesIn } from "./module-names.ts";
import type { ModuleSummary } from "./module-summary.ts";
import { summarise } from "./module-summary.ts";

export interface Shelf {
  /** The modules to offer names from, the likeliest first. */
  modules(): Iterable<string>;
  /** Also of a module that is not offered. */
  summary(module: string): ModuleSummary | undefined;
}

/** Larger files are generated tables. */
const LARGEST_TEXT = 1_000_000;

export const isPrivateModule = (dotted: string): boolean => /(?:^|\.)_/.test(dotted);

function remembering(summary: Shelf["summary"]): Shelf["summary"] {
  const known = new Map<string, ModuleSummary | undefined>();
  return (module) => {
    if (!known.has(module)) known.set(module, summary(module));
    return known.get(module);
  };
}

export function standardShelf(typeshed: Typeshed, target: Target): Shelf {
  const summary = (name: string) => {
    const packed = typeshed.find(name);
    if (!packed || target.minor < packed.since || target.minor > packed.until) return undefined;
    return summarise({ name, isPackage: packed.isPackage, isStub: true, text: typeshed.read(packed) }, target);
  };
  // One is always there, one is an installed package, and the codecs are looked up by name.
  const isOffered = (name: string) =>
    !isPrivateModule(name) && !/^(?:builtins$|typing_extensions$|encodings\.)/.test(name);
  return { modules: () => typeshed.names().filter(isOffered), summary: remembering(summary) };
}

export function summariseFile(
  files: FileSystem,
  path: string,
  name: string,
  target: Target,
): ModuleSummary | undefined {
  try {
    const content = files.read(path);
    const decoded = typeof content === "string" ? { text: content } : decodeSource(content);
    if (!("text" in decoded) || decoded.text.length > LARGEST_TEXT) return undefined;
    const isPackage = baseName(path).startsWith("__init__.");
    return summarise({ name, isPackage, isStub: path.endsWith(".pyi"), text: decoded.text }, target);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

export function libraryShelf(files: FileSystem, roots: readonly string[], target: Target): Shelf {
  const folders = new Folders(files);
  const homesOf = ([top, ...rest]: readonly string[]) =>
    [top + STUBS_SUFFIX, top].flatMap((first) =>
      roots.flatMap((root) => folders.descend(root, [first, ...rest]) ?? []),
    );
  const summary = (name: string) => {
    const parts = name.split(".");
    const parents = parts.length > 1 ? homesOf(parts.slice(0, -1)) : roots;
    const path = [
      ...homesOf(parts).map((folder) => folders.initFile(folder)),
      ...parents.map((folder) => folders.moduleFile(folder, parts[parts.length - 1])),
    ].find((file) => file !== undefined && /\.pyi?$/.test(file));
    return path === undefined ? undefined : summariseFile(files, path, name, target);
  };
  function* modules() {
    const namesIn = (homes: readonly string[]) =>
      homes
        .flatMap((folder) => moduleNamesIn(files, folder))
        .filter((name) => isIdentifier(name) && !NOT_FOR_USERS.test(name));
    // Breadth first, since a set's iterator also visits what is added meanwhile.
    const found = new Set(namesIn(roots));
    for (const name of found) {
      yield name;
      const parts = name.split(".");
      if (parts.length < DEEPEST_MODULE) for (const child of namesIn(homesOf(parts))) found.add(`${name}.${child}`);
    }
  }
  return { modules, summary: remembering(summary) };
}

const NOT_FOR_USERS = /^(?:_|test_|tests$|conftest$|setup$)/;
/** It also ends a loop of links. */
const DEEPEST_MODULE = 5;
