/** Which of the places that can raise in a `try` block a handler is there for. */

import { Op, type Term } from "./summary.ts";

/** What may have raised since the last assignment or branch. */
export enum Cause {
  Call = 1,
  Lookup = 2,
  Attribute = 4,
  /** Arithmetic, iteration or unpacking. */
  Operation = 8,
  Import = 16,
  /** A `raise` or `assert` statement. */
  Statement = 32,
  /** A name, where a handler expects it to be missing. */
  Name = 64,
}

export function causeOf({ op, name, caught }: Term): number {
  if (op === Op.Read || op === Op.Outer) return name !== "" && caught.includes("NameError") ? Cause.Name : 0;
  if (op === Op.Call || op === Op.Await || op === Op.Enter) return Cause.Call;
  if (op === Op.Subscript) return Cause.Lookup;
  if (op === Op.Attribute) return Cause.Attribute;
  return op === Op.Operator || op === Op.Item || op === Op.Part ? Cause.Operation : 0;
}

const OWN_CAUSES = new Map([
  ["KeyError", Cause.Lookup],
  ["IndexError", Cause.Lookup],
  ["LookupError", Cause.Lookup],
  ["AttributeError", Cause.Attribute],
  ["ZeroDivisionError", Cause.Operation],
  ["TypeError", Cause.Operation | Cause.Lookup | Cause.Call],
  ["ValueError", Cause.Operation | Cause.Call],
  ["ImportError", Cause.Import],
  ["ModuleNotFoundError", Cause.Import],
  ["NameError", Cause.Name],
  ["AssertionError", Cause.Statement],
]);

/** What a `finally` block or a handler of every exception is there for. */
export const ANY_FAILURE = Cause.Call | Cause.Import | Cause.Statement;

export function catchesAll(names: readonly string[]): boolean {
  return names.includes("Exception") || names.includes("BaseException");
}

/** A call may raise anything, but explains a handler only where no operation in the block raises its exception by itself. */
export function causesFor(names: readonly string[], present: number, raised: readonly string[]): number {
  if (catchesAll(names)) return present & ANY_FAILURE || present;
  let causes = 0;
  for (const name of names) if (!raised.includes(name)) causes |= (OWN_CAUSES.get(name) ?? 0) & present || Cause.Call;
  // What looks like a plain attribute may be a property.
  return causes === Cause.Call && !(present & Cause.Call) ? present : causes;
}
