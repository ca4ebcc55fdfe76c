/**
 * Spells out the answer to a query, so that two runs can tell whether they found the same. Unlike a type's printed form,
 * it leaves nothing out. A definition is spelt by its name, and its header is noted, since the asker can go on to read that.
 */

import { Binding, Declaration, ScopeKind } from "../../binding/scope.ts";
import { StoredModule } from "../../modules/module-store.ts";
import type { ModuleResolver } from "../../modules/resolver.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import { note } from "../../query/trace.ts";
import { placeOf, WatchedModule } from "../../query/watch.ts";
import { ClassInfo } from "../../types/class-info.ts";
import { printType } from "../../types/print.ts";
import {
  CallableType,
  ClassType,
  InstanceType,
  ModuleType,
  NamedValue,
  SimpleType,
  TypeKind,
  TypeVarType,
  UnionType,
} from "../../types/type.ts";
import { digestText } from "./digest.ts";

/** No spelling holds this otherwise, as strings are escaped. */
const UNSPEAKABLE = "\0";
/** It also ends data that holds itself. */
const MOST_VALUES = 20_000;

/** Null for what is inside a function, or has no name in its own scope. It stays the same when lines move. */
export function pathOf(declaration: Declaration): string | null {
  const { binding, scope } = declaration;
  const ordinal = binding?.scope === scope ? binding.declarations.indexOf(declaration) : -1;
  if (binding === null || ordinal < 0) return null;
  const own = `${binding.name}#${ordinal}`;
  if (scope.kind === ScopeKind.Module) return own;
  const outer = scope.kind === ScopeKind.Class && scope.declaration ? pathOf(scope.declaration) : null;
  return outer && `${outer}.${own}`;
}

export class Fingerprints {
  /** Every module of a package is given the same list of its neighbours. */
  private readonly ofModuleLists = new Map<unknown, string | null>();
  private readonly quotedRoot: string;
  private values = 0;

  constructor(
    private readonly resolver: ModuleResolver,
    /** It is left out, so that a cache serves wherever the project is. */
    root: string,
  ) {
    this.quotedRoot = JSON.stringify(root).slice(1, -1);
  }

  /** Null if the answer holds something that cannot be spelt, such as a node or a class inside a function. */
  of(answer: unknown): string | null {
    const known = this.ofModuleLists.get(answer);
    if (known !== undefined) return known;
    const isModuleList = Array.isArray(answer) && answer[0] instanceof StoredModule;
    this.values = isModuleList ? -answer.length : 0;
    const spelling = this.spell(answer);
    const digest = spelling.includes(UNSPEAKABLE) ? null : digestText(spelling);
    if (isModuleList) this.ofModuleLists.set(answer, digest);
    return digest;
  }

  private all(...values: readonly unknown[]): string {
    return this.list(values);
  }

  private list(values: readonly unknown[]): string {
    let spelling = "[";
    for (const value of values) {
      const one = this.spell(value);
      if (one.includes(UNSPEAKABLE)) return UNSPEAKABLE;
      spelling += `${one},`;
    }
    return `${spelling}]`;
  }

  private spell(value: unknown): string {
    if (++this.values > MOST_VALUES || typeof value === "function") return UNSPEAKABLE;
    if (typeof value === "string") return JSON.stringify(value).replaceAll(this.quotedRoot, "");
    if (typeof value !== "object" || value === null) return `${typeof value} ${String(value)}`;
    if (Array.isArray(value)) return this.list(value);
    if (value instanceof Set || value instanceof Map) return this.list([...value]);
    if (Object.getPrototypeOf(value) === Object.prototype)
      return "start" in value ? UNSPEAKABLE : this.list(Object.entries(value));
    if (value instanceof StoredModule)
      return this.all(this.resolver.keyOf(value), value.name, value.origin, value.isPackage);
    if (value instanceof Declaration) return this.declaration(value);
    if (value instanceof Binding)
      return value.declarations.length > 0 ? `name${this.list(value.declarations)}` : UNSPEAKABLE;
    if (value instanceof ClassInfo) return value.standardName || `class${this.spell(value.declaration ?? this)}`;
    return value instanceof NamedValue ? `member${this.spell(value.name)}` : this.type(value);
  }

  private declaration(declaration: Declaration): string {
    const { scope, binding, target } = declaration;
    const module = moduleOf(scope);
    const top = module instanceof WatchedModule ? module.top : null;
    if (top?.isDivided) {
      const [path, place] = [pathOf(declaration), scope.kind === ScopeKind.Module ? top : placeOf(scope.declaration)];
      if (path === null || place === null || binding === null) return UNSPEAKABLE;
      note(place.factOn(binding.name));
      return this.all(module, path);
    }
    if (top) note(top.fact);
    return this.all(module, target.start);
  }

  private type(type: object): string {
    if (type instanceof SimpleType) return `#${type.kind}`;
    if (type instanceof ClassType) return `type${this.all(type.instance, type.isExact, type.isBare)}`;
    if (type instanceof UnionType) return `union${this.all(type.members, type.isLoose, printType(type))}`;
    if (type instanceof ModuleType) return `module${this.spell(type.module)}`;
    if (type instanceof InstanceType && !type.payload) {
      const { cls, args, literal, shape, contains } = type;
      return `instance${this.all(cls, args, literal, shape?.items, shape?.variadic, contains, type.regular === type)}`;
    }
    // Any other variable may have been made inside a body.
    const bound = type instanceof TypeVarType && type.definition.form === "Self" ? type.definition.bound() : null;
    if (type instanceof TypeVarType && bound?.kind === TypeKind.Instance)
      return `Self${this.all(bound.cls, type.narrowedTo)}`;
    if (!(type instanceof CallableType) || type.typeParameters.length > 0 || type.paramSpec) return UNSPEAKABLE;
    const { parameters, returns, definition, isGradual, binding } = type;
    // Decorators change a function of the project in ways that its signature does not show.
    if (definition?.module.origin === Origin.Project) return UNSPEAKABLE;
    return `def${this.all(definition?.declaration, parameters, returns, isGradual, binding)}`;
  }
}
