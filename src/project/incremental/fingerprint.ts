/**
 * Spells out a type so that two runs can tell whether they inferred the same one. Unlike its printed form, this leaves
 * nothing out. A type that it cannot spell, such as a class defined inside a function, has no fingerprint.
 */

import { type Declaration, ScopeKind } from "../../binding/scope.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { printType } from "../../types/print.ts";
import { type CallableType, type InstanceType, NamedValue, type Type, TypeKind } from "../../types/type.ts";
import { digestText } from "./digest.ts";

/** No spelling holds this otherwise, as literals are escaped and paths cannot. */
const UNSPEAKABLE = "\0";

export function fingerprint(type: Type | null, extra = ""): string | null {
  const spelling = type === null ? UNSPEAKABLE : spell(type);
  return spelling.includes(UNSPEAKABLE) ? null : digestText(spelling + extra);
}

function spellAll(types: readonly Type[]): string {
  return `[${types.map(spell).join()}]`;
}

function spell(type: Type): string {
  switch (type.kind) {
    case TypeKind.Unknown:
    case TypeKind.Any:
    case TypeKind.Never:
      return `#${type.kind}`;
    case TypeKind.Instance:
      return spellInstance(type);
    case TypeKind.Class:
      return `type(${spell(type.instance)} ${type.isExact} ${type.isBare})`;
    case TypeKind.Union:
      return `union(${spellAll(type.members)} ${type.isLoose} ${JSON.stringify(printType(type))})`;
    case TypeKind.Callable:
      return spellCallable(type);
    case TypeKind.Module:
      return `module(${type.module.path})`;
    case TypeKind.TypeVar: {
      // Any other variable may have been made inside the body.
      const bound = type.definition.form === "Self" ? type.definition.bound() : null;
      if (bound?.kind !== TypeKind.Instance) return UNSPEAKABLE;
      return `Self(${spellClass(bound.cls)} ${type.narrowedTo && spell(type.narrowedTo)})`;
    }
    default:
      return UNSPEAKABLE;
  }
}

function spellInstance({ cls, args, literal, shape, payload, contains }: InstanceType): string {
  if (payload) return UNSPEAKABLE;
  const value = literal instanceof NamedValue ? literal.name : String(literal);
  const items = shape && `${spellAll(shape.items)}${shape.variadic}`;
  return `${spellClass(cls)}(${spellAll(args)} ${typeof literal} ${JSON.stringify(value)} ${items} ${contains})`;
}

function spellCallable(type: CallableType): string {
  const { parameters, returns, definition } = type;
  // A function of the project can change in ways that its signature does not show.
  if (type.typeParameters.length > 0 || type.paramSpec || definition?.module.origin === Origin.Project)
    return UNSPEAKABLE;
  const spelt = parameters.map((parameter) => JSON.stringify({ ...parameter, type: null }) + spell(parameter.type));
  const origin = definition && spellDeclaration(definition.declaration);
  return `def(${origin} [${spelt.join()}] ${returns && spell(returns)} ${type.isGradual} ${type.binding})`;
}

function spellClass(cls: ClassInfo): string {
  if (cls.declaration) return spellDeclaration(cls.declaration);
  return cls.standardName === "" ? UNSPEAKABLE : cls.standardName;
}

/** By names and not by position, since an edit moves what follows it. */
function spellDeclaration(declaration: Declaration | null): string {
  const binding = declaration?.binding;
  if (!declaration || !binding) return UNSPEAKABLE;
  const { scope } = declaration;
  const own = `${binding.name}#${binding.declarations.indexOf(declaration)}`;
  if (scope.kind === ScopeKind.Module) return `${moduleOf(scope).path}:${own}`;
  return scope.kind === ScopeKind.Class ? `${spellDeclaration(scope.declaration)}.${own}` : UNSPEAKABLE;
}
