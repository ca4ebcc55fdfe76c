/** What a model may have that its body and its bases do not show. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName } from "../../binding/origins.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { countNodes } from "../../inference/classes/forwarding.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { moduleOf } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { metaclassOf } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { isFunction, signaturesOf, UNKNOWN } from "../../types/type.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { bodyOf, decoratorsOf, typeOfValue, wordSet } from "../toolkit/reading.ts";
import type { Use } from "../toolkit/uses.ts";
import type { DjangoModel } from "./model.ts";
import { relationsTo } from "./relations.ts";

/** Some query of the project gives its rows this name. */
export function isAnnotation(uses: ReadonlySet<Use>): boolean {
  return ["annotate", "alias", "values", "values_list", "extra"].some(
    (name) => uses.has(`keyword:${name}`) || uses.has(`spread:${name}`),
  );
}

export const AGGREGATES = wordSet("count sum avg min max stddev variance");

/** The default names of aggregates, the caches of a fetch, and the accessors of `order_with_respect_to`. */
export function isAddedByDjango(model: DjangoModel, name: string): boolean {
  if (name.includes("__") && AGGREGATES.has(name.slice(name.lastIndexOf("__") + 2))) return true;
  if (name === "_prefetched_objects_cache") return true;
  const ordered = relationsTo(model)?.filter(({ source }) => source.meta().values.has("order_with_respect_to")) ?? [];
  return ordered.some(({ source }) =>
    ["get", "set"].some((verb) => name === `${verb}_${source.cls.name.toLowerCase()}_order`),
  );
}

const FIELD_ADDERS = ["add_to_class", "contribute_to_class", "setattr"];

export function mayGainFields(cls: ClassInfo): boolean {
  if (cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass)) return true;
  const isForeign = (one: ClassInfo): boolean => !one.standardName && !libraryOf(one.module);
  if (
    ancestorsOf(metaclassOf(cls).cls).some(
      (one) => isForeign(one) && ["__new__", "__init__"].some((name) => bodyOf(one).has(name)),
    )
  )
    return true;
  return ancestorsOf(cls)
    .filter(isForeign)
    .some((one) => {
      const hook = bodyOf(one).get("__init_subclass__");
      return (
        (hook && mayAddFields(hook)) ||
        (one.declaration && decoratorsOf(one.declaration).some(({ node }) => isAddingDecorator(node, one)))
      );
    });
}

function isAddingDecorator(node: Expression, { declaration }: ClassInfo): boolean {
  const callee =
    declaration && typeOfValue({ node: node.kind === NodeKind.Call ? node.callee : node, scope: declaration.scope });
  const definition = callee && isFunction(callee) ? signaturesOf(callee)[0].definition?.declaration : undefined;
  return definition ? mayAddFields(definition) : callee === UNKNOWN;
}

function mayAddFields(definition: Declaration): boolean {
  if (definition.source.kind !== SourceKind.Function || libraryOf(moduleOf(definition.scope))) return false;
  const scope = bodyScope(definition);
  const adds = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.Call && FIELD_ADDERS.includes(originalName(node.callee, scope));
  return countNodes(definition.source.node.body.statements, adds) > 0;
}
