/** A mixin is judged through its concrete subclasses: what all of them have, its own methods may use. */

import { findAttribute } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import { finalHeirs } from "../../summaries/heirs.ts";
import type { Span } from "../../syntax/nodes.ts";
import { upperBound } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";

export function withoutWhatHeirsSupply(findings: readonly Finding[], module: SourceModule): Finding[] {
  const heirsByClass = new Map<ClassInfo, readonly ClassInfo[]>();
  const everyHeir = (cls: ClassInfo, supplies: (heir: ClassInfo) => boolean): boolean => {
    if (cls.module !== module) return false;
    const heirs = heirsByClass.get(cls) ?? finalHeirs(cls);
    heirsByClass.set(cls, heirs);
    return heirs.length > 0 && heirs.every((heir) => heir.is(ClassFlag.UnknownBase) || supplies(heir));
  };
  const isFollowed = (cls: ClassInfo, name: string): boolean =>
    everyHeir(cls, (heir) => {
      const next = findInClass(heir, name, cls);
      return next !== undefined && next.owner.knownAs !== "object";
    });
  return findings.filter((finding) => {
    if (finding.kind === "no-attribute") {
      const { type, name } = finding;
      if (type.kind === TypeKind.Instance && type.payload?.is === "super") return !isFollowed(type.payload.after, name);
      const cls = classOfReceiver(isLoose(type) ? membersOf(type)[0] : type);
      return !cls || !everyHeir(cls, (heir) => findAttribute(heir.mro[0], name) !== undefined);
    }
    const called = finding.kind === "bad-call" && !finding.constructs ? finding.failure.signature.definition : null;
    const cls = called?.owner?.knownAs === "object" ? classAround(finding.at, module) : undefined;
    return !called || !cls || !isFollowed(cls, called.name);
  });
}

function classOfReceiver(type: Type): ClassInfo | undefined {
  const self = type.kind === TypeKind.Class ? type.instance : type;
  const bound = self.kind === TypeKind.TypeVar && self.definition.form === "Self" ? upperBound(self) : undefined;
  return bound?.kind === TypeKind.Instance ? bound.cls : undefined;
}

function classAround({ start, end }: Span, module: SourceModule): ClassInfo | undefined {
  return classesIn(fileOf(module).scope).findLast(({ node }) => node && node.start <= start && end <= node.end);
}
