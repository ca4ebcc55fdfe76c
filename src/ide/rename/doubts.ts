/** What a rename cannot prove the same or different, and why it may not be enough to edit the code. */

import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Place } from "../../rules/diagnostic.ts";
import { NodeKind, takesKeyword } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { type Entity, isOverridable, targetEntities } from "../names/entities.ts";
import { enclosingSpot, isAt } from "../names/spots.ts";
import { nameOfTarget, ownerOf } from "../names/targets.ts";
import type { Search } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { cautionsFor, dottedNameOf, plannedRename, settingsCautions } from "./cautions.ts";
import { decoratorOwners, isForeignCallee, isForeignClass } from "./foreign.ts";
import type { Occurrence } from "./occurrences.ts";
import { whereIs } from "./proposal.ts";
import { escapesIn, type Renamed, type Route, routesIn } from "./routes.ts";
import { hasIdentifier, type Word, wordsIn } from "./words.ts";

export interface Findings {
  readonly name: string;
  readonly newName: string;
  readonly entities: readonly Entity[];
  readonly certain: readonly Occurrence[];
  /** The rest of what has the name. */
  readonly others: readonly Occurrence[];
  readonly files: readonly string[];
}

export async function doubtsOf(findings: Findings, search: Search): Promise<{ places: Place[]; cautions: string[] }> {
  const { name, newName, entities, certain, others, files } = findings;
  const declared = certain.flatMap(({ declaration, ...rest }) => (declaration ? { ...rest, declaration } : []));
  const declarations = declared.map(({ declaration }) => declaration);
  const aboutEach = <T>(question: (view: View, one: (typeof declared)[number]) => readonly T[]) =>
    search.ask(
      declared.map(({ place }) => place.module.path),
      (view) =>
        declared.filter(({ place }) => place.module.path === view.module.path).flatMap((one) => question(view, one)),
    );
  const ids = new Set(entities.map(({ id }) => id));
  const owners = await aboutEach((_, { declaration }) => [ownerOf(declaration) ?? []].flat());
  const renamed: Renamed = { name, declarations, owners, has: (some) => some.some(({ id }) => ids.has(id)) };

  const routes: Route[] = [
    ...(await aboutEach((_, { declaration }) => (isNamedByNature(declaration) ? [{}] : []))),
    ...(await search.ask(files, (view) => routesIn(view, renamed))),
    ...(await escapes(await aboutEach((_, { declaration }) => calledThrough(declaration)), search)),
  ];
  const kinds = new Set(entities.map(({ kind }) => kind));
  const isClass = declarations.some(({ source }) => source.kind === SourceKind.Class);
  const isAttribute = kinds.has("member") || kinds.has("global");
  const mayName = (view: View, { form, spot }: Word): boolean => {
    if (isClass && isAttribute) return true;
    if (form === "example") return !kinds.has("local");
    if (form !== "key") return form === "attribute" && isAttribute;
    const call = enclosingSpot(spot, NodeKind.Call);
    return routes.length > 0 || (isAttribute && call !== undefined && isForeignCallee(view, call));
  };
  const isKnown = ({ module, start }: Place) =>
    [...certain, ...others].some(
      (one) => one.entities.length > 0 && one.place.start === start && one.place.module.path === module.path,
    );
  const words = await search.ask(files, (view) =>
    wordsIn(view.module, name).filter((word) => !isKnown(word.place) && mayName(view, word)),
  );
  const mayBe = ({ mightBe, isOpen, mention, entities: own }: Occurrence): boolean =>
    (isOpen && routes.length > 0) ||
    (mightBe !== undefined &&
      entities.some(({ slot }) => slot?.member === mightBe.member && slot.parameter === mightBe.parameter)) ||
    // A value of unknown type may be the module, and a name that nothing binds may come from it.
    (kinds.has("global") &&
      own.length === 0 &&
      (mention.is === "name" || (mightBe !== undefined && !mightBe.parameter)));
  const places = [...others.filter(mayBe), ...words].map(({ place }) => place);

  const modules = await search.ask(search.sourceFiles(), ({ module }) => [module]);
  const planned = plannedRename(newName, modules);
  const isRead = certain.some(({ declaration }) => !declaration) || others.some((one) => one.mightBe && mayBe(one));
  const isLinked = certain.some(({ mention }) => mention.is === "link" && mention.link.targets.length > 0);
  const mangled = (other: string) =>
    isClass
      ? other.startsWith(`_${name.replace(/^_+/, "")}__`)
      : other !== name && entities.some(({ slot }) => !slot?.parameter && slot?.member === other);
  const cautions = [
    ...routes.flatMap(({ caution }) => caution ?? []),
    ...(await aboutEach((view, { declaration }) => [
      ...cautionsFor(view, declaration, planned, { isRead, isLinked }),
      ...(declaration.scope.kind === ScopeKind.Module && declaration.binding
        ? settingsCautions(search, dottedNameOf(declaration))
        : []),
    ])),
    ...certain
      .filter(isEchoed)
      .map(({ place }) => `an f-string prints the name in ${whereIs(place.module, place.start)}`),
    ...(isClass || name.startsWith("__") ? modules : []).flatMap((module) =>
      module.text.includes(name) && hasIdentifier(module, mangled)
        ? `\`${module.name}\` spells out a private name that is made from it`
        : [],
    ),
  ];
  return {
    places: [...new Map(places.map((place) => [`${place.module.path}:${place.start}`, place])).values()],
    cautions: [...new Set(cautions)],
  };
}

/** As in `f"{size=}"`. */
function isEchoed({ place: { module, end }, mention: { spot } }: Occurrence): boolean {
  const text = isAt(spot, NodeKind.FormattedString) ? spot : enclosingSpot(spot, NodeKind.FormattedString);
  return (text?.node.parts ?? []).some(
    (part) =>
      typeof part !== "string" &&
      part.value.start < end &&
      end <= part.value.end &&
      /^\s*=/.test(module.text.slice(part.value.end, part.end)),
  );
}

/** Its name is data to whatever builds or decorates it: a field, an enum's member, what a library's base can see. */
function isNamedByNature(declaration: Declaration): boolean {
  const { source, scope } = declaration;
  const definition = source.kind === SourceKind.Parameter ? scope.declaration : declaration;
  if (definition && decoratorOwners(definition).length > 0) return true;
  const owner = ownerOf(declaration);
  return owner !== undefined && isBuilt(owner, nameOfTarget(declaration));
}

function isBuilt(cls: ClassInfo, name: string): boolean {
  const isDecorated = cls.declaration !== null && decoratorOwners(cls.declaration).length > 0;
  return (
    cls.is(ClassFlag.Enum) ||
    isForeignClass(cls) ||
    isDecorated ||
    cls.source.fields(cls).some((field) => field.name === name)
  );
}

interface Callable {
  readonly name: string;
  readonly entities: readonly Entity[];
}

/** For a parameter that has a keyword: its function, and for a constructor's the class too. */
function calledThrough({ source, scope }: Declaration): Callable[] {
  const definition = source.kind === SourceKind.Parameter && takesKeyword(source.node) ? scope.declaration : null;
  if (!definition) return [];
  const member = nameOfTarget(definition);
  const cls = !isOverridable({ member }) || member === "__call__" ? ownerOf(definition)?.declaration : undefined;
  return [definition, ...(cls ? [cls] : [])].map((one) => ({ name: nameOfTarget(one), entities: targetEntities(one) }));
}

function escapes(callables: readonly Callable[], search: Search): Promise<Route[]> {
  return search.ask(callables.length > 0 ? search.sourceFiles() : [], (view) =>
    callables.flatMap(({ name, entities }) => escapesIn(view, name, entities)),
  );
}
