/** Settings: where they are found, what they do, and how mistakes in them are reported. */

import { describe, expect, test } from "vitest";
import { relativePath } from "../src/modules/paths.ts";
import { RulePolicy } from "../src/project/rule-policy.ts";
import type { RuleName } from "../src/rules/registry.ts";
import { type Files, plan, ROOT } from "./support/memory-project.ts";

const MAIN = { "main.py": "" };
const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, ""]));
const checked = (files: Files, ...paths: string[]) =>
  plan(files, { paths }).flatMap((job) => job.files.map((file) => relativePath(ROOT, file)));

describe("the target", () => {
  const minor = (files: Files, pythonVersion?: string) =>
    plan({ ...MAIN, ...files }, { pythonVersion })[0].config.target.minor;
  const requires = '[project]\nrequires-python = ">=3.10, <4"\n';
  const set = `${requires}[tool.classwise]\npython-version = "3.11"`;

  test("the flag, then the setting, then requires-python, then the environment", () => {
    expect(minor({ "pyproject.toml": set }, "3.9")).toBe(9);
    expect(minor({ "pyproject.toml": set })).toBe(11);
    expect(minor({ "pyproject.toml": requires })).toBe(10);
    expect(minor({})).toBe(13);
  });

  test("classwise.toml wins over pyproject.toml", () => {
    expect(minor({ "pyproject.toml": set, "classwise.toml": 'python-version = "3.12"' })).toBe(12);
  });

  test("a requirement older than any supported version means the oldest", () => {
    expect(minor({ "pyproject.toml": '[project]\nrequires-python = ">=3.6"' })).toBe(9);
  });

  test("a byte-order mark, UTF-16 and CRLF change nothing", () => {
    const text = `\ufeff${set.replaceAll("\n", "\r\n")}`;
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
      expect(minor({ "pyproject.toml": bytes })).toBe(11);
    }
  });

  test("a nested project has its own version, and inherits settings unless it has its own", () => {
    const jobs = plan({
      ...empty("main.py", "a/a.py", "b/b.py", "b/classwise.toml"),
      "classwise.toml": 'platform = "win32"',
      "a/pyproject.toml": requires,
    });
    expect(Object.fromEntries(jobs.map(({ provenance, config }) => [provenance.root, config.target]))).toEqual({
      "/project": { minor: 13, platform: "win32" },
      "/project/a": { minor: 10, platform: "win32" },
      "/project/b": { minor: 13, platform: "linux" },
    });
  });
});

describe("which files are checked", () => {
  test("not environments, hidden folders or other languages", () => {
    const files = empty(
      "a.py",
      "a.pyi",
      "a.ipynb",
      "a.txt",
      ".tox/b.py",
      "env/pyvenv.cfg",
      "env/c.py",
      "node_modules/d.py",
      "venv/e.py",
    );
    expect(checked(files)).toEqual(["a.ipynb", "a.py", "a.pyi", "venv/e.py"]);
  });

  test(".gitignore, at every level", () => {
    const files = {
      ...empty(".git/HEAD", "a/x_gen.py", "a/keep_gen.py", "a/b.py", "build/c.py"),
      ".gitignore": "*_gen.py\r\n/build\r\n",
      "a/.gitignore": "!keep_gen.py",
    };
    expect(checked(files)).toEqual(["a/b.py", "a/keep_gen.py"]);
    expect(checked(files, "a")).toEqual(["a/b.py", "a/keep_gen.py"]);
    expect(checked(files, "build", "a/x_gen.py")).toEqual(["a/x_gen.py", "build/c.py"]);
  });

  test("include and exclude, which give way to a path that is named", () => {
    const files = {
      ...empty("src/a.py", "src/gen/b.py", "docs/c.py"),
      "classwise.toml": "include = ['./src']\nexclude = ['src\\gen']",
    };
    expect(checked(files)).toEqual(["src/a.py"]);
    expect(checked(files, "src", "src/a.py")).toEqual(["src/a.py"]);
    expect(checked(files, "docs", "src/gen")).toEqual(["docs/c.py", "src/gen/b.py"]);
  });
});

describe("levels", () => {
  function level(toml: string, rule: RuleName, select?: string[], path = "main.py") {
    const [job] = plan({ ...MAIN, "classwise.toml": toml }, { select });
    return new RulePolicy(job.config.rules).level(rule, `${ROOT}/${path}`);
  }

  test("suspicious rules are off until they are selected or given a level", () => {
    expect(level("", "unused-ignore")).toBe("off");
    expect(level("", "unused-ignore", ["suspicious"])).toBe("warning");
    expect(level('rules.suspicious = "error"', "unused-ignore")).toBe("error");
    expect(level('rules.suspicious = "error"', "unused-ignore", ["runtime"])).toBe("off");
  });

  test("a rule wins over its group, and a later override over an earlier", () => {
    const toml = `rules = { typing = "off", unresolved-import = "warning" }
      [[overrides]]
      paths = ["tests/"]
      rules.typing = "info"
      [[overrides]]
      paths = ["old_*.py"]
      rules.unresolved-import = "off"`;
    const levels = ["main.py", "tests/a.py", "tests/old_a.py"].map((path) =>
      level(toml, "unresolved-import", undefined, path),
    );
    expect(levels).toEqual(["warning", "info", "off"]);
  });

  test("selecting a group leaves off a rule that was turned off by name", () => {
    const toml = 'rules.unresolved-import = "off"';
    expect(level(toml, "unresolved-import", ["typing"])).toBe("off");
    expect(level(toml, "unresolved-import", ["unresolved-import"])).toBe("error");
    expect(level('rules.typing = "off"', "unresolved-import", ["typing"])).toBe("error");
  });

  test("--strict turns the group on, but not what is off by name or by path", () => {
    const toml =
      'rules = { strict = "off", bare-generic = "off" }\n[[overrides]]\npaths = ["old/"]\nrules.strict = "off"';
    const policy = (select?: string[]) =>
      new RulePolicy(plan({ ...MAIN, "classwise.toml": toml }, { strict: true, select })[0].config.rules);
    expect(policy().level("untyped-call", `${ROOT}/a.py`)).toBe("error");
    expect(policy(["runtime"]).level("untyped-call", `${ROOT}/a.py`)).toBe("error");
    expect(policy().level("bare-generic", `${ROOT}/a.py`)).toBe("off");
    expect(policy().level("untyped-call", `${ROOT}/old/a.py`)).toBe("off");
  });

  test("reveal_type is shown whatever is selected", () => {
    expect(level('rules.typing = "error"', "revealed-type", ["runtime"])).toBe("info");
  });
});

describe("mistakes", () => {
  test.each([
    ["\nexlude = []", ":2: unknown setting `exlude`; did you mean `exclude`?"],
    ['python_version = "3.12"', ":1: unknown setting `python_version`; did you mean `python-version`?"],
    ["python-version = 3.10", ":1: `python-version` must be a version from 3.9 to 3.15 in quotes"],
    ["strict = true", ':1: unknown setting `strict`; a group is turned on by `rules.strict = "error"`'],
    ['allow-missing-imports = ["python-dateutil"]', ":1: `python-dateutil` is not the name of a module"],
    ['match-ignore-codes = "true"', ":1: `match-ignore-codes` must be `true` or `false`"],
    ['exclude = "build"', ":1: `exclude` must be a list"],
    ['search-paths = ["gone"]', ":1: the search path `gone` is not a folder"],
    ['platform = "windows"', ':1: `platform` must be one of "linux"'],
    [
      '[rules]\ntyping = "off"\nsyntax-eror = "off"',
      ":3: unknown rule or group `syntax-eror`; did you mean `syntax-error`?",
    ],
    ['[rules]\ntyping = "warn"', ':2: `typing` must be one of "error", "warning", "info", "off"'],
    [
      '[[overrides]]\npaths = ["a"]\n[[overrides]]\npaths = ["b"]\nrules = { tpying = "off" }',
      ":5: unknown rule or group `tpying`",
    ],
    ["[[overrides]]\nrules = {}", ":1: an override needs `paths`"],
    ["platform =\u00a0'linux'", ":1: not valid TOML: invalid value; the line has U+00A0"],
    ["[tool.classwise]", ":1: `classwise.toml` has its settings at the top level"],
    ["\n\nexclude = [", ":3: not valid TOML"],
    [Buffer.from('\nexclude = ["caf\xe9"]', "latin1"), ":2: not valid UTF-8"],
  ])("%j", (toml, message) => {
    expect(() => plan({ ...MAIN, "classwise.toml": toml })).toThrow(`classwise.toml${message}`);
  });

  test("the line is that of classwise's key, not another tool's", () => {
    const toml = "[tool.other]\nstrict = true\n[tool.classwise]\nstrict = true";
    expect(() => plan({ ...MAIN, "pyproject.toml": toml })).toThrow("pyproject.toml:4: unknown setting `strict`");
  });

  test("a broken pyproject.toml matters only if it has settings", () => {
    expect(checked({ ...MAIN, "pyproject.toml": "requires-python = = 1" })).toEqual(["main.py"]);
    expect(() => plan({ ...MAIN, "pyproject.toml": "[tool.classwise]\n= 1" })).toThrow(
      "pyproject.toml:2: not valid TOML",
    );
  });
});
