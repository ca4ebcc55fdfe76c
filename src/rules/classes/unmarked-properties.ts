/** A method that nothing calls, and that the package reads, where its namesakes or its neighbours are values. */

import { bodyScope } from "../../binding/bind.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import type { Declaration, Scope } from "../../binding/scope.ts";
import { assignedNode, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import { hasNodeInPackage, isCalledInPackage, isReadFromOthers } from "../../summaries/users.ts";
import { NodeKind, type Statement } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { placeOf } from "../reporter.ts";
import type { MethodFault } from "./definitions.ts";

export function unmarkedProperties(cls: ClassInfo, body: Scope): MethodFault[] {
  if (cls.is(ClassFlag.UnknownBase)) return [];
  return body.execution.definitions.filter(mayBeGetter).flatMap((definition): MethodFault[] => {
    const name = definition.binding?.name ?? "";
    const inherited = findInClass(cls, name, cls);
    const overridesValue = inherited !== undefined && isValue(inherited);
    if (inherited && inherited.flags & MemberFlag.Function && !overridesValue) return [];
    const namesakes = overridesValue ? [inherited] : valuesInModule(cls, name);
    const twins = overridesValue || namesakes.length > 1 || inherited ? namesakes : propertiesBeside(cls, definition);
    if (twins.length < (overridesValue ? 1 : 2) || isUsedInBody(cls, name) || isCalledInPackage(name, cls.module))
      return [];
    const isNamed = (node: SyntaxNode): boolean => node.kind === NodeKind.Attribute && node.name === name;
    // A class with a namesake uses that on its own receiver.
    const isRead =
      twins === namesakes ? isReadFromOthers(name, cls.module) : hasNodeInPackage(name, cls.module, isNamed);
    if (!inherited && !isRead) return [];
    const [{ owner, declarations }] = twins;
    const notes = [[`\`${owner.name}.${twins[0].name}\` is a value, at `, placeOf(declarations[0])]];
    const message = `\`${name}\` is a method that nothing in the package calls`;
    return [{ rule: "uncalled-function", definition, message, details: { notes, help: "make it a `@property`" } }];
  });
}

function mayBeGetter(definition: Declaration): boolean {
  const { source, binding } = definition;
  if (source.kind !== SourceKind.Function || binding?.declarations.length !== 1) return false;
  const { name, parameters, decorators, isAsync } = source.node;
  if (parameters.length !== 1 || decorators.length > 0 || isAsync || name.name.startsWith("__")) return false;
  return bodyScope(definition).execution.returns.some(({ value }) => value !== null);
}

/** A property, or a variable of a class that is plainly no function. */
function isValue({ owner, declarations: [first] }: Member): boolean {
  if (first === undefined || owner.module.origin !== Origin.Project) return false;
  if (isDecoratedWith(first, "property") || isDecoratedWith(first, "cached_property")) return true;
  const value = assignedNode(first);
  return value !== null && [NodeKind.String, NodeKind.Number, NodeKind.Tuple].includes(value.kind);
}

function valuesInModule(cls: ClassInfo, name: string): Member[] {
  const others = classesIn(fileOf(cls.module).scope).filter(
    ({ declaration }) => declaration && bodyScope(declaration).bindings.has(name),
  );
  return others.flatMap((other) => other.ownMember(name) ?? []).filter(isValue);
}

/** Those of its own class, for a method that only returns something, as they do. */
function propertiesBeside(cls: ClassInfo, { source, scope, binding }: Declaration): Member[] {
  const statements = source.kind === SourceKind.Function ? source.node.body.statements : [];
  const isDocstring = (node: Statement): boolean =>
    node.kind === NodeKind.ExpressionStatement && node.value.kind === NodeKind.String;
  const [only, another] = statements.filter((one) => !isDocstring(one));
  if (another || only?.kind !== NodeKind.Return || only.value === null || !("name" in only.value)) return [];
  const properties = scope.execution.definitions.filter((one) => isDecoratedWith(one, "property"));
  const name = binding?.name ?? "_";
  // Whatever else has the name would explain the reads.
  const definesIt = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.FunctionDef
      ? node !== source.node && node.name.name === name
      : node.kind === NodeKind.Assign && node.targets.some((target) => "name" in target && target.name === name);
  if (properties.length < 2 || name.startsWith("_") || hasNodeInPackage(name, cls.module, definesIt)) return [];
  return properties.flatMap((one) => cls.ownMember(one.binding?.name ?? "") ?? []);
}

/** As in `size = property(get_size)`. */
function isUsedInBody({ node }: ClassInfo, name: string): boolean {
  return (node?.body.statements ?? []).some(
    (one) => one.kind !== NodeKind.FunctionDef && mentionsOf(one).read.has(name),
  );
}
