/** Changes to a module that keep its meaning, and keep each statement on its line. */

import { bindFile, everyExecution } from "../../src/binding/bind.ts";
import { methodReceiving } from "../../src/binding/receivers.ts";
import { type Binding, ScopeKind, SourceKind } from "../../src/binding/scope.ts";
import { type NameNode, NodeKind } from "../../src/syntax/nodes.ts";
import { parseModule } from "../../src/syntax/parse.ts";
import { forEachChild, type SyntaxNode } from "../../src/syntax/walk.ts";
import type { Dice } from "../data-model/dice.ts";

export type Rewrite = (source: string, dice: Dice) => string;

const CODE_LIKE = [
  "globals()",
  "exec(code)",
  "sys.modules[__name__]",
  "setattr(cls, name, value)",
  "patch(target, x=1, y=2, z=3, text=4)",
  "obj.x = obj.y = obj.z = obj.items = obj.text = 1",
  "super().__init__()",
  "yield raise global nonlocal x",
  "Point.__new__.__defaults__ = ()",
  "member._add_alias_(name)",
  "def __init_subclass__(cls): cls.x = 1",
];

function* nodesOf(roots: readonly SyntaxNode[]): Generator<SyntaxNode> {
  const pending = [...roots];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    forEachChild(node, (child) => pending.push(child));
  }
}

function parse(source: string) {
  const tree = parseModule(source, { minor: 14, deferBodies: false, isStub: false });
  return { tree, file: bindFile(tree, source, false, { minor: 13, platform: "linux" }) };
}

function edited(source: string, edits: readonly (readonly [start: number, end: number, text: string])[]): string {
  return edits
    .toSorted((a, b) => b[0] - a[0])
    .reduce((text, [start, end, next]) => text.slice(0, start) + next + text.slice(end), source);
}

const withComments: Rewrite = (source, dice) => {
  const ends = [...nodesOf(parse(source).tree.statements)].flatMap((node) =>
    node.kind >= NodeKind.ExpressionStatement && node.kind < NodeKind.If && source[node.end] === "\n" ? node.end : [],
  );
  const commented = edited(
    source,
    [...new Set(ends)].map((end) => [end, end, `  # ${dice.pick(CODE_LIKE)}`]),
  );
  return `${commented}${CODE_LIKE.map((words) => `"${words}"\n`).join("")}`;
};

const padded: Rewrite = (source) =>
  source + "# Only here to make the module long.\n".repeat(Math.max(200, source.length / 3));

const withUnrelatedFunction: Rewrite = (source) =>
  `${source}def announce_elsewhere(bus):\n    bus.dispatch(x=1, y=2, z=3, text="made")\n    return bus.reply\n`;

/** Names of every shape that a guess could go by. A program may look at how its own names end. */
function freshName(dice: Dice, name: string, index: number): string {
  const prefix = dice.pick(["is_", "", "THE_", "The", "the_", "self_", "cls_"]);
  return `${prefix}${dice.pick(["thing", "THING", "Thing"])}${index}_${/\d*$/.exec(name)?.[0]}`;
}

/** Renames the chosen bindings wherever that is sure to be safe: the name has one meaning, and stands in no text. */
function renaming(isChosen: (binding: Binding) => boolean): Rewrite {
  return (source, dice) => {
    const { tree, file } = parse(source);
    const scopes = everyExecution(file).map(({ scope }) => scope);
    const bindings = [...scopes, ...file.expressionScopes.values()].flatMap((scope) => [...scope.bindings.values()]);
    const nodes = [...nodesOf(tree.statements)];
    const names = nodes.filter((node): node is NameNode => node.kind === NodeKind.Name);
    // What another module calls it is not ours to change.
    const originals = nodes.flatMap((node) =>
      node.kind === NodeKind.ImportFrom ? node.names.filter(({ alias }) => alias) : [],
    );
    const isFixed = (name: string) =>
      name.startsWith("_") || name === "Protocol" || originals.some((one) => one.name.name === name);
    const edits: [number, number, string][] = [];
    for (const [index, name] of [...new Set(bindings.filter(isChosen).map((binding) => binding.name))].entries()) {
      const own = bindings.filter((binding) => binding.name === name);
      const uses = names.filter((node) => node.name === name);
      const imports = own
        .flatMap(({ declarations }) => declarations)
        .filter(({ source: { kind } }) => kind >= SourceKind.Import);
      const written = source.match(new RegExp(`(?<![^\\W_])${name}(?![^\\W_])`, "g"))?.length;
      const plainImports = imports.filter(({ source: { kind } }) => kind === SourceKind.Import).length;
      const isInScope = (node: NameNode) =>
        own.some(({ scope }) => !scope.node || (scope.node.start <= node.start && node.end <= scope.node.end));
      if (!own.every(isChosen) || isFixed(name) || written !== uses.length + plainImports || !uses.every(isInScope))
        continue;
      const next = freshName(dice, name, source.length + index);
      for (const { target } of imports) edits.push([target.end, target.end, ` as ${next}`]);
      for (const use of uses) if (!imports.some(({ target }) => target === use)) edits.push([use.start, use.end, next]);
    }
    return edited(source, edits);
  };
}

const isOnly = (binding: Binding, ...kinds: SourceKind[]) =>
  !binding.isHidden &&
  binding.declarations.length > 0 &&
  binding.declarations.every(({ source }) => kinds.includes(source.kind));

function isPlainImport(binding: Binding): boolean {
  const [{ source } = { source: null }, another] = binding.declarations;
  if (binding.scope.kind !== ScopeKind.Module || binding.isHidden || another) return false;
  if (source?.kind === SourceKind.Import) return !source.node.alias && source.node.path.length === 1;
  return source?.kind === SourceKind.ImportFrom && !source.node.alias && source.detail.path[0]?.name !== "__future__";
}

const isLocal = (binding: Binding) =>
  binding.scope.kind === ScopeKind.Function && isOnly(binding, SourceKind.Assign, SourceKind.For, SourceKind.With);
const isClass = (binding: Binding) => binding.scope.kind === ScopeKind.Module && isOnly(binding, SourceKind.Class);

function inTurn(...rewrites: Rewrite[]): Rewrite {
  return (source, dice) => rewrites.reduce((text, rewrite) => rewrite(text, dice), source);
}

/** Several go together, since each costs a check of every program. */
export const REWRITES: Readonly<Record<string, Rewrite>> = {
  "comments and strings full of code, an unrelated function, and ten times the length": inTurn(
    withComments,
    withUnrelatedFunction,
    padded,
  ),
  "aliased imports, and renamed locals, receivers and classes": inTurn(
    ...[isPlainImport, isLocal, (binding: Binding) => methodReceiving(binding) !== null, isClass].map(renaming),
  ),
};

/** Splits a module after its last class statement. Each half keeps its lines, and the second imports the first. */
export function withClassesMoved(source: string): { "main.py": string; "moved.py": string } | null {
  const { tree, file } = parse(source);
  const last = tree.statements.findLast(({ kind }) => kind === NodeKind.ClassDef);
  if (last === undefined) return null;
  const cut = source.indexOf("\n", last.end);
  const [head, tail] = [source.slice(0, cut), source.slice(cut)];
  const moved = [...file.scope.bindings.values()].filter(({ declarations }) => declarations[0]?.target.start < cut);
  const imports = `from moved import ${moved.map(({ name }) => name).join(", ")}`;
  return { "moved.py": `${head}\n`, "main.py": imports + "\n".repeat(head.split("\n").length - 1) + tail };
}
