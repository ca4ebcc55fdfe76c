/** `super()` in all its forms, and reading an attribute through it. */

import { isDunder } from "../../binding/scope.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { isSubclass, some, typeOf } from "../builtins/classes.ts";
import type { Frame } from "../state/frame.ts";
import { opaqueCall, opaqueOperation, read } from "../state/heap.ts";
import { raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import { ANYTHING, type Arguments, ClassValue, type Instance, isUnknown, orElse, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { missing } from "./attributes.ts";
import { bind } from "./calls.ts";
import { isRealInstance } from "./class-tests.ts";
import { lookUp } from "./lookup.ts";

export function makeSuper(args: Arguments): Value {
  if (args.are(0)) return implicitSuper();
  if (args.are(1) && args.positional[0] instanceof ClassValue) return some("super", { after: args.positional[0] });
  return args.are(2) ? boundSuper(args.positional[0], args.positional[1]) : opaqueCall(args);
}

/** The class comes from the `__class__` cell, and the object from the first parameter of the running function. */
function implicitSuper(): Value {
  let frame = run().frame;
  for (; frame.kind === "inline" && frame.callee === null && frame.parent; frame = frame.parent)
    if (frame.isOwnFunction)
      typeError(
        "invalid-super",
        "`super()` without arguments does not work inside this comprehension, which is a function of its own",
      );
  const first = frame.callee?.parameters[0];
  if (frame.callee === null) return ANYTHING;
  if (first === undefined || first.kind > ParameterKind.Standard)
    return raise("RuntimeError", {
      kind: "invalid-super",
      message: "`super()` without arguments needs the first parameter of the function that directly contains it",
    });
  const receiver = orElse(read(frame.variables, first.name), ANYTHING);
  let body: Frame | null = frame;
  while (body && body.kind !== "class") body = body.parent;
  if (body === null)
    return raise("RuntimeError", {
      kind: "invalid-super",
      message: "`super()` without arguments works only inside a class",
    });
  return boundSuper(body.cell?.internals.cls ?? ANYTHING, receiver);
}

function boundSuper(after: Value, receiver: Value): Value {
  if (typeOf(after) !== null && !(after instanceof ClassValue))
    typeError("invalid-super", `the first argument of \`super\` must be a class, not ${subject(after)}`);
  const type = typeOf(receiver);
  if (!(after instanceof ClassValue) || type === null || receiver === null) return opaqueCall([receiver]);
  const asClass = receiver instanceof ClassValue ? isSubclass(receiver, after) : false;
  const asInstance = isSubclass(type, after);
  if (asClass || asInstance) return some("super", { after, receiver, start: asClass ? receiver : type });
  // A proxy may claim another `__class__`.
  if (asClass === undefined || asInstance === undefined || isRealInstance(receiver, after) === undefined)
    return opaqueCall([receiver]);
  const isRebuilt = type.mro.some((one) => one.statement !== null && one.statement === after.statement);
  return typeError(
    "invalid-super",
    `\`super\` starts after \`${after.name}\`, and ${subject(receiver)} does not derive from that class`,
    {
      subject: receiver,
      help: isRebuilt
        ? `\`${after.name}\` was built a second time, as \`slots=True\` does, and \`super()\` still means the first; write \`super(${after.name}, self)\``
        : undefined,
    },
  );
}

/** Only the namespaces behind the class are searched: no instance attribute, and no `__getattr__`. */
export function superAttribute(proxy: Instance, name: string): Value {
  const { after, receiver, start } = proxy.internals;
  if (after !== undefined && receiver === undefined && !isDunder(name))
    missing(proxy, name, ": with one argument, it is bound to nothing");
  if (!(after instanceof ClassValue) || !(start instanceof ClassValue) || receiver === undefined)
    return opaqueOperation(proxy);
  const entry = lookUp(start, name, after);
  if (isUnknown(entry)) return opaqueCall([receiver]);
  if (entry !== undefined) return bind(entry, receiver === start ? undefined : receiver, start);
  if (isDunder(name) && OWN_ATTRIBUTES.test(name)) return opaqueOperation(receiver);
  const message = `no class after \`${after.name}\` in the MRO of \`${start.name}\` has \`${name}\``;
  return raise("AttributeError", { kind: "missing-attribute", message, subject: proxy, name });
}

/** What a `super` object has itself, or every class has without its namespace showing it here. */
const OWN_ATTRIBUTES = /^__(?:class|self|self_class|thisclass|get|dict|weakref|annotations)__$/;
