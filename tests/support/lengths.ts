/** Seeded tests are short in `npm test`, and long where `TEST_LENGTH=long`, as in `.ci/run`. */

export const IS_LONG = process.env.TEST_LENGTH === "long";

/** The variable, if it is set, gives any other length. */
export function runLength(short: number, long: number, variable?: string): number {
  return Number((variable && process.env[variable]) ?? (IS_LONG ? long : short));
}
