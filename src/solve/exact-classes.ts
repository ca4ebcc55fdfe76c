/** Which values are of their very class, and not of a subclass that may have more. */

import { Op } from "../bodies/summary.ts";
import { exactClassIn } from "../types/build.ts";
import { isFinalClass } from "../types/class-info.ts";
import { type InstanceType, isFunction, signaturesOf, TypeKind } from "../types/type.ts";
import type { Possibility, Value } from "./values.ts";

/** Their subclasses seldom add anything. */
export const PLAIN_CLASSES = [
  ...["int", "float", "bool", "str", "bytes", "list", "set", "types.NoneType", "types.CoroutineType"],
  ...["datetime.datetime", "datetime.timedelta", "decimal.Decimal", "pathlib.Path", "uuid.UUID"],
];

/** A bare `object` is a sentinel, `NotImplemented` keeps a place, a function may be given attributes, and a bound method shows its function's. */
const MAY_HAVE_ANYTHING = ["object", "types.NotImplementedType", "types.FunctionType", "types.MethodType"];

/** Whether what its class lacks, the value lacks. */
export function hasExactClass({ type, value, trail }: Possibility): boolean {
  if (type === null) return false;
  if (type.kind !== TypeKind.Instance)
    return type.kind === TypeKind.Class ? type.isExact : isFunction(type) && signaturesOf(type)[0].definition !== null;

  if (MAY_HAVE_ANYTHING.includes(type.cls.standardName)) return false;
  return (
    value.isMade ||
    trail.kind === "state" ||
    PLAIN_CLASSES.includes(type.cls.standardName) ||
    isFinalClass(type.cls) ||
    isStandardInstance(value, type)
  );
}

/** It is the result of calling that very class of the standard library. */
function isStandardInstance({ term, frame, owner }: Value, { cls }: InstanceType): boolean {
  if (term.op !== Op.Call || owner || cls.standardName === "" || cls.knownAs === "type" || cls.knownAs === "super")
    return false;
  return exactClassIn(frame.typeOf(term.parts[0])) === cls;
}
