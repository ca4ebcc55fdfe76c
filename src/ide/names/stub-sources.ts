/** From what a stub declares to what its source defines. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, isImport, SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { exportOf, isModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { loader } from "../../query/modules.ts";
import type { View } from "../workspace/view.ts";
import type { Referent } from "./targets.ts";
import { followed, isDeclaration, moduleOfTarget, nameOfTarget } from "./targets.ts";

/** The stubs declare the abstract collections in `typing`, which only has aliases of them. */
const OTHER_HOMES: Readonly<Record<string, string>> = { typing: "_collections_abc" };

/** Nothing if the target is in no stub, or if no source defines it, as for what is written in C. */
export function sourceTargets(view: View, target: Referent, visited = new Set<Referent>()): Referent[] {
  const stub = moduleOfTarget(target);
  if (!stub.isStub || visited.has(target)) return [];
  visited.add(target);
  const otherHome = stub.origin === Origin.Typeshed && isDeclaration(target) && Object.hasOwn(OTHER_HOMES, stub.name);
  const homes = [otherHome ? loader().standard(OTHER_HOMES[stub.name]) : undefined, stub, publicTwin(stub)];
  for (const home of homes) {
    const source = home && view.surroundings.sourceOf(home);
    const found = source ? definedIn(source, isDeclaration(target) ? qualifiedName(target) : []) : [];
    // The source may itself import the name, from a module that has a stub.
    const targets = found.flatMap((one) => (moduleOfTarget(one).isStub ? sourceTargets(view, one, visited) : one));
    const defined = targets.filter((one) => !isDeclaration(one) || !isImport(one));
    if (defined.length > 0) return defined;
  }
  return [];
}

/** `_asyncio` and its like only speed up what a public module also has in Python. */
function publicTwin({ name, origin }: SourceModule): SourceModule | undefined {
  return origin === Origin.Typeshed && name.startsWith("_") ? loader().standard(name.slice(1)) : undefined;
}

export function qualifiedName(declaration: Declaration): string[] {
  const outer = declaration.scope.declaration;
  return [...(outer ? qualifiedName(outer) : []), nameOfTarget(declaration)];
}

function definedIn(module: SourceModule, names: readonly string[]): Referent[] {
  let found: Referent[] = [module];
  for (const name of names) found = found.flatMap((outer) => definedInside(outer, name));
  return found;
}

function definedInside(outer: Referent, name: string): readonly Referent[] {
  if (!isDeclaration(outer)) {
    const found = exportOf(outer, name);
    // The Python behind a C accelerator is often the fallback of its import.
    const own = found && !isModule(found) ? found.declarations.filter((one) => !isImport(one)) : [];
    return own.length > 0 ? own : followed(found);
  }
  if (outer.source.kind === SourceKind.Class) return findMember(classOfDeclaration(outer), name)?.declarations ?? [];
  return outer.source.kind === SourceKind.Function
    ? (bodyScope(outer).bindings.get(name)?.declarations.slice(0, 1) ?? [])
    : [];
}
