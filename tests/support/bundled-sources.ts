/**
 * Gives the tests `src/` as one bundle. Vitest would transform its hundreds of modules one by one, and turn each use of
 * an import or an enum into a call, which makes the checker several times slower.
 */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import type { Plugin } from "vitest/config";
import { REPOSITORY } from "../../scripts/support.ts";

const SOURCES = join(REPOSITORY, "src").replaceAll("\\", "/");

/** The bundle maps each module's path to a function that loads it. */
async function bundleSources(outfile: string): Promise<void> {
  const loaders = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => JSON.stringify(`${SOURCES}/${name.replaceAll("\\", "/")}`))
    .map((path) => `${path}: () => require(${path})`);
  await build({
    stdin: { contents: `module.exports = { ${loaders.join(", ")} };`, resolveDir: SOURCES },
    outfile,
    bundle: true,
    platform: "node",
    target: "node20",
    logLevel: "error",
  });
}

export function bundledSources(scratch: string): Plugin {
  const file = join(scratch, "sources.cjs");
  let bundling: Promise<void> | undefined;
  let isWatching = false;
  return {
    name: "bundled-sources",
    enforce: "pre",
    configureVitest({ vitest }) {
      // To know what to run again after an edit, vitest must see each module.
      isWatching = vitest.config.watch;
    },
    async load(id) {
      if (isWatching || !id.startsWith(`${SOURCES}/`) || !id.endsWith(".ts")) return null;
      bundling ??= bundleSources(file);
      await bundling;
      return `module.exports = require(${JSON.stringify(file)})[${JSON.stringify(id)}]();`;
    },
  };
}
