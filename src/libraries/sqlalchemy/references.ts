/** The strings and keywords that SQLAlchemy takes for the names of mapped classes and their attributes. */

import type { Scope } from "../../binding/scope.ts";
import { type CallNode, type Identifier, NodeKind } from "../../syntax/nodes.ts";
import { parseAnnotation } from "../../syntax/parse.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import type { LibraryReference, ReferenceReader } from "../references.ts";
import { asCall, bodyOf, calledName, lastPart, positionalsOf, textOf, writtenValue } from "../toolkit/reading.ts";
import {
  declaredField,
  enclosingClass,
  keywordsIn,
  memberReference,
  partsOf,
  stringArguments,
} from "../toolkit/references.ts";
import { MappedClass } from "./mapped-class.ts";
import { namedEntity } from "./relationships.ts";
import { entityOf } from "./statements.ts";

export const SQLALCHEMY_REFERENCES: ReferenceReader = {
  inCall({ node, scope }, callee) {
    const method = node.callee.kind === NodeKind.Attribute ? node.callee.name : "";
    const isOwn = callee.startsWith("sqlalchemy.");
    if ((method === "filter_by" || method === "values") && (isOwn || callee === "")) {
      const cls = entityOf(node, scope);
      return keywordsIn(node).map((one) => memberReference(cls, one));
    }
    if (!isOwn) return [];
    const name = lastPart(callee);
    if (name === "validates" || name === "synonym")
      return stringArguments(node).map((one) => memberReference(enclosingClass(scope), one));
    return name === "relationship" ? inRelationship(node, scope) : [];
  },

  outsideUse(target, { isUsed }) {
    const field = declaredField(target);
    if (!(field?.cls.model instanceof MappedClass)) return undefined;
    const call = asCall(writtenValue(field.declaration));
    const hasOwnName = call && textOf(positionalsOf(call)[0]) !== undefined;
    if (hasOwnName || lastPart(calledName(call)) === "relationship") return undefined;
    // Tables that the program makes for itself follow the classes.
    return isUsed("create_all") && !isUsed("alembic")
      ? undefined
      : `\`${field.name}\` is also the name of a column in the database`;
  },
};

function inRelationship(node: CallNode, scope: Scope): LibraryReference[] {
  const owner = enclosingClass(scope);
  const declared = owner && [...bodyOf(owner).values()].find((one) => writtenValue(one)?.node === node);
  const held = owner?.model?.describe()?.fields.find(({ declaration }) => declaration === declared)?.type;
  const [first] = positionalsOf({ node, scope });
  const target = first ? namedEntity(first) : held && mappedIn(held);
  return [
    ...stringArguments(node, ["back_populates"]).map((one) => memberReference(target, one)),
    ...stringArguments(node, ["", "order_by", "foreign_keys", "remote_side"]).flatMap((one) => inPath(one, scope)),
  ];
}

/** The `Book` of `list[Book]` or `Book | None`. */
function mappedIn(type: Type): ClassInfo | undefined {
  if (type.kind === TypeKind.Union) return type.members.map(mappedIn).find(Boolean);
  if (type.kind !== TypeKind.Instance) return undefined;
  return type.cls.model instanceof MappedClass ? type.cls : type.args.map(mappedIn).findLast(Boolean);
}

/** `"Book"` or `"Book.title"`. */
function inPath(written: Identifier, scope: Scope): LibraryReference[] {
  const [head, member] = partsOf(written, ".");
  const name = parseAnnotation(head.name, head.start);
  const cls = name ? namedEntity({ node: name, scope }) : undefined;
  if (!cls?.declaration) return [];
  return [{ ...head, targets: [cls.declaration] }, ...(member ? [memberReference(cls, member)] : [])];
}
