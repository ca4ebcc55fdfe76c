/** Functions, type variables and aliases as they are defined. `inference/` fills in their lazy parts. */

import type { Declaration } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { FunctionDefNode } from "../syntax/nodes.ts";
import type { ClassInfo } from "./class-info.ts";
import type { AliasType, CallableType, Type, TypeVarType } from "./type.ts";

export enum FunctionFlag {
  Abstract = 1,
  Final = 2,
  Override = 4,
  Overload = 8,
  NoTypeCheck = 16,
  /** A decorator may have replaced it, so its signature says nothing certain about run time. */
  Wrapped = 32,
  /** Beside `Wrapped`: a decorator is not known to return the function itself, and so may change how a call ends. */
  AltersOutcome = 64,
  /** Nor is it known to hand the arguments on as they are. */
  AltersArguments = 128,
  Opaque = Wrapped | AltersOutcome | AltersArguments,
}

/** The defaults that a `dataclass_transform` gives to the classes that it builds. */
export interface DataclassTransform {
  readonly eq: boolean;
  readonly order: boolean;
  readonly kwOnly: boolean;
  readonly frozen: boolean;
  readonly fieldSpecifiers: readonly Type[];
}

export interface FunctionInfo {
  readonly name: string;
  /** `Class.method` or `function`. */
  readonly qualifiedName: string;
  readonly module: SourceModule;
  readonly owner: ClassInfo | null;
  /** Both null for a function that a class builder writes. */
  readonly node: FunctionDefNode | null;
  readonly declaration: Declaration | null;
  /** `module.name` for a top-level function of the standard library, else empty. */
  readonly knownAs: string;
  flags: number;
  /** The message of `@deprecated`. */
  deprecation: string | null;
  transform: DataclassTransform | null;
  /** What a library's decorator has set on it. */
  attributes?: ReadonlyMap<string, Type>;
  inferredReturn(): Type;
}

export enum Variance {
  /** Nothing constrains it. */
  Bivariant = 0,
  Covariant = 1,
  Contravariant = 2,
  Invariant = 3,
}

export interface TypeVarDefinition {
  readonly name: string;
  readonly form: "TypeVar" | "TypeVarTuple" | "ParamSpec" | "Self";
  /** Null when it is inferred. */
  readonly variance: Variance | null;
  /** Written with `[T]`, not with `TypeVar("T")`. */
  readonly hasOwnSyntax: boolean;
  bound(): Type | null;
  constraints(): readonly Type[];
  /** It may mention other type variables, which match by definition. */
  defaultType(): Type | null;
}

export interface AliasDefinition {
  readonly name: string;
  /** Made by `type X = ...` or `TypeAliasType`, so it is an object of its own at run time. */
  readonly isObject: boolean;
  /** Interned references to it, by their arguments. */
  readonly references: Map<string, AliasType>;
  typeParameters(): readonly TypeVarType[];
  /** Null while it is being evaluated. */
  value(): Type | null;
}

/** False where annotations change the parameters from those that CPython binds, as `Unpack` and `__name` do. */
export function bindsAsWritten({ definition, parameters }: CallableType): boolean {
  const written = definition?.node?.parameters;
  if (!written) return true;
  return (
    written.length === parameters.length &&
    parameters.every((one, index) => one.kind === written[index].kind && !one.isUnpacked)
  );
}
