/** The names that are written in a file, each with the part that it plays there. */

import type { Declaration } from "../../binding/scope.ts";
import { dottedName } from "../../inference/imports.ts";
import type { LibraryReference } from "../../libraries/references.ts";
import { isIdentifier } from "../../modules/folders.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { StringNode } from "../../syntax/nodes.ts";
import {
  ArgumentKind,
  type AttributeNode,
  type CallNode,
  type ClassDefNode,
  type ClassPatternNode,
  type Identifier,
  type ImportFromNode,
  type NameNode,
  NodeKind,
} from "../../syntax/nodes.ts";
import type { StringRole } from "./named-strings.ts";
import { roleOfString } from "./named-strings.ts";
import { standsForType } from "./quoted-types.ts";
import { childSpots, findAt, forEachSpot, isAt, type Spot, topSpots, touches } from "./spots.ts";

type Part =
  | { readonly is: "name"; readonly spot: Spot<NameNode> }
  | { readonly is: "attribute"; readonly spot: Spot<AttributeNode> }
  | { readonly is: "call-keyword"; readonly spot: Spot<CallNode> }
  | { readonly is: "class-keyword"; readonly spot: Spot<ClassDefNode> }
  | { readonly is: "pattern-keyword"; readonly spot: Spot<ClassPatternNode> }
  /** What `from ... import` takes from its module. */
  | { readonly is: "imported"; readonly spot: Spot<ImportFromNode> }
  /** A part of a module's path, after `level` dots and the parts in `parents`. */
  | { readonly is: "module"; readonly spot: Spot; readonly level: number; readonly parents: string }
  /** In a `global` or `nonlocal` statement. */
  | { readonly is: "outer-name"; readonly spot: Spot }
  | { readonly is: "string"; readonly spot: Spot<StringNode>; readonly role: StringRole }
  /** What only its context makes a name: see `links.ts`. `written` is what the syntax alone has there. */
  | {
      readonly is: "link";
      readonly spot: Spot;
      readonly link: LibraryReference;
      readonly written: Mention | undefined;
    };

export type Mention = Identifier & Part;

export function mentionAt(module: SourceModule, offset: number): Mention | undefined {
  return findAt(module, offset, (spot) => mentionsIn(spot).find((mention) => touches(mention, offset)));
}

/** Those that the node itself holds, as against its children. */
export function mentionsIn(spot: Spot): Mention[] {
  if (isAt(spot, NodeKind.Name)) {
    const { node, parent } = spot;
    const isImported = isAt(parent, NodeKind.ImportFrom) && parent.node.names.some(({ name }) => name === node);
    return [mention(node, isImported ? { is: "imported", spot: parent } : { is: "name", spot })];
  }
  if (isAt(spot, NodeKind.Attribute)) {
    const { name, nameStart: start, end } = spot.node;
    return [{ name, start, end, is: "attribute", spot }];
  }
  if (isAt(spot, NodeKind.Call)) return keywordsOf(spot.node, { is: "call-keyword", spot });
  if (isAt(spot, NodeKind.ClassDef)) return keywordsOf(spot.node, { is: "class-keyword", spot });
  if (isAt(spot, NodeKind.ClassPattern))
    return spot.node.keywords.map(({ name }) => mention(name, { is: "pattern-keyword", spot }));
  if (isAt(spot, NodeKind.String)) return stringMentions(spot);
  const { node } = spot;
  switch (node.kind) {
    case NodeKind.Import:
      return node.modules.flatMap(({ path }) => pathParts(spot, 0, path));
    case NodeKind.ImportFrom:
      return pathParts(spot, node.level, node.path);
    case NodeKind.Global:
    case NodeKind.Nonlocal:
      return node.names.map((name) => mention(name, { is: "outer-name", spot }));
    default:
      return [];
  }
}

function stringMentions(spot: Spot<StringNode>): Mention[] {
  const { value: name, valueStart: start, isBytes } = spot.node;
  const role = start >= 0 && !isBytes && isIdentifier(name) ? roleOfString(spot) : undefined;
  return role && !standsForType(spot) ? [{ name, start, end: start + name.length, is: "string", spot, role }] : [];
}

/** Every mention in the module that `isWanted` takes, in the order of the text. */
export function mentionsOf(module: SourceModule, isWanted: (mention: Mention) => boolean): Mention[] {
  const found: Mention[] = [];
  forEachSpot(topSpots(module), (spot) => found.push(...mentionsIn(spot).filter(isWanted)));
  return found.sort((a, b) => a.start - b.start);
}

/** Whether the name is given a value or a type there. */
export function declarationAt(mention: Mention): Declaration | undefined {
  if (mention.is === "link") return mention.written && declarationAt(mention.written);
  const { is, spot, start } = mention;
  const { declarations } = spot.scope.file;
  if (is === "name" || is === "attribute") return declarations[spot.node.declaration];
  const imported = is === "imported" ? spot.node.names.find(({ name }) => name.start === start) : undefined;
  return imported && declarations[imported.name.declaration];
}

function mention({ name, start, end }: Identifier, part: Part): Mention {
  return { name, start, end, ...part };
}

function keywordsOf({ args }: CallNode | ClassDefNode, part: Part): Mention[] {
  return args
    .filter(({ kind }) => kind === ArgumentKind.Keyword)
    .map(({ name, start }) => mention({ name, start, end: start + name.length }, part));
}

function pathParts(spot: Spot, level: number, path: readonly Identifier[]): Mention[] {
  return path.map((part, index) =>
    mention(part, { is: "module", spot, level, parents: dottedName(path.slice(0, index)) }),
  );
}

/** The call whose callee ends with this name. */
export function callOf({ is, spot }: Mention): Spot<CallNode> | undefined {
  if (is !== "name" && is !== "attribute") return undefined;
  const { node, parent } = spot;
  const callee = isAt(parent, NodeKind.Subscript) && parent.node.value === node ? parent : spot;
  return isAt(callee.parent, NodeKind.Call) && callee.parent.node.callee === callee.node ? callee.parent : undefined;
}

/** The name with which the callee ends. */
export function calleeMention(call: Spot<CallNode>): Mention | undefined {
  const [callee] = childSpots(call);
  const named = isAt(callee, NodeKind.Subscript) ? childSpots(callee)[0] : callee;
  return isAt(named, NodeKind.Name) || isAt(named, NodeKind.Attribute) ? mentionsIn(named)[0] : undefined;
}

/** It names a decorator, or the function that a decorator calls. */
export function isDecorator(mention: Mention): boolean {
  const { node, parent } = callOf(mention) ?? mention.spot;
  return parent !== null && "decorators" in parent.node && parent.node.decorators.some((one) => one === node);
}
