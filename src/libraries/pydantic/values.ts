/** The literal values that a field is sure to refuse, though their type is one that it converts. */

import { findInClass } from "../../datamodel/lookup.ts";
import { isKnown, isNone, stringValue } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { expand } from "../../types/substitute.ts";
import type { LiteralValue, Type } from "../../types/type.ts";
import { type InstanceType, NamedValue, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, membersOf } from "../../types/unions.ts";
import { constantOf, wordSet } from "../toolkit/reading.ts";
import type { ModelField } from "./fields.ts";
import { isCollection } from "./inputs.ts";

const TRUTH_WORDS = wordSet("0 1 on off t f true false y n yes no");

/** Whether the lax validator of `type` is sure to refuse a value that `laxInput` lets through. */
export function refuses(type: Type, value: Type): boolean {
  if (value.kind !== TypeKind.Instance) return false;
  return membersOf(expand(type)).every((member) => member.kind === TypeKind.Instance && refusesValue(member, value));
}

function refusesValue(wanted: InstanceType, value: InstanceType): boolean {
  const { literal } = value;
  const text = stringValue(value);
  const isPlain = text !== undefined || typeof literal === "number";
  if (isNone(wanted))
    return (
      value.cls.standardName !== "" &&
      !isNone(value) &&
      value.cls.knownAs !== "object" &&
      !value.cls.is(ClassFlag.Protocol)
    );
  if (isCollection(wanted)) return ["str", "bytes", "dict"].includes(value.cls.standardName);
  if (!isPlain) return false;
  if (wanted.literal !== undefined) return typeof wanted.literal === typeof literal && wanted.literal !== literal;
  if (wanted.cls.is(ClassFlag.Enum)) return isNoValueOf(wanted.cls, literal);
  if (wanted.cls.knownAs === "bool") return !TRUTH_WORDS.has(String(literal).toLowerCase());
  if (text === undefined) return false;
  const hasDigit = /\p{Nd}/u.test(text);
  if (wanted.cls.knownAs === "int") return !hasDigit || /\p{L}/u.test(text);
  if (["float", "decimal.Decimal"].includes(wanted.cls.standardName)) return !hasDigit && !/inf|nan/i.test(text);
  if (wanted.cls.knownAs === "uuid.UUID") return text.length < UUID_DIGITS;
  return wanted.cls.standardName.startsWith("datetime.") && !hasDigit;
}

const UUID_DIGITS = 32;

function isNoValueOf(cls: ClassInfo, literal: LiteralValue | undefined): boolean {
  if (findInClass(cls, "_missing_")?.owner.standardName === "" || cls.derivesFromKnown("enum.Flag")) return false;
  const members = [...cls.source.enumMembers(cls).values()];
  const values = members.map((member) => (member.literal instanceof NamedValue ? member.literal.value() : UNKNOWN));
  const differs = (one: Type): boolean =>
    one.kind === TypeKind.Instance && typeof one.literal === typeof literal && one.literal !== literal;
  return values.length > 0 && values.every(differs);
}

const BOUNDS: readonly [option: string, holds: (value: number, bound: number) => boolean][] = [
  ["gt", (value, bound) => value > bound],
  ["ge", (value, bound) => value >= bound],
  ["lt", (value, bound) => value < bound],
  ["le", (value, bound) => value <= bound],
];
const LENGTHS: typeof BOUNDS = [
  ["min_length", (length, bound) => length >= bound],
  ["max_length", (length, bound) => length <= bound],
];

/** The constraint of the field that a literal breaks, as it is written. */
export function brokenConstraint({ type, options }: ModelField, value: Type): string | undefined {
  const text = stringValue(value);
  const literal = value.kind === TypeKind.Instance ? value.literal : undefined;
  const wanted = filterUnion(type, (member) => !isNone(member));
  const isText = text !== undefined && isKnown(wanted, "str") && text === text.trim();
  const isNumber = typeof literal === "number" && (isKnown(wanted, "int") || isKnown(wanted, "float"));
  if (!isText && !isNumber) return undefined;
  const measure = isText ? [...text].length : Number(literal);
  for (const [name, holds] of isText ? LENGTHS : BOUNDS) {
    const bound = constantOf(options.values.get(name));
    if (typeof bound === "number" && !holds(measure, bound)) return `${name}=${bound}`;
  }
  return undefined;
}
