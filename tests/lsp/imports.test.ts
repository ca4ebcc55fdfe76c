/** Automatic imports, as completions. */

import { beforeAll, describe, expect, test } from "vitest";
import { type CompletionList, CompletionRequest, CompletionResolveRequest } from "vscode-languageserver-protocol/node";
import { accepted, type Editor, INSTALLED, LIBRARY, useEditors } from "./editor.ts";

const { start } = useEditors();
let editor: Editor;

beforeAll(async () => {
  editor = await start({
    ...LIBRARY,
    ...INSTALLED,
    "jobs/_hidden.py": "import itertools as it\ndef hidden_helper(): ...\n",
  });
});

async function complete(marked: string, file?: string) {
  const position = await editor.type(marked, file);
  return { position, ...((await editor.connection.sendRequest(CompletionRequest.type, position)) as CompletionList) };
}

describe("what is offered", () => {
  test.each([
    ["a project's class, by its public path", "Job", ["from jobs import Job"]],
    ["a standard class", "PurePath", ["from pathlib import PurePath"]],
    ["a standard module", "shutil", ["import shutil"]],
    ["a submodule", "minidom", ["from xml.dom import minidom"]],
    ["what a package takes from a private module", "Postcard", ["from postbox import Postcard"]],
    ["what a package hands on, once", "Postcode", ["from postbox import Postcode"]],
    ["what only a submodule has", "Postman", ["from postbox.routes import Postman"]],
    ["an alias that the project uses", "it", ["import itertools as it"]],
    ["nothing from another package's private module", "hidden_helper", []],
    ["nothing that the version lacks", "templatelib", []],
    ["nothing that is visible", "len", []],
  ])("%s", async (_, name, expected) => {
    const { items, isIncomplete } = await complete(`${name}‸`);
    expect(items.filter(({ label, detail }) => label === name && detail).map(({ detail }) => detail)).toEqual(expected);
    expect(isIncomplete).toBe(true);
  });

  test("inside a package, its defining and private modules, with dots if the file uses them", async () => {
    const details = async (marked: string) =>
      (await complete(marked, "jobs/extra.py")).items.flatMap(({ detail }) => detail ?? []);
    expect(await details("Job‸")).toContain("from jobs.base import Job");
    expect(await details("from .base import Job\nhidden_h‸")).toEqual(["from ._hidden import hidden_helper"]);
  });

  test("what an unsaved edit defines", async () => {
    await editor.type("def brand_new(): ...", "nightly.py");
    expect((await complete("brand_n‸")).items.at(-1)).toMatchObject({ detail: "from nightly import brand_new" });
  });

  test("its signature and docstring, on request", async () => {
    const { items } = await complete("Postcar‸");
    const [item] = items.filter(({ label }) => label === "Postcard");
    expect(await editor.connection.sendRequest(CompletionResolveRequest.type, item)).toMatchObject({
      detail: "from postbox import Postcard\nclass Postcard",
      documentation: { value: "A picture." },
    });
  });

  test("nothing, if they are turned off", async () => {
    const own = await start({}, {}, { autoImports: false });
    const { items } = (await own.connection.sendRequest(
      CompletionRequest.type,
      await own.type("shuti‸"),
    )) as CompletionList;
    expect(items.map(({ label }) => label)).not.toContain("shutil");
  });
});

test.each([
  ["in an empty file", "", "PurePath", "from pathlib import PurePath\n\n"],
  ["after the docstring", '"""Doc."""\n\n', "shutil", '"""Doc."""\n\nimport shutil\n\n'],
  [
    "below the opening comments",
    "#!/usr/bin/env python\nx = 1\n",
    "shutil",
    "#!/usr/bin/env python\nimport shutil\n\nx = 1\n",
  ],
  [
    "after a future import",
    "from __future__ import annotations\n",
    "shutil",
    "from __future__ import annotations\n\nimport shutil\n",
  ],
  ["in order", "import os\nimport sys\n", "shutil", "import os\nimport shutil\nimport sys\n"],
  [
    "in a section of its own",
    "import os\n\nimport jobs\n",
    "Postcard",
    "import os\n\nfrom postbox import Postcard\n\nimport jobs\n",
  ],
  [
    "at the head of its section",
    "import os\n\nimport postbox\n",
    "crate",
    "import os\n\nimport crate\nimport postbox\n",
  ],
  ["before all others", "import jobs\n", "shutil", "import shutil\n\nimport jobs\n"],
  [
    "into a statement",
    "from pathlib import Path, WindowsPath\n",
    "PurePath",
    "from pathlib import Path, PurePath, WindowsPath\n",
  ],
  [
    "into a tall statement",
    "from pathlib import (\n    Path,  # why\n)\n",
    "PurePath",
    "from pathlib import (\n    Path,  # why\n    PurePath,\n)\n",
  ],
  ["with the file's line breaks", "import os\r\n", "shutil", "import os\r\nimport shutil\r\n"],
])("an import is placed %s", async (_, before, name, after) => {
  const { items, position } = await complete(`${before}${name.slice(0, -1)}‸`);
  expect(
    accepted(
      editor,
      position,
      items.find(({ label }) => label === name),
    ),
  ).toBe(after + name);
});
