/**
 * Tunes V8 for checking. A checker has many functions that are warm and few that are hot, so by default V8 spends
 * about as long optimising as it does running, and on cores that other threads could use.
 */

import { setFlagsFromString } from "node:v8";

/** By version of V8, as flags come and go, and an unknown one is an error. */
const FLAGS: Readonly<Record<string, string>> = {
  "11.3": "--interrupt-budget=1000000 --no-turbo-inlining",
};

/** It holds for the whole process, and V8 then rejects code caches, so call it once all is loaded. */
export function tuneEngine(): void {
  const flags = FLAGS[process.versions.v8.split(".", 2).join(".")];
  if (flags !== undefined) setFlagsFromString(flags);
}
