/** Rewrites that add or change what does not run: comments, docstrings and unrelated code. */

import { NodeKind, type Statement } from "../../src/syntax/nodes.ts";
import {
  type Edit,
  edited,
  insertion,
  isBareString,
  isSimple,
  lineBefore,
  type Rewrite,
  statementsOf,
  treeOf,
} from "./editing.ts";

export const CODE_LIKE = [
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

const DOCSTRINGS = [
  ...CODE_LIKE,
  "Abstract: subclasses must override this.",
  "Deprecated. Never returns, and raises TypeError.",
  "Shows it.\n\nself.x = self.y = self.items = None\nclass Extra(Base): ...\ndef helper(self):\nimport os\n",
  "Unbalanced: ( [ ' # \\\\",
];

export const withComments: Rewrite = (source, dice) => {
  const ends = statementsOf(source).flatMap((node) => (isSimple(node) && source[node.end] === "\n" ? node.end : []));
  const comments = ends.map((end) => insertion(end, `  # ${dice.pick(CODE_LIKE)}`));
  return edited(source, comments) + CODE_LIKE.map((words) => `"${words}"\n`).join("");
};

/** Gives the module and each definition a docstring, or changes or removes the one that it has. */
export const withOtherDocstrings: Rewrite = (source, dice) => {
  // Such a program can see them, and a comment for a whole file or a signature must come first.
  if (/__doc__|# *type:/.test(source) || treeOf(source).ignores.length > 0) return source;
  const editOf = ([first, second]: readonly Statement[]): Edit[] => {
    const docstring = `"""${dice.pick(DOCSTRINGS)}"""`;
    if (isBareString(first)) return [[first.start, first.end, second && dice.chance(0.5) ? "" : docstring]];
    const start =
      "decorators" in first && first.decorators[0] ? source.lastIndexOf("@", first.decorators[0].start) : first.start;
    const before = lineBefore(source, start);
    return [insertion(start, docstring + (before.trim() === "" ? `\n${before}` : "; "))];
  };
  const inDefinitions = statementsOf(source).flatMap((node) =>
    node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef ? editOf(node.body.statements) : [],
  );
  return edited(source, [...editOf(treeOf(source).statements), ...inDefinitions]);
};

export const padded: Rewrite = (source) =>
  source + "# Only here to make the module long.\n".repeat(Math.max(200, source.length / 3));

export const withUnrelatedFunction: Rewrite = (source) =>
  `${source}def announce_elsewhere(bus):\n    bus.dispatch(x=1, y=2, z=3, text="made")\n    return bus.reply\n`;
