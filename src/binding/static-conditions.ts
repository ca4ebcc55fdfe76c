/** Conditions that are decided without types: constants, the version, the platform and `TYPE_CHECKING`. */

import type { NameNode, Statement } from "../syntax/nodes.ts";
import { type CompareOperator, type Expression, NodeKind } from "../syntax/nodes.ts";
import { originalName, originOf } from "./origins.ts";
import type { Scope } from "./scope.ts";

export function staticTruthIn(test: Expression, scope: Scope): boolean | undefined {
  switch (test.kind) {
    case NodeKind.Constant:
      return test.value === "True" || test.value === "...";
    case NodeKind.Number:
      return test.form === "int" ? test.value !== 0 : undefined;
    case NodeKind.Name:
    case NodeKind.Attribute:
      return isTypeCheckingFlag(test, scope) ? true : undefined;
    case NodeKind.Compare:
      return test.operators.length === 1
        ? compare(test.operands[0], test.operators[0], test.operands[1], scope)
        : undefined;
    case NodeKind.Call: {
      const { callee, args } = test;
      if (callee.kind !== NodeKind.Attribute || callee.name !== "startswith" || args.length !== 1) return undefined;
      const major = majorIn(args[0].value);
      if (major !== undefined && isMember(callee.value, "sys.version", scope)) return major === 3;
      const platform = platformValue(callee.value, scope);
      if (platform === undefined) return undefined;
      return strings(args[0].value)?.some((prefix) => platform.startsWith(prefix));
    }
    default:
      return undefined;
  }
}

function compare(left: Expression, operator: CompareOperator, right: Expression, scope: Scope): boolean | undefined {
  // Code that also ran on Python 2 tells the two apart like this.
  if (right.kind === NodeKind.Name && isStrAndBytes(left, right, scope))
    return operator === "is not" || operator === "!=";
  const platform = platformValue(left, scope);
  if (platform !== undefined) {
    const isEquality = operator === "==" || operator === "!=";
    if (isEquality ? right.kind !== NodeKind.String : right.kind === NodeKind.String) return undefined;
    const matches = strings(right)?.includes(platform);
    if (matches === undefined) return undefined;
    if (operator === "==" || operator === "in") return matches;
    return operator === "!=" || operator === "not in" ? !matches : undefined;
  }
  const major = majorIn(right);
  if (major !== undefined && isMember(left, "sys.version", scope)) return orderSatisfies(major > 3 ? -1 : 1, operator);
  if (major !== undefined && isFirstOfVersionText(left, scope)) return orderSatisfies(3 - major, operator);
  const version = versionValue(left, scope);
  const wanted = version && numbers(right);
  if (!version || !wanted) return undefined;
  const order = versionOrder(version, wanted);
  return order === undefined ? undefined : orderSatisfies(order, operator);
}

/** Of `"2"` or `"3"`, with which older code compares the text of the version. */
function majorIn(node: Expression): number | undefined {
  return node.kind === NodeKind.String && /^\d$/.test(node.value) ? Number(node.value) : undefined;
}

function isFirstOfVersionText(node: Expression, scope: Scope): boolean {
  if (node.kind !== NodeKind.Subscript || node.index.kind !== NodeKind.Number || node.index.value !== 0) return false;
  const { value } = node;
  return value.kind === NodeKind.Call
    ? isMember(value.callee, "platform.python_version_tuple", scope)
    : isMember(value, "sys.version", scope);
}

function isStrAndBytes(left: Expression, right: NameNode, scope: Scope): boolean {
  if (right.name !== "str" && right.name !== "bytes") return false;
  return originOf(right, scope) === right.name && originOf(left, scope) === (right.name === "str" ? "bytes" : "str");
}

/** NaN stands for the micro version, which is not known. */
function versionOrder(version: readonly number[], wanted: readonly number[]): number | undefined {
  for (let i = 0; i < wanted.length; i++) {
    if (i === version.length) return -1;
    if (Number.isNaN(version[i])) return wanted[i] === 0 ? 1 : undefined;
    if (version[i] !== wanted[i]) return version[i] - wanted[i];
  }
  return version.length - wanted.length;
}

export function orderSatisfies(order: number, operator: CompareOperator): boolean | undefined {
  switch (operator) {
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "==":
      return order === 0;
    case "!=":
      return order !== 0;
    default:
      return undefined;
  }
}

/** Builtins that code for older Pythons asks after. Every target has them. */
const ONCE_MISSING = new Set(
  `all any ascii bin bytearray bytes callable enumerate format frozenset memoryview next reversed set sorted
   BlockingIOError BrokenPipeError ConnectionError FileExistsError FileNotFoundError InterruptedError
   ModuleNotFoundError PermissionError RecursionError ResourceWarning StopAsyncIteration TimeoutError`.split(/\s+/),
);

/** The body of a `try` that only names such builtins, so that no handler runs. */
export function asksAfterBuiltins(body: readonly Statement[]): boolean {
  return body.every(
    (one) =>
      one.kind === NodeKind.ExpressionStatement && one.value.kind === NodeKind.Name && ONCE_MISSING.has(one.value.name),
  );
}

export function isTypeCheckingFlag(node: Expression, scope: Scope): boolean {
  const name = originalName(node, scope);
  // Code that must run without `typing` uses the older name, which mypy documents.
  return name === "TYPE_CHECKING" || name === "MYPY";
}

/** A module may also come by way of another, as `compat.sys` does. */
function isMember(node: Expression, member: string, scope: Scope): boolean {
  if (node.kind === NodeKind.Attribute && !member.endsWith(node.name)) return false;
  const origin = originOf(node, scope);
  return origin !== null && (origin === member || origin.endsWith(`.${member}`));
}

function platformValue(node: Expression, scope: Scope): string | undefined {
  if (isMember(node, "sys.platform", scope)) return scope.file.target.platform;
  if (isMember(node, "os.name", scope)) return scope.file.target.platform === "win32" ? "nt" : "posix";
  return undefined;
}

function versionValue(node: Expression, scope: Scope): number[] | undefined {
  if (node.kind === NodeKind.Call && node.args.length === 1 && isFirstOfVersionText(node.args[0].value, scope))
    return originOf(node.callee, scope) === "int" ? [3] : undefined;
  if (isMember(node, "sys.version_info", scope)) return [3, scope.file.target.minor, Number.NaN];
  if (node.kind !== NodeKind.Attribute && node.kind !== NodeKind.Subscript) return undefined;
  if (!isMember(node.value, "sys.version_info", scope)) return undefined;
  const parts = [3, scope.file.target.minor];
  if (node.kind === NodeKind.Attribute) {
    return node.name === "major" ? [3] : node.name === "minor" ? [scope.file.target.minor] : undefined;
  }
  const index = node.index;
  if (index.kind === NodeKind.Number) return Number(index.value) < 2 ? [parts[Number(index.value)]] : undefined;
  if (index.kind !== NodeKind.Slice || index.step) return undefined;
  const [lower, upper] = [index.lower, index.upper].map((bound) =>
    bound === null ? undefined : bound.kind === NodeKind.Number ? Number(bound.value) : Number.NaN,
  );
  const isKnown = !Number.isNaN(upper) && (lower ?? 0) < parts.length;
  return isKnown ? [...parts, Number.NaN].slice(lower, upper) : undefined;
}

function elements(node: Expression): readonly Expression[] {
  return node.kind === NodeKind.Tuple || node.kind === NodeKind.List || node.kind === NodeKind.Set
    ? node.items
    : [node];
}

function numbers(node: Expression): number[] | undefined {
  const items = elements(node);
  if (items[0]?.kind !== NodeKind.Number) return undefined;
  return items.map((item) => (item.kind === NodeKind.Number ? Number(item.value) : Number.NaN));
}

function strings(node: Expression): string[] | undefined {
  const items = elements(node);
  return items.every((item) => item.kind === NodeKind.String) ? items.map((item) => item.value) : undefined;
}
