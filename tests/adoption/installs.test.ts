/** Environments and editable installs, laid out as their tools leave them. `scripts/test-tools.sh` runs the real ones. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { REPOSITORY } from "../../scripts/support.ts";
import { TYPESHED_DISTRIBUTIONS } from "../../src/modules/stub-packages.ts";
import { Environments } from "../../src/node/environments.ts";
import { withEditableInstalls } from "../../src/project/environment.ts";
import { check, type Files, memoryFiles, ROOT, SITE_PACKAGES } from "../support/memory-project.ts";

const site = (prefix: string) => `${prefix}/lib/python3.12/site-packages`;
const venv = (prefix: string, config = ""): Files => ({
  [`${prefix}/pyvenv.cfg`]: `version = 3.12.1\n${config}`,
  [`${prefix}/bin/python`]: "",
  [`${site(prefix)}/lib-1.0.dist-info/METADATA`]: "",
});
const find = (files: Files, variables: Record<string, string> = {}) =>
  new Environments(memoryFiles(files), ROOT, { HOME: "/home", ...variables }).find(ROOT, null);

describe("the environment is found", () => {
  /** The start of the SHA-256 of `/project`, in base 64. */
  const HASH = "6gE1vKXj";
  const PROJECT = { "pyproject.toml": '[project]\nname = "My_App"' };
  const POETRY = "/home/.cache/pypoetry/virtualenvs";

  test.each<[string, string, Files, Record<string, string>?]>([
    ["Poetry", `${POETRY}/my-app-${HASH}-py3.12`, { ...PROJECT, ...venv(`${POETRY}/my-app-AAAAAAAA-py3.13`) }],
    [
      "Poetry",
      `${POETRY}/a-${HASH}-py3.9`,
      { ...PROJECT, ...venv(`${POETRY}/a-${HASH}-py3.12`), [`${POETRY}/envs.toml`]: `[a-${HASH}]\nminor = "3.9"` },
    ],
    ["Poetry", `/envs/a-${HASH}-py3.12`, { ...PROJECT, "poetry.toml": 'virtualenvs.path = "/envs"' }],
    ["Poetry", `/cache/virtualenvs/a-${HASH}-py3.12`, PROJECT, { POETRY_CACHE_DIR: "/cache" }],
    ["Pipenv", "/envs/b", { Pipfile: "", "/envs/b/.project": ROOT, ...venv("/envs/a") }, { WORKON_HOME: "/envs" }],
    ["Pipenv", "/home/.local/share/virtualenvs/named", { Pipfile: "", ".venv": "named\n" }],
    ["Hatch", `/home/.local/share/hatch/env/virtual/my-app/${HASH}/my-app`, PROJECT],
    [
      "Hatch",
      "/project/.hatch/my-app",
      { ...PROJECT, "/home/.config/hatch/config.toml": 'dirs.env.virtual = ".hatch"' },
    ],
    ["Hatch", "/project/env", { "pyproject.toml": '[tool.hatch.envs.default]\npath = "env"' }],
    ["PDM", "/envs/a", { ".pdm-python": "/envs/a/bin/python", ...venv(".venv") }],
    ["UV_PROJECT_ENVIRONMENT", "/project/env", venv(".venv"), { UV_PROJECT_ENVIRONMENT: "env" }],
  ])("of %s in %s", (source, prefix, files, variables) => {
    expect(find({ ...files, ...venv(prefix) }, variables)).toMatchObject({ source, prefix });
  });

  test("with the user's packages under PYTHONUSERBASE", () => {
    const files = { "/usr/bin/python3": "", [`${site("/usr")}/a.py`]: "", [`${site("/base")}/b.py`]: "" };
    expect(find(files, { PATH: "/usr/bin", PYTHONUSERBASE: "/base" })?.libraries).toEqual([
      site("/base"),
      site("/usr"),
    ]);
  });

  test("beside classwise's own, which comes first only if it is the project's", () => {
    const libraries = (own: string) =>
      find({ ...venv(own), ...venv("/active") }, { CLASSWISE_INSTALLED_IN: own, VIRTUAL_ENV: "/active" })?.libraries;
    expect(libraries("/tools")).toEqual([site("/active"), site("/tools")]);
    expect(libraries("/project/.venv")).toEqual([site("/project/.venv"), site("/active")]);
  });

  test("under the one that `uv run --with` lays over it", () => {
    const files = { ...venv("/run", "extends-environment = /env"), ...venv("/env") };
    expect(find(files, { VIRTUAL_ENV: "/run" })?.libraries).toEqual([site("/run"), site("/env")]);
  });
});

test("`addsitedir` adds a folder and reads its `.pth` files, once", () => {
  const files = memoryFiles({
    "/run/a.pth": String.raw`import site; site.addsitedir("/a"); site.addsitedir(__import__("os").fsdecode(b"/caf\xc3\xa9"))`,
    "/a/b.pth": "/source\nimport site; site.addsitedir('/run')",
    "/source/a.py": "",
    "/café/a.py": "",
  });
  expect(withEditableInstalls(files, ["/run"]).libraries).toEqual(["/run", "/a", "/source", "/café"]);
});

describe("an editable install resolves", () => {
  const revealed = (files: Files, code: string) => check({ ...files, "main.py": code }).map(({ message }) => message);

  test("by setuptools, with `package-dir`", () => {
    const files = {
      [`${SITE_PACKAGES}/a.pth`]: "import finder; finder.install()",
      [`${SITE_PACKAGES}/finder.py`]:
        "MAPPING = {'shop': '/work/lib', 'shop.extra': '/work/other', 'ns.plugin': '/work/plug'}",
      "/work/lib/__init__.py": "size: int",
      "/work/other/__init__.py": "from .. import size",
      "/work/plug/__init__.py": "name: str",
    };
    const code = "import ns.plugin\nfrom shop.extra import size\nreveal_type((size, ns.plugin.name))";
    expect(revealed(files, code)).toEqual(["tuple[int, str]"]);
  });

  test("by meson-python, from the source and the build", () => {
    const to = (path: string) => ({ destination: `{py_platlib}/${path}` });
    const files = {
      [`${SITE_PACKAGES}/a.pth`]: "import _loader",
      [`${SITE_PACKAGES}/_loader.py`]:
        "class MesonpyMetaFinder: ...\ninstall(\n  'a',\n  {'one', 'shop'},\n  '/work/build',\n  [],\n)",
      "/work/build/meson-info/intro-install_plan.json": JSON.stringify({
        targets: { "/work/build/_fast.abi3.so": to("shop/_fast.abi3.so") },
        python: { "/work/src/shop/__init__.py": to("shop/__init__.py"), "/work/one.py": to("one.py") },
        install_subdirs: { "/work/more": to("shop/parts") },
      }),
      "/work/build/_fast.abi3.so": "",
      "/work/src/shop/__init__.py": "size: int",
      "/work/more/__init__.py": "name: str",
      "/work/one.py": "",
    };
    const code = "import one, shop._fast, shop.parts\nreveal_type((shop.size, shop.parts.name))";
    expect(revealed(files, code)).toEqual(["tuple[int, str]"]);
  });
});

test("each stub package that is recommended is typeshed's", () => {
  const published = readdirSync(join(REPOSITORY, "node_modules/pyright/dist/typeshed-fallback/stubs"));
  const named = TYPESHED_DISTRIBUTIONS.trim().split(/\s+/);
  expect(published).toEqual(expect.arrayContaining(named.map((entry) => entry.split(":")[0])));
});
