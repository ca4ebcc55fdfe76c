/**
 * The standard library's classes and the interning tables of one analysis.
 * Analysis is synchronous, so the universe in use is ambient and need not be passed to every function.
 */

import type { Target } from "../syntax/target.ts";
import type { ClassInfo } from "./class-info.ts";
import { InternTable } from "./interning.ts";
import type { KnownClass } from "./known-classes.ts";
import type { CallableType, ClassType, InstanceType, UnionType } from "./type.ts";

export class Universe {
  readonly unions = new InternTable<UnionType>();
  readonly tuples = new InternTable<InstanceType>();
  readonly callables = new Map<string, CallableType>();
  readonly classObjects = new Map<number, ClassType>();
  private readonly classes = new Map<string, ClassInfo | undefined>();

  constructor(
    readonly target: Target,
    private readonly findClass: (module: string, name: string) => ClassInfo | undefined,
  ) {}

  /** A class of the standard library: `int`, `typing.Iterable`. */
  optionalClass(standardName: string): ClassInfo | undefined {
    let cls = this.classes.get(standardName);
    if (cls === undefined && !this.classes.has(standardName)) {
      const dot = standardName.lastIndexOf(".");
      cls = this.findClass(dot < 0 ? "builtins" : standardName.slice(0, dot), standardName.slice(dot + 1));
      this.classes.set(standardName, cls);
    }
    return cls;
  }
}

let active: Universe | null = null;

export function enterUniverse(next: Universe): void {
  active = next;
}

export function universe(): Universe {
  if (active === null) throw new Error("no analysis is running");
  return active;
}

export function knownClass(knownAs: KnownClass): ClassInfo {
  const cls = universe().optionalClass(knownAs);
  if (cls === undefined) throw new Error(`the bundled stubs have no class ${knownAs}`);
  return cls;
}
