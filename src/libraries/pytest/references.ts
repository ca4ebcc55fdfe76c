/** The parameters and strings that pytest takes for the names of fixtures, and of parameters. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { baseName } from "../../modules/paths.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Identifier, Span } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import type { LibraryReference, ReferenceReader } from "../references.ts";
import { applied } from "../toolkit/names.ts";
import { argumentsNamed, givenOption, lastPart } from "../toolkit/reading.ts";
import { nameFrom, partsOf, stringArguments, stringsIn } from "../toolkit/references.ts";
import { matchesOption } from "./config.ts";
import type { Parametrization } from "./marks.ts";
import { markName } from "./marks.ts";
import { installedPytest } from "./plugins.ts";
import type { Requester } from "./requesters.ts";
import { isTestFile, requesterAround, requesterOf } from "./requesters.ts";
import { isInOwnFile } from "./requests.ts";

export const PYTEST_REFERENCES: ReferenceReader = {
  inFunction({ node, scope }) {
    const declaration = scope.file.declarations[node.name.declaration];
    const requester = declaration && requesterOf(functionOf(declaration));
    if (!requester) return [];
    const { fixture, parametrizations, requests } = requester;
    const parameters = requests.filter(({ name }) => !requester.parametrizationOf(name.name));
    const own = parametrizations.filter(
      ({ call }) => isInOwnFile(requester, call) && node.decorators.includes(call.node),
    );
    const given = fixture && stringsIn(givenOption(fixture.options, "name")?.node);
    return [
      ...parameters.map(({ name }) => fixtureReference(requester, name)),
      ...own.flatMap((one) => parameterReferences(requester, one)),
      ...(given ?? []).map((name) => ({ ...name, targets: [declaration] })),
    ];
  },

  inCall({ node, scope }, callee) {
    const isFetch = callee === "_pytest.fixtures.FixtureRequest.getfixturevalue";
    if (!isFetch && markName(applied({ node, scope })) !== "usefixtures") return [];
    const requester = requesterAround(scope) ?? testMarkedAt(node, scope);
    return requester ? stringArguments(node).map((name) => fixtureReference(requester, name)) : [];
  },

  outsideUse(target, { newName }) {
    if (!(target instanceof Declaration)) {
      const isFound = (name: string): boolean => matchesOption(target, "python_files", `${lastPart(name)}.py`);
      if (!installedPytest(target) || lastPart(newName) === lastPart(target.name)) return undefined;
      const isLost = lastPart(target.name) === "conftest" || (isFound(target.name) && !isFound(newName));
      return isLost ? `pytest finds \`${baseName(target.path)}\` by its name` : undefined;
    }
    const module = moduleOf(target.scope);
    const name = target.binding?.name ?? "";
    const option = target.source.kind === SourceKind.Class ? "python_classes" : "python_functions";
    const isDefinition = target.source.kind === SourceKind.Class || target.source.kind === SourceKind.Function;
    if (target.scope.kind === ScopeKind.Function || !installedPytest(module)) return undefined;
    const isLost =
      isDefinition &&
      isTestFile(module) &&
      matchesOption(module, option, name) &&
      !matchesOption(module, option, newName);
    return isLost || /^pytest(?:mark$|_)/.test(name) ? `pytest finds \`${name}\` by its name` : undefined;
  },
};

/** A fixture that overrides another and asks for it goes by the same name, so the two are renamed together. */
function fixtureReference(requester: Requester, { name, start, end }: Identifier): LibraryReference {
  const found = requester.find(name);
  const overriding = requester.fixture?.name === name ? [requester.fixture.declaration] : [];
  return {
    name,
    start,
    end,
    targets: found ? [found.declaration, ...overriding] : [],
    candidates: () => requester.fixtureNames(),
  };
}

function parameterReferences(test: Requester, { call, indirect }: Parametrization): LibraryReference[] {
  const [listed, , marked] = argumentsNamed(call, "argnames", "argvalues", "indirect");
  const { bindings } = bodyScope(test.definition.declaration);
  const names = [listed, marked].flatMap((one) => stringsIn(one?.node)).flatMap((text) => partsOf(text, ","));
  return names.map(({ name: spaced, start }) => {
    const written = nameFrom(spaced.trim(), start + spaced.length - spaced.trimStart().length);
    const parameter = indirect?.includes(written.name) ? undefined : bindings.get(written.name)?.declarations[0];
    const candidates = () => test.requests.map(({ name }) => name.name);
    return parameter
      ? { ...written, targets: [parameter], candidates }
      : { ...fixtureReference(test, written), candidates };
  });
}

/** The test that the mark decorates; for one of a class or a module, the first that it applies to. */
function testMarkedAt(mark: Span, scope: Scope): Requester | undefined {
  const { definitions } = scope.execution;
  const marked = definitions.filter(
    ({ source }) => "decorators" in source.node && source.node.decorators.some((one) => contains(one, mark)),
  );
  for (const one of marked.length > 0 ? marked : definitions) {
    const found =
      one.source.kind === SourceKind.Function ? requesterOf(functionOf(one)) : testMarkedAt(mark, bodyScope(one));
    if (found) return found;
  }
  return undefined;
}
