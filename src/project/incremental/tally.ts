/** Turns traces into plain data: the facts at their leaves, and the answers that stand for all that lies behind them. */

import { bodyScope } from "../../binding/bind.ts";
import { Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import type { ModuleResolver } from "../../modules/resolver.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { QUERIES, Question, type Subject } from "../../query/query.ts";
import { beginReads, factHash, newPass, type Source, takeReads } from "../../query/trace.ts";
import { seedOf, WatchedModule, WHOLE_TEXT } from "../../query/watch.ts";
import { Fingerprints, pathOf } from "./fingerprint.ts";
import { type Hashes, hashesOf } from "./hashes.ts";
import type { Answered } from "./journal.ts";
import { link } from "./links.ts";

/** A question in the form that outlives a run. */
interface Stored {
  readonly module: string;
  /** The path of its subject, a space, and its detail. */
  readonly key: string;
  readonly digest: string;
  readonly hash: number;
  /** What an asker can read through the answer. */
  readonly reachable: readonly Source[];
  isTaken: boolean;
}

export function questionHash(root: string, module: string, query: string, key: string): number {
  return factHash(`?${query} ${key}`, seedOf(module, root));
}

function subjectAt(path: string, module: SourceModule): Subject | undefined {
  let found: Declaration | undefined;
  for (const step of path === "" ? [] : path.split(".")) {
    const scope: Scope = found ? bodyScope(found) : fileOf(module).scope;
    const [name, ordinal] = step.split("#");
    found = scope.bindings.get(name)?.declarations[Number(ordinal)];
    if (found?.source.kind !== SourceKind.Class && found?.source.kind !== SourceKind.Function) return undefined;
  }
  return found ?? module;
}

/** One for each analysis, to be used inside `Analyzer.run`. */
export class Tally {
  private readonly fingerprints: Fingerprints;
  private readonly stored = new Map<Question, Stored | null>();
  private readonly untaken: Question[] = [];

  constructor(
    private readonly resolver: ModuleResolver,
    private readonly root: string,
  ) {
    this.fingerprints = new Fingerprints(resolver, root);
  }

  /** The facts under the sources. A module's own facts are left out, as it rests on its whole text. */
  factsUnder(sources: readonly Source[], reader: SourceModule, isLink = false): Hashes {
    const mark = beginReads();
    if (!isLink) link(reader);
    const pending = [...sources, ...takeReads(mark)];
    const hashes =
      !isLink && reader instanceof WatchedModule ? [reader.top.factOn(WHOLE_TEXT).hash, reader.existence.hash] : [];
    // Spelling an answer may infer, which would disturb the passes, so the questions wait.
    for (const seen = new Set<Question>(); pending.length > 0; ) {
      for (const question of this.descend(pending, reader, hashes)) {
        if (seen.has(question)) continue;
        seen.add(question);
        const stored = this.store(question);
        if (stored !== null) hashes.push(stored.hash, question.home.existence.hash);
        for (const source of stored?.reachable ?? question.reads) pending.push(source);
        this.take(question, stored);
      }
    }
    return hashesOf(hashes);
  }

  /** Empties `pending`, and returns the questions at which it stopped. */
  private descend(pending: Source[], reader: SourceModule, hashes: number[]): Question[] {
    const pass = newPass();
    const questions: Question[] = [];
    for (let source = pending.pop(); source !== undefined; source = pending.pop()) {
      if (source.pass === pass || source.module === reader) continue;
      source.pass = pass;
      if (source.hash !== 0) hashes.push(source.hash);
      const isCut = source instanceof Question && (source.home !== reader || source.query.isLink);
      if (isCut && this.stored.get(source as Question) !== null) questions.push(source as Question);
      else for (const read of source.reads) if (read.pass !== pass) pending.push(read);
    }
    newPass();
    return questions;
  }

  private take(question: Question, stored: Stored | null): void {
    if (stored === null || stored.isTaken) return;
    stored.isTaken = true;
    this.untaken.push(question);
  }

  private store(question: Question): Stored | null {
    let stored = this.stored.get(question);
    if (stored !== undefined) return stored;
    const { query, home, subject, detail, answer } = question;
    const [module, path] = [this.resolver.keyOf(home), subject instanceof Declaration ? pathOf(subject) : ""];
    // An edit can change which values are on a cycle, and leave one of them as it was.
    const isSettled = answer.isDone && !answer.sharesCycle && module !== undefined && path !== null;
    const value = isSettled ? answer.get() : undefined;
    const mark = beginReads();
    const isUsual = query.usual !== undefined && value === query.usual;
    const digest = isSettled && !isUsual ? this.fingerprints.of(value) : null;
    const [key, reachable] = [`${path} ${detail}`, takeReads(mark)];
    stored =
      digest === null || module === undefined
        ? null
        : { module, key, digest, reachable, hash: questionHash(this.root, module, query.name, key), isTaken: false };
    this.stored.set(question, stored);
    return stored;
  }

  /** The digest of the answer as the files now are. Null if there is none that can be compared. */
  askAgain(module: string, query: string, key: string): string | null {
    const space = key.indexOf(" ");
    const subject = subjectAt(key.slice(0, space), this.resolver.moduleOfKey(module));
    const mark = beginReads();
    if (subject !== undefined) QUERIES.get(query)?.ask(subject, key.slice(space + 1));
    const [question] = takeReads(mark);
    if (!(question instanceof Question)) return null;
    const stored = this.store(question);
    this.take(question, stored);
    return stored?.module === module ? stored.digest : null;
  }

  /** The answers that facts have come to stand for since the last call. */
  takeAnswered(): Answered[] {
    const answered: Answered[] = [];
    while (this.untaken.length > 0) {
      const groups = new Map<string, Question[]>();
      for (const question of this.untaken.splice(0)) {
        const group = `${question.query.name} ${this.store(question)?.module}`;
        if (!groups.get(group)?.push(question)) groups.set(group, [question]);
      }
      for (const questions of groups.values()) {
        const [{ home, query }, all] = [questions[0], questions.flatMap((one) => this.store(one) ?? [])];
        const reads = this.factsUnder(
          questions.flatMap((one) => one.reads),
          home,
          query.isLink,
        );
        answered.push({
          module: all[0].module,
          query: query.name,
          answers: all.map(({ key, digest }) => [key, digest]),
          reads,
        });
      }
    }
    return answered;
  }
}
