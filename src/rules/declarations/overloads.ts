/** A run of `@overload` definitions: its length, its decorators and its implementation. */

import { SourceKind } from "../../binding/scope.ts";
import { withoutReceiver } from "../../calls/bind-receiver.ts";
import { type FunctionDefinition, overloadsOf } from "../../inference/functions/functions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { isSignatureAssignable } from "../../relations/signatures.ts";
import { unknownArgument } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { substituteCallable } from "../../types/substitute.ts";
import { type CallableType, NEVER, TypeKind } from "../../types/type.ts";
import type { Note } from "../diagnostic.ts";
import { quoted } from "../phrases.ts";
import { placeOf } from "../reporter.ts";
import type { Inspection } from "./inspection.ts";
import { checkOverlaps } from "./overlaps.ts";
import { signatureDifference } from "./signature-differences.ts";

/** Does its work at the last definition of the run. */
export function checkOverloads(last: FunctionDefinition, inspection: Inspection): void {
  const { declaration, name } = last;
  const isOverload = (last.flags & FunctionFlag.Overload) !== 0;
  const all = declaration.binding?.declarations ?? [];
  if (!isOverload && all.length === 1) return;
  const next = all[all.indexOf(declaration) + 1];
  if (isOverload && next?.source.kind === SourceKind.Function) return;
  const overloads = overloadsOf(declaration);
  if (overloads.length === 0) return;
  const implementation = isOverload ? null : last;
  const report = ({ node }: FunctionDefinition, message: string): void =>
    inspection.report("overload-definition", node.name, message);
  // Another version or platform may have more of them.
  const isComplete = !declaration.binding?.isHidden;
  if (overloads.length === 1 && isComplete) report(overloads[0], `\`${name}\` has only one overload`);
  else if (!implementation && !next && isComplete && needsImplementation(overloads) && inspection.runs(last.node))
    report(overloads[0], `the overloads of \`${name}\` have no implementation`);
  const odd = [...overloads, last].find(({ binding }) => binding !== overloads[0].binding);
  if (odd)
    report(odd, `\`@staticmethod\` or \`@classmethod\` must stand on all definitions of \`${name}\`, or on none`);
  for (const overload of overloads.slice(implementation ? 0 : 1)) {
    if (!(overload.flags & (FunctionFlag.Final | FunctionFlag.Override))) continue;
    const mark = overload.flags & FunctionFlag.Final ? "@final" : "@override";
    report(overload, `\`${mark}\` belongs only on the ${implementation ? "implementation" : "first overload"}`);
  }
  if (!odd) checkOverlaps(overloads, inspection);
  if (implementation && !odd) overloads.every((one) => checkConsistency(one, implementation, inspection));
}

function needsImplementation(overloads: readonly FunctionDefinition[]): boolean {
  const { owner } = overloads[0];
  if (owner?.is(ClassFlag.Protocol)) return false;
  const mayBeAbstract =
    owner?.is(ClassFlag.UnknownMetaclass) || owner?.header.metaclass?.cls.derivesFromKnown("abc.ABCMeta");
  return !mayBeAbstract || !overloads.some(({ flags }) => flags & FunctionFlag.Abstract);
}

export function callableOf(definition: FunctionDefinition): CallableType | null {
  const type = definition.type();
  if (type.kind !== TypeKind.Callable) return null;
  return definition.owner && (type.binding !== "static" || definition.name === "__new__")
    ? withoutReceiver(type)
    : type;
}

/** An implementation serves all the overloads at once, so its variables need not agree with those of any one. */
function withoutVariables(signature: CallableType): CallableType {
  return substituteCallable(signature, unknownArgument);
}

/** False once it has reported. */
function checkConsistency(
  overload: FunctionDefinition,
  implementation: FunctionDefinition,
  inspection: Inspection,
): boolean {
  const [promised, written] = [callableOf(overload), callableOf(implementation)];
  if (!promised || !written) return true;
  const actual = withoutVariables(written);
  const report = (message: string, reason: string | null): false => {
    const notes: Note[] = [["the overload is at ", placeOf(overload.declaration)], ...(reason ? [[reason]] : [])];
    inspection.report("overload-definition", implementation.node.name, message, { notes });
    return false;
  };
  // An implementation may spell out the keys of an unpacked typed dict, as callers can name no others.
  const parameters = promised.parameters.filter(({ isUnpacked, type }) => !isUnpacked || type !== NEVER);
  const calls = promised.with({ parameters, returns: null });
  if (!isSignatureAssignable(actual, calls))
    return report("the implementation does not take all the calls of an overload", signatureDifference(actual, calls));
  const { returns } = withoutVariables(promised);
  if (!returns || !actual.returns || isAssignable(returns, actual.returns)) return true;
  const [given, declared] = [quoted(promised.returnType), quoted(written.returnType)];
  return report(`an overload returns ${given}, which is not assignable to the implementation's ${declared}`, null);
}
