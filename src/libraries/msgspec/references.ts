/** The keywords that msgspec takes for the names of fields. */

import type { ReferenceReader } from "../references.ts";
import { classBehind, declaredField, keywordsIn, memberReference } from "../toolkit/references.ts";

const EXCHANGING = ["encode", "decode", "convert", "to_builtins"];

export const MSGSPEC_REFERENCES: ReferenceReader = {
  inCall({ node, typeOf }, callee) {
    if (callee !== "msgspec.structs.replace" || node.args.length === 0) return [];
    const cls = classBehind(typeOf(node.args[0].value));
    return keywordsIn(node).map((one) => memberReference(cls, one));
  },

  outsideUse(target, { isUsed }) {
    const field = declaredField(target);
    if (field?.cls.model?.library !== "msgspec" || !EXCHANGING.some(isUsed)) return undefined;
    return `\`${field.name}\` is also a key in the messages of \`${field.cls.name}\``;
  },
};
