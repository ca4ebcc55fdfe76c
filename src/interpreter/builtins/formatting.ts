/** `str.format`, `%` and the `repr` of a container, as far as they call the special methods of what they show. */

import { formatOf, hasSpecial, isPlainObject, numberOf, reprOf, strOf } from "../object-model/conversions.ts";
import { itemsOf, opaqueOperation } from "../state/heap.ts";
import { doubt } from "../state/raising.ts";
import type { Arguments, Instance, Value } from "../state/values.ts";
import { isExactly, joinText, some } from "./classes.ts";

const FIELD = /\{\{|\}\}|\{(\w*)(?:!([rsa]))?(?::([^{}]*))?\}|[{}]/g;

/** Replaces each match in `template`. If `show` gives up on one, the operands escape. */
function fill(
  template: string,
  pattern: RegExp,
  operands: readonly Value[],
  show: (match: RegExpExecArray) => Value | undefined,
): Value {
  const pieces: Value[] = [];
  let passed = 0;
  for (const match of template.matchAll(pattern)) {
    const shown = show(match);
    if (shown === undefined) return unknownText(operands);
    pieces.push(template.slice(passed, match.index), shown);
    passed = match.index + match[0].length;
  }
  return joinText([...pieces, template.slice(passed)]);
}

function unknownText(operands: readonly Value[]): Value {
  opaqueOperation(...operands);
  return some("str");
}

export function formatMethod(args: Arguments): Value {
  const [template, ...values] = args.positional;
  if (typeof template !== "string" || !args.isExact) return unknownText(args.values);
  let next = 0;
  return fill(template, FIELD, args.values, ([whole, name, conversion, spec = ""]) => {
    if (name === undefined) return whole.length === 2 ? whole[0] : undefined;
    const value = name === "" ? values[next++] : /^\d+$/.test(name) ? values[Number(name)] : args.keywords.get(name);
    if (value === undefined) return undefined;
    return formatOf(conversion === undefined ? value : conversion === "s" ? strOf(value) : reprOf(value), spec);
  });
}

export function percentFormat(template: Value, operand: Value): Value {
  const values = isExactly(operand, "tuple")
    ? itemsOf(operand)
    : isPlainObject(operand) || typeof operand !== "object"
      ? [operand]
      : null;
  if (typeof template !== "string" || values === null) return opaqueOperation(template, operand);
  let next = 0;
  doubt();
  return fill(template, /%(.?)/gs, [operand], ([, code]) => {
    if (code === "%") return "%";
    const value = values[next++];
    if (value === undefined || code === "") return undefined;
    if (code === "s" || code === "r") return code === "s" ? strOf(value) : reprOf(value);
    const isNumberless = isPlainObject(value) && hasSpecial(value, "__float__") === false;
    return code === "d" && isNumberless ? numberOf(value, "int") : undefined;
  });
}

/** A container that holds another, which may be itself, is not gone into. */
export function containerRepr(self: Instance): Value | undefined {
  const items = itemsOf(self);
  if (!items?.every((item) => typeof item !== "object" || isPlainObject(item))) return undefined;
  items.forEach(reprOf);
  return some("str");
}
