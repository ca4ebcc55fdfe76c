/** `isinstance` and `issubclass`, which a metaclass may take over. */

import { isExactly, isSubclass, typeOf } from "../builtins/classes.ts";
import { itemsOf, opaqueOperation } from "../state/heap.ts";
import { doubt, typeError } from "../state/raising.ts";
import { ClassValue, Instance, isConstant, type Truth, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { optionalAttribute } from "./attributes.ts";
import { trySpecial } from "./calls.ts";
import { isPlainObject, truthOf } from "./conversions.ts";
import { lookUp } from "./lookup.ts";

const NO_SIDES: Instance["internals"] = {};

function check(value: Value, classes: Value, hook: string): Truth {
  const { left, right } =
    classes instanceof Instance && classes.cls.knownAs === "types.UnionType" ? classes.internals : NO_SIDES;
  if (isExactly(classes, "tuple") || (left && right)) {
    const items = left && right ? [left, right] : itemsOf(classes);
    if (items === null) return undefined;
    let truth: Truth = false;
    for (const item of items) if (truth === false) truth = check(value, item, hook);
    return truth;
  }
  if (hook === "__instancecheck__" && classes instanceof ClassValue && typeOf(value) === classes) return true;
  const result = trySpecial(classes, hook, value);
  if (result !== undefined) return truthOf(result);
  // Any object with `__bases__` passes for a class.
  if (optionalAttribute(classes, "__bases__") !== undefined && !isConstant(classes) && !isExactly(classes, "list"))
    return truthOf(opaqueOperation(classes));
  return typeError("missing-special-method", `${subject(classes)} is not a class to test against`, {
    subject: classes,
  });
}

export function instanceCheck(value: Value, classes: Value): Truth {
  return check(value, classes, "__instancecheck__");
}

export function subclassCheck(value: Value, classes: Value): Truth {
  return check(value, classes, "__subclasscheck__");
}

/** `type.__instancecheck__`, which also believes an object's own `__class__`. */
export function isRealInstance(value: Value, cls: ClassValue): Truth {
  const type = typeOf(value);
  const truth = isSubclass(type, cls);
  if (truth !== false || type === null) return truth;
  const mayPretend = lookUp(type, "__class__") !== undefined || !type.mro.every(hasPlainAccess);
  return mayPretend || cls.isOpaque ? undefined : false;
}

function hasPlainAccess(cls: ClassValue): boolean {
  return cls.stub !== null || !cls.namespace.cells.has("__getattribute__");
}

/** `type.__subclasscheck__`. */
export function isRealSubclass(value: Value, cls: ClassValue): Truth {
  if (value instanceof ClassValue) return isSubclass(value, cls) || (cls.isOpaque ? undefined : isSubclass(value, cls));
  if (isPlainObject(value) && optionalAttribute(value, "__bases__") === undefined)
    typeError("missing-special-method", `\`issubclass\` needs a class, and is given ${subject(value)}`, {
      subject: value,
    });
  doubt();
  return undefined;
}
