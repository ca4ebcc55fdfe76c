/** Programs that would make an interpreter without limits run out of stack or memory. */

import { expect, test } from "vitest";
import { check } from "../support/memory-project.ts";

const LINK = "class Node:\n    def __init__(self, rest):\n        self.rest = rest\n";

test.each([
  ["a list that doubles", `x = [1]\n${"x = [*x, *x]\nx.extend(x)\n".repeat(60)}`],
  ["a string that doubles", `s = "a"\n${'s = f"{s}{s}"\ns = "".join([s, s + s])\n'.repeat(60)}`],
  ["a tuple that branches", `t = (1,)\n${"t = (t, t)\n".repeat(60)}hash(t)\n`],
  ["a long linked list", `import os\n${LINK}n = None\n${"n = Node(n)\n".repeat(20000)}os.getenv(n)\n`],
  ["an object that calls itself", "class D: ...\nD.__call__ = D()\nD()()\n"],
])("%s is given up, and what follows is still checked", (_, code) => {
  const diagnostics = check({ "main.py": `${code}class Both(dict, list): ...\n` }, { select: ["runtime"] });
  expect(diagnostics.map(({ rule }) => rule)).toEqual(["layout-conflict"]);
});
