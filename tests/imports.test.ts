/** Which file an import means. */

import { describe, expect, test } from "vitest";
import { resolvePath } from "../src/modules/paths.ts";
import { Origin } from "../src/modules/source-module.ts";
import { type CheckRequest, planJobs } from "../src/project/plan.ts";
import { displayPath } from "../src/project/present.ts";
import { Project } from "../src/project/project.ts";
import { type Files, memoryHost, ROOT, typeshed } from "./support/memory-project.ts";

/** The imports of the first of `paths`, which are empty files, beside `contents`. */
function importsOf(paths: readonly string[], contents: Files = {}, request: Partial<CheckRequest> = {}, cwd = ROOT) {
  const host = memoryHost({ ...Object.fromEntries(paths.map((path) => [path, ""])), ...contents }, cwd);
  const path = resolvePath(ROOT, paths[0]);
  const [job] = planJobs(host, { paths: [path], ...request });
  const { resolver } = new Project(job.config, host.files, typeshed).analysis();
  const importer = resolver.moduleAt(path);
  const split = (written: string) => [/^\.*/.exec(written)?.[0].length ?? 0, written.replace(/^\.+/, "")] as const;
  const module = (written: string) => resolver.resolve(importer, ...split(written));
  return {
    resolver,
    importer,
    module,
    file(written: string) {
      const found = module(written);
      return found && displayPath(ROOT, found.path);
    },
    why: (written: string) => resolver.explainFailure(importer, ...split(written)).join("\n"),
  };
}

describe("the order of places", () => {
  const everywhere = ["typings/json.pyi", "json.py", "site-packages/json.py"];
  const settings = { "classwise.toml": 'search-paths = ["typings"]' };

  test("search paths, then the project, then the standard library, then installed packages", () => {
    expect(importsOf(["main.py", ...everywhere], settings).file("json")).toBe("typings/json.pyi");
    expect(importsOf(["main.py", ...everywhere]).file("json")).toBe("json.py");
    expect(importsOf(["main.py", everywhere[2]]).file("json")).toBe("<typeshed>/json/__init__.pyi");
  });

  test("a package, then a stub, then source, then an extension", () => {
    const files = ["a/__init__.py", "a.pyi", "a.py", "a.cpython-313-x86_64-linux-gnu.so"];
    for (const [index, file] of files.entries())
      expect(importsOf(["main.py", ...files.slice(index)]).file("a")).toBe(file);
  });

  test("what Python has loaded before the project's code cannot be shadowed", () => {
    expect(importsOf(["main.py", "sys.py"]).file("sys")).toBe("<typeshed>/sys/__init__.pyi");
  });

  test("a library and the stubs see the standard library, not the project's module of that name", () => {
    const { resolver, module } = importsOf(["main.py", "json.py", "site-packages/lib.py"]);
    for (const importer of [module("lib"), module("logging")]) {
      expect(importer && resolver.resolve(importer, 0, "json")).toBe(resolver.standard("json"));
    }
  });
});

describe("projects", () => {
  test("a src layout is imported without `src`, and a file is one module however it is reached", () => {
    const { module } = importsOf(["tests/test_a.py", "src/app/__init__.py", "src/app/a.py"]);
    expect(module("app.a")).toMatchObject({ name: "app.a", origin: Origin.Project, isPackage: false });
    expect(module("src.app.a")).toBe(module("app.a"));
  });

  test("relative imports", () => {
    const { file } = importsOf(["app/sub/a.py", "app/__init__.py", "app/sub/__init__.py", "app/b.py"]);
    expect([".", "..", "..b", ".b", "........b"].map(file)).toEqual([
      "app/sub/__init__.py",
      "app/__init__.py",
      "app/b.py",
      undefined,
      undefined,
    ]);
  });

  test("relative imports inside the stubs", () => {
    const { resolver } = importsOf(["main.py"]);
    const [asyncio, tasks] = [resolver.standard("asyncio"), resolver.standard("asyncio.tasks")];
    expect(asyncio && resolver.resolve(asyncio, 1, "tasks")?.name).toBe("asyncio.tasks");
    expect(tasks && resolver.resolve(tasks, 1, "events")?.name).toBe("asyncio.events");
  });

  test("a script imports what lies beside it", () => {
    expect(importsOf(["tools/run.py", "tools/helper.py"]).file("helper")).toBe("tools/helper.py");
    expect(importsOf(["my-tools/run.py", "my-tools/config.py", "config.py"]).file("config")).toBe("my-tools/config.py");
    const script = { "app/run.py": 'if __name__ == "__main__": pass' };
    expect(importsOf(["app/run.py", "app/__init__.py", "app/helper.py"], script).file("helper")).toBe("app/helper.py");
  });

  test("a module of a package does not take its sibling, or itself, for a library", () => {
    expect(importsOf(["app/a.py", "app/__init__.py", "app/redis.py"]).file("redis")).toBeUndefined();
    expect(importsOf(["backends/redis.py"]).file("redis")).toBeUndefined();
    expect(importsOf(["app/a.py", "app/google.py", "site-packages/google/api.py"]).file("google.api")).toBe(
      "site-packages/google/api.py",
    );
  });

  test("from inside a package, its modules do not shadow the standard library", () => {
    const { file, importer } = importsOf(["app/a.py", "app/__init__.py", "app/types.py"], {}, {}, `${ROOT}/app`);
    expect([importer.name, file("types"), file("app.types")]).toEqual([
      "app.a",
      "<typeshed>/types.pyi",
      "app/types.py",
    ]);
  });

  test("the projects of one repository find each other", () => {
    const files = [
      "libs/a/src/a/__init__.py",
      "libs/a/pyproject.toml",
      "libs/b/pyproject.toml",
      "libs/b/src/b/__init__.py",
    ];
    expect(importsOf([...files, ".git/HEAD"]).module("b")).toMatchObject({ name: "b", origin: Origin.Project });
    expect(importsOf(files).file("b")).toBeUndefined();
  });

  test("a copy of CPython's library only fills the gaps in the stubs", () => {
    const library = ["os.py", "abc.py", "typing.py", "enum.py", "_unstubbed.py", "json/__init__.py", "json/private.py"];
    const { file } = importsOf(library);
    expect(["enum", "_unstubbed", "json.private"].map(file)).toEqual([
      "<typeshed>/enum.pyi",
      "_unstubbed.py",
      "json/private.py",
    ]);
  });
});

describe("namespace packages", () => {
  test("portions are merged", () => {
    const { file, module } = importsOf(["main.py", "ns/a.py", "site-packages/ns/b.py"]);
    expect(["ns.a", "ns.b"].map(file)).toEqual(["ns/a.py", "site-packages/ns/b.py"]);
    expect(module("ns")).toMatchObject({ isPackage: true, isOpaque: false, text: "" });
  });

  test("a module of the package's name does not hide the package from its neighbours", () => {
    expect(importsOf(["shop/main.py", "shop/shop.py", "shop/cart.py"]).file("shop.cart")).toBe("shop/cart.py");
    const contents = { "shop/shop.py": "from shop.cart import Cart" };
    expect(importsOf(["shop/main.py", "shop/cart.py"], contents).module("shop")).toMatchObject({ isPackage: true });
  });

  test("a regular package anywhere wins over a folder of that name", () => {
    expect(importsOf(["main.py", "yaml/a.txt", "site-packages/yaml/__init__.py"]).file("yaml")).toBe(
      "site-packages/yaml/__init__.py",
    );
  });

  test("`pkgutil.extend_path` merges regular packages", () => {
    const contents = { "ns/__init__.py": "__path__ = __import__('pkgutil').extend_path(__path__, __name__)" };
    expect(importsOf(["main.py", "site-packages/ns/b.py"], contents).file("ns.b")).toBe("site-packages/ns/b.py");
  });
});

describe("installed packages", () => {
  const runtime = ["lib/__init__.py", "lib/a.py", "lib/b.py"].map((path) => `site-packages/${path}`);
  const stubs = ["lib-stubs/__init__.pyi", "lib-stubs/a.pyi"].map((path) => `site-packages/${path}`);

  test("`py.typed` marks a package and all below it", () => {
    expect(importsOf(["main.py", ...runtime]).module("lib.a")?.origin).toBe(Origin.UntypedLibrary);
    expect(importsOf(["main.py", ...runtime, "site-packages/lib/py.typed"]).module("lib.a")?.origin).toBe(
      Origin.TypedLibrary,
    );
  });

  test("a stub package replaces the package", () => {
    const { module, file, why } = importsOf(["main.py", ...runtime, ...stubs]);
    expect(module("lib.a")).toMatchObject({ name: "lib.a", isStub: true, origin: Origin.TypedLibrary });
    expect(file("lib.b")).toBeUndefined();
    expect(why("lib.b")).toContain("lib-stubs");
  });

  test("a partial stub package is merged with it", () => {
    const { file } = importsOf(["main.py", ...runtime, ...stubs], { "site-packages/lib-stubs/py.typed": "partial\n" });
    expect(["lib.a", "lib.b"].map(file)).toEqual([stubs[1], runtime[2]]);
  });

  test("so is a namespace stub package", () => {
    const { file } = importsOf(["main.py", ...runtime, stubs[1]]);
    expect(["lib", "lib.a", "lib.b"].map(file)).toEqual([runtime[0], stubs[1], runtime[2]]);
  });

  test("an extension is opaque, and so is whatever is imported from below it", () => {
    const { module } = importsOf(["main.py", "site-packages/fast.abi3.so"]);
    expect([module("fast")?.isOpaque, module("fast.inner")?.isOpaque]).toEqual([true, true]);
  });

  test("a package that is checked where it is installed is user code, even if it has stubs", () => {
    const { importer, module } = importsOf([runtime[1], ...runtime, ...stubs, "site-packages/other.py"]);
    expect(importer).toMatchObject({ name: "lib.a", origin: Origin.Project });
    expect(module("lib.a")).toBe(importer);
    expect(module("other")?.origin).toBe(Origin.UntypedLibrary);
  });

  test("editable installs, by path and by import hook", () => {
    const { file, module } = importsOf(
      ["main.py", "/code/a/src/a.py", "/code/b/b/__init__.py", "/code/c/lib/__init__.py", "/code/c/lib/x.py"],
      {
        "site-packages/a.pth": "# a comment\r\n/code/a/src\r\n/missing\r\n",
        "site-packages/hook.pth": "import finder; finder.install()",
        "site-packages/finder.py": "MAPPING: dict[str, str] = {'b': '/code/b/b', 'c': '/code/c/lib'}",
      },
    );
    expect(["a", "b", "c.x"].map(file)).toEqual([
      "../code/a/src/a.py",
      "../code/b/b/__init__.py",
      "../code/c/lib/x.py",
    ]);
    expect(module("c.x")?.name).toBe("c.x");
  });
});

describe("the standard library's versions", () => {
  const on = (pythonVersion: string) => importsOf(["main.py"], {}, { pythonVersion });

  test("a module exists from when it was added until it was removed", () => {
    expect(on("3.11").module("tomllib")?.text).toContain("def loads(");
    expect(on("3.10").module("tomllib")).toBeUndefined();
    expect(on("3.10").why("tomllib")).toContain("added in Python 3.11");
    expect(on("3.13").why("cgi")).toContain("removed in Python 3.13");
    expect(on("3.10").why("asyncio.taskgroups")).toContain("added in Python 3.11");
  });

  test("a failure says where it looked", () => {
    const { why } = importsOf(["main.py", "site-packages/lib.py"]);
    expect(why("nothing")).toBe("looked in /project, the standard library, /project/site-packages");
  });
});
