/** The page's entry point: it ties the editor to the checker, the panels and the URL. */

import { EXAMPLES } from "../examples.ts";
import { PYTHON_VERSIONS } from "../program.ts";
import { CheckerClient } from "./checker-client.ts";
import { byId, html, prose } from "./dom.ts";
import { Editor } from "./editor.ts";
import { explanationView } from "./explanation.ts";
import { findingsView } from "./findings.ts";
import { fromFragment, toFragment } from "./sharing.ts";
import { tabsOf } from "./tabs.ts";

const PAUSE_MILLISECONDS = 150;

const examples = byId("examples", HTMLSelectElement);
const versions = byId("versions", HTMLSelectElement);
const status = byId("status", HTMLElement);
const checker = new CheckerClient();
const editor = new Editor(byId("editor", HTMLElement), checker, changed);
const goTo = (file: string, line: number) => editor.show(file, line);

/** They count changes, so that an answer about an earlier program is dropped. */
const revisions = { files: 0, checked: -1, any: 0 };
let timer: ReturnType<typeof setTimeout> | undefined;

function changed(what: "files" | "cursor"): void {
  revisions.any++;
  if (what === "files") {
    revisions.files++;
    byId("tabs", HTMLElement).replaceChildren(...tabsOf(editor));
    versions.value = editor.pythonVersion;
  }
  clearTimeout(timer);
  timer = setTimeout(() => Promise.all([check(), explain(), remember()]), PAUSE_MILLISECONDS);
}

const problemView = (problem: string, kind: string) => html("p", { class: kind }, ...prose(problem));

async function check(): Promise<void> {
  const revision = revisions.files;
  if (revision === revisions.checked) return;
  revisions.checked = revision;
  const answer = await checker.ask("findings", editor.program);
  if (!answer || revision !== revisions.files) return;
  editor.mark("value" in answer ? answer.value : []);
  const view = "value" in answer ? findingsView(answer.value, goTo) : problemView(answer.problem, "raises");
  byId("findings", HTMLElement).replaceChildren(view);
}

async function explain(): Promise<void> {
  const revision = revisions.any;
  const answer = await checker.ask("explanation", editor.program);
  if (!answer || revision !== revisions.any) return;
  const view = "value" in answer ? explanationView(answer.value, goTo) : problemView(answer.problem, "quiet");
  byId("explanation", HTMLElement).replaceChildren(view);
}

/** The URL always holds the program, so a reload loses nothing. */
async function remember(): Promise<void> {
  history.replaceState(null, "", `#${await toFragment(editor.program)}`);
}

async function openLocation(): Promise<void> {
  const fragment = location.hash.slice(1);
  const shared = await fromFragment(fragment);
  status.textContent = fragment !== "" && !shared ? "The link holds no program. It may have been cut short." : "";
  const [first] = EXAMPLES.values();
  editor.load(shared ?? first);
}

examples.append(...[...EXAMPLES.keys()].map((title) => new Option(title)));
examples.addEventListener("change", async () => {
  const example = EXAMPLES.get(examples.value);
  examples.value = "";
  if (!example) return;
  // Going back then returns to what was typed.
  await remember();
  history.pushState(null, "", location.href);
  editor.load(example);
});

versions.append(...PYTHON_VERSIONS.map((version) => new Option(version)));
versions.addEventListener("change", () => {
  editor.pythonVersion = versions.value;
  changed("files");
});

byId("share", HTMLButtonElement).addEventListener("click", async () => {
  await remember();
  try {
    await navigator.clipboard.writeText(location.href);
    status.textContent = "The link is copied.";
  } catch {
    status.textContent = "Copy the link from the address bar.";
  }
});

addEventListener("hashchange", openLocation);
openLocation();
