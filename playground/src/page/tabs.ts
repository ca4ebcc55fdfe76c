/** The row of files above the editor. */

import { nameProblem } from "../program.ts";
import { button, html } from "./dom.ts";
import type { Editor } from "./editor.ts";

export function tabsOf(editor: Editor): HTMLElement[] {
  const { files, shown } = editor.program;
  const tabs = files.map(({ name, text }) => {
    const remove = () => (text.trim() === "" || confirm(`Remove ${name}?`)) && editor.remove(name);
    return html(
      "span",
      { class: "tab" },
      button({ "aria-current": String(name === shown) }, () => editor.show(name), name),
      files.length > 1 && button({ class: "remove", "aria-label": `Remove ${name}` }, remove, "×"),
    );
  });
  const add = button(
    { "aria-label": "Add a file" },
    () => {
      const input = nameInput(editor);
      add.replaceWith(input);
      input.focus();
    },
    "+",
  );
  return [...tabs, add];
}

function nameInput(editor: Editor): HTMLInputElement {
  const input = html("input", { "aria-label": "Name of the new file", placeholder: "name.py", spellcheck: "false" });
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") editor.show(editor.program.shown);
    if (event.key !== "Enter") return;
    event.preventDefault();
    const name = input.value.trim();
    input.setCustomValidity(nameProblem(name, editor.program.files) ?? "");
    if (input.reportValidity()) editor.add(name);
  });
  return input;
}
