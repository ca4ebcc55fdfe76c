/** Functions that are declared to give `None` at times, and do so only when they are given it. */

import { bodyScope } from "../binding/bind.ts";
import type { Declaration } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { NEVER, unlessTooComplex } from "../flow/conditions.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { query } from "../query/query.ts";
import { isNone } from "../types/build.ts";
import { isFollowed } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import { byTypesAlone } from "./followed-types.ts";
import { Analysis, Frame } from "./frame.ts";

/** The annotation of such a function says less than its body does, and the caller may know what it passes. */
export function givesNoneOnlyForNone({ op, parts }: Term): boolean {
  const callee = op === Op.Call ? definitionOf(typeIn(parts[0].scope, parts[0].node)) : null;
  return isFollowed(callee) && !!callee.declaration && onlyPassesNoneOn(callee.declaration);
}

const onlyPassesNoneOn = query(
  "only passes None on",
  (definition: Declaration): boolean => {
    const frame = new Frame(new Analysis(byTypesAlone(), 0), summaryOf(bodyScope(definition)));
    const { conditions, analysis, summary } = frame;
    return unlessTooComplex(false, () => {
      const isGivenNone = summary.parameters.reduce(
        (some, parameter) => conditions.or(some, analysis.testsOf(evaluate(parameter, frame)[0].value).isNone()),
        NEVER,
      );
      const ways = summary.returns.flatMap(({ point, term }) =>
        evaluate(term, frame).flatMap(({ type, when }) =>
          type && isNone(type) ? conditions.and(frame.at(point), when.get()) : [],
        ),
      );
      return ways.length > 0 && ways.every((way) => conditions.implies(way, isGivenNone));
    });
  },
  { unfinished: false },
);
