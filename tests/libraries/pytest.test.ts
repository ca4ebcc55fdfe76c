/** Where pytest's model finds fixtures, and that the cache and the editor follow them. */

import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { CompletionRequest, DefinitionRequest, HoverRequest, RenameRequest } from "vscode-languageserver-protocol/node";
import { CURSOR, type Editor, useEditors } from "../lsp/editor.ts";
import { check, type Files } from "../support/memory-project.ts";
import { runHere } from "../support/runs.ts";
import { INSTALLED_SKETCHES, SKETCHES } from "./sketches.ts";

const { built, start } = useEditors();

const fixture = (name: string, value = "1"): string =>
  `import pytest\n@pytest.fixture\ndef ${name}():\n    return ${value}\n`;
const USE = "def test_it(basket):\n    basket.upper()\n";
const rulesFor = (files: Files): string[] =>
  check({ ...SKETCHES, "tests/test_a.py": USE, ...files }).map(({ rule }) => rule);

test.each<[string, Files]>([
  ["a conftest.py above", { "conftest.py": fixture("basket") }],
  ["the nearest conftest.py", { "conftest.py": fixture("basket", '""'), "tests/conftest.py": fixture("basket") }],
  ["a star import", { "tests/conftest.py": "from shared import *\n", "shared.py": fixture("basket") }],
  ["pytest_plugins", { "conftest.py": 'pytest_plugins = ["shared"]\n', "shared.py": fixture("basket") }],
  ["addopts", { "pytest.ini": "[pytest]\naddopts =\n    -q -p shared\n", "shared.py": fixture("basket") }],
  [
    "the project's own entry point",
    { "pyproject.toml": '[project.entry-points.pytest11]\nown = "shared"\n', "shared.py": fixture("basket") },
  ],
  [
    "an installed plug-in",
    {
      "site-packages/shop-1.dist-info/entry_points.txt": "[pytest11]\nshop = shared\n",
      "site-packages/shared.py": fixture("basket"),
    },
  ],
])("a fixture comes from %s", (_, files) => {
  expect(rulesFor(files)).toEqual(["unresolved-attribute"]);
});

test("a conftest.py beside the folder gives nothing", () => {
  expect(rulesFor({ "other/conftest.py": fixture("basket") })).toEqual(["unknown-fixture"]);
});

test.each<[string, Files]>([
  ["a plug-in is computed", { "conftest.py": "pytest_plugins = [input()]\n" }],
  ["a plug-in is not installed", { "tox.ini": "[testenv]\ndeps =\n    pytest-shop\n" }],
  [
    "a hook parametrizes by any name",
    { "conftest.py": "def pytest_generate_tests(metafunc):\n    metafunc.parametrize(input(), [])\n" },
  ],
  [
    "one module has it under two names",
    {
      "conftest.py": fixture("basket"),
      "shared.py": 'import pytest\n@pytest.fixture(name="basket")\ndef make():\n    return ""\n',
      "tests/test_a.py":
        "import pytest\nfrom shared import *\n@pytest.fixture\ndef basket(basket):\n    basket.upper()\n",
    },
  ],
  ["a helper makes it", { "conftest.py": "def make(): return eval(input())\nbasket = make()\n" }],
  ["the function is no test by the settings", { "pytest.ini": "[pytest]\npython_functions = check_*\n" }],
])("nothing is said where %s", (_, files) => {
  expect(rulesFor(files)).toEqual([]);
});

test("a cached run follows each edit of a conftest.py and of the settings", async () => {
  const root = built.project({ ...INSTALLED_SKETCHES, "tests/test_a.py": USE, "shared.py": fixture("basket") });
  const after = async (path: string, text: string | null): Promise<string[]> => {
    if (text === null) rmSync(join(root, path));
    else writeFileSync(join(root, path), text);
    return (await runHere(built, root)).output.diagnostics.map(({ rule }) => rule);
  };
  expect(await after("conftest.py", "")).toEqual(["unknown-fixture"]);
  expect(await after("conftest.py", fixture("basket", '"a"'))).toEqual([]);
  expect(await after("conftest.py", fixture("basket"))).toEqual(["unresolved-attribute"]);
  expect(await after("tests/conftest.py", fixture("basket", '"a"'))).toEqual([]);
  expect(await after("tests/conftest.py", null)).toEqual(["unresolved-attribute"]);
  expect(await after("conftest.py", fixture("cart"))).toEqual(["unknown-fixture"]);
  expect(await after("pytest.ini", "[pytest]\naddopts = -p shared\n")).toEqual(["unresolved-attribute"]);
  expect(await after("pytest.ini", "[pytest]\n")).toEqual(["unknown-fixture"]);
});

describe("in the editor", () => {
  let editor: Editor;
  beforeAll(async () => {
    editor = await start({ ...INSTALLED_SKETCHES, "conftest.py": fixture("basket", '"a"') });
  });
  const at = (text: string) => editor.type(text, "test_a.py");

  test("a parameter leads to its fixture", async () => {
    const found = await editor.connection.sendRequest(
      DefinitionRequest.type,
      await at(`def test_it(bas${CURSOR}ket): ...`),
    );
    expect([found].flat().map((one) => one && "uri" in one && editor.describe(one))).toEqual(["conftest.py:3 basket"]);
  });

  test("fixtures are offered for a parameter", async () => {
    const found = await editor.connection.sendRequest(CompletionRequest.type, await at(`def test_it(b${CURSOR}): ...`));
    expect((Array.isArray(found) ? found : found?.items)?.map(({ label }) => label)).toContain("basket");
  });

  test("a rename reaches parameters, their uses and strings", async () => {
    const text = (name: string, cursor = ""): string =>
      `import pytest\ndef test_a(${name}):\n    print(${cursor}${name})\n@pytest.mark.usefixtures("${name}")\ndef test_b(): ...\n` +
      '@pytest.mark.parametrize("basket", [1])\ndef test_c(basket): ...\n';
    const position = await at(text("basket", CURSOR));
    const edit = await editor.connection.sendRequest(RenameRequest.type, { ...position, newName: "cart" });
    expect(editor.edited(edit)).toEqual({ "conftest.py": fixture("cart", '"a"'), "test_a.py": text("cart") });
  });

  test("the type follows an unsaved edit of conftest.py", async () => {
    const position = await at(`def test_it(basket):\n    bas${CURSOR}ket`);
    const hover = async () => JSON.stringify(await editor.connection.sendRequest(HoverRequest.type, position));
    expect(await hover()).toContain("basket: str");
    await editor.type(fixture("basket"), "conftest.py");
    expect(await hover()).toContain("basket: int");
  });
});
