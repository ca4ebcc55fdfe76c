/** Random edits of any node of a module's tree: it is removed, moved, copied, wrapped, renamed or laid out anew. */

import { NodeKind, type Span } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";
import type { Dice } from "../data-model/dice.ts";

const parse = (text: string) => parseModule(text, { minor: 13, deferBodies: false, isStub: false });

const isStatement = ({ kind }: SyntaxNode): boolean =>
  kind >= NodeKind.ExpressionStatement && kind <= NodeKind.ClassDef;
const isPattern = ({ kind }: SyntaxNode): boolean => kind > NodeKind.ClassDef;

/** `$` is a word of the project, and `@@` the old text. */
const EXPRESSIONS =
  `None | 1 | "text" | True | $ | $.$ | $() | $($, $=1) | $[$] | $[1:] | [@@] | (@@, 1) | {@@} | {"$": @@}
  | (@@ or None) | (not @@) | (@@ + 1) | (@@ is None) | (@@ if $ else None) | (lambda: @@) | ($ := @@) | [*@@] | f"{$}"
  | [$ for $ in @@] | (await @@) | (yield @@) | int | str | list[int] | (int|None) | "$" | type("$", (), {})`.split(
    /\s+\| /,
  );
const PATTERNS = ["_", "1", "$", "$()", "$($=_)", "[@@, *_]", '{"$": @@}', "(@@ | None)"];
const STATEMENTS =
  `pass | return | return $ | raise ValueError | assert $ | del $ | del $.$ | break | continue | global $
  | nonlocal $ | $ = None | $: int = 1 | $ += 1 | $.$ = 1 | $.$, $.$ = 1, "" | self.$ = None | $.$.append(1) | $["$"] = 1
  | setattr($, "$", 1) | globals()["$"] = 1 | type $ = int | import sys | exit() | $() | __slots__ = ("$",) | __all__ = ["$"]
  | "A word on $." | # $ | def $(self, $=None): return $ | def __getattr__(*$): ... | class $($): ...`.split(/\s+\| /);
const WRAPPERS = [
  "if $:\n@@",
  "if $ is None:\n    pass\nelse:\n@@",
  "if False:\n@@",
  "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n@@",
  "try:\n@@\nexcept Exception as $:\n    pass",
  "for $ in ():\n@@",
  "while $:\n@@",
  "with $:\n@@",
  "match $:\n  case $():\n@@",
  "def $():\n@@",
  "class $:\n@@",
];
const DECORATORS = ["property", "staticmethod", "classmethod", "$", "$($)", "$($=True)"];

export interface Edited {
  readonly text: string;
  /** That of the node that was chosen. */
  readonly kind: NodeKind;
}

function nodesOf(text: string): SyntaxNode[] {
  const nodes: SyntaxNode[] = [...parse(text).statements];
  for (const node of nodes) forEachChild(node, (child) => nodes.push(child));
  return nodes;
}

const replaced = (text: string, { start, end }: Span, by: string): string =>
  text.slice(0, start) + by + text.slice(end);
const indented = (code: string, indent: string): string => code.replaceAll("\n", `\n${indent}`);

/** A statement with its decorators, and its text as it would stand at the margin. */
function extentOf(node: SyntaxNode, text: string): Span & { readonly indent: string; readonly code: string } {
  const start =
    "decorators" in node && node.decorators[0] ? text.lastIndexOf("@", node.decorators[0].start) : node.start;
  const indent = /^ */.exec(text.slice(text.lastIndexOf("\n", start - 1) + 1))?.[0] ?? "";
  return { start, end: node.end, indent, code: text.slice(start, node.end).replaceAll(`\n${indent}`, "\n") };
}

class Editor {
  private readonly nodes: SyntaxNode[];
  private readonly words: string[];

  constructor(
    private readonly text: string,
    /** Another module of the project, which lends words and statements. */
    private readonly other: string,
    private readonly dice: Dice,
  ) {
    this.nodes = nodesOf(text);
    this.words = `${text} ${other} spare`.match(/[A-Za-z_]\w*/g) ?? [];
  }

  private fill(template: string, old = ""): string {
    return template.replace(/\$|@@/g, (mark) => (mark === "$" ? this.dice.pick(this.words) : old));
  }

  attempt(): Edited {
    const { dice, nodes, text } = this;
    if (nodes.length === 0) return { text: `${text}\n${this.fill(dice.pick(STATEMENTS))}\n`, kind: NodeKind.Pass };
    // Rare kinds get their turn, and so do the statements that other modules see most of.
    const kind = dice.pick([...new Set(nodes.map((one) => one.kind))]);
    const isByKind = dice.chance(0.5);
    const node = dice.pick(nodes.filter((one) => (isByKind ? one.kind === kind : isStatement(one))));
    const inPlace = () => (isStatement(node) ? this.statement(node) : this.part(node));
    return { text: (dice.chance(0.5) && this.detail(node)) || inPlace(), kind: node.kind };
  }

  private part(node: SyntaxNode): string {
    const { dice, text } = this;
    const old = text.slice(node.start, node.end);
    if (dice.chance(0.25)) {
      const other = dice.pick(this.nodes.filter((one) => !isStatement(one) && isPattern(one) === isPattern(node)));
      return replaced(text, node, text.slice(other.start, other.end));
    }
    return replaced(text, node, this.fill(dice.pick(isPattern(node) ? PATTERNS : EXPRESSIONS), old));
  }

  private statement(node: SyntaxNode): string {
    const { dice, text } = this;
    const own = extentOf(node, text);
    const put = (code: string): string => replaced(text, own, indented(code, own.indent));
    const beside = (code: string): string => put(dice.chance(0.5) ? `${code}\n${own.code}` : `${own.code}\n${code}`);
    const borrowed = (): string => {
      const donor = dice.pick(nodesOf(this.other).filter(isStatement));
      return donor ? extentOf(donor, this.other).code : "pass";
    };
    return dice.pick([
      () => put(""),
      () => put(""),
      () => put("pass"),
      () => this.moved(own),
      () => this.moved(own),
      () => beside(this.fill(dice.pick(STATEMENTS))),
      () => beside(dice.chance(0.7) ? borrowed() : ""),
      () => put(this.fill(dice.pick(WRAPPERS), `    ${indented(own.code, "    ")}`)),
    ])();
  }

  /** To before any other statement, at any depth. */
  private moved(own: ReturnType<typeof extentOf>): string {
    const rest = replaced(this.text, own, "pass");
    const target = extentOf(this.dice.pick(nodesOf(rest).filter(isStatement)), rest);
    return replaced(rest, { start: target.start, end: target.start }, indented(`${own.code}\n`, target.indent));
  }

  /** An edit of what is no node of its own: a name, a keyword, an item of a header, or the layout. */
  private detail(node: SyntaxNode): string | undefined {
    const { dice, text } = this;
    const word = this.fill("$");
    const renamed = (name: string, end: number): string => replaced(text, { start: end - name.length, end }, word);
    const without = (item: Span | undefined) =>
      item && text.slice(0, item.start) + text.slice(item.end).replace(/^\s*,/, "");
    const inserted = (at: number, code: string): string => replaced(text, { start: at, end: at }, code);
    switch (node.kind) {
      case NodeKind.Name:
        return renamed(node.name, node.end);
      case NodeKind.Attribute: {
        const spread = `(${text.slice(node.start, node.value.end)}.  # ${word}\n  ${node.name})`;
        return dice.chance(0.8) ? renamed(node.name, node.end) : replaced(text, node, spread);
      }
      case NodeKind.Call:
        return dice.chance(0.6)
          ? without(dice.pick(node.args))
          : inserted(node.end - 1, `${node.args.length > 0 ? "," : ""}${word}=1`);
      case NodeKind.ImportFrom: {
        const names = { start: node.names[0]?.start ?? node.end, end: node.end };
        return replaced(
          text,
          names,
          this.fill(dice.pick(["*", "(\n    @@,\n)", "@@ as $", "$", "@@, $"]), text.slice(names.start, names.end)),
        );
      }
      case NodeKind.FunctionDef:
      case NodeKind.ClassDef: {
        const [items, { indent }] = [
          node.kind === NodeKind.ClassDef ? node.args : node.parameters,
          extentOf(node, text),
        ];
        const item = dice.pick<Span | undefined>(items);
        return dice.pick([
          () => renamed(node.name.name, node.name.end),
          () => without(item),
          () => item && inserted(item.end, this.fill(dice.pick([", $", ", $=None", ", *$", ": int"]))),
          () => inserted(node.name.end, node.kind === NodeKind.ClassDef && !item ? `(${word})` : "[T]"),
          () => inserted(node.start, `@${this.fill(dice.pick(DECORATORS))}\n${indent}`),
          () => node.decorators[0] && replaced(text, { start: extentOf(node, text).start, end: node.start }, ""),
          () =>
            "returns" in node && node.returns
              ? replaced(text, { start: text.lastIndexOf("->", node.returns.start), end: node.returns.end }, "")
              : undefined,
          () => inserted(node.start, "async "),
        ])();
      }
      default:
        return undefined;
    }
  }
}

/** Syntax errors are rare, as they hide the rest. */
export function editAtRandom(text: string, other: string, dice: Dice): Edited {
  const editor = new Editor(text, other, dice);
  for (let attempts = 1; ; attempts++) {
    const edited = editor.attempt();
    if (edited.text === text && attempts < 20) continue;
    if (attempts >= 20 || dice.chance(0.02) || parse(edited.text).problems.length === 0) return edited;
  }
}
