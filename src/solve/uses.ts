/** Meets each use in a body with the values that reach it, and carries what is known into the functions that it calls. */

import { bodyScope } from "../binding/bind.ts";
import { isReceiverAt } from "../binding/receivers.ts";
import type { Declaration } from "../binding/scope.ts";
import { mayReach } from "../bodies/plain-paths.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { type Definition, inputBit, Op, type Term } from "../bodies/summary.ts";
import { NEVER, unlessTooComplex } from "../flow/conditions.ts";
import { declaredType } from "../inference/declarations.ts";
import { query } from "../query/query.ts";
import { isNoneConstant, NodeKind } from "../syntax/nodes.ts";
import { isKnown, isNone } from "../types/build.ts";
import type { FunctionInfo } from "../types/definitions.ts";
import { asKnownClass } from "../types/known-classes.ts";
import { unknownInstance } from "../types/substitute.ts";
import { isDynamic, TypeKind } from "../types/type.ts";
import { universe } from "../types/universe.ts";
import { definitionCalled, isFoundLate, isOfStub, type Target, targetsOf } from "./calls.ts";
import { evaluate } from "./evaluate.ts";
import { byTypesAlone } from "./followed-types.ts";
import { Analysis, Frame } from "./frame.ts";
import { repeatsTestedCall } from "./repeats.ts";
import { type Failure, failureOf, mayRefuseLaterParts, operandsOf } from "./requirements.ts";
import { firstStep, type Possibility, plain, Value } from "./values.ts";
import { failingPaths } from "./witness.ts";

/** A value that reaches a use which it cannot meet. */
export interface Suspect {
  /** Of the use. It is the root's, or that of a call that the root leads to. */
  readonly frame: Frame;
  readonly use: Term;
  readonly operand: Term;
  readonly culprit: Possibility;
}

export const ALL_PARAMETERS = -1;

/** An object of the project's leads to many calls, each of which would be followed for every caller anew. */
const OBJECT_REACH = 2;

export abstract class UseSearch {
  constructor(
    protected readonly root: Frame,
    /** A bit for each parameter that may be `None`, whatever its annotation says. */
    private readonly optional: number,
  ) {}

  protected abstract found(suspect: Suspect, failure: Failure): void;

  /** A value of which nothing is known may still have been put in question. */
  protected ifQuestioned(one: Possibility, _use: Term, _position: number): Possibility {
    return one;
  }

  /** `given` has a bit for each parameter about which the root knows something. */
  protected checkUse(use: Term, frame: Frame, given: number, entersCalls = true): void {
    const isRoot = frame === this.root;
    for (const position of operandsOf(use)) {
      const operand = use.parts[position];
      if (operand.op === Op.Make || !(given === ALL_PARAMETERS || operand.inputs & given)) continue;
      if (use.op === Op.Drop && !callsAsync(use, frame)) continue;
      // What the types know, they have checked.
      const isOpen = use.op === Op.Drop || isFoundLate(operand, frame);
      if (!isOpen && !(operand.op === Op.Read && operand.inputs & (isRoot ? this.optional : given))) continue;
      if (position > 0 && !mayRefuseLaterParts(use, frame)) break;
      const possibilities = evaluate(operand, frame);
      for (const one of possibilities) {
        const culprit = isRoot && one.type === null ? this.ifQuestioned(one, use, position) : one;
        if (culprit.depth > 0 || !culprit.type) continue;
        if (!isNone(culprit.type) && (!isOpen || (possibilities.length > 1 && isOneOfSeveral(culprit)))) continue;
        if (isNone(culprit.type) && !mayStillBeNone(operand, culprit, frame)) continue;
        const failure = failureOf(use, position, culprit, frame);
        if (failure && (isNone(culprit.type) || !isDeclared(operand)))
          this.found({ frame, use, operand, culprit }, failure);
      }
    }
    if (use.op !== Op.Call || !entersCalls || isLeftToTypes(use, frame)) return;
    for (const target of targetsOf(use, frame)) {
      const passed = tellingArguments(target, frame);
      const callee = passed === 0 ? null : this.enter(target, use);
      if (callee)
        for (const term of callee.summary.terms) if (term.inputs & passed) this.checkUse(term, callee, passed);
    }
  }

  protected enter(target: Target, _call: Term): Frame | null {
    return target.body();
  }
}

/** Then no body need be followed to tell that the result is a coroutine. */
function callsAsync({ name, parts: [call] }: Term, frame: Frame): boolean {
  const isUnchecked = name === "return" || isFoundLate(call.parts[0], frame);
  return isUnchecked && targetsOf(call, frame).some(({ definition }) => definition?.node?.isAsync);
}

/** It calls a stub, or gives values whose types are known to a function that declares its own. */
function isLeftToTypes(call: Term, frame: Frame): boolean {
  const type = frame.typeOf(call.parts[0]);
  if (isOfStub(type)) return true;
  const definition = definitionCalled(type);
  const isDeclared = definition?.node?.parameters.every((_, position) => isDeclaredParameter(definition, position));
  return isDeclared === true && !call.parts.some((part) => part.op !== Op.Make && isFoundLate(part, frame));
}

/** The receiver of a method with annotations counts as having one. */
function isDeclaredParameter(definition: FunctionInfo, position: number): boolean {
  const { parameters = [], returns = null } = definition.node ?? {};
  if (!isReceiverAt(position, definition.declaration)) return parameters[position].annotation !== null;
  return returns !== null || parameters.some(({ annotation }) => annotation !== null);
}

/** A bit for each parameter of which the root knows more than its annotation says, unless that can never fail it. */
function tellingArguments(target: Target, caller: Frame): number {
  const { definition, made } = target;
  const { node, declaration } = definition ?? {};
  if (!definition || !node || !declaration) return 0;
  let telling = 0;
  for (const [position, { defaultValue }] of node.parameters.entries()) {
    const isReceiver = isReceiverAt(position, declaration);
    const isDeclared = isDeclaredParameter(definition, position);
    const term = target.termAt(position);
    if ((made && position === 0) || (isDeclared && !(term && isFoundLate(term, caller)))) continue;
    const tells = ({ type, depth, value }: Possibility): boolean => {
      if (depth > 0 || type === null || (isDeclared && !isNone(type))) return false;
      const standard = type.kind === TypeKind.Instance ? type.cls.standardName : "";
      if (asKnownClass(standard)) return !isReceiver && mayRefuse(declaration, `${position} ${standard}`);
      return (!isReceiver || value.isMade) && caller.depth < OBJECT_REACH;
    };
    if (isReceiver && caller.depth === 0 && hasClearedAttribute(target, caller)) telling |= inputBit(position);
    const passed = target.argumentAt(position);
    const isOmitted = !passed && caller.depth === 0 && isNoneConstant(defaultValue);
    if (isOmitted ? mayRefuse(declaration, `${position} types.NoneType`) : passed?.some(tells))
      telling |= inputBit(position);
  }
  return telling;
}

/** The root has stored `None` in an attribute of the object whose method it calls. */
function hasClearedAttribute({ callee: { receiver }, call }: Target, root: Frame): boolean {
  const clears = ({ id, op, parts: [owner, value] }: Term): boolean =>
    id < call.id &&
    op === Op.StoreAttribute &&
    isNoneConstant(value?.node) &&
    evaluate(owner, root).some((one) => one.value === receiver?.value);
  for (const stores of root.summary.stores.values()) if (stores.some(clears)) return true;
  return false;
}

/**
 * A function's latent requirement: whether any call can make it fail on an instance of that standard class at that position.
 * Mostly none can, and then its callers neither enter it nor depend on its body.
 */
const mayRefuse = query(
  "may refuse",
  (definition: Declaration, detail: string): boolean => {
    const [position, name] = detail.split(" ");
    // A backport has the name of a class that the target lacks.
    const cls = universe().optionalClass(asKnownClass(name) ?? "object");
    if (!cls) return true;
    // It stands where a callee would, so only what comes of the given value counts.
    const frame = new Frame(new Analysis(byTypesAlone(), 3), summaryOf(bodyScope(definition)), null, null, 1);
    const parameter = frame.summary.parameters[Number(position)];
    const type = unknownInstance(cls);
    frame.values[parameter.id] = [plain(new Value(parameter, frame, true), type).atDepth(0)];
    return unlessTooComplex(true, () => new Probe(frame, parameter.inputs).meetsFailure());
  },
  { unfinished: true },
);

class Probe extends UseSearch {
  private hasFailed = false;

  constructor(
    root: Frame,
    private readonly given: number,
  ) {
    super(root, given);
  }

  meetsFailure(): boolean {
    for (const term of this.root.summary.terms)
      if (!this.hasFailed && term.inputs & this.given) this.checkUse(term, this.root, this.given);
    return this.hasFailed;
  }

  /** What may refuse the value further on may do so here. */
  protected override enter(_target: Target, call: Term): null {
    this.hasFailed ||= this.root.at(call.point) !== NEVER;
    return null;
  }

  protected found(suspect: Suspect): void {
    this.hasFailed ||= failingPaths(suspect) !== NEVER;
  }
}

function mayStillBeNone(operand: Term, { value }: Possibility, frame: Frame): boolean {
  if (operand.op === Op.Attribute) return frame.summary.stores.has(operand.name) || mayReach(operand, () => true, true);
  const brings = ({ term }: Definition): boolean =>
    evaluate(term, frame).some((one) => one.value === value) && !isReplacedIfNone(term, value, frame);
  if (operand.op !== Op.Read) return operand.op !== Op.Call || !repeatsTestedCall(operand, frame.summary);
  return operand.name === "" ? !isReplacedIfNone(operand, value, frame) : mayReach(operand, brings, true);
}

/** As by `given or []`. */
function isReplacedIfNone({ op, node, definitions }: Term, value: Value, frame: Frame): boolean {
  const isOr = op === Op.Read && node.kind === NodeKind.Boolean && node.operator === "or";
  return isOr && evaluate(definitions[0].term, frame).every((one) => one.value !== value);
}

/** A wrong value in it is reported where it is assigned. */
function isDeclared({ op, name, scope }: Term): boolean {
  const binding = op === Op.Read ? scope.lookUp(scope.mangle(name)) : undefined;
  const type = binding && declaredType(binding);
  return !!type && !isDynamic(type);
}

/** Code that puts values of several declared types in one variable knows which it has. Nobody means to keep a coroutine so. */
function isOneOfSeveral({ trail, type }: Possibility): boolean {
  return firstStep(trail).kind === "declared" && !(type && isKnown(type, "types.CoroutineType"));
}
