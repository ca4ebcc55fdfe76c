/** What every check of a definition works with, and the choice between a `runtime` rule and its `typing` twin. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { isTypeCheckingFlag } from "../../binding/static-conditions.ts";
import { evaluatedMeaningOf, lookUpEvaluatedName } from "../../inference/annotations/meanings.ts";
import type { Context } from "../../inference/context.ts";
import { infer } from "../../inference/expressions/expressions.ts";
import { decoratorParts, knownNameOf } from "../../inference/functions/decorators.ts";
import { dottedName, isModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import { type ClassDefNode, type Expression, type FunctionDefNode, NodeKind, type Span } from "../../syntax/nodes.ts";
import { findNode, nodesAround, type SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import type { Note } from "../diagnostic.ts";
import type { RuleName } from "../registry.ts";
import { type Details, placeOf, type Reporter } from "../reporter.ts";

const TYPING_TWINS = {
  "invalid-dataclass": "dataclass-definition",
  "invalid-enum": "enum-definition",
  "invalid-named-tuple": "named-tuple-definition",
  "invalid-typed-dict": "typed-dict-definition",
  "invalid-generic": "generic-definition",
  "invalid-protocol": "protocol-definition",
  "invalid-total-ordering": null,
} as const satisfies Partial<Record<RuleName, RuleName | null>>;

export interface Refusal extends Details {
  /** False if CPython may well accept it, though the specification does not. */
  readonly isSure?: boolean;
}

export interface ClassStatement {
  readonly cls: ClassInfo;
  readonly node: ClassDefNode;
  readonly declaration: Declaration;
}

export class Inspection {
  constructor(
    readonly context: Context,
    readonly reporter: Reporter,
  ) {}

  get isStub(): boolean {
    return this.context.scope.file.isStub;
  }

  /** The minor version of the target. */
  get minor(): number {
    return this.context.scope.file.target.minor;
  }

  report(rule: RuleName, at: Span, message: string, details?: Details): void {
    this.reporter.report(rule, at, message, details);
  }

  /** Reports what the standard library raises for, under `rule` only if it surely does. */
  refuse(rule: keyof typeof TYPING_TWINS, at: Span, message: string, refusal: Refusal = {}): void {
    const chosen = (refusal.isSure ?? true) && this.runs(at) ? rule : TYPING_TWINS[rule];
    if (chosen) this.report(chosen, at, message, refusal);
  }

  /** False in a stub and under `if TYPE_CHECKING`. */
  runs(at: Span): boolean {
    return !this.isStub && !isForCheckersOnly(at, this.reporter.module);
  }

  /** Whether `node` is imported straight from `typing`, and so is no backport. */
  isFromTyping(node: Expression): boolean {
    const { scope } = this.context;
    if (node.kind === NodeKind.Attribute) {
      const owner = evaluatedMeaningOf(node.value, scope);
      return owner.is === "module" && owner.module.name === "typing";
    }
    const found = node.kind === NodeKind.Name ? lookUpEvaluatedName(node, scope) : null;
    if (!found || isModule(found)) return false;
    if (moduleOf(found.scope).name === "typing") return true;
    const isDirect = ({ source }: Declaration): boolean =>
      source.kind === SourceKind.ImportFrom && source.detail.level === 0 && dottedName(source.detail.path) === "typing";
    return !found.isHidden && found.declarations.every(isDirect);
  }

  valueOf(node: Expression): Type {
    return infer(node, this.context.silent);
  }

  /** The decorator that is `knownAs` in the standard library, with or without arguments. */
  decorator(node: ClassDefNode | FunctionDefNode, knownAs: string): Expression | undefined {
    return node.decorators.find((one) => knownNameOf(decoratorParts(one, this.context).callee) === knownAs);
  }
}

export function isForCheckersOnly(at: Span, module: SourceModule): boolean {
  const { scope } = fileOf(module);
  const isFlag = (node: SyntaxNode): boolean =>
    (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) && isTypeCheckingFlag(node, scope);
  const isGuard = (node: SyntaxNode): boolean => {
    if (node.kind === NodeKind.Boolean) return node.operands.some((one) => findNode(one, isFlag));
    if (node.kind === NodeKind.Conditional) return findNode(node.test, isFlag) !== undefined;
    return node.kind === NodeKind.If && node.branches.some(({ test }) => findNode(test, isFlag));
  };
  return nodesAround(at, module.tree.statements).some(isGuard);
}

export function definedAt(label: string, declaration: Declaration | null | undefined): Note[] {
  return declaration ? [[`\`${label}\` is defined at `, placeOf(declaration)]] : [];
}
