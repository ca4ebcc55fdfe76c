/** Which of the uses that nothing in the package meets are slips, and not uses of a library's object that the search has lost. */

import { ScopeKind } from "../../binding/scope.ts";
import { summaryOf } from "../../bodies/summarise.ts";
import { allMemberNames } from "../../datamodel/lookup.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { faultsIn, isLikely } from "../../solve/faults.ts";
import { callsNaming } from "../../solve/supplies/callers.ts";
import type { UnmetUse } from "../../solve/supplies/unmet-uses.ts";
import { stepsOf } from "../../solve/values.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { contains } from "../../syntax/spans.ts";
import { TypeKind } from "../../types/type.ts";
import { setsComputedNames } from "../classes/supplied-attributes.ts";
import { closestName } from "../spelling.ts";

/** Of one file's. */
export function slipsAmong(unmet: readonly UnmetUse[]): UnmetUse[] {
  // A value that fails in several ways is not the one that is meant.
  const isAlone = ({ culprit, read }: UnmetUse): boolean =>
    unmet.every((other) => other.culprit.type !== culprit.type || other.read.name === read.name);
  return unmet.filter(
    (one) => isMeantForSupply(one) && (one.read !== one.use || isAlone(one)) && !isReportedElsewhere(one),
  );
}

function isMeantForSupply({ culprit: { type }, use, read, isComplete }: UnmetUse): boolean {
  if (use !== read || type?.kind !== TypeKind.Instance) return true;
  if (!type.cls.module.isStub) return isPlainlyBuilt(type.cls) && !setsComputedNames(type.cls);
  // A number or a string often stands in until the real value comes.
  return isComplete || closestName(read.name, allMemberNames(type.cls)) !== undefined;
}

const MOST_BODIES = 32;

/** A function that brings the value and the use together has the report. It lies on the value's way, or leads to the use. */
function isReportedElsewhere({ use, culprit, frame }: UnmetUse): boolean {
  const callers = new Set([use.scope.execution.scope]);
  for (const { declaration, kind } of callers) {
    if (!declaration || kind !== ScopeKind.Function || callers.size > MOST_BODIES) continue;
    for (const { scope } of callsNaming(functionOf(declaration)).slice(0, MOST_BODIES)) callers.add(scope);
  }
  const onTheWay = stepsOf(culprit.trail).map(({ term }) => term.scope.execution.scope);
  return [...new Set([...onTheWay, ...callers])].some((body) =>
    faultsIn(summaryOf(body), frame.analysis.knowledge).some(
      (fault) => isLikely(fault) && fault.use.scope === use.scope && contains(use.node, fault.use.node),
    ),
  );
}
