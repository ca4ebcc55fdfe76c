/** Constants that name a test of the target, as `PY311 = sys.version_info >= (3, 11)` does. */

import { isImport, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { staticTruthIn } from "../../binding/static-conditions.ts";
import type { CompareNode } from "../../syntax/nodes.ts";
import { type Expression, NodeKind } from "../../syntax/nodes.ts";
import { perUniverse } from "../../types/universe.ts";
import { type Export, exportOf, importTarget, isModule, unscopedName } from "../imports.ts";

const MAX_IMPORT_STEPS = 8;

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

const truths = perUniverse(() => new Map<Expression, boolean | undefined>());

/** Undefined unless `test` is such a constant. One that is plainly `False` is a setting, which may be changed. */
export function flagTruth(test: Expression, scope: Scope): boolean | undefined {
  // `version >= (3, 0)`, after `version = sys.version_info[:2]`.
  const comparison = test.kind === NodeKind.Compare && test.operands[1].kind === NodeKind.Tuple ? test : null;
  const subject = comparison ? comparison.operands[0] : test;
  if (!mayBeFlag(subject, scope)) return undefined;
  if (!truths().has(test)) truths().set(test, truthOf(resolve(subject, scope), comparison));
  return truths().get(test);
}

function truthOf(binding: Export, comparison: CompareNode | null): boolean | undefined {
  if (!binding || isModule(binding) || binding.scope.kind !== ScopeKind.Module) return undefined;
  if (binding.declarations.length !== 1 || binding.isAssignedElsewhere) return undefined;
  const { source, target } = binding.declarations[0];
  const isWhole =
    source.kind === SourceKind.Annotated ||
    (source.kind === SourceKind.Assign && source.node.targets.some((one) => one === target));
  const value = isWhole ? source.node.value : null;
  if (comparison)
    return value
      ? staticTruthIn({ ...comparison, operands: comparison.operands.with(0, value) }, binding.scope)
      : undefined;
  const isTest = value?.kind === NodeKind.Compare || value?.kind === NodeKind.Call || value?.kind === NodeKind.Boolean;
  return isTest ? staticTruthIn(value, binding.scope) : undefined;
}

function resolve(node: Expression, scope: Scope): Export {
  if (node.kind === NodeKind.Name) return pastImports(scope.lookUp(node.name) ?? unscopedName(scope, node.name));
  const owner = node.kind === NodeKind.Attribute ? resolve(node.value, scope) : null;
  return owner && isModule(owner) && node.kind === NodeKind.Attribute ? pastImports(exportOf(owner, node.name)) : null;
}

function pastImports(start: Export): Export {
  let found = start;
  for (let step = 0; step < MAX_IMPORT_STEPS; step++) {
    if (!found || isModule(found) || found.declarations.length !== 1 || !isImport(found.declarations[0])) break;
    found = importTarget(found.declarations[0]);
  }
  return found;
}
