/** The parameters of special methods to which CPython itself may give `None`. */

import { receiverKindOf } from "../binding/receivers.ts";
import type { Scope } from "../binding/scope.ts";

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
