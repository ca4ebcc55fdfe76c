/** Headless Chromium: the one in `$CHROMIUM`, or else the first on PATH. */

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome"];

export function launchBrowser(): Promise<Browser> {
  const { CHROMIUM, PATH = "" } = process.env;
  const executablePath =
    CHROMIUM ||
    PATH.split(delimiter)
      .flatMap((folder) => COMMANDS.map((name) => join(folder, name)))
      .find(existsSync);
  if (!executablePath) throw new Error("no Chromium was found: put one on PATH, or name it in CHROMIUM");
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
