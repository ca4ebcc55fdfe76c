/** The keywords that attrs takes for the names of fields. */

import type { ReferenceReader } from "../references.ts";
import { classBehind, declaredField, keywordsIn, memberReference } from "../toolkit/references.ts";

export const ATTRS_REFERENCES: ReferenceReader = {
  inCall({ node, typeOf }, callee) {
    if (!/^attrs?\.(?:.*\.)?(?:evolve|assoc)$/.test(callee) || node.args.length === 0) return [];
    const cls = classBehind(typeOf(node.args[0].value));
    return keywordsIn(node).map((one) => memberReference(cls, one));
  },

  outsideUse(target) {
    const field = declaredField(target);
    if (field?.cls.model?.library !== "attrs" || !field.name.startsWith("_")) return undefined;
    return `attrs makes the keyword \`${field.name.replace(/^_+/, "")}\` from \`${field.name}\``;
  },
};
