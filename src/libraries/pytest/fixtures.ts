/** The fixtures that one module or class body holds. */

import type { Declaration, Scope } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { definingBinding } from "../../inference/classes/libraries.ts";
import { bindingType } from "../../inference/declarations.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { importedModule, isModule, starImported } from "../../inference/imports.ts";
import { Origin } from "../../modules/source-module.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type { ParameterNode } from "../../syntax/nodes.ts";
import { NodeKind, takesKeyword } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion, membersOf } from "../../types/unions.ts";
import { addedArguments, ownParameters } from "../mock/decorators.ts";
import { isInPackage } from "../toolkit/classes.ts";
import { producedBy } from "../toolkit/injection.ts";
import type { Applied } from "../toolkit/names.ts";
import { applied, appliedTo, pastImports } from "../toolkit/names.ts";
import type { Options } from "../toolkit/reading.ts";
import {
  callOptions,
  givenOption,
  NO_OPTIONS,
  positionalsOf,
  textOf,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";

export const SCOPES = ["function", "class", "module", "package", "session"];

export interface Fixture {
  readonly name: string;
  readonly declaration: Declaration;
  /** Null if what it runs is not known. */
  readonly definition: FunctionDefinition | null;
  readonly options: Options;
}

const MAKERS = wordSet("_pytest.fixtures.fixture _pytest.fixtures.yield_fixture pytest_asyncio.plugin.fixture");

export function isFixtureMaker({ name }: Applied): boolean {
  return MAKERS.has(name);
}

/** `@fixture def name`, or `name = fixture(function)`. Its name is empty if that is computed. */
export const fixtureAt = memoised((declaration: Declaration): Fixture | undefined => {
  const made = declaration.source.kind === SourceKind.Function ? decorated(declaration) : assigned(declaration);
  if (!made) return undefined;
  const options = callOptions(made.maker.call);
  const given = givenOption(options, "name");
  const name = given ? (textOf(given) ?? "") : (declaration.binding?.name ?? "");
  return { name, declaration, definition: made.definition, options };
});

interface Made {
  readonly maker: Applied;
  readonly definition: FunctionDefinition | null;
}

function decorated(declaration: Declaration): Made | undefined {
  const decorators = appliedTo(declaration);
  const maker = decorators.find(isFixtureMaker);
  const isPlain = decorators.every((one) => one === maker || addedArguments(one) === 0);
  return maker && { maker, definition: isPlain ? functionOf(declaration) : null };
}

function assigned(declaration: Declaration): Made | undefined {
  const value = writtenValue(declaration);
  if (value?.node.kind !== NodeKind.Call) return undefined;
  const { node, scope } = value;
  const [given] = positionalsOf({ node, scope });
  const maker = given && applied(node.callee.kind === NodeKind.Call ? { node: node.callee, scope } : value);
  if (!maker || !isFixtureMaker(maker)) return undefined;
  const wrapped = definingBinding(given.node, scope)?.declarations.at(-1);
  const isPlain = wrapped?.source.kind === SourceKind.Function && wrapped.source.node.decorators.length === 0;
  return { maker, definition: isPlain ? functionOf(wrapped) : null };
}

/** Undefined if it is computed. */
export function scopeOf({ options, definition }: Fixture): string | undefined {
  const written = options.values.get("scope");
  return written ? textOf(written) : options.isOpen || !definition ? undefined : SCOPES[0];
}

/** What a parameter gets. A fixture that gives only `None` is there to be overridden, or for its effect. */
export const valueOfFixture = query(
  "fixture-value",
  (declaration: Declaration): Type => {
    const definition = fixtureAt(declaration)?.definition;
    const value = definition ? producedBy(definition) : UNKNOWN;
    return isNone(value) && !definition?.node.returns ? looseUnion([value, UNKNOWN]) : value;
  },
  { unfinished: UNKNOWN, cycles: "discard-cycles" },
);

/** The parameters that pytest fills: those without a default that can be given by name, after the mocks. */
export function requestsOf(definition: FunctionDefinition, mocks = 0): ParameterNode[] {
  return ownParameters(definition)
    .filter((one) => takesKeyword(one) && !one.defaultValue)
    .slice(mocks);
}

export interface Holdings {
  readonly fixtures: ReadonlyMap<string, Fixture>;
  /** It may have others, under names that it does not bind. */
  readonly isOpen: boolean;
}

const holdings = memoised(
  (scope: Scope) => new Lazy<Holdings>(() => readHoldings(scope), { fixtures: new Map(), isOpen: false }),
);

export function holdingsOf(scope: Scope): Holdings {
  return holdings(scope).get();
}

function readHoldings(scope: Scope): Holdings {
  const fixtures = new Map<string, Fixture>();
  let isOpen = false;
  for (const statement of scope.execution.starImports) {
    const module = importedModule(statement, scope);
    const starred = module && !module.isOpaque ? holdingsOf(fileOf(module).scope) : undefined;
    isOpen ||= starred?.isOpen ?? true;
    for (const [name, fixture] of starred?.fixtures ?? []) fixtures.set(name, fixture);
  }
  // pytest's own modules import much, and no fixtures.
  const followsImports = !isInPackage({ module: moduleOf(scope) }, "_pytest");
  for (const [boundAs, binding] of scope.bindings) {
    const found = followsImports ? pastImports(binding) : binding;
    const isCandidate = found && !isModule(found) && moduleOf(found.scope).origin !== Origin.Typeshed;
    const all = isCandidate ? found.declarations.flatMap((one) => fixtureAt(one) ?? []) : [];
    for (const fixture of all) {
      const name = givenOption(fixture.options, "name") ? fixture.name : boundAs;
      isOpen ||= name === "";
      // Under two names of the module, both are registered, and either may override the other.
      const rival = fixtures.get(name)?.declaration;
      const isRivalled = rival !== undefined && rival !== fixture.declaration && rival.binding?.name !== boundAs;
      fixtures.set(
        name,
        isRivalled || all.length > 1 || binding.declarations.length > 1
          ? { ...fixture, name, definition: null }
          : { ...fixture, name },
      );
    }
  }
  return { fixtures, isOpen };
}

/** A helper or a decorator that is not followed may have made the value of this name a fixture. */
export function possibleFixture(scope: Scope, name: string): Fixture | undefined {
  const bound = scope.bindings.get(name) ?? starImported(scope, name);
  const found = pastImports(bound);
  if (!bound || isModule(bound) || (found && isModule(found))) return undefined;
  const declaration = (found ?? bound).declarations.at(-1);
  if (!declaration || declaration.source.kind === SourceKind.Import || fixtureAt(declaration)) return undefined;
  const { source } = declaration;
  const mayBeFixture = (type: Type): boolean =>
    type.kind !== TypeKind.Instance
      ? type.kind !== TypeKind.Class
      : isInPackage(type.cls, "_pytest") || type.cls.knownAs === "object";
  const isPossible =
    source.kind === SourceKind.Function
      ? appliedTo(declaration).some((one) => addedArguments(one) === undefined)
      : membersOf(found ? bindingType(found) : UNKNOWN).some(mayBeFixture);
  return isPossible ? { name, declaration, definition: null, options: NO_OPTIONS } : undefined;
}
