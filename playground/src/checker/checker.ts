/** Answers the page's questions about a program. Offsets count UTF-16 units, as the editor does. */

import { explainLine } from "../../../src/explain/line.ts";
import { inlayHints } from "../../../src/ide/annotations/inlay-hints.ts";
import { completionAt } from "../../../src/ide/completion/completion.ts";
import { hoverAt } from "../../../src/ide/descriptions/hover.ts";
import { spanOf } from "../../../src/ide/fixes/fixes.ts";
import { definitionsAt } from "../../../src/ide/navigation/definitions.ts";
import { Workspace } from "../../../src/ide/workspace/workspace.ts";
import { annotationsAt } from "../../../src/ide/writing/actions.ts";
import type { FileSystem } from "../../../src/modules/file-system.ts";
import { MemoryFileSystem } from "../../../src/modules/memory-file-system.ts";
import type { Typeshed } from "../../../src/modules/typeshed.ts";
import { linesOf } from "../../../src/project/locator.ts";
import type { Host } from "../../../src/project/plan.ts";
import { presentDiagnostic } from "../../../src/project/present.ts";
import type { Diagnostic, Explanation } from "../../../src/project/public.ts";
import { UsageError } from "../../../src/project/usage-error.ts";
import type { Span } from "../../../src/syntax/nodes.ts";
import { type Program, SETTINGS_NAME, versionInSettings } from "../program.ts";

export interface Finding extends Diagnostic, Span {}

const ROOT = "/playground";

const pathOf = (name: string): string => `${ROOT}/${name}`;
const hostIn = (cwd: string, files: FileSystem): Host => ({
  cwd,
  files,
  platform: "linux",
  findEnvironment: () => null,
});

const chosenVersion = (program: Program) =>
  versionInSettings(program) === undefined ? program.pythonVersion : undefined;

/** Here no environment can be named, and nothing installed. */
function inBrowser(diagnostic: Diagnostic): Diagnostic {
  const note = "the playground has the standard library and your own files, and no other package";
  return { ...diagnostic, notes: diagnostic.notes.map((one) => (one.includes("`--python`") ? note : one)) };
}

export class Checker {
  private readonly workspace: Workspace;
  private readonly texts = new Map<string, string>();
  private version: string | undefined = "";

  constructor(private readonly typeshed: Typeshed) {
    const disk = new MemoryFileSystem();
    this.workspace = new Workspace({ disk, unwatchedDisk: disk, typeshed, hostIn, builtInDocstring: () => undefined });
  }

  /** Throws a `UsageError` if the program's settings are wrong. */
  findings(program: Program): Finding[] {
    const workspace = this.holding(program);
    return program.files
      .filter(({ name }) => name !== SETTINGS_NAME)
      .flatMap(({ name }) => {
        const { diagnostics, failure, settingsProblem } = workspace.check(pathOf(name));
        if (settingsProblem !== null) throw new UsageError(settingsProblem);
        if (failure) throw new Error(`${name} could not be checked: ${failure.message}`);
        return workspace.query(pathOf(name), ({ module }) =>
          diagnostics.map((one) => ({ ...inBrowser(presentDiagnostic(ROOT, one)), ...spanOf(module, one) })),
        );
      });
  }

  hover(program: Program, offset: number) {
    const hover = this.holding(program).query(pathOf(program.shown), (view) => hoverAt(view, offset));
    return hover && { start: hover.span.start, end: hover.span.end, code: hover.code, texts: hover.texts };
  }

  hints(program: Program) {
    if (program.shown === SETTINGS_NAME) return [];
    return this.holding(program).query(pathOf(program.shown), (view) =>
      inlayHints(view, { start: 0, end: view.module.text.length }, ["parameterTypes"]).map(({ offset, label }) => ({
        offset,
        label,
      })),
    );
  }

  /** The edits that annotate the function whose header is there. */
  annotation(program: Program, offset: number) {
    const [action] = this.holding(program).query(pathOf(program.shown), (view) => annotationsAt(view, offset));
    return (action?.edits ?? []).map(({ start, end, text }) => ({ from: start, to: end, insert: text }));
  }

  /** Undefined unless it is in one of the program's files. */
  definition(program: Program, offset: number) {
    const places = this.holding(program).query(pathOf(program.shown), (view) => definitionsAt(view, offset));
    const place = places.find(({ module }) => module.path.startsWith(pathOf("")));
    return place && { file: place.module.path.slice(pathOf("").length), line: linesOf(place.module).line(place.start) };
  }

  completion(program: Program, offset: number) {
    const workspace = this.holding(program);
    const catalogue = workspace.catalogueFor(pathOf(program.shown));
    const { span, candidates } = workspace.query(pathOf(program.shown), (view) =>
      completionAt(view, offset, catalogue),
    );
    return { start: span.start, candidates: candidates.map(({ label, role }) => ({ label, role })) };
  }

  /** Throws a `UsageError` that says why, if the line has nothing to explain. */
  explanation(program: Program): Explanation {
    const { shown: file, line } = program;
    if (file === SETTINGS_NAME) throw new UsageError("This file holds settings. Choose a line of a Python file.");
    const pythonVersion = chosenVersion(program);
    return explainLine(hostIn(ROOT, this.holding(program).files), this.typeshed, { file, line, pythonVersion });
  }

  /** Only what has changed is told, so that the rest need not be parsed again. */
  private holding(program: Program): Workspace {
    const { files } = program;
    const pythonVersion = chosenVersion(program);
    const { workspace, texts } = this;
    const gone = [...texts.keys()].filter((name) => !files.some((file) => file.name === name));
    const changed = files.filter(({ name, text }) => texts.get(name) !== text);
    const movesSettings = gone.length > 0 || changed.some(({ name }) => !texts.has(name) || name === SETTINGS_NAME);
    for (const name of gone) {
      texts.delete(name);
      workspace.setText(pathOf(name), null);
    }
    for (const { name, text } of changed) {
      texts.set(name, text);
      workspace.setText(pathOf(name), text);
    }
    if (movesSettings || pythonVersion !== this.version) workspace.configure([ROOT], () => ({ pythonVersion }));
    this.version = pythonVersion;
    return workspace;
  }
}
