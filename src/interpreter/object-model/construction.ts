/** `type.__call__`, and what `object.__new__` and `object.__init__` demand. */

import { builtin, isSubclass, typeOf } from "../builtins/classes.ts";
import { constructBuiltin } from "../builtins/constructors.ts";
import { opaqueCall, release } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { noteSkipped } from "../state/trace.ts";
import { ANYTHING, type Arguments, ClassValue, Instance, isUnknown, Table, type Value } from "../state/values.ts";
import { listed, subject } from "../state/wording.ts";
import { bind, call, isNative, specialMethod } from "./calls.ts";
import { lookUp, mayChangeClass, ownEntry } from "./lookup.ts";

/** Allocate, then initialise only if an instance of `cls` came back. */
export function instantiateClass(cls: ClassValue, args: Arguments): Value {
  const shortcut = cls.stub ? constructBuiltin(cls, args) : undefined;
  if (shortcut !== undefined) return shortcut;
  const allocator = lookUp(cls, "__new__") ?? ANYTHING;
  if (isUnknown(allocator)) {
    release(cls);
    return opaqueCall(args);
  }
  const made = call(bind(allocator, undefined, cls), args.withFirst(cls));
  const isInstance = isSubclass(typeOf(made), cls);
  if (isInstance === undefined) return opaqueCall(args.withFirst(made));
  if (isInstance) initialise(made, args);
  else noteSkipped(`${cls.name}.__init__`, `\`__new__\` returns ${subject(made)}, not an instance of \`${cls.name}\``);
  return made;
}

export function initialise(made: Value, args: Arguments): void {
  const initialiser = specialMethod(made, "__init__") ?? null;
  const { doubts } = run();
  const result = call(initialiser, args);
  // The part that was not followed may have chosen another class for it.
  if (made instanceof Instance && run().doubts > doubts && mayChangeClass(made.cls)) made.cls = builtin("?");
  if (result === null || typeOf(result) === null) return;
  typeError("invalid-special-method", `\`__init__\` must return \`None\`, and returns ${subject(result)}`, {
    callee: initialiser,
  });
}

/** Whether `cls` has something other than `object`'s method; undefined if that is not known. */
function overrides(cls: ClassValue, name: string): boolean | undefined {
  const entry = lookUp(cls, name);
  return isUnknown(entry) ? undefined : !isNative(entry, `object.${name}`);
}

/** Each of the two tolerates arguments only if it is not overridden and the other one is. */
function refuseExcess(cls: ClassValue, args: Arguments, name: string, other: string): void {
  const [keyword] = args.keywords.keys();
  if (args.positional.length <= 1 && keyword === undefined) return;
  const isOverridden = overrides(cls, name);
  if (!isOverridden && (isOverridden === undefined || overrides(cls, other) !== false)) return;
  const kind = args.positional.length > 1 ? "too-many-arguments" : "unexpected-keyword";
  const given = args.positional.length > 1 ? `${args.positional.length - 1} more` : `\`${keyword}\``;
  const message = isOverridden
    ? `\`object.${name}\` takes only the ${name === "__new__" ? "class" : "instance"}, and is given ${given}`
    : `\`${cls.name}\` takes no arguments, as it defines neither \`__new__\` nor \`__init__\``;
  typeError(kind, message, { name: kind === "unexpected-keyword" ? keyword : undefined, subject: args.positional[0] });
}

/** The class that a builtin's `__new__` is to allocate, if that is known. */
export function allocatedClass(owner: ClassValue, args: Arguments): ClassValue | null {
  const [cls] = args.positional;
  const name = `${owner.name}.__new__`;
  if (cls === undefined && !args.hasMorePositional) typeError("missing-argument", `\`${name}\` is given no class`);
  if (cls === undefined || typeOf(cls) === null) return null;
  if (!(cls instanceof ClassValue) || isSubclass(cls, owner) === false)
    return typeError(
      "invalid-special-method",
      `\`${name}\` needs a subclass of \`${owner.name}\`, not ${subject(cls)}`,
    );
  return cls;
}

export function objectNew(owner: ClassValue, args: Arguments): Value {
  const cls = allocatedClass(owner, args);
  if (cls === null) return opaqueCall(args);
  const builtinBase = cls.mro.find((one) => one.facts?.newTakes !== undefined);
  if (builtinBase)
    typeError(
      "invalid-special-method",
      `\`object.__new__\` cannot allocate \`${cls.name}\`, which derives from \`${builtinBase.name}\``,
      {
        help: "call `super().__new__`",
      },
    );
  refuseExcess(cls, args, "__new__", "__init__");
  if (cls.abstractNames.length > 0 && ownEntry(cls, "__abstractmethods__") === undefined) {
    const message = `\`${cls.name}\` cannot be instantiated, as it does not implement ${listed(cls.abstractNames)}`;
    typeError("abstract-instantiation", message, { subject: cls });
  }
  return allocate(cls);
}

export function allocate(cls: ClassValue): Instance {
  const made = new Instance(cls);
  made.slots = new Table();
  if (cls.mro.some((one) => one.isOpaque)) release(made);
  // A finaliser runs at a time that is not known.
  release(lookUp(cls, "__del__"));
  return made;
}

export function objectInit(args: Arguments): Value {
  const [self] = args.positional;
  const cls = self === undefined ? null : typeOf(self);
  if (cls) refuseExcess(cls, args, "__init__", "__new__");
  return null;
}
