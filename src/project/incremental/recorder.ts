/** Checks files as a project does, and keeps a journal of what each check used. */

import { program } from "../../inference/program.ts";
import type { FileSystem } from "../../modules/file-system.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { Footprint, withFootprint } from "../../types/footprint.ts";
import type { Analysis } from "../project.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { describeFailure, type FileResult } from "../results.ts";
import { ask, takeFacts, takeFollowed, takeLookups } from "./facts.ts";
import type { Journal, Link, Observations, Question } from "./journal.ts";
import { LinkingLoader } from "./links.ts";
import { outlineOf } from "./outline.ts";

export interface ObservedFiles extends FileSystem {
  /** What has been read and listed since the last call. */
  takeObservations(): Observations;
}

type Findings = Omit<Journal, "files" | "folders" | "links">;

interface Recorded {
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
      return this.loader;
    });
  }

  /** The journal also has the answers to `questions`, which are about the file's own functions. */
  check(path: string, questions: readonly Question[]): Recorded {
    const analysis = this.project.analysis();
    return withFootprint(this.footprint, () => this.record(analysis, path, questions));
  }

  private record({ resolver, analyzer }: Analysis, path: string, questions: readonly Question[]): Recorded {
    const module = resolver.moduleAt(path);
    this.loader?.meet(module);
    analyzer.run(() => {
      program().consultations ??= [];
    });
    let result = this.project.checkFile(path);
    let findings: Findings = {
      facts: [],
      asked: [],
      sharedLookups: [],
      lookups: [],
      followed: new Map(),
      hasSyntaxErrors: true,
      outline: null,
    };
    try {
      findings = { ...findings, hasSyntaxErrors: module.tree.problems.length > 0 };
      if (result.failure === null) {
        findings = analyzer.run(() => {
          ask(module, questions);
          const [outline, followed] = [outlineOf(module), takeFollowed(module, this.footprint)];
          return { ...findings, outline, followed, facts: takeFacts(), ...takeLookups(this.footprint) };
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
