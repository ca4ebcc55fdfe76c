/** What a call gives where only the name of its method is known, since every class that has it follows the builtins. */

import { Op, type Term } from "../bodies/summary.ts";
import { isNoneConstant, NodeKind } from "../syntax/nodes.ts";
import { isNone, known } from "../types/build.ts";
import { evaluate, typed } from "./evaluate.ts";
import type { Frame } from "./frame.ts";
import { guarded, guardOf, overlaid, type Possibility } from "./values.ts";

export function presumedResult(result: Possibility, call: Term, frame: Frame): readonly Possibility[] {
  const [{ op, name }, ...args] = call.parts;
  if (op !== Op.Attribute || call.node.kind !== NodeKind.Call) return [result];
  // A variable there may be any second argument, unless the function only hands the lookup on.
  const isDefault = (): boolean =>
    isNoneConstant(args[1].node) || frame.summary.returns.some(({ term }) => term === call);
  const hasDefault = args.length === 2 && call.node.args.every((one) => one.name === "") && isDefault();
  if (name === "get" || name === "pop") return hasDefault ? orDefault(result, args[1], frame) : [result];
  // With anything but the name of a codec, the receiver may be the codec.
  const isTranscoding =
    (name === "decode" || name === "encode") && args.every(({ node }) => node.kind === NodeKind.String);
  return isTranscoding ? typed(result, known(name === "decode" ? "str" : "bytes"), call, frame) : [result];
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
