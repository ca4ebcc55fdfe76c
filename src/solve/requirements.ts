/** What each operation needs of its operands. The data model answers, as it does for the types. */

import { receiverNamedBy } from "../binding/receivers.ts";
import { isDunder } from "../binding/scope.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { RigidOperand } from "../calls/arguments.ts";
import { findAttribute, specialMethod } from "../datamodel/attributes.ts";
import { asCallable, callValue } from "../datamodel/invoke.ts";
import { awaited, enter, iterateAs } from "../datamodel/iteration.ts";
import { binaryOperation, type MethodOperator, membership, OPERATOR_METHODS } from "../datamodel/operators.ts";
import { hasSiteAround } from "../index/index.ts";
import { STORES } from "../index/indexes.ts";
import { moduleOf } from "../query/modules.ts";
import { type Expression, NodeKind } from "../syntax/nodes.ts";
import { exactClassIn, isKnown, isNone } from "../types/build.ts";
import { ClassFlag, isFinalClass } from "../types/class-info.ts";
import type { Finding, Site } from "../types/findings.ts";
import { printType } from "../types/print.ts";
import { expand, unknownInstance } from "../types/substitute.ts";
import { Contains, type InstanceType, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";
import { widen } from "../types/widen.ts";
import { argumentsOf, isFoundLate, settledType, targetsOf } from "./calls.ts";
import type { Frame } from "./frame.ts";
import type { Possibility } from "./values.ts";
import { firstStep, type Value } from "./values.ts";

export interface Failure {
  readonly error: "AttributeError" | "TypeError" | "ValueError" | "RuntimeWarning";
  /** Completes "`None`, which ...". */
  readonly predicate: string;
  /** What the types would have said, had they known the value. */
  readonly finding?: Finding;
}

/** Their subclasses seldom add anything. */
const PLAIN_CLASSES = [
  ...["int", "float", "bool", "str", "bytes", "list", "set", "types.NoneType", "types.CoroutineType"],
  ...["datetime.datetime", "datetime.timedelta", "decimal.Decimal", "pathlib.Path", "uuid.UUID"],
];

/** They inherit `object.__format__`, which takes no specification. */
const UNFORMATTED = ["bytes", "list", "tuple", "dict", "set", "types.CoroutineType"];

/** A bare `object` is a sentinel, `NotImplemented` keeps a place, a function may be given attributes, and a bound method shows its function's. */
const MAY_HAVE_ANYTHING = ["object", "types.NotImplementedType", "types.FunctionType", "types.MethodType"];

/** Whether what its class lacks, the value lacks. */
export function hasExactClass({ type, value, trail }: Possibility): boolean {
  if (type === null) return false;
  if (type.kind !== TypeKind.Instance)
    return type.kind === TypeKind.Class ? type.isExact : isFunction(type) && signaturesOf(type)[0].definition !== null;

  if (MAY_HAVE_ANYTHING.includes(type.cls.standardName)) return false;
  return (
    value.isMade ||
    trail.kind === "state" ||
    PLAIN_CLASSES.includes(type.cls.standardName) ||
    isFinalClass(type.cls) ||
    isStandardInstance(value, type)
  );
}

/** It is the result of calling that very class of the standard library. */
function isStandardInstance({ term, frame, owner }: Value, { cls }: InstanceType): boolean {
  if (term.op !== Op.Call || owner || cls.standardName === "" || cls.knownAs === "type" || cls.knownAs === "super")
    return false;
  return exactClassIn(frame.typeOf(term.parts[0])) === cls;
}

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

function lengthFailure({ op, node }: Term, { value: { term, isMade } }: Possibility): Failure | null {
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
function containerIn(term: Term, frame: Frame): Type {
  const type = frame.typeOf(term);
  const isPlaceholder = term.op === Op.Attribute && type.kind === TypeKind.Instance && type.contains & Contains.Unknown;
  return isPlaceholder && type.cls.knownAs !== "dict" ? UNKNOWN : settledType(term, frame);
}

function isKeyed(type: Type): type is InstanceType {
  return type.kind === TypeKind.Instance && (type.cls.knownAs === "dict" || SEQUENCES.includes(type.cls.standardName));
}

/** A sequence takes an integer, and a dict whatever has a hash. */
function keyFailure({ parts }: Term, position: number, type: Type, frame: Frame): Failure | null {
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

function findingOf(operate: (site: Site) => unknown): Finding | undefined {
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

function calleeFailure(call: Term, type: Type, frame: Frame): Failure | null {
  if (asCallable(type) === undefined) return { error: "TypeError", predicate: "is not callable" };
  const finding = findingOf((site) => callValue(type, argumentsOf(call, frame), site));
  const isRaised = finding && (isOfShape(finding) || (asEnforced(type) === type && isOfArguments(finding)));
  return isRaised ? { error: "TypeError", predicate: refusalIn(finding), finding } : null;
}

function refusalIn(finding: Finding): string {
  const failure = finding.kind === "bad-call" ? finding.failure : null;
  switch (failure?.kind) {
    case "argument-type":
      return `does not take \`${printType(widen(failure.actual))}\``;
    case "missing-arguments":
      return `needs an argument for \`${failure.parameters[0].name}\``;
    case "too-many-arguments":
      return `takes ${failure.accepted} by position, and is given ${failure.given}`;
    case "unexpected-keyword":
      return `takes no keyword \`${failure.name}\``;
    case "duplicate-argument":
      return `is given \`${failure.name}\` twice`;
    default:
      return "does not take these arguments";
  }
}

/** What the call is of, if that refuses arguments by their types. */
export function enforcedCallee(call: Term, frame: Frame): Type | null {
  if (!isFoundLate(call.parts[0], frame)) return asEnforced(frame.typeOf(call.parts[0]));
  const [only, another] = targetsOf(call, frame);
  return only.callee.type && !another ? asEnforced(only.callee.type) : null;
}

function argumentFailure(call: Term, position: number, type: Type, frame: Frame): Failure | null {
  const callee = enforcedCallee(call, frame);
  if (!callee) return null;
  const refuses = (given: Type): Finding | undefined =>
    findingOf((site) => callValue(callee, argumentsOf(call, frame, position, given), site));
  const finding = refuses(type);
  if (!finding || !isOfArguments(finding) || refuses(UNKNOWN)) return null;
  const name =
    callee.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance
      ? callee.instance.cls.name
      : isFunction(callee)
        ? signaturesOf(callee)[0].definition?.name
        : "";
  return { error: "TypeError", predicate: `is not taken by \`${name}\``, finding };
}

function isOfShape(finding: Finding): boolean {
  return finding.kind === "bad-call" && finding.failure.kind !== "argument-type";
}

/** A stub asks for more than runs: any object serves as a `bool`, and one of the project's may do all that its class would. */
function isOfArguments(finding: Finding): boolean {
  const isPlain = (type: Type): boolean => type.kind !== TypeKind.Instance || type.cls.standardName !== "";
  if (finding.kind === "no-overload") return finding.given.every(({ type }) => isPlain(type));
  if (finding.kind !== "bad-call" || finding.failure.kind !== "argument-type") return finding.kind === "bad-call";
  const { actual, expected } = finding.failure;
  // Which value a constant has is not followed.
  const isOfLiteral = (one: Type): boolean =>
    one.kind === TypeKind.Instance &&
    actual.kind === TypeKind.Instance &&
    one.cls === actual.cls &&
    one.literal !== undefined;
  return isPlain(actual) && !isKnown(expected, "bool") && !membersOf(expand(expected)).some(isOfLiteral);
}

/** The standard library holds to the types of its parameters, except that a container takes any item and any key. Null for other code. */
function asEnforced(callee: Type): Type | null {
  if (callee.kind === TypeKind.Class)
    return callee.instance.kind === TypeKind.Instance && callee.instance.cls.standardName !== "" ? callee : null;
  const definition = isFunction(callee) ? signaturesOf(callee)[0].definition : null;
  if (!definition?.owner) return definition?.knownAs ? callee : null;
  const { owner, name } = definition;
  if (owner.standardName === "") return null;
  const isContainer = owner.typeParameters.length > 0 && specialMethod(owner.mro[0], "__len__") !== undefined;
  return isContainer ? (findAttribute(unknownInstance(owner), name) ?? null) : callee;
}
