/** Attributes that no assignment to `self.name` declares, and that instances get all the same. */

import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { Hierarchy } from "../../summaries/hierarchy.ts";
import type { Use } from "../../summaries/instances.ts";
import { MethodUses } from "../../summaries/instances.ts";
import { isPatchedElsewhere } from "../../summaries/patches.ts";
import type { Write } from "../../summaries/summary.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { upperBound } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";

/** Leaves out the findings for what a method stores by its name, as in `self.__dict__["size"] = 1`, or another module patches in. */
export function withoutWhatIsSupplied(findings: readonly Finding[], module: SourceModule): Finding[] {
  const usesByClass = new Map<ClassInfo, MethodUses>();
  return findings.filter((finding) => {
    const cls = finding.kind === "no-attribute" ? classInSource(finding.lacking) : undefined;
    if (finding.kind !== "no-attribute" || !cls) return true;
    const uses = usesByClass.get(cls) ?? new MethodUses(new Hierarchy(cls).allMethods());
    usesByClass.set(cls, uses);
    const isByName = ({ effect, placed }: Use<Write>): boolean =>
      placed.method.definition !== null && !("kind" in effect.at && effect.at.kind === NodeKind.Attribute);
    return !uses.of(finding.name).writes.some(isByName) && !isPatchedElsewhere(cls, finding.name, module);
  });
}

function classInSource(type: Type): ClassInfo | undefined {
  const instance = type.kind === TypeKind.TypeVar ? upperBound(type) : type;
  const isPlain = instance.kind === TypeKind.Instance && instance.payload === null && instance.cls.model === null;
  return isPlain && instance.cls.module.origin === Origin.Project ? instance.cls : undefined;
}
