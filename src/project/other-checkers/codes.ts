/** Which of our rules report what the codes of other checkers stand for. One code may take several. */

import { RULES, type RuleName } from "../../rules/registry.ts";
import { isCalledBy, isRuleName } from "../rule-policy.ts";
import { PYREFLY_KINDS } from "./pyrefly-kinds.ts";
import { TY_FORMER_NAMES, TY_RULES } from "./ty-rules.ts";

const CALL_SHAPES: readonly RuleName[] = [
  "call-shape",
  "missing-argument",
  "too-many-arguments",
  "unexpected-keyword",
  "duplicate-argument",
  "unexpected-class-keyword",
  "misspelt-keyword",
];
const ATTRIBUTES: readonly RuleName[] = [
  "unresolved-attribute",
  "missing-attribute",
  "possibly-missing-attribute",
  "misspelt-attribute",
];
const IMPORTS: readonly RuleName[] = ["unresolved-import", "unresolved-optional-import"];
const NAMES: readonly RuleName[] = ["undefined-name", "unresolved-name"];
const OPERATIONS: readonly RuleName[] = ["unsupported-operation", "missing-special-method"];
const WRITES: readonly RuleName[] = ["invalid-attribute-access", "unassignable-attribute"];
const ABSTRACT: readonly RuleName[] = ["abstract-instantiation", "unimplemented-member"];
const ANNOTATIONS: readonly RuleName[] = ["untyped-function", "missing-parameter-type", "missing-return-type"];
const OPERATORS: readonly RuleName[] = ["unsupported-operator", "missing-special-method"];

/** The first rule of each is the one that the code is chiefly about. */
export const RULES_BY_CODE: Readonly<Record<string, readonly RuleName[]>> = {
  abstract: ABSTRACT,
  "arg-type": [
    "argument-type",
    "no-matching-overload",
    "invalid-class-test",
    "invalid-class-argument",
    "missing-special-method",
    "unfit-argument",
  ],
  "assert-type": ["assert-type"],
  assignment: ["assignment-type", "incompatible-override", "argument-type", ...WRITES],
  "attr-defined": [
    ...ATTRIBUTES,
    "unresolved-import",
    "implicit-reexport",
    "unset-attribute",
    ...OPERATIONS,
    ...WRITES,
  ],
  "call-arg": [...CALL_SHAPES, "no-matching-overload"],
  "call-overload": ["no-matching-overload", "argument-type", ...CALL_SHAPES],
  "comparison-overlap": ["impossible-comparison"],
  deprecated: ["deprecated"],
  "dict-item": ["assignment-type", "argument-type", "return-type"],
  "empty-body": ["missing-return"],
  "exhaustive-match": ["missing-case"],
  "explicit-override": ["missing-override"],
  import: IMPORTS,
  "import-not-found": IMPORTS,
  "import-untyped": IMPORTS,
  index: [...OPERATIONS, "argument-type", "no-matching-overload", "tuple-length"],
  "list-item": ["assignment-type", "argument-type", "return-type"],
  "literal-required": ["typed-dict-key"],
  metaclass: ["metaclass-conflict"],
  "method-assign": ["assignment-type", ...WRITES],
  "name-defined": [...NAMES, "unbound-name", "unresolved-attribute"],
  "name-match": ["named-tuple-definition", "typed-dict-definition"],
  "no-any-return": ["returned-any"],
  "no-overload-impl": ["overload-definition"],
  "no-redef": ["duplicate-definition"],
  "no-untyped-call": ["untyped-call"],
  "no-untyped-def": ANNOTATIONS,
  operator: [...OPERATORS, "not-callable", "unsupported-operation", "possibly-none"],
  "overload-cannot-match": ["overlapping-overload"],
  "overload-overlap": ["overlapping-overload"],
  override: ["incompatible-override"],
  "possibly-undefined": ["possibly-unbound", "conceivably-unbound"],
  "redundant-cast": ["redundant-cast"],
  return: ["missing-return"],
  "return-value": ["return-type"],
  "safe-super": ["unimplemented-member"],
  "str-format": ["format-mismatch", "invalid-format"],
  syntax: ["syntax-error", "invalid-type-form"],
  "truthy-function": ["uncalled-function"],
  "type-arg": ["bare-generic", "invalid-type-form"],
  "type-var": ["type-argument", "argument-type", "generic-definition"],
  "typeddict-item": ["typed-dict-key", "assignment-type", "argument-type", "return-type"],
  "typeddict-readonly-mutated": ["typed-dict-key"],
  "typeddict-unknown-key": ["typed-dict-key", "assignment-type", "argument-type", "return-type"],
  "union-attr": [...ATTRIBUTES, ...OPERATIONS, "possibly-none"],
  "untyped-decorator": ["untyped-decorator"],
  "unused-coroutine": ["unawaited-coroutine"],
  "unused-ignore": ["unused-ignore"],
  "used-before-def": ["unbound-name", ...NAMES],
  "valid-newtype": ["alias-definition"],
  "valid-type": ["invalid-type-form"],

  reportAbstractUsage: ABSTRACT,
  reportArgumentType: [
    "argument-type",
    "no-matching-overload",
    "invalid-class-test",
    "invalid-class-argument",
    "missing-special-method",
    "unfit-argument",
  ],
  reportAssertTypeFailure: ["assert-type"],
  reportAssignmentType: ["assignment-type", "incompatible-override", "typed-dict-key", "tuple-length"],
  reportAttributeAccessIssue: [...ATTRIBUTES, "unresolved-import", "assignment-type", ...WRITES],
  reportCallIssue: [...CALL_SHAPES, "no-matching-overload", "not-callable"],
  reportDeprecated: ["deprecated"],
  reportFunctionMemberAccess: ["function-attribute", "missing-attribute"],
  reportImplicitOverride: ["missing-override"],
  reportIncompatibleMethodOverride: ["incompatible-override", "incompatible-bases", "renamed-parameter"],
  reportIncompatibleVariableOverride: ["typed-dict-override", "incompatible-override", "incompatible-bases"],
  reportInconsistentOverload: ["overload-definition"],
  reportIndexIssue: [...OPERATIONS, "argument-type", "tuple-length"],
  reportInvalidTypeArguments: ["type-argument", "invalid-type-form"],
  reportInvalidTypeForm: ["invalid-type-form", "qualifier-definition"],
  reportMatchNotExhaustive: ["missing-case"],
  reportMissingImports: IMPORTS,
  reportMissingModuleSource: IMPORTS,
  reportMissingParameterType: ["missing-parameter-type", "untyped-function"],
  reportMissingTypeArgument: ["bare-generic"],
  reportNoOverloadImplementation: ["overload-definition"],
  reportOperatorIssue: OPERATORS,
  reportOptionalCall: ["not-callable", "possibly-none"],
  reportOptionalContextManager: [...OPERATIONS, "possibly-none"],
  reportOptionalIterable: [...OPERATIONS, "possibly-none"],
  reportOptionalMemberAccess: [...ATTRIBUTES, "possibly-none"],
  reportOptionalOperand: [...OPERATORS, "possibly-none"],
  reportOptionalSubscript: [...OPERATIONS, "possibly-none"],
  reportOverlappingOverload: ["overlapping-overload"],
  reportPossiblyUnboundVariable: ["possibly-unbound", "conceivably-unbound"],
  reportPrivateImportUsage: ["implicit-reexport"],
  reportRedeclaration: ["duplicate-definition"],
  reportReturnType: ["return-type", "missing-return", "typed-dict-key"],
  reportSelfClsParameterName: ["missing-receiver"],
  reportTypedDictNotRequiredAccess: ["typed-dict-key"],
  reportUnboundVariable: ["unbound-name", "unresolved-name"],
  reportUnsupportedDunderAll: ["undefined-export"],
  reportUndefinedVariable: NAMES,
  reportUnhashable: ["unhashable-value", "missing-special-method"],
  reportUnnecessaryCast: ["redundant-cast"],
  reportUnnecessaryComparison: ["impossible-comparison", "uncalled-function"],
  reportUnnecessaryContains: ["impossible-comparison"],
  reportUnnecessaryTypeIgnoreComment: ["unused-ignore"],
  reportUntypedFunctionDecorator: ["untyped-decorator"],
  reportUnusedCoroutine: ["unawaited-coroutine"],
};

/** Where each checker files what has no code of its own. */
export const CATCH_ALLS = ["misc", "reportGeneralTypeIssues"];

/** The warnings here that they may file there. */
export const MISCELLANEOUS_WARNINGS: readonly RuleName[] = [
  "broken-special-method",
  "missing-receiver",
  "write-through-super",
];

/** What those checkers always have another code for. */
const NEVER_MISCELLANEOUS: readonly RuleName[] = [...IMPORTS, ...NAMES, ...ATTRIBUTES];

/** From a text of names. */
export const codeList = (text: string): string[] => text.match(/[\w-]+/g) ?? [];

/** Each is a small part of its first rule, which turning it off must leave on. */
const PARTS = codeList(`call-overload dict-item empty-body list-item literal-required method-assign name-match
  overload-overlap safe-super typeddict-readonly-mutated typeddict-unknown-key union-attr valid-newtype syntax
  reportMissingModuleSource reportNoOverloadImplementation reportOptionalCall reportOptionalContextManager
  reportOptionalIterable reportOptionalMemberAccess reportOptionalOperand reportOptionalSubscript
  reportTypedDictNotRequiredAccess reportUnnecessaryContains`);

/**
 * The codes of ty or pyrefly, by what they amount to: codes of mypy or pyright, or our own rules. The first code of
 * a row is all of that, and the others are parts of it. A `;` stands first where there are only parts.
 */
export type CodeTable = Readonly<Record<string, string>>;

export const codesIn = (table: CodeTable): string[] => Object.values(table).flatMap(codeList);

interface Translation {
  readonly rules: readonly RuleName[];
  readonly isPart: boolean;
}

let translations: Map<string, Translation> | undefined;

function translationOf(code: string): Translation | undefined {
  const known = (name: string) => (Object.hasOwn(RULES_BY_CODE, name) ? RULES_BY_CODE[name] : undefined);
  const rules = known(code);
  if (rules) return { rules, isPart: PARTS.includes(code) };
  translations ??= new Map(
    [...Object.entries(TY_RULES), ...Object.entries(PYREFLY_KINDS)].flatMap(([meaning, codes]) => {
      const rules = meaning.split(" ").flatMap((name) => known(name) ?? (isRuleName(name) ? [name] : []));
      return codes.split(/\s+/).map((one, index): [string, Translation] => [one, { rules, isPart: index > 0 }]);
    }),
  );
  return translations.get(TY_FORMER_NAMES.get(code) ?? code);
}

export const rulesOfCode = (code: string): readonly RuleName[] => translationOf(code)?.rules ?? [];
export const isPartOfRule = (code: string): boolean => translationOf(code)?.isPart === true;

/** Whether another checker would file a finding of `rule` under `code`. Our own names count as codes too. */
export function isCodeFor(code: string, rule: RuleName): boolean {
  if (CATCH_ALLS.includes(code)) return isMiscellaneous(rule);
  return isCalledBy([code, ...rulesOfCode(code.replace(/^(?:ty|pyrefly):/, ""))], rule);
}

function isMiscellaneous(rule: RuleName): boolean {
  if (RULES[rule].group === "strict") return rule === "untyped-decorator";
  return !isCalledBy(NEVER_MISCELLANEOUS, rule);
}

/** Rules that differ only in detail, so that what turns one on or off is meant for all. */
const FAMILIES: readonly (readonly RuleName[])[] = [IMPORTS, NAMES, ANNOTATIONS];

/** The rules to turn on or off where a project does that to `code`. */
export function rulesSwitchedBy(code: string): readonly RuleName[] {
  const rules = rulesOfCode(code);
  const family = FAMILIES.find((members) => members.includes(rules[0]));
  return family ? rules.filter((rule) => family.includes(rule)) : rules.slice(0, 1);
}
