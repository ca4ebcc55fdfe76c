/** A name where it is only text: in a string that nothing is known to read as a name. */

import type { SourceModule } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { standsForType } from "../names/quoted-types.ts";
import { enclosingSpot, forEachSpot, isAt, type Spot, topSpots } from "../names/spots.ts";
import { standardNameOf } from "../names/standard-names.ts";
import { textOf } from "../workspace/edits.ts";

export interface Word {
  readonly place: Place;
  readonly spot: Spot;
  /**
   * - `example`: in a line of a doctest.
   * - `attribute`: after a dot, as in `"{0.size}"` or `"shop.size"`.
   * - `key`: the whole string, an item of a path or a list, or a field such as `{size}`, `size=` or `"size":`.
   * - `prose`: any other word of a string that is no docstring.
   */
  readonly form: "example" | "attribute" | "key" | "prose";
}

const PATH_OR_LIST = /^[-\p{XID_Continue}.:/]+(?:, ?[\p{XID_Continue}.]+)*$/u;
const OPENS_FIELD = /(?:\{\s*|%\(|\$|<(?:\w+:)?|\(\?P<)$/;
const CLOSES_KEY = /^(?:=|\(|\\?["'])/;

export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export function wordsIn(module: SourceModule, name: string): Word[] {
  if (!module.text.includes(name)) return [];
  const word = new RegExp(`(?<=^|\\P{XID_Continue}|__|\\\\[nt])${escaped(name)}(?=$|\\P{XID_Continue}|__)`, "gu");
  const found: Word[] = [];
  forEachSpot(topSpots(module), (spot) => {
    const { node } = spot;
    if (node.kind !== NodeKind.String && node.kind !== NodeKind.FormattedString) return;
    const text = textOf(module, node);
    for (const { index } of text.matchAll(word)) {
      const start = node.start + index;
      const form = isText(spot, start) && formOf(spot, text.slice(0, index), text.slice(index + name.length));
      if (form) found.push({ place: { module, start, end: start + name.length }, spot, form });
    }
  });
  return found;
}

/** As against a prefix, an escape, a quoted type or the code of an f-string. */
function isText(spot: Spot, offset: number): boolean {
  let isCode = false;
  forEachChild(spot.node, ({ start, end }) => {
    isCode ||= start <= offset && offset < end;
  });
  return !isCode && offset > spot.node.start && !standsForType(spot);
}

function formOf(spot: Spot, before: string, after: string): Word["form"] | undefined {
  const { node, parent } = spot;
  if (before.endsWith("\\")) return undefined;
  if (/^\s*(?:>>>|\.\.\.) /.test(before.slice(before.lastIndexOf("\n") + 1).replace(/^\w*["']+/, ""))) return "example";
  const call = enclosingSpot(spot, NodeKind.Call);
  const callee = call ? standardNameOf(call.node.callee, call.scope) : "";
  // Nothing looks a name up by a docstring, by what is printed, or by a string that describes a type.
  const isPrinted = call === parent && callee === "builtins.print";
  const describesType = (spot.isType && !call) || /^(?:typing|collections)\./.test(callee);
  if (isAt(parent, NodeKind.ExpressionStatement) || isPrinted || describesType) return undefined;
  if (/[\p{XID_Continue})\]}]\.$/u.test(before) || /^\w*["'][\p{XID_Continue}.]+:$/u.test(before)) return "attribute";
  const isWhole = node.kind === NodeKind.String && PATH_OR_LIST.test(node.value);
  const isCalledOrKey = CLOSES_KEY.test(after) && !/^["']+$/.test(after);
  return isWhole || OPENS_FIELD.test(before) || isCalledOrKey ? "key" : "prose";
}

/** Whether the module has a name, an attribute or a part of an import that `isWanted` takes. */
export function hasIdentifier({ tree }: SourceModule, isWanted: (name: string) => boolean): boolean {
  const pending: SyntaxNode[] = [...tree.statements];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    const paths = node.kind === NodeKind.Import ? node.modules : node.kind === NodeKind.ImportFrom ? [node] : [];
    const names =
      node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? [node] : paths.flatMap(({ path }) => path);
    if (names.some(({ name }) => isWanted(name))) return true;
    forEachChild(node, (child) => pending.push(child));
  }
  return false;
}
