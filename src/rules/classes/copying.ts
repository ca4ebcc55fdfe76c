/** Objects that `copy` and `pickle` cannot rebuild. Many classes are never copied, so mostly it is the call that is reported. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import type { Declaration } from "../../binding/scope.ts";
import { summaryOf } from "../../bodies/summarise.ts";
import { Op, type Term } from "../../bodies/summary.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { fileOf } from "../../query/modules.ts";
import { bindShape, writtenArguments } from "../../summaries/call-chains.ts";
import { Construction } from "../../summaries/construction.ts";
import { Hierarchy, type Placed } from "../../summaries/hierarchy.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import { effectsOf } from "../../summaries/run-time-classes.ts";
import { NO_ARGUMENTS, type Read, When } from "../../summaries/summary.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { InstanceType } from "../../types/type.ts";
import { plural } from "../phrases.ts";
import type { Details, Reporter } from "../reporter.ts";
import { cited } from "./class-fault.ts";
import type { MethodFault } from "./definitions.ts";

const COPIERS = new Set(["copy.copy", "copy.deepcopy"]);
const PICKLERS = new Set(["pickle.dumps", "pickle.dump"]);

export function isRebuilder(origin: string | null): boolean {
  return origin !== null && (COPIERS.has(origin) || PICKLERS.has(origin));
}

export function checkRebuilt(call: CallNode, origin: string, { cls }: InstanceType, reporter: Reporter): void {
  if (cls.module.isStub || !isPlainlyBuilt(cls)) return;
  const hierarchy = new Hierarchy(cls);
  if (rebuildsItself(hierarchy, COPIERS.has(origin) ? [`__${origin.slice("copy.".length)}__`] : [])) return;
  const notes = cls.derivesFromKnown("BaseException")
    ? exceptionProblem(hierarchy)
    : (allocatorProblem(hierarchy) ?? proxyProblem(hierarchy));
  const action = COPIERS.has(origin) ? "copied" : "unpickled";
  if (notes)
    reporter.reportUnlessKnown("broken-copy", call, `an instance of \`${cls.name}\` cannot be ${action}`, notes);
}

function rebuildsItself(hierarchy: Hierarchy, copiers: readonly string[]): boolean {
  const isWritten = (hook: string): boolean => hierarchy.find(hook)?.owner.isNative === false;
  return ["__reduce__", "__reduce_ex__", ...copiers].some(isWritten) || isRegistered(hierarchy.cls);
}

function isRegistered({ module }: ClassInfo): boolean {
  const { scope } = fileOf(module);
  return scope.execution.calls.some(({ callee }) => originOf(callee, scope) === "copyreg.pickle");
}

/** An exception is rebuilt by calling its class with its `args`, which the last `super().__init__` has set. */
function exceptionProblem(hierarchy: Hierarchy): Details | null {
  const initialiser = hierarchy.method("__init__");
  const construction = Construction.of(hierarchy);
  if (!initialiser || construction.isOpen || construction.writes.has("args")) return null;
  const handed = [...construction.ran.values()].flatMap((step) =>
    step.method.summary().effects.flatMap((effect) => {
      const isLast =
        effect.is === "call" && effect.name === "__init__" && hierarchy.target(effect, step.owner)?.owner.isNative;
      return isLast ? effect : [];
    }),
  );
  const [call, another] = handed;
  if (!call || another || call.shape.star !== "none") return null;
  const count = call.shape.positional;
  const given = writtenArguments({ ...NO_ARGUMENTS, positional: count + 1 });
  if (!("is" in bindShape(initialiser.method.summary().parameters, given))) return null;
  return {
    notes: [
      ["it is rebuilt by calling its class with `args`, which holds ", plural(count, "item")],
      [...cited(initialiser), " does not take that, so CPython raises TypeError"],
    ],
    help: "pass all the arguments to `super().__init__`, or define `__reduce__`",
  };
}

function allocatorProblem(hierarchy: Hierarchy): Details | null {
  const allocator = hierarchy.method("__new__");
  if (
    !allocator ||
    allocator.method.isWrapped ||
    ["__getnewargs__", "__getnewargs_ex__"].some((name) => hierarchy.find(name))
  )
    return null;
  const problem = bindShape(
    allocator.method.summary().parameters,
    writtenArguments({ ...NO_ARGUMENTS, positional: 1 }),
  );
  if (!("is" in problem) || problem.is !== "missing") return null;
  return {
    notes: [[...cited(allocator), ` is called without ${listed(problem.names)}, so CPython raises TypeError`]],
    help: "define `__getnewargs__`",
  };
}

/** The new, empty instance is asked for `__setstate__`. */
function proxyProblem(hierarchy: Hierarchy): Details | null {
  const hook = hierarchy.method("__getattr__");
  if (!hook || hook.method.isWrapped || hierarchy.find("__setstate__") || hierarchy.method("__new__")) return null;
  const read = firstReadOfInstance(hierarchy, hook);
  if (!read) return null;
  return {
    notes: [
      ["an empty instance is made first, and asked for `__setstate__`"],
      [...cited(hook, read.at), ` then reads \`${read.name}\`, which calls it again, so CPython raises RecursionError`],
    ],
    help: `raise AttributeError in \`__getattr__\` for \`"${read.name}"\``,
  };
}

/** Whatever a hook does before it may be there to guard against just this. A handler does not catch the recursion. */
function firstReadOfInstance(hierarchy: Hierarchy, { method }: Placed): Read | undefined {
  const [first] = method.definition ? effectsOf(method).effects : [];
  if (first?.is !== "read" || (first.when !== When.Always && first.when !== When.Guarded)) return undefined;
  const isUnconditional = first.path?.every(({ demands }) => demands[0].parameter === null) ?? true;
  return isUnconditional && (hierarchy.find(first.name)?.entry.is ?? "slot") === "slot" ? first : undefined;
}

/** Then the object is a record of data, which its users keep and copy. A proxy of a stream or a connection is not. */
function looksUpItems(hook: Declaration): boolean {
  const { parameters, terms } = summaryOf(bodyScope(hook));
  const isLookUp = ({ op, name, parts }: Term): boolean => {
    const [table, key] = op === Op.Subscript ? parts : op === Op.Test && name.endsWith("in") ? parts.toReversed() : [];
    return table?.op === Op.Attribute && key.op === Op.Read && key.definitions[0].term === parameters[1];
  };
  return terms.some(isLookUp);
}

/** Nothing in the package need copy a proxy for its users to. */
export function uncopyableProxy(cls: ClassInfo): MethodFault[] {
  const hierarchy =
    cls.ownMember("__getattr__") && isPlainlyBuilt(cls) && !cls.derivesFromKnown("type") ? new Hierarchy(cls) : null;
  const definition = hierarchy?.method("__getattr__")?.method.definition;
  const details =
    hierarchy && !rebuildsItself(hierarchy, ["__copy__", "__deepcopy__", "__getstate__"]) && proxyProblem(hierarchy);
  if (!definition || !details) return [];
  return [
    {
      rule: looksUpItems(definition) ? "broken-copy" : "uncopyable-proxy",
      definition,
      message: `an instance of \`${cls.name}\` cannot be copied or unpickled`,
      details,
    },
  ];
}
