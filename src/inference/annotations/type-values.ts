/** Type expressions that stand where values do: `list[int]`, `int | None`, and the arguments for `TypeForm`. */

import { Flexibility, type Operand } from "../../calls/arguments.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { memoised } from "../../query/memo.ts";
import { spelledType } from "../../relations/assignable.ts";
import { type Expression, NodeKind, type SubscriptNode } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { gradualCallable, isNone, known, marked, markerOf, withPayload } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { ANY, type Type, TypeKind, UNKNOWN, type UnionType } from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import type { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { formValue } from "./aliases.ts";
import { evaluatedMeaningOf } from "./meanings.ts";
import { checkMetadata } from "./metadata.ts";
import { indexItems, TypeScope, typeOf } from "./type-expressions.ts";

export function valueTypeScope(context: Context, findings = context.findings, unbound?: "allow"): TypeScope {
  return new TypeScope(context.scope, findings, { isDeferred: true, unbound });
}

/** A string or a special form, which is a type form only where one is expected. */
export class FormOperand implements Operand {
  readonly flexibility = Flexibility.Rigid;

  constructor(
    readonly type: Type,
    private readonly node: Expression,
    private readonly context: Context,
  ) {}

  typeFor(expected: Type): Type {
    if (!takesTypeForm(expected)) return this.type;
    const findings: Finding[] = [];
    const type = typeOf(this.node, valueTypeScope(this.context, findings));
    return findings.length === 0 ? marked("TypeForm", type) : this.type;
  }
}

/** A long union of literals is asked about for each string that is passed to it. */
const unionTakesForm = memoised((type: UnionType): boolean => type.members.some(takesTypeForm));

function takesTypeForm(type: Type): boolean {
  return type.kind === TypeKind.Union ? unionTakesForm(type) : markerOf(type) === "TypeForm";
}

/** What a value stands for as an operand of `|`, if that makes a union of types. */
function unionOperand(value: Type): Type | undefined {
  if (value.kind === TypeKind.Class) {
    const metaclass = value.instance.kind === TypeKind.Instance ? value.instance.cls.header.metaclass : null;
    return metaclass && findInClass(metaclass.cls, "__or__")?.owner.knownAs !== "type" ? undefined : value.instance;
  }
  const payload = value.kind === TypeKind.Instance ? value.payload : null;
  if (payload?.is === "specialForm") return payload.name === "Callable" ? gradualCallable(ANY) : ANY;
  if (payload?.is === "typeVar" || payload?.is === "alias") return spelledType(value) ?? UNKNOWN;
  return payload?.is === "TypeForm" ? undefined : spelledType(value);
}

export function unionForm(left: Type, right: Type): Type | undefined {
  const first = unionOperand(left);
  const second = first && unionOperand(right);
  if (!first || !second || (isNone(left) && isNone(right))) return undefined;
  return withPayload(known("types.UnionType"), { is: "form", type: union([first, second]), isAnnotated: false });
}

/** No part of it is computed, so it can only be meant as a type. */
function isWrittenOut(node: SyntaxNode, context: Context): boolean {
  if (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute)
    return !["variable", "type", "undefined"].includes(evaluatedMeaningOf(node, context.scope).is);
  let isAll = node.kind !== NodeKind.Call;
  forEachChild(node, (child) => {
    isAll &&= isWrittenOut(child, context);
  });
  return isAll;
}

function isNeverValid(finding: Finding): boolean {
  return (
    finding.kind === "type-form" &&
    ["literal-value", "ellipsis", "unpack-operand", "argument-count", "not-unpacked", "param-spec-expected"].includes(
      finding.problem,
    )
  );
}

/** These are about the arguments as a whole. The rest say only that a run-time value is no static type. */
const REPORTED_IN_VALUES = new Set([
  "argument-count",
  "not-generic",
  "several-unbounded",
  "not-allowed-here",
  "unbound-variable",
]);

export type SubscriptRole = "value" | "callee";

/** The value of `base[...]` if that specialises a generic type; undefined for an ordinary subscript. */
export function subscriptedForm(
  node: SubscriptNode,
  base: Type,
  context: Context,
  role: SubscriptRole,
): Type | undefined {
  if (node.value.kind !== NodeKind.Name && node.value.kind !== NodeKind.Attribute) return undefined;
  const isCandidate =
    base.kind === TypeKind.Class || (base.kind === TypeKind.Instance && base.payload !== null && !markerOf(base));
  const meaning = isCandidate ? evaluatedMeaningOf(node.value, context.scope) : null;
  if (meaning?.is === "class") {
    const { cls } = meaning;
    const hook = cls.header.metaclass && findInClass(cls.header.metaclass.cls, "__getitem__");
    if (hook || (cls.typeParameters.length === 0 && cls.knownAs !== "type" && findInClass(cls, "__class_getitem__")))
      return undefined;
  } else if (meaning?.is !== "alias" && meaning?.is !== "special") {
    const isGeneric =
      base.kind === TypeKind.Class &&
      membersOf(base.instance).some((one) => one.kind !== TypeKind.Instance || one.args.length > 0);
    return isGeneric ? UNKNOWN : undefined;
  }
  const findings: Finding[] = [];
  const type = typeOf(node, valueTypeScope(context, findings, role === "callee" ? undefined : "allow"));
  checkMetadata(node, context, false);
  const isSpecial = meaning.is === "special";
  const isStatic = !findings.some(
    (finding) => finding.kind === "type-form" && !REPORTED_IN_VALUES.has(finding.problem),
  );
  for (const finding of findings) {
    if (finding.kind === "undefined-name" || (isStatic && (!isSpecial || finding.kind === "type-argument")))
      context.report(finding);
  }
  const invalid = findings.filter(isNeverValid);
  if (invalid.length > 0 && isWrittenOut(node, context)) context.findings?.push(...invalid);
  // What is no type is still evaluated, as a value.
  if (!isStatic && context.findings) {
    for (const item of indexItems(node)) if (item.kind === NodeKind.Name) infer(item, context);
  }
  const isQualifier = isSpecial && type === UNKNOWN && findings.length > 0;
  return isQualifier
    ? withPayload(known("typing._SpecialForm"), { is: "specialForm", name: "" })
    : formValue(type, node, context.scope);
}
