/** What code outside the project may make of a name: a library's base class, decorator or protocol. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, isImport, type Scope, SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { definingBinding, libraryOf } from "../../inference/classes/libraries.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import { type CallNode, type ClassDefNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { calleeMention } from "../names/mentions.ts";
import { forEachSpotIn, type Spot } from "../names/spots.ts";
import { sourceTargets } from "../names/stub-sources.ts";
import { followed, isDeclaration, moduleOfTarget, targetsOf } from "../names/targets.ts";
import { classesIn, implementsClass } from "../navigation/classes.ts";
import type { View } from "../workspace/view.ts";

/** Their classes look up no name that their stubs do not declare. */
const PLAIN_MODULES = /^(?:builtins|typing|typing_extensions|abc|enum|collections|_collections_abc)$/;

const isInstalled = ({ origin }: SourceModule): boolean => origin !== Origin.Project && origin !== Origin.Typeshed;

/** The callee is of an installed package, or of one that cannot be found. */
export function isForeignCallee(view: View, call: Spot<CallNode>): boolean {
  const callee = calleeMention(call);
  const targets = callee ? targetsOf(view, callee) : [];
  if (targets.length === 0) return isUnresolved(call.node.callee, call.scope);
  return targets.some((one) => isInstalled(moduleOfTarget(one)) || (isDeclaration(one) && isImport(one)));
}

function isUnresolved(node: Expression, scope: Scope): boolean {
  if (node.kind === NodeKind.Attribute) return isUnresolved(node.value, scope);
  return (
    node.kind === NodeKind.Name && followed(scope.lookUp(node.name)).some((one) => isDeclaration(one) && isImport(one))
  );
}

/** Whose the definition's decorators are, other than the standard library's. A method of an object counts as foreign. */
export function decoratorOwners({ source, scope }: Declaration): ("project" | "modelled" | "foreign")[] {
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return [];
  return source.node.decorators.flatMap((decorator) => {
    const node = decorator.kind === NodeKind.Call ? decorator.callee : decorator;
    const binding = definingBinding(node, scope);
    if (!binding) return node.kind === NodeKind.Attribute && ACCESSORS.includes(node.name) ? [] : "foreign";
    const module = moduleOf(binding.scope);
    if (module.origin === Origin.Typeshed) return [];
    if (libraryOf(module)) return "modelled";
    return isInstalled(module) ? "foreign" : "project";
  });
}

const ACCESSORS = ["getter", "setter", "deleter"];

/** The ancestors and metaclasses that are not the project's, and that may do more than their declarations show. */
export function foreignAncestors(cls: ClassInfo): ClassInfo[] {
  return [...cls.mro, ...(cls.header.metaclass?.cls.mro ?? [])]
    .map((entry) => entry.cls)
    .filter(({ module }) => module.origin !== Origin.Project && !PLAIN_MODULES.test(module.name));
}

export const isForeignClass = (cls: ClassInfo): boolean =>
  cls.is(ClassFlag.UnknownBase) || cls.is(ClassFlag.UnknownMetaclass) || foreignAncestors(cls).length > 0;

/** The ancestor in a library whose source has an attribute of that name, which its stub may leave out. */
export function foreignUser(view: View, cls: ClassInfo, name: string): ClassInfo | undefined {
  return foreignAncestors(cls).find(({ declaration }) => {
    const sources = declaration ? [declaration, ...sourceTargets(view, declaration).filter(isDeclaration)] : [];
    return sources.some((one) => one.source.kind === SourceKind.Class && usesAttribute(one, one.source.node, name));
  });
}

function usesAttribute(declaration: Declaration, { body }: ClassDefNode, name: string): boolean {
  const own = bodyScope(declaration);
  let isUsed = own.bindings.has(name) || attributeWrites(own).has(name);
  forEachSpotIn(moduleOf(own), body, ({ node, scope }) => {
    const receiver = scope.node?.kind === NodeKind.FunctionDef ? scope.node.parameters[0]?.name.name : undefined;
    const isReceiver = (value: Expression | undefined) => value?.kind === NodeKind.Name && value.name === receiver;
    if (node.kind === NodeKind.Attribute) isUsed ||= node.name === name && isReceiver(node.value);
    const [first, second] = node.kind === NodeKind.Call ? node.args.map(({ value }) => value) : [];
    isUsed ||= isReceiver(first) && second?.kind === NodeKind.String && second.value === name;
  });
  return isUsed;
}

/** A protocol by which the standard library takes objects, such as `SupportsWrite`, that the member lets the class satisfy. */
export function standardProtocol(view: View, cls: ClassInfo, name: string): ClassInfo | undefined {
  const stubs = loader().standard("_typeshed");
  return (stubs ? classesIn(view.of(stubs)) : []).find(
    (protocol) => protocol.is(ClassFlag.Protocol) && findMember(protocol, name) && implementsClass(cls, protocol),
  );
}
