/** The calls that a class builder makes of a method: `__post_init__`, and an enum's `__new__` and `__init__`. */

import type { Argument } from "../../calls/arguments.ts";
import { withoutReceiver } from "../../calls/bind-receiver.ts";
import { tryCall } from "../../calls/call.ts";
import { listed } from "../../interpreter/state/wording.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { SILENT } from "../../types/findings.ts";
import { TypeKind } from "../../types/type.ts";
import { plural, quoted } from "../phrases.ts";
import { storedAs } from "./member-compatibility.ts";

export interface Misfit {
  /** It completes a sentence about the method. */
  readonly text: string;
  /** The call raises, whatever the types are. */
  readonly isSure: boolean;
}

export function misfitOf(member: Member, cls: ClassInfo, args: readonly Argument[]): Misfit | null {
  const method = storedAs(member, cls);
  if (method.kind !== TypeKind.Callable || (method.definition?.flags ?? 0) & FunctionFlag.Wrapped) return null;
  if (method.binding === "static" && member.name !== "__new__") return null;
  const failure = tryCall(withoutReceiver(method), args, SILENT.at).nearest[0]?.failures[0];
  const isSure = !member.owner.module.isStub;
  switch (failure?.kind) {
    case "missing-arguments":
      return { text: `gets no value for ${listed(failure.parameters.map(({ name }) => name))}`, isSure };
    case "too-many-arguments":
      return { text: `takes ${plural(failure.accepted, "argument")}, and gets ${failure.given}`, isSure };
    case "argument-type": {
      const { parameter, expected, actual } = failure;
      return { text: `takes ${quoted(expected)} for \`${parameter.name}\`, and gets ${quoted(actual)}`, isSure: false };
    }
    default:
      return null;
  }
}
