/**
 * Finds the annotations to write in a project. It writes no file.
 *
 * A round proposes an annotation wherever there is evidence, checks the project with them all, and drops those that are to blame
 * for a new finding. What is left is evidence for the next round. The last round adds nothing, so neither does a second run.
 */

import { Evidence } from "../evidence/evidence.ts";
import { addsOnlyAnnotations } from "../ide/writing/edits.ts";
import { ImportGraph } from "../ide/writing/import-graph.ts";
import { Proposer } from "../ide/writing/proposals.ts";
import type { FileSystem } from "../modules/file-system.ts";
import { MemoryFileSystem } from "../modules/memory-file-system.ts";
import { isNotebook } from "../modules/notebook.ts";
import type { Typeshed } from "../modules/typeshed.ts";
import { LiveProject } from "../project/incremental/live-project.ts";
import type { Job } from "../project/plan.ts";
import type { FileResult } from "../project/results.ts";
import type { Edit } from "../rules/edit.ts";
import { blame } from "./blame.ts";
import { Draft } from "./draft.ts";

export interface AnnotatedFile {
  readonly path: string;
  /** As it was read. */
  readonly text: string;
  /** The edits of each round, to the text that the one before has left. */
  readonly rounds: Edit[][];
  count: number;
}

export interface Annotations {
  readonly files: readonly AnnotatedFile[];
  /** Why each of these paths is left as it is. */
  readonly passedOver: ReadonlyMap<string, string>;
}

export interface AnnotateOptions {
  /** The files of the job to write in. The others are only checked. */
  readonly wanted: ReadonlySet<string>;
  /** Hears what is being done, for each file. */
  readonly onProgress?: (activity: string, done: number, total: number) => void;
}

export function annotate(job: Job, files: FileSystem, typeshed: Typeshed, options: AnnotateOptions): Annotations {
  return new Annotator(job, files, typeshed, options).run();
}

class Annotator {
  private readonly texts: MemoryFileSystem;
  private readonly live: LiveProject;
  private readonly annotated = new Map<string, AnnotatedFile>();
  private readonly passedOver = new Map<string, string>();
  private results: readonly FileResult[] = [];
  private round = 1;

  constructor(
    private readonly job: Job,
    files: FileSystem,
    typeshed: Typeshed,
    private readonly options: AnnotateOptions,
  ) {
    this.texts = new MemoryFileSystem(files);
    this.live = new LiveProject(job.config, this.texts, typeshed);
  }

  run(): Annotations {
    this.results = this.check();
    for (const result of this.results) {
      const reason = this.options.wanted.has(result.path) ? reasonToPassOver(result) : undefined;
      if (reason) this.passedOver.set(result.path, reason);
    }
    // Trying a rejected annotation in every round would only cost time. The last round must try all, as a new run would.
    let rejected = new Set<string>();
    for (; ; this.round++) {
      const isThorough = rejected.size === 0;
      const drafts = this.propose(rejected);
      this.verify(drafts, rejected);
      const kept = drafts.filter(({ proposals }) => proposals.length > 0);
      for (const draft of kept) this.keep(draft);
      if (kept.length === 0 && isThorough) return { files: [...this.annotated.values()], passedOver: this.passedOver };
      if (kept.length === 0) rejected = new Set();
    }
  }

  private check(): FileResult[] {
    const { files } = this.job;
    return this.live.check(files, (done, total) =>
      this.options.onProgress?.(`Round ${this.round}, checking`, done, total),
    );
  }

  private propose(rejected: ReadonlySet<string>): Draft[] {
    const { resolver, analyzer } = this.live.project.analysis(this.job.files);
    const open = this.results.filter(
      ({ path }) => this.options.wanted.has(path) && !this.passedOver.has(path) && !path.endsWith(".pyi"),
    );
    return analyzer.run(() => {
      const [evidence, graph] = [new Evidence(), new ImportGraph()];
      const drafts = new Map(
        this.results.map((result) => [result.path, new Draft(resolver.moduleAt(result.path), result)]),
      );
      for (const [index, { path }] of open.entries()) {
        this.options.onProgress?.(`Round ${this.round}, inferring`, index, open.length);
        const draft = drafts.get(path);
        draft?.take(new Proposer(draft.module, evidence, graph).all().filter((one) => !rejected.has(draft.keyOf(one))));
        if (
          !draft ||
          draft.proposals.length === 0 ||
          addsOnlyAnnotations(draft.module.text, draft.edits, this.job.config.target.minor)
        )
          continue;
        this.passedOver.set(path, "annotating it would change the program");
        draft.take([]);
      }
      return [...drafts.values()];
    });
  }

  /** Drops proposals until the project has no finding that it had not before. */
  private verify(drafts: readonly Draft[], rejected: Set<string>): void {
    const byPath = new Map(drafts.map((draft) => [draft.module.path, draft]));
    for (let changed = drafts.filter(({ proposals }) => proposals.length > 0); changed.length > 0; ) {
      for (const { module, text } of changed) this.texts.write(module.path, text);
      this.live.filesChanged(changed.map(({ module }) => module.path));
      this.results = this.check();
      const { resolver, analyzer } = this.live.project.analysis(this.job.files);
      changed = analyzer.run(() => {
        const blamed = blame(this.results, (path) => resolver.moduleAt(path), byPath);
        return drafts.filter((draft) => {
          const dropped = draft.proposals.filter((one) => blamed.has(one));
          for (const one of dropped) rejected.add(draft.keyOf(one));
          if (dropped.length > 0) draft.take(draft.proposals.filter((one) => !blamed.has(one)));
          return dropped.length > 0;
        });
      });
    }
  }

  private keep({ module: { path, text }, edits, proposals }: Draft): void {
    const file = this.annotated.get(path) ?? { path, text, rounds: [], count: 0 };
    this.annotated.set(path, file);
    file.rounds.push(edits);
    file.count += proposals.length;
  }
}

function reasonToPassOver({ path, diagnostics, failure }: FileResult): string | undefined {
  if (isNotebook(path)) return "it is a notebook";
  if (failure) return `its check failed: ${failure.message}`;
  const broken = diagnostics.find(({ rule }) => rule === "syntax-error" || rule === "unreadable-file");
  return broken && (broken.rule === "syntax-error" ? `it has a syntax error on line ${broken.line}` : broken.message);
}
