/** `npm run playground`. */

import { join } from "node:path";
import { Command } from "commander";
import { runScript, UsageError } from "../../scripts/support.ts";
import { errorCode } from "../../src/node/disk.ts";
import { buildPlayground, PLAYGROUND } from "./build.ts";
import { serve } from "./serve.ts";

const HIGHEST_PORT = 65_535;

const flags = new Command("npm run playground --")
  .option("--port <number>", "the port on localhost; 0 takes any free one", "8642")
  .option("--no-serve", "only build it, into playground/dist")
  .parse()
  .opts<{ port: string; serve: boolean }>();

await runScript(async () => {
  if (!/^\d+$/.test(flags.port) || Number(flags.port) > HIGHEST_PORT)
    throw new UsageError(`--port takes a number from 0 to ${HIGHEST_PORT}, not \`${flags.port}\``);
  const folder = join(PLAYGROUND, "dist");
  await buildPlayground(folder);
  if (!flags.serve) return;
  const { url } = await serve(folder, Number(flags.port)).catch((error: unknown) => {
    throw errorCode(error) === "EADDRINUSE"
      ? new UsageError(`port ${flags.port} is taken: choose another with --port`)
      : error;
  });
  console.log(`The playground is at ${url}`);
});
