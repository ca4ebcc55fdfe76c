/** The methods that decorators attach to a model or to its fields. */

import { bodyScope } from "../../binding/bind.ts";
import type { Declaration } from "../../binding/scope.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  callOptions,
  decoratorsOf,
  lastPart,
  mayBeSet,
  textOf,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";

export interface Validator {
  readonly decorator: string;
  readonly definition: Declaration;
  readonly node: Expression;
  readonly call: Written<CallNode> | undefined;
  /** Null for one of the whole model. An item is undefined if it is computed. */
  readonly fields: readonly (string | undefined)[] | null;
  /** It sees the input before pydantic does, and so may take anything. */
  readonly runsFirst: boolean;
}

const OF_FIELDS = wordSet("field_validator validator field_serializer");
const OF_MODELS = wordSet("model_validator root_validator");

export const validatorsOf = memoised((cls: ClassInfo): readonly Validator[] => {
  const definitions = cls.declaration && !cls.standardName ? bodyScope(cls.declaration).execution.definitions : [];
  const decorated = definitions.flatMap((definition) =>
    decoratorsOf(definition).map((decorator) => ({ ...decorator, definition })),
  );
  // A function that several models share is attached as `check = field_validator("name")(function)`.
  const assigned = [...bodyOf(cls).values()].flatMap((definition) => {
    const outer = cls.standardName ? undefined : asCall(writtenValue(definition));
    const call =
      outer?.node.callee.kind === NodeKind.Call ? { node: outer.node.callee, scope: outer.scope } : undefined;
    return call ? { name: calledName(call), node: call.node, call, definition } : [];
  });
  return [...decorated, ...assigned].flatMap(({ name, node, call, definition }): Validator | [] => {
    const decorator = name.startsWith("pydantic.") ? lastPart(name) : "";
    if (!OF_FIELDS.has(decorator) && !OF_MODELS.has(decorator)) return [];
    const options = callOptions(call);
    const isAfter = !options.values.has("mode") || textOf(options.values.get("mode")) === "after";
    const names = call?.node.args
      .filter(({ name }) => name === "")
      .map(({ value }) => textOf({ node: value, scope: call.scope }));
    const runsFirst = decorator !== "field_serializer" && (!isAfter || mayBeSet(options, "pre"));
    return { decorator, definition, node, call, fields: OF_FIELDS.has(decorator) ? (names ?? []) : null, runsFirst };
  });
});

function earlyValidators(cls: ClassInfo): Validator[] {
  return ancestorsOf(cls).flatMap((owner) => validatorsOf(owner).filter(({ runsFirst }) => runsFirst));
}

export function preparesInput(cls: ClassInfo): boolean {
  return earlyValidators(cls).some(({ fields }) => fields === null);
}

export function preparesField(cls: ClassInfo, name: string): boolean {
  return earlyValidators(cls).some(({ fields }) =>
    fields?.some((one) => one === undefined || one === "*" || one === name),
  );
}
