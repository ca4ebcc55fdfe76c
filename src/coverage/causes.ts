/** Traces an expression whose type is not known back to the one place where the knowledge was lost. */

import { bodyScope } from "../binding/bind.ts";
import { assignedNode, type Declaration, isImport, type Scope, SourceKind } from "../binding/scope.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { findMember } from "../datamodel/lookup.ts";
import { calledDefinition } from "../inference/classes/libraries.ts";
import { annotationNode } from "../inference/declarations.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { dottedName, type Export, exportOf, importTarget, isModule, unscopedName } from "../inference/imports.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { loader, moduleOf } from "../query/modules.ts";
import { type AttributeNode, type CallNode, type Expression, NodeKind } from "../syntax/nodes.ts";
import { forEachChild } from "../syntax/walk.ts";
import { pastVariable } from "../types/build.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import { FunctionFlag } from "../types/definitions.ts";
import { ANY, Contains, isDynamic, type Type, TypeKind } from "../types/type.ts";
import { membersOf } from "../types/unions.ts";

export type CauseKind =
  | "unannotated-parameter"
  | "unannotated-result"
  | "empty-container"
  | "missing-library"
  | "untyped-library"
  | "untyped-decorator"
  | "dynamic-attribute"
  | "declared-any"
  | "other";

export interface Cause {
  readonly kind: CauseKind;
  /** The library or the decorator. Empty for the other kinds. */
  readonly subject: string;
}

const MAX_DEPTH = 60;

const cause = (kind: CauseKind, subject = ""): Cause => ({ kind, subject });

export function isUnknown(type: Type): boolean {
  return membersOf(type).some(isDynamic);
}

/** For the length of one analysis. */
export class Causes {
  private readonly known = new Map<Expression, Cause | undefined>();
  private depth = 0;

  of(node: Expression, scope: Scope, type: Type): Cause {
    return this.trace(node, scope) ?? cause(membersOf(type).includes(ANY) ? "declared-any" : "other");
  }

  private trace(node: Expression, scope: Scope): Cause | undefined {
    if (this.known.has(node) || this.depth === MAX_DEPTH) return this.known.get(node);
    this.known.set(node, undefined);
    this.depth++;
    const found = this.find(node, scope);
    this.depth--;
    this.known.set(node, found);
    return found;
  }

  /** Undefined if the expression is known through and through. */
  private inside(node: Expression, scope: Scope): Cause | undefined {
    const type = typeIn(scope, node);
    const isGradual = (type.contains & (Contains.Unknown | Contains.Any)) !== 0 && type.kind !== TypeKind.Callable;
    return isGradual ? this.trace(node, scope) : undefined;
  }

  private find(node: Expression, scope: Scope): Cause | undefined {
    if (node.kind === NodeKind.Name)
      return this.ofExport(scope.lookUp(scope.mangle(node.name)) ?? unscopedName(scope, node.name));
    if (node.kind === NodeKind.Attribute) return this.ofAttribute(node, scope);
    if (node.kind === NodeKind.Call) return this.ofCall(node, scope);
    if (("items" in node && node.items.length === 0) || ("entries" in node && node.entries.length === 0))
      return cause("empty-container");
    const inner = node.kind === NodeKind.Comprehension ? (scope.file.expressionScopes.get(node) ?? scope) : scope;
    let found: Cause | undefined;
    forEachChild(node, (child) => {
      if (isExpression(child) && node.kind !== NodeKind.Lambda) found ??= this.inside(child, inner);
    });
    return found;
  }

  private ofAttribute({ value, name }: AttributeNode, scope: Scope): Cause | undefined {
    const whole = typeIn(scope, value);
    if (isUnknown(whole)) return this.trace(value, scope);
    return first(membersOf(whole), (member) => {
      if (member.kind === TypeKind.Module)
        return member.module.isOpaque ? ofLibrary(member.module) : this.ofExport(exportOf(member.module, name));
      const owner = pastVariable(member.kind === TypeKind.Class ? member.instance : member);
      if (owner.kind !== TypeKind.Instance) return undefined;
      const found = findMember(owner.cls, scope.mangle(name));
      if (!found) return this.ofBases(owner.cls) ?? cause("dynamic-attribute");
      return first(found.declarations, (one) => this.ofDeclaration(one)) ?? this.inside(value, scope);
    });
  }

  private ofBases(cls: ClassInfo): Cause | undefined {
    if (!cls.is(ClassFlag.UnknownBase)) return undefined;
    return first(cls.mro, ({ cls: { node, declaration } }) =>
      node && declaration ? first(node.args, ({ value }) => this.inside(value, declaration.scope)) : undefined,
    );
  }

  private ofCall({ callee, args }: CallNode, scope: Scope): Cause | undefined {
    const type = typeIn(scope, callee);
    if (isUnknown(type)) return this.trace(callee, scope);
    const declaration = definitionOf(type)?.declaration;
    const receiver = callee.kind === NodeKind.Attribute ? [callee.value] : [];
    return (
      (declaration && this.ofResult(declaration)) ??
      first([...receiver, ...args.map(({ value }) => value)], (one) => this.inside(one, scope)) ??
      (type.kind === TypeKind.Class && args.length === 0 ? cause("empty-container") : undefined)
    );
  }

  private ofResult(declaration: Declaration): Cause | undefined {
    const { node, module, flags } = functionOf(declaration);
    if (flags & FunctionFlag.Wrapped) return ofDecorators(declaration);
    if (node.returns) return this.inside(node.returns, declaration.scope);
    if (module.origin !== Origin.Project) return ofLibrary(module);
    const body = bodyScope(declaration);
    const traced = first(body.execution.returns, ({ value }) => (value ? this.inside(value, body) : undefined));
    return traced?.subject ? traced : cause("unannotated-result");
  }

  private ofExport(found: Export): Cause | undefined {
    if (!found) return undefined;
    return isModule(found) ? ofLibrary(found) : first(found.declarations, (one) => this.ofDeclaration(one));
  }

  private ofDeclaration(declaration: Declaration): Cause | undefined {
    const { source, scope } = declaration;
    const module = moduleOf(scope);
    if (module.origin !== Origin.Project)
      return module.origin === Origin.UntypedLibrary ? ofLibrary(module) : undefined;
    if (isImport(declaration)) return this.ofImport(declaration);
    const annotation = source.kind === SourceKind.Parameter ? source.node.annotation : annotationNode(declaration);
    if (annotation)
      return this.inside(annotation, source.kind === SourceKind.Parameter ? (scope.enclosing ?? scope) : scope);
    switch (source.kind) {
      case SourceKind.Parameter:
        return cause("unannotated-parameter");
      case SourceKind.Function:
        return functionOf(declaration).type().kind === TypeKind.Callable ? undefined : this.ofResult(declaration);
      case SourceKind.For:
        return this.inside(source.node.iterable, scope);
      case SourceKind.Clause:
        return this.inside(source.node.iterable, source.detail);
      case SourceKind.With:
        return this.inside(source.node.manager, scope);
      case SourceKind.Except:
        return source.node.type ? this.inside(source.node.type, scope) : undefined;
      case SourceKind.Walrus:
      case SourceKind.Augmented:
        return this.inside(source.node.value, scope);
      default: {
        const value = assignedNode(declaration);
        return value ? this.inside(value, scope) : undefined;
      }
    }
  }

  private ofImport(declaration: Declaration): Cause | undefined {
    const { source } = declaration;
    const target = importTarget(declaration);
    if (target && !isModule(target))
      return target.declarations.includes(declaration) ? undefined : this.guarded(() => this.ofExport(target));
    const statement =
      source.kind === SourceKind.ImportFrom ? source.detail : source.kind === SourceKind.Import ? source.node : null;
    if (target || !statement || ("level" in statement && statement.level > 0)) return undefined;
    const top = dottedName(statement.path.slice(0, 1));
    const found = loader().resolve(moduleOf(declaration.scope), 0, top);
    return found ? ofLibrary(found) : cause("missing-library", top);
  }

  /** Imports may lead round in a circle. */
  private guarded(find: () => Cause | undefined): Cause | undefined {
    if (this.depth === MAX_DEPTH) return undefined;
    this.depth++;
    const found = find();
    this.depth--;
    return found;
  }
}

function ofLibrary({ origin, name }: SourceModule): Cause | undefined {
  return origin === Origin.Typeshed || origin === Origin.Project
    ? undefined
    : cause("untyped-library", name.split(".")[0]);
}

/** The outermost one that is no part of the standard library. */
function ofDecorators(declaration: Declaration): Cause | undefined {
  const callees = functionOf(declaration).node.decorators.map((one) => (one.kind === NodeKind.Call ? one.callee : one));
  const callee = callees.find(
    (one) => calledDefinition(typeIn(declaration.scope, one))?.module.origin !== Origin.Typeshed,
  );
  return callee && "name" in callee ? cause("untyped-decorator", callee.name) : undefined;
}

function first<Item>(items: readonly Item[], find: (item: Item) => Cause | undefined): Cause | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}

const isExpression = (node: { kind: NodeKind }): node is Expression => node.kind <= NodeKind.Invalid;
