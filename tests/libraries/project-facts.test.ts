/** What a model learns from files that nothing imports stays right in cached, threaded and watched runs. */

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { useBuild } from "../support/built.ts";
import { check } from "../support/memory-project.ts";
import { runHere, startWatching } from "../support/runs.ts";
import { INSTALLED_SKETCHES, SKETCHES } from "./sketches.ts";

const built = useBuild();

const model = (name: string, field: string): string =>
  `from django.db import models\nclass ${name}(models.Model):\n    ${field}\n`;
const relation = (name: string): string => `author = models.ForeignKey("people.Author", related_name="${name}")`;

const PROJECT = {
  "people/models.py": model("Author", "name = models.TextField()"),
  "shop/models.py": model("Book", relation("books")),
  "reports.py": "from people.models import Author\ndef ranked():\n    return Author.objects.annotate(rank=1)\n",
  "views.py": `from people.models import Author
def show(author: Author) -> None:
    print(author.name, author.books.get(), author.rank)
`,
  "apart.py": "def other():\n    return 1\n",
};

function replaceIn(root: string, name: string, from: string, to: string): void {
  writeFileSync(join(root, name), readFileSync(join(root, name), "utf8").replace(from, to));
}

function addApp(root: string): void {
  mkdirSync(join(root, "blog"));
  writeFileSync(join(root, "blog", "models.py"), model("Post", relation("books")));
}

/** Each edit, with the attributes that `views.py` then lacks. */
const EDITS: readonly [edit: (root: string) => void, missing: string[]][] = [
  [(root) => replaceIn(root, "shop/models.py", '"books"', '"works"'), ["books"]],
  [addApp, []],
  [(root) => replaceIn(root, "reports.py", "rank=", "place="), ["rank"]],
  [(root) => replaceIn(root, "apart.py", "return 1", "return other().annotate(rank=1)"), []],
  [(root) => replaceIn(root, "people/models.py", "name =", "title ="), ["name"]],
  [(root) => rmSync(join(root, "blog"), { recursive: true }), ["name", "books"]],
];

function missingIn(diagnostics: readonly { readonly message: string }[] | undefined): string[] | undefined {
  return diagnostics?.map(({ message }) => /has no attribute `(\w+)`/.exec(message)?.[1] ?? message);
}

test.each([1, 3])("a cached run on %i threads follows each edit", async (threads) => {
  const root = built.project({ ...PROJECT, ...INSTALLED_SKETCHES });
  const run = async () => missingIn((await runHere(built, root, { threads })).output.diagnostics);
  expect(await run()).toEqual([]);
  for (const [edit, missing] of EDITS) {
    edit(root);
    expect(await run()).toEqual(missing);
  }
});

test("an edit that no model can see checks only its own file", async () => {
  const root = built.project({
    ...PROJECT,
    ...INSTALLED_SKETCHES,
    "apart.py": "from people import models\ndef other():\n    return 1\n",
  });
  await runHere(built, root);
  replaceIn(root, "apart.py", "return 1", "return 2");
  expect((await runHere(built, root)).checked).toEqual(["apart.py"]);
});

test("a watching run follows each edit", async () => {
  const root = built.project({ ...PROJECT, ...INSTALLED_SKETCHES });
  const watching = startWatching(built, root, []);
  const until = (missing: string[]) =>
    vi.waitFor(() => expect(missingIn(watching.latest()?.diagnostics)).toEqual(missing), { timeout: 20_000 });
  try {
    await until([]);
    for (const [edit, missing] of EDITS) {
      edit(root);
      await until(missing);
    }
  } finally {
    await watching.stop();
  }
});

test("a version that is not known is treated leniently", () => {
  const main =
    "from pydantic import BaseModel\nclass User(BaseModel):\n    name: str\n    age = 0\nUser(nmae=1).other\n";
  const rulesOn = (version: string) =>
    check({ ...SKETCHES, "site-packages/pydantic/version.py": `VERSION = "${version}"\n`, "main.py": main }).map(
      ({ rule }) => rule,
    );
  expect(rulesOn("2.9.0")).toEqual(["invalid-model", "missing-field", "ignored-keyword", "unresolved-attribute"]);
  expect(rulesOn("1.10.0")).toEqual([]);
  expect(rulesOn("3.0.0")).toEqual([]);
});
