/** What each operation needs of its operands. The data model answers, as it does for the types. */

import { receiverNamedBy } from "../binding/receivers.ts";
import { isDunder } from "../binding/scope.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { RigidOperand } from "../calls/arguments.ts";
import { findAttribute, specialMethod } from "../datamodel/attributes.ts";
import { awaited, enter, iterateAs } from "../datamodel/iteration.ts";
import { binaryOperation, type MethodOperator, membership, OPERATOR_METHODS } from "../datamodel/operators.ts";
import { hasSiteAround } from "../index/index.ts";
import { STORES } from "../index/indexes.ts";
import { moduleOf } from "../query/modules.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { isKnown, isNone } from "../types/build.ts";
import { ClassFlag, isFinalClass } from "../types/class-info.ts";
import type { Finding, Site } from "../types/findings.ts";
import { type InstanceType, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { argumentFailure, calleeFailure, enforcedCallee } from "./call-requirements.ts";
import { settledType } from "./calls.ts";
import { hasExactClass, PLAIN_CLASSES } from "./exact-classes.ts";
import type { Frame } from "./frame.ts";
import { containerIn, isKeyed, keyFailure, lengthFailure } from "./item-requirements.ts";
import { firstStep, type Possibility } from "./values.ts";

export interface Failure {
  readonly error: "AttributeError" | "TypeError" | "ValueError" | "RuntimeWarning";
  /** Completes "`None`, which ...". */
  readonly predicate: string;
  /** What the types would have said, had they known the value. */
  readonly finding?: Finding;
}

/** They inherit `object.__format__`, which takes no specification. */
const UNFORMATTED = ["bytes", "list", "tuple", "dict", "set", "types.CoroutineType"];

/** The positions of the parts of which something is needed. */
export function operandsOf({ op, name, parts }: Term): readonly number[] {
  if (op === Op.Call)
    return parts.length <= 2 ? (parts.length === 1 ? FIRST : BOTH) : parts.map((_, position) => position);
  if (op === Op.Operator) return parts.length === 1 || name.startsWith("%") ? FIRST : BOTH;
  if (op === Op.Test)
    return name.endsWith("in") ? SECOND : name.startsWith("<") || name.startsWith(">") ? BOTH : NEITHER;
  if (op === Op.Subscript) return BOTH;
  if (op === Op.StoreItem && parts.length === 3) return FIRST_AND_THIRD;
  if (op === Op.Part) return name === "0" ? FIRST : NEITHER;
  return parts.length > 0 && op !== Op.Make && op !== Op.HasItems && op !== Op.Opaque ? FIRST : NEITHER;
}

const [NEITHER, FIRST, SECOND, BOTH, FIRST_AND_THIRD] = [[], [0], [1], [0, 1], [0, 2]];

/** Only the standard library is known to refuse arguments and keys. */
export function mayRefuseLaterParts(use: Term, frame: Frame): boolean {
  if (use.op === Op.Call) return enforcedCallee(use, frame) !== null;
  return (use.op !== Op.Subscript && use.op !== Op.StoreItem) || isKeyed(containerIn(use.parts[0], frame));
}

/** Of its first part. */
export function attributeNeededBy({ op, name }: Term): string | undefined {
  return op === Op.Attribute ? name : name === "async" ? undefined : HOOKS.get(op);
}

const HOOKS = new Map([
  [Op.Item, "__iter__"],
  [Op.Subscript, "__getitem__"],
  [Op.Call, "__call__"],
  [Op.Enter, "__enter__"],
]);

export function failureOf(use: Term, position: number, operand: Possibility, frame: Frame): Failure | null {
  const { type } = operand;
  const isExact = hasExactClass(operand);
  if (type === null || !(isExact || (use.op === Op.Call && position === 0 && isFunction(type)))) return null;
  const isOfText = use.op === Op.Operator ? use.name.startsWith("+") : use.op === Op.Call && position > 0;
  if (firstStep(operand.trail).kind === "presumed" && !isOfText) return null;
  const unless = (isFine: unknown, predicate: string): Failure | null =>
    isFine ? null : { error: "TypeError", predicate };
  const lacks = (method: string): boolean => specialMethod(type, method) === undefined && type.kind !== TypeKind.Class;
  switch (use.op) {
    case Op.Attribute: {
      const { name, node: at } = use;
      const isOnlyInStub = name === "__dict__" && isNone(type);
      if (
        name === "" ||
        mayBeLeftOutOfStub(name, type) ||
        (isFunction(type) && signaturesOf(type)[0].binding !== "bound") ||
        (findAttribute(type, name) !== undefined && !isOnlyInStub) ||
        isStoredFromOutside(use, type)
      )
        return null;
      return {
        error: "AttributeError",
        predicate: `has no attribute \`${name}\``,
        finding: { kind: "no-attribute", at, type, lacking: type, name },
      };
    }
    case Op.StoreAttribute:
      return isNone(type) ? { error: "AttributeError", predicate: `has no attribute \`${use.name}\`` } : null;
    case Op.Subscript:
      return (
        unless(position > 0 || !lacks("__getitem__"), "cannot be subscripted") ?? keyFailure(use, position, type, frame)
      );
    case Op.StoreItem: {
      if (use.node.kind === NodeKind.Call) return null;
      const isMutable = position > 0 || !lacks("__setitem__") || !lacks("__delitem__");
      return unless(isMutable, "does not support assignment to an item") ?? keyFailure(use, position, type, frame);
    }
    case Op.Raise:
      return unless(mayBeException(type), "cannot be raised");
    case Op.Spread:
      return unless(!lacks("__getitem__"), "cannot be unpacked");
    case Op.Item:
    case Op.Part:
      return (
        unless(
          !findingOf((site) => iterateAs(type, { isAsync: use.name === "async" }, site)),
          use.op === Op.Part ? "cannot be unpacked" : "is not iterable",
        ) ?? lengthFailure(use, operand)
      );
    case Op.Drop:
      return isKnown(type, "types.CoroutineType")
        ? {
            error: "RuntimeWarning",
            predicate: use.name === "return" ? "is returned and not awaited" : "is dropped, so it never runs",
          }
        : null;
    case Op.Await:
      return unless(!findingOf((site) => awaited(type, site)), "cannot be awaited");
    case Op.Enter:
      return unless(!findingOf((site) => enter(type, use.name === "async", site)), "is not a context manager");
    case Op.Call:
      return position === 0 ? calleeFailure(use, type, frame) : argumentFailure(use, position, type, frame);
    default:
      return operatorFailure(use, position, type, frame);
  }
}

function mayBeException(type: Type): boolean {
  const instance = type.kind === TypeKind.Class ? type.instance : type;
  if (instance.kind !== TypeKind.Instance) return !isFunction(instance);
  return instance.cls.is(ClassFlag.UnknownBase) || instance.cls.derivesFromKnown("BaseException");
}

/** A stub lists few of the private attributes that a class written in Python has. */
function mayBeLeftOutOfStub(name: string, type: Type): boolean {
  const isInPython = ({ cls }: InstanceType): boolean =>
    cls.module.isStub && !["builtins", "typing", "abc"].includes(cls.module.name) && !isFinalClass(cls);
  return name.startsWith("_") && !isDunder(name) && type.kind === TypeKind.Instance && type.cls.mro.some(isInPython);
}

function isStoredFromOutside({ name, scope }: Term, type: Type): boolean {
  const holder = type.kind === TypeKind.Class ? type.instance : type;
  if (holder.kind !== TypeKind.Instance) return false;
  const { module, standardName } = holder.cls;
  if (module.isStub && (!standardName.includes(".") || PLAIN_CLASSES.includes(standardName))) return false;
  return hasSiteAround(
    STORES,
    module.isStub ? moduleOf(scope) : module,
    name,
    ({ item: { target, scope } }) => target.kind === NodeKind.Attribute && !receiverNamedBy(target.value, scope),
  );
}

export function findingOf(operate: (site: Site) => unknown): Finding | undefined {
  const findings: Finding[] = [];
  operate({ at: { start: 0, end: 0 }, findings });
  return findings.find(({ kind }) => kind !== "deprecated");
}

function operatorFailure({ name, parts }: Term, position: number, type: Type, frame: Frame): Failure | null {
  if (name.endsWith("in"))
    return findingOf((site) => membership(name, new RigidOperand(UNKNOWN), type, site))
      ? { error: "TypeError", predicate: "is not a container" }
      : null;
  const failure: Failure = { error: "TypeError", predicate: `does not support \`${name}\`` };
  // `None | int` is a type.
  if (isNone(type) && name !== "|") return failure;
  if (name.startsWith(":"))
    return type.kind === TypeKind.Instance && UNFORMATTED.includes(type.cls.standardName) ? failure : null;
  const other = parts.length === 2 ? settledType(parts[1 - position], frame) : UNKNOWN;
  const isInPlace = !Object.hasOwn(OPERATOR_METHODS, name);
  const operator = (isInPlace ? name.slice(0, -1) : name) as MethodOperator;
  const [left, right] = position === 0 ? [type, other] : [other, type];
  if (other.kind !== TypeKind.Instance || !PLAIN_CLASSES.includes(other.cls.standardName) || isNone(other)) return null;
  if (isInPlace && specialMethod(left, OPERATOR_METHODS[operator].inPlace ?? "")) return null;
  const finding = findingOf((site) => binaryOperation(operator, left, new RigidOperand(right), site));
  return finding ? { ...failure, predicate: `${failure.predicate} with \`${other.cls.name}\`` } : null;
}
