/** Imports that come back to ask a module for a name which it has not yet bound. */

import { mayHaveSite } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { firstGap } from "../data-model/check.ts";
import type { Note, Place } from "../diagnostic.ts";
import type { Reporter } from "../reporter.ts";
import type { RunningImport } from "./module-imports.ts";
import { importsOf, packagesAround } from "./module-imports.ts";

/** Longer cycles are not looked for, as that would read every module that a file leads to. */
const MAX_CYCLE = 3;

/** An import of the project's modules, without its node, so that most edits of its module leave it as it was. */
interface Step extends Omit<RunningImport, "node"> {
  readonly position: number;
}

interface Failure {
  /** The module that is asked too early, and the import that it has got to. */
  readonly asked: SourceModule;
  readonly reached: Step;
  readonly asker: SourceModule;
  readonly asking: Step;
  readonly name: string;
  /** The modules that the first has led to, the asker last. */
  readonly others: readonly SourceModule[];
}

const projectImportsOf = memoised((module: SourceModule) =>
  importsOf(module).filter(({ source, modules }) => [source, ...modules].some((one) => one?.origin === Origin.Project)),
);

const stepsOf = query(
  "imports",
  (module: SourceModule): readonly Step[] =>
    projectImportsOf(module).map(({ source, modules, isGuarded }, position) => ({
      source,
      modules,
      isGuarded,
      position,
    })),
  { unfinished: [] },
);

/** By the import's position. */
const namesTaken = query(
  "imported names",
  (module: SourceModule, position): readonly string[] => {
    const node = projectImportsOf(module)[Number(position)]?.node;
    return node?.kind === NodeKind.ImportFrom ? node.names.map(({ name }) => name.name) : [];
  },
  { unfinished: [] },
);

/** The position of the last import at which the module has yet to bind the name, or -1. */
const lastImportBefore = query(
  "import before name",
  (module: SourceModule, name): number => {
    const { bindings, execution } = fileOf(module).scope;
    const binding = bindings.has("__getattr__") ? undefined : bindings.get(name);
    if (!binding || binding.isHidden || binding.isAssignedElsewhere || loader().submodule(module, name)) return -1;
    const binders = [...execution.starImports, ...binding.declarations.map(({ target }) => target)];
    return projectImportsOf(module).findLastIndex(({ node }) => binders.every(({ start }) => start >= node.start));
  },
  { unfinished: -1 },
);

function runsAsSource(module: SourceModule): boolean {
  return module.origin === Origin.Project && !module.isStub;
}

export function checkImportCycles(module: SourceModule, reporter: Reporter): void {
  if (!reporter.shows("runtime", "likely") || module.isStub || firstGap(module) || !mayComeBack(module)) return;
  const failure = new ImportRun().start(module);
  if (failure?.asked !== module) return;
  const { asker, asking, reached, others } = failure;
  const { node } = projectImportsOf(asker)[asking.position];
  const name = node.kind === NodeKind.ImportFrom && node.names.find((one) => one.name.name === failure.name)?.name;
  if (!name) return;
  const place: Place = { module: asker, start: name.start, end: name.end };
  if (asker === module) {
    const hides = loader().standard(module.name) !== undefined;
    const help = hides ? `this file hides the standard module \`${module.name}\`, so rename it` : null;
    reporter.report("circular-import", name, `\`${module.name}\` imports \`${name.name}\` from itself`, { help });
    return;
  }
  const safeStart = others.findLast((other) => new ImportRun().start(other) === null);
  const notes: Note[] = [
    [`\`${asker.name}\` imports \`${name.name}\` at `, place],
    [
      safeStart
        ? `CPython raises ImportError, unless \`${safeStart.name}\` is imported first`
        : "CPython raises ImportError",
    ],
  ];
  reporter.report(
    safeStart ? "import-order" : "circular-import",
    projectImportsOf(module)[reached.position].node,
    `this import leads back to \`${module.name}\`, which has not yet defined \`${name.name}\``,
    {
      notes,
      help: "import it where it is used, or move what both need to a third module",
    },
  );
}

/** A quick look, which ignores the order of other modules' imports, for a way back that could fail. */
function mayComeBack(goal: SourceModule): boolean {
  // What is reached by an earlier import finds fewer names bound, so it need not be looked at again.
  const stepsLeft = new Map<SourceModule, number>();
  const asksTooEarly = (from: SourceModule, reached: Step, steps: number): boolean => {
    if (!runsAsSource(from) || (stepsLeft.get(from) ?? 0) >= steps) return false;
    stepsLeft.set(from, steps);
    if (goal.name.startsWith(`${from.name}.`)) return false;
    if (steps === 1 && !mayImport(from, goal)) return false;
    return stepsOf(from).some((step) => {
      const { source, modules } = step;
      if (source === goal && unboundName(from, step, goal, reached)) return true;
      return (
        steps > 1 && from !== goal && modules.some((next) => next !== goal && asksTooEarly(next, reached, steps - 1))
      );
    });
  };
  return stepsOf(goal).some(
    (reached) => !reached.isGuarded && reached.modules.some((next) => asksTooEarly(next, reached, MAX_CYCLE - 1)),
  );
}

/** Spares parsing a module that cannot name the other. */
function mayImport(importer: SourceModule, module: SourceModule): boolean {
  return importer.name.startsWith(`${module.name}.`) || mayHaveSite(NAMES, importer, lastName(module));
}

function lastName({ name }: SourceModule): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** A name that `asked` binds only at or after the import that it has reached. */
function unboundName(asker: SourceModule, asking: Step, asked: SourceModule, reached: Step): string | undefined {
  return namesTaken(asker, `${asking.position}`).find((name) => reached.position <= lastImportBefore(asked, name));
}

/** Follows imports in the order in which CPython runs them, from a fresh start. */
class ImportRun {
  private readonly started = new Set<SourceModule>();
  private readonly running = new Map<SourceModule, Step>();

  start(module: SourceModule): Failure | null {
    return this.importAll([...packagesAround(module), module]);
  }

  private importAll(modules: readonly SourceModule[]): Failure | null {
    for (const module of modules) {
      if (this.started.has(module) || !runsAsSource(module)) continue;
      this.started.add(module);
      const failure = this.run(module);
      this.running.delete(module);
      if (failure) return failure;
    }
    return null;
  }

  private run(module: SourceModule): Failure | null {
    for (const one of stepsOf(module)) {
      this.running.set(module, one);
      const failure = this.importAll(one.modules) ?? this.takeNames(one, module);
      if (failure && !one.isGuarded) return failure;
    }
    return null;
  }

  private takeNames(asking: Step, asker: SourceModule): Failure | null {
    const asked = asking.source;
    const reached = asked && this.running.get(asked);
    const name = asked && reached && unboundName(asker, asking, asked, reached);
    if (!asked || !reached || !name) return null;
    const running = [...this.running.keys()];
    return { asked, reached, asker, asking, name, others: running.slice(running.indexOf(asked) + 1) };
  }
}
