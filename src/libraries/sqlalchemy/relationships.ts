/** What a `relationship()` without an annotation holds, which follows from the foreign keys between its two tables. */

import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { known, noneType } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import { asCall, bodyOf, flagOf, positionalsOf, textOf, writtenValue } from "../toolkit/reading.ts";
import type { MappedAttribute } from "./attributes.ts";
import { attributesOf, constructName } from "./attributes.ts";
import { automaticTableName } from "./flask.ts";
import { MappedClass } from "./mapped-class.ts";

/** A string is looked up in the registry. Only one that the module itself has a class for is followed. */
export function namedEntity({ node, scope }: Written): ClassInfo | undefined {
  const named = node.kind === NodeKind.String ? parseQuoted(node) : node;
  const meaning = named && deferredMeaningOf(named, scope);
  return meaning?.is === "class" ? meaning.cls : undefined;
}

export function relationshipType({ owner, calls, options }: MappedAttribute): Type {
  const [argument] = calls.flatMap(positionalsOf);
  const target = argument && namedEntity(argument);
  const loading = options.values.get("lazy");
  const isQuery = loading !== undefined && ["dynamic", "write_only", undefined].includes(textOf(loading));
  if (
    !target ||
    !(target.model instanceof MappedClass) ||
    options.isOpen ||
    isQuery ||
    options.values.has("collection_class")
  )
    return UNKNOWN;
  const isList = options.values.has("uselist") ? flagOf(options, "uselist") : holdsMany(owner, target, options);
  if (isList === undefined) return UNKNOWN;
  return isList ? known("list", unknownInstance(target)) : looseUnion([unknownInstance(target), noneType()]);
}

/** Undefined unless the keys lead one way alone. */
function holdsMany(owner: ClassInfo, target: ClassInfo, { values }: Options): boolean | undefined {
  if (values.has("secondary")) return true;
  if (values.has("primaryjoin")) return undefined;
  if (owner === target) return refersTo(owner, owner) ? !values.has("remote_side") : undefined;
  const [isOutward, isInward] = [refersTo(owner, target), refersTo(target, owner)];
  return isOutward === isInward || owner.derivesFrom(target) || target.derivesFrom(owner) ? undefined : isInward;
}

function refersTo(from: ClassInfo, to: ClassInfo): boolean {
  const table = textOf(writtenValue(bodyOf(to).get("__tablename__"))) ?? automaticTableName(to);
  const keys = attributesOf(from)
    .flatMap(({ calls }) => calls.flatMap(positionalsOf))
    .flatMap((one) => asCall(one) ?? []);
  const columns = keys
    .filter((call) => constructName(call) === "ForeignKey")
    .map((call) => textOf(positionalsOf(call)[0]));
  return table !== undefined && columns.some((column) => column?.split(".").at(-2) === table);
}
