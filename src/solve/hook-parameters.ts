/** What a method is given by callers that are not in sight: by CPython, and by those of the method that it overrides. */

import { receiverKindOf } from "../binding/receivers.ts";
import { type Declaration, isDunder, type Scope, SourceKind } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import { isNone } from "../types/build.ts";
import type { Member } from "../types/class-info.ts";
import { unknownInstance } from "../types/substitute.ts";
import { type Type, TypeKind } from "../types/type.ts";

export interface HookParameters {
  /** They are `None` together. */
  readonly positions: readonly number[];
  /** Completes "it is `None` ...". */
  readonly occasion: string;
  /** Any use of the class comes to that, and not only one that its author may never make. */
  readonly isUsual: boolean;
}

export const COMPARED: HookParameters = {
  positions: [1],
  occasion: "in a comparison with that, as any object may stand there",
  isUsual: false,
};
const EXITED: HookParameters = { positions: [1, 2, 3], occasion: "where the block raises nothing", isUsual: true };

const HOOKS = new Map<string, HookParameters>([
  ["__get__", { positions: [1], occasion: "where the attribute is read from the class", isUsual: false }],
  ["__eq__", COMPARED],
  ["__ne__", COMPARED],
  ["__exit__", EXITED],
  ["__aexit__", EXITED],
]);

export function hookParametersOf({ declaration }: Scope): HookParameters | undefined {
  const hook = HOOKS.get(declaration?.binding?.name ?? "");
  return hook && declaration && receiverKindOf(declaration) === "instance" ? hook : undefined;
}

/**
 * The class that the overridden method declares for the parameter of the same position, and so what its callers give. A base
 * may also take `None` or any item for the sake of other subclasses, so neither is inherited.
 */
export function inheritedType({ declaration }: Scope, position: number): Type | null {
  if (declaration?.source.kind !== SourceKind.Function || receiverKindOf(declaration) !== "instance") return null;
  const { name, node } = functionOf(declaration);
  const base = !isDunder(name) && node.decorators.length === 0 ? overridden(declaration)?.type() : undefined;
  if (base?.kind !== TypeKind.Callable || base.parameters.length !== node.parameters.length) return null;
  const { kind, type } = base.parameters[position];
  const isPositional = kind <= ParameterKind.Standard && node.parameters[position].kind <= ParameterKind.Standard;
  return isPositional && type.kind === TypeKind.Instance && !isNone(type) ? unknownInstance(type.cls) : null;
}

/** An override has to keep the signature of its base, and is called by whoever knows only that. */
export function overridden(method: Declaration | null): Member | undefined {
  const { owner, name } = method?.source.kind === SourceKind.Function ? functionOf(method) : { owner: null, name: "" };
  return owner ? findInClass(owner, name, owner) : undefined;
}
