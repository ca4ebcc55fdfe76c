/** Whether a dict display, or a call of `dict`, has the items of a typed dict. */

import type { Operand } from "../../calls/arguments.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import type { Span } from "../../syntax/nodes.ts";
import { isKnown, stringValue } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Finding, Site } from "../../types/findings.ts";
import { type InstanceType, isDynamic, NEVER, type Type } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";

export interface KeyedItem {
  readonly key: Type;
  readonly value: Operand;
  readonly at: Span;
  /** It comes from `**other` and may be absent. */
  readonly isOptional: boolean;
}

/** `wanted`, if the items make one. What is wrong goes to the site. */
export function fitTypedDict(wanted: InstanceType, items: readonly KeyedItem[], site: Site): Type | undefined {
  if (!wanted.cls.is(ClassFlag.TypedDict)) return undefined;
  const schema = schemaOf(wanted);
  const extra = schema.extra?.type === NEVER ? null : schema.extra;
  const problems: Finding[] = [];
  const given = new Set<string>();
  for (const { key: keys, value, at, isOptional } of items) {
    for (const one of isDynamic(keys) ? [] : membersOf(keys)) {
      const key = stringValue(one);
      const item = key === undefined ? (isKnown(one, "str") ? extra : null) : (schema.items.get(key) ?? extra);
      if (key !== undefined && !isOptional) given.add(key);
      if (!item) {
        problems.push({
          kind: "typed-dict-key",
          at,
          problem: key === undefined ? "not-literal" : "unknown",
          type: wanted,
          key: key ?? "",
        });
        continue;
      }
      const actual = value.typeFor(item.type);
      if (!isAssignable(actual, item.type))
        problems.push({ kind: "mismatch", at, role: "item", name: key ?? "", actual, expected: item.type });
    }
  }
  if (!items.some(({ key }) => isDynamic(key))) {
    for (const [key, item] of schema.items) {
      if (item.isRequired && !given.has(key))
        problems.push({ kind: "typed-dict-key", at: site.at, problem: "missing", type: wanted, key });
    }
  }
  site.findings?.push(...problems);
  return problems.length === 0 ? wanted : undefined;
}
