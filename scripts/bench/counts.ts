/** Counts the work of a cold check on one thread. Unlike a timing, a count repeats however busy the machine is. */

import { spawnSync } from "node:child_process";
import { devNull } from "node:os";
import { join } from "node:path";
import { REPOSITORY, UsageError } from "../support.ts";
import { ENVIRONMENT } from "./measure.ts";

/** Each makes its command from the one that runs Node, and prints a line with the count. */
export const COUNTERS = {
  /** Quick, but blind to what V8 itself does. The flag makes it refuse the code cache, whose code counts nothing. */
  blocks: (node: string) => [
    node,
    "--no-flush-bytecode",
    "-r",
    join(REPOSITORY, "scripts", "bench", "count-blocks.cjs"),
  ],
  /** About a minute for 10,000 lines. */
  instructions: (node: string) => [
    ...["valgrind", "--tool=cachegrind", "--cache-sim=no", `--cachegrind-out-file=${devNull}`],
    ...[node, "--single-threaded", "--predictable", "--random-seed=1", "--hash-seed=1"],
  ],
};

export type Counter = keyof typeof COUNTERS;

const COUNT = /(?:^blocks|I +refs): +([\d,]+)$/m;

export function count(counter: Counter, [node, ...check]: readonly string[], cwd: string): number {
  const [program, ...args] = [...COUNTERS[counter](node), ...check];
  const run = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (run.error) throw new UsageError(`counting ${counter} needs ${program}: ${run.error.message}`);
  const found = run.status === 0 || run.status === 1 ? COUNT.exec(run.stderr) : null;
  if (found === null) throw new Error(`the check ended with ${run.signal ?? run.status}:\n${run.stderr}`);
  return Number(found[1].replaceAll(",", ""));
}
