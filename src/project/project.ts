/** Checks files that share settings and search paths. It can live long: tell it what changed, and check again. */

import { FileError, type FileSystem } from "../modules/file-system.ts";
import { MemoryFileSystem } from "../modules/memory-file-system.ts";
import { type CreateModule, ModuleStore, type StoredModule } from "../modules/module-store.ts";
import { ModuleResolver } from "../modules/resolver.ts";
import type { SearchPaths } from "../modules/search-paths.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Typeshed } from "../modules/typeshed.ts";
import { Analyzer } from "../rules/analyzer.ts";
import type { ModuleDiagnostic } from "../rules/diagnostic.ts";
import { withoutEchoes } from "../rules/echoes.ts";
import type { FixableDiagnostic } from "../rules/edit.ts";
import type { RuleGroup, RuleName } from "../rules/registry.ts";
import { checkStrictly } from "../rules/strict/check.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { Target } from "../syntax/target.ts";
import { withEdits } from "./edits/offer.ts";
import { removalOf } from "./edits/remove-ignores.ts";
import type { UnusedIgnore } from "./ignores.ts";
import { applyIgnores, describeUnused, plainDiagnostic } from "./ignores.ts";
import { linesOf, locateDiagnostic } from "./locator.ts";
import { compareText, describeFailure, type FileDiagnostic, type FileResult, type InternalFailure } from "./results.ts";
import type { Level } from "./rule-policy.ts";
import { RulePolicy, type RuleSettings } from "./rule-policy.ts";

/** Everything besides the files' contents that results depend on. Plain data. */
export interface ProjectConfig {
  readonly target: Target;
  readonly searchPaths: SearchPaths;
  readonly rules: RuleSettings;
}

/** What is thrown away when any file changes. */
export interface Analysis {
  readonly resolver: ModuleResolver;
  readonly analyzer: Analyzer;
}

/** How a cache has the modules watched. */
interface Recording {
  readonly createModule: CreateModule;
  createAnalyzer(resolver: ModuleResolver): Analyzer;
}

const FILE_START = { start: 0, end: 0 };
const BLINDING_RULES: readonly RuleName[] = ["syntax-error", "unresolved-import", "unresolved-optional-import"];

export class Project {
  private readonly files: MemoryFileSystem;
  private readonly store: ModuleStore;
  private readonly policy: RulePolicy;
  private current: Analysis | undefined;

  constructor(
    readonly config: ProjectConfig,
    files: FileSystem,
    typeshed: Typeshed,
    private readonly recording?: Recording,
  ) {
    this.files = new MemoryFileSystem(files);
    this.store = new ModuleStore(this.files, typeshed, config.target.minor, recording?.createModule);
    this.policy = new RulePolicy(config.rules);
  }

  get parsedSize(): number {
    return this.store.parsedSize;
  }

  /** Lays text over a file, which need not exist; `null` takes it away again. */
  setOverlay(path: string, text: string | null): void {
    if (text === null) this.files.remove(path);
    else this.files.write(path, text);
    this.filesChanged([path]);
  }

  hide(path: string): void {
    this.files.hide(path);
    this.filesChanged([path]);
  }

  /** For files or folders that were edited, created or deleted. */
  filesChanged(paths: readonly string[]): void {
    for (const path of paths) this.store.forget(path);
    this.current = undefined;
  }

  /** The analysis of the files as they now are, in which `paths` are parsed whole. */
  analysis(paths: readonly string[] = []): Analysis {
    if (this.store.markChecked(paths)) this.current = undefined;
    if (!this.current) {
      const resolver = new ModuleResolver(this.store, this.config.searchPaths);
      const analyzer = this.recording?.createAnalyzer(resolver) ?? new Analyzer(resolver, this.config.target);
      analyzer.shownGroups = (module) => this.groupsNeededIn(module);
      this.current = { resolver, analyzer };
    }
    return this.current;
  }

  /** Each file is checked as its result is asked for. */
  *check(paths: readonly string[]): Generator<FileResult, void> {
    this.analysis(paths);
    for (const path of paths) yield this.checkFile(path);
  }

  /** The file must have been named to `analysis`. */
  checkFile(path: string): FileResult {
    const { resolver, analyzer } = this.analysis();
    const module = resolver.moduleAt(path);
    let findings: readonly ModuleDiagnostic[] = [];
    let failure: InternalFailure | null = null;
    try {
      if (module.readError !== undefined) {
        const finding = plainDiagnostic("unreadable-file", FILE_START, this.folderError(path) ?? module.readError);
        return { path, diagnostics: this.report(module, [finding]), failure };
      }
      findings = syntaxErrors(module);
      if (module.tree.isRefused) return { path, diagnostics: this.report(module, findings), failure };
      const found = this.groupsNeededIn(module)("strict") ? checkStrictly(analyzer, module) : analyzer.check(module);
      const { text, tree } = module;
      if (tree.ignores.length === 0)
        return { path, diagnostics: this.report(module, [...findings, ...found]), failure };
      const options = { matchesCodes: this.config.rules.matchesIgnoreCodes };
      const { kept, unused } = applyIgnores([...findings, ...found], { text, tree, lines: linesOf(module) }, options);
      return { path, diagnostics: this.report(module, [...kept, ...this.wordUnused(module, unused, kept)]), failure };
    } catch (error) {
      failure = describeFailure(error);
      // What the analyzer remembers may be half made.
      this.current = undefined;
      return { path, diagnostics: this.report(module, findings), failure };
    }
  }

  /** A comment that silences a rule is in use even while the rule is off. */
  private groupsNeededIn(module: SourceModule): (group: RuleGroup) => boolean {
    const { path } = module;
    const judgesComments = this.levelOf("unused-ignore", path) !== "off" && module.tree.ignores.length > 0;
    return (group) => judgesComments || this.policy.isGroupOn(group, path);
  }

  private levelOf(rule: RuleName, path: string): Level {
    const isSought = rule === "unused-ignore" && this.config.rules.isFixing && this.policy.isOffByDefault(rule, path);
    return isSought ? "warning" : this.policy.level(rule, path);
  }

  private wordUnused(module: StoredModule, unused: readonly UnusedIgnore[], kept: readonly ModuleDiagnostic[]) {
    if (unused.length === 0 || this.levelOf("unused-ignore", module.path) === "off") return [];
    const isAskedFor = this.policy.level("unused-ignore", module.path) !== "off";
    // Past a syntax error or a missing import, a comment may seem unused only because less is known.
    const isSure = !kept.some(({ rule }) => BLINDING_RULES.includes(rule));
    return unused
      .filter(({ comment }) => isAskedFor || comment.tool === "classwise")
      .flatMap((one): FixableDiagnostic[] => {
        const fix = isSure ? removalOf(one, module) : undefined;
        return describeUnused(one).map((finding) => ({ ...finding, fix }));
      });
  }

  /** File discovery hands on the folders that it could not list. */
  private folderError(path: string): string | undefined {
    try {
      if (this.files.kind(path) === "folder") this.files.list(path);
      return undefined;
    } catch (error) {
      if (error instanceof FileError) return `cannot read the folder: ${error.message}`;
      throw error;
    }
  }

  private report(module: StoredModule, findings: readonly ModuleDiagnostic[]): FileDiagnostic[] {
    const shown = findings.filter(({ rule }) => this.levelOf(rule, module.path) !== "off");
    const sorted = withoutEchoes(shown).toSorted(compareFindings);
    const located = sorted.flatMap((finding, index) => {
      const level = this.levelOf(finding.rule, module.path);
      const isRepeat = index > 0 && compareFindings(sorted[index - 1], finding) === 0;
      return level === "off" || isRepeat ? [] : [locateDiagnostic(module, finding, level)];
    });
    return withEdits(module, located);
  }
}

function syntaxErrors(module: StoredModule): ModuleDiagnostic[] {
  // Each cell of a notebook is compiled alone, so any of them may begin with a future import.
  const isCellFutureImport = (offset: number) =>
    module.cells !== undefined &&
    module.tree.statements.some(
      (node) => node.start === offset && node.kind === NodeKind.ImportFrom && node.path[0]?.name === "__future__",
    );
  return module.tree.problems
    .filter((problem) => !isCellFutureImport(problem.start))
    .map((problem) => plainDiagnostic("syntax-error", problem, problem.message));
}

function compareFindings(a: ModuleDiagnostic, b: ModuleDiagnostic): number {
  return a.start - b.start || a.end - b.end || compareText(a.rule, b.rule) || compareText(a.message, b.message);
}
