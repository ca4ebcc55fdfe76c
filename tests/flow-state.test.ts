/** A body's flow is worked out once, and the types in it do not depend on who asks first. */

import { expect, test } from "vitest";
import type { Scope } from "../src/binding/scope.ts";
import { evaluateIn } from "../src/inference/context.ts";
import { typeIn } from "../src/inference/expressions/expressions.ts";
import { Project } from "../src/project/project.ts";
import { type Expression, NodeKind } from "../src/syntax/nodes.ts";
import { printType } from "../src/types/print.ts";
import { memoryFiles, plan, ROOT, typeshed } from "./support/memory-project.ts";

const FILES = {
  "a.py": `import sys
def swaps(items: list[bytes], flag: bool):
    a, b, c = 0, "", None
    total = 0
    for item in items:
        a, b, c = b, c, a
        for part in item:
            total += part / 2
        if flag:
            a = item
            sys.exit(print(a, b))
        nested = [c]
        c = nested
    return a, b, c, total
class Shelf:
    def __init__(self) -> None:
        self.books = []
    def add(self, title: str) -> None:
        self.books.append(title)
        first = self.books[0]
        self.first = first if first else None
        print(first)
`,
};

function analyse() {
  const [{ config, files }] = plan(FILES);
  const project = new Project(config, memoryFiles(FILES), typeshed);
  const module = project.analysis(files).resolver.moduleAt(`${ROOT}/a.py`);
  const reads: [Scope, Expression][] = [];
  project.analysis().analyzer.check(module, (node, _, { scope }) => {
    if (node.kind === NodeKind.Name) reads.push([scope, node]);
  });
  /** The trees stay, and all types are forgotten. */
  const afresh = () => {
    project.filesChanged([]);
    return project.analysis().analyzer;
  };
  return { module, reads, afresh };
}

const shown = ([scope, node]: [Scope, Expression]): string => printType(typeIn(scope, node));

test("an expression has one type, whatever was asked or checked before", () => {
  const { module, reads, afresh } = analyse();
  const alone = reads.map((read) => afresh().run(() => shown(read)));
  expect(alone).toContain("Literal[0] | float");
  expect(afresh().run(() => reads.toReversed().map(shown).reverse())).toEqual(alone);
  const analyzer = afresh();
  analyzer.check(module);
  expect(analyzer.run(() => reads.map(shown))).toEqual(alone);
});

test("a check finds the same types, whatever was asked before", () => {
  const { module, reads, afresh } = analyse();
  const checked = (asked: typeof reads): string[] => {
    const analyzer = afresh();
    analyzer.run(() => asked.map(shown));
    const types: string[] = [];
    analyzer.check(module, (_, type) => types.push(printType(type)));
    return types;
  };
  expect(checked(reads.toReversed())).toEqual(checked([]));
});

test("a request reads what the check has worked out", () => {
  const { module, reads, afresh } = analyse();
  const analyzer = afresh();
  analyzer.check(module);
  const [scope] = reads[0];
  const [first] = scope.bindings.get("total")?.declarations ?? [];
  const known = analyzer.run(() => evaluateIn(scope, ({ state }) => state.recall(state.tables.assigned, first)));
  expect(known && printType(known)).toBe("Literal[0]");
});
