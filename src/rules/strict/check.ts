/** The way into the strict rules. They listen to the ordinary check, so a file without them pays nothing. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Analyzer } from "../analyzer.ts";
import type { FixableDiagnostic } from "../edit.ts";
import { Reporter } from "../reporter.ts";
import { checkAnnotations, checkCall, checkDecorators } from "./annotations.ts";
import { checkCast, checkReturns } from "./any.ts";
import { checkImportedName, checkModuleAttribute } from "./exports.ts";
import { checkBaseGenerics, checkSignatureGenerics, checkVariableGenerics } from "./generics.ts";
import type { Observed } from "./observed.ts";
import { checkOverrideMarks } from "./overrides.ts";

/** All that `Analyzer.check` reports, and the findings of the strict rules. */
export function checkStrictly(analyzer: Analyzer, module: SourceModule): FixableDiagnostic[] {
  const observed: Observed = new Map();
  const ordinary = analyzer.check(module, (node, type, { scope }) => observed.set(node, { type, scope }));
  return analyzer.run(() => {
    const reporter = new Reporter(module);
    const casts: FixableDiagnostic[] = [];
    checkScope(fileOf(module).scope, observed, reporter);
    for (const [node, { scope }] of observed) {
      if (node.kind === NodeKind.Attribute) checkModuleAttribute(node, observed, reporter);
      if (node.kind !== NodeKind.Call) continue;
      checkCall(node, scope, observed, reporter);
      casts.push(...checkCast(node, scope, observed, reporter));
    }
    return [...ordinary, ...reporter.diagnostics, ...casts];
  });
}

function checkScope(scope: Scope, observed: Observed, reporter: Reporter): void {
  const ownDeclarations = [...scope.bindings.values()].flatMap(({ declarations }) => declarations);
  for (const declaration of new Set([...ownDeclarations, ...scope.execution.attributeWrites])) {
    checkImportedName(declaration, reporter);
    checkVariableGenerics(declaration, reporter);
  }
  for (const declaration of scope.execution.definitions) {
    const { source } = declaration;
    if (source.kind === SourceKind.Function && source.node.flow > 0) {
      const definition = functionOf(declaration);
      definition.type();
      if (definition.flags & FunctionFlag.NoTypeCheck) continue;
      checkAnnotations(definition, reporter);
      checkSignatureGenerics(definition, reporter);
      checkDecorators(definition, observed, reporter);
      checkReturns(definition, observed, reporter);
      checkScope(bodyScope(declaration), observed, reporter);
    } else if (source.kind === SourceKind.Class && source.node.flow > 0) {
      checkBaseGenerics(source.node, declaration, reporter);
      checkOverrideMarks(classOfDeclaration(declaration), bodyScope(declaration), reporter);
      checkScope(bodyScope(declaration), observed, reporter);
    }
  }
}
