/**
 * What each computation has read.
 *
 * The parts of a watched module note themselves here when they are read. A memo gathers what was noted while its value was
 * computed into one source, and notes that on every hit, so a hit counts as a miss does:
 *
 *     check of b.py ──▶ header of Box ──▶ the name `Base` in a.py
 *                   └─▶ the name `size` in class Box, which may be absent
 *
 * The sources form a graph, whose leaves the cache collects after a check. Without a cache nothing is watched, so
 * nothing is ever noted and every trace is null.
 */

import type { SourceModule } from "../modules/source-module.ts";

export const NO_READS: readonly Source[] = [];

/** The trace of a memoised value, or a fact: something that the cache can find changed. */
export class Source {
  /** The last pass that met it, which spares sets. */
  pass = 0;

  constructor(
    public reads: readonly Source[],
    /** Names a fact from one run to the next. Zero for a trace. */
    readonly hash = 0,
    /** Where the fact is found, if that is in one module. */
    readonly module: SourceModule | null = null,
  ) {}
}

/** Where the reads of a computation begin. */
export type Mark = number;

const log: Source[] = [];
let pass = 1;

/** A number that no source has met. */
export function newPass(): number {
  return ++pass;
}

export function note(source: Source): void {
  if (source.pass === pass) return;
  source.pass = pass;
  log.push(source);
}

/** A computation that throws, or whose value is not kept, need not end: its reads are then its caller's. */
export function beginReads(): Mark {
  pass++;
  return log.length;
}

/** Takes them away from the caller. */
export function takeReads(mark: Mark): readonly Source[] {
  if (log.length <= mark) return NO_READS;
  const unique = ++pass;
  let end = mark;
  for (let at = mark; at < log.length; at++) {
    const source = log[at];
    if (source.pass !== unique) log[end++] = source;
    source.pass = unique;
  }
  const reads = log.slice(mark, end);
  log.length = mark;
  pass++;
  return reads;
}

/** Call it outside any computation. What an editor's questions have read has no taker, and would keep old trees alive. */
export function dropAllReads(): void {
  log.length = 0;
  pass++;
}

/** One source for all that was read since the mark, which the caller has then read too. */
export function endReads(mark: Mark): Source | null {
  if (log.length <= mark) return null;
  const reads = takeReads(mark);
  const trace = reads.length === 1 ? reads[0] : new Source(reads);
  note(trace);
  return trace;
}

/** The same for a value that others may have read while it was unfinished, and so may have a trace already. */
export function finishTrace(trace: Source | null, mark: Mark): Source | null {
  const reads = takeReads(mark);
  if (trace === null && reads.length === 0) return null;
  const finished = trace ?? new Source(reads);
  finished.reads = trace === null || trace.reads.length === 0 ? reads : [...trace.reads, ...reads];
  note(finished);
  return finished;
}

/** For `query/` and `index/` alone, which note a narrower fact in place of what `work` reads. */
export function unnoted<T>(work: () => T): T {
  const mark = log.length;
  const result = work();
  if (log.length > mark) {
    log.length = mark;
    pass++;
  }
  return result;
}

/** FNV-1a, so the hash of a prefix is the seed for the rest. Facts that collide cost a needless check, and no more. */
export function hashText(text: string, seed = 0x811c9dc5 | 0): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** Never zero. */
export function factHash(key: string, seed?: number): number {
  return hashText(key, seed) || 1;
}
