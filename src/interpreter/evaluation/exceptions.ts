/** `raise`, `assert`, `try` and `with`. */

import type { AssertNode, ExceptHandler, RaiseNode, TryNode, WithNode } from "../../syntax/nodes.ts";
import { builtin, isInstance, isSubclass, typeOf } from "../builtins/classes.ts";
import { callWith } from "../object-model/calls.ts";
import { truthOf } from "../object-model/conversions.ts";
import { awaitResult, enterContext } from "../object-model/iteration.ts";
import type { Frame } from "../state/frame.ts";
import { raiseFromCode } from "../state/guards.ts";
import { forgetSince, itemsOf, mark, release } from "../state/heap.ts";
import { mentionsOf } from "../state/mentions.ts";
import { doubt, Raised, typeError } from "../state/raising.ts";
import { perform, run } from "../state/run.ts";
import { ANYTHING, ClassValue, Instance, type Truth, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { evaluate, test } from "./expressions.ts";
import { Exit, eitherPath, noteUncertainExit } from "./paths.ts";
import { executeBlock } from "./statements.ts";
import { assign } from "./targets.ts";
import { bindName } from "./variables.ts";

export function executeRaise(node: RaiseNode, frame: Frame): never {
  if (node.exception === null) throw frame.handling ?? new Raised(null, null);
  const { forkDepth, entryForkDepth, trace } = run();
  // On a path that may not be taken, only a handler could care what is raised.
  if (!frame.isEntry && forkDepth > entryForkDepth && trace === null) throw new Raised(null, null);
  const value = evaluate(node.exception, frame);
  frame.at = node;
  const isException =
    value instanceof ClassValue ? isSubclass(value, builtin("BaseException")) : isInstance(value, "BaseException");
  if (isException === false)
    typeError(
      "missing-special-method",
      `${subject(value)} cannot be raised: it does not derive from \`BaseException\``,
      { subject: value },
    );
  const exception = value instanceof ClassValue ? callWith(value) : value;
  release(exception);
  return raiseFromCode(typeOf(exception), exception instanceof Instance ? exception.internals.message : undefined);
}

export function executeAssert(node: AssertNode, frame: Frame): void {
  const truth = test(node.test, frame);
  if (truth === undefined) doubt();
  if (truth !== false) return;
  const text = node.message ? evaluate(node.message, frame) : undefined;
  frame.at = node;
  raiseFromCode(builtin("AssertionError"), text);
}

interface Outcome {
  readonly result: Exit | Raised;
  /** Nothing else can have been raised on the way. */
  readonly isCertain: boolean;
  readonly start: number;
}

function guarded(frame: Frame, { mayCatch }: { mayCatch: boolean }, body: () => Exit): Outcome {
  const current = run();
  const { doubts } = current;
  const start = mark();
  const finish = (result: Exit | Raised): Outcome => ({ result, isCertain: current.doubts === doubts, start });
  if (mayCatch) {
    frame.guards++;
    current.forks++;
  }
  try {
    return finish(body());
  } catch (error) {
    if (error instanceof Raised) return finish(error);
    throw error;
  } finally {
    if (mayCatch) frame.guards--;
  }
}

function resumeWith(result: Exit | Raised): Exit {
  if (result instanceof Raised) throw result;
  return result;
}

export function executeTry(node: TryNode, frame: Frame): Exit {
  if (node.finalBody.length === 0) return executeHandled(node, frame);
  const maySwallow = node.finalBody.some(
    (statement) => mentionsOf(statement).hasReturn || mentionsOf(statement).hasJump,
  );
  const { result, isCertain, start } = guarded(frame, { mayCatch: maySwallow }, () => executeHandled(node, frame));
  if (maySwallow && !isCertain) forgetSince(start);
  const exit = executeBlock(node.finalBody, frame);
  return exit === Exit.Normal ? resumeWith(result) : exit;
}

function executeHandled(node: TryNode, frame: Frame): Exit {
  if (node.handlers.length === 0) return executeBlock(node.body, frame);
  const { result, isCertain, start } = guarded(frame, { mayCatch: true }, () => executeBlock(node.body, frame));
  const goOn = (): Exit => (result === Exit.Normal ? executeBlock(node.orElse, frame) : resumeWith(result));
  if (isCertain && !node.isGroup) {
    if (!(result instanceof Raised)) return goOn();
    const matches = node.handlers.map((handler) => catches(handler, result, frame));
    const first = matches.findIndex((match) => match !== false);
    if (first < 0) throw result;
    if (matches[first]) return runHandler(node.handlers[first], result, frame);
  }
  // The body may have stopped anywhere.
  forgetSince(start);
  return eitherPath(frame, [goOn, ...node.handlers.map((handler) => () => runHandler(handler, null, frame))]);
}

function catches({ type }: ExceptHandler, { cls }: Raised, frame: Frame): Truth {
  if (type === null) return true;
  const value = evaluate(type, frame);
  if (value instanceof ClassValue && isSubclass(value, builtin("BaseException")) === false)
    typeError(
      "missing-special-method",
      `${subject(value)} cannot be caught: it does not derive from \`BaseException\``,
    );
  const truths = (itemsOf(value) ?? [value]).map((one) =>
    one instanceof ClassValue ? isSubclass(cls, one) : undefined,
  );
  return truths.includes(true) || (truths.includes(undefined) ? undefined : false);
}

function runHandler({ name, body }: ExceptHandler, raised: Raised | null, frame: Frame): Exit {
  const { handling } = frame;
  frame.handling = raised;
  if (name) bindName(name.name, ANYTHING, frame);
  try {
    return executeBlock(body, frame);
  } finally {
    frame.handling = handling;
  }
}

export function executeWith(node: WithNode, index: number, frame: Frame): Exit {
  const item = node.items[index];
  if (item === undefined) return executeBlock(node.body, frame);
  const manager = evaluate(item.manager, frame);
  let exit: Value = ANYTHING;
  const entered = perform(node, [manager], ([value]) => {
    frame.at = item.manager;
    const context = enterContext(value, node.isAsync);
    exit = context.exit;
    return context.entered;
  });
  const leave = (detail: Value): Truth => {
    frame.at = item.manager;
    const result = callWith(exit, detail, detail, detail);
    const awaited = node.isAsync ? awaitResult(manager, "__aexit__", result) : result;
    return detail === null ? false : truthOf(awaited);
  };
  const { result, isCertain, start } = guarded(frame, { mayCatch: true }, () => {
    if (item.target) assign(item.target, entered, frame);
    return executeWith(node, index + 1, frame);
  });
  const isTransparent = manager instanceof Instance && manager.internals.swallowsNothing === true;
  // If the body may have raised unseen, it is not sure that `__exit__` is told of no exception.
  const isToldNothing = isCertain && !(result instanceof Raised);
  const swallows = leave(isToldNothing ? null : ANYTHING);
  if (isTransparent || isToldNothing || (result instanceof Raised && swallows === false)) return resumeWith(result);
  // The manager may have swallowed an exception from anywhere in the body.
  forgetSince(start);
  if (!(result instanceof Raised)) noteUncertainExit(result, frame);
  else if (!swallows) doubt();
  return Exit.Normal;
}
