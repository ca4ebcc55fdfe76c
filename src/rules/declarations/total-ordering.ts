/** `functools.total_ordering` needs one comparison to start from. */

import { findInClass } from "../../datamodel/lookup.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { COMPARISONS } from "../../synthesis/dataclasses.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

const WITHOUT_COMPARISONS = ["object", "abc.ABC", "enum.Enum"];

export function checkTotalOrdering({ cls, node }: ClassStatement, inspection: Inspection): void {
  if (cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass) || cls.header.metaclass?.cls.standardName === "")
    return;
  if (COMPARISONS.some((name) => findInClass(cls, name)) || !cls.mro.every((entry) => isFullyKnown(entry.cls))) return;
  const at = inspection.decorator(node, "functools.total_ordering") ?? node.name;
  inspection.refuse("invalid-total-ordering", at, `\`${cls.name}\` has none of ${listed(COMPARISONS)}`);
}

/** A stub may leave a comparison out, and a decorator or a hook may add one. */
function isFullyKnown(cls: ClassInfo): boolean {
  if (cls.module.isStub) return WITHOUT_COMPARISONS.includes(cls.standardName);
  const { hasOtherDecorator, dataclass } = cls.traits;
  return !hasOtherDecorator && (dataclass?.isLiteral ?? true) && !cls.ownMember("__init_subclass__");
}
