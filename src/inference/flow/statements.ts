/** Walks the statements of one body in order, and gathers the findings of all that they evaluate. */

import { originalName } from "../../binding/origins.ts";
import { type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { deleteAttribute } from "../../datamodel/set-attribute.ts";
import { deleteItem } from "../../datamodel/subscripts.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import {
  type Expression,
  type ImportFromNode,
  type ImportNode,
  type NameNode,
  NodeKind,
  type Statement,
} from "../../syntax/nodes.ts";
import { known } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { UNKNOWN } from "../../types/type.ts";
import { Context } from "../context.ts";
import { exportType } from "../declarations.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { attributeSpan, excuseIfKnownToExist, noteDeprecated } from "../expressions/members.ts";
import {
  checkAliasStatement,
  checkAnnotated,
  checkClassHeader,
  checkFunctionHeader,
} from "../functions/definition-headers.ts";
import { checkReturn } from "../functions/returns.ts";
import { dottedName, type Export, exportOf, importedModule, importTarget, isModule } from "../imports.ts";
import { pastImports } from "../written-values.ts";
import { execute } from "./assignments.ts";
import { checkCause, checkRaised } from "./exceptions.ts";
import type { FlowState } from "./flow-state.ts";
import { isReachable } from "./reachability.ts";

/** Hears of each statement that can run, once its own expressions are checked and before its blocks are. */
export type StatementListener = (statement: Statement, context: Context) => void;

export class BodyWalker {
  readonly context: Context;
  private readonly deferred: (() => void)[] = [];
  /** The exceptions that the enclosing `try` statements catch, by name. */
  private caught: readonly string[] = [];

  constructor(
    state: FlowState,
    findings: Finding[],
    private readonly listener: StatementListener,
  ) {
    this.context = new Context(state.execution.scope, state, findings, this.deferred);
  }

  block(statements: readonly Statement[]): void {
    const { context } = this;
    for (const statement of statements) {
      if (statement.flow <= 0 || !isReachable(context.scope.file.flows[statement.flow], context)) return;
      this.simple(statement);
      this.listener(statement, context);
      this.blocksOf(statement);
      for (let check = this.deferred.shift(); check; check = this.deferred.shift()) check();
    }
  }

  private declaration(name: NameNode): Declaration {
    return this.context.scope.file.declarations[name.declaration];
  }

  private simple(node: Statement): void {
    const { context } = this;
    switch (node.kind) {
      case NodeKind.ExpressionStatement:
        infer(node.value, context);
        break;
      case NodeKind.Assign:
        execute({ kind: SourceKind.Assign, node, detail: null }, context);
        break;
      case NodeKind.AnnotatedAssign:
        checkAnnotated(node, context);
        break;
      case NodeKind.AugmentedAssign:
        execute({ kind: SourceKind.Augmented, node, detail: null }, context);
        break;
      case NodeKind.TypeAlias:
        checkAliasStatement(this.declaration(node.name), context);
        break;
      case NodeKind.Return:
        checkReturn(node, context);
        break;
      case NodeKind.Raise:
        if (node.exception) checkRaised(node.exception, context);
        if (node.cause) checkCause(node.cause, context);
        break;
      case NodeKind.Assert:
        infer(node.test, context);
        if (node.message) infer(node.message, context);
        break;
      case NodeKind.Delete:
        for (const target of node.targets) this.delete(target);
        break;
      case NodeKind.Import:
      case NodeKind.ImportFrom:
        this.imports(node);
        break;
      case NodeKind.FunctionDef:
        checkFunctionHeader(this.declaration(node.name), context);
        break;
      case NodeKind.ClassDef:
        checkClassHeader(this.declaration(node.name), node, context);
        break;
    }
  }

  private blocksOf(node: Statement): void {
    const { context } = this;
    switch (node.kind) {
      case NodeKind.If:
        for (const { test, body } of node.branches) {
          infer(test, context);
          this.block(body);
        }
        this.block(node.orElse);
        break;
      case NodeKind.While:
      case NodeKind.For:
        if (node.kind === NodeKind.While) infer(node.test, context);
        else execute({ kind: SourceKind.For, node, detail: null }, context);
        this.block(node.body);
        this.block(node.orElse);
        break;
      case NodeKind.With:
        for (const item of node.items) execute({ kind: SourceKind.With, node: item, detail: node }, context);
        this.block(node.body);
        break;
      case NodeKind.Try: {
        const outer = this.caught;
        this.caught = [...outer, ...node.handlers.flatMap(({ type }) => caughtNames(type, context.scope))];
        const before = context.findings?.length ?? 0;
        this.block(node.body);
        // What stands in for imports that all resolve is for another version or platform.
        const isImported = node.body.every((one) => this.isResolvedImport(one));
        this.dropCaught(before);
        this.caught = isImported ? [...outer, "ImportError"] : outer;
        for (const handler of node.handlers) {
          execute({ kind: SourceKind.Except, node: handler, detail: node }, context);
          this.block(handler.body);
        }
        this.caught = outer;
        this.block(node.orElse);
        this.block(node.finalBody);
        break;
      }
      case NodeKind.Match:
        infer(node.subject, context);
        for (const matchCase of node.cases) {
          execute({ kind: SourceKind.Case, node: matchCase, detail: node }, context);
          if (matchCase.guard) infer(matchCase.guard, context);
          this.block(matchCase.body);
        }
        break;
    }
  }

  private isResolvedImport(node: Statement): boolean {
    if (node.kind === NodeKind.Import)
      return node.modules.every(({ path }) => loader().resolve(moduleOf(this.context.scope), 0, dottedName(path)));
    return (
      node.kind === NodeKind.ImportFrom &&
      node.names.every(({ name, alias }) => importTarget(this.declaration(alias ?? name)))
    );
  }

  /** Code probes for a name or an attribute by catching its absence. */
  private dropCaught(from: number): void {
    const { findings } = this.context;
    findings?.push(...findings.splice(from).filter(({ kind }) => !this.caught.includes(PROBED_BY[kind] ?? "-")));
  }

  private delete(target: Expression): void {
    const { context } = this;
    if (target.kind === NodeKind.Attribute) {
      deleteAttribute(
        infer(target.value, context),
        context.scope.mangle(target.name),
        context.site(attributeSpan(target)),
      );
      excuseIfKnownToExist(target, context);
    } else if (target.kind === NodeKind.Subscript) {
      deleteItem(infer(target.value, context), operandOf(target.index, context), context.site(target));
    } else if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List) {
      for (const item of target.items) this.delete(item);
    } else infer(target, context);
  }

  private imports(node: ImportNode | ImportFromNode): void {
    const { context } = this;
    const { scope, findings } = context;
    // The author has provided for its absence.
    const isOptional = this.caught.some((name) => IMPORT_ERRORS.includes(name));
    const kind = isOptional ? "optional-module" : "unresolved-module";
    if (node.kind === NodeKind.Import) {
      for (const { path } of node.modules) {
        const name = dottedName(path);
        if (path.length === 0 || loader().resolve(moduleOf(scope), 0, name)) continue;
        context.report({ kind, at: { start: path[0].start, end: path[path.length - 1].end }, level: 0, name });
      }
      return;
    }
    const module = importedModule(node, scope);
    if (!module) {
      const at = node.path.length > 0 ? { start: node.path[0].start, end: node.path[node.path.length - 1].end } : node;
      context.report({ kind, at, level: node.level, name: dottedName(node.path) });
      return;
    }
    for (const { name, alias } of node.names) {
      const found = importTarget(this.declaration(alias ?? name));
      if (findings && mayBeDeprecated(found)) noteDeprecated(exportType(found) ?? UNKNOWN, name, findings);
      if (found === undefined && !isOptional && !exportOf(module, "__getattr__") && !isSetOnEveryModule(name.name))
        context.report({ kind: "unresolved-import", at: name, module, name: name.name });
    }
  }
}

/** A definition needs a decorator for that, and without one its type can wait until it is used. */
function mayBeDeprecated(found: Export): boolean {
  const binding = pastImports(found);
  if (!binding || isModule(binding)) return false;
  return binding.declarations.some(
    ({ source }) =>
      (source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) || source.node.decorators.length > 0,
  );
}

function isSetOnEveryModule(name: string): boolean {
  return findMember(known("types.ModuleType").cls, name) !== undefined;
}

const PROBED_BY: Partial<Record<Finding["kind"], string>> = {
  "undefined-name": "NameError",
  "unbound-name": "NameError",
  "only-annotated": "NameError",
  "no-attribute": "AttributeError",
  "bad-write": "AttributeError",
};

const IMPORT_ERRORS = ["ImportError", "ModuleNotFoundError", "Exception", "BaseException"];

export function caughtNames(type: Expression | null, scope: Scope): string[] {
  if (type === null) return ["BaseException"];
  return type.kind === NodeKind.Tuple
    ? type.items.flatMap((item) => caughtNames(item, scope))
    : [originalName(type, scope)];
}
