/** For libraries that call one function to get a value for the parameter of another. */

import { findInClass } from "../../datamodel/lookup.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { Span } from "../../syntax/nodes.ts";
import { known } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { printType } from "../../types/print.ts";
import { erase, expand, freeVariables, unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, NEVER, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";

/** What the function returns, once awaited, or else what it yields. */
export function producedBy(definition: FunctionDefinition): Type {
  const declared = definition.declaredReturn();
  const result = definition.signature().returnType;
  const isWrapped = definition.isGenerator || definition.node.isAsync;
  const args = result.kind === TypeKind.Instance && result.cls.standardName ? result.args : [];
  const value = !isWrapped ? result : ((definition.isGenerator ? args[0] : args[2]) ?? UNKNOWN);
  if (value === NEVER) return UNKNOWN;
  return erase(declared ? value : widen(value), freeVariables(value));
}

const MAX_DEPTH = 3;

/** No value of the one type is of the other. An annotation that is merely narrower than what is known may be right. */
export function cannotBe(value: Type, declared: Type, depth = 0): boolean {
  const [values, wanted] = [value, declared].map((type) => membersOf(expand(type)));
  return values.length > 0 && values.every((one) => wanted.every((other) => areApart(one, other, depth)));
}

function areApart(value: Type, declared: Type, depth: number): boolean {
  if (isAssignable(value, declared) || isAssignable(declared, value)) return false;
  if (value.kind !== TypeKind.Instance || declared.kind !== TypeKind.Instance) {
    const isPlain = (type: Type): boolean =>
      type.kind === TypeKind.Instance && !type.cls.is(ClassFlag.Protocol) && !findInClass(type.cls, "__call__");
    return isPlain(value) || isPlain(declared);
  }
  if (value.cls === declared.cls)
    return (
      depth < MAX_DEPTH && value.args.some((part, index) => cannotBe(part, declared.args[index] ?? UNKNOWN, depth + 1))
    );
  const [one, other] = [value, declared].map(({ cls }) =>
    cls.is(ClassFlag.TypedDict) ? known("dict", ANY, ANY) : unknownInstance(cls),
  );
  return !isAssignable(one, other) && !isAssignable(other, one);
}

export function injectionFault(library: string, at: Span, source: string, value: Type, declared: Type): ModelFault {
  return {
    at,
    library,
    problem: "injected-type",
    raises: null,
    message: `${source} gives \`${printType(value)}\`, not \`${printType(declared)}\``,
    outcome: `${library} passes the value as it is`,
  };
}
