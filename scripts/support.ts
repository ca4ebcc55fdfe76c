/** What the development scripts share: where the repository is, and how wrong usage ends. */

import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("..", import.meta.url));

export class UsageError extends Error {}

/** The names in a comma-separated flag, or all that are known when the flag is absent. */
export function chooseNames<Name extends string>(flag: string | undefined, known: readonly Name[]): Name[] {
  if (flag === undefined) return [...known];
  return flag.split(",").map((wanted) => {
    const name = known.find((candidate) => candidate === wanted);
    if (name === undefined) throw new UsageError(`unknown name "${wanted}": choose from ${known.join(", ")}`);
    return name;
  });
}

export async function runScript(main: () => void | Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 2;
  }
}
