/** The types that the code around an expression asks of it. */

import { headerScope } from "../../binding/bind.ts";
import { SourceKind } from "../../binding/scope.ts";
import { attributeOf } from "../../datamodel/attributes.ts";
import { iterate } from "../../datamodel/iteration.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import { declaredType, variableScope } from "../../inference/declarations.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import type { CallNode, CompareNode, DictNode, Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { upcast } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { knownClass } from "../../types/universe.ts";
import type { View } from "../workspace/view.ts";
import { parameterTaking, signaturesCalled } from "./callees.ts";
import { casesOf } from "./receivers.ts";
import type { Spot } from "./spots.ts";
import { declarationOf, isAt } from "./spots.ts";

export function expectedTypes(view: View, spot: Spot): Type[] {
  return askedOf(view, spot).flatMap(casesOf);
}

function askedOf(view: View, { node, parent, scope }: Spot): Type[] {
  if (!parent) return [];
  const outer = parent.node;
  switch (outer.kind) {
    case NodeKind.Call:
      return isAt(parent, NodeKind.Call) ? parameterTypes(view, parent, node) : [];
    case NodeKind.Assign:
      return outer.value === node ? outer.targets.flatMap((target) => targetTypes(view, target, parent)) : [];
    case NodeKind.AnnotatedAssign:
      return outer.value === node ? targetTypes(view, outer.target, parent) : [];
    case NodeKind.Return: {
      const { declaration } = scope;
      const returns = declaration?.source.kind === SourceKind.Function ? declaration.source.node.returns : null;
      return declaration && returns ? [typeOf(returns, variableScope(headerScope(declaration), null))] : [];
    }
    case NodeKind.FunctionDef: {
      const parameter = outer.parameters.find(({ defaultValue }) => defaultValue === node);
      const declaration = declarationOf(outer.name, parent.scope);
      return parameter && declaration ? [functionOf(declaration).parameterType(parameter)] : [];
    }
    case NodeKind.Compare:
      return comparedTypes(view, outer, node, parent);
    case NodeKind.Match:
      return outer.subject === node ? [] : [view.typeOf(outer.subject, parent)];
    case NodeKind.Conditional:
      return outer.test === node ? [] : askedOf(view, parent);
    case NodeKind.ValuePattern:
    case NodeKind.OrPattern:
    case NodeKind.Boolean:
      return askedOf(view, parent);
    case NodeKind.List:
    case NodeKind.Set:
    case NodeKind.Tuple:
      return itemTypes(view, parent, (outer.items as readonly SyntaxNode[]).indexOf(node));
    case NodeKind.Dict:
      return entryTypes(view, outer, node, parent);
    default:
      return [];
  }
}

function parameterTypes(view: View, call: Spot<CallNode>, node: SyntaxNode): Type[] {
  const { args } = call.node;
  const index = args.findIndex(({ value }) => value === node);
  if (index < 0) return [];
  return signaturesCalled(view, call).flatMap((signature) => {
    const taken = parameterTaking(signature, args.slice(0, index), args[index]);
    return taken === null ? [] : signature.parameters[taken].type;
  });
}

function targetTypes(view: View, target: Expression, spot: Spot): Type[] {
  switch (target.kind) {
    case NodeKind.Name: {
      const binding = declarationOf(target, spot.scope)?.binding;
      const declared = binding && declaredType(binding, target.start);
      return declared ? [declared] : [];
    }
    case NodeKind.Attribute:
      return [attributeOf(view.typeOf(target.value, spot), spot.scope.mangle(target.name), SILENT)];
    case NodeKind.Subscript:
      return valueTypesAt(casesOf(view.typeOf(target.value, spot)), target.index);
    default:
      return [];
  }
}

function comparedTypes(view: View, { operands }: CompareNode, node: SyntaxNode, spot: Spot): Type[] {
  return operands.filter((other) => other !== node).map((other) => view.typeOf(other, spot));
}

function itemTypes(view: View, display: Spot, index: number): Type[] {
  const expected = expectedTypes(view, display);
  // In `mode in ("r", "w")`, each item is compared with the other operand.
  if (isAt(display.parent, NodeKind.Compare)) return expected;
  return expected.flatMap((type) => {
    if (type.kind !== TypeKind.Instance || type.args.length === 0) return [];
    return type.shape?.variadic === -1 ? type.shape.items.slice(index, index + 1) : iterate(type, SILENT);
  });
}

function entryTypes(view: View, { entries }: DictNode, node: SyntaxNode, display: Spot): Type[] {
  const expected = expectedTypes(view, display);
  const key = entries.find(({ value }) => value === node)?.key;
  if (key === undefined) return expected.flatMap((type) => mappingArguments(type).slice(0, 1));
  return key === null ? expected : valueTypesAt(expected, key);
}

function valueTypesAt(mappings: readonly Type[], key: Expression): Type[] {
  return mappings.flatMap((type) => {
    if (type.kind !== TypeKind.Instance || !type.cls.is(ClassFlag.TypedDict)) return mappingArguments(type).slice(1);
    return (key.kind === NodeKind.String && schemaOf(type).items.get(key.value)?.type) || [];
  });
}

/** The types of its keys and its values; none if it is no mapping. */
export function mappingArguments(type: Type): readonly Type[] {
  return (type.kind === TypeKind.Instance && upcast(type, knownClass("typing.Mapping"))?.args) || [];
}
