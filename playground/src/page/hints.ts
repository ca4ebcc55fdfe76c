/** The inferred types of parameters, shown in the text. A click on one annotates its function. */

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { html } from "./dom.ts";

export interface Hint {
  readonly offset: number;
  readonly label: string;
}

class HintWidget extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: HintWidget): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return html("span", { class: "hint", title: "Inferred from how it is used. Click to write it." }, this.label);
  }

  override ignoreEvent(): boolean {
    return false;
  }
}

export const setHints = StateEffect.define<readonly Hint[]>();

export const hints = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(shown, { changes, effects }) {
    const fresh = effects.find((effect) => effect.is(setHints))?.value;
    const widgetOf = ({ offset, label }: Hint) =>
      Decoration.widget({ widget: new HintWidget(label), side: 1 }).range(offset);
    return fresh ? Decoration.set(fresh.map(widgetOf), true) : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});
