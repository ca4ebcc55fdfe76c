/** `classwise init` carries over what it can, says what it cannot, and harms nothing. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { useBuild } from "../support/built.ts";
import { empty, init } from "./init.ts";

const built = useBuild();

describe("from mypy", () => {
  const TREE = empty("src/shop/__init__.py", "src/shop/old/__init__.py", "tests/a.py", "docs/conf.py", "stubs/a.pyi");
  const INI = `; A comment.
[mypy]
files = src,
  tests
python_version: 3.10
mypy_path = $MYPY_CONFIG_FILE_DIR/stubs:gone
Strict = yes
implicit_reexport = True
disable_error_code = override, no-such-code
plugins = some.plugin

[mypy-yaml.*, lxml]
ignore_missing_imports = True

[mypy-shop.old.*]
allow_untyped_calls = True
`;
  const TOML = `[tool.mypy]
files = ["src", "tests"]
python_version = 3.10
mypy_path = ["stubs", "gone"]
strict = true
no_implicit_reexport = false
disable_error_code = ["override", "no-such-code"]
plugins = ["some.plugin"]
overrides = [
  { module = ["yaml.*", "lxml"], ignore_missing_imports = true },
  { module = "shop.old.*", disallow_untyped_calls = false },
]`;

  test.each([
    ["mypy.ini", INI],
    [".mypy.ini", Buffer.from(`\ufeff${INI.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["setup.cfg", Buffer.from(`[metadata]\nauthor = Ren\xe9\nnot an option\n${INI}`, "latin1")],
    ["pyproject.toml", TOML],
  ])("%s", (name, text) => {
    const { settings, leftOut, checked } = init({ ...TREE, [name]: text });
    expect(settings).toEqual({
      include: ["/src/", "/tests/"],
      "search-paths": ["stubs"],
      "allow-missing-imports": expect.arrayContaining(["yaml", "lxml"]),
      "python-version": "3.10",
      "infer-results": false,
      rules: expect.objectContaining({
        strict: "error",
        "implicit-reexport": "off",
        "incompatible-override": "off",
        "missing-override": "off",
        "impossible-comparison": "error",
      }),
      overrides: [{ paths: ["/src/shop/old/"], rules: { "untyped-call": "off" } }],
    });
    expect(leftOut).toEqual(expect.arrayContaining(["plugins", "mypy_path = gone", "var-annotated"]));
    expect(checked()).toEqual(["src/shop/__init__.py", "src/shop/old/__init__.py", "tests/a.py"]);
  });

  const UNTYPED = "def f(x): ...\n";
  const modules = (text: string, ...paths: string[]) => ({
    "a/__init__.py": "",
    "a/b/__init__.py": "",
    ...Object.fromEntries(paths.map((path) => [path, text])),
  });

  test("the narrower pattern of modules wins, wherever it stands", () => {
    const sections = { "a.b.c": true, "*.d": true, "a.b.*": false, "a.*": true };
    const ini = Object.entries(sections).map(([name, isOn]) => `[mypy-${name}]\ndisallow_untyped_defs = ${isOn}\n`);
    const files = modules(UNTYPED, "top.py", "a/x.py", "a/b/c.py", "a/b/d.py", "a/b/e.py");
    expect(init({ ...files, "mypy.ini": ini.join("") }).reported()).toEqual(
      ["a/b/c.py", "a/b/d.py", "a/x.py"].map((path) => `${path} untyped-function`),
    );
  });

  test("errors may be ignored in some modules, or in all but some", () => {
    const files = modules("print(absent)", "top.py", "a/x.py", "a/b/c.py");
    const reported = (ini: string) =>
      init({ ...files, "mypy.ini": ini })
        .reported()
        .map((line) => line.split(" ")[0]);
    expect(reported("[mypy-a.*]\nignore_errors = 1")).toEqual(["top.py"]);
    expect(reported("[mypy]\nignore_errors = 1\n[mypy-a.b.*]\nignore_errors = 0")).toEqual(["a/b/c.py"]);
  });

  test("what failed the build stays an error, and what did not stays a warning", () => {
    const rulesFor = (ini: string) => init({ "a.py": "", "mypy.ini": `[mypy]\n${ini}` }).settings.rules;
    const failing = { "duplicate-definition": "error", "unawaited-coroutine": "error", "uncalled-function": "error" };
    expect(rulesFor("")).toMatchObject(failing);
    for (const rule of ["impossible-comparison", "possibly-unbound"]) expect(rulesFor("")).not.toHaveProperty(rule);
    expect(rulesFor("strict = True")).toMatchObject({ ...failing, "impossible-comparison": "error" });
  });

  test("a code that is off takes a rule with it only if it is most of that rule", () => {
    const without = (code: string) =>
      init({ "a.py": "size: int = 'a'", "mypy.ini": `[mypy]\ndisable_error_code = ${code}` });
    expect(without("method-assign").reported()).toEqual(["a.py assignment-type"]);
    expect(without("method-assign").leftOut).toContain("method-assign = off");
    expect(without("assignment").reported()).toEqual([]);
    expect(without("assignment").leftOut).toContain("list-item");
  });

  test("variables in paths are expanded, and one that is not set is pointed out", () => {
    const { settings, leftOut } = init({
      "lib/stubs/a.pyi": "",
      "mypy.ini": "[mypy]\nmypy_path = $SHARED/stubs:$UNSET/a",
    });
    expect(settings["search-paths"]).toEqual(["lib/stubs"]);
    expect(leftOut).toContain("mypy_path = $UNSET/a");
  });

  test("a path that matches nothing is pointed out", () => {
    const { leftOut } = init({ "src/a.py": "", "mypy.ini": "[mypy]\nfiles = src  # all of it" });
    expect(leftOut).toContain("include = /src  # all of it");
  });

  const PATHS = [
    "a_pb2.py",
    "app/build/b.py",
    "app/m/0001_a.py",
    "app/setup.py",
    "build/a.py",
    "rebuild/c.py",
    "setup.py",
  ];

  test.each([
    ["^build/", ["/build/"]],
    ["(^|/)build/", ["build/", "/build/"]],
    ["build/", ["*build/"]],
    [String.raw`_pb2\.pyi?$`, ["*_pb2.pyi", "*_pb2.py"]],
    [String.raw`^app/.*\.py$`, ["/app/**/*.py"]],
    ["(?x)(\n  ^setup\\.py$  # at the top\n  | ^app/(m|gone)/\n)", ["/setup.py", "/app/m/", "/app/gone/"]],
    [String.raw`/\d+_\w+\.py`, ["/app/m/0001_a.py"]],
  ])("exclude = %j", (regex, patterns) => {
    const { settings, checked } = init({
      ...empty(...PATHS),
      "pyproject.toml": `[tool.mypy]\nexclude = '''${regex}'''`,
    });
    expect((settings.exclude as string[]).toSorted()).toEqual(patterns.toSorted());
    expect(checked().length).toBeLessThan(PATHS.length);
  });
});

describe("from pyright", () => {
  test("with comments, trailing commas and a file that it extends", () => {
    const { settings, leftOut } = init({
      ...empty("app/a.py", "app/core/b.py", "app/gen/c.py", "tests/d.py", "lib/e.py"),
      "config/base.json": '{ "extraPaths": ["../lib"], "pythonVersion": "3.9", "reportArgumentType": "warning" }',
      "pyrightconfig.json": `// Ours.
        { "extends": "config/base.json", "include": ["app", "tests", "../other"], /* none */ "exclude": ["**/old", "**/.*"],
          "ignore": ["app/gen"], "strict": ["app/core"], "pythonVersion": "3.12", "pythonPlatform": "Windows",
          "venvPath": ".", "venv": ".venv", "reportMissingImports": false, "reportUnusedImport": true,
          "reportUnusedClass": false, "executionEnvironments": [{ "root": "tests", "reportReturnType": "none" }], }`,
    });
    expect(settings).toEqual({
      include: ["/app/", "/tests/"],
      exclude: ["**/old"],
      "search-paths": ["lib"],
      "allow-missing-imports": ["*"],
      "python-version": "3.12",
      platform: "win32",
      rules: expect.objectContaining({ "argument-type": "warning", "possibly-unbound": "error" }),
      overrides: [
        { paths: ["/app/core/"], rules: expect.objectContaining({ "bare-generic": "error" }) },
        { paths: ["/tests/"], rules: { "return-type": "off" } },
        { paths: ["/app/gen/"], rules: expect.objectContaining({ runtime: "off", typing: "off" }) },
      ],
    });
    expect(leftOut).toEqual(
      expect.arrayContaining(["include = ../other", "reportUnusedImport", "the rest of strict mode"]),
    );
    expect(leftOut).not.toContain("reportUnusedClass");
  });

  test("basic mode allows what it allows there", () => {
    const files = { "a.py": "from typing import Callable\ndef mark(f: Callable[[], None]):\n    f.is_marked = True" };
    const reported = (mode: string) =>
      init({ ...files, "pyproject.toml": `[tool.pyright]\ntypeCheckingMode = "${mode}"` }).reported();
    expect([reported("basic"), reported("standard")]).toEqual([[], ["a.py function-attribute"]]);
  });
});

describe("where it writes", () => {
  test.each(["[project]\nname='a' # kept \n", "\ufeff[project]\r\nname = 'é'", "a = 1\n\n\n", ""])(
    "after all of %j",
    (text) => {
      const { file, content, checked } = init({ "pyproject.toml": text, ...empty("a.py", "build/b.py") });
      expect(file).toBe("pyproject.toml");
      expect(content.startsWith(text)).toBe(true);
      expect(/(?<!\r)\n/.test(content)).toBe(!text.includes("\r"));
      expect(checked()).toEqual(["a.py"]);
    },
  );

  test.each<Record<string, string | Buffer>>([
    {},
    { "pyproject.toml": "tool = { other = 1 }" },
    { "pyproject.toml": Buffer.from("a = 1", "utf16le") },
  ])("to a file of its own beside %j", (files) => expect(init({ ...files, "a.py": "" }).file).toBe("classwise.toml"));

  test.each([
    [{ "classwise.toml": "" }, "classwise.toml already has settings"],
    [{ "pyproject.toml": "[tool.classwise]" }, "pyproject.toml already has settings"],
    [{ "mypy.ini": "[mypy]\nstrict" }, "mypy.ini:2: not valid INI"],
    [{ "mypy.ini": "[mypy]\nstrict = ture" }, "`strict` must be true or false"],
    [{ "mypy.ini": Buffer.from("[mypy]\nfiles = caf\xe9", "latin1") }, "mypy.ini:2: not valid UTF-8"],
    [{ "pyproject.toml": "[tool.mypy]\nstrict = True" }, "pyproject.toml:2: not valid TOML"],
    [{ "pyrightconfig.json": '{\n"a": 1\n"b": 2}' }, "pyrightconfig.json:3: not valid JSON: comma expected"],
    [{ "pyrightconfig.json": '{"extends": "pyrightconfig.json"}' }, "leads back"],
    [{ "pyrightconfig.json": '{"include": "src"}' }, "`include` must be a list"],
  ])("nowhere, given %j", (files, message) => expect(() => init(files)).toThrow(message));
});

test("the command, and the one mention of it by `check`", () => {
  const files = { "mypy.ini": "[mypy]\nfiles = app\npretty = True", "pyrightconfig.json": '{"include": ["old"]}' };
  const cwd = built.project({ ...files, "app/a.py": "", "old/b.py": "print(absent)" });
  const note = "note: the settings of mypy in mypy.ini are not used; `classwise init` carries them over\n";
  expect(built.run(cwd, ["check"])).toMatchObject({ status: 1, stderr: note });
  expect(built.run(cwd, ["init", "--dry-run", "--from", "pyright"]).stdout).toMatch(/^include = \["\/old\/"\]\n/);
  expect(existsSync(join(cwd, "classwise.toml"))).toBe(false);
  expect(built.run(cwd, ["init"]).stdout).toMatch(
    /^Wrote .*It will check for Python 3\.14 \(from the default\).*Not carried over, or not exactly:\n {2}pretty\n.*--from pyright/s,
  );
  expect(built.run(cwd, ["check"])).toMatchObject({ status: 0, stderr: "" });
  expect(built.run(cwd, ["init"]).status).toBe(2);
  expect(readFileSync(join(cwd, "classwise.toml"), "utf8")).toMatch(
    /^include = \["\/app\/"\]\n# .*\ninfer-results = false\n/,
  );
});
