/** What only git can say: which paths it has known, and what files held before. Nothing here writes. */

import { spawnSync } from "node:child_process";
import { joinPath, relativePath } from "../modules/paths.ts";
import { UsageError } from "../project/usage-error.ts";
import { errorCode } from "./disk.ts";

const REGULAR_FILE = /^100/;

/** Throws a `UsageError` with git's own words. */
function git(top: string, args: readonly string[], input = ""): Buffer {
  const options = { cwd: top, input, maxBuffer: Number.POSITIVE_INFINITY, windowsHide: true };
  const { status, stdout, stderr, error } = spawnSync(
    "git",
    ["--literal-pathspecs", "--no-optional-locks", ...args],
    options,
  );
  if (errorCode(error) === "ENOENT") throw new UsageError("git is not installed, or is not on PATH");
  if (status !== 0)
    throw new UsageError(
      error?.message ??
        String(stderr)
          .trim()
          .replace(/^fatal: /, ""),
    );
  return stdout;
}

const fields = (output: Buffer): string[] => String(output).split("\0").slice(0, -1);

/** Those of the paths that the index or some commit has. None, if git cannot say. */
export function knownToGit(top: string, paths: readonly string[]): string[] {
  const names = paths.map((path) => relativePath(top, path));
  try {
    const staged = fields(git(top, ["ls-files", "-z"]));
    const log = ["log", "--all", "--format=", "--name-only", "--no-renames", "--no-show-signature", "-z", "--stdin"];
    const isAllStaged = names.every((name) => staged.includes(name));
    const known = new Set(isAllStaged ? names : [...staged, ...fields(git(top, log, `--\n${names.join("\n")}\n`))]);
    return paths.filter((_, index) => known.has(names[index]));
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
}

/** The commit at which `HEAD` branched off from `ref`. */
export function mergeBase(top: string, ref: string): string {
  const ask = (args: readonly string[], problem: string) => {
    try {
      return String(git(top, args)).trim();
    } catch (error) {
      throw error instanceof UsageError && error.message === "" ? new UsageError(problem) : error;
    }
  };
  const commit = ask(
    ["rev-parse", "--quiet", "--verify", "--end-of-options", `${ref}^{commit}`],
    `git knows no commit \`${ref}\`; a CI job may have to fetch it first`,
  );
  return ask(
    ["merge-base", commit, "HEAD"],
    `\`${ref}\` and HEAD have no commit in common here; a shallow clone needs \`git fetch --unshallow\``,
  );
}

/** What each wanted file that differs in the working tree held at the commit, or null if it was not there. */
export function contentsAt(top: string, commit: string, isWanted: (path: string) => boolean) {
  const contents = new Map<string, Buffer | null>();
  const blobs = new Map<string, string>();
  for (const name of fields(git(top, ["ls-files", "-z", "--others", "--exclude-standard"])))
    if (isWanted(joinPath(top, name))) contents.set(joinPath(top, name), null);
  // Each change is `:OLD_MODE NEW_MODE OLD_BLOB NEW_BLOB STATUS`, and then its path.
  const changes = fields(git(top, ["diff", "--raw", "-z", "--no-renames", "--no-abbrev", commit, "--"]));
  for (let index = 0; index < changes.length; index += 2) {
    const [mode, , blob, , status] = changes[index].slice(1).split(" ");
    const path = joinPath(top, changes[index + 1]);
    if (isWanted(path) && status === "A") contents.set(path, null);
    else if (isWanted(path) && REGULAR_FILE.test(mode)) blobs.set(path, blob);
  }
  // Each answer is `BLOB blob SIZE` on a line, the content, and a line break.
  const output = git(top, ["cat-file", "--batch"], [...blobs.values()].map((blob) => `${blob}\n`).join(""));
  let offset = 0;
  for (const path of blobs.keys()) {
    const start = output.indexOf("\n", offset) + 1;
    const size = Number(output.toString("latin1", offset, start).split(" ")[2]);
    if (Number.isNaN(size)) throw new UsageError(`git lacks the old content of ${relativePath(top, path)}`);
    contents.set(path, output.subarray(start, start + size));
    offset = start + size + 1;
  }
  return contents;
}
