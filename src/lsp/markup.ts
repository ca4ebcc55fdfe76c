/** Code and text for a pop-up. Docstrings are not Markdown, so they stand in fences and stay as they were written. */

import { type MarkupContent, MarkupKind } from "vscode-languageserver/node";

export function markup(
  formats: readonly MarkupKind[] | undefined,
  code: string | null,
  texts: readonly string[],
): MarkupContent {
  if (formats?.[0] !== MarkupKind.Markdown)
    return { kind: MarkupKind.PlainText, value: (code === null ? texts : [code, ...texts]).join("\n\n") };
  const blocks = texts.map((text) => fenced("text", text));
  return {
    kind: MarkupKind.Markdown,
    value: (code === null ? blocks : [fenced("python", code), ...blocks]).join("\n\n---\n\n"),
  };
}

function fenced(language: string, text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
