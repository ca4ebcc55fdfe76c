/** Loads a bundle through V8's code cache, which spares a run nearly all parsing and compiling of JavaScript. */

import { accessSync, constants, readFileSync } from "node:fs";
import { Script } from "node:vm";
import { writeAtomically } from "./atomic-write.ts";
import { BUNDLE_FILE, type Installation } from "./installation.ts";

/** A hash of the bundle and the stubs, filled in by the build. V8 itself compares only the source's length. */
declare const BUNDLE_HASH: string;

function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function loadBundle<Bundle>(
  folder: string,
  require: NodeJS.Require,
  { file = BUNDLE_FILE, ownsProcess = false } = {},
): [Bundle, Installation] {
  const filename = `${folder}/${file}`;
  const cachePath = `${folder}/${BUNDLE_HASH}-${process.version}-${process.platform}-${process.arch}.v8`;
  const cachedData = readIfPresent(cachePath);
  // The bundle is one function expression in ASCII. If V8 rejects the cache, it compiles the source as usual.
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module, require);

  let isCached = cachedData !== undefined;
  const keepCompiledCode = () => {
    if (isCached) return;
    isCached = true;
    try {
      writeAtomically(cachePath, script.createCachedData());
    } catch {
      // A read-only installation only starts more slowly.
    }
  };
  const isTunable = ownsProcess && (isCached || !isWritable(folder));
  return [module.exports as Bundle, { folder, build: BUNDLE_HASH, isTunable, keepCompiledCode }];
}
