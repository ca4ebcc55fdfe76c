/** Builds the playground into a folder of static files. */

import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { packagesIn } from "../../scripts/build/bundle.ts";
import { thirdPartyLicences } from "../../scripts/build/extras.ts";
import { buildTypeshedPack } from "../../scripts/build/typeshed.ts";
import { REPOSITORY } from "../../scripts/support.ts";

export const PLAYGROUND = join(REPOSITORY, "playground");

export async function buildPlayground(folder: string): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: REPOSITORY,
    entryPoints: { page: "playground/src/page/main.ts", worker: "playground/src/checker/worker.ts" },
    outdir: folder,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    legalComments: "none",
    logLevel: "warning",
    loader: { ".py": "text" },
    // The stubs are part of the worker, so that the page needs no right to fetch anything.
    define: { TYPESHED_PACK: JSON.stringify(buildTypeshedPack().toString("utf8")) },
  });
  cpSync(join(PLAYGROUND, "static"), folder, { recursive: true });
  writeFileSync(join(folder, "licences.txt"), thirdPartyLicences(packagesIn(Object.keys(metafile.inputs))));
}
