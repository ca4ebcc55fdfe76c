/** The methods that return another query set of the same rows. Few authors annotate theirs. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Binding, isDunder, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { synthesizedMethod } from "../../synthesis/synthesis.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { wordSet, writtenValue } from "../toolkit/reading.ts";

export const CHAINING = wordSet(`all none filter exclude complex_filter union intersection difference select_for_update
  select_related prefetch_related annotate alias order_by distinct extra reverse defer only using fetch_mode __and__
  __or__ __xor__`);

const MAX_DEPTH = 6;

/** The user's own unannotated method of a manager or a query set, if all that it returns is a chain from its receiver. */
export function chainingMethod(cls: ClassInfo, name: string, depth = 0): FunctionDefinition | undefined {
  const member = findInClass(cls, name);
  const [declaration, second] = member && !libraryOf(member.owner.module) ? member.declarations : [];
  if (second || declaration?.source.kind !== SourceKind.Function || depth > MAX_DEPTH) return undefined;
  const { returns, decorators, isAsync } = declaration.source.node;
  if (returns || isAsync || decorators.length > 0 || declaration.scope.file.isStub) return undefined;
  const scope = bodyScope(declaration);
  const seen = new Set<Binding>();
  const isChain = (node: Expression | null): boolean => {
    if (node?.kind === NodeKind.Name) {
      const binding = scope.bindings.get(node.name);
      if (!binding || receiverNamedBy(node, scope) === "instance" || seen.has(binding)) return binding !== undefined;
      seen.add(binding);
      return binding.declarations.every((one) => isChain(writtenValue(one)?.node ?? null));
    }
    if (node?.kind !== NodeKind.Call) return false;
    const { callee } = node;
    if (callee.kind !== NodeKind.Attribute) return originOf(callee, scope) === "super";
    const isLink =
      CHAINING.has(callee.name) || callee.name === "get_queryset" || chainingMethod(cls, callee.name, depth + 1);
    return Boolean(isLink) && isChain(callee.value);
  };
  const { execution } = scope;
  const alwaysChains = execution.returns.length > 0 && execution.returns.every(({ value }) => isChain(value));
  return alwaysChains && execution.yields.length === 0 ? functionOf(declaration) : undefined;
}

/** That method, as a subclass `owner` has it with its result filled in. */
export function chainedMember(owner: ClassInfo, base: ClassInfo, name: string, returns: Type): Member | undefined {
  const definition = isDunder(name) ? undefined : chainingMethod(base, name);
  const member = definition && synthesizedMethod(owner, name, () => definition.signature().with({ returns }));
  return member && { ...member, declarations: [definition.declaration] };
}
