/** Reads back what edits make of a module, before that is written. */

import type { Edit } from "../../rules/edit.ts";
import { type FunctionDefNode, NodeKind } from "../../syntax/nodes.ts";
import { parseAnnotation, parseModule } from "../../syntax/parse.ts";
import { isSameTree } from "../../syntax/same-tree.ts";
import { editText } from "./apply.ts";

/** Under the oldest grammar, so that syntax which only a later Python takes counts as a new problem. */
const parse = (text: string) => parseModule(text, { minor: 0, deferBodies: false, isStub: false });

const RECEIVER = /^(?:self|cls)(?:, )?$/;

const isFunction = (part: object): part is FunctionDefNode => "parameters" in part && "decorators" in part;

function withReceiver(node: FunctionDefNode, edits: readonly Edit[]): FunctionDefNode {
  const edit = edits.find(({ start }) => node.name.end < start && start < node.body.start);
  const [model] = edit ? parse(`def f(${edit.text}): pass`).statements : [];
  return model && isFunction(model) ? { ...node, parameters: [...model.parameters, ...node.parameters] } : node;
}

/**
 * The edits that do what they mean. One that spans a call means its own text, read by itself. One that adds
 * `self` or `cls` means a new first parameter, and any other means the tree to stay as it is.
 * They must be in order, and must not overlap.
 */
export function soundEdits<One extends Edit>(text: string, edits: readonly One[]): One[] {
  const before = parse(text);
  const areSound = (tried: readonly Edit[]): boolean => {
    const after = parse(editText(text, tried));
    const byStart = new Map(tried.map((edit) => [edit.start, edit]));
    const receivers = tried.filter(({ start, end, text }) => start === end && RECEIVER.test(text));
    const meant = (part: object): object => {
      if (isFunction(part)) return withReceiver(part, receivers);
      const { kind, start = -1, end } = part as { kind?: NodeKind; start?: number; end?: number };
      const edit = kind === NodeKind.Call && "callee" in part ? byStart.get(start) : undefined;
      return (edit && edit.end === end && parseAnnotation(edit.text, text.length)) || part;
    };
    return after.problems.length <= before.problems.length && isSameTree(before.statements, after.statements, meant);
  };
  const extended = (kept: One[], tried: readonly One[]): One[] => {
    if (tried.length === 0 || areSound([...kept, ...tried])) return [...kept, ...tried];
    const half = tried.length >> 1;
    return half === 0 ? kept : extended(extended(kept, tried.slice(0, half)), tried.slice(half));
  };
  return extended([], edits);
}
