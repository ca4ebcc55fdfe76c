/** Reads a name: through the flow of its own body, or as an enclosing scope leaves it. */

import { FlowKind, type FlowNode } from "../../binding/flow.ts";
import { type Binding, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import type { NameNode, Span } from "../../syntax/nodes.ts";
import { boolType, classOf, known, noneType, strType } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { ANY, NEVER, type Type, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { lookUpEvaluatedName } from "../annotations/meanings.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { isPrepared } from "../classes/dynamic-classes.ts";
import { Context, evaluateIn } from "../context.ts";
import { bindingType, declaredType, exportType } from "../declarations.ts";
import { typeAt } from "../flow/flow-types.ts";
import { isReachable, reachesBack } from "../flow/reachability.ts";
import { storedType } from "../flow/stored-types.ts";
import { exportOf, importedModule, setsByReflection, starImported, unscopedName } from "../imports.ts";

const NO_KEYS: readonly string[] = [];

export function inferName(node: NameNode, context: Context): Type {
  if (node.flow === 0) return UNKNOWN;
  const { scope } = context;
  const name = scope.mangle(node.name);
  const binding = scope.lookUp(name);
  if (node.flow < 0 && binding?.scope.kind === ScopeKind.Class && !scope.file.isStub)
    return exportType(lookUpEvaluatedName(node, scope)) ?? UNKNOWN;
  if (node.flow < 0 || scope.file.isStub)
    return (binding ? bindingType(binding) : unscopedType(name, scope)) ?? undefinedName(node, context);
  const flow = scope.file.flows[node.flow];
  const type = nameAt(name, binding, flow, context);
  if (type === undefined) return isReachable(flow, context) ? undefinedName(node, context) : UNKNOWN;
  if (context.findings && binding && isOnlyAnnotated(binding, scope))
    context.report({ kind: "only-annotated", at: node, name: node.name });
  if (type !== NEVER || !binding || mayBeBound(binding, flow, context)) return type;
  const isCertain =
    !binding.isHidden && !binding.isAssignedElsewhere && binding.declarations.some((one) => one.givesValue);
  if (
    !(
      binding.scope.kind === ScopeKind.Module &&
      (setsByReflection(moduleOf(scope), name) || (!isCertain && !binding.isHidden))
    )
  ) {
    context.report({ kind: "unbound-name", at: node, name: node.name, isCertain });
  }
  return UNKNOWN;
}

/** An annotation by itself binds nothing. A function may run later, when something else has supplied the name. */
function isOnlyAnnotated({ declarations, isHidden, scope: home, name }: Binding, scope: Scope): boolean {
  if (
    home.kind !== ScopeKind.Module ||
    scope.execution !== home.execution ||
    declarations[0]?.givesValue !== false ||
    isHidden
  )
    return false;
  return (
    declarations.every(({ source }) => source.kind === SourceKind.Annotated && !source.node.value) &&
    unscopedName(scope, name) === undefined &&
    !setsByReflection(moduleOf(scope), name)
  );
}

function undefinedName(node: NameNode, { scope, findings }: Context): Type {
  if (findings) reportUndefined(node, node, scope, findings, { isDeferred: false });
  return UNKNOWN;
}

export function reportUndefined(
  node: NameNode,
  at: Span,
  scope: Scope,
  findings: Finding[],
  { isDeferred }: { isDeferred: boolean },
): void {
  if (implicitName(node.name, scope) || setsByReflection(moduleOf(scope), node.name)) return;
  if (
    scope.kind === ScopeKind.Class &&
    scope.declaration &&
    isPrepared(classOfDeclaration(scope.declaration), node.name)
  )
    return;
  findings.push({
    kind: "undefined-name",
    at,
    name: scope.mangle(node.name),
    isEvaluated: !isDeferred && !scope.file.isStub && !mayExistAnyway(node.name, scope),
    candidates: () => visibleNames(scope),
  });
}

/** `gettext.install` puts the first five among the builtins. Windows and IPython each have one of the others. */
const OCCASIONAL_BUILTINS = new Set([
  "_",
  "gettext",
  "ngettext",
  "pgettext",
  "npgettext",
  "WindowsError",
  "get_ipython",
]);

/** A stub lists only some of what a star import brings, and only for the target's platform. */
function mayExistAnyway(name: string, { file: { scope } }: Scope): boolean {
  return (
    OCCASIONAL_BUILTINS.has(name) ||
    scope.execution.starImports.some((statement) => importedModule(statement, scope)?.isStub)
  );
}

export function visibleNames(from: Scope): string[] {
  const names: string[] = [];
  for (let scope: Scope | null = from; scope; scope = scope.parent) {
    if (scope === from || scope.kind !== ScopeKind.Class) names.push(...scope.bindings.keys());
  }
  const builtins = loader().standard("builtins");
  const builtinNames = builtins ? [...fileOf(builtins).scope.bindings.keys()] : [];
  return [...names, ...builtinNames.filter((name) => unscopedName(from, name))];
}

function mayBeBound(binding: Binding, flow: FlowNode, context: Context): boolean {
  if (binding.scope.execution !== context.scope.execution) return true;
  const deletes = (one: FlowNode): boolean =>
    one.key === binding.key && one.declaration?.source.kind === SourceKind.Delete;
  const isLive = reachesBack(
    flow,
    context,
    (one) => one.kind === FlowKind.Start,
    () => false,
  );
  return !isLive || reachesBack(flow, context, (one) => one.key === binding.key && !deletes(one), deletes);
}

/** Undefined if nothing defines the name. */
export function nameAt(name: string, binding: Binding | undefined, flow: FlowNode, context: Context): Type | undefined {
  const { scope } = context;
  const { execution } = scope;
  const key = binding?.key ?? name;
  const isLocal =
    binding !== undefined && binding.scope.execution === execution && binding.scope.kind !== ScopeKind.TypeParameters;
  if (isLocal && binding.declarations.length === 1 && !execution.tested.has(key)) {
    // Bound once and never tested, so there is no flow to follow.
    const [only] = binding.declarations;
    const boundAt = execution.assigned.get(key)?.[0] ?? Number.POSITIVE_INFINITY;
    if (boundAt <= flow.id && only.givesValue && only.scope.execution === execution) return storedType(only, context);
  }
  if (isLocal)
    return typeAt(
      { key, binding, dependencies: NO_KEYS, initial: () => beforeBinding(binding, context) },
      flow,
      context,
    );
  const outer = binding ? enclosingType(binding, context) : unscopedType(name, scope);
  if (outer === undefined || !(execution.tested.has(key) || execution.assigned.has(key))) return outer;
  return typeAt({ key, binding: binding ?? null, dependencies: NO_KEYS, initial: () => outer }, flow, context);
}

export function typeAtEnd(binding: Binding, context: Context): Type {
  return typeAt(
    { key: binding.key, binding, dependencies: NO_KEYS, initial: () => NEVER },
    binding.scope.execution.end,
    context,
  );
}

/** Until a module or class body binds a name, the scopes around it answer for it. */
function beforeBinding(binding: Binding, context: Context): Type {
  const { scope, name } = binding;
  if (scope.kind === ScopeKind.Module || scope.kind === ScopeKind.Class || binding.declarations.length === 0) {
    const outer = scope.lookUpOutside(name);
    const type = outer ? enclosingType(outer, context) : unscopedType(name, scope);
    if (type) return type;
  }
  if (binding.isAssignedElsewhere) return bindingType(binding);
  const isOnlyDeclared = scope.kind !== ScopeKind.Function && binding.declarations.every((one) => !one.givesValue);
  return (isOnlyDeclared ? declaredType(binding) : null) ?? NEVER;
}

/** A name of an enclosing body. What was known where this body is defined holds, unless it can change before it runs. */
function enclosingType(binding: Binding, context: Context): Type {
  if (binding.declarations.length === 0) return unscopedType(binding.name, context.scope) ?? UNKNOWN;
  const own = context.scope.execution.scope;
  const outer = own.enclosing;
  const home = binding.scope;
  if (outer === null || home.kind === ScopeKind.TypeParameters || home.file.isStub || own.definedAt.id === 0)
    return bindingType(binding);
  const runsAtOnce = own.kind === ScopeKind.Class;
  if (!runsAtOnce && home.kind === ScopeKind.Module && own.kind !== ScopeKind.Lambda) return bindingType(binding);
  const lastAssignment = outer.execution.assigned.get(binding.key)?.at(-1) ?? 0;
  if (!runsAtOnce && (lastAssignment > own.definedAt.id || binding.isAssignedElsewhere)) return bindingType(binding);
  const read = (inner: Context): Type | undefined =>
    outer.kind === ScopeKind.Class && home !== outer
      ? enclosingType(binding, inner)
      : nameAt(binding.name, binding, own.definedAt, inner);
  const type = context.state.outer ? read(new Context(outer, context.state.outer, null)) : evaluateIn(outer, read);
  return type === undefined || (type === NEVER && !outer.execution.tested.has(binding.key))
    ? bindingType(binding)
    : type;
}

function unscopedType(name: string, scope: Scope): Type | undefined {
  return (
    (name.startsWith("__") && !starImported(scope.file.scope, name) ? implicitName(name, scope) : undefined) ??
    exportType(unscopedName(scope, name)) ??
    implicitName(name, scope)
  );
}

/** The names that the interpreter binds. */
function implicitName(name: string, scope: Scope): Type | undefined {
  switch (name) {
    case "__name__":
    case "__file__":
      return strType();
    case "__cached__":
      return scope.file.target.minor < 15 ? strType() : undefined;
    case "__qualname__":
    case "__module__":
      return scope.kind === ScopeKind.Class ? strType() : undefined;
    case "__doc__":
    case "__package__":
      return looseUnion([strType(), noneType()]);
    case "__path__":
      return known("list", strType());
    case "__annotations__":
      return known("dict", strType(), ANY);
    case "__spec__":
    case "__loader__":
    case "__builtins__":
    case "__firstlineno__":
    case "__classdict__":
    case "_IncompleteInputError":
      return ANY;
    case "__debug__":
      return boolType();
    case "__class__": {
      const cls = enclosingClass(scope);
      return cls ? classOf(cls.mro[0]) : undefined;
    }
    case "reveal_type": {
      const home = loader().standard("typing_extensions");
      return home && exportType(exportOf(home, name));
    }
    default:
      return undefined;
  }
}
