/** What a call needs: something callable, arguments of the right shape, and for the standard library also of the right types. */

import type { Term } from "../bodies/summary.ts";
import { findAttribute, specialMethod } from "../datamodel/attributes.ts";
import { asCallable, callValue } from "../datamodel/invoke.ts";
import { GRADUAL_PARAMETERS, isKnown } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import type { Finding } from "../types/findings.ts";
import { printType } from "../types/print.ts";
import { expand, unknownInstance } from "../types/substitute.ts";
import { isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { widen } from "../types/widen.ts";
import { argumentsOf, isFoundLate, targetsOf } from "./calls.ts";
import type { Frame } from "./frame.ts";
import { type Failure, findingOf } from "./requirements.ts";

export function calleeFailure(call: Term, type: Type, frame: Frame): Failure | null {
  if (asCallable(type) === undefined) return { error: "TypeError", predicate: "is not callable" };
  const finding = findingOf((site) => callValue(type, argumentsOf(call, frame), site));
  const isRaised = finding && (isOfShape(finding) || (asEnforced(type) === type && isOfArguments(finding)));
  return isRaised ? { error: "TypeError", predicate: refusalIn(finding), finding } : null;
}

function refusalIn(finding: Finding): string {
  const failure = finding.kind === "bad-call" ? finding.failure : null;
  switch (failure?.kind) {
    case "argument-type":
      return `does not take \`${printType(widen(failure.actual))}\``;
    case "missing-arguments":
      return `needs an argument for \`${failure.parameters[0].name}\``;
    case "too-many-arguments":
      return `takes ${failure.accepted} by position, and is given ${failure.given}`;
    case "unexpected-keyword":
      return `takes no keyword \`${failure.name}\``;
    case "duplicate-argument":
      return `is given \`${failure.name}\` twice`;
    default:
      return "does not take these arguments";
  }
}

/** What the call is of, if that refuses arguments by their types. */
export function enforcedCallee(call: Term, frame: Frame): Type | null {
  if (!isFoundLate(call.parts[0], frame)) return asEnforced(frame.typeOf(call.parts[0]));
  const [only, another] = targetsOf(call, frame);
  return only.callee.type && !another ? asEnforced(only.callee.type) : null;
}

export function argumentFailure(call: Term, position: number, type: Type, frame: Frame): Failure | null {
  const callee = enforcedCallee(call, frame);
  if (!callee) return null;
  const refuses = (given: Type): Finding | undefined =>
    findingOf((site) => callValue(callee, argumentsOf(call, frame, position, given), site));
  // Nothing at run time holds a callback to the types of its parameters and its result.
  const gradual = { parameters: GRADUAL_PARAMETERS, isGradual: true, returns: UNKNOWN };
  const finding = refuses(isFunction(type) ? signaturesOf(type)[0].with(gradual) : type);
  if (!finding || !isOfArguments(finding) || refuses(UNKNOWN)) return null;
  const name =
    callee.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance
      ? callee.instance.cls.name
      : isFunction(callee)
        ? signaturesOf(callee)[0].definition?.name
        : "";
  return { error: "TypeError", predicate: `is not taken by \`${name}\``, finding };
}

function isOfShape(finding: Finding): boolean {
  return finding.kind === "bad-call" && finding.failure.kind !== "argument-type";
}

/** A stub asks for more than runs: any object serves as a `bool`, and one of the project's may do all that its class would. */
function isOfArguments(finding: Finding): boolean {
  const isPlain = (type: Type): boolean => type.kind !== TypeKind.Instance || type.cls.standardName !== "";
  if (finding.kind === "no-overload") return finding.given.every(({ type }) => isPlain(type));
  if (finding.kind !== "bad-call" || finding.failure.kind !== "argument-type") return finding.kind === "bad-call";
  const { actual, expected } = finding.failure;
  // Which value a constant has is not followed.
  const isOfLiteral = (one: Type): boolean =>
    one.kind === TypeKind.Instance &&
    actual.kind === TypeKind.Instance &&
    one.cls === actual.cls &&
    one.literal !== undefined;
  return isPlain(actual) && !isKnown(expected, "bool") && !membersOf(expand(expected)).some(isOfLiteral);
}

/** The standard library holds to the types of its parameters, except that a container takes any item and any key. Null for other code. */
function asEnforced(callee: Type): Type | null {
  if (callee.kind === TypeKind.Class) {
    const cls = callee.instance.kind === TypeKind.Instance ? callee.instance.cls : null;
    return cls && cls.standardName !== "" && !onlyStores(cls) ? callee : null;
  }
  const definition = isFunction(callee) ? signaturesOf(callee)[0].definition : null;
  // `wraps` copies whichever attributes it finds.
  if (!definition?.owner) return definition?.knownAs && definition.knownAs !== "functools.wraps" ? callee : null;
  const { owner, name } = definition;
  if (owner.standardName === "") return null;
  const isContainer = owner.typeParameters.length > 0 && specialMethod(owner.mro[0], "__len__") !== undefined;
  return isContainer ? (findAttribute(unknownInstance(owner), name) ?? null) : callee;
}

/** An exception and a node of a syntax tree keep whatever they are given. */
function onlyStores({ mro }: ClassInfo): boolean {
  return mro.some(({ cls }) => cls.knownAs === "BaseException" || cls.standardName === "ast.AST");
}
