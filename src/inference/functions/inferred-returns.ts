/** What a function without a return annotation gives. */

import { bodyScope } from "../../binding/bind.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, isDunder, type Scope, SourceKind } from "../../binding/scope.ts";
import { hasTrivialBody, raisesNotImplemented } from "../../datamodel/abstract.ts";
import { query } from "../../query/query.ts";
import { join } from "../../relations/join.ts";
import { type Expression, isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { instance, isNone, known, noneType, objectType, tuple } from "../../types/build.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { erase, freeVariables, unknownInstance } from "../../types/substitute.ts";
import { isDynamic, isFunction, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess, looseUnion, mapUnion, membersOf, union } from "../../types/unions.ts";
import { knownClass, universe } from "../../types/universe.ts";
import { widen } from "../../types/widen.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import { madeIn } from "../classes/made-attributes.ts";
import { type Context, evaluateIn } from "../context.ts";
import { infer } from "../expressions/expressions.ts";
import { isReachable } from "../flow/reachability.ts";
import type { FunctionDefinition } from "./functions.ts";
import { functionOf } from "./functions.ts";

/** Whether an unannotated function can only raise. A stand-in that subclasses replace does not count. */
export function alwaysRaises({ module, node, declaration }: FunctionDefinition): boolean {
  return !module.isStub && !node.isAsync && onlyRaises(declaration);
}

const onlyRaises = query(
  "raises",
  (definition: Declaration): boolean => {
    const { node, owner } = functionOf(definition);
    if (!node.body.mayHold("raise")) return false;
    const { execution } = bodyScope(definition);
    if (execution.returns.length > 0 || execution.yields.length > 0 || execution.end.id !== 0) return false;
    const last = node.body.statements.at(-1);
    return !(owner && last && raisesNotImplemented(last));
  },
  { unfinished: false },
);

export function inferReturn(definition: FunctionDefinition): Type {
  const { module, node, owner, name } = definition;
  if (name === "__init__") return noneType();
  if (module.isStub || name === "__get__") return UNKNOWN;
  // What a special method gives is part of how its class works, whatever callers are told.
  const isSpecial = isDunder(name);
  if (universe().target.infersResults === false && !isSpecial) return UNKNOWN;
  const scope = bodyScope(definition.declaration);
  const { execution, file } = scope;
  if (execution.yields.length > 0) {
    const generator = unknownInstance(knownClass(node.isAsync ? "typing.AsyncGenerator" : "typing.Generator"));
    return instance(generator.cls, generator.args.with(0, yieldedType(scope)));
  }
  const isAnnotated = node.parameters.some(({ annotation }) => annotation !== null);
  if ((owner || definition.flags & FunctionFlag.Overload) && hasTrivialBody(node)) return UNKNOWN;

  const returned = evaluateIn(scope, (context) => {
    const types: Type[] = isReachable(execution.end, context) ? [noneType()] : [];
    for (const { value, flow } of execution.returns) {
      if (!isReachable(file.flows[flow], context)) continue;
      if (value === null) types.push(noneType());
      else types.push(isAnnotated ? widen(infer(value, context)) : evidentType(value, context));
    }
    // `object` is what a declaration says when it has nothing to say.
    const unknown = types.some((type) => membersOf(type).includes(objectType())) ? UNKNOWN : types.find(isDynamic);
    if (!unknown) return join(types);
    // That the result may be `None` is worth keeping, though nothing else is known of it.
    return execution.returns.some(({ value }) => isNoneConstant(value)) ? looseUnion([unknown, noneType()]) : unknown;
  });
  // A method that returns nothing, or never, is often a default for subclasses to replace.
  if (returned === NEVER || (owner && isNone(returned))) return UNKNOWN;
  return looseUnion([erase(returned, freeVariables(returned))]);
}

function yieldedType(scope: Scope): Type {
  const { yields } = scope.execution;
  if (yields.some(({ isFrom, value }) => isFrom || value === null)) return UNKNOWN;
  const types = evaluateIn(scope, (context) =>
    yields.map(({ value }) => (value ? evidentType(value, context) : UNKNOWN)),
  );
  const all = union(types);
  return membersOf(all).some((type) => isDynamic(type) || isNone(type)) || all === NEVER
    ? UNKNOWN
    : guess([erase(all, freeVariables(all))]);
}

/** The expression that makes the value of `node` on the spot; null if the value comes from elsewhere. */
function madeAt(node: Expression, scope: Scope): Expression | null {
  if (node.kind !== NodeKind.Name) return MAKERS.has(node.kind) ? node : null;
  const declarations = scope.bindings.get(scope.mangle(node.name))?.declarations;
  const only = declarations?.length === 1 ? declarations[0] : undefined;
  if (only?.source.kind !== SourceKind.Assign || !only.source.node.targets.includes(only.target)) return null;
  const { value } = only.source.node;
  return MAKERS.has(value.kind) ? value : null;
}

const DISPLAY_CLASSES = new Map<NodeKind, KnownClass>([
  [NodeKind.List, "list"],
  [NodeKind.Set, "set"],
  [NodeKind.Dict, "dict"],
]);

const MAKERS = new Set([
  NodeKind.Number,
  NodeKind.String,
  NodeKind.FormattedString,
  NodeKind.Constant,
  NodeKind.Tuple,
  NodeKind.Comprehension,
  NodeKind.Call,
  ...DISPLAY_CLASSES.keys(),
]);

/** A value that comes from elsewhere is often of a subclass, which its callers know. Builtin values seldom are. */
function passedOn(type: Type): Type {
  const isExact = (member: Type): boolean => {
    if (member.kind !== TypeKind.Instance)
      return isFunction(member) || (member.kind === TypeKind.TypeVar && member.definition.form === "Self");
    return (
      member.cls.standardName !== "" &&
      member.cls.knownAs !== "object" &&
      member.cls.header.metaclass === null &&
      !member.cls.derivesFromKnown("BaseException")
    );
  };
  const members = membersOf(type);
  if (!members.every(isExact) || members.every(isNone)) return UNKNOWN;
  return mapUnion(widen(type), (member) =>
    member.kind === TypeKind.Instance && member.args.length > 0 ? unknownInstance(member.cls) : member,
  );
}

/** `self.parts`, where the class makes what it keeps there. */
function ownMaking(node: Expression, context: Context): Type | null {
  const { scope } = context;
  if (node.kind !== NodeKind.Attribute || receiverNamedBy(node.value, scope) !== "instance") return null;
  const cls = enclosingClass(scope);
  const type = infer(node, context);
  return cls && type.kind === TypeKind.Instance && madeIn(cls, scope.mangle(node.name))?.cls === type.cls
    ? unknownInstance(type.cls)
    : null;
}

/** What the code visibly makes is trusted: a literal, a display or a new instance. */
function evidentType(value: Expression, context: Context): Type {
  const node = madeAt(value, context.scope);
  if (node === null) return ownMaking(value, context) ?? passedOn(infer(value, context));
  const display = node.kind === NodeKind.Comprehension ? node.form : DISPLAY_CLASSES.get(node.kind);
  // Nothing can have been added to a list that is returned as it is written.
  if (node === value && node.kind === NodeKind.List && node.items.length > 0) {
    const item = union(node.items.map((one) => evidentType(one, context)));
    if (item.kind === TypeKind.Instance && item.args.length === 0 && item.cls.standardName && !isNone(item))
      return known("list", guess([item]));
  }
  if (display) return unknownInstance(knownClass(display === "generator" ? "typing.Generator" : display));
  if (node.kind === NodeKind.Tuple) {
    const isOpen = node.items.length === 0 || node.items.some(({ kind }) => kind === NodeKind.Starred);
    const items = isOpen ? [UNKNOWN] : node.items.map((item) => evidentType(item, context));
    return tuple(
      items.map((item) => (isNone(item) ? UNKNOWN : item)),
      isOpen ? 0 : -1,
    );
  }
  if (node.kind !== NodeKind.Call) return widen(infer(node, context));
  const callee = infer(node.callee, context);
  if (callee.kind !== TypeKind.Class || !callee.isExact || callee.instance.kind !== TypeKind.Instance) {
    const result = infer(node, context);
    // What another unannotated function returns has been through the same judgement.
    return callee.kind === TypeKind.Callable && callee.returns === null && !membersOf(result).some(isNone)
      ? widen(result)
      : passedOn(result);
  }
  const { cls } = callee.instance;
  // A class that is changed in place, as by assigning `__class__`, is no longer what was made.
  const isRemade = context.scope.execution.attributeWrites.some(
    ({ target }) => "name" in target && target.name === "__class__",
  );
  const made = isRemade ? UNKNOWN : infer(node, context);
  return made.kind === TypeKind.Instance && made.cls === cls ? unknownInstance(cls) : UNKNOWN;
}
