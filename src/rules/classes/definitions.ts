/** Methods whose definition cannot work, whoever calls them. */

import { bodyScope } from "../../binding/bind.ts";
import { isDecoratedWith, originalName, originOf } from "../../binding/origins.ts";
import { receiverKindOf } from "../../binding/receivers.ts";
import { type Declaration, isDunder, type Scope, SourceKind, statementsOf } from "../../binding/scope.ts";
import { hasTrivialBody } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { evaluateIn } from "../../inference/context.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { isReachable } from "../../inference/flow/reachability.ts";
import { onlyValueOf } from "../../inference/written-values.ts";
import { bindShape, writtenArguments } from "../../summaries/call-chains.ts";
import { isWrapped } from "../../summaries/namespaces.ts";
import type { Protocol, SpecialResult } from "../../summaries/special-methods.ts";
import { RETIRED_SPECIAL_METHODS, SPECIAL_METHODS } from "../../summaries/special-methods.ts";
import { NO_ARGUMENTS } from "../../summaries/summary.ts";
import type { Expression, FunctionDefNode, Span, Statement } from "../../syntax/nodes.ts";
import { isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { findNode } from "../../syntax/walk.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { widen } from "../../types/widen.ts";
import { blocksOf } from "../everyday/survey.ts";
import { plural, quoted } from "../phrases.ts";
import type { RuleName } from "../registry.ts";
import type { Details } from "../reporter.ts";
import { isNamedElsewhere, nameOneSlipFrom } from "../spelling.ts";
import { missingReceiver } from "./receivers.ts";

/** A fault of one method. A crash in or at that method shows the same one. */
export interface MethodFault {
  readonly rule: RuleName;
  readonly definition: Declaration;
  readonly at?: Span;
  /** A crash over this attribute shows it too. */
  readonly attribute?: string;
  readonly message: string;
  readonly details?: Details;
}

export function methodFaults(cls: ClassInfo, body: Scope): MethodFault[] {
  if (cls.is(ClassFlag.Protocol)) return [];
  return body.execution.definitions.flatMap((definition) => {
    const { source } = definition;
    if (source.kind !== SourceKind.Function || isWrapped(definition) || isReplaced(definition)) return [];
    const { node } = source;
    // An interface lists its methods by rules of its own.
    if (hasTrivialBody(node) && (cls.is(ClassFlag.UnknownMetaclass) || onlyDescribesMethods(body))) return [];
    return (
      missingReceiver(cls, definition, node) ??
      specialMethodFault(definition, node) ??
      misspelt(cls, definition, node) ??
      misnamedAccessor(definition, node) ??
      []
    );
  });
}

/** Its methods have only docstrings, or there are several and none has a body or a parameter that could be a receiver's. */
function onlyDescribesMethods({ execution }: Scope): boolean {
  const methods = execution.definitions.flatMap(({ source }) =>
    source.kind === SourceKind.Function ? source.node : [],
  );
  const firstNames = methods.map(({ parameters }) => parameters[0]?.name.name);
  const isDocstring = (node: Statement): boolean =>
    node.kind === NodeKind.ExpressionStatement && node.value.kind === NodeKind.String;
  if (methods.every(({ body }) => body.statements.every(isDocstring))) return true;
  return methods.length > 1 && !firstNames.includes("self") && methods.every((method) => hasTrivialBody(method));
}

/** A later `@name.setter` keeps the getter. */
function isReplaced(definition: Declaration): boolean {
  const { binding } = definition;
  if (!binding) return true;
  const extendsIt = (decorator: Expression): boolean =>
    decorator.kind === NodeKind.Attribute &&
    (decorator.name === "setter" || decorator.name === "deleter") &&
    decorator.value.kind === NodeKind.Name;
  return binding.declarations
    .slice(binding.declarations.indexOf(definition) + 1)
    .some(({ source }) => source.kind !== SourceKind.Function || !source.node.decorators.some(extendsIt));
}

/** `@size.setter` gives a new property, which lands under the name of the `def`. */
function misnamedAccessor(definition: Declaration, { name, decorators }: FunctionDefNode): MethodFault | null {
  const [decorator] = decorators;
  if (decorator?.kind !== NodeKind.Attribute || decorator.value.kind !== NodeKind.Name) return null;
  const { name: meant } = decorator.value;
  const [getter] = definition.scope.bindings.get(meant)?.declarations ?? [];
  const isAccessor = decorator.name === "setter" || decorator.name === "deleter";
  if (!isAccessor || meant === name.name || !getter || !isDecoratedWith(getter, "property")) return null;
  const isUsed = (statement: Statement): boolean =>
    findNode(statement, (node) => node.kind === NodeKind.Attribute && node.name === name.name) !== undefined;
  if (definition.scope.file.tree.statements.some(isUsed)) return null;
  return {
    rule: "broken-special-method",
    definition,
    attribute: meant,
    message: `this makes a second property, \`${name.name}\`, and leaves \`${meant}\` without a ${decorator.name}`,
    details: { suggestion: meant, isReplaceable: true },
  };
}

const GETTER: Protocol = { arity: 0, result: "value" };

function specialMethodFault(definition: Declaration, node: FunctionDefNode): MethodFault | null {
  const name = specialAliasOf(definition) ?? node.name.name;
  const isGetter = node.decorators.length === 1 && originOf(node.decorators[0], definition.scope) === "property";
  const protocol = isGetter && !SPECIAL_METHODS.has(name) ? GETTER : SPECIAL_METHODS.get(name);
  const isPlain = node.decorators.every((one) => ["override", "final"].includes(originalName(one, definition.scope)));
  if (protocol === undefined || !(isPlain || protocol === GETTER)) return null;
  const problem = arityProblem(node, protocol) ?? resultProblem(definition, node, protocol);
  return problem && { rule: "broken-special-method", definition, ...problem };
}

/** The `__bool__` of `__bool__ = __nonzero__`. */
function specialAliasOf({ scope, binding }: Declaration): string | undefined {
  if (!binding || SPECIAL_METHODS.has(binding.name) || !isDunder(binding.name)) return undefined;
  for (const other of scope.bindings.values()) {
    const value = SPECIAL_METHODS.has(other.name) ? onlyValueOf(other) : null;
    if (value?.kind === NodeKind.Name && value.name === binding.name) return other.name;
  }
  return undefined;
}

type Problem = Pick<MethodFault, "at" | "message" | "details">;

function arityProblem({ name, parameters }: FunctionDefNode, { arity }: Protocol): Problem | null {
  if (arity === null) return null;
  const shapes = parameters.map((one) => ({
    name: one.name.name,
    kind: one.kind,
    hasDefault: one.defaultValue !== null,
  }));
  if (!("is" in bindShape(shapes, writtenArguments({ ...NO_ARGUMENTS, positional: arity + 1 })))) return null;
  const message = `CPython calls \`${name.name}\` with ${plural(arity, "argument")} besides the receiver, which its parameters do not take`;
  return { message, details: { notes: [["every use raises TypeError"]] } };
}

/** As in `forward << rule`, which connects two objects. */
const USED_AS_STATEMENTS = ["__lshift__", "__rshift__", "__rlshift__", "__rrshift__"];

function resultProblem(definition: Declaration, node: FunctionDefNode, { result }: Protocol): Problem | null {
  const name = `\`${node.name.name}\``;
  const scope = bodyScope(definition);
  const { returns, yields } = scope.execution;
  const raises: Details = { notes: [["CPython then raises TypeError"]] };
  if (result === null || hasTrivialBody(node)) return null;
  if (node.isAsync || yields.length > 0) {
    const isGenerator = yields.length > 0;
    const fitting = node.isAsync ? (isGenerator ? "async iterator" : "awaitable") : "iterator";
    const given = node.isAsync ? (isGenerator ? "an asynchronous generator" : "a coroutine") : "a generator";
    const isFit = result === "value" || result === fitting;
    return isFit
      ? null
      : {
          message: `${name} gives ${given}, and must return ${wanted(result)}`,
          details: raises,
        };
  }
  const values = returns.flatMap(({ value }) => (value === null || isNoneConstant(value) ? [] : value));
  if (values.length === 0 && result !== "none") {
    // To return `None` on purpose says that there is no state to keep.
    if (node.name.name === "__getstate__" && returns.length > 0) return null;
    if (result === "value" && returns.some(({ value }) => value !== null)) return null;
    if (!comesToItsEnd(scope)) return null;
    const isRefused = result !== "value";
    if (node.decorators.length > 0 && endsInAction(scope)) return null;
    if (USED_AS_STATEMENTS.includes(node.name.name)) return null;
    // An annotation says that it is meant, and the type checker holds callers to it.
    if (node.returns !== null && !isRefused) return null;
    return { message: `${name} returns nothing, and must return ${wanted(result)}`, details: isRefused ? raises : {} };
  }
  if (node.returns !== null) return null;
  const last = node.body.statements.at(-1);
  if (result !== "none" && last && fallsOffAfter(last, result !== "value") && comesToItsEnd(scope))
    return {
      at: last,
      message: `${name} ends here without a result, and must return ${wanted(result)}`,
      details: result === "value" ? {} : raises,
    };
  if (result === "value") return null;
  for (const { value, flow } of returns) {
    if (value === null || !values.includes(value)) continue;
    const type = typeIn(scope, value);
    if (isRefusedResult(type, result) && evaluateIn(scope, (context) => isReachable(scope.file.flows[flow], context)))
      return {
        at: value,
        message: `${name} returns ${quoted(widen(type))}, and must return ${wanted(result)}`,
        details: raises,
      };
  }
  return null;
}

const MAX_HELPERS = 3;

/** Not so where its last statement calls a helper that only raises, itself or through another. */
function comesToItsEnd(scope: Scope, depth = 0): boolean {
  if (!evaluateIn(scope, (context) => isReachable(scope.execution.end, context))) return false;
  const helper = depth < MAX_HELPERS ? lastHelperOf(scope) : null;
  if (!helper) return true;
  const body = bodyScope(helper);
  return body.execution.returns.length > 0 || comesToItsEnd(body, depth + 1);
}

/** The function in source that the last statement calls. */
function lastHelperOf(scope: Scope): Declaration | null {
  const last = statementsOf(scope).at(-1);
  const call = last?.kind === NodeKind.ExpressionStatement && last.value.kind === NodeKind.Call ? last.value : null;
  const callee = call && typeIn(scope, call.callee);
  const helper = callee?.kind === TypeKind.Callable ? callee.definition?.declaration : null;
  return helper && !helper.scope.file.isStub ? helper : null;
}

/** A property that only calls what returns nothing itself is read for its effect. */
function endsInAction(scope: Scope): boolean {
  const helper = lastHelperOf(scope);
  return helper !== null && bodyScope(helper).execution.returns.every(({ value }) => value === null);
}

/**
 * The branches of a compound statement may cover all that can happen, so only a simple one shows that the end is reached.
 * Where CPython takes `None`, it must also be there for nothing but its value.
 */
function fallsOffAfter(last: Statement, isNoneRefused: boolean): boolean {
  if (last.kind !== NodeKind.ExpressionStatement) return isNoneRefused && blocksOf(last).length === 0;
  return isNoneRefused || (last.value.kind !== NodeKind.Call && last.value.kind !== NodeKind.Await);
}

function wanted(result: string): string {
  return (
    {
      value: "a value",
      iterator: "an iterator",
      "async iterator": "an asynchronous iterator",
      awaitable: "an awaitable",
      none: "`None`",
    }[result] ?? `\`${result}\``
  );
}

/** Only a builtin counts, as a subclass of any other class may be what is wanted. */
function isRefusedResult(type: Type, result: Exclude<SpecialResult, "value">): boolean {
  if (type.kind !== TypeKind.Instance || type.cls.module.name !== "builtins" || type.cls.knownAs === "object")
    return false;
  if (result === "iterator") return findInClass(type.cls, "__next__") === undefined;
  if (result === "awaitable" || result === "async iterator") return true;
  // A declared `float` may hold an `int`.
  if (result === "int" && type.cls.knownAs === "float" && type.literal === undefined) return false;
  return result === "none" || !type.cls.derivesFromKnown(result);
}

/** CPython never calls it, and nothing else in the package does. */
function misspelt(cls: ClassInfo, definition: Declaration, node: FunctionDefNode): MethodFault | null {
  const { name } = node.name;
  if (node.decorators.length > 0 && receiverKindOf(definition) === "instance") return null;
  if (!name.startsWith("__") || SPECIAL_METHODS.has(name) || RETIRED_SPECIAL_METHODS.has(name)) return null;
  const meant = nameOneSlipFrom(name, SPECIAL_METHODS.keys());
  if (meant === undefined || definition.scope.bindings.has(meant) || findInClass(cls, name, cls)) return null;
  if (isNamedElsewhere(name, definition.target, cls.module)) return null;
  return {
    rule: "misspelt-special-method",
    definition,
    message: `\`${name}\` is no special method, so CPython never calls it`,
    details: { suggestion: meant, isReplaceable: true },
  };
}
