/** Evaluates annotations and other type expressions. */

import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import {
  type AttributeNode,
  type BinaryNode,
  type Expression,
  type NameNode,
  NodeKind,
  type Span,
  type StringNode,
  type SubscriptNode,
} from "../../syntax/nodes.ts";
import { parseAnnotation } from "../../syntax/parse.ts";
import { classOf, noneType } from "../../types/build.ts";
import { MemberFlag } from "../../types/class-info.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import type { Finding, TypeFormProblem } from "../../types/findings.ts";
import { writtenUnion } from "../../types/spelling.ts";
import { classValue, completeArguments, defaultInstance } from "../../types/substitute.ts";
import { ANY, type Type, TypeVarType, UNKNOWN } from "../../types/type.ts";
import { universe } from "../../types/universe.ts";
import { libraryAnnotation } from "../classes/libraries.ts";
import { moduleType } from "../declarations.ts";
import { reportUndefined } from "../expressions/names.ts";
import { isModule } from "../imports.ts";
import { applyAlias } from "./aliases.ts";
import { isShadowedInClass, lookUpEvaluatedName, lookUpTypeName, type Meaning, meaningOf } from "./meanings.ts";
import { bareSpecialForm, subscriptedSpecialForm } from "./special-forms.ts";
import { specialiseAlias, specialiseClass } from "./type-arguments.ts";
import { boundVariable } from "./type-variables.ts";

export interface TypeOptions {
  /** It is not evaluated where it stands at run time. */
  readonly isDeferred: boolean;
  /** The variables that the definition being evaluated binds. */
  readonly own?: TypeVarType[];
  /** What becomes of a variable that nothing binds: it joins `own`, or is let through. By default it is an error. */
  readonly unbound?: "bind" | "allow";
  readonly ownerName?: string;
  /** Where to report, inside a string whose positions are not those of the file. */
  readonly at?: Span;
}

export class TypeScope {
  constructor(
    readonly scope: Scope,
    readonly findings: Finding[] | null,
    readonly options: TypeOptions,
  ) {}

  /** Reports the problem, and gives the type to go on with. */
  fail(at: Span, problem: TypeFormProblem, name = ""): Type {
    this.findings?.push({ kind: "type-form", at: this.options.at ?? at, problem, name });
    return UNKNOWN;
  }

  meaning(node: Expression): Meaning {
    return meaningOf(node, this.scope, this.options.isDeferred);
  }

  inside(quoted: StringNode): TypeScope {
    const at = this.options.at ?? (quoted.valueStart < 0 ? quoted : undefined);
    return new TypeScope(this.scope, this.findings, { ...this.options, isDeferred: true, at });
  }

  variable(definition: TypeVarDefinition, at: Span): Type {
    const { own, unbound, ownerName } = this.options;
    const found = own?.find((variable) => variable.definition === definition) ?? boundVariable(definition, this.scope);
    if (found) return found;
    if (!unbound) return this.fail(at, "unbound-variable", definition.name);
    const variable = new TypeVarType(definition, ownerName ?? "");
    if (unbound === "bind") own?.push(variable);
    return variable;
  }
}

/** Whether annotations in `scope` wait to be evaluated, or never are. */
export function defersAnnotations({ file }: Scope): boolean {
  return file.isStub || file.postponesAnnotations || file.target.minor >= 14;
}

const quotedTrees = new WeakMap<StringNode, Expression | null>();

export function parseQuoted(node: StringNode): Expression | null {
  let parsed = quotedTrees.get(node);
  if (parsed === undefined) {
    parsed = node.isBytes ? null : parseAnnotation(node.value, node.valueStart < 0 ? node.start : node.valueStart);
    quotedTrees.set(node, parsed);
  }
  return parsed;
}

export function typeOf(node: Expression, scope: TypeScope): Type {
  switch (node.kind) {
    case NodeKind.Name:
    case NodeKind.Attribute:
      return namedType(node, scope);
    case NodeKind.Subscript:
      return subscriptedType(node, scope);
    case NodeKind.Constant:
      return node.value === "None" ? noneType() : scope.fail(node, node.value === "..." ? "ellipsis" : "expression");
    case NodeKind.String: {
      const parsed = parseQuoted(node);
      return parsed ? typeOf(parsed, scope.inside(node)) : scope.fail(node, "bad-string");
    }
    case NodeKind.Binary:
      return node.operator === "|" ? unionType(node, scope) : scope.fail(node, "expression");
    case NodeKind.Starred:
      return scope.fail(node, "not-allowed-here", "*");
    case NodeKind.Call:
      return libraryAnnotation(node, scope) ?? scope.fail(node, "expression");
    case NodeKind.Invalid:
      return UNKNOWN;
    default:
      return scope.fail(node, "expression");
  }
}

function unionType(node: BinaryNode, scope: TypeScope): Type {
  const parts: Expression[] = [];
  let left: Expression = node;
  for (; left.kind === NodeKind.Binary && left.operator === "|"; left = left.left) parts.push(left.right);
  parts.push(left);
  parts.reverse();
  if (scope.findings && !scope.options.isDeferred) {
    // `typing`'s own objects take a string on either side of `|`, but classes and `None` do not.
    const isPlain = (part: Expression): boolean =>
      part.kind === NodeKind.String || part.kind === NodeKind.Constant || scope.meaning(part).is === "class";
    const quoted = parts.find(
      (part, index) => part.kind === NodeKind.String && parts.slice(0, Math.max(2, index)).every(isPlain),
    );
    if (quoted) scope.fail(quoted, "string-in-union");
  }
  return writtenUnion(parts.map((part) => typeOf(part, scope)));
}

function writtenName(node: Expression): string {
  return node.kind === NodeKind.Name || node.kind === NodeKind.Attribute ? node.name : "";
}

/** The meaning of a name, with a finding if it has none or has none yet. */
export function checkedMeaning(node: Expression, scope: TypeScope): Meaning {
  const meaning = scope.meaning(node);
  const { findings, options } = scope;
  if (findings === null) return meaning;
  if (node.kind === NodeKind.Name) {
    if (meaning.is === "undefined") reportUndefined(node, options.at ?? node, scope.scope, findings, options);
    else if (!options.isDeferred && isDefinedLater(node, scope.scope))
      findings.push({ kind: "unbound-name", at: node, name: node.name, isCertain: true });
    else if (options.isDeferred && isShadowedInClass(node, scope.scope)) scope.fail(node, "shadowed", node.name);
  } else if (node.kind === NodeKind.Attribute) {
    const owner = checkedMeaning(node.value, scope);
    const type = owner.is === "module" ? moduleType(owner.module) : owner.is === "class" ? classValue(owner.cls) : null;
    if (type && meaning.is === "undefined")
      findings.push({ kind: "no-attribute", at: options.at ?? node, type, lacking: type, name: node.name });
  }
  return meaning;
}

/** An annotation that is evaluated at once cannot name a class whose statement has not finished. */
function isDefinedLater(node: NameNode, scope: Scope): boolean {
  const binding = lookUpEvaluatedName(node, scope);
  if (
    !binding ||
    isModule(binding) ||
    binding.scope.file !== scope.file ||
    binding.isHidden ||
    binding.scope.execution.hasLoop
  )
    return false;
  for (let inner: Scope | null = scope; inner && inner !== binding.scope; inner = inner.parent) {
    if (inner.kind === ScopeKind.Function) return false;
  }
  if (binding.scope.execution.starImports.length > 0) return false;
  return (
    binding.declarations.every(({ source }) => source.kind === SourceKind.Class && source.node.end >= node.end) &&
    !shadowsBuiltin(node.name)
  );
}

function shadowsBuiltin(name: string): boolean {
  return universe().optionalClass(name) !== undefined;
}

function namedType(node: NameNode | AttributeNode, scope: TypeScope): Type {
  if (
    node.kind === NodeKind.Attribute &&
    (node.name === "args" || node.name === "kwargs") &&
    scope.meaning(node.value).is === "typeVar"
  ) {
    return scope.fail(node, "param-spec-components");
  }
  const meaning = checkedMeaning(node, scope);
  switch (meaning.is) {
    case "class":
      return meaning.cls.knownAs === "type" ? classOf(ANY) : defaultInstance(meaning.cls);
    case "special":
      return bareSpecialForm(meaning.name, node, scope);
    case "typeVar": {
      const { form, name } = meaning.definition;
      if (form === "TypeVar") return meaning.variable ?? scope.variable(meaning.definition, node);
      return scope.fail(node, form === "ParamSpec" ? "param-spec-misplaced" : "not-unpacked", name);
    }
    case "alias":
      return applyAlias(meaning.definition, completeArguments(meaning.definition.typeParameters(), []));
    case "type":
      return scope.findings && annotatesItself(node, scope)
        ? scope.fail(node, "own-annotation", node.name)
        : meaning.type;
    case "undefined":
      return UNKNOWN;
    default:
      return scope.fail(node, meaning.is === "module" ? "module" : "variable", node.name);
  }
}

function annotatesItself(node: NameNode | AttributeNode, { scope, options }: TypeScope): boolean {
  const binding = node.kind === NodeKind.Name ? lookUpTypeName(node, scope, options.isDeferred) : null;
  if (!binding || isModule(binding) || binding.scope !== scope || binding.declarations.length !== 1) return false;
  const { source } = binding.declarations[0];
  if (source.kind !== SourceKind.Annotated) return false;
  return source.node.annotation.start <= node.start && node.end <= source.node.annotation.end;
}

export function indexItems({ index }: SubscriptNode): readonly Expression[] {
  return index.kind === NodeKind.Tuple ? index.items : [index];
}

function subscriptedType(node: SubscriptNode, scope: TypeScope): Type {
  const head = node.value;
  if (head.kind === NodeKind.Subscript) return UNKNOWN;
  if (head.kind !== NodeKind.Name && head.kind !== NodeKind.Attribute) return scope.fail(node, "expression");
  const meaning = checkedMeaning(head, scope);
  switch (meaning.is) {
    case "class":
      return specialiseClass(meaning.cls, node, scope);
    case "special":
      return subscriptedSpecialForm(meaning.name, node, scope);
    case "alias":
      return specialiseAlias(meaning.definition, node, scope);
    case "type":
    case "undefined":
      return UNKNOWN;
    default:
      return scope.fail(
        head,
        meaning.is === "typeVar" ? "not-generic" : meaning.is === "module" ? "module" : "variable",
        writtenName(head),
      );
  }
}

export interface Annotation {
  /** Null for a bare `Final` or `ClassVar`, whose type comes from the value. */
  readonly type: Type | null;
  /** Member flags. */
  readonly qualifiers: number;
}

const QUALIFIERS = new Map([
  ["ClassVar", MemberFlag.ClassVar],
  ["Final", MemberFlag.Final],
  ["InitVar", MemberFlag.InitVar],
  ["Required", MemberFlag.Required],
  ["NotRequired", MemberFlag.NotRequired],
  ["ReadOnly", MemberFlag.ReadOnly],
]);

export const ANY_QUALIFIER = [...QUALIFIERS.values()].reduce((all, flag) => all | flag, 0);
export const ITEM_QUALIFIERS = MemberFlag.Required | MemberFlag.NotRequired | MemberFlag.ReadOnly;

/** A type expression inside the qualifiers that are `allowed` here. With a null `evaluate`, only they are read. */
export function annotationOf(
  node: Expression,
  scope: TypeScope,
  allowed: number,
  evaluate: typeof typeOf | null = typeOf,
): Annotation {
  if (node.kind === NodeKind.String) {
    const parsed = parseQuoted(node);
    if (parsed) return annotationOf(parsed, scope.inside(node), allowed, evaluate);
  }
  const meaning = scope.meaning(node.kind === NodeKind.Subscript ? node.value : node);
  const name =
    meaning.is === "special"
      ? meaning.name
      : meaning.is === "class" && meaning.cls.knownAs === "dataclasses.InitVar"
        ? "InitVar"
        : "";
  const items = node.kind === NodeKind.Subscript ? indexItems(node) : null;
  if (name === "Annotated" && items && items.length > 1) return annotationOf(items[0], scope, allowed, evaluate);
  const flag = QUALIFIERS.get(name);
  if (flag === undefined) return { type: evaluate ? evaluate(node, scope) : null, qualifiers: 0 };
  if (!(allowed & flag)) scope.fail(node, "not-allowed-here", name);
  if (items === null)
    return {
      type: flag & ITEM_QUALIFIERS ? scope.fail(node, "needs-arguments", name) : null,
      qualifiers: flag & allowed,
    };
  if (items.length !== 1) return { type: scope.fail(node, "argument-count", name), qualifiers: flag & allowed };
  const presence = MemberFlag.Required | MemberFlag.NotRequired;
  const excluded =
    flag & presence
      ? presence
      : flag === MemberFlag.Final && allowed !== ANY_QUALIFIER
        ? flag | MemberFlag.ClassVar
        : flag;
  const inner = annotationOf(items[0], scope, allowed & ~excluded, evaluate);
  return { type: inner.type, qualifiers: inner.qualifiers | (flag & allowed) };
}
