/** Keeps the editor working while a settings file is half typed, by planning with what it last held when all was well. */

import type { FileSystem } from "../../modules/file-system.ts";
import { UsageError } from "../../project/usage-error.ts";
import type { WorkspaceOptions } from "./workspace.ts";

export interface SettingsProblem {
  readonly error: UsageError;
  /** False if the defaults stand in, since the settings have never been right. */
  readonly hasGoodSettings: boolean;
}

interface Attempt<T> {
  readonly value: T;
  readonly problem: SettingsProblem | null;
}

type Content = Uint8Array | string;

const isSettingsFile = (path: string): boolean => path.endsWith(".toml");

export class SettingsFallback {
  private readonly lastGood = new Map<string, Content>();

  constructor(private readonly files: FileSystem) {}

  /** If the editor's own options are what is wrong, it does without them. */
  attempt<T>(options: WorkspaceOptions, plan: (files: FileSystem, options: WorkspaceOptions) => T): Attempt<T> {
    const seen = new Map<string, Content>();
    const recording = this.reading((path) => {
      const content = this.files.read(path);
      seen.set(path, content);
      return content;
    });
    const present = orUsageError(() => plan(recording, options));
    if (!(present instanceof UsageError)) {
      for (const [path, content] of seen) this.lastGood.set(path, content);
      return { value: present, problem: null };
    }
    const earlier = orUsageError(() =>
      plan(
        this.reading((path) => this.lastGood.get(path) ?? ""),
        options,
      ),
    );
    if (!(earlier instanceof UsageError)) {
      const hasGoodSettings = [...seen.keys()].every((path) => this.lastGood.has(path));
      return { value: earlier, problem: { error: present, hasGoodSettings } };
    }
    return {
      value: plan(
        this.reading(() => ""),
        {},
      ),
      problem: { error: present, hasGoodSettings: false },
    };
  }

  private reading(readSettings: (path: string) => Content): FileSystem {
    const { files } = this;
    return {
      kind: (path) => files.kind(path),
      list: (folder) => files.list(folder),
      read: (path) => (isSettingsFile(path) ? readSettings(path) : files.read(path)),
      realPath: (path) => files.realPath(path),
    };
  }
}

function orUsageError<T>(work: () => T): T | UsageError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UsageError) return error;
    throw error;
  }
}
