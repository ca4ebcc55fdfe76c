/** Constants that name a test of the target, as `PY311 = sys.version_info >= (3, 11)` does. */

import { isImport, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { staticTruthIn } from "../../binding/static-conditions.ts";
import type { CompareNode } from "../../syntax/nodes.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { perUniverse } from "../../types/universe.ts";
import { type Export, isModule } from "../imports.ts";
import { bindingNamed, wholeValueOf } from "../written-values.ts";

/** A flag belongs to a module, so most tests are ruled out by their first name. */
function mayBeFlag(test: Expression, scope: Scope): boolean {
  let root = test;
  while (root.kind === NodeKind.Attribute) root = root.value;
  if (root.kind !== NodeKind.Name) return false;
  const binding = scope.lookUp(root.name);
  if (binding === undefined) return true;
  return (
    binding.declarations.length === 1 && (binding.scope.kind === ScopeKind.Module || isImport(binding.declarations[0]))
  );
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

const truths = perUniverse(() => new Map<Expression, boolean | undefined>());

/** Undefined unless `test` is such a constant. One that is plainly `False` is a setting, which may be changed. */
export function flagTruth(test: Expression, scope: Scope): boolean | undefined {
  if (test.kind !== NodeKind.Name && test.kind !== NodeKind.Attribute && test.kind !== NodeKind.Compare)
    return undefined;
  // `version >= (3, 0)`, after `version = sys.version_info[:2]`.
  const comparison = test.kind === NodeKind.Compare && test.operands[1].kind === NodeKind.Tuple ? test : null;
  if (test.kind === NodeKind.Compare && comparison === null) return undefined;
  const [subject, home] = pastParameter(comparison ? comparison.operands[0] : test, scope);
  if (!mayBeFlag(subject, home)) return undefined;
  if (!truths().has(test)) truths().set(test, truthOf(bindingNamed(subject, home), comparison));
  return truths().get(test);
}

function truthOf(binding: Export, comparison: CompareNode | null): boolean | undefined {
  if (!binding || isModule(binding) || binding.scope.kind !== ScopeKind.Module) return undefined;
  const [only, another] = binding.declarations;
  if (!only || another || binding.isAssignedElsewhere) return undefined;
  const value = wholeValueOf(only);
  // The branch for another target gives it the other value.
  if (binding.isHidden && !comparison && value?.kind === NodeKind.Constant && value.value !== "None")
    return value.value === "True";
  if (comparison)
    return value
      ? staticTruthIn({ ...comparison, operands: comparison.operands.with(0, value) }, binding.scope)
      : undefined;
  const isTest = value?.kind === NodeKind.Compare || value?.kind === NodeKind.Call || value?.kind === NodeKind.Boolean;
  return isTest ? staticTruthIn(value, binding.scope) : undefined;
}
