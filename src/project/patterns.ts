/** Patterns in the syntax of `.gitignore`, which the settings use too. */

import ignore, { type Ignore } from "ignore";
import { isWithin, relativePath } from "../modules/paths.ts";

export class Patterns {
  private readonly matcher: Ignore;

  /** The patterns are relative to `folder`. */
  constructor(
    private readonly folder: string,
    patterns: readonly string[] | string,
  ) {
    // macOS may spell an accent in a file name differently from the editor that wrote the pattern.
    const text = [patterns].flat().join("\n").normalize();
    this.matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
  }

  /** `true` if the path or a folder above it matches, `false` if a `!` pattern takes it back, else nothing. */
  verdict(path: string, isFolder: boolean): boolean | undefined {
    if (path === this.folder || !isWithin(this.folder, path)) return undefined;
    const { ignored, unignored } = this.matcher.test(
      relativePath(this.folder, path).normalize() + (isFolder ? "/" : ""),
    );
    return ignored ? true : unignored ? false : undefined;
  }

  matches(path: string, isFolder: boolean): boolean {
    return this.verdict(path, isFolder) === true;
  }
}
