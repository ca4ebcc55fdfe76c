/** What the interpreter has recorded, as it is shown. */

import type { Raised } from "../interpreter/state/raising.ts";
import type { Step } from "../interpreter/state/trace.ts";
import { type ClassValue, FunctionValue } from "../interpreter/state/values.ts";
import { placeOfFunction } from "../rules/data-model/crashes.ts";
import type { ExplainedStep, ModuleExplanation } from "./explanation.ts";

const HOOK = /\.__(?:new|init|init_subclass|call|prepare|set_name)__$/;

/** What builtins do inside other steps is left out, unless it belongs to a chain of hooks or leads somewhere. */
export function shownSteps(steps: readonly Step[], mro: readonly ClassValue[] = []): ExplainedStep[] {
  const leadsToSource = (index: number): boolean => {
    const next = steps
      .slice(index + 1)
      .find(({ callee, depth }) => callee instanceof FunctionValue || depth <= steps[index].depth);
    return next !== undefined && next.depth > steps[index].depth;
  };
  const isShown = ({ callee, depth, hasEnded }: Step, index: number): boolean =>
    callee instanceof FunctionValue || depth === 0 || !hasEnded || HOOK.test(callee.name) || leadsToSource(index);
  return steps.filter(isShown).map(({ callee, hasEnded, origin: _, ...rest }) => ({
    ...rest,
    name: callee.name,
    place: callee instanceof FunctionValue ? placeOfFunction(callee) : null,
    raises: !hasEnded,
    ...ownerAmong(mro, callee),
  }));
}

function ownerAmong(mro: readonly ClassValue[], callee: Step["callee"]): { owner?: number } {
  const namesakes = mro.filter(({ name }) => callee.name.startsWith(`${name}.`));
  const owner = namesakes.find(
    ({ statement }) => statement?.body === (callee instanceof FunctionValue ? callee.closure : undefined),
  );
  return owner && namesakes.length > 1 ? { owner: mro.indexOf(owner) } : {};
}

export function raisesOf(raised: Raised | null): ModuleExplanation["raises"] {
  const innermost = raised?.chain.at(-1);
  if (!raised || !innermost) return null;
  const { frame, at } = innermost;
  return {
    exception: raised.cls?.name ?? "an exception",
    message: raised.fault?.message ?? "",
    place: { module: frame.module, start: at.start, end: at.end },
  };
}
