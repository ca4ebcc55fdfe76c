/** Checks class statements from their declarations, where the interpreter could not run them. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { fileOf } from "../../inference/program.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { firstGap } from "../data-model/check.ts";
import type { Reporter } from "../reporter.ts";
import { wordModelFault } from "./faults.ts";

export function checkClassStatements(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || firstGap(module)) return;
  for (const cls of classesUnder(fileOf(module).scope))
    for (const fault of cls.model?.faults() ?? []) wordModelFault(fault, reporter);
}

function classesUnder(scope: Scope): ClassInfo[] {
  return scope.execution.definitions.flatMap((definition) => {
    const { kind } = definition.source;
    const inner = kind === SourceKind.Class || kind === SourceKind.Function ? classesUnder(bodyScope(definition)) : [];
    return kind === SourceKind.Class ? [classOfDeclaration(definition), ...inner] : inner;
  });
}
