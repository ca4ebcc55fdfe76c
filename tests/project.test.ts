/** A project that lives through edits and failures. */

import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { afterEach, expect, test, vi } from "vitest";
import { FileError } from "../src/modules/file-system.ts";
import { LiveProject } from "../src/project/incremental/live-project.ts";
import { planJobs } from "../src/project/plan.ts";
import { Project } from "../src/project/project.ts";
import { Analyzer } from "../src/rules/analyzer.ts";
import { type Files, memoryFiles, memoryHost, ROOT, typeshed } from "./support/memory-project.ts";

const [A, B] = [`${ROOT}/a.py`, `${ROOT}/b.py`];

function open(contents: Files) {
  const files = memoryFiles(contents);
  const project = new Project(planJobs(memoryHost(contents), { paths: [] })[0].config, files, typeshed);
  const rules = (path: string) => [...project.check([path])][0].diagnostics.map(({ rule }) => rule);
  return { files, project, rules };
}

afterEach(() => vi.restoreAllMocks());

test("an overlay stands in for the file until it is taken away", () => {
  const { project, rules } = open({ "a.py": "x = = 1\n" });
  project.setOverlay(A, "# coding: latin-1\nπ = 1\n");
  expect(rules(A)).toEqual([]);
  project.setOverlay(A, null);
  expect(rules(A)).toEqual(["syntax-error"]);
});

test("a change replaces that module and keeps the others", () => {
  const { files, project } = open({ "a.py": "", "b.py": "" });
  const before = [A, B].map((path) => project.analysis().resolver.moduleAt(path));
  files.write(B, "x = 1\n");
  files.write(`${ROOT}/c.py`, "");
  project.filesChanged([B, `${ROOT}/c.py`]);
  const { resolver } = project.analysis();
  expect(resolver.moduleAt(A)).toBe(before[0]);
  expect(resolver.moduleAt(B)).not.toBe(before[1]);
  expect(resolver.resolve(before[0], 0, "c")?.name).toBe("c");
});

test("a file first read as a dependency has all its syntax errors found when it is checked", () => {
  const { project, rules } = open({ "a.py": "", "b.py": "def f():\n    x = = 1\n" });
  expect(project.analysis().resolver.moduleAt(B).tree.statements).toHaveLength(1);
  expect(rules(B)).toEqual(["syntax-error"]);
});

test("a folder that cannot be listed is reported, and the rest is checked", () => {
  const host = memoryHost({ "a.py": "", "locked/b.py": "" });
  const list = host.files.list.bind(host.files);
  vi.spyOn(host.files, "list").mockImplementation((folder) => {
    if (folder.endsWith("/locked")) throw new FileError("permission denied");
    return list(folder);
  });
  const [{ config, files }] = planJobs(host, { paths: [] });
  expect([...new Project(config, host.files, typeshed).check(files)]).toMatchObject([
    { path: A, diagnostics: [] },
    { path: `${ROOT}/locked`, diagnostics: [{ message: "cannot read the folder: permission denied" }] },
  ]);
});

test("an exception fails one file, and the next gets a fresh analyzer", () => {
  const { project } = open({ "a.py": "x = 1\n", "b.py": "x = = 1\n" });
  const spy = vi.spyOn(Analyzer.prototype, "check").mockImplementationOnce(() => {
    throw new TypeError("broken");
  });
  const results = [...project.check([A, B])];
  expect(results).toMatchObject([
    { failure: { message: "TypeError: broken", isStackOverflow: false } },
    { failure: null, diagnostics: [{ rule: "syntax-error" }] },
  ]);
  expect(spy.mock.contexts[0]).not.toBe(spy.mock.contexts[1]);
  expect(JSON.parse(JSON.stringify(results))).toEqual(results);
});

test("a live project checks again only what an edit concerns", () => {
  const contents = { "a.py": "from b import size\nreveal_type(size())\n", "b.py": "def size():\n    return 1\n" };
  const files = memoryFiles(contents);
  const live = new LiveProject(planJobs(memoryHost(contents), { paths: [] })[0].config, files, typeshed);
  const afterEdit = (text: string) => {
    files.write(B, text);
    live.filesChanged([B]);
    live.checkCount = 0;
    return [live.check([A])[0].diagnostics[0].message, live.checkCount];
  };
  live.check([A, B]);
  expect(afterEdit("def size():\n    print()\n    return 2\ndef other(): ...\n")).toEqual(["int", 0]);
  expect(afterEdit("def size():\n    return ''\n")).toEqual(["str", 1]);
});

test("a live project lets go of a file's old versions, though each was asked about between two checks", async () => {
  const contents = { "a.py": "" };
  const files = memoryFiles(contents);
  const live = new LiveProject(planJobs(memoryHost(contents), { paths: [] })[0].config, files, typeshed);
  const versions = Array.from({ length: 12 }, (_, edit) => {
    files.write(A, `size = ${edit}\n`);
    live.filesChanged([A]);
    live.check([A]);
    const module = live.project.analysis().resolver.moduleAt(A);
    expect(module.tree.statements).toHaveLength(1);
    return new WeakRef(module);
  });
  await setImmediate();
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  expect(versions.slice(2, -2).filter((version) => version.deref())).toHaveLength(0);
});
