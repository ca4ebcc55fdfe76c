/** Which Python environment is found, from folder layouts alone. */

import { expect, test } from "vitest";
import { Environments } from "../src/node/environments.ts";
import { type Files, memoryFiles, ROOT } from "./support/memory-project.ts";

const installation = (prefix: string, minor: number): Files => ({
  [`${prefix}/bin/python3`]: "",
  [`${prefix}/lib/python3.${minor}/site-packages/lib-1.0.dist-info/METADATA`]: "",
});
const venv = (prefix: string, config = "version = 3.12.1"): Files => ({
  ...installation(prefix, 12),
  [`${prefix}/pyvenv.cfg`]: config,
});

function find(files: Files, variables: Record<string, string> = {}, requested: string | null = null, root = ROOT) {
  return new Environments(memoryFiles(files), ROOT, variables).find(root, requested);
}

test("the order: --python, VIRTUAL_ENV, CONDA_PREFIX, .venv, PATH", () => {
  const outside = { ...venv("/named"), ...venv("/active"), ...installation("/conda", 11), ...installation("/usr", 10) };
  const files = { ...outside, ...venv(".venv") };
  const PATH = "/empty:/usr/bin";
  const all = { PATH, CONDA_PREFIX: "/conda", VIRTUAL_ENV: "/active" };
  expect(find(files, all, "/named")?.prefix).toBe("/named");
  expect(find(files, all)?.prefix).toBe("/active");
  expect(find(files, { PATH, CONDA_PREFIX: "/conda" })).toMatchObject({ prefix: "/conda", minor: 11 });
  expect(find(files, { PATH, CONDA_PREFIX: "/conda", CONDA_DEFAULT_ENV: "base" })?.prefix).toBe("/project/.venv");
  expect(find(outside, { PATH })).toMatchObject({ minor: 10, libraries: ["/usr/lib/python3.10/site-packages"] });
  expect(find(outside)).toBeNull();
});

test("--python takes an interpreter or a command, and refuses what is neither", () => {
  expect(find(venv("env"), {}, "env/bin/python3")?.prefix).toBe("/project/env");
  expect(find(venv("/env"), { PATH: "/env/bin" }, "python3")?.prefix).toBe("/env");
  expect(() => find({}, {}, "env")).toThrow("does not exist");
  expect(() => find({ "env/a.txt": "" }, {}, "env")).toThrow("pyvenv.cfg");
});

test("a uv workspace's member uses the environment at the top", () => {
  const files = venv(".venv", "uv = 0.9\r\nversion_info = 3.12\r\n");
  expect(find(files, {}, null, `${ROOT}/packages/a`)).toMatchObject({ prefix: "/project/.venv", minor: 12 });
});

test("a virtual environment sees the system's packages only if it says so", () => {
  const system = { "/usr/lib/python3/dist-packages/a.py": "" };
  const config = (value: string) => `home = /usr/bin\nversion = 3.12.1\ninclude-system-site-packages = ${value}`;
  expect(find({ ...system, ...venv(".venv", config("true")) })?.libraries).toContain("/usr/lib/python3/dist-packages");
  expect(find({ ...system, ...venv(".venv", config("false")) })?.libraries).toHaveLength(1);
});

test("the Windows layout", () => {
  const files = {
    "env/pyvenv.cfg": "version = 3.11.4",
    "env/Scripts/python.exe": "",
    "env/Lib/site-packages/a.py": "",
  };
  expect(find(files, {}, "env/Scripts/python.exe")?.libraries).toEqual(["/project/env/Lib/site-packages"]);
});

test("a pyenv shim leads to the chosen version", () => {
  const files = {
    "/pyenv/shims/python3": "",
    "/pyenv/version": "3.11.7\n",
    ...installation("/pyenv/versions/3.11.7", 11),
    ...installation("/pyenv/versions/3.13.0", 13),
  };
  expect(find(files, { PATH: "/pyenv/shims" })?.minor).toBe(11);
  expect(find({ ...files, ".python-version": "3.13\n" }, { PATH: "/pyenv/shims" })?.minor).toBe(13);
});

test("the environment that holds the wheel comes first, unless it holds nothing else", () => {
  const tool = {
    "/tool/pyvenv.cfg": "version = 3.12",
    "/tool/lib/python3.12/site-packages/classwise-1.dist-info/A": "",
  };
  const variables = { CLASSWISE_INSTALLED_IN: "/tool" };
  expect(find({ ...venv(".venv"), ...tool, ...venv("/tool") }, variables)?.prefix).toBe("/tool");
  expect(find({ ...venv(".venv"), ...tool }, variables)?.prefix).toBe("/project/.venv");
});
