/** The paths on the command line, which a script may have taken from `git diff`, and the file on standard input. */

import { FileError, type FileSystem } from "../../modules/file-system.ts";
import { MemoryFileSystem } from "../../modules/memory-file-system.ts";
import { isNotebook } from "../../modules/notebook.ts";
import { baseName, resolvePath } from "../../modules/paths.ts";
import { fileError } from "../../node/disk.ts";
import { nodeHost } from "../../node/host.ts";
import { PYTHON_FILE } from "../../project/discovery.ts";
import { repositoryOf } from "../../project/git.ts";
import { locateArgument } from "../../project/plan.ts";
import { hasPythonShebang } from "../../project/scripts.ts";
import { UsageError } from "../../project/usage-error.ts";
import { NodeKind } from "../../syntax/nodes.ts";

/** Some of these would parse, as `[project]` and `requests==2.0` do. */
const DATA_FILE = /^\.|\.(?:cfg|conf|csv|env|in|ini|json\w*|lock|md|rst|toml|tsv|txt|typed|ya?ml)$/i;
const ONLY_IN_PYTHON = [NodeKind.Import, NodeKind.ImportFrom, NodeKind.FunctionDef];

/** Without its suffix or a shebang, as in `SConstruct` or `app.wsgi`, only its content can tell. */
async function isPython(files: FileSystem, path: string): Promise<boolean> {
  const name = baseName(path);
  if (PYTHON_FILE.test(name.toLowerCase()) || hasPythonShebang(files, path)) return true;
  if (DATA_FILE.test(name)) return false;
  const [{ decodeSource }, { parseModule }] = await Promise.all([
    import("../../syntax/decode.ts"),
    import("../../syntax/parse.ts"),
  ]);
  try {
    const content = files.read(path);
    const decoded = typeof content === "string" ? { text: content } : decodeSource(content);
    if ("error" in decoded) return false;
    const { statements, problems } = parseModule(decoded.text, { minor: 0, deferBodies: false, isStub: true });
    return (
      problems.length === 0 || (!name.includes(".") && statements.some(({ kind }) => ONLY_IN_PYTHON.includes(kind)))
    );
  } catch (error) {
    // The check will say why it cannot be read.
    if (error instanceof FileError) return true;
    throw error;
  }
}

/** Sets apart the files that are not Python, and those that are gone and that git has known. */
async function sortPaths(files: FileSystem, cwd: string, paths: readonly string[]) {
  const missing = paths.map((path) => resolvePath(cwd, path)).filter((path) => files.kind(path) === undefined);
  const top = missing.length > 0 ? repositoryOf(files, cwd) : undefined;
  const deleted = new Set(top ? (await import("../../node/git-history.ts")).knownToGit(top, missing) : []);
  const [kept, passedOver]: string[][] = [[], []];
  for (const written of paths) {
    const path = resolvePath(cwd, written);
    if (deleted.has(path)) passedOver.push(`${written} (deleted)`);
    else if (files.kind(path) === "file" && !(await isPython(files, path))) passedOver.push(`${written} (not Python)`);
    else kept.push(written);
  }
  return { named: kept, passedOver };
}

/** The text of a module or notebook, or why there is none. */
export async function textOf(path: string, bytes: Uint8Array): Promise<{ text: string } | { error: string }> {
  return isNotebook(path)
    ? { text: new TextDecoder().decode(bytes) }
    : (await import("../../syntax/decode.ts")).decodeSource(bytes);
}

async function readStandardInput(path: string): Promise<string> {
  let bytes: Buffer;
  try {
    // Unlike a read of the descriptor, the stream waits for a pipe that does not block.
    bytes = Buffer.concat(await process.stdin.toArray());
  } catch (error) {
    throw new UsageError(`cannot read standard input: ${fileError(error).message}`);
  }
  const decoded = await textOf(path, bytes);
  if ("error" in decoded) throw new UsageError(`standard input: ${decoded.error}`);
  return decoded.text;
}

/** `overlays` has the text of standard input, which `host` shows as a file. */
export async function gatherInput(
  files: FileSystem,
  cwd: string,
  paths: readonly string[],
  { stdinFilename }: { readonly stdinFilename?: string },
) {
  const overlays = new Map<string, string>();
  if (stdinFilename === undefined) {
    if (paths.includes("-")) throw new UsageError("to check standard input, name its file with --stdin-filename");
    return { host: nodeHost(cwd, files), overlays, ...(await sortPaths(files, cwd, paths)) };
  }
  const other = paths.find((path) => path !== "-");
  if (other !== undefined)
    throw new UsageError(`--stdin-filename checks one file, so \`${other}\` cannot be named too`);
  const written = resolvePath(cwd, stdinFilename);
  if (files.kind(written) === "folder")
    throw new UsageError(`--stdin-filename needs the path of a file, not \`${stdinFilename}\``);
  const text = await readStandardInput(written);
  const memory = new MemoryFileSystem(files);
  const host = nodeHost(cwd, memory);
  memory.write(written, text);
  const path = locateArgument(host, stdinFilename);
  memory.write(path, text);
  return { host, overlays: overlays.set(path, text), named: [path], passedOver: [] };
}
