/** From a name where it is written to what it names: declarations, or a module. */

import { bodyScope } from "../../binding/bind.ts";
import { type Binding, Declaration, isImport, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { lookUpTypeName } from "../../inference/annotations/meanings.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import {
  type Export,
  exportOf,
  importedModule,
  importTarget,
  isModule,
  unscopedName,
} from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { placeOf } from "../../rules/reporter.ts";
import type { NameNode } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import type { View } from "../workspace/view.ts";
import { keywordTargets } from "./keywords.ts";
import type { Mention } from "./mentions.ts";
import {
  casesOf,
  classesOfInstance,
  classesOfObject,
  holdersOf,
  inheritedDeclarations,
  memberIn,
} from "./receivers.ts";
import { declarationOf, type Spot } from "./spots.ts";

export type Referent = Declaration | SourceModule;

export const isDeclaration = (target: Referent): target is Declaration => target instanceof Declaration;

/** The name alone, without the `self.` before it. */
export function placeOfTarget(target: Referent): Place {
  if (!isDeclaration(target)) return { module: target, start: 0, end: 0 };
  const place = placeOf(target);
  return "nameStart" in target.target ? { ...place, start: target.target.nameStart } : place;
}

/** Imports are followed to their end. One that leads nowhere stands for itself. */
export function targetsOf(view: View, mention: Mention): Referent[] {
  const { scope } = mention.spot;
  const name = scope.mangle(mention.name);
  switch (mention.is) {
    case "name":
      return followed(exportNamed(mention.spot));
    case "outer-name":
      return followed(scope.lookUp(name));
    case "attribute":
      return attributeTargets(view.typeOf(mention.spot.node.value, mention.spot), name);
    case "pattern-keyword":
      return attributeTargets(view.typeOf(mention.spot.node.cls, mention.spot), name);
    case "call-keyword":
    case "class-keyword":
      return keywordTargets(view, mention);
    case "string":
      return stringTargets(view, mention);
    case "link": {
      const { link, written } = mention;
      if (link.targets.length === 0) return written ? targetsOf(view, written) : [];
      return pastImports(link.targets);
    }
    case "imported": {
      const module = importedModule(mention.spot.node, scope);
      const targets = module ? followed(exportOf(module, mention.name)) : [];
      return targets.length > 0 ? targets : followed(scope.lookUp(name));
    }
    case "module": {
      const dotted = mention.parents === "" ? mention.name : `${mention.parents}.${mention.name}`;
      return followed(loader().resolve(moduleOf(scope), mention.level, dotted));
    }
  }
}

function stringTargets(view: View, { role, spot, name }: Extract<Mention, { is: "string" }>): Referent[] {
  const { scope } = spot;
  if (role.names === "variable") return followed(scope.lookUp(name) ?? exportOf(moduleOf(scope), name));
  if (role.names === "member") {
    const cls = classOfScope(scope);
    return cls ? inheritedDeclarations(cls, scope.mangle(name)) : [];
  }
  const owner = view.typeOf(role.of, spot);
  if (role.names === "attribute") return attributeTargets(owner, name);
  const keyed = [
    ...classesOfInstance(owner).filter((cls) => cls.is(ClassFlag.TypedDict)),
    ...classesOfObject(owner).filter((cls) => cls.source.enumMembers(cls).has(name)),
  ];
  return keyed.flatMap((cls) => fieldDeclarations(cls, name));
}

/** The keys of a typed dict are no members of it, so they are found in the bodies of its classes. */
function fieldDeclarations({ mro }: ClassInfo, name: string): Declaration[] {
  return mro.flatMap(({ cls: { declaration, node, module } }) =>
    declaration && node && module.origin !== Origin.Typeshed
      ? (bodyScope(declaration).bindings.get(name)?.declarations ?? [])
      : [],
  );
}

export function exportNamed({ node, scope, isType }: Spot<NameNode>): Export {
  const bound = declarationOf(node, scope)?.binding;
  if (bound) return bound;
  if (isType) return lookUpTypeName(node, scope, true);
  const name = scope.mangle(node.name);
  const binding = scope.lookUp(name);
  // Until a class body has bound a name, the scopes around it answer for it.
  if (binding?.scope.kind === ScopeKind.Class) return lookUpTypeName(node, scope, false);
  return binding && binding.declarations.length > 0 ? binding : unscopedName(scope, name);
}

export function followed(found: Export, visited = new Set<Binding>()): Referent[] {
  if (!found) return [];
  if (isModule(found)) return [found];
  if (visited.has(found)) return [];
  visited.add(found);
  const targets = found.declarations.flatMap((declaration) => {
    const imported = isImport(declaration) ? followed(importTarget(declaration), visited) : [];
    return imported.length > 0 ? imported : [declaration];
  });
  return [...new Set(targets)];
}

export function pastImports(targets: readonly Referent[]): Referent[] {
  return targets.flatMap((one) => (isDeclaration(one) && isImport(one) ? followed(one.binding) : one));
}

export function attributeTargets(receiver: Type, name: string): Referent[] {
  const targets = casesOf(receiver).flatMap((type): readonly Referent[] => {
    for (const holder of holdersOf(type)) {
      const found = "module" in holder ? followed(exportOf(holder.module, name)) : memberIn(holder, name)?.declarations;
      if (found) return found;
    }
    return [];
  });
  return [...new Set(targets)];
}

/** The class in whose body, or in whose method through `self`, the declaration binds a member. */
export function ownerOf({ binding, scope }: Declaration): ClassInfo | undefined {
  if (binding) return classOfScope(binding.scope);
  // A function inside a method may assign through the method's `self`.
  let home = scope.enclosing;
  while (home && home.kind !== ScopeKind.Class) home = home.enclosing;
  return home ? classOfScope(home) : undefined;
}

/** The class whose body this is. */
export function classOfScope({ kind, declaration }: Scope): ClassInfo | undefined {
  return kind === ScopeKind.Class && declaration ? classOfDeclaration(declaration) : undefined;
}

export function moduleOfTarget(target: Referent): SourceModule {
  return isDeclaration(target) ? moduleOf(target.scope) : target;
}

export function nameOfTarget(target: Referent): string {
  if (!isDeclaration(target)) return target.name.slice(target.name.lastIndexOf(".") + 1);
  return "name" in target.target ? target.target.name : "";
}

/** The class that a name defines or stands for. */
export function classNamed(view: View, mention: Mention): ClassInfo | undefined {
  const target = targetsOf(view, mention)
    .filter(isDeclaration)
    .find(({ source }) => source.kind === SourceKind.Class);
  if (mention.is !== "name" && mention.is !== "attribute") return target && classOfDeclaration(target);
  const [cls] = classesOfObject(view.typeOf(mention.spot.node, mention.spot));
  return cls ?? (target && classOfDeclaration(target));
}
