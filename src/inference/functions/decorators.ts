/** What decorators make of a function. */

import { SourceKind } from "../../binding/scope.ts";
import { positional } from "../../calls/arguments.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { GRADUAL_PARAMETERS, overloaded, stringValue, withPayload } from "../../types/build.ts";
import { type DataclassTransform, FunctionFlag } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { isDynamic, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { keywordValue } from "../annotations/type-variables.ts";
import { libraryDecoration } from "../classes/libraries.ts";
import type { Context } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { throughPlainDecorator } from "./forwarding.ts";
import { type FunctionDefinition, functionOf } from "./functions.ts";

/** The standard-library name of a function or class. */
export function knownNameOf(value: Type): string {
  if (value.kind === TypeKind.Class)
    return value.isExact && value.instance.kind === TypeKind.Instance ? value.instance.cls.standardName : "";
  const first = value.kind === TypeKind.Overloaded ? value.overloads[0] : value;
  return first.kind === TypeKind.Callable ? (first.definition?.knownAs ?? "") : "";
}

/** A decorator, and for `@name(...)` the call whose callee it is. */
export function decoratorParts(node: Expression, context: Context): { callee: Type; call: CallNode | null } {
  const call = node.kind === NodeKind.Call ? node : null;
  return { callee: infer(call ? call.callee : node, context.silent), call };
}

export function isDeprecation(knownAs: string): boolean {
  return knownAs === "warnings.deprecated" || knownAs === "typing.deprecated";
}

export function deprecationMessage(call: CallNode, context: Context): string {
  const first = call.args[0];
  return (first && stringValue(infer(first.value, context.silent))) ?? "";
}

export function booleanKeyword(call: Pick<CallNode, "args"> | null, name: string): boolean | undefined {
  const value = call && keywordValue(call, name);
  return value?.kind === NodeKind.Constant && value.value !== "None" ? value.value === "True" : undefined;
}

export function transformOf(call: CallNode, context: Context): DataclassTransform {
  const specifiers = keywordValue(call, "field_specifiers") ?? keywordValue(call, "field_descriptors");
  return {
    eq: booleanKeyword(call, "eq_default") ?? true,
    order: booleanKeyword(call, "order_default") ?? false,
    kwOnly: booleanKeyword(call, "kw_only_default") ?? false,
    frozen: booleanKeyword(call, "frozen_default") ?? false,
    fieldSpecifiers:
      specifiers?.kind === NodeKind.Tuple ? specifiers.items.map((item) => infer(item, context.silent)) : [],
  };
}

/** Decorators that return the function as it is, and the flags that they set. */
const MARKS = new Map([
  ["typing.overload", FunctionFlag.Overload],
  ["typing.final", FunctionFlag.Final],
  ["typing.override", FunctionFlag.Override],
  ["typing.no_type_check", FunctionFlag.NoTypeCheck],
  ["typing.type_check_only", 0],
  ["abc.abstractmethod", FunctionFlag.Abstract],
  ["abc.abstractclassmethod", FunctionFlag.Abstract],
  ["abc.abstractstaticmethod", FunctionFlag.Abstract],
  ["classmethod", 0],
  ["staticmethod", 0],
]);

export function decorateFunction(definition: FunctionDefinition, context: Context): Type {
  let type: Type = definition.signature();
  for (const node of definition.node.decorators.toReversed()) type = applyDecorator(node, type, definition, context);
  return type;
}

function applyDecorator(node: Expression, decorated: Type, definition: FunctionDefinition, context: Context): Type {
  const accessor = withAccessor(node, decorated, definition, context);
  if (accessor) return accessor;
  const { callee, call } = decoratorParts(node, context);
  const knownAs = knownNameOf(callee);
  const mark = call ? undefined : MARKS.get(knownAs);
  if (mark !== undefined) {
    definition.flags |= mark;
    const binding = knownAs.endsWith("classmethod") ? "class" : knownAs.endsWith("staticmethod") ? "static" : null;
    return binding ? withBinding(decorated, binding) : decorated;
  }
  const decorator = call || context.findings ? infer(node, context) : callee;
  if (call && isDeprecation(knownAs)) definition.deprecation = deprecationMessage(call, context);
  else if (call && knownAs === "typing.dataclass_transform") definition.transform = transformOf(call, context);
  else if (knownAs !== "functools.wraps")
    return (
      libraryDecoration(callee, { node, decorated, definition, context }) ??
      asProperty(decorator, decorated, definition) ??
      callDecorator(decorator, decorated, node, definition, context)
    );
  return decorated;
}

export function withBinding(type: Type, binding: "class" | "static"): Type {
  if (!isFunction(type)) return type.kind === TypeKind.Instance && type.payload?.is === "property" ? UNKNOWN : type;
  return overloaded(signaturesOf(type).map((one) => (one.binding === binding ? one : one.with({ binding }))));
}

function asProperty(decorator: Type, getter: Type, definition: FunctionDefinition): Type | undefined {
  if (decorator.kind !== TypeKind.Class || decorator.instance.kind !== TypeKind.Instance) return undefined;
  const { cls } = decorator.instance;
  if (!cls.derivesFromKnown("property") || findInClass(cls, "__get__")?.owner.standardName === "") return undefined;
  if (cls.knownAs === "abc.abstractproperty") definition.flags |= FunctionFlag.Abstract;
  return withPayload(unknownInstance(cls), { is: "property", getter, setter: null, deleter: null });
}

/** `@name.setter` and its like. */
function withAccessor(
  node: Expression,
  accessor: Type,
  { declaration }: FunctionDefinition,
  context: Context,
): Type | undefined {
  if (node.kind !== NodeKind.Attribute || (node.name !== "setter" && node.name !== "getter" && node.name !== "deleter"))
    return undefined;
  // A stub has no flow to say which of the name's definitions is meant.
  const all = declaration.binding?.declarations ?? [];
  const isOwnName = node.value.kind === NodeKind.Name && node.value.name === declaration.binding?.name;
  const previous = isOwnName ? all[all.indexOf(declaration) - 1] : undefined;
  const base = previous?.source.kind === SourceKind.Function ? functionOf(previous).type() : infer(node.value, context);
  if (base.kind === TypeKind.Instance && base.payload?.is === "property")
    return withPayload(base, { ...base.payload, [node.name]: accessor });
  return previous && context.scope.file.isStub ? base : undefined;
}

function callDecorator(
  decorator: Type,
  decorated: Type,
  node: Expression,
  definition: FunctionDefinition,
  context: Context,
): Type {
  definition.flags |= FunctionFlag.Wrapped;
  // An unannotated decorator usually returns a wrapper whose own signature says nothing.
  const isUnannotated = membersOf(decorator).some(
    (member) => isFunction(member) && signaturesOf(member).some((one) => one.returns === null),
  );
  const findings: Finding[] = [];
  const result = isUnannotated
    ? throughPlainDecorator(decorator, decorated)
    : callValue(decorator, [positional(decorated, node)], { at: node, findings });
  // A cache gives what the function itself would.
  if (knownNameOf(decorator) !== "functools.cached_property") {
    if (!isUnannotated || isDynamic(result)) definition.flags |= FunctionFlag.Opaque;
    else if (result !== decorated) definition.flags |= FunctionFlag.AltersOutcome;
  }
  // A stub deprecates an overload of a decorator to steer annotations, which is no news about run time.
  const isStyleAdvice = decorator.kind === TypeKind.Overloaded && decorator.overloads[0].definition?.knownAs;
  for (const finding of findings) if (finding.kind !== "deprecated" || !isStyleAdvice) context.report(finding);
  // Whatever wraps `__new__`, its result is still what the constructor gives.
  if (isDynamic(result) && definition.name === "__new__" && decorated.kind === TypeKind.Callable) {
    return decorated.with({ parameters: GRADUAL_PARAMETERS, paramSpec: null, isGradual: true });
  }
  if (!isFunction(result) || !isFunction(decorated) || result === decorated) return result;
  const { binding } = signaturesOf(decorated)[0];
  return overloaded(signaturesOf(result).map((one) => one.with({ binding, definition: one.definition ?? definition })));
}
