/** The steps of a module's check. Those after `Types` can be repeated by themselves, and seldom have anything to say. */

/** Bits, so that a number is a set of them. */
export enum Step {
  /** The types of its expressions, and every rule that reads them. To repeat it is to repeat the whole check. */
  Types = 1,
  ImportCycles = 2,
  DataModel = 4,
}

export type Steps = number;

export const NO_STEPS: Steps = 0;
