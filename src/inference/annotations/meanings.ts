/** What a name means in a type expression. It follows declarations, and needs no flow analysis. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName, originOf } from "../../binding/origins.ts";
import { type Binding, type Declaration, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { type AttributeNode, type Expression, type NameNode, NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { AliasDefinition, TypeVarDefinition } from "../../types/definitions.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { isDynamic, type Type, TypeKind, type TypeVarType, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { isSentinel } from "../../types/widen.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { declarationType } from "../declarations.ts";
import { type Export, exportOf, importTarget, isModule, unscopedName } from "../imports.ts";
import { aliasOf } from "./aliases.ts";
import { parseQuoted } from "./type-expressions.ts";
import { ownSyntaxVariable } from "./type-variables.ts";

export type Meaning =
  | { readonly is: "class"; readonly cls: ClassInfo }
  | { readonly is: "special"; readonly name: string }
  | { readonly is: "typeVar"; readonly definition: TypeVarDefinition; readonly variable: TypeVarType | null }
  | { readonly is: "alias"; readonly definition: AliasDefinition }
  | { readonly is: "module"; readonly module: SourceModule }
  | { readonly is: "type"; readonly type: Type }
  | { readonly is: "enumMember"; readonly type: Type }
  /** A value that is no type. */
  | { readonly is: "variable" }
  | { readonly is: "undefined" };

const NOT_KNOWN: Meaning = { is: "type", type: UNKNOWN };
const VARIABLE: Meaning = { is: "variable" };
const UNDEFINED: Meaning = { is: "undefined" };

const SPECIAL_FORMS = new Set(
  `Annotated Any Callable ClassVar Concatenate Final Generic Literal LiteralString Never NoReturn NotRequired Optional
  Protocol ReadOnly Required Self TypeAlias TypedDict TypeForm TypeGuard TypeIs Union Unpack`.split(/\s+/),
);

const CLASS_ALIASES = new Map<string, KnownClass>([
  ["List", "list"],
  ["Dict", "dict"],
  ["Set", "set"],
  ["FrozenSet", "frozenset"],
  ["Tuple", "tuple"],
  ["Type", "type"],
  ["DefaultDict", "collections.defaultdict"],
  ["OrderedDict", "collections.OrderedDict"],
  ["Counter", "collections.Counter"],
  ["Deque", "collections.deque"],
  ["ChainMap", "collections.ChainMap"],
]);

/** The names of `typing` that its stub cannot describe. */
export function typingMeaning(binding: Binding): Meaning | undefined {
  const { name, scope } = binding;
  if (scope.kind !== ScopeKind.Module || (!SPECIAL_FORMS.has(name) && !CLASS_ALIASES.has(name))) return undefined;
  const module = moduleOf(scope);
  if (module.name !== "typing_extensions" && (module.name !== "typing" || module.origin !== Origin.Typeshed))
    return undefined;
  const alias = CLASS_ALIASES.get(name);
  return alias ? { is: "class", cls: knownClass(alias) } : { is: "special", name };
}

/** `isDeferred`: the expression is not evaluated where it stands, so later definitions count. */
export function meaningOf(node: Expression, scope: Scope, isDeferred: boolean): Meaning {
  if (node.kind === NodeKind.Name) return meaningOfExport(lookUpTypeName(node, scope, isDeferred), node);
  return node.kind === NodeKind.Attribute
    ? memberMeaning(meaningOf(node.value, scope, isDeferred), node, scope)
    : VARIABLE;
}

/** As in an annotation, where later definitions count. */
export function deferredMeaningOf(node: Expression, scope: Scope): Meaning {
  return meaningOf(node, scope, true);
}

/** As it is evaluated, where it stands. */
export function evaluatedMeaningOf(node: Expression, scope: Scope): Meaning {
  return meaningOf(node, scope, false);
}

export function lookUpDeferredName(node: NameNode, scope: Scope): Export {
  return lookUpTypeName(node, scope, true);
}

export function lookUpEvaluatedName(node: NameNode, scope: Scope): Export {
  return lookUpTypeName(node, scope, false);
}

export function lookUpTypeName(node: NameNode, scope: Scope, isDeferred: boolean): Export {
  const name = scope.mangle(node.name);
  const binding = scope.lookUp(name);
  if (binding === undefined) return unscopedName(scope, name);
  if (binding.declarations.length === 0) return unscopedName(scope, name) ?? null;
  if (binding.scope.kind !== ScopeKind.Class) return binding;
  // In `date: date` and its like, the class's own attribute is not what is meant.
  const isBound = !isDeferred && binding.declarations.some((one) => one.givesValue && endOf(one) <= node.start);
  if (isBound || (isDeferred && binding.declarations.some((one) => definesType(one, node)))) return binding;
  return binding.scope.lookUpOutside(name) ?? unscopedName(scope, name) ?? binding;
}

/**
 * Whether a member that is no type hides what an annotation means, as a method `list` does in `-> list[int]`. An
 * annotation that is not evaluated where it stands sees the whole class body. `lookUpTypeName` still gives what was meant.
 */
export function isShadowedInClass(node: NameNode, scope: Scope): boolean {
  const binding = scope.lookUp(scope.mangle(node.name));
  if (binding?.scope.kind !== ScopeKind.Class || lookUpDeferredName(node, scope) === binding) return false;
  const isValue = (one: Declaration) => one.givesValue && meaningOfDeclaration(one).is === "variable";
  return (
    binding.declarations.some(isValue) && !binding.declarations.some(({ source }) => source.kind === SourceKind.Delete)
  );
}

function endOf({ source, target }: Declaration): number {
  return "end" in source.node ? source.node.end : target.end;
}

function definesType(declaration: Declaration, use: NameNode): boolean {
  if (declaration.source.kind === SourceKind.Function || !declaration.givesValue) return false;
  const isOwnValue = declaration.target.start <= use.start && use.end <= endOf(declaration);
  if (isOwnValue && declaration.source.kind !== SourceKind.Class && declaration.source.kind !== SourceKind.TypeAlias) {
    return declaration.source.kind === SourceKind.Assign && declaration.source.node.value.kind !== NodeKind.Name;
  }
  const meaning = meaningOfDeclaration(declaration);
  return meaning.is !== "variable" && meaning !== NOT_KNOWN;
}

function memberMeaning(owner: Meaning, { name }: AttributeNode, scope: Scope): Meaning {
  if (owner.is === "module") {
    const found = exportOf(owner.module, name, moduleOf(scope));
    return found === undefined && exportOf(owner.module, "__getattr__") ? NOT_KNOWN : meaningOfExport(found, null);
  }
  if (owner.is !== "class") return owner.is === "undefined" ? owner : NOT_KNOWN;
  const { cls } = owner;
  // A nested class is found without the bases, which may be what is being evaluated.
  const nested = cls.declaration && bodyScope(cls.declaration).bindings.get(name);
  if (nested?.declarations[0]?.source.kind === SourceKind.Class) return meaningOfExport(nested, null);
  const enumMember = cls.is(ClassFlag.Enum) ? cls.source.enumMembers(cls).get(name) : undefined;
  if (enumMember) return { is: "enumMember", type: enumMember };
  const member = findInClass(cls, name);
  if (!member)
    return cls.is(ClassFlag.UnknownMetaclass) || cls.header.metaclass?.cls.standardName === "" ? NOT_KNOWN : UNDEFINED;
  const binding = member.declarations[0]?.binding;
  return binding ? meaningOfExport(binding, null) : VARIABLE;
}

export function meaningOfExport(found: Export, use: NameNode | null): Meaning {
  if (!found) return found === null ? NOT_KNOWN : UNDEFINED;
  if (isModule(found)) return { is: "module", module: found };
  const { declarations } = found;
  if (declarations.length === 1) return meaningOfDeclaration(declarations[0]);
  if (declarations[0]?.source.kind === SourceKind.Parameter) return meaningOfDeclaration(declarations[0]);
  const fails = (one: Declaration) => one.source.kind === SourceKind.ImportFrom && importTarget(one) === undefined;
  const working = declarations.filter((one) => one.source.kind !== SourceKind.Delete && !fails(one));
  const preferred = working.some((one) => !one.isFallback) ? working.filter((one) => !one.isFallback) : working;
  const candidates = preferred.length > 0 ? preferred : declarations;
  if (candidates.length === 0) return NOT_KNOWN;
  if (candidates.every((one) => one.source.kind === SourceKind.Class)) {
    const earlier = use && found.scope.kind !== ScopeKind.Module ? null : use;
    return meaningOfDeclaration(
      (earlier && candidates.findLast((one) => one.target.start < earlier.start)) ?? candidates[candidates.length - 1],
    );
  }
  const last = candidates[candidates.length - 1];
  if (replacesEarlier(last, candidates[0], use)) return meaningOfDeclaration(last);
  // `None` holds the place of a class that is defined later.
  const placed = candidates.filter((one) => !isPlaceholder(one));
  const meanings = (placed.length > 0 ? placed : candidates).map(meaningOfDeclaration);
  const types = meanings.filter((meaning) => meaning.is !== "variable");
  if (types.length === 0) return VARIABLE;
  // Which of several assignments holds is not known.
  const isAssigned = candidates.every((one) => one.source.kind === SourceKind.Assign);
  return isAssigned && candidates.length > 1 && types[0].is !== "typeVar" ? NOT_KNOWN : types[0];
}

/** A class statement, or an alias in place of a class, that is sure to have run by then. */
function replacesEarlier(last: Declaration, first: Declaration, use: NameNode | null): boolean {
  const { source, scope } = last;
  if (source.kind !== SourceKind.Class && source.kind !== SourceKind.Assign) return false;
  const takesEffect = source.kind === SourceKind.Class ? source.node.body.start : source.node.end;
  if ((use && use.start < takesEffect) || !scope.file.tree.statements.includes(source.node)) return false;
  return (
    source.kind === SourceKind.Class ||
    (first.source.kind === SourceKind.Class && meaningOfDeclaration(last).is === "alias")
  );
}

function isPlaceholder({ source }: Declaration): boolean {
  return source.kind === SourceKind.Assign && source.node.value.kind === NodeKind.Constant;
}

const meanings = memoised((declaration: Declaration) => new Lazy(() => computeMeaning(declaration), NOT_KNOWN));

export function meaningOfDeclaration(declaration: Declaration): Meaning {
  return meanings(declaration).get();
}

function computeMeaning(declaration: Declaration): Meaning {
  const { source, binding, scope } = declaration;
  const special = binding && typingMeaning(binding);
  if (special) return special;
  switch (source.kind) {
    case SourceKind.Class:
      return { is: "class", cls: classOfDeclaration(declaration) };
    case SourceKind.Import:
    case SourceKind.ImportFrom:
      return meaningOfExport(importTarget(declaration) ?? null, null);
    case SourceKind.TypeParameter: {
      const variable = ownSyntaxVariable(declaration);
      return { is: "typeVar", definition: variable.definition, variable };
    }
    case SourceKind.TypeAlias:
      return { is: "alias", definition: aliasOf(declaration) };
    case SourceKind.Annotated:
      if (isExplicitAlias(declaration)) return { is: "alias", definition: aliasOf(declaration) };
      break;
    case SourceKind.Assign: {
      const { value, targets } = source.node;
      if (!targets.includes(declaration.target)) break;
      if (value.kind === NodeKind.Name || value.kind === NodeKind.Attribute) {
        const meaning = meaningOf(value, scope, scope.file.isStub);
        return meaning.is === "undefined" ? NOT_KNOWN : meaning.is === "enumMember" ? VARIABLE : meaning;
      }
      if (value.kind !== NodeKind.String && looksLikeType(value, scope))
        return { is: "alias", definition: aliasOf(declaration) };
      return value.kind === NodeKind.Call ? meaningOfCall(declarationType(declaration), value.callee, scope) : VARIABLE;
    }
    case SourceKind.Function:
      return source.node.decorators.length > 0 && isDynamic(declarationType(declaration)) ? NOT_KNOWN : VARIABLE;
  }
  return mayHoldClass(declarationType(declaration)) ? NOT_KNOWN : VARIABLE;
}

export function isExplicitAlias({ source, scope }: Declaration): boolean {
  if (source.kind !== SourceKind.Annotated || source.node.value === null) return false;
  const { annotation } = source.node;
  const written = annotation.kind === NodeKind.String ? parseQuoted(annotation) : annotation;
  // Only the one name is resolved, as a quoted annotation often leads back to the class being defined.
  if (!written || (written !== annotation && originalName(written, scope) !== "TypeAlias")) return false;
  const meaning = deferredMeaningOf(written, scope);
  return meaning.is === "special" && meaning.name === "TypeAlias";
}

function mayHoldClass(type: Type): boolean {
  return membersOf(type).some((member) => isDynamic(member) || member.kind === TypeKind.Class);
}

function meaningOfCall(value: Type, callee: Expression, scope: Scope): Meaning {
  if (value.kind === TypeKind.Class && value.isExact && value.instance.kind === TypeKind.Instance) {
    return { is: "class", cls: value.instance.cls };
  }
  if (value.kind !== TypeKind.Instance) {
    // A function of the standard library that returns `Any`, as `eval` does, makes no type.
    const isBuiltin = originOf(callee, scope) === "eval";
    return mayHoldClass(value) && !isBuiltin && callee.kind !== NodeKind.Lambda ? NOT_KNOWN : VARIABLE;
  }
  const { payload } = value;
  if (payload?.is === "typeVar") return { is: "typeVar", definition: payload.definition, variable: null };
  if (payload?.is === "alias") return { is: "alias", definition: payload.definition };
  if (payload?.is === "newType") return { is: "class", cls: payload.cls };
  if (isSentinel(value)) return { is: "type", type: value };
  return value.cls.derivesFromKnown("type") || value.cls.is(ClassFlag.UnknownBase) ? NOT_KNOWN : VARIABLE;
}

/** Whether an assignment of `node` makes an alias. */
function looksLikeType(node: Expression, scope: Scope): boolean {
  switch (node.kind) {
    case NodeKind.Subscript:
      return looksLikeType(node.value, scope);
    case NodeKind.Binary: {
      let left: Expression = node;
      for (; left.kind === NodeKind.Binary; left = left.left) {
        if (left.operator !== "|" || !looksLikeType(left.right, scope)) return false;
      }
      return looksLikeType(left, scope);
    }
    case NodeKind.Constant:
      return node.value === "None";
    case NodeKind.String:
      return true;
    case NodeKind.Name:
    case NodeKind.Attribute: {
      const { is } = deferredMeaningOf(node, scope);
      return is !== "variable" && is !== "module" && is !== "enumMember";
    }
    default:
      return false;
  }
}
