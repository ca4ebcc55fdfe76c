/** Tables of results, each with the trace of what it was made from. */

import { database, perAnalysis } from "./database.ts";
import { beginReads, endReads, finishTrace, type Mark, NO_READS, note, Source } from "./trace.ts";

export type { Mark };

/** As `Memo.begin`, for a table that is made only when there is something to keep. */
export const beginMemo: () => Mark = beginReads;

export class Memo<K, V> {
  /** Many stay empty. */
  private values: Map<K, V> | null = null;
  private traces: Map<K, Source> | null = null;

  get size(): number {
    return this.values?.size ?? 0;
  }

  /** A hit reads all that the value was made from. */
  get(key: K): V | undefined {
    const trace = this.traces?.get(key);
    if (trace !== undefined) note(trace);
    return this.values?.get(key);
  }

  begin(): Mark {
    return beginReads();
  }

  /** `mark` is what `begin` gave before the value was computed. */
  set(key: K, value: V, mark: Mark): V {
    const trace = endReads(mark);
    if (trace !== null) {
      this.traces ??= new Map();
      this.traces.set(key, trace);
    }
    this.values ??= new Map();
    this.values.set(key, value);
    return value;
  }

  of(key: K, compute: (key: K) => V): V {
    const known = this.traces === null ? this.values?.get(key) : this.get(key);
    if (known !== undefined || this.values?.has(key)) return known as V;
    const mark = beginReads();
    return this.set(key, compute(key), mark);
  }
}

/** Memoises `compute` for one analysis. If it can meet itself, use `query` or a `Lazy`. */
export function memoised<K, V>(compute: (key: K) => V): (key: K) => V {
  const table = perAnalysis(() => new Memo<K, V>());
  return (key) => table().of(key, compute);
}

/** One memoised value, for an owner that deals with cycles by itself. Otherwise use a `Lazy`. */
export class Cell<V> {
  isComputing = false;
  private value: V | undefined = undefined;
  private trace: Source | null = null;

  /** Undefined until it has been computed. Who asks meanwhile rests on all that it goes on to read. */
  get(): V | undefined {
    if (this.isComputing && database().isRecording) this.trace ??= new Source(NO_READS);
    if (this.trace !== null) note(this.trace);
    return this.value;
  }

  set(value: V, mark: Mark): this {
    this.value = value;
    this.trace = finishTrace(this.trace, mark);
    return this;
  }

  fill(compute: () => V): V {
    const mark = beginReads();
    this.isComputing = true;
    try {
      this.value = compute();
      return this.value;
    } finally {
      this.isComputing = false;
      this.trace = finishTrace(this.trace, mark);
    }
  }
}

/** A value that is computed on first use. */
export function once<V extends NonNullable<unknown> | null>(compute: () => V): () => V {
  const cell = new Cell<V>();
  return () => {
    const known = cell.get();
    return known === undefined ? cell.fill(compute) : known;
  };
}

/** For a result that follows from the key's own file, and so outlives an analysis. With `table`, its owner can drop results. */
export function memoisedInFile<K extends object, V extends NonNullable<unknown> | null>(
  compute: (key: K) => V,
  table = new WeakMap<K, Cell<V>>(),
): (key: K) => V {
  return (key) => {
    let cell = table.get(key);
    const known = cell?.get();
    if (known !== undefined) return known;
    cell = new Cell();
    table.set(key, cell);
    return cell.fill(() => compute(key));
  };
}
