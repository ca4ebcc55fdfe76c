/** The strings and keywords that pydantic takes for the names of fields. */

import { NodeKind } from "../../syntax/nodes.ts";
import type { ReferenceReader } from "../references.ts";
import { ancestorNamed } from "../toolkit/classes.ts";
import { asCall, callOptions, lastPart, wordSet, writtenValue } from "../toolkit/reading.ts";
import {
  classBehind,
  declaredField,
  enclosingClass,
  keywordsIn,
  memberReference,
  stringArguments,
} from "../toolkit/references.ts";
import { BASE_MODEL, BASE_SETTINGS } from "./config.ts";

const OF_FIELDS = wordSet("field_validator validator field_serializer");
/** These take data whose keys are the fields' names, or their aliases. */
const VALIDATING = wordSet("model_validate parse_obj");
/** These show that a model meets data from outside the code. */
const EXCHANGING = wordSet(`model_validate model_validate_json model_dump model_dump_json model_json_schema TypeAdapter
  parse_obj parse_raw fastapi`);

export const PYDANTIC_REFERENCES: ReferenceReader = {
  inCall({ node, scope, typeOf }, callee) {
    if (!callee.startsWith("pydantic.")) return [];
    const name = lastPart(callee);
    if (OF_FIELDS.has(name)) return stringArguments(node).map((one) => memberReference(enclosingClass(scope), one));
    if (node.callee.kind !== NodeKind.Attribute || !callee.startsWith(`${BASE_MODEL}.`)) return [];
    const cls = classBehind(typeOf(node.callee.value));
    const named = [
      ...stringArguments(node, ["include", "exclude", "update"]),
      ...(name === "model_construct" ? keywordsIn(node) : []),
      ...(VALIDATING.has(name) ? stringArguments(node) : []),
    ];
    return named.map((one) => memberReference(cls, one));
  },

  outsideUse(target, { isUsed }) {
    const field = declaredField(target);
    if (!field) return undefined;
    const { cls, name } = field;
    if (!ancestorNamed(cls, BASE_MODEL) || callOptions(asCall(writtenValue(field.declaration))).values.has("alias"))
      return undefined;
    if (ancestorNamed(cls, BASE_SETTINGS)) return `pydantic-settings reads \`${name}\` from the variable of that name`;
    return [...EXCHANGING].some(isUsed)
      ? `\`${name}\` is also a key in the data that \`${cls.name}\` reads and writes`
      : undefined;
  },
};
