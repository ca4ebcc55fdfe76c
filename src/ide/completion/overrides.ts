/** After `def` in a class: the inherited methods, each written out with its signature. */

import { SourceKind } from "../../binding/scope.ts";
import { definitionOf } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { linesOf } from "../../project/locator.ts";
import type { NameNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { overrideOf } from "../fixes/method-text.ts";
import { ImportEditor } from "../imports/import-edits.ts";
import type { Spot } from "../names/spots.ts";
import { isAt } from "../names/spots.ts";
import { classOfScope, nameOfTarget } from "../names/targets.ts";
import { indentAt, indentUnit, insertion, lineBreakOf } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import type { Candidate } from "./candidates.ts";
import { named } from "./candidates.ts";

/** `original` is the text as it is, and `name` is the function's name in a copy with the placeholder. */
export function overrideCandidates(original: View, view: View, name: Spot<NameNode>, span: Span): Candidate[] {
  const cls = classOfScope(name.scope);
  const definition = name.parent;
  if (!cls || !isAt(definition, NodeKind.FunctionDef)) return [];
  const { module } = original;
  const lines = linesOf(module);
  const line = lines.line(span.end);
  const isBare =
    lines
      .lineText(line)
      .slice(span.end - lines.lineStart(line))
      .trim() === "";
  const indent = indentAt(module, span.start);
  const unit = cls.node ? indentUnit(view.module, cls.node) : "    ";
  const { start, isAsync, decorators } = definition.node;
  const imports = new ImportEditor(original, start);
  return inheritedMethods(cls).map((member): Candidate => {
    const candidate = named(member.name, member.declarations);
    if (!isBare) return candidate;
    const method = overrideOf(member, cls, name.scope);
    const missing = decorators.length > 0 ? [] : method.decorators;
    const opening =
      missing.map((one) => one + lineBreakOf(module) + indent).join("") + (method.isAsync && !isAsync ? "async " : "");
    return {
      ...candidate,
      insertion: { head: `${method.signature}:`, body: method.body, indent, unit },
      edits: [...(opening === "" ? [] : [insertion(module, start, opening)]), ...imports.edits(method.imports)],
    };
  });
}

function inheritedMethods(cls: ClassInfo): Member[] {
  const names = new Set(cls.mro.slice(1).flatMap(({ cls: base }) => base.source.memberNames(base)));
  return [...names].flatMap((name) => {
    const member = cls.ownMember(name) ? undefined : findInClass(cls, name, cls);
    const declaration = member?.declarations[0];
    if (!member || declaration?.source.kind !== SourceKind.Function) return [];
    const isPrivate = nameOfTarget(declaration) !== name;
    return isPrivate || (definitionOf(member.type())?.flags ?? 0) & FunctionFlag.Final ? [] : member;
  });
}
