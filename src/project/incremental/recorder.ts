/** Checks files as a project does, and keeps a journal of what each check used. */

import type { FileSystem } from "../../modules/file-system.ts";
import type { StoredModule } from "../../modules/module-store.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { Analyzer } from "../../rules/analyzer.ts";
import { NO_STEPS, type Steps } from "../../rules/steps.ts";
import { Footprint } from "../../types/footprint.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { describeFailure, type FileResult } from "../results.ts";
import { ask, takeFacts } from "./facts.ts";
import type { Journal, Link, Observations, Question, Request } from "./journal.ts";
import { LinkingLoader } from "./links.ts";
import { outlineOf } from "./outline.ts";
import { takeSharedUses, UsesOfCheck } from "./uses.ts";

export interface ObservedFiles extends FileSystem {
  /** What has been read and listed since the last call. */
  takeObservations(): Observations;
}

type Findings = Omit<Journal, "files" | "folders" | "links">;

interface Found {
  readonly result: FileResult;
  readonly findings: Findings;
}

const NO_FINDINGS: Findings = {
  facts: [],
  asked: [],
  sharedLookups: [],
  evaluated: [],
  repeated: NO_STEPS,
  lookups: new Map(),
  followed: new Map(),
  meetings: [],
  hasSyntaxErrors: true,
  outline: null,
  wordFilter: "",
};

export interface Recorded {
  readonly result: FileResult;
  readonly journal: Journal;
}

export class Recorder {
  readonly project: Project;
  private readonly links: Link[] = [];
  private loader: LinkingLoader | undefined;
  private footprint = new Footprint();

  constructor(
    config: ProjectConfig,
    private readonly files: ObservedFiles,
    typeshed: Typeshed,
  ) {
    this.project = new Project(config, files, typeshed, (resolver) => {
      this.loader = new LinkingLoader(resolver, (link) => this.links.push(link));
      this.footprint = new Footprint();
      return new Analyzer(this.loader, config.target, this.footprint);
    });
  }

  /** Where the journal says that steps were only repeated, the result says nothing. */
  check(path: string, { questions, doubted }: Request): Recorded {
    const repeated = doubted === NO_STEPS ? null : this.repeat(path, doubted);
    const { result, findings } = repeated ?? this.checkWhole(path, questions);
    return { result, journal: { ...findings, ...this.files.takeObservations(), links: this.links.splice(0) } };
  }

  private begin(path: string): { module: StoredModule; analyzer: Analyzer; uses: UsesOfCheck } {
    const { resolver, analyzer } = this.project.analysis();
    const module = resolver.moduleAt(path);
    this.loader?.meet(module);
    const uses = analyzer.run(() => new UsesOfCheck(module, this.footprint));
    analyzer.onStepEnd = (step) => uses.endStep(step);
    return { module, analyzer, uses };
  }

  private takeShared(): Pick<Findings, "facts" | "asked" | "sharedLookups" | "evaluated"> {
    return { facts: takeFacts(), ...takeSharedUses(this.footprint) };
  }

  private repeat(path: string, steps: Steps): Found | null {
    const { module, analyzer, uses } = this.begin(path);
    try {
      if (!analyzer.isQuietIn(module, steps)) return null;
      const used = analyzer.run(() => ({ ...uses.ofRepeatedSteps(), ...this.takeShared() }));
      return {
        result: { path, diagnostics: [], failure: null },
        findings: { ...NO_FINDINGS, ...used, repeated: steps },
      };
    } catch {
      // The whole check, in a fresh analysis, says what went wrong.
      this.project.filesChanged([]);
      return null;
    } finally {
      analyzer.onStepEnd = null;
    }
  }

  private checkWhole(path: string, questions: readonly Question[]): Found {
    const { module, analyzer, uses } = this.begin(path);
    let result = this.project.checkFile(path);
    analyzer.onStepEnd = null;
    let findings = NO_FINDINGS;
    try {
      findings = { ...findings, hasSyntaxErrors: module.tree.problems.length > 0, wordFilter: module.wordFilter };
      if (result.failure === null) {
        findings = analyzer.run(() => {
          ask(module, questions);
          const outline = outlineOf(module);
          return { ...findings, outline, ...uses.ofWholeCheck(outline), ...this.takeShared() };
        });
      }
    } catch (error) {
      result = { ...result, failure: describeFailure(error) };
      // Later checks must not reuse values whose facts are lost.
      this.project.filesChanged([]);
    }
    return { result, findings };
  }
}
