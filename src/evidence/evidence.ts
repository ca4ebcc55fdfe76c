/**
 * The way into `evidence/`: the types that unannotated code most likely has, for `annotate` and the editor. No check uses them,
 * since they join unrelated calls.
 *
 *     def label(order):              `order`: its callers pass an `Order`
 *         return order.title         the result: inferred with that assumed, so `str`
 *
 * Each answer is worked out when it is asked for, and may ask for others. One that meets itself goes without that part.
 */

import { assignedNode, type Declaration, type Execution, type Scope, SourceKind } from "../binding/scope.ts";
import { definitionOf } from "../datamodel/abstract.ts";
import { findMember } from "../datamodel/lookup.ts";
import { Context } from "../inference/context.ts";
import { infer, typeIn } from "../inference/expressions/expressions.ts";
import { type Assumptions, FlowState } from "../inference/flow/flow-state.ts";
import { functionOf } from "../inference/functions/functions.ts";
import { Origin } from "../modules/source-module.ts";
import { type AttributeNode, type Expression, NodeKind, type ParameterNode } from "../syntax/nodes.ts";
import { boolType, isNone, known, pastVariable } from "../types/build.ts";
import { MemberFlag } from "../types/class-info.ts";
import { FunctionFlag, type FunctionInfo } from "../types/definitions.ts";
import { freeVariables } from "../types/substitute.ts";
import { ANY, Contains, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { filterUnion, mapUnion } from "../types/unions.ts";
import { Callers } from "./callers.ts";
import { containerType } from "./containers.ts";
import { mergedIfKnown, pastSelf } from "./merge.ts";
import { parameterType } from "./parameters.ts";
import { resultType } from "./results.ts";

/** How many answers may wait for one another. */
const MAX_DEPTH = 10;

/** For the length of one analysis. Undefined stands for evidence that is too thin. */
export class Evidence implements Assumptions {
  readonly callers = new Callers(this);
  private readonly answers = new Map<object, Type | undefined>();
  private readonly types = new Map<Expression, Type>();
  private readonly idle = new Map<Execution, FlowState>();
  private depth = 0;

  typeOf(node: Expression, scope: Scope): Type {
    const known = this.types.get(node);
    if (known) return known;
    const checked = typeIn(scope, node);
    this.types.set(node, checked);
    const type = isPartlyUnknown(checked) ? this.evaluate(scope, (context) => infer(node, context)) : checked;
    this.types.set(node, type);
    return type;
  }

  evaluate(scope: Scope, work: (context: Context) => Type): Type {
    const { execution } = scope;
    const state = this.idle.get(execution) ?? FlowState.assuming(execution, this);
    this.idle.delete(execution);
    const type = work(new Context(scope, state, null));
    this.idle.set(execution, state);
    return type;
  }

  parameter(definition: Declaration, node: ParameterNode): Type | undefined {
    return this.answer(node, () => parameterType(functionOf(definition), node, this));
  }

  /** As it would be written: for a coroutine function, what awaiting gives. */
  result(definition: Declaration): Type | undefined {
    return this.answer(definition, () => resultType(functionOf(definition), this));
  }

  /** For an assignment of an empty container. */
  container(assignment: Declaration): Type | undefined {
    return this.answer(assignment, () => containerType(assignment, this));
  }

  expression(node: Expression, type: Type, context: Context): Type | undefined {
    if (!isPartlyUnknown(type)) return undefined;
    if (node.kind === NodeKind.Compare) return boolType();
    if (node.kind === NodeKind.Attribute) return this.answer(node, () => this.attribute(node, context), 0);
    if (node.kind !== NodeKind.Call) return undefined;
    return this.answer(
      node,
      () => {
        const callee = infer(node.callee, context);
        return callee.kind === TypeKind.Callable ? this.resultOfCall(callee.definition) : undefined;
      },
      0,
    );
  }

  private resultOfCall(definition: FunctionInfo | null): Type | undefined {
    if (!definition?.declaration || !definition.node || definition.node.returns) return undefined;
    if (definition.module.origin !== Origin.Project || definition.flags & FunctionFlag.Wrapped) return undefined;
    const result = this.result(definition.declaration);
    // The receiver would have to say what the variables stand for.
    if (result && freeVariables(result).some((one) => one.definition.form !== "Self")) return undefined;
    const isCoroutine = definition.node.isAsync && !functionOf(definition.declaration).isGenerator;
    return result && (isCoroutine ? known("types.CoroutineType", ANY, ANY, result) : mapUnion(result, pastSelf));
  }

  private attribute(node: AttributeNode, context: Context): Type | undefined {
    const owner = pastVariable(filterUnion(infer(node.value, context), (one) => !isNone(one)));
    const member =
      owner.kind === TypeKind.Instance ? findMember(owner.cls, context.scope.mangle(node.name)) : undefined;
    if (member?.owner.module.origin !== Origin.Project || member.flags & MemberFlag.Annotated) return undefined;
    if (member.flags & MemberFlag.Function)
      return member.type().kind === TypeKind.Instance ? this.resultOfCall(definitionOf(member.type())) : undefined;
    const assigned = (one: Declaration): Type => {
      const value = assignedNode(one);
      const isWhole = one.source.kind === SourceKind.Assign && one.source.node.targets.includes(one.target);
      return value && isWhole ? (this.container(one) ?? this.typeOf(value, one.scope)) : UNKNOWN;
    };
    const stores = member.declarations.filter(
      ({ source, givesValue }) => givesValue && source.kind !== SourceKind.Augmented,
    );
    return this.answer(member, () => mergedIfKnown(stores.map(assigned)));
  }

  private answer(key: object, find: () => Type | undefined, cost = 1): Type | undefined {
    if (this.answers.has(key) || this.depth === MAX_DEPTH) return this.answers.get(key);
    this.answers.set(key, undefined);
    this.depth += cost;
    const type = find();
    this.depth -= cost;
    this.answers.set(key, type);
    return type;
  }
}

/** The unannotated parameters of a function say nothing against knowing which function it is. */
function isPartlyUnknown(type: Type): boolean {
  return (type.contains & Contains.Unknown) !== 0 && type.kind !== TypeKind.Callable && type.kind !== TypeKind.Class;
}
