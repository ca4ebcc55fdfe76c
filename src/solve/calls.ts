/** Applies a function's summary at a call: what is called, what its parameters get, and what comes back. */

import { bodyScope } from "../binding/bind.ts";
import { originOf } from "../binding/origins.ts";
import { receiverKindOf } from "../binding/receivers.ts";
import type { Scope } from "../binding/scope.ts";
import { BranchKind, type Point } from "../bodies/points.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Summary, type Term } from "../bodies/summary.ts";
import { Argument, RigidOperand } from "../calls/arguments.ts";
import { hasTrivialBody, raisesNotImplemented } from "../datamodel/abstract.ts";
import { callValue } from "../datamodel/invoke.ts";
import { awaited } from "../datamodel/iteration.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { Origin } from "../modules/source-module.ts";
import { ArgumentKind, isNoneConstant, NodeKind, ParameterKind, takesKeyword } from "../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../types/class-info.ts";
import { FunctionFlag, type FunctionInfo } from "../types/definitions.ts";
import { SILENT } from "../types/findings.ts";
import { unknownInstance } from "../types/substitute.ts";
import { isDynamic, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { knownClass, universe } from "../types/universe.ts";
import { evaluate, typed, unknown } from "./evaluate.ts";
import { Frame } from "./frame.ts";
import { presumedResult } from "./presumptions.ts";
import { guarded, type Possibility, plain, UNGUARDED, Value, withStep } from "./values.ts";

/** For all that one call of the root leads to. */
const MAX_TERMS = 800;
const MAX_TARGETS = 4;

/** One thing that a call may call. */
export class Target {
  /** Null unless it is a function of the project that gets the arguments as they are. For a class, its `__init__`. */
  readonly definition: FunctionInfo | null;
  /** The new object, if it is a class. */
  readonly made: Possibility | null;
  private readonly isBound: boolean;
  private entered: Frame | null | undefined = undefined;

  constructor(
    readonly callee: Possibility,
    /** A call, or the read of a property. */
    readonly call: Term,
    readonly caller: Frame,
  ) {
    const { type } = callee;
    const cls = type?.kind === TypeKind.Class && type.isExact ? madeClass(call, caller, type.instance) : null;
    const signature = cls ? findInClass(cls, "__init__")?.type() : type;
    const callable = signature?.kind === TypeKind.Callable ? signature : null;
    this.made = cls && plain(new Value(call, caller, true), unknownInstance(cls), "made", call, callee.depth);
    this.definition = callable && isFollowed(callable.definition) ? callable.definition : null;
    this.isBound = cls !== null || callable?.binding === "bound";
  }

  /** As `argumentFor`. */
  termAt(position: number): Term | null | undefined {
    const { definition, isBound } = this;
    return definition && !(isBound && position === 0)
      ? argumentFor(this.call, definition, position, isBound)
      : undefined;
  }

  /** What the parameter at a position is given. Null for one that takes its default. */
  argumentAt(position: number): readonly Possibility[] | null {
    const { call, caller } = this;
    // A class method gets the class of its object.
    if (this.isBound && position === 0 && !this.isClassMethod())
      return [this.made ?? receiverOf(this.callee, call, caller)];
    const given = this.termAt(position);
    if (given === undefined) return [unknown(call, caller).atDepth(caller.depth + 1)];
    return given && evaluate(given, caller);
  }

  /** Null beyond the limits, and in a recursion. */
  body(): Frame | null {
    if (this.entered === undefined) this.entered = this.enter();
    return this.entered;
  }

  /** A wrapper may catch its errors, or give another result. */
  get altersOutcome(): boolean {
    return this.definition !== null && (this.definition.flags & FunctionFlag.AltersOutcome) !== 0;
  }

  /** The body, if the call ends as that does. */
  frame(): Frame | null {
    return this.altersOutcome ? null : this.body();
  }

  private isClassMethod(): boolean {
    const declaration = this.definition?.declaration;
    return !!declaration && receiverKindOf(declaration) === "class";
  }

  private enter(): Frame | null {
    const { callee, call, caller, definition } = this;
    const scope = definition?.declaration && bodyScope(definition.declaration);
    if (!scope || caller.depth >= caller.analysis.reach || isActive(scope, caller)) return null;
    const fuel = caller.invocation?.fuel ?? { left: MAX_TERMS };
    if (fuel.left <= 0) return null;
    const summary = summaryOf(scope);
    fuel.left -= summary.terms.length;
    const closure = callee.value.term.op === Op.Function && !callee.value.owner ? callee.value : null;
    return new Frame(caller.analysis, summary, { caller, call, target: this, fuel }, closure);
  }
}

export function targetsOf(call: Term, frame: Frame): readonly Target[] {
  let targets = frame.targets[call.id];
  if (!targets) {
    const callees = evaluate(call.parts[0], frame);
    targets = (callees.length > MAX_TARGETS ? [unknown(call, frame)] : callees).map(
      (callee) => new Target(callee, call, frame),
    );
    frame.targets[call.id] = targets;
  }
  return targets;
}

/** For a class, its `__init__`. */
export function definitionCalled(type: Type): FunctionInfo | null {
  const instance = type.kind === TypeKind.Class ? type.instance : null;
  const signature = instance?.kind === TypeKind.Instance ? findInClass(instance.cls, "__init__")?.type() : type;
  return signature?.kind === TypeKind.Callable ? signature.definition : null;
}

export function isFollowed(definition: FunctionInfo | null): definition is FunctionInfo {
  if (!definition?.node || definition.module.isStub || definition.module.origin !== Origin.Project) return false;
  return (
    !(definition.flags & (FunctionFlag.AltersArguments | FunctionFlag.Abstract)) &&
    definition.declaration?.isFallback === false
  );
}

/** The root does not count, so that its own recursive calls are followed once. */
function isActive(scope: Scope, { summary, invocation }: Frame): boolean {
  return invocation !== null && (summary.scope === scope || isActive(scope, invocation.caller));
}

/** Null if a hook may give something else. */
function madeClass(call: Term, frame: Frame, instance: Type): ClassInfo | null {
  if (instance.kind !== TypeKind.Instance || instance.cls.module.isStub || call.op !== Op.Call) return null;
  const { cls } = instance;
  if (cls.is(ClassFlag.UnknownMetaclass | ClassFlag.Enum | ClassFlag.TypedDict | ClassFlag.NewType) || cls.model)
    return null;
  const hooks = [
    findInClass(cls, "__new__"),
    cls.header.metaclass && findInClass(cls.header.metaclass.cls, "__call__"),
  ];
  const result = frame.typeOf(call);
  const isAsCalled = isDynamic(result) || (result.kind === TypeKind.Instance && result.cls === cls);
  return isAsCalled && hooks.every((hook) => !hook || hook.owner.module.isStub) ? cls : null;
}

function receiverOf({ receiver }: Possibility, call: Term, frame: Frame): Possibility {
  const owner = call.op === Op.Call ? call.parts[0].parts[0] : undefined;
  const [self] = frame.summary.parameters;
  if (self && owner && isSuper(owner)) return evaluate(self, frame)[0];
  const isInstance = receiver?.type?.kind === TypeKind.Instance;
  return receiver && isInstance ? receiver.under(UNGUARDED) : unknown(call, frame).atDepth(frame.depth + 1);
}

export function isSuper({ op, node, scope }: Term): boolean {
  return op === Op.Call && node.kind === NodeKind.Call && originOf(node.callee, scope) === "super";
}

/** Null if the parameter takes its default, and undefined if what it takes is not known. */
export function argumentFor(
  call: Term,
  { node }: FunctionInfo,
  position: number,
  isBound: boolean,
): Term | null | undefined {
  const parameter = node?.parameters[position];
  const args = call.node.kind === NodeKind.Call && call.op === Op.Call ? call.node.args : [];
  if (!parameter || parameter.kind === ParameterKind.VarPositional || parameter.kind === ParameterKind.VarKeyword)
    return undefined;
  let next = isBound ? 1 : 0;
  for (const [index, { kind, name }] of args.entries()) {
    if (
      kind === ArgumentKind.Keyword
        ? takesKeyword(parameter) && name === parameter.name.name
        : kind === ArgumentKind.Positional && next++ === position && parameter.kind <= ParameterKind.Standard
    )
      return call.parts[index + 1];
    if (kind === ArgumentKind.Star) next = Number.POSITIVE_INFINITY;
  }
  return parameter.defaultValue && args.every(({ kind }) => kind < ArgumentKind.Star) ? null : undefined;
}

/** It is known to be the standard library's, or another stub's. */
export function isLibraryCall({ callee: { type } }: Target): boolean {
  return type !== null && isOfStub(type);
}

export function isOfStub(type: Type): boolean {
  if (type.kind === TypeKind.Class)
    return type.instance.kind === TypeKind.Instance && type.instance.cls.standardName !== "";
  return isFunction(type) && signaturesOf(type)[0].definition?.module.isStub === true;
}

export function callResult(call: Term, frame: Frame): readonly Possibility[] {
  const targets = targetsOf(call, frame);
  return targets.flatMap((one) => resultOf(one, call, frame).map((result) => guarded(result, one.callee.when)));
}

export function resultOf(called: Target, call: Term, frame: Frame): readonly Possibility[] {
  const { callee, made, definition } = called;
  if (made) return [made];
  const returned = definition?.node?.isAsync ? null : returnedBy(called);
  if (returned) return returned;
  const generator = definition && generatorOf(definition);
  if (generator) return [plain(new Value(call, frame, true), generator, "made", call, callee.depth)];
  const result = unknown(call, frame);
  if (!callee.type) return presumedResult(result, call, frame);
  // Where the types already know the callee, they know its result too.
  if (call.op !== Op.Call || !isFoundLate(call.parts[0], frame)) return [result];
  return typed(result, callValue(callee.type, argumentsOf(call, frame), SILENT), call, frame, callee.depth);
}

/** Its exact class, if a call of the function only makes a generator. */
function generatorOf({ node, declaration, flags }: FunctionInfo): Type | null {
  const isPlain = node?.returns === null && node.decorators.length === 0 && !(flags & FunctionFlag.AltersOutcome);
  if (!isPlain || !declaration || !functionOf(declaration).isGenerator) return null;
  return unknownInstance(knownClass(node.isAsync ? "types.AsyncGeneratorType" : "types.GeneratorType"));
}

/** Its type is not known where it stands. */
export function isFoundLate(term: Term, frame: Frame): boolean {
  return isIndefinite(frame.typeOf(term));
}

export function isIndefinite(type: Type): boolean {
  return isDynamic(type) || (type.kind === TypeKind.Union && (type.isLoose || type.members.some(isDynamic)));
}

/** Null if the body is not to be gone by: an annotation speaks for it, or it is a placeholder for subclasses to replace. */
function returnedBy(called: Target): readonly Possibility[] | null {
  const { definition, callee } = called;
  if (!definition?.node || definition.node.returns || (definition.owner && hasTrivialBody(definition.node)))
    return null;
  const frame = universe().target.infersResults === false ? null : called.frame();
  if (!frame || frame.summary.scope.execution.yields.length > 0 || frame.summary.returns.length === 0) return null;
  if (definition.owner && !callee.receiver?.value.isMade && isConstant(frame.summary)) return null;
  const isLate = callee.depth < frame.depth - 1;
  return frame.summary.returns.flatMap(({ point, term }) => {
    const returns = frame.guardAt(point);
    if (term.op === Op.Nothing && endsInPlaceholder(point, frame)) return guarded(unknown(term, frame), returns);
    return evaluate(term, frame).map((one) => {
      const result = withStep(guarded(one, returns), "returned", term);
      return result.atDepth(Math.min(one.depth, isLate ? callee.depth : frame.depth - 1));
    });
  });
}

/** A method that ends by calling one which only raises is itself there to be replaced. */
function endsInPlaceholder({ branch }: Point, frame: Frame): boolean {
  const call = branch?.kind === BranchKind.Returns && branch.term?.op === Op.Call ? branch.term : null;
  return (
    !!call &&
    targetsOf(call, frame).some(({ definition }) => definition?.node?.body.statements.some(raisesNotImplemented))
  );
}

function isConstant({ returns: [only, another], terms, parameters }: Summary): boolean {
  const isNothing = only.term.op === Op.Nothing || isNoneConstant(only.term.node);
  return !another && (only.term.op === Op.Make || isNothing) && terms.length <= parameters.length + 3;
}

export function awaitedResult(term: Term, frame: Frame): readonly Possibility[] {
  return evaluate(term.parts[0], frame).flatMap((coroutine) => {
    const { term: call, frame: caller } = coroutine.value;
    const [only, another] = call.op === Op.Call && !coroutine.value.owner ? targetsOf(call, caller) : [];
    const returned = only?.definition?.node?.isAsync && !another ? returnedBy(only) : null;
    const type = coroutine.type && !returned ? awaited(coroutine.type, SILENT) : UNKNOWN;
    const results =
      returned ?? typed(unknown(term, frame), isFoundLate(term, frame) ? type : UNKNOWN, term, frame, coroutine.depth);
    return results.map((one) => guarded(one, coroutine.when));
  });
}

/** With the types that they have where they stand, but for one. */
export function argumentsOf(call: Term, frame: Frame, position = -1, type: Type = UNKNOWN): Argument[] {
  const args = call.node.kind === NodeKind.Call ? call.node.args : [];
  return args.map((node, index) => {
    const own =
      index + 1 === position
        ? type
        : node.kind < ArgumentKind.Star
          ? settledType(call.parts[index + 1], frame)
          : UNKNOWN;
    return new Argument(node.kind, node.name, new RigidOperand(own), node);
  });
}

/** A display takes its type from what is expected of it, which is not asked here. */
export function settledType(term: Term, frame: Frame): Type {
  const [only, another] = evaluate(term, frame);
  if (another || !only.type || only.type.kind === TypeKind.Callable) return UNKNOWN;
  return only.type.kind === TypeKind.Instance && only.type.args.length > 0 && !only.type.payload
    ? unknownInstance(only.type.cls)
    : only.type;
}
