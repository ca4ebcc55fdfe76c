/** What an unannotated parameter must be able to do, by the uses that its function makes of it on every path. */

import { bodyScope } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverKindOf } from "../../binding/receivers.ts";
import { assignedNode, type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { findAttribute, specialMethod } from "../../datamodel/attributes.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import { moduleOf } from "../../query/modules.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { callNodeOf } from "../../summaries/callees.ts";
import { runsItsOwnConstructor } from "../../summaries/plain-classes.ts";
import { summarise } from "../../summaries/summarise.ts";
import { type Effect, type OtherCall, When } from "../../summaries/summary.ts";
import { ArgumentKind, type CallNode, NodeKind, ParameterKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { findNode, forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import { upperBound } from "../../types/build.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { erase, freeVariables } from "../../types/substitute.ts";
import {
  type CallableType,
  type ClassType,
  isFunction,
  type Parameter,
  signaturesOf,
  type Type,
  TypeKind,
} from "../../types/type.ts";
import { nodesAround } from "../declarations/inspection.ts";
import type { Note, Place } from "../diagnostic.ts";
import { blocksOf, statementsOf } from "./survey.ts";

/** A parameter of a function in source. */
export interface Taker {
  readonly definition: Declaration;
  readonly position: number;
}

export interface UnmetNeed {
  /** Completes "which ...". */
  readonly failure: string;
  readonly error: string;
  /** The function that makes the use, and where. */
  readonly user: string;
  readonly place: Place;
}

const MAX_HAND_OVERS = 3;

const OPERATIONS = new Map([
  ["__getitem__", { failure: "cannot be subscripted", fallbacks: ["__class_getitem__"] }],
  ["__setitem__", { failure: "does not support assignment to an item", fallbacks: [] }],
  ["__call__", { failure: "is not callable", fallbacks: [] }],
  ["__len__", { failure: "has no length", fallbacks: [] }],
  ["__next__", { failure: "is not an iterator", fallbacks: [] }],
  ["__iter__", { failure: "is not iterable", fallbacks: ["__getitem__", "__aiter__"] }],
  ["__contains__", { failure: "is not a container", fallbacks: ["__iter__", "__getitem__"] }],
]);

/** The unannotated parameter, of a function of the project, that the argument at `index` goes to. */
export function takerOf(callee: Type, { args }: CallNode, index: number): Taker | null {
  const isConstruction = callee.kind === TypeKind.Class;
  const signature = isConstruction ? initialiserOf(callee) : callee;
  if (signature?.kind !== TypeKind.Callable || !signature.definition) return null;
  const { declaration, node, flags, module } = signature.definition;
  if (!declaration || !node || module.isStub || module.origin !== Origin.Project || flags & FunctionFlag.Wrapped)
    return null;
  const { kind, name } = args[index];
  const isInPlace = args.every((one, at) => at > index || one.kind === ArgumentKind.Positional);
  const skipped = isConstruction ? 1 : node.parameters.length - signature.parameters.length;
  if (kind !== ArgumentKind.Keyword && !isInPlace) return null;
  const position = isInPlace ? index + skipped : node.parameters.findIndex((one) => one.name.name === name);
  const parameter = node.parameters[position];
  const isOpen = parameter && parameter.kind <= ParameterKind.Standard && parameter.annotation === null;
  return isOpen ? { definition: declaration, position } : null;
}

function initialiserOf({ instance, isExact }: ClassType): Type | undefined {
  if (!isExact || instance.kind !== TypeKind.Instance || instance.cls.module.isStub) return undefined;
  const { cls } = instance;
  const isPlain = runsItsOwnConstructor(cls) && findInClass(cls, "__new__")?.owner.module.isStub;
  return isPlain ? findInClass(cls, "__init__")?.type() : undefined;
}

/** The first use that a value of exactly this type fails. A function that tests its parameter knows what it may get. */
export function unmetNeed({ definition, position }: Taker, type: Type, depth = 0): UnmetNeed | null {
  if (definition.source.kind !== SourceKind.Function) return null;
  const { node } = definition.source;
  const scope = bodyScope(definition);
  const binding = scope.bindings.get(scope.mangle(node.parameters[position].name.name));
  if (!binding || binding.isAssignedElsewhere || (position === 0 && receiverKindOf(definition))) return null;
  const [, again] = binding.declarations;
  const rebound = again ? (assignedNode(again) ?? again.target).end : node.end;
  const [firstTest] = scope.execution.tested.get(binding.key) ?? [];
  const tested = firstTest === undefined ? node.end : (scope.file.flows[firstTest].test?.start ?? 0);
  const failing: Span[] = [];
  for (const effect of summarise(definition, position).effects) {
    if (effect.at.end > Math.min(rebound, tested) || effect.is === "open") break;
    if (effect.when > When.Sometimes || isTried(effect.at, scope)) continue;
    const unmet = effect.is === "other-call" ? refusedFurtherOn(effect, type, scope, depth) : null;
    const failed = unmet ?? failureOf(effect, type);
    if (failed) failing.push(effect.at);
    if (failed && (effect.when === When.Always || everyPathMeets(node.body.statements, failing))) {
      const place = { module: moduleOf(scope), start: effect.at.start, end: effect.at.end };
      return { user: functionOf(definition).qualifiedName, place, ...failed };
    }
    // A helper that is given the value may be there to refuse it in its own way.
    if (!failed && effect.is === "other-call" && effect.receiverAt >= 0 && !callsBuiltin(effect, scope)) break;
  }
  return null;
}

/** Whether each way through the statements that does not raise runs one of `uses`. */
function everyPathMeets(statements: readonly Statement[], uses: readonly Span[], isMetLater = false): boolean {
  const runsUse = (node: SyntaxNode): boolean => {
    if (uses.includes(node)) return true;
    if (node.kind === NodeKind.Boolean) return runsUse(node.operands[0]);
    if (node.kind === NodeKind.Conditional)
      return runsUse(node.test) || (runsUse(node.whenTrue) && runsUse(node.whenFalse));
    let runs = false;
    if (blocksOf(node).length === 0 && node.kind !== NodeKind.Comprehension)
      forEachChild(node, (child) => {
        runs ||= runsUse(child);
      });
    return runs;
  };
  return statements.reduceRight((isMetAfter, node) => {
    if (node.kind === NodeKind.Raise || runsUse(node.kind === NodeKind.For ? node.iterable : node)) return true;
    if (node.kind === NodeKind.If)
      return runsUse(node.branches[0].test) || blocksOf(node).every((block) => everyPathMeets(block, uses, isMetAfter));
    if (node.kind === NodeKind.FunctionDef) return isMetAfter;
    return isMetAfter && !findNode(node, ({ kind }) => kind === NodeKind.Return);
  }, isMetLater);
}

type Failure = Pick<UnmetNeed, "failure" | "error">;

function failureOf(effect: Effect, type: Type): Failure | null {
  if (effect.is === "read" || (effect.is === "call" && effect.via === "self")) {
    if (findAttribute(type, effect.name) !== undefined) return null;
    return { failure: `has no attribute \`${effect.name}\``, error: "AttributeError" };
  }
  const operation = effect.is === "call" && effect.via === "operation" ? OPERATIONS.get(effect.name) : undefined;
  if (effect.is !== "call" || !operation || (effect.name === "__call__" && type.kind !== TypeKind.Instance))
    return null;
  const isSupported = [effect.name, ...operation.fallbacks].some(
    (name) => specialMethod(type, name) ?? (type.kind === TypeKind.Class ? findAttribute(type, name) : undefined),
  );
  return isSupported ? null : { failure: operation.failure, error: "TypeError" };
}

function refusedFurtherOn(effect: OtherCall, type: Type, scope: Scope, depth: number): Failure | null {
  const call = callNodeOf(effect);
  if (!call || effect.receiverAt < 0) return null;
  const callee = typeIn(scope, call.callee);
  const taker = depth < MAX_HAND_OVERS ? takerOf(callee, call, effect.receiverAt) : null;
  if (taker) return unmetNeed(taker, type, depth + 1);
  const name = builtinRefusing(callee, call, effect.receiverAt, type);
  return name === null ? null : { failure: `is not taken by \`${name}\``, error: "TypeError" };
}

/** The name of a function that is written in C, if no signature of it takes the type at that position. */
export function builtinRefusing(callee: Type, { args }: CallNode, index: number, type: Type): string | null {
  const isClass = callee.kind === TypeKind.Class;
  const standardName = knownNameOf(callee);
  if (isClass && !CONVERSIONS.includes(standardName)) return null;
  const callable = isClass ? asCallable(callee) : callee;
  if (
    !callable ||
    !isFunction(callable) ||
    args.some(({ kind }, at) => at <= index && kind !== ArgumentKind.Positional)
  )
    return null;
  const signatures = signaturesOf(callable);
  const { definition } = signatures[0];
  const isInC = isClass || definition?.module.origin === Origin.Typeshed;
  const refuses = (signature: CallableType): boolean => {
    const { parameters } = signature;
    const isLeftOut = ({ kind, name, hasDefault }: Parameter): boolean =>
      kind === ParameterKind.KeywordOnly &&
      !hasDefault &&
      args.every((one) => one.kind < ArgumentKind.Star && one.name !== name);
    if (signatures.length > 1 && parameters.some(isLeftOut)) return true;
    const taker = parameters[index];
    if (taker === undefined || taker.kind === ParameterKind.KeywordOnly)
      return signatures.length > 1 && !parameters.some(({ kind }) => kind === ParameterKind.VarPositional);
    // CPython does not hold a container to the type of its items.
    if (isForItems(signature, taker)) return false;
    const wanted = erasedToBounds(taker.type);
    return (isClass || taker.kind === ParameterKind.PositionalOnly) && !isAssignable(type, wanted);
  };
  return isInC && signatures.every(refuses) ? (isClass ? standardName : (definition?.name ?? null)) : null;
}

/** Whether the stub declares the parameter as a type variable of the method's class. */
function isForItems({ definition }: CallableType, { name }: Parameter): boolean {
  const annotation = definition?.node?.parameters.find((one) => one.name.name === name)?.annotation;
  if (annotation?.kind !== NodeKind.Name) return false;
  return definition?.owner?.typeParameters.some((one) => one.definition.name === annotation.name) === true;
}

function erasedToBounds(type: Type): Type {
  return type.kind === TypeKind.TypeVar ? upperBound(type) : erase(type, freeVariables(type));
}

const CONVERSIONS = ["int", "float", "range", "enumerate", "tuple", "set"];

function callsBuiltin(effect: OtherCall, scope: Scope): boolean {
  const callee = callNodeOf(effect)?.callee;
  return callee?.kind === NodeKind.Name && originOf(callee, scope) === callee.name;
}

/** A function that catches something around the use may be asking what it has been given. */
function isTried(at: Span, scope: Scope): boolean {
  return nodesAround(at, statementsOf(scope)).some((node) => node.kind === NodeKind.Try && node.handlers.length > 0);
}

export function useNote({ user, place }: UnmetNeed): Note {
  return [`\`${user}\` (`, place, ") uses it so on every path"];
}
