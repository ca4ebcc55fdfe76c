/** Says why one type is not assignable to another. */

import { isAssignable } from "../../relations/assignable.ts";
import { protocolMismatch } from "../../relations/protocols.ts";
import { variancesOf } from "../../relations/variance.ts";
import { isNone } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { Variance } from "../../types/definitions.ts";
import { upcast } from "../../types/substitute.ts";
import { type InstanceType, type Type, TypeKind } from "../../types/type.ts";
import { filterUnion } from "../../types/unions.ts";
import type { Note } from "../diagnostic.ts";
import { quoted } from "../phrases.ts";

export interface Explanation {
  readonly notes: Note[];
  readonly help: string | null;
}

const READ_ONLY_FORMS = new Map([
  ["list", "Sequence"],
  ["dict", "Mapping"],
  ["set", "collections.abc.Set"],
]);

export function explainMismatch(actual: Type, expected: Type): Explanation {
  if (actual.kind === TypeKind.Union) {
    const misfit = filterUnion(actual, (member) => !isAssignable(member, expected));
    if (isNone(misfit)) return { notes: [], help: "rule out `None` first" };
    if (misfit !== actual) return { notes: [[`it may be ${quoted(misfit)}`]], help: null };
  }
  if (expected.kind !== TypeKind.Instance) return { notes: [], help: null };
  const ancestor = actual.kind === TypeKind.Instance ? upcast(actual, expected.cls) : undefined;
  if (ancestor) return explainArguments(ancestor, expected);
  const reason =
    expected.cls.is(ClassFlag.Protocol) && actual.kind !== TypeKind.Union ? protocolReason(actual, expected) : null;
  return { notes: reason ? [[reason]] : [], help: null };
}

function explainArguments(actual: InstanceType, expected: InstanceType): Explanation {
  const { cls } = expected;
  const variances = variancesOf(cls);
  const index = actual.args.findIndex(
    (argument, at) =>
      variances[at] === Variance.Invariant &&
      isAssignable(argument, expected.args[at]) &&
      !isAssignable(expected.args[at], argument),
  );
  if (index < 0) return { notes: [], help: null };
  const readOnly = READ_ONLY_FORMS.get(cls.standardName);
  return {
    notes: [
      [
        `\`${cls.name}\` is invariant, so ${quoted(actual.args[index])} must be exactly ${quoted(expected.args[index])}`,
      ],
    ],
    help: readOnly ? `if it is only read, declare it as a \`${readOnly}\`` : null,
  };
}

function protocolReason(actual: Type, protocol: InstanceType): string | null {
  const mismatch = protocolMismatch(actual, protocol);
  if (mismatch === null) return null;
  const name = `\`${mismatch.name}\``;
  switch (mismatch.why) {
    case "missing":
      return `${quoted(actual)} has no ${name}`;
    case "type":
      return `its ${name} is ${quoted(mismatch.actual)}, and the protocol asks for ${quoted(mismatch.expected)}`;
    case "read-only":
      return `its ${name} is read-only, and the protocol's can be assigned`;
    case "not-class-variable":
      return `its ${name} is not a class variable`;
    case "not-instance-variable":
      return `its ${name} is not an instance variable`;
  }
}
