/**
 * Memoised questions about a definition or a module, at which a change can stop.
 *
 * Whoever reads a `Memo` rests on all that its value was made from. Whoever asks a query about another module rests on
 * the answer alone: after an edit the cache asks again, and if the answer is the same, the askers are left in peace.
 *
 *     const resultOf = query("result", (definition: Declaration) => infer(bodyScope(definition)), { unfinished: UNKNOWN });
 *
 * The cache can compare plain data, types, modules and definitions. An answer that holds anything else, such as a node,
 * or that lies on a cycle, is as sound: it counts as a memo's value does.
 */

import { Declaration } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { perAnalysis } from "./database.ts";
import { type CyclePolicy, Lazy } from "./lazy.ts";
import { NO_READS, Source } from "./trace.ts";
import { placeOf, WatchedModule } from "./watch.ts";

export type Subject = Declaration | SourceModule;

export interface QueryOptions<V> {
  /** What a reader gets while it is being computed. */
  readonly unfinished: V;
  readonly cycles?: CyclePolicy;
  /** An answer that says that nothing was found. It is too common to store, and counts as a memo's value does. */
  readonly usual?: V;
  /** It asks the resolver, so its answer does not rest on its module's text. */
  readonly isLink?: boolean;
}

export interface Query extends Pick<QueryOptions<unknown>, "isLink" | "usual"> {
  readonly name: string;
  ask(subject: Subject, detail: string): unknown;
}

/** By name. */
export const QUERIES = new Map<string, Query>();

/** The trace of one answer. */
export class Question extends Source {
  constructor(
    readonly query: Query,
    readonly home: WatchedModule,
    readonly subject: Subject,
    readonly detail: string,
    readonly answer: Lazy<unknown>,
  ) {
    super(NO_READS);
  }
}

/** Null unless a later run can find the subject again. */
function homeOf(subject: Subject, { isLink }: Query): WatchedModule | null {
  if (subject instanceof WatchedModule) return isLink || subject.top.isDivided ? subject : null;
  return subject instanceof Declaration ? (placeOf(subject)?.module ?? null) : null;
}

/** `name` tells it from all other queries. `detail` is a further part of the key, such as a member's name. */
export function query<S extends Subject, V>(
  name: string,
  compute: (subject: S, detail: string) => V,
  { unfinished, cycles, usual, isLink = false }: QueryOptions<V>,
): (subject: S, detail?: string) => V {
  const plain = perAnalysis(() => new Map<S, Lazy<V>>());
  const detailed = perAnalysis(() => new Map<S, Map<string, Lazy<V>>>());
  const start = <K>(table: Map<K, Lazy<V>>, key: K, subject: S, detail: string): Lazy<V> => {
    const answer = new Lazy(() => compute(subject, detail), unfinished, cycles);
    const home = homeOf(subject, self);
    if (home !== null) answer.trace = new Question(self, home, subject, detail, answer);
    table.set(key, answer);
    return answer;
  };
  const ask = (subject: S, detail = ""): V => {
    if (detail === "") return (plain().get(subject) ?? start(plain(), subject, subject, detail)).get();
    let byDetail = detailed().get(subject);
    if (byDetail === undefined) {
      byDetail = new Map();
      detailed().set(subject, byDetail);
    }
    return (byDetail.get(detail) ?? start(byDetail, detail, subject, detail)).get();
  };
  const self: Query = { name, isLink, usual, ask };
  if (QUERIES.has(name)) throw new Error(`two queries are named ${name}`);
  QUERIES.set(name, self);
  return ask;
}
