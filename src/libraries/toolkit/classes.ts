/** Finds a library's own classes and its version. */

import { meaningOfExport } from "../../inference/annotations/meanings.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import { exportOf } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { TypeVarDefinition } from "../../types/definitions.ts";
import { Variance } from "../../types/definitions.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeVarType } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { universe } from "../../types/universe.ts";
import { constantOf, itemsIn, lastPart, textOf, writtenValue } from "./reading.ts";

/** The ancestor with this full name, the class itself included. */
export function ancestorNamed(cls: ClassInfo, fullName: string): ClassInfo | undefined {
  return cls.mro.find(({ cls: one }) => fullName.endsWith(one.name) && fullNameOf(one) === fullName)?.cls;
}

export function isInPackage({ module }: { readonly module: SourceModule }, name: string): boolean {
  return module.name === name || module.name.startsWith(`${name}.`);
}

/** The class `package.module.Name`, as `from` would import it. */
export function findClass(from: SourceModule, fullName: string): ClassInfo | undefined {
  const name = lastPart(fullName);
  const module = loader().resolve(from, 0, fullName.slice(0, -name.length - 1));
  const meaning = module && meaningOfExport(exportOf(module, name), null);
  return meaning?.is === "class" ? meaning.cls : undefined;
}

/** The union of the instances of those classes that exist. A name without a dot is a builtin. */
export function instancesOf(from: SourceModule, names: string): Type {
  const found = names
    .split(" ")
    .map((name) => (name.includes(".") ? findClass(from, name) : universe().optionalClass(name)));
  return union(found.flatMap((cls) => (cls ? unknownInstance(cls) : [])));
}

export function ancestorsOf(cls: ClassInfo): ClassInfo[] {
  return cls.mro.map((entry) => entry.cls);
}

/** The type variable of a class that a model makes generic. It stands for anything, unless it has a default. */
export function modelVariable(name: string, owner: string, defaultType: Type | null = null): TypeVarType {
  const definition: TypeVarDefinition = {
    name,
    form: "TypeVar",
    variance: Variance.Covariant,
    hasOwnSyntax: false,
    bound: () => null,
    constraints: () => [],
    defaultType: () => defaultType,
  };
  return new TypeVarType(definition, owner);
}

export type Version = readonly [major: number, minor: number];

/** What the source of a module assigns to `name`: a string of dotted numbers, or a tuple. Null if it does not say. */
export function versionIn(from: SourceModule, moduleName: string, name: string): Version | null {
  const found = loader().resolve(from, 0, moduleName);
  const module = found?.isStub ? loader().implementation(found) : found;
  const value =
    module &&
    writtenValue(
      fileOf(module)
        .scope.bindings.get(name)
        ?.declarations.findLast((one) => one.givesValue),
    );
  const parts = textOf(value)?.split(".") ?? itemsIn(value)?.map(constantOf);
  const [major, minor] = (parts ?? []).map((part) => Number.parseInt(String(part), 10));
  return Number.isInteger(major) && Number.isInteger(minor) ? [major, minor] : null;
}

/** From `first`, and before `end`. A library that does not say its version is taken to be a known one. */
export function isKnownVersion(version: Version | null, first: Version, end: Version): boolean {
  const isBefore = (one: Version, other: Version): boolean => (one[0] - other[0] || one[1] - other[1]) < 0;
  return version === null || (!isBefore(version, first) && isBefore(version, end));
}
