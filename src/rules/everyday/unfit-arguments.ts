/** Arguments and defaults that cannot do what an unannotated function surely does with them. */

import { bodyScope } from "../../binding/bind.ts";
import { methodReceiving, receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import type { Context } from "../../inference/context.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { isInAnnotatedFunction } from "../../inference/expressions/item-types.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { onlyValueOf } from "../../inference/written-values.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import {
  type AttributeNode,
  type CallNode,
  type Expression,
  type FunctionDefNode,
  NodeKind,
  ParameterKind,
} from "../../syntax/nodes.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { type CallableType, type ClassType, isDynamic, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { quoted } from "../phrases.ts";
import { isAlwaysGiven } from "./defaults.ts";
import type { UnmetNeed } from "./needs.ts";
import { type Taker, takerOf, unmetNeed, useNote } from "./needs.ts";
import type { Survey } from "./survey.ts";

/** Their subclasses seldom add anything. */
const SCALARS = ["int", "float", "bool", "str", "bytes", "types.NoneType"];
const DISPLAYS = [NodeKind.List, NodeKind.Tuple, NodeKind.Set, NodeKind.Dict, NodeKind.Comprehension];

export function checkArguments(call: CallNode, { scope }: Context, survey: Survey): void {
  const callees = membersOf(survey.typeOf(call.callee));
  const isKnown = ({ kind }: Type): boolean => kind === TypeKind.Callable || kind === TypeKind.Class;
  if (callees.length === 0 || !callees.every(isKnown)) return;
  for (const [index, { value }] of call.args.entries()) {
    const taker = takerOf(callees[0], call, index);
    const type = taker && exactTypeOf(value, scope, survey);
    const unmet = taker && type && unmetNeed(taker, type);
    if (!unmet) continue;
    const fails = (callee: Type): boolean => {
      const other = takerOf(callee, call, index);
      return other !== null && unmetNeed(other, type) !== null;
    };
    if (callees.slice(1).every(fails) && !isExpectedToFail(call, survey))
      report(taker, value, `is given ${quoted(widen(type))}`, unmet, survey);
  }
}

export function checkDefaults({ name, parameters }: FunctionDefNode, { scope }: Context, survey: Survey): void {
  const definition = scope.file.declarations[name.declaration];
  for (const [position, parameter] of parameters.entries()) {
    const { defaultValue, annotation, kind } = parameter;
    if (!defaultValue || annotation || kind > ParameterKind.Standard || !isLiteral(defaultValue)) continue;
    const declaration = bodyScope(definition).bindings.get(parameter.name.name)?.declarations[0];
    const type = typeIn(scope, defaultValue);
    const taker = { definition, position };
    const unmet = unmetNeed(taker, type);
    // An attribute that a string lacks is reported where the function reads it.
    const isOwnRead = unmet?.error === "AttributeError" && unmet.user === functionOf(definition).qualifiedName;
    if (isOwnRead && defaultValue.kind === NodeKind.String) continue;
    if (unmet && declaration && !isAlwaysGiven(declaration))
      report(taker, defaultValue, `has a default of type ${quoted(widen(type))}`, unmet, survey);
  }
}

function report(taker: Taker, value: Expression, what: string, unmet: UnmetNeed, survey: Survey): void {
  const { name } = functionOf(taker.definition).node.parameters[taker.position].name;
  survey.reportCrash("unfit-argument", unmet.error, value, `\`${name}\` ${what}, which ${unmet.failure}`, {
    notes: [useNote(unmet), [`CPython raises ${unmet.error}`]],
  });
}

/** `None` has a rule of its own. */
function isLiteral(node: Expression): boolean {
  if (node.kind === NodeKind.Constant) return node.value === "True" || node.value === "False";
  return node.kind === NodeKind.Number || node.kind === NodeKind.String;
}

/** Null where the value may be of a subclass that can do more. */
function exactTypeOf(node: Expression, scope: Scope, survey: Survey): Type | null {
  const type = survey.typeOf(node);
  if (type.kind === TypeKind.Class) return type.isExact && isAsWritten(type) ? type : null;
  if (type.kind === TypeKind.Callable) return isPlainDefinition(node, type, scope) ? type : null;
  if (type.kind !== TypeKind.Instance) return isDynamic(type) ? defaultHeldBy(node, scope) : null;
  // An attribute has the types of the assignments that are in sight, and there may be others.
  if (node.kind === NodeKind.Attribute && !isConstantOfClass(node, scope)) return null;
  const binding = node.kind === NodeKind.Name ? scope.lookUp(node.name) : undefined;
  // The items of an unannotated container are often of several kinds, which the loop tells apart.
  const isItem = ({ source }: Declaration): boolean =>
    source.kind === SourceKind.For || source.kind === SourceKind.Clause;
  if (binding?.declarations.some(isItem) && !isInAnnotatedFunction(scope)) return null;
  const made = (binding && onlyValueOf(binding)) ?? node;
  return SCALARS.includes(type.cls.standardName) || DISPLAYS.includes(made.kind) ? type : null;
}

/** A lambda, or a method that nothing wraps. A function by itself may be given attributes. */
function isPlainDefinition(node: Expression, { definition }: CallableType, scope: Scope): boolean {
  if (node.kind === NodeKind.Lambda) return true;
  const isOwnMethod = node.kind === NodeKind.Attribute && receiverNamedBy(node.value, scope) !== null;
  if (!isOwnMethod || !definition?.owner || definition.name !== node.name || definition.flags & FunctionFlag.Wrapped)
    return false;
  return !definition.owner.source.assignedMember(definition.owner, definition.name);
}

/** A number in the body of the class, which none of its methods replaces. */
function isConstantOfClass({ value, name }: AttributeNode, scope: Scope): boolean {
  const body = value.kind === NodeKind.Name ? methodReceiving(scope.lookUp(value.name))?.scope : undefined;
  const binding = body?.bindings.get(scope.mangle(name));
  return (
    !!body && !!binding && onlyValueOf(binding)?.kind === NodeKind.Number && !attributeWrites(body).has(binding.name)
  );
}

function isAsWritten({ instance }: ClassType): boolean {
  return instance.kind === TypeKind.Instance && !instance.cls.module.isStub && isPlainlyBuilt(instance.cls);
}

/** The literal default of a parameter that its function hands on untouched. */
function defaultHeldBy(node: Expression, scope: Scope): Type | null {
  const binding = node.kind === NodeKind.Name ? scope.bindings.get(node.name) : undefined;
  const [only, another] = binding?.declarations ?? [];
  if (!binding || another || only?.source.kind !== SourceKind.Parameter) return null;
  const { defaultValue, annotation } = only.source.node;
  if (!defaultValue || annotation || !isLiteral(defaultValue) || scope.execution.tested.has(binding.key)) return null;
  return typeIn(scope, defaultValue);
}

/** A test of what a function refuses names whichever error it expects. */
function isExpectedToFail(call: CallNode, survey: Survey): boolean {
  const isException = (node: Expression): boolean => {
    const type = survey.typeOf(node);
    return (
      type.kind === TypeKind.Class &&
      type.instance.kind === TypeKind.Instance &&
      type.instance.cls.derivesFromKnown("BaseException")
    );
  };
  const namesException = (node: Expression): boolean =>
    node.kind === NodeKind.Call && node.args.length > 0 && isException(node.args[0].value);
  return survey.around(call).some((node) => {
    if (node.kind === NodeKind.With) return node.items.some(({ manager }) => namesException(manager));
    return node.kind === NodeKind.Call && node !== call && namesException(node);
  });
}
