/** `explain` for a line of a file: finds its project, and presents the answer with paths and lines. */

import { resolvePath } from "../modules/paths.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Typeshed } from "../modules/typeshed.ts";
import { linesOf } from "../project/locator.ts";
import { type Host, planJobs } from "../project/plan.ts";
import { displayPath } from "../project/present.ts";
import { Project } from "../project/project.ts";
import type { ExplainOptions, Explanation } from "../project/public.ts";
import { UsageError } from "../project/usage-error.ts";
import { firstGap } from "../rules/data-model/check.ts";
import type { Place } from "../rules/diagnostic.ts";
import { explainAt } from "./explain.ts";
import type { ModuleExplanation } from "./explanation.ts";
import { crashesIn } from "./findings.ts";
import { subjectsIn } from "./subjects.ts";

const MAX_SUBJECT = 100;
const NEARBY_LINES = 200;

export function explainLine(host: Host, typeshed: Typeshed, options: ExplainOptions): Explanation {
  return explainerOf(host, typeshed, options)(options.line, options.column);
}

/** For any number of lines of one file. It and what it gives throw a `UsageError` where nothing can be explained. */
export function explainerOf(
  host: Host,
  typeshed: Typeshed,
  { file, pythonVersion, python }: Omit<ExplainOptions, "line">,
): (line: number, column?: number) => Explanation {
  if (host.files.kind(resolvePath(host.cwd, file)) === "folder")
    throw new UsageError(`\`${file}\` is a folder, and a file is needed`);
  const [job] = planJobs(host, { paths: [file], pythonVersion, python });
  const { resolver, analyzer } = new Project(job.config, host.files, typeshed).analysis(job.files);
  const module = resolver.moduleAt(job.files[0]);
  if (module.readError !== undefined) throw new UsageError(`cannot read \`${file}\`: ${module.readError}`);
  if (module.isStub || module.cells)
    throw new UsageError(
      `only a module in source can be explained, and \`${file}\` is a ${module.isStub ? "stub" : "notebook"}`,
    );
  const lines = linesOf(module);
  const problem = firstGap(module);
  if (problem)
    throw new UsageError(`\`${file}\` has a syntax error on line ${lines.line(problem.start)}: ${problem.message}`);
  const others = (): SourceModule[] =>
    planJobs(host, { paths: [job.provenance.root], pythonVersion, python })
      .flatMap(({ files }) => files)
      .map((path) => resolver.moduleAt(path));
  const found = crashesIn(analyzer, module);
  return (line, column) => {
    if (line > lines.lineCount) throw new UsageError(`\`${file}\` ends before line ${line}`);
    const start = column === undefined ? lines.lineStart(line) : lines.offset(line, column);
    const end = column === undefined ? start + lines.lineText(line).length : start;
    const crashes = found.filter((one) =>
      column === undefined ? one.line === line : one.place.start <= start && start < one.place.end,
    );
    const explanation = explainAt(analyzer, module, { start, end }, { others, crashes });
    if (explanation) return presentExplanation(host.cwd, explanation);
    const nearest = analyzer.run(() => nearestLines(module, line));
    const where = `${file}:${line}${column === undefined ? "" : `:${column}`}`;
    throw new UsageError(
      `nothing at ${where} can be explained; choose a class statement, a constructor call, an attribute access or an operator` +
        (nearest.length > 0 ? `, as on line ${nearest.join(" or ")}` : ""),
    );
  };
}

/** The nearest above and the nearest below that have something to explain. */
function nearestLines(module: SourceModule, line: number): number[] {
  const lines = linesOf(module);
  const start = lines.lineStart(Math.max(1, line - NEARBY_LINES));
  const end = line + NEARBY_LINES < lines.lineCount ? lines.lineStart(line + NEARBY_LINES) : module.text.length;
  const found = subjectsIn(module, { start, end }).flatMap(({ node, isMinor }) =>
    isMinor ? [] : lines.line(node.start),
  );
  return [found.findLast((other) => other < line), found.find((other) => other > line)].flatMap((other) => other ?? []);
}

export function presentExplanation(cwd: string, explanation: ModuleExplanation): Explanation {
  const { kind, place, result, steps, typeVariables, skipped, notes, raises, hierarchy, subclasses, model } =
    explanation;
  const locate = ({ module, start }: Place) => ({
    file: displayPath(cwd, module.path),
    line: linesOf(module).line(start),
  });
  const written = place.module.text.slice(place.start, place.end).replace(/\s+/g, " ");
  const subject = kind === "class" && written.includes("(") ? `${written})` : written;
  return {
    kind,
    subject: subject.length > MAX_SUBJECT ? `${[...subject].slice(0, MAX_SUBJECT).join("")}...` : subject,
    ...locate(place),
    column: linesOf(place.module).position(place.start).column,
    result,
    steps: steps.map((step) => ({
      function: step.name,
      ...(step.place && locate(step.place)),
      depth: step.depth,
      arguments: step.args,
      ...(step.returns !== null && { returns: step.returns }),
      ...(step.isConditional && { conditional: true }),
      ...(!step.isFollowed && { incomplete: true }),
      ...(step.isRefused && { refused: true }),
      ...(step.owner !== undefined && { owner: step.owner }),
      ...(step.raises && { raises: true }),
    })),
    typeVariables,
    skipped: skipped.map(({ name, reason }) => ({ function: name, reason })),
    notes,
    ...(raises && { raises: { exception: raises.exception, message: raises.message, ...locate(raises.place) } }),
    ...hierarchy,
    ...(model && {
      model: {
        ...model,
        fields: model.fields.map(({ place, ...field }) => ({ ...field, ...(place && locate(place)) })),
      },
    }),
    ...(subclasses && {
      subclasses: subclasses.map(({ name, place, keywords }) => ({ name, ...locate(place), keywords })),
    }),
  };
}
