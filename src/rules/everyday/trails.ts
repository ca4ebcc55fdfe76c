/** Words the way by which a value got to a use. */

import { Op, type Term } from "../../bodies/summary.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { moduleOf } from "../../query/modules.ts";
import { hookParametersOf } from "../../solve/hook-parameters.ts";
import { isAbsence, type Possibility, type Step, stepsOf } from "../../solve/values.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import { Contains, isFunction, signaturesOf, type Type, TypeKind } from "../../types/type.ts";
import { widen } from "../../types/widen.ts";
import type { Note, Place } from "../diagnostic.ts";
import { quoted } from "../phrases.ts";

export function placeOfTerm({ node, scope }: Term): Place {
  return { module: moduleOf(scope), start: node.start, end: node.end };
}

function dottedName(node: Expression): string | null {
  if (node.kind === NodeKind.Name) return node.name;
  if (node.kind !== NodeKind.Attribute) return null;
  const owner = dottedName(node.value);
  return owner === null ? node.name : `${owner}.${node.name}`;
}

/** As the subject of a sentence. */
export function nameOf({ op, node, parts }: Term): string {
  if (op === Op.Await) return nameOf(parts[0]);
  const name = dottedName(node.kind === NodeKind.Call ? node.callee : node);
  if (name === null) return "this value";
  return node.kind === NodeKind.Call ? `the result of \`${name}\`` : `\`${name}\``;
}

/** A function goes by its name, and a container by its class. */
export function described(type: Type): string {
  const definition = isFunction(type) ? signaturesOf(type)[0].definition : null;
  if (definition) return `\`${definition.qualifiedName}\``;
  if (isAbsence(type) && !isNone(type)) return "`False`";
  return type.kind === TypeKind.Instance && type.contains & Contains.Gradual
    ? `\`${type.cls.name}\``
    : quoted(widen(type));
}

function functionAround({ scope }: Term): string {
  const { declaration, node } = scope.execution.scope;
  if (declaration && node?.kind === NodeKind.FunctionDef) return `\`${functionOf(declaration).qualifiedName}\``;
  return node?.kind === NodeKind.Lambda ? "a lambda" : "the code";
}

export function useNote(use: Term): Note {
  return [`${functionAround(use)} (`, placeOfTerm(use), ") uses it so"];
}

export function trailNotes({ trail, type }: Possibility): Note[] {
  // A literal that is returned, stored or passed on the spot needs no note of its own.
  const steps = stepsOf(trail).filter(({ kind }, index, all) => {
    const next = all[index + 1];
    if (kind === "nothing") return !next;
    return kind !== "made" || !next || (next.term !== all[index].term && next.term.parts[1] !== all[index].term);
  });
  return steps.flatMap((step, index) => {
    if (step.kind === "held") return [];
    const own = steps.slice(index + 1).find(({ owner }) => owner)?.owner ?? type;
    return [noteOn(step, own && (index === 0 || step.owner) ? described(own) : "it", own !== null && isNone(own))];
  });
}

function noteOn({ kind, term, holder }: Step, what: string, isNothing: boolean): Note {
  const place = placeOfTerm(term);
  switch (kind) {
    case "default":
      return [`its default is ${what}, at `, place];
    case "hook":
      return [`it is \`None\` ${hookParametersOf(term.scope)?.occasion}, at `, place];
    case "inherited":
      return [`the method that ${functionAround(term)} (`, place, `) overrides is declared to take ${what}`];
    case "tested":
      return [
        term.op === Op.Test ? "it is compared with `None` at " : "its truth is tested at ",
        place,
        ", and used whatever the outcome",
      ];
    case "probed":
      return ["it is asked for that attribute at ", place, ", and used whatever the answer"];
    case "declared":
    case "presumed":
      return [`${nameOf(term)} (`, place, `) ${isNothing ? "may be" : "is"} ${what}`];
    case "read":
      return [
        `so ${term.op === Op.Item || term.op === Op.Part ? "an item of it" : nameOf(term)} (`,
        place,
        `) is ${what}`,
      ];
    case "returned":
      return [
        `${functionAround(term)} (`,
        place,
        term.op === Op.Nothing ? ") returns `None` where it ends without a value" : `) returns ${what}`,
      ];
    case "passed":
      return [`${functionAround(term)} (`, place, `) is given ${what} for \`${term.name}\``];
    case "stored":
    case "state":
      return [
        `${functionAround(term)} (`,
        place,
        `) ${holder ? "can leave" : "stores"} ${what} in ${term.op === Op.StoreItem ? nameOf(term.parts[0]) : nameOf(term)}`,
      ];
    default:
      return [`it can be given ${what} at `, place];
  }
}
