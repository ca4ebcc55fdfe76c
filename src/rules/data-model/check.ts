/** Reports what CPython would raise in a module's class statements, constructor calls and special methods. */

import { INTERPRETER_HOST } from "../../inference/interpreter-host.ts";
import { runModule } from "../../interpreter/evaluation/entries.ts";
import type { Raised } from "../../interpreter/state/raising.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import type { SyntaxProblem } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { checkClasses } from "../classes/check.ts";
import type { Reporter } from "../reporter.ts";
import { type ReportedCrash, reportCrash } from "./crashes.ts";
import { checkHookArguments, checkTakenKeyword, type TakenKeyword, takenKeywords } from "./hook-arguments.ts";
import { checkSlotAssignments } from "./slots.ts";
import { checkSuspicious } from "./suspicious.ts";

export function checkDataModel(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || firstGap(module)) return;
  const classes = classesIn(fileOf(module).scope);
  for (const cls of classes) {
    checkHookArguments(cls, reporter);
    checkSlotAssignments(cls, reporter);
    if (reporter.shows("suspicious")) checkSuspicious(cls, reporter);
  }
  // Only a run shows which hook takes a class keyword, whose type is a matter for a `typing` rule.
  const mustRun = reporter.shows("runtime") || (reporter.shows("typing") && classes.some(hasKeywords));
  const crashes = mustRun ? reportCrashes(module, reporter) : [];
  if (reporter.shows("likely", "suspicious")) checkClasses(module, crashes, reporter);
}

function hasKeywords({ node }: ClassInfo): boolean {
  return node?.args.some(({ name }) => name !== "" && name !== "metaclass") === true;
}

function reportCrashes(module: SourceModule, reporter: Reporter): ReportedCrash[] {
  const crashes: Raised[] = [];
  const keywords: TakenKeyword[] = [];
  runModule(module, INTERPRETER_HOST, {
    crashed: (raised) => crashes.push(raised),
    called: (callee, args) => keywords.push(...takenKeywords(callee, args)),
  });
  for (const keyword of keywords) checkTakenKeyword(keyword, reporter);
  // What a function does by itself is reported in it, and not again at each call.
  return crashes
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((raised) => {
      const diagnostic = reportCrash(raised, reporter);
      return diagnostic ? { raised, diagnostic } : [];
    });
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
