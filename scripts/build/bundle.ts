/** Builds the JavaScript: the main bundle, the language server's, and the small entry points that load them. */

import { createHash } from "node:crypto";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { SERVER_FILE } from "../../src/cli/commands/server.ts";
import { BUNDLE_FILE, SERVER_BUNDLE_FILE, WORKER_FILE } from "../../src/node/installation.ts";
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

function buildRoot(root: string) {
  // A script run through `vm` has `require` but no `import()`.
  const supported = { "dynamic-import": false };
  return build({ ...COMMON, entryPoints: [`src/cli/${root}.ts`], supported, plugins: [lazyChildProcess] });
}

const asFunction = (code: string) => toAscii(`(function (module, require) { "use strict";${code}\n})`);

export async function bundle(typeshedPack: Uint8Array): Promise<Bundled> {
  // The server has its own copy of the analysis, so that no other command pays for the protocol's library.
  const [main, server] = [await buildRoot("bundle"), await buildRoot("server-bundle")];
  const [mainCode, serverCode] = [lower(main.outputFiles[0].text), server.outputFiles[0].text].map(asFunction);
  const entry = async (name: string, loaded: string, format: "cjs" | "esm" = "cjs") => {
    const hash = createHash("sha256").update(loaded).update(typeshedPack).digest("hex");
    const define = { BUNDLE_HASH: JSON.stringify(hash.slice(0, 16)) };
    const { outputFiles } = await build({ ...COMMON, entryPoints: [`src/cli/entries/${name}.ts`], format, define });
    return outputFiles[0].text;
  };
  const files = new Map([
    [SERVER_BUNDLE_FILE, serverCode],
    [SERVER_FILE, await entry("server", serverCode)],
    [BUNDLE_FILE, mainCode],
    [WORKER_FILE, await entry("worker", mainCode)],
    ["api.mjs", await entry("api", mainCode, "esm")],
    [COMMAND_FILE, `#!/usr/bin/env node\n${await entry("classwise", mainCode)}`],
  ]);
  return { files, packages: packagesIn(Object.keys({ ...main.metafile.inputs, ...server.metafile.inputs })) };
}

/** The folders of the npm packages that hold these files, all relative to the repository. */
export function packagesIn(inputs: readonly string[]): string[] {
  return [...new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))].sort();
}
