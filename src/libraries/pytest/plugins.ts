/** Where fixtures come from outside a test's own module: each `conftest.py` above it, plug-ins, and pytest itself. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { sitesAround } from "../../index/index.ts";
import { DEFINITIONS } from "../../index/indexes.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { isInPackage } from "../toolkit/classes.ts";
import { isChangedInPlace, itemsIn, textOf, wordSet, writtenValue } from "../toolkit/reading.ts";
import { configFor } from "./config.ts";

/** Modules and class bodies, the nearest first. */
export interface Providers {
  readonly scopes: readonly Scope[];
  /** There may be others. */
  readonly isOpen: boolean;
}

export const conftestsAbove = memoised((module: SourceModule): readonly SourceModule[] =>
  loader()
    .modulesAbove(module, "conftest.py")
    .filter((other) => other !== module),
);

export function installedPytest(from: SourceModule): SourceModule | undefined {
  return loader().resolve(from, 0, "_pytest.fixtures");
}

const BUILT_IN = wordSet(
  "tmpdir monkeypatch capture logging recwarn fixtures cacheprovider doctest junitxml subtests legacypath",
);

export const pluginsFor = memoised((module: SourceModule): Providers => {
  const pytest = installedPytest(module);
  if (!pytest) return { scopes: [], isOpen: true };
  const config = configFor(module);
  const installed = loader().entryPoints(pytest, "pytest11");
  const options = (config.words("addopts") ?? []).join(" ");
  const listed = listedPlugins(pytest);
  const names = [
    ...(listed ?? []),
    ...[...options.matchAll(/(?:^| )-p ?(?!no:)([\w.]+)/g)].map(([, name]) => name),
    ...(config.ownPlugins ?? []),
    ...installed.map(({ target }) => target),
  ];
  const modules = new Set<SourceModule | undefined>();
  const load = (name: string | undefined): void => {
    const target = (installed.find((one) => one.name === name)?.target ?? name)?.split(":")[0].trim();
    const found = target
      ? (loader().resolve(pytest, 0, `_pytest.${target}`) ?? loader().resolve(module, 0, target))
      : undefined;
    if (modules.has(found)) return;
    modules.add(found?.isOpaque ? undefined : found);
    if (found && !found.isOpaque) pluginNamesIn(fileOf(found).scope).forEach(load);
  };
  names.forEach(load);
  const builtIn = [...BUILT_IN].flatMap((name) => loader().resolve(pytest, 0, `_pytest.${name}`) ?? []);
  const scopes = [...modules, ...builtIn].flatMap((one) => (one ? pluginScopes(one) : []));
  const isMissing = (wanted: string): boolean =>
    !installed.some(({ distribution }) => distribution === wanted) &&
    !loader().resolve(module, 0, wanted) &&
    !config.ownPlugins?.length;
  return { scopes, isOpen: modules.has(undefined) || !listed || !config.ownPlugins || config.wanted.some(isMissing) };
});

/** A plug-in registers objects of its own classes too. */
const pluginScopes = memoised((module: SourceModule): readonly Scope[] => {
  const { scope } = fileOf(module);
  const isSearched = !isInPackage({ module }, "_pytest") || module.name === "_pytest.legacypath";
  const classes = isSearched
    ? scope.execution.definitions.filter(({ source }) => source.kind === SourceKind.Class)
    : [];
  return [scope, ...classes.map(bodyScope)];
});

/** `pytest_plugins` holds for the whole run, wherever it stands. Null if some are computed. */
const listedPlugins = memoised((anchor: SourceModule): readonly string[] | null => {
  const scopes = new Set(sitesAround(DEFINITIONS, anchor, "pytest_plugins", "roots").map(({ scope }) => scope));
  const names = [...scopes].flatMap(pluginNamesIn);
  return names.every((name) => name !== undefined) ? names : null;
});

function pluginNamesIn(scope: Scope): (string | undefined)[] {
  const declarations = scope.bindings.get("pytest_plugins")?.declarations ?? [];
  if (declarations[0]?.binding && isChangedInPlace(declarations[0].binding)) return [undefined];
  return declarations.flatMap((declaration) => {
    const value = writtenValue(declaration);
    return itemsIn(value)?.map(textOf) ?? textOf(value)?.split(",") ?? [undefined];
  });
}
