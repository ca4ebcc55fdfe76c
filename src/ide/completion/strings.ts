/** What may stand in a string: the keys of a typed dict, the literals of an expected type, and listed names. */

import { linesOf } from "../../project/locator.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import type { Expression, StringNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { stringValue } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { expectedTypes, mappingArguments } from "../names/expectations.ts";
import { KEY_METHODS, roleOfString } from "../names/named-strings.ts";
import { standsForType } from "../names/quoted-types.ts";
import { casesOf, classesOfObject } from "../names/receivers.ts";
import type { Spot } from "../names/spots.ts";
import { findAt, isAt } from "../names/spots.ts";
import { classOfScope } from "../names/targets.ts";
import { PLACEHOLDER, type View } from "../workspace/view.ts";
import type { Candidate, Completion } from "./candidates.ts";
import { exportsOf, membersOfValue, plain } from "./candidates.ts";

const QUOTES = ["", '"', "'"];

interface StringCompletion extends Omit<Completion, "takesImports"> {
  /** The quote that the string still lacks, if any. */
  readonly closing: string;
}

/** Nothing unless the cursor is in a string that holds no code. */
export function stringCompletion(original: View, marked: View, offset: number): StringCompletion | undefined {
  const { text } = original.module;
  const lines = linesOf(original.module);
  if (!/["']/.test(text.slice(lines.lineStart(lines.line(offset)), offset))) return undefined;
  // A string that is still open is tried with each quote that could close it.
  for (const quote of QUOTES) {
    const view = quote === "" ? marked : original.withInsertion(offset, PLACEHOLDER + quote);
    const spot = findAt(view.module, offset, (one) => (isAt(one, NodeKind.String) ? one : undefined));
    const { valueStart = -1, value = "", end = 0 } = spot?.node ?? {};
    const isClosed = valueStart >= 0 && valueStart + value.length < end;
    if (spot && isClosed && value.includes(PLACEHOLDER) && !standsForType(spot)) {
      const delimiter = view.module.text[end - 1];
      const candidates = stringCandidates(view, spot).filter(({ label }) => isVerbatim(label, delimiter));
      return { span: { start: valueStart, end: offset }, candidates, closing: quote };
    }
    if (view.module.tree.problems.length === 0) break;
  }
  return undefined;
}

const isVerbatim = (value: string, quote: string): boolean =>
  value !== "" && !value.includes(quote) && !/[\\\p{Cc}]/u.test(value);

function stringCandidates(view: View, spot: Spot<StringNode>): Candidate[] {
  const role = roleOfString(spot);
  const { scope } = spot;
  if (role?.names === "variable") return exportsOf(view.module);
  if (role?.names === "attribute") return membersOfValue(view.typeOf(role.of, spot), scope);
  const cls = role?.names === "member" ? classOfScope(scope) : undefined;
  if (!cls) return expectedStrings(view, spot).map((label) => plain(label, "string"));
  const fields = cls.source.fields(cls).map(({ name }) => name);
  return [...fields, ...cls.source.assignedNames(cls)].map((name) => plain(name, "attribute"));
}

/** The same values with their quotes, for a place where no string has been begun. */
export function quotedCandidates(view: View, spot: Spot): Candidate[] {
  return expectedStrings(view, spot)
    .filter((value) => isVerbatim(value, '"'))
    .map((value) => plain(`"${value}"`, "string"));
}

function expectedStrings(view: View, spot: Spot): string[] {
  return [...keysAt(view, spot), ...literalsOf(expectedTypes(view, spot))];
}

function literalsOf(types: readonly Type[]): string[] {
  return types.flatMap((type) => stringValue(type) ?? []);
}

function keysAt(view: View, spot: Spot): string[] {
  const { node, parent } = spot;
  const mapping = parent && mappingAskedAt(node, parent.node);
  if (mapping) return casesOf(view.typeOf(mapping, spot)).flatMap(keysOf);
  // `{"key"}` is a set until its colon is typed.
  const written = isAt(parent, NodeKind.Dict) ? parent.node.entries.map(({ key }) => key) : [];
  if (!parent || !(written.some((key) => key === node) || isAt(parent, NodeKind.Set))) return [];
  const isGiven = (name: string) => written.some((key) => key?.kind === NodeKind.String && key.value === name);
  return expectedTypes(view, parent)
    .flatMap(keysOf)
    .filter((name) => !isGiven(name));
}

/** The `d` of `d[node]`, `d.get(node)` and `node in d`. */
function mappingAskedAt(node: SyntaxNode, outer: SyntaxNode): Expression | undefined {
  if (outer.kind === NodeKind.Subscript) return outer.index === node ? outer.value : undefined;
  if (outer.kind === NodeKind.Compare)
    return outer.operands[0] === node && outer.operators[0].endsWith("in") ? outer.operands[1] : undefined;
  if (outer.kind !== NodeKind.Call || outer.args[0]?.value !== node) return undefined;
  return outer.callee.kind === NodeKind.Attribute && KEY_METHODS.includes(outer.callee.name)
    ? outer.callee.value
    : undefined;
}

function keysOf(type: Type): string[] {
  if (type.kind === TypeKind.Instance && type.cls.is(ClassFlag.TypedDict)) return [...schemaOf(type).items.keys()];
  const members = classesOfObject(type).flatMap((cls) => [...cls.source.enumMembers(cls).keys()]);
  return [...members, ...literalsOf(mappingArguments(type).slice(0, 1).flatMap(casesOf))];
}
