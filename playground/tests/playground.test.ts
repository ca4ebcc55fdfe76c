/** The built page, in a real browser. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../scripts/browser.ts";
import { buildPlayground } from "../scripts/build.ts";
import { serve } from "../scripts/serve.ts";
import { toFragment } from "../src/page/sharing.ts";

const requests: string[] = [];
const complaints: string[] = [];
let page: Page;
let url: string;

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "classwise-playground-"));
  await buildPlayground(folder);
  const served = await serve(folder, 0);
  const browser = await launchBrowser();
  url = served.url;
  page = await browser.newPage();
  page.context().on("request", (request) => requests.push(request.url()));
  page.on("pageerror", ({ message }) => complaints.push(message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(url);
  return async () => {
    await browser.close();
    served.server.close();
    rmSync(folder, { recursive: true });
  };
});

afterAll(() => {
  expect(complaints).toEqual([]);
  // It asked for its own files, and for nothing else.
  expect([...new Set(requests)].sort()).toEqual(["", "page.js", "style.css", "worker.js"].map((name) => url + name));
});

const textOf = (selector: string) => expect.poll(() => page.locator(selector).first().textContent());

async function type(text: string): Promise<void> {
  await page.locator(".cm-content").press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("it opens on an example, with its finding, its calls as a tree and its hierarchy", async () => {
  await textOf("#findings").toContain("text");
  await textOf(".steps > li > ol .step").toContain(".__init__");
  await textOf("#explanation .raises").toContain("AttributeError");
  const classes = await page.locator(".hierarchy text").allTextContents();
  expect(classes.map((text) => text.split(" ")[0])).toEqual(["Button", "Framed", "Labelled", "Widget", "object"]);
  expect(await page.locator(".hierarchy .edge").count()).toBe(5);
  expect(await page.locator(".cm-lintRange").count()).toBeGreaterThan(0);
  expect(page.workers()).toHaveLength(1);
});

test.each([
  ["Class keywords and hooks", "retires", "Named.__init_subclass__"],
  ["A metaclass's __call__", "strict", "Counted.__call__"],
  ["Descriptors", "_quantity", "Field.__set__"],
  ["Equality and hashing", "hash", "Money.__radd__"],
])("the example %j", async (label, finding, step) => {
  await page.getByLabel("Examples").selectOption({ label });
  await textOf("#explanation").toContain(step);
  await textOf("#findings").toContain(finding);
});

test("findings follow the text and the version, and the explanation follows the cursor", async () => {
  await type("type Ids = list[int]\nclass A: ...\nA()");
  await textOf("#findings").toBe("No findings.");
  await textOf(".subject").toBe("A()");
  await page.keyboard.press("ArrowUp");
  await textOf(".subject").toBe("class A");
  await page.getByLabel("Python").selectOption("3.10");
  await textOf("#findings").toContain("syntax-error");
});

test("files import one another, and a link holds them all", async () => {
  await type("from shapes import side\nn: str = side");
  await page.getByLabel("Add a file").click();
  const name = page.getByLabel("Name of the new file");
  await name.fill("../up.py");
  await name.press("Enter");
  expect(await name.evaluate((input: HTMLInputElement) => input.validationMessage)).toContain("shapes.py");
  await name.fill("shapes.py");
  await name.press("Enter");
  await type("side = 1");
  await textOf("#findings").toContain("assignment-type");
  await page.getByText("Copy link").click();
  await textOf("#status").toContain("link");
  await page.reload();
  await textOf("#findings").toContain("assignment-type");
  expect(await page.getByLabel("Python").inputValue()).toBe("3.10");
  await page.locator("#findings .place").click();
  await textOf(".cm-activeLine").toBe("n: str = side");
});

test("it has hover and completion", async () => {
  await type('def greet():\n    "Says hello."\n');
  await page.locator(".cm-content").getByText("greet").hover();
  await textOf(".hover").toBe("def greet() -> NoneSays hello.");
  await page.keyboard.type("''.isal");
  await textOf(".cm-tooltip-autocomplete").toContain("isalpha");
});

test("markup in a shared program stays text", async () => {
  const markup = "<img src=x><b>bold</b>";
  const text = `class A:\n    def __init__(self, x): ...\nreveal_type("${markup}")\nA("${markup}")`;
  await page.goto(
    `${url}#${await toFragment({ files: [{ name: "a.py", text }], pythonVersion: "3.13", shown: "a.py", line: 4 })}`,
  );
  await textOf("#findings").toContain(markup);
  await textOf(".subject").toContain(markup);
  expect(await page.locator("main b, main img[src]").count()).toBe(0);
});

test("a link that is cut short says so", async () => {
  await page.goto(page.url().slice(0, -20));
  await textOf("#status").toContain("holds no program");
});
