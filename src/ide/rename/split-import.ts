/** Makes several statements of one `from ... import`, with its names in their order and its comments beside them. */

import type { SourceModule } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import type { Edit } from "../../rules/edit.ts";
import type { ImportedName, ImportFromNode } from "../../syntax/nodes.ts";
import { indentAt, lineBreakOf, startsLine, textOf } from "../workspace/edits.ts";

export interface MovedName {
  readonly item: ImportedName;
  /** As it is to be written. */
  readonly text: string;
  /** The module that it comes from; empty for `import name`. */
  readonly home: string;
}

/** What parts a new statement from the one that starts at the offset. */
export function separatorAt(module: SourceModule, offset: number): string {
  return startsLine(module, offset) ? lineBreakOf(module) + indentAt(module, offset) : "; ";
}

export function splitImport(module: SourceModule, node: ImportFromNode, names: readonly MovedName[]): Edit {
  const lines = linesOf(module);
  // An import holds no string, so each `#` begins a comment.
  const comments = [...textOf(module, node).matchAll(/#[^\r\n]*/g)].map(({ 0: text, index }) => ({
    text,
    start: node.start + index,
    line: lines.line(node.start + index),
  }));
  const lineOf = ({ item }: MovedName) => lines.line(item.start);
  const onFirstLine = comments.filter(({ line }) => line === lines.line(node.start) && line !== lineOf(names[0]));
  const owner = ({ start, line }: (typeof comments)[number]) =>
    names.findLast((name) => lineOf(name) === line) ?? names.find(({ item }) => item.start > start) ?? names.at(-1);
  const commentsOf = (name: MovedName) => comments.filter((one) => !onFirstLine.includes(one) && owner(one) === name);
  const after =
    /^[ \t]*#[^\r\n]*/.exec(module.text.slice(node.end, lines.lineStart(lines.line(node.end) + 1)))?.[0] ?? "";
  const separator = separatorAt(module, node.start);
  const isOwnLine = separator !== "; ";
  const [lineBreak, indent] = [lineBreakOf(module), indentAt(module, node.start)];
  const inner = startsLine(module, names[0].item.start) ? indentAt(module, names[0].item.start) : `${indent}    `;
  const trailing = (found: readonly { readonly text: string }[]) => found.map(({ text }) => `  ${text}`).join("");

  const runs: MovedName[][] = [];
  for (const name of names) {
    if (runs.at(-1)?.[0].home === name.home) runs.at(-1)?.push(name);
    else runs.push([name]);
  }
  const statements = runs.map((run) => {
    const { home } = run[0];
    const list = run.map(({ text }) => text).join(", ");
    if (home === "") return `import ${list}${isOwnLine ? trailing([...onFirstLine, ...run.flatMap(commentsOf)]) : ""}`;
    if (comments.length === 0 && !startsLine(module, names[0].item.start)) return `from ${home} import ${list}`;
    const rows = run.flatMap((name) => {
      const own = commentsOf(name);
      const above = own.filter(({ line }) => line < lineOf(name));
      return [...above.map(({ text }) => text), `${name.text},${trailing(own.slice(above.length))}`];
    });
    return [`from ${home} import (${trailing(onFirstLine)}`, ...rows.map((row) => inner + row), `${indent})`].join(
      lineBreak,
    );
  });
  // A comment such as `# noqa` holds for the whole statement, and so for each part.
  return { start: node.start, end: node.end, text: statements.join((isOwnLine ? after : "") + separator) };
}
