/** The attributes that CPython itself gives to classes and instances. */

import { isDunder } from "../../binding/scope.ts";
import { lookUp, ownEntry } from "../object-model/lookup.ts";
import { opaqueOperation } from "../state/heap.ts";
import { ANYTHING, ClassValue, Instance, MAYBE, type Value } from "../state/values.ts";
import { dictOver, sequence, some } from "./classes.ts";

/** Set by `type`, `typing`, `abc` or `dataclasses`, in ways that are not modelled. */
const UNMODELLED =
  /^__(?:annotat\w+|weakref|orig_\w+|parameters|type_params|abstractmethods|dataclass_\w+|protocol_attrs|non_callable_proto_members|class_getitem_cache|final|replace|setstate|slotnames|objclass|module|firstlineno|static_attributes|classdictcell)__$/;

/** Undefined where the ordinary lookup decides. */
export function intrinsicAttribute(value: Value, type: ClassValue, name: string): Value | undefined {
  const kept = value instanceof Instance ? keptInside(value, name) : undefined;
  if (kept !== undefined || !name.startsWith("_")) return kept;
  const holder = value instanceof ClassValue ? value : type;
  // Stubs leave out private names.
  if (!isDunder(name))
    return holder.stub && value !== null && holder.knownAs !== "object" ? opaqueOperation(value) : undefined;
  const own = value instanceof ClassValue ? ofClass(value, name) : undefined;
  if (own !== undefined || lookUp(type, name) !== undefined) return own;
  if (name === "__class__") return type;
  if (name === "__dict__" && value instanceof Instance && type.layout.hasDict) {
    const view = dictOver(value.attributes);
    view.internals = { of: value };
    return view;
  }
  return lookUp(holder, name) === undefined && mayHaveUnlisted(holder, name) ? opaqueOperation(value) : undefined;
}

/** Neither the stubs nor the models here list all the special names of the standard library's classes. */
function mayHaveUnlisted(cls: ClassValue, name: string): boolean {
  if (name === "__dict__") return cls.layout.hasDict !== false;
  if (cls.stub || cls.enumMembers || UNMODELLED.test(name)) return true;
  return cls.mro.some(
    ({ stub, knownAs, facts }) => stub && knownAs !== "object" && (!facts?.isPython || name === "__slots__"),
  );
}

function keptInside({ internals }: Instance, name: string): Value | undefined {
  if (name === "fget" || name === "fset" || name === "fdel") return internals[name];
  if (internals.wrapped !== undefined && (isDunder(name) || name.startsWith("cache_"))) return ANYTHING;
  return name === "__func__" ? internals.callee : undefined;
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
      return entry === undefined || entry === MAYBE ? ANYTHING : entry;
    }
    default:
      return undefined;
  }
}
