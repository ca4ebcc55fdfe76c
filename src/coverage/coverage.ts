/** How much of a project is really checked: the expressions whose type is known, and the signatures that are annotated. */

import { everyExecution } from "../binding/bind.ts";
import { receiverKindOf } from "../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import type { FileSystem } from "../modules/file-system.ts";
import type { StoredModule } from "../modules/module-store.ts";
import type { Typeshed } from "../modules/typeshed.ts";
import { linesOf } from "../project/locator.ts";
import type { Job } from "../project/plan.ts";
import { displayPath } from "../project/present.ts";
import { Project } from "../project/project.ts";
import { compareText, describeFailure } from "../project/results.ts";
import { fileOf } from "../query/modules.ts";
import type { Analyzer } from "../rules/analyzer.ts";
import type { Expression } from "../syntax/nodes.ts";
import type { Type } from "../types/type.ts";
import { type Cause, type CauseKind, Causes, isUnknown } from "./causes.ts";

export interface Share {
  readonly covered: number;
  readonly total: number;
  /** 100 if there is nothing to count. */
  readonly percent: number;
}

export interface Shares {
  readonly expressions: Share;
  readonly signatures: Share;
}

export interface CountedCause extends Cause {
  /** How many expressions it leaves unknown. */
  expressions: number;
  /** The first of them. */
  readonly example: { readonly file: string; readonly line: number };
  readonly description: string;
  readonly remedy: string;
}

/** What `--output-format json` prints. */
export interface Coverage extends Shares {
  readonly files: readonly (Shares & { readonly file: string })[];
  /** The costliest first. */
  readonly causes: readonly CountedCause[];
  /** The files that are in no count. */
  readonly skipped: readonly { readonly file: string; readonly reason: string }[];
}

const WORDING: Readonly<Record<CauseKind, (subject: string) => readonly [description: string, remedy: string]>> = {
  "unannotated-parameter": () => ["parameters without annotations", "annotate them; `classwise annotate` writes many"],
  "unannotated-result": () => ["results without annotations", "annotate them; `classwise annotate` writes many"],
  "empty-container": () => ["containers that start empty", "annotate them, as in `names: list[str] = []`"],
  "missing-library": (name) => [`\`${name}\` is not installed`, "install it, or name its environment with --python"],
  "untyped-library": (name) => [`\`${name}\` has no types`, "install stubs for it, or write some"],
  "untyped-decorator": (name) => [
    `the decorator \`${name}\` has no types`,
    "annotate it with a `ParamSpec`, so that it keeps a signature",
  ],
  "dynamic-attribute": () => ["attributes that no class declares", "declare them in the class body, as in `size: int`"],
  "declared-any": () => [
    "values that are declared `Any`",
    "give the variable that takes one an annotation, or test it with `isinstance`",
  ],
  other: () => ["other causes", "annotate the variable that takes the value"],
};

export function measureCoverage(
  jobs: readonly Job[],
  { files, cwd }: { readonly files: FileSystem; readonly cwd: string },
  typeshed: Typeshed,
  onFile: () => void = () => {},
): Coverage {
  const measured: Coverage["files"][number][] = [];
  const skipped: Coverage["skipped"][number][] = [];
  const counted = new Map<string, CountedCause>();
  for (const job of jobs) {
    const project = new Project(job.config, files, typeshed);
    let causes = new Causes();
    for (const path of job.files) {
      const { resolver, analyzer } = project.analysis(job.files);
      const [module, file] = [resolver.moduleAt(path), displayPath(cwd, path)];
      const count = (cause: Cause, offset: number): void => {
        const [description, remedy] = WORDING[cause.kind](cause.subject);
        const example = { file, line: linesOf(module).line(offset) };
        const entry = counted.get(description) ?? { ...cause, expressions: 0, example, description, remedy };
        counted.set(description, entry);
        entry.expressions++;
      };
      try {
        const reason =
          module.readError ??
          (module.tree.problems.some(({ isTooNew }) => !isTooNew) ? "it has a syntax error" : undefined);
        if (reason === undefined) measured.push({ file, ...measureModule(module, analyzer, causes, count) });
        else skipped.push({ file, reason });
      } catch (error) {
        skipped.push({ file, reason: `its check failed: ${describeFailure(error).message}` });
        project.filesChanged([]);
        causes = new Causes();
      }
      onFile();
    }
  }
  return {
    expressions: sum(measured.map(({ expressions }) => expressions)),
    signatures: sum(measured.map(({ signatures }) => signatures)),
    files: measured.sort((a, b) => compareText(a.file, b.file)),
    causes: [...counted.values()].sort(
      (a, b) => b.expressions - a.expressions || compareText(a.description, b.description),
    ),
    skipped,
  };
}

function measureModule(
  module: StoredModule,
  analyzer: Analyzer,
  causes: Causes,
  count: (cause: Cause, offset: number) => void,
): Shares {
  const seen = new Map<Expression, readonly [Type, Scope]>();
  // Only the types are wanted.
  analyzer.shownGroups = () => () => false;
  analyzer.check(module, (node, type, { scope }) => seen.set(node, [type, scope]));
  return analyzer.run(() => {
    const unknown = [...seen].filter(([, [type]]) => isUnknown(type)).sort(([a], [b]) => a.start - b.start);
    for (const [node, [type, scope]] of unknown) count(causes.of(node, scope, type), node.start);
    const functions = everyExecution(fileOf(module))
      .flatMap(({ definitions }) => definitions)
      .filter(({ source }) => source.kind === SourceKind.Function);
    return {
      expressions: share(seen.size - unknown.length, seen.size),
      signatures: share(functions.filter(isAnnotated).length, functions.length),
    };
  });
}

/** Every parameter but the receiver has an annotation, and so has the result. That of an annotated `__init__` is understood. */
function isAnnotated(definition: Declaration): boolean {
  if (definition.source.kind !== SourceKind.Function) return false;
  const { parameters, returns, name } = definition.source.node;
  const own = parameters.slice(receiverKindOf(definition) === null ? 0 : 1);
  return (
    own.every(({ annotation }) => annotation) && (returns !== null || (name.name === "__init__" && own.length > 0))
  );
}

/** The percentage is rounded down, so that 100 means all. */
function share(covered: number, total: number): Share {
  return { covered, total, percent: total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10 };
}

function sum(shares: readonly Share[]): Share {
  return shares.reduce((all, one) => share(all.covered + one.covered, all.total + one.total), share(0, 0));
}
