/** What the readers of references share: the names that a call or a string writes, and the members that they name. */

import { Declaration, type Scope, ScopeKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { CallNode, Expression, Identifier } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { upperBound } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { expand } from "../../types/substitute.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import type { LibraryReference } from "../references.ts";
import { ancestorsOf } from "./classes.ts";
import { bodyOf } from "./reading.ts";

export const nameFrom = (name: string, start: number): Identifier => ({ name, start, end: start + name.length });

export function keywordsIn({ args }: CallNode): Identifier[] {
  return args.flatMap(({ kind, name, start }) => (kind === ArgumentKind.Keyword ? nameFrom(name, start) : []));
}

/** A string, or those of a display at any depth; of a dict, its keys. */
export function stringsIn(node: Expression | null | undefined): Identifier[] {
  if (node?.kind === NodeKind.String) return node.valueStart < 0 ? [] : [nameFrom(node.value, node.valueStart)];
  if (node?.kind === NodeKind.Dict) return node.entries.flatMap(({ key }) => stringsIn(key));
  return node && "items" in node ? node.items.flatMap(stringsIn) : [];
}

/** The strings that are given by position, or for one of the keywords. `""` stands for a position. */
export function stringArguments({ args }: CallNode, keywords: readonly string[] = [""]): Identifier[] {
  return args.flatMap(({ name, value }) => (keywords.includes(name) ? stringsIn(value) : []));
}

export function partsOf({ name, start }: Identifier, separator: string): Identifier[] {
  let next = start;
  return name.split(separator).map((part) => {
    next += part.length + separator.length;
    return nameFrom(part, next - part.length - separator.length);
  });
}

/** The class of an instance, or the class itself. */
export function classBehind(type: Type): ClassInfo | undefined {
  const whole = expand(type);
  if (whole.kind === TypeKind.Class) return classBehind(whole.instance);
  if (whole.kind === TypeKind.TypeVar) return classBehind(upperBound(whole));
  if (whole.kind === TypeKind.Union) return whole.members.map(classBehind).find((cls) => cls && !cls.standardName);
  return whole.kind === TypeKind.Instance ? whole.cls : undefined;
}

export function declaredIn(cls: ClassInfo, name: string): Declaration[] {
  return ancestorsOf(cls)
    .flatMap((owner) => bodyOf(owner).get(name) ?? [])
    .slice(0, 1);
}

/** Without a class, it names a member of one that is not known. */
export function memberReference(cls: ClassInfo | undefined, written: Identifier): LibraryReference {
  if (!cls) return { ...written, targets: [] };
  const candidates = () => cls.model?.describe()?.fields.map(({ name }) => name) ?? [];
  return { ...written, targets: declaredIn(cls, written.name), candidates };
}

/** The class whose body this is. */
export function enclosingClass({ kind, declaration }: Scope): ClassInfo | undefined {
  return kind === ScopeKind.Class && declaration ? classOfDeclaration(declaration) : undefined;
}

/** If a model has made a field of the declaration. */
export function declaredField(target: Declaration | SourceModule) {
  if (!(target instanceof Declaration) || !target.binding) return undefined;
  const { name, scope } = target.binding;
  const cls = enclosingClass(scope);
  return cls?.model?.describe()?.fields.some((field) => field.name === name)
    ? { cls, name, declaration: target }
    : undefined;
}
