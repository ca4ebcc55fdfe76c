/** `npm run build`. */

import { join, resolve } from "node:path";
import { Command } from "commander";
import { buildInto } from "./build/build.ts";
import { REPOSITORY } from "./support.ts";

const flags = new Command("npm run build --")
  .option("--out <folder>", "where to put the build", join(REPOSITORY, "dist"))
  .option("--quick", "leave out the code cache and the API's declarations")
  .parse()
  .opts<{ out: string; quick?: boolean }>();

await buildInto(resolve(flags.out), { isQuick: flags.quick === true });
