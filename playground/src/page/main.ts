/** The page's entry point: it ties the editor to the checker, the panels and the URL. */

import { EXAMPLES } from "../examples.ts";
import { type Program, PYTHON_VERSIONS, versionInSettings } from "../program.ts";
import { CheckerClient } from "./checker-client.ts";
import { byId, html, prose } from "./dom.ts";
import { Editor } from "./editor.ts";
import { explanationView } from "./explanation.ts";
import { findingsView } from "./findings.ts";
import { fromFragment, keepDraft, keptDraft, toFragment } from "./sharing.ts";
import { tabsOf } from "./tabs.ts";

const PAUSE_MILLISECONDS = 150;
const STATUS_MILLISECONDS = 4000;
const TOO_LARGE = "The program is too large for a link. It stays in this tab until you close it.";

const examples = byId("examples", HTMLSelectElement);
const versions = byId("versions", HTMLSelectElement);
const status = byId("status", HTMLElement);
const findings = byId("findings", HTMLElement);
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
    const fixed = versionInSettings(editor.program);
    versions.value = fixed ?? editor.pythonVersion;
    versions.disabled = fixed !== undefined;
    versions.title = fixed === undefined ? "" : "It is set in classwise.toml.";
    findings.ariaBusy = "true";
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
  findings.replaceChildren(view);
  findings.ariaBusy = "false";
  const hints = await checker.ask("hints", editor.program);
  if (hints && "value" in hints && revision === revisions.files) editor.showHints(hints.value);
}

async function explain(): Promise<void> {
  const revision = revisions.any;
  const answer = await checker.ask("explanation", editor.program);
  if (!answer || revision !== revisions.any) return;
  const view = "value" in answer ? explanationView(answer.value, goTo) : problemView(answer.problem, "quiet");
  byId("explanation", HTMLElement).replaceChildren(view);
  // A hierarchy that is wider than its panel starts on the class that it is about.
  for (const frame of view.querySelectorAll(".diagram")) frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
}

let statusTimer: ReturnType<typeof setTimeout> | undefined;

function say(text: string, how: "briefly" | "lastingly"): void {
  status.textContent = text;
  clearTimeout(statusTimer);
  if (how === "briefly") statusTimer = setTimeout(() => say("", "lastingly"), STATUS_MILLISECONDS);
}

/** Puts the program in the URL. False if it is too large for that. */
async function remember(): Promise<boolean> {
  const revision = revisions.any;
  const fragment = await toFragment(editor.program);
  if (fragment === undefined) say(TOO_LARGE, "lastingly");
  else if (status.textContent === TOO_LARGE) say("", "lastingly");
  if (fragment !== undefined && revision === revisions.any) history.replaceState(null, "", `#${fragment}`);
  return fragment !== undefined;
}

async function openLocation(draft?: Program): Promise<void> {
  clearTimeout(timer);
  const fragment = location.hash.slice(1);
  const shared = draft ?? (await fromFragment(fragment));
  say(
    fragment !== "" && !shared ? "The link holds no program. It may have been cut short or damaged." : "",
    "lastingly",
  );
  const [first] = EXAMPLES.values();
  editor.load(shared ?? first);
}

async function openExample(): Promise<void> {
  const example = EXAMPLES.get(examples.value);
  examples.value = "";
  // Going back then returns to what was typed.
  if (!example || !((await remember()) || confirm("Your program is too large for a link, and will be lost. Go on?")))
    return;
  history.pushState(null, "", location.href);
  say("", "lastingly");
  editor.load(example);
}

/** A key that steps through a closed list changes its value, and is no choice yet. */
let isBrowsing = false;
examples.append(...[...EXAMPLES.keys()].map((title) => new Option(title)));
for (const type of ["keydown", "keypress"] as const) {
  examples.addEventListener(type, (event) => {
    if (event.key === "Enter" && examples.value !== "") {
      event.preventDefault();
      openExample();
    }
    isBrowsing = event.key !== "Enter";
    setTimeout(() => {
      isBrowsing = false;
    });
  });
}
examples.addEventListener("change", () =>
  isBrowsing ? say("Press Enter to open the example.", "briefly") : openExample(),
);
examples.addEventListener("blur", () => {
  examples.value = "";
});

versions.append(...PYTHON_VERSIONS.map((version) => new Option(version)));
versions.addEventListener("change", () => {
  editor.pythonVersion = versions.value;
  changed("files");
});

byId("share", HTMLButtonElement).addEventListener("click", async () => {
  if (!(await remember())) return;
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.", "briefly");
  } catch {
    say("Copy the link from the address bar.", "briefly");
  }
});

addEventListener("hashchange", () => openLocation());
// The URL lags behind the typing, and cannot hold a very large program.
addEventListener(
  "beforeunload",
  (event) => keepDraft(editor.program) || status.textContent !== TOO_LARGE || event.preventDefault(),
);
addEventListener("pagehide", () => keepDraft(editor.program));
openLocation(keptDraft());
