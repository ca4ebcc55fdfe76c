/** Stubs describe types, not run time. Where a stub has source beside it, these read the source. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { mergeC3 } from "../../datamodel/mro.ts";
import type { Facts } from "../../interpreter/builtins/facts.ts";
import { factsOf } from "../../interpreter/builtins/facts.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { objectType } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { knownClass, universe } from "../../types/universe.ts";
import { evaluatedMeaningOf, meaningOfExport } from "../annotations/meanings.ts";
import { keywordValue } from "../annotations/type-variables.ts";
import { exportOf } from "../imports.ts";
import { baseNodes, headOf } from "./class-bases.ts";
import { classOfDeclaration } from "./classes.ts";
import { definingBinding } from "./libraries.ts";

/** The class as its source defines it; itself if it has no source, or is source already. */
export const runTimeClass = memoised((cls: ClassInfo): ClassInfo => {
  const source = cls.module.isStub && cls.qualifiedName === cls.name ? loader().implementation(cls.module) : undefined;
  const declarations = source && fileOf(source).scope.bindings.get(cls.name)?.declarations;
  return declarations?.length === 1 && declarations[0].source.kind === SourceKind.Class
    ? classOfDeclaration(declarations[0])
    : cls;
});

/** The class that an import of `cls` gives, which is its stub if it has one. */
export function importedClass(cls: ClassInfo): ClassInfo {
  if (cls.module.isStub || cls.module.origin === Origin.Project || cls.qualifiedName !== cls.name) return cls;
  const module = loader().resolve(cls.module, 0, cls.module.name);
  const meaning = module?.isStub ? meaningOfExport(exportOf(module, cls.name), null) : null;
  return meaning?.is === "class" ? meaning.cls : cls;
}

/** Null if they are not sure, as where `TYPE_CHECKING` chooses one. Of the standard library, only those that are known. */
export const runTimeBases = memoised((cls: ClassInfo): readonly ClassInfo[] | null => {
  if (cls.standardName) return standardBases(cls);
  const { node, declaration } = cls;
  if (cls.is(ClassFlag.UnknownBase | ClassFlag.TypedDict | ClassFlag.NamedTuple) || declaration?.binding?.isHidden)
    return null;
  if (node && declaration && baseNodes(node).some((base) => hasHiddenTwin(headOf(base), declaration.scope)))
    return null;
  const bases = cls.header.bases.map((base) => runTimeClass(base.cls));
  return cls.module.isStub ? withObject(bases.filter((base) => base.module.name !== "typing")) : bases;
});

/** The name is also bound where checkers do not look, so it may mean something else at run time. */
export function hasHiddenTwin(node: Expression, scope: Scope): boolean {
  const local = node.kind === NodeKind.Name ? scope.lookUp(node.name) : undefined;
  return [local, definingBinding(node, scope)].some((binding) => binding?.isHidden && !binding.scope.file.isStub);
}

function withObject(bases: readonly ClassInfo[]): readonly ClassInfo[] {
  return bases.length > 0 ? bases : [objectType().cls];
}

export function standardFacts(cls: ClassInfo): Facts | null {
  return factsOf(cls.standardName, false, universe().target.minor);
}

function standardBases(cls: ClassInfo): readonly ClassInfo[] {
  if (cls.knownAs === "object") return [];
  const named = standardFacts(cls)?.bases?.flatMap((name) => universe().optionalClass(name) ?? []);
  const isException = cls.derivesFromKnown("BaseException");
  return withObject(named ?? (isException ? cls.header.bases.map((base) => base.cls) : []));
}

/** Null if it is not sure, or if there is none. */
export const runTimeMro = memoised((cls: ClassInfo): readonly ClassInfo[] | null => {
  const bases = runTimeBases(cls);
  const lines = bases?.map(runTimeMro);
  const merged = bases && lines?.every((line) => line !== null) ? mergeC3([...lines, bases]) : null;
  return merged && [cls, ...merged];
});

/** The metaclass that the statement itself names. Undefined for none, and null for one that is not sure. */
export function ownMetaclass(cls: ClassInfo): ClassInfo | null | undefined {
  const { standardName, node, declaration } = cls;
  const standard = standardName && standardFacts(cls)?.metaclass;
  if (standardName) return standard ? universe().optionalClass(standard) : undefined;
  const written = node && keywordValue(node, "metaclass");
  if (!node || !declaration) return cls.header.metaclass?.cls;
  if (!written) return cls.is(ClassFlag.Protocol) && !cls.module.isStub ? knownClass("abc.ABCMeta") : undefined;
  const meaning = evaluatedMeaningOf(written, declaration.scope);
  if (meaning.is !== "class" || hasHiddenTwin(written, declaration.scope)) return null;
  return cls.module.isStub && meaning.cls.knownAs === "abc.ABCMeta" ? undefined : runTimeClass(meaning.cls);
}
