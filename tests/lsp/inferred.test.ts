/** In the editor, an unannotated parameter has the type that its callers give it. */

import { beforeAll, expect, test } from "vitest";
import {
  CodeActionRequest,
  CompletionRequest,
  DefinitionRequest,
  HoverRequest,
  InlayHintRequest,
  type Location,
  Range,
} from "vscode-languageserver-protocol/node";
import { type Editor, useEditors } from "./editor.ts";

const { start } = useEditors();
let editor: Editor;

beforeAll(async () => {
  const files = {
    "orders.py": "class Order:\n    def total(self) -> int: ...\n",
    "main.py": "",
    "user.py": "from main import Till, bill\nfrom orders import Order\nbill(Order())\nTill(Order())\n",
  };
  const codeActionLiteralSupport = { codeActionKind: { valueSet: [] } };
  editor = await start(files, { textDocument: { codeAction: { codeActionLiteralSupport } } });
});

test.each(["def bill(‸order): ...", "def bill(order):\n    print(‸order)"])(
  "hover marks it as inferred: %j",
  async (marked) => {
    const hover = JSON.stringify(await editor.connection.sendRequest(HoverRequest.type, await editor.type(marked)));
    expect(hover).toContain("order: Order");
    expect(hover).toContain("Inferred from");
  },
);

test.each([
  "def bill(order):\n    order.‸",
  "class Till:\n    def __init__(self, order):\n        self.order = order\n    def ring(self):\n        self.order.‸",
])("completion: %j", async (marked) => {
  const list = await editor.connection.sendRequest(CompletionRequest.type, await editor.type(marked));
  expect(JSON.stringify(list)).toContain('"label":"total"');
});

test("definition", async () => {
  const position = await editor.type("def bill(order):\n    order.‸total()");
  const found = (await editor.connection.sendRequest(DefinitionRequest.type, position)) as Location[];
  expect(found.map((one) => editor.describe(one))).toEqual(["orders.py:2 total"]);
});

test("an inlay hint", async () => {
  const { textDocument } = await editor.type("def bill(order):\n    return order.rest");
  const hints = await editor.connection.sendRequest(InlayHintRequest.type, {
    textDocument,
    range: Range.create(0, 0, 9, 0),
  });
  expect(hints).toMatchObject([{ label: ": Order", tooltip: expect.stringContaining("Inferred") }]);
});

test("a code action writes the annotations, with their import", async () => {
  const { textDocument, position } = await editor.type("def ‸bill(order):\n    return order.total()\n");
  const params = { textDocument, range: Range.create(position, position), context: { diagnostics: [] } };
  const [action] = (await editor.connection.sendRequest(CodeActionRequest.type, params)) ?? [];
  expect(editor.edited("edit" in action ? action.edit : undefined)).toEqual({
    "main.py": "from orders import Order\n\n\ndef bill(order: Order) -> int:\n    return order.total()\n",
  });
});
