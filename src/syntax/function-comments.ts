/**
 * The type comments of a function (PEP 484), read as the quoted annotations that they stand for. Like those, they are
 * never evaluated, so later layers need not tell the two apart.
 */

import { type FunctionDefNode, NodeKind, type ParameterNode, type StringNode } from "./nodes.ts";

export interface TypeComment {
  /** Where `text` stands. */
  readonly start: number;
  readonly text: string;
}

type Signature = Pick<FunctionDefNode, "parameters" | "returns" | "body">;

const STRING_OR_PUNCTUATION = /"[^"]*"|'[^']*'|[()[\]{},]/g;
const ARROW = /^\s*->/;

/** `start` is where the parameters open. A written annotation wins over a comment. */
export function withTypeComments(signature: Signature, start: number, all: readonly TypeComment[], text: string) {
  const comments = all.slice(all.findLastIndex((one) => one.start < start) + 1);
  const inHeader = comments.filter((one) => one.start < signature.body.start);
  if (inHeader.length === 0) return signature;

  const last = signature.parameters.at(-1);
  const whole = inHeader.find((one) => one.start >= (last ? endOf(last) : start) && isSignature(one));
  const written = whole && readSignature(whole, signature.parameters.length);
  const parameters = signature.parameters.map((parameter, index, siblings) => {
    const next = siblings[index + 1]?.start ?? signature.body.start;
    const own = inHeader.find((one) => one !== whole && one.start > endOf(parameter) && one.start < next);
    // After the closing parenthesis, a comment is no longer about the last parameter.
    const isOwn = own !== undefined && /^[^\n:]*#[^#]*$/.test(text.slice(endOf(parameter), own.start));
    const comment = written?.parameters.at(index - siblings.length) ?? (isOwn ? own : undefined);
    return parameter.annotation || !comment ? parameter : { ...parameter, annotation: quoted(comment) };
  });
  // A comment that does not fit is no type expression as a whole, and is reported as that.
  const returns = written?.returns ?? whole;
  return { ...signature, parameters, returns: signature.returns ?? (returns ? quoted(returns) : null) };
}

const endOf = (parameter: ParameterNode): number => (parameter.defaultValue ?? parameter).end;
const isSignature = ({ text }: TypeComment): boolean => text.startsWith("(") && text.includes("->");

/** The type of a method's receiver may be left out, and `(...)` leaves out all. */
function readSignature({ start, text }: TypeComment, count: number) {
  const part = (from: number, to: number): TypeComment => {
    const type = text.slice(from, to).replace(/^\s*\*{0,2}\s*/, "");
    return { start: start + to - type.length, text: type.trimEnd() };
  };
  const parts: TypeComment[] = [];
  let depth = 0;
  let from = 1;
  for (const { 0: token, index } of text.matchAll(STRING_OR_PUNCTUATION)) {
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
    if (depth > 1 || (depth === 1 && token !== ",")) continue;
    parts.push(part(from, index));
    from = index + 1;
    if (depth === 0) break;
  }
  const arrow = ARROW.exec(text.slice(from));
  const given = parts.filter((one) => one.text !== "");
  const isOpen = given.length === 1 && given[0].text === "...";
  if (!arrow || (!isOpen && given.length !== count && given.length !== count - 1)) return undefined;
  return { parameters: isOpen ? [] : given, returns: part(from + arrow[0].length, text.length) };
}

function quoted({ start, text }: TypeComment): StringNode {
  return { kind: NodeKind.String, start, end: start + text.length, isBytes: false, value: text, valueStart: start };
}
