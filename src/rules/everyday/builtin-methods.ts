/** A call, on a value of unknown type, of a method that only builtins have, with arguments that none of them takes. */

import { Argument, RigidOperand } from "../../calls/arguments.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { isDefinedInPackage } from "../../summaries/users.ts";
import { ArgumentKind, type CallNode, NodeKind } from "../../syntax/nodes.ts";
import type { Finding } from "../../types/findings.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { isDynamic, UNKNOWN } from "../../types/type.ts";
import { knownClass } from "../../types/universe.ts";
import type { Survey } from "./survey.ts";
import { MARKS } from "./test-subjects.ts";

/** Libraries that borrow one of these names keep its positional parameters. They do not for `split`, `get` or `replace`. */
const OWNERS = new Map<string, readonly KnownClass[]>([
  ...`startswith endswith strip lstrip rstrip rsplit splitlines rpartition rfind rindex ljust rjust zfill lower upper
    isdigit isalpha isalnum isspace isupper islower removeprefix removesuffix`
    .split(/\s+/)
    .map((name) => [name, ["str", "bytes"]] as const),
  ["bit_length", ["int"]],
  ["setdefault", ["dict"]],
]);

export function checkBuiltinMethod(call: CallNode, survey: Survey): void {
  const { callee } = call;
  const owners = callee.kind === NodeKind.Attribute ? ownersOf(callee.name, call) : undefined;
  if (!owners || callee.kind !== NodeKind.Attribute || !isDynamic(survey.typeOf(callee.value))) return;
  const isOnClass = "name" in callee.value && callee.value.name === "__class__";
  if (isOnClass || call.args.some(({ kind }) => kind !== ArgumentKind.Positional)) return;
  const args = call.args.map(({ kind, name, value }): Argument => {
    // The stub of `splitlines` asks for a `bool`, and CPython takes any number.
    const type = MARKS.includes(value.kind) && callee.name !== "splitlines" ? survey.typeOf(value) : UNKNOWN;
    return new Argument(kind, name, new RigidOperand(type), value);
  });
  const refuses = (owner: KnownClass): boolean => {
    const method = findAttribute(unknownInstance(knownClass(owner)), callee.name);
    const findings: Finding[] = [];
    if (method) callValue(method, args, { at: call, findings, expected: null, isCertain: false });
    return findings.length > 0;
  };
  if (!owners.every(refuses) || isDefinedInPackage(callee.name, survey.module)) return;
  const message = `these arguments do not fit \`${owners[0]}.${callee.name}\`, and the package defines no other \`${callee.name}\``;
  survey.reportCrash("unfit-argument", "TypeError", call, message, { notes: [["CPython raises TypeError"]] });
}

/** Whatever else has a `split` takes no number before a string. */
function ownersOf(name: string, { args: [first, second] }: CallNode): readonly KnownClass[] | undefined {
  const isBackwards =
    first?.value.kind === NodeKind.Number && second?.value.kind === NodeKind.String && second.name === "";
  return OWNERS.get(name === "split" && isBackwards ? "rsplit" : name);
}
