/** `None` that gets through where no annotation says that it may, so that the types alone let it pass. */

import { bodyScope } from "../../binding/bind.ts";
import { receiverKindOf } from "../../binding/receivers.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Binding, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Context } from "../../inference/context.ts";
import { declaredType } from "../../inference/declarations.ts";
import { isInAnnotatedFunction } from "../../inference/expressions/item-types.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { AttributeNode, BinaryNode, CallNode, CompareNode, Expression, NameNode } from "../../syntax/nodes.ts";
import { ArgumentKind, isNoneConstant, NodeKind } from "../../syntax/nodes.ts";
import { findNode, type SyntaxNode } from "../../syntax/walk.ts";
import { isNone, noneType } from "../../types/build.ts";
import type { FunctionInfo } from "../../types/definitions.ts";
import type { Type } from "../../types/type.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";
import type { Note } from "../diagnostic.ts";
import { placeOf } from "../reporter.ts";
import { isAlwaysGiven } from "./defaults.ts";
import { givenValue, isUnderTestOfParameter, testsBefore } from "./guards.ts";
import { builtinRefusing, takerOf, unmetNeed, useNote } from "./needs.ts";
import { noneInAttribute } from "./none-attributes.ts";
import { handsOnOptional, mayFindNothing } from "./none-results.ts";
import { openSource } from "./sources.ts";
import type { Survey } from "./survey.ts";
import { keysIn, letsNoneThrough } from "./test-subjects.ts";

const ORDERINGS = ["<", "<=", ">", ">="];

export class NoneUses {
  private readonly reported = new Set<unknown>();
  private readonly sources = new Map<Binding, Declaration[]>();

  constructor(private readonly survey: Survey) {}

  checkAttribute({ value, name }: AttributeNode, context: Context): void {
    if (name !== "" && (name === "__dict__" || !name.startsWith("__")))
      this.check(value, `has no attribute \`${name}\``, context, "AttributeError");
  }

  checkCall(call: CallNode, context: Context): void {
    this.check(call.callee, "is not callable", context);
    const callee = this.survey.typeOf(call.callee);
    for (const [index, { kind, value }] of call.args.entries()) {
      if (kind >= ArgumentKind.Star) this.check(value, "cannot be unpacked", context);
      else if (!isDynamic(callee)) this.checkPassed(value, context, () => refusalOfNone(callee, call, index));
    }
  }

  checkArithmetic({ left, right, operator }: BinaryNode, context: Context): void {
    if (operator === "|") return;
    this.check(left, `does not support \`${operator}\``, context);
    if (operator !== "%") this.check(right, `does not support \`${operator}\``, context);
  }

  checkComparison({ operators: [operator], operands: [left, right] }: CompareNode, context: Context): void {
    if (operator === "in" || operator === "not in") this.check(right, "is not a container", context);
    else if (ORDERINGS.includes(operator))
      for (const side of [left, right]) this.check(side, `does not support \`${operator}\``, context);
  }

  checkTarget(target: Expression, value: Expression, context: Context): void {
    if (target.kind === NodeKind.Attribute) this.checkAttribute(target, context);
    else if (target.kind === NodeKind.Subscript) this.check(target.value, "cannot be subscripted", context);
    else if (target.kind === NodeKind.Tuple) this.check(value, "cannot be unpacked", context);
  }

  /** `failure` completes "`None`, which ...". */
  check(value: Expression, failure: string, context: Context, error = "TypeError"): void {
    const origin = this.unreportedOrigin(value, context);
    if (origin) this.report(value, origin, { failure, error, notes: [] });
  }

  private checkPassed(value: Expression, context: Context, refusalOf: () => Refusal | null): void {
    // Most arguments are spared the search for a path.
    if (value.kind === NodeKind.Name && !this.hasSources(value, context)) return;
    const refusal = this.mayHideNone(value, context.scope) && value.kind !== NodeKind.Attribute ? refusalOf() : null;
    const origin = refusal && this.unreportedOrigin(value, context);
    if (refusal && origin) this.report(value, origin, refusal);
  }

  /** Any other type says for itself whether it may be `None`. */
  private mayHideNone(value: Expression, scope: Scope): value is NameNode | AttributeNode | CallNode {
    if (value.kind !== NodeKind.Name && value.kind !== NodeKind.Attribute && value.kind !== NodeKind.Call) return false;
    const type = this.survey.typeOf(value);
    if (value.kind === NodeKind.Name && isWronglyOptional(scope.bindings.get(value.name)))
      return !membersOf(type).some(isNone);
    const isUnknown =
      value.kind === NodeKind.Name ? membersOf(type).some(isDynamic) && !membersOf(type).some(isNone) : isDynamic(type);
    return (isUnknown && value.kind !== NodeKind.Call) || (isLoose(type) && membersOf(type).some(isNone));
  }

  private hasSources({ name }: NameNode, context: Context): boolean {
    const binding = context.scope.lookUp(context.scope.mangle(name));
    return binding?.scope.kind === ScopeKind.Function && this.sourcesOf(binding, context).length > 0;
  }

  private unreportedOrigin(value: Expression, context: Context): NoneOrigin | null {
    const origin = this.mayHideNone(value, context.scope) ? this.originOf(value, context) : null;
    return origin && !this.reported.has(origin.key) ? origin : null;
  }

  private report(value: Expression, { key, subject, note }: NoneOrigin, { failure, error, notes }: Refusal): void {
    this.reported.add(key);
    this.survey.reportCrash("possibly-none", error, value, `${subject} may be \`None\`, which ${failure}`, {
      notes: [note, ...notes],
      help: "rule out `None` first",
    });
  }

  private originOf(value: NameNode | AttributeNode | CallNode, context: Context): NoneOrigin | null {
    if (value.kind === NodeKind.Name) return this.inVariable(value, context);
    if (value.kind === NodeKind.Attribute) return noneInAttribute(value, context);
    const definition = this.returnerOfNone(value, context.scope);
    if (!definition || this.isTestedAlready(value, context.scope)) return null;
    return { key: definition, subject: `the result of \`${definition.name}\``, note: returnsNote(definition) };
  }

  /** As in `if find(name): find(name).close()`. */
  private isTestedAlready(call: CallNode, scope: Scope): boolean {
    const isSameCall = (node: SyntaxNode): boolean =>
      node.kind === NodeKind.Call &&
      this.survey.typeOf(node.callee) === this.survey.typeOf(call.callee) &&
      keysIn(node, scope).join() === keysIn(call, scope).join();
    return testsBefore(call, 0, scope).some((test) => findNode(test, isSameCall));
  }

  private returnerOfNone(call: CallNode, scope: Scope): FunctionInfo | null {
    const callee = this.survey.typeOf(call.callee);
    if (callee.kind !== TypeKind.Callable || callee.returns !== null) return null;
    const result = this.survey.typeOf(call);
    const declaration = isLoose(result) && membersOf(result).some(isNone) ? callee.definition?.declaration : null;
    if (!declaration) return null;
    // Unannotated code that asks an object or another module usually knows that the thing is there.
    const isNear = declaration.scope.file === scope.file && !callee.definition?.owner;
    const isTrusted = isNear || isInAnnotatedFunction(scope);
    if (declaration.scope.file === scope.file && handsOnOptional(bodyScope(declaration))) return callee.definition;
    return isTrusted && mayFindNothing(bodyScope(declaration)) ? callee.definition : null;
  }

  private inVariable(read: NameNode, context: Context): NoneOrigin | null {
    const { scope } = context;
    const binding = read.flow > 0 ? scope.lookUp(scope.mangle(read.name)) : undefined;
    if (binding?.scope.kind !== ScopeKind.Function) return null;
    if (binding.scope.execution !== scope.execution) return this.inClosure(read, binding, context);
    const sources = this.sourcesOf(binding, context);
    if (sources.length === 0 || this.reported.has(binding)) return null;
    const origin = openSource(read, binding, sources, context, letsNoneThrough);
    if (!origin) return null;
    const value = givenValue(origin);
    const inAttribute = value?.kind === NodeKind.Attribute ? noneInAttribute(value, context) : null;
    if (inAttribute) return { ...inAttribute, subject: `\`${read.name}\`` };
    const returner = value?.kind === NodeKind.Call ? this.returnerOfNone(value, scope) : null;
    const how = howGiven(origin);
    return {
      key: binding,
      subject: `\`${read.name}\``,
      note: returner ? returnsNote(returner) : [how, placeOf(origin)],
    };
  }

  /** An optional parameter that an inner function uses, and that no function between the two has tested. */
  private inClosure(read: NameNode, binding: Binding, context: Context): NoneOrigin | null {
    const { scope } = context;
    const [parameter, another] = binding.declarations;
    if (another || parameter?.source.kind !== SourceKind.Parameter || this.sourcesOf(binding, context).length === 0)
      return null;
    for (let around: Scope | null = scope; around && around !== binding.scope.parent; around = around.parent) {
      if (around.execution.tested.has(binding.key) || isUnderTestOfParameter(read, around, binding.scope)) return null;
    }
    if (isAlwaysGiven(parameter)) return null;
    return { key: binding, subject: `\`${read.name}\``, note: ["its default is `None`, at ", placeOf(parameter)] };
  }

  /** The declarations that can give the variable `None`. */
  private sourcesOf(binding: Binding, context: Context): Declaration[] {
    let found = this.sources.get(binding);
    if (found === undefined) {
      const isOpen =
        !binding.isAssignedElsewhere &&
        !binding.isHidden &&
        (declaredType(binding) === null || isWronglyOptional(binding));
      const isSource = (one: Declaration): boolean =>
        isDescriptorsInstance(one) || this.mayBeNone(givenValue(one), one.scope, context);
      found = isOpen ? binding.declarations.filter(isSource) : [];
      this.sources.set(binding, found);
    }
    return found;
  }

  private mayBeNone(value: Expression | null, scope: Scope, context: Context): boolean {
    if (value === null) return false;
    if (value.kind === NodeKind.Attribute)
      return scope === context.scope && this.mayHideNone(value, scope) && noneInAttribute(value, context) !== null;
    if (value.kind === NodeKind.Constant) return value.value === "None";
    if (value.kind !== NodeKind.Call) return false;
    const type = this.survey.typeOf(value);
    return isLoose(type)
      ? this.returnerOfNone(value, scope) !== null
      : type.kind === TypeKind.Union && type.members.some(isNone);
  }
}

/** As in `host: str = None`. */
function isWronglyOptional(binding: Binding | undefined): boolean {
  const source = binding?.declarations[0]?.source;
  if (!binding || source?.kind !== SourceKind.Parameter || !isNoneConstant(source.node.defaultValue)) return false;
  const declared = source.node.annotation && declaredType(binding);
  return !!declared && !isAssignable(noneType(), declared);
}

/** CPython gives `__get__` no instance where the attribute is read from the class. */
function isDescriptorsInstance({ source, scope: { node, declaration } }: Declaration): boolean {
  if (node?.kind !== NodeKind.FunctionDef || node.name.name !== "__get__" || !declaration) return false;
  return source.node === node.parameters[1] && receiverKindOf(declaration) === "instance";
}

function howGiven(origin: Declaration): string {
  if (isDescriptorsInstance(origin)) return "it is `None` where the attribute is read from the class, at ";
  return origin.source.kind === SourceKind.Parameter ? "its default is `None`, at " : "it can be given `None` at ";
}

interface Refusal {
  readonly failure: string;
  readonly error: string;
  readonly notes: readonly Note[];
}

function refusalOfNone(callee: Type, call: CallNode, index: number): Refusal | null {
  const builtin = builtinRefusing(callee, call, index, noneType());
  if (builtin !== null) return { failure: `is not taken by \`${builtin}\``, error: "TypeError", notes: [] };
  const taker = takerOf(callee, call, index);
  const unmet = taker && unmetNeed(taker, noneType());
  return unmet && { ...unmet, notes: [useNote(unmet)] };
}

export interface NoneOrigin {
  /** Each is reported once. */
  readonly key: unknown;
  readonly subject: string;
  readonly note: Note;
}

function returnsNote({ qualifiedName, declaration }: FunctionInfo): Note {
  return declaration ? [`\`${qualifiedName}\` (`, placeOf(declaration), ") returns `None` on some path"] : [];
}
