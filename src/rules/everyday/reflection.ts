/** `getattr`, `isinstance` and their like, given a name or a class where the object belongs, and constructors that are given their receiver second. */

import { receiverNamedBy } from "../../binding/receivers.ts";
import { referenceKey } from "../../binding/references.ts";
import type { Scope } from "../../binding/scope.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import { onlyValueOf } from "../../inference/written-values.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { exactClassIn, isKnown } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import type { Survey } from "./survey.ts";

const MAKERS = ["__init__", "__new__"];
const TAKE_OBJECT_THEN_NAME = ["getattr", "hasattr", "setattr", "delattr"];

function isClassBeforeValue({ callee, args: [first, second] }: CallNode, survey: Survey): boolean {
  if (knownNameOf(survey.typeOf(callee)) !== "isinstance" || !membersOf(survey.typeOf(second.value)).some(isDynamic))
    return false;
  // What is written out as a tuple has no need to be tested.
  if (
    first.value.kind === NodeKind.Tuple &&
    first.value.items.length > 1 &&
    first.value.items.every((item) => "name" in item)
  )
    return true;
  const tested = survey.typeOf(first.value);
  const classes = tested.kind === TypeKind.Instance ? (tested.shape?.items ?? []) : [tested];
  // A class is tested only for its metaclass.
  const isPlainClass = (type: Type): boolean => {
    const cls = exactClassIn(type);
    return cls !== null && !cls.is(ClassFlag.UnknownMetaclass) && cls.header.metaclass?.cls.standardName !== "";
  };
  return classes.length > 0 && classes.every(isPlainClass);
}

/** `Base.__init__(other, self)`, in a method of that name. */
function isReceiverSecond({ callee, args: [first, second] }: CallNode, scope: Scope, survey: Survey): boolean {
  if (callee.kind !== NodeKind.Attribute || !MAKERS.includes(callee.name) || second?.kind !== ArgumentKind.Positional)
    return false;
  if (scope.declaration?.binding?.name !== callee.name || !receiverNamedBy(second.value, scope)) return false;
  const isOnClass = callee.name === "__new__" || survey.typeOf(callee.value).kind === TypeKind.Class;
  return isOnClass && membersOf(survey.typeOf(first.value)).some(isDynamic);
}

/** `super(cls, Shape)` in a method of `Shape`, which fails for every subclass. */
function isReceiverBeforeClass({ args: [first, second] }: CallNode, scope: Scope, survey: Survey): boolean {
  const cls = exactClassIn(survey.typeOf(second.value));
  return (
    !!cls && receiverNamedBy(first.value, scope) !== null && cls.declaration === scope.declaration?.scope.declaration
  );
}

function isNameBeforeObject(call: CallNode, scope: Scope, survey: Survey): boolean {
  const [{ value: first }, { value: second }] = call.args;
  if (!isDynamic(survey.typeOf(second))) return false;
  if (first.kind === NodeKind.String) return first.value !== "";
  const { calls } = scope.execution;
  // A method of a string may be chosen by name, and is then called.
  if (isKnown(survey.typeOf(first), "str"))
    return isBuiltString(first, scope) && !calls.some(({ callee }) => callee === call);
  const [one, other] = [first, second].map((node) => referenceKey(node, scope));
  const isReverse = (earlier: CallNode): boolean =>
    earlier.end <= call.start &&
    earlier.args.length > 1 &&
    referenceKey(earlier.args[0].value, scope) === other &&
    referenceKey(earlier.args[1].value, scope) === one &&
    TAKE_OBJECT_THEN_NAME.includes(knownNameOf(survey.typeOf(earlier.callee)));
  return one !== null && other !== null && one !== other && calls.some(isReverse);
}

/** It is put together on the spot or for one variable, as the name of an attribute is. */
function isBuiltString(node: Expression, scope: Scope): boolean {
  const binding = node.kind === NodeKind.Name ? scope.lookUp(node.name) : undefined;
  const { kind } = (binding && onlyValueOf(binding)) ?? node;
  return kind === NodeKind.FormattedString || kind === NodeKind.Binary || kind === NodeKind.String;
}

export function checkReflectiveCall(call: CallNode, scope: Scope, survey: Survey): void {
  const [first, second] = call.args;
  if (isReceiverSecond(call, scope, survey))
    survey.reporter.reportUnlessKnown("swapped-arguments", call, "the receiver goes first, and is given second");
  if (second?.kind === ArgumentKind.Positional && isClassBeforeValue(call, survey))
    survey.reporter.report("swapped-arguments", call, "`isinstance` takes the value first and the class second", {
      notes: [["unless the second argument is a class, CPython raises TypeError"]],
    });
  if (second?.kind !== ArgumentKind.Positional || first.kind !== ArgumentKind.Positional) return;
  const name = knownNameOf(survey.typeOf(call.callee));
  if (name === "super" && isReceiverBeforeClass(call, scope, survey))
    survey.reporter.reportUnlessKnown(
      "swapped-arguments",
      call,
      "`super` takes the class first and the receiver second",
    );
  if (!TAKE_OBJECT_THEN_NAME.includes(name) || !isNameBeforeObject(call, scope, survey)) return;
  survey.reporter.report("swapped-arguments", call, `\`${name}\` takes the object first and the name second`, {
    notes: [["unless the second argument is a string, CPython raises TypeError"]],
  });
}
