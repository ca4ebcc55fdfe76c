/** The built command, on a real disk. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { removeCodeCaches } from "../scripts/build/warm-up.ts";
import { REPOSITORY } from "../scripts/support.ts";
import type * as Api from "../src/cli/entries/api.ts";
import type { CheckResult } from "../src/project/public.ts";
import { useBuild } from "./support/built.ts";

const built = useBuild();
const { project, run } = built;
const BAD = "x = = 1\n";

function reported(cwd: string, ...args: string[]): string[] {
  const { diagnostics }: CheckResult = JSON.parse(run(cwd, ["check", "--output-format", "json", ...args]).stdout);
  return diagnostics.map(
    ({ file, line, message, rule }) => `${file}:${line} ${rule === "unreadable-file" ? message : rule}`,
  );
}

describe("check", () => {
  test("status 0 without errors and 1 with, and no Python is needed", () => {
    const cwd = project({ "good.py": "import os\n", "bad.py": BAD });
    expect(run(cwd, ["check", "good.py", "--no-cache"])).toMatchObject({
      status: 0,
      stdout: "Checked 1 file: no errors\n",
      stderr: "",
    });
    expect(run(cwd, ["check"])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/--> bad.py:1:5\n.*Checked 2 files: 1 error\n$/s),
    });
  });

  test("warnings fail the run only on request", () => {
    const cwd = project({ "a.py": BAD, "classwise.toml": 'rules.runtime = "warning"' });
    expect(run(cwd, ["check"])).toMatchObject({ status: 0, stdout: expect.stringContaining("no errors, 1 warning") });
    expect(run(cwd, ["check", "--error-on-warning"]).status).toBe(1);
  });

  test.each([
    [["check", "missing.py"], "no such file or folder: `missing.py`"],
    [["check", "empty"], "no Python files to check in `empty`"],
    [["check", "--selct", "runtime"], "unknown option '--selct' (did you mean --select?)"],
    [["check", "--select", "runtim"], "did you mean `runtime`?"],
    [["check", "--select", ""], "names no rule or group"],
    [["check", "--python-version", "2.7"], "from 3.9 to 3.15"],
    [["check", "--python", "nowhere"], "`nowhere` is not a Python environment"],
    [["check", "--output-format", "xml"], "Allowed choices are full, concise, json"],
    [["check", "--prune-baseline"], "there is no baseline"],
    [["chekc"], "did you mean check?"],
    [["rule", "syntax"], "unknown rule or group `syntax`"],
  ])("%j is wrong usage", (args, cause) => {
    const { status, stdout, stderr } = run(project({ "a.py": "", "empty/a.txt": "" }), args);
    expect({ status, stdout, stderr }).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^error: .*\n$/),
    });
    expect(stderr).toContain(cause);
  });

  test("colour is off in a pipe and under NO_COLOR", () => {
    const cwd = project({ "a.py": BAD });
    const environments: Record<string, string>[] = [{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }];
    expect(environments.map((env) => run(cwd, ["check"], env).stdout.includes("\x1b["))).toEqual([false, true, false]);
  });

  test("links, odd names and unreadable files leave the rest checked", () => {
    const cwd = project({ "my café/a b.py": BAD, "huge.py": "", "utf16.py": Buffer.from("\ufeffx = 1", "utf16le") });
    truncateSync(join(cwd, "huge.py"), 33 * 2 ** 20);
    symlinkSync("..", join(cwd, "my café", "loop"));
    symlinkSync("my café", join(cwd, "alias"));
    symlinkSync("gone.py", join(cwd, "broken.py"));
    symlinkSync(project({ "b.py": BAD }), join(cwd, "outside"));
    expect(reported(cwd)).toEqual([
      "broken.py:1 cannot read the file: it is a broken link",
      "huge.py:1 cannot read the file: it is larger than the limit of 32 MiB",
      "my café/a b.py:1 syntax-error",
      "outside/b.py:1 syntax-error",
      expect.stringMatching(/^utf16.py:1 .*UTF-16/),
    ]);
  });

  test("an expression too deep for the main thread's stack is checked", () => {
    expect(run(project({ "a.py": `x = 1${" + 1".repeat(20_000)}\n` }), ["check"])).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  test("running out of memory fails that file alone", () => {
    const cwd = project({ "a.py": BAD, "big.py": "x = [f(a, b)]\n".repeat(400_000), "c.py": BAD });
    const { status, stdout, stderr } = run(cwd, ["check", "--output-format", "concise"], {
      NODE_OPTIONS: "--max-old-space-size=60",
    });
    expect(stderr).toContain("internal failure in big.py: out of memory");
    expect({ status, stdout }).toEqual({ status: 2, stdout: expect.stringMatching(/^a.py:1:.*\nc.py:1:.*\n$/) });
  });

  test("a closed pipe does no harm", async () => {
    const child = spawn(process.execPath, [built.command, "check"], { cwd: project({ "a.py": BAD }), env: {} });
    child.stdout.destroy();
    const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect({ said, status }).toEqual({ said: [], status: 1 });
  });

  test("--verbose names the settings and the environment, whose code is never run", () => {
    const cwd = project({
      "a.py": "",
      "classwise.toml": "",
      ".venv/pyvenv.cfg": "version = 3.11.2",
      ".venv/lib/python3.11/site-packages/a.pth": "import os; open('ran', 'w')",
    });
    writeFileSync(join(cwd, "python3"), "#!/bin/sh\n: > ran\n", { mode: 0o755 });
    const { stderr } = run(cwd, ["check", "--verbose"], { PATH: cwd });
    expect(stderr).toContain("settings: classwise.toml");
    expect(stderr).toContain(`environment: ${cwd}/.venv`);
    expect(stderr).toContain("Python 3.11 (from the environment)");
    expect(existsSync(join(cwd, "ran"))).toBe(false);
  });

  test("many missing imports are followed by the environment that was used", () => {
    const imports = [..."abcde"].map((name) => `import absent_${name}\n`);
    const cwd = project({ "a.py": imports.join(""), "b.py": imports[0], ".venv/pyvenv.cfg": "version = 3.11.2" });
    expect(run(cwd, ["check"]).stderr).toMatch(
      /^note: 6 imports .*\.venv \(from the project's folder\)\n.*--python.*\n$/,
    );
    expect(run(cwd, ["check", "b.py"]).stderr).toBe("");
  });

  test.each(["github", "gitlab", "sarif"])("%s paths start at the repository, wherever it is run", (format) => {
    const top = project({ ".git/HEAD": "", "services/api/a.py": BAD });
    const printed = (cwd: string, env = {}) => run(cwd, ["check", "--output-format", format], env).stdout;
    expect(printed(top)).toContain("services/api/a.py");
    expect(printed(join(top, "services/api"))).toBe(printed(top));
    const exported = project({ "services/api/a.py": BAD });
    expect(printed(join(exported, "services"), { CI_PROJECT_DIR: exported })).toBe(printed(top));
  });

  test("a code cache that V8 rejects changes nothing", () => {
    const cwd = project({ "a.py": BAD });
    removeCodeCaches(built.folder);
    const { stdout } = run(cwd, ["check"]);
    const caches = readdirSync(built.folder).filter((name) => name.endsWith(".v8"));
    expect(caches).toHaveLength(1);
    const path = join(built.folder, caches[0]);
    const original = readFileSync(path);
    writeFileSync(path, original.subarray(0, original.length >> 1));
    expect(run(cwd, ["check"])).toMatchObject({ status: 1, stdout });
    writeFileSync(path, original);
  });
});

test("rule lists the rules and describes one", () => {
  expect(run(project({}), ["rule"]).stdout).toMatch(/^runtime: .*^ {2}syntax-error .*^suspicious: /ms);
  expect(run(project({}), ["rule", "syntax-error"]).stdout).toMatch(/^syntax-error \(runtime, error.*Example:/s);
});

describe("the API", () => {
  const load = (): Promise<typeof Api> => import(pathToFileURL(join(built.folder, "api.mjs")).href);

  test("returns what the JSON format prints", async () => {
    const cwd = project({ "a.py": BAD });
    const printed = JSON.parse(run(cwd, ["check", "--output-format", "json"]).stdout);
    expect(await (await load()).check({ cwd })).toEqual(printed);
  });

  test("checks sources in place of files", async () => {
    const { check } = await load();
    const result = await check({
      cwd: project({ "a.py": BAD, "b.py": BAD }),
      sources: { "a.py": "", "new/c.py": BAD },
    });
    expect(result).toMatchObject({ diagnostics: [{ file: "new/c.py", rule: "syntax-error" }], failures: [] });
  });

  test("rejects wrong options", async () => {
    const { check } = await load();
    await expect(check({ path: [] } as object)).rejects.toMatchObject({
      name: "UsageError",
      message: expect.stringContaining("`paths`?"),
    });
    await expect(check({ select: "runtime" } as object)).rejects.toThrow("`select` must be an array of strings");
  });

  test("the example in the docs is the one that the install test runs", () => {
    const read = (path: string) => readFileSync(join(REPOSITORY, path), "utf8");
    expect(read("docs/commands.md")).toContain(read("tests/support/api-example.mts"));
  });
});
