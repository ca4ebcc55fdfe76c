/** How much is followed. Fuel counts the statements of called code that one statement of an entry may lead to. */

import type { SourceModule } from "../../modules/source-module.ts";

/** In characters. Following everything costs a small module next to nothing. */
const SMALL_MODULE = 6000;

export const CLASS_FUEL = 500;
export const EXPLAINING_FUEL = 5000;
/** Code that decides much on what is not known is seldom worth following. */
export const FORK_COST = 8;

/** The most items of a sequence, or characters of a computed string, that are kept. */
export const MAX_LENGTH = 1000;

export function isSmall({ text }: SourceModule): boolean {
  return text.length <= SMALL_MODULE;
}

export function statementFuel(module: SourceModule): number {
  return isSmall(module) ? 300 : 70;
}
