/** What goes wrong when pytest sets up the fixtures of a test. */

import type { Declaration } from "../../binding/scope.ts";
import { sitesIn } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import type { Context } from "../../inference/context.ts";
import { baseName } from "../../modules/paths.ts";
import { fileOf } from "../../query/modules.ts";
import type { Span } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import { cannotBe, injectionFault } from "../toolkit/injection.ts";
import { reporterFor, reportFault } from "../toolkit/model.ts";
import type { Written } from "../toolkit/reading.ts";
import { callOptions, flagOf, textOf, textSpan } from "../toolkit/reading.ts";
import { configFor } from "./config.ts";
import type { Fixture } from "./fixtures.ts";
import { holdingsOf, requestsOf, SCOPES, scopeOf, valueOfFixture } from "./fixtures.ts";
import { conftestsAbove } from "./plugins.ts";
import type { Requester } from "./requesters.ts";
import { importsPytest, isTestFile, requesterOf } from "./requesters.ts";

const report = reporterFor("pytest", "test");

export function reportMissing(context: Context, requester: Requester, name: string, at: Span, asker?: Fixture): void {
  const message = asker
    ? `the fixture \`${asker.name}\` asks for \`${name}\`, which this test does not have`
    : `there is no fixture \`${name}\``;
  report(context, at, "FixtureLookupError", message, {
    problem: "unknown-fixture",
    misspelt: { name, candidates: () => requester.fixtureNames() },
    help: "define it here or in a `conftest.py`, or install the plug-in that provides it",
  });
}

/** Nothing can give the name a value. */
export function isMissing(requester: Requester, name: string, asker = requester.fixture): boolean {
  if (name === "request" || requester.parametrizationOf(name) || requester.find(name, asker)) return false;
  if (requester.hasOpenParameters || requester.isGenerated(name) || requester.isOpen() || requester.varies(name))
    return false;
  // What is there to be reused gets its fixtures from those who reuse it.
  const { module } = requester;
  if (
    !requester.isSettled() &&
    (!requester.fixture || !(isTestFile(module) || baseName(module.path) === "conftest.py"))
  )
    return false;
  return !["skip", "skipif", "xfail"].some((mark) => requester.marksNamed(mark).length > 0) && !mayBeHelper(requester);
}

/** In a project that shows no sign of pytest, a function that its module uses is no test, whatever it is called. */
function mayBeHelper({ module, definition }: Requester): boolean {
  if (importsPytest(module) || configFor(module).exists || conftestsAbove(module).length > 0) return false;
  return sitesIn(NAMES, fileOf(module).scope, definition.name).length > 1;
}

function scopeClash(asker: Fixture, name: string, narrower: string | undefined): string | undefined {
  const wider = scopeOf(asker);
  const isClash = wider && narrower && SCOPES.includes(narrower) && SCOPES.indexOf(wider) > SCOPES.indexOf(narrower);
  return isClash
    ? `\`${asker.name}\` has ${wider} scope, so it cannot use \`${name}\`, which has ${narrower} scope`
    : undefined;
}

export function checkParameters(requester: Requester, context: Context): void {
  const { definition, fixture } = requester;
  for (const parameter of requester.requests) {
    const { name } = parameter.name;
    if (isMissing(requester, name)) reportMissing(context, requester, name, parameter.name);
    const supplier = requester.hasOpenParameters ? undefined : requester.supplier(name);
    if (!supplier) continue;
    const clash = fixture && scopeClash(fixture, name, scopeOf(supplier));
    if (clash) report(context, parameter.name, "ScopeMismatch", clash);
    if (!parameter.annotation) continue;
    const [value, declared] = [valueOfFixture(supplier.declaration), definition.parameterType(parameter)];
    // `None` is how a test says that it wants only the effect.
    if (!isNone(declared) && !isNone(value) && cannotBe(value, declared))
      reportFault(
        context.site(parameter),
        injectionFault("pytest", parameter.annotation, `the fixture \`${name}\``, value, declared),
      );
  }
}

/** A name that a test needs by itself, with the place in its header to blame. */
interface Root {
  readonly name: string;
  readonly at: Span;
  readonly isParameter?: true;
}

function rootsOf(test: Requester): Root[] | undefined {
  const { node } = test.definition;
  const used = test
    .marksNamed("usefixtures")
    .flatMap(({ call }) => call?.node.args.map(({ value }) => ({ node: value, scope: call.scope })) ?? []);
  const automatic = test
    .scopes()
    .flatMap((scope) =>
      [...holdingsOf(scope).fixtures.values()].filter(({ options }) => flagOf(options, "autouse") !== false),
    );
  const roots = [
    ...test.requests.map(({ name }): Root => ({ name: name.name, at: name, isParameter: true })),
    ...used.map((one) => ({ name: textOf(one) ?? "", at: isInOwnFile(test, one) ? textSpan(one.node) : node.name })),
    ...[...automatic.map(({ name }) => name), ...(configFor(test.module).words("usefixtures") ?? [])].map((name) => ({
      name,
      at: node.name,
    })),
  ];
  return roots.some(({ name }) => name === "") ? undefined : roots;
}

export function isInOwnFile({ definition }: Requester, { scope }: Written): boolean {
  return scope.file === definition.declaration.scope.file;
}

/**
 * Follows the requests of a settled test through its fixtures, and reports what only this test brings about. Returns
 * every name that is asked for, unless some are not known.
 */
export function checkSetUp(test: Requester, context: Context): ReadonlySet<string> | undefined {
  const roots = rootsOf(test);
  const names = new Set<string>();
  const done = new Set<Declaration>();
  let isComplete = roots !== undefined;
  const visit = (name: string, path: readonly Fixture[], root: Root): void => {
    names.add(name);
    const asker = path.at(-1);
    const direct = test.parametrizationOf(name);
    const found = direct || name === "request" || test.isGenerated(name) ? undefined : test.find(name, asker);
    // What is wrong for every test is reported at the fixture.
    const isOwnFault = (): boolean => !asker?.definition || (requesterOf(asker.definition)?.varies(name) ?? false);
    if (!found && !(root.isParameter && !asker) && isMissing(test, name, asker) && isOwnFault())
      reportMissing(context, test, name, root.at, asker);
    const isPerTest = direct?.indirect && !callOptions(direct.call).values.has("scope");
    const clash = asker && scopeClash(asker, name, found ? scopeOf(found) : isPerTest ? SCOPES[0] : undefined);
    if (clash && !test.hasOpenParameters && isOwnFault()) report(context, root.at, "ScopeMismatch", clash);
    if (
      found &&
      !test.hasOpenParameters &&
      path.some(({ declaration }) => declaration === found.declaration) &&
      !isOverriding(test, found)
    )
      report(
        context,
        root.at,
        "FixtureLookupError",
        `the fixture \`${name}\` asks for itself, through \`${asker?.name}\``,
      );
    if (!found || done.has(found.declaration)) return;
    done.add(found.declaration);
    isComplete &&= found.definition !== null;
    for (const one of found.definition ? requestsOf(found.definition) : [])
      visit(one.name.name, [...path, found], root);
  };
  for (const root of roots ?? []) visit(root.name, [], root);
  return isComplete ? names : undefined;
}

/** While it is being set up, its name stands for the one that it overrides. */
function isOverriding(test: Requester, fixture: Fixture): boolean {
  return test.find(fixture.name, fixture) !== undefined;
}
