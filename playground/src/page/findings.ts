/** The list of findings. */

import type { Finding } from "../checker/checker.ts";
import { button, html, prose } from "./dom.ts";

export type GoTo = (file: string, line: number) => void;

export function placeLink(file: string | undefined, line: number | undefined, goTo: GoTo): HTMLElement | undefined {
  if (file === undefined || line === undefined) return undefined;
  return button({ class: "place" }, () => goTo(file, line), `${file}:${line}`);
}

export function findingsView(findings: readonly Finding[], goTo: GoTo): HTMLElement {
  if (findings.length === 0) return html("p", { class: "quiet" }, "No findings.");
  const items = findings.map(({ file, line, severity, rule, message, notes, help }) =>
    html(
      "li",
      { class: severity },
      html("div", {}, html("strong", {}, `${severity}[${rule}]`), " ", placeLink(file, line, goTo)),
      html("div", {}, ...prose(message)),
      ...[...notes, ...(help ? [`help: ${help}`] : [])].map((note) => html("div", { class: "quiet" }, ...prose(note))),
    ),
  );
  return html("ul", {}, ...items);
}
