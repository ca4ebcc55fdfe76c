/** Follows `author__name__startswith` from a model, through its relations, to a field and a lookup. */

import { modulesNaming } from "../../index/indexes.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { textSpan, wordSet } from "../toolkit/reading.ts";
import { AGGREGATES, isAnnotation } from "./additions.ts";
import type { DjangoField } from "./fields.ts";
import { isRelation, relatedModel, standardClassName } from "./fields.ts";
import type { DjangoModel } from "./model.ts";
import { mayBeReverseName, relationsTo } from "./relations.ts";

const LOOKUPS =
  wordSet(`exact iexact gt gte lt lte in contains icontains startswith istartswith endswith iendswith range
  isnull regex iregex`);
const OF_DATES = wordSet("year iso_year month day week week_day iso_week_day quarter");
const OF_TIMES = wordSet("hour minute second");
const OF_MOMENTS = wordSet("date time");

/** `django.contrib.postgres` registers the first line, and a project may register the transforms of the rest. */
const OPTIONAL_LOOKUPS = wordSet(
  `search unaccent trigram_similar trigram_word_similar trigram_strict_word_similar contained_by`,
);
const TRANSFORMS = wordSet(`length lower upper trim ltrim rtrim reverse ord chr md5 sha1 sha224 sha256 sha384 sha512
  abs ceil floor round sign sqrt exp ln sin cos tan cot asin acos atan degrees radians`);

/** The fields whose lookups are all known. Others, such as JSON, take any key. */
const PLAIN_FIELDS =
  /^(Char|Text|Slug|Email|URL|UUID|Boolean|Float|Decimal|Duration|Date|DateTime|Time|File|Image|\w*Integer|\w*Auto)Field$/;

/** One query on a model. */
export class Query {
  constructor(
    readonly model: DjangoModel,
    /** The names that it annotates its rows with; null if those are not all in sight. */
    private readonly annotations: ReadonlySet<string> | null,
  ) {}

  /** `at` spans the path, as a keyword or inside a string. */
  pathFault(path: string, at: Span): ModelFault | undefined {
    const parts = path.split("__");
    if (this.isAnnotated(parts)) return undefined;
    const isVerbatim = at.end - at.start === path.length;
    const fault = (index: number, message: string, candidates: () => Iterable<string>): ModelFault | undefined => {
      if (this.mayBeAnnotated(parts)) return undefined;
      const start = at.start + parts.slice(0, index).reduce((length, part) => length + part.length + 2, 0);
      const span = isVerbatim ? { start, end: start + parts[index].length } : at;
      return this.model.fault(span, "FieldError", message, {
        problem: "unknown-field",
        misspelt: { name: parts[index], candidates },
      });
    };
    let model: DjangoModel | null = this.model;
    let field: DjangoField | undefined;
    for (const [index, part] of parts.entries()) {
      const step: Step | undefined = model ? stepFrom(model, part) : undefined;
      if (step === "unknown") return undefined;
      if (step) {
        ({ model, field } = step);
        continue;
      }
      // A relation also takes the lookups of the key that it holds.
      const lookups = field ? (lookupsOf(field)?.concat(keyLookupsOf(model)) ?? null) : [];
      if (lookups === null || (field && (lookups.includes(part) || this.isRegistered(part)))) {
        model = null;
        if (lookups === null || !lookups.includes(part)) return undefined;
        continue;
      }
      const holder = model;
      if (holder)
        return fault(index, `\`${holder.cls.name}\` has no field \`${part}\``, () => [
          ...queryNames(holder),
          ...lookups,
        ]);
      return fault(index, `\`${part}\` is no lookup of the field \`${field?.name}\``, () => lookups);
    }
    return undefined;
  }

  /** For a string that names a field, perhaps with a sign. */
  orderingFault(node: Expression): ModelFault | undefined {
    // With a dot it names a table of `extra`.
    if (node.kind !== NodeKind.String || node.value === "?" || node.value === "" || node.value.includes("."))
      return undefined;
    const sign = node.value.startsWith("-") ? 1 : 0;
    const { start, end } = textSpan(node);
    return this.pathFault(node.value.slice(sign), { start: start + sign, end });
  }

  private prefixes(parts: readonly string[]): string[] {
    return parts.map((_, index) => parts.slice(0, index + 1).join("__"));
  }

  private isAnnotated(parts: readonly string[]): boolean {
    return this.prefixes(parts).some((name) => this.annotations?.has(name));
  }

  private mayBeAnnotated(parts: readonly string[]): boolean {
    if (this.annotations !== null) return false;
    return (
      // Only `extra` can bring a name that is no identifier.
      parts.some((part) => /\W/.test(part)) ||
      parts.slice(1).some((part) => AGGREGATES.has(part)) ||
      this.prefixes(parts).some((name) => isAnnotation(this.model.usesOf(name)))
    );
  }

  private isRegistered(lookup: string): boolean {
    if (OPTIONAL_LOOKUPS.has(lookup) || this.model.usesOf(lookup).has("value:lookup_name")) return true;
    return TRANSFORMS.has(lookup) && modulesNaming(this.model.cls.module, "register_lookup", "roots").length > 0;
  }
}

/** Where one name leads: to a field, and for a relation on to a model. */
type Step = { readonly field: DjangoField; readonly model: DjangoModel | null } | "unknown";

export function stepFrom(model: DjangoModel, name: string): Step | undefined {
  const field = model.field(name);
  if (field) {
    const related = isRelation(field) ? relatedModel(field, model.cls) : null;
    return field.kind === "value" || related ? { field, model: related } : "unknown";
  }
  const [reverse, rival] = relationsTo(model)?.filter(({ queryName }) => queryName === name) ?? [];
  // Apps that are never installed together may each bring the name.
  if (reverse)
    return rival && rival.source !== reverse.source ? "unknown" : { field: reverse.field, model: reverse.source };
  if (LOOKUPS.has(name)) return undefined;
  return name === "pk" || model.mayHaveField(name) || mayBeReverseName(model, name) ? "unknown" : undefined;
}

export function queryNames(model: DjangoModel): string[] {
  return [...model.fieldNames(), ...(relationsTo(model) ?? []).flatMap(({ queryName }) => queryName ?? [])];
}

function keyLookupsOf(model: DjangoModel | null): string[] {
  const key = model?.primaryKey();
  return (key && lookupsOf(key)) ?? [];
}

/** Null if it may have any. */
function lookupsOf(field: DjangoField): string[] | null {
  if (isRelation(field)) return [...LOOKUPS];
  const name = standardClassName(field);
  if (!PLAIN_FIELDS.test(name) || !field.fieldClass || !libraryOf(field.fieldClass.module)) return null;
  const isMoment = name === "DateTimeField";
  return [
    ...LOOKUPS,
    ...(isMoment || name === "DateField" ? OF_DATES : []),
    ...(isMoment || name === "TimeField" ? OF_TIMES : []),
    ...(isMoment ? OF_MOMENTS : []),
  ];
}
