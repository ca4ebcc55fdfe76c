/**
 * Builds after `npm ci`, and when npm installs from a git URL. For a global install, as pre-commit makes, npm runs
 * this without having installed the build's dependencies, so it is plain JavaScript and installs them itself.
 */

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

function node(...args) {
  execFileSync(process.execPath, args, { stdio: "inherit" });
}

if (!existsSync("node_modules/tsx")) {
  const here = ["--global=false", "--location=project", "--prefix", process.cwd()];
  node(process.env.npm_execpath, "ci", ...here, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
node("--import", "tsx", "scripts/build.ts");
