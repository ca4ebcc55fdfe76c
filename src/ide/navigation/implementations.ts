/** The subclasses of a class, the overrides of a member, and the classes that satisfy a protocol. */

import { SourceKind } from "../../binding/scope.ts";
import { isMarkedAbstract } from "../../datamodel/abstract.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { nameAt } from "../names/links.ts";
import { inheritedDeclarations } from "../names/receivers.ts";
import { isDeclaration, ownerOf, placeOfTarget, targetsOf } from "../names/targets.ts";
import type { Search } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { classesIn, classIn, implementsClass } from "./classes.ts";
import { sourcePlacesAt } from "./definitions.ts";

export interface Implemented {
  /** Where it is itself defined, unless that is abstract. */
  readonly own: readonly Place[];
  readonly bases: readonly ClassInfo[];
  /** Null for a class. */
  readonly member: string | null;
}

export function implementedAt(view: View, offset: number): Implemented | undefined {
  const mention = nameAt(view, offset);
  if (!mention) return undefined;
  const declarations = targetsOf(view, mention).filter(isDeclaration);
  const classes = declarations.filter(({ source }) => source.kind === SourceKind.Class).map(classOfDeclaration);
  const own = sourcePlacesAt(view, mention);
  if (classes.length > 0)
    return { own: classes.some((cls) => cls.is(ClassFlag.Protocol)) ? [] : own, bases: classes, member: null };
  const bases = [...new Set(declarations.flatMap((one) => ownerOf(one) ?? []))];
  const member = mention.spot.scope.mangle(mention.name);
  const isAbstract = bases.some((cls) => isOnlyDeclared(cls, member));
  return { own: isAbstract ? [] : own, bases, member };
}

function isOnlyDeclared(cls: ClassInfo, name: string): boolean {
  const member = cls.ownMember(name);
  return member !== undefined && (cls.is(ClassFlag.Protocol) || isMarkedAbstract(member));
}

export async function findImplementations({ own, bases, member }: Implemented, search: Search): Promise<Place[]> {
  const found = await search.ask(bases.length > 0 ? search.sourceFiles() : [], (view) => {
    const isProtocol = bases.some((base) => base.is(ClassFlag.Protocol));
    if (member !== null && !isProtocol && !view.module.text.includes(member)) return [];
    const here = bases.flatMap((base) => classIn(view, base) ?? []);
    return classesIn(view)
      .filter((cls) => !cls.is(ClassFlag.Protocol) && here.some((base) => cls !== base && implementsClass(cls, base)))
      .flatMap((cls) => (member === null ? cls.declaration : inheritedDeclarations(cls, member).at(0)) ?? [])
      .map(placeOfTarget);
  });
  return [...new Map([...own, ...found].map((place) => [`${place.module.path}:${place.start}`, place])).values()];
}
