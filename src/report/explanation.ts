/** An explanation as a tree of text, and as a Mermaid diagram. */

import type { Explanation, Step } from "../project/public.ts";
import { NO_COLOURS, type Palette } from "./report.ts";
import { printable } from "./text.ts";

export function formatExplanation(explanation: Explanation, palette: Palette = NO_COLOURS): string {
  const { subject, file, line, result, steps, typeVariables, skipped, notes, raises, metaclass, mro, subclasses } =
    explanation;
  const { kind, model } = explanation;
  const section = (title: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : ["", palette.bold(`${title}:`), ...items.map((item) => `  ${printable(item)}`)];
  const fact = (title: string, text: string | undefined): string[] =>
    text ? [`${palette.bold(`${title}:`)} ${printable(text)}`] : [];
  const assignments = (table: Readonly<Record<string, string>>, sign: string): string =>
    Object.entries(table)
      .map(([name, value]) => `${name}${sign}${value}`)
      .join(", ");
  const lines = [
    `${palette.bold(printable(subject))}  ${palette.blue(printable(`${file}:${line}`))}`,
    ...steps.map((step, index) => branches(steps, index) + stepText(step, palette)),
    "",
    ...(raises
      ? [
          palette.red(
            printable(
              `raises ${raises.exception} at ${raises.file}:${raises.line}${raises.message && `: ${raises.message}`}`,
            ),
          ),
        ]
      : fact("result", result)),
    ...fact("type variables", assignments(typeVariables, " = ")),
    ...fact("metaclass", metaclass),
    ...fact("MRO", mro?.join(", ")),
    ...fact("constructor", model?.signature),
    ...section("fields", model?.fields.map(fieldText) ?? []),
    ...section(`what ${model?.library} does`, [
      ...(kind === "class" ? (model?.onDefinition ?? []) : []),
      ...(model?.onCall ?? []),
    ]),
    ...section(
      "skipped",
      skipped.map((skip) => `${skip.function}: ${skip.reason}`),
    ),
    ...section(
      "its hook runs for",
      (subclasses ?? []).map((one) => `${one.name}(${assignments(one.keywords, "=")})  ${one.file}:${one.line}`),
    ),
    ...section("notes", notes),
  ];
  return `${lines.join("\n")}\n`;
}

function fieldText({
  name,
  type,
  owner,
  file,
  line,
  remarks,
}: NonNullable<Explanation["model"]>["fields"][number]): string {
  const origin = file === undefined ? [] : [`from ${owner} at ${file}:${line}`];
  return `${name}: ${type}  [${[...remarks, ...origin].join(", ")}]`;
}

/** The lines of the tree to the left of a step. */
function branches(steps: readonly Step[], index: number): string {
  const goesOn = (depth: number): boolean =>
    steps.slice(index + 1).find((later) => later.depth <= depth)?.depth === depth;
  const { depth } = steps[index];
  return (
    Array.from({ length: depth }, (_, level) => (goesOn(level) ? "│  " : "   ")).join("") +
    (goesOn(depth) ? "├─ " : "└─ ")
  );
}

function stepText(step: Step, palette: Palette): string {
  const returns = step.returns === undefined || step.returns === "None" ? "" : ` -> ${step.returns}`;
  const remarks = [
    step.conditional && "on some paths",
    step.incomplete && "not followed further",
    step.refused ? "does not take these arguments" : step.raises && "raises",
  ].filter(Boolean);
  return [
    palette.cyan(printable(step.function)) + printable(`(${step.arguments})${returns}`),
    ...(step.file === undefined ? [] : [palette.blue(printable(`${step.file}:${step.line}`))]),
    ...(remarks.length > 0 ? [palette.yellow(`[${remarks.join(", ")}]`)] : []),
  ].join("  ");
}

/** Mermaid reads markup in a label, so all but plain characters are written as entities. */
function label(lines: readonly string[]): string {
  const escaped = (text: string): string =>
    text.replace(/[^\p{L}\p{N} _.,:=]/gu, (character) => `#${character.codePointAt(0)};`);
  return `["${lines.map(escaped).join("<br/>")}"]`;
}

/** Solid arrows lead from a class to its bases, and numbered dotted ones along the chain of calls. */
export function formatMermaid({ subject, steps, mro = [], bases = [], subclasses = [], raises }: Explanation): string {
  const ownerOf = (step: Step): string => step.function.replace(/\.[^.]*$/, "");
  const nodes = [...mro, ...new Set(steps.map(ownerOf).filter((owner) => !mro.includes(owner)))];
  const idOf = (step: Step | undefined): string =>
    step ? `n${step.owner ?? nodes.indexOf(ownerOf(step))}` : "subject";
  const lines = [
    `subject(${label([subject])})`,
    ...nodes.map((name, index) => `n${index}${label([name])}`),
    ...bases.flatMap((list, index) => list.map((base) => `n${index} --> n${base}`)),
    ...subclasses.map(({ name, keywords }, index) => {
      const written = Object.entries(keywords).map(([keyword, value]) => `${keyword}=${value}`);
      return `s${index}${label([name, ...written])} ==> ${mro.length > 0 ? "n0" : "subject"}`;
    }),
    ...steps.map((step, index) => {
      const caller = steps.slice(0, index).findLast(({ depth }) => depth < step.depth);
      return `${idOf(caller)} -.->|${label([`${index + 1}: ${step.function}`]).slice(1, -1)}| ${idOf(step)}`;
    }),
    ...(raises ? [`${idOf(steps.findLast((step) => step.raises))} --x raised${label([raises.exception])}`] : []),
  ];
  return `flowchart BT\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
