/** Whether the methods of a class expect the `None` that one of them can leave in an attribute. */

import { type Scope, ScopeKind } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { sitesIn } from "../index/index.ts";
import { CALLS, NAMES } from "../index/indexes.ts";
import { Memo, memoised } from "../query/memo.ts";
import { isNoneConstant } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { classBodiesOf, isInitialiser } from "./attribute-states.ts";
import { overridden } from "./hook-parameters.ts";
import { callsOf, FEW, isTested, isUsed } from "./treatment.ts";
import { firstStep, type Possibility, type Step, stepsOf } from "./values.ts";

interface Habit {
  readonly testing: number;
  readonly trusting: number;
  /** The attributes that are read in a method which tests or stores this one, and so the methods that it may call. */
  readonly prepared: ReadonlyMap<string, readonly Scope[]>;
  /** The attribute's names, and those of the methods that test it or give it a value. */
  readonly safeguards: ReadonlySet<string>;
}

/** By the attribute's name, and that of a property which hands it out. */
const habitsOf = memoised((_cls: ClassInfo) => new Memo<string, Habit>());

function habitOf({ cls, name, through }: NonNullable<Step["holder"]>): Habit {
  const names = through ? [name, through] : [name];
  return habitsOf(cls).of(names.join(" "), () => {
    const methods = new Set(
      classBodiesOf(cls).flatMap((body) => names.flatMap((one) => sitesIn(NAMES, body, one)).map(({ scope }) => scope)),
    );
    const habit = { testing: 0, trusting: 0, prepared: new Map<string, Scope[]>(), safeguards: new Set(names) };
    let isTestedInUse = false;
    for (const summary of [...methods].filter(({ kind }) => kind === ScopeKind.Function).map(summaryOf)) {
      const attributes = summary.terms.filter(({ op }) => op === Op.Attribute);
      const reads = attributes.filter((read) => names.includes(read.name));
      const isTesting = reads.some((read) => isTested(read, summary));
      const stores = names.flatMap((one) => summary.stores.get(one) ?? []);
      if (isTesting) habit.testing++;
      isTestedInUse ||= isTesting && !onlyClears(stores);
      if ((isTesting || stores.length > 0) && !onlyClears(stores) && !isInitialiser(summary.scope))
        habit.safeguards.add(summary.scope.declaration?.binding?.name ?? name);
      if (isTesting || stores.length > 0) {
        for (const read of attributes)
          if (!habit.prepared.get(read.name)?.push(summary.scope)) habit.prepared.set(read.name, [summary.scope]);
      }
      const isUsedAsFound = (read: Term): boolean => isUsed(read, summary) && stores.every(({ id }) => read.id < id);
      if (!isTesting && !onlyClears(stores) && reads.some(isUsedAsFound)) habit.trusting++;
    }
    // A method that clears it may test it only so that it can run twice.
    return isTestedInUse ? habit : { ...habit, testing: 0 };
  });
}

/** So many methods trust the attribute that its `None` is plainly gone by then, and not even worth a suspicion. */
export function isInvariant({ trail }: Possibility): boolean {
  const holder = stepsOf(trail).find((step) => step.holder)?.holder;
  const habit = holder && habitOf(holder);
  return habit !== undefined && habit.trusting > FEW * Math.max(habit.testing, 1);
}

/** Then the authors expect a default to be used, whatever the calls in sight give. */
export function isTestedByMost({ holder }: Step): boolean {
  const habit = holder && habitOf(holder);
  return habit !== undefined && habit.testing >= Math.max(habit.trusting, FEW);
}

export function isExpectedState(state: Step, reader: Scope): boolean {
  if (!state.holder) return true;
  const { cls } = state.holder;
  const { testing, trusting, prepared, safeguards } = habitOf(state.holder);
  // A helper can rely on its caller.
  const callers = prepared.get(reader.declaration?.binding?.name ?? "") ?? [];
  if (callers.some((caller) => caller !== reader) && !overridden(reader.declaration)?.owner.module.isStub) return false;
  if (isSafeguarded(reader, safeguards)) return false;
  // The `None` of a constructor is mostly replaced before anything else runs. One that is stored later can be met at any time.
  const store = state.term.scope;
  const isCalledByConstructor = (): boolean =>
    classBodiesOf(cls).some((body) =>
      sitesIn(CALLS, body, store.declaration?.binding?.name ?? "").some(({ scope }) => isInitialiser(scope)),
    );
  if (isInitialiser(store) || isCalledByConstructor())
    return testing >= (firstStep(state).kind === "default" ? 1 : FEW) * Math.max(trusting, 1);
  // A method that chooses between a value and `None` shows that both are meant. Otherwise some other method must.
  const isChosen =
    firstStep(state).term.scope === store && !onlyClears(summaryOf(store).stores.get(state.holder.name) ?? []);
  return trusting <= Math.max(testing, isChosen ? 1 : 0);
}

const MOST_RELAYS = 2;

/** It is called, and each of its callers, or each of theirs, has first read one of those names. */
function isSafeguarded({ declaration, kind }: Scope, safeguards: ReadonlySet<string>, relays = 0): boolean {
  if (!declaration || kind !== ScopeKind.Function || relays > MOST_RELAYS) return false;
  let isCalled = false;
  for (const { call, summary } of callsOf(declaration)) {
    if (summary.scope.declaration === declaration) continue;
    const isSafeguard = ({ id, op, name }: Term): boolean =>
      id < call.parts[0].id && op === Op.Attribute && safeguards.has(name);
    if (!summary.terms.some(isSafeguard) && !isSafeguarded(summary.scope, safeguards, relays + 1)) return false;
    isCalled = true;
  }
  return isCalled;
}

function onlyClears(stores: readonly Term[]): boolean {
  return stores.length > 0 && stores.every(({ parts }) => isNoneConstant(parts[1]?.node));
}
