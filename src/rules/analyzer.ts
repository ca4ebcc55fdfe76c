/** The way into the analysis: checks one module at a time, and remembers what it learns of all of them. */

import { bodyScope, everyExecution } from "../binding/bind.ts";
import { type Scope, SourceKind } from "../binding/scope.ts";
import { DATA_MODEL } from "../datamodel/structure.ts";
import { meaningOfExport } from "../inference/annotations/meanings.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { provideLibraries, withoutWhatLibrariesExcuse } from "../inference/classes/libraries.ts";
import { checkingState } from "../inference/context.ts";
import type { FlowState } from "../inference/flow/flow-state.ts";
import { BodyWalker } from "../inference/flow/statements.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { checkFunctionEnd } from "../inference/functions/returns.ts";
import { exportOf } from "../inference/imports.ts";
import { type Program, program } from "../inference/program.ts";
import { LIBRARIES } from "../libraries/libraries.ts";
import type { ModuleLoader, SourceModule } from "../modules/source-module.ts";
import { Database, enterDatabase } from "../query/database.ts";
import { fileOf } from "../query/modules.ts";
import { provideStructure } from "../relations/structure.ts";
import { NodeKind, type Statement } from "../syntax/nodes.ts";
import type { Target } from "../syntax/target.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { provideClasses } from "../types/class-query.ts";
import { FunctionFlag } from "../types/definitions.ts";
import type { Finding } from "../types/findings.ts";
import { enterUniverse, Universe } from "../types/universe.ts";
import { withoutWhatHeirsSupply } from "./classes/mixins.ts";
import { withoutWhatIsSupplied } from "./classes/supplied-attributes.ts";
import { ObjectUses } from "./classes/uses.ts";
import { checkDataModel, firstGap } from "./data-model/check.ts";
import { checkDeclaration } from "./declarations/check.ts";
import { checkConstrainedBody } from "./declarations/constrained-bodies.ts";
import type { ModuleDiagnostic } from "./diagnostic.ts";
import { EverydayChecks } from "./everyday/check.ts";
import { checkImportCycles } from "./everyday/import-cycles.ts";
import { checkClassStatements } from "./models/class-statements.ts";
import type { RuleGroup } from "./registry.ts";
import { Reporter } from "./reporter.ts";
import { Step, type Steps } from "./steps.ts";
import { wordFindings } from "./wording/findings.ts";

const LATER_STEPS = [
  [Step.ImportCycles, checkImportCycles],
  [Step.DataModel, checkDataModel],
] as const;

export class Analyzer {
  /** Hears that the work since the last call was of this step. A later step that had a say counts as `Types`. */
  onStepEnd: ((step: Step) => void) | null = null;
  /** Tells which groups of rules are shown in a module, so that the others cost nothing. */
  shownGroups: ((module: SourceModule) => (group: RuleGroup) => boolean) | null = null;
  private readonly database: Database;
  private readonly universe: Universe;

  constructor(
    readonly loader: ModuleLoader,
    readonly target: Target,
    /** Its modules are watched, for a cache. */
    isRecording = false,
  ) {
    this.database = new Database(loader, target, isRecording);
    this.universe = new Universe(target, (module, name) => this.standardClass(module, name));
    this.run(() => {
      provideStructure(DATA_MODEL);
      provideClasses(classOfDeclaration);
      provideLibraries(LIBRARIES);
    });
  }

  /** Makes this the analysis that the lower layers work in, for the length of `work`. */
  run<T>(work: () => T): T {
    enterDatabase(this.database);
    enterUniverse(this.universe);
    return work();
  }

  /** `observer` hears of each expression that is checked. */
  check(module: SourceModule, observer: Program["observer"] = null): ModuleDiagnostic[] {
    return this.run(() => {
      const reporter = new Reporter(module, this.shownGroups?.(module));
      const findings: Finding[] = [];
      const everyday = new EverydayChecks(reporter);
      program().observer = (node, type, context) => {
        everyday.noteExpression(node, type, context);
        observer?.(node, type, context);
      };
      // Every body is about to be needed, and a file that is wholly bound is cheap to index.
      everyExecution(fileOf(module));
      checkBody(fileOf(module).scope, module.tree.statements, null, findings, reporter, everyday);
      program().observer = null;
      const standing = withoutWhatLibrariesExcuse(findings, module);
      wordFindings(withoutWhatIsSupplied(withoutWhatHeirsSupply(standing, module), module), reporter);
      if (reporter.shows("runtime", "likely", "suspicious")) everyday.finish();
      this.onStepEnd?.(Step.Types);
      for (const [step, take] of LATER_STEPS) this.takeStep(step, take, reporter);
      checkClassStatements(module, reporter);
      if (module.isStub || firstGap(module)) return reporter.diagnostics;
      if (reporter.shows("likely")) new ObjectUses(everyday.types).check(fileOf(module), reporter);
      if (reporter.shows("runtime", "likely", "suspicious")) everyday.followValues();
      return reporter.diagnostics;
    });
  }

  /** Takes these later steps alone. If they had nothing to say before either, the module's diagnostics are as they were. */
  isQuietIn(module: SourceModule, steps: Steps): boolean {
    const reporter = new Reporter(module, this.shownGroups?.(module));
    return this.run(() => LATER_STEPS.every(([step, take]) => !(steps & step) || this.takeStep(step, take, reporter)));
  }

  /** Returns whether it had nothing to say. */
  private takeStep(step: Step, take: (module: SourceModule, reporter: Reporter) => void, reporter: Reporter): boolean {
    const { uses } = reporter;
    take(reporter.module, reporter);
    const isQuiet = reporter.uses === uses;
    this.onStepEnd?.(isQuiet ? step : Step.Types);
    return isQuiet;
  }

  private standardClass(moduleName: string, name: string): ClassInfo | undefined {
    const module = this.loader.standard(moduleName);
    const meaning = module && meaningOfExport(exportOf(module, name), null);
    return meaning?.is === "class" ? meaning.cls : undefined;
  }
}

function checkBody(
  scope: Scope,
  statements: readonly Statement[],
  outer: FlowState | null,
  findings: Finding[],
  reporter: Reporter,
  everyday: EverydayChecks,
): void {
  const state = checkingState(scope.execution, outer);
  const walker = new BodyWalker(state, findings, (statement, context) => {
    checkDeclaration(statement, context, reporter);
    everyday.noteStatement(statement, context);
    if (statement.kind !== NodeKind.FunctionDef && statement.kind !== NodeKind.ClassDef) return;
    const declaration = scope.file.declarations[statement.name.declaration];
    if (statement.kind === NodeKind.FunctionDef && functionOf(declaration).flags & FunctionFlag.NoTypeCheck) return;
    checkBody(bodyScope(declaration), statement.body.statements, state, findings, reporter, everyday);
    if (statement.kind === NodeKind.FunctionDef) checkConstrainedBody(functionOf(declaration), context);
  });
  walker.block(statements);
  if (scope.declaration?.source.kind === SourceKind.Function)
    checkFunctionEnd(functionOf(scope.declaration), walker.context);
}
