/** `dataclasses.replace`, `copy.replace` and `_replace`, whose stubs take any keywords, though only the fields will do. */

import type { Argument } from "../../calls/arguments.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { findInClass, specialise } from "../../datamodel/lookup.ts";
import { ArgumentKind, ParameterKind } from "../../syntax/nodes.ts";
import { allFields } from "../../synthesis/dataclasses.ts";
import { callable, parameter, pastVariable } from "../../types/build.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import type { FunctionInfo } from "../../types/definitions.ts";
import type { Site } from "../../types/findings.ts";
import { expand, unknownInstance } from "../../types/substitute.ts";
import type { Parameter, Type } from "../../types/type.ts";
import { type InstanceType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";

export function checkReplacement(callee: Type, receiver: Type | null, args: readonly Argument[], site: Site): void {
  const definition = callee.kind === TypeKind.Callable ? callee.definition : null;
  if (!definition?.name.includes("replace") || !definition.module.isStub) return;
  const isFunction = definition.knownAs === "dataclasses.replace" || definition.knownAs === "copy.replace";
  if (!isFunction && definition.owner?.knownAs !== "typing.NamedTuple") return;
  const original = isFunction ? args[0]?.operand.type : receiver;
  const changes = isFunction ? args.slice(1) : args;
  if (!original || isLoose(original) || changes.some(({ kind }) => kind === ArgumentKind.Positional)) return;
  for (const member of membersOf(expand(original))) {
    const holder = pastVariable(member);
    const parameters = holder.kind === TypeKind.Instance ? replaceable(holder, definition) : null;
    if (parameters)
      callValue(
        callable(parameters, UNKNOWN, { definition: { ...definition, node: null, inferredReturn: () => UNKNOWN } }),
        changes,
        site,
      );
  }
}

/** Null if the fields are not all known, or the class replaces them in a way of its own. */
function replaceable(holder: InstanceType, replace: FunctionInfo): Parameter[] | null {
  const { cls } = holder;
  const hook = replace.knownAs === "copy.replace" ? findInClass(cls, "__replace__") : undefined;
  if (cls.is(ClassFlag.UnknownBase) || (hook && hook.declarations.length > 0 && !hook.owner.standardName)) return null;
  const named = cls.mro.find((entry) => entry.cls.is(ClassFlag.NamedTuple))?.cls;
  const init = findInClass(cls, "__init__");
  const isPlainDataclass =
    !!init && (init.flags & MemberFlag.Synthesized) !== 0 && init.owner.traits.dataclass?.isStandard;
  if (!named && !isPlainDataclass) return null;
  const fields = named ? named.source.fields(named) : allFields(cls).filter(({ isInInit }) => isInInit);
  // A replacement may change what the type variables stand for.
  const unsolved = unknownInstance(cls);
  return fields.map(({ name, parameterType, owner, role, hasDefault }) =>
    parameter(
      ParameterKind.KeywordOnly,
      name,
      specialise(parameterType, owner, unsolved, holder),
      role !== "init-only" || hasDefault,
    ),
  );
}
