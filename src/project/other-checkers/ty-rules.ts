/** The rules of ty 1.5. */

export const TY_RULES = {
  abstract: "abstract-class-instantiation abstract-method-call",
  "alias-definition invalid-type-form": `; cyclic-type-alias-definition invalid-newtype invalid-type-alias-type
    mismatched-newtype-name mismatched-type-alias-name`,
  "arg-type possibly-none call-arg assignment-type": "invalid-argument-type",
  "assert-type": "type-assertion-failure assert-type-unspellable-subtype",
  "assignment tuple-length write-through-super": "invalid-assignment invalid-parameter-default",
  "attr-defined function-attribute": "missing-attribute missing-slot",
  "union-attr": "; missing-union-attribute possibly-missing-attribute",
  "call-overload": "no-matching-overload",
  "dataclass-definition invalid-dataclass": `; duplicate-kw-only invalid-dataclass invalid-dataclass-field-order
    invalid-dataclass-override invalid-dataclass-post-init invalid-frozen-dataclass-subclass`,
  deprecated: "deprecated",
  "duplicate-argument call-shape": "parameter-already-assigned",
  "enum-definition invalid-enum": "; invalid-enum-member-annotation invalid-generic-enum",
  "exhaustive-match": "non-exhaustive-match",
  "explicit-override": "missing-override-decorator",
  "final-overridden invalid-base": "; override-of-final-method override-of-final-variable subclass-of-final-class",
  "generic-definition invalid-generic variance invalid-type-form": `; invalid-generic-class invalid-legacy-type-variable
    invalid-paramspec invalid-type-variable-bound invalid-type-variable-constraints invalid-type-variable-default
    mismatched-paramspec-name mismatched-typevar-name mismatched-typevartuple-name shadowed-type-variable
    unbound-type-variable`,
  "ignored-keyword": "pydantic-discarded-extra-argument",
  import: "import-not-found missing-module-member",
  "import-order": "possibly-missing-submodule",
  "inconsistent-mro": "inconsistent-mro duplicate-base",
  "index possibly-none invalid-special-method":
    "; invalid-await invalid-context-manager invalid-raise not-iterable not-subscriptable zero-stepsize-in-slice",
  "invalid-attribute-access unassignable-attribute": "invalid-attribute-access",
  "invalid-base": "invalid-base unsupported-base",
  "invalid-class-test": "; invalid-match-pattern isinstance-against-protocol isinstance-against-typed-dict",
  "invalid-named-tuple named-tuple-definition":
    "invalid-named-tuple invalid-named-tuple-override super-call-in-named-tuple-method",
  "invalid-super": "; invalid-super-argument unavailable-implicit-super-arguments",
  "invalid-total-ordering": "invalid-total-ordering",
  "layout-conflict incompatible-bases": "instance-layout-conflict",
  metaclass: "conflicting-metaclass",
  "missing-argument call-shape refused-argument": "missing-argument",
  "name-defined": "unresolved-reference",
  "not-callable missing-special-method possibly-none": "not-callable",
  "nothing-overridden": "invalid-explicit-override",
  operator: "unsupported-operator",
  "overload-definition": `; inconsistent-overload-decorator inconsistent-overload-implementation
    misplaced-overload-decorator missing-overload-implementation single-overload`,
  "override incompatible-bases":
    "incompatible-method-override incompatible-attribute-override incompatible-property-override",
  "possibly-undefined": "possibly-unresolved-reference",
  "protocol-definition invalid-protocol variance": "; ambiguous-protocol-member invalid-protocol",
  "qualifier-definition": "; abstract-method-in-final-class final-on-non-method final-without-value",
  "redundant-cast": "redundant-cast",
  "renamed-parameter": "lost-keyword-for-regular-parameter",
  return: "invalid-implicit-return invalid-implicit-return-in-function-with-stub-body",
  "return-value": "invalid-explicit-return invalid-generator-return-type invalid-yield",
  "signature-definition": "; disjoint-type-is-narrowing invalid-init-type-variable invalid-type-guard-definition",
  "too-many-arguments call-shape": "too-many-positional-arguments",
  "truthy-function unused-coroutine": "redundant-condition truthiness-test-of-callable",
  "tuple-length": "index-out-of-bounds",
  "type-arg": "missing-type-argument",
  reportInvalidTypeArguments: "invalid-type-arguments",
  "typed-dict-definition typed-dict-override invalid-typed-dict":
    "; invalid-typed-dict-field invalid-typed-dict-header invalid-typed-dict-statement mismatched-typeddict-name",
  "typeddict-item":
    "invalid-typed-dict-key missing-typed-dict-key non-literal-typed-dict-key unknown-typed-dict-constructor-key",
  "unexpected-keyword call-shape unexpected-class-keyword": "unknown-argument positional-only-parameter-as-kwarg",
  "unused-coroutine": "unused-coroutine",
  "unused-ignore": "; unused-ignore-comment unused-type-ignore-comment",
  reportInvalidTypeForm: "invalid-type-form invalid-syntax-in-forward-annotation",
};

/** Those above that are off by default. */
export const TY_OFF = `missing-override-decorator missing-type-argument non-exhaustive-match possibly-missing-attribute
  possibly-unresolved-reference`;

/** Those above that are warnings by default. */
export const TY_WARNINGS = `ambiguous-protocol-member deprecated invalid-enum-member-annotation invalid-named-tuple-override
  mismatched-newtype-name mismatched-paramspec-name mismatched-type-alias-name mismatched-typeddict-name
  mismatched-typevar-name mismatched-typevartuple-name possibly-missing-submodule pydantic-discarded-extra-argument
  redundant-cast redundant-condition single-overload truthiness-test-of-callable unsupported-base unused-coroutine
  unused-ignore-comment unused-type-ignore-comment`;

/** By their default level, those with no rule of ours that is sure to report the same. */
export const TY_UNMATCHED = {
  errors: `abstract-and-final-method call-to-function-with-unknown-signature conflicting-declarations
    cyclic-class-definition escape-character-in-forward-annotation implicit-string-concatenation-in-annotation
    incompatible-mutable-override invalid-declaration invalid-exception-caught invalid-metaclass
    invalid-module-getattr-call invalid-type-checking-constant non-callable-init-subclass raw-string-type-annotation
    static-assert-error unsupported-bool-conversion`,
  warnings: `experimental-syntax ineffective-final invalid-ignore-comment possibly-missing-implicit-call
    redundant-final-classvar renamed-rule-in-ignore-comment subclass-of-dataclass-with-order suspicious-type-is-narrowing
    truthiness-test-of-iterable undefined-reveal unknown-rule-in-ignore-comment unresolved-global useless-overload-body`,
  off: `blanket-ignore-comment disjoint-cast division-by-zero dynamic-function-decorator-return
    invalid-legacy-positional-parameter mismatched-enum-name mismatched-namedtuple-name mismatched-sentinel-name
    missing-direct-dependency possibly-missing-import redundant-condition-strict truthiness-test-of-none-union
    unsound-assignment unsound-return unsound-yield unsupported-dynamic-base`,
};

/** What settings and comments from before version 1 call them. */
export const TY_FORMER_NAMES: ReadonlyMap<string, string> = new Map([
  ["call-abstract-method", "abstract-method-call"],
  ["call-non-callable", "not-callable"],
  ["empty-body", "invalid-implicit-return-in-function-with-stub-body"],
  ["invalid-attribute-override", "incompatible-attribute-override"],
  ["invalid-key", "invalid-typed-dict-key"],
  ["invalid-method-override", "incompatible-method-override"],
  ["invalid-return-type", "invalid-explicit-return"],
  ["non-subscriptable", "not-subscriptable"],
  ["possibly-unbound-attribute", "possibly-missing-attribute"],
  ["unresolved-attribute", "missing-attribute"],
  ["unresolved-import", "import-not-found"],
  ["unused-awaitable", "unused-coroutine"],
]);
