/** Writes the method that overrides an inherited one, with the imports that its signature needs. */

import { headerScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { isMarkedAbstract, isUnimplemented } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import { variableScope } from "../../inference/declarations.ts";
import { type FunctionDefinition, functionOf } from "../../inference/functions/functions.ts";
import { dottedName, isModule, unscopedName } from "../../inference/imports.ts";
import { Origin } from "../../modules/source-module.ts";
import type { Expression, NameNode, ParameterNode } from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { parseAnnotation } from "../../syntax/parse.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { printType } from "../../types/print.ts";
import { freeVariables, substitute, upcast } from "../../types/substitute.ts";
import { TypeKind } from "../../types/type.ts";
import { absoluteName } from "../imports/module-summary.ts";
import type { Importable } from "../imports/name-index.ts";
import { isPrivateModule } from "../imports/shelves.ts";
import { followed } from "../names/targets.ts";
import { isWritableIn } from "../names/writable.ts";
import { textOf } from "../workspace/edits.ts";

export interface MethodText {
  readonly decorators: readonly string[];
  readonly isAsync: boolean;
  /** From the name to the end of the result's annotation. */
  readonly signature: string;
  readonly body: string;
  readonly imports: readonly Importable[];
}

const IMPLICIT_BINDINGS = ["__new__", "__init_subclass__", "__class_getitem__"];
const STARS: Partial<Record<ParameterKind, string>> = {
  [ParameterKind.VarPositional]: "*",
  [ParameterKind.VarKeyword]: "**",
};

/** `member` is defined by `def` in an ancestor of `cls`, and `scope` is the body of `cls`. */
export function overrideOf(member: Member, cls: ClassInfo, scope: Scope): MethodText {
  const value = member.type();
  const isProperty = value.kind === TypeKind.Instance && findInClass(value.cls, "__get__") !== undefined;
  const definitions = member.declarations.filter(({ source }) => source.kind === SourceKind.Function).map(functionOf);
  // A property's getter comes first, and an implementation after its overloads.
  const definition = definitions[isProperty ? 0 : definitions.length - 1];
  const { node, binding, name } = definition;
  const writer = new SignatureWriter(definition, cls, scope);
  const isOverloaded = definitions.length > 1 && (definition.flags & FunctionFlag.Overload) !== 0;
  const receiver =
    binding === "static" && name !== "__new__" ? [] : node.parameters.slice(0, 1).map((one) => one.name.name);
  const signature = isOverloaded ? `${name}(${[...receiver, "*args", "**kwargs"].join(", ")})` : writer.signature();
  const forwarded = isOverloaded ? ["*args", "**kwargs"] : node.parameters.slice(receiver.length).map(forwarding);

  const call = isProperty ? "" : `(${[...(name === "__new__" ? receiver : []), ...forwarded].join(", ")})`;
  const base = receiver.length > 0 ? "super()" : `super(${cls.name}, ${cls.name})`;
  const isProcedure = name === "__init__" || isNoneConstant(node.returns);
  const delegation = `${isProcedure ? "" : "return "}${node.isAsync ? "await " : ""}${base}.${name}${call}`;
  const bindingDecorators = binding === "instance" || IMPLICIT_BINDINGS.includes(name) ? [] : [`@${binding}method`];
  return {
    decorators: isProperty ? ["@property"] : bindingDecorators,
    isAsync: node.isAsync,
    signature,
    body: isMarkedAbstract(member) || isUnimplemented(member) ? "raise NotImplementedError" : delegation,
    imports: writer.imports,
  };
}

/** The argument that hands a parameter on. */
export function forwarding({ kind, name: { name } }: ParameterNode): string {
  return kind === ParameterKind.KeywordOnly ? `${name}=${name}` : (STARS[kind] ?? "") + name;
}

/** Copies what the base wrote. An annotation that cannot be made to mean the same here is left out. */
class SignatureWriter {
  readonly imports: Importable[] = [];

  constructor(
    private readonly definition: FunctionDefinition,
    private readonly cls: ClassInfo,
    private readonly scope: Scope,
  ) {}

  signature(): string {
    const { parameters, typeParameters, returns, name } = this.definition.node;
    const parts = parameters.flatMap((parameter, index) => {
      const { kind } = parameter;
      const opensKeywords =
        kind === ParameterKind.KeywordOnly &&
        (parameters[index - 1]?.kind ?? ParameterKind.Standard) < ParameterKind.VarPositional;
      const endsPositional = kind === ParameterKind.PositionalOnly && parameters[index + 1]?.kind !== kind;
      return [...(opensKeywords ? ["*"] : []), this.parameter(parameter), ...(endsPositional ? ["/"] : [])];
    });
    const variables = typeParameters.map((one) => textOf(this.definition.module, one)).join(", ");
    const result = returns && this.annotation(returns);
    return `${name.name}${variables && `[${variables}]`}(${parts.join(", ")})${result ? ` -> ${result}` : ""}`;
  }

  private parameter({ kind, name, annotation, defaultValue }: ParameterNode): string {
    const type = annotation && this.annotation(annotation);
    const declared = `${STARS[kind] ?? ""}${name.name}${type ? `: ${type}` : ""}`;
    if (!defaultValue) return declared;
    return `${declared}${type ? " = " : "="}${this.copy(defaultValue) ?? "..."}`;
  }

  private annotation(node: Expression): string | undefined {
    const { declaration, owner } = this.definition;
    const type = typeOf(node, variableScope(headerScope(declaration), null));
    const isGeneric = owner?.typeParameters.some((one) =>
      freeVariables(type).some(({ definition }) => definition === one.definition),
    );
    if (!owner || !isGeneric) return this.copy(node);
    const given = upcast(this.cls.mro[0], owner)?.args ?? [];
    const text = printType(
      substitute(
        type,
        ({ definition }) => given[owner.typeParameters.findIndex((one) => one.definition === definition)],
      ),
    );
    const parsed = parseAnnotation(text, 0);
    return parsed && (isWritableIn(text, this.scope) || this.provide(parsed)) ? text : undefined;
  }

  private copy(node: Expression): string | undefined {
    const text = textOf(this.definition.module, node);
    return !/[\r\n]/.test(text) && this.provide(node) ? text : undefined;
  }

  /** Whether each name in it means here what it meant there, or can be imported so that it does. */
  private provide(node: Expression): boolean {
    const needs = namesIn(node).map((name) => this.importFor(name));
    if (needs.includes(undefined)) return false;
    this.imports.push(...needs.flatMap((need) => need ?? []));
    return true;
  }

  /** Null if none is needed, and nothing if none would do. */
  private importFor({ name }: NameNode): Importable | null | undefined {
    const { declaration, module, node } = this.definition;
    if (node.typeParameters.some((one) => one.name.name === name)) return null;
    const lookUp = ({ file: { scope } }: Scope) => scope.lookUp(name) ?? unscopedName(scope, name);
    const [there, here] = [lookUp(declaration.scope), lookUp(this.scope)];
    const [meant] = followed(there);
    // What is not found there is no name of the base's, but one that was printed or that stands in a literal.
    if (here) return !meant || followed(here).includes(meant) ? null : undefined;
    const source = there && !isModule(there) ? there.declarations[0]?.source : undefined;
    if (!source || name.startsWith("_")) return undefined;
    if (source.kind === SourceKind.Import)
      return { module: "", name: dottedName(source.node.path), alias: source.node.alias?.name };
    if (source.kind !== SourceKind.ImportFrom) return { module: module.name, name };
    const from = absoluteName(source.detail, module);
    const isForStubs = module.origin === Origin.Typeshed && (isPrivateModule(from) || from === "typing_extensions");
    return isForStubs || source.node.name.name !== name ? undefined : { module: from, name };
  }
}

function namesIn(node: SyntaxNode): NameNode[] {
  const names = node.kind === NodeKind.Name ? [node] : [];
  forEachChild(node, (child) => names.push(...namesIn(child)));
  return names;
}
