/** `getattr` and its like, given the name where the object belongs. */

import { knownNameOf } from "../../inference/functions/decorators.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { isDynamic } from "../../types/type.ts";
import type { Survey } from "./survey.ts";

const TAKE_OBJECT_THEN_NAME = ["getattr", "hasattr", "setattr", "delattr"];

export function checkReflectiveCall(call: CallNode, survey: Survey): void {
  const [first, second] = call.args;
  if (first?.value.kind !== NodeKind.String || second?.kind !== ArgumentKind.Positional || first.value.value === "")
    return;
  const name = knownNameOf(survey.typeOf(call.callee));
  if (!TAKE_OBJECT_THEN_NAME.includes(name) || !isDynamic(survey.typeOf(second.value))) return;
  survey.reporter.report("swapped-arguments", call, `\`${name}\` takes the object first and the name second`, {
    notes: [["unless the second argument is a string, CPython raises TypeError"]],
  });
}
