/** Compares the lines that classwise reports with the peers' and with its own last run. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Finding } from "./checkers.ts";
import type { CorpusProject } from "./workspace.ts";

/** `file:line` to the messages on that line. */
export type Lines = ReadonlyMap<string, readonly string[]>;

export function byLine(findings: readonly Finding[], prefix = ""): Lines {
  const lines = new Map<string, string[]>();
  for (const { file, line, message } of findings) {
    const key = `${file}:${line}`;
    lines.set(key, [...(lines.get(key) ?? []), prefix + message]);
  }
  return lines;
}

export function without(lines: Lines, others: readonly Lines[]): Lines {
  return new Map([...lines].filter(([key]) => !others.some((other) => other.has(key))));
}

/** The lines that every peer reports, with each peer's first message. */
export function agreed(peers: readonly Lines[]): Lines {
  const keys = [...(peers[0]?.keys() ?? [])].filter((key) => peers.every((peer) => peer.has(key)));
  return new Map(keys.map((key) => [key, peers.flatMap((peer) => peer.get(key)?.slice(0, 1) ?? [])]));
}

/** One `file:line: message` row for each message, then the source line. */
export function formatLines(lines: Lines, project: CorpusProject): string {
  const sources = new Map<string, string[]>();
  let text = "";
  for (const [key, messages] of lines) {
    const colon = key.lastIndexOf(":");
    const file = key.slice(0, colon);
    const source = sources.get(file) ?? readFileSync(join(project.folder, file), "utf8").split(/\r\n?|\n/);
    sources.set(file, source);
    for (const message of messages) text += `${key}: ${message}\n`;
    text += `    ${source[Number(key.slice(colon + 1)) - 1]?.trim() ?? ""}\n\n`;
  }
  return text;
}
