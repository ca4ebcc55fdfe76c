/** How the project uses a name that a model lacks. Libraries let code anywhere add attributes by name. */

import { originalName } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { reflectiveTargetsOf, storesIn } from "../../index/stores.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { runTimeClass } from "../../inference/classes/run-time-classes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoisedInFile } from "../../query/memo.ts";
import { fileOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ancestorsOf } from "./classes.ts";

/**
 * - `stored`: assigned on something other than a method's own receiver, or given to `setattr`.
 * - `item`: the key of an item that is assigned.
 * - `keyword:f`: a keyword of a call of `f`, and `spread:f`: a key, in a module that passes `**` to `f`.
 * - `value:k`: the string given for the keyword `k`, or assigned to the name `k`.
 * - `computed`: a keyword whose value is no string, nor a call that starts with one.
 * - `argument:f`: a string given to `f` by position.
 */
export type Use = "stored" | "item" | "computed" | `${"keyword" | "spread" | "value" | "argument"}:${string}`;

/** In the project, and in the installed modules that define the ancestors of `cls` and of `others`. */
export function usesOf(cls: ClassInfo, name: string, others: readonly ClassInfo[] = []): ReadonlySet<Use> {
  const owners = [cls, ...others].flatMap(ancestorsOf).filter(({ standardName }) => !standardName);
  const installed = owners
    .map((one) => runTimeClass(one).module)
    .filter((one) => one.origin !== Origin.Project && !libraryOf(one));
  const modules = new Set([...modulesNaming(cls.module, name, "roots"), ...installed]);
  const uses = new Set([...modules].flatMap((module) => [...usesInModule(module, name)]));
  return ancestorsOf(cls).some(isPatched) ? uses.add("stored") : uses;
}

/** Its own module gives it to `setattr`, perhaps with a computed name. */
function isPatched({ standardName, module, name }: ClassInfo): boolean {
  return !standardName && !libraryOf(module) && !module.isStub && reflectiveTargetsOf(module).has(name);
}

export const usesInModule = query(
  "uses",
  (module: SourceModule, name): ReadonlySet<Use> => {
    const uses = new Set(usesIn(module).get(name));
    return storesIn(module, name).onOthers ? uses.add("stored") : uses;
  },
  { unfinished: new Set<Use>() },
);

const usesIn = memoisedInFile((module: SourceModule): ReadonlyMap<string, ReadonlySet<Use>> => {
  const collector = new Collector();
  collector.collect(module);
  return collector.uses;
});

class Collector {
  readonly uses = new Map<string, Set<Use>>();
  private readonly keys = new Set<string>();
  private readonly spreadInto = new Set<string>();

  collect(module: SourceModule): void {
    const file = fileOf(module);
    const visit = (node: SyntaxNode): void => {
      this.visit(node, file.scope);
      forEachChild(node, visit);
    };
    module.tree.statements.forEach(visit);
    for (const callee of this.spreadInto) for (const key of this.keys) this.add(key, `spread:${callee}`);
  }

  private add(name: string, use: Use): void {
    this.uses.set(name, (this.uses.get(name) ?? new Set<Use>()).add(use));
  }

  private visit(node: SyntaxNode, scope: Scope): void {
    if (node.kind === NodeKind.Call) this.call(node, originalName(node.callee, scope));
    else if (node.kind === NodeKind.Subscript && node.index.kind === NodeKind.String) this.keys.add(node.index.value);
    else if (node.kind === NodeKind.Dict)
      for (const { key } of node.entries) if (key?.kind === NodeKind.String) this.keys.add(key.value);
    for (const target of node.kind === NodeKind.Assign ? node.targets : [])
      if (target.kind === NodeKind.Subscript && target.index.kind === NodeKind.String)
        this.add(target.index.value, "item");
    if (node.kind !== NodeKind.Assign || node.value.kind !== NodeKind.String) return;
    for (const target of node.targets)
      if (target.kind === NodeKind.Name) this.add(node.value.value, `value:${target.name}`);
  }

  private call({ args }: CallNode, callee: string): void {
    for (const { kind, name, value } of args) {
      if (kind === ArgumentKind.Keyword) this.add(name, `keyword:${callee}`);
      const text = value.kind === NodeKind.Call ? value.args[0]?.value : value;
      if (kind === ArgumentKind.Keyword && text?.kind !== NodeKind.String) this.add(name, "computed");
      if (kind === ArgumentKind.Keyword && callee === "dict") this.keys.add(name);
      if (kind === ArgumentKind.DoubleStar || name === "select") this.spreadInto.add(callee);
      if (value.kind === NodeKind.String) this.add(value.value, name === "" ? `argument:${callee}` : `value:${name}`);
    }
  }
}

/** One slip of the fingers apart: a letter added, dropped, changed, or swapped with the next. */
export function isNearMiss(name: string, other: string): boolean {
  if (name === other || Math.min(name.length, other.length) < MIN_NEAR_MISS) return false;
  let same = 0;
  while (name[same] === other[same]) same++;
  const [rest, otherRest] = [name.slice(same), other.slice(same)];
  const isSwap = rest[0] === otherRest[1] && rest[1] === otherRest[0] && rest.slice(2) === otherRest.slice(2);
  return isSwap || rest.slice(1) === otherRest.slice(1) || rest === otherRest.slice(1) || rest.slice(1) === otherRest;
}

const MIN_NEAR_MISS = 4;

/** Code may hang an attribute of its own on an instance. One that is nearly a field's name is taken for a slip. */
export function isAddedByStore(uses: ReadonlySet<Use>, name: string, fields: readonly string[]): boolean {
  return uses.has("stored") && !isSlipOf(name, fields);
}

/** A plural, a numbered name or one with an underscore is as near, and is meant. */
export function isSlipOf(name: string, fields: readonly string[]): boolean {
  const stem = (word: string): string => word.replace(/^_|[_s\d]$/g, "");
  return fields.some(
    (field) => isNearMiss(name, field) && stem(name) !== field && !(/\d$/.test(name) && stem(name) === stem(field)),
  );
}
