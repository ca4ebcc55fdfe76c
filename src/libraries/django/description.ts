/** What `explain` says of a model. */

import type { DescribedField, ModelDescription } from "../../types/class-model.ts";
import { readType } from "./field-types.ts";
import { hasKeyColumn } from "./fields.ts";
import type { DjangoModel } from "./model.ts";
import { relationsTo, reverseType } from "./relations.ts";

export function describeModel(model: DjangoModel): ModelDescription {
  const own = model.allFields().map((field): DescribedField => {
    const remarks = [
      field.declaration ? field.fieldClass?.name : "added by Django",
      field === model.primaryKey() && "primary key",
      hasKeyColumn(field) && `its key is \`${field.name}_id\``,
      field.kind === "opaque" && "not followed",
    ];
    return { ...field, type: readType(field), remarks: remarks.filter((remark) => typeof remark === "string") };
  });
  const reverse = (relationsTo(model) ?? []).flatMap((relation): DescribedField | [] => {
    const { accessor, source, field } = relation;
    const remarks = [`the reverse of \`${source.cls.name}.${field.name}\``];
    return accessor
      ? { name: accessor, type: reverseType(relation), owner: source.cls, declaration: field.declaration, remarks }
      : [];
  });
  const managers = [...model.managers().keys()].map((name) => `\`${name}\``).join(", ");
  const registered = `Django registers it in the app \`${model.appLabel()}\`, and gives it \`DoesNotExist\` and ${managers}`;
  return {
    fields: [...own, ...reverse],
    onDefinition: [
      "Django takes the fields out of the class, and puts a descriptor in the place of each",
      model.isAbstract ? "it is abstract: it has no table, and each subclass gets a copy of its fields" : registered,
      ...(model.isExtended() ? ["a base, a metaclass or a decorator that is not followed may add fields"] : []),
    ],
    onCall: [
      "Django stores each keyword that names a field or a property, gives the other fields their defaults, and raises TypeError for any other keyword",
      "nothing is validated or saved",
    ],
  };
}
