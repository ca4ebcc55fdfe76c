/** A server on a scratch project, and texts in which `‸` marks the cursor. */

import { readFileSync } from "node:fs";
import { basename, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import type {
  ClientCapabilities,
  CompletionItem,
  Location,
  TextDocumentPositionParams,
  WorkspaceEdit,
} from "vscode-languageserver-protocol/node";
import { applyEdits, editsByUri } from "../../scripts/editor/apply-edits.ts";
import { LanguageClient } from "../../scripts/editor/language-client.ts";
import { useBuild } from "../support/built.ts";

export const CURSOR = "‸";

export class Editor extends LanguageClient {
  private readonly texts = new Map<string, string>();

  /** Puts the text in the file, unsaved. */
  async type(marked: string, file = "main.py"): Promise<TextDocumentPositionParams> {
    const uri = this.uri(file);
    const text = marked.replace(CURSOR, "");
    if (this.texts.has(uri)) await this.edit(file, text);
    else await this.show(file, text);
    this.texts.set(uri, text);
    const lines = marked.split(CURSOR)[0].split("\n");
    return { textDocument: { uri }, position: { line: lines.length - 1, character: lines[lines.length - 1].length } };
  }

  override close(file: string): Promise<void> {
    this.texts.delete(this.uri(file));
    return super.close(file);
  }

  /** The texts that the edit would give, by their paths from the root. */
  edited(edit: WorkspaceEdit | null | undefined): Record<string, string> {
    const entries = [...editsByUri(edit)].map(([uri, edits]) => [
      relative(this.root, fileURLToPath(uri)),
      applyEdits(this.textOf(uri), edits),
    ]);
    return Object.fromEntries(entries);
  }

  textOf(uri: string): string {
    return this.texts.get(uri) ?? readFileSync(fileURLToPath(uri), "utf8");
  }

  /** `file:line name`, with the name as it stands in the range. */
  describe({ uri, range: { start, end } }: Location): string {
    const name = this.textOf(uri).split("\n")[start.line].slice(start.character, end.character);
    return `${basename(uri)}:${start.line + 1} ${name}`.trim();
  }
}

/** The text after a completion item is accepted. */
export function accepted(
  editor: Editor,
  { textDocument }: TextDocumentPositionParams,
  item: CompletionItem | undefined,
): string {
  const edits = item?.textEdit && "range" in item.textEdit ? [...(item.additionalTextEdits ?? []), item.textEdit] : [];
  return applyEdits(editor.textOf(textDocument.uri), edits);
}

/** Call it at the top of a test file. */
export function useEditors() {
  const built = useBuild();
  const started: Editor[] = [];
  afterAll(async () => {
    for (const { server } of started) server.stdin.end();
    await Promise.all(started.map(({ ended }) => ended));
  });
  const launch = (files: Readonly<Record<string, string>>, flags = ["--stdio"]): Editor => {
    const editor = new Editor([process.execPath, built.command, "server", ...flags], built.project(files), {
      XDG_CACHE_HOME: built.folder,
    });
    started.push(editor);
    return editor;
  };
  const start = async (
    files: Readonly<Record<string, string>>,
    capabilities: ClientCapabilities = {},
    options?: unknown,
  ) => {
    const editor = launch(files);
    await editor.initialize(capabilities, options);
    return editor;
  };
  return { built, launch, start };
}

/** What the tests of hover, completion and navigation import. */
export const LIBRARY = {
  "jobs/__init__.py": '"""Things to do."""\nfrom .base import Job as Job\n',
  "jobs/base.py": `from dataclasses import dataclass
from typing import overload

LIMIT = 3
"""How often to try."""

class Meta(type):
    def __new__(mcs, name, bases, namespace, *, register: bool = True, **rest):
        return super().__new__(mcs, name, bases, namespace, **rest)

class Job(metaclass=Meta):
    """Something to run.

    It has \`\`\`fences\`\`\` and <b>tags</b>.
    """
    def __init_subclass__(cls, retries: int = 0, **rest):
        super().__init_subclass__(**rest)

    def __init__(self, name: str, *, urgent: bool = False) -> None:
        self.name = name
        self._log: list[str] = []

    def run(self, times: int = 1) -> bool:
        """Runs it."""
        return True

class Pooled:
    def __new__(cls, size: int):
        return super().__new__(cls)
    def __init__(self, size: int): ...

@dataclass
class Point:
    x: int
    y: int = 0

@overload
def parse(raw: str) -> int: ...
@overload
def parse(raw: bytes, strict: bool) -> float: ...
def parse(raw, strict=False):
    """Reads a number."""
`,
  "nightly.py": `from jobs import Job as Task

class Backup(Task):
    def run(self, times: int = 1) -> bool:
        return super().run(times=2)

def run(task: "Task") -> None:
    task.run()
`,
};

/** The files of an environment that has one package with a private module, and one with a stub. */
export const INSTALLED = {
  ".venv/pyvenv.cfg": "version = 3.12.0\n",
  ".venv/lib/python3.12/site-packages/postbox/__init__.py": "from ._letters import *\nfrom .routes import Postcode\n",
  ".venv/lib/python3.12/site-packages/postbox/_letters.py":
    'class Postcard:\n    "A picture."\n    def send(self, to): ...\n',
  ".venv/lib/python3.12/site-packages/postbox/routes.py": "import os\nclass Postcode: ...\nclass Postman: ...\n",
  ".venv/lib/python3.12/site-packages/crate.pyi": "class Crate:\n    def open(self) -> None: ...\n",
  ".venv/lib/python3.12/site-packages/crate.py": "\nclass Crate:\n\n    def open(self): ...\n",
};
