/** Two positional arguments, each of which bears the name of the other's parameter, or a class where `isinstance` takes the value. */

import { receiverNamedBy } from "../../binding/receivers.ts";
import { referenceKey } from "../../binding/references.ts";
import type { Scope } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import {
  ArgumentKind,
  type ArgumentNode,
  type CallNode,
  type Expression,
  NodeKind,
  ParameterKind,
} from "../../syntax/nodes.ts";
import { exactClassIn } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { FunctionInfo } from "../../types/definitions.ts";
import { isDynamic, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { definedAt } from "../declarations/inspection.ts";
import type { Survey } from "./survey.ts";

interface Callee {
  readonly definition: FunctionInfo;
  /** The names of the parameters that take arguments by position, without the receiver's. */
  readonly places: readonly string[];
}

export function checkSwaps(call: CallNode, scope: Scope, survey: Survey): void {
  const given = call.args.length > 1 ? givenNames(call) : [];
  if (given.length === 2 && knownNameOf(survey.typeOf(call.callee)) === "isinstance") checkClassFirst(call, survey);
  const callee = given.length > 1 ? calleeOf(survey.typeOf(call.callee)) : undefined;
  if (!callee) return;
  const { definition, places } = callee;
  for (const [first, name] of given.entries()) {
    const second = places.indexOf(name);
    if (second <= first || given[second] !== places[first] || places[first] === name) continue;
    if (areOfOneKind(name, given[second]) || turnsRound(call.args[first].value, call.args[second].value, scope, survey))
      continue;
    if (definition.declaration === scope.declaration || isReversedOnPurpose(call, [name, given[second]], scope)) return;
    const message = `\`${name}\` is given for \`${places[first]}\`, and \`${places[first]}\` for \`${name}\``;
    const at = { start: call.args[first].start, end: call.args[second].end };
    survey.reporter.reportUnlessKnown("swapped-arguments", at, message, {
      notes: definedAt(definition.qualifiedName, definition.declaration),
      help: "swap them, or pass them by name if this is meant",
    });
    return;
  }
}

/** Names such as `p` and `q`, or `y1` and `y2`, number two things and give them no roles. */
function areOfOneKind(first: string, second: string): boolean {
  const [one, other] = [first, second].map((name) => name.replace(/\d+$/, ""));
  return one === other || (one.length === 1 && other.length === 1);
}

/** Two parts of one object, and of one type, are crossed to make its inverse, as in `Ratio(value.denominator, value.numerator)`. */
function turnsRound(first: Expression, second: Expression, scope: Scope, survey: Survey): boolean {
  if (first.kind !== NodeKind.Attribute || second.kind !== NodeKind.Attribute) return false;
  const [one, other] = [first, second].map(({ value }) => referenceKey(value, scope));
  const type = survey.typeOf(first);
  return one !== null && one === other && !isDynamic(type) && type === survey.typeOf(second);
}

function calleeOf(type: Type): Callee | undefined {
  const [called] = membersOf(type);
  const cls =
    called?.kind === TypeKind.Class && called.instance.kind === TypeKind.Instance ? called.instance.cls : null;
  const signature = cls ? findInClass(cls, "__init__")?.type() : called;
  if (signature?.kind !== TypeKind.Callable || !signature.definition) return undefined;
  const byPosition = signature.parameters.slice(cls ? 1 : 0).filter(({ kind }) => kind <= ParameterKind.Standard);
  return { definition: signature.definition, places: byPosition.map(({ name }) => name) };
}

/** The body makes the call the other way round too, or tests both values, or is a reflected operator. */
function isReversedOnPurpose(call: CallNode, pair: readonly string[], scope: Scope): boolean {
  const isStraight = (other: CallNode): boolean => {
    const names = nameOf(other.callee) === nameOf(call.callee) ? givenNames(other) : [];
    return names.includes(pair[1]) && names.indexOf(pair[1]) < names.indexOf(pair[0]);
  };
  const isCompared = ({ value }: ArgumentNode): boolean =>
    !pair.includes(nameOf(value)) || scope.execution.tested.has(referenceKey(value, scope) ?? "");
  const isReflected = call.args.some(({ value }) => receiverNamedBy(value, scope) && pair.includes(nameOf(value)));
  return isReflected || scope.execution.calls.some(isStraight) || call.args.every(isCompared);
}

/** `isinstance(int, value)`. A class is tested only for its metaclass, so one with none of its own has no place there. */
function checkClassFirst(call: CallNode, survey: Survey): void {
  const [first, second] = call.args.map(({ value }) => survey.typeOf(value));
  const cls = isDynamic(second) ? exactClassIn(first) : null;
  if (!cls || cls.is(ClassFlag.UnknownMetaclass) || cls.header.metaclass?.cls.standardName === "") return;
  survey.reporter.report("swapped-arguments", call, "`isinstance` takes the value first and the class second", {
    notes: [["unless the second argument is a class, CPython raises TypeError"]],
  });
}

function givenNames({ args }: CallNode): string[] {
  const end = args.findIndex(({ kind }) => kind !== ArgumentKind.Positional);
  return (end < 0 ? args : args.slice(0, end)).map(({ value }) => nameOf(value));
}

function nameOf(node: Expression): string {
  return node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? node.name : "";
}
