/** Lambdas, whose parameters take their types from the callable that is expected. */

import type { Scope } from "../../binding/scope.ts";
import { Flexibility, type Operand, RigidOperand } from "../../calls/arguments.ts";
import { asCallable } from "../../datamodel/invoke.ts";
import { beginMemo } from "../../query/memo.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ParameterGroups } from "../../relations/signatures.ts";
import { type LambdaNode, ParameterKind } from "../../syntax/nodes.ts";
import { callable, isNone, known, noneType, parameter, strType, tupleOf } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import { expand } from "../../types/substitute.ts";
import { type CallableType, isDynamic, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { Context } from "../context.ts";
import { FlowState } from "../flow/flow-state.ts";
import { infer, operandOf } from "./expressions.ts";

export function lambdaOperand(node: LambdaNode, context: Context): Operand {
  for (const { defaultValue } of node.parameters) if (defaultValue && context.findings) infer(defaultValue, context);
  const scope = context.scope.file.expressionScopes.get(node);
  return scope ? new LambdaOperand(node, scope, context) : new RigidOperand(UNKNOWN);
}

class LambdaOperand implements Operand {
  readonly flexibility = Flexibility.Lambda;
  private readonly types = new Map<CallableType | null, CallableType>();
  /** The signature that it was last asked to have, under which its body is checked. */
  private latest: CallableType | null = null;

  constructor(
    private readonly node: LambdaNode,
    private readonly scope: Scope,
    private readonly context: Context,
  ) {
    context.deferred?.push(() => this.body(this.latest, context.findings));
  }

  get type(): Type {
    return this.typeAs(null);
  }

  typeFor(expected: Type): Type {
    const signatures = membersOf(expand(expected)).flatMap((member) => {
      const isProtocol = member.kind === TypeKind.Instance && member.cls.is(ClassFlag.Protocol);
      const signature = isProtocol ? asCallable(member) : member;
      return signature?.kind === TypeKind.Callable ? signature : [];
    });
    this.latest =
      (signatures.length > 1 ? signatures.find((one) => isAssignable(this.typeAs(one), one)) : undefined) ??
      signatures[0] ??
      null;
    return this.typeAs(this.latest);
  }

  private parameterTypes(wanted: CallableType | null): Type[] {
    const given = new ParameterGroups(wanted?.parameters ?? []);
    return this.node.parameters.map(({ kind, name }, index) => {
      if (kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword) return UNKNOWN;
      const match =
        kind === ParameterKind.KeywordOnly
          ? given.keywordOnly.find((one) => one.name === name.name)
          : given.positional[index];
      return match?.type ?? UNKNOWN;
    });
  }

  private typeAs(wanted: CallableType | null): CallableType {
    let type = this.types.get(wanted);
    if (type === undefined) {
      const types = this.parameterTypes(wanted);
      const parameters = this.node.parameters.map((one, index) => ({
        ...parameter(one.kind, one.name.name, types[index], one.defaultValue !== null),
        isAnnotated: !isDynamic(types[index]),
      }));
      const body = this.body(wanted, null);
      // A lambda cannot help returning its value, even to a caller that ignores it.
      const isIgnored = wanted?.returns && isNone(wanted.returns);
      const returns = isIgnored ? noneType() : wanted?.returns ? body.typeFor(wanted.returns) : body.type;
      const keepsLiteral = wanted?.returns && !isAssignable(widen(returns), wanted.returns);
      const isGradual = [ParameterKind.VarPositional, ParameterKind.VarKeyword].every((kind) =>
        parameters.some((one) => one.kind === kind),
      );
      type = callable(parameters, keepsLiteral ? returns : widen(returns), { isGradual });
      this.types.set(wanted, type);
    }
    return type;
  }

  private body(wanted: CallableType | null, findings: Finding[] | null): Operand {
    const { node, scope, context } = this;
    const state = FlowState.apart(scope.execution, context.state);
    const types = this.parameterTypes(wanted);
    node.parameters.forEach(({ kind, name }, index) => {
      const type =
        kind === ParameterKind.VarPositional
          ? tupleOf(UNKNOWN)
          : kind === ParameterKind.VarKeyword
            ? known("dict", strType(), UNKNOWN)
            : types[index];
      state.tables.assigned.set(scope.file.declarations[name.declaration], type, beginMemo());
    });
    return operandOf(node.body, new Context(scope, state, findings, findings && context.deferred));
  }
}
