/** Checks files as a project does, and keeps a journal of what each check read. */

import { keysOf } from "../../index/index.ts";
import type { FileSystem } from "../../modules/file-system.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { perAnalysis } from "../../query/database.ts";
import { loader } from "../../query/modules.ts";
import { beginReads, dropAllReads, type Source, takeReads } from "../../query/trace.ts";
import { WatchedModule } from "../../query/watch.ts";
import { Analyzer } from "../../rules/analyzer.ts";
import { NO_STEPS, Step, type Steps } from "../../rules/steps.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { describeFailure, type FileResult } from "../results.ts";
import { type Hashes, hashesOf, holds } from "./hashes.ts";
import type { Checked, Contents, Journal, Observations } from "./journal.ts";
import { type LinkingLoader, linkingLoader } from "./links.ts";
import { outlineOf } from "./outline.ts";
import { Tally } from "./tally.ts";

export interface ObservedFiles extends FileSystem {
  /** What has been read and listed since the last call. */
  takeObservations(): Observations;
}

/** The keys of a file's index, if the file is known to be as it was when that was made. */
export type StoredIndexes = (path: string) => Hashes | undefined;

type Findings = Omit<Journal, keyof Observations> & { readonly reads: Map<Step, Hashes> };

const NO_FINDINGS: Findings = { answered: [], reads: new Map(), repeated: NO_STEPS, contents: null };

/** Call it inside `Analyzer.run`. */
export function contentsOf(module: StoredModule): Contents {
  const outline = outlineOf(module);
  return { hasSyntaxErrors: module.tree.problems.length > 0, outline, index: outline && hashesOf(keysOf(module)) };
}

export class Recorder {
  readonly project: Project;
  private readonly tally = perAnalysis(() => new Tally((loader() as LinkingLoader).resolver, this.root));

  constructor(
    config: ProjectConfig,
    /** The project's folder. */
    readonly root: string,
    readonly files: ObservedFiles,
    typeshed: Typeshed,
    storedIndexes: StoredIndexes = () => undefined,
  ) {
    this.project = new Project(config, files, typeshed, {
      createModule: (path, ...rest) => {
        const index = storedIndexes(path);
        return new WatchedModule(root, index ? (key) => holds(index, key) : null, path, ...rest);
      },
      createAnalyzer: (resolver) => new Analyzer(linkingLoader(resolver), config.target, true),
    });
  }

  /** Drops the analysis if `work` throws, since later checks must not reuse answers that no journal has. */
  run<T>(work: (tally: Tally) => T): T {
    try {
      return this.project.analysis().analyzer.run(() => work(this.tally()));
    } catch (error) {
      this.project.filesChanged([]);
      throw error;
    } finally {
      dropAllReads();
    }
  }

  /** Any `doubted` steps are repeated first, and the file is checked whole only if they have something to say. */
  check(path: string, doubted: Steps): Checked {
    const repetition = doubted === NO_STEPS ? null : this.repeat(path, doubted);
    const { result, findings } = repetition ?? this.checkWhole(path);
    return { result, journal: { ...findings, ...this.files.takeObservations() } };
  }

  private repeat(path: string, steps: Steps): { result: FileResult; findings: Findings } | null {
    try {
      const findings = this.record(path, (analyzer, module) => analyzer.isQuietIn(module, steps));
      findings?.reads.delete(Step.Types);
      return (
        findings && { result: { path, diagnostics: [], failure: null }, findings: { ...findings, repeated: steps } }
      );
    } catch {
      // The whole check says what went wrong.
      return null;
    }
  }

  private checkWhole(path: string): { result: FileResult; findings: Findings } {
    let result: FileResult = { path, diagnostics: [], failure: null };
    try {
      let contents: Contents | null = null;
      const findings = this.record(path, (_, module) => {
        result = this.project.checkFile(path);
        contents = result.failure === null ? contentsOf(module) : null;
        return result.failure === null;
      });
      return { result, findings: findings ? { ...findings, contents } : NO_FINDINGS };
    } catch (error) {
      return { result: { ...result, failure: describeFailure(error) }, findings: NO_FINDINGS };
    }
  }

  /** Null unless `work` returns true. What it reads outside the later steps counts for `Step.Types`. */
  private record(path: string, work: (analyzer: Analyzer, module: StoredModule) => boolean): Findings | null {
    const { resolver, analyzer } = this.project.analysis();
    const module = resolver.moduleAt(path);
    return this.run((tally) => {
      const sources = new Map<Step, readonly Source[]>();
      const mark = beginReads();
      const endStep = (step: Step): void => void sources.set(step, [...(sources.get(step) ?? []), ...takeReads(mark)]);
      analyzer.onStepEnd = endStep;
      const isDone = work(analyzer, module);
      analyzer.onStepEnd = null;
      if (!isDone) return null;
      endStep(Step.Types);
      const reads = new Map(Array.from(sources, ([step, own]) => [step, tally.factsUnder(own, module)]));
      return { ...NO_FINDINGS, reads, answered: tally.takeAnswered() };
    });
  }
}
