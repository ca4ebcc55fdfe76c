/** The built page, in a real browser. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../scripts/browser.ts";
import { buildPlayground } from "../scripts/build.ts";
import { serve } from "../scripts/serve.ts";
import { fromFragment, toFragment } from "../src/page/sharing.ts";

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

async function open(texts: Record<string, string>, line = 1): Promise<void> {
  const files = Object.entries(texts).map(([name, text]) => ({ name, text }));
  await page.goto(`${url}#${await toFragment({ files, pythonVersion: "3.13", shown: files[0].name, line })}`);
  await textOf(".cm-activeLine").toBe(files[0].text.split("\n")[line - 1]);
}

/** At a person's speed, so that the list of completions has time to open. */
const typeSlowly = (text: string) => page.keyboard.type(text, { delay: 90 });
const lines = () => page.locator(".cm-line").allTextContents();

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
  await page.locator('#findings[aria-busy="false"]').waitFor();
  await page.locator(".cm-content").getByText("greet").hover();
  await textOf(".hover").toBe("def greet() -> NoneSays hello.");
  await page.keyboard.type("''.isal");
  await textOf(".cm-tooltip-autocomplete").toContain("isalpha");
});

test("a parameter shows its inferred type, which leads to a definition and can be written", async () => {
  await open({ "a.py": "class Order:\n    total = 1\ndef bill(order):\n    return order.total\nbill(Order())" }, 4);
  await textOf(".hint").toBe(": Order");
  await page.keyboard.press("End");
  await page.keyboard.press("F12");
  await textOf(".cm-activeLine").toBe("    total = 1");
  await page.locator(".hint").click();
  await expect.poll(lines).toContain("def bill(order: Order) -> int:");
});

test("markup in a shared program stays text", async () => {
  const markup = "<img src=x><b>bold</b>";
  const text = `class A:\n    def __init__(self, x): ...\nreveal_type("${markup}")\nA("${markup}")`;
  await open({ "a.py": text }, 4);
  await textOf("#findings").toContain(markup);
  await textOf(".subject").toContain(markup);
  expect(await page.locator("main b, main img[src]").count()).toBe(0);
});

test("a link that is cut short says so", async () => {
  await page.goto(page.url().slice(0, -20));
  await textOf("#status").toContain("holds no program");
});

test("Enter ends a line, and Tab completes", async () => {
  await open({ "a.py": "" });
  await typeSlowly("import os");
  await textOf(".cm-tooltip-autocomplete").toContain("os");
  await typeSlowly("\nrate = 0.5\nrate.is_i");
  await textOf(".cm-tooltip-autocomplete").toContain("is_integer");
  await typeSlowly("n");
  await page.keyboard.press("Tab");
  expect(await lines()).toEqual(["import os", "rate = 0.5", "rate.is_integer"]);
});

test("a file can be renamed, and each keeps its scroll position", async () => {
  await open({ "long.py": "x = 1\n".repeat(300), "user.py": "import wide\n" });
  await textOf("#findings").toContain("the standard library and your own files");
  await page.getByLabel("Rename long.py").click();
  await typeSlowly("wide\n");
  await textOf("#findings").toBe("No findings.");
  const scrolled = () => page.locator(".cm-scroller").evaluate(({ scrollTop }) => Math.round(scrollTop / 100));
  await page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTo(0, 2000));
  await page.getByRole("button", { name: "user.py", exact: true }).click();
  await expect.poll(scrolled).toBe(0);
  await page.getByRole("button", { name: "wide.py", exact: true }).click();
  await expect.poll(scrolled).toBe(20);
});

test("the settings choose the version, and are not explained as Python", async () => {
  await open({ "classwise.toml": 'python-version = "3.10"', "a.py": "type Ids = list[int]" });
  await textOf("#findings").toContain("syntax-error");
  await textOf("#explanation").toContain("holds settings");
  expect(await page.getByLabel("Python").inputValue()).toBe("3.10");
});

test("a reload keeps the last keys, and a program that no link can hold", async () => {
  await open({ "a.py": "" });
  await typeSlowly("# burst");
  await page.reload();
  await textOf(".cm-line").toBe("# burst");
  await type(`# ${"x".repeat(2_100_000)}`);
  await page.getByText("Copy link").click();
  await textOf("#status").toContain("too large");
  await page.reload();
  await textOf(".cm-line").toContain("# xxx");
});

test("a damaged link is no other program, and one without a checksum still opens", async () => {
  const program = { files: [{ name: "a.py", text: "total = 12345" }], pythonVersion: "3.13", shown: "a.py", line: 1 };
  const fragment = (await toFragment(program)) ?? "";
  for (const index of [...fragment].keys()) {
    const damaged = fragment.slice(0, index) + (fragment[index] === "A" ? "B" : "A") + fragment.slice(index + 1);
    expect([undefined, program]).toContainEqual(await fromFragment(damaged));
  }
  await page.goto(`${url}#${deflateRawSync(JSON.stringify(program)).toString("base64url")}`);
  await textOf(".cm-line").toBe("total = 12345");
  await page.getByText("Copy link").click();
  await textOf("#status").toContain("link");
  await textOf("#status").toBe("");
});

test("by keyboard, an example opens on Enter, and the editor says how to leave it", async () => {
  await open({ "a.py": "mine = 1" });
  expect(await page.locator("#keys").isVisible()).toBe(true);
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await expect.poll(() => page.locator(".cm-focused").count()).toBe(0);
  await page.getByLabel("Examples").press("ArrowDown");
  await textOf("#status").toContain("Press Enter");
  expect(await lines()).toEqual(["mine = 1"]);
  await page.keyboard.press("Enter");
  await textOf(".subject").toContain("Button");
});

test("a check says that it is busy, and a tooltip sets code as code", async () => {
  await open({ "a.py": "print(nowhere)" });
  await page.locator(".cm-lintRange").hover();
  await textOf(".cm-diagnostic code").toBe("nowhere");
  await page.workers()[0].evaluate(
    () =>
      void setTimeout(() => {
        for (const end = Date.now() + 2000; Date.now() < end; );
      }),
  );
  await typeSlowly("#");
  await page.locator("#busy").waitFor({ state: "visible" });
  await page.locator("#busy").waitFor({ state: "hidden" });
});

test("in the dark, the find panel has light text on dark", async () => {
  await page.emulateMedia({ colorScheme: "dark" });
  await page.locator(".cm-content").press("ControlOrMeta+f");
  for (const selector of [".cm-textfield", ".cm-button"]) {
    const { color, backgroundColor, backgroundImage } = await page
      .locator(selector)
      .first()
      .evaluate((element) => {
        const { color, backgroundColor, backgroundImage } = getComputedStyle(element);
        return { color, backgroundColor, backgroundImage };
      });
    const [ink, paper] = [color, backgroundColor].map((rgb) => Number(/\d+/.exec(rgb)?.[0]));
    expect([ink > 200, paper < 50, backgroundImage]).toEqual([true, true, "none"]);
  }
});

test("on a phone, a hierarchy keeps its size, its edges clear of its boxes, and its namesakes apart", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  const init = "    def __init__(self): super().__init__()";
  const bases = ["Serialisable", "Comparable", "Observable"];
  const main = [
    "import base",
    ...bases.map((name) => `class ${name}: ...`),
    `class Widget(${bases}, base.Widget):`,
    init,
    "Widget()",
  ];
  await open({ "a.py": main.join("\n"), "base.py": `class Root: ...\nclass Widget(Root):\n${init}` }, main.length);
  await textOf(".subject").toBe("Widget()");
  const numbers = (await page.locator(".hierarchy text").allTextContents()).filter((text) => text.startsWith("Widget"));
  expect(numbers).toEqual(["Widget 2", "Widget 3"]);
  expect((await page.locator(".hierarchy rect").first().boundingBox())?.height).toBeGreaterThanOrEqual(28);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const crossings = await page.locator(".hierarchy").evaluate((drawing) => {
    const boxes = [...drawing.querySelectorAll("rect")].map((box) => box.getBBox());
    const points = [...drawing.querySelectorAll<SVGPathElement>(".edge")].flatMap((edge) =>
      Array.from({ length: edge.getTotalLength() }, (_, length) => edge.getPointAtLength(length)),
    );
    return points.filter(({ x, y }) =>
      boxes.some((box) => x > box.x && x < box.x + box.width && y > box.y + 1 && y < box.y + box.height - 1),
    ).length;
  });
  expect(crossings).toBe(0);
});
