/** Builds classwise into a folder. */

import { chmodSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { DOCSTRINGS_FILE } from "../../src/lsp/built-in-docstrings.ts";
import { writeAtomically } from "../../src/node/atomic-write.ts";
import { TYPESHED_FILE } from "../../src/node/installation.ts";
import { bundle, COMMAND_FILE } from "./bundle.ts";
import { buildDocstrings, DOCSTRINGS_SOURCE } from "./docstrings.ts";
import { declarations, thirdPartyLicences } from "./extras.ts";
import { buildTypeshedPack } from "./typeshed.ts";
import { removeCodeCaches, warmUp, warmUpServer } from "./warm-up.ts";

/** A quick build has no declarations, and makes its code cache during its first run. */
export async function buildInto(folder: string, { isQuick }: { isQuick: boolean }): Promise<void> {
  const typeshedPack = buildTypeshedPack();
  const { files, packages } = await bundle(typeshedPack);
  const outputs: [string, string | Uint8Array][] = [
    [TYPESHED_FILE, typeshedPack],
    [DOCSTRINGS_FILE, await buildDocstrings(typeshedPack)],
    [
      "THIRD-PARTY-LICENSES.txt",
      thirdPartyLicences(packages, {
        "CPython, for its docstrings and the summaries of its methods": DOCSTRINGS_SOURCE,
      }),
    ],
    ...(isQuick ? [] : await declarations()),
    ...files,
  ];
  for (const [name, content] of outputs) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeAtomically(join(folder, name), content);
  }
  chmodSync(join(folder, COMMAND_FILE), 0o755);
  removeCodeCaches(folder);
  if (isQuick) return;
  warmUp(join(folder, COMMAND_FILE));
  await warmUpServer(join(folder, COMMAND_FILE));
}
