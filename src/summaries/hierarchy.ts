/** The namespaces along the MRO of one concrete class, and where a call on its instance goes. */

import { type Scope, ScopeKind } from "../binding/scope.ts";
import { Memo, memoised } from "../query/memo.ts";
import { NodeKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import type { MroSearch } from "../types/mro-search.ts";
import { searchMro } from "../types/mro-search.ts";
import { callNodeOf, definitionNamed } from "./callees.ts";
import type { Entry, Method } from "./namespaces.ts";
import { methodsOf } from "./namespaces.ts";
import type { RunTimeClass } from "./run-time-classes.ts";
import { effectsOf, runTimeClassOf } from "./run-time-classes.ts";
import type { MethodCall } from "./summary.ts";

export interface Found {
  readonly owner: RunTimeClass;
  readonly name: string;
  readonly entry: Entry;
}

/** A method, as a class of the MRO holds it. */
export interface Placed {
  readonly owner: RunTimeClass;
  readonly name: string;
  readonly method: Method;
}

const ENTRIES: MroSearch<string, Found> = {
  own(cls, name) {
    const owner = runTimeClassOf(cls);
    const entry = owner.entry(name);
    return entry && { owner, name, entry };
  },
  table: memoised((_: ClassInfo) => new Memo()),
};

const runTimeMroOf = memoised((cls: ClassInfo) => cls.mro.map((entry) => runTimeClassOf(entry.cls)));

export class Hierarchy {
  constructor(readonly cls: ClassInfo) {}

  get mro(): readonly RunTimeClass[] {
    return runTimeMroOf(this.cls);
  }

  /** With `after`, the search begins behind that class. */
  find(name: string, after: RunTimeClass | null = null): Found | undefined {
    if (after === null) return searchMro(this.cls, name, ENTRIES) ?? undefined;
    const { mro } = this;
    for (let index = mro.indexOf(after) + 1; index < mro.length; index++) {
      const owner = mro[index];
      const entry = owner.entry(name);
      if (entry) return { owner, name, entry };
    }
    return undefined;
  }

  method(name: string): Placed | undefined {
    return asMethod(this.find(name));
  }

  /** Whether something other than `object` has the special method. */
  overrides(name: string): boolean {
    const found = this.find(name);
    return found !== undefined && found.owner.cls.knownAs !== "object";
  }

  /** Where a call in a method of `caller` goes. Null if that is not known, undefined if nothing has the name. */
  target(call: MethodCall, caller: RunTimeClass): Found | null | undefined {
    const { via, name, owner } = call;
    if (via === "self" || via === "operation") return this.find(name);
    if (caller.hasHiddenBases) return null;
    if (via === "super") {
      const isOwn = owner === undefined || owner === caller.cls.name;
      const after = isOwn ? caller : this.mro.find(({ cls }) => cls.name === owner);
      return after ? this.find(name, after) : null;
    }
    const start = this.ownerOf(call, caller);
    return start ? new Hierarchy(start.cls).find(name) : null;
  }

  /** Of `Owner.name(self)`. A subclass often has the name of the base that it extends. */
  private ownerOf(call: MethodCall, caller: RunTimeClass): RunTimeClass | undefined {
    const callee = callNodeOf(call)?.callee;
    const written =
      callee?.kind === NodeKind.Attribute && caller.declaration
        ? definitionNamed(callee.value, outsideClasses(caller.declaration.scope))
        : null;
    const exact =
      written && this.mro.find(({ cls, declaration }) => written === declaration || written === cls.declaration);
    return (
      exact || [...this.mro.slice(this.mro.indexOf(caller) + 1), caller].find(({ cls }) => cls.name === call.owner)
    );
  }

  /**
   * The methods and accessors that can run on an instance: those that the MRO finds, and those that they call.
   * An inherited private one that only its own class calls runs only if one of those callers does.
   */
  effectiveMethods(isLeftOut: (placed: Placed) => boolean): Placed[] {
    const found: Placed[] = [];
    const seen = new Set<Method>();
    const add = (one: Found | null | undefined): void => {
      for (const placed of placedIn(one)) {
        if (seen.has(placed.method) || isLeftOut(placed)) continue;
        seen.add(placed.method);
        found.push(placed);
      }
    };
    const effects = this.allMethods().flatMap(({ method }) => effectsOf(method).effects);
    const used = new Set(effects.flatMap((effect) => ("name" in effect ? effect.name : [])));
    for (const name of new Set(this.mro.flatMap((owner) => owner.names()))) {
      const one = this.find(name);
      const isHelper = name.startsWith("_") && !name.endsWith("__") && used.has(name) && one?.owner !== this.mro[0];
      if (!isHelper) add(one);
    }
    for (const { method, owner } of found) {
      for (const effect of effectsOf(method).effects) {
        if (effect.is === "call") add(this.target(effect, owner));
        else if ("name" in effect) add(this.find(effect.name));
      }
    }
    return found;
  }

  /** Those that are overridden too. */
  allMethods(): Placed[] {
    return this.mro.flatMap((owner) =>
      owner.names().flatMap((name) => {
        const entry = owner.entry(name);
        return placedIn(entry && { owner, name, entry });
      }),
    );
  }
}

/** A method does not see the names of a class body around it. */
function outsideClasses(scope: Scope): Scope {
  return scope.kind === ScopeKind.Class && scope.parent ? outsideClasses(scope.parent) : scope;
}

export function asMethod(found: Found | null | undefined): Placed | undefined {
  return found?.entry.is === "method"
    ? { owner: found.owner, name: found.name, method: found.entry.method }
    : undefined;
}

/** Those that take an instance, or make one. */
export function placedIn(found: Found | null | undefined): Placed[] {
  if (!found) return [];
  const { owner, name, entry } = found;
  const isOnInstance = entry.is !== "method" || entry.receiver === "instance" || name === "__new__";
  return isOnInstance ? methodsOf(entry).map((method) => ({ owner, name, method })) : [];
}

export function nameOf({ owner, name }: Pick<Placed, "owner" | "name">): string {
  return `${owner.cls.name}.${name}`;
}
