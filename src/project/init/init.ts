/** Works out what `classwise init` writes, and where. */

import type { FileSystem } from "../../modules/file-system.ts";
import { ancestors, baseName, isWithin, joinPath, resolvePath } from "../../modules/paths.ts";
import { repositoryOf } from "../git.ts";
import { Layout } from "../layout.ts";
import { CHECKERS, type OtherSettings, otherSettingsIn } from "../other-checkers/detection.ts";
import { displayPath } from "../present.ts";
import { readTextFile, requireUnicode } from "../text-file.ts";
import { isSameData, isTable, TomlFile, valueAt } from "../toml-file.ts";
import { UsageError } from "../usage-error.ts";
import { Draft } from "./draft.ts";
import { draftFromMypy } from "./mypy.ts";
import { draftFromPyrefly } from "./pyrefly.ts";
import { draftFromPyright } from "./pyright.ts";
import { ProjectTree, type Variables } from "./tree.ts";
import { draftFromTy } from "./ty.ts";

export interface Initialisation {
  /** The file to write, and all of its new content. */
  readonly path: string;
  readonly content: Uint8Array;
  /** The part of that which is new. */
  readonly settings: string;
  readonly source: OtherSettings | undefined;
  /** The settings of further checkers, if the project has several. */
  readonly unused: readonly OtherSettings[];
  readonly leftOut: Draft["leftOut"];
}

/** Folders that hold copies, or other people's code, when they are not packages themselves. */
const SELDOM_CHECKED = ["build", "dist", "vendor", "third_party"];
const START_COMMENTS = ['A rule or group is "error", "warning", "info" or "off". `classwise rule` lists them.'];

const CONVERSIONS = { mypy: draftFromMypy, pyright: draftFromPyright, ty: draftFromTy, pyrefly: draftFromPyrefly };

/** `from` is the name of a checker, or the path of a settings file. */
export function planInitialisation(
  files: FileSystem,
  cwd: string,
  from?: string,
  variables: Variables = {},
): Initialisation {
  const layout = new Layout(files, cwd);
  const root = rootFor(files, layout, cwd);
  const own = layout.projectOf(root)?.settings;
  if (own?.file && own.folder === root)
    throw new UsageError(
      `${displayPath(cwd, own.file)} already has settings for classwise, which are left as they are`,
    );

  const found = otherSettingsIn(files, root);
  const source = from === undefined ? found[0] : chooseSource(files, cwd, found, from);
  const tree = new ProjectTree(files, layout, root, variables);
  const draft = source ? carryOver(source, displayPath(cwd, source.path), tree) : freshStart(tree);
  if (draft.include.includes("*")) draft.include.length = 0;
  for (const pattern of draft.include.filter((one) => tree.matching([one]).length === 0))
    draft.leaveOut(`include = ${pattern}`, "it is written, but matches no Python file");
  const comments = source ? [] : START_COMMENTS;
  const outcome = {
    source,
    unused: CHECKERS.flatMap((name) =>
      from || name === source?.checker ? [] : (found.find(({ checker }) => checker === name) ?? []),
    ),
    leftOut: draft.leftOut,
  };

  const pyproject = joinPath(root, "pyproject.toml");
  const table = draft.toToml("tool.classwise", comments);
  const extended =
    files.kind(pyproject) === "file" ? appended(files, pyproject, displayPath(cwd, pyproject), table) : undefined;
  if (extended) return { ...outcome, path: pyproject, content: extended, settings: table };
  const settings = draft.toToml("", comments);
  const meant = valueAt(new TomlFile("the new settings", table).root, "tool", "classwise");
  if (!isSameData(new TomlFile("the new settings", settings).root, meant))
    throw new UsageError("the new settings would not read back as they were meant, and are not written");
  return { ...outcome, path: joinPath(root, "classwise.toml"), content: new TextEncoder().encode(settings), settings };
}

/** The nearest folder that has another checker's settings or is a project, within the repository. */
function rootFor(files: FileSystem, layout: Layout, cwd: string): string {
  const project = layout.projectOf(cwd)?.root;
  const repository = repositoryOf(files, cwd);
  const top = project !== undefined && isWithin(repository ?? project, project) ? project : undefined;
  const folders = ancestors(cwd).filter((folder) => isWithin(top ?? repository ?? cwd, folder));
  return folders.find((folder) => otherSettingsIn(files, folder).length > 0) ?? top ?? cwd;
}

function chooseSource(files: FileSystem, cwd: string, found: readonly OtherSettings[], from: string): OtherSettings {
  if (CHECKERS.some((checker) => checker === from)) {
    const source = found.find(({ checker }) => checker === from);
    if (source) return source;
    throw new UsageError(`this project has no settings of ${from}; --from takes the path of a file too`);
  }
  const path = resolvePath(cwd, from);
  if (files.kind(path) !== "file")
    throw new UsageError(`--from takes ${CHECKERS.join(", ")} or a file, and \`${from}\` is none`);
  if (!path.endsWith(".toml")) return { checker: /\.jsonc?$/.test(path) ? "pyright" : "mypy", path };
  const tools = valueAt(new TomlFile(from, readTextFile(files, path, from)).root, "tool");
  const checker =
    CHECKERS.find((name) => valueAt(tools, name) ?? valueAt(tools, `based${name}`)) ??
    CHECKERS.find((name) => baseName(path).split(/[\W_]/).includes(name));
  if (checker) return { checker, path };
  throw new UsageError(`${from} has no table for any of ${CHECKERS.join(", ")}, and its name is none of theirs`);
}

function carryOver({ checker, path }: OtherSettings, name: string, tree: ProjectTree): Draft {
  const text = readTextFile(tree.files, path, name);
  const draft = CONVERSIONS[checker](text, path, name, tree);
  draft.leaveOut(
    "the codes in ignore comments",
    "a comment silences every rule on its line, unless `match-ignore-codes = true`",
  );
  // A legacy code page does no harm in a comment or in another tool's section.
  if (`${draft.toToml("", [])}${[...draft.leftOut.values()].flatMap((names) => [...names])}`.includes("\ufffd"))
    requireUnicode(text, name);
  return draft;
}

function freshStart(tree: ProjectTree): Draft {
  const draft = new Draft();
  const isPackage = (name: string) => tree.files.kind(joinPath(tree.root, `${name}/__init__.py`)) !== undefined;
  const patterns = SELDOM_CHECKED.filter((name) => !isPackage(name)).map((name) => `/${name}/`);
  draft.exclude.push(...patterns.filter((pattern) => tree.matching([pattern]).length > 0));
  Object.assign(draft.rules, { likely: "warning", strict: "off" });
  return draft;
}

/** The file's own bytes and then the table, with the file's line ends. Nothing if the file cannot take it. */
function appended(files: FileSystem, path: string, name: string, table: string): Uint8Array | undefined {
  const text = readTextFile(files, path, name);
  const content = files.read(path);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const separator = "\n".repeat(text === "" ? 0 : 2 - (/\n{0,2}$/.exec(text)?.[0].length ?? 0));
  // Other tools read it as UTF-8, so one in another encoding is no place for more.
  if (bytes.includes(0) || text.includes("\ufffd")) return undefined;
  try {
    const [before, added, after] = [text, table, text + separator + table].map((one) => new TomlFile(name, one).root);
    const tools = [before.tool, added.tool].filter(isTable);
    if (!isSameData(after, { ...before, tool: Object.assign({}, ...tools) })) return undefined;
  } catch (error) {
    // It is broken, or has written `tool` as an inline table, which nothing can be added to.
    if (error instanceof UsageError) return undefined;
    throw error;
  }
  const lineEnd = /\r\n?|\n/.exec(new TextDecoder().decode(bytes))?.[0] ?? "\n";
  return Uint8Array.from([...bytes, ...new TextEncoder().encode((separator + table).replaceAll("\n", lineEnd))]);
}
