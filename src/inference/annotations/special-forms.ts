/** The special forms of `typing`, bare and subscripted. */

import { isDecoratedWith } from "../../binding/origins.ts";
import { type Scope, ScopeKind } from "../../binding/scope.ts";
import { type Expression, NodeKind, type SubscriptNode } from "../../syntax/nodes.ts";
import {
  boolType,
  callable,
  gradualCallable,
  intType,
  isNone,
  known,
  literal,
  literalString,
  marked,
  noneType,
  strType,
} from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { writtenUnion } from "../../types/spelling.ts";
import {
  ANY,
  ANY_LITERAL,
  type CallableType,
  isDynamic,
  NEVER,
  type Type,
  TypeKind,
  type TypeVarType,
  UNKNOWN,
} from "../../types/type.ts";
import { membersOf, union } from "../../types/unions.ts";
import { classOfDeclaration } from "../classes/classes.ts";
import { parameterListOf } from "./type-arguments.ts";
import { checkedMeaning, indexItems, TypeScope, typeOf } from "./type-expressions.ts";

export function enclosingClass(from: Scope): ClassInfo | null {
  for (let scope: Scope | null = from; scope !== null; scope = scope.parent) {
    if (scope.kind === ScopeKind.Class && scope.declaration) return classOfDeclaration(scope.declaration);
  }
  return null;
}

export function bareSpecialForm(name: string, node: Expression, scope: TypeScope): Type {
  switch (name) {
    case "Any":
      return ANY;
    case "Never":
    case "NoReturn":
      return NEVER;
    case "LiteralString":
      return literalString();
    case "Callable":
      return gradualCallable(ANY);
    case "TypeForm":
      return marked("TypeForm", ANY);
    case "Self":
      return selfType(node, scope);
    case "Union":
    case "Optional":
    case "Literal":
    case "Annotated":
    case "TypeGuard":
    case "TypeIs":
      return scope.fail(node, "needs-arguments", name);
    default:
      return scope.fail(node, "not-allowed-here", name);
  }
}

function selfType(node: Expression, scope: TypeScope): Type {
  const cls = enclosingClass(scope.scope);
  if (cls === null) return scope.fail(node, "self-outside-class");
  if (scope.findings && cls.node) {
    const method = cls.node.body.statements.find(
      (statement) => statement.start <= node.start && node.end <= statement.end,
    );
    const isStatic =
      method?.kind === NodeKind.FunctionDef &&
      method.name.name !== "__new__" &&
      isDecoratedWith(scope.scope.file.declarations[method.name.declaration], "staticmethod");
    if (isStatic || cls.derivesFromKnown("type"))
      scope.fail(node, "self-not-applicable", isStatic ? "a static method" : "a metaclass");
  }
  return cls.selfType;
}

export function subscriptedSpecialForm(name: string, node: SubscriptNode, scope: TypeScope): Type {
  const items = indexItems(node);
  const only = (): Type => (items.length === 1 ? typeOf(items[0], scope) : scope.fail(node, "argument-count", name));
  switch (name) {
    case "Union":
      return writtenUnion(items.map((item) => typeOf(item, scope)));
    case "Optional":
      return writtenUnion([only(), noneType()]);
    case "Literal":
      if (node.index.kind === NodeKind.Tuple && node.index.parenthesized)
        return scope.fail(node.index, "literal-value");
      return union(items.map((item) => literalType(item, scope)));
    case "Annotated":
      return items.length > 1 ? typeOf(items[0], scope) : scope.fail(node, "argument-count", name);
    case "TypeGuard":
    case "TypeIs":
    case "TypeForm":
      return marked(name, only());
    case "Callable":
      return items.length === 2 ? callableType(items[0], items[1], scope) : scope.fail(node, "argument-count", name);
    case "Any":
    case "Self":
    case "Never":
    case "NoReturn":
    case "LiteralString":
      return scope.fail(node, "not-generic", name);
    default:
      return scope.fail(node, "not-allowed-here", name);
  }
}

/** A variable that nothing else binds makes the callable generic, as in `pick: Callable[[list[T]], T]`. */
function callableType(parameters: Expression, result: Expression, scope: TypeScope): CallableType {
  const { options } = scope;
  if (!options.own && !options.unbound) {
    const own: TypeVarType[] = [];
    const inner = new TypeScope(scope.scope, scope.findings, { ...options, own, unbound: "bind" });
    const type = callableType(parameters, result, inner);
    return own.length > 0 ? type.with({ typeParameters: own }) : type;
  }
  const list = parameterListOf(parameters, scope);
  const returns = typeOf(result, scope);
  if (list.kind === TypeKind.TypeVar) return callable([], returns, { paramSpec: list });
  return list.kind === TypeKind.Callable ? callable(list.parameters, returns, list) : gradualCallable(returns);
}

function literalType(node: Expression, scope: TypeScope): Type {
  switch (node.kind) {
    case NodeKind.String:
      return literal((node.isBytes ? known("bytes") : strType()).cls, node.value);
    case NodeKind.Number:
      if (node.form === "int") return literal(intType().cls, node.value);
      break;
    case NodeKind.Unary: {
      const { operand, operator } = node;
      if (operand.kind !== NodeKind.Number || operand.form !== "int" || (operator !== "-" && operator !== "+")) break;
      return literal(intType().cls, operator === "-" && operand.value !== 0 ? -operand.value : operand.value);
    }
    case NodeKind.Constant:
      if (node.value === "...") break;
      return node.value === "None" ? noneType() : literal(boolType().cls, node.value === "True");
    case NodeKind.Name:
    case NodeKind.Attribute:
    case NodeKind.Subscript: {
      const meaning = checkedMeaning(node.kind === NodeKind.Subscript ? node.value : node, scope);
      if (meaning.is === "enumMember") return meaning.type;
      if (meaning.is === "undefined" || (meaning.is === "type" && isDynamic(meaning.type))) return UNKNOWN;
      const isNested = meaning.is === "special" && meaning.name === "Literal";
      const type = isNested || meaning.is === "alias" ? typeOf(node, scope) : null;
      if (type && membersOf(type).every(isLiteralMember)) return type;
    }
  }
  return scope.fail(node, "literal-value");
}

function isLiteralMember(type: Type): boolean {
  return (
    type === UNKNOWN ||
    isNone(type) ||
    (type.kind === TypeKind.Instance && type.literal !== undefined && type.literal !== ANY_LITERAL)
  );
}
