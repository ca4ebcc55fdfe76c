/** A mixin is judged through its concrete subclasses: what all of them have, its own methods may use. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { someSubclass } from "../../inference/classes/subclasses.ts";
import { declarationType } from "../../inference/declarations.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import { finalHeirs } from "../../summaries/heirs.ts";
import { Hierarchy, type Placed } from "../../summaries/hierarchy.ts";
import { isSuppliedBySubclass } from "../../summaries/other-writers.ts";
import type { Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { nodesAround } from "../../syntax/walk.ts";
import { upperBound } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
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
      if (!cls) return !isOfTestedSubclass(finding, module);
      const has = (heir: ClassInfo): boolean => findAttribute(heir.mro[0], name) !== undefined;
      const isSpared = (heir: ClassInfo): boolean => has(heir) || !runsCodeAt(heir, cls, finding.at);
      return !everyHeir(cls, isSpared) || !someSubclass(cls, (heir) => heir.is(ClassFlag.UnknownBase) || has(heir));
    }
    const called = finding.kind === "bad-call" && !finding.constructs ? finding.failure.signature.definition : null;
    const cls = called?.owner?.knownAs === "object" ? classAround(finding.at, module) : undefined;
    return !called || !cls || !isFollowed(cls, called.name);
  });
}

/** Not so where it overrides the method, or all that lead to it. */
function runsCodeAt(heir: ClassInfo, cls: ClassInfo, at: Span): boolean {
  const holdsIt = ({ method, owner }: Placed): boolean =>
    owner.cls === cls &&
    method.definition?.source.kind === SourceKind.Function &&
    contains(method.definition.source.node, at);
  const hierarchy = new Hierarchy(heir);
  return !hierarchy.allMethods().some(holdsIt) || hierarchy.effectiveMethods(() => false).some(holdsIt);
}

/** A test for a base class says nothing against a value of unknown type being of a subclass that has the attribute. */
function isOfTestedSubclass({ at, type, name }: Finding & { kind: "no-attribute" }, module: SourceModule): boolean {
  if (type.kind !== TypeKind.Instance || type.cls.module.origin !== Origin.Project) return false;
  const read = nodesAround(at, module.tree.statements).findLast(({ kind }) => kind === NodeKind.Attribute);
  const owner = read?.kind === NodeKind.Attribute ? read.value : null;
  const scope = owner?.kind === NodeKind.Name ? fileOf(module).flows[owner.flow]?.scope : null;
  const binding = scope && owner && "name" in owner ? scope.lookUp(owner.name) : undefined;
  if (!binding || !scope?.execution.tested.has(binding.key)) return false;
  const isUnknown = (one: Declaration): boolean => membersOf(declarationType(one)).includes(UNKNOWN);
  return binding.declarations.some(isUnknown) && isSuppliedBySubclass(type.cls, name);
}

function classOfReceiver(type: Type): ClassInfo | undefined {
  const self = type.kind === TypeKind.Class ? type.instance : type;
  const bound = self.kind === TypeKind.TypeVar && self.definition.form === "Self" ? upperBound(self) : undefined;
  return bound?.kind === TypeKind.Instance ? bound.cls : undefined;
}

function classAround({ start, end }: Span, module: SourceModule): ClassInfo | undefined {
  return classesIn(fileOf(module).scope).findLast(({ node }) => node && node.start <= start && end <= node.end);
}
