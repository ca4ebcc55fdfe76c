/** Builds the JavaScript: the main bundle, the small entry points that load it, and the language server. */

import { createHash } from "node:crypto";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { SERVER_FILE } from "../../src/cli/commands/server.ts";
import { BUNDLE_FILE, WORKER_FILE } from "../../src/node/installation.ts";
import { REPOSITORY } from "../support.ts";
import { lower } from "./lowering/lower.ts";

export const COMMAND_FILE = "classwise.cjs";

const COMMON = {
  absWorkingDir: REPOSITORY,
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  write: false,
  metafile: true,
  legalComments: "none",
  logLevel: "warning",
} satisfies BuildOptions;

/** commander requires `child_process` for a feature that is not used here, and that loads Node's network stack. */
const lazyChildProcess: Plugin = {
  name: "lazy-child-process",
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "lazy" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'exports.spawn = (...args) => require("child_process").spawn(...args);',
    }));
  },
};

/** esbuild escapes strings but not regular expressions or comments. ASCII is read faster and takes half the memory. */
function toAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export interface Bundled {
  /** Texts by file name. */
  readonly files: ReadonlyMap<string, string>;
  /** The folders of the npm packages that went into them. */
  readonly packages: readonly string[];
}

export async function bundle(typeshedPack: Uint8Array): Promise<Bundled> {
  const main = await build({
    ...COMMON,
    entryPoints: ["src/cli/bundle.ts"],
    // A script run through `vm` has `require` but no `import()`.
    supported: { "dynamic-import": false },
    plugins: [lazyChildProcess],
  });
  const code = toAscii(`(function (module, require) { "use strict";${lower(main.outputFiles[0].text)}\n})`);
  const hash = createHash("sha256").update(code).update(typeshedPack).digest("hex");
  const define = { BUNDLE_HASH: JSON.stringify(hash.slice(0, 16)) };
  const entry = async (name: string, format: "cjs" | "esm") => {
    const { outputFiles } = await build({ ...COMMON, entryPoints: [`src/cli/entries/${name}.ts`], format, define });
    return outputFiles[0].text;
  };
  // It has its own copy of the analysis, so that no other command pays for the protocol's library.
  const server = await build({ ...COMMON, entryPoints: ["src/cli/entries/server.ts"] });
  const files = new Map([
    [SERVER_FILE, server.outputFiles[0].text],
    [BUNDLE_FILE, code],
    [WORKER_FILE, await entry("worker", "cjs")],
    ["api.mjs", await entry("api", "esm")],
    [COMMAND_FILE, `#!/usr/bin/env node\n${await entry("classwise", "cjs")}`],
  ]);
  return { files, packages: packagesIn(Object.keys({ ...main.metafile.inputs, ...server.metafile.inputs })) };
}

/** The folders of the npm packages that hold these files, all relative to the repository. */
export function packagesIn(inputs: readonly string[]): string[] {
  return [...new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))].sort();
}
