/** An operand whose type can be worked out again for an expected one, without walking its expression again. */

import { Flexibility, type Operand } from "../../calls/arguments.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { Contains, isDynamic, type Type } from "../../types/type.ts";

export class GuidedOperand implements Operand {
  private guided: Map<Type, Type> | null = null;

  constructor(
    readonly type: Type,
    private readonly guide: (expected: Type) => Type,
    /** A guide that has looked at each part gives the truth even when that does not fit. */
    private readonly trust: "trusted" | "tentative" = "tentative",
    readonly flexibility = Flexibility.Guided,
  ) {}

  typeFor(expected: Type): Type {
    const { type } = this;
    if (
      isDynamic(expected) ||
      (!(
        type.contains &
        (this.flexibility === Flexibility.Display ? Contains.Gradual : Contains.Unknown | Contains.Loose)
      ) &&
        isAssignable(type, expected))
    )
      return type;
    let result = this.guided?.get(expected);
    if (result === undefined) {
      result = this.guide(expected);
      if (this.trust === "tentative" && (isDynamic(result) || !isAssignable(result, expected))) result = type;
      this.guided ??= new Map();
      this.guided.set(expected, result);
    }
    return result;
  }
}
