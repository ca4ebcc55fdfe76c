/**
 * The names of a module as code outside its own run sees them. Each is evaluated alone, when it is first asked for,
 * so a dependency costs only the names that are used from it, and no result depends on what was checked before.
 */

import { isDecoratedWith } from "../../binding/origins.ts";
import { type Binding, type Declaration, isImport, type Scope, SourceKind } from "../../binding/scope.ts";
import { reflectiveTargetsOf, replacesItself, storesIn } from "../../index/stores.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { Lazy } from "../../query/lazy.ts";
import { query } from "../../query/query.ts";
import { NodeKind, type Statement } from "../../syntax/nodes.ts";
import { libraryValue } from "../builtins/names.ts";
import { callWith } from "../object-model/calls.ts";
import { Frame } from "../state/frame.ts";
import { handOver, opaqueOperation } from "../state/heap.ts";
import type { Linked } from "../state/host.ts";
import { STATEMENT_FUEL } from "../state/limits.ts";
import { mentionsOf } from "../state/mentions.ts";
import { Raised } from "../state/raising.ts";
import { inFrame, Run, run, within } from "../state/run.ts";
import { ANYTHING, ClassValue, FunctionValue, Instance, isUnknown, ModuleValue, type Value } from "../state/values.ts";
import { defineClass } from "./classes.ts";
import { evaluate } from "./expressions.ts";
import { defineFunction } from "./functions.ts";

/** How many definitions may wait on one another. */
const MAX_DEPTH = 40;

const definitions = perAnalysis(() => new Map<Binding, Lazy<Value>>());
let depth = 0;

export function valueOfTarget(target: Linked): Value {
  if (!target) return ANYTHING;
  if ("path" in target) return new ModuleValue(target);
  const module = run().host.moduleOf(target.scope);
  if (module.origin === Origin.Typeshed || module.name === "typing_extensions") {
    const known = libraryValue(module, target);
    if (known !== undefined) return known;
    if (!target.declarations.every(isImport) || module.name === "typing_extensions") return ANYTHING;
  } else if (module.isStub) return ANYTHING;
  return settledValue(target, null);
}

/** The value of a name of a module that has finished running. `frame` is that run, if there was one. */
export function settledValue(binding: Binding, frame: Frame | null): Value {
  if (!isStable(binding) || storesIn(run().module, binding.name).onOthers) return ANYTHING;
  const isKept = frame?.variables.isOpen === false && !binding.declarations.some(isImport);
  const kept = isKept ? frame.variables.map?.get(binding.name) : undefined;
  const value = kept === undefined ? definitionOf(binding) : kept;
  // These are switches and placeholders, which other modules set.
  const isSwitch =
    (value === null || typeof value === "boolean") && binding.declarations[0].source.kind !== SourceKind.Class;
  return isSwitch || isUnknown(value) ? ANYTHING : value;
}

/** It has one meaning: one definition, a function and its overloads, or imports of one package. */
export function isStable({ declarations, isHidden, isAssignedElsewhere, scope, name }: Binding): boolean {
  const last = declarations.at(-1);
  if (last === undefined || isHidden || isAssignedElsewhere) return false;
  const star = scope.execution.starImports.at(-1);
  if (star && star.start > last.target.start && run().host.starImported(scope, name) !== undefined) return false;
  const isPackageImport = ({ source }: Declaration) => source.kind === SourceKind.Import && source.node.alias === null;
  return (
    declarations.every(isPackageImport) || declarations.every((one) => one === last || isDecoratedWith(one, "overload"))
  );
}

/** Thrown to the outermost definition, which evaluates this one first and starts again. */
class TooDeep {
  constructor(readonly binding: Binding) {}
}

export function definitionOf(binding: Binding): Value {
  if (depth > 0) return evaluateOnce(binding);
  const pending = [binding];
  for (;;) {
    try {
      const value = evaluateOnce(pending[pending.length - 1]);
      pending.pop();
      if (pending.length === 0) return value;
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      // Met twice, it lies on a cycle that is longer than the limit.
      if (pending.includes(error.binding)) definitions().set(error.binding, new Lazy<Value>(() => ANYTHING, ANYTHING));
      else pending.push(error.binding);
    }
  }
}

function evaluateOnce(binding: Binding): Value {
  let lazy = definitions().get(binding);
  if (lazy === undefined) {
    if (depth >= MAX_DEPTH) throw new TooDeep(binding);
    const { host } = run();
    const module = host.moduleOf(binding.scope);
    lazy = new Lazy(
      () => within(new Run(host, module, null, STATEMENT_FUEL), () => define(binding)),
      ANYTHING,
      "discard-cycles",
    );
    definitions().set(binding, lazy);
  }
  depth++;
  try {
    return lazy.get();
  } catch (error) {
    definitions().delete(binding);
    throw error;
  } finally {
    depth--;
  }
}

/** A frame whose variables are never known, as it belongs to no run. */
export function detachedFrame(kind: Frame["kind"], scope: Scope, parent: Frame | null): Frame {
  const { host } = run();
  const module = host.moduleOf(scope);
  return within(new Run(host, module, null, 0), () => new Frame(kind, scope, module, parent));
}

function define(binding: Binding): Value {
  const declaration = binding.declarations[binding.declarations.length - 1];
  if (isImport(declaration)) return valueOfTarget(run().host.imported(declaration));
  const frame = detachedFrame("module", binding.scope, null);
  frame.isEntry = true;
  run().fuel = run().fuelPerStatement;
  try {
    const value = inFrame(frame, () => evaluateDefinition(declaration, frame));
    if (value instanceof ClassValue && !value.stub && handedNames(frame.module).has(binding.name)) {
      if (value.namespace.owner !== run()) return ANYTHING;
      handOver(value);
    }
    // What making it has stored on a class is seen by this run alone, and the object may depend on that.
    return value instanceof Instance && run().overlays !== null ? ANYTHING : value;
  } catch (error) {
    if (error instanceof Raised) return ANYTHING;
    throw error;
  } finally {
    // Its values keep the run alive for the whole analysis.
    run().changes.length = 0;
  }
}

function evaluateDefinition({ source, target }: Declaration, frame: Frame): Value {
  switch (source.kind) {
    case SourceKind.Class:
      return defineClass(source.node, frame);
    case SourceKind.Function:
      return defineFunction(source.node, frame);
    case SourceKind.Assign:
      return source.node.targets.includes(target) ? evaluate(source.node.value, frame) : ANYTHING;
    case SourceKind.Annotated:
      return source.node.value ? evaluate(source.node.value, frame) : ANYTHING;
    default:
      return ANYTHING;
  }
}

/** The names that the module's other statements may pass to code that changes them, as `register(Plugin)` does. */
const handedNames = query(
  "handed names",
  (module: SourceModule): ReadonlySet<string> => {
    const names = new Set(reflectiveTargetsOf(module));
    const visit = (statement: Statement): void => {
      if (statement.kind === NodeKind.If)
        [...statement.branches.flatMap(({ body }) => body), ...statement.orElse].forEach(visit);
      else if (statement.kind === NodeKind.Try) [...statement.body, ...statement.orElse].forEach(visit);
      else if (statement.kind === NodeKind.For || statement.kind === NodeKind.ExpressionStatement)
        for (const name of mentionsOf(statement).passed) names.add(name);
    };
    module.tree.statements.forEach(visit);
    return names;
  },
  { unfinished: new Set<string>() },
);

/** A name that the module lacks goes to its `__getattr__`. */
export function moduleAttribute({ module }: ModuleValue, name: string): Value {
  const { host } = run();
  if (replacesItself(module)) return opaqueOperation();
  const target = host.member(module, name);
  if (target !== undefined) return valueOfTarget(target);
  const hook = name.startsWith("__") ? ANYTHING : valueOfTarget(host.member(module, "__getattr__"));
  const isAssigned = storesIn(run().module, name).onOthers;
  return hook instanceof FunctionValue && !isAssigned ? callWith(hook, name) : opaqueOperation();
}
