/** Finds where something is used, one module at a time. */

import { ScopeKind, SourceKind } from "../../binding/scope.ts";
import { moduleOf } from "../../inference/program.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { type Mention, mentionAt, mentionsIn } from "../names/mentions.ts";
import { inheritedDeclarations } from "../names/receivers.ts";
import { forEachSpot, topSpots } from "../names/spots.ts";
import { isDeclaration, nameOfTarget, ownerOf, placeOfTarget, type Referent, targetsOf } from "../names/targets.ts";
import type { View } from "../workspace/view.ts";

/** What is searched for. Plain data, so that it holds in another project's analysis too. */
export interface Sought {
  readonly names: readonly string[];
  readonly identities: ReadonlySet<string>;
  /** The files that declare it. */
  readonly paths: readonly string[];
  /** No other file can name it. */
  readonly isLocal: boolean;
}

export interface Reference extends Place {
  readonly isDeclaration: boolean;
}

/** A subclass's constructor does not stand in for that of its base. */
const NOT_OVERRIDES = ["__init__", "__new__"];

export function soughtAt(view: View, offset: number): Sought | undefined {
  const mention = mentionAt(view.module, offset);
  const targets = mention ? targetsOf(view, mention) : [];
  if (!mention || targets.length === 0) return undefined;
  const family = targets.flatMap(withOverridden);
  return {
    names: [...new Set([mention.name, ...targets.map(nameOfTarget)])],
    identities: new Set(family.map(identityOf)),
    paths: targets.filter(isDeclaration).map(({ scope }) => moduleOf(scope).path),
    isLocal: targets.every(isLocal),
  };
}

export function referencesIn(view: View, sought: Sought): Reference[] {
  const { module } = view;
  if (!sought.names.some((name) => module.text.includes(name))) return [];
  return candidates(view, sought.names).flatMap((mention) => {
    const targets = targetsOf(view, mention);
    if (!targets.flatMap(withOverridden).some((target) => sought.identities.has(identityOf(target)))) return [];
    const { start, end } = mention;
    const declares = (target: Referent) =>
      isDeclaration(target) &&
      target.source.kind !== SourceKind.Augmented &&
      target.source.kind !== SourceKind.Delete &&
      identityOf(target) === `${module.path}:${end}`;
    return { module, start, end, isDeclaration: targets.some(declares) };
  });
}

/** The mentions of these names, and of the names under which the file imports them. */
function candidates({ module }: View, names: readonly string[]): Mention[] {
  const wanted = new Set(names);
  const mentions: Mention[] = [];
  forEachSpot(topSpots(module), (spot) => {
    mentions.push(...mentionsIn(spot));
    const { node } = spot;
    if (node.kind === NodeKind.ImportFrom) {
      for (const { name, alias } of node.names) if (alias && wanted.has(name.name)) wanted.add(alias.name);
    } else if (node.kind === NodeKind.Import) {
      for (const { path, alias } of node.modules)
        if (alias && wanted.has(path[path.length - 1].name)) wanted.add(alias.name);
    }
  });
  return mentions.filter(({ name }) => wanted.has(name)).sort((a, b) => a.start - b.start);
}

/** A call through a base class may reach an override, so the two count as one thing. */
function withOverridden(target: Referent): Referent[] {
  const owner = isDeclaration(target) ? ownerOf(target) : undefined;
  const name = nameOfTarget(target);
  if (!isDeclaration(target) || !owner || NOT_OVERRIDES.includes(name)) return [target];
  return [target, ...inheritedDeclarations(owner, target.scope.mangle(name))];
}

function identityOf(target: Referent): string {
  const { module, end } = placeOfTarget(target);
  return `${module.path}:${end}`;
}

function isLocal(target: Referent): boolean {
  if (!isDeclaration(target) || target.binding === null || target.source.kind === SourceKind.Parameter) return false;
  const { kind } = target.binding.scope;
  return kind !== ScopeKind.Module && kind !== ScopeKind.Class;
}
