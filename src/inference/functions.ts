/** Function definitions: their signatures, their overloads and the types of their parameters. */

import { hasDecoratorNamed } from "../binding/attribute-writes.ts";
import { headerScope } from "../binding/bind.ts";
import { type Declaration, ScopeKind, SourceKind } from "../binding/scope.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { schemaOf } from "../relations/typed-dicts.ts";
import { keywordParameters } from "../stdlib/typed-dicts.ts";
import { type Expression, type FunctionDefNode, NodeKind, ParameterKind, type ParameterNode } from "../syntax/nodes.ts";
import { callable, classOf, known, objectType, overloaded, strType, tupleOf, withPayload } from "../types/build.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import {
  type DataclassTransform,
  FunctionFlag,
  type FunctionInfo,
  type TypeVarDefinition,
} from "../types/definitions.ts";
import type { Finding } from "../types/findings.ts";
import { Lazy } from "../types/lazy.ts";
import { spreadUnpacked } from "../types/substitute.ts";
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
} from "../types/type.ts";
import { classOfDeclaration } from "./classes.ts";
import { evaluateIn } from "./context.ts";
import { asPromised } from "./declarations.ts";
import { decorateFunction } from "./decorators.ts";
import { inferReturn } from "./inferred-returns.ts";
import { consultBody, memoised, moduleOf } from "./program.ts";
import { packedArgument, unpackedOperand } from "./type-arguments.ts";
import { defersAnnotations, parseQuoted, TypeScope, typeOf } from "./type-expressions.ts";
import { mentionedVariables, ownSyntaxVariables } from "./type-variables.ts";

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
  private readonly ownVariables: TypeVarType[];
  private readonly header = new Lazy<Header | null>(() => this.readHeader(null), null);
  private readonly decorated = new Lazy<Type>(() => this.decorate(), UNKNOWN);
  private inferred: Lazy<Type> | null = null;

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
    this.inferred ??= new Lazy(() => inferReturn(this), UNKNOWN, true);
    return this.asResult(this.inferred.get());
  }

  checkHeader(findings: Finding[]): void {
    this.header.get();
    this.readHeader(findings);
  }

  get isGenerator(): boolean {
    const { start, end } = this.node.body;
    if (this.module.isStub || !this.module.text.slice(start, end).includes("yield")) return false;
    return consultBody(this.declaration, "generator").execution.yields.length > 0;
  }

  get binding(): Signature["binding"] {
    const { node, name, owner } = this;
    if (owner === null) return "instance";
    if (name === "__new__") return "static";
    if (IMPLICIT_CLASS_METHODS.has(name)) return "class";
    if (node.decorators.length === 0) return "instance";
    const has = (decorator: string): boolean =>
      hasDecoratorNamed(node, decorator) || hasDecoratorNamed(node, `abstract${decorator}`);
    return has("staticmethod") ? "static" : has("classmethod") ? "class" : "instance";
  }

  private asResult(returned: Type): Type {
    return this.node.isAsync && !this.isGenerator ? known("types.CoroutineType", ANY, ANY, returned) : returned;
  }

  private decorate(): Type {
    if (this.node.decorators.length === 0) return this.signature();
    return evaluateIn(this.declaration.scope, (context) => decorateFunction(this, context));
  }

  /** The type of an unannotated first parameter. An odd name hints at a use that a decorator or the class body gives it. */
  private receiverType(name: string): Type {
    const { owner, binding } = this;
    if (owner === null || (binding === "static" && this.name !== "__new__")) return UNKNOWN;
    if (binding !== "instance") return classOf(owner.selfType);
    const isReceiver =
      name.includes("self") ||
      this.module.isStub ||
      (this.name.startsWith("__") && this.name.endsWith("__")) ||
      owner.derivesFromKnown("type");
    return isReceiver ? owner.selfType : UNKNOWN;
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
    const isUnchecked = node.decorators.length > 0 && hasDecoratorNamed(node, "no_type_check");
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
      const implicit =
        index === 0 && kind <= ParameterKind.Standard && !annotation ? this.receiverType(one.name.name) : UNKNOWN;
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

export function isLegacyPositional(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

/** Before `/`, leading names with two underscores marked the positional-only parameters. */
function legacyPositionalCount(parameters: readonly ParameterNode[], hasReceiver: boolean): number {
  let count = hasReceiver ? 1 : 0;
  const first = count;
  while (parameters[count]?.kind === ParameterKind.Standard && isLegacyPositional(parameters[count].name.name)) count++;
  return count > first && parameters[0].kind === ParameterKind.Standard ? count : 0;
}

function unquoted(node: Expression | null | undefined): Expression | null {
  return node?.kind === NodeKind.String ? parseQuoted(node) : (node ?? null);
}

/** The `P` of `*args: P.args, **kwargs: P.kwargs`, which something else must bring into scope. */
function trailingParamSpec(
  parameters: readonly ParameterNode[],
  scope: TypeScope,
  own: readonly TypeVarType[],
): Type | null {
  const [rest, keywords] = parameters.slice(-2);
  if (rest?.kind !== ParameterKind.VarPositional || keywords?.kind !== ParameterKind.VarKeyword) return null;
  const [args, kwargs] = [unquoted(rest.annotation), unquoted(keywords.annotation)];
  if (
    args?.kind !== NodeKind.Attribute ||
    kwargs?.kind !== NodeKind.Attribute ||
    args.name !== "args" ||
    kwargs.name !== "kwargs"
  )
    return null;
  const [first, second] = [scope.meaning(args.value), scope.meaning(kwargs.value)];
  if (first.is !== "typeVar" || second.is !== "typeVar" || first.definition !== second.definition) return null;
  const variable = first.variable ?? scope.variable(first.definition, args);
  if (scope.findings && variable.kind === TypeKind.TypeVar && own.includes(variable)) {
    const others: TypeVarDefinition[] = [];
    for (const one of parameters.slice(0, -2))
      if (one.annotation) mentionedVariables(one.annotation, scope.scope, others);
    if (!first.variable && !others.includes(first.definition))
      scope.fail(args, "unbound-variable", first.definition.name);
  }
  return variable;
}

function declareParameter(
  node: ParameterNode,
  kind: ParameterKind,
  annotation: Expression | null,
  implicit: Type,
  scope: TypeScope,
): { parameters: Parameter[]; variableType: Type } {
  const operand =
    annotation && (kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword)
      ? unpackedOperand(annotation, scope)
      : null;
  const { name } = node.name;
  const make = (type: Type, isUnpacked: boolean): Parameter => ({
    kind,
    name,
    type,
    hasDefault: node.defaultValue !== null,
    isAnnotated: annotation !== null,
    isUnpacked,
  });
  if (annotation && operand && kind === ParameterKind.VarPositional) {
    const packed = packedArgument([annotation], scope);
    return { parameters: spreadUnpacked([make(packed, true)]), variableType: packed };
  }
  if (operand) {
    const type = typeOf(operand, scope);
    if (type.kind === TypeKind.Instance && type.cls.is(ClassFlag.TypedDict))
      return { parameters: keywordParameters(schemaOf(type), name), variableType: type };
    if (!isDynamic(type) && !(type.kind === TypeKind.Instance && type.cls.is(ClassFlag.UnknownBase)))
      scope.fail(operand, "unpack-operand");
    return { parameters: [make(UNKNOWN, false)], variableType: UNKNOWN };
  }
  const type = annotation ? typeOf(annotation, scope) : implicit;
  const variableType =
    kind === ParameterKind.VarPositional
      ? tupleOf(type)
      : kind === ParameterKind.VarKeyword
        ? known("dict", strType(), type)
        : type;
  return { parameters: [make(type, false)], variableType };
}

export const functionOf = memoised((declaration: Declaration): FunctionDefinition => {
  if (declaration.source.kind !== SourceKind.Function) throw new Error("not a function");
  return new FunctionDefinition(declaration, declaration.source.node);
});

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
