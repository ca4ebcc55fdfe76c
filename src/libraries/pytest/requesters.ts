/**
 * A test or a fixture, and what each name that it asks for stands for.
 *
 * pytest looks a name up from the test that is running: in its classes, its module, each `conftest.py` above, and the
 * plug-ins. So a fixture's own request may be met by any test that uses it:
 *
 *     # conftest.py                    # test_shop.py
 *     @fixture                         @fixture
 *     def basket(owner): ...           def owner(): ...
 *
 * A requester is _settled_ if it is a test that runs only where it stands. For any other, a name means what it does
 * there only if nothing else in the project provides it.
 */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { ScopeKind } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { baseName } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised, once } from "../../query/memo.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type { ParameterNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { addedArguments, isTestCase } from "../mock/decorators.ts";
import { ancestorsOf, isInPackage } from "../toolkit/classes.ts";
import { subclassesOf } from "../toolkit/model.ts";
import type { Applied } from "../toolkit/names.ts";
import { appliedTo, importersOf } from "../toolkit/names.ts";
import { bodyOf } from "../toolkit/reading.ts";
import { matchesOption } from "./config.ts";
import type { Fixture } from "./fixtures.ts";
import { fixtureAt, holdingsOf, possibleFixture, requestsOf } from "./fixtures.ts";
import { generatedIn, isProvidedElsewhere, makesFixtures } from "./hooks.ts";
import type { Marks, Parametrization } from "./marks.ts";
import { markName, marksOf, parametrizationOf } from "./marks.ts";
import { conftestsAbove, installedPytest, pluginsFor } from "./plugins.ts";

export class Requester {
  /** The bodies of its classes and of their bases, then its module. */
  private readonly ownScopes: readonly Scope[];
  private readonly classes: readonly ClassInfo[];
  readonly marks: Marks;
  readonly parametrizations: readonly Parametrization[];
  readonly requests: readonly ParameterNode[];

  constructor(
    readonly definition: FunctionDefinition,
    /** Undefined for a test. */
    readonly fixture: Fixture | undefined,
  ) {
    this.classes = classesAround(definition.declaration.scope) ?? [];
    const bodies = this.classes
      .flatMap(ancestorsOf)
      .flatMap(({ declaration, standardName }) => (declaration && !standardName ? bodyScope(declaration) : []));
    this.ownScopes = [...bodies, fileOf(definition.module).scope];
    this.marks = fixture ? { marks: [], isOpen: !fixture.definition } : marksOf(definition, this.ownScopes);
    this.parametrizations = this.marksNamed("parametrize").flatMap((mark) => parametrizationOf(mark) ?? []);
    const own = [
      definition.declaration,
      ...(fixture ? [] : definition.owner?.declaration ? [definition.owner.declaration] : []),
    ];
    const mocks = own.flatMap(appliedTo).reduce((total, one) => total + (addedArguments(one) ?? 0), 0);
    this.requests = requestsOf(definition, mocks);
  }

  get module(): SourceModule {
    return this.definition.module;
  }

  marksNamed(name: string): Applied[] {
    return this.marks.marks.filter((mark) => markName(mark) === name);
  }

  /** Something that is not followed may fill its parameters. */
  get hasOpenParameters(): boolean {
    return this.marks.isOpen || this.parametrizations.length < this.marksNamed("parametrize").length;
  }

  readonly isSettled = once((): boolean => {
    const isCollected = (cls: ClassInfo): boolean =>
      matchesOption(this.module, "python_classes", cls.name) &&
      !cls.is(ClassFlag.UnknownBase) &&
      !cls.header.metaclass &&
      !ancestorsOf(cls).some(
        (one) => !one.standardName && ["__init__", "__new__", "__test__"].some((name) => bodyOf(one).has(name)),
      ) &&
      subclassesOf(cls).length === 0;
    return !this.fixture && isTestFile(this.module) && this.classes.every(isCollected);
  });

  private readonly nearScopes = once(() => [
    ...this.ownScopes,
    ...conftestsAbove(this.module).flatMap((one) => (one.isOpaque ? [] : fileOf(one).scope)),
  ]);

  scopes(): Scope[] {
    return [...this.nearScopes(), ...pluginsFor(this.module).scopes];
  }

  /** The fixture that the name stands for. One that asks for its own name gets the one that it overrides. */
  find(name: string, asker: Fixture | undefined = this.fixture): Fixture | undefined {
    let isPast = asker?.name !== name;
    const search = (scopes: readonly Scope[]): Fixture | undefined => {
      for (const scope of scopes) {
        const found =
          holdingsOf(scope).fixtures.get(name) ??
          (isInPackage({ module: moduleOf(scope) }, "_pytest") ? undefined : possibleFixture(scope, name));
        const isAsker = found !== undefined && found.declaration === asker?.declaration;
        if (found && (isAsker ? !found.definition : isPast)) return found;
        isPast ||= isAsker;
      }
      return undefined;
    };
    return search(this.nearScopes()) ?? search(pluginsFor(this.module).scopes);
  }

  fixtureNames(): string[] {
    return ["request", ...new Set(this.scopes().flatMap((scope) => [...holdingsOf(scope).fixtures.keys()]))];
  }

  /** The mark that gives the name its values in place of a fixture, or may. */
  parametrizationOf(name: string): Parametrization | undefined {
    return this.parametrizations.find(({ names, indirect }) => names.includes(name) && !indirect?.includes(name));
  }

  /** A hook parametrizes it. */
  isGenerated(name: string): boolean {
    return this.scopes().some((scope) => generatedIn(scope).names.has(name));
  }

  /** There may be fixtures or values that are not in sight. */
  readonly isOpen = once((): boolean => {
    const inProject = this.scopes()
      .map(moduleOf)
      .filter(({ origin }) => origin === Origin.Project);
    return (
      pluginsFor(this.module).isOpen ||
      this.classes.some((cls) => cls.is(ClassFlag.UnknownBase)) ||
      this.scopes().some((scope) => holdingsOf(scope).isOpen || generatedIn(scope).isOpen) ||
      [...inProject, ...conftestsAbove(this.module)].some(
        (module) => !isInPackage({ module }, "_pytest") && makesFixtures(module),
      )
    );
  });

  /** The name may stand for something else, depending on the test that runs. */
  varies(name: string): boolean {
    if (this.isSettled()) return false;
    const visible = this.scopes().flatMap((scope) => holdingsOf(scope).fixtures.get(name) ?? []);
    return isProvidedElsewhere(this.definition.declaration.scope, name, visible);
  }

  /** The fixture whose value the name is sure to get. */
  supplier(name: string): Fixture | undefined {
    const found = this.parametrizationOf(name) ? undefined : this.find(name);
    const isReplaced = (): boolean =>
      this.nearScopes().some((scope) => generatedIn(scope).names.has(name)) || this.varies(name);
    return found?.definition && !isReplaced() ? found : undefined;
  }
}

/** Innermost first. Undefined inside a function, where pytest does not look. */
function classesAround(scope: Scope | null): ClassInfo[] | undefined {
  if (scope?.kind === ScopeKind.Module) return [];
  const outer = scope?.kind === ScopeKind.Class ? classesAround(scope.enclosing) : undefined;
  return outer && scope?.declaration ? [classOfDeclaration(scope.declaration), ...outer] : undefined;
}

export const importsPytest = query(
  "imports pytest",
  (module: SourceModule): boolean =>
    module.tree.statements.some((one) =>
      one.kind === NodeKind.Import
        ? one.modules.some(({ path }) => path[0].name === "pytest")
        : one.kind === NodeKind.ImportFrom && one.path[0]?.name === "pytest",
    ),
  { unfinished: false },
);

/** It spares most modules a look at pytest's settings. */
const mayHoldTests = memoised((module: SourceModule): boolean => {
  const isCandidate =
    module.origin === Origin.Project && !module.isStub && (/test/i.test(module.name) || importsPytest(module));
  return isCandidate && installedPytest(module) !== undefined;
});

/** By its name, or else it is a script that can only be given to pytest by hand. */
export const isTestFile = memoised((module: SourceModule): boolean => {
  const fileName = baseName(module.path);
  if (fileOf(module).scope.bindings.has("__test__") || fileName === "conftest.py") return false;
  if (matchesOption(module, "python_files", fileName)) return true;
  return importsPytest(module) && !module.isPackage && !module.name.includes(".") && importersOf(module).length === 0;
});

const requesters = memoised((definition: FunctionDefinition) => new Lazy(() => readRequester(definition), undefined));

export function requesterOf(definition: FunctionDefinition): Requester | undefined {
  return mayHoldTests(definition.module) ? requesters(definition).get() : undefined;
}

function readRequester(definition: FunctionDefinition): Requester | undefined {
  const { declaration, module, name, owner } = definition;
  if (!classesAround(declaration.scope)) return undefined;
  const fixture = fixtureAt(declaration);
  if (fixture) return new Requester(definition, fixture);
  const isTest = matchesOption(module, "python_functions", name) && !(owner && isTestCase(owner));
  return isTest && (importsPytest(module) || isTestFile(module)) ? new Requester(definition, undefined) : undefined;
}

/** The test or the fixture whose body holds this scope. */
export function requesterAround(scope: Scope | null): Requester | undefined {
  const definition =
    scope?.kind === ScopeKind.Function && scope.declaration ? functionOf(scope.declaration) : undefined;
  return scope ? ((definition && requesterOf(definition)) ?? requesterAround(scope.parent)) : undefined;
}
