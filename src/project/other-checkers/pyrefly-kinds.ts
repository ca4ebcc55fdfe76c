/** The error kinds of pyrefly 1.5. */

export const PYREFLY_KINDS = {
  abstract: "bad-instantiation abstract-method-call",
  "alias-definition invalid-type-form": "invalid-type-alias",
  "arg-type possibly-none call-arg": "bad-argument-type invalid-argument",
  "assert-type": "assert-type",
  assignment: "bad-assignment",
  "attr-defined function-attribute possibly-none": "missing-attribute no-access",
  "call-overload": "no-matching-overload",
  "comparison-overlap": "incompatible-comparison",
  "dataclass-definition invalid-dataclass typed-dict-definition invalid-named-tuple": "; bad-class-definition",
  deprecated: "deprecated",
  "duplicate-argument call-shape": "bad-keyword-argument",
  "exhaustive-match": "non-exhaustive-match",
  "explicit-override": "missing-override-decorator",
  "generic-definition invalid-generic invalid-type-form": "invalid-type-var invalid-param-spec invalid-type-var-tuple",
  import: "missing-import missing-module-attribute",
  "import-order": "implicit-import",
  "undefined-export": "bad-dunder-all",
  "incompatible-bases layout-conflict": "inconsistent-inheritance",
  "index possibly-none invalid-special-method":
    "; bad-context-manager bad-index bad-raise not-async not-iterable unsupported-delete",
  "invalid-attribute-access unassignable-attribute write-through-super typed-dict-key": "read-only",
  "invalid-base inconsistent-mro layout-conflict metaclass-conflict final-overridden": "; invalid-inheritance",
  "invalid-class-test invalid-special-method": "; bad-match",
  "invalid-super": "invalid-super-call",
  "missing-argument call-shape refused-argument": "missing-argument",
  "missing-parameter-type untyped-function": "implicit-any-parameter unannotated-parameter",
  "missing-return-type": "unannotated-return",
  "name-defined": "unknown-name",
  "no-any-return": "no-any-return no-any-return-explicit",
  "not-callable missing-special-method possibly-none": "not-callable",
  operator: "unsupported-operation",
  "overload-definition overlapping-overload": "inconsistent-overload invalid-overload",
  "override final-overridden nothing-overridden typed-dict-override": "bad-override",
  "possibly-undefined used-before-def": "unbound-name",
  "protocol-definition": "protocol-implicitly-defined-attribute",
  "redundant-cast": "redundant-cast",
  "renamed-parameter": "bad-override-param-name bad-param-name-override",
  "return-value return": "bad-return invalid-yield",
  "signature-definition assignment-type missing-receiver": "bad-function-definition",
  syntax: "; invalid-syntax parse-error",
  "too-many-arguments call-shape": "bad-argument-count unexpected-positional-argument",
  "truthy-function unused-coroutine": "redundant-condition",
  "tuple-length unsupported-operation": "bad-unpacking",
  "type-arg": "implicit-any-type-argument",
  "type-var invalid-type-form": "bad-specialization",
  "typed-dict-definition": "bad-typed-dict",
  "typeddict-item": "bad-typed-dict-key",
  "unexpected-keyword call-shape unexpected-class-keyword": "unexpected-keyword",
  "untyped-decorator": "untyped-function-decorator",
  "unused-coroutine": "unused-coroutine",
  "unused-ignore": "; unused-ignore unused-type-ignore",
  reportInvalidTypeForm: "invalid-annotation invalid-literal invalid-self-type not-a-type",
  variance: "invalid-variance variance-mismatch",
};

/** All that the preset `basic` reports. */
export const PYREFLY_BASIC = `bad-class-definition bad-instantiation bad-keyword-argument bad-unpacking invalid-annotation
  invalid-literal invalid-super-call invalid-syntax missing-import not-async parse-error unexpected-keyword
  unexpected-positional-argument unknown-name unused-coroutine`;

export const PYREFLY_NOT_IN_LEGACY = "bad-override-mutable-attribute bad-override-param-name unbound-name";

/** The errors that the preset `strict` adds. */
export const PYREFLY_STRICT = `direct-abstract-base-instantiation implicit-any-attribute implicit-any-empty-container
  implicit-any-lambda implicit-any-parameter implicit-any-type-argument method-assign missing-override-decorator
  open-unpacking possibly-uninitialized-attribute unused-ignore`;

/** Those of the table that only the preset `all` turns on, and other names for one of them. */
export const PYREFLY_OFF = `bad-param-name-override incompatible-comparison no-any-return no-any-return-explicit
  unannotated-parameter unannotated-return untyped-function-decorator unused-type-ignore`;

export const PYREFLY_WARNINGS =
  "deprecated implicit-import non-exhaustive-match redundant-cast redundant-condition variance-mismatch";

/** Errors by default, with no rule of ours that is sure to report the same. */
export const PYREFLY_UNMATCHED = `bad-dataclass-descriptor bad-override-mutable-attribute
  bad-singledispatch-register invalid-pattern invalid-sentinel invalid-type-checking-constant missing-source-for-stubs
  redefinition regex unannotated-protocol-member unimported-directive unsafe-overlap unsupported`;
