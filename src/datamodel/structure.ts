/** The data model's answers to what `relations/` asks of a value. */

import { isDunder } from "../binding/scope.ts";
import type { Structure } from "../relations/structure.ts";
import { ClassFlag } from "../types/class-info.ts";
import { SILENT, type Site } from "../types/findings.ts";
import { type Type, TypeKind } from "../types/type.ts";
import { findAttribute, specialMethod } from "./attributes.ts";
import { asCallable } from "./invoke.ts";
import { findInClass, findMember } from "./lookup.ts";
import { writableType } from "./set-attribute.ts";

/** Attributes with such names that are data, which an instance or a class holds itself. */
const DATA_NAMES = new Set([
  "__name__",
  "__qualname__",
  "__module__",
  "__doc__",
  "__annotations__",
  "__dict__",
  "__dataclass_fields__",
]);

function read(value: Type, name: string, self: Type): Type | undefined {
  if (name === "__call__" && value.kind !== TypeKind.Instance) return asCallable(value);
  const isSpecial = isDunder(name) && !DATA_NAMES.has(name);
  if (value.kind === TypeKind.Class) {
    const own =
      isSpecial && value.instance.kind === TypeKind.Instance ? findInClass(value.instance.cls, name) : undefined;
    const isMethod =
      own === undefined || own.type().kind === TypeKind.Callable || own.type().kind === TypeKind.Overloaded;
    if (isSpecial && (isMethod || name === "__hash__") && name !== "__class_getitem__")
      return specialMethod(value, name);
  }
  if (value.kind !== TypeKind.Instance) return findAttribute(value, name);
  if (isSpecial && name === "__call__" && value.payload) return asCallable(value);
  if (isSpecial && !findMember(value.cls, name) && !value.cls.is(ClassFlag.UnknownBase)) return undefined;
  const findings: Site["findings"] = [];
  const type = findAttribute(value, name, { at: SILENT.at, findings }, self);
  return findings.some((finding) => finding.kind === "bad-receiver") ? undefined : type;
}

export const DATA_MODEL: Structure = { read, write: writableType, asCallable: (value) => asCallable(value) };
