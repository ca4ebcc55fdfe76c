/** What a call gives where only the name of its method is known, since every class that has it follows the builtins. */

import { ScopeKind } from "../binding/scope.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { ALWAYS, NEVER } from "../flow/conditions.ts";
import { hasSiteAround } from "../index/index.ts";
import { FUNCTIONS } from "../index/indexes.ts";
import { moduleOf } from "../query/modules.ts";
import { isNoneConstant, NodeKind } from "../syntax/nodes.ts";
import { isNone, known } from "../types/build.ts";
import { evaluate, typed } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { repeatsTestedLookUp } from "./repeats.ts";
import { isMember } from "./truth.ts";
import { guarded, guardOf, intactIf, overlaid, type Possibility } from "./values.ts";

export function presumedResult(result: Possibility, call: Term, frame: Frame): readonly Possibility[] {
  const [{ op, name }, ...args] = call.parts;
  if (op !== Op.Attribute || call.node.kind !== NodeKind.Call) return [result];
  // A variable there may be any second argument, unless the function only hands the lookup on.
  const isDefault = (): boolean =>
    isNoneConstant(args[1].node) || frame.summary.returns.some(({ term }) => term === call);
  const hasDefault = args.length === 2 && call.node.args.every((one) => one.name === "") && isDefault();
  if (name === "get" || name === "pop") return hasDefault ? orDefault(result, args[1], frame) : [result];
  return isTranscoding(call) ? typed(result, known(name === "decode" ? "str" : "bytes"), call, frame) : [result];
}

/** With anything but the name of a codec, the receiver may be the codec. With nothing, it may be of one of the package's classes. */
function isTranscoding({ parts: [{ name }, ...args], scope }: Term): boolean {
  if (name !== "decode" && name !== "encode") return false;
  if (args.length > 0) return args.every(({ node }) => node.kind === NodeKind.String);
  return !hasSiteAround(FUNCTIONS, moduleOf(scope), name, (method) => method.scope.kind === ScopeKind.Class);
}

/** `table.get(key)` finds something where the body knows that `key in table`, or has tested the same look-up. */
export function withoutFoundKeys(results: readonly Possibility[], call: Term, frame: Frame): readonly Possibility[] {
  const [{ op, name, parts }, key] = call.parts;
  const asksForKey = (term: Term): boolean =>
    term.op === Op.Test && term.name.endsWith("in") && term.parts[1].name === parts[0].name;
  if (op !== Op.Attribute || name !== "get" || !key) return results;
  const isAbsent = guardOf(() => {
    if (repeatsTestedLookUp(call, frame.summary)) return NEVER;
    return frame.summary.terms.some(asksForKey) ? frame.conditions.not(isMember(key, parts[0], frame)) : ALWAYS;
  });
  return results.map((one) => (one.type && isNone(one.type) ? intactIf(one, isAbsent) : one));
}

/** Whoever gives a lookup `None` as its default expects it to find nothing at times. */
function orDefault(result: Possibility, fallback: Term, frame: Frame): readonly Possibility[] {
  const isAbsent = guardOf(() => frame.analysis.testsOf(result.value).isNone());
  const defaults = evaluate(fallback, frame).filter(({ type }) => type !== null && isNone(type));
  return overlaid(
    defaults.map((one) => guarded(one, isAbsent)),
    [result],
  );
}
