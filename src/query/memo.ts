/** Tables of results, each with the trace of what it was made from. */

import { perAnalysis } from "./database.ts";
import { beginReads, endReads, type Mark, note, type Source } from "./trace.ts";

export class Memo<K, V> {
  private readonly values = new Map<K, V>();
  private traces: Map<K, Source> | null = null;

  get size(): number {
    return this.values.size;
  }

  /** A hit reads all that the value was made from. */
  get(key: K): V | undefined {
    const trace = this.traces?.get(key);
    if (trace !== undefined) note(trace);
    return this.values.get(key);
  }

  /** `mark` is what `beginReads` gave before the value was computed. */
  set(key: K, value: V, mark: Mark): V {
    const trace = endReads(mark);
    if (trace !== null) {
      this.traces ??= new Map();
      this.traces.set(key, trace);
    }
    this.values.set(key, value);
    return value;
  }

  of(key: K, compute: (key: K) => V): V {
    const known = this.get(key);
    if (known !== undefined || this.values.has(key)) return known as V;
    const mark = beginReads();
    return this.set(key, compute(key), mark);
  }
}

/** Memoises `compute` for one analysis. If it can meet itself, use `query` or a `Lazy`. */
export function memoised<K, V>(compute: (key: K) => V): (key: K) => V {
  const table = perAnalysis(() => new Memo<K, V>());
  return (key) => table().of(key, compute);
}

/** For a result that follows from the key's own file, and so outlives an analysis. */
export function memoisedInFile<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const table = new WeakMap<K, { readonly value: V; readonly trace: Source | null }>();
  return (key) => {
    let known = table.get(key);
    if (known === undefined) {
      const mark = beginReads();
      known = { value: compute(key), trace: endReads(mark) };
      table.set(key, known);
    } else if (known.trace !== null) note(known.trace);
    return known.value;
  };
}

/** A value that is computed on first use, and cannot meet itself. */
export function once<V>(compute: () => V): () => V {
  let known: { readonly value: V; readonly trace: Source | null } | undefined;
  return () => {
    if (known === undefined) {
      const mark = beginReads();
      known = { value: compute(), trace: endReads(mark) };
    } else if (known.trace !== null) note(known.trace);
    return known.value;
  };
}
