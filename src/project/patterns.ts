/** Patterns in the syntax of `.gitignore`, which the settings use too. */

import ignore, { type Ignore } from "ignore";
import { isWithin, relativePath } from "../modules/paths.ts";

export type PathKind = "file" | "folder";

/** The pattern that matches just this text. */
export const literalPattern = (text: string): string => text.replace(/[\\*?[\]]|^[!#]| $/g, "\\$&");

export class Patterns {
  private readonly text: string;
  private readonly matcher: Ignore;

  /** The patterns are relative to `folder`. */
  constructor(
    private readonly folder: string,
    patterns: readonly string[] | string,
  ) {
    // macOS may spell an accent in a file name differently from the editor that wrote the pattern.
    this.text = [patterns].flat().join("\n").normalize();
    this.matcher = ignore({ ignorecase: false, allowRelativePaths: true }).add(this.text);
  }

  /** `true` if the path or a folder above it matches, `false` if a `!` pattern takes it back, else nothing. */
  verdict(path: string, kind: PathKind): boolean | undefined {
    if (path === this.folder || !isWithin(this.folder, path)) return undefined;
    const relative = relativePath(this.folder, path).normalize();
    const { ignored, unignored } = this.matcher.test(kind === "folder" ? `${relative}/` : relative);
    return ignored || unignored ? ignored : undefined;
  }

  matches(path: string, kind: PathKind): boolean {
    return this.verdict(path, kind) === true;
  }

  /** For the inside of a folder that another file has taken back: what is in it is again judged by its own name. */
  inside(folder: string): Patterns {
    if (!this.matches(folder, "folder")) return this;
    return new Patterns(this.folder, [this.text, `!/${literalPattern(relativePath(this.folder, folder))}/`]);
  }
}
