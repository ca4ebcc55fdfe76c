/** The row of files above the editor. */

import { nameProblem } from "../program.ts";
import { button, html } from "./dom.ts";
import type { Editor } from "./editor.ts";

export function tabsOf(editor: Editor): HTMLElement[] {
  const { files, shown } = editor.program;
  const tabs = files.map(({ name, text }) => {
    const remove = () => (text.trim() === "" || confirm(`Remove ${name}?`)) && editor.remove(name);
    const rename = () => askName(tab, editor, name, (newName) => editor.rename(name, newName));
    const tab: HTMLElement = html(
      "span",
      { class: "tab" },
      button({ "aria-current": String(name === shown) }, () => editor.show(name), name),
      name === shown && button({ class: "tool", "aria-label": `Rename ${name}`, title: "Rename" }, rename, "✎"),
      files.length > 1 && button({ class: "tool", "aria-label": `Remove ${name}`, title: "Remove" }, remove, "×"),
    );
    return tab;
  });
  const add: HTMLElement = button(
    { "aria-label": "Add a file" },
    () => askName(add, editor, "", (name) => editor.add(name)),
    "+",
  );
  return [...tabs, add];
}

/** Puts a field in the place of the element. `old` is empty for a new file. */
function askName(element: HTMLElement, editor: Editor, old: string, accept: (name: string) => void): void {
  const label = old === "" ? "Name of the new file" : `New name of ${old}`;
  const input = html("input", { "aria-label": label, placeholder: "name.py", spellcheck: "false", value: old });
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") editor.show(editor.program.shown);
    if (event.key !== "Enter") return;
    event.preventDefault();
    const name = input.value.trim();
    const others = editor.program.files.filter((file) => file.name !== old);
    input.setCustomValidity(nameProblem(name, others) ?? "");
    if (input.reportValidity()) accept(name);
  });
  element.replaceWith(input);
  input.focus();
  input.setSelectionRange(0, Math.max(0, old.lastIndexOf(".")));
}
