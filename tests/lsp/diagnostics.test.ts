/** Diagnostics, as texts, files and settings change. */

import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  ConfigurationRequest,
  type Diagnostic,
  DiagnosticRefreshRequest,
  DiagnosticSeverity,
  DiagnosticTag,
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  DocumentDiagnosticRequest,
  FileChangeType,
  type FileEvent,
  HoverRequest,
  Range,
  RegistrationRequest,
  ShowMessageNotification,
  WorkspaceDiagnosticRequest,
} from "vscode-languageserver-protocol/node";
import type { CheckResult } from "../../src/project/public.ts";
import { Editor, useEditors } from "./editor.ts";

const { built, launch, start } = useEditors();
const codes = (diagnostics: readonly Diagnostic[]) => diagnostics.map(({ code }) => code);
const isClean = (diagnostics: readonly Diagnostic[]) => diagnostics.length === 0;
const isNotClean = (diagnostics: readonly Diagnostic[]) => diagnostics.length > 0;
const USES_LIMIT = "from config import LIMIT\nn: int = LIMIT\n";

test("they are the command line's, with settings, ignores and the baseline", async () => {
  const editor = await start({ "classwise.toml": '[rules]\nundefined-name = "warning"\n', "a.py": "old\n" });
  built.run(editor.root, ["check", "--write-baseline"]);
  const text = "new\nold\nquiet  # type: ignore\nn: int = ''\nreveal_type(n)\nprint(\n";
  const published = await editor.open("a.py", text);
  writeFileSync(join(editor.root, "a.py"), text);
  const { diagnostics }: CheckResult = JSON.parse(built.run(editor.root, ["check", "--output-format", "json"]).stdout);
  expect(diagnostics.map(({ line }) => line)).toEqual([1, 4, 5, 6]);
  expect(published).toMatchObject(
    diagnostics.map(({ line, column, endLine, endColumn, rule, message, severity }) => ({
      range: Range.create(line - 1, column - 1, endLine - 1, endColumn - 1),
      code: rule,
      message: expect.stringContaining(message),
      severity: ["error", "warning", "info"].indexOf(severity) + DiagnosticSeverity.Error,
    })),
  );
});

test("files that the command line passes by have none, and unnamed ones do", async () => {
  const editor = await start({ "classwise.toml": 'exclude = ["old/"]\n', ".gitignore": "made.py\n", "old/a.py": "" });
  expect(await editor.open("old/a.py", "nowhere")).toEqual([]);
  expect(await editor.open("made.py", "nowhere")).toEqual([]);
  for (const file of ["new/b.py", "script", "untitled:Untitled-1"])
    expect(codes(await editor.open(file, "nowhere"))).toEqual(["undefined-name"]);
});

test("an unsaved edit reaches the files that import it, until it is closed", async () => {
  const editor = await start({ "config.py": "LIMIT = 1\n" });
  expect(await editor.open("a.py", USES_LIMIT)).toEqual([]);
  await editor.open("config.py", "LIMIT = 1\n");
  await editor.edit("config.py", "''", Range.create(0, 8, 0, 9));
  expect(await editor.diagnostics("a.py", isNotClean)).toMatchObject([{ range: { start: { line: 1 } } }]);
  await editor.close("config.py");
  expect(await editor.diagnostics("a.py", isClean)).toEqual([]);
});

test("a workspace that is reached through a link is one project", async () => {
  const link = join(built.project({}), "link");
  symlinkSync(built.project({ "config.py": "LIMIT = 1\n" }), link);
  const editor = new Editor([process.execPath, built.command, "server"], link);
  await editor.initialize({});
  await editor.open("config.py", "LIMIT = ''\n");
  expect(await editor.open("a.py", USES_LIMIT)).toMatchObject([{ range: { start: { line: 1 } } }]);
  await editor.stop();
});

test("deep code does not overflow the stack", async () => {
  const editor = await start({});
  const chain = Array.from({ length: 5000 }, (_, index) => `v${index + 1} = v${index}\n`).join("");
  const [revealed] = await editor.open("a.py", `def f(): reveal_type(v5000)\nv0 = 1.5\n${chain}`);
  expect(revealed).toMatchObject({ code: "revealed-type", message: expect.stringContaining("float") });
});

describe("changes on disk", () => {
  test("are found for an editor that cannot watch", async () => {
    const editor = await start({});
    expect(await editor.open("a.py", USES_LIMIT)).toMatchObject([{ range: { start: { line: 0 } } }]);
    writeFileSync(join(editor.root, "config.py"), "LIMIT = 1\n");
    await editor.diagnostics("a.py", isClean);
    writeFileSync(join(editor.root, "config.py"), "LIMIT = ''\n");
    expect(await editor.diagnostics("a.py", isNotClean)).toMatchObject([{ range: { start: { line: 1 } } }]);
  });

  test("to settings, the baseline and the environment take effect", async () => {
    const editor = launch({ "a.py": "import extra\n" });
    const registered = new Promise((resolve) => editor.connection.onRequest(RegistrationRequest.type, resolve));
    await editor.initialize({ workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } });
    expect(await registered).toMatchObject({ registrations: [{ method: DidChangeWatchedFilesNotification.method }] });
    const inRoot = (path: string) => join(editor.root, path);
    const upon = async (change: () => void, isWanted: (diagnostics: Diagnostic[]) => boolean) => {
      change();
      const changes: FileEvent[] = [{ uri: editor.uri("classwise.toml"), type: FileChangeType.Changed }];
      await editor.connection.sendNotification(DidChangeWatchedFilesNotification.type, { changes });
      return editor.diagnostics("a.py", isWanted);
    };
    const [unresolved] = await editor.open("a.py", readFileSync(inRoot("a.py"), "utf8"));

    await upon(() => built.run(editor.root, ["check", "--write-baseline"]), isClean);
    const [broken] = await upon(() => writeFileSync(inRoot("classwise.toml"), "exclud = []\n"), isNotClean);
    expect(broken.message).toMatch(/not checked: classwise\.toml:1.*did you mean `exclude`/);
    await upon(() => rmSync(inRoot("classwise.toml")), isClean);
    expect(await upon(() => rmSync(inRoot("classwise-baseline.json")), isNotClean)).toEqual([unresolved]);
    await upon(() => {
      mkdirSync(inRoot(".venv/lib/python3.12/site-packages"), { recursive: true });
      writeFileSync(inRoot(".venv/pyvenv.cfg"), "version = 3.12.0\n");
      writeFileSync(inRoot(".venv/lib/python3.12/site-packages/extra.py"), "");
    }, isClean);
  });
});

test("the editor's settings act as flags, and wrong ones are reported", async () => {
  const editor = await start({}, {}, { pythonVersion: "3.9" });
  const configure = (classwise: unknown) =>
    editor.connection.sendNotification(DidChangeConfigurationNotification.type, { settings: { classwise } });
  expect(codes(await editor.open("a.py", "type X = int\n"))).toContain("syntax-error");
  await configure({ pythonVersion: "3.12", python: null });
  await editor.diagnostics("a.py", isClean);
  const shown = new Promise((resolve) => editor.connection.onNotification(ShowMessageNotification.type, resolve));
  await configure({ select: "runtime" });
  expect(await shown).toMatchObject({ message: "classwise: the editor setting `select` must be a list of strings" });
});

test.each([
  ["utf-8", 10],
  ["utf-16", 7],
  ["utf-32", 6],
])("positions in %s", async (encoding, column) => {
  const editor = launch({});
  const { capabilities } = await editor.initialize({ general: { positionEncodings: ["utf-7", encoding] } });
  expect(capabilities.positionEncoding).toBe(encoding);
  const [{ range }] = await editor.open("a.py", "\ufeffpass\r\n'é😀'; nowhere\r\n");
  expect(range).toEqual(Range.create(1, column, 1, column + "nowhere".length));
  await editor.edit("a.py", "len", range);
  expect(await editor.diagnostics("a.py")).toEqual([]);
});

describe("the editor's settings are asked for", () => {
  const MODERN = "type X = int\n";

  test("at the start, and again when it says that they have changed", async () => {
    const editor = launch({});
    let settings = { pythonVersion: "3.9" };
    editor.connection.onRequest(ConfigurationRequest.type, ({ items }) => items.map(() => settings));
    await editor.initialize({ workspace: { configuration: true } });
    expect(codes(await editor.open("a.py", MODERN))).toContain("syntax-error");
    settings = { pythonVersion: "3.12" };
    await editor.connection.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    await editor.diagnostics("a.py", isClean);
  });

  test("and having none leaves the initialization options in force", async () => {
    const editor = launch({});
    const asked = new Promise<void>((resolve) => {
      let count = 0;
      editor.connection.onRequest(ConfigurationRequest.type, () => {
        if (++count === 2) resolve();
        return [null];
      });
    });
    await editor.initialize({ workspace: { configuration: true } }, { pythonVersion: "3.9" });
    await editor.connection.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    await asked;
    expect(codes(await editor.open("a.py", MODERN))).toContain("syntax-error");
  });
});

test("the editor's interpreter is used unless the project names one", async () => {
  const environments = {
    "one/pyvenv.cfg": "version = 3.12.0\n",
    "one/lib/python3.12/site-packages/first.py": "",
    "two/pyvenv.cfg": "version = 3.12.0\n",
    "two/lib/python3.12/site-packages/second.py": "",
  };
  const unresolvedLines = async (files: Record<string, string>) => {
    const editor = await start({ ...environments, ...files }, {}, { interpreter: "one" });
    return (await editor.open("a.py", "import first\nimport second\n")).map(({ range }) => range.start.line);
  };
  expect(await unresolvedLines({})).toEqual([1]);
  expect(await unresolvedLines({ "classwise.toml": 'python = "two"\n' })).toEqual([0]);
});

describe("half-typed settings", () => {
  const GOOD = '[tool.classwise.rules]\nundefined-name = "warning"\n';
  const hover = async (editor: Editor) => editor.connection.sendRequest(HoverRequest.type, await editor.type("‸n = 1"));

  test("give way to the last good ones", async () => {
    const editor = await start({ "pyproject.toml": GOOD });
    await editor.open("a.py", "nowhere\n");
    writeFileSync(join(editor.root, "pyproject.toml"), `${GOOD}unbound-name = "`);
    expect(await editor.diagnostics("a.py", (found) => found.length > 1)).toMatchObject([
      { code: "undefined-name", severity: DiagnosticSeverity.Warning },
      { message: expect.stringMatching(/last good settings.*pyproject\.toml:3/) },
    ]);
    expect(await hover(editor)).toMatchObject({ contents: { value: "n: int" } });
  });

  test("leave hover working if there have been none", async () => {
    const editor = await start({ "pyproject.toml": "[tool.classwise]\nexclude = [" });
    expect(await hover(editor)).toMatchObject({ contents: { value: "n: int" } });
    expect(await editor.diagnostics("main.py")).toMatchObject([{ message: expect.stringContaining("not checked") }]);
  });
});

test("they can be pulled, and the editor is told when to pull again", async () => {
  const editor = launch({ "config.py": "LIMIT = ''\n" });
  const { capabilities } = await editor.initialize({
    textDocument: { diagnostic: {} },
    workspace: { diagnostics: { refreshSupport: true } },
  });
  expect(capabilities.diagnosticProvider).toMatchObject({ interFileDependencies: true });
  const { textDocument } = await editor.type(USES_LIMIT);
  const pull = (previousResultId?: string) =>
    editor.connection.sendRequest(DocumentDiagnosticRequest.type, { textDocument, previousResultId });
  const first = await pull();
  expect(first).toMatchObject({ kind: "full", items: [{ code: "assignment-type" }] });
  expect(await pull(first.resultId)).toMatchObject({ kind: "unchanged" });
  const refreshed = new Promise((resolve) =>
    editor.connection.onRequest(DiagnosticRefreshRequest.type, () => resolve(null)),
  );
  writeFileSync(join(editor.root, "config.py"), "LIMIT = 1\n");
  await refreshed;
  expect(await pull(first.resultId)).toMatchObject({ kind: "full", items: [] });
});

test("unreachable code is dimmed, for an editor that can", async () => {
  const text = `import sys
if sys.version_info < (3, 0):
    old = 1
def f(x):
    if x:
        sys.exit()
        print(1)
        print(2)
    return x
    x += 1
`;
  const dimming = await start(
    {},
    { textDocument: { publishDiagnostics: { tagSupport: { valueSet: [DiagnosticTag.Unnecessary] } } } },
  );
  expect(await dimming.open("a.py", text)).toMatchObject(
    [Range.create(2, 4, 2, 11), Range.create(6, 8, 7, 16), Range.create(9, 4, 9, 10)].map((range) => ({
      range,
      severity: DiagnosticSeverity.Hint,
      tags: [DiagnosticTag.Unnecessary],
    })),
  );
  expect(await (await start({})).open("a.py", text)).toEqual([]);
});

test("files that are not open are reported on, and follow an edit of what they import", async () => {
  const files = { "config.py": "LIMIT = 1\n", "user.py": "from config import LIMIT\nname: str = LIMIT\n" };
  const editor = await start(files, { textDocument: { diagnostic: {} } });
  const pull = async (previousResultIds: { uri: string; value: string }[] = []) =>
    (await editor.connection.sendRequest(WorkspaceDiagnosticRequest.type, { previousResultIds })).items;
  const first = await pull();
  expect(first).toMatchObject([
    { uri: editor.uri("config.py"), items: [] },
    { uri: editor.uri("user.py"), version: null, items: [{ code: "assignment-type" }] },
  ]);
  const ids = first.map(({ uri, resultId = "" }) => ({ uri, value: resultId }));
  expect((await pull(ids)).map(({ kind }) => kind)).toEqual(["unchanged", "unchanged"]);
  await editor.show("config.py", "LIMIT = ''\n");
  expect(await pull([...ids, { uri: editor.uri("gone.py"), value: "1" }])).toMatchObject([
    { uri: editor.uri("gone.py"), kind: "full", items: [] },
    { version: 1, kind: "unchanged" },
    { uri: editor.uri("user.py"), kind: "full", items: [] },
  ]);
});
