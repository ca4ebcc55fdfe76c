/** Reports what CPython would raise in a module's class statements, constructor calls and special methods. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { INTERPRETER_HOST } from "../../inference/interpreter-host.ts";
import { fileOf } from "../../inference/program.ts";
import { runModule } from "../../interpreter/evaluation/entries.ts";
import type { Raised } from "../../interpreter/state/raising.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { SyntaxProblem } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Reporter } from "../reporter.ts";
import { reportCrash } from "./crashes.ts";
import { checkHookArguments, checkTakenKeyword, type TakenKeyword, takenKeywords } from "./hook-arguments.ts";
import { checkSlotAssignments } from "./slots.ts";
import { checkSuspicious } from "./suspicious.ts";

export function checkDataModel(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || firstGap(module)) return;
  for (const cls of classesIn(fileOf(module).scope)) {
    checkHookArguments(cls, reporter);
    checkSlotAssignments(cls, reporter);
    checkSuspicious(cls, reporter);
  }
  const crashes: Raised[] = [];
  const keywords: TakenKeyword[] = [];
  runModule(module, INTERPRETER_HOST, {
    crashed: (raised) => crashes.push(raised),
    called: (callee, args) => keywords.push(...takenKeywords(callee, args)),
  });
  for (const keyword of keywords) checkTakenKeyword(keyword, reporter);
  // What a function does by itself is reported in it, and not again at each call.
  const isCalled = ({ chain }: Raised): number => Number(chain.some(({ frame }) => !frame.isEntry));
  for (const raised of crashes.sort((a, b) => isCalled(a) - isCalled(b))) reportCrash(raised, reporter);
}

/** A syntax error that leaves a hole in the tree, unlike syntax that is only too new for the target. */
export function firstGap({ tree }: SourceModule): SyntaxProblem | undefined {
  return tree.problems.find(({ isTooNew }) => !isTooNew);
}

function classesIn(scope: Scope): ClassInfo[] {
  return scope.execution.definitions.flatMap((definition) => {
    const { kind } = definition.source;
    const inner = kind === SourceKind.Class || kind === SourceKind.Function ? classesIn(bodyScope(definition)) : [];
    return kind === SourceKind.Class ? [classOfDeclaration(definition), ...inner] : inner;
  });
}
