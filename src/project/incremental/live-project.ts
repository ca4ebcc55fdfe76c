/** A project that is told of each change, as an editor's is, and checks a file again only if the change concerns it. */

import type { FileSystem } from "../../modules/file-system.ts";
import { isWithin } from "../../modules/paths.ts";
import type { Typeshed } from "../../modules/typeshed.ts";
import type { Project, ProjectConfig } from "../project.ts";
import type { FileResult } from "../results.ts";
import { invalidate } from "./invalidation.ts";
import type { Version } from "./journal.ts";
import { type ObservedFiles, Recorder } from "./recorder.ts";
import { Snapshot } from "./snapshot.ts";

/** Changes are told, so versions are never compared. */
const ANY_VERSION: Version = { stamp: "", digest: "" };

function observed(files: FileSystem): ObservedFiles {
  let read = new Map<string, Version>();
  return {
    kind: (path) => files.kind(path),
    list: (folder) => files.list(folder),
    read(path) {
      read.set(path, ANY_VERSION);
      return files.read(path);
    },
    realPath: (path) => files.realPath(path),
    takeObservations() {
      const taken = read;
      read = new Map();
      return { files: taken, folders: new Map() };
    },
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
    this.recorder = new Recorder(config, "", observed(files), typeshed);
    this.project = this.recorder.project;
  }

  /** For files or folders that were edited, created or deleted. */
  filesChanged(paths: readonly string[], { haveFoldersChanged } = { haveFoldersChanged: false }): void {
    for (const path of paths) {
      this.changed.add(path);
      if (haveFoldersChanged)
        for (const key of this.snapshot.entries.keys()) if (isWithin(path, key)) this.changed.add(key);
    }
    this.haveFoldersChanged ||= haveFoldersChanged;
    this.project.filesChanged(paths);
  }

  /** One result for each path. */
  check(paths: readonly string[], onFile?: (done: number, total: number) => void): FileResult[] {
    const { snapshot, project, recorder } = this;
    // A failure would leave it half revised.
    this.snapshot = new Snapshot();
    try {
      const { resolver } = project.analysis(paths);
      // A file that was only imported is now parsed whole, and with syntax errors the two trees may differ.
      const unseen = paths.filter((path) => snapshot.entries.get(path)?.hasSyntaxErrors === null);
      for (const path of unseen) if (resolver.moduleAt(path).tree.problems.length > 0) this.changed.add(path);
      this.invalidate(snapshot, new Set(paths));
      const due = snapshot.due(paths);
      const checked = Array.from(due, ([path, doubted], index) => {
        onFile?.(index, due.size);
        return recorder.check(path, doubted);
      });
      this.checkCount += checked.filter(({ journal }) => !journal?.repeated).length;
      for (const { result } of checked) snapshot.entry(result.path).version = ANY_VERSION;
      const results = snapshot.record(checked, paths);
      this.snapshot = snapshot;
      return results;
    } catch (error) {
      project.filesChanged([]);
      throw error;
    }
  }

  private invalidate(snapshot: Snapshot, run: ReadonlySet<string>): void {
    const { changed, haveFoldersChanged } = this;
    if (changed.size === 0 && !haveFoldersChanged) return;
    const wasChecked = (path: string): boolean => (snapshot.entries.get(path)?.hasSyntaxErrors ?? null) !== null;
    const edited = [...changed].filter(
      (path) => this.files.kind(path) === "file" && (run.has(path) || wasChecked(path)),
    );
    const replaced = [...changed].filter((path) => !edited.includes(path));
    changed.clear();
    this.haveFoldersChanged = false;
    // Its answers must all reach the snapshot anew.
    this.project.filesChanged([]);
    const bounds = { isInRun: (path: string) => run.has(path), capacity: Number.POSITIVE_INFINITY };
    invalidate(snapshot, { edited, replaced, haveFoldersChanged }, this.recorder, bounds);
  }
}
