/** Operators on builtins. Between two of them nothing is reported here: their stubs say what is allowed. */

import { hasSpecial, isPlainObject } from "../object-model/conversions.ts";
import type { RichOperator } from "../object-model/operators.ts";
import { compare, isEqual } from "../object-model/operators.ts";
import { entriesOf, itemsOf, opaqueOperation } from "../state/heap.ts";
import { doubt, raise } from "../state/raising.ts";
import { type Arguments, ClassValue, Instance, isConstant, NOT_IMPLEMENTED, type Value } from "../state/values.ts";
import { dict, isExactly, joinText, sequence, some, typeOf } from "./classes.ts";
import { percentFormat } from "./formatting.ts";

export function builtinBinary(operator: string, left: Value, right: Value, isInPlace: boolean): Value {
  if (typeof left === "number" && typeof right === "number") {
    const result =
      operator === "+" ? left + right : operator === "-" ? left - right : operator === "*" ? left * right : Number.NaN;
    if (Number.isSafeInteger(result)) return result;
  }
  if (operator === "+" && typeof left === "string" && typeof right === "string") return joinText([left, right]);
  if (operator === "%" && typeof left === "string") return percentFormat(left, right);
  const [leftName, rightName] = [typeOf(left)?.knownAs, typeOf(right)?.knownAs];
  const [first, second] = [itemsOf(left), itemsOf(right)];
  const isJoined =
    operator === "+" && leftName === rightName && (leftName === "tuple" || (leftName === "list" && !isInPlace));
  if (isJoined && first && second) return sequence(leftName, [...first, ...second]);
  const isOfNames = (name: string | undefined): boolean => name !== undefined && /(?:set|dict_keys)$/.test(name);
  if (
    (operator === "-" || operator === "&") &&
    isOfNames(leftName) &&
    isOfNames(rightName) &&
    first &&
    second &&
    !isInPlace
  ) {
    const kept = first.filter((item) => second.includes(item) === (operator === "&"));
    return sequence(leftName === "frozenset" ? leftName : "set", kept);
  }
  const [own, other] = [entriesOf(left), entriesOf(right)];
  if (operator === "|" && leftName === "dict" && rightName === "dict" && own && other && !isInPlace)
    return dict([...own, ...other]);
  if (operator === "|" && left instanceof ClassValue && right instanceof ClassValue)
    return some("types.UnionType", { left, right });
  if (right === 0 && (operator === "/" || operator === "//" || operator === "%") && typeof left === "number")
    raise("ZeroDivisionError");
  const result = resultClass(operator, leftName, rightName);
  if (result === undefined) return opaqueOperation(left, right);
  doubt();
  return some(result);
}

function resultClass(operator: string, left: string | undefined, right: string | undefined): string | undefined {
  if (left === "str" && right === "str" && operator === "+") return "str";
  const isNumber = (name: string | undefined): boolean => name === "int" || name === "float";
  if (!isNumber(left) || !isNumber(right) || !["+", "-", "*", "/", "//", "%"].includes(operator)) return undefined;
  return operator === "/" || left === "float" || right === "float" ? "float" : "int";
}

export function builtinComparison(operator: RichOperator, left: Value, right: Value): Value {
  if (operator === "==" || operator === "!=") {
    const asNumber = (value: Value): Value => (typeof value === "boolean" ? Number(value) : value);
    if (isConstant(left) && isConstant(right)) return (asNumber(left) === asNumber(right)) === (operator === "==");
    const [first, second] = [itemsOf(left), itemsOf(right)];
    const isSized = typeOf(left) === typeOf(right) && first && second && !typeOf(left)?.isOpaque;
    if (isSized && (first.length !== second.length || first.length === 0))
      return (first.length === second.length) === (operator === "==");
  } else if (typeof left === "number" && typeof right === "number") {
    return { "<": left < right, "<=": left <= right, ">": left > right, ">=": left >= right }[operator];
  } else if (isExactly(left, "tuple") && isExactly(right, "tuple")) {
    // The first items that differ decide.
    const [first, second] = [itemsOf(left) ?? [], itemsOf(right) ?? []];
    for (let index = 0; index < Math.min(first.length, second.length); index++) {
      const truth = isEqual(first[index], second[index]);
      if (truth === false) return compare(operator, first[index], second[index]);
      if (truth === undefined) break;
    }
  }
  return opaqueOperation(left, right);
}

const KNOWS_ONLY_BUILTINS = new Set([
  "int",
  "bool",
  "float",
  "complex",
  "str",
  "tuple",
  "list",
  "dict",
  "set",
  "frozenset",
]);
const OPERATOR_METHOD =
  /^__(?:r?(?:add|sub|mul|truediv|floordiv|mod|divmod|pow|lshift|rshift|and|or|xor)|eq|ne|lt|le|gt|ge)__$/;

const NUMBERS = ["int", "float", "complex"];

/** A number knows only other numbers. */
function isForeignTo(owner: ClassValue, other: Value): boolean {
  if (other === null || isPlainObject(other)) return true;
  const isNumeric = (cls: ClassValue): boolean => cls.mro.some((one) => NUMBERS.includes(one.knownAs) || one.isOpaque);
  return isNumeric(owner) && other instanceof Instance && !isNumeric(other.cls);
}

/** `NotImplemented`, if a builtin's operator is given an object that it knows nothing of. */
export function refusesOperand(owner: ClassValue, name: string, args: Arguments): Value | undefined {
  const other = args.positional[1];
  if (
    !args.are(2) ||
    !KNOWS_ONLY_BUILTINS.has(owner.knownAs) ||
    !OPERATOR_METHOD.test(name) ||
    !isForeignTo(owner, other)
  )
    return undefined;
  const isFormatting = owner.knownAs === "str" && name === "__mod__";
  const isRepetition =
    name.endsWith("mul__") &&
    ["str", "tuple", "list"].includes(owner.knownAs) &&
    hasSpecial(other, "__index__") !== false;
  return isFormatting || isRepetition ? undefined : NOT_IMPLEMENTED;
}
