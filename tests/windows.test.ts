/** The command line and the server, on a simulated Windows. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DefinitionRequest, InitializedNotification, InitializeRequest } from "vscode-languageserver-protocol/node";
import { LanguageClient } from "../scripts/editor/language-client.ts";
import { REPOSITORY } from "../scripts/support.ts";
import { useBuild } from "./support/built.ts";

const built = useBuild();
const MAIN = "import requests\nfrom shop.sizes import half\nhalf('a')\n";

/** `Z:` is mapped to `C:\Work`, and `C:\Link` leads to the project. */
function windows(more: Readonly<Record<string, string>> = {}) {
  const drives = built.project({
    "C/Work/My Shop/pyproject.toml": "",
    "C/Work/My Shop/Src/main.py": MAIN,
    "C/Work/My Shop/shop/sizes.py": "def half(size: int) -> None: ...\r\n",
    "C/Python 3/python.exe": "",
    "C/Python 3/python312.dll": "",
    "C/Python 3/Lib/site-packages/requests.py": "",
    ...more,
  });
  symlinkSync(join(drives, "C/Work"), join(drives, "Z"));
  symlinkSync(join(drives, "C/Work/My Shop"), join(drives, "C/Link"));
  const variables = (cwd: string) => ({
    NODE_OPTIONS: `--require ${JSON.stringify(join(REPOSITORY, "tests/support/windows.cjs"))}`,
    FAKE_DRIVES: drives,
    FAKE_CWD: cwd,
    Path: String.raw`C:\Windows;"c:\python 3\"`,
    LocalAppData: String.raw`C:\Users\Me\AppData\Local`,
  });
  const run = (cwd: string, args: readonly string[], env = {}) =>
    spawnSync(process.execPath, [built.command, ...args], { env: { ...variables(cwd), ...env }, encoding: "utf8" });
  return { drives, variables, run };
}

const PROJECT = String.raw`C:\Work\My Shop`;
const CONCISE = ["check", "--output-format=concise"];

test("a file has one name, however it is reached, and so stays in the baseline", () => {
  const { run } = windows();
  expect(run(PROJECT, CONCISE).stdout).toMatch(/^Src\/main\.py:3:6: error\[argument-type\].*\n$/);
  expect(run(PROJECT, [...CONCISE, "--write-baseline"]).status).toBe(0);
  const ways = [
    [String.raw`Z:\My Shop`, String.raw`Z:\My Shop\Src\main.py`],
    [String.raw`C:\Link`, String.raw`C:\Work\My Shop\Src`],
    [String.raw`c:\work\my shop`, String.raw`.\src\MAIN.py`],
    [PROJECT, "--baseline", String.raw`Z:\My Shop\classwise-baseline.json`],
  ];
  for (const [cwd, ...args] of ways)
    expect(run(cwd, [...CONCISE, ...args]).stderr, cwd).toBe(
      `Checked ${args.length === 1 ? "1 file" : "2 files"}: no errors, 1 hidden by the baseline\n`,
    );
});

test("an environment is found by its `Scripts` folder, and settings may have backslashes", () => {
  const { run } = windows({
    "C/Envs/Shop/pyvenv.cfg": "home = C:\\Python 3\r\nversion = 3.11.4\r\n",
    "C/Envs/Shop/Scripts/python.exe": "",
    "C/Envs/Shop/Lib/site-packages/requests.py": "",
    "C/Work/My Shop/classwise.toml": String.raw`exclude = ['.\Src\main.py']`,
  });
  const { status, stderr } = run(PROJECT, [
    "check",
    "--verbose",
    "--python",
    String.raw`C:\Envs\Shop\scripts\python.exe`,
  ]);
  expect(stderr).toContain("target: Python 3.11 (from the environment) on win32");
  expect(stderr).toContain("C:/Envs/Shop/Lib/site-packages");
  expect(status).toBe(0);
});

test("a refused rename is tried again, but not for ever", () => {
  const { run, drives } = windows();
  const baseline = join(drives, "C/Link/classwise-baseline.json");
  const write = (refusals: string) =>
    run(PROJECT, ["check", "--no-cache", "--write-baseline"], { FAKE_REFUSED_RENAMES: refusals });
  expect(write("1000")).toMatchObject({ status: 2, stderr: expect.stringContaining("permission denied") });
  expect(existsSync(baseline)).toBe(false);
  expect(write("3").status).toBe(0);
  expect(readFileSync(baseline, "utf8")).toContain('"Src/main.py"');
});

test.each(["file:///c%3A/Work/My%20Shop", "file:///Z:/My%20Shop"])(
  "the server finds Python on `Path`, and answers in the terms of %s",
  async (rootUri) => {
    const { drives, variables } = windows();
    const editor = new LanguageClient(
      [process.execPath, built.command, "server", "--stdio"],
      drives,
      variables(PROJECT),
    );
    await editor.connection.sendRequest(InitializeRequest.type, { processId: null, rootUri, capabilities: {} });
    await editor.connection.sendNotification(InitializedNotification.type, {});
    const uri = `${rootUri}/src/main.py`;
    expect((await editor.open(uri, MAIN)).map(({ code }) => code)).toEqual(["argument-type"]);
    const definition = await editor.connection.sendRequest(DefinitionRequest.type, {
      textDocument: { uri },
      position: { line: 2, character: 1 },
    });
    expect(definition).toMatchObject([{ uri: `${rootUri.replace("%3A", ":")}/shop/sizes.py` }]);
    await editor.stop();
  },
);
