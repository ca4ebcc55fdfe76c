/** Function definitions: their signatures, their overloads and the types of their parameters. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import { type FunctionDefNode, ParameterKind, type ParameterNode } from "../../syntax/nodes.ts";
import { callable, classOf, known, objectType, overloaded, strType, tupleOf, withPayload } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type DataclassTransform, FunctionFlag, type FunctionInfo } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import {
  ANY,
  CallableType,
  isDynamic,
  type Parameter,
  type Signature,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
} from "../../types/type.ts";
import { defersAnnotations, TypeScope, typeOf } from "../annotations/type-expressions.ts";
import { ownSyntaxVariables } from "../annotations/type-variables.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { evaluateIn } from "../context.ts";
import { asPromised } from "../declarations.ts";
import { decorateFunction } from "./decorators.ts";
import { inferReturn } from "./inferred-returns.ts";
import { declareParameter, legacyPositionalCount, trailingParamSpec } from "./parameters.ts";
import { isUsedAsPlainFunction } from "./receivers.ts";

const IMPLICIT_CLASS_METHODS = new Set(["__init_subclass__", "__class_getitem__"]);

/** What the annotations of a function say. */
interface Header {
  readonly signature: CallableType;
  /** Of each parameter as a variable in the body. */
  readonly variableTypes: readonly Type[];
  /** As written: without the coroutine around it. */
  readonly returns: Type | null;
}

export class FunctionDefinition implements FunctionInfo {
  readonly name: string;
  readonly qualifiedName: string;
  readonly module: SourceModule;
  readonly owner: ClassInfo | null;
  readonly knownAs: string;
  flags = 0;
  deprecation: string | null = null;
  transform: DataclassTransform | null = null;
  attributes?: ReadonlyMap<string, Type>;
  private readonly ownVariables: TypeVarType[];
  private readonly header = new Lazy<Header | null>(() => this.readHeader(null), null);
  private readonly decorated = new Lazy<Type>(() => this.decorate(), UNKNOWN);

  constructor(
    readonly declaration: Declaration,
    readonly node: FunctionDefNode,
  ) {
    const { scope } = declaration;
    this.name = node.name.name;
    this.module = moduleOf(scope);
    this.owner = scope.kind === ScopeKind.Class && scope.declaration ? classOfDeclaration(scope.declaration) : null;
    this.qualifiedName = this.owner ? `${this.owner.qualifiedName}.${this.name}` : this.name;
    this.knownAs = scope.kind === ScopeKind.Module ? knownName(this.module, this.name) : "";
    this.ownVariables = ownSyntaxVariables(headerScope(declaration), declaration);
  }

  /** Before its decorators. */
  signature(): CallableType {
    return this.header.get()?.signature ?? callable([], UNKNOWN, { isGradual: true });
  }

  /** After its decorators, which also set `flags`. */
  type(): Type {
    return this.decorated.get();
  }

  variables(): readonly TypeVarType[] {
    this.header.get();
    return this.ownVariables;
  }

  declaredReturn(): Type | null {
    return this.header.get()?.returns ?? null;
  }

  parameterType(node: ParameterNode): Type {
    return this.header.get()?.variableTypes[this.node.parameters.indexOf(node)] ?? UNKNOWN;
  }

  inferredReturn(): Type {
    return this.asResult(inferredReturnOf(this.declaration));
  }

  checkHeader(findings: Finding[]): void {
    this.header.get();
    const { parameters, returns } = this.node;
    if (returns !== null || parameters.some(({ annotation }) => annotation !== null)) this.readHeader(findings);
  }

  get isGenerator(): boolean {
    return !this.module.isStub && hasYield(this.declaration);
  }

  get binding(): Signature["binding"] {
    const { node, name, owner } = this;
    if (owner === null) return "instance";
    if (name === "__new__") return "static";
    if (IMPLICIT_CLASS_METHODS.has(name)) return "class";
    if (node.decorators.length === 0) return "instance";
    const has = (decorator: string): boolean =>
      isDecoratedWith(this.declaration, decorator) || isDecoratedWith(this.declaration, `abstract${decorator}`);
    if (has("staticmethod")) return "static";
    return has("classmethod") ? "class" : "instance";
  }

  private asResult(returned: Type): Type {
    return this.node.isAsync && !this.isGenerator ? known("types.CoroutineType", ANY, ANY, returned) : returned;
  }

  private decorate(): Type {
    if (this.node.decorators.length === 0) return this.signature();
    return evaluateIn(this.declaration.scope, (context) => decorateFunction(this, context));
  }

  /** The type of an unannotated first parameter. */
  private receiverType(): Type {
    const { owner, binding, name } = this;
    if (owner === null || (binding === "static" && name !== "__new__")) return UNKNOWN;
    if (binding !== "instance") return classOf(owner.selfType);
    return isUsedAsPlainFunction(this.declaration) ? UNKNOWN : owner.selfType;
  }

  private readHeader(findings: Finding[] | null): Header {
    const { node, declaration } = this;
    const header = headerScope(declaration);
    const scope = new TypeScope(header, findings, {
      isDeferred: defersAnnotations(header),
      own: this.ownVariables,
      unbound: "bind",
      ownerName: this.name,
    });
    const isUnchecked = isDecoratedWith(declaration, "no_type_check");
    const paramSpec = isUnchecked ? null : trailingParamSpec(node.parameters, scope, this.ownVariables);
    const parameters: Parameter[] = [];
    const variableTypes: Type[] = [];
    const legacyCount = legacyPositionalCount(node.parameters, this.owner !== null && this.binding !== "static");
    node.parameters.forEach((one, index) => {
      const annotation = isUnchecked ? null : one.annotation;
      if (paramSpec && index >= node.parameters.length - 2) {
        const part = one.kind === ParameterKind.VarPositional ? "args" : "kwargs";
        const holder = part === "args" ? tupleOf(objectType()) : known("dict", strType(), objectType());
        variableTypes.push(
          paramSpec.kind === TypeKind.TypeVar ? withPayload(holder, { is: "components", paramSpec, part }) : UNKNOWN,
        );
        return;
      }
      const kind = index < legacyCount ? ParameterKind.PositionalOnly : one.kind;
      const implicit = index === 0 && kind <= ParameterKind.Standard && !annotation ? this.receiverType() : UNKNOWN;
      const declared = declareParameter(one, kind, annotation, implicit, scope);
      parameters.push(...declared.parameters);
      variableTypes.push(declared.variableType);
    });
    const returns = node.returns && !isUnchecked ? typeOf(node.returns, scope) : null;
    const isOpen = (kind: ParameterKind): boolean => parameters.some((one) => one.kind === kind && isDynamic(one.type));
    const signature = new CallableType({
      parameters,
      returns: returns ? this.asResult(asPromised(returns, this.module)) : null,
      typeParameters: this.ownVariables,
      paramSpec: paramSpec?.kind === TypeKind.TypeVar ? paramSpec : null,
      isGradual: isOpen(ParameterKind.VarPositional) && isOpen(ParameterKind.VarKeyword),
      definition: this,
      binding: this.binding,
    });
    return { signature, variableTypes, returns };
  }
}

/** `int` for a builtin, `module.name` for the rest of the standard library, else empty. */
export function knownName(module: SourceModule, name: string): string {
  if (module.name === "typing_extensions") return `typing.${name}`;
  if (module.origin !== Origin.Typeshed) return "";
  return module.name === "builtins" ? name : `${module.name}.${name}`;
}

export const functionOf = memoised((declaration: Declaration): FunctionDefinition => {
  if (declaration.source.kind !== SourceKind.Function) throw new Error("not a function");
  return new FunctionDefinition(declaration, declaration.source.node);
});

const inferredReturnOf = query("result", (definition: Declaration): Type => inferReturn(functionOf(definition)), {
  unfinished: UNKNOWN,
  cycles: "discard-cycles",
});

const hasYield = query(
  "generator",
  (definition: Declaration): boolean =>
    functionOf(definition).node.body.mayHold("yield") && bodyScope(definition).execution.yields.length > 0,
  { unfinished: false },
);

function isOverload(declaration: Declaration): boolean {
  if (declaration.source.kind !== SourceKind.Function || declaration.source.node.decorators.length === 0) return false;
  const definition = functionOf(declaration);
  definition.type();
  return (definition.flags & FunctionFlag.Overload) !== 0;
}

/** The `@overload` definitions that lead up to `declaration`, itself included if it is one. */
export function overloadsOf(declaration: Declaration): FunctionDefinition[] {
  const all = declaration.binding?.declarations ?? [];
  const index = all.indexOf(declaration);
  const end = isOverload(declaration) ? index + 1 : index;
  let start = index;
  while (start > 0 && isOverload(all[start - 1])) start--;
  return all.slice(start, end).map(functionOf);
}

const functionTypes = memoised((declaration: Declaration) => new Lazy(() => combineOverloads(declaration), UNKNOWN));

/** What the name is bound to by a `def`. */
export function functionType(declaration: Declaration): Type {
  return declaration.binding?.declarations.length === 1
    ? functionOf(declaration).type()
    : functionTypes(declaration).get();
}

function combineOverloads(declaration: Declaration): Type {
  const own = functionOf(declaration);
  const overloads = overloadsOf(declaration);
  if (overloads.length === 0) return own.type();
  own.type();
  const signatures = overloads.map((overload) => {
    const type = overload.type();
    overload.deprecation ??= overloads.includes(own) ? null : own.deprecation;
    return type.kind === TypeKind.Callable ? type : overload.signature();
  });
  return overloaded(signatures);
}
