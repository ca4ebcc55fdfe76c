/** What the `Annotated` metadata of a field says, through quotes and aliases. */

import { Alias } from "../../inference/annotations/aliases.ts";
import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { indexItems, parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { headOf } from "../../inference/classes/class-bases.ts";
import { definingBinding, libraryOf } from "../../inference/classes/libraries.ts";
import { hasHiddenTwin } from "../../inference/classes/run-time-classes.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Written } from "../toolkit/reading.ts";
import { asCall, calledName, definitionName, lastPart, wordSet } from "../toolkit/reading.ts";

export interface Metadata {
  /** That of the field itself, and not of a part of its type. */
  readonly own: Written[];
  /** Something in it may take other input than its type says, or give the type a schema. */
  isCustom: boolean;
}

const FIELD_FUNCTIONS = wordSet("pydantic.fields.Field sqlmodel.main.Field");

/** These only narrow what the type takes, or act after it has been validated. */
const HARMLESS = wordSet(`Field AfterValidator PlainSerializer WrapSerializer WithJsonSchema StringConstraints Strict
  Discriminator Tag UuidVersion PathType UrlConstraints AllowInfNan FailFast`);

/** pydantic shows these classes to checkers as aliases of the type that they validate. */
const CONSTRAINED = wordSet("EmailStr AwareDatetime NaiveDatetime PastDatetime FutureDatetime PastDate FutureDate");

const MAX_DEPTH = 12;

export function fieldCall(written: Written | undefined): Written<CallNode> | undefined {
  const call = asCall(written);
  return FIELD_FUNCTIONS.has(calledName(call)) ? call : undefined;
}

export function metadataOf(annotation: Written): Metadata {
  const found: Metadata = { own: [], isCustom: false };
  const seen = new Set<Alias>();
  const visit = ({ node, scope }: Written, place: "whole" | "part", depth: number): void => {
    const parts = (nodes: readonly Expression[]): void => {
      for (const part of nodes) visit({ node: part, scope }, "part", depth + 1);
    };
    const parsed = node.kind === NodeKind.String ? parseQuoted(node) : node;
    if (!parsed || depth > MAX_DEPTH) found.isCustom = true;
    else if (parsed.kind === NodeKind.Call) parts(parsed.args.slice(0, 1).map(({ value }) => value));
    else if (parsed.kind === NodeKind.Binary) parts([parsed.left, parsed.right]);
    else {
      const head = headOf(parsed);
      const items = parsed.kind === NodeKind.Subscript ? indexItems(parsed) : [];
      const meaning = deferredMeaningOf(head, scope);
      const special = meaning.is === "special" ? meaning.name : "";
      const binding = definingBinding(head, scope);
      const isOwn = binding && libraryOf(moduleOf(binding.scope));
      if (special === "Literal" || (isOwn && CONSTRAINED.has(binding.name))) return;
      found.isCustom ||= hasHiddenTwin(head, scope) && meaning.is !== "special";
      if (special === "Annotated" && items.length > 0) {
        visit({ node: items[0], scope }, place, depth + 1);
        const metadata = items.slice(1).map((item) => ({ node: item, scope }));
        found.isCustom ||= !metadata.every(isHarmless);
        if (place === "whole") found.own.push(...metadata);
        return;
      }
      const alias = meaning.is === "alias" && meaning.definition instanceof Alias ? meaning.definition : null;
      if (alias && !seen.has(alias)) {
        seen.add(alias);
        visit(alias, alias.isObject ? "part" : place, depth + 1);
      }
      parts(items);
    }
  };
  visit(annotation, "whole", 0);
  return found;
}

export function isHarmless(written: Written): boolean {
  if (written.node.kind === NodeKind.String) return true;
  const call = asCall(written);
  const name = call ? calledName(call) : definitionName(written);
  return name.startsWith("annotated_types.") || (/^(pydantic|sqlmodel)\./.test(name) && HARMLESS.has(lastPart(name)));
}
