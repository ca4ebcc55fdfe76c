/** What the editor makes of the keywords and strings that a model's library takes for names. */

import { beforeAll, expect, test } from "vitest";
import {
  type CompletionList,
  CompletionRequest,
  DefinitionRequest,
  type Location,
  RenameRequest,
} from "vscode-languageserver-protocol/node";
import { SKETCHES } from "../libraries/sketches.ts";
import { CURSOR, type Editor, useEditors } from "./editor.ts";

const { start } = useEditors();
let editor: Editor;

beforeAll(async () => {
  const installed = Object.entries(SKETCHES).map(([path, text]) => [`.venv/lib/python3.12/${path}`, text]);
  editor = await start({ ".venv/pyvenv.cfg": "version = 3.12.0\n", ...Object.fromEntries(installed) });
});

const BOOKS = `from django.db import models
class Author(models.Model):
    name = models.TextField()
class Book(models.Model):
    author = models.ForeignKey(Author)
`;

/** `$` stands for the name `old` where it must be renamed. */
test.each([
  `from pydantic import BaseModel, field_validator
class M(BaseModel):
    ‸$: int = 0
    @field_validator("$")
    def check(cls, value): ...
M($=7).$`,
  `from django.db import models
class Shelf(models.Model):
    old = models.TextField()
class Book(models.Model):
    ‸$ = models.ForeignKey(Shelf)
    class Meta:
        ordering = ["-$__old"]
Book($_id=1).$_id, Book.objects.filter($__old__icontains="a"), Shelf.objects.get(old="")`,
])("rename follows %j", async (marked) => {
  const position = await editor.type(marked.replaceAll("$", "old"));
  const edit = await editor.connection.sendRequest(RenameRequest.type, { ...position, newName: "fresh" });
  expect(editor.edited(edit)).toEqual({ "main.py": marked.replace(CURSOR, "").replaceAll("$", "fresh") });
});

test("a part of a lookup leads to its field", async () => {
  const position = await editor.type(`${BOOKS}Book.objects.filter(author__na‸me__in=[])`);
  const places = (await editor.connection.sendRequest(DefinitionRequest.type, position)) as Location[];
  expect(places.map((place) => editor.describe(place))).toEqual(["main.py:3 name"]);
});

test.each([
  ["Book.objects.filter(‸)", "author"],
  ["Book.objects.filter(author__‸)", "name"],
  ["class Note(models.Model):\n    text = models.TextField()\n    class Meta:\n        ordering = ['-‸']", "text"],
])("completion in %j", async (code, label) => {
  const list = await editor.connection.sendRequest(CompletionRequest.type, await editor.type(BOOKS + code));
  expect((list as CompletionList).items.map((item) => item.label)).toContain(label);
});
