/** Rewrites that leave the syntax tree as it is. */

import { type Expression, NodeKind } from "../../src/syntax/nodes.ts";
import type { SyntaxNode } from "../../src/syntax/walk.ts";
import {
  type Edit,
  edited,
  insertion,
  inTurn,
  isBareString,
  isSimple,
  lineBefore,
  nodesOf,
  type Rewrite,
  statementsOf,
  treeOf,
} from "./editing.ts";
import { CODE_LIKE } from "./prose.ts";

const SHARE = 0.4;

/** Without the insides of f-strings and patterns, which have a grammar of their own. */
const plainNodesOf = (source: string) =>
  nodesOf(treeOf(source).statements, ({ kind }) => kind !== NodeKind.FormattedString && kind <= NodeKind.ClassDef);

/** The parts of a node that may be put in parentheses. */
function operandsOf(node: SyntaxNode): readonly (Expression | null)[] {
  switch (node.kind) {
    case NodeKind.Attribute:
    case NodeKind.Subscript:
    case NodeKind.Return:
    case NodeKind.AugmentedAssign:
      return [node.value];
    case NodeKind.Assign:
      return [...node.targets, node.value];
    case NodeKind.AnnotatedAssign:
      return [node.annotation, node.value];
    case NodeKind.Call:
      // A generator that is the only argument shares the call's parentheses.
      return [node.callee, ...node.args.flatMap(({ value }) => (value.end < node.end ? value : []))];
    case NodeKind.If:
      return node.branches.map(({ test }) => test);
    case NodeKind.ClassDef:
      return [...node.decorators, ...node.args.map(({ value }) => value)];
    case NodeKind.FunctionDef:
      return [...node.decorators, node.returns];
    default:
      return [];
  }
}

const withParentheses: Rewrite = (source, dice) => {
  const nodes = plainNodesOf(source);
  // CPython does not take `(a).b: int` for a target.
  const annotated = new Set(nodes.flatMap((node) => (node.kind === NodeKind.AnnotatedAssign ? node.target.start : [])));
  const operands = nodes.flatMap(operandsOf).flatMap((node) => (node && !annotated.has(node.start) ? node : []));
  const imports = nodes.flatMap((node) =>
    node.kind === NodeKind.ImportFrom && node.names[0] && source[node.end - 1] !== ")"
      ? { start: node.names[0].start, end: node.end }
      : [],
  );
  const edits = dice.some([...operands, ...imports], SHARE).flatMap(({ start, end }) => {
    const gap = dice.pick(["", "\n", `  # ${dice.pick(CODE_LIKE)}\n      `]);
    return [insertion(start, `(${gap}`), insertion(end, `${gap})`)];
  });
  return edited(source, edits);
};

/** Around dots, before the bracket of a call, and after `def`, `class` and `import`. */
const withGaps: Rewrite = (source, dice) => {
  const places = plainNodesOf(source).flatMap((node) => {
    if (node.kind === NodeKind.Attribute) return [node.value.end, node.nameStart];
    if (node.kind === NodeKind.Call) return node.callee.end;
    if (node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef) return [node.name.start, node.name.end];
    if (node.kind === NodeKind.Import) return node.modules.map(({ start }) => start);
    return node.kind === NodeKind.ImportFrom ? node.path.flatMap(({ start, end }) => [start, end]) : [];
  });
  return edited(
    source,
    dice.some(places, SHARE).map((at) => insertion(at, dice.pick([" ", " \\\n", "\\\n\t  "]))),
  );
};

/** Joins simple statements with `;`, and moves a block of one to the line of its header. */
const withLinesJoined: Rewrite = (source, dice) => {
  const simple = statementsOf(source).filter(isSimple);
  const edits = simple.flatMap((node, index): Edit[] => {
    const indentation = lineBefore(source, node.start);
    const lineBreak = node.start - indentation.length - 1;
    if (indentation.trim() !== "" || !dice.chance(SHARE)) return [];
    const previous = simple[index - 1];
    if (previous?.end === lineBreak && lineBefore(source, previous.start) === indentation)
      return [[lineBreak, node.start, "; "]];
    const next = /^\n+( *)[^\s#]/.exec(source.slice(node.end));
    const isAlone = next !== null && next[1].length < indentation.length;
    return isAlone && /^[^#]*:$/.test(lineBefore(source, lineBreak)) ? [[lineBreak, node.start, " "]] : [];
  });
  return edited(source, edits);
};

const withOtherQuotes: Rewrite = (source) => {
  const edits = plainNodesOf(source).flatMap(({ kind, start, end }): Edit[] => {
    const content = kind === NodeKind.String ? /^"([^"'\\]*)"$/.exec(source.slice(start, end))?.[1] : undefined;
    return content === undefined ? [] : [[start, end, `'${content}'`]];
  });
  return edited(source, edits);
};

const withOtherWhitespace: Rewrite = (source, dice) => {
  const [step, lineBreak] = [dice.pick(["\t", " ", "        "]), dice.pick(["\n", "\r\n"])];
  const isRegular = statementsOf(source).every(
    (node) => !isBareString(node) || !source.slice(node.start, node.end).includes("\n "),
  );
  const indented = isRegular ? source.replace(/^(?: {4})+/gm, (spaces) => step.repeat(spaces.length / 4)) : source;
  return indented.replaceAll("\n", lineBreak);
};

const relaid = inTurn(withOtherQuotes, withLinesJoined, withParentheses, withGaps, withOtherWhitespace);

/** An ignore comment or a type comment belongs to its line. */
export const withOtherLayout: Rewrite = (source, dice) =>
  /# *type:/.test(source) || treeOf(source).ignores.length > 0 ? source : relaid(source, dice);
