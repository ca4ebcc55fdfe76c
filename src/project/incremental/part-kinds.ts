/** Decides who can learn of a part of a module, and whether its meaning is written down or worked out. */

import { isDecoratedWith } from "../../binding/origins.ts";
import { isDunder, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { definingBinding, libraryOf } from "../../inference/classes/libraries.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { Origin } from "../../modules/source-module.ts";
import { isWrapped } from "../../summaries/namespaces.ts";
import { type Expression, NodeKind, type Statement } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { InstanceType } from "../../types/type.ts";
import type { PartKind } from "./journal.ts";

/** CPython and the checker look for these in a module by themselves. */
export const MODULE_HOOKS = new Set(["__all__", "__getattr__", "__path__", "__doc__", "__lazy_modules__"]);

const MADE_OF_MEMBERS = ClassFlag.Protocol | ClassFlag.Enum | ClassFlag.TypedDict | ClassFlag.NamedTuple;

function infersVariance(cls: ClassInfo): boolean {
  return cls.typeParameters.some(({ definition }) => definition.variance === null);
}

function isAtTop({ declaration }: ClassInfo): boolean {
  return declaration?.scope.kind === ScopeKind.Module;
}

/** Something goes through all its members, so any of them may concern those who never name it. */
function isReadWhole(cls: ClassInfo): boolean {
  const isOfLibrary = ({ cls: { module } }: InstanceType): boolean =>
    module.origin !== Origin.Project && !!libraryOf(module);
  return cls.model !== null || infersVariance(cls) || cls.derivesFromKnown("type") || cls.mro.some(isOfLibrary);
}

/** What it takes from a plain base, such as a field or a default, may show where nobody names it. */
export function isBuiltFromBases(cls: ClassInfo): boolean {
  return cls.is(MADE_OF_MEMBERS) || cls.traits.dataclass !== null || isReadWhole(cls);
}

/** What its methods assign decides its variance, or the values of its members. */
export function restsOnStores(cls: ClassInfo | null): boolean {
  return cls !== null && (cls.is(MADE_OF_MEMBERS) || infersVariance(cls));
}

/** Nothing if the member is found only by its name. */
function kindInClass(cls: ClassInfo, name: string): PartKind | undefined {
  if (cls.is(MADE_OF_MEMBERS)) return "class";
  return isReadWhole(cls) || !isAtTop(cls) || isDunder(name) || name === "keys" ? "special" : undefined;
}

/** A library that builds a class from its fields takes no notice of a bare method, unless that has a name which it knows. */
function isBesideFields({ owner, name, node }: FunctionDefinition): boolean {
  if (!owner?.traits.dataclass || node.decorators.length > 0 || isDunder(name) || name === "keys") return false;
  const isOwnMethod = owner.ownMember(name)?.declarations.length === 1;
  return isOwnMethod && !infersVariance(owner) && findInClass(owner, name, owner) === undefined;
}

export function kindOfFunction(definition: FunctionDefinition): PartKind {
  const { owner, name, declaration } = definition;
  if (owner === null) return MODULE_HOOKS.has(name) ? "fixed" : "name";
  // A plain method is no member of an enum, and no field.
  const isBeside = owner.is(ClassFlag.Enum | ClassFlag.NamedTuple) && !name.startsWith("_") && !isWrapped(declaration);
  const kind = (isBeside || isBesideFields(definition)) && isAtTop(owner) ? undefined : kindInClass(owner, name);
  if (kind || isDecoratedWith(declaration, "abstractmethod")) return kind ?? "special";
  const { metaclass } = owner.header;
  const isHandedOver = owner.traits.hasOtherDecorator || (!!metaclass && !metaclass.cls.standardName);
  return isHandedOver || isWrapped(declaration) ? "attribute" : "method";
}

export function kindOfVariable({ declaration }: Scope, name: string): PartKind {
  if (declaration === null) return MODULE_HOOKS.has(name) ? "fixed" : "name";
  const owner = classOfDeclaration(declaration);
  return kindInClass(owner, name) ?? (owner.traits.dataclass ? "special" : "attribute");
}

function holds(root: SyntaxNode | null, matches: (node: SyntaxNode) => boolean): boolean {
  const pending = root ? [root] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (matches(node)) return true;
    forEachChild(node, (child) => void pending.push(child));
  }
  return false;
}

export function holdsCall(root: SyntaxNode | null): boolean {
  return holds(root, ({ kind }) => kind === NodeKind.Call);
}

/** For a statement at the top that is no definition. `words` are those of its part. */
export function concernsWholeModule(statement: Statement, words: string): boolean {
  const bindsUnseen = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.ClassDef ||
    (node.kind === NodeKind.ImportFrom && (node.isStar || node.path[0]?.name === "__future__"));
  const { bound } = mentionsOf(statement);
  return (
    [...MODULE_HOOKS].some((name) => bound.has(name) || words.includes(` ${name} `)) || holds(statement, bindsUnseen)
  );
}

/** A bare `Final` leaves the type to the value too, so any value counts. */
export function isInferred(assignment: Statement): boolean {
  return assignment.kind === NodeKind.Assign || (assignment.kind === NodeKind.AnnotatedAssign && !!assignment.value);
}

export function hasComputedHeader({ node, owner, declaration }: FunctionDefinition): boolean {
  const infersParameter = node.parameters.some(({ annotation, defaultValue }) => !annotation && defaultValue);
  return infersParameter || isWrapped(declaration) || (owner !== null && infersVariance(owner));
}

/** Whether a decorator may be an instance or a class of the project, whose members then decide what it gives. */
export function mayBeObject(decorator: Expression, scope: Scope): boolean {
  const callee = decorator.kind === NodeKind.Call ? decorator.callee : decorator;
  const binding = definingBinding(callee, scope);
  return !binding?.declarations.every(({ source }) => source.kind === SourceKind.Function);
}
