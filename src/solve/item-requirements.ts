/** What a subscript needs of its key, and an unpacking of the length of a tuple. */

import { Op, type Term } from "../bodies/summary.ts";
import { specialMethod } from "../datamodel/attributes.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";
import { isNone } from "../types/build.ts";
import { Contains, type InstanceType, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { settledType } from "./calls.ts";
import { PLAIN_CLASSES } from "./exact-classes.ts";
import type { Frame } from "./frame.ts";
import type { Failure } from "./requirements.ts";
import type { Possibility } from "./values.ts";

export function lengthFailure({ op, node }: Term, { value: { term, isMade } }: Possibility): Failure | null {
  const lengthOf = (one: Expression): number | null =>
    one.kind === NodeKind.Tuple && one.items.every(({ kind }) => kind !== NodeKind.Starred) ? one.items.length : null;
  const [has, wanted] = [isMade && term.op === Op.Make ? lengthOf(term.node) : null, lengthOf(node)];
  if (op !== Op.Part || has === null || wanted === null || has === wanted) return null;
  return {
    error: "ValueError",
    predicate: `has ${has} ${has === 1 ? "item" : "items"} where the targets take ${wanted}`,
  };
}

const SEQUENCES = ["list", "tuple", "str", "bytes"];

/** An empty container in an attribute may only stand in for one of another class. */
export function containerIn(term: Term, frame: Frame): Type {
  const type = frame.typeOf(term);
  const isPlaceholder = term.op === Op.Attribute && type.kind === TypeKind.Instance && type.contains & Contains.Unknown;
  return isPlaceholder && type.cls.knownAs !== "dict" ? UNKNOWN : settledType(term, frame);
}

export function isKeyed(type: Type): type is InstanceType {
  return type.kind === TypeKind.Instance && (type.cls.knownAs === "dict" || SEQUENCES.includes(type.cls.standardName));
}

/** A sequence takes an integer, and a dict whatever has a hash. */
export function keyFailure({ parts }: Term, position: number, type: Type, frame: Frame): Failure | null {
  const container = position === 0 ? type : containerIn(parts[0], frame);
  if (!isKeyed(container)) return null;
  const key = position === 0 ? settledType(parts[parts.length - 1], frame) : type;
  if (key.kind !== TypeKind.Instance || !PLAIN_CLASSES.includes(key.cls.standardName)) return null;
  const isDict = container.cls.knownAs === "dict";
  const hook = specialMethod(key, isDict ? "__hash__" : "__index__");
  if (hook !== undefined && !isNone(hook)) return null;
  const role = isDict ? "a key" : "an index";
  return {
    error: "TypeError",
    predicate:
      position === 0
        ? `does not take \`${key.cls.name}\` as ${role}`
        : `cannot be ${role} of \`${container.cls.name}\``,
  };
}
