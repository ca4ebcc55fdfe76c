/** Finds where something is used. */

import { type Declaration, isImport, SourceKind } from "../../binding/scope.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Entity } from "../names/entities.ts";
import { entitiesOf } from "../names/entities.ts";
import { nameAt, withLinks } from "../names/links.ts";
import type { Mention } from "../names/mentions.ts";
import { declarationAt, mentionsOf } from "../names/mentions.ts";
import { moduleOfTarget, nameOfTarget, ownerOf, targetsOf } from "../names/targets.ts";
import { isProvided } from "../workspace/cells.ts";
import type { Search } from "../workspace/search.ts";
import { filesNaming } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";

/** What is searched for. Plain data, so that it holds in another project's analysis too. */
export interface Sought {
  readonly names: readonly string[];
  readonly entities: readonly Entity[];
}

export interface Reference extends Place {
  readonly mention: Mention;
  readonly role: "declaration" | "write" | "read";
}

export function soughtAt(view: View, offset: number): Sought | undefined {
  const mention = nameAt(view, offset);
  const entities = mention ? entitiesOf(view, mention, "followed") : [];
  if (!mention || entities.length === 0) return undefined;
  const targets = targetsOf(view, mention);
  // Of the library's files, only those that declare it are searched.
  const homes = new Set(targets.map((target) => moduleOfTarget(target).path));
  const elsewhere = ({ library, path }: Entity) => library !== null && !homes.has(path);
  return {
    names: [...new Set([mention.name, ...targets.map(nameOfTarget)])],
    entities: entities.map((entity) => (elsewhere(entity) ? { ...entity, path: view.module.path } : entity)),
  };
}

/** Within one file, which gives its document highlights. */
export function highlightsAt(view: View, offset: number): Reference[] {
  const mention = nameAt(view, offset);
  if (!mention || mention.name === "") return [];
  const sought = soughtAt(view, offset);
  if (sought) return referencesIn(view, sought);
  // Nothing is known of it, so it is matched by how it is written.
  const written = writtenForm(view, mention);
  return mentionsOf(view.module, (other) => other.is === mention.is && writtenForm(view, other) === written).map(
    (other) => referenceAt(view, other),
  );
}

function writtenForm({ module }: View, { is, name, spot }: Mention): string {
  if (is !== "attribute" && is !== "call-keyword") return name;
  const { start, end } = is === "attribute" ? spot.node.value : spot.node.callee;
  return `${module.text.slice(start, end)} ${name}`;
}

/** `present` is called while the reference's own analysis is running. */
export async function findReferences<T>(
  sought: Sought,
  search: Search,
  present: (reference: Reference, view: View) => readonly T[],
): Promise<T[]> {
  const files = filesNaming(sought.entities, search);
  const known = new Set(sought.names);
  const found = new Map<string, readonly T[]>();
  // One module may import it under a new name, by which others then import it.
  for (let names = sought.names; names.length > 0; ) {
    const given = await search.ask(files, (view) =>
      referencesIn(view, { ...sought, names }).map((reference) => {
        found.set(`${reference.module.path}:${reference.start}`, present(reference, view));
        return reference.mention.name;
      }),
    );
    names = [...new Set(given)].filter((name) => !known.has(name));
    for (const name of names) known.add(name);
  }
  return [...found.values()].flat();
}

function referencesIn(view: View, { names, entities }: Sought): Reference[] {
  if (!names.some((name) => view.module.text.includes(name))) return [];
  const ids = new Set(entities.map(({ id }) => id));
  const mentions = mentionsOf(view.module, () => true);
  const wanted = withAliases(names, mentions);
  return withLinks(view, mentions, names)
    .filter(
      (mention) => wanted.has(mention.name) && entitiesOf(view, mention, "followed").some(({ id }) => ids.has(id)),
    )
    .map((mention) => referenceAt(view, mention))
    .filter((reference) => !isProvided(reference));
}

function referenceAt({ module }: View, mention: Mention): Reference {
  return { module, start: mention.start, end: mention.end, mention, role: roleOfMention(mention) };
}

function roleOfMention(mention: Mention): Reference["role"] {
  const declaration = declarationAt(mention);
  if (!declaration || isImport(declaration)) return "read";
  const { kind } = declaration.source;
  const isOnOther = mention.is === "attribute" && !isAssignedMember(declaration);
  return isOnOther || kind === SourceKind.Augmented || kind === SourceKind.Delete ? "write" : "declaration";
}

function isAssignedMember(declaration: Declaration): boolean {
  const owner = ownerOf(declaration);
  const member = owner?.source.assignedMember(owner, declaration.scope.mangle(nameOfTarget(declaration)));
  return member?.declarations.includes(declaration) ?? false;
}

/** These names, and those under which the file imports them. */
function withAliases(names: readonly string[], mentions: readonly Mention[]): Set<string> {
  const wanted = new Set(names);
  for (const {
    name,
    end,
    spot: { node },
  } of mentions) {
    if (!wanted.has(name)) continue;
    const imported = node.kind === NodeKind.ImportFrom ? node.names.find((one) => one.name.end === end) : undefined;
    const module =
      node.kind === NodeKind.Import ? node.modules.find(({ path }) => path.at(-1)?.end === end) : undefined;
    const alias = (imported ?? module)?.alias;
    if (alias) wanted.add(alias.name);
  }
  return wanted;
}
