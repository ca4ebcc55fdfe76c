/** The interface of a modelled library, and the choice of one by the package that defines a class or a function. */

import { assignedNode, type Binding, isImport, type Scope, SourceKind } from "../../binding/scope.ts";
import type { Argument } from "../../calls/arguments.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression, ParameterNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import type { FunctionInfo } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { someInMro } from "../../types/mro-search.ts";
import type { Type } from "../../types/type.ts";
import { type InstanceType, isFunction, signaturesOf, TypeKind, type TypeVarType, UNKNOWN } from "../../types/type.ts";
import { lookUpEvaluatedName } from "../annotations/meanings.ts";
import { type TypeScope, typeOf } from "../annotations/type-expressions.ts";
import type { Context } from "../context.ts";
import type { FunctionDefinition } from "../functions/functions.ts";
import type { Export } from "../imports.ts";
import { exportOf, importTarget, isModule } from "../imports.ts";

/** A call of one of the library's own functions or classes. */
export interface LibraryCall {
  readonly node: CallNode;
  /** The definition that is called: `package.module.Class.method`. */
  readonly name: string;
  readonly callee: Type;
  /** The `owner` of `owner.method(...)`. */
  readonly receiver: Type | null;
  readonly args: readonly Argument[];
  /** By its signature alone. */
  readonly result: Type;
  readonly context: Context;
}

/** One of the library's decorators, applied to a function. */
export interface LibraryDecoration {
  readonly node: Expression;
  /** The definition that it names or calls: `package.module.Class.method`. */
  readonly name: string;
  /** The function as the decorators below this one leave it. */
  readonly decorated: Type;
  readonly definition: FunctionDefinition;
  readonly context: Context;
}

/** The header that a class of the library would have, had it stubs. */
export interface RevisedHeader {
  readonly typeParameters: readonly TypeVarType[];
  bases(): readonly InstanceType[];
}

export interface Library {
  /** Its top-level packages. */
  readonly packages: readonly string[];
  /** Modules of the standard library, of which it hears only the calls and the decorators. */
  readonly standardModules?: readonly string[];
  /** A copy of it among the checked files is modelled too, since its `dataclass_transform` alone would mislead. */
  readonly modelsCopies?: true;
  /** Asked for each class that it defines, or that has an ancestor, a metaclass or a decorator of its own. */
  modelOf?(cls: ClassInfo): ClassModel | null;
  /** Reports what is wrong with the call, and gives a better result if it has one. */
  call?(call: LibraryCall): Type | undefined;
  /** Reports what is wrong with the decoration, and gives its result where the decorator's signature would mislead. */
  decorate?(decoration: LibraryDecoration): Type | undefined;
  /** For a library that finds functions by their names. It is asked about every function, so it must be quick to decline. */
  checkFunction?(definition: FunctionDefinition, context: Context): void;
  /** What such a library passes for a parameter that has no annotation. */
  injectedType?(definition: FunctionDefinition, parameter: ParameterNode): Type | undefined;
  /** Whether a call somewhere hands it a plain class to complete. It is asked only about a class that lacks an attribute. */
  completes?(cls: ClassInfo): boolean;
  /** Whether a finding in the module is none, since it rests on what the library has injected. */
  excuses?(finding: Finding, module: SourceModule): boolean;
  /** Methods that it checks even where they are overridden or their receiver is not known, since the rest of the call shows whose they are. */
  readonly telltaleMethods?: readonly string[];
  headerOf?(cls: ClassInfo): RevisedHeader | undefined;
  /** What a call of one of its functions means where a type is expected. `argument` is the first, as a type. */
  annotationCall?(name: string, argument: () => Type): Type | undefined;
  /** What one of its aliases stands for in this project. */
  aliasValue?(name: string, module: SourceModule): Type | undefined;
}

const byPackage = perAnalysis(() => new Map<string, Library>());

const byMethod = perAnalysis(() => new Map<string, Library>());

const byStandardModule = perAnalysis(() => new Map<string, Library>());

const allLibraries = perAnalysis((): Library[] => []);

export function provideLibraries(libraries: readonly Library[]): void {
  allLibraries().push(...libraries);
  for (const library of libraries) {
    for (const name of library.standardModules ?? []) byStandardModule().set(name, library);
    for (const name of library.packages) byPackage().set(name, library);
    for (const name of library.telltaleMethods ?? []) byMethod().set(name, library);
  }
}

/** The library that a module is a part of. Its own repository is mostly plain code, which says what it does. */
export const libraryOf = memoised((module: SourceModule): Library | undefined => {
  const library = module.origin === Origin.Typeshed ? undefined : byPackage().get(module.name.split(".", 1)[0]);
  const isCopy = module.origin === Origin.Project;
  const isPackage = module.isPackage || module.name.includes(".");
  return !isCopy || (library?.modelsCopies && isPackage) ? library : undefined;
});

export function fullNameOf({ module, qualifiedName }: ClassInfo | FunctionInfo): string {
  return `${module.name}.${qualifiedName}`;
}

export function readModel(cls: ClassInfo): ClassModel | null {
  const { header } = cls;
  const libraries = new Set<Library | undefined>(decoratingLibraries(cls));
  if (hasLibraryAncestor(cls))
    for (const { cls: one } of header.mro)
      for (const library of [libraryOf(one.module), ...decoratingLibraries(one)]) libraries.add(library);
  for (const entry of header.metaclass?.cls.mro ?? []) libraries.add(libraryOf(entry.cls.module));
  for (const library of libraries) {
    const model = library?.modelOf?.(cls);
    if (model) return model;
  }
  return null;
}

const hasLibraryAncestor = someInMro(
  (cls) => libraryOf(cls.module) !== undefined || decoratingLibraries(cls).length > 0,
);

function decoratingLibraries({ node, declaration, standardName }: ClassInfo): Library[] {
  if (!node || !declaration || standardName) return [];
  return node.decorators.flatMap((decorator) => {
    const callee = decorator.kind === NodeKind.Call ? decorator.callee : decorator;
    const binding = definingBinding(callee, declaration.scope) ?? makerOfOwner(callee, declaration.scope);
    return (binding && libraryOf(moduleOf(binding.scope))) ?? [];
  });
}

/** The `Maker` of `owner.method`, after `owner = Maker()`. It infers nothing. */
export function makerOfOwner(node: Expression, scope: Scope): Binding | null {
  const [declaration] = (node.kind === NodeKind.Attribute && definingBinding(node.value, scope)?.declarations) || [];
  const value = declaration && assignedNode(declaration);
  return value?.kind === NodeKind.Call ? definingBinding(value.callee, declaration.scope) : null;
}

const MAX_ALIASES = 16;

/** Where a dotted name is defined, past imports and past `alias = name` outside a modelled library. It infers nothing. */
export function definingBinding(node: Expression, scope: Scope): Binding | null {
  const found = definingExport(node, scope, 0);
  return found && !isModule(found) ? found : null;
}

function definingExport(node: Expression, scope: Scope, depth: number): Export {
  if (node.kind === NodeKind.Name) return pastAliases(lookUpEvaluatedName(node, scope), depth);
  const owner = node.kind === NodeKind.Attribute ? definingExport(node.value, scope, depth) : null;
  if (!owner || !isModule(owner) || node.kind !== NodeKind.Attribute) return null;
  return pastAliases(exportOf(owner, node.name, moduleOf(scope)), depth);
}

function pastAliases(found: Export, depth: number): Export {
  if (!found || isModule(found) || depth > MAX_ALIASES) return found;
  const [first, second] = found.declarations;
  if (first && isImport(first)) return pastAliases(importTarget(first), depth + 1);
  if (second || first?.source.kind !== SourceKind.Assign || libraryOf(moduleOf(found.scope))) return found;
  const { value } = first.source.node;
  const isAlias = value.kind === NodeKind.Name || value.kind === NodeKind.Attribute;
  return isAlias ? definingExport(value, first.scope, depth + 1) : found;
}

/** The result of a call, once the library that defines the callee has had its say. */
export function libraryResult(call: Omit<LibraryCall, "name">): Type {
  const definition = definitionBehind(call.callee);
  const library = definition && hearerOf(definition.module);
  if (!library && call.context.findings) checkTelltaleCall(call);
  return (definition && library?.call?.({ ...call, name: fullNameOf(definition) })) || call.result;
}

/** Undefined unless a library says what its decorator makes of the function. */
export function libraryDecoration(callee: Type, decoration: Omit<LibraryDecoration, "name">): Type | undefined {
  const definition = definitionBehind(callee);
  return definition
    ? hearerOf(definition.module)?.decorate?.({ ...decoration, name: fullNameOf(definition) })
    : undefined;
}

/** An object that is called goes by the name of its class. */
function definitionBehind(callee: Type): ClassInfo | FunctionInfo | null {
  return callee.kind === TypeKind.Instance ? callee.cls : calledDefinition(callee);
}

const hearerOf = memoised((module: SourceModule): Library | undefined =>
  module.origin === Origin.Typeshed ? byStandardModule().get(module.name) : libraryOf(module),
);

export function checkWithLibraries(definition: FunctionDefinition, context: Context): void {
  for (const library of allLibraries()) library.checkFunction?.(definition, context);
}

export function isCompletedByLibrary(cls: ClassInfo): boolean {
  return cls.module.origin === Origin.Project && allLibraries().some((library) => library.completes?.(cls));
}

export function withoutWhatLibrariesExcuse(findings: readonly Finding[], module: SourceModule): Finding[] {
  return findings.filter((finding) => !allLibraries().some((library) => library.excuses?.(finding, module)));
}

export function injectedType(definition: FunctionDefinition, parameter: ParameterNode): Type | undefined {
  for (const library of allLibraries()) {
    const type = library.injectedType?.(definition, parameter);
    if (type) return type;
  }
  return undefined;
}

export function calledDefinition(callee: Type): ClassInfo | FunctionInfo | null {
  // An import with a fallback for an older version names the same thing twice.
  if (callee.kind === TypeKind.Union) {
    const [first, ...rest] = callee.members.map(calledDefinition);
    return first && rest.every((other) => other?.name === first.name && other.qualifiedName === other.name)
      ? first
      : null;
  }
  if (isFunction(callee)) return signaturesOf(callee)[0].definition;
  return callee.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance ? callee.instance.cls : null;
}

/** Undefined unless a library gives the call a meaning as an annotation. */
export function libraryAnnotation({ callee, args }: CallNode, scope: TypeScope): Type | undefined {
  const binding = definingBinding(callee, scope.scope);
  const module = binding && moduleOf(binding.scope);
  const argument = (): Type => (args[0] ? typeOf(args[0].value, scope) : UNKNOWN);
  return module ? libraryOf(module)?.annotationCall?.(`${module.name}.${binding?.name}`, argument) : undefined;
}

/** For a call whose callee is not known, or is an override. Its `name` is that of the method alone. */
export function checkTelltaleCall(call: Omit<LibraryCall, "name" | "result">): void {
  const { callee } = call.node;
  if (callee.kind === NodeKind.Attribute)
    byMethod()
      .get(callee.name)
      ?.call?.({ ...call, name: callee.name, result: UNKNOWN });
}
