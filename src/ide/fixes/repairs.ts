/** Mends for names and expressions. Each works from the finding's span and the tree, and gives nothing if it does not apply. */

import { isNotebook } from "../../modules/notebook.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { erase, freeVariables } from "../../types/substitute.ts";
import { ImportEditor, importText } from "../imports/import-edits.ts";
import type { Importables } from "../imports/importables.ts";
import { expectedTypes } from "../names/expectations.ts";
import { mentionAt } from "../names/mentions.ts";
import { classesOfInstance } from "../names/receivers.ts";
import type { Spot } from "../names/spots.ts";
import { childSpots, findAt, isAt } from "../names/spots.ts";
import { targetsOf } from "../names/targets.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import { insertion } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";

export interface Repair {
  readonly title: string;
  readonly edits: readonly ModuleEdit[];
}

const MOST_IMPORTS = 8;

export function importRepairs(view: View, span: Span, importables: Importables): Repair[] {
  const mention = mentionAt(view.module, span.start);
  if (mention?.is !== "name" || targetsOf(view, mention).length > 0) return [];
  const editor = new ImportEditor(view, span.start);
  // What has an attribute taken from it is more often a module.
  const wantsModule = isAt(mention.spot.parent, NodeKind.Attribute);
  return importables
    .named(view, mention.name)
    .sort((a, b) => (wantsModule ? Number(b.role === "module") - Number(a.role === "module") : 0))
    .slice(0, MOST_IMPORTS)
    .map((offer) => ({ title: `Add \`${importText(editor.spelt(offer))}\``, edits: editor.edits([offer]) }));
}

/** The outermost expression that is the span, or the attribute whose name is. */
export function expressionAt({ module }: View, { start, end }: Span): Spot | undefined {
  return findAt(module, start, (spot) => {
    const { node } = spot;
    const isName = node.kind === NodeKind.Attribute && node.nameStart === start;
    return node.kind < NodeKind.Invalid && node.end === end && (node.start === start || isName) ? spot : undefined;
  });
}

/** These bind more tightly than `await`. */
const TRAILERS = [NodeKind.Attribute, NodeKind.Subscript];
const AWAITABLE_FORMS = [NodeKind.Call, NodeKind.Name, NodeKind.Attribute, NodeKind.Subscript];

/** For a coroutine that is dropped, or that is used as if it were its result. */
export function awaitRepairs(view: View, span: Span): Repair[] {
  const { module } = view;
  const faulty = expressionAt(view, span) ?? keywordValueAt(view, span);
  const owner = faulty?.scope.execution.scope.node;
  const mayAwait = owner ? owner.kind === NodeKind.FunctionDef && owner.isAsync : isNotebook(module.path);
  if (!faulty || !mayAwait) return [];
  const operands = childSpots(faulty).filter((spot) => !isWanted(view, spot));
  const found = [faulty, ...operands].find((spot) => isCoroutine(view, spot));
  if (!found) return [];
  const { node, parent } = found;
  const hasTrailer = parent !== null && TRAILERS.includes(parent.node.kind) && parent.node.start === node.start;
  const edits = hasTrailer
    ? [insertion(module, node.start, "(await "), insertion(module, node.end, ")")]
    : [insertion(module, node.start, "await ")];
  return [{ title: "Add `await`", edits }];
}

/** As an argument of `asyncio.gather` is, just as it stands. */
function isWanted(view: View, spot: Spot): boolean {
  const { node, parent } = spot;
  if (!isAt(parent, NodeKind.Call) || !isExpression(node)) return false;
  const expected = expectedTypes(view, spot).map((type) => erase(type, freeVariables(type)));
  return expected.length === 0 || expected.some((type) => isAssignable(view.typeOf(node, spot), type));
}

/** The value of the keyword argument that is the span. */
function keywordValueAt(view: View, { start, end }: Span): Spot | undefined {
  return findAt(view.module, end, (spot) => {
    const isValue =
      isAt(spot.parent, NodeKind.Call) &&
      spot.parent.node.args.some((one) => one.start === start && one.value === spot.node);
    return isValue ? spot : undefined;
  });
}

function isCoroutine(view: View, spot: Spot): boolean {
  const { node, parent } = spot;
  if (!isExpression(node) || !AWAITABLE_FORMS.includes(node.kind) || isAt(parent, NodeKind.Await)) return false;
  return classesOfInstance(view.typeOf(node, spot)).some((cls) => cls.derivesFromKnown("typing.Coroutine"));
}

const isExpression = (node: SyntaxNode): node is Expression => node.kind <= NodeKind.Invalid;
