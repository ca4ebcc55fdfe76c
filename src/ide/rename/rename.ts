/** Renames something wherever it is named, together with all that must keep the same name. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Expression, Identifier } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { KEYWORDS } from "../../syntax/tokens.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { isDynamic } from "../../types/type.ts";
import type { Entity, Slot } from "../names/entities.ts";
import { entitiesOf } from "../names/entities.ts";
import type { Mention } from "../names/mentions.ts";
import { declarationAt, mentionAt, mentionsOf } from "../names/mentions.ts";
import { casesOf } from "../names/receivers.ts";
import { isDeclaration, moduleOfTarget, ownerOf, placeOfTarget, targetsOf } from "../names/targets.ts";
import { isProvided } from "../workspace/cells.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import type { Search } from "../workspace/search.ts";
import { filesNaming } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { scopeClashes } from "./clashes.ts";
import { tiesIn } from "./ties.ts";

/** Its message tells the user why. */
export class RenameRefused extends Error {}

export interface RenameSubject extends Identifier {
  readonly entities: readonly Entity[];
  /** Present if a file or a folder is what must be renamed. */
  readonly module: SourceModule | undefined;
}

export interface Renaming {
  readonly edits: readonly ModuleEdit[];
  /** For uses on values of unknown type, which may or may not be meant. */
  readonly doubtful: readonly ModuleEdit[];
}

interface Occurrence {
  readonly place: Place;
  readonly entities: readonly Entity[];
  readonly isDeclaration: boolean;
  /** What it might be, if it has no entities. */
  readonly mightBe: Slot | undefined;
  readonly protocol: ClassInfo | undefined;
}

/** Throws `RenameRefused`. Nothing if no name stands there. */
export function renameSubjectAt(view: View, offset: number): RenameSubject | undefined {
  const mention = mentionAt(view.module, offset);
  if (!mention || mention.name === "") return undefined;
  const { name, start, end } = mention;
  if (/^__.+__$/.test(name))
    throw new RenameRefused(`\`${name}\` is a special name, which Python or a library may look up`);
  const entities = entitiesOf(view, mention, "separate");
  if (entities.length === 0) throw new RenameRefused(`it is not known where \`${name}\` is defined`);
  refuseLibraries(name, entities);
  const targets = targetsOf(view, mention);
  if (targets.some((target) => isDeclaration(target) && ownerOf(target)?.is(ClassFlag.TypedDict)))
    throw new RenameRefused(`\`${name}\` is a key of a typed dict, which is data and cannot be followed everywhere`);
  if (targets.map(placeOfTarget).some(isProvided)) throw new RenameRefused(`\`${name}\` belongs to IPython`);
  const isModule = entities.some(({ kind }) => kind === "module");
  return { name, start, end, entities, module: isModule ? moduleOfTarget(targets[0]) : undefined };
}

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
export async function rename(subject: RenameSubject, newName: string, search: Search): Promise<Renaming> {
  const { name } = subject;
  requireName(newName);
  if (newName === name) return { edits: [], doubtful: [] };
  const files = filesNaming(subject.entities, search);
  const occurrences = await search.ask(files, (view) => occurrencesIn(view, name));
  const links = occurrences.map(({ entities }) => entities);
  const clashes = await search.ask(files, (view) => scopeClashes(view, name, newName));

  const slots = slotsOf(linkedTo(subject.entities, links));
  const protocols = [...new Set(occurrences.flatMap(({ protocol }) => protocol ?? []))];
  const named = new Set(links.flat().map(({ id }) => id));
  const ties = await search.ask(slots.length > 0 ? files : [], (view) =>
    slots.flatMap((slot) => tiesIn(view, { slot, newName, protocols, named })),
  );
  const renamed = linkedTo(subject.entities, [...links, ...ties.map(({ entities }) => entities)]);
  refuseLibraries(name, renamed);

  const ids = new Set(renamed.map(({ id }) => id));
  const isRenamed = ({ entities }: { readonly entities: readonly Entity[] }) => entities.some(({ id }) => ids.has(id));
  const certain = occurrences.filter(isRenamed);
  if (!certain.some(({ isDeclaration }) => isDeclaration))
    throw new RenameRefused(`it is not known where \`${name}\` is defined`);
  const clash = [...clashes, ...ties.flatMap((tie) => tie.clash ?? [])].find(isRenamed);
  if (clash) throw new RenameRefused(`\`${newName}\` is already in use in ${clash.where}`);

  const isSlot = (slot: Slot | undefined) =>
    slots.some(({ member, parameter }) => member === slot?.member && parameter === slot.parameter);
  const editOf = ({ place }: Occurrence): ModuleEdit => ({ ...place, text: newName });
  return { edits: certain.map(editOf), doubtful: occurrences.filter(({ mightBe }) => isSlot(mightBe)).map(editOf) };
}

function occurrencesIn(view: View, name: string): Occurrence[] {
  const { module } = view;
  if (!module.text.includes(name)) return [];
  return mentionsOf(module, (mention) => mention.name === name).map((mention) => {
    const entities = entitiesOf(view, mention, "separate");
    const declaration = declarationAt(mention);
    const owner = declaration && ownerOfSlot(declaration);
    return {
      place: { module, start: mention.start, end: mention.end },
      entities,
      isDeclaration: declaration !== undefined || (mention.is === "string" && mention.role.names === "member"),
      mightBe: entities.length === 0 ? possibleSlot(view, mention) : undefined,
      protocol: owner?.is(ClassFlag.Protocol) ? owner : undefined,
    };
  });
}

function ownerOfSlot(declaration: Declaration): ClassInfo | undefined {
  const method = declaration.source.kind === SourceKind.Parameter ? declaration.scope.declaration : null;
  return ownerOf(method ?? declaration);
}

function possibleSlot(view: View, mention: Mention): Slot | undefined {
  const { name, spot } = mention;
  const isUnknown = (value: Expression) => casesOf(view.typeOf(value, spot)).some(isDynamic);
  if (mention.is === "attribute") return isUnknown(mention.spot.node.value) ? { member: name } : undefined;
  if (mention.is === "string" && mention.role.names === "attribute") return { member: name };
  const callee = mention.is === "call-keyword" ? mention.spot.node.callee : undefined;
  return callee?.kind === NodeKind.Attribute && isUnknown(callee)
    ? { member: callee.name, parameter: name }
    : undefined;
}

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
