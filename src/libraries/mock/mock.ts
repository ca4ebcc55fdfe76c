/** `unittest.mock`, with its backport and pytest-mock, which patch in the same way. */

import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import {
  argumentsNamed,
  callOptions,
  mayBeSet,
  positionalsOf,
  textOf,
  typeOfValue,
  wordSet,
} from "../toolkit/reading.ts";
import { checkPatchArguments } from "./decorators.ts";
import { checkAttribute, checkDottedTarget, checkNamedAttribute } from "./targets.ts";

export const MOCK: Library = {
  packages: ["mock", "pytest_mock"],
  standardModules: ["unittest.mock"],
  call(call) {
    if (call.context.findings) checkPatch(call);
    return undefined;
  },
  checkFunction: checkPatchArguments,
};

const PATCHERS =
  /^(?:(?:unittest|mock)\.mock\._?patch(?:er)?|pytest_mock\.plugin\.MockerFixture\._Patcher)(?:\.(object|multiple|dict))?$/;

/** The options of `patch.multiple`, whose other keywords are attributes. */
const OPTIONS = wordSet("target spec create spec_set autospec new_callable");

function checkPatch({ name, node, context }: LibraryCall): void {
  const call = { node, scope: context.scope };
  const form =
    name === "pytest_mock.plugin.MockerFixture.spy" ? "spy" : PATCHERS.exec(name)?.map((one) => one ?? "")[1];
  if (form === undefined || mayBeSet(callOptions(call), "create")) return;
  const [target, attribute] = argumentsNamed(call, "target", "attribute");
  const patching = { context, library: "mock", addsBuiltins: form !== "spy" };
  // The fourth and fifth arguments by position may say `create`.
  if (!target || positionalsOf(call).length > (form === "" ? 3 : 4)) return;
  if (form === "" || form === "dict" || textOf(target) !== undefined) checkDottedTarget(target, patching);
  else if (form !== "multiple") checkNamedAttribute(target, attribute, patching);
  else
    for (const { name: keyword, start } of node.args)
      if (keyword !== "" && !OPTIONS.has(keyword))
        checkAttribute(typeOfValue(target), keyword, { start, end: start + keyword.length }, patching);
}
