/** The attributes that CPython itself gives to classes and instances. */

import { opaqueOperation } from "../machine/heap.ts";
import { ClassValue, Instance, MAYBE, UNKNOWN, type Value } from "../machine/values.ts";
import { isDunder, lookUp, ownEntry } from "../protocols/lookup.ts";
import { dictOver, sequence, some } from "./classes.ts";

/** Set by `type`, `typing`, `abc` or `dataclasses`, in ways that are not modelled. */
const UNMODELLED =
  /^__(?:annotat\w+|weakref|orig_\w+|parameters|type_params|abstractmethods|dataclass_\w+|protocol_attrs|non_callable_proto_members|class_getitem_cache|final|replace|setstate|slotnames|objclass|module|firstlineno|static_attributes|classdictcell)__$/;

/** Undefined where the ordinary lookup decides. */
export function intrinsicAttribute(value: Value, type: ClassValue, name: string): Value | undefined {
  const kept = value instanceof Instance ? keptInside(value, name) : undefined;
  // Stubs leave out private names.
  const isPrivateToLibrary =
    name.startsWith("_") && (value instanceof ClassValue ? value : type).stub !== null && value !== null;
  if (kept === undefined && isPrivateToLibrary && !isDunder(name) && type.knownAs !== "object")
    return opaqueOperation(value);
  if (kept !== undefined || !isDunder(name)) return kept;
  if (value instanceof ClassValue) {
    const own = ofClass(value, name);
    if (own !== undefined) return own;
  }
  if (lookUp(type, name) !== undefined) return undefined;
  if (name === "__class__") return type;
  if (name === "__dict__" && value instanceof Instance && type.layout.hasDict) {
    const view = dictOver(value.attributes);
    view.internals = { of: value };
    return view;
  }
  const holder = value instanceof ClassValue ? value : type;
  if (lookUp(holder, name) !== undefined) return undefined;
  // Stubs do not list all the special names of a builtin.
  const isBuiltin = holder.mro.some((one) => one.stub && one.knownAs !== "object" && !one.facts?.isPython);
  const isOnLibraryClass =
    holder.stub !== null ||
    holder.enumMembers !== null ||
    holder.mro.some((one) => one.knownAs.startsWith("typing.") && name === "__slots__");
  const isUnsure =
    name === "__dict__" ? type.layout.hasDict !== false : isBuiltin || isOnLibraryClass || UNMODELLED.test(name);
  return isUnsure ? opaqueOperation(value) : undefined;
}

function keptInside({ internals, cls }: Instance, name: string): Value | undefined {
  if (name === "fget" || name === "fset" || name === "fdel") return internals[name];
  if (internals.wrapped !== undefined && (isDunder(name) || name.startsWith("cache_"))) return UNKNOWN;
  if (name === "__func__") return internals.callee;
  // They take over the attributes of what they wrap.
  return internals.callee !== undefined && !cls.stub && isDunder(name) && lookUp(cls, name) === undefined
    ? UNKNOWN
    : undefined;
}

function ofClass(cls: ClassValue, name: string): Value | undefined {
  const isExact = !cls.mro.some(
    (one) => one.isOpaque || one.knownAs.startsWith("typing.") || one.knownAs.startsWith("enum."),
  );
  switch (name) {
    case "__name__":
      return cls.name === "?" || cls.isOpaque || cls.isRenamed ? some("str") : cls.name;
    case "__qualname__":
      return some("str", { outline: cls.name });
    case "__mro__":
      return isExact ? sequence("tuple", cls.mro) : opaqueOperation(cls);
    case "__bases__":
      return isExact ? sequence("tuple", cls.bases) : opaqueOperation(cls);
    case "__annotations__": {
      const entry = cls.stub || cls.ownMetaclass?.stub === null ? undefined : ownEntry(cls, name);
      return entry instanceof Instance ? entry : opaqueOperation();
    }
    case "__dict__":
      return some("types.MappingProxyType", { of: cls });
    case "__module__":
    case "__doc__": {
      const entry = cls.stub || cls.fields ? undefined : ownEntry(cls, name);
      return entry === undefined || entry === MAYBE ? UNKNOWN : entry;
    }
    default:
      return undefined;
  }
}
