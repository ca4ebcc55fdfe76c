/** The types of names as other scopes and modules see them. */

import { type Binding, type Declaration, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { Lazy, noteCycle } from "../query/lazy.ts";
import { memoised } from "../query/memo.ts";
import { moduleOf } from "../query/modules.ts";
import { join } from "../relations/join.ts";
import type { Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { parseAnnotation } from "../syntax/parse.ts";
import { isNone, known, withPayload } from "../types/build.ts";
import { MemberFlag } from "../types/class-info.ts";
import type { Finding } from "../types/findings.ts";
import { classValue } from "../types/substitute.ts";
import { ModuleType, NEVER, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { looseUnion } from "../types/unions.ts";
import { widenConstant } from "../types/widen.ts";
import { aliasObject, aliasOf, formValue } from "./annotations/aliases.ts";
import { deferredMeaningOf, isExplicitAlias, typingMeaning } from "./annotations/meanings.ts";
import {
  ANY_QUALIFIER,
  type Annotation,
  annotationOf,
  defersAnnotations,
  TypeScope,
} from "./annotations/type-expressions.ts";
import { ownSyntaxVariable } from "./annotations/type-variables.ts";
import { classOfDeclaration } from "./classes/classes.ts";
import { evaluateIn } from "./context.ts";
import { typeAtEnd } from "./expressions/names.ts";
import { assignedType } from "./flow/stored-types.ts";
import { functionOf, functionType } from "./functions/functions.ts";
import { type Export, exportOf, importTarget, isModule, isOnlyForStubs } from "./imports.ts";

export const moduleType = memoised(
  (module: SourceModule): Type =>
    new ModuleType(module, (name, asker) =>
      isOnlyForStubs(module, name) ? undefined : exportType(exportOf(module, name, asker)),
    ),
);

export function exportType(found: Export): Type | undefined {
  if (!found) return found === null ? UNKNOWN : undefined;
  return isModule(found) ? moduleType(found) : bindingType(found);
}

const typeComments = new WeakMap<object, Expression | null>();

/** The annotation of a variable, which may be a `# type:` comment. */
export function annotationNode({ source, target }: Declaration): Expression | null {
  if (source.kind === SourceKind.Annotated) return source.node.annotation;
  if (source.kind !== SourceKind.Assign || source.node.typeComment === null || !source.node.targets.includes(target))
    return null;
  const { node } = source;
  if (!typeComments.has(node)) typeComments.set(node, parseAnnotation(node.typeComment ?? "", node.end));
  return typeComments.get(node) ?? null;
}

/** `x = None  # type: T` declares a variable and gives it no value yet. */
export function isPlaceholder({ source }: Declaration): boolean {
  if (source.kind !== SourceKind.Assign || source.node.typeComment === null) return false;
  const { value } = source.node;
  return value.kind === NodeKind.Constant && (value.value === "None" || value.value === "...");
}

export function variableScope(scope: Scope, findings: Finding[] | null): TypeScope {
  // The annotation of a local variable is never evaluated.
  return new TypeScope(scope, findings, { isDeferred: defersAnnotations(scope) || scope.kind === ScopeKind.Function });
}

const NO_ANNOTATION: Annotation = { type: null, qualifiers: 0 };
const UNFINISHED: Annotation = { type: UNKNOWN, qualifiers: 0 };

const annotations = memoised(
  (declaration: Declaration) =>
    new Lazy(() => {
      const node = annotationNode(declaration);
      if (node === null || isExplicitAlias(declaration)) return NO_ANNOTATION;
      return annotationOf(node, variableScope(declaration.scope, null), ANY_QUALIFIER);
    }, UNFINISHED),
);

export function ownAnnotation(declaration: Declaration): Annotation {
  return annotationNode(declaration) === null ? NO_ANNOTATION : annotations(declaration).get();
}

/** The annotation in `size: Box.size` leads back to its own declaration. */
const beingQualified: Declaration[] = [];

/** The qualifiers alone, which can be read without evaluating any type. */
export function qualifiersOf(declaration: Declaration): number {
  const node = annotationNode(declaration);
  if (node === null) return 0;
  if (beingQualified.includes(declaration)) {
    noteCycle();
    return 0;
  }
  beingQualified.push(declaration);
  try {
    return annotationOf(node, variableScope(declaration.scope, null), ANY_QUALIFIER, null).qualifiers;
  } finally {
    beingQualified.pop();
  }
}

function ownDeclaredType(declaration: Declaration): Type | null {
  const { source, scope } = declaration;
  if (source.kind !== SourceKind.Parameter) return ownAnnotation(declaration).type;
  return source.node.annotation && scope.declaration ? functionOf(scope.declaration).parameterType(source.node) : null;
}

const annotatedDeclarations = memoised((binding: Binding) =>
  binding.declarations.filter(
    (one) =>
      annotationNode(one) !== null || (one.source.kind === SourceKind.Parameter && one.source.node.annotation !== null),
  ),
);

/** The written type of a name: that of the last annotation before `position`, or else of the first. */
export function declaredType(binding: Binding, position = Number.POSITIVE_INFINITY): Type | null {
  if (binding.declarations.length === 1) return ownDeclaredType(binding.declarations[0]);
  const annotated = annotatedDeclarations(binding);
  // An annotation that comes later says nothing of what a parameter held before it.
  const isParameter = binding.declarations[0]?.source.kind === SourceKind.Parameter;
  const chosen = annotated.findLast((one) => one.target.start <= position) ?? (isParameter ? null : annotated[0]);
  return chosen ? ownDeclaredType(chosen) : null;
}

/** The declaration that makes a name `Final`, through imports too. */
export function finalDeclaration(binding: Binding, depth = 0): Declaration | undefined {
  const isPlain = binding.declarations.length === 1 && annotationNode(binding.declarations[0]) === null;
  for (const declaration of isPlain ? [] : annotatedDeclarations(binding))
    if (qualifiersOf(declaration) & MemberFlag.Final) return declaration;
  const [first] = binding.declarations;
  const imported = first?.source.kind === SourceKind.ImportFrom && depth < 8 ? importTarget(first) : null;
  return imported && !isModule(imported) && finalDeclaration(imported, depth + 1) ? first : undefined;
}

/** The value of a definition or an import, which does not depend on the flow. Undefined for anything else. */
export function definitionType(declaration: Declaration): Type | undefined {
  const { source } = declaration;
  switch (source.kind) {
    case SourceKind.Function:
      return functionType(declaration);
    case SourceKind.Class:
      return classValue(classOfDeclaration(declaration));
    case SourceKind.Import:
    case SourceKind.ImportFrom:
      return exportType(importTarget(declaration)) ?? UNKNOWN;
    case SourceKind.TypeAlias:
      return aliasObject(aliasOf(declaration));
    case SourceKind.TypeParameter:
      return withPayload(known(`typing.${source.node.form}`), {
        is: "typeVar",
        definition: ownSyntaxVariable(declaration).definition,
      });
    case SourceKind.Annotated:
      return isExplicitAlias(declaration) ? explicitAliasValue(declaration) : undefined;
    default:
      return undefined;
  }
}

function explicitAliasValue(declaration: Declaration): Type {
  const alias = aliasOf(declaration);
  const meaning = deferredMeaningOf(alias.node, declaration.scope);
  return meaning.is === "class"
    ? classValue(meaning.cls)
    : formValue(alias.value() ?? UNKNOWN, alias.node, declaration.scope);
}

/** A value on a cycle says nothing, so it is null. */
const values = memoised(
  (declaration: Declaration) =>
    new Lazy<Type | null>(
      () => evaluateIn(declaration.scope, (context) => assignedType(declaration, context)),
      null,
      "discard-cycles",
    ),
);

export function assignedValue(declaration: Declaration): Type | null {
  return definitionType(declaration) ?? values(declaration).get();
}

export function declarationType(declaration: Declaration): Type {
  return ownDeclaredType(declaration) ?? assignedValue(declaration) ?? UNKNOWN;
}

const bindingTypes = memoised((binding: Binding) => new Lazy(() => computeBindingType(binding), UNKNOWN));

export function bindingType(binding: Binding): Type {
  return bindingTypes(binding).get();
}

function computeBindingType(binding: Binding): Type {
  const special = typingMeaning(binding);
  if (special?.is === "class") return classValue(special.cls);
  if (special?.is === "special")
    return withPayload(known("typing._SpecialForm"), {
      is: "specialForm",
      name: special.name,
      isClass: special.name === "Any",
    });
  if (binding.name === "Callable" && moduleOf(binding.scope).name === "_collections_abc")
    return withPayload(known("typing._SpecialForm"), { is: "specialForm", name: "Callable", isClass: true });
  const declared = declaredType(binding);
  if (declared) return declared;
  const values = valueTypes(binding);
  if (finalDeclaration(binding)) return values[0] ?? UNKNOWN;
  if (binding.declarations.length === 1 && isConstant(binding, values[0])) return values[0];
  const [first] = binding.declarations;
  const isDefinition = binding.declarations.length === 1 && definitionType(first) !== undefined;
  return isDefinition ? values[0] : inferredType(values.map(widenConstant), binding.declarations.length > 1);
}

/** A name that a module binds once keeps its literal, as if it were `Final`. A flag does not, as it is there to be changed. */
function isConstant({ scope }: Binding, value: Type | undefined): boolean {
  if (value?.kind !== TypeKind.Instance || scope.kind !== ScopeKind.Module) return false;
  return value.shape ? value.shape.items.length > 0 : value.literal !== undefined && typeof value.literal !== "boolean";
}

/** What a name without an annotation may hold once its scope has run. */
export function valueTypes(binding: Binding): Type[] {
  const { declarations, scope } = binding;
  const valued = declarations.filter((one) => one.givesValue);
  const last = valued[valued.length - 1];
  if (last === undefined) return [];
  // Overloads and the parts of a property each build on the one before.
  const isOneFunction = valued.every(
    ({ source }, index) => source.kind === SourceKind.Function && (index > 0 || source.node.decorators.length > 0),
  );
  if (valued.length === 1 || scope.file.isStub || isOneFunction) return [assignedValue(last) ?? UNKNOWN];
  const each = (list: readonly Declaration[]): Type[] => list.map((one) => assignedValue(one) ?? UNKNOWN);
  if (scope.kind !== ScopeKind.Module && scope.kind !== ScopeKind.Class) return each(valued);
  const final = evaluateIn(scope, (context) => typeAtEnd(binding, context));
  return final === NEVER
    ? each(valued)
    : [final, ...each(valued.filter((one) => one.scope.execution !== scope.execution))];
}

/** The type of a place with no annotation. `None` alone is a placeholder for what is assigned out of sight. */
export function inferredType(values: readonly Type[], isLoose = values.length > 1): Type {
  const all = join(values);
  if (all === NEVER) return UNKNOWN;
  return isNone(all) ? looseUnion([all, UNKNOWN]) : isLoose ? looseUnion([all]) : all;
}

/** A library without `py.typed` has not promised that its annotations hold, so its users need not rule out each case. */
export function asPromised(type: Type, module: SourceModule): Type {
  return module.origin === Origin.UntypedLibrary ? looseUnion([type]) : type;
}
