/** What a field reads as, and what may be assigned to it. */

import { libraryOf } from "../../inference/classes/libraries.ts";
import { ownAnnotation } from "../../inference/declarations.ts";
import { instance, noneType } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { spelledAs } from "../../types/spelling.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, isDynamic, NEVER, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isLoose, looseUnion, union } from "../../types/unions.ts";
import { ancestorsOf, instancesOf } from "../toolkit/classes.ts";
import { bodyOf, flagOf, mayBeSet } from "../toolkit/reading.ts";
import { userType } from "./apps.ts";
import type { DjangoField } from "./fields.ts";
import { hasKeyColumn, isRelation, relatedModel, standardClassName } from "./fields.ts";
import { relatedManager } from "./managers.ts";
import { djangoModelOf } from "./model.ts";

const TEXT =
  "str float decimal.Decimal uuid.UUID pathlib.PurePath enum.Enum BaseException django.utils.functional.Promise";
const NUMBER = "float str decimal.Decimal";
const FILE = "str django.core.files.base.File types.NoneType";

/** By Django's class, the type that is read, and the types that it converts. An empty list takes anything. */
const VALUES = new Map<string, readonly [reads: string, takes: string]>([
  ["CharField", ["str", TEXT]],
  ["TextField", ["str", TEXT]],
  ["FilePathField", ["str", TEXT]],
  ["GenericIPAddressField", ["str", ""]],
  ["IntegerField", ["int", NUMBER]],
  ["FloatField", ["float", NUMBER]],
  ["DecimalField", ["decimal.Decimal", NUMBER]],
  ["BooleanField", ["bool", "int str"]],
  ["DateTimeField", ["datetime.datetime", "datetime.date str"]],
  ["DateField", ["datetime.date", "datetime.date str"]],
  ["TimeField", ["datetime.time", "datetime.time datetime.datetime str"]],
  ["DurationField", ["datetime.timedelta", "datetime.timedelta str"]],
  ["UUIDField", ["uuid.UUID", "uuid.UUID str int"]],
  ["BinaryField", ["bytes", "bytes bytearray memoryview"]],
  ["ImageField", ["django.db.models.fields.files.ImageFieldFile", FILE]],
  ["FileField", ["django.db.models.fields.files.FieldFile", FILE]],
]);

/** A subclass with one of these turns the column into values of its own. */
const CONVERTERS = [
  "from_db_value",
  "to_python",
  "descriptor_class",
  "attr_class",
  "contribute_to_class",
  "__get__",
  "get_db_converters",
];

function valuesOf({ fieldClass }: DjangoField): readonly [reads: string, takes: string] | undefined {
  for (const cls of fieldClass && !fieldClass.is(ClassFlag.UnknownBase) ? ancestorsOf(fieldClass) : []) {
    if (libraryOf(cls.module) && VALUES.has(cls.name)) return VALUES.get(cls.name);
    if (!libraryOf(cls.module) && CONVERTERS.some((name) => bodyOf(cls).has(name))) return undefined;
  }
  return undefined;
}

function withNull(type: Type, { options }: DjangoField): Type {
  const isNull = flagOf(options, "null");
  if (isNull === false || isDynamic(type)) return type;
  return isNull ? union([type, noneType()]) : looseUnion([type, noneType()]);
}

/** An annotation that names no field class says what instances hold. */
function annotatedType({ declaration }: DjangoField): Type | undefined {
  const annotated = declaration && ownAnnotation(declaration).type;
  const isField =
    annotated?.kind === TypeKind.Instance &&
    ancestorsOf(annotated.cls).some(({ module }) => module.name.startsWith("django.db.models.fields"));
  return annotated && !isField && !isDynamic(annotated) ? annotated : undefined;
}

/** An instance of the model that a relation leads to. */
function relatedInstance(field: DjangoField): Type {
  const { owner } = field;
  const target = field.target();
  if (target === "user") return userType(owner.module);
  if (target === "self") return djangoModelOf(owner)?.isAbstract ? owner.selfType : instance(owner);
  return target && djangoModelOf(target) ? unknownInstance(target) : UNKNOWN;
}

export function readType(field: DjangoField): Type {
  const annotated = annotatedType(field);
  if (annotated) return annotated;
  if (hasKeyColumn(field)) return withNull(relatedInstance(field), field);
  if (isRelation(field)) {
    const related = relatedModel(field, field.owner);
    return related
      ? relatedManager(related, relatedInstance(field), field.kind === "many-to-many" ? "many" : "one")
      : UNKNOWN;
  }
  const values = valuesOf(field);
  if (!values) return standardClassName(field) === "JSONField" ? ANY : UNKNOWN;
  const type = instancesOf(field.owner.module, values[0]);
  // An empty file field still reads as a file.
  return values[1] === FILE ? type : withNull(type, field);
}

export function takenType(field: DjangoField): Type {
  const { owner, options } = field;
  const values = field.kind === "value" ? valuesOf(field) : undefined;
  if (annotatedType(field) || (!hasKeyColumn(field) && !values?.[1])) return UNKNOWN;
  const shown = values ? instancesOf(owner.module, values[0]) : relatedInstance(field);
  const converted = values
    ? instancesOf(owner.module, `${values[1]} django.db.models.expressions.Combinable`)
    : instancesOf(owner.module, "django.utils.functional.LazyObject");
  if (isDynamic(shown) || isLoose(shown)) return UNKNOWN;
  const isFilledLater =
    !field.declaration || ["primary_key", "auto_now", "auto_now_add", "blank"].some((name) => mayBeSet(options, name));
  const parts = mayBeSet(options, "null") ? [shown, noneType()] : [shown];
  return spelledAs(union([...parts, converted, isFilledLater ? noneType() : NEVER]), parts);
}

/** What `name_id` holds: the key of the model that it leads to. */
export function keyType(field: DjangoField, depth = 0): Type {
  const related =
    depth < MAX_KEY_CHAIN && !field.options.values.has("to_field") ? relatedModel(field, field.owner) : null;
  const key = related?.primaryKey();
  if (!key) return UNKNOWN;
  return withNull(hasKeyColumn(key) ? keyType(key, depth + 1) : readType(key), field);
}

const MAX_KEY_CHAIN = 8;
