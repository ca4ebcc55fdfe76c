/** Each place in a module where a name is written as one, with what it is a name of. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { TypeKind } from "../../types/type.ts";
import { type Entity, entitiesOf, type Slot } from "../names/entities.ts";
import { takersOf } from "../names/keywords.ts";
import { withLinks } from "../names/links.ts";
import { declarationAt, type Mention, mentionsOf } from "../names/mentions.ts";
import { casesOf, classesOfInstance } from "../names/receivers.ts";
import { attributeTargets, ownerOf } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";

export interface Occurrence {
  readonly place: Place;
  readonly mention: Mention;
  readonly entities: readonly Entity[];
  readonly declaration: Declaration | undefined;
  /** What it might be besides. */
  readonly mightBe: Slot | undefined;
  /** A keyword that may end up as a string, or at a function that is not known. */
  readonly isOpen: boolean;
  /** A keyword for a class that may be any subclass of the one that is known. */
  readonly reachesSubclasses: boolean;
  readonly protocol: ClassInfo | undefined;
}

export function occurrencesIn(view: View, name: string): Occurrence[] {
  const { module } = view;
  if (!module.text.includes(name)) return [];
  const written = mentionsOf(module, (mention) => mention.name === name);
  return withLinks(view, written, [name]).map((mention) => {
    const entities = entitiesOf(view, mention, "separate");
    const declaration = declarationAt(mention);
    const owner = declaration && ownerOfSlot(declaration);
    const call = mention.is === "call-keyword" ? mention.spot : undefined;
    const callees = call ? casesOf(view.typeOf(call.node.callee, call)) : [];
    return {
      place: { module, start: mention.start, end: mention.end },
      mention,
      entities,
      declaration,
      mightBe: possibleSlot(view, mention, entities),
      isOpen: call ? takersOf(view, call, name).isOpen : mention.is === "class-keyword" && entities.length === 0,
      reachesSubclasses: callees.some((type) => type.kind === TypeKind.Class && !type.isExact),
      protocol: owner?.is(ClassFlag.Protocol) ? owner : undefined,
    };
  });
}

function ownerOfSlot(declaration: Declaration): ClassInfo | undefined {
  const method = declaration.source.kind === SourceKind.Parameter ? declaration.scope.declaration : null;
  return ownerOf(method ?? declaration);
}

function possibleSlot(view: View, mention: Mention, entities: readonly Entity[]): Slot | undefined {
  const { name, spot } = mention;
  if (mention.is === "attribute") {
    const cases = casesOf(view.typeOf(mention.spot.node.value, spot));
    const member = spot.scope.mangle(name);
    const isNone = (type: (typeof cases)[number]) => classesOfInstance(type)[0]?.knownAs === "types.NoneType";
    const lacks = cases.some((type) => !isNone(type) && attributeTargets(type, member).length === 0);
    return lacks || entities.length === 0 ? { member } : undefined;
  }
  if (entities.length > 0) return undefined;
  const callee = mention.is === "call-keyword" ? mention.spot.node.callee : undefined;
  if (callee) return callee.kind === NodeKind.Attribute ? { member: callee.name, parameter: name } : undefined;
  const namesMember =
    mention.is === "string"
      ? mention.role.names === "attribute"
      : mention.is === "link" || mention.is === "pattern-keyword";
  return namesMember ? { member: name } : undefined;
}
