/** The arguments of a call. Each is inferred once, and can then be asked how it reads under an expected type. */

import { ArgumentKind, type Span } from "../syntax/nodes.ts";
import type { Site } from "../types/findings.ts";
import type { Type, TypeVarType } from "../types/type.ts";

export enum Flexibility {
  /** It has one type, whatever is expected. */
  Rigid,
  /** A call or a condition, whose type the expected one may guide. */
  Guided,
  /** A display such as `[1]`, which may take any wider type. */
  Display,
  /** A lambda, whose parameters come from the expected type. */
  Lambda,
}

export interface Operand {
  readonly flexibility: Flexibility;
  /** With nothing expected. */
  readonly type: Type;
  /** A type that is assignable to `expected`, if the expression can have one. */
  typeFor(expected: Type): Type;
  /** Reports the very part that does not fit `expected`; false if it cannot say. */
  explain?(expected: Type, site: Site): boolean;
}

export class RigidOperand implements Operand {
  readonly flexibility = Flexibility.Rigid;
  constructor(readonly type: Type) {}

  typeFor(): Type {
    return this.type;
  }
}

export class Argument {
  /** From an item of a typed dict that may be absent. */
  isOptional = false;
  /** It is `*args` or `**kwargs` of this `ParamSpec`, or `*args` of this `TypeVarTuple`. */
  spreads: TypeVarType | null = null;

  constructor(
    /** A star stands for any number of arguments, and its operand for each of them. */
    readonly kind: ArgumentKind,
    readonly name: string,
    readonly operand: Operand,
    readonly at: Span | null,
  ) {}

  withType(type: Type): Argument {
    const copy = new Argument(this.kind, this.name, new RigidOperand(type), this.at);
    copy.isOptional = this.isOptional;
    copy.spreads = this.spreads;
    return copy;
  }
}

export function positional(value: Type | Operand, at: Span | null = null): Argument {
  return new Argument(ArgumentKind.Positional, "", "flexibility" in value ? value : new RigidOperand(value), at);
}
