/** The far side of each relation: what a model gains from those that point to it. */

import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import type { Written } from "../toolkit/reading.ts";
import { givenOption, textOf } from "../toolkit/reading.ts";
import { anchorOf, appModules, classesOfModule, hasSettings } from "./apps.ts";
import type { DjangoField } from "./fields.ts";
import { hasOwnDescriptor, isOpaqueRelation, relatedModel } from "./fields.ts";
import { relatedManager } from "./managers.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";

export interface ReverseRelation {
  /** The concrete model that has the field. */
  readonly source: DjangoModel;
  readonly field: DjangoField;
  /** The attribute, and the name in lookups. Null for a hidden one, and undefined if it is computed. */
  readonly accessor: string | null | undefined;
  readonly queryName: string | null | undefined;
}

interface Registry {
  readonly models: readonly DjangoModel[];
  /** By the concrete model that they lead to; under null, those whose target is not known. */
  readonly reverse: ReadonlyMap<DjangoModel | null, readonly ReverseRelation[]>;
}

const registries = memoised(
  (anchor: SourceModule) => new Lazy<Registry | null>(() => readRegistry(appModules(anchor).modules), null),
);
const localRegistries = memoised(
  (module: SourceModule) => new Lazy<Registry | null>(() => readRegistry([module]), null),
);

function readRegistry(modules: readonly SourceModule[]): Registry {
  const models = modules.flatMap(classesOfModule).flatMap((one) => djangoModelOf(classOfDeclaration(one)) ?? []);
  const reverse = new Map<DjangoModel | null, ReverseRelation[]>();
  for (const source of models) {
    for (const field of source.isAbstract ? [] : source.localFields()) {
      if (field.kind === "value" || field.kind === "generic-key") continue;
      const target = field.kind === "opaque" ? null : (relatedModel(field, source.cls)?.concrete() ?? null);
      if (field.kind === "opaque" && !isOpaqueRelation(field)) continue;
      reverse.set(target, [...(reverse.get(target) ?? []), reverseOf(source, field)]);
    }
  }
  return { models, reverse };
}

function reverseOf(source: DjangoModel, field: DjangoField): ReverseRelation {
  const { options, kind } = field;
  const modelName = source.cls.name.toLowerCase();
  const filled = (written: Written): string | undefined =>
    textOf(written)
      ?.replace(/%\((class|model_name)\)s/g, modelName)
      .replaceAll("%(app_label)s", source.appLabel());
  const named = givenOption(options, "related_name") ?? givenOption(source.meta(), "default_related_name");
  const queried = givenOption(options, "related_query_name");
  const plain = kind === "one-to-one" ? modelName : `${modelName}_set`;
  // The far side of a generic relation goes by its name in queries.
  const chosen = kind === "generic-relation" ? queried : named;
  const accessor = chosen ? filled(chosen) : plain;
  const isHidden = accessor?.endsWith("+") || (kind === "generic-relation" && !queried);
  const usual = named ? accessor : modelName;
  const queryName = queried ? filled(queried) : usual;
  return { source, field, accessor: isHidden ? null : accessor, queryName: isHidden && !queried ? null : queryName };
}

/** The project's, and that of the model's own module, which a script has too. Null while one is being read. */
function registriesFor({ cls }: DjangoModel): Registry[] | null {
  const anchor = anchorOf(cls.module);
  const local = appModules(anchor).modules.includes(cls.module) ? [] : [localRegistries(cls.module).get()];
  const all = [registries(anchor).get(), ...local];
  return all.every((one) => one !== null) ? all : null;
}

/** Those that lead to the model or to one of its bases. Null if they cannot be known yet. */
export function relationsTo(model: DjangoModel): ReverseRelation[] | null {
  const targets = ancestorsOf(model.cls).flatMap((cls) => djangoModelOf(cls) ?? []);
  return registriesFor(model)?.flatMap(({ reverse }) => targets.flatMap((target) => reverse.get(target) ?? [])) ?? null;
}

/** Whether a relation that is not fully known may give the model this name. */
export function mayBeReverseName(model: DjangoModel, name: string): boolean {
  const sure = relationsTo(model);
  const floating = registriesFor(model)?.flatMap(({ reverse }) => reverse.get(null) ?? []);
  if (!sure || !floating || floating.some(({ accessor, queryName }) => name === accessor || name === queryName))
    return true;
  const isComputed = ({ accessor, queryName, field }: ReverseRelation): boolean =>
    accessor === undefined ||
    queryName === undefined ||
    (field.options.isOpen && !field.options.values.has("related_name"));
  const isShared = model.cls.module.origin !== Origin.Project || model.isUser();
  const hasUnseenApps =
    isShared && (!appModules(anchorOf(model.cls.module)).isComplete || !hasSettings(model.cls.module));
  const isForeign = model.cls.module.origin !== Origin.Project && !libraryOf(model.cls.module);
  // What is not in sight may bring any name, but hardly one that is a slip away from a field's.
  return (
    (sure.some(isComputed) ||
      (hasUnseenApps && (isForeign || name.endsWith("_set") || hasSettings(model.cls.module)))) &&
    !model.isNearField(name)
  );
}

export function concreteSubclasses(model: DjangoModel): DjangoModel[] {
  const models = registriesFor(model)?.flatMap((registry) => registry.models) ?? [];
  return models.filter((other) => !other.isAbstract && other.cls.derivesFrom(model.cls));
}

export function reverseType({ source, field }: ReverseRelation): Type {
  const row = unknownInstance(source.cls);
  const usual =
    field.kind === "one-to-one" ? row : relatedManager(source, row, field.kind === "many-to-many" ? "many" : "one");
  return hasOwnDescriptor(field, "far") ? looseUnion([usual, UNKNOWN]) : usual;
}
