/** The methods of `object` and `type`. */

import { universe } from "../../types/universe.ts";
import { refuseExcess } from "../object-model/arguments.ts";
import { genericGet, genericSet, refuseWrite } from "../object-model/attributes.ts";
import { call, trySpecial } from "../object-model/calls.ts";
import { objectInitSubclass, typeInit, typeNew } from "../object-model/class-creation.ts";
import { isRealInstance, isRealSubclass } from "../object-model/class-tests.ts";
import { instantiateClass, objectInit, objectNew } from "../object-model/construction.ts";
import { objectFormat, reprOf, truthOf } from "../object-model/conversions.ts";
import { fromTruth, isIdentical, negated } from "../object-model/operators.ts";
import { opaqueCall, opaqueOperation, release } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import {
  ANYTHING,
  type Arguments,
  ClassValue,
  Instance,
  isUnknown,
  NOT_IMPLEMENTED,
  type Value,
} from "../state/values.ts";
import { builtin, dict, some, typeOf } from "./classes.ts";
import { type Methods, methodTables, taking } from "./natives.ts";

/** The count includes the receiver. */
function exactly(name: string, count: number, body: (...values: Value[]) => Value) {
  return taking(count, count, body, (args) => {
    const given = args.positional.length;
    if (given > count) refuseExcess(name, count, given);
    return args.are(given)
      ? typeError("missing-argument", `\`${name}\` takes ${count} arguments, and is given ${given}`)
      : opaqueCall(args);
  });
}

function accessors(owner: "object" | "type"): Methods {
  const isForClasses = owner === "type";
  const access = (self: Value, name: Value, work: (type: ClassValue, name: string) => Value): Value => {
    const type = typeOf(self);
    const isGeneric = self instanceof ClassValue ? isForClasses : self instanceof Instance && !isForClasses;
    return type && isGeneric && typeof name === "string" ? work(type, name) : opaqueCall([self]);
  };
  const set = (self: Value, name: Value, value?: Value): Value => {
    if (self instanceof ClassValue && !isForClasses && typeof name === "string" && universe().target.minor < 13)
      refuseWrite(self, name, "`object.__setattr__` does not apply to a class", "TypeError");
    const result = access(self, name, (type, key) => {
      genericSet(self, type, key, value);
      return null;
    });
    if (result !== null) release(value);
    return null;
  };
  return {
    __getattribute__: exactly(`${owner}.__getattribute__`, 2, (self, name) =>
      access(self, name, (type, key) => genericGet(self, type, key)),
    ),
    __setattr__: exactly(`${owner}.__setattr__`, 3, set),
    __delattr__: exactly(`${owner}.__delattr__`, 2, set),
  };
}

function notEqual(self: Value, other: Value): Value {
  const equal = trySpecial(self, "__eq__", other) ?? null;
  if (equal === NOT_IMPLEMENTED) return equal;
  return isUnknown(equal) ? equal : fromTruth(negated(truthOf(equal)));
}

function equal(self: Value, other: Value): Value {
  const isSame = isIdentical(self, other);
  return isSame === undefined ? opaqueOperation() : isSame || NOT_IMPLEMENTED;
}

function classTest(test: (value: Value, cls: ClassValue) => boolean | undefined) {
  return taking(2, 2, (cls, value) => fromTruth(cls instanceof ClassValue ? test(value, cls) : undefined));
}

const unordered = (): Value => NOT_IMPLEMENTED;

export const OBJECT_METHODS = methodTables(() => ({
  object: {
    ...accessors("object"),
    __new__: (args: Arguments) => objectNew(builtin("object"), args),
    __init__: objectInit,
    __init_subclass__: objectInitSubclass,
    __subclasshook__: unordered,
    __eq__: taking(2, 2, equal),
    __ne__: taking(2, 2, notEqual),
    __lt__: unordered,
    __le__: unordered,
    __gt__: unordered,
    __ge__: unordered,
    __hash__: () => some("int"),
    __repr__: () => some("str"),
    __str__: taking(1, 1, reprOf),
    __format__: taking(2, 2, objectFormat),
    __dir__: opaqueCall,
    __sizeof__: opaqueCall,
    __reduce__: opaqueCall,
    __reduce_ex__: opaqueCall,
    __getstate__: opaqueCall,
  },
  type: {
    ...accessors("type"),
    __new__: typeNew,
    __init__: typeInit,
    __prepare__: () => dict(),
    __call__: (args: Arguments) => {
      const [cls] = args.positional;
      return cls instanceof ClassValue ? instantiateClass(cls, args.rest) : opaqueCall(args);
    },
    __instancecheck__: classTest(isRealInstance),
    __subclasscheck__: classTest(isRealSubclass),
    __repr__: () => some("str"),
  },
  "types.GenericAlias": {
    __call__: (args: Arguments) => {
      const [alias] = args.positional;
      return call((alias instanceof Instance && alias.internals.origin) || ANYTHING, args.rest);
    },
  },
}));
