/** The `classwise` command. */

import { loadBundle } from "../../node/load-bundle.ts";
import type * as Bundle from "../bundle.ts";
import { Status } from "../status.ts";

if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error(`error: classwise needs Node 20 or later, and this is ${process.version}`);
  process.exit(Status.Trouble);
}

const [bundle, installation] = loadBundle<typeof Bundle>(__dirname, require, { ownsProcess: true });

bundle.cli().then(async ({ main }) => {
  process.exitCode = await main(installation, process.argv.slice(2));
});
