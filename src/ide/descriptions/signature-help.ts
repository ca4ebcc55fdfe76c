/** The signatures of the call that is being typed, and the parameter that the cursor is at. */

import { type CallNode, NodeKind } from "../../syntax/nodes.ts";
import { fittingSignature, parameterTaking, signaturesCalled } from "../names/callees.ts";
import { classesOfObject } from "../names/receivers.ts";
import { findAt, isAt, type Spot } from "../names/spots.ts";
import { PLACEHOLDER, type View } from "../workspace/view.ts";
import { documentationOf } from "./docstrings.ts";
import { type SignatureText, signatureText } from "./signature-text.ts";

export interface SignatureChoice extends SignatureText {
  readonly documentation: string | null;
  /** Null if none of its parameters would take the argument. */
  readonly activeParameter: number | null;
}

export interface SignatureHelp {
  readonly signatures: readonly SignatureChoice[];
  readonly activeSignature: number;
}

export function signatureHelpAt(original: View, cursor: number): SignatureHelp | undefined {
  const { text } = original.module;
  const typed = text.slice(0, cursor).trimEnd();
  const awaitsValue = /[(,=]$/.test(typed) && /^\s*(?:[,)#]|$)/.test(text.slice(cursor).split("\n", 1)[0]);
  const view = awaitsValue ? original.withInsertion(cursor, PLACEHOLDER) : original;
  // A call that is not yet closed ends at its last token, which may be well before the cursor.
  const offset = awaitsValue || /[\r\n]/.test(text.slice(typed.length, cursor)) ? cursor : typed.length;
  const call = findAt(view.module, offset, (spot) =>
    isAt(spot, NodeKind.Call) && isInArguments(spot.node, view.module.text, offset) ? spot : undefined,
  );
  const signatures = call ? signaturesCalled(view, call) : [];
  if (!call || signatures.length === 0) return undefined;

  const { args } = call.node;
  const current = args.find(({ end }) => end >= offset) ?? args.at(-1);
  const before = current ? args.slice(0, args.indexOf(current)) : [];
  const cls = classesOfObject(view.typeOf(call.node.callee, call)).at(0);
  const choices = signatures.map((signature) => {
    const declarations = signature.definition?.declaration?.binding?.declarations ?? [];
    return {
      ...signatureText(signature, cls?.name ?? calleeName(call)),
      documentation: documentationOf(view, [...declarations, ...(cls?.declaration ? [cls.declaration] : [])]),
      activeParameter: parameterTaking(signature, before, current),
    };
  });
  return { signatures: choices, activeSignature: Math.max(0, fittingSignature(view, call, signatures, args)) };
}

function calleeName({ node: { callee } }: Spot<CallNode>): string {
  return "name" in callee ? callee.name : "";
}

function isInArguments({ callee, args, end }: CallNode, text: string, offset: number): boolean {
  const last = args.at(-1)?.value;
  // A generator may share the call's parentheses. Any other argument that ends the call leaves it open.
  const endsInArgument = last?.end === end && last.kind !== NodeKind.Comprehension;
  const isClosed = text[end - 1] === ")" && !endsInArgument;
  return offset > text.indexOf("(", callee.end) && (offset < end || !isClosed);
}
