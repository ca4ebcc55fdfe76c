/** What the check says that a line raises, so that an explanation never says otherwise. */

import type { SourceModule } from "../modules/source-module.ts";
import { linesOf } from "../project/locator.ts";
import type { Analyzer } from "../rules/analyzer.ts";
import type { ModuleDiagnostic } from "../rules/diagnostic.ts";
import { RULES, type RuleName } from "../rules/registry.ts";
import type { ModuleExplanation } from "./explanation.ts";

export interface Crash extends NonNullable<ModuleExplanation["raises"]> {
  readonly line: number;
  readonly rule: RuleName;
}

/** For the rules whose notes may name no exception. */
const EXCEPTIONS: Partial<Record<RuleName, string>> = {
  "undefined-name": "NameError",
  "unbound-name": "NameError",
  "checking-only-name": "NameError",
  "missing-attribute": "AttributeError",
  "unassignable-attribute": "AttributeError",
  "circular-import": "ImportError",
  "endless-recursion": "RecursionError",
  "hook-raises": "an exception",
};

export function crashesIn(analyzer: Analyzer, module: SourceModule): Crash[] {
  const found = analyzer
    .check(module)
    .filter(({ rule, supersededBy }) => RULES[rule].group === "runtime" && !supersededBy);
  const crash = (
    rule: RuleName,
    exception: string,
    { message, start, end }: Pick<ModuleDiagnostic, "message" | "start" | "end">,
  ): Crash => ({
    rule,
    exception,
    message,
    place: { module, start, end },
    line: linesOf(module).line(start),
  });
  return [
    ...module.tree.problems.map((problem) => crash("syntax-error", "SyntaxError", problem)),
    ...found.map((one) => crash(one.rule, exceptionOf(one), one)),
  ];
}

function exceptionOf({ rule, notes }: ModuleDiagnostic): string {
  const said = notes.flat().findLast((part) => typeof part === "string" && RAISES.test(part));
  return (typeof said === "string" ? RAISES.exec(said)?.[1] : undefined) ?? EXCEPTIONS[rule] ?? "TypeError";
}

const RAISES = /\braises (an exception|[A-Z_]\w*)/;
