/** Applies a server's edits to texts, as an editor that counts in UTF-16 would. */

import type { Position, TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol/node";
import { LineMap } from "../../src/syntax/line-map.ts";

/** Throws if two edits overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const lines = new LineMap(text);
  const offsetOf = ({ line, character }: Position) => lines.lineStart(line + 1) + character;
  let result = "";
  let done = 0;
  for (const { range, newText } of edits.toSorted((a, b) => offsetOf(a.range.start) - offsetOf(b.range.start))) {
    if (offsetOf(range.start) < done) throw new Error(`two edits overlap on line ${range.start.line + 1}`);
    result += text.slice(done, offsetOf(range.start)) + newText;
    done = offsetOf(range.end);
  }
  return result + text.slice(done);
}

export function editsByUri(edit: WorkspaceEdit | null | undefined): Map<string, TextEdit[]> {
  const versioned = edit?.documentChanges?.flatMap((change): [string, TextEdit[]][] =>
    "edits" in change ? [[change.textDocument.uri, change.edits.filter((one) => "newText" in one)]] : [],
  );
  return new Map(versioned ?? Object.entries(edit?.changes ?? {}));
}
