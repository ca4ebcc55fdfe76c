/** Reports what CPython would raise in a module's class statements, constructor calls and special methods. */

import { INTERPRETER_HOST } from "../../inference/interpreter-host.ts";
import { runModule } from "../../interpreter/evaluation/entries.ts";
import type { Raised } from "../../interpreter/state/raising.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import type { SyntaxProblem } from "../../syntax/nodes.ts";
import { checkClasses } from "../classes/check.ts";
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
  const reported = crashes
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((raised) => {
      const diagnostic = reportCrash(raised, reporter);
      return diagnostic ? { raised, diagnostic } : [];
    });
  checkClasses(module, reported, reporter);
}

/** What raises on the spot comes first, then what functions lead to by themselves, and last the module's own calls. */
function rank({ chain }: Raised): number {
  const depth = chain.filter(({ frame }) => !frame.isEntry).length;
  return depth > 0 && chain[0].frame.kind === "module" ? Number.MAX_SAFE_INTEGER : depth;
}

/** A syntax error that leaves a hole in the tree, unlike syntax that is only too new for the target. */
export function firstGap({ tree }: SourceModule): SyntaxProblem | undefined {
  return tree.problems.find(({ isTooNew }) => !isTooNew);
}
