/** Executes statements. */

import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import { reachesIntoFrame } from "../../index/reflection.ts";
import { Origin } from "../../modules/source-module.ts";
import {
  type AnnotatedAssignNode,
  type Expression,
  type ForNode,
  type IfNode,
  type ImportFromNode,
  NodeKind,
  type Statement,
  type WhileNode,
} from "../../syntax/nodes.ts";
import { sequence } from "../builtins/classes.ts";
import { iterate, iterateAsync } from "../object-model/iteration.ts";
import type { Frame } from "../state/frame.ts";
import { forgetSince, itemsOf, mark, open, release } from "../state/heap.ts";
import { mentionsOf } from "../state/mentions.ts";
import { doubt, GIVE_UP, Raised } from "../state/raising.ts";
import { perform, run } from "../state/run.ts";
import { ANYTHING, FunctionValue, ModuleValue, PLAIN_DATA, type Value } from "../state/values.ts";
import { defineClass } from "./classes.ts";
import { executeAssert, executeRaise, executeTry, executeWith } from "./exceptions.ts";
import { evaluate, test } from "./expressions.ts";
import { defineFunction } from "./functions.ts";
import { Exit, eitherPath, noteUncertainExit, perhaps } from "./paths.ts";
import { executeMatch } from "./patterns.ts";
import { assign, augment } from "./targets.ts";
import { bindName, forgetName, readName, skip } from "./variables.ts";

const MAX_FORK_DEPTH = 40;
const MAX_TURNS = 64;
/** A loop in an entry refuels on each turn, so it is unrolled less far. */
const MAX_ENTRY_TURNS = 4;

export function executeBlock(statements: readonly Statement[], frame: Frame): Exit {
  for (const statement of statements) {
    if (!frame.isEntry && isExhausted(frame)) throw GIVE_UP;
    const exit = frame.isEntry ? judge(statement, frame) : execute(statement, frame);
    if (exit !== Exit.Normal) return exit;
  }
  return Exit.Normal;
}

/** Once a function may have returned, nothing more that it does is certain, so only an explanation goes on. */
function isExhausted({ mayHaveReturnedAt }: Frame): boolean {
  const current = run();
  return --current.fuel < 0 || (mayHaveReturnedAt >= 0 && current.trace === null);
}

/** Reports a statement that raises, and goes on as if it had been mended. */
function judge(statement: Statement, frame: Frame): Exit {
  const current = run();
  current.fuel = current.fuelPerStatement;
  current.entryForkDepth = current.forkDepth;
  try {
    return execute(statement, frame);
  } catch (error) {
    if (!(error instanceof Raised) || error.fault === null || frame.guards > 0) throw error;
    current.observer?.crashed?.(error);
    skip(statement, frame);
    return Exit.Normal;
  }
}

function execute(node: Statement, frame: Frame): Exit {
  const { observer } = run();
  return observer?.execute ? observer.execute(node, () => carryOut(node, frame)) : carryOut(node, frame);
}

function carryOut(node: Statement, frame: Frame): Exit {
  frame.at = node;
  // The binder takes it for dead code, so it has no scopes to follow.
  if (node.flow <= 0) {
    skip(node, frame);
    return Exit.Normal;
  }
  switch (node.kind) {
    case NodeKind.ExpressionStatement:
      evaluate(node.value, frame);
      if (frame.kind === "class" && fillsItsCaller(node.value, frame)) open(frame.variables);
      break;
    case NodeKind.Assign: {
      const value = assignedValue(node.value, frame);
      for (const target of node.targets) assign(target, value, frame);
      break;
    }
    case NodeKind.AnnotatedAssign:
      annotate(node, frame);
      break;
    case NodeKind.AugmentedAssign:
      augment(node, frame);
      break;
    case NodeKind.Delete:
      for (const target of node.targets) assign(target, undefined, frame);
      break;
    case NodeKind.TypeAlias:
      bindName(node.name.name, ANYTHING, frame);
      break;
    case NodeKind.FunctionDef:
      bindName(node.name.name, defineFunction(node, frame), frame);
      break;
    case NodeKind.ClassDef:
      bindName(node.name.name, defineClass(node, frame), frame);
      break;
    case NodeKind.Import:
      doubt();
      for (const { alias, path } of node.modules)
        if (path.length > 0) bindName((alias ?? path[0]).name, ANYTHING, frame);
      break;
    case NodeKind.ImportFrom:
      importNames(node, frame);
      break;
    case NodeKind.Return:
      frame.results.push(node.value ? evaluate(node.value, frame) : null);
      return Exit.Return;
    case NodeKind.Break:
      return Exit.Break;
    case NodeKind.Continue:
      return Exit.Continue;
    case NodeKind.Raise:
      return executeRaise(node, frame);
    case NodeKind.Assert:
      executeAssert(node, frame);
      break;
    case NodeKind.If:
      return executeIf(node, 0, frame);
    case NodeKind.While:
      return executeUnknownLoop(node, frame);
    case NodeKind.For:
      return executeFor(node, frame);
    case NodeKind.With:
      return executeWith(node, 0, frame);
    case NodeKind.Try:
      return executeTry(node, frame);
    case NodeKind.Match:
      return executeMatch(node, frame);
  }
  return Exit.Normal;
}

/** The modules of the standard library whose functions make descriptors, or hand back what they are given. */
const MAY_MAKE_DESCRIPTORS =
  /^(?:abc|builtins|contextlib|copy|ctypes|dataclasses|enum|functools|inspect|operator|pickle|types|typing|unittest|warnings|weakref)\b/;

/** A class often holds a logger, a lock or a pattern, and reading that through an instance does nothing to it. */
function assignedValue(node: Expression, frame: Frame): Value {
  const value = evaluate(node, frame);
  const callee = frame.kind === "class" && value === ANYTHING && node.kind === NodeKind.Call ? node.callee : null;
  const owner =
    callee?.kind === NodeKind.Attribute && callee.value.kind === NodeKind.Name
      ? readName(callee.value.name, frame)
      : null;
  const isData =
    owner instanceof ModuleValue &&
    owner.module.origin === Origin.Typeshed &&
    !MAY_MAKE_DESCRIPTORS.test(owner.module.name);
  return isData ? PLAIN_DATA : value;
}

function annotate({ target, annotation, value }: AnnotatedAssignNode, frame: Frame): void {
  if (value) assign(target, assignedValue(value, frame), frame);
  if (frame.kind !== "class" || target.kind !== NodeKind.Name) return;
  frame.annotations ??= new Map();
  frame.annotations.set(frame.scope.mangle(target.name), annotation);
}

/** What an import binds is found when the name is read, unless something else binds it too. */
function importNames(node: ImportFromNode, frame: Frame): void {
  doubt();
  for (const { alias, name } of node.names) bindName((alias ?? name).name, ANYTHING, frame);
  if (!node.isStar) return;
  for (const name of [...frame.variables.cells.keys()])
    if (run().host.starImported(frame.scope, name) !== undefined) forgetName(name, frame);
}

function executeIf(node: IfNode, from: number, frame: Frame): Exit {
  for (let index = from; index < node.branches.length; index++) {
    const { test: condition, body } = node.branches[index];
    if (run().forkDepth > MAX_FORK_DEPTH || isForCheckersOnly(condition, frame)) {
      // What only a checker sees is no part of a class, but it tells of members that come from elsewhere.
      if (frame.kind === "class") open(frame.variables);
      skip(node, frame);
      return Exit.Normal;
    }
    const truth = isMainGuard(condition, frame) || test(condition, frame);
    if (truth) return executeTaken(body, frame);
    if (truth === undefined)
      return eitherPath(frame, [() => executeBlock(body, frame), () => executeIf(node, index + 1, frame)]);
  }
  return executeTaken(node.orElse, frame);
}

/** As in `if value is None: self.fail()`, a branch may end in a call that never returns. */
function executeTaken(body: readonly Statement[], frame: Frame): Exit {
  const { doubts } = run();
  const exit = executeBlock(body, frame);
  const last = body.at(-1);
  const endsInCall = last?.kind === NodeKind.ExpressionStatement && last.value.kind === NodeKind.Call;
  frame.mayHaveFailed ||= endsInCall && run().doubts > doubts;
  return exit;
}

function isForCheckersOnly(condition: Expression, { scope }: Frame): boolean {
  return isTypeCheckingFlag(condition.kind === NodeKind.Unary ? condition.operand : condition, scope);
}

/** `if __name__ == "__main__":` as the last thing that a module does. */
function isMainGuard(condition: Expression, { kind, module }: Frame): boolean {
  if (kind !== "module" || condition.kind !== NodeKind.Compare || condition.operators[0] !== "==") return false;
  const last = module.tree.statements.at(-1);
  const isLast = last?.kind === NodeKind.If && last.branches[0].test === condition && last.orElse.length === 0;
  return isLast && condition.operands.some((one) => one.kind === NodeKind.String && one.value === "__main__");
}

function executeFor(node: ForNode, frame: Frame): Exit {
  const iterable = evaluate(node.iterable, frame);
  const items = perform(node, [iterable], ([value]) => {
    frame.at = node.iterable;
    if (node.isAsync) iterateAsync(value);
    return sequence("tuple", node.isAsync ? null : iterate(value));
  });
  const known = itemsOf(items);
  const isNested = frame.isEntry && frame.loops > 1;
  if (known && known.length <= (frame.isEntry ? MAX_ENTRY_TURNS : MAX_TURNS) && !isNested) {
    const exit = unroll(node, iterable, known, frame);
    if (exit !== undefined) return exit;
  }
  release(items);
  return executeUnknownLoop(node, frame);
}

/** Undefined if it is not known how the loop goes on. */
function unroll(node: ForNode, iterable: Value, items: readonly Value[], frame: Frame): Exit | undefined {
  const { mayHaveJumped } = frame;
  const itemsAtStart = itemsOf(iterable);
  frame.mayHaveJumped = false;
  frame.loops++;
  try {
    for (const item of items) {
      const start = mark();
      assign(node.target, item, frame);
      const exit = executeTurn(node.body, frame);
      if (frame.mayHaveJumped || itemsOf(iterable) !== itemsAtStart) {
        forgetSince(start);
        noteUncertainExit(exit, frame);
        return undefined;
      }
      if (exit === Exit.Break) return Exit.Normal;
      if (exit === Exit.Return) return exit;
    }
  } finally {
    frame.mayHaveJumped = mayHaveJumped;
    frame.loops--;
  }
  return executeBlock(node.orElse, frame);
}

/** What raises after some path has left the turn does not raise on all paths. */
function executeTurn(body: readonly Statement[], frame: Frame): Exit {
  try {
    return executeBlock(body, frame);
  } catch (error) {
    if (!(error instanceof Raised) || !frame.mayHaveJumped) throw error;
    return Exit.Continue;
  }
}

/** All that any turn could change is forgotten. Only an entry has its statements looked at even so. */
function executeUnknownLoop(node: ForNode | WhileNode, frame: Frame): Exit {
  skip(node, frame);
  const { mayHaveJumped } = frame;
  if (frame.isEntry && (node.kind === NodeKind.For || perhaps(() => test(node.test, frame)) !== false))
    perhaps(() => executeBlock(node.body, frame));
  frame.mayHaveJumped = mayHaveJumped || node.orElse.some((statement) => mentionsOf(statement).hasJump);
  return Exit.Normal;
}

/** A call, followed or not, of a function that reaches into the namespace of a frame. */
function fillsItsCaller(node: Expression, frame: Frame): boolean {
  const callee = node.kind === NodeKind.Call && "name" in node.callee ? evaluate(node.callee, frame) : null;
  if (!(callee instanceof FunctionValue) || !callee.declaration) return false;
  run().host.enterBody(callee.declaration);
  return reachesIntoFrame(callee.node);
}
