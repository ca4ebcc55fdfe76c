/** What `explain` says of a line: the calls as a tree, the outcome, and the class hierarchy. */

import type { Explanation, Step } from "../../../src/project/public.ts";
import { html, prose } from "./dom.ts";
import { type GoTo, placeLink } from "./findings.ts";
import { hierarchyView } from "./hierarchy.ts";

export function explanationView(explanation: Explanation, goTo: GoTo): HTMLElement {
  const { subject, steps, raises, result, skipped, notes, typeVariables, metaclass, mro, model } = explanation;
  const outcome = raises
    ? html(
        "p",
        { class: "raises" },
        `raises ${raises.exception}`,
        ...prose(raises.message && `: ${raises.message}`),
        " ",
        placeLink(raises.file, raises.line, goTo),
      )
    : html("p", {}, "result: ", html("code", {}, result));
  const remarks = [
    ...Object.entries(typeVariables).map(([name, type]) => `\`${name}\` is \`${type}\``),
    ...skipped.map((skip) => `\`${skip.function}\` is skipped: ${skip.reason}`),
    ...(model?.fields.map(({ name, type }) => `field \`${name}: ${type}\``) ?? []),
    ...notes,
  ];
  return html(
    "div",
    {},
    html("p", { class: "subject" }, html("code", {}, subject)),
    treeOf(steps, goTo),
    outcome,
    ...remarks.map((remark) => html("p", { class: "quiet" }, ...prose(remark))),
    mro && html("h3", {}, "Class hierarchy"),
    hierarchyView(explanation),
    mro &&
      html(
        "p",
        { class: "quiet" },
        ...prose(`MRO: \`${mro.join(", ")}\`${metaclass ? `; metaclass: \`${metaclass}\`` : ""}`),
      ),
  );
}

function treeOf(steps: readonly Step[], goTo: GoTo): HTMLElement {
  const lists = [html("ol", { class: "steps" })];
  for (const [index, step] of steps.entries()) {
    const calls = html("ol");
    lists.length = Math.min(lists.length, step.depth + 1);
    lists[lists.length - 1].append(html("li", {}, stepView(step, index + 1, goTo), calls));
    lists.push(calls);
  }
  return lists[0];
}

function stepView(step: Step, number: number, goTo: GoTo): HTMLElement {
  const returns = step.returns === undefined || step.returns === "None" ? "" : ` → ${step.returns}`;
  const remarks = [
    step.conditional && "on some paths",
    step.incomplete && "not followed further",
    step.refused && "does not take these arguments",
  ].filter(Boolean);
  return html(
    "div",
    { class: step.raises ? "step failing" : "step" },
    html("span", { class: "number" }, String(number)),
    html("code", {}, html("strong", {}, step.function), `(${step.arguments})${returns}`),
    " ",
    placeLink(step.file, step.line, goTo),
    remarks.length > 0 && html("span", { class: "quiet" }, ` ${remarks.join(", ")}`),
  );
}
