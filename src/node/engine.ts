/**
 * Tunes V8 for checking. A checker has many functions that are warm and few that are hot, so by default V8 spends
 * about as long optimising as it does running, and on cores that other threads could use.
 */

import { setFlagsFromString } from "node:v8";

/** `sparing` is for a short run whose threads keep the cores busy. Otherwise more optimising repays. */
export type Effort = "sparing" | "moderate";

const WITH_MAGLEV = {
  sparing:
    "--invocation-count-for-maglev=4000 --invocation-count-for-turbofan=400000 --no-maglev-inlining --no-turbo-inlining",
  moderate: "--invocation-count-for-maglev=1000 --invocation-count-for-turbofan=30000 --no-turbo-inlining",
};

/** These passes cost more than they gain on code that mostly reads fields and calls. */
const PLAIN_TURBOFAN =
  "inlining loop-peeling loop-variable escape load-elimination store-elimination move-optimization splitting"
    .split(" ")
    .map((pass) => `--no-turbo-${pass}`)
    .join(" ");

/** Neither a tiny function nor a large one repays as soon as V8 thinks. */
const BY_SIZE = "--max-bytecode-size-for-early-opt=0 --bytecode-size-allowance-per-tick=50";

/** By version of V8, as flags come and go, and an unknown one is an error. These are of Node 20, 22, 24 and 26. */
const FLAGS: Readonly<Record<string, Record<Effort, string>>> = {
  "11.3": {
    sparing: `--interrupt-budget=500000 ${BY_SIZE} ${PLAIN_TURBOFAN}`,
    moderate: `--interrupt-budget=300000 ${BY_SIZE} ${PLAIN_TURBOFAN}`,
  },
  "12.4": {
    sparing: `--invocation-count-for-turbofan=20000 ${PLAIN_TURBOFAN}`,
    moderate: `--invocation-count-for-turbofan=15000 ${PLAIN_TURBOFAN}`,
  },
  "13.6": WITH_MAGLEV,
  "14.6": WITH_MAGLEV,
};

const flags: Record<Effort, string> | undefined = FLAGS[process.versions.v8.split(".", 2).join(".")];

export const IS_KNOWN_ENGINE = flags !== undefined;

/**
 * It holds for the whole process, and V8 then rejects code caches, so call it once all is loaded.
 * Without `hasIdleCores`, a thread that shares out its garbage collection only waits for helpers that have no core.
 */
export function tuneEngine(effort: Effort, { hasIdleCores } = { hasIdleCores: true }): void {
  if (flags === undefined) return;
  const scavenging = hasIdleCores ? "--parallel-scavenge" : "--no-parallel-scavenge";
  // Only optimised code can allocate among the old objects, and all code pays for finding out where it should.
  setFlagsFromString(`${flags[effort]} --no-allocation-site-pretenuring ${scavenging}`);
}
