/** The `match` statement, and what a class pattern demands of `__match_args__`. */

import { type ClassPatternNode, type MatchNode, NodeKind, type Pattern } from "../../syntax/nodes.ts";
import { isExactly, typeOf } from "../builtins/classes.ts";
import { optionalAttribute } from "../object-model/attributes.ts";
import { instanceCheck } from "../object-model/class-tests.ts";
import { isEqual, isIdentical } from "../object-model/operators.ts";
import type { Frame } from "../state/frame.ts";
import { itemsOf, opaqueOperation } from "../state/heap.ts";
import { typeError } from "../state/raising.ts";
import { ClassValue, isUnknown, MAYBE, type Truth, type Value } from "../state/values.ts";
import { subject } from "../state/wording.ts";
import { evaluate, test } from "./expressions.ts";
import { Exit, eitherPath, perhaps } from "./paths.ts";
import { executeBlock } from "./statements.ts";
import { bindName, skip } from "./variables.ts";

const MAX_CASES = 40;

export function executeMatch(node: MatchNode, frame: Frame): Exit {
  if (node.cases.length <= MAX_CASES) return executeCases(node, 0, evaluate(node.subject, frame), frame);
  skip(node, frame);
  return Exit.Normal;
}

function executeCases(node: MatchNode, index: number, value: Value, frame: Frame): Exit {
  if (index === node.cases.length) return Exit.Normal;
  const { pattern, guard, body } = node.cases[index];
  let truth = matches(pattern, value, frame);
  if (guard && truth) truth = test(guard, frame);
  else if (guard && truth === undefined && perhaps(() => test(guard, frame)) === false) truth = false;
  const [take, pass] = [() => executeBlock(body, frame), () => executeCases(node, index + 1, value, frame)];
  return truth === undefined ? eitherPath(frame, [take, pass]) : truth ? take() : pass();
}

function matches(pattern: Pattern, value: Value, frame: Frame): Truth {
  let truth: Truth;
  if (pattern.kind === NodeKind.CapturePattern) {
    truth = pattern.pattern ? matches(pattern.pattern, value, frame) : true;
    if (truth && pattern.name) bindName(pattern.name.name, value, frame);
  } else if (pattern.kind === NodeKind.ValuePattern) {
    const wanted = evaluate(pattern.value, frame);
    frame.at = pattern;
    truth = pattern.value.kind === NodeKind.Constant ? isIdentical(value, wanted) : isEqual(value, wanted);
  } else if (pattern.kind === NodeKind.OrPattern) {
    truth = false;
    for (const alternative of pattern.alternatives) if (truth === false) truth = matches(alternative, value, frame);
  } else if (pattern.kind === NodeKind.ClassPattern) truth = matchesClass(pattern, value, frame);
  if (truth === undefined) {
    opaqueOperation(value);
    skip(pattern, frame);
  }
  return truth;
}

function matchesClass(pattern: ClassPatternNode, value: Value, frame: Frame): Truth {
  const cls = evaluate(pattern.cls, frame);
  frame.at = pattern;
  const isInstance = cls instanceof ClassValue ? instanceCheck(value, cls) : undefined;
  if (!isInstance || !(cls instanceof ClassValue)) return isInstance;
  const positional = positionalNames(cls, pattern.positional.length);
  if (positional === null) return undefined;
  const names = [...positional, ...pattern.keywords.map(({ name }) => name.name)];
  const attributes: Value[] = [];
  for (const name of names) {
    if (names.indexOf(name) < attributes.length) refuse(`the pattern matches \`${name}\` of \`${cls.name}\` twice`);
    const attribute = optionalAttribute(value, name);
    if (attribute === undefined) return false;
    if (attribute === MAYBE) return undefined;
    attributes.push(attribute);
  }
  const parts = [...pattern.positional, ...pattern.keywords.map((keyword) => keyword.pattern)];
  let truth: Truth = true;
  for (const [index, part] of parts.entries()) truth &&= matches(part, attributes[index], frame);
  return truth;
}

/** Null if they are not known. */
function positionalNames(cls: ClassValue, count: number): string[] | null {
  if (count === 0) return [];
  const declared = optionalAttribute(cls, "__match_args__");
  // Some builtins match their one pattern against the whole object.
  if (isUnknown(declared) || (declared === undefined && cls.layout.solidBase.knownAs !== "object")) return null;
  if (declared !== undefined && !isExactly(declared, "tuple"))
    refuse(`\`${cls.name}.__match_args__\` must be a tuple, and is ${subject(declared)}`);
  const items = declared === undefined ? [] : itemsOf(declared);
  if (items === null) return null;
  if (items.length < count)
    refuse(
      `\`${cls.name}\` takes ${items.length} positional patterns by its \`__match_args__\`, and is given ${count}`,
    );
  const used = items.slice(0, count);
  const wrong = used.find((item) => typeOf(item) !== null && typeOf(item)?.knownAs !== "str");
  if (wrong !== undefined) refuse(`the items of \`__match_args__\` must be strings, and one is ${subject(wrong)}`);
  return used.every((item) => typeof item === "string") ? used : null;
}

function refuse(message: string): never {
  return typeError("invalid-special-method", message);
}
