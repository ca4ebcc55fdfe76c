/** The arguments in the brackets of a generic class or alias: types, parameter lists and unpacked tuples. */

import { findInClass } from "../../datamodel/lookup.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { type Expression, NodeKind, ParameterKind, type SubscriptNode } from "../../syntax/nodes.ts";
import {
  classOf,
  concatenate,
  GRADUAL_PARAMETERS,
  gradualCallable,
  instance,
  isKnown,
  isTypeVarTuple,
  parameter,
  parameterList,
  positionalParameters,
  tuple,
  tupleOf,
  upperBound,
} from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { AliasDefinition } from "../../types/definitions.ts";
import { completeArguments, erase, freeVariables, unknownInstance } from "../../types/substitute.ts";
import {
  Contains,
  isDynamic,
  NEVER,
  type TupleShape,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
} from "../../types/type.ts";
import { mayHaveUnseenVariables } from "../classes/class-bases.ts";
import { applyAlias } from "./aliases.ts";
import { checkedMeaning, indexItems, parseQuoted, type TypeScope, typeOf } from "./type-expressions.ts";

function isEllipsis(node: Expression): boolean {
  return node.kind === NodeKind.Constant && node.value === "...";
}

/** The operand of `*X` or `Unpack[X]`. */
export function unpackedOperand(node: Expression, scope: TypeScope): Expression | null {
  if (node.kind === NodeKind.Starred) return node.value;
  if (node.kind === NodeKind.String) {
    const parsed = parseQuoted(node);
    return parsed && unpackedOperand(parsed, scope);
  }
  const meaning = node.kind === NodeKind.Subscript ? scope.meaning(node.value) : null;
  return node.kind === NodeKind.Subscript && meaning?.is === "special" && meaning.name === "Unpack" ? node.index : null;
}

/** The items that one argument stands for. */
function shapeOfItem(node: Expression, scope: TypeScope): TupleShape {
  const operand = unpackedOperand(node, scope);
  const meaning = scope.meaning(operand ?? node);
  const isVariable = meaning.is === "typeVar" && meaning.definition.form === "TypeVarTuple";
  if (operand === null) return { items: [typeOf(node, scope)], variadic: isVariable ? 0 : -1 };
  const type = isVariable ? (meaning.variable ?? scope.variable(meaning.definition, operand)) : typeOf(operand, scope);
  if (type.kind === TypeKind.Instance && type.shape) return type.shape;
  return { items: [isVariable || isDynamic(type) ? type : scope.fail(node, "unpack-operand")], variadic: 0 };
}

/** The arguments as one tuple. */
export function packedArgument(nodes: readonly Expression[], scope: TypeScope): Type {
  const shapes = nodes.map((node) => shapeOfItem(node, scope));
  const unbounded = nodes.filter((_, index) => shapes[index].variadic >= 0);
  if (unbounded.length > 1) scope.fail(unbounded[1], "several-unbounded");
  return concatenate(shapes);
}

function tupleType(node: SubscriptNode, scope: TypeScope): Type {
  const items = indexItems(node);
  if (items.length !== 2 || !isEllipsis(items[1])) return packedArgument(items, scope);
  return tupleOf(unpackedOperand(items[0], scope) ? scope.fail(items[1], "ellipsis") : typeOf(items[0], scope));
}

/** The argument of a `ParamSpec`: `[int, str]`, `...`, `P` or `Concatenate[int, P]`. */
export function parameterListOf(node: Expression, scope: TypeScope): Type {
  const list = optionalParameterList(node, scope);
  if (list === undefined) scope.fail(node, "param-spec-expected");
  return list ?? gradualCallable(NEVER);
}

function listOfTypes(nodes: readonly Expression[], scope: TypeScope): Type {
  const packed = packedArgument(nodes, scope);
  const parameters = packed.kind === TypeKind.Instance && packed.shape ? positionalParameters(packed.shape) : [];
  return parameterList({ parameters, paramSpec: null, isGradual: false });
}

function optionalParameterList(node: Expression, scope: TypeScope): Type | undefined {
  if (isEllipsis(node)) return gradualCallable(NEVER);
  if (node.kind === NodeKind.List) return listOfTypes(node.items, scope);
  if (node.kind === NodeKind.String) {
    const parsed = parseQuoted(node);
    return parsed ? optionalParameterList(parsed, scope.inside(node)) : undefined;
  }
  const head = node.kind === NodeKind.Subscript ? node.value : node;
  const meaning = scope.meaning(head);
  if (meaning.is === "typeVar" && meaning.definition.form === "ParamSpec") {
    const variable = meaning.variable ?? scope.variable(meaning.definition, node);
    return variable === UNKNOWN ? gradualCallable(NEVER) : variable;
  }
  if (meaning.is === "undefined" || (meaning.is === "type" && isDynamic(meaning.type))) {
    checkedMeaning(head, scope);
    return gradualCallable(NEVER);
  }
  if (node.kind !== NodeKind.Subscript || meaning.is !== "special" || meaning.name !== "Concatenate") return undefined;
  const items = indexItems(node);
  if (items.length === 0) return undefined;
  const prefix = items.slice(0, -1).map((item) => parameter(ParameterKind.PositionalOnly, "", typeOf(item, scope)));
  const tail = parameterListOf(items[items.length - 1], scope);
  if (tail.kind === TypeKind.TypeVar) return parameterList({ parameters: prefix, paramSpec: tail, isGradual: false });
  return parameterList({ parameters: [...prefix, ...GRADUAL_PARAMETERS], paramSpec: null, isGradual: true });
}

export function specialiseClass(cls: ClassInfo, node: SubscriptNode, scope: TypeScope): Type {
  if (cls.knownAs === "tuple") return tupleType(node, scope);
  if (cls.knownAs === "type") {
    const items = indexItems(node);
    const argument = items.length === 1 ? typeOf(items[0], scope) : scope.fail(node, "argument-count", "type");
    return classOf(
      argument.kind === TypeKind.Callable ? scope.fail(items[0], "not-allowed-here", "Callable") : argument,
    );
  }
  const variables = cls.typeParameters;
  if (indexItems(node).length > variables.length && mayHaveUnseenVariables(cls)) return unknownInstance(cls);
  if (variables.length > 0) return instance(cls, typeArguments(variables, cls.name, node, scope));
  if (scope.findings && !cls.is(ClassFlag.UnknownBase) && !takesAnySubscript(cls))
    scope.fail(node, "not-generic", cls.name);
  return unknownInstance(cls);
}

/** Its author has given the subscript a meaning that the type system does not know. */
function takesAnySubscript(cls: ClassInfo): boolean {
  const hook = findInClass(cls, "__class_getitem__");
  return hook !== undefined && (!hook.owner.module.isStub || hook.owner.typeParameters.length === 0);
}

export function specialiseAlias(definition: AliasDefinition, node: SubscriptNode, scope: TypeScope): Type {
  const variables = definition.typeParameters();
  if (variables.length > 0) return applyAlias(definition, typeArguments(variables, definition.name, node, scope));
  const type = applyAlias(definition, []);
  return isDynamic(type) ? type : scope.fail(node, "not-generic", definition.name);
}

function typeArguments(variables: readonly TypeVarType[], name: string, node: SubscriptNode, scope: TypeScope): Type[] {
  const items = indexItems(node);
  if (variables.length === 1 && variables[0].definition.form === "ParamSpec") {
    const list = items.length === 1 ? optionalParameterList(items[0], scope) : undefined;
    const meaning = items.length === 1 ? scope.meaning(items[0]) : null;
    return [
      list ??
        (meaning?.is === "special" && meaning.name === "Any" ? gradualCallable(NEVER) : listOfTypes(items, scope)),
    ];
  }
  const given = variables.some(isTypeVarTuple)
    ? variadicArguments(variables, items, scope)
    : items.map((item, index) => argumentFor(variables[index], item, scope));
  const isShort = variables.some((variable, index) => !given[index] && variable.definition.defaultType() === null);
  if (isShort || given.length > variables.length) scope.fail(node, "argument-count", name);
  return completeArguments(variables, given);
}

function argumentFor(variable: TypeVarType | undefined, node: Expression, scope: TypeScope): Type {
  if (variable?.definition.form === "ParamSpec") {
    const meaning = scope.meaning(node);
    return meaning.is === "special" && meaning.name === "Any" ? gradualCallable(NEVER) : parameterListOf(node, scope);
  }
  const actual = typeOf(node, scope);
  if (variable && scope.findings && !fitsVariable(actual, variable)) {
    const { name } = variable.definition;
    scope.findings.push({
      kind: "type-argument",
      at: scope.options.at ?? node,
      variable: name,
      actual,
      expected: upperBound(variable),
    });
  }
  return actual;
}

function fitsVariable(actual: Type, variable: TypeVarType): boolean {
  const bound = upperBound(variable);
  // A variable with limits of its own must stay within these. One without is checked where it is given a value.
  if (
    actual.kind === TypeKind.TypeVar &&
    !isKnown(upperBound(actual), "object") &&
    actual.definition.form === "TypeVar"
  )
    return fitsVariable(upperBound(actual), variable);
  const erased = (type: Type): Type => (type.contains & Contains.TypeVar ? erase(type, freeVariables(type)) : type);
  return isAssignable(erased(actual), erased(bound));
}

/** The variables on either side of a `TypeVarTuple` take their arguments first, and it takes the rest. */
function variadicArguments(
  variables: readonly TypeVarType[],
  items: readonly Expression[],
  scope: TypeScope,
): (Type | undefined)[] {
  const position = variables.findIndex(isTypeVarTuple);
  const given: (Type | undefined)[] = variables.map(() => undefined);
  let first = 0;
  let end = items.length;
  const takes = (variable: TypeVarType, node: Expression): boolean => {
    if (variable.definition.form !== "ParamSpec") return unpackedOperand(node, scope) === null;
    return (
      variable.definition.defaultType() === null ||
      node.kind === NodeKind.List ||
      isEllipsis(node) ||
      scope.meaning(node).is === "typeVar"
    );
  };
  for (; first < position && first < end && takes(variables[first], items[first]); first++) {
    given[first] = argumentFor(variables[first], items[first], scope);
  }
  for (let index = variables.length - 1; index > position && end > first; index--) {
    if (takes(variables[index], items[end - 1])) given[index] = argumentFor(variables[index], items[--end], scope);
    else if (variables[index].definition.form !== "ParamSpec") break;
  }
  const packed = packedArgument(items.slice(first, end), scope);
  const shape = packed.kind === TypeKind.Instance ? packed.shape : null;
  if (!shape) return given;
  // What is still unfilled is split off the unpacked tuple.
  const rest = [...shape.items];
  let variadic = shape.variadic;
  for (let index = first; index < position && rest.length > 0 && !isTypeVarTuple(rest[0]); index++) {
    given[index] = variadic === 0 ? rest[0] : rest.shift();
    if (variadic > 0) variadic--;
  }
  for (let index = variables.length - 1; index > position && rest.length > 0; index--) {
    if (given[index] || variables[index].definition.form !== "TypeVar" || isTypeVarTuple(rest[rest.length - 1]))
      continue;
    given[index] = variadic === rest.length - 1 ? rest[variadic] : rest.pop();
  }
  const usesDefault = rest.length === 0 && items.length > 0 && variables[position].definition.defaultType() !== null;
  given[position] = usesDefault ? undefined : tuple(rest, variadic);
  return given;
}
