/** The keywords of `filter_by` and `values`, in a statement that is written out from its entity on. */

import { originalName } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import type { LibraryCall } from "../../inference/classes/libraries.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { reportFault } from "../toolkit/model.ts";
import { positionalsOf, textOf, wordSet } from "../toolkit/reading.ts";
import { MappedClass } from "./mapped-class.ts";

/** These leave the first entity of a statement as the one that its keywords refer to. */
const KEEP_ENTITY = wordSet(`filter filter_by where values options order_by limit offset distinct with_for_update
  execution_options returning`);
const STARTS = wordSet("query select insert update delete");

export function checkKeywords({ node, args, context }: LibraryCall, method: "filter_by" | "values"): void {
  const model = entityOf(node, context.scope)?.model;
  if (!(model instanceof MappedClass)) return;
  const isColumnName = (name: string): boolean =>
    model
      .attributes()
      .some(({ calls, options }) =>
        [...calls.flatMap(positionalsOf), ...options.values.values()].some((one) => textOf(one) === name),
      );
  for (const given of args) {
    if (
      given.kind !== ArgumentKind.Keyword ||
      findMember(model.cls, given.name) ||
      (method === "values" && isColumnName(given.name))
    )
      continue;
    const raises = method === "values" ? "CompileError" : "InvalidRequestError";
    reportFault(
      context.site(node),
      model.keywordFault(given, node, raises, () => model.attributeNames()),
    );
  }
}

export function entityOf(node: Expression, scope: Scope): ClassInfo | undefined {
  if (node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute && KEEP_ENTITY.has(node.callee.name))
    return entityOf(node.callee.value, scope);
  const isStart = node.kind === NodeKind.Call && node.args.length === 1 && STARTS.has(originalName(node.callee, scope));
  const isProperty = node.kind === NodeKind.Attribute && node.name === "query";
  const named = isStart ? node.args[0].value : isProperty && node.value;
  const meaning = named ? evaluatedMeaningOf(named, scope) : null;
  return meaning?.is === "class" ? meaning.cls : undefined;
}
