/** Names that only their context makes names: what a library takes for one, and the parts of a dotted path in a string. */

import { originalName } from "../../binding/origins.ts";
import { calledDefinition, fullNameOf } from "../../inference/classes/libraries.ts";
import { exportOf, isModule } from "../../inference/imports.ts";
import { REFERENCE_READERS } from "../../libraries/reference-readers.ts";
import type { LibraryReference } from "../../libraries/references.ts";
import { Origin } from "../../modules/source-module.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import { type Expression, NodeKind, type StringNode } from "../../syntax/nodes.ts";
import { typeOfTargets } from "../descriptions/hover.ts";
import { textOf } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import { type Mention, mentionAt } from "./mentions.ts";
import { standsForType } from "./quoted-types.ts";
import { extentOf, forEachSpot, forEachSpotIn, isAt, type Spot, topSpots, touches } from "./spots.ts";
import { attributeTargets, followed, isDeclaration, pastImports, type Referent } from "./targets.ts";

export type Link = Extract<Mention, { is: "link" }>;

const PATH = /^[\p{XID_Continue}]+(?:[.:][\p{XID_Continue}]+)*$/u;
/** Their first argument is a path, even if it has one part or ends in another package. */
const IMPORTERS = ["import_module", "__import__", "patch", "run_module", "resolve_name", "find_spec"];

/** Like `mentionAt`, but it also knows of links. */
export function nameAt(view: View, offset: number): Mention | undefined {
  const link = linkAt(view, offset);
  return link && link.link.targets.length > 0 ? link : mentionAt(view.module, offset);
}

export function linkAt(view: View, offset: number): Link | undefined {
  const links: Link[] = [];
  forEachSpotIn(view.module, { start: offset, end: offset }, (spot) => {
    links.push(...linksIn(view, spot, (link) => touches(link, offset)));
  });
  return links.find(({ link }) => link.targets.length > 0) ?? links[0];
}

/** The links that have one of the names, in the place of those mentions that they say more of. */
export function withLinks(view: View, mentions: readonly Mention[], names: readonly string[]): Mention[] {
  const { module } = view;
  const links = new Map<number, Link>();
  forEachSpot(topSpots(module), (spot) => {
    if (!MAY_LINK.includes(spot.node.kind)) return;
    const text = textOf(module, extentOf(spot.node));
    if (!names.some((name) => text.includes(name))) return;
    for (const link of linksIn(view, spot, ({ name }) => names.includes(name)))
      if (!links.get(link.start)?.link.targets.length) links.set(link.start, link);
  });
  const plain = mentions.filter(({ start, end }) => links.get(start)?.end !== end);
  return [...plain, ...links.values()].sort((a, b) => a.start - b.start);
}

const MAY_LINK = [NodeKind.Call, NodeKind.Attribute, NodeKind.FunctionDef, NodeKind.ClassDef, NodeKind.String];

function linksIn(view: View, spot: Spot, isWanted: (link: LibraryReference) => boolean): Link[] {
  return referencesIn(view, spot)
    .filter(isWanted)
    .map((link) => {
      const { name, start, end } = link;
      const plain = mentionAt(view.module, start);
      const written = plain?.start === start && plain.end === end ? plain : undefined;
      return { name, start, end, is: "link", spot: written?.spot ?? spot, link, written };
    });
}

function referencesIn(view: View, spot: Spot): readonly LibraryReference[] {
  if (isAt(spot, NodeKind.String)) return pathParts(spot);
  const { node, scope } = spot;
  const site = { scope, typeOf: (expression: Expression) => view.typeOf(expression, spot) };
  switch (node.kind) {
    case NodeKind.Call: {
      const definition = calledDefinition(site.typeOf(node.callee));
      const callee = definition ? fullNameOf(definition) : "";
      return REFERENCE_READERS.flatMap((reader) => reader.inCall?.({ ...site, node }, callee) ?? []);
    }
    case NodeKind.Attribute:
      return REFERENCE_READERS.flatMap((reader) => reader.inAttribute?.({ ...site, node }) ?? []);
    case NodeKind.FunctionDef:
      return REFERENCE_READERS.flatMap((reader) => reader.inFunction?.({ ...site, node }) ?? []);
    case NodeKind.ClassDef:
      return REFERENCE_READERS.flatMap((reader) => reader.inClass?.({ ...site, node }) ?? []);
    default:
      return [];
  }
}

/** `"shop.cart.Cart.total"` or `"shop.cli:main"`, if it leads from a module of the project to its end. */
function pathParts(spot: Spot<StringNode>): LibraryReference[] {
  const { node, parent, scope } = spot;
  if (node.valueStart < 0 || node.isBytes || !PATH.test(node.value)) return [];
  const [first, ...rest] = node.value.split(/[.:]/);
  const isImported =
    isAt(parent, NodeKind.Call) &&
    parent.node.args[0]?.value === node &&
    IMPORTERS.includes(originalName(parent.node.callee, scope));
  const root = isImported || rest.length > 0 ? loader().resolve(moduleOf(scope), 0, first) : undefined;
  if (root?.origin !== Origin.Project || standsForType(spot)) return [];
  let last = {
    name: first,
    start: node.valueStart,
    end: node.valueStart + first.length,
    targets: [root] as Referent[],
  };
  const parts = [last];
  for (const [index, name] of rest.entries()) {
    const targets = memberTargets(last.targets, name, index < rest.length - 1);
    if (targets.length === 0) return isImported ? parts : [];
    last = { name, start: last.end + 1, end: last.end + 1 + name.length, targets };
    parts.push(last);
  }
  // `"config.json"` is a file, though the module `config` imports `json`.
  const endsOutside = pastImports(last.targets).some((one) => !isDeclaration(one) && one.origin !== Origin.Project);
  return endsOutside && !isImported ? [] : parts;
}

function memberTargets(owners: readonly Referent[], name: string, prefersModule: boolean): Referent[] {
  const targets = pastImports(owners);
  const [owner] = targets;
  if (!owner || isDeclaration(owner)) return attributeTargets(typeOfTargets(targets), name);
  const submodule = owner.isPackage ? loader().submodule(owner, name) : undefined;
  const found = exportOf(owner, name);
  if (submodule && (prefersModule || followed(found).includes(submodule))) return [submodule];
  if (!found) return [];
  return isModule(found) ? [found] : [...found.declarations];
}
