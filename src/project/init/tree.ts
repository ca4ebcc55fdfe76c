/** The files of the project, against which another checker's paths and names of modules are turned into our patterns. */

import type { FileSystem } from "../../modules/file-system.ts";
import { isWithin, parentPath, relativePath, resolvePath } from "../../modules/paths.ts";
import { discoverFiles } from "../discovery.ts";
import type { Layout } from "../layout.ts";
import { literalPattern, Patterns } from "../patterns.ts";
import type { Draft } from "./draft.ts";

/** Those of the environment. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** Without the patterns inside a folder that another names. */
export function outermost(patterns: readonly string[]): string[] {
  const isInside = (one: string, other: string) => other !== one && other.endsWith("/") && one.startsWith(other);
  return patterns.filter((one) => !patterns.some((other) => isInside(one, other)));
}

/** With patterns that a later `!` can take back, as nothing can be from inside a folder that is matched itself. */
export function fileByFile(patterns: readonly string[]): readonly string[] {
  if (!patterns.some((one) => one.startsWith("!"))) return patterns;
  return patterns.map((one) => one.replace(/\/(?:\*\*)?$/, "/**/*.py*").replace(/^(!?)\*$/, "$1*.py*"));
}

export class ProjectTree {
  private discovered: readonly string[] | undefined;

  constructor(
    readonly files: FileSystem,
    private readonly layout: Layout,
    readonly root: string,
    private readonly variables: Variables,
  ) {}

  /** With `~`, `$NAME` and `${NAME}` expanded. Nothing if a variable is not set, which is noted. */
  expand(setting: string, path: string, own: Variables, draft: Draft): string[] {
    const variables: Variables = { HOME: this.variables.USERPROFILE, ...this.variables, ...own };
    let isSet = true;
    const expanded = path.replace(/^~(?=[\\/]|$)|\$(\w+)|\$\{(\w+)\}/g, (written, bare, braced) => {
      const value = variables[bare ?? braced ?? "HOME"];
      if (value === undefined) draft.leaveOut(`${setting} = ${path}`, `${written} is not set`);
      isSet &&= value !== undefined;
      return value ?? "";
    });
    return isSet ? [expanded] : [];
  }

  /** Those that would be checked without settings. */
  get pythonFiles(): readonly string[] {
    this.discovered ??= discoverFiles(this.files, this.layout, this.root);
    return this.discovered;
  }

  relative(path: string): string {
    return relativePath(this.root, path) || ".";
  }

  matching(patterns: readonly string[]): string[] {
    const matcher = new Patterns(this.root, patterns);
    return this.pythonFiles.filter((path) => matcher.matches(path, "file"));
  }

  /** For a path or glob as written, from the folder `base`. Nothing if it leads out of the project. */
  patternOf(base: string, written: string): string | undefined {
    const path = resolvePath(base, written.replaceAll("\\", "/"));
    if (!isWithin(this.root, path)) return undefined;
    if (path === this.root) return "*";
    const kind = this.files.kind(path);
    if (kind === undefined) return `/${this.relative(path)}`.replace(/^\/\*\*\//, "**/");
    return `/${literalPattern(this.relative(path))}${kind === "folder" ? "/" : ""}`;
  }

  /** Without those that lead out of the project, and those inside a folder that another names. */
  patternsOf(setting: string, base: string, written: readonly string[], draft: Draft): string[] {
    const patterns = written.flatMap((path) => {
      const sign = path.startsWith("!") ? "!" : "";
      const pattern = this.patternOf(base, path.slice(sign.length));
      if (pattern === undefined) draft.leaveOut(`${setting} = ${path}`, "it is outside the project");
      return pattern === undefined ? [] : sign + pattern;
    });
    return outermost(patterns);
  }

  /** Naming an environment that is found anyway would only fail on machines that keep it elsewhere. */
  setPython(setting: string, path: string, draft: Draft): void {
    if (/^\.?venv(?:\/|$)/.test(this.relative(path))) return;
    if (this.files.kind(path) === undefined) draft.leaveOut(`${setting} = ${this.relative(path)}`, "it does not exist");
    else draft.python = isWithin(this.root, path) ? this.relative(path) : path;
  }

  /** A search path must exist, and is needless for a folder that is searched anyway. */
  addSearchPaths(setting: string, base: string, written: readonly string[], draft: Draft): void {
    const usual = [...this.layout.importRoots(this.root), resolvePath(this.root, "typings")];
    for (const one of written) {
      const path = resolvePath(base, one.replaceAll("\\", "/"));
      if (usual.includes(path)) continue;
      if (this.files.kind(path) === "folder") draft.searchPaths.push(this.relative(path));
      else draft.leaveOut(`${setting} = ${one}`, "there is no such folder");
    }
  }

  /** The patterns of the files whose modules match one of mypy's, in which `.*` stands for any number of names. */
  patternsOfModules(modules: string, searchPaths: readonly string[]): string[] {
    const roots = new Set([
      ...this.layout.importRoots(this.root),
      ...searchPaths.map((path) => resolvePath(this.root, path)),
      ...this.pythonFiles.map((path) => this.layout.folders.outsidePackages(parentPath(path))),
    ]);
    const path = modules.replace(/\.\*$/, "").replaceAll(".", "/").replaceAll("*", "**");
    const tails = modules.endsWith("*") ? ["/", ".py", ".pyi"] : [".py", ".pyi", "/__init__.py", "/__init__.pyi"];
    if (modules === "*") return ["*"];
    const holdsTop = (root: string) =>
      [...this.layout.folders.entries(root).keys()].some((name) => name.split(".")[0] === modules.split(".")[0]);
    const prefixes = path.startsWith("**")
      ? [""]
      : [...roots]
          .filter((root) => isWithin(this.root, root) && holdsTop(root))
          .map((root) => (root === this.root ? "/" : `/${literalPattern(this.relative(root))}/`));
    const candidates = prefixes.flatMap((prefix) => tails.map((tail) => prefix + path + tail));
    return candidates.filter((pattern) => this.matching([pattern]).length > 0);
  }
}
