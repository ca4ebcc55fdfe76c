/** The `classwise` command. */

import { loadBundle } from "../../node/load-bundle.ts";
import type * as Bundle from "../bundle.ts";

const [bundle, installation] = loadBundle<typeof Bundle>(__dirname, require);

bundle.cli().then(async ({ main }) => {
  process.exitCode = await main(installation, process.argv.slice(2));
});
