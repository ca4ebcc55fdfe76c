/** pytest: fixtures, marks and `monkeypatch`. */

import { originalName } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { SourceKind } from "../../binding/scope.ts";
import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import { definingBinding, fullNameOf } from "../../inference/classes/libraries.ts";
import type { Context } from "../../inference/context.ts";
import { moduleOf } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { checkDottedTarget, checkNamedAttribute } from "../mock/targets.ts";
import { instancesOf, versionIn } from "../toolkit/classes.ts";
import { reporterFor } from "../toolkit/model.ts";
import { appliedTo } from "../toolkit/names.ts";
import { argumentsNamed, callOptions, flagOf, positionalsOf, textOf, textSpan } from "../toolkit/reading.ts";
import type { Fixture } from "./fixtures.ts";
import { fixtureAt, isFixtureMaker, valueOfFixture } from "./fixtures.ts";
import { excuses, LegacyPath } from "./leniency.ts";
import { markName } from "./marks.ts";
import { checkParametrizations, valueOfRows } from "./parametrize.ts";
import { requesterAround, requesterOf } from "./requesters.ts";
import { checkParameters, checkSetUp, isMissing, reportMissing } from "./requests.ts";

const report = reporterFor("pytest", "test");

export const PYTEST: Library = {
  packages: ["_pytest"],
  modelOf: (cls) => (fullNameOf(cls) === "_pytest._py.path.LocalPath" ? new LegacyPath(cls, "pytest") : null),
  excuses,
  call(call) {
    if (call.name === "_pytest.fixtures.FixtureRequest.getfixturevalue") return fetchedFixture(call);
    if (call.context.findings) checkCall(call);
    return undefined;
  },
  checkFunction(definition, context) {
    const requester = requesterOf(definition);
    if (!requester) return;
    checkParameters(requester, context);
    if (requester.fixture) checkFixture(requester.fixture, context);
    else checkParametrizations(requester, requester.isSettled() ? checkSetUp(requester, context) : undefined, context);
  },
  injectedType(definition, parameter) {
    const requester = requesterOf(definition);
    if (!requester?.requests.includes(parameter)) return undefined;
    const { name } = parameter.name;
    if (name === "request")
      return instancesOf(definition.module, `_pytest.fixtures.${requester.fixture ? "SubRequest" : "FixtureRequest"}`);
    const parametrization = requester.parametrizationOf(name);
    if (parametrization) return valueOfRows(requester, parametrization, name);
    const supplier = requester.supplier(name);
    if (supplier && !requester.hasOpenParameters) return valueOfFixture(supplier.declaration);
    // What may be replaced is still the best guess.
    const usual = requester.find(name);
    return usual && looseUnion([valueOfFixture(usual.declaration), UNKNOWN]);
  },
};

function checkFixture({ name, declaration, definition }: Fixture, context: Context): void {
  const decorators = appliedTo(declaration);
  const [, second] = decorators.filter(isFixtureMaker);
  if (second) report(context, second.written.node, "ValueError", "a function can be made a fixture only once");
  if (name === "request")
    report(context, declaration.target, "Failed", "`request` is reserved, and cannot name a fixture");
  const statements = declaration.source.kind === SourceKind.Function ? declaration.source.node.body.statements : [];
  const [, again] = statements.filter(
    (one) => one.kind === NodeKind.ExpressionStatement && one.value.kind === NodeKind.Yield && !one.value.isFrom,
  );
  if (again && definition) report(context, again, "Failed", "a fixture can yield only once");
  const version = versionIn(moduleOf(context.scope), "_pytest._version", "__version_tuple__");
  for (const mark of version && version[0] >= 9 ? decorators.filter(markName) : [])
    report(context, mark.written.node, "Failed", "a mark cannot be applied to a fixture", {
      help: "mark the tests that use it",
    });
}

function checkCall({ name, node, context }: LibraryCall): void {
  const call = { node, scope: context.scope };
  if (name === "_pytest.fixtures.FixtureFunctionDefinition") {
    const called = definingBinding(node.callee, context.scope)?.declarations.at(-1);
    const isMethod = node.callee.kind === NodeKind.Attribute && receiverNamedBy(node.callee.value, context.scope);
    if (isMethod || (called && fixtureAt(called)))
      report(
        context,
        node,
        "Failed",
        `\`${originalName(node.callee, context.scope)}\` is a fixture, and cannot be called`,
        {
          help: "ask for it as a parameter",
        },
      );
  }
  const method = /^_pytest\.monkeypatch\.MonkeyPatch\.(set|del)attr$/.exec(name)?.[1];
  if (!method) return;
  const [target, attribute] = argumentsNamed(call, "target", "name");
  const hasFlag = positionalsOf(call).length > (method === "set" ? 3 : 2);
  if (!target || hasFlag || flagOf(callOptions(call), "raising", true) !== true) return;
  const patching = { context, library: "pytest", addsBuiltins: false };
  if (textOf(target) === undefined) checkNamedAttribute(target, attribute, patching);
  else checkDottedTarget(target, patching);
}

function fetchedFixture({ node, context }: LibraryCall): Type | undefined {
  const [given] = argumentsNamed({ node, scope: context.scope }, "argname");
  const name = textOf(given);
  const requester = requesterAround(context.scope);
  if (!given || name === undefined || !requester) return undefined;
  // A fixture fetches by name what only some tests have.
  if (context.findings && requester.isSettled() && isMissing(requester, name))
    reportMissing(context, requester, name, textSpan(given.node));
  const supplier = requester.supplier(name);
  return supplier && valueOfFixture(supplier.declaration);
}
