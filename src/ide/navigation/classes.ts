/** The classes of a module, and how they stand to a class that was found in another analysis. */

import { SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { Origin } from "../../modules/source-module.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { protocolMembers } from "../../relations/protocols.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { classDefinedAt } from "../names/callees.ts";
import { declarationAt, mentionAt } from "../names/mentions.ts";
import { definitionSpots, isAt, topSpots } from "../names/spots.ts";
import type { View } from "../workspace/view.ts";

export function classesIn({ module }: View): ClassInfo[] {
  return definitionSpots(topSpots(module)).flatMap(
    (spot) => (isAt(spot, NodeKind.ClassDef) && classDefinedAt(spot)) || [],
  );
}

/** The class as this analysis has it. */
export function classIn({ analysis }: View, { module, node, declaration }: ClassInfo): ClassInfo | undefined {
  const { resolver } = analysis;
  const home = module.origin === Origin.Typeshed ? resolver.standard(module.name) : resolver.moduleAt(module.path);
  if (home === module) return declaration && node ? classOfDeclaration(declaration) : undefined;
  const mention = home && node ? mentionAt(home, node.name.start) : undefined;
  const own = mention && declarationAt(mention);
  return own?.source.kind === SourceKind.Class ? classOfDeclaration(own) : undefined;
}

/** It derives from the base, or that is a protocol with members and it has them. */
export function implementsClass(cls: ClassInfo, base: ClassInfo): boolean {
  if (cls.derivesFrom(base)) return true;
  if (!base.is(ClassFlag.Protocol)) return false;
  // A class with an unknown base is assignable to any protocol.
  const members = protocolMembers(base);
  if (members.length === 0 || !members.every(({ name }) => findMember(cls, name))) return false;
  return isAssignable(unknownInstance(cls), unknownInstance(base));
}
