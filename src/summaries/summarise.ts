/** Makes the summary of a function from its tree. It needs no types and no other file. */

import { bodyScope } from "../binding/bind.ts";
import { onlyTidiesUp } from "../binding/handlers.ts";
import { originalName, originOf } from "../binding/origins.ts";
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
import { NodeKind, ParameterKind, type Span } from "../syntax/nodes.ts";
import { givenBy, otherDemands } from "./demands.ts";
import { ReceiverUses } from "./receiver-uses.ts";
import { RestParameters } from "./rest-parameters.ts";
import type { Summary } from "./summary.ts";
import { type Branch, type DeadEnd, leastSure, When } from "./summary.ts";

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

/** A long run of early exits would give each later effect all of their tests. */
const MAX_PATH = 12;

const CATCHES_MISSING = ["AttributeError", "Exception", "BaseException"];

function intersection(paths: readonly (Set<string> | null)[]): Set<string> | null {
  const [first, ...others] = paths.filter((path) => path !== null);
  return first ? new Set([...first].filter((name) => others.every((other) => other.has(name)))) : null;
}

class Summariser extends ReceiverUses {
  /** What was written at each `return`. */
  private readonly exits: (Set<string> | null)[] = [];
  /** How sure the rest of the function, or of the turn of a loop, is after a path that may have left it. */
  private afterExit = When.Always;
  private jumps = 0;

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
        byDefault: givenBy(defaultValue, null) ?? undefined,
      })),
      isSuspended,
      alwaysRaises: written === null,
      effects: this.effects.filter(
        (effect) => effect.is !== "read" || effect.when === When.Guarded || !probed.has(effect.name),
      ),
      probed: [...probed],
      keywords: this.rest.keywords,
    };
  }

  private block(statements: readonly Statement[]): void {
    const { when: outer, path } = this;
    for (const statement of statements) {
      if (this.written === null || statement.flow === 0) break;
      this.when = leastSure(outer, this.afterExit);
      this.statement(statement);
    }
    this.when = outer;
    this.path = path;
  }

  private statement(node: Statement): void {
    switch (node.kind) {
      case NodeKind.ExpressionStatement:
        this.visit(node.value);
        if (node.value.kind === NodeKind.Call && originOf(node.value.callee, this.scope) === "sys.exit")
          this.deadEnd("raise", node);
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
        this.deadEnd("raise", node);
        this.written = null;
        break;
      case NodeKind.Assert:
        this.under(this.test(node.test), () =>
          this.along(this.branch(node.test, this.forks++, false), () => this.deadEnd("assert", node)),
        );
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

  private deadEnd(cause: DeadEnd["cause"], at: Span): void {
    this.effects.push({ is: "dead-end", cause, ...this.occasion(at) });
  }

  private leave(): void {
    this.jumps++;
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

  private ifChain(node: IfNode): void {
    const { branches, orElse } = node;
    const { path: outer, jumps } = this;
    let when = When.Always;
    /** The paths of the arms that carry on. */
    const open: (readonly Branch[])[] = [];
    const arm = (body: readonly Statement[]): void => {
      if (body[0]?.flow === 0) this.deadEnd("no-else", node);
      this.under(when, () => this.block(body));
      if (this.written !== null) open.push(this.path);
    };
    const taken = branches.map(({ test, body }) => () => {
      this.under(when, () => {
        when = leastSure(when, this.test(test));
      });
      const id = this.forks++;
      this.along(this.branch(test, id, true), () => arm(body));
      this.path = [...this.path, this.branch(test, id, false)];
    });
    this.oneOf([...taken, () => arm(orElse)]);
    if (branches.length > 1 && orElse.length === 0) this.deadEnd("no-else", node);
    // What follows an early `return` stands in the other branch. A `raise` leaves no instance to speak of.
    this.path = open.length === 1 && this.jumps > jumps && outer.length < MAX_PATH ? open[0] : outer;
  }

  private loop(node: WhileNode | ForNode): void {
    const before = this.mentions;
    const header = node.kind === NodeKind.While ? node.test : node.iterable;
    if (node.kind === NodeKind.While) this.test(header);
    else this.visitIterable(header);
    // What the function has just stored depends on nothing but its own arguments.
    const isOwnWork = node.kind === NodeKind.For && this.written?.has(this.attributeName(header) ?? "");
    const when = this.mentions > before && !isOwnWork ? When.OnState : When.Sometimes;
    this.along({ id: this.forks++, side: "loop", demands: otherDemands(header, this.scope) }, () =>
      this.perhaps(when, () => {
        if (node.kind === NodeKind.For) this.assign(node.target, null);
        this.block(node.body);
      }),
    );
    this.perhaps(When.OnState, () => this.block(node.orElse));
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
      (handler) => this.catches(handler.type, CATCHES_MISSING) && !onlyTidiesUp(handler, this.scope),
    );
    // The calls are then only tried.
    const when = handlers.some(({ type }) => this.catches(type, ["TypeError"])) ? When.Sometimes : When.Always;
    const id = this.forks++;
    const branch = (side: boolean): Branch => ({ id, side, demands: [{ parameter: null, is: "other" }] });
    // Of several statements, any may be the one whose failure the handlers expect.
    const [risky, rest] = handlers.length > 0 && body.length === 1 ? [body, []] : [[], body];
    const tried = (): void => {
      this.under(isGuarded ? When.Guarded : when, () => {
        this.along(branch(true), () => this.block(risky));
        this.block(rest);
      });
      this.under(When.Sometimes, () => this.block(orElse));
    };
    const handled = handlers.map(
      (handler) => () => this.along(branch(false), () => this.under(When.Sometimes, () => this.block(handler.body))),
    );
    this.oneOf([tried, ...handled]);
    const isLeft = this.written === null;
    this.written ??= before;
    this.block(finalBody);
    if (isLeft) this.written = null;
  }

  private catches(type: Expression | null, errors: readonly string[]): boolean {
    if (type?.kind === NodeKind.Tuple) return type.items.some((item) => this.catches(item, errors));
    return errors.includes(type === null ? "BaseException" : originalName(type, this.scope));
  }

  private nested(statements: readonly Statement[]): void {
    const { afterExit } = this;
    const exits = this.exits.length;
    this.perhaps(When.Later, () => this.block(statements));
    this.afterExit = afterExit;
    this.exits.length = exits;
  }
}
