/** What `Depends` calls, and whether its value suits the annotation beside it. */

import type { Declaration } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { indexItems, TypeScope, typeOf } from "../../inference/annotations/type-expressions.ts";
import type { LibraryCall } from "../../inference/classes/libraries.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { isNone } from "../../types/build.ts";
import { freeVariables } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { isInPackage } from "../toolkit/classes.ts";
import { cannotBe, injectionFault, producedBy } from "../toolkit/injection.ts";
import { reportFault } from "../toolkit/model.ts";
import { argumentsNamed, typeOfValue } from "../toolkit/reading.ts";

export interface Dependency {
  readonly definition: FunctionDefinition;
  readonly hasReceiver: boolean;
}

/** The function whose parameters FastAPI fills. Null if it takes none, and undefined if that is not known. */
export function dependencyOf(callable: Type): Dependency | null | undefined {
  const holder = callable.kind === TypeKind.Class ? callable.instance : callable;
  if (holder.kind === TypeKind.Instance) {
    const { cls } = holder;
    if (isInPackage(cls, "fastapi")) return null;
    if (cls.model || cls.traits.dataclass || cls.traits.hasOtherDecorator || cls.header.metaclass) return undefined;
    const member = findInClass(cls, callable === holder ? "__call__" : "__init__");
    return member?.owner.knownAs === "object" ? null : plainFunction(member?.declarations.at(-1), true);
  }
  return callable.kind === TypeKind.Callable
    ? plainFunction(callable.definition?.declaration, callable.binding === "bound")
    : undefined;
}

function plainFunction(declaration: Declaration | null | undefined, hasReceiver: boolean): Dependency | undefined {
  if (declaration?.source.kind !== SourceKind.Function || declaration.scope.file.isStub) return undefined;
  return declaration.source.node.decorators.length === 0
    ? { definition: functionOf(declaration), hasReceiver }
    : undefined;
}

export function checkDependencyType({ node, context }: LibraryCall): void {
  const { scope } = context;
  const [given] = argumentsNamed({ node, scope }, "dependency");
  const annotation = given && annotationBeside(node, moduleOf(scope).tree.statements);
  if (!annotation) return;
  const callable = typeOfValue(given);
  const called = callable.kind === TypeKind.Class ? undefined : dependencyOf(callable);
  const value = callable.kind === TypeKind.Class ? callable.instance : called ? producedBy(called.definition) : UNKNOWN;
  const declared = typeOf(annotation, new TypeScope(scope, null, { isDeferred: true, unbound: "allow" }));
  if (!isNone(declared) && freeVariables(declared).length === 0 && cannotBe(value, declared))
    reportFault(context.site(node), injectionFault("FastAPI", given.node, "this dependency", value, declared));
}

/** The `T` of `Annotated[T, call]`, or of `name: T = call`. */
function annotationBeside(call: CallNode, statements: readonly SyntaxNode[]): Expression | undefined {
  let found: Expression | undefined;
  const visit = (node: SyntaxNode): void => {
    if (node.kind === NodeKind.FunctionDef)
      found ??= node.parameters.find(({ defaultValue }) => defaultValue === call)?.annotation ?? undefined;
    if (node.kind === NodeKind.Subscript && indexItems(node).indexOf(call) > 0) [found] = indexItems(node);
    if (!found && contains(node, call)) forEachChild(node, visit);
  };
  statements.filter((one) => contains(one, call)).forEach(visit);
  return found;
}
