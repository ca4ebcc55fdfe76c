/** The fields that the body of a model declares. */

import type { Declaration } from "../../binding/scope.ts";
import { isDunder } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { importedClass, runTimeClass } from "../../inference/classes/run-time-classes.ts";
import { lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  calleeOf,
  callOptions,
  classNamedBy,
  followed,
  madeBy,
  mergeOptions,
  NO_OPTIONS,
  positionalsOf,
  textOf,
  writtenValue,
} from "../toolkit/reading.ts";
import { anchorOf, modelNamed, userModel } from "./apps.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";
import { BASE_MANAGER } from "./untyped.ts";

export type FieldKind =
  "value" | "foreign-key" | "one-to-one" | "many-to-many" | "generic-key" | "generic-relation" | "opaque";

export interface DjangoField {
  readonly name: string;
  readonly owner: ClassInfo;
  /** Null for one that Django adds. */
  readonly declaration: Declaration | null;
  readonly kind: FieldKind;
  /** Null where the value is not known. */
  readonly fieldClass: ClassInfo | null;
  readonly options: Options;
  /** What a relation leads to: `"self"` for the concrete class that has it, and null if it is not known. */
  target(): ClassInfo | "self" | "user" | null;
}

const FIELDS = "django.db.models.fields";

const KINDS: readonly [fullName: string, kind: FieldKind][] = [
  [`${FIELDS}.related.OneToOneField`, "one-to-one"],
  [`${FIELDS}.related.ManyToManyField`, "many-to-many"],
  ["django.contrib.contenttypes.fields.GenericRelation", "generic-relation"],
  ["django.contrib.contenttypes.fields.GenericForeignKey", "generic-key"],
  [`${FIELDS}.related.ForeignKey`, "foreign-key"],
  [`${FIELDS}.related.RelatedField`, "opaque"],
  [`${FIELDS}.Field`, "value"],
];

export function isRelation({ kind }: DjangoField): boolean {
  return kind !== "value" && kind !== "opaque" && kind !== "generic-key";
}

/** It may lead to any model, and give that one a name. */
export function isOpaqueRelation({ kind, fieldClass, options }: DjangoField): boolean {
  const isRelated = !!fieldClass && !!ancestorNamed(fieldClass, `${FIELDS}.related.RelatedField`);
  return kind === "opaque" && (isRelated || options.values.has("related_name"));
}

/** It has a column that holds the key, and so an attribute `name_id`. */
export function hasKeyColumn({ kind }: DjangoField): boolean {
  return kind === "foreign-key" || kind === "one-to-one";
}

export const ownFields = memoised((owner: ClassInfo): readonly DjangoField[] =>
  [...bodyOf(runTimeClass(owner))].flatMap(([name, declaration]) => readField(owner, name, declaration) ?? []),
);

function readField(owner: ClassInfo, name: string, declaration: Declaration): DjangoField | undefined {
  const call = asCall(writtenValue(declaration));
  if (!call || isDunder(name)) return undefined;
  const direct = classNamedBy(calleeOf(call));
  const made = madeBy(call);
  const fieldClass = made.kind === TypeKind.Instance ? made.cls : null;
  const known = fieldClass && KINDS.find(([fullName]) => ancestorNamed(fieldClass, fullName))?.[1];
  if (!known && !mayContribute(made, call)) return undefined;
  // A helper, or a subclass with its own `__init__`, may set any option.
  const hasOwnInit =
    direct &&
    ancestorsOf(direct).some((one) => !one.standardName && !libraryOf(one.module) && bodyOf(one).has("__init__"));
  const options = mergeOptions([callOptions(call), { ...NO_OPTIONS, isOpen: !direct || hasOwnInit === true }]);
  const target = direct ? (options.values.get("to") ?? positionalsOf(call)[0]) : undefined;
  return {
    name,
    owner,
    declaration,
    kind: known ?? "opaque",
    fieldClass,
    options,
    target: lazy(() => (target ? targetOf(target) : null), null),
  };
}

/** Django lets any object with `contribute_to_class` add what it likes. */
function mayContribute(made: Type, call: Written<CallNode>): boolean {
  if (made.kind === TypeKind.Union) return membersOf(made).some((one) => mayContribute(one, call));
  if (made.kind !== TypeKind.Instance)
    return made === UNKNOWN && !calledName(call).startsWith("django.") && !isManagerCall(call);
  if (ancestorNamed(made.cls, BASE_MANAGER)) return false;
  return made.cls.is(ClassFlag.UnknownBase) || findInClass(made.cls, "contribute_to_class") !== undefined;
}

function isManagerCall({ node: { callee } }: Written<CallNode>): boolean {
  return callee.kind === NodeKind.Attribute && callee.name === "as_manager";
}

function targetOf(written: Written): ReturnType<DjangoField["target"]> {
  const { node, scope } = followed(written);
  const isSetting = node.kind === NodeKind.Attribute && node.name === "AUTH_USER_MODEL";
  const call = asCall(written);
  const isFetched =
    calledName(call) === "django.contrib.auth.get_user_model" ||
    (call && positionalsOf(call).some((one) => textOf(one) === "AUTH_USER_MODEL"));
  if (isSetting || isFetched) return "user";
  if (node.kind === NodeKind.String) return node.value === "self" ? "self" : modelNamed(node.value, moduleOf(scope));
  const named = classNamedBy(written);
  return named ? importedClass(named) : null;
}

/** The model that the relation leads to, for the model that has it. */
export function relatedModel(field: DjangoField, holder: ClassInfo): DjangoModel | null {
  const target = field.target();
  const declaring = djangoModelOf(field.owner)?.isAbstract === false ? field.owner : holder;
  if (target === "self") return djangoModelOf(declaring);
  const cls = target === "user" ? userModel(anchorOf(holder.module)) : target;
  return cls && djangoModelOf(cls);
}

/** A class from elsewhere that may add attributes of its own, named after the field. */
export function mayAddNames({ kind, fieldClass }: DjangoField): boolean {
  const hook = fieldClass && findInClass(fieldClass, "contribute_to_class");
  return kind === "opaque" || (!!hook && !libraryOf(hook.owner.module));
}

/** The field's class puts a descriptor of its own on this side of it, or on the far side of a relation. */
export function hasOwnDescriptor({ fieldClass }: DjangoField, side: "near" | "far"): boolean {
  const hooks =
    side === "near"
      ? ["descriptor_class", "forward_related_accessor_class", "contribute_to_class"]
      : ["related_accessor_class", "contribute_to_related_class"];
  const foreign = (fieldClass ? ancestorsOf(fieldClass) : []).filter(
    (one) => !one.standardName && !libraryOf(one.module),
  );
  return foreign.some((one) => hooks.some((name) => bodyOf(runTimeClass(one)).has(name)));
}

/** Django's own class that the field is, or derives from. */
export function standardClassName({ fieldClass }: DjangoField): string {
  return (fieldClass && ancestorsOf(fieldClass).find(({ module }) => libraryOf(module))?.name) ?? "";
}
