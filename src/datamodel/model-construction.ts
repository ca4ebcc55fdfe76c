/** Calling a class whose library takes the arguments for its fields. */

import type { Argument } from "../calls/arguments.ts";
import type { CallResult } from "../calls/call.ts";
import type { Span } from "../syntax/nodes.ts";
import { ArgumentKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import type { Initialiser, ModelFault } from "../types/class-model.ts";
import type { CallFailure, Finding } from "../types/findings.ts";
import type { ClassType, FunctionType } from "../types/type.ts";
import type { CallSite } from "./invoke.ts";
import { callFunction } from "./invoke.ts";

/** `method` is the signature of `initialiser`, bound. */
export function callInitialiser(
  method: FunctionType,
  initialiser: Initialiser,
  callee: ClassType,
  cls: ClassInfo,
  args: readonly Argument[],
  site: CallSite,
): CallResult {
  const findings: Finding[] | null = site.findings && [];
  const result = callFunction(method, args, { ...site, findings }, { constructs: cls, isCertain: false });
  if (findings === null) return result;
  initialiser.check?.(args, { at: site.at, findings }, callee);
  for (const finding of findings) {
    const fault = finding.kind === "bad-call" ? faultOf(finding.failure, cls, initialiser) : undefined;
    site.findings?.push(fault ? { kind: "model-fault", at: site.at, fault } : finding);
  }
  return result;
}

/** Only the span of the name, where the keyword is written out. */
export function keywordSpan(name: string, at: Span): Span {
  const isWritten = "kind" in at && at.kind === ArgumentKind.Keyword;
  return isWritten ? { start: at.start, end: at.start + name.length } : at;
}

/** A value of the wrong type stays a matter of typing, as few libraries check it. */
function faultOf(failure: CallFailure, cls: ClassInfo, { raises }: Initialiser): ModelFault | undefined {
  const library = cls.model?.library;
  if (raises === null || library === undefined) return undefined;
  const { at, signature } = failure;
  switch (failure.kind) {
    case "missing-arguments": {
      const names = failure.parameters.map(({ name }) => `\`${name}\``).join(", ");
      return {
        at,
        library,
        raises,
        problem: "missing-field",
        message: `\`${cls.name}\` is given no value for ${names}`,
      };
    }
    case "unexpected-keyword": {
      const { name } = failure;
      const misspelt = { name, candidates: () => signature.parameters.map((one) => one.name) };
      const message = `\`${cls.name}\` takes no keyword \`${name}\``;
      return { at: keywordSpan(name, at), library, raises, problem: "unknown-field", message, misspelt };
    }
    case "too-many-arguments": {
      const taken = failure.accepted === 0 ? "its fields only by keyword" : `at most ${failure.accepted} by position`;
      return { at, library, raises: "TypeError", problem: "use", message: `\`${cls.name}\` takes ${taken}` };
    }
    default:
      return undefined;
  }
}
