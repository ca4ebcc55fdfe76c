/**
 * Gathers the calls that configure a parser, by following each value that belongs to it.
 *
 *     parser = build()                      # into `build`, to the variable that it returns
 *     group = parser.add_argument_group()   # on to `group`
 *     add_logging(group)                    # into `add_logging`, to its parameter
 *
 * Any other use of such a value may add arguments out of sight, and leaves the parser open.
 */

import { bodyScope } from "../../binding/bind.ts";
import type { Binding, Scope } from "../../binding/scope.ts";
import { ScopeKind, SourceKind } from "../../binding/scope.ts";
import { sitesIn } from "../../index/index.ts";
import { NAMES } from "../../index/indexes.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import { definingBinding } from "../../inference/classes/libraries.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import type { CallNode, Expression } from "../../syntax/nodes.ts";
import { NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { forEachChild } from "../../syntax/walk.ts";
import { importersOf } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  argumentsNamed,
  calledName,
  calleeOf,
  callOptions,
  itemsIn,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";

const CONFIGURING = wordSet("add_argument set_defaults add_subparsers");
const GIVING_PARTS = wordSet("add_argument_group add_mutually_exclusive_group add_subparsers add_parser");
const HARMLESS =
  /^(parse_\w+|print_\w+|format_\w+|error|exit|get_default|prog|description|epilog|usage|formatter_class|required|title)$/;

export class ParserCalls {
  readonly calls: Written<CallNode>[] = [];
  isOpen = false;
  private readonly seen = new Set<Binding | Expression>();

  /** Finds where the value of the expression was made, and all that is done to it. */
  addValue(written: Written): void {
    const { node, scope } = written;
    if (this.seen.has(node)) return;
    this.seen.add(node);
    if (node.kind === NodeKind.Call) this.addResult({ node, scope });
    else {
      const binding = definingBinding(node, scope);
      const values = binding?.declarations.map(writtenValue) ?? [undefined];
      for (const value of values)
        if (value) this.addValue(value);
        else this.isOpen = true;
      if (binding) this.addUses(binding);
    }
  }

  private addResult(call: Written<CallNode>): void {
    const definition = projectFunction(calleeOf(call));
    if (calledName(call) === "argparse.ArgumentParser") this.addConstruction(call);
    else if (!definition) this.isOpen = true;
    else {
      const scope = bodyScope(definition.declaration);
      for (const { value } of scope.execution.returns) if (value) this.addValue({ node: value, scope });
    }
  }

  private addConstruction(call: Written<CallNode>): void {
    const options = callOptions(call);
    const parents = options.values.get("parents");
    const listed = parents ? itemsIn(parents) : [];
    this.isOpen ||=
      options.isOpen ||
      !listed ||
      ["prefix_chars", "argument_default", "parser_class"].some((name) => options.values.has(name));
    for (const parent of listed ?? []) this.addValue(parent);
  }

  private addUses(binding: Binding): void {
    if (this.seen.has(binding)) return;
    this.seen.add(binding);
    const { scope, name } = binding;
    const module = moduleOf(scope);
    const isShared =
      scope.kind === ScopeKind.Module &&
      importersOf(module).some((other) => sitesIn(NAMES, fileOf(other).scope, name).length > 0);
    if (isShared || scope.kind === ScopeKind.Class) this.isOpen = true;
    const visit = (node: SyntaxNode, inner: Scope, path: readonly SyntaxNode[]): void => {
      if (node.kind === NodeKind.Name && node.name === name && node.declaration < 0 && inner.lookUp(name) === binding)
        this.addUse(node, path, inner);
      const isDefinition = node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef;
      const declaration = isDefinition ? inner.file.declarations[node.name.declaration] : undefined;
      const around = [node, ...path.slice(0, MAX_CHAIN)];
      forEachChild(node, (child) => visit(child, declaration ? bodyScope(declaration) : inner, around));
    };
    const statements = scope.node?.kind === NodeKind.FunctionDef ? scope.node.body.statements : module.tree.statements;
    for (const statement of statements) visit(statement, scope, []);
  }

  /** `path` holds the nodes around the value, the innermost first. */
  private addUse(value: Expression, [parent, outer, ...rest]: readonly SyntaxNode[], scope: Scope): void {
    if (parent?.kind === NodeKind.Attribute) {
      const call = outer?.kind === NodeKind.Call && outer.callee === parent ? { node: outer, scope } : undefined;
      if (call && CONFIGURING.has(parent.name)) this.calls.push(call);
      if (call && GIVING_PARTS.has(parent.name)) {
        this.addConstruction(call);
        this.addUse(call.node, rest, scope);
      } else this.isOpen ||= !(call && CONFIGURING.has(parent.name)) && !HARMLESS.test(parent.name);
    } else if (parent?.kind === NodeKind.Assign || parent?.kind === NodeKind.AnnotatedAssign) {
      for (const target of parent.kind === NodeKind.Assign ? parent.targets : [parent.target])
        this.addVariable(target.kind === NodeKind.Name ? scope.lookUp(target.name) : undefined);
    } else if (parent?.kind === NodeKind.Call) this.addVariable(parameterTaking(value, { node: parent, scope }));
    else if (parent?.kind === NodeKind.List && outer?.kind === NodeKind.Call)
      this.isOpen ||= keywordValue(outer, "parents") !== parent;
    else if (parent?.kind === NodeKind.Return) this.isOpen ||= !this.isFollowed(scope);
    else this.isOpen ||= parent?.kind !== NodeKind.ExpressionStatement;
  }

  /** Whether the value was reached through a call of this function. */
  private isFollowed({ execution }: Scope): boolean {
    return execution.returns.some(({ value }) => value && this.seen.has(value));
  }

  private addVariable(binding: Binding | undefined): void {
    if (binding) this.addUses(binding);
    else this.isOpen = true;
  }
}

const MAX_CHAIN = 8;

function projectFunction({ node, scope }: Written): FunctionDefinition | undefined {
  const [declaration, second] = definingBinding(node, scope)?.declarations ?? [];
  const isPlain =
    !second && declaration?.source.kind === SourceKind.Function && declaration.source.node.decorators.length === 0;
  return isPlain && moduleOf(declaration.scope).origin === Origin.Project && !declaration.scope.file.isStub
    ? functionOf(declaration)
    : undefined;
}

function parameterTaking(value: Expression, call: Written<CallNode>): Binding | undefined {
  const definition = projectFunction(calleeOf(call));
  const names =
    definition?.node.parameters
      .filter(({ kind }) => kind !== ParameterKind.VarPositional)
      .map(({ name }) => name.name) ?? [];
  const index = argumentsNamed(call, ...names).findIndex((one) => one?.node === value);
  return definition && bodyScope(definition.declaration).bindings.get(names[index]);
}
