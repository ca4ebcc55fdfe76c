/** CPython's test for mixed tabs and spaces: blocks must nest alike whether a tab counts as 8 columns or as 1. */

export class TabChecker {
  private readonly levels = [{ wide: 0, narrow: 0 }];

  /** Takes the next line's indentation, measured both ways. */
  accepts(wide: number, narrow: number): boolean {
    const levels = this.levels;
    while (levels[levels.length - 1].wide > wide) levels.pop();
    const level = levels[levels.length - 1];
    if (level.wide === wide) return level.narrow === narrow;
    levels.push({ wide, narrow });
    return level.narrow < narrow;
  }
}
