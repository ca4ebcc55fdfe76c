/** The arguments that `patch` adds, as a decorator. */

import type { Context } from "../../inference/context.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import type { ParameterNode } from "../../syntax/nodes.ts";
import { ArgumentKind, ParameterKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import { reporterFor, subclassesOf } from "../toolkit/model.ts";
import type { Applied } from "../toolkit/names.ts";
import { appliedTo } from "../toolkit/names.ts";
import { argumentsNamed, bodyOf, callOptions, definitionName, lastPart } from "../toolkit/reading.ts";

const PATCH = /^(?:unittest|mock)\.mock\.patch(\.object|\.dict)?$/;
const TRANSPARENT =
  /^(?:builtins\.(?:static|class)method|unittest\.case\.\w+|typing(?:_extensions)?\.\w+|_pytest\.mark\.structures\.MARK_GEN\.\w+)$/;

/** How many arguments the decorator adds by position. Undefined if it may change the parameters in any way. */
export function addedArguments({ name, call }: Applied): number | undefined {
  if (TRANSPARENT.test(name)) return 0;
  const form = PATCH.exec(name);
  if (!form || !call || call.node.args.some(({ kind }) => kind === ArgumentKind.Star)) return undefined;
  if (form[1] === ".dict") return 0;
  const replacement = (
    form[1] ? argumentsNamed(call, "target", "attribute", "new") : argumentsNamed(call, "target", "new")
  ).at(-1);
  if (replacement) return lastPart(definitionName(replacement)) === "DEFAULT" ? 1 : 0;
  return callOptions(call).isOpen ? undefined : 1;
}

/** Those of its own decorators, and for a test those of its class. */
export function mockCount({ declaration, owner, name }: FunctionDefinition): number | undefined {
  const ofClass = owner?.declaration && name.startsWith("test") ? appliedTo(owner.declaration) : [];
  let total = 0;
  for (const count of [...appliedTo(declaration), ...ofClass].map(addedArguments)) {
    if (count === undefined) return undefined;
    total += count;
  }
  return total;
}

/** Without the receiver. */
export function ownParameters({ node, owner, binding }: FunctionDefinition): readonly ParameterNode[] {
  const hasReceiver = owner !== null && binding !== "static" && node.parameters[0]?.kind <= ParameterKind.Standard;
  return hasReceiver ? node.parameters.slice(1) : node.parameters;
}

const report = reporterFor("mock", "test");

export function checkPatchArguments(definition: FunctionDefinition, context: Context): void {
  const { node, owner, name } = definition;
  if (node.decorators.length === 0 && !(owner?.node?.decorators.length && name.startsWith("test"))) return;
  const count = mockCount(definition);
  const parameters = ownParameters(definition);
  if (count === undefined || parameters.some(({ kind }) => kind === ParameterKind.VarPositional)) return;
  const positional = parameters.filter(({ kind }) => kind <= ParameterKind.Standard);
  const added = `\`patch\` passes ${count === 1 ? "1 mock" : `${count} mocks`} to \`${name}\``;
  if (positional.length < count) {
    report(context, node.name, "TypeError", `${added}, which takes ${positional.length || "none"}`, {
      help: "add a parameter for each `patch` without a `new` value, the lowest first",
    });
    return;
  }
  const unfilled = positional.slice(count).find(({ defaultValue }) => !defaultValue);
  const isPatched = appliedTo(definition.declaration).some((one) => PATCH.test(one.name));
  if (unfilled && isPatched && name.startsWith("test") && owner && isPlainTestCase(owner))
    report(context, unfilled.name, "TypeError", `${added}, and nothing for \`${unfilled.name.name}\``);
}

/** `unittest` passes a test nothing, unless a subclass is decorated or the way of running is changed. */
function isPlainTestCase(cls: ClassInfo): boolean {
  const isPlain = (one: ClassInfo): boolean =>
    one.standardName !== "" ||
    !["run", "__init__", "__call__", "__init_subclass__", "_callTestMethod"].some((name) => bodyOf(one).has(name));
  return (
    isTestCase(cls) &&
    !cls.header.metaclass &&
    !cls.is(ClassFlag.UnknownBase) &&
    ancestorsOf(cls).every(isPlain) &&
    subclassesOf(cls).length === 0
  );
}

export function isTestCase(cls: ClassInfo): boolean {
  return ancestorNamed(cls, "unittest.case.TestCase") !== undefined;
}
