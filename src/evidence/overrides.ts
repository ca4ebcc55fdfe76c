/** The methods that share a signature with one, since one of them overrides the other. */

import { SourceKind } from "../binding/scope.ts";
import { findInClass, specialise } from "../datamodel/lookup.ts";
import { someSubclass } from "../inference/classes/subclasses.ts";
import { type FunctionDefinition, functionOf } from "../inference/functions/functions.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { isDynamic, type Type, TypeKind } from "../types/type.ts";

/** Each class is built in its own way. */
const UNSHARED = ["__init__", "__new__", "__init_subclass__"];
const MOST_OVERRIDES = 32;

function methodIn(cls: ClassInfo, { declaration }: FunctionDefinition): FunctionDefinition[] {
  const own = declaration.binding?.declarations ?? [];
  const others = cls.ownMember(declaration.binding?.name ?? "")?.declarations ?? [];
  // A property's setter goes with the other's setter. Overloads go with nothing.
  const other = others.length === 1 || own.length === others.length ? others[own.indexOf(declaration)] : undefined;
  return other?.source.kind === SourceKind.Function ? [functionOf(other)] : [];
}

/** No one signature of its own could do all that the base's overloads do. */
export function overridesOverloads({ owner, name }: FunctionDefinition): boolean {
  const inherited = owner && !UNSHARED.includes(name) ? findInClass(owner, name, owner) : undefined;
  return inherited?.type().kind === TypeKind.Overloaded;
}

/** Nearest first. */
export function overriddenBy(method: FunctionDefinition): FunctionDefinition[] {
  if (!method.owner || UNSHARED.includes(method.name)) return [];
  return method.owner.mro.slice(1).flatMap(({ cls }) => methodIn(cls, method));
}

export function overridesOf(method: FunctionDefinition): FunctionDefinition[] {
  const found: FunctionDefinition[] = [];
  if (method.owner && !UNSHARED.includes(method.name))
    someSubclass(method.owner, (heir) => found.push(...methodIn(heir, method)) > MOST_OVERRIDES);
  return found;
}

/** A type that a base's method declares, for the class of `method`. Undefined if it leaves that open. */
export function inheritedType(
  declared: Type,
  base: FunctionDefinition,
  { owner }: FunctionDefinition,
): Type | undefined {
  const type = base.owner && owner ? specialise(declared, base.owner, owner.mro[0], owner.selfType) : declared;
  return isDynamic(type) ? undefined : type;
}
