/** What makes an annotated name a field of a dataclass, and how the fields of its bases join in. Both engines ask here. */

import type { Field } from "../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../types/class-info.ts";

export type AnnotationRole = Field["role"] | "keyword-only-marker";

/** `qualifiers` are member flags, and `cls` is the class that the annotation names, if it names one. */
export function roleOf(qualifiers: number, cls: ClassInfo | null): AnnotationRole {
  if (qualifiers & MemberFlag.ClassVar) return "class-variable";
  if (qualifiers & MemberFlag.InitVar) return "init-only";
  return cls?.knownAs === "dataclasses.KW_ONLY" ? "keyword-only-marker" : "field";
}

type Placed = Pick<Field, "name" | "role" | "isInInit" | "isKeywordOnly">;

/** `lists` runs from the farthest base to the class itself. A field that is declared again keeps its first place. */
export function mergeFields<F extends Placed>(lists: readonly (readonly F[])[]): F[] {
  return [...new Map(lists.flat().map((field) => [field.name, field])).values()];
}

/** In the order of the parameters of `__init__`. */
export function initFields<F extends Placed>(fields: readonly F[]): F[] {
  const taken = fields.filter(({ role, isInInit }) => role !== "class-variable" && isInInit);
  return taken.sort((one, other) => Number(one.isKeywordOnly) - Number(other.isKeywordOnly));
}

/** Those that can be given by position, which are also the `__match_args__`. */
export function positionalFields<F extends Placed>(fields: readonly F[]): F[] {
  return initFields(fields).filter(({ isKeywordOnly }) => !isKeywordOnly);
}

/** The `__slots__` that `slots=True` writes. */
export function slotNames(
  fields: readonly Placed[],
  extra: readonly string[],
  inherited: readonly unknown[],
): string[] {
  const stored = fields.filter(({ role }) => role === "field").map(({ name }) => name);
  return [...stored, ...extra].filter((name) => !inherited.includes(name));
}
