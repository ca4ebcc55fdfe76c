/** The editor: one CodeMirror view, and a state with its own history for each file. */

import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  closeBrackets,
  closeBracketsKeymap,
  completionStatus,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension, type StateEffect } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  hoverTooltip,
  keymap,
  lineNumbers,
  type Tooltip,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Finding } from "../checker/checker.ts";
import { type Program, SETTINGS_NAME, type SourceFile } from "../program.ts";
import type { CheckerClient } from "./checker-client.ts";
import { html, prose } from "./dom.ts";
import { type Hint, hints, setHints } from "./hints.ts";

/** Nothing in the list is selected until an arrow says so, since Enter would otherwise accept it. */
function acceptFirstCompletion(view: EditorView): boolean {
  if (completionStatus(view.state) !== "active") return false;
  return acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
}

const BASICS: Extension = [
  lintGutter(),
  lineNumbers(),
  history(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  indentUnit.of("    "),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  syntaxHighlighting(classHighlighter),
  keymap.of([
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    { key: "Tab", run: acceptFirstCompletion },
    indentWithTab,
  ]),
  EditorView.contentAttributes.of({ "aria-label": "Source code", "aria-describedby": "keys" }),
];

const LANGUAGE = new Compartment();

export class Editor {
  pythonVersion = "";
  private readonly view: EditorView;
  private states = new Map<string, EditorState>();
  private readonly scrolls = new Map<string, StateEffect<unknown>>();
  private shown = "";

  constructor(
    parent: HTMLElement,
    private readonly checker: CheckerClient,
    /** `files`: one was edited, added, removed or brought to the front. */
    private readonly onChange: (what: "files" | "cursor") => void,
  ) {
    this.view = new EditorView({ parent });
  }

  get program(): Program {
    const { state } = this.view;
    return {
      files: [...this.states].map(([name, { doc }]) => ({ name, text: doc.toString() })),
      pythonVersion: this.pythonVersion,
      shown: this.shown,
      line: state.doc.lineAt(state.selection.main.head).number,
    };
  }

  load({ files, pythonVersion, shown, line }: Program): void {
    this.pythonVersion = pythonVersion;
    this.states = new Map(files.map((file) => [file.name, this.stateOf(file)]));
    this.shown = "";
    this.scrolls.clear();
    this.show(shown, line);
  }

  add(name: string): void {
    this.states.set(name, this.stateOf({ name, text: "" }));
    this.show(name);
  }

  remove(name: string): void {
    this.states.delete(name);
    const [first] = this.states.keys();
    this.show(name === this.shown ? first : this.shown);
    this.scrolls.delete(name);
  }

  /** It keeps its place among the files, its history and its cursor. */
  rename(name: string, newName: string): void {
    this.show(name);
    const reconfigured = this.view.state.update({ effects: LANGUAGE.reconfigure(this.languageOf(newName)) }).state;
    this.states = new Map(
      [...this.states].map(([one, state]) => (one === name ? [newName, reconfigured] : [one, state])),
    );
    this.shown = newName;
    this.show(newName);
  }

  /** Without a line, the cursor stays where it was in that file. */
  show(name: string, line?: number): void {
    const state = this.states.get(name);
    if (!state) return;
    this.scrolls.set(this.shown, this.view.scrollSnapshot());
    this.shown = name;
    this.view.setState(state);
    this.view.dispatch({ effects: this.scrolls.get(name) ?? EditorView.scrollIntoView(0) });
    if (line !== undefined) {
      const { from } = state.doc.line(Math.min(Math.max(line, 1), state.doc.lines));
      this.view.dispatch({ selection: { anchor: from }, scrollIntoView: true });
    }
    this.view.focus();
    this.onChange("files");
  }

  mark(findings: readonly Finding[]): void {
    const marks = findings
      .filter(({ file }) => file === this.shown)
      .map(({ start, end, severity, message, rule }) => ({
        from: start,
        to: end,
        severity,
        message,
        source: rule,
        renderMessage: () => html("span", {}, ...prose(message)),
      }));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  showHints(shown: readonly Hint[]): void {
    this.view.dispatch({ effects: setHints.of(shown) });
  }

  private onClick({ target, ctrlKey, metaKey, clientX: x, clientY: y }: MouseEvent): void {
    if (target instanceof Element && target.matches(".hint")) this.annotate(this.view.posAtDOM(target));
    else if (ctrlKey || metaKey) this.goToDefinition(this.view.posAtCoords({ x, y }, false));
  }

  private async goToDefinition(offset: number): Promise<void> {
    const answer = await this.checker.ask("definition", this.program, offset);
    if (answer && "value" in answer && answer.value) this.show(answer.value.file, answer.value.line);
  }

  private async annotate(offset: number): Promise<void> {
    const { doc } = this.view.state;
    const answer = await this.checker.ask("annotation", this.program, offset);
    if (answer && "value" in answer && this.view.state.doc === doc) this.view.dispatch({ changes: answer.value });
  }

  private languageOf(name: string): Extension {
    if (name === SETTINGS_NAME) return [];
    return [
      python(),
      hints,
      keymap.of([
        { key: "F12", run: ({ state }) => Boolean(this.goToDefinition(state.selection.main.head)) },
        { key: "Mod-.", run: ({ state }) => Boolean(this.annotate(state.selection.main.head)) },
      ]),
      EditorView.domEventHandlers({ click: (event) => this.onClick(event) }),
      hoverTooltip((_, offset) => this.hover(offset)),
      // A source of its own for each file, so that a late answer is not taken for the next file's.
      autocompletion({ override: [(context) => this.complete(context)], selectOnOpen: false }),
    ];
  }

  private stateOf({ name, text }: SourceFile): EditorState {
    const listener = EditorView.updateListener.of(({ state, docChanged, selectionSet }) => {
      this.states.set(this.shown, state);
      if (docChanged || selectionSet) this.onChange(docChanged ? "files" : "cursor");
    });
    return EditorState.create({ doc: text, extensions: [BASICS, listener, LANGUAGE.of(this.languageOf(name))] });
  }

  private async hover(offset: number): Promise<Tooltip | null> {
    const { doc } = this.view.state;
    const answer = await this.checker.ask("hover", this.program, offset);
    // Another file may be shown by now, in which the place does not exist.
    if (!answer || !("value" in answer) || !answer.value || this.view.state.doc !== doc) return null;
    const { start, end, code, texts } = answer.value;
    const dom = html(
      "div",
      { class: "hover" },
      html("pre", {}, code),
      ...texts.map((text) => html("p", {}, ...prose(text))),
    );
    return { pos: start, end, create: () => ({ dom }) };
  }

  private readonly complete: CompletionSource = async (context) => {
    if (!context.explicit && !context.matchBefore(/[\w.]$/)) return null;
    const answer = await this.checker.ask("completion", this.program, context.pos);
    if (!answer || !("value" in answer)) return null;
    const { start, candidates } = answer.value;
    const options = candidates.map(({ label, role }) => ({ label, type: role, boost: label.startsWith("_") ? -1 : 0 }));
    return { from: start, options, validFor: /^\w*$/ };
  };
}
