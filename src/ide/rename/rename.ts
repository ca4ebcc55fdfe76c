/** Renames something wherever it is named, together with all that must keep the same name. */

import { isDunder } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Identifier } from "../../syntax/nodes.ts";
import { KEYWORDS } from "../../syntax/tokens.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Entity, Slot } from "../names/entities.ts";
import { entitiesOf } from "../names/entities.ts";
import { linkAt, nameAt } from "../names/links.ts";
import { isDeclaration, moduleOfTarget, ownerOf, placeOfTarget, targetsOf } from "../names/targets.ts";
import { isProvided } from "../workspace/cells.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import type { Search } from "../workspace/search.ts";
import { filesNaming } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { clashesIn, requireSameMangling } from "./clashes.ts";
import { doubtsOf } from "./doubts.ts";
import { type Occurrence, occurrencesIn } from "./occurrences.ts";
import { type Proposal, RenameRefused } from "./proposal.ts";
import { tiesIn } from "./ties.ts";

export interface RenameSubject extends Identifier {
  readonly entities: readonly Entity[];
  /** Present if a file or a folder is what must be renamed. */
  readonly module: SourceModule | undefined;
}

/** Throws `RenameRefused`. Nothing if no name stands there. */
export function renameSubjectAt(view: View, offset: number): RenameSubject | undefined {
  const mention = nameAt(view, offset);
  if (!mention || mention.name === "") return undefined;
  const { name, start, end } = mention;
  if (isSpecial(name)) throw new RenameRefused(`\`${name}\` is a special name, which Python or a library may look up`);
  const entities = entitiesOf(view, mention, "separate");
  if (entities.length === 0 || (mention.is === "name" && linkAt(view, offset)?.link.targets.length === 0))
    throw new RenameRefused(`it is not known where \`${name}\` is defined`);
  refuseLibraries(name, entities);
  const targets = targetsOf(view, mention);
  if (targets.some((target) => isDeclaration(target) && ownerOf(target)?.is(ClassFlag.TypedDict)))
    throw new RenameRefused(`\`${name}\` is a key of a typed dict, which is data and cannot be followed everywhere`);
  if (targets.map(placeOfTarget).some(isProvided)) throw new RenameRefused(`\`${name}\` belongs to IPython`);
  const isModule = entities.some(({ kind }) => kind === "module");
  return { name, start, end, entities, module: isModule ? moduleOfTarget(targets[0]) : undefined };
}

const isSpecial = (name: string): boolean => isDunder(name) && name.length > 4;

function refuseLibraries(name: string, entities: readonly Entity[]): void {
  const library = entities.findLast((entity) => entity.library !== null)?.library;
  if (library !== undefined)
    throw new RenameRefused(`\`${name}\` belongs to \`${library}\`, which is not part of the project`);
}

export function requireName(name: string): void {
  if (Object.hasOwn(KEYWORDS, name)) throw new RenameRefused(`\`${name}\` is a keyword`);
  if (!/^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name)) throw new RenameRefused(`\`${name}\` is not a valid name`);
}

/** Throws `RenameRefused`. */
export async function rename(subject: RenameSubject, newName: string, search: Search): Promise<Proposal> {
  const { name } = subject;
  requireName(newName);
  if (newName === name) return { edits: [], doubtful: [], cautions: [] };
  if (isSpecial(newName))
    throw new RenameRefused(`\`${newName}\` is a special name, which Python or a library may look up`);
  const files = filesNaming(subject.entities, search);
  const occurrences = await search.ask(files, (view) => occurrencesIn(view, name));
  const links = occurrences.map(({ entities }) => entities);
  const clashes = await search.ask(files, (view) => clashesIn(view, name, newName));

  const slots = slotsOf(linkedTo(subject.entities, links));
  const protocols = [...new Set(occurrences.flatMap(({ protocol }) => protocol ?? []))];
  const named = new Set(links.flat().map(({ id }) => id));
  const inherited = new Set(
    occurrences.flatMap((one) => (one.reachesSubclasses ? one.entities.map(({ id }) => id) : [])),
  );
  const ties = await search.ask(slots.length > 0 ? files : [], (view) =>
    slots.flatMap((slot) => tiesIn(view, { slot, newName, protocols, named, inherited })),
  );
  const entities = linkedTo(subject.entities, [...links, ...ties.map((tie) => tie.entities)]);
  refuseLibraries(name, entities);

  const isRenamed = namesOneOf(entities);
  const certain = occurrences.filter(isRenamed);
  if (!certain.some(declares)) throw new RenameRefused(`it is not known where \`${name}\` is defined`);
  const clash = [...clashes, ...ties.flatMap((tie) => tie.clash ?? [])].find(isRenamed);
  if (clash) throw new RenameRefused(clash.reason);
  requireSameMangling(certain, newName);

  const others = occurrences.filter((one) => !isRenamed(one));
  const { places, cautions } = await doubtsOf({ name, newName, entities, certain, others, files }, search);
  const editOf = (place: Place): ModuleEdit => ({ ...place, text: newName });
  return { edits: certain.map(({ place }) => editOf(place)), doubtful: places.map(editOf), cautions };
}

function namesOneOf(wanted: readonly Entity[]): (one: { readonly entities: readonly Entity[] }) => boolean {
  const ids = new Set(wanted.map(({ id }) => id));
  return ({ entities }) => entities.some(({ id }) => ids.has(id));
}

const declares = ({ declaration, mention }: Occurrence): boolean =>
  declaration !== undefined || (mention.is === "string" && mention.role.names === "member");

function slotsOf(entities: readonly Entity[]): Slot[] {
  const slots = entities.flatMap(({ slot }) => slot ?? []);
  return [...new Map(slots.map((slot) => [`${slot.member}(${slot.parameter}`, slot])).values()];
}

/** The entities that can be reached from `start`, if those in one group lead to one another. */
function linkedTo(start: readonly Entity[], groups: readonly (readonly Entity[])[]): Entity[] {
  const groupsById = new Map<string, (readonly Entity[])[]>();
  for (const group of groups) {
    for (const { id } of group) {
      if (!groupsById.has(id)) groupsById.set(id, []);
      groupsById.get(id)?.push(group);
    }
  }
  // A map's iterator also visits what is added meanwhile.
  const reached = new Map(start.map((entity) => [entity.id, entity]));
  for (const id of reached.keys())
    for (const entity of groupsById.get(id)?.flat() ?? []) reached.set(entity.id, entity);
  return [...reached.values()];
}
