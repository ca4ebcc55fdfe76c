/** What a type is. Instances, class objects and unions are interned, so equal ones are mostly one object. */

import type { SourceModule } from "../modules/source-module.ts";
import type { Memo } from "../query/memo.ts";
import type { ParameterKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "./class-info.ts";
import type { Contents } from "./class-model.ts";
import type { AliasDefinition, FunctionInfo, TypeVarDefinition } from "./definitions.ts";

export enum TypeKind {
  /** Not known, which is never an error. Distinct from a written `Any`. */
  Unknown,
  Any,
  Never,
  Instance,
  Class,
  Union,
  Callable,
  Overloaded,
  TypeVar,
  Module,
  /** A reference to an alias from inside its own definition. */
  Alias,
}

/** What stands anywhere inside a type, so that most walks can stop at its root. */
export enum Contains {
  Nothing = 0,
  TypeVar = 1,
  Any = 2,
  Unknown = 4,
  /** A literal or class object that was inferred from a value, and widens when it is stored. */
  Fresh = 8,
  Loose = 16,
  Gradual = 22,
}

let nextId = 0;

export function containsOf(types: readonly Type[]): number {
  let contains = 0;
  for (const type of types) contains |= type.contains;
  return contains;
}

export class SimpleType {
  readonly id = nextId++;
  constructor(
    readonly kind: TypeKind.Unknown | TypeKind.Any | TypeKind.Never,
    readonly contains: number,
  ) {}
}

export const UNKNOWN = new SimpleType(TypeKind.Unknown, Contains.Unknown);
export const ANY = new SimpleType(TypeKind.Any, Contains.Any);
export const NEVER = new SimpleType(TypeKind.Never, Contains.Nothing);
export const NO_TYPES: readonly never[] = [];

/** An enum member or a sentinel. */
export class NamedValue {
  constructor(
    readonly name: string,
    readonly isSentinel: boolean,
    readonly value: () => Type,
  ) {}
}

/** The `literal` of `LiteralString`. */
export const ANY_LITERAL = Symbol("LiteralString");

export type LiteralValue = string | number | bigint | boolean | NamedValue | typeof ANY_LITERAL;

export interface TupleShape {
  readonly items: readonly Type[];
  /** The index of the item that repeats, or that is a `TypeVarTuple`; -1 for a fixed length. */
  readonly variadic: number;
}

/** What is known of a value beyond its class. */
export type Payload =
  | {
      readonly is: "property";
      readonly getter: Type | null;
      readonly setter: Type | null;
      readonly deleter: Type | null;
    }
  | { readonly is: "typeVar"; readonly definition: TypeVarDefinition }
  | {
      readonly is: "specialForm";
      readonly name: string /** The stubs pass off a real class as this form. */;
      readonly isClass?: boolean;
    }
  /** The run-time object of a type expression. `isAnnotated`: it came from `Annotated[...]`. */
  | { readonly is: "form"; readonly type: Type; readonly isAnnotated: boolean }
  | { readonly is: "alias"; readonly definition: AliasDefinition }
  | { readonly is: "newType"; readonly cls: ClassInfo }
  | { readonly is: "super"; readonly after: ClassInfo; readonly receiver: Type }
  | { readonly is: "components"; readonly paramSpec: TypeVarType; readonly part: "args" | "kwargs" }
  /** `TypeGuard[T]` and `TypeIs[T]` are instances of `bool`, `TypeForm[T]` of `object`, with `T` as the argument. */
  | { readonly is: "TypeGuard" | "TypeIs" | "TypeForm" }
  /** An open container of a library's, whose model knows what this one holds. */
  | { readonly is: "modelled"; readonly contents: Contents }
  /** `functools.partial`, with the parameters that remain. */
  | { readonly is: "partial"; readonly signature: Type };

export class InstanceType {
  readonly kind = TypeKind.Instance;
  readonly id = nextId++;
  readonly contains: number;
  /** For a fresh literal, the same literal as if it were declared. */
  regular: InstanceType = this;
  /** Memoised by later layers. */
  members: Memo<string, Type> | null = null;
  ancestors: Memo<ClassInfo, InstanceType> | null = null;
  classObject: ClassType | null = null;

  constructor(
    readonly cls: ClassInfo,
    /** One for each type parameter: a tuple for a `TypeVarTuple`, a callable for a `ParamSpec`. */
    readonly args: readonly Type[],
    readonly literal: LiteralValue | undefined,
    /** Only on `tuple` itself. */
    readonly shape: TupleShape | null,
    readonly payload: Payload | null,
    contains: number,
  ) {
    this.contains = contains;
  }
}

export interface Exactness {
  /** It is this very class, and no subclass. */
  readonly isExact: boolean;
  /** A generic class without type arguments, which a call solves. */
  readonly isBare: boolean;
}

export const ANY_SUBCLASS: Exactness = { isExact: false, isBare: false };

/** A class object: `type[C]`. */
export class ClassType implements Exactness {
  readonly isExact: boolean;
  readonly isBare: boolean;
  readonly kind = TypeKind.Class;
  readonly id = nextId++;
  readonly contains: number;
  members: Memo<string, Type> | null = null;

  constructor(
    readonly instance: InstanceType | TypeVarType | SimpleType,
    { isExact, isBare }: Exactness,
  ) {
    this.isExact = isExact;
    this.isBare = isBare;
    this.contains = (instance.contains & ~Contains.Fresh) | (isExact ? Contains.Fresh : 0);
  }
}

export class UnionType {
  readonly kind = TypeKind.Union;
  readonly id = nextId++;
  readonly contains: number;
  /** The ids of the members' regular forms, for a large union. */
  memberIds: Set<number> | null = null;
  /** The parts that it was written as, if some are aliases. Only printing looks at them. */
  spelling: readonly Type[] | null = null;

  constructor(
    readonly members: readonly Type[],
    /**
     * Gathered from unannotated code, which may know which member it holds.
     * What suits any one member suits the whole.
     */
    readonly isLoose: boolean,
    contains = containsOf(members),
    readonly hasAlias = members.some((member) => member.kind === TypeKind.Alias),
  ) {
    this.contains = contains | (isLoose ? Contains.Loose : 0);
  }
}

export interface Parameter {
  readonly kind: ParameterKind;
  /** Empty for a parameter of `Callable[[...], R]`. */
  readonly name: string;
  /** Of each argument; of all of them together, as a tuple, if `isUnpacked`. */
  readonly type: Type;
  readonly hasDefault: boolean;
  readonly isAnnotated: boolean;
  /** `*args: *Ts`, or a `**kwargs` that stands for the unnamed items of a typed dict. */
  readonly isUnpacked: boolean;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** Null when it is inferred from the body. */
  readonly returns: Type | null;
  /** What a call solves. */
  readonly typeParameters: readonly TypeVarType[];
  /** More parameters follow: `*args: P.args, **kwargs: P.kwargs`. */
  readonly paramSpec: TypeVarType | null;
  /** Its `*args` and `**kwargs` stand for `...`. */
  readonly isGradual: boolean;
  readonly definition: FunctionInfo | null;
  /** What it does as an attribute of a class. */
  readonly binding: "instance" | "class" | "static" | "bound";
}

export class CallableType implements Signature {
  readonly kind = TypeKind.Callable;
  readonly id = nextId++;
  readonly contains: number;
  readonly parameters: readonly Parameter[];
  readonly returns: Type | null;
  readonly typeParameters: readonly TypeVarType[];
  readonly paramSpec: TypeVarType | null;
  readonly isGradual: boolean;
  readonly definition: FunctionInfo | null;
  readonly binding: Signature["binding"];

  constructor(signature: Signature) {
    this.parameters = signature.parameters;
    this.returns = signature.returns;
    this.typeParameters = signature.typeParameters;
    this.paramSpec = signature.paramSpec;
    this.isGradual = signature.isGradual;
    this.definition = signature.definition;
    this.binding = signature.binding;
    let contains = signature.returns === null ? Contains.Unknown : signature.returns.contains;
    for (const parameter of signature.parameters) contains |= parameter.type.contains;
    this.contains = (contains & ~Contains.Fresh) | (signature.paramSpec ? Contains.TypeVar : 0);
  }

  get returnType(): Type {
    return this.returns ?? this.definition?.inferredReturn() ?? UNKNOWN;
  }

  with(changes: Partial<Signature>): CallableType {
    return new CallableType({
      parameters: changes.parameters ?? this.parameters,
      returns: changes.returns === undefined ? this.returns : changes.returns,
      typeParameters: changes.typeParameters ?? this.typeParameters,
      paramSpec: changes.paramSpec === undefined ? this.paramSpec : changes.paramSpec,
      isGradual: changes.isGradual ?? this.isGradual,
      definition: changes.definition === undefined ? this.definition : changes.definition,
      binding: changes.binding ?? this.binding,
    });
  }
}

export class OverloadedType {
  readonly kind = TypeKind.Overloaded;
  readonly id = nextId++;
  readonly contains: number;

  constructor(readonly overloads: readonly CallableType[]) {
    this.contains = containsOf(overloads);
  }
}

/** A type variable in the scope that binds it. `Self` is one, bound by its class. */
export class TypeVarType {
  readonly kind = TypeKind.TypeVar;
  readonly id = nextId++;
  readonly contains = Contains.TypeVar;
  /** The variable without any narrowing. */
  readonly original: TypeVarType;
  classObject: ClassType | null = null;
  narrowings: Map<Type, TypeVarType> | null = null;

  constructor(
    readonly definition: TypeVarDefinition,
    /** The name of the class, function or alias that binds it. */
    readonly scopeName: string,
    /** What a test has shown the value to be as well. */
    readonly narrowedTo: Type | null = null,
    original: TypeVarType | null = null,
  ) {
    this.original = original ?? this;
  }
}

export class ModuleType {
  readonly kind = TypeKind.Module;
  readonly id = nextId++;
  readonly contains = Contains.Nothing;

  constructor(
    readonly module: SourceModule,
    readonly member: (name: string, asker?: SourceModule) => Type | undefined,
  ) {}
}

export class AliasType {
  readonly kind = TypeKind.Alias;
  readonly id = nextId++;
  readonly contains: number;
  expansion: Type | null = null;

  constructor(
    readonly definition: AliasDefinition,
    readonly args: readonly Type[],
  ) {
    this.contains = containsOf(args);
  }
}

export type Type =
  | SimpleType
  | InstanceType
  | ClassType
  | UnionType
  | CallableType
  | OverloadedType
  | TypeVarType
  | ModuleType
  | AliasType;

export type FunctionType = CallableType | OverloadedType;

/** `Any` or `Unknown`. */
export function isDynamic(type: Type): boolean {
  return type.kind <= TypeKind.Any;
}

export function isFunction(type: Type): type is FunctionType {
  return type.kind === TypeKind.Callable || type.kind === TypeKind.Overloaded;
}

export function signaturesOf(type: FunctionType): readonly CallableType[] {
  return type.kind === TypeKind.Callable ? [type] : type.overloads;
}
