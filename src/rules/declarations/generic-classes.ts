/** How the bases of a class make it generic: `Generic[...]`, `Protocol[...]`, and the variables that the rest use. */

import { headerScope } from "../../binding/bind.ts";
import { unpackedOperand } from "../../inference/annotations/type-arguments.ts";
import { indexItems, type TypeScope } from "../../inference/annotations/type-expressions.ts";
import { boundVariable, keywordValue, variablesIn } from "../../inference/annotations/type-variables.ts";
import { baseNodes, baseScope, specialBase } from "../../inference/classes/class-bases.ts";
import { type Expression, NodeKind, type SubscriptNode } from "../../syntax/nodes.ts";
import { findNode } from "../../syntax/walk.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import { quoted } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";
import { checkDefaultScopes, checkVariadicOrder } from "./type-variables.ts";

export function checkGenericClass(statement: ClassStatement, inspection: Inspection): void {
  const { node, declaration } = statement;
  const bases = baseNodes(node);
  const lists: SubscriptNode[] = [];
  for (const base of bases) {
    const special = specialBase(base, declaration);
    if (base.kind === NodeKind.Subscript && (special === "Generic" || special === "Protocol")) lists.push(base);
    // CPython lets a class called `Protocol` derive from it bare.
    else if (special === "Generic" && node.name.name !== "Protocol")
      inspection.refuse("invalid-generic", base, "`Generic` needs type variables in brackets to be a base");
  }
  const metaclass = keywordValue(node, "metaclass");
  if (metaclass?.kind === NodeKind.Subscript && variablesIn([metaclass], headerScope(declaration)).length > 0)
    inspection.report("generic-definition", metaclass, "a metaclass cannot be generic");
  const isGeneric = (list: Expression): boolean => specialBase(list, declaration) === "Generic";
  if (node.typeParameters.length > 0) {
    for (const list of lists) {
      const message = "the class already has type parameters after its name";
      inspection.refuse("invalid-generic", list, message, { isSure: isGeneric(list) });
    }
    return;
  }
  if (lists.length > 1) {
    const message = "only one base can list the type parameters";
    inspection.refuse("invalid-generic", lists[1], message, { isSure: lists.every(isGeneric) });
  } else if (lists.length === 1) checkParameterList(statement, lists[0], isGeneric(lists[0]), inspection);
  if (bases.some((base) => base.kind === NodeKind.Subscript)) checkVariables(statement, lists.length > 0, inspection);
}

function checkParameterList(
  { cls, node, declaration }: ClassStatement,
  list: SubscriptNode,
  isGeneric: boolean,
  inspection: Inspection,
): void {
  const scope = baseScope(cls, declaration, null);
  const own = listedVariables(list, scope, inspection);
  if (own === null) return;
  for (const base of baseNodes(node)) {
    if (base.kind !== NodeKind.Subscript) continue;
    const missing = variablesIn([base], scope.scope).find((definition) => !own.includes(definition));
    if (!missing) continue;
    // CPython does not see a variable in quotes, nor one that a class's own `__class_getitem__` drops.
    const head = scope.meaning(base.value);
    const isSure =
      (isGeneric || inspection.minor >= 15) &&
      head.is === "class" &&
      head.cls.typeParameters.length > 0 &&
      head.cls.mro.every(
        ({ cls: one }) => one.standardName || !(one.module.isStub || one.ownMember("__class_getitem__")),
      ) &&
      !findNode(base, ({ kind }) => kind === NodeKind.String);
    const message = `\`${missing.name}\` is used by a base, and is missing from the list of type parameters`;
    inspection.refuse("invalid-generic", list, message, { isSure });
  }
}

/** Null if an item is wrong or not known. */
function listedVariables(list: SubscriptNode, scope: TypeScope, inspection: Inspection): TypeVarDefinition[] | null {
  const found: TypeVarDefinition[] = [];
  const refuse = (at: Expression, message: string, isSure = true): null => {
    inspection.refuse("invalid-generic", at, message, { isSure });
    return null;
  };
  if (indexItems(list).length === 0) return refuse(list, "the list of type parameters cannot be empty");
  for (const item of indexItems(list)) {
    const operand = unpackedOperand(item, scope);
    const meaning = scope.meaning(operand ?? item);
    if (meaning.is === "type" || meaning.is === "undefined") return null;
    if (meaning.is !== "typeVar") {
      const isSure = meaning.is === "class" || item.kind === NodeKind.String;
      return refuse(item, "only type variables can be listed as type parameters", isSure);
    }
    const { definition } = meaning;
    if (found.includes(definition)) return refuse(item, `\`${definition.name}\` is listed twice`);
    if (definition.form === "TypeVarTuple" && !operand)
      return refuse(item, `\`${definition.name}\` must be unpacked, as \`*${definition.name}\``);
    if (definition.form !== "TypeVarTuple" && operand)
      return refuse(item, "only a `TypeVarTuple` can be unpacked", false);
    found.push(definition);
  }
  return found;
}

function checkVariables({ cls, node, declaration }: ClassStatement, isListed: boolean, inspection: Inspection): void {
  const header = headerScope(declaration);
  const subscripted = baseNodes(node).filter((base) => base.kind === NodeKind.Subscript);
  for (const definition of variablesIn(subscripted, header)) {
    const outer = boundVariable(definition, header);
    if (!outer) continue;
    // A class in a function may derive from a base that the function's variable specialises.
    const isOwn = isListed && cls.typeParameters.some((variable) => variable.definition === definition);
    if (!isOwn && declaration.scope.node?.kind !== NodeKind.ClassDef) continue;
    const message = `\`${definition.name}\` cannot be a type parameter here, as \`${outer.scopeName}\` already binds it`;
    inspection.report("generic-definition", node.name, message);
  }
  const variables = cls.typeParameters;
  checkDefaultScopes(variables, () => node.name, inspection);
  const isSure = isListed && inspection.minor >= 13;
  checkVariadicOrder(variables, () => node.name, isSure, inspection);
  const firstDefault = variables.findIndex(({ definition }) => definition.defaultType() !== null);
  const late = variables
    .slice(firstDefault < 0 ? variables.length : firstDefault)
    .find(({ definition }) => definition.form !== "TypeVarTuple" && definition.defaultType() === null);
  if (late) {
    const message = `${quoted(late)} has no default, and follows ${quoted(variables[firstDefault])}, which has one`;
    inspection.refuse("invalid-generic", node.name, message, { isSure });
  }
}
