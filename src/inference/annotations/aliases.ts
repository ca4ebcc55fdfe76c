/** Type aliases: implicit, with `TypeAlias`, by the `type` statement and by `TypeAliasType`. */

import { headerScope } from "../../binding/bind.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { lazy } from "../../query/lazy.ts";
import { Cell, memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { aliasReference, exactClass, known, withPayload } from "../../types/build.ts";
import type { AliasDefinition } from "../../types/definitions.ts";
import type { Finding } from "../../types/findings.ts";
import { spelledAs } from "../../types/spelling.ts";
import { pairing, substitute } from "../../types/substitute.ts";
import { type AliasType, NO_TYPES, type Type, TypeKind, TypeVarType } from "../../types/type.ts";
import { universe } from "../../types/universe.ts";
import { libraryOf } from "../classes/libraries.ts";
import { deferredMeaningOf } from "./meanings.ts";
import { indexItems, parseQuoted, TypeScope, typeOf } from "./type-expressions.ts";
import { boundVariable, keywordValue, ownSyntaxVariables, variablesIn } from "./type-variables.ts";

export class Alias implements AliasDefinition {
  readonly references = new Map<string, AliasType>();
  readonly typeParameters: () => readonly TypeVarType[];
  readonly isObject: boolean;
  private readonly evaluated = new Cell<Type>();

  constructor(
    readonly name: string,
    form: "object" | "plain",
    readonly node: Expression,
    readonly scope: Scope,
    variables: () => readonly TypeVarType[],
  ) {
    this.isObject = form === "object";
    this.typeParameters = lazy(variables, NO_TYPES);
  }

  value(): Type | null {
    const known = this.evaluated.get();
    if (known !== undefined || this.evaluated.isComputing) return known ?? null;
    const module = moduleOf(this.scope);
    return this.evaluated.fill(() => libraryOf(module)?.aliasValue?.(this.name, module) ?? this.evaluate(null));
  }

  private evaluate(findings: Finding[] | null): Type {
    return typeOf(
      this.node,
      new TypeScope(this.scope, findings, { isDeferred: true, own: [...this.typeParameters()] }),
    );
  }

  check(findings: Finding[]): void {
    this.value();
    this.evaluate(findings);
    if (this.leadsTo(this, new Set()))
      findings.push({ kind: "type-form", at: this.node, problem: "circular", name: this.name });
  }

  /** An alias may stand inside its own type arguments, but not as itself or a member of its own union. */
  private leadsTo(goal: Alias, seen: Set<Alias>): boolean {
    seen.add(this);
    return unitedAliases(this.node, this.scope).some(
      (one) => one === goal || (!seen.has(one) && one.leadsTo(goal, seen)),
    );
  }
}

/** The aliases that `node` is, or is a union of. It goes by syntax, as values depend on where a cycle is entered. */
function unitedAliases(node: Expression, scope: Scope): Alias[] {
  const found: Alias[] = [];
  const parts = [node];
  for (let part = parts.pop(); part; part = parts.pop()) {
    const meaning = deferredMeaningOf(part.kind === NodeKind.Subscript ? part.value : part, scope);
    const special = meaning.is === "special" ? meaning.name : "";
    const parsed = part.kind === NodeKind.String ? parseQuoted(part) : null;
    if (parsed) parts.push(parsed);
    else if (part.kind === NodeKind.Binary) parts.push(part.left, part.right);
    else if (meaning.is === "alias" && meaning.definition instanceof Alias) found.push(meaning.definition);
    else if (part.kind === NodeKind.Subscript && ["Union", "Optional", "Annotated"].includes(special))
      parts.push(...indexItems(part).slice(0, special === "Annotated" ? 1 : undefined));
  }
  return found;
}

/** The alias with `args` for its type parameters; a reference to it while it is still being evaluated. */
export function applyAlias(definition: AliasDefinition, args: readonly Type[]): Type {
  const value = definition.value();
  if (value === null) return aliasReference(definition, args);
  const applied = args.length === 0 ? value : substitute(value, pairing(definition.typeParameters(), args));
  return spelledAs(applied, [aliasReference(definition, args)]);
}

export const aliasOf = memoised((declaration: Declaration): Alias => {
  const { source, scope, binding } = declaration;
  const name = binding?.name ?? "";
  if (source.kind === SourceKind.TypeAlias) {
    const header = headerScope(declaration);
    return new Alias(name, "object", source.node.value, header, () => ownSyntaxVariables(header, declaration));
  }
  const value = source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated ? source.node.value : null;
  if (value === null) throw new Error("an alias has a value");
  return new Alias(name, "plain", value, scope, () => traditionalVariables(value, scope, name));
});

function traditionalVariables(node: Expression, scope: Scope, name: string): TypeVarType[] {
  return variablesIn([node], scope)
    .filter((definition) => !boundVariable(definition, scope))
    .map((definition) => new TypeVarType(definition, name));
}

/** `TypeAliasType("Name", value, type_params=(T,))`. */
export function aliasFromCall(call: CallNode, name: string, scope: Scope): Alias | null {
  const value = keywordValue(call, "value") ?? call.args[1]?.value;
  const listed = keywordValue(call, "type_params");
  return value
    ? new Alias(name, "object", value, scope, () => (listed ? traditionalVariables(listed, scope, name) : NO_TYPES))
    : null;
}

export function aliasObject(definition: AliasDefinition): Type {
  const holder = universe().target.minor >= 12 ? "typing.TypeAliasType" : "typing_extensions.TypeAliasType";
  return withPayload(known(holder), { is: "alias", definition });
}

/** The run-time object of the type expression `node`, which means `type`. */
export function formValue(type: Type, node: Expression, scope: Scope): Type {
  const head = node.kind === NodeKind.Subscript ? node.value : node;
  const meaning =
    head.kind === NodeKind.Name || head.kind === NodeKind.Attribute ? deferredMeaningOf(head, scope) : null;
  const isAnnotated = meaning?.is === "special" && meaning.name === "Annotated";
  const isClass =
    meaning?.is === "class" ||
    (meaning?.is === "alias" && !meaning.definition.isObject) ||
    node.kind === NodeKind.String;
  if (isClass && type.kind === TypeKind.Instance && type.literal === undefined) return exactClass(type);
  if (isClass && type.kind === TypeKind.Class) return exactClass(known("type"));
  if (type.kind === TypeKind.Unknown) return type;
  const holder = node.kind === NodeKind.Binary ? "types.UnionType" : "typing._SpecialForm";
  return withPayload(known(holder), { is: "form", type, isAnnotated });
}
