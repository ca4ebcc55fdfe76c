/** Checks files as a project does, and keeps a journal of what each check used. */

import { program } from "../../inference/program.ts";
import type { FileSystem } from "../../modules/file-system.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import { Project, type ProjectConfig } from "../project.ts";
import { describeFailure, type FileResult } from "../results.ts";
import { ask, takeFacts, takeFollowed } from "./facts.ts";
import type { Journal, Link, Observations, Question } from "./journal.ts";
import { LinkingLoader } from "./links.ts";
import { outlineOf } from "./outline.ts";

export interface ObservedFiles extends FileSystem {
  /** What has been read and listed since the last call. */
  takeObservations(): Observations;
}

type Findings = Pick<Journal, "facts" | "followed" | "hasSyntaxErrors" | "outline">;

export class Recorder {
  readonly project: Project;
  private readonly links: Link[] = [];
  private loader: LinkingLoader | undefined;

  constructor(
    config: ProjectConfig,
    private readonly files: ObservedFiles,
    typeshed: Typeshed,
  ) {
    this.project = new Project(config, files, typeshed, (resolver) => {
      this.loader = new LinkingLoader(resolver, (link) => this.links.push(link));
      return this.loader;
    });
  }

  /** The journal also has the answers to `questions`, which are about the file's own functions. */
  check(path: string, questions: readonly Question[]): { result: FileResult; journal: Journal } {
    const { resolver, analyzer } = this.project.analysis();
    const module = resolver.moduleAt(path);
    this.loader?.meet(module);
    analyzer.run(() => {
      program().consultations ??= [];
    });
    let result = this.project.checkFile(path);
    let findings: Findings = { facts: [], followed: new Map(), hasSyntaxErrors: true, outline: null };
    try {
      findings = { ...findings, hasSyntaxErrors: module.tree.problems.length > 0 };
      if (result.failure === null) {
        findings = analyzer.run(() => {
          ask(module, questions);
          return { ...findings, outline: outlineOf(module), facts: takeFacts(), followed: takeFollowed(module) };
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
