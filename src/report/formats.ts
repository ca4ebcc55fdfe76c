/** The output formats of `check`. Each is loaded only when it is used. */

import type { Format } from "./report.ts";

export const FORMATS = {
  full: async () => (await import("./terminal.ts")).formatFull,
  concise: async () => (await import("./terminal.ts")).formatConcise,
  json: async () => (await import("./json.ts")).formatJson,
  github: async () => (await import("./github.ts")).formatGithub,
  gitlab: async () => (await import("./gitlab.ts")).formatGitlab,
  junit: async () => (await import("./junit.ts")).formatJunit,
  sarif: async () => (await import("./sarif.ts")).formatSarif,
} satisfies Record<string, () => Promise<Format>>;

export type FormatName = keyof typeof FORMATS;
