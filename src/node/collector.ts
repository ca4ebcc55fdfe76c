/** Tells V8's garbage collector how fast a check's heap may grow. */

import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { IS_KNOWN_ENGINE } from "./engine.ts";

const MEBIBYTE = 2 ** 20;
/** Up to here the young generation stays as small as it starts, and so within the processor's cache. */
const SMALL_HEAP = 96 * MEBIBYTE;
/** Most of what a check keeps at all it keeps to the end, so a smaller heap is not worth a full collection. */
const ROOM_AT_FIRST = 512 * MEBIBYTE;
/** A thread that checks again, as under `--watch`, has the earlier rounds to collect. */
const ROOM_LATER = 192 * MEBIBYTE;
/** By how much a larger one may grow from one full collection to the next. V8 would allow 300. */
const LEAST_GROWTH_PERCENT = 40;

/** The flags that this thread last set. Null while it leaves the collector alone. */
let pace: string | null = null;
let room = ROOM_AT_FIRST;

/** After `tuneEngine`, on one thread of a check. */
export function startPacingCollector(): void {
  if (pace !== null) room = ROOM_LATER;
  if (IS_KNOWN_ENGINE) pace = "";
  paceCollector();
}

/** V8 takes no sizes once it has started, but can be told how fast to grow. So call this often. */
export function paceCollector(): void {
  if (pace === null) return;
  const used = getHeapStatistics().used_heap_size;
  const percent = Math.max(100 * Math.floor(room / used - 1), LEAST_GROWTH_PERCENT);
  const wanted = `--heap-growing-percent=${percent} --semi-space-growth-factor=${used < SMALL_HEAP ? 1 : 2}`;
  if (wanted !== pace) setFlagsFromString(wanted);
  pace = wanted;
}
