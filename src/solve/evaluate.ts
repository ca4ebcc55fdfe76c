/** What a term may be in a frame, and under which conditions. */

import { isReceiverAt } from "../binding/receivers.ts";
import { ScopeKind } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { type Definition, Op, reachingDefinitions, type Term } from "../bodies/summary.ts";
import { isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { isNone, noneType, pastVariable } from "../types/build.ts";
import { expand, unknownInstance } from "../types/substitute.ts";
import { isDynamic, type Type, TypeKind } from "../types/type.ts";
import { isLoose, membersOf } from "../types/unions.ts";
import { widen } from "../types/widen.ts";
import { attributeRead } from "./attributes.ts";
import { awaitedResult, callResult } from "./calls.ts";
import { itemAt, itemsOf } from "./containers.ts";
import { Frame } from "./frame.ts";
import { hookParametersOf, inheritedType } from "./hook-parameters.ts";
import { operationResult } from "./operations.ts";
import { withoutFoundKeys } from "./presumptions.ts";
import { earlierTest } from "./repeats.ts";
import {
  guarded,
  guardOf,
  intactIf,
  NO_PATH,
  type Possibility,
  plain,
  type Step,
  UNGUARDED,
  Value,
  withStep,
} from "./values.ts";

const MAX_NESTING = 64;
const MAX_POSSIBILITIES = 160;

export function evaluate(term: Term, frame: Frame): readonly Possibility[] {
  const known = frame.values[term.id];
  if (known) return known;
  const { analysis } = frame;
  analysis.nesting++;
  let found = analysis.nesting > MAX_NESTING ? null : possibilitiesOf(term, frame);
  analysis.nesting--;
  if (!found || found.length > MAX_POSSIBILITIES) found = [unknown(term, frame)];
  if (found.length === 1 && found[0].type === null && term.op <= Op.Await)
    found = typed(found[0], frame.typeOf(term), term, frame);
  if (found.length > 1 && term.op === Op.Call) found = withoutFoundKeys(found, term, frame);
  frame.values[term.id] = found;
  return found;
}

export function unknown(term: Term, frame: Frame): Possibility {
  return plain(new Value(term, frame), null);
}

/** Null if nothing is known but its type. */
function possibilitiesOf(term: Term, frame: Frame): readonly Possibility[] | null {
  const earlier = earlierTest(term, frame.summary);
  // It is taken to come out as it did, which is enough to rule a path out but not to blame one.
  if (earlier) return evaluate(earlier, frame).map((one) => intactIf(one, NO_PATH));
  switch (term.op) {
    case Op.Make:
      return [plain(new Value(term, frame, true), madeType(term, frame))];
    case Op.Nothing:
      return [plain(new Value(term, frame, true), noneType(), "nothing")];
    case Op.Unbound:
      return [plain(new Value(term, frame), null, "unbound")];
    case Op.Function:
      return [plain(new Value(term, frame, true), null)];
    case Op.Read:
      return variable(term, frame);
    case Op.Outer:
      return outerName(term, frame);
    case Op.Parameter:
      return parameter(term, frame);
    case Op.Attribute:
      return attributeRead(term, frame);
    case Op.Call:
      return callResult(term, frame);
    case Op.Await:
      return awaitedResult(term, frame);
    case Op.Item:
      return itemsOf(term, frame);
    case Op.Part:
      return itemAt(term, frame);
    case Op.Subscript:
      return itemAt(term, frame) ?? operationResult(term, frame);
    case Op.Operator:
      return operationResult(term, frame);
    default:
      return null;
  }
}

/** What a container holds is followed by itself, not through its type. */
function madeType(term: Term, frame: Frame): Type | null {
  if (isNoneConstant(term.node)) return noneType();
  const type = frame.typeOf(term);
  return type.kind !== TypeKind.Instance ? null : type.args.length > 0 ? unknownInstance(type.cls) : type;
}

/** Adds what a type says: one class, and perhaps `None`. Which of several classes it is, the program may know. */
export function typed(
  one: Possibility,
  type: Type,
  term: Term,
  frame: Frame,
  depth = frame.depth,
): readonly Possibility[] {
  if (isDynamic(type) || one.trail.kind === "unbound") return [one];
  const declared: Step = { kind: "declared", term, previous: null };
  if (type.kind !== TypeKind.Union && type.kind !== TypeKind.Alias && type.kind !== TypeKind.Never && !isNone(type))
    return [one.as(settled(type), declared, depth)];
  const members = membersOf(expand(type));
  const [only, another] = members.filter((member) => !isNone(member));
  const isSure = only && !another && !isDynamic(only) && !(isLoose(type) && members.length === 1);
  const rest = isSure ? one.as(settled(only), declared, depth) : one;
  // A function that may give `None` is expected to. A variable that may hold it often starts so, and no more.
  const mayBeNone = (term.op === Op.Call || term.op === Op.Await) && members.some(isNone) && !isLoose(type);
  return mayBeNone ? orNone(rest, declared, depth) : [rest];
}

function settled(type: Type): Type {
  return type.kind === TypeKind.Instance ? widen(type) : pastVariable(type);
}

/** Splits a value of which it is known that it may be `None`. */
export function orNone(one: Possibility, trail: Step, depth = one.depth): readonly Possibility[] {
  const { analysis } = one.value.frame;
  const isNothing = guardOf(() => analysis.testsOf(one.value).isNone());
  const isSomething = guardOf(() => analysis.conditions.not(isNothing.get()));
  return [guarded(one, isNothing).as(noneType(), trail, depth), guarded(one, isSomething)];
}

function variable(term: Term, frame: Frame): readonly Possibility[] {
  const found = oneOf(term.definitions, term, frame);
  const binding = term.name === "" ? undefined : term.scope.lookUp(term.scope.mangle(term.name));
  return binding?.isAssignedElsewhere ? found.map((one) => intactIf(one, NO_PATH)) : found;
}

/** The first of the definitions whose point the path has passed. */
function oneOf(definitions: readonly Definition[], read: Term, frame: Frame): readonly Possibility[] {
  if (definitions.length === 1) return evaluate(definitions[0].term, frame);
  const found: Possibility[] = [];
  let isLeft = UNGUARDED;
  for (const { point, term } of definitions) {
    const wasLeft = isLeft;
    isLeft = guardOf(() => frame.conditions.without(wasLeft.get(), frame.at(point)));
    const applies = guardOf(() => frame.conditions.and(wasLeft.get(), frame.at(point)));
    for (const one of evaluate(term, frame)) found.push(guarded(one, applies));
  }
  const isCut = !definitions[definitions.length - 1].point.dominates(read.point);
  return isCut ? [...found, guarded(unknown(read, frame), isLeft)] : found;
}

function outerName(term: Term, frame: Frame): readonly Possibility[] {
  const binding = term.scope.lookUp(term.scope.mangle(term.name));
  if (binding?.scope.kind === ScopeKind.Function && !binding.isAssignedElsewhere) {
    for (let made = closureOf(frame); made; made = closureOf(made.frame)) {
      const last = made.frame.summary.variables.get(binding);
      if (!last) continue;
      const definitions = reachingDefinitions(last, made.term.point);
      const isSettled = last.term.id < made.term.id && definitions.every((one) => one.term.op !== Op.Unbound);
      if (isSettled) return oneOf(definitions, made.term, made.frame);
      break;
    }
  }
  const { outerValues } = frame.analysis;
  const value = outerValues.get(binding ?? term.name) ?? new Value(term, frame);
  outerValues.set(binding ?? term.name, value);
  // A module has mostly run to its end before its functions are called.
  const isFixed =
    !binding ||
    (!binding.isAssignedElsewhere && (binding.declarations.length === 1 || binding.scope.kind === ScopeKind.Module));
  return [intactIf(plain(value, null, "made", term, frame.depth), isFixed ? UNGUARDED : NO_PATH)];
}

/** An inner function that is checked by itself sees the function around it as that is when it defines it. */
function closureOf(frame: Frame): Value | null {
  const { node, enclosing } = frame.summary.scope;
  if (frame.closure || frame.invocation || enclosing?.kind !== ScopeKind.Function) return frame.closure;
  const outer = new Frame(frame.analysis, summaryOf(enclosing));
  const name = node?.kind === NodeKind.FunctionDef ? node.name : node;
  const term = outer.summary.terms.find((one) => one.op === Op.Function && one.node === name);
  frame.closure = term ? evaluate(term, outer)[0].value : null;
  return frame.closure;
}

function parameter(term: Term, frame: Frame): readonly Possibility[] {
  const { scope, parameters, parameterNodes } = frame.summary;
  const position = parameters.indexOf(term);
  const given = frame.invocation?.target.argumentAt(position);
  const isReceiver = isReceiverAt(position, scope.declaration);
  if (given) return isReceiver ? given : given.map((one) => withStep(one, "passed", term));
  const { defaultValue, annotation, kind } = parameterNodes[position];
  const hooked = frame.invocation || kind > ParameterKind.Standard ? [] : (hookParametersOf(scope)?.positions ?? []);
  if (hooked.includes(position)) {
    const split = orNone(unknown(term, frame), { kind: "hook", term, previous: null });
    const first = position === hooked[0] ? split : evaluate(parameters[hooked[0]], frame);
    return split.map((one, index) => one.under((first[index] ?? one).when));
  }
  const inherited = frame.invocation || annotation || isReceiver ? null : inheritedType(scope, position);
  if (inherited && !defaultValue) return [plain(new Value(term, frame), inherited, "inherited")];
  const type =
    defaultValue &&
    LITERALS.includes(defaultValue.kind) &&
    scope.enclosing &&
    frame.analysis.knowledge.typeOf(defaultValue, scope.enclosing);
  const trail: Step = { kind: "default", term, previous: null };
  if (!type || type.kind !== TypeKind.Instance || type.cls.knownAs === "types.EllipsisType")
    return [unknown(term, frame)];
  const made = plain(new Value(term, frame, true), type.args.length > 0 ? unknownInstance(type.cls) : type, "default");
  if (frame.invocation) return [made.atDepth(frame.depth - 1)];
  const symbol = unknown(term, frame);
  if (isNone(type)) return orNone(symbol, trail);
  if (annotation) return [symbol];
  const isOmitted = guardOf(() => frame.analysis.testsOf(symbol.value).independent("is omitted"));
  return [
    guarded(made, isOmitted),
    guarded(
      symbol,
      guardOf(() => frame.conditions.not(isOmitted.get())),
    ),
  ];
}

const LITERALS = [NodeKind.Constant, NodeKind.Number, NodeKind.String, NodeKind.Tuple, NodeKind.List, NodeKind.Dict];
