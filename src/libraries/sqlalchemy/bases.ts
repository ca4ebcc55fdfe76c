/** The ways to map a class that need no base class of SQLAlchemy's, and what a base gets. */

import type { Site } from "../../index/index.ts";
import { hasSiteAround } from "../../index/index.ts";
import { CALLS } from "../../index/indexes.ts";
import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import { makerOfOwner } from "../../inference/classes/libraries.ts";
import { memoised } from "../../query/memo.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { noneType } from "../../types/build.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { ancestorsOf, instancesOf } from "../toolkit/classes.ts";
import { OTHER_KEYWORDS, unknownMember } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { argumentsNamed, bodyOf, decoratorsOf, lastPart } from "../toolkit/reading.ts";
import { DECLARATIVE } from "./attributes.ts";

const DECORATORS = new Map<string, "base" | "mapped" | "dataclass">([
  ["as_declarative", "base"],
  ["as_declarative_base", "base"],
  ["mapped", "mapped"],
  ["mapped_as_dataclass", "dataclass"],
]);

/** What a decorator of SQLAlchemy's, or of a `registry`, makes of the class. */
export const mappingDecoratorOf = memoised(({ declaration, standardName }: ClassInfo) => {
  for (const { name, node } of declaration && !standardName ? decoratorsOf(declaration) : []) {
    const callee = node.kind === NodeKind.Call ? node.callee : node;
    const maker = declaration && makerOfOwner(callee, declaration.scope);
    const isOfRegistry = maker && callee.kind === NodeKind.Attribute && moduleOf(maker.scope).name === DECLARATIVE;
    const kind = DECORATORS.get(isOfRegistry ? callee.name : name.startsWith("sqlalchemy.") ? lastPart(name) : "");
    if (kind) return kind;
  }
  return undefined;
});

export function baseMembers(cls: ClassInfo, options: Options): Member[] {
  const variable = (name: string, className: string): Member =>
    synthesizedVariable(cls, name, () => instancesOf(cls.module, className), MemberFlag.Annotated);
  const hasInit = ancestorsOf(cls).some((one) => one !== cls && !one.standardName && bodyOf(one).has("__init__"));
  return [
    variable("metadata", "sqlalchemy.sql.schema.MetaData"),
    variable("registry", `${DECLARATIVE}.registry`),
    ...(hasInit
      ? []
      : [synthesizedMethod(cls, "__init__", () => method(cls, "__init__", [OTHER_KEYWORDS], noneType()))]),
    ...(options.values.has("type_annotation_map") ? [unknownMember(cls, "type_annotation_map")] : []),
  ];
}

const MAPPING_METHODS = ["map_imperatively", "map_declaratively"];

/** It, or a base, is given to a `registry`. Its columns are then those of a table, which are not followed. */
export const isMappedByCall = memoised((cls: ClassInfo): boolean => {
  if (!loader().resolve(cls.module, 0, "sqlalchemy")) return false;
  const maps = ({ item: node, scope }: Site<CallNode>): boolean => {
    const [given] = argumentsNamed({ node, scope }, "class_");
    const meaning = given && evaluatedMeaningOf(given.node, scope);
    return meaning?.is === "class" && cls.derivesFrom(meaning.cls);
  };
  return MAPPING_METHODS.some((name) => hasSiteAround(CALLS, cls.module, name, maps, "roots"));
});
