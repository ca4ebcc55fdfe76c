/** Constants and functions that name a test of the target, as `PY311 = sys.version_info >= (3, 11)` does. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { type Binding, isImport, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { orderSatisfies, staticTruthIn } from "../../binding/static-conditions.ts";
import { perAnalysis } from "../../query/database.ts";
import { Lazy } from "../../query/lazy.ts";
import { Memo } from "../../query/memo.ts";
import type { CompareNode } from "../../syntax/nodes.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { isModule } from "../imports.ts";
import { bindingNamed, wholeValueOf } from "../written-values.ts";

/** A flag belongs to a module, so most tests are ruled out by their first name. */
function mayBeFlag(test: Expression, scope: Scope): boolean {
  let root = test;
  while (root.kind === NodeKind.Attribute || root.kind === NodeKind.Subscript) root = root.value;
  if (root.kind !== NodeKind.Name) return false;
  const binding = scope.lookUp(root.name);
  if (binding === undefined) return true;
  const { declarations, scope: home } = binding;
  return (declarations.length === 1 && home.kind === ScopeKind.Module) || declarations.every(isImport);
}

/** `def encode(text, _PY3=PY3)` makes a flag quicker to read, and no caller gives it. */
function pastParameter(test: Expression, scope: Scope): [Expression, Scope] {
  const declarations = test.kind === NodeKind.Name ? scope.lookUp(test.name)?.declarations : undefined;
  const only = declarations?.length === 1 ? declarations[0] : undefined;
  const value = only?.source.kind === SourceKind.Parameter ? only.source.node.defaultValue : null;
  const outer = only?.scope.enclosing;
  const isPrivate = only?.binding?.name.startsWith("_");
  return value && outer && isPrivate ? [value, outer] : [test, scope];
}

const truths = perAnalysis(() => new Memo<Expression, boolean | undefined>());

/** Undefined unless `test` rests on such a constant. One that is plainly `False` is a setting, which may be changed. */
export function flagTruth(test: Expression, scope: Scope): boolean | undefined {
  if (test.kind === NodeKind.Call) {
    if (test.args.length > 0 || !mayBeFlag(test.callee, scope)) return undefined;
    return truths().of(test, () => returnedTruth(test.callee, scope));
  }
  const isComparison =
    test.kind === NodeKind.Compare &&
    (test.operands[1].kind === NodeKind.Tuple || test.operands[1].kind === NodeKind.Number);
  if (!isComparison && test.kind !== NodeKind.Name && test.kind !== NodeKind.Attribute) return undefined;
  const [subject, home] = pastParameter(isComparison ? test.operands[0] : test, scope);
  if (!mayBeFlag(subject, home)) return undefined;
  return truths().of(test, () => (isComparison ? comparedTruth(test, subject, home) : namedTruth(subject, home)));
}

/** The one assignment to a variable of a module. */
function constantNamed(name: Expression, scope: Scope): { binding: Binding; value: Expression } | undefined {
  const binding = bindingNamed(name, scope);
  if (!binding || isModule(binding) || binding.scope.kind !== ScopeKind.Module) return undefined;
  const [only, another] = binding.declarations;
  const value = only && !another && !binding.isAssignedElsewhere ? wholeValueOf(only) : null;
  return value ? { binding, value } : undefined;
}

/** By convention, where they come from a library that is not at hand. */
const MAJOR_VERSION_FLAGS = new Map([
  ["PY2", false],
  ["PY3", true],
]);

function namedTruth(name: Expression, scope: Scope): boolean | undefined {
  const constant = constantNamed(name, scope);
  if (!constant) return MAJOR_VERSION_FLAGS.get(originOf(name, scope)?.split(".").at(-1) ?? "");
  const { binding, value } = constant;
  if (value.kind !== NodeKind.Constant) return definedTruth(value, binding.scope);
  // The branch for another target gives it the other value.
  return binding.isHidden && value.value !== "None" ? value.value === "True" : undefined;
}

/** Of a plain function that takes nothing, and does nothing but return such a test. */
function returnedTruth(callee: Expression, scope: Scope): boolean | undefined {
  const binding = bindingNamed(callee, scope);
  if (!binding || isModule(binding) || binding.declarations.length !== 1 || binding.scope.file.isStub) return undefined;
  const [only] = binding.declarations;
  if (only.source.kind !== SourceKind.Function) return undefined;
  const { parameters, decorators, isAsync, body } = only.source.node;
  if (parameters.length + decorators.length > 0 || isAsync) return undefined;
  const inside = bodyScope(only);
  const [first] = body.statements.filter(
    (one) => one.kind !== NodeKind.ExpressionStatement || one.value.kind !== NodeKind.String,
  );
  return first?.kind === NodeKind.Return && first.value ? definedTruth(first.value, inside) : undefined;
}

const definedTruths = perAnalysis(() => new Map<Expression, Lazy<boolean | undefined>>());

/** One flag may be made of any number of others, or by mistake of itself. */
function definedTruth(value: Expression, scope: Scope): boolean | undefined {
  const truth = definedTruths().get(value) ?? new Lazy(() => valueTruth(value, scope), undefined, "discard-cycles");
  definedTruths().set(value, truth);
  return truth.get();
}

function valueTruth(value: Expression, scope: Scope): boolean | undefined {
  switch (value.kind) {
    case NodeKind.Name:
    case NodeKind.Attribute:
      return namedTruth(value, scope);
    case NodeKind.Call:
      return value.args.length > 0 ? staticTruthIn(value, scope) : returnedTruth(value.callee, scope);
    case NodeKind.Compare:
      return staticTruthIn(value, scope) ?? comparedTruth(value, value.operands[0], scope);
    case NodeKind.Unary: {
      const truth = value.operator === "not" ? valueTruth(value.operand, scope) : undefined;
      return truth === undefined ? undefined : !truth;
    }
    case NodeKind.Conditional: {
      const truth = valueTruth(value.test, scope);
      const chosen = truth ? value.whenTrue : value.whenFalse;
      return truth === undefined ? undefined : (staticTruthIn(chosen, scope) ?? valueTruth(chosen, scope));
    }
    case NodeKind.Boolean: {
      const decisive = value.operator === "or";
      const each = value.operands.map((operand) => valueTruth(operand, scope));
      if (each.includes(decisive)) return decisive;
      return each.includes(undefined) ? undefined : !decisive;
    }
    default:
      return undefined;
  }
}

/** As of `version[0] == 2` or `version >= (3, 0)`, after `version = sys.version_info`. */
function comparedTruth(comparison: CompareNode, subject: Expression, scope: Scope): boolean | undefined {
  const truthWith = (left: Expression, { binding }: { binding: Binding }): boolean | undefined =>
    staticTruthIn({ ...comparison, operands: comparison.operands.with(0, left) }, binding.scope);
  const whole = constantNamed(subject, scope);
  const [, other] = comparison.operands;
  // The branch for another target gives it another number.
  if (whole?.binding.isHidden && whole.value.kind === NodeKind.Number && other.kind === NodeKind.Number)
    return orderSatisfies(Number(whole.value.value) - Number(other.value), comparison.operators[0]);
  if (whole) return truthWith(whole.value, whole);
  if (subject.kind !== NodeKind.Subscript && subject.kind !== NodeKind.Attribute) return undefined;
  const owner = constantNamed(subject.value, scope);
  return owner && truthWith({ ...subject, value: owner.value }, owner);
}
