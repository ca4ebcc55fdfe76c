/** What evaluation found wrong, as values. `rules/` words them. */

import type { SourceModule } from "../modules/source-module.ts";
import type { Span } from "../syntax/nodes.ts";
import type { ClassInfo, Member } from "./class-info.ts";
import type { ModelFault } from "./class-model.ts";
import type { CallableType, Parameter, Type } from "./type.ts";

/** Why arguments do not fit a signature. */
export type CallFailure = { readonly at: Span; readonly signature: CallableType } & (
  | { readonly kind: "missing-arguments"; readonly parameters: readonly Parameter[] }
  | { readonly kind: "too-many-arguments"; readonly accepted: number; readonly given: number }
  | { readonly kind: "unexpected-keyword" | "duplicate-argument"; readonly name: string }
  | { readonly kind: "param-spec-arguments" }
  | { readonly kind: "argument-type"; readonly parameter: Parameter; readonly actual: Type; readonly expected: Type }
);

export type TypeFormProblem =
  | "expression"
  | "variable"
  | "module"
  | "bad-string"
  | "string-in-union"
  | "needs-arguments"
  | "not-generic"
  | "argument-count"
  | "not-allowed-here"
  | "literal-value"
  | "ellipsis"
  | "param-spec-misplaced"
  | "param-spec-expected"
  | "param-spec-components"
  | "not-unpacked"
  | "unpack-operand"
  | "variadic-default"
  | "several-unbounded"
  | "self-outside-class"
  | "self-not-applicable"
  | "unbound-variable"
  | "circular"
  | "own-annotation"
  | "shadowed";

export type WriteProblem =
  "final" | "frozen" | "named-tuple" | "no-setter" | "no-deleter" | "class-variable" | "alias" | "enum-member";

export type Finding = { readonly at: Span } & (
  | {
      readonly kind: "bad-call";
      readonly failure: CallFailure;
      /** The class being constructed, if any. */
      readonly constructs: ClassInfo | null;
      /** The very function that runs is known, so a wrong shape of call raises. */
      readonly isCertain: boolean;
    }
  | {
      readonly kind: "no-overload";
      readonly overloads: readonly CallableType[];
      readonly given: readonly { readonly name: string; readonly type: Type }[];
      readonly nearest: readonly CallFailure[];
      readonly constructs: ClassInfo | null;
    }
  | { readonly kind: "not-callable" | "not-awaitable" | "not-exception"; readonly type: Type }
  | { readonly kind: "not-iterable" | "not-context-manager"; readonly type: Type; readonly isAsync: boolean }
  | { readonly kind: "not-subscriptable"; readonly type: Type; readonly method: string }
  | { readonly kind: "not-mapping"; readonly type: Type }
  | { readonly kind: "model-fault"; readonly fault: ModelFault }
  | { readonly kind: "bad-receiver"; readonly receiver: Type; readonly method: CallableType }
  | { readonly kind: "abstract-class"; readonly cls: ClassInfo; readonly missing: readonly Member[] }
  | { readonly kind: "protocol-instantiated"; readonly cls: ClassInfo }
  | { readonly kind: "abstract-call"; readonly member: Member }
  | { readonly kind: "no-attribute"; readonly type: Type; readonly lacking: Type; readonly name: string }
  | { readonly kind: "generic-attribute-on-class"; readonly member: Member }
  | { readonly kind: "bad-write"; readonly problem: WriteProblem; readonly name: string; readonly owner: Type | null }
  | { readonly kind: "bad-operands"; readonly operator: string; readonly operands: readonly Type[] }
  | { readonly kind: "index-out-of-range"; readonly type: Type; readonly index: number }
  | { readonly kind: "unpack-count"; readonly type: Type; readonly targets: number; readonly hasStar: boolean }
  | {
      readonly kind: "mismatch";
      readonly role:
        | "assignment"
        | "return"
        | "yield"
        | "send"
        | "generator"
        | "default"
        | "item"
        | "keyword"
        | "type-name"
        | "members";
      readonly name: string;
      readonly actual: Type;
      readonly expected: Type;
      /** Where the value is, if the report stands on its target. An ignore comment may be at either. */
      readonly valueAt?: Span;
    }
  | {
      readonly kind: "typed-dict-key";
      readonly problem: "unknown" | "missing" | "not-literal" | "read-only" | "required";
      readonly type: Type;
      readonly key: string;
    }
  | {
      readonly kind: "undefined-name";
      readonly name: string;
      readonly isEvaluated: boolean;
      readonly candidates: () => Iterable<string>;
    }
  | { readonly kind: "enum-call" | "zero-step" }
  | { readonly kind: "only-annotated"; readonly name: string }
  | { readonly kind: "missing-return"; readonly name: string; readonly expected: Type }
  | { readonly kind: "unbound-name"; readonly name: string; readonly isCertain: boolean }
  | { readonly kind: "unresolved-module" | "optional-module"; readonly level: number; readonly name: string }
  | { readonly kind: "unresolved-import"; readonly module: SourceModule; readonly name: string }
  | { readonly kind: "deprecated"; readonly name: string; readonly message: string }
  | { readonly kind: "revealed"; readonly type: Type }
  | { readonly kind: "assert-type"; readonly actual: Type; readonly expected: Type }
  | { readonly kind: "type-form"; readonly problem: TypeFormProblem; readonly name: string }
  | { readonly kind: "type-argument"; readonly variable: string; readonly actual: Type; readonly expected: Type }
  | {
      readonly kind: "bad-super";
      readonly problem: "no-class" | "no-receiver" | "not-a-class" | "arguments" | "unrelated";
    }
  | {
      readonly kind: "bad-class-test";
      readonly problem: "protocol" | "data-protocol" | "unsafe-overlap" | "typed-dict" | "not-a-class";
      readonly type: Type;
    }
  | {
      readonly kind: "annotation-as-class";
      readonly test: string;
      readonly type: Type /** The class that has been subscripted. */;
      readonly bare: ClassInfo | null;
    }
  | { readonly kind: "too-many-patterns"; readonly cls: ClassInfo; readonly accepted: number }
);

/** Where an operation stands in the source, and where its findings go. */
export interface Site {
  readonly at: Span;
  /** Null when only the type is wanted. */
  readonly findings: Finding[] | null;
}

export const SILENT: Site = { at: { start: 0, end: 0 }, findings: null };
