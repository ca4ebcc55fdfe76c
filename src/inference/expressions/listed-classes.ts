/** What `isinstance`, `issubclass` and `except` take: a class, or tuples of them within each other. */

import { expand, shapeOf } from "../../types/substitute.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";

export interface Listed {
  readonly type: Type;
  /** It may be absent, as a member of a union or the repeated item of a tuple may. */
  readonly isOneOf: boolean;
  /** It stands in a loose union, so it is no error if it is not a class. */
  readonly isLoose: boolean;
}

/** A recursive alias leads back to the same tuple, or to ever new ones. */
const MAX_TUPLES = 64;

export function listedClasses(classes: Type): Listed[] {
  const found: Listed[] = [];
  const tuples = new Set<Type>();
  const visit = (part: Type, outer: Omit<Listed, "type">): void => {
    const whole = expand(part);
    const place = { isOneOf: outer.isOneOf || whole.kind === TypeKind.Union, isLoose: outer.isLoose || isLoose(whole) };
    for (const type of membersOf(whole)) {
      const shape = shapeOf(type);
      if (shape === null) found.push({ type, ...place });
      if (shape === null || tuples.has(type) || tuples.size >= MAX_TUPLES) continue;
      tuples.add(type);
      for (const [index, item] of shape.items.entries())
        visit(item, { ...place, isOneOf: place.isOneOf || index === shape.variadic });
    }
  };
  visit(classes, { isOneOf: false, isLoose: false });
  return found;
}
