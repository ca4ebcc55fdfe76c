/** Calls that no signature can describe: the directives of `typing`, `super()` and a few wrappers. */

import { type Scope, ScopeKind } from "../../binding/scope.ts";
import type { Argument } from "../../calls/arguments.ts";
import { isSameType } from "../../relations/join.ts";
import { ArgumentKind, type CallNode, ParameterKind } from "../../syntax/nodes.ts";
import { remainingSignature } from "../../synthesis/partial.ts";
import { classOf, exactClassIn, isKnown, known, marked, pastVariable, withPayload } from "../../types/build.ts";
import { ClassFlag, isFinalClass } from "../../types/class-info.ts";
import type { Site } from "../../types/findings.ts";
import { ANY, isDynamic, isFunction, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { factoryCall } from "../annotations/factories.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import { typeOf } from "../annotations/type-expressions.ts";
import { valueTypeScope } from "../annotations/type-values.ts";
import type { Context } from "../context.ts";
import { handledException } from "../flow/exceptions.ts";
import { withBinding } from "../functions/decorators.ts";
import { functionOf } from "../functions/functions.ts";
import { infer } from "./expressions.ts";

/** Undefined for an ordinary call, and for a special one with the wrong shape, which its stub then reports. */
export function specialCall(knownAs: string, callee: Type, node: CallNode, context: Context): Type | undefined {
  const form =
    callee.kind === TypeKind.Instance && callee.payload?.is === "specialForm"
      ? `typing.${callee.payload.name}`
      : knownAs;
  if (form === "" && callee.kind !== TypeKind.Class) return undefined;
  const values = node.args.every(({ kind }) => kind <= ArgumentKind.Keyword)
    ? node.args.map(({ value }) => value)
    : null;
  switch (form) {
    case "typing.reveal_type": {
      if (values?.length !== 1) return undefined;
      const type = infer(values[0], context);
      context.report({ kind: "revealed", at: values[0], type });
      return type;
    }
    case "typing.assert_type": {
      if (values?.length !== 2) return undefined;
      const actual = infer(values[0], context);
      const expected = typeOf(values[1], valueTypeScope(context));
      if (!isSameType(actual, expected)) context.report({ kind: "assert-type", at: node, actual, expected });
      return actual;
    }
    case "typing.cast": {
      if (values?.length !== 2) return undefined;
      const [type, value] = node.args[0].name === "val" ? values.toReversed() : values;
      if (context.findings) infer(value, context);
      return typeOf(type, valueTypeScope(context));
    }
    case "typing.TypeForm":
      return values?.length === 1 ? marked("TypeForm", typeOf(values[0], valueTypeScope(context))) : undefined;
    case "sys.exc_info":
      return node.args.length === 0 ? handledException(node, context.scope) : undefined;
    case "super":
      if (!values) return UNKNOWN;
      // With one argument it is bound to nothing, and finds no attribute of any base.
      if (values.length === 1) return known("super");
      if (values.length <= 2 && node.args.every(({ name }) => name === "")) return superObject(node, context);
      context.report({ kind: "bad-super", at: node, problem: "arguments" });
      return UNKNOWN;
    default:
      return factoryCall(form, callee, node, context);
  }
}

function superObject(node: CallNode, context: Context): Type {
  const [first, second] = node.args.map(({ value }) => infer(value, context));
  const after = first ? exactClassIn(first) : enclosingClass(context.scope);
  const receiver = second ?? implicitReceiver(context.scope);
  if (!first && (!after || !receiver))
    context.report({ kind: "bad-super", at: node, problem: after ? "no-receiver" : "no-class" });
  else if (first && isNeverClass(first))
    context.report({ kind: "bad-super", at: node.args[0], problem: "not-a-class" });
  else if (
    after &&
    second?.kind === TypeKind.Instance &&
    (isFinalClass(second.cls) || second.literal !== undefined) &&
    !second.cls.derivesFrom(after)
  )
    context.report({ kind: "bad-super", at: node.args[1], problem: "unrelated" });
  if (!after || !receiver) return UNKNOWN;
  return isDynamic(receiver) ? UNKNOWN : withPayload(known("super"), { is: "super", after, receiver });
}

function isNeverClass(value: Type): boolean {
  const type = pastVariable(value);
  if (type.kind !== TypeKind.Instance || type.cls.knownAs === "object") return false;
  return !type.cls.derivesFromKnown("type") && !type.cls.is(ClassFlag.UnknownBase | ClassFlag.Protocol);
}

/** `super()` takes the first parameter of the function that directly contains it. */
function implicitReceiver(from: Scope): Type | null {
  const { kind, declaration, node } = from.execution.scope;
  const first = node && "parameters" in node ? node.parameters[0] : undefined;
  if (!first || first.kind > ParameterKind.Standard) return null;
  if (kind !== ScopeKind.Function || !declaration) return UNKNOWN;
  const definition = functionOf(declaration);
  const declared = definition.parameterType(first);
  const { owner, binding, name } = definition;
  if (!owner || !isDynamic(declared) || !first.annotation) return declared;
  return binding === "class" || name === "__new__" ? classOf(owner.selfType) : owner.selfType;
}

/** What is known of a standard function's result beyond its stub. */
export function refineResult(knownAs: string, result: Type, args: readonly Argument[], site: Site): Type {
  const wrapped = args.length === 1 ? args[0].operand.type : null;
  if (wrapped && isFunction(wrapped) && (knownAs === "staticmethod" || knownAs === "classmethod")) {
    return withBinding(wrapped, knownAs === "classmethod" ? "class" : "static");
  }
  // The stubs give every special form one class, which none of them has.
  if (knownAs === "type" && wrapped && isKnown(wrapped, "typing._SpecialForm")) return classOf(UNKNOWN);
  // The stubs widen a default of `False`, which a test for truth would then not rule out.
  if (knownAs === "getattr" && args.length === 3 && isKnown(args[2].operand.type, "bool"))
    return union([ANY, args[2].operand.type]);
  if (knownAs !== "functools.partial" || result.kind !== TypeKind.Instance) return result;
  const signature = remainingSignature(args, site);
  return signature ? withPayload(result, { is: "partial", signature }) : result;
}
