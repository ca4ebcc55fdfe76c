/**
 * Reads behaviour tests from Markdown. Each heading is a test, and the code blocks under it are one project.
 *
 * - A `py` block is `main.py` unless its fence has `path=pkg/a.pyi`. Blocks with one path are joined.
 * - A block in any other language is a file only if it has a path. Paths under `site-packages/` are installed.
 * - Any fence may have `python=3.10` (3.13 by default) and `select=suspicious`, which work as the flags do.
 * - `# error: [rule]` expects an error or a warning that starts on its line. A `"quoted text"` after it must be in
 *   the message, a note or the help. `# revealed: T` expects that answer from `reveal_type`.
 * - A line may have several marks. Marks on a line of their own belong to the next line of code.
 */

import type { Diagnostic } from "../../src/project/public.ts";
import { check } from "./memory-project.ts";

interface SourceLine {
  readonly text: string;
  /** Its number in the Markdown file. */
  readonly number: number;
}

export interface BehaviourTest {
  readonly name: string;
  readonly files: Map<string, SourceLine[]>;
  readonly options: Map<string, string>;
}

interface Expectation {
  readonly file: string;
  readonly line: number;
  readonly written: string;
  readonly isSpecific: boolean;
  matches(diagnostic: Diagnostic): boolean;
}

const OPTIONS = ["path", "python", "select"];
const MARK = /#\s*(error|warning|revealed):\s*(.*?)\s*(?=#\s*(?:error|warning|revealed):|$)/g;
const RULE_AND_TEXT = /\[([\w-]+)\]\s*(?:"(.*?)"\s*(?=\[[\w-]+\]|$))?/g;

export function parseTests(markdown: string): BehaviourTest[] {
  const tests: BehaviourTest[] = [{ name: "(top)", files: new Map(), options: new Map() }];
  const headings: string[] = [];
  let open: { fence: string; lines: SourceLine[] } | undefined;
  for (const [index, text] of markdown.split(/\r?\n/).entries()) {
    const heading = /^(#+) +(.*)/.exec(text);
    const fence = /^(`{3,})\s*(.*)/.exec(text);
    if (open) {
      if (text.trimEnd() === open.fence) open = undefined;
      else open.lines.push({ text, number: index + 1 });
    } else if (fence) {
      open = { fence: fence[1], lines: openBlock(tests[tests.length - 1], fence[2], index + 1) };
    } else if (heading) {
      headings.length = heading[1].length - 1;
      headings.push(heading[2]);
      tests.push({ name: headings.filter(Boolean).join(" > "), files: new Map(), options: new Map() });
    }
  }
  if (open) throw new Error("the last code block is not closed");
  return tests.filter((test) => test.files.size > 0);
}

/** Returns the list that the block's lines go into. */
function openBlock(test: BehaviourTest, info: string, number: number): SourceLine[] {
  const [language, ...words] = info.trim().split(/\s+/);
  let path = { py: "main.py", python: "main.py", pyi: "main.pyi" }[language];
  for (const word of words) {
    const [key, value] = word.split("=");
    if (!OPTIONS.includes(key) || !value) throw new Error(`line ${number}: unknown fence option ${word}`);
    if (key === "path") path = value;
    else test.options.set(key, value);
  }
  if (path === undefined) return [];
  const lines = test.files.get(path) ?? [];
  test.files.set(path, lines);
  return lines;
}

function expectationsIn(file: string, lines: readonly SourceLine[]): Expectation[] {
  return lines.flatMap(({ text, number }, index) =>
    [...text.matchAll(MARK)].flatMap(([, kind, rest]): Expectation[] => {
      const line =
        lines.findIndex((other, position) => position >= index && /^\s*[^\s#]/.test(other.text)) + 1 || index + 1;
      if (kind === "revealed") {
        const matches = ({ rule, message }: Diagnostic) => rule === "revealed-type" && message === rest;
        return [{ file, line, written: `revealed: ${rest}`, isSpecific: true, matches }];
      }
      if (rest === "" || rest.replace(RULE_AND_TEXT, "") !== "")
        throw new Error(`line ${number}: malformed mark: ${rest}`);
      return [...rest.matchAll(RULE_AND_TEXT)].map(([written, wanted, part]) => ({
        ...{ file, line, written: written.trim(), isSpecific: part !== undefined },
        matches: ({ rule, message, notes, help }) =>
          rule === wanted && [message, ...notes, help ?? ""].some((said) => said.includes(part ?? "")),
      }));
    }),
  );
}

/** What differs from the marks, each with its line in the Markdown file. */
export function mismatches({ files, options }: BehaviourTest): [line: number, problem: string][] {
  const contents = Object.fromEntries(
    [...files].map(([path, lines]) => [path, lines.map(({ text }) => `${text}\n`).join("")]),
  );
  const request = { pythonVersion: options.get("python"), select: options.get("select")?.split(",") };
  const unmatched = [...check(contents, request)];
  const problems: [number, string][] = [];
  const report = (file: string, line: number, problem: string) => {
    const lines = files.get(file) ?? [];
    const source = lines[line - 1] ?? lines.at(-1);
    problems.push([source?.number ?? 0, `${problem}\n      ${source?.text.trim() ?? file}`]);
  };

  const expectations = [...files].flatMap(([path, lines]) => expectationsIn(path, lines));
  // A mark without a text would take any diagnostic of its rule, so it chooses last.
  for (const expected of expectations.sort((a, b) => Number(b.isSpecific) - Number(a.isSpecific))) {
    const index = unmatched.findIndex(
      (found) => found.file === expected.file && found.line === expected.line && expected.matches(found),
    );
    if (index >= 0) unmatched.splice(index, 1);
    else report(expected.file, expected.line, `missing ${expected.written}`);
  }
  for (const { file, line, rule, message, notes } of unmatched) {
    const found = rule === "revealed-type" ? `revealed: ${message}` : [`[${rule}] ${message}`, ...notes].join("; ");
    report(file, line, `unexpected ${found}`);
  }
  return problems.sort((a, b) => a[0] - b[0]);
}
