/** What Django refuses in the definition of a model: its `Meta`, and its bases. */

import { modulesNaming } from "../../index/indexes.ts";
import { storesIn } from "../../index/stores.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { isKnownVersion, versionIn } from "../toolkit/classes.ts";
import type { Written } from "../toolkit/reading.ts";
import { asCall, bodyOf, callOptions, itemsIn, textOf, textSpan, wordSet, writtenValue } from "../toolkit/reading.ts";
import { hasKeyColumn, ownFields } from "./fields.ts";
import { Query } from "./lookups.ts";
import type { DjangoModel } from "./model.ts";

const OPTIONS = wordSet(`verbose_name verbose_name_plural db_table db_table_comment ordering unique_together permissions
  get_latest_by order_with_respect_to app_label db_tablespace abstract managed proxy swappable auto_created apps
  default_permissions select_on_save default_related_name required_db_features required_db_vendor base_manager_name
  default_manager_name indexes constraints`);

export function modelFaults(model: DjangoModel): ModelFault[] {
  return model.isExtended() ? [] : [...optionFaults(model), ...baseFaults(model), ...namedFieldFaults(model)];
}

function optionFaults(model: DjangoModel): ModelFault[] {
  const meta = model.ownMeta();
  const version = versionIn(model.root.module, "django", "VERSION");
  const isOption = (name: string): boolean =>
    OPTIONS.has(name) || (name === "index_together" && isKnownVersion(version, [0, 0], [5, 1]));
  const strays = [...(meta ? bodyOf(meta) : [])].filter(
    ([name, { givesValue }]) => givesValue && !name.startsWith("_") && !isOption(name),
  );
  // A project can add options of its own to this list.
  if (
    strays.length === 0 ||
    modulesNaming(model.cls.module, "DEFAULT_NAMES", "roots").some((one) => storesIn(one, "DEFAULT_NAMES").onOthers)
  )
    return [];
  return strays.map(([name, { target }]) =>
    model.fault(target, "TypeError", `\`${name}\` is no option of \`Meta\``, {
      misspelt: { name, candidates: () => OPTIONS },
    }),
  );
}

function baseFaults(model: DjangoModel): ModelFault[] {
  const { cls } = model;
  const at = cls.node?.name;
  const concrete = model.parents().filter((parent) => !parent.isAbstract);
  const clashes = ownFields(cls).flatMap(({ name, kind, declaration }) => {
    const parent =
      kind === "opaque"
        ? undefined
        : concrete.find((one) => one.localFields().some((field) => field.name === name && field.kind !== "opaque"));
    const help = "only the field of an abstract base can be overridden";
    return parent && declaration
      ? model.fault(
          declaration.target,
          "FieldError",
          `\`${name}\` clashes with the field of the concrete base \`${parent.cls.name}\``,
          { help },
        )
      : [];
  });
  if (!at || !model.isProxy) return clashes;
  if (concrete.length === 0) return [model.fault(at, "TypeError", `the proxy \`${cls.name}\` has no concrete base`)];
  const hasColumns = (parent: DjangoModel): boolean =>
    parent.localFields().some((field) => field.kind === "value" || hasKeyColumn(field));
  const abstract = model.parents().find((parent) => parent.isAbstract && hasColumns(parent));
  return abstract
    ? [model.fault(at, "TypeError", `a proxy cannot take fields from the abstract \`${abstract.cls.name}\``)]
    : clashes;
}

/** Django's system checks refuse these before any command runs. */
function namedFieldFaults(model: DjangoModel): ModelFault[] {
  const meta = model.ownMeta();
  if (!meta || model.isAbstract) return [];
  const option = (name: string): Written | undefined => writtenValue(bodyOf(meta).get(name));
  const strings = (written: Written | undefined): Written[] =>
    itemsIn(written)?.flatMap(strings) ?? (written ? [written] : []);
  const listed = (name: string): Written[] =>
    (itemsIn(option(name)) ?? []).flatMap((item) => strings(callOptions(asCall(item)).values.get("fields")));
  const isHere = ({ scope }: Written): boolean => scope.file === meta.declaration?.scope.file;
  const ordering = ["ordering", "get_latest_by"].flatMap((name) => strings(option(name))).filter(isHere);
  const columns = [...strings(option("unique_together")), ...listed("indexes"), ...listed("constraints")].filter(
    isHere,
  );
  const query = new Query(model, null);
  return [
    ...[...ordering, ...columns].flatMap(({ node }) => query.orderingFault(node) ?? []),
    ...columns.flatMap((written) => {
      const field = model.field(textOf(written) ?? "");
      if (!field || model.isProxy || model.localFields().includes(field)) return [];
      return model.fault(
        textSpan(written.node),
        "SystemCheckError",
        `\`${field.name}\` is in the table of \`${field.owner.name}\`, and not in this model's`,
      );
    }),
  ];
}
