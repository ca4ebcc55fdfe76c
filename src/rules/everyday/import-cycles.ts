/** Imports that come back to ask a module for a name which it has not yet bound. */

import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type { ImportFromNode, NameNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { followAspect } from "../../types/footprint.ts";
import { firstGap } from "../data-model/check.ts";
import type { Note, Place } from "../diagnostic.ts";
import type { Reporter } from "../reporter.ts";
import type { RunningImport } from "./module-imports.ts";
import { importsOf, packagesAround, runningImports } from "./module-imports.ts";

/** Longer cycles are not looked for, as that would read every module that a file leads to. */
const MAX_CYCLE = 3;

interface Failure {
  /** The module that is asked too early, and the import that it has got to. */
  readonly asked: SourceModule;
  readonly reached: RunningImport;
  readonly asker: SourceModule;
  readonly name: NameNode;
  /** The modules that the first has led to, the asker last. */
  readonly others: readonly SourceModule[];
}

function runsAsSource(module: SourceModule): boolean {
  return module.origin === Origin.Project && !module.isStub;
}

export function checkImportCycles(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || firstGap(module) || !mayComeBack(module)) return;
  const failure = new ImportRun().start(module);
  if (failure?.asked !== module) return;
  const { asker, reached, name, others } = failure;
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
    reached.node,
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
  const asksTooEarly = (from: SourceModule, reached: RunningImport, steps: number): boolean => {
    if (!runsAsSource(from) || (stepsLeft.get(from) ?? 0) >= steps) return false;
    stepsLeft.set(from, steps);
    if (goal.name.startsWith(`${from.name}.`)) return false;
    followAspect(from, `takes from ${goal.name}`);
    if (steps === 1 && !mayImport(from, goal)) return false;
    return (steps === 1 ? importsOf(from) : runningImports(from)).some(({ node, source, modules }) => {
      if (source === goal && node.kind === NodeKind.ImportFrom && unboundName(node, goal, reached)) return true;
      return (
        steps > 1 && from !== goal && modules.some((next) => next !== goal && asksTooEarly(next, reached, steps - 1))
      );
    });
  };
  return runningImports(goal).some(
    (reached) => !reached.isGuarded && reached.modules.some((next) => asksTooEarly(next, reached, MAX_CYCLE - 1)),
  );
}

/** Spares parsing a module that cannot name the other. */
function mayImport(importer: SourceModule, module: SourceModule): boolean {
  return importer.name.startsWith(`${module.name}.`) || importer.mentions(lastName(module));
}

function lastName({ name }: SourceModule): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** A name that `asked` binds only at or after the import that it has reached. */
function unboundName({ names }: ImportFromNode, asked: SourceModule, { node }: RunningImport): NameNode | undefined {
  followAspect(asked, "order");
  followAspect(asked, "imports");
  for (const { name } of names) followAspect(asked, `binding ${name.name}`);
  const { bindings, execution } = fileOf(asked).scope;
  if (bindings.has("__getattr__") || execution.starImports.some(({ start }) => start < node.start)) return undefined;
  return names
    .map(({ name }) => name)
    .find(({ name }) => {
      const binding = bindings.get(name);
      if (!binding || binding.isHidden || binding.isAssignedElsewhere) return false;
      return binding.declarations.every(({ target }) => target.start >= node.start) && !loader().submodule(asked, name);
    });
}

/** Follows imports in the order in which CPython runs them, from a fresh start. */
class ImportRun {
  private readonly started = new Set<SourceModule>();
  private readonly running = new Map<SourceModule, RunningImport>();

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
    for (const one of runningImports(module)) {
      this.running.set(module, one);
      const failure = this.importAll(one.modules) ?? this.takeNames(one, module);
      if (failure && !one.isGuarded) return failure;
    }
    return null;
  }

  private takeNames({ node, source: asked }: RunningImport, asker: SourceModule): Failure | null {
    if (node.kind !== NodeKind.ImportFrom) return null;

    const reached = asked && this.running.get(asked);
    if (asked && reached) followAspect(asker, `takes from ${asked.name}`);
    const name = asked && reached && unboundName(node, asked, reached);
    if (!asked || !reached || !name) return null;
    const running = [...this.running.keys()];
    return { asked, reached, asker, name, others: running.slice(running.indexOf(asked) + 1) };
  }
}
