/** The scorer behind `npm run bugs`, without the network. */

import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  type Bug,
  KINDS,
  type Kind,
  NEEDS,
  newestReleases,
  projectOf,
  readListing,
  SETS,
} from "../scripts/bugs/listing.ts";
import { unpack } from "../scripts/bugs/releases.ts";
import { countNoise, judge } from "../scripts/bugs/verdicts.ts";

const BUG: Bug = {
  set: "a",
  release: "shop==1.0",
  file: "shop/cart.py",
  lines: [10],
  also: { "shop/till.py": [20] },
  name: "row",
  raises: "UnboundLocalError",
  kind: "unbound-local",
  why: "A variable is set in one branch only.",
  needs: "local",
  fix: "example/shop@0",
};
const UNBOUND = "[possibly-unbound] `row` may have no value here";

describe("the listing", () => {
  const bugs = readListing();

  test("gives each bug known labels, a place and a fixing commit of its own", () => {
    for (const bug of bugs) {
      expect(SETS).toContain(bug.set);
      expect(KINDS).toContain(bug.kind);
      expect(NEEDS).toContain(bug.needs);
      expect(`${bug.release} ${bug.file}:${bug.lines[0]} ${bug.name}`).toMatch(
        /^[\w.-]+==[\d.]+(?:(?:a|b|rc|\.?post|\.?dev)\d+)? [\w/-]+\.py:\d+ \w+$/,
      );
      expect(bug.fix).toMatch(/^[\w.-]+\/[\w.-]+@[0-9a-f]{40}$/);
    }
    expect(new Set(bugs.map(({ fix }) => fix)).size).toBe(bugs.length);
  });

  test("keeps each project in one set", () => {
    expect(new Set(bugs.map((bug) => `${projectOf(bug)} ${bug.set}`)).size).toBe(new Set(bugs.map(projectOf)).size);
  });

  test("is ordered so that noise is counted in each project's newest release", () => {
    const newestFirst = bugs.toSorted((a, b) => b.release.localeCompare(a.release, "en", { numeric: true }));
    const newest = bugs.map((bug) => newestFirst.find((other) => projectOf(other) === projectOf(bug))?.release);
    expect(newestReleases(bugs)).toEqual(new Set(newest));
  });
});

describe("a verdict", () => {
  test.each([
    ["shop/cart.py", 10, [], "caught"],
    ["shop/till.py", 20, [], "caught"],
    ["shop/till.py", 10, [], "missed"],
    ["shop/cart.py", 30, ["it comes from shop/cart.py:10"], "cited"],
    ["shop/cart.py", 30, ["it comes from shop/cart.py:100"], "missed"],
  ])("on a report at %s:%i with notes %j is %s", (file, line, notes, outcome) => {
    expect(judge(BUG, [{ file, line, notes, message: UNBOUND }]).outcome).toBe(outcome);
  });

  test.each<[Kind, string, string]>([
    ["unbound-local", '[reportPossiblyUnboundVariable] "row" is possibly unbound', "caught"],
    ["unbound-local", "`row` may be uninitialized [unbound-name]", "caught"],
    ["unbound-local", "[possibly-unbound] `arrow` may have no value here", "stray"],
    ["unbound-local", "[possibly-none] `row` may be `None`", "stray"],
    ["none-use", "[possibly-none] `row` may be `None`", "caught"],
    ["none-use", UNBOUND, "stray"],
    ["missing-attribute", "Object of class `Cart` has no attribute `row` [missing-attribute]", "caught"],
    ["missing-attribute", "Object of class `NoneType` has no attribute `row` [missing-attribute]", "stray"],
    ["wrong-call-shape", "error[missing-argument] No argument provided for required parameter `row`", "caught"],
    ["wrong-call-shape", "[refused-argument] `add` takes at most 1 positional argument, and is given 2", "caught"],
    ["wrong-call-shape", "error[invalid-argument-type] Expected `int`, found `str`", "stray"],
    ["wrong-type", "error[invalid-argument-type] Expected `int`, found `str`", "caught"],
    ["wrong-type", '[reportIndexIssue] "__setitem__" method not defined on type "bool"', "caught"],
    ["wrong-type", "error[unresolved-import] Cannot resolve imported module `rows`", "missed"],
  ])("on a bug of kind %s, reported as %s, is %s", (kind, message, outcome) => {
    expect(judge({ ...BUG, kind }, [{ file: BUG.file, line: 10, message }]).outcome).toBe(outcome);
  });

  test("finds the fitting report among others on the line", () => {
    const findings = ["[argument-type] not an `int`", UNBOUND].map((message) => ({
      file: BUG.file,
      line: 10,
      message,
    }));
    expect(judge(BUG, findings)).toEqual({ outcome: "caught", finding: findings[1] });
  });
});

test("noise counts a line once, and missing dependencies not at all", () => {
  const findings = [
    { file: "a.py", line: 1, message: '[reportMissingImports] Import "rows" could not be resolved' },
    { file: "a.py", line: 2, message: UNBOUND },
    { file: "a.py", line: 2, message: "[argument-type] not an `int`" },
    { file: "b.py", line: 2, message: UNBOUND },
  ];
  expect(countNoise(findings)).toBe(2);
});

test("only a wheel's sources are unpacked, and only into its folder", () => {
  const root = mkdtempSync(join(tmpdir(), "classwise-bugs-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const paths = ["shop/cart.py", "shop/py.typed", "shop/fast.so", "shop/tests/test_cart.py", "../outside.py"];
  unpack(zipSync(Object.fromEntries(paths.map((path) => [path, strToU8("")]))), join(root, "release"));
  expect(readdirSync(root)).toEqual(["release"]);
  expect(readdirSync(join(root, "release", "shop")).sort()).toEqual(["cart.py", "py.typed"]);
});
