/** One mistake is reported once: where CPython is shown to raise, the typing rules' view of it is left out. */

import type { ModuleDiagnostic } from "./diagnostic.ts";
import type { FixableDiagnostic } from "./edit.ts";
import { RULES, type RuleName } from "./registry.ts";

const ECHOING: ReadonlySet<RuleName> = new Set<RuleName>([
  "call-shape",
  "final-overridden",
  "function-attribute",
  "no-matching-overload",
  "not-callable",
  "receiver-type",
  "unresolved-attribute",
  "invalid-attribute-access",
  "unsupported-operator",
  "unsupported-operation",
]);

export function isEchoing(rule: RuleName): boolean {
  return ECHOING.has(rule);
}

/** These echo only some crashes: `len(1)` lacks a special method, which is also why its argument has the wrong type. */
const ECHOING_SOME: Partial<Record<RuleName, readonly RuleName[]>> = {
  "argument-type": ["missing-special-method", "invalid-special-method", "invalid-class-creation"],
  "final-overridden": ["invalid-base"],

  "unimplemented-member": ["abstract-instantiation"],
  "invalid-type-form": ["missing-special-method"],
};

function echoes(rule: RuleName, crash: RuleName): boolean {
  return ECHOING.has(rule) || ECHOING_SOME[rule]?.includes(crash) === true;
}

export function withoutEchoes(diagnostics: readonly FixableDiagnostic[]): readonly FixableDiagnostic[] {
  const crashes = diagnostics.filter(({ rule }) => RULES[rule].group === "runtime");
  const isEcho = ({ rule, start, end }: ModuleDiagnostic): boolean =>
    crashes.some((crash) => crash.start < end && start < crash.end && echoes(rule, crash.rule));
  const isSuperseded = ({ supersededBy }: ModuleDiagnostic): boolean =>
    !!supersededBy && diagnostics.includes(supersededBy);
  // Only the typing rules know what a coroutine would have given, and so that an `await` mends it.
  const withMend = (crash: FixableDiagnostic): FixableDiagnostic => {
    const echo = diagnostics.find(
      (one) => one.help && one.start === crash.start && one.end === crash.end && isEcho(one),
    );
    return echo ? { ...crash, help: crash.help ?? echo.help, fix: crash.fix ?? echo.fix } : crash;
  };
  return diagnostics
    .filter((diagnostic) => !isEcho(diagnostic) && !isSuperseded(diagnostic))
    .map((diagnostic) => (diagnostic.rule === "missing-attribute" ? withMend(diagnostic) : diagnostic));
}
