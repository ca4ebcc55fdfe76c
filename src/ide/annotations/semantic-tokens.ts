/** What kind of thing each name is, for colouring. */

import { type Declaration, isImport, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { meaningOfDeclaration } from "../../inference/annotations/meanings.ts";
import { declarationType, qualifiersOf } from "../../inference/declarations.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import type { Span } from "../../syntax/nodes.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { TypeKind } from "../../types/type.ts";
import type { Mention } from "../names/mentions.ts";
import { declarationAt, isDecorator, mentionsIn } from "../names/mentions.ts";
import { forEachSpotIn } from "../names/spots.ts";
import type { Referent } from "../names/targets.ts";
import { isDeclaration, moduleOfTarget, nameOfTarget, ownerOf, targetsOf } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";

export const TOKEN_TYPES = [
  "namespace",
  "class",
  "enum",
  "type",
  "typeParameter",
  "function",
  "method",
  "decorator",
  "property",
  "enumMember",
  "parameter",
  "variable",
] as const;
export const TOKEN_MODIFIERS = [
  "declaration",
  "readonly",
  "static",
  "abstract",
  "async",
  "deprecated",
  "defaultLibrary",
] as const;

type TokenType = (typeof TOKEN_TYPES)[number];
type TokenModifier = (typeof TOKEN_MODIFIERS)[number];

interface Classification {
  readonly type: TokenType;
  readonly modifiers: readonly TokenModifier[];
}

export interface SemanticToken extends Span, Classification {}

/** What a name is taken for when nothing is known of it. */
const BY_POSITION: Readonly<Record<Mention["is"], TokenType | null>> = {
  name: "variable",
  "outer-name": "variable",
  imported: "variable",
  attribute: "property",
  "pattern-keyword": "property",
  "call-keyword": "parameter",
  "class-keyword": "parameter",
  module: "namespace",
  string: null,
  link: null,
};

/** In the order of the text. */
export function semanticTokens(view: View, span: Span): SemanticToken[] {
  const known = new Map<Referent, Classification>();
  const tokens: SemanticToken[] = [];
  forEachSpotIn(view.module, span, (spot) => {
    for (const mention of mentionsIn(spot)) {
      const { start, end, is } = mention;
      const plain = BY_POSITION[is];
      if (plain === null || start === end || start < span.start || span.end < end) continue;
      const own = declarationAt(mention);
      const isDeclared = own !== undefined && is === "name" && !isImport(own);
      const target = isDeclared && own.source.kind > SourceKind.Parameter ? own : targetOf(view, mention, plain);
      if (target && !known.has(target)) known.set(target, classify(target));
      const { type, modifiers } = (target && known.get(target)) ?? { type: plain, modifiers: [] };
      const decorates = (type === "function" || type === "method") && isDecorator(mention);
      tokens.push({
        start,
        end,
        type: decorates ? "decorator" : type,
        modifiers: isDeclared ? ["declaration", ...modifiers] : modifiers,
      });
    }
  });
  return tokens.sort((a, b) => a.start - b.start);
}

function targetOf(view: View, mention: Mention, plain: TokenType): Referent | undefined {
  return plain === "parameter" || plain === "namespace" ? undefined : targetsOf(view, mention).at(0);
}

function classify(target: Referent): Classification {
  const isStandard = moduleOfTarget(target).origin === Origin.Typeshed;
  const { type, modifiers } = isDeclaration(target)
    ? classifyDeclaration(target)
    : { type: "namespace" as const, modifiers: [] };
  return { type, modifiers: isStandard ? [...modifiers, "defaultLibrary"] : modifiers };
}

function modifiersWhere(tests: Partial<Record<TokenModifier, boolean>>): TokenModifier[] {
  return TOKEN_MODIFIERS.filter((modifier) => tests[modifier]);
}

function classifyDeclaration(declaration: Declaration): Classification {
  switch (declaration.source.kind) {
    case SourceKind.Parameter:
      return { type: "parameter", modifiers: [] };
    case SourceKind.Import:
      return { type: "namespace", modifiers: [] };
    case SourceKind.Function:
      return classifyFunction(declaration);
    default:
      return classifyType(declaration) ?? classifyVariable(declaration);
  }
}

function classifyFunction(declaration: Declaration): Classification {
  // Its decorators set the flags as they are applied.
  const value = declarationType(declaration);
  const { owner, node, flags, deprecation, binding } = functionOf(declaration);
  const isProperty = value.kind === TypeKind.Instance && findInClass(value.cls, "__get__") !== undefined;
  const modifiers = modifiersWhere({
    static: owner !== null && binding !== "instance",
    abstract: (flags & FunctionFlag.Abstract) !== 0,
    async: node.isAsync,
    deprecated: deprecation !== null && (flags & FunctionFlag.Overload) === 0,
  });
  if (!owner) return { type: "function", modifiers };
  return { type: isProperty ? "property" : "method", modifiers };
}

function classifyType(declaration: Declaration): Classification | undefined {
  const { binding, source } = declaration;
  // The meaning of a local variable would need its type, and it is seldom more than a variable.
  const isLocal = source.kind < SourceKind.Function && declaration.scope.execution.scope.kind !== ScopeKind.Module;
  const meaning = binding && !isLocal ? meaningOfDeclaration(declaration) : undefined;
  if (meaning?.is === "typeVar") return { type: "typeParameter", modifiers: [] };
  if (meaning?.is === "alias" || meaning?.is === "special") return { type: "type", modifiers: [] };
  if (meaning?.is !== "class") return undefined;
  const { cls } = meaning;
  return {
    type: cls.is(ClassFlag.Enum) ? "enum" : "class",
    modifiers: modifiersWhere({ deprecated: cls.traits.deprecation !== null }),
  };
}

function classifyVariable(declaration: Declaration): Classification {
  const owner = ownerOf(declaration);
  if (owner?.source.enumMembers(owner).has(nameOfTarget(declaration)))
    return { type: "enumMember", modifiers: ["readonly"] };
  const qualifiers = qualifiersOf(declaration);
  const modifiers = modifiersWhere({
    readonly: (qualifiers & MemberFlag.Final) !== 0,
    static: (qualifiers & MemberFlag.ClassVar) !== 0,
  });
  return { type: owner ? "property" : "variable", modifiers };
}
