/** Defining a function, and following a call of one into its body. */

import type { Scope } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import {
  type Expression,
  type FunctionDefNode,
  isNoneConstant,
  type LambdaNode,
  NodeKind,
} from "../../syntax/nodes.ts";
import { some } from "../builtins/classes.ts";
import { bindArguments } from "../object-model/arguments.ts";
import { callWith } from "../object-model/calls.ts";
import { Frame } from "../state/frame.ts";
import {
  commonValue,
  forgetSince,
  isOwn,
  isTracked,
  mark,
  opaqueCall,
  opaqueOperation,
  release,
} from "../state/heap.ts";
import { FUTILE_CALLS } from "../state/limits.ts";
import { doubt, GIVE_UP, Raised, raise } from "../state/raising.ts";
import { inFrame, run } from "../state/run.ts";
import { currentStep } from "../state/trace.ts";
import { ANYTHING, type Arguments, ClassValue, FunctionValue, Instance, type Value } from "../state/values.ts";
import { evaluate } from "./expressions.ts";
import { Exit } from "./paths.ts";
import { executeBlock } from "./statements.ts";

const MAX_CALL_DEPTH = 24;
/** A call that takes more than this and gives nothing known is as good as given up. */
const WASTED_FUEL = 20;

export function makeFunction(node: FunctionDefNode | LambdaNode, frame: Frame): FunctionValue {
  const parameters = node.parameters.map(({ name, kind, defaultValue }) => ({
    name: frame.scope.mangle(name.name),
    kind,
    defaultValue: defaultValue ? evaluate(defaultValue, frame) : undefined,
  }));
  if (node.kind === NodeKind.Lambda) return new FunctionValue(node, null, "<lambda>", parameters, frame);
  const name = frame.kind === "class" ? `${frame.scope.className}.${node.name.name}` : node.name.name;
  return new FunctionValue(node, frame.scope.file.declarations[node.name.declaration], name, parameters, frame);
}

export function defineFunction(node: FunctionDefNode, frame: Frame): Value {
  const decorators = node.decorators.map((decorator) => evaluate(decorator, frame));
  return decorate(makeFunction(node, frame), decorators, node.decorators, frame);
}

/** The innermost decorator is applied first. */
export function decorate(
  value: Value,
  decorators: readonly Value[],
  nodes: readonly Expression[],
  frame: Frame,
): Value {
  let result = value;
  for (let index = decorators.length - 1; index >= 0; index--) {
    frame.at = nodes[index];
    result = callWith(decorators[index], result);
  }
  return result;
}

export function callFunction(callee: FunctionValue, args: Arguments): Value {
  if (callee.isReplaced) return notFollowed(callee, args);
  run().observer?.called?.(callee, args);
  const bound = new Map<string, Value>();
  bindArguments(callee, args, callee, bound);
  const step = currentStep();
  if (step) step.isRefused = false;
  if (!isWorthFollowing(callee, args)) return notFollowed(callee, args);
  const { node, declaration, closure } = callee;
  const scope = declaration ? run().host.enterBody(declaration) : closure.scope;
  const frame = new Frame(declaration ? "function" : "inline", scope, closure.module, closure);
  for (const [name, value] of bound) frame.variables.cells.set(name, value);
  frame.callee = callee;
  frame.args = args;
  const kind = node.kind === NodeKind.FunctionDef ? suspensionOf(node, scope) : null;
  if (kind === null) return follow(callee, frame, args);
  const suspended = some(kind, { callee, ...Object.fromEntries(args.values.entries()) });
  suspended.resume = () => follow(callee, frame, args);
  return suspended;
}

/** The class of what a call returns in place of running the body. */
function suspensionOf({ isAsync }: FunctionDefNode, scope: Scope): string | null {
  if (scope.execution.yields.length > 0) return isAsync ? "types.AsyncGeneratorType" : "types.GeneratorType";
  return isAsync ? "types.CoroutineType" : null;
}

/** A function of another module that is given nothing that is tracked has little to tell. */
function isWorthFollowing(callee: FunctionValue, args: Arguments): boolean {
  const { stack, fuel, module, trace, forkDepth, entryForkDepth } = run();
  if (stack.length >= MAX_CALL_DEPTH || fuel <= 0) return false;
  if (trace !== null) return true;
  // What happens on only some paths proves no crash.
  if (isFutile(callee) || (forkDepth > entryForkDepth && !isOwn(callee.closure.variables))) return false;
  if (stack[0].kind === "function" && isAmongLibraries(callee, args)) return false;
  if (isOwn(callee.closure.variables) || callee.name.endsWith("__") || stack[0].kind === "module") return true;
  const isTrackedObject = (value: Value): boolean =>
    value instanceof ClassValue || (value instanceof Instance && !value.cls.stub && isTracked(value.attributes));
  return args.values.some(isTrackedObject) || (callee.closure.module === module && stack.length === 1);
}

/** An installed function that is given nothing of the project's runs as its own authors have tested it. */
function isAmongLibraries({ closure }: FunctionValue, args: Arguments): boolean {
  const isOfProject = (value: Value): boolean => homeOf(value)?.origin === Origin.Project;
  return closure.module.origin !== Origin.Project && closure.module !== run().module && !args.values.some(isOfProject);
}

/** Where a function, a class or the class of an object is defined. */
function homeOf(value: Value): SourceModule | undefined {
  if (value instanceof FunctionValue) return value.closure.module;
  const cls = value instanceof Instance ? value.cls : value;
  return cls instanceof ClassValue ? cls.statement?.body.module : undefined;
}

function notFollowed(callee: FunctionValue, args: Arguments): Value {
  release(callee);
  const step = currentStep();
  if (step) Object.assign(step, { isFollowed: false, isRefused: false });
  return opaqueCall(args);
}

function follow(callee: FunctionValue, frame: Frame, args: Arguments): Value {
  const current = run();
  refuseEndlessRecursion(callee, args);
  frame.startedAt = mark();
  frame.forksAtStart = current.forks;
  const { fuel } = current;
  try {
    inFrame(frame, () => runBody(callee.node, frame));
  } catch (error) {
    if (error === GIVE_UP) {
      noteFailure(callee, frame, fuel);
      forgetSince(frame.startedAt);
      return notFollowed(callee, args);
    }
    if (!(error instanceof Raised) || frame.mayHaveReturnedAt < 0) throw error;
    doubt();
  }
  if (frame.mayHaveReturnedAt >= 0) forgetSince(frame.mayHaveReturnedAt);
  const result = commonValue(frame.results);
  const isWasted = result === ANYTHING && fuel - current.fuel > WASTED_FUEL;
  if (isWasted) noteFailure(callee, frame, fuel);
  current.hasReturnedNone ||= result === null && !callee.name.endsWith("init__");
  return result;
}

/** If it came to nothing though it had `fuel` enough, another call would most likely end the same way. */
function noteFailure({ name, node }: FunctionValue, frame: Frame, fuel: number): void {
  const current = run();
  const hadEnough = current.fuel >= 0 || fuel > current.fuelPerStatement / 2;
  if (!hadEnough || name.endsWith("__init_subclass__") || frame.scope.execution.yields.length > 0) return;
  const { failures } = current.memory;
  failures.set(node, (failures.get(node) ?? 0) + 1);
}

export function isFutile({ node }: FunctionValue): boolean {
  return (run().memory.failures.get(node) ?? 0) >= FUTILE_CALLS;
}

function runBody(node: FunctionDefNode | LambdaNode, frame: Frame): void {
  if (node.kind === NodeKind.Lambda) frame.results.push(evaluate(node.body, frame));
  else if (isPlaceholder(node)) frame.results.push(opaqueOperation());
  else if (executeBlock(node.body.statements, frame) === Exit.Normal) frame.results.push(null);
}

/** Under an annotation that promises a value, a lone `...` or `raise NotImplementedError` stands for code that is written elsewhere. */
function isPlaceholder(node: FunctionDefNode): boolean {
  const { returns } = node;
  const promisesValue = returns !== null && !isNoneConstant(returns);
  return promisesValue && hasTrivialBody(node);
}

/** The same call again, with no decision and no change on the way, can only go on until the stack is full. */
function refuseEndlessRecursion(callee: FunctionValue, args: Arguments): void {
  const { stack, forks, changes } = run();
  const earlier = stack.findLast((frame) => frame.callee === callee);
  if (!earlier?.args || earlier.forksAtStart !== forks || !args.isExact) return;
  const [before, now] = [earlier.args.values, args.values];
  if (before.length !== now.length || before.some((value, index) => value !== now[index])) return;
  if (
    changes
      .slice(earlier.startedAt)
      .some((change) => change && change.table.born < earlier.startedAt && change.table !== earlier.variables)
  )
    return;
  raise("RecursionError", {
    kind: "endless-recursion",
    message: `\`${callee.name}\` calls itself again with the same arguments, without end`,
  });
}
