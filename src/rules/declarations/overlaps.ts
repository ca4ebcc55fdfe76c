/** Overloads that hide a later one, wholly or in part. */

import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { isSignatureAssignable } from "../../relations/signatures.ts";
import { isKnown } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import type { Type } from "../../types/type.ts";
import { type CallableType, Contains, NEVER, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { quoted } from "../phrases.ts";
import { placeOf } from "../reporter.ts";
import type { Inspection } from "./inspection.ts";
import { callableOf } from "./overloads.ts";

export function checkOverlaps(overloads: readonly FunctionDefinition[], inspection: Inspection): void {
  // A receiver with an annotation selects by itself, and a descriptor's two overloads overlap by convention.
  const selectsByReceiver = ({ owner, node, binding, name }: FunctionDefinition): boolean =>
    owner !== null && (binding !== "static" || name === "__new__") && !!node.parameters[0]?.annotation;
  if (overloads[0].name === "__get__" || overloads.some(selectsByReceiver)) return;
  const signatures = overloads.map(callableOf);
  signatures.forEach((later, index) => {
    const earlier = signatures.slice(0, index);
    const hiding = earlier.findIndex((one) => one && later && takesAllCalls(one, later));
    const clashing = hiding >= 0 ? -1 : earlier.findIndex((one) => one && later && isUnsafeCase(one, later));
    if (hiding >= 0) {
      inspection.report(
        "overlapping-overload",
        overloads[index].node.name,
        "this overload is never chosen, as an earlier one takes all its calls",
        {
          notes: [["the earlier one is at ", placeOf(overloads[hiding].declaration)]],
          help: "put the more specific overload first",
        },
      );
    } else if (clashing >= 0 && later) {
      const message = `this overload returns ${quoted(signatures[clashing]?.returnType ?? UNKNOWN)} for calls on which a later one promises ${quoted(later.returnType)}`;
      inspection.report("overlapping-overload", overloads[clashing].node.name, message, {
        notes: [["the later one is at ", placeOf(overloads[index].declaration)]],
      });
    }
  });
}

/** With `Any` or a type variable in a parameter, only the arguments of a call can tell. */
function isPlain({ parameters, paramSpec }: CallableType): boolean {
  const isOpen = (type: Type): boolean => type.kind === TypeKind.Instance && type.cls.is(ClassFlag.UnknownBase);
  return (
    paramSpec === null &&
    parameters.every(
      ({ type }) => !(type.contains & (Contains.Gradual | Contains.TypeVar)) && !membersOf(type).some(isOpen),
    )
  );
}

function takesAllCalls(wide: CallableType, narrow: CallableType): boolean {
  if (!isPlain(wide) || !isPlain(narrow)) return false;
  return isSignatureAssignable(wide, narrow.with({ returns: null })) && !reliesOnPromotion(wide, narrow);
}

/** `int` passes for `float`, though no `int` is one. */
function reliesOnPromotion(wide: CallableType, narrow: CallableType): boolean {
  const has = ({ parameters }: CallableType, index: number, classes: readonly KnownClass[]): boolean =>
    membersOf(parameters[index]?.type ?? NEVER).some((member) => classes.some((name) => isKnown(member, name)));
  return wide.parameters.some(
    (_, index) =>
      has(wide, index, ["float", "complex"]) &&
      !has(narrow, index, ["complex"]) &&
      wide.parameters[index].type !== narrow.parameters[index]?.type,
  );
}

/** A value of the earlier one's class may be passed as the later one's, and then gets a result that was not promised. */
function isUnsafeCase(earlier: CallableType, later: CallableType): boolean {
  const [given, promised] = [earlier.returns, later.returns];
  if (!given || !promised || (given.contains | promised.contains) & Contains.TypeVar || isAssignable(given, promised))
    return false;
  return takesAllCalls(later, earlier) && earlier.parameters.length === later.parameters.length;
}
