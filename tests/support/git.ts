/** Real git, without the user's settings. Tests that need it are skipped where there is none. */

import { spawnSync } from "node:child_process";
import { devNull } from "node:os";

const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };

export const git = (cwd: string, ...args: string[]) =>
  spawnSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
    cwd,
    env,
    encoding: "utf8",
  });

export const hasGit = git(".", "--version").status === 0;
