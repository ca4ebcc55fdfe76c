/** The way into the checks of everyday slips. They run once a module has been walked, on the types that it was given. */

import type { Context } from "../../inference/context.ts";
import type { Expression, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { Type } from "../../types/type.ts";
import { firstGap } from "../data-model/check.ts";
import type { Reporter } from "../reporter.ts";
import { checkChosenClass } from "./class-choices.ts";
import { checkCases, checkComparison } from "./comparisons.ts";
import { checkCondition, checkDropped, checkOperands, checkShown } from "./conditions.ts";
import { DeclaredOnlyReads } from "./declared-only.ts";
import { EvaluatedTypes } from "./evaluated-types.ts";
import { checkExportedNames } from "./exported-names.ts";
import type { ExpressionTypes } from "./expression-types.ts";
import { checkBodies } from "./faults.ts";
import { checkFormatCall, checkInterpolations, checkPercent } from "./formats.ts";
import { Misspellings } from "./misspellings.ts";
import { checkRedefinition } from "./redefinitions.ts";
import { checkSubmodule } from "./submodules.ts";
import { Survey } from "./survey.ts";
import { checkSwaps } from "./swaps.ts";

export class EverydayChecks {
  private readonly survey: Survey;
  private readonly contexts: Context[] = [];
  private readonly statements: [Statement, Context][] = [];

  constructor(reporter: Reporter) {
    this.survey = new Survey(reporter);
  }

  get types(): ExpressionTypes {
    return this.survey.types;
  }

  noteExpression(node: Expression, type: Type, context: Context): void {
    this.survey.types.add(node, type);
    this.contexts.push(context);
  }

  noteStatement(node: Statement, context: Context): void {
    this.statements.push([node, context]);
  }

  finish(): void {
    const { survey } = this;
    if (survey.module.isStub || firstGap(survey.module)) return;
    const checks = new Checks(survey);
    for (const [index, node] of survey.types.nodes.entries()) checks.expression(node, this.contexts[index]);
    for (const [node, context] of this.statements) checks.statement(node, context);
    checks.misspellings.checkKeywords();
    checkExportedNames(survey);
  }

  /** Last of all, since it gives way to whatever has been proved at the same place. */
  followValues(): void {
    checkBodies(new Set(this.contexts.map(({ scope }) => scope.execution.scope)), this.survey);
  }
}

class Checks {
  private readonly declaredOnly: DeclaredOnlyReads;
  private readonly evaluation: EvaluatedTypes;
  readonly misspellings: Misspellings;

  constructor(private readonly survey: Survey) {
    this.declaredOnly = new DeclaredOnlyReads(survey);
    this.evaluation = new EvaluatedTypes(survey);
    this.misspellings = new Misspellings(survey);
  }

  expression(node: Expression, context: Context): void {
    const { survey, evaluation } = this;
    switch (node.kind) {
      case NodeKind.Name:
        evaluation.checkName(node, context.scope);
        break;
      case NodeKind.Attribute:
        checkSubmodule(node, context, survey);
        this.declaredOnly.check(node, context);
        this.misspellings.checkAttribute(node, context.scope);
        break;
      case NodeKind.Subscript:
        evaluation.checkValue(node, context.scope);
        break;
      case NodeKind.Call:
        evaluation.checkCall(node, context.scope);
        checkFormatCall(node, survey);
        checkSwaps(node, context.scope, survey);
        checkChosenClass(node, context, survey);
        this.misspellings.checkCall(node, context.scope);
        break;
      case NodeKind.Binary:
        evaluation.checkValue(node, context.scope);
        for (let link: Expression = node; link.kind === NodeKind.Binary; link = link.left) {
          checkOperands(link.operator, [link.left, link.right], context, survey);
          if (link.operator === "%") checkPercent(link, survey);
        }
        break;
      case NodeKind.Compare:
        checkOperands(node.operators[0], node.operands, context, survey);
        checkComparison(node, context, survey);
        break;
      case NodeKind.FormattedString:
        checkInterpolations(node, survey);
        checkShown(node, context, survey);
        break;
      case NodeKind.Unary:
        if (node.operator === "not") checkCondition(node.operand, context, survey);
        break;
      case NodeKind.Boolean:
        for (const operand of node.operands.slice(0, -1))
          if (operand.kind === NodeKind.Call) checkCondition(operand, context, survey);
        break;
      case NodeKind.Conditional:
        checkCondition(node.test, context, survey);
        break;
      case NodeKind.Comprehension:
        for (const test of node.clauses.flatMap(({ conditions }) => conditions)) checkCondition(test, context, survey);
        break;
    }
  }

  statement(node: Statement, context: Context): void {
    const { survey } = this;
    this.evaluation.checkStatement(node, context.scope);
    switch (node.kind) {
      case NodeKind.ExpressionStatement:
        checkDropped(node.value, survey);
        break;
      case NodeKind.If:
        for (const { test } of node.branches) checkCondition(test, context, survey);
        break;
      case NodeKind.While:
      case NodeKind.Assert:
        checkCondition(node.test, context, survey);
        break;
      case NodeKind.Match:
        checkCases(node, context, survey);
        break;
      case NodeKind.FunctionDef:
        checkRedefinition(node, context, survey);
        break;
      case NodeKind.ClassDef:
        checkRedefinition(node, context, survey);
        break;
    }
  }
}
