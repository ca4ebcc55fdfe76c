/** Why a rename may change a program though every use in its code is edited. */

import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { REFERENCE_READERS } from "../../libraries/reference-readers.ts";
import type { PlannedRename } from "../../libraries/references.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import { takesKeyword } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { classOfScope, isDeclaration, nameOfTarget, ownerOf, type Referent } from "../names/targets.ts";
import type { Search } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { decoratorOwners, foreignAncestors, isForeignClass, standardProtocol } from "./foreign.ts";
import { lastPart } from "./relocation.ts";
import { escaped, hasIdentifier } from "./words.ts";

export function plannedRename(newName: string, modules: readonly SourceModule[]): PlannedRename {
  const isUsed = (name: string) =>
    modules.some((module) => module.text.includes(name) && hasIdentifier(module, (other) => other === name));
  return { newName, isUsed };
}

export function outsideUses(target: Referent, planned: PlannedRename): string[] {
  const uses = REFERENCE_READERS.flatMap((reader) => reader.outsideUse?.(target, planned) ?? []);
  return uses.length === 0 && changesDiscovery(target, planned)
    ? [`\`${nameOfTarget(target)}\` may be found as a test by its name and place`]
    : uses;
}

const isTestName = (name: string): boolean => /^test/i.test(name);

/** `unittest` finds its tests by their first four letters, and other runners do as it does. */
function changesDiscovery(target: Referent, { newName, isUsed }: PlannedRename): boolean {
  const [before, after] = [nameOfTarget(target), lastPart(newName)].map(isTestName);
  if (!isDeclaration(target))
    return before !== after || (before && newName.replace(/[^.]*$/, "") !== target.name.replace(/[^.]*$/, ""));
  const isDefinition = target.source.kind === SourceKind.Function || target.source.kind === SourceKind.Class;
  return isDefinition && before !== after && (isTestName(nameOfTarget(moduleOf(target.scope))) || isUsed("unittest"));
}

/** An entry point, for one, names a module and a function as `shop.cli:main`. */
export function settingsCautions(search: Search, dotted: string): string[] {
  const word = new RegExp(`(?<![\\w.-])${dotted.split(".").map(escaped).join("[.:/]")}(?![\\w-])`);
  return search.settingsFiles().flatMap(({ name, text }) => (word.test(text) ? `\`${name}\` names \`${dotted}\`` : []));
}

export interface Usage {
  /** Something in the project reads it. */
  readonly isRead: boolean;
  /** A model has said what the declaration stands for. */
  readonly isLinked: boolean;
}

export function cautionsFor(view: View, declaration: Declaration, planned: PlannedRename, usage: Usage): string[] {
  const name = nameOfTarget(declaration);
  const found = outsideUses(declaration, planned);
  const { source, scope } = declaration;
  if (source.kind === SourceKind.Parameter) {
    const definition = scope.declaration;
    const isReceiver =
      definition?.source.kind === SourceKind.Function &&
      functionOf(definition).owner &&
      definition.source.node.parameters[0] === source.node;
    if (!definition || isReceiver || usage.isLinked || !takesKeyword(source.node)) return found;
    const isDecorated = decoratorOwners(definition).some((owner) => owner !== "project");
    const owner = classOfScope(definition.scope);
    const isCalledBack = owner && foreignAncestors(owner).some((one) => one.ownMember(nameOfTarget(definition)));
    if (isDecorated || isCalledBack)
      found.push(`a library may call \`${nameOfTarget(definition)}\` with \`${name}\` as a keyword`);
    return found;
  }
  const staysTest = [name, planned.newName].every(isTestName);
  if (!usage.isRead && !staysTest && decoratorOwners(declaration).includes("foreign"))
    found.push(`nothing in the project uses \`${name}\`, and its decorator may register it under that name`);
  const owner = ownerOf(declaration);
  if (!owner) return found;
  const protocol = source.kind === SourceKind.Function ? standardProtocol(view, owner, name) : undefined;
  if (protocol)
    found.push(`\`${owner.name}\` satisfies \`${protocol.name}\` through \`${name}\`, and a library may call that`);
  const holder = [owner, outerClass(owner)].find((one) => one && isForeignClass(one));
  if (holder && declaration.binding && !usage.isRead && !staysTest && !isAccountedFor(declaration, owner))
    found.push(`nothing in the project uses \`${name}\`, and a base of \`${holder.name}\` may look it up by name`);
  return found;
}

/** A class within another often holds that one's settings. */
function outerClass({ declaration }: ClassInfo): ClassInfo | undefined {
  return declaration?.scope.kind === ScopeKind.Class ? classOfScope(declaration.scope) : undefined;
}

/** A model's field, or what a model's decorator attaches. */
function isAccountedFor(declaration: Declaration, owner: ClassInfo): boolean {
  const isField = owner.model?.describe()?.fields.some((field) => field.declaration === declaration);
  return isField || decoratorOwners(declaration).includes("modelled");
}

export const dottedNameOf = (declaration: Declaration): string =>
  `${moduleOf(declaration.scope).name}.${nameOfTarget(declaration)}`;
