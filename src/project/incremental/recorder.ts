/** Checks files as a project does, and keeps a journal of what each check used. */

import type { FileSystem } from "../../modules/file-system.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { Analyzer } from "../../rules/analyzer.ts";
import { Footprint } from "../../types/footprint.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { describeFailure, type FileResult } from "../results.ts";
import { ask, takeFacts } from "./facts.ts";
import type { Journal, Link, Observations, Question } from "./journal.ts";
import { LinkingLoader } from "./links.ts";
import { outlineOf } from "./outline.ts";
import { forgetLastCheck, takeSharedUses, usesOfCheck } from "./uses.ts";

export interface ObservedFiles extends FileSystem {
  /** What has been read and listed since the last call. */
  takeObservations(): Observations;
}

type Findings = Omit<Journal, "files" | "folders" | "links">;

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

  /** The journal also has the answers to `questions`, which are about the file's own functions. */
  check(path: string, questions: readonly Question[]): Recorded {
    const { resolver, analyzer } = this.project.analysis();
    const module = resolver.moduleAt(path);
    this.loader?.meet(module);
    analyzer.run(() => forgetLastCheck(this.footprint));
    let result = this.project.checkFile(path);
    let findings: Findings = {
      facts: [],
      asked: [],
      sharedLookups: [],
      lookups: [],
      evaluated: [],
      followed: [],
      meetings: [],
      hasSyntaxErrors: true,
      outline: null,
    };
    try {
      findings = { ...findings, hasSyntaxErrors: module.tree.problems.length > 0 };
      if (result.failure === null) {
        findings = analyzer.run(() => {
          ask(module, questions);
          const outline = outlineOf(module);
          const own = usesOfCheck(module, outline, this.footprint);
          return { ...findings, outline, ...own, facts: takeFacts(), ...takeSharedUses(this.footprint) };
        });
      }
    } catch (error) {
      result = { ...result, failure: describeFailure(error) };
      // Later checks must not reuse values whose facts are lost.
      this.project.filesChanged([]);
    }
    return { result, journal: { ...findings, ...this.files.takeObservations(), links: this.links.splice(0) } };
  }
}
