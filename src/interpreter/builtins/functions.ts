/** The functions of the standard library that call special methods, or that leave what they decorate as it is. */

import { getAttribute, optionalAttribute, setAttribute } from "../object-model/attributes.ts";
import { callSpecial, isNative, trySpecial } from "../object-model/calls.ts";
import { instanceCheck, subclassCheck } from "../object-model/class-tests.ts";
import {
  formatOf,
  hashOf,
  hasSpecial,
  indexOf,
  lengthOf,
  reprOf,
  strOf,
  truthOf,
} from "../object-model/conversions.ts";
import { awaitValue, iterate, iteratorOf } from "../object-model/iteration.ts";
import { lookUp } from "../object-model/lookup.ts";
import { binary, fromTruth } from "../object-model/operators.ts";
import type { Frame } from "../state/frame.ts";
import { handOver, isOwn, isTracked, opaqueCall, opaqueOperation, open } from "../state/heap.ts";
import { raise, typeError } from "../state/raising.ts";
import { run } from "../state/run.ts";
import {
  ANYTHING,
  type Arguments,
  ClassValue,
  FunctionValue,
  MAYBE,
  Native,
  NOT_IMPLEMENTED,
  Table,
  type Value,
} from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { isAbstractClass, markAbstract } from "./abstract-classes.ts";
import { isExactly, some } from "./classes.ts";
import { dataclass, field, replace } from "./dataclasses.ts";
import { cached, fspath, heappush, mathFunctions, newClass, operatorFunctions, weakReference } from "./modules.ts";
import { namedTupleFromCall, namedTupleFromFields } from "./named-tuples.ts";
import { type Methods, methodTables, taking } from "./natives.ts";
import { ordering } from "./sequences.ts";

const identity = taking(1, 1, (value) => value);
const exit = (): Value => raise("SystemExit");

function getattr(owner: Value, name: Value, fallback?: Value): Value {
  if (typeof name !== "string") return opaqueOperation(owner, fallback ?? null);
  if (fallback === undefined) return getAttribute(owner, name);
  const found = optionalAttribute(owner, name);
  return found === undefined ? fallback : found === MAYBE ? opaqueOperation(fallback) : found;
}

function hasattr(owner: Value, name: Value): Value {
  if (typeof name !== "string") return opaqueOperation(owner);
  const found = optionalAttribute(owner, name);
  return fromTruth(found === MAYBE ? undefined : found !== undefined);
}

function setattr(owner: Value, name: Value, value?: Value): Value {
  if (typeof name === "string") setAttribute(owner, name, value);
  else {
    handOver(owner);
    opaqueOperation(value ?? null);
  }
  return null;
}

function vars(owner: Value): Value {
  const found = optionalAttribute(owner, "__dict__");
  if (found === undefined)
    typeError("invalid-slots", `\`vars\` needs a \`__dict__\`, which ${subject(owner)} lacks`, { subject: owner });
  return found === MAYBE ? ANYTHING : found;
}

/** Code that reaches variables by their names. */
function reflect(args: Arguments): Value {
  for (let frame: Frame | null = run().frame; frame; frame = frame.parent) open(frame.variables);
  return opaqueCall(args);
}

/** A frame gives access to the namespace of a class body that is running. */
function reachFrames(args: Arguments): Value {
  for (const frame of run().stack) if (frame.kind === "class") open(frame.variables);
  return opaqueCall(args);
}

function sum(iterable: Value, start: Value = 0): Value {
  const items = iterate(iterable);
  return items ? items.reduce((total, item) => binary("+", total, item), start) : opaqueOperation(start);
}

function quantifier(decisive: boolean) {
  return taking(1, 1, (iterable) => {
    for (const item of iterate(iterable) ?? [ANYTHING]) {
      const truth = truthOf(item);
      if (truth !== !decisive) return fromTruth(truth);
    }
    return !decisive;
  });
}

function power(base: Value, exponent: Value, modulus: Value = null): Value {
  if (modulus === null) return binary("**", base, exponent);
  return opaqueOperation(base, exponent, modulus, trySpecial(base, "__pow__", exponent, modulus) ?? null);
}

function listNames(value: Value): Value {
  opaqueOperation(...(iterate(callSpecial(value, "__dir__", "cannot be listed")) ?? []));
  return some("list");
}

function markRuntimeCheckable(cls: Value): Value {
  if (cls instanceof ClassValue && isOwn(cls.namespace)) cls.isRuntimeCheckable = true;
  else handOver(cls);
  return cls;
}

function print(args: Arguments): Value {
  args.positional.forEach(strOf);
  opaqueOperation(...args.keywords.values());
  return null;
}

function openFile(args: Arguments): Value {
  opaqueCall(args);
  return some("?", { swallowsNothing: true });
}

function special(name: string, inability: string) {
  return taking(1, 1, (value) => callSpecial(value, name, inability));
}

/** `wraps` copies the attributes of the function, among them the mark of an abstract one. */
function wraps(wrapped: Value): Value {
  const copy = (wrapper: Value): Value => {
    if (!(wrapper instanceof FunctionValue)) return opaqueOperation(wrapper, wrapped);
    wrapper.attributes ??= new Table();
    const copied = wrapped instanceof FunctionValue ? wrapped.attributes?.cells : undefined;
    for (const [name, value] of copied ?? []) wrapper.attributes.cells.set(name, value);
    wrapper.attributes.cells.set("__wrapped__", wrapped);
    open(wrapper.attributes);
    return wrapper;
  };
  return new Native("wraps", taking(1, 1, copy));
}

/** The mark promises that classes gain members, in ways that are not worth following. */
function markTransform(builder: Value): Value {
  if (builder instanceof FunctionValue) builder.isReplaced = true;
  else if (builder instanceof ClassValue && isOwn(builder.namespace)) builder.transformsClasses = true;
  return builder;
}

function totalOrdering(cls: Value): Value {
  if (!(cls instanceof ClassValue) || !isTracked(cls.namespace)) return opaqueCall([cls]);
  const names = ["__lt__", "__le__", "__gt__", "__ge__"];
  const absent = names.filter((name) => isNative(lookUp(cls, name), `object.${name}`));
  const root = names.find((name) => !absent.includes(name));
  const derived = taking(2, 2, (self, other) => {
    const result = root === undefined ? undefined : trySpecial(self, root, other);
    return result === NOT_IMPLEMENTED ? result : opaqueOperation(self, other);
  });
  for (const name of absent) cls.namespace.cells.set(name, new Native(`${cls.name}.${name}`, derived, "instance"));
  return cls;
}

function builtins(): Methods {
  return {
    getattr: taking(2, 3, getattr),
    hasattr: taking(2, 2, hasattr),
    setattr: taking(3, 3, setattr),
    delattr: taking(2, 2, setattr),
    vars: taking(1, 1, vars, reflect),
    locals: reflect,
    globals: reflect,
    exec: reflect,
    eval: reflect,
    isinstance: taking(2, 2, (value, classes) => fromTruth(instanceCheck(value, classes))),
    issubclass: taking(2, 2, (value, classes) => fromTruth(subclassCheck(value, classes))),
    callable: taking(1, 1, (value) => fromTruth(hasSpecial(value, "__call__"))),
    len: taking(1, 1, lengthOf),
    hash: taking(1, 1, hashOf),
    id: () => some("int"),
    repr: taking(1, 1, reprOf),
    format: taking(1, 2, (value, spec = "") => formatOf(value, spec)),
    print,
    open: openFile,
    iter: taking(1, 1, (value) => iteratorOf(value) ?? opaqueOperation(value)),
    next: special("__next__", "is not an iterator"),
    abs: special("__abs__", "has no absolute value"),
    round: taking(1, 2, (value, ...digits) => callSpecial(value, "__round__", "cannot be rounded", ...digits)),
    divmod: taking(2, 2, (left, right) => binary("divmod", left, right)),
    pow: taking(2, 3, power),
    dir: taking(1, 1, listNames),
    ...Object.fromEntries(
      ["bin", "oct", "hex", "chr"].map((name) => [name, taking(1, 1, (value) => formatOf(indexOf(value), ANYTHING))]),
    ),
    sum: taking(1, 2, sum),
    sorted: ordering("<", () => some("list")),
    min: ordering("<", () => ANYTHING),
    max: ordering(">", () => ANYTHING),
    any: quantifier(true),
    all: quantifier(false),
    exit,
    quit: exit,
  };
}

/** By module. */
export const FUNCTIONS = methodTables(() => ({
  builtins: builtins(),
  sys: { exit, _getframe: reachFrames },
  inspect: { currentframe: reachFrames, isabstract: taking(1, 1, isAbstractClass) },
  abc: { abstractmethod: taking(1, 1, markAbstract) },
  typing: {
    final: identity,
    override: identity,
    runtime_checkable: taking(1, 1, markRuntimeCheckable),
    cast: taking(2, 2, (_, value) => value),
    dataclass_transform: () => new Native("dataclass_transform", taking(1, 1, markTransform)),
    NamedTuple: taking(2, 2, namedTupleFromFields),
  },
  enum: { unique: identity },
  dataclasses: { dataclass, field, replace },
  collections: { namedtuple: namedTupleFromCall },
  functools: {
    cache: cached,
    lru_cache: cached,
    wraps: taking(1, 1, wraps),
    total_ordering: taking(1, 1, totalOrdering),
  },
  _operator: operatorFunctions(),
  math: mathFunctions(),
  os: { fspath: taking(1, 1, fspath) },
  _heapq: { heappush: taking(2, 2, heappush) },
  types: { new_class: taking(1, 3, newClass) },
  weakref: { ref: weakReference, ReferenceType: weakReference },
  _weakref: { proxy: weakReference },
  "asyncio.runners": {
    run: taking(1, 1, (main) => (isExactly(main, "types.CoroutineType") ? awaitValue(main) : opaqueCall([main]))),
  },
}));
