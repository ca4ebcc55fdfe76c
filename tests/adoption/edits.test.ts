/** `--add-ignores` and `--fix` change what they must, and no other byte. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useBuild } from "../support/built.ts";

const { project, run, command } = useBuild();

/** Each text is a file, and all are edited in one run. */
function edited(texts: readonly (string | Buffer)[], args: readonly string[], settings = "") {
  const cwd = project({
    ...Object.fromEntries(texts.map((text, index) => [`m${index}.py`, text])),
    "classwise.toml": settings,
  });
  const outcome = run(cwd, ["check", ...args]);
  return { ...outcome, cwd, texts: texts.map((_, index) => readFileSync(join(cwd, `m${index}.py`), "latin1")) };
}

const IGNORE = "# classwise: ignore[undefined-name]";

test("--add-ignores leaves the project clean, and a second run changes nothing", () => {
  const pairs = [
    ["print(a)", `print(a)  ${IGNORE}`],
    ["print(a, b)  # why  \n", `print(a, b)  # why  ${IGNORE}\n`],
    [
      "len(1, a)  # classwise: ignore[typing, too-many-arguments]\n",
      "len(1, a)  # classwise: ignore[typing, too-many-arguments, undefined-name]\n",
    ],
    ["x = a + \\\n    1\n", `x = a + \\\n    1  ${IGNORE}\n`],
    ['x = f"""\n{a}\n"""\n', `x = f"""\n{a}\n"""  ${IGNORE}\n`],
    ["reveal_type(1)\n", "reveal_type(1)\n"],
  ];
  const { texts, status, stderr, cwd } = edited(
    pairs.map(([before]) => before),
    ["--add-ignores"],
  );
  expect(texts).toEqual(pairs.map(([, after]) => after));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "Added ignore comments for 6 findings in 5 files\n" });
  expect(run(cwd, ["check", "--add-ignores"]).stderr).toContain("0 findings");
});

test("what a silenced crash uncovers is silenced too", () => {
  const texts = ['"".louder()  # classwise: ignore[missing-attribute, unresolved-attribute]\n'];
  expect(edited(['"".louder()\n'], ["--add-ignores"])).toMatchObject({ status: 0, texts });
});

test("a file with a syntax error is left as it is", () => {
  expect(edited(["x = = a\nprint(b)\n"], ["--add-ignores"])).toMatchObject({
    status: 1,
    texts: ["x = = a\nprint(b)\n"],
  });
});

test("encodings and line ends stay, through adding comments and removing them", () => {
  const originals = [
    "\xef\xbb\xbfprint('\xf0\x9f\x90\x8d', a)\r\nprint(b)\rprint(c)\n",
    "# coding: latin-1\r\nprint('caf\xe9', a)  # \xe9t\xe9\r\n",
    "# coding: shift_jis\nx = 1\nprint('\x95\x5c\x8e\xa6', a)  # \x83\x5c\n",
  ];
  const added = edited(
    originals.map((text) => Buffer.from(text, "latin1")),
    ["--add-ignores"],
  );
  expect(added.status).toBe(0);
  expect(added.texts.map((text) => text.replaceAll(`  ${IGNORE}`, ""))).toEqual(originals);
  const mended = (text: string) => text.replace(/\b[abc]\)/g, "1)");
  const removed = edited(
    added.texts.map((text) => Buffer.from(mended(text), "latin1")),
    ["--fix"],
  );
  expect(removed.texts).toEqual(originals.map(mended));
});

test("--fix removes our own unused comments and names, where that is certain", () => {
  const pairs = [
    ["x = 1  # classwise: ignore\n", "x = 1\n"],
    ["x = 1  # noqa # classwise: ignore[typing]  # why\n", "x = 1  # noqa # why\n"],
    ["x = 1  # classwise: ignore[typing] a reason\n", "x = 1  # a reason\n"],
    ["# classwise: ignore\r\nx = 1\r\n", "x = 1\r\n"],
    ["print(a)  # classwise: ignore[typing, undefined-name, deprecated]\n", `print(a)  ${IGNORE}\n`],
    ...[
      "x = 1  # type: ignore\n",
      "x = 1  # classwise: ignore[tpying]\n",
      "def f(x): ...  # classwise: ignore[untyped-function]\n",
      "import sys\nif sys.version_info < (3, 0):\n    a()  # classwise: ignore\n",
      "import absent\nabsent.f(1)  # classwise: ignore\n",
    ].map((text) => [text, text]),
  ];
  expect(
    edited(
      pairs.map(([before]) => before),
      ["--fix"],
    ).texts,
  ).toEqual(pairs.map(([, after]) => after));
});

test("other checkers' comments go only when the rule is on, and ours stay when it is turned off", () => {
  const texts = ["x = 1  # type: ignore[misc]\n", "x = 1  # pyright: ignore  # classwise: ignore\n"];
  expect(edited(texts, ["--fix", "--select", "unused-ignore"])).toMatchObject({
    status: 0,
    texts: ["x = 1\n", "x = 1\n"],
  });
  expect(edited(texts, ["--fix"], 'rules.unused-ignore = "off"').texts).toEqual(texts);
});

test("--fix takes a redundant cast away", () => {
  const code = (value: string) =>
    `from typing import cast\ndef f(n: int) -> int:\n    return ${value} * cast(int, n + n)\n`;
  expect(edited([code("cast(int, n)")], ["--fix", "--strict"])).toMatchObject({ status: 1, texts: [code("n")] });
});

test("a script stays executable, and a link a link", () => {
  const cwd = project({ tool: "#!/usr/bin/env python3\nprint(a)\n", "real.txt": "print(a)\n" });
  chmodSync(join(cwd, "tool"), 0o751);
  symlinkSync("real.txt", join(cwd, "linked.py"));
  expect(run(cwd, ["check", "--add-ignores", "--no-cache"]).status).toBe(0);
  expect(statSync(join(cwd, "tool")).mode & 0o777).toBe(0o751);
  expect(lstatSync(join(cwd, "linked.py")).isSymbolicLink()).toBe(true);
  expect(readdirSync(cwd).sort()).toEqual(["linked.py", "real.txt", "tool"]);
});

test("an edit that would change the program is left out, with a note, and the file's others are made", () => {
  const code = (value: string) =>
    `from typing import cast\ndef f(n: int, a: list[int]) -> object:\n    return ${value}\n`;
  const kept = [
    code("f'{cast(int, {1: n}[1])}'"),
    code("f'{cast(int, n)=}'"),
    "x = 1 \\\n  # classwise: ignore\ny = 2\n",
  ];
  const { texts, stderr } = edited(
    kept.map((text) => `${text}z = 1  # classwise: ignore\n`),
    ["--fix", "--strict"],
  );
  expect(texts).toEqual(kept.map((text) => `${text}z = 1\n`));
  expect(stderr.match(/m\d.py:\d(?= is left as it is)/g)).toEqual(["m0.py:3", "m1.py:3", "m2.py:2"]);
  expect(edited([code("[cast(int, x)for x in a]")], ["--fix", "--strict"]).texts).toEqual([code("[x for x in a]")]);
});

test("comments go beside type comments, and not into an f-string", () => {
  const pairs = [
    ["x = [a]  # type: list[int]\n", `x = [a]  # type: list[int]  ${IGNORE}\n`],
    ['x = f"""{a\n}"""\n', `x = f"""{a\n}"""  ${IGNORE}\n`],
  ];
  expect(
    edited(
      pairs.map(([before]) => before),
      ["--add-ignores"],
    ).texts,
  ).toEqual(pairs.map(([, after]) => after));
});

test("a file stays the same file, and so keeps its hard links, owner and attributes", () => {
  const cwd = project({ "a.py": "x = 1  # classwise: ignore\n" });
  linkSync(join(cwd, "a.py"), join(cwd, "twin.txt"));
  expect(run(cwd, ["check", "--fix"]).status).toBe(0);
  expect(readFileSync(join(cwd, "twin.txt"), "utf8")).toBe("x = 1\n");
});

test("Ctrl+C during a write leaves each file whole, and no other behind", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `m${index}.py`);
  const cwd = project(Object.fromEntries(names.map((name) => [name, "print(a)\n"])));
  const child = spawn(process.execPath, [command, "check", "--add-ignores", "--no-cache"], { cwd, env: {} });
  const watcher = watch(cwd).once("change", () => child.kill("SIGINT"));
  const [, signal] = await once(child, "exit");
  watcher.close();
  expect(signal).toBe("SIGINT");
  expect(readdirSync(cwd).sort()).toEqual(names.sort());
  for (const name of names)
    expect(["print(a)\n", `print(a)  ${IGNORE}\n`]).toContain(readFileSync(join(cwd, name), "utf8"));
});
