/** Runs the constructs that bind names, records what each target gets, and checks it against the declared type. */

import { type Declaration, ScopeKind, type Source, SourceKind } from "../../binding/scope.ts";
import { Flexibility, type Operand, RigidOperand } from "../../calls/arguments.ts";
import { enter, iterateAs } from "../../datamodel/iteration.ts";
import { inPlaceOperation } from "../../datamodel/operators.ts";
import { declaredAttributeType, setAttribute } from "../../datamodel/set-attribute.ts";
import { setItem } from "../../datamodel/subscripts.ts";
import { beginMemo } from "../../query/memo.ts";
import { isAssignable, isProtocolForConcrete, spelledType } from "../../relations/assignable.ts";
import {
  type AttributeNode,
  type AugmentedAssignNode,
  type Expression,
  type NameNode,
  NodeKind,
  type Span,
  type SubscriptNode,
  type WalrusNode,
} from "../../syntax/nodes.ts";
import { isKnown, tuple } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { Contains, isDynamic, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isExplicitAlias } from "../annotations/meanings.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import type { Context } from "../context.ts";
import { declaredType, finalDeclaration, isPlaceholder, ownAnnotation } from "../declarations.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { attributeSpan, excuseIfKnownToExist, readAttribute, readItem } from "../expressions/members.ts";
import { inferName } from "../expressions/names.ts";
import { functionOf } from "../functions/functions.ts";
import { isModule, starImported } from "../imports.ts";
import { caughtType } from "./exceptions.ts";
import { capturesOf } from "./patterns.ts";
import { assignedType } from "./stored-types.ts";
import { unpack } from "./unpacking.ts";

export function execute(source: Source, context: Context): void {
  const { state } = context;
  const outer = state.assignmentReads;
  state.assignmentReads = beginMemo();
  run(source, context);
  state.assignmentReads = outer;
}

function run(source: Source, context: Context): void {
  switch (source.kind) {
    case SourceKind.Assign: {
      const value = operandOf(source.node.value, context);
      for (const target of source.node.targets) assign(target, value, source.node.value, context);
      break;
    }
    case SourceKind.Annotated: {
      const { target, value } = source.node;
      // In a stub, `...` stands for a value that is left out.
      const isElided =
        value?.kind === NodeKind.Constant &&
        value.value === "..." &&
        (context.scope.file.isStub || context.scope.kind === ScopeKind.Class);
      if (value) assign(target, isElided ? new RigidOperand(UNKNOWN) : operandOf(value, context), value, context);
      break;
    }
    case SourceKind.Augmented:
      augment(source.node, context);
      break;
    case SourceKind.For:
    case SourceKind.Clause: {
      const { target, iterable } = source.node;
      const outer = source.kind === SourceKind.Clause ? context.within(source.detail) : context;
      assignType(target, iterateAs(infer(iterable, outer), source.node, context.site(iterable)), context);
      break;
    }
    case SourceKind.With: {
      const { manager, target } = source.node;
      const entered = enter(infer(manager, context), source.detail.isAsync, context.site(manager));
      if (target) assignType(target, entered, context);
      break;
    }
    case SourceKind.Except: {
      const { type, name } = source.node;
      const caught = type ? caughtType(type, source.detail.isGroup, context) : UNKNOWN;
      if (name) assignType(name, caught, context);
      break;
    }
    case SourceKind.Walrus:
      inferWalrus(source.node, context);
      break;
    case SourceKind.Case:
      for (const [name, type] of capturesOf(source.detail, source.node, context)) assignType(name, type, context);
      break;
  }
}

export function inferWalrus({ target, value }: WalrusNode, context: Context): Operand {
  const { state } = context;
  const outer = state.assignmentReads;
  state.assignmentReads = beginMemo();
  const operand = operandOf(value, context);
  assign(target, operand, value, context);
  state.assignmentReads = outer;
  return operand;
}

export function assignType(target: Expression, type: Type, context: Context): void {
  assign(target, new RigidOperand(type), target, context);
}

/** `at` is where a value of the wrong type is reported. */
function assign(target: Expression, value: Operand, at: Span, context: Context): void {
  switch (target.kind) {
    case NodeKind.Name:
      assignName(target, value, at, context);
      break;
    case NodeKind.Attribute:
      assignAttribute(target, infer(target.value, context), value, at, context);
      break;
    case NodeKind.Subscript:
      if (context.findings === null) record(target, value.type, context);
      else assignItem(target, infer(target.value, context), operandOf(target.index, context), value, context);
      break;
    case NodeKind.Tuple:
    case NodeKind.List:
      unpack(target, guidedByTargets(target.items, value, context), context);
      break;
    default:
      infer(target, context);
  }
}

/** In `a, b = [], {}` each display takes the declared type of its target. */
function guidedByTargets(targets: readonly Expression[], value: Operand, context: Context): Type {
  if (
    value.flexibility === Flexibility.Rigid ||
    !isKnown(value.type, "tuple") ||
    targets.some(({ kind }) => kind === NodeKind.Starred)
  )
    return value.type;
  const wanted = targets.map((target) => {
    if (target.kind === NodeKind.Attribute)
      return declaredAttributeType(infer(target.value, context.silent), context.scope.mangle(target.name)) ?? UNKNOWN;
    const binding = target.kind === NodeKind.Name ? context.scope.file.declarations[target.declaration]?.binding : null;
    return (binding && declaredType(binding, target.start)) || UNKNOWN;
  });
  return wanted.every(isDynamic) ? value.type : value.typeFor(tuple(wanted));
}

function record(target: NameNode | AttributeNode | SubscriptNode, type: Type, { scope, state }: Context): void {
  const declaration = scope.file.declarations[target.declaration];
  if (declaration) state.remember(state.tables.assigned, declaration, type, state.assignmentReads);
}

function assignName(target: NameNode, value: Operand, at: Span, context: Context): void {
  const declaration = context.scope.file.declarations[target.declaration];
  const binding = declaration?.binding;
  const expected = binding ? context.chosen(declaredType(binding, target.start)) : null;
  const actual = expected ? value.typeFor(expected) : likeFirstValue(value, declaration, context);
  record(target, actual, context);
  if (context.findings === null || !binding) return;
  const [first] = binding.declarations;
  if (
    first &&
    first !== declaration &&
    isExplicitAlias(first) &&
    !declaration.isFallback &&
    !spelledType(actual) &&
    !isDynamic(actual)
  )
    context.report({ kind: "bad-write", at: target, problem: "alias", name: target.name, owner: null });
  const starred =
    binding.scope.execution.starImports[0]?.start < target.start ? starImported(binding.scope, binding.name) : null;
  const final = finalDeclaration(binding) ?? (starred && !isModule(starred) ? finalDeclaration(starred) : undefined);
  if (
    final &&
    final !== declaration &&
    final.givesValue &&
    !(declaration.isFallback && final.source.kind === SourceKind.ImportFrom) &&
    declaration.source.kind !== SourceKind.Annotated
  ) {
    context.report({ kind: "bad-write", at: target, problem: "final", name: target.name, owner: null });
  } else if (
    expected &&
    !(isAssignable(actual, expected) && !isProtocolForConcrete(actual, expected)) &&
    !isConverted(declaration) &&
    !isPlaceholder(declaration)
  ) {
    if (!value.explain?.(expected, context.site(at)))
      context.report({ kind: "mismatch", at, role: "assignment", name: target.name, actual, expected });
  }
}

/** A display that is given to a variable again is of the same type as before, if it can be. */
function likeFirstValue(value: Operand, declaration: Declaration | undefined, context: Context): Type {
  const first = value.flexibility === Flexibility.Display ? declaration?.binding?.declarations[0] : undefined;
  if (!first || first === declaration || first.source.kind !== SourceKind.Assign || first.scope !== context.scope)
    return value.type;
  const earlier = assignedType(first, context);
  if (
    earlier.kind !== TypeKind.Instance ||
    earlier.contains & Contains.Gradual ||
    value.type.contains & Contains.Unknown
  )
    return value.type;
  return value.typeFor(earlier) === earlier ? earlier : value.type;
}

/** A dataclass field with a converter, whose default is converted too, or a field that its value describes. */
function isConverted({ scope, binding }: Declaration): boolean {
  const cls = scope.kind === ScopeKind.Class ? enclosingClass(scope) : null;
  if (binding && cls?.model?.takesValueOf?.(binding.name)) return true;
  return cls?.source.fields(cls).some((field) => field.name === binding?.name && field.hasConverter) ?? false;
}

/** The class in whose `__init__` or `__new__` this stands. */
function initialisedClass({ scope }: Context): ClassInfo | null {
  const { declaration, kind } = scope.execution.scope;
  const definition = kind === ScopeKind.Function && declaration ? functionOf(declaration) : null;
  return definition && ["__init__", "__new__", "__post_init__"].includes(definition.name) ? definition.owner : null;
}

function assignAttribute(target: AttributeNode, receiver: Type, value: Operand, valueAt: Span, context: Context): void {
  const { scope, findings } = context;
  const name = scope.mangle(target.name);
  const declaration = scope.file.declarations[target.declaration];
  const annotated = declaration ? ownAnnotation(declaration).type : null;
  const expected =
    annotated ?? (value.flexibility === Flexibility.Rigid ? null : declaredAttributeType(receiver, name));
  const actual = expected ? value.typeFor(expected) : value.type;
  record(target, actual, context);
  if (findings === null || name === "") return;
  const at = attributeSpan(target);
  if (!annotated) {
    setAttribute(receiver, name, value, { at, valueAt, findings, initialises: initialisedClass(context) });
    excuseIfKnownToExist(target, context);
  } else if (
    !isAssignable(actual, annotated) &&
    !isPlaceholder(declaration) &&
    !value.explain?.(annotated, context.site(at))
  )
    context.report({ kind: "mismatch", at, role: "assignment", name, actual, expected: annotated, valueAt });
}

function assignItem(target: SubscriptNode, container: Type, index: Operand, value: Operand, context: Context): void {
  record(target, value.type, context);
  setItem(container, index, value, context.site(target));
}

function augment(node: AugmentedAssignNode, context: Context): void {
  const { target, operator } = node;
  const updated = (current: Type): Operand =>
    new RigidOperand(inPlaceOperation(operator, current, operandOf(node.value, context), context.site(node)));
  if (target.kind === NodeKind.Name) assignName(target, updated(inferName(target, context)), node, context);
  else if (target.kind === NodeKind.Attribute) {
    const receiver = infer(target.value, context);
    assignAttribute(target, receiver, updated(readAttribute(target, receiver, context)), node.value, context);
  } else if (target.kind === NodeKind.Subscript) {
    const container = infer(target.value, context);
    const index = operandOf(target.index, context);
    assignItem(target, container, index, updated(readItem(target, container, index, context)), context);
  }
}
