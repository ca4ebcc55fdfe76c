/** Where a new name would hide another, be hidden by one, or no longer be found. */

import { type Binding, type Scope, ScopeKind } from "../../binding/scope.ts";
import { exportOf, importedModule, isModule, starImported } from "../../inference/imports.ts";
import { fileOf } from "../../query/modules.ts";
import type { Entity } from "../names/entities.ts";
import { bindingEntities, entitiesOf } from "../names/entities.ts";
import type { Mention } from "../names/mentions.ts";
import { declarationAt, mentionsOf } from "../names/mentions.ts";
import type { View } from "../workspace/view.ts";
import type { Occurrence } from "./occurrences.ts";
import { RenameRefused, whereIs } from "./proposal.ts";

export interface Clash {
  /** It matters only if one of these is renamed. */
  readonly entities: readonly Entity[];
  readonly reason: string;
}

export function clashesIn(view: View, name: string, newName: string): Clash[] {
  const { module } = view;
  const hasStars = fileOf(module).scope.execution.starImports.length > 0;
  if (!module.text.includes(newName) && !(module.text.includes(name) && (hasStars || module.isPackage))) return [];
  return mentionsOf(module, (one) => one.name === name || one.name === newName).flatMap((mention) => {
    const where = whereIs(module, mention.start);
    const inUse = (entities: readonly Entity[]) => [
      { entities, reason: `\`${newName}\` is already in use in ${where}` },
    ];
    // `f(new=1)` and `x.new` would come to name what `f(old=1)` and `x.old` do.
    if (!isVariable(mention))
      return mention.name === newName && mention.is !== "module"
        ? inUse(entitiesOf(view, { ...mention, name }, "separate"))
        : [];
    const { scope } = mention.spot;
    const [old, other] = [name, newName].map((one) => scope.lookUp(scope.mangle(one)));
    const starred =
      old && old.scope.kind !== ScopeKind.Module ? undefined : starSource(scope.file.scope, name, newName);
    if (mention.name === newName) {
      const hides = starred?.isExported && (other?.scope.kind ?? ScopeKind.Module) === ScopeKind.Module;
      if (old && isFoundFirst(old, other)) return inUse(bindingEntities(old));
      return hides ? inUse(bindingEntities(starred.binding)) : [];
    }
    const entities = () => entitiesOf(view, mention, "separate");
    const isGlobal = (old?.scope.kind ?? ScopeKind.Module) === ScopeKind.Module;
    if ((other && isFoundFirst(other, old)) || (isGlobal && exportOf(module, newName))) return inUse(entities());
    const reason = `\`import *\` would not bring \`${newName}\` to ${where}`;
    return !old && starred && !starred.isExported ? [{ entities: entities(), reason }] : [];
  });
}

function isVariable(mention: Mention): boolean {
  return mention.is === "name" || (mention.is === "imported" && declarationAt(mention) !== undefined);
}

/** From a place that sees both. No binding stands for a builtin or a star import. */
function isFoundFirst(binding: Binding, other: Binding | undefined): boolean {
  for (let scope: Scope | null = binding.scope; scope; scope = scope.parent) if (scope === other?.scope) return true;
  return other === undefined;
}

/** The binding of `name` in a module that is imported with a star, and whether that would bring it as `newName`. */
function starSource(
  scope: Scope,
  name: string,
  newName: string,
): { binding: Binding; isExported: boolean } | undefined {
  const brought = starImported(scope, name);
  for (const statement of scope.execution.starImports.toReversed()) {
    const module = importedModule(statement, scope);
    const binding = module && exportOf(module, name);
    if (!module || !binding || isModule(binding)) continue;
    const isListed = fileOf(module).scope.bindings.has("__all__");
    return { binding, isExported: isListed ? brought === binding : !newName.startsWith("_") };
  }
  return undefined;
}

/** A private name is another name in each class, and outside them. Keywords and most strings are never mangled. */
export function requireSameMangling(occurrences: readonly Occurrence[], newName: string): void {
  const spelling = ({ mention }: Occurrence): string => {
    const isMangled = mention.is === "string" ? mention.role.names === "member" : !/keyword|link/.test(mention.is);
    return isMangled ? mention.spot.scope.mangle(newName) : newName;
  };
  const declared = occurrences.find(({ declaration }) => declaration) ?? occurrences[0];
  const stray = occurrences.find((one) => spelling(one) !== spelling(declared))?.place;
  if (stray)
    throw new RenameRefused(
      `Python mangles \`${newName}\` in a class, so it would be another name in ${whereIs(stray.module, stray.start)}`,
    );
}
