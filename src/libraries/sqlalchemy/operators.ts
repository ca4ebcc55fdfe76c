/** A column on its class is an expression, whose operators come from its SQL type. */

import { findMember } from "../../datamodel/lookup.ts";
import { memoised } from "../../query/memo.ts";
import { instance, isNone, withPayload } from "../../types/build.ts";
import type { Type } from "../../types/type.ts";
import { ANY, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, isLoose } from "../../types/unions.ts";
import { findClass } from "../toolkit/classes.ts";
import { asCall, calleeOf, classNamedBy, nestedClass } from "../toolkit/reading.ts";
import type { MappedAttribute } from "./attributes.ts";
import { classicType, heldType, PLAIN_VALUES, typeArguments } from "./attributes.ts";
import type { MappedClass } from "./mapped-class.ts";
import { mayMapTypes } from "./mapping.ts";

/** Its SQL type is one of the generic ones, which add no operators. */
export function hasPlainOperators(attribute: MappedAttribute, model: MappedClass): boolean {
  const { kind, options, annotated } = attribute;
  if (kind !== "column" || options.isOpen || options.values.has("comparator_factory")) return false;
  const [given] = typeArguments(attribute);
  const call = asCall(given);
  const named = classNamedBy(call ? calleeOf(call) : given);
  if (given) return named?.module.name === "sqlalchemy.sql.sqltypes" && classicType(attribute) !== UNKNOWN;
  const held = annotated && filterUnion(annotated, (one) => !isNone(one));
  return held?.kind === TypeKind.Instance && PLAIN_VALUES.has(held.cls.standardName) && !mayMapTypes(model);
}

/** `InstrumentedAttribute.__getattr__` asks each of these in turn. */
const DELEGATES = [
  "sqlalchemy.orm.ColumnProperty",
  "sqlalchemy.sql.schema.Column",
  "sqlalchemy.sql.annotation.Annotated",
  "sqlalchemy.sql.sqltypes.String",
];

export const plainExpression = memoised((attribute: MappedAttribute): Type => {
  const { module } = attribute.owner;
  const instrumented = findClass(module, "sqlalchemy.orm.attributes.InstrumentedAttribute");
  if (!instrumented) return UNKNOWN;
  const held = heldType(attribute);
  const has = (name: string): boolean =>
    DELEGATES.flatMap((one) => findClass(module, one) ?? [])
      .flatMap((cls) => [cls, nestedClass(cls, "Comparator") ?? cls])
      .some((cls) => findMember(cls, name));
  return withPayload(instance(instrumented, [isLoose(held) ? filterUnion(held, (one) => !isNone(one)) : held]), {
    is: "modelled",
    contents: { attribute: (name) => (name.startsWith("_") || has(name) ? ANY : undefined) },
  });
});
