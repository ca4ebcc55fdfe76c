/** `classwise init`, from the settings of ty and pyrefly. */

import { describe, expect, test } from "vitest";
import { empty, init } from "./init.ts";

const TREE = empty(
  "src/shop/__init__.py",
  "src/shop/gen/a.py",
  "tests/a.py",
  "tests/unit/b.py",
  "lib/c.py",
  "dist/d.py",
);

/** As an own file, as saved on Windows, and in `pyproject.toml`. */
const savedAs = (tool: string, text: string): [string, string | Buffer][] => [
  [`${tool}.toml`, text],
  [`${tool}.toml`, Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  [
    "pyproject.toml",
    `\ufeff[project]\nname = "a"\n[tool.${tool}]\n${text.replace(/^(\[+)(?=\w)/gm, `$1tool.${tool}.`)}`,
  ],
];

describe("from ty", () => {
  const SETTINGS = `baseline = "ty.json"
[environment]
root = ["./src", "lib"]
python-version = "3.12"
python-platform = "all"
[src]
include = ["src", "tests/**"]
exclude = ["**/gen"]
[analysis]
allowed-unresolved-imports = ["yaml.**", "!yaml.own"]
[rules]
invalid-return-type = "ignore"
possibly-unresolved-reference = "warn"
[[overrides]]
include = ["tests/**"]
exclude = ["tests/unit"]
rules = { invalid-argument-type = "ignore" }
`;

  test.each(savedAs("ty", SETTINGS))("%s", (name, text) => {
    const misfit = "len(print.__name__.count(1) * 'a')\n";
    const { settings, leftOut, checked, reported } = init({
      ...TREE,
      "tests/a.py": misfit,
      "tests/unit/b.py": misfit,
      [name]: text,
    });
    expect(settings).toMatchObject({
      "search-paths": ["lib"],
      "allow-missing-imports": ["yaml"],
      "python-version": "3.12",
      "infer-results": false,
      rules: { "return-type": "off", "possibly-unbound": "error", "unawaited-coroutine": "error" },
    });
    expect(leftOut).toEqual(expect.arrayContaining(["baseline", "environment.python-platform = all", "invalid-yield"]));
    expect(checked()).toEqual(["src/shop/__init__.py", "tests/a.py", "tests/unit/b.py"]);
    expect(reported()).toEqual(["tests/unit/b.py argument-type"]);
  });

  test("a warning fails the run, unless the settings say otherwise", () => {
    const rulesFor = (text: string) => init({ "a.py": "", "ty.toml": text }).settings.rules;
    expect(rulesFor("")).toMatchObject({ deprecated: "error" });
    expect(rulesFor("terminal.error-on-warning = false")).not.toHaveProperty("deprecated");
  });
});

describe("from pyrefly", () => {
  const SETTINGS = `project_includes = ["src", "tests/**/*.py"]
project-excludes = ["**/gen/**"]
search-path = [".", "lib"]
python-version = "3.12.4"
python-platform = "darwin"
replace-imports-with-any = ["torch.*"]
untyped-def-behavior = "check-and-infer-return-any"
[errors]
bad-return = false
deprecated = true
unbound-name = "warn"
[[sub-config]]
matches = "tests/unit/**"
[sub-config.errors]
bad-argument-type = "ignore"
`;

  test.each(savedAs("pyrefly", SETTINGS))("%s", (name, text) => {
    const { settings, leftOut, checked } = init({ ...TREE, [name]: text });
    expect(settings).toMatchObject({
      "search-paths": ["lib"],
      "allow-missing-imports": ["torch"],
      "python-version": "3.12",
      platform: "darwin",
      "infer-results": false,
      rules: { "return-type": "off", deprecated: "error", "possibly-unbound": "warning" },
      overrides: [{ paths: ["/tests/unit/**"], rules: { "argument-type": "off" } }],
    });
    expect(leftOut).toContain("replace-imports-with-any");
    expect(checked()).toEqual(["src/shop/__init__.py", "tests/a.py", "tests/unit/b.py"]);
  });
});

test.each([
  [
    { "ty.toml": '[rules]\ndeprecated = "warning"' },
    'ty.toml:2: `deprecated` must be one of "error", "warn", "ignore"',
  ],
  [{ "ty.toml": '[src]\ninclude = "src"' }, "ty.toml:2: `include` must be a list"],
  [{ "pyproject.toml": '[tool.pyrefly]\npreset = "strcit"' }, "pyproject.toml:2: `preset` must be one of"],
  [{ "pyrefly.toml": "[[sub-config]]\nerrors = {}" }, "pyrefly.toml:1: a `sub-config` needs `matches`"],
])("%j is refused", (files, message) => expect(() => init(files)).toThrow(message));

test("`--from` knows a file by its table or its name", () => {
  const files = { "a.py": "", "ci/ty-strict.toml": "src.include = ['a.py']", "ci/other.toml": "" };
  expect(init(files, "ci/ty-strict.toml").settings.include).toEqual(["/a.py"]);
  expect(() => init(files, "ci/other.toml")).toThrow("has no table for any of mypy, pyright, ty, pyrefly");
});
