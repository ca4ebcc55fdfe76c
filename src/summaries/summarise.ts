/** Makes the summary of a function from its tree. It needs no types and no other file. */

import { bodyScope } from "../binding/bind.ts";
import { onlyTidiesUp } from "../binding/handlers.ts";
import { originalName } from "../binding/origins.ts";
import { receiverKindOf } from "../binding/receivers.ts";
import { type Declaration, SourceKind } from "../binding/scope.ts";
import { isIrrefutable } from "../binding/statement-binder.ts";
import { allocates } from "../index/attribute-writes.ts";
import { Memo, memoisedInFile } from "../query/memo.ts";
import type {
  Expression,
  ForNode,
  FunctionDefNode,
  IfNode,
  Statement,
  TryNode,
  WhileNode,
  WithNode,
} from "../syntax/nodes.ts";
import { isNoneConstant, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import { ReceiverUses } from "./receiver-uses.ts";
import { RestParameters } from "./rest-parameters.ts";
import type { Summary } from "./summary.ts";
import { leastSure, When } from "./summary.ts";

const summaries = memoisedInFile((_: Declaration) => new Memo<number, Summary>());

/** With the parameter at `position` as its receiver. In `__new__`, the receiver is what it allocates. */
export function summarise(definition: Declaration, position = 0): Summary {
  if (definition.source.kind !== SourceKind.Function) throw new Error("only a function has a summary");
  const { node } = definition.source;
  return summaries(definition).of(position, () => summariserOf(definition, node, position).summary(node));
}

function summariserOf(definition: Declaration, { parameters, name }: FunctionDefNode, position: number): Summariser {
  const scope = bodyScope(definition);
  const parameter = parameters[position]?.kind <= ParameterKind.Standard ? parameters[position].name.name : null;
  const rest = new RestParameters(parameters);
  const isOnClass = position === 0 && receiverKindOf(definition) === "class";
  if (!isOnClass) return new Summariser(scope, new Set(parameter === null ? [] : [parameter]), rest, null);
  const bindings = name.name === "__new__" ? [...scope.bindings.values()] : [];
  const made = bindings.filter(({ declarations }) => declarations.some(allocates));
  return new Summariser(scope, new Set(made.map((binding) => binding.name)), rest, parameter);
}

const CATCHES_MISSING = new Set(["AttributeError", "Exception", "BaseException"]);

function intersection(paths: readonly (Set<string> | null)[]): Set<string> | null {
  const [first, ...others] = paths.filter((path) => path !== null);
  return first ? new Set([...first].filter((name) => others.every((other) => other.has(name)))) : null;
}

class Summariser extends ReceiverUses {
  /** What was written at each `return`. */
  private readonly exits: (Set<string> | null)[] = [];
  /** How sure the rest of the function, or of the turn of a loop, is after a path that may have left it. */
  private afterExit = When.Always;

  summary({ parameters, body, isAsync }: FunctionDefNode): Summary {
    const isSuspended = isAsync || this.scope.execution.yields.length > 0;
    this.block(body.statements);
    const { probed } = this;
    const written = intersection([this.written, ...this.exits]);
    return {
      parameters: parameters.map(({ name, kind, defaultValue }) => ({
        name: this.scope.mangle(name.name),
        kind,
        hasDefault: defaultValue !== null,
      })),
      isSuspended,
      alwaysRaises: written === null,
      effects: this.effects.filter((effect) => effect.is !== "read" || !probed.has(effect.name)),
      surelyWritten: [...(written ?? [])],
      probed: [...probed],
      keywords: this.rest.keywords,
    };
  }

  private block(statements: readonly Statement[]): void {
    const outer = this.when;
    for (const statement of statements) {
      if (this.written === null || statement.flow === 0) break;
      this.when = leastSure(outer, this.afterExit);
      this.statement(statement);
    }
    this.when = outer;
  }

  private statement(node: Statement): void {
    switch (node.kind) {
      case NodeKind.ExpressionStatement:
        this.visit(node.value);
        break;
      case NodeKind.Assign:
        this.visit(node.value);
        for (const target of node.targets) this.assign(target, node.value);
        break;
      case NodeKind.AnnotatedAssign:
        this.visit(node.value);
        if (node.value) this.assign(node.target, node.value);
        break;
      case NodeKind.AugmentedAssign:
        this.visit(node.target);
        this.visit(node.value);
        this.assign(node.target, null);
        break;
      case NodeKind.Delete:
        for (const target of node.targets) this.delete(target);
        break;
      case NodeKind.Return:
        this.visit(node.value);
        this.exits.push(this.written);
        this.leave();
        break;
      case NodeKind.Break:
      case NodeKind.Continue:
        this.leave();
        break;
      case NodeKind.Raise:
        this.visit(node.exception);
        this.written = null;
        break;
      case NodeKind.Assert:
        this.test(node.test);
        break;
      case NodeKind.If:
        this.ifChain(node);
        break;
      case NodeKind.While:
      case NodeKind.For:
        this.loop(node);
        break;
      case NodeKind.With:
        this.withStatement(node);
        break;
      case NodeKind.Try:
        this.tryStatement(node);
        break;
      case NodeKind.Match: {
        const when = this.test(node.subject);
        const isWhole = node.cases.some(({ pattern, guard }) => !guard && isIrrefutable(pattern));
        this.oneOf([
          ...node.cases.map(
            ({ body }) =>
              () =>
                this.under(when, () => this.block(body)),
          ),
          ...(isWhole ? [] : [() => {}]),
        ]);
        break;
      }
      case NodeKind.FunctionDef:
        if (!this.isShadowedBy(node.parameters)) this.nested(node.body.statements);
        break;
    }
  }

  private delete(target: Expression): void {
    if (target.kind !== NodeKind.Subscript || !this.rest.noteKey(target.value, target.index, "taken"))
      this.perhaps(When.OnState, () => this.visit(target));
  }

  private leave(): void {
    // If anything is left to run, some other path leads to it.
    this.afterExit = leastSure(this.afterExit, this.when > When.Sometimes ? When.OnState : When.Sometimes);
    this.written = null;
  }

  private oneOf(paths: readonly (() => void)[]): void {
    const before = this.written;
    const ends = paths.map((path) => {
      this.written = before && new Set(before);
      path();
      return this.written;
    });
    this.written = intersection(ends);
  }

  private ifChain({ branches, orElse }: IfNode): void {
    const outer = this.onlyGiven;
    let when = When.Always;
    const taken = branches.map(({ test, body }) => () => {
      this.under(when, () => {
        when = leastSure(when, this.test(test));
      });
      this.onlyGiven = branches.length === 1 && orElse.length === 0 ? this.givenParameter(test) : undefined;
      this.under(when, () => this.block(body));
      this.onlyGiven = outer;
    });
    this.oneOf([...taken, () => this.under(when, () => this.block(orElse))]);
  }

  /** The parameter, if the test is false for its default and for nothing that the function has done since. */
  private givenParameter(test: Expression): string | undefined {
    const isNotNone =
      test.kind === NodeKind.Compare && test.operators[0] === "is not" && isNoneConstant(test.operands[1]);
    const subject = isNotNone ? test.operands[0] : test;
    const declarations = subject.kind === NodeKind.Name ? this.scope.bindings.get(subject.name)?.declarations : [];
    const source = declarations?.length === 1 ? declarations[0].source : null;
    const isOptional = source?.kind === SourceKind.Parameter && isNoneConstant(source.node.defaultValue);
    return isOptional && this.when === When.Always ? source.node.name.name : undefined;
  }

  private loop(node: WhileNode | ForNode): void {
    let when = When.Sometimes;
    const before = this.mentions;
    if (node.kind === NodeKind.While) this.test(node.test);
    else this.visitIterable(node.iterable);
    // What the function has just stored depends on nothing but its own arguments.
    const isOwnWork = node.kind === NodeKind.For && this.written?.has(this.attributeName(node.iterable) ?? "");
    if (this.mentions > before && !isOwnWork) when = When.OnState;
    const first = this.effects.length;
    this.perhaps(when, () => {
      if (node.kind === NodeKind.For) this.assign(node.target, null);
      this.block(node.body);
    });
    this.allowForEarlierTurns(first);
    this.perhaps(When.OnState, () => this.block(node.orElse));
  }

  /** A test in a loop may tell the first turn from the others, in which what the loop writes is there. */
  private allowForEarlierTurns(first: number): void {
    const inLoop = this.effects.slice(first);
    const written = new Set(inLoop.flatMap((effect) => (effect.is === "write" ? effect.name : [])));
    for (const [index, effect] of inLoop.entries()) {
      const mayFollowWrite = effect.is === "read" ? written.has(effect.name) : effect.is === "call" && written.size > 0;
      if (mayFollowWrite) this.effects[first + index] = { ...effect, when: leastSure(effect.when, When.OnState) };
    }
  }

  private withStatement({ items, body }: WithNode): void {
    for (const { manager, target } of items) {
      this.visit(manager);
      if (target) this.assign(target, null);
    }
    const suppresses = items.some(
      ({ manager }) => manager.kind === NodeKind.Call && originalName(manager.callee, this.scope) === "suppress",
    );
    if (suppresses) this.perhaps(When.Guarded, () => this.block(body));
    else this.block(body);
  }

  private tryStatement({ body, handlers, orElse, finalBody }: TryNode): void {
    const before = this.written;
    const isGuarded = handlers.some(
      (handler) => this.catchesMissing(handler.type) && !onlyTidiesUp(handler, this.scope),
    );
    const tried = (): void => {
      this.under(isGuarded ? When.Guarded : When.Always, () => this.block(body));
      this.under(When.Sometimes, () => this.block(orElse));
    };
    this.oneOf([tried, ...handlers.map((handler) => () => this.under(When.OnState, () => this.block(handler.body)))]);
    const isLeft = this.written === null;
    this.written ??= before;
    this.block(finalBody);
    if (isLeft) this.written = null;
  }

  private catchesMissing(type: Expression | null): boolean {
    if (type?.kind === NodeKind.Tuple) return type.items.some((item) => this.catchesMissing(item));
    return type === null || CATCHES_MISSING.has(originalName(type, this.scope));
  }

  private nested(statements: readonly Statement[]): void {
    const { afterExit } = this;
    const exits = this.exits.length;
    this.perhaps(When.Later, () => this.block(statements));
    this.afterExit = afterExit;
    this.exits.length = exits;
  }
}
