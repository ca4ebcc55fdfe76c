/** The `explain` chain for the name of a class statement or of a constructor call. */

import { explainAt } from "../../explain/explain.ts";
import type { ModuleExplanation } from "../../explain/explanation.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { callOf, type Mention } from "../names/mentions.ts";
import { classesOfObject } from "../names/receivers.ts";
import { isAt } from "../names/spots.ts";
import type { View } from "../workspace/view.ts";

/** Nothing for any other name, and nothing if no step can be shown. */
export function explanationOf(view: View, mention: Mention): ModuleExplanation | undefined {
  const { module, analysis } = view;
  const { node, parent } = mention.spot;
  const call = callOf(mention);
  const constructs = call && classesOfObject(view.typeOf(call.node.callee, call)).length > 0;
  const definesClass = isAt(parent, NodeKind.ClassDef) && parent.node.name === node;
  const subject = constructs ? call.node : definesClass ? parent.node : undefined;
  if (!subject || module.isStub) return undefined;
  // A call's parenthesis belongs to no inner subject, as the name of its callee may.
  const offset = subject.kind === NodeKind.Call ? module.text.indexOf("(", subject.callee.end) : mention.start;
  const explanation = explainAt(analysis.analyzer, module, { start: offset, end: offset });
  const isOfSubject =
    explanation?.kind === (constructs ? "call" : "class") && explanation.place.start === subject.start;
  return isOfSubject && (explanation.steps.length > 0 || explanation.raises || explanation.model)
    ? explanation
    : undefined;
}
