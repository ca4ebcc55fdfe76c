/** The call hierarchy: who calls a function, and what it calls. */

import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Place } from "../../rules/diagnostic.ts";
import type { Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { roleOf } from "../descriptions/describe.ts";
import type { Mention } from "../names/mentions.ts";
import { callOf, declarationAt, isDecorator, mentionAt, mentionsOf } from "../names/mentions.ts";
import { declarationOf, extentOf, findAt, isAt } from "../names/spots.ts";
import { qualifiedName } from "../names/stub-sources.ts";
import type { Referent } from "../names/targets.ts";
import { isDeclaration, nameOfTarget, ownerOf, placeOfTarget, targetsOf } from "../names/targets.ts";
import type { Search } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { declaredTargets, definedTargets } from "./definitions.ts";
import type { Sought } from "./references.ts";
import { findReferences, soughtAt } from "./references.ts";
import type { SymbolRole } from "./symbols.ts";

/** A function, a class, or the top level of a module. */
export interface Caller {
  readonly name: string;
  readonly role: SymbolRole;
  /** Its module, and the definitions around it. */
  readonly container: string;
  /** Of its name. */
  readonly place: Place;
  readonly extent: Span;
}

export interface Calls {
  readonly other: Caller;
  /** Each call's name, in the file of the one that makes it. */
  readonly sites: Place[];
}

function callerOf(target: Referent): Caller | undefined {
  const place = placeOfTarget(target);
  const { module } = place;
  if (!isDeclaration(target))
    return { name: module.name, role: "module", container: "", place, extent: { start: 0, end: module.text.length } };
  const { source } = target;
  if (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) return undefined;
  const container = [module.name, ...qualifiedName(target).slice(0, -1)].join(".");
  return { name: nameOfTarget(target), role: roleOf([target]), container, place, extent: extentOf(source.node) };
}

/** What the name defines or calls. Anywhere else in a function, that function. */
export function callersAt(view: View, offset: number): Caller[] {
  const mention = mentionAt(view.module, offset);
  const targets = mention ? declaredTargets(view, mention).filter(isDeclaration) : [];
  const named = targets.flatMap((target) => callerOf(target) ?? []);
  if (named.length > 0) return named;
  const around = findAt(view.module, offset, (spot) =>
    isAt(spot, NodeKind.FunctionDef) ? declarationOf(spot.node.name, spot.scope) : undefined,
  );
  return [around && callerOf(around)].filter((caller) => caller !== undefined);
}

/** A constructor's hook is also called by the name of its class. */
export function calledNamesAt(view: View, offset: number): Sought[] {
  const mention = mentionAt(view.module, offset);
  const declaration = mention && declarationAt(mention);
  const owner = declaration && ["__init__", "__new__"].includes(mention.name) ? ownerOf(declaration) : undefined;
  return [offset, owner?.node?.name.start].flatMap((at) => (at === undefined ? undefined : soughtAt(view, at)) ?? []);
}

export async function incomingCalls(names: readonly Sought[], search: Search): Promise<Calls[]> {
  const calls: Calls[] = [];
  for (const sought of names) {
    const found = await findReferences(sought, search, (reference, view) => {
      const other = isCalled(view, reference.mention) ? callerOf(executorOf(reference.mention.spot.scope)) : undefined;
      return other ? [{ other, sites: [reference] }] : [];
    });
    calls.push(...found);
  }
  return grouped(calls);
}

/** A decorator and a property are called without parentheses. */
function isCalled(view: View, mention: Mention): boolean {
  if (callOf(mention) || isDecorator(mention)) return true;
  return mention.is === "attribute" && roleOf(targetsOf(view, mention)) === "property";
}

function executorOf(scope: Scope): Referent {
  if (scope.kind === ScopeKind.Module || !scope.parent) return moduleOf(scope);
  return scope.kind !== ScopeKind.TypeParameters && scope.declaration ? scope.declaration : executorOf(scope.parent);
}

/** `isModule`: of the module's top level, and not of what is defined at the offset. */
export function outgoingCalls(view: View, caller: { readonly offset: number; readonly isModule: boolean }): Calls[] {
  const { module } = view;
  const named = caller.isModule ? undefined : mentionAt(module, caller.offset);
  const executor = named ? declarationAt(named) : module;
  const mentions = mentionsOf(
    module,
    (mention) => executorOf(mention.spot.scope) === executor && isCalled(view, mention),
  );
  return grouped(
    mentions.flatMap((mention) =>
      definedTargets(view, mention)
        .flatMap((target) => (isDeclaration(target) && callerOf(target)) || [])
        .map((other) => ({ other, sites: [{ module, start: mention.start, end: mention.end }] })),
    ),
  );
}

function grouped(calls: readonly Calls[]): Calls[] {
  const byOther = new Map<string, Calls>();
  for (const { other, sites } of calls) {
    const key = `${other.place.module.path}:${other.place.end}`;
    byOther.set(key, { other, sites: [...(byOther.get(key)?.sites ?? []), ...sites] });
  }
  return [...byOther.values()];
}
