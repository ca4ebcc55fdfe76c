/** All that relations need from later layers: what a value's members are, and how it is called. */

import { perAnalysis } from "../query/database.ts";
import type { Type } from "../types/type.ts";

export interface Structure {
  /** The member as it is read from `value`, with `Self` standing for `self`. */
  read(value: Type, name: string, self: Type): Type | undefined;
  /** What may be assigned to the member; undefined if it is read-only. */
  write(value: Type, name: string, self: Type): Type | undefined;
  /** A function type, or a dynamic one; undefined if the value cannot be called. */
  asCallable(value: Type): Type | undefined;
}

const slot = perAnalysis((): { current: Structure | null } => ({ current: null }));

export function provideStructure(provided: Structure): void {
  slot().current = provided;
}

export function structure(): Structure {
  const { current } = slot();
  if (current === null) throw new Error("no structure was provided");
  return current;
}
