/** Functions that lack annotations, and the calls and decorators through which they reach annotated code. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { Origin } from "../../modules/source-module.ts";
import { type CallNode, type FunctionDefNode, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { FunctionFlag, type FunctionInfo } from "../../types/definitions.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { placeOf, type Reporter } from "../reporter.ts";
import type { Observed } from "./observed.ts";

/** Their result can only be `None`. */
const INITIALISERS = ["__init__", "__init_subclass__"];

function hasAnnotations({ parameters, returns }: FunctionDefNode): boolean {
  return returns !== null || parameters.some(({ annotation }) => annotation !== null);
}

export function checkAnnotations(definition: FunctionDefinition, reporter: Reporter): void {
  const { node, name, owner, binding } = definition;
  const isBound = owner !== null && (binding !== "static" || name === "__new__");
  const hasReceiver = isBound && node.parameters[0]?.kind <= ParameterKind.Standard;
  const parameters = node.parameters.slice(Number(hasReceiver));
  if (!hasAnnotations(node) && parameters.length > 0) {
    reporter.report("untyped-function", node.name, `\`${name}\` has no annotations`);
    return;
  }
  const bare = parameters.filter(({ annotation }) => annotation === null).map((one) => one.name.name);
  if (bare.length > 0)
    reporter.report("missing-parameter-type", node.name, `\`${name}\` has no annotation for ${listed(bare)}`);
  if (node.returns !== null || (owner !== null && INITIALISERS.includes(name) && hasAnnotations(node))) return;
  const { returns, yields } = bodyScope(definition.declaration).execution;
  const givesNothing = yields.length === 0 && returns.every(({ value }) => value === null);
  reporter.report("missing-return-type", node.name, `\`${name}\` does not say what it returns`, {
    help: givesNothing ? "write `-> None` if it returns nothing" : null,
  });
}

/** Code in a function without annotations has not asked to be held to the strict rules. */
export function isInAnnotatedCode(inner: Scope): boolean {
  let scope: Scope | null = inner;
  while (scope !== null && scope.kind !== ScopeKind.Function) scope = scope.parent;
  return !scope?.declaration || hasAnnotations(functionOf(scope.declaration).node);
}

/** The function that a call of `callee` runs, if that has no annotation. A library without `py.typed` promises none. */
function unannotatedTarget(callee: Type | undefined): FunctionInfo | undefined {
  const target = callee?.kind === TypeKind.Class ? initialiserOf(callee.instance) : callee;
  const definition = target?.kind === TypeKind.Callable ? target.definition : null;
  if (!definition?.node || hasAnnotations(definition.node) || definition.flags & FunctionFlag.Wrapped) return undefined;
  return definition.module.origin === Origin.UntypedLibrary ? undefined : definition;
}

function initialiserOf(instance: Type): Type | undefined {
  return instance.kind === TypeKind.Instance ? findInClass(instance.cls, "__init__")?.type() : undefined;
}

const definedAt = ({ qualifiedName, declaration }: FunctionInfo) =>
  declaration ? [[`\`${qualifiedName}\` is defined at `, placeOf(declaration)]] : [];

export function checkCall(node: CallNode, scope: Scope, observed: Observed, reporter: Reporter): void {
  const target = unannotatedTarget(observed.get(node.callee)?.type);
  if (!target || !isInAnnotatedCode(scope)) return;
  const message = `this call is not checked, as \`${target.qualifiedName}\` has no annotations`;
  reporter.report("untyped-call", node, message, { notes: definedAt(target) });
}

export function checkDecorators({ node, name }: FunctionDefinition, observed: Observed, reporter: Reporter): void {
  if (!hasAnnotations(node)) return;
  for (const decorator of node.decorators) {
    const maker = observed.get(decorator.kind === NodeKind.Call ? decorator.callee : decorator)?.type;
    // What a class makes of the function is an instance, whatever its `__init__` says.
    const target = maker?.kind === TypeKind.Class ? undefined : unannotatedTarget(maker);
    if (!target) continue;
    const message = `\`${target.qualifiedName}\` has no annotations, so \`${name}\` loses its own`;
    reporter.report("untyped-decorator", decorator, message, { notes: definedAt(target) });
  }
}
