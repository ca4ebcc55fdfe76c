/** Makes instances, literals, tuples, class objects and callables, each once. */

import { perAnalysis } from "../query/database.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "./class-info.ts";
import type { AliasDefinition } from "./definitions.ts";
import { InternTable } from "./interning.ts";
import type { KnownClass } from "./known-classes.ts";
import type { Exactness } from "./type.ts";
import {
  AliasType,
  ANY,
  ANY_LITERAL,
  ANY_SUBCLASS,
  CallableType,
  ClassType,
  Contains,
  containsOf,
  type FunctionType,
  InstanceType,
  type LiteralValue,
  NEVER,
  NO_TYPES,
  OverloadedType,
  type Parameter,
  type Payload,
  type Signature,
  type TupleShape,
  type Type,
  TypeKind,
  TypeVarType,
  UNKNOWN,
} from "./type.ts";
import { idsKey, mapUnion, union } from "./unions.ts";
import { knownClass, universe } from "./universe.ts";

export function instance(cls: ClassInfo, args: readonly Type[] = NO_TYPES): InstanceType {
  if (args.length === 0) {
    cls.plainInstance ??= new InstanceType(cls, NO_TYPES, undefined, null, null, Contains.Nothing);
    return cls.plainInstance;
  }
  if (cls.knownAs === "tuple") return tuple(args, 0);
  cls.instances ??= new InternTable();
  const known = cls.instances.get(args);
  if (known) return known;
  const type = new InstanceType(cls, args.slice(), undefined, null, null, containsOf(args) & ~Contains.Fresh);
  return cls.instances.add(type.args, 0, type);
}

export function known(knownAs: KnownClass, ...args: Type[]): InstanceType {
  return instance(knownClass(knownAs), args);
}

export const objectType = perAnalysis(() => known("object"));
export const noneType = perAnalysis(() => known("types.NoneType"));
export const boolType = perAnalysis(() => known("bool"));
export const intType = perAnalysis(() => known("int"));
export const strType = perAnalysis(() => known("str"));
const tupleClass = perAnalysis(() => knownClass("tuple"));

export function isNone(type: Type): boolean {
  return type.kind === TypeKind.Instance && type.cls.knownAs === "types.NoneType";
}

export function isKnown(type: Type, knownAs: KnownClass): boolean {
  return type.kind === TypeKind.Instance && type.cls.knownAs === knownAs;
}

export function literal(cls: ClassInfo, value: LiteralValue): InstanceType {
  return freshLiteral(cls, value).regular;
}

/** A literal that comes from a value, and widens to its class when it is stored. */
export function freshLiteral(cls: ClassInfo, value: LiteralValue): InstanceType {
  cls.literals ??= new Map();
  let type = cls.literals.get(value);
  if (type === undefined) {
    const regular = new InstanceType(cls, NO_TYPES, value, null, null, Contains.Nothing);
    type = new InstanceType(cls, NO_TYPES, value, null, null, Contains.Fresh);
    type.regular = regular;
    cls.literals.set(value, type);
  }
  return type;
}

export function literalString(): InstanceType {
  return literal(strType().cls, ANY_LITERAL);
}

export function stringValue(type: Type): string | undefined {
  if (type.kind !== TypeKind.Instance || typeof type.literal !== "string") return undefined;
  return type.cls.knownAs === "str" ? type.literal : undefined;
}

export function withPayload(base: InstanceType, payload: Payload): InstanceType {
  const contains = base.contains | (payload.is === "components" ? Contains.TypeVar : 0);
  return new InstanceType(base.cls, base.args, undefined, base.shape, payload, contains);
}

const MARKERS = {
  TypeGuard: { is: "TypeGuard" },
  TypeIs: { is: "TypeIs" },
  TypeForm: { is: "TypeForm" },
} as const satisfies Record<string, Payload>;

export type Marker = keyof typeof MARKERS;

/** `TypeGuard[argument]`, `TypeIs[argument]` or `TypeForm[argument]`. */
export function marked(marker: Marker, argument: Type): InstanceType {
  const cls = (marker === "TypeForm" ? objectType() : boolType()).cls;
  const [args, variant] = [[argument], marker === "TypeIs" ? 1 : 2];
  cls.instances ??= new InternTable();
  const known = cls.instances.get(args, variant);
  if (known) return known;
  const type = new InstanceType(cls, args, undefined, null, MARKERS[marker], argument.contains & ~Contains.Fresh);
  return cls.instances.add(args, variant, type);
}

export function markerOf(type: Type): Marker | null {
  const is = type.kind === TypeKind.Instance ? type.payload?.is : undefined;
  return is === "TypeGuard" || is === "TypeIs" || is === "TypeForm" ? is : null;
}

export function isTypeVarTuple(type: Type): type is TypeVarType {
  return type.kind === TypeKind.TypeVar && type.definition.form === "TypeVarTuple";
}

export function tuple(items: readonly Type[], variadic = -1): InstanceType {
  const cls = tupleClass();
  const table = universe().tuples;
  const known = table.get(items, variadic);
  if (known) return known;
  const element = union(items.map((item) => (isTypeVarTuple(item) ? objectType() : item)));
  const shape = { items: items.slice(), variadic };
  return table.add(shape.items, variadic, new InstanceType(cls, [element], undefined, shape, null, containsOf(items)));
}

/** `tuple[element, ...]`. */
export function tupleOf(element: Type): InstanceType {
  return tuple([element], 0);
}

/** The tuple with the items of all `shapes`. Two parts of unknown length merge into one. */
export function concatenate(shapes: readonly TupleShape[]): InstanceType {
  let items: Type[] = [];
  let variadic = -1;
  for (const shape of shapes) {
    shape.items.forEach((item, index) => {
      if (index === shape.variadic && variadic >= 0) {
        const merged = [...items.slice(variadic), item].map((part) => (isTypeVarTuple(part) ? objectType() : part));
        items = [...items.slice(0, variadic), union(merged)];
        return;
      }
      if (index === shape.variadic) variadic = items.length;
      items.push(item);
    });
  }
  return tuple(items, variadic);
}

export function fixedShape(...items: Type[]): TupleShape {
  return { items, variadic: -1 };
}

/** `type[type]`, distributed over a union. */
export function classOf(type: Type): Type {
  switch (type.kind) {
    case TypeKind.Instance: {
      const plain = type.literal !== undefined || markerOf(type) ? instance(type.cls) : type;
      plain.classObject ??= new ClassType(plain, ANY_SUBCLASS);
      return plain.classObject;
    }
    case TypeKind.TypeVar:
      type.classObject ??= new ClassType(type, ANY_SUBCLASS);
      return type.classObject;
    case TypeKind.Unknown:
    case TypeKind.Any:
      return classObject(type, ANY_SUBCLASS);
    case TypeKind.Never:
      return NEVER;
    case TypeKind.Union:
      return mapUnion(type, classOf);
    case TypeKind.Class: {
      const of = pastVariable(type.instance);
      return classOf(of.kind === TypeKind.Instance ? metaclassOf(of.cls) : known("type"));
    }
    default:
      return classObject(UNKNOWN, ANY_SUBCLASS);
  }
}

/** The class itself, and no subclass of it. */
export function exactClass(of: ClassType["instance"]): ClassType {
  return classObject(of, { isExact: true, isBare: false });
}

/** Null unless the value is one class itself, and no subclass of it. */
export function exactClassIn(value: Type): ClassInfo | null {
  return value.kind === TypeKind.Class && value.isExact && value.instance.kind === TypeKind.Instance
    ? value.instance.cls
    : null;
}

export function classObject(of: ClassType["instance"], exactness: Exactness): ClassType {
  const { isExact, isBare } = exactness;
  if (!isExact && !isBare && (of.kind === TypeKind.Instance || of.kind === TypeKind.TypeVar)) {
    of.classObject ??= new ClassType(of, ANY_SUBCLASS);
    return of.classObject;
  }
  const table = universe().classObjects;
  const key = of.id * 4 + (isExact ? 1 : 0) + (isBare ? 2 : 0);
  let type = table.get(key);
  if (type === undefined) {
    type = new ClassType(of, exactness);
    table.set(key, type);
  }
  return type;
}

export function metaclassOf(cls: ClassInfo): InstanceType {
  return cls.header.metaclass ?? known("type");
}

export function parameter(kind: ParameterKind, name: string, type: Type, hasDefault = false): Parameter {
  return { kind, name, type, hasDefault, isAnnotated: true, isUnpacked: false };
}

export function withType(original: Parameter, type: Type): Parameter {
  if (type === original.type) return original;
  const { kind, name, hasDefault, isAnnotated, isUnpacked } = original;
  return { kind, name, type, hasDefault, isAnnotated, isUnpacked };
}

export const GRADUAL_PARAMETERS: readonly Parameter[] = [
  parameter(ParameterKind.VarPositional, "args", ANY),
  parameter(ParameterKind.VarKeyword, "kwargs", ANY),
];

export function callable(parameters: readonly Parameter[], returns: Type, more: Partial<Signature> = {}): CallableType {
  const signature: Signature = {
    parameters,
    returns,
    typeParameters: more.typeParameters ?? NO_TYPES,
    paramSpec: more.paramSpec ?? null,
    isGradual: more.isGradual ?? false,
    definition: more.definition ?? null,
    binding: more.binding ?? "instance",
  };
  if (signature.definition || signature.typeParameters.length > 0) return new CallableType(signature);
  let key = `${returns.id}${signature.binding}${signature.paramSpec?.id ?? signature.isGradual}`;
  for (const { kind, name, type, hasDefault, isUnpacked } of parameters) {
    key += `,${kind}${name}:${type.id}${hasDefault ? "=" : ""}${isUnpacked ? "*" : ""}`;
  }
  const table = universe().callables;
  let type = table.get(key);
  if (type === undefined) {
    type = new CallableType(signature);
    table.set(key, type);
  }
  return type;
}

/** `Callable[..., returns]`. With `Never` as the result, it is the argument `...` of a `ParamSpec`. */
export function gradualCallable(returns: Type): CallableType {
  return callable(GRADUAL_PARAMETERS, returns, { isGradual: true });
}

/** The parameters of a signature as the argument of a `ParamSpec`. */
export function parameterList(signature: Pick<Signature, "parameters" | "paramSpec" | "isGradual">): Type {
  const { parameters, paramSpec, isGradual } = signature;
  return paramSpec && parameters.length === 0 ? paramSpec : callable(parameters, NEVER, { paramSpec, isGradual });
}

export function overloaded(signatures: readonly CallableType[]): FunctionType {
  return signatures.length === 1 ? signatures[0] : new OverloadedType(signatures);
}

/** The parameters that take the items of `shape` by position. */
export function positionalParameters(shape: TupleShape, name = "args"): Parameter[] {
  const { items, variadic } = shape;
  const leading = variadic < 0 ? items : items.slice(0, variadic);
  const parameters = leading.map((item) => parameter(ParameterKind.PositionalOnly, "", item));
  if (variadic < 0) return parameters;
  const isPlain = variadic === items.length - 1 && !isTypeVarTuple(items[variadic]);
  const rest = parameter(
    ParameterKind.VarPositional,
    name,
    isPlain ? items[variadic] : tuple(items.slice(variadic), 0),
  );
  parameters.push(isPlain ? rest : { ...rest, isUnpacked: true });
  return parameters;
}

export function aliasReference(definition: AliasDefinition, args: readonly Type[]): AliasType {
  const key = idsKey(args);
  let type = definition.references.get(key);
  if (type === undefined) {
    type = new AliasType(definition, args);
    definition.references.set(key, type);
  }
  return type;
}

/** The argument that stands for a type parameter in its own scope. */
export function asArgument(variable: TypeVarType): Type {
  return isTypeVarTuple(variable) ? tuple([variable], 0) : variable;
}

/** The argument that says nothing about `variable`. */
export function unknownArgument(variable: TypeVarType): Type {
  const form = variable.definition.form;
  return form === "TypeVarTuple" ? tupleOf(UNKNOWN) : form === "ParamSpec" ? gradualCallable(NEVER) : UNKNOWN;
}

/** `variable`, known to be a `type` as well. */
export function narrowedVariable(variable: TypeVarType, type: Type): TypeVarType {
  const original = variable.original;
  original.narrowings ??= new Map();
  let narrowed = original.narrowings.get(type);
  if (narrowed === undefined) {
    narrowed = new TypeVarType(original.definition, original.scopeName, type, original);
    original.narrowings.set(type, narrowed);
  }
  return narrowed;
}

/** What every value of the variable is. */
export function upperBound(variable: TypeVarType): Type {
  if (variable.narrowedTo) return variable.narrowedTo;
  const constraints = variable.definition.constraints();
  return constraints.length > 0 ? union(constraints) : (variable.definition.bound() ?? objectType());
}

/** A type variable's upper bound. Any other type stands for itself. */
export function pastVariable(type: Type): Type {
  return type.kind === TypeKind.TypeVar ? upperBound(type) : type;
}
