/** Evaluates expressions. */

import { isQuestionToChecker } from "../../binding/origins.ts";
import { staticTruthIn } from "../../binding/static-conditions.ts";
import {
  ArgumentKind,
  type ArgumentNode,
  type BooleanNode,
  type CallNode,
  type CompareNode,
  type Expression,
  type Interpolation,
  NodeKind,
} from "../../syntax/nodes.ts";
import { joinText, some } from "../builtins/classes.ts";
import { requireMapping, visibleEntries } from "../builtins/dicts.ts";
import { getAttribute } from "../object-model/attributes.ts";
import { call } from "../object-model/calls.ts";
import { formatOf, reprOf, strOf, truthOf } from "../object-model/conversions.ts";
import { awaitValue, getItem, iterate } from "../object-model/iteration.ts";
import { binary, compare, fromTruth, negated, unary } from "../object-model/operators.ts";
import type { Frame } from "../state/frame.ts";
import { handOver, opaqueOperation, release } from "../state/heap.ts";
import { doubt, GIVE_UP, typeError } from "../state/raising.ts";
import { perform, run } from "../state/run.ts";
import { ANYTHING, Arguments, ELLIPSIS, type Truth, type Value } from "../state/values.ts";
import { describe } from "../state/wording.ts";
import { evaluateComprehension, evaluateDict, evaluateDisplay } from "./displays.ts";
import { makeFunction } from "./functions.ts";
import { eitherValue, perhaps } from "./paths.ts";
import { bindName, readName, skip } from "./variables.ts";

/** Generated code can nest an expression deeper than the stack allows. */
const MAX_NESTING = 200;

export function evaluate(node: Expression, frame: Frame): Value {
  if (node.kind === NodeKind.Name) return readName(node.name, frame);
  const current = run();
  if (current.nesting >= MAX_NESTING) {
    skip(node, frame);
    return ANYTHING;
  }
  current.nesting++;
  try {
    return evaluateOperation(node, frame);
  } finally {
    current.nesting--;
  }
}

function evaluateOperation(node: Exclude<Expression, { kind: NodeKind.Name }>, frame: Frame): Value {
  switch (node.kind) {
    case NodeKind.Attribute: {
      const owner = evaluate(node.value, frame);
      if (isOpaque(owner)) return ANYTHING;
      return perform(node, [owner], (operands) => getAttribute(operands[0], frame.scope.mangle(node.name)));
    }
    case NodeKind.Subscript:
      return perform(node, [evaluate(node.value, frame), evaluate(node.index, frame)], ([value, key]) =>
        getItem(value, key),
      );
    case NodeKind.Call:
      return evaluateCall(node, frame);
    case NodeKind.Number:
      return node.form === "int" && typeof node.value === "number" ? node.value : some(node.form);
    case NodeKind.String:
      return node.isBytes ? some("bytes") : node.value;
    case NodeKind.FormattedString:
      if (!node.isTemplate) return evaluateText(node.parts, frame);
      break;
    case NodeKind.Constant:
      return node.value === "..." ? ELLIPSIS : node.value === "None" ? null : node.value === "True";
    case NodeKind.Tuple:
    case NodeKind.List:
    case NodeKind.Set:
      return evaluateDisplay(node, frame);
    case NodeKind.Dict:
      return evaluateDict(node, frame);
    case NodeKind.Comprehension:
      return evaluateComprehension(node, frame);
    case NodeKind.Binary: {
      const left = evaluate(node.left, frame);
      const right = evaluate(node.right, frame);
      if (isOpaque(left)) return opaqueOperation(right);
      return perform(node, [left, right], (operands) => binary(node.operator, operands[0], operands[1]));
    }
    case NodeKind.Unary: {
      const { operator } = node;
      const operands = [evaluate(node.operand, frame)];
      return perform(node, operands, ([value]) =>
        operator === "not" ? fromTruth(negated(truthOf(value))) : unary(operator, value),
      );
    }
    case NodeKind.Boolean:
      return evaluateBoolean(node, 0, frame);
    case NodeKind.Compare:
      return evaluateComparison(node, 0, evaluate(node.operands[0], frame), frame);
    case NodeKind.Conditional: {
      const truth = test(node.test, frame);
      if (truth !== undefined) return evaluate(truth ? node.whenTrue : node.whenFalse, frame);
      return eitherValue(frame, [() => evaluate(node.whenTrue, frame), () => evaluate(node.whenFalse, frame)]);
    }
    case NodeKind.Lambda:
      return makeFunction(node, frame);
    case NodeKind.Walrus: {
      const value = evaluate(node.value, frame);
      let holder = frame;
      while (holder.kind === "inline" && holder.callee === null && holder.parent) holder = holder.parent;
      bindName(node.target.name, value, holder);
      return value;
    }
    case NodeKind.Slice: {
      const [lower, upper, step] = [node.lower, node.upper, node.step].map((part) =>
        part ? evaluate(part, frame) : null,
      );
      // Not `start`: V8 would lay this out like a span, and after one float here it boxes every offset in every tree.
      return some("slice", { lower, upper, step });
    }
    case NodeKind.Await:
      return perform(node, [evaluate(node.value, frame)], ([value]) => awaitValue(value));
    case NodeKind.Yield: {
      const value = node.value ? evaluate(node.value, frame) : null;
      frame.at = node;
      if (node.isFrom && frame.isEntry) iterate(value);
      release(value);
      if (!frame.isEntry) throw GIVE_UP;
      return opaqueOperation();
    }
  }
  skip(node, frame);
  return ANYTHING;
}

/** Most operands are unknown, and nothing comes of them but a doubt, unless an explanation finds a stand-in. */
function isOpaque(operand: Value): boolean {
  if (operand !== ANYTHING) return false;
  const current = run();
  current.doubts++;
  return current.observer?.watch === undefined;
}

/** The truth of a condition, which may be known where its value is not. */
export function test(node: Expression, frame: Frame): Truth {
  if (node.kind === NodeKind.Unary && node.operator === "not" && run().observer?.watched !== node) {
    const truth = test(node.operand, frame);
    return truth === undefined ? undefined : !truth;
  }
  if (node.kind === NodeKind.Boolean) return testBoolean(node, frame);
  const fixed =
    node.kind === NodeKind.Compare ? staticTruthIn(node, frame.scope) : run().host.flagTruth(node, frame.scope);
  if (fixed !== undefined) return fixed;
  const value = evaluate(node, frame);
  frame.at = node;
  return truthOf(value);
}

function testBoolean({ operator, operands }: BooleanNode, frame: Frame): Truth {
  const decisive = operator === "or";
  let isKnown = true;
  for (const operand of operands) {
    const truth: Truth = isKnown ? test(operand, frame) : perhaps(() => test(operand, frame));
    if (truth === decisive) return decisive;
    isKnown &&= truth !== undefined;
  }
  return isKnown ? !decisive : undefined;
}

function evaluateBoolean(node: BooleanNode, index: number, frame: Frame): Value {
  const value = evaluate(node.operands[index], frame);
  if (index === node.operands.length - 1) return value;
  frame.at = node.operands[index];
  const truth = truthOf(value);
  if (truth === (node.operator === "or")) return value;
  if (truth !== undefined) return evaluateBoolean(node, index + 1, frame);
  for (const operand of node.operands.slice(index + 1)) release(perhaps(() => evaluate(operand, frame)));
  return opaqueOperation(value);
}

function evaluateComparison(node: CompareNode, index: number, first: Value, frame: Frame): Value {
  const second = evaluate(node.operands[index + 1], frame);
  const result = perform(node, [first, second], (operands) => compare(node.operators[index], operands[0], operands[1]));
  if (index === node.operators.length - 1) return result;
  const truth = truthOf(result);
  const rest = (): Value => evaluateComparison(node, index + 1, second, frame);
  return truth === undefined ? eitherValue(frame, [() => result, rest]) : truth ? rest() : result;
}

function evaluateText(parts: readonly (string | Interpolation)[], frame: Frame): Value {
  const pieces = parts.map((part) => (typeof part === "string" ? part : evaluateInterpolation(part, frame)));
  return joinText(pieces);
}

function evaluateInterpolation(part: Interpolation, frame: Frame): Value {
  const value = evaluate(part.value, frame);
  const spec = part.formatSpec ? evaluateText(part.formatSpec, frame) : "";
  frame.at = part;
  const converted = part.conversion === "" ? value : part.conversion === "s" ? strOf(value) : reprOf(value);
  return formatOf(converted, spec);
}

function evaluateCall(node: CallNode, frame: Frame): Value {
  const { observer } = run();
  if (observer?.watched === node && observer.watchesLookup && node.callee.kind === NodeKind.Attribute) {
    const name = frame.scope.mangle(node.callee.name);
    const [receiver, args] = [evaluate(node.callee.value, frame), evaluateArguments(node.args, frame)];
    return perform(node, [receiver], ([owner]) => call(getAttribute(owner, name), args));
  }
  const callee = evaluate(node.callee, frame);
  if (isQuestionToChecker(node, frame.scope) && !observer?.watch) {
    skip(node, frame);
    return ANYTHING;
  }
  if (isOpaque(callee) && node.args.every(isPlainArgument)) {
    for (const { value } of node.args) handOver(evaluate(value, frame));
    return ANYTHING;
  }
  const args = evaluateArguments(node.args, frame, callee);
  return perform(node, [callee], (operands) => call(operands[0], args));
}

function isPlainArgument({ kind }: ArgumentNode): boolean {
  return kind <= ArgumentKind.Keyword;
}

export function evaluateArguments(nodes: readonly ArgumentNode[], frame: Frame, callee: Value = ANYTHING): Arguments {
  const positional: Value[] = [];
  let keywords: Map<string, Value> | undefined;
  let hasMorePositional = false;
  let hasMoreKeywords = false;
  const addPositional = (value: Value): void => void (hasMorePositional ? release(value) : positional.push(value));
  const addKeyword = (name: string, value: Value): void => {
    keywords ??= new Map();
    if (keywords.has(name))
      typeError("duplicate-argument", `\`${describe(callee)}\` is given two values for \`${name}\``, { name, callee });
    keywords.set(name, value);
  };
  for (const node of nodes) {
    const isConsumed = node.value.kind === NodeKind.Comprehension && nodes.length === 1;
    const value = isConsumed ? evaluateComprehension(node.value, frame, callee) : evaluate(node.value, frame);
    frame.at = node.value;
    if (node.kind === ArgumentKind.Positional) addPositional(value);
    else if (node.kind === ArgumentKind.Keyword) addKeyword(node.name, value);
    else if (node.kind === ArgumentKind.Star) {
      const items = iterate(value);
      items?.forEach(addPositional);
      hasMorePositional ||= items === null;
    } else {
      requireMapping(value);
      const entries = visibleEntries(value);
      for (const [name, entry] of entries ?? []) addKeyword(name, entry);
      if (entries === null) release(value);
      hasMoreKeywords ||= entries === null;
    }
  }
  if (hasMorePositional || hasMoreKeywords) doubt();
  return new Arguments(positional, keywords, hasMorePositional, hasMoreKeywords);
}
