/** Replaces type variables, and walks types for them. */

import { Memo } from "../query/memo.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import {
  aliasReference,
  asArgument,
  callable,
  classObject,
  classOf,
  concatenate,
  exactClass,
  fixedShape,
  GRADUAL_PARAMETERS,
  instance,
  isTypeVarTuple,
  marked,
  markerOf,
  positionalParameters,
  tuple,
  unknownArgument,
  withPayload,
  withType,
} from "./build.ts";
import type { ClassInfo } from "./class-info.ts";
import type { AliasDefinition } from "./definitions.ts";
import { spelledAs } from "./spelling.ts";
import {
  type CallableType,
  type ClassType,
  Contains,
  type InstanceType,
  OverloadedType,
  type Parameter,
  type TupleShape,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
} from "./type.ts";
import { mapTypes, mapUnion } from "./unions.ts";

/** The argument for a variable, or undefined to leave it. */
export type Substitution = (variable: TypeVarType) => Type | undefined;

export function pairing(variables: readonly TypeVarType[], args: readonly (Type | undefined)[]): Substitution {
  return (variable) => {
    const index = variables.indexOf(variable);
    return index < 0 ? undefined : args[index];
  };
}

export function substitute(type: Type, by: Substitution): Type {
  if ((type.contains & Contains.TypeVar) === 0) return type;
  switch (type.kind) {
    case TypeKind.TypeVar: {
      const replacement = by(type.original);
      return replacement === undefined || replacement === type.original ? type : replacement;
    }
    case TypeKind.Instance:
      return substituteInstance(type, by);
    case TypeKind.Class: {
      const inner = substitute(type.instance, by);
      if (inner === type.instance) return type;
      return type.isExact && inner.kind === TypeKind.Instance ? exactClass(inner) : classOf(inner);
    }
    case TypeKind.Union: {
      const result = mapUnion(type, (member) => substitute(member, by));
      return type.spelling && result !== type
        ? spelledAs(
            result,
            type.spelling.map((part) => substitute(part, by)),
          )
        : result;
    }
    case TypeKind.Callable:
      return substituteCallable(type, by);
    case TypeKind.Overloaded: {
      const overloads = mapTypes(type.overloads, (overload) => substituteCallable(overload, by));
      return overloads === type.overloads ? type : new OverloadedType(overloads);
    }
    case TypeKind.Alias:
      return aliasReference(
        type.definition,
        mapTypes(type.args, (argument) => substitute(argument, by)),
      );
    default:
      return type;
  }
}

export function substituteInstance(type: InstanceType, by: Substitution): InstanceType {
  if ((type.contains & Contains.TypeVar) === 0) return type;
  if (type.shape) return type.payload ? type : substituteShape(type.shape, by);
  const args = mapTypes(type.args, (argument) => substitute(argument, by));
  if (args === type.args) return type;
  const marker = markerOf(type);
  if (marker) return marked(marker, args[0]);
  const result = instance(type.cls, args);
  return type.payload?.is === "property" ? withPayload(result, type.payload) : result;
}

function substituteShape({ items, variadic }: TupleShape, by: Substitution): InstanceType {
  const packed = variadic < 0 ? undefined : items[variadic];
  if (!packed || !isTypeVarTuple(packed)) {
    return tuple(
      mapTypes(items, (item) => substitute(item, by)),
      variadic,
    );
  }
  const replacement = by(packed) ?? asArgument(packed);
  const middle = (replacement.kind === TypeKind.Instance && replacement.shape) || { items: [UNKNOWN], variadic: 0 };
  const side = (part: readonly Type[]): TupleShape => fixedShape(...part.map((item) => substitute(item, by)));
  return concatenate([side(items.slice(0, variadic)), middle, side(items.slice(variadic + 1))]);
}

export function substituteCallable(type: CallableType, by: Substitution): CallableType {
  if ((type.contains & Contains.TypeVar) === 0) return type;
  let parameters = mapTypes(type.parameters, (one) => withType(one, substitute(one.type, by)));
  if (parameters !== type.parameters && parameters.some((one) => one.isUnpacked))
    parameters = spreadUnpacked(parameters);
  const returns = type.returns && substitute(type.returns, by);
  let { paramSpec, isGradual } = type;
  const tail = paramSpec ? by(paramSpec) : undefined;
  if (tail?.kind === TypeKind.TypeVar) paramSpec = tail;
  else if (tail !== undefined) {
    const isList = tail.kind === TypeKind.Callable;
    parameters = [...parameters, ...(isList ? tail.parameters : GRADUAL_PARAMETERS)];
    paramSpec = isList ? tail.paramSpec : null;
    isGradual = !isList || tail.isGradual;
  }
  if (parameters === type.parameters && returns === type.returns && paramSpec === type.paramSpec) return type;
  const typeParameters =
    type.typeParameters.length === 0 ? type.typeParameters : type.typeParameters.filter((one) => by(one) === undefined);
  if (type.definition || returns === null)
    return type.with({ parameters, returns, paramSpec, isGradual, typeParameters });
  return callable(parameters, returns, { paramSpec, isGradual, typeParameters, binding: type.binding });
}

/** `*args: *tuple[int, str]` is two positional parameters. */
export function spreadUnpacked(parameters: readonly Parameter[]): Parameter[] {
  return parameters.flatMap((one) => {
    const shape = one.isUnpacked && one.kind === ParameterKind.VarPositional && "shape" in one.type && one.type.shape;
    // Nothing is known of these, not even how many they are.
    if (shape && shape.variadic === 0 && shape.items.length === 1 && shape.items[0] === UNKNOWN) return [one];
    return shape ? positionalParameters(shape, one.name) : [one];
  });
}

/** The arguments of `type` for the type parameters of its class. */
export function argumentsOf(type: InstanceType): Substitution {
  return pairing(type.cls.typeParameters, type.args);
}

/** `type` as an instance of its ancestor `cls`, with the type arguments carried over. */
export function upcast(type: InstanceType, cls: ClassInfo): InstanceType | undefined {
  if (type.cls === cls) return type;
  const ancestor = type.cls.ancestor(cls);
  if (ancestor === undefined || (ancestor.contains & Contains.TypeVar) === 0) return ancestor;
  type.ancestors ??= new Memo();
  return type.ancestors.get(cls) ?? type.ancestors.of(cls, () => substituteInstance(ancestor, argumentsOf(type)));
}

/** The items of a tuple, or of an instance of a subclass of `tuple`. */
export function shapeOf(type: Type): TupleShape | null {
  if (type.kind !== TypeKind.Instance) return null;
  if (type.shape) return type.shape;
  for (const entry of type.cls.mro) if (entry.shape) return upcast(type, entry.cls)?.shape ?? null;
  return null;
}

/** An alias that is its own member with other arguments, as in `T | Tree[list[T]]`, would never end. */
const MAX_SELF_NESTING = 4;
const expanding: AliasDefinition[] = [];

/** Looks through references to recursive aliases, at the top and in a union. */
export function expand(type: Type): Type {
  if (type.kind === TypeKind.Union) {
    return type.hasAlias ? mapUnion(type, expand) : type;
  }
  if (type.kind !== TypeKind.Alias) return type;
  if (type.expansion === null) {
    const value = type.definition.value();
    if (value === null || expanding.filter((one) => one === type.definition).length >= MAX_SELF_NESTING) return UNKNOWN;
    // Set first, so that an alias that is its own member ends.
    type.expansion = UNKNOWN;
    const variables = type.definition.typeParameters();
    expanding.push(type.definition);
    try {
      type.expansion = expand(substitute(value, pairing(variables, completeArguments(variables, type.args))));
    } finally {
      expanding.pop();
    }
  }
  return type.expansion;
}

/** Fills the gaps in `given` with each variable's default, or else with the unknown. */
export function completeArguments(variables: readonly TypeVarType[], given: readonly (Type | undefined)[]): Type[] {
  const args: Type[] = [];
  const earlier: Substitution = (used) => {
    const index = variables.findIndex((variable) => variable.definition === used.definition);
    return args[index] ?? unknownArgument(used);
  };
  variables.forEach((variable, index) => {
    const fallback = given[index] ? null : variable.definition.defaultType();
    args.push(given[index] ?? (fallback ? substitute(fallback, earlier) : unknownArgument(variable)));
  });
  return args;
}

/** An instance of `cls` as its bare name means in an annotation. */
export function defaultInstance(cls: ClassInfo): InstanceType {
  const variables = cls.typeParameters;
  return variables.length === 0 ? instance(cls) : instance(cls, completeArguments(variables, []));
}

export function unknownInstance(cls: ClassInfo): InstanceType {
  return instance(cls, cls.typeParameters.map(unknownArgument));
}

/** The class object that a `class` statement makes. */
export function classValue(cls: ClassInfo): ClassType {
  if (cls.objectType) return cls.objectType;
  const type = classObject(defaultInstance(cls), { isExact: true, isBare: cls.typeParameters.length > 0 });
  cls.objectType = type;
  return type;
}

export function erase(type: Type, variables: readonly TypeVarType[]): Type {
  return substitute(type, (variable) => (variables.includes(variable) ? unknownArgument(variable) : undefined));
}

/** The variables that `type` mentions and does not bind, in order of appearance. */
export function freeVariables(type: Type, into: TypeVarType[] = []): TypeVarType[] {
  if ((type.contains & Contains.TypeVar) === 0) return into;
  const visit = (parts: readonly Type[], found = into): void => {
    for (const part of parts) freeVariables(part, found);
  };
  switch (type.kind) {
    case TypeKind.TypeVar:
      if (!into.includes(type.original)) into.push(type.original);
      break;
    case TypeKind.Instance:
    case TypeKind.Alias:
      visit(type.kind === TypeKind.Instance && type.shape ? type.shape.items : type.args);
      break;
    case TypeKind.Class:
      freeVariables(type.instance, into);
      break;
    case TypeKind.Union:
      visit(type.members);
      break;
    case TypeKind.Overloaded:
      visit(type.overloads);
      break;
    case TypeKind.Callable: {
      const found: TypeVarType[] = [];
      for (const one of type.parameters) freeVariables(one.type, found);
      if (type.paramSpec) freeVariables(type.paramSpec, found);
      if (type.returns) freeVariables(type.returns, found);
      visit(found.filter((variable) => !type.typeParameters.includes(variable)));
      break;
    }
  }
  return into;
}

export function mentions(type: Type, variables: readonly TypeVarType[]): boolean {
  if ((type.contains & Contains.TypeVar) === 0) return false;
  if (type.kind === TypeKind.TypeVar) return variables.includes(type.original);
  return freeVariables(type).some((variable) => variables.includes(variable));
}
