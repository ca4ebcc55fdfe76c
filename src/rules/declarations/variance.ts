/** Declared variance, against the way in which the bases, the methods or the members of a protocol use a variable. */

import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { compose, inferVariance, varianceIn } from "../../relations/variance.ts";
import type { Span } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { Variance } from "../../types/definitions.ts";
import { Contains, isFunction, signaturesOf, type Type, type TypeVarType, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { quoted } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

const NAMES = ["bivariant", "covariant", "contravariant", "invariant"];

function allows(declared: Variance, used: Variance): boolean {
  return (declared | used) === declared;
}

export function checkClassVariance({ cls, node }: ClassStatement, inspection: Inspection): void {
  for (const variable of cls.typeParameters) {
    const { variance: declared, form } = variable.definition;
    if (declared === null) continue;
    const base = cls.header.bases.find((one) => !allows(declared, varianceIn(one, variable)));
    const intro = `${quoted(variable)} is declared ${NAMES[declared]}`;
    if (base) {
      inspection.report(
        "variance",
        node.name,
        `${intro}, and is ${NAMES[varianceIn(base, variable)]} in ${quoted(base)}`,
      );
    } else if (cls.is(ClassFlag.Protocol) && form === "TypeVar") {
      const used = inferVariance(cls, variable) || Variance.Covariant;
      if (used !== declared && !hasUnknownParts(cls))
        inspection.report("variance", node.name, `${intro}, and the protocol's members make it ${NAMES[used]}`);
    }
  }
}

/** What is not known may use the variable in any way. */
function hasUnknownParts(cls: ClassInfo): boolean {
  const isVague = (type: Type | null): boolean => type !== null && (type.contains & Contains.Unknown) !== 0;
  const hasVaguePart = (type: Type): boolean =>
    isFunction(type)
      ? signaturesOf(type).some(
          ({ parameters, returns }) =>
            isVague(returns) || parameters.some((one) => one.isAnnotated && isVague(one.type)),
        )
      : isVague(type) && !("payload" in type && type.payload);
  return (
    cls.is(ClassFlag.UnknownBase) ||
    cls.source.memberNames(cls).some((name) => hasVaguePart(cls.ownMember(name)?.type() ?? UNKNOWN))
  );
}

/** Only the public instance methods count: the rest cannot be reached through a value of a wider type. */
export function checkMethodVariance(definition: FunctionDefinition, inspection: Inspection): void {
  const { owner, name, node } = definition;
  if (!owner || owner.typeParameters.length === 0 || definition.binding !== "instance") return;
  if (name === "__init__" || (name.startsWith("_") && !name.endsWith("__"))) return;
  for (const variable of owner.typeParameters) {
    const declared = variable.definition.variance;
    if (declared === null || declared === Variance.Invariant) continue;
    const check = (type: Type | null, position: Variance, at: Span | null): void => {
      if (!type || !at || allows(declared, compose(position, useIn(type, variable, position)))) return;
      const role = position === Variance.Covariant ? "this return type" : "this parameter";
      inspection.report(
        "variance",
        at,
        `${quoted(variable)} is declared ${NAMES[declared]}, which ${role} contradicts`,
      );
    };
    for (const one of node.parameters.slice(1))
      check(definition.parameterType(one), Variance.Contravariant, one.annotation);
    check(definition.declaredReturn(), Variance.Covariant, node.returns);
  }
}

/** A `TypeVar` counts only where it stands bare, as even the standard library nests it against its variance. */
function useIn(type: Type, variable: TypeVarType, position: Variance): Variance {
  if (variable.definition.form !== "TypeVar") return varianceIn(type, variable);
  const isBare = position === Variance.Covariant ? membersOf(type).includes(variable) : type === variable;
  return isBare ? Variance.Covariant : Variance.Bivariant;
}
