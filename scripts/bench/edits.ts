/** The edits that people make between two runs: seeded ones in random modules, and those between two patch releases. */

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type FunctionDefNode, NodeKind, ParameterKind, type Statement } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import { CORPUS, type CorpusProject, PACKAGES_ENVIRONMENT, sourceFiles } from "../corpus/workspace.ts";

/** Picks one of the choices, or nothing if there is none. */
type Pick = <T>(choices: readonly T[]) => T | undefined;

/** The text to insert and where; nothing if the module has no place for it. */
type Insertion = (
  statements: readonly Statement[],
  text: string,
  pick: Pick,
  serial: number,
) => [number, string] | undefined;

const lineEnd = (text: string, offset: number): number => `${text}\n`.indexOf("\n", offset);

function takesOneMore({ parameters }: FunctionDefNode): boolean {
  return parameters.length > 0 && parameters.every(({ kind }) => kind !== ParameterKind.VarKeyword);
}

export const EDITS: Readonly<Record<string, Insertion>> = {
  "a function added": (_statements, text, _pick, serial) => [
    text.length,
    `\n\ndef added_${serial}(value):\n    return value\n`,
  ],
  "an import added"(statements, text) {
    const last = statements.findLast(({ kind }) => kind === NodeKind.Import || kind === NodeKind.ImportFrom);
    return last && [lineEnd(text, last.end), "\nimport colorsys"];
  },
  "a method added"(statements, text, pick, serial) {
    const cls = pick(statements.filter((node) => node.kind === NodeKind.ClassDef));
    const indent = cls && /\n( +)$/.exec(text.slice(cls.start, cls.body.start))?.[1];
    return cls && indent
      ? [lineEnd(text, cls.end), `\n\n${indent}def added_${serial}(self):\n${indent}    return self`]
      : undefined;
  },
  "a signature changed"(statements, _text, pick, serial) {
    const inner = statements.flatMap((node) => (node.kind === NodeKind.ClassDef ? node.body.statements : node));
    const last = pick(inner.filter((node) => node.kind === NodeKind.FunctionDef).filter(takesOneMore))?.parameters.at(
      -1,
    );
    return last && [(last.defaultValue ?? last).end, `, added_${serial}=None`];
  },
};

/** Returns a function that makes one more edit of a kind, in a module that the seed chooses. */
export function seededEditor(project: CorpusProject, seed: number): (kind: string) => void {
  let state = seed;
  let serial = 0;
  const pick: Pick = (choices) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return choices[Math.floor((state / 2 ** 32) * choices.length)];
  };
  const parse = (text: string) => parseModule(text, { minor: 13, deferBodies: false, isStub: false });
  const paths = sourceFiles(project).filter((file) => file.endsWith(".py"));
  return (kind) => {
    for (;;) {
      const path = join(project.folder, pick(paths) ?? "");
      const text = readFileSync(path, "utf8");
      const { statements } = parse(text);
      const [offset, inserted] = (statements.length > 0 && EDITS[kind](statements, text, pick, ++serial)) || [];
      const edited = text.slice(0, offset) + inserted + text.slice(offset);
      if (offset === undefined || parse(edited).problems.length > 0) continue;
      writeFileSync(path, edited);
      return;
    }
  };
}

/** The patch release before each of these packages' pinned one. */
export const EARLIER_RELEASES: Readonly<Record<string, string>> = {
  sqlalchemy: "2.0.58",
  django: "5.2.19",
};

/** Turns the project into the earlier release, and returns the edits that lead back, one for each file that differs. */
export function releaseEdits(project: CorpusProject): (() => void)[] {
  const pin = `${project.name}==${EARLIER_RELEASES[project.name]}`;
  const folder = join(CORPUS, "releases", pin);
  if (!existsSync(folder)) {
    const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"];
    execFileSync(join(PACKAGES_ENVIRONMENT, "bin", "python"), [...install, "--target", folder, pin], {
      stdio: "inherit",
    });
  }
  return sourceFiles(project).flatMap((file) => {
    const [path, earlier] = [join(project.folder, file), join(folder, file)];
    const later = readFileSync(path);
    if (!existsSync(earlier) || later.equals(readFileSync(earlier))) return [];
    writeFileSync(path, readFileSync(earlier));
    return () => writeFileSync(path, later);
  });
}
