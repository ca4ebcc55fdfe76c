/** A method that nothing calls, where other classes have a value of that name and the package reads it as one. */

import { bodyScope } from "../../binding/bind.ts";
import { isDecoratedWith } from "../../binding/origins.ts";
import type { Declaration, Scope } from "../../binding/scope.ts";
import { assignedNode, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { fileOf } from "../../inference/program.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { Origin } from "../../modules/source-module.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import { isCalledInPackage, isReadFromOthers } from "../../summaries/users.ts";
import { NodeKind } from "../../syntax/nodes.ts";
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
    const twins = overridesValue ? [inherited] : valuesInModule(cls, name);
    if (twins.length < (overridesValue ? 1 : 2) || isUsedInBody(cls, name) || isCalledInPackage(name, cls.module))
      return [];
    if (!inherited && !isReadFromOthers(name, cls.module)) return [];
    const [{ owner, declarations }] = twins;
    const notes = [[`\`${owner.name}\` has it as a value, at `, placeOf(declarations[0])]];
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

/** As in `size = property(get_size)`. */
function isUsedInBody({ node }: ClassInfo, name: string): boolean {
  return (node?.body.statements ?? []).some(
    (one) => one.kind !== NodeKind.FunctionDef && mentionsOf(one).read.has(name),
  );
}
