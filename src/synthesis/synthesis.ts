/** Makes the members that a class builder writes. */

import { lazy } from "../query/lazy.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { callable, classOf, literal, parameter, strType, tuple } from "../types/build.ts";
import { type ClassInfo, type Member, MemberFlag } from "../types/class-info.ts";
import type { FunctionInfo } from "../types/definitions.ts";
import { type CallableType, type Parameter, type Signature, type Type, UNKNOWN } from "../types/type.ts";

const WRITTEN = MemberFlag.Synthesized | MemberFlag.Declared | MemberFlag.InClassDict;

export function synthesizedVariable(
  owner: ClassInfo,
  name: string,
  type: () => Type,
  flags = MemberFlag.ClassVar,
): Member {
  return { name, owner, flags: WRITTEN | flags, declarations: [], type: lazy(type, UNKNOWN) };
}

export function synthesizedMethod(owner: ClassInfo, name: string, type: () => Type): Member {
  return synthesizedVariable(owner, name, type, MemberFlag.Function);
}

/** The signature of a method of `owner`, with the receiver put first. */
export function method(
  owner: ClassInfo,
  name: string,
  rest: readonly Parameter[],
  returns: Type,
  more: Partial<Signature> = {},
): CallableType {
  const isNew = name === "__new__";
  const self = parameter(
    ParameterKind.PositionalOnly,
    isNew ? "cls" : "self",
    isNew ? classOf(owner.selfType) : owner.selfType,
  );
  const definition: FunctionInfo = {
    name,
    qualifiedName: `${owner.qualifiedName}.${name}`,
    module: owner.module,
    owner,
    node: null,
    declaration: null,
    knownAs: "",
    flags: 0,
    deprecation: null,
    transform: null,
    inferredReturn: () => returns,
  };
  return callable([{ ...self, isAnnotated: false }, ...rest], returns, {
    ...more,
    definition,
    binding: isNew ? "static" : "instance",
  });
}

export function nameTuple(names: readonly string[]): Type {
  return tuple(names.map((name) => literal(strType().cls, name)));
}
