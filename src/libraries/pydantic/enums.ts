/** With `use_enum_values`, a field holds the value of a member in place of the member. */

import { findAttribute } from "../../datamodel/attributes.ts";
import { instance } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion, mapTypes, mapUnion } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import type { Options } from "../toolkit/reading.ts";
import { flagOf } from "../toolkit/reading.ts";

export const ENUM_VALUES = "use_enum_values";

const MAX_DEPTH = 4;

/** What a field of this type holds. `mayBeUnvalidated`: it may also hold what it was given. */
export function storedWith(config: Options, declared: Type, mayBeUnvalidated: boolean): Type {
  const isSet = flagOf(config, ENUM_VALUES);
  const converted = isSet === false ? declared : withValues(declared, 0);
  if (converted === declared) return declared;
  return isSet && !mayBeUnvalidated ? converted : looseUnion([converted, declared]);
}

function withValues(type: Type, depth: number): Type {
  return mapUnion(type, (member) => {
    if (member.kind !== TypeKind.Instance || depth > MAX_DEPTH) return member;
    if (member.cls.is(ClassFlag.Enum)) return widen(findAttribute(member, "value") ?? UNKNOWN);
    if (!member.cls.standardName || member.shape) return member;
    const args = mapTypes(member.args, (part) => withValues(part, depth + 1));
    return args === member.args ? member : instance(member.cls, args);
  });
}
