/** Checks class statements from their declarations, where the interpreter could not run them. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import type { ClassDefNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { nodesAround } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { firstGap } from "../data-model/check.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import { RULES } from "../registry.ts";
import type { Reporter } from "../reporter.ts";
import { checkClassKeywords } from "./class-keywords.ts";
import { wordModelFault } from "./faults.ts";
import { checkHeader } from "./header.ts";

export function checkClassStatements(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || firstGap(module)) return;
  for (const cls of classesUnder(fileOf(module).scope)) {
    const { node } = cls;
    if (!node) continue;
    const faults = cls.model?.faults() ?? [];
    const isWorthChecking = node.args.length > 1 || node.args.some(({ name }) => name !== "") || inheritsHook(cls);
    if ((faults.length === 0 && !isWorthChecking) || isForCheckersOnly(node, module)) continue;
    if (isWorthChecking && !isReported(node, reporter) && !isGuarded(node, module))
      checkParentheses(cls, node, reporter);
    for (const fault of faults) wordModelFault(fault, reporter);
  }
}

/** The bases, the metaclass and the keywords. Returns whether the statement gets as far as calling its metaclass. */
export function checkParentheses(cls: ClassInfo, node: ClassDefNode, reporter: Reporter): boolean {
  const metaclass = checkHeader(cls, node, reporter);
  if (metaclass) checkClassKeywords(cls, node, metaclass, reporter);
  return metaclass !== null;
}

function inheritsHook(cls: ClassInfo): boolean {
  return findInClass(cls, "__init_subclass__", cls)?.owner.standardName === "";
}

/** Where the interpreter could run the statement, it has said more. */
function isReported({ name, body }: ClassDefNode, { diagnostics }: Reporter): boolean {
  return diagnostics.some(
    ({ rule, start, end }) => RULES[rule].group === "runtime" && start < body.start && name.start < end,
  );
}

/** A test may expect the statement to raise. */
function isGuarded(node: ClassDefNode, { tree }: SourceModule): boolean {
  return nodesAround(node, tree.statements).some(({ kind }) => kind === NodeKind.Try || kind === NodeKind.With);
}

function classesUnder(scope: Scope): ClassInfo[] {
  return scope.execution.definitions.flatMap((definition) => {
    const { kind } = definition.source;
    const inner = kind === SourceKind.Class || kind === SourceKind.Function ? classesUnder(bodyScope(definition)) : [];
    return kind === SourceKind.Class ? [classOfDeclaration(definition), ...inner] : inner;
  });
}
