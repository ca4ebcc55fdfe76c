/** Whether the names and the rows of `parametrize` suit a test. */

import { bodyScope } from "../../binding/bind.ts";
import { sitesIn } from "../../index/index.ts";
import { CALLS } from "../../index/indexes.ts";
import type { Context } from "../../inference/context.ts";
import { evaluateIn } from "../../inference/context.ts";
import { operandOf } from "../../inference/expressions/expressions.ts";
import type { Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { isNone } from "../../types/build.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { cannotBe, injectionFault } from "../toolkit/injection.ts";
import { reporterFor, reportFault } from "../toolkit/model.ts";
import type { Applied } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import { argumentsNamed, constantOf, typeOfValue } from "../toolkit/reading.ts";
import type { Parametrization } from "./marks.ts";
import { spanOfName } from "./marks.ts";
import type { Requester } from "./requesters.ts";
import { isInOwnFile } from "./requests.ts";

const report = reporterFor("pytest", "test");
const FAILED = "Failed";

/** `requested` holds all that the test and its fixtures ask for, if that is known. */
export function checkParametrizations(
  test: Requester,
  requested: ReadonlySet<string> | undefined,
  context: Context,
): void {
  const { node, name: testName } = test.definition;
  const seen = new Set<string>();
  for (const parametrization of test.parametrizations) {
    const { call, names, mark, indirect } = parametrization;
    const [written] = argumentsNamed(call, "argnames");
    const isOwn = node.decorators.includes(mark.written.node);
    for (const name of names) {
      const at =
        isOwn && written && contains(mark.written.node, written.node) && isInOwnFile(test, written)
          ? spanOfName(written, name)
          : node.name;
      const parameter = node.parameters.find((one) => one.name.name === name);
      const misspelt = { name, candidates: () => test.requests.map((one) => one.name.name) };
      if (name === "request") report(context, at, FAILED, "`request` is reserved, and cannot be parametrized");
      else if (seen.has(name)) report(context, at, FAILED, `\`${name}\` is parametrized twice`);
      else if (requested && !requested.has(name) && !test.hasOpenParameters)
        if (parameter?.defaultValue)
          report(context, at, FAILED, `\`${name}\` has a default, so it cannot be parametrized`);
        else
          report(context, at, FAILED, `neither \`${testName}\` nor a fixture that it uses takes \`${name}\``, {
            misspelt,
          });
      seen.add(name);
    }
    const stray = indirect?.find((name) => !names.includes(name));
    if (stray)
      report(
        context,
        placeFor(test, call, mark),
        FAILED,
        `\`indirect\` has \`${stray}\`, which is not among the names`,
      );
    checkRows(test, parametrization, context);
  }
}

/** What another module holds is blamed on the mark, or on the test. */
function placeFor(test: Requester, written: Written, mark: Applied): Span {
  return [written, mark.written].find((one) => isInOwnFile(test, one))?.node ?? test.definition.node.name;
}

function checkRows(test: Requester, { call, names, rows, mark, indirect }: Parametrization, context: Context): void {
  const [, given, , listed] = argumentsNamed(call, "argnames", "argvalues", "indirect", "ids");
  // A list that has a name may have been added to.
  const ids = listed && given && "items" in listed.node && "items" in given.node ? listed.node.items : [];
  if (
    listed &&
    rows?.length &&
    ids.length > 0 &&
    ids.length !== rows.length &&
    !ids.some(({ kind }) => kind === NodeKind.Starred)
  )
    report(
      context,
      placeFor(test, listed, mark),
      FAILED,
      `there are ${counted(ids.length, "id")} for ${counted(rows.length, "row")}`,
    );
  for (const { written, values } of rows ?? []) {
    const at = placeFor(test, written, mark);
    const constant = constantOf(written);
    const length = values?.length ?? (typeof constant === "string" ? [...constant].length : undefined);
    if (!values && constant !== undefined && typeof constant !== "string")
      report(context, at, FAILED, `this row must be a tuple of ${counted(names.length, "value")}`);
    else if (length !== undefined && length !== names.length)
      report(context, at, FAILED, `this row has ${counted(length, "value")} for ${counted(names.length, "name")}`);
    else if (values && indirect && !test.hasOpenParameters)
      names.forEach((name, index) => {
        if (!indirect.includes(name))
          checkValue(test, name, values[index], placeFor(test, values[index], mark), context);
      });
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function checkValue(test: Requester, name: string, written: Written, at: Span, context: Context): void {
  const parameter = test.requests.find((one) => one.name.name === name);
  if (!parameter?.annotation) return;
  const declared = test.definition.parameterType(parameter);
  const value = evaluateIn(written.scope, (inner) => operandOf(written.node, inner).typeFor(declared));
  if (cannotBe(value, declared) && !isStandIn(value) && !expectsFailure(test))
    reportFault(context.site(at), injectionFault("pytest", at, `for \`${name}\`, this row`, widen(value), declared));
}

/** A plug-in replaces such a value, as it does a lazy fixture. */
function isStandIn(value: Type): boolean {
  return value.kind === TypeKind.Instance && /^_?pytest/.test(value.cls.module.name);
}

/** A test of bad input gives wrong values on purpose. */
function expectsFailure({ definition }: Requester): boolean {
  return sitesIn(CALLS, bodyScope(definition.declaration), "raises").length > 0;
}

/** What a parameter without an annotation holds: a value of any of its rows. */
export function valueOfRows(
  test: Requester,
  { names, rows, call, indirect }: Parametrization,
  name: string,
): Type | undefined {
  const [, given] = argumentsNamed(call, "argnames", "argvalues");
  if (!rows?.length || !indirect) return undefined;
  const types = rows.map(({ values }) =>
    values?.length === names.length ? widen(typeOfValue(values[names.indexOf(name)])) : UNKNOWN,
  );
  // Which row goes with which branch of the test is not followed, and a list that has a name may have been added to.
  const isAlike = new Set(types).size === 1 && given && "items" in given.node && !isNone(types[0]);
  if (types.some(isStandIn)) return undefined;
  return isAlike && !expectsFailure(test) ? types[0] : looseUnion([...types.filter((type) => !isNone(type)), UNKNOWN]);
}
