/** A search passes over no site, however the code around it is laid out. */

import { expect, test } from "vitest";
import { everyExecution } from "../src/binding/bind.ts";
import type { Index } from "../src/index/index.ts";
import { ALIASES, BASES, CALLS, FUNCTIONS, NAMES, STORES } from "../src/index/indexes.ts";
import { OUTSIDE_STORES } from "../src/index/stores.ts";
import type { SourceModule } from "../src/modules/source-module.ts";
import { Project } from "../src/project/project.ts";
import { fileOf } from "../src/query/modules.ts";
import { memoryFiles, plan, ROOT, typeshed } from "./support/memory-project.ts";
import { writtenPrograms } from "./support/programs.ts";

const INDEXES: Index<unknown>[] = [ALIASES, BASES, CALLS, FUNCTIONS, STORES, OUTSIDE_STORES];

const ODD_LAYOUTS = [
  "(x. a, x.b,\n x. # why\n c) = 1, 2, 3",
  "x.a -= 1; x.b >>= 1; x.c: int = 1",
  "for x.a in y: del x.b, x.c",
  "with y as x.a, z as (x.b): pass",
  "assert y; x.a, z = 1, 2",
  "assert [1 for x.a in y]",
  "assert setattr(x, 'a', 1), patch('m.b')",
  "assert patch.multiple(x, a = 1, b # why\n =2)",
  "(a)(1); (b # why\n)(); c \\\n()",
  "from m import (a, b # why\n as c, d \\\n as e, f as g)",
  "x = (m.a); y = b if z else (c); w = d[int, str]",
  "class A( # def B():\n  a, # class\n  m.b[c], metaclass=d): pass",
  "async def \\\n a(): pass\nclass A:\n  def\t__b(self): pass",
  "def f():\n  class A: pass\n  def g(): pass\n  class B(a): pass",
  "class A:\n  def f(self): self.__a = self._b = self._A__c = self.d__e = self.__f()",
];

function inModule<T>(source: string, ask: (module: SourceModule) => T): T {
  const files = { "a.py": source };
  const project = new Project(plan(files)[0].config, memoryFiles(files), typeshed);
  const { analyzer, resolver } = project.analysis([`${ROOT}/a.py`]);
  return analyzer.run(() => ask(resolver.moduleAt(`${ROOT}/a.py`)));
}

/** The names that have a site, and those of them that a search would pass over. */
function searched(source: string): { names: string[]; missed: string[] } {
  return inModule(source, (module) => {
    const found: { name: string; isKept: boolean }[] = [];
    for (const index of INDEXES)
      for (const body of everyExecution(fileOf(module)))
        index.forEach(body, (name) => found.push({ name, isKept: index.mayBeIn(module, name) }));
    return { names: found.map(({ name }) => name), missed: found.flatMap(({ name, isKept }) => (isKept ? [] : name)) };
  });
}

test.each(ODD_LAYOUTS)("in %j", (source) => {
  const { names, missed } = searched(`${source}\n`);
  expect(names).not.toEqual([]);
  expect(missed).toEqual([]);
});

test("in the programs of the behaviour tests", () => {
  const programs = writtenPrograms().filter((_, position) => position % 8 === 0);
  expect(programs.flatMap(({ source }) => searched(source).missed)).toEqual([]);
});

const ODD_MENTIONS = [
  "@a\n@b(c)\ndef f(x=d): pass",
  "if x:\n  @a\n  class A(b, key=c): pass",
  "def f(x, # type: a\n  y):\n  # type: (...) -> b\n  pass",
  "x = f'{a!r:{b}}' 'c'; y = lambda z=d: (e for g in h if i)",
  "match x:\n  case A(a, b=[c, *d]) | {'e': f, **g} as h: pass",
];

test("a search for one name finds the nodes that a walk of the whole tree does", () => {
  const programs = writtenPrograms().filter((_, position) => position % 8 === 0);
  for (const source of [...ODD_LAYOUTS, ...ODD_MENTIONS, ...programs.map((one) => one.source)]) {
    inModule(`${source}\n`, (module) => {
      const file = fileOf(module);
      const walked = new Map<string, number[]>();
      for (const body of everyExecution(file))
        NAMES.forEach(body, (name, _, { start }) => walked.set(name, [...(walked.get(name) ?? []), start]));
      const found = [...walked.keys()].map((name) => [name, NAMES.under(file.scope, name).map(({ start }) => start)]);
      expect(found, source).toEqual([...walked]);
    });
  }
});
