/** A project that is told of each change, as an editor's is, and checks a file again only if the change concerns it. */

import { type FileSystem, readOrEmpty } from "../../modules/file-system.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import type { Project, ProjectConfig } from "../project.ts";
import type { FileResult } from "../results.ts";
import { Invalidation } from "./invalidation.ts";
import type { Version } from "./journal.ts";
import { type ObservedFiles, Recorder } from "./recorder.ts";
import { Revision } from "./revision.ts";
import { Snapshot } from "./snapshot.ts";

/** Changes are told, so versions are never compared. */
const ANY_VERSION: Version = { stamp: "", digest: "" };

function unobserved(files: FileSystem): ObservedFiles {
  return {
    kind: (path) => files.kind(path),
    list: (folder) => files.list(folder),
    read: (path) => files.read(path),
    realPath: (path) => files.realPath(path),
    takeObservations: () => ({ files: new Map(), folders: new Map() }),
  };
}

export class LiveProject {
  /** For questions. Tell of changes through this class. */
  readonly project: Project;
  /** How many times a file has really been checked. */
  checkCount = 0;
  private readonly recorder: Recorder;
  private snapshot = new Snapshot();
  private readonly changed = new Set<string>();
  private haveFoldersChanged = false;

  constructor(
    config: ProjectConfig,
    private readonly files: FileSystem,
    typeshed: Typeshed,
  ) {
    this.recorder = new Recorder(config, unobserved(files), typeshed);
    this.project = this.recorder.project;
  }

  filesChanged(paths: readonly string[], { haveFoldersChanged } = { haveFoldersChanged: false }): void {
    for (const path of paths) this.changed.add(path);
    this.haveFoldersChanged ||= haveFoldersChanged;
    this.project.filesChanged(paths);
  }

  /**
   * One result for each path. If just one other file has been edited, and it was checked before, it is checked too:
   * that tells what the edit concerns.
   */
  check(paths: readonly string[]): FileResult[] {
    const { snapshot, changed } = this;
    // A file that was only imported is now parsed whole, and with syntax errors the two trees may differ.
    const unseen = paths.filter((path) => snapshot.entries.get(path)?.hasSyntaxErrors === null);
    if (unseen.length > 0) this.filesChanged(unseen);
    const known = [...changed].filter((path) => snapshot.entries.get(path)?.insides.value.outline);
    const edited = known.filter(
      (path) => this.files.kind(path) === "file" && (known.length === 1 || paths.includes(path)),
    );
    const run = [...new Set([...paths, ...edited])];
    // A failure would leave it half revised.
    this.snapshot = new Snapshot();
    this.project.analysis(run);
    const revision = new Revision(snapshot, run, this.invalidate(snapshot, run, edited));
    for (let round = revision.nextRound(); round.size > 0; round = revision.nextRound()) {
      for (const path of round.keys()) snapshot.entry(path).version = ANY_VERSION;
      const checked = Array.from(round, ([path, request]) => this.recorder.check(path, request));
      this.checkCount += checked.filter(({ journal }) => !journal.repeated).length;
      revision.accept(checked);
    }
    const results = revision.finish();
    this.snapshot = snapshot;
    return results.slice(0, paths.length);
  }

  private invalidate(snapshot: Snapshot, run: readonly string[], edited: readonly string[]): Invalidation | undefined {
    const { changed, haveFoldersChanged, files, project } = this;
    if (changed.size === 0 && !haveFoldersChanged) return undefined;
    const replaced = [...changed].filter((path) => !edited.includes(path));
    changed.clear();
    this.haveFoldersChanged = false;
    const invalidation = new Invalidation(snapshot, {
      resolver: () => project.analysis().resolver,
      readText: (path) => readOrEmpty(files, path),
      isInRun: (path) => run.includes(path),
    });
    invalidation.apply({ edited, replaced, haveFoldersChanged });
    return invalidation;
  }
}
