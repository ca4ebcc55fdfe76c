/** How a check runs: on threads, watching, with progress and with statistics. */

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Progress } from "../src/cli/progress.ts";
import { Checker } from "../src/node/check-here.ts";
import { Claims } from "../src/node/claims.ts";
import { nodeHost } from "../src/node/host.ts";
import { planJobs } from "../src/project/plan.ts";
import { useBuild } from "./support/built.ts";
import { runHere, startWatching } from "./support/runs.ts";

const built = useBuild();

const repeat = (count: number, make: (index: number) => string) => Array.from({ length: count }, (_, i) => make(i));

/** Each imports the one before. */
const CHAIN = Object.fromEntries(
  repeat(12, (index) => `m${10 + index}.py`).map((name, index) => [
    name,
    `${index > 0 ? `from m${9 + index} import value as earlier` : "earlier = 1"}\nvalue = [earlier]\nreveal_type(value)\n`,
  ]),
);

describe("threads", () => {
  test("the output is the same at any count, and for several projects", () => {
    const cwd = built.project({ ...CHAIN, "inner/classwise.toml": "", "inner/a.py": "x: str = 1\n" });
    const [one, ...others] = ["1", "2", "5", "64"].map((count) => {
      const { status, stdout, stderr } = built.run(cwd, ["check", "--no-cache", "--threads", count]);
      return { status, stdout, stderr };
    });
    expect(one.stdout).toContain("Checked 13 files: 1 error");
    expect(others).toEqual([one, one, one]);
  });

  test("one run on threads fills the cache", async () => {
    const cwd = built.project(CHAIN);
    await runHere(built, cwd, { threads: 3 });
    expect((await runHere(built, cwd)).checked).toEqual([]);
  });

  test.each(["0", "1.5", "two", "65"])("--threads %s is refused", (count) => {
    expect(built.run(built.project(CHAIN), ["check", "--threads", count])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("a whole number from 1 to 64"),
    });
  });

  test("a thread goes on to the next file, or else halves the longest run that is left", () => {
    const claims = Claims.forFiles(10);
    const taken = [0, 2, 1, 2, 7, 10, 10, 10, 10, 10].map((wanted) => claims.takeNext(wanted, 1));
    expect(taken.slice(0, 5)).toEqual([0, 2, 1, 6, 7]);
    expect(new Set(taken).size).toBe(10);
    expect(claims.takeNext(0, 1)).toBeUndefined();
  });

  test("starting afresh to save memory changes no result", () => {
    const cwd = built.project({ ...CHAIN, "m15a.py": "import asyncio\n".concat("x = 1\n".repeat(100_000)) });
    const work = { jobs: planJobs(nodeHost(cwd), { paths: [] }), overlays: new Map() };
    const [roomy, cramped] = [undefined, 1].map((capacity) => {
      const checker = new Checker({ folder: built.folder, keepCompiledCode: () => {} }, work, { capacity });
      return work.jobs[0].files.map((_, index) => checker.check(index).result);
    });
    expect(cramped).toEqual(roomy);
  });

  test("a file that overflows the main thread's stack while a helper runs goes to a worker", () => {
    const calls = repeat(1500, (index) => `def f${index}(x: int): return f${index + 1}(x)\n`).join("");
    const deep = `${calls}def f1500(x: int): return x\nreveal_type(f0(1))\n`;
    const cwd = built.project({ "a.py": deep, "b.py": "reveal_type(1)\n", "c.py": deep });
    const { status, stdout } = built.run(cwd, ["check", "--output-format", "concise", "--threads", "2"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^a.py:.* int\nb.py:.*\nc.py:.* int\n$/);
  });

  test("a file that overflows the main thread's stack moves the rest of the run to a worker", () => {
    const calls = repeat(1500, (index) => `def f${index}(x: int): return f${index + 1}(x)\n`).join("");
    const deep = `${calls}def f1500(x: int): return x\nreveal_type(f0(1))\n`;
    const cwd = built.project({ "a.py": "reveal_type(1)\n", "b.py": deep, "c.py": "reveal_type(2)\n" });
    const first = built.run(cwd, ["check", "--output-format", "concise"]);
    expect(first.status).toBe(0);
    expect(first.stdout).toMatch(/^a.py:.*\nb.py:.* int\nc.py:.*\n$/);
    expect(built.run(cwd, ["check", "--output-format", "concise", "--stats"])).toMatchObject({
      stdout: first.stdout,
      stderr: expect.stringContaining("3 from the cache"),
    });
  });
});

test("a refused file gets one diagnostic, and may be imported", () => {
  const cwd = built.project({
    "old.py": 'import missing\nprint "x"\nlen(1)\n',
    "deep.py": `x = ${"(".repeat(300)}${")".repeat(300)}\n`,
    "user.py": "from old import anything\nfrom deep import x\n",
  });
  const { stdout } = built.run(cwd, ["check", "--output-format", "concise"]);
  expect(stdout).toMatch(/^deep.py:.*limit of 256\nold.py:2:1: .*Python 2.*\n$/);
});

describe("--watch", () => {
  test("follows new folders, replaced folders and settings, and outlives mistakes in them", async () => {
    const cwd = built.project({ "a.py": "from pkg.b import value\nreveal_type(value)\n" });
    const watching = startWatching(built, cwd, []);
    const until = (check: () => void) => vi.waitFor(check, { timeout: 20_000 });
    const reports = (text: string) => until(() => expect(JSON.stringify(watching.latest() ?? "")).toContain(text));
    const makePackage = (text: string) => {
      mkdirSync(join(cwd, "pkg"));
      writeFileSync(join(cwd, "pkg", "b.py"), text);
    };
    try {
      await reports("unresolved-import");
      makePackage("value: bytes\n");
      await reports("bytes");
      rmSync(join(cwd, "pkg"), { recursive: true });
      makePackage("value: str\n");
      await reports('"str"');
      writeFileSync(join(cwd, "classwise.toml"), "exclude = 1\n");
      await until(() => expect(watching.errorOutput()).toContain("`exclude` must be"));
      writeFileSync(join(cwd, "classwise.toml"), "");
      await until(() => expect(watching.errorOutput()).toMatch(/must be.*\nWatching.*\nWatching.*\n$/));
      writeFileSync(join(cwd, "pkg", "b.py"), "value: range\n");
      await reports("range");
    } finally {
      await watching.stop();
    }
  });

  test("wrong usage at the start ends it", () => {
    const cwd = built.project({ "a.py": "" });
    expect(built.run(cwd, ["check", "--watch", "missing.py"]).status).toBe(2);
    expect(built.run(cwd, ["check", "--watch", "--write-baseline"]).status).toBe(2);
  });
});

test("progress shows only in a long run, and leaves nothing behind", () => {
  const written: string[] = [];
  let now = 0;
  const progress = new Progress(
    (text) => written.push(text),
    () => now,
  );
  progress.onRound(3);
  progress.onOutcome();
  progress.clear();
  expect(written).toEqual([]);
  now = 2;
  progress.onOutcome();
  progress.onOutcome();
  progress.clear();
  expect(written).toEqual(["\r\x1b[KChecking: 2 of 3 files", "\r\x1b[K"]);
});

test("--stats goes to standard error, with phases and the slowest files", () => {
  const cwd = built.project(CHAIN);
  const { stdout, stderr } = built.run(cwd, ["check", "--stats", "--output-format", "json"]);
  expect(JSON.parse(stdout).diagnostics).toHaveLength(12);
  expect(stderr).toMatch(
    /^Files: 12 checked on 1 thread, 0 from the cache\n.* s {2}checking\n.*Slowest.* s {2}m10.py\n/s,
  );
});
