/** Records what expressions do to a function's receiver. `summarise.ts` adds the statements around them. */

import { originalName, originOf } from "../binding/origins.ts";
import { assignedNode, type Scope, SourceKind } from "../binding/scope.ts";
import type {
  ArgumentNode,
  AttributeNode,
  CallNode,
  CompareNode,
  Expression,
  ParameterNode,
  Span,
  SubscriptNode,
} from "../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { forEachChild } from "../syntax/walk.ts";
import { demandsOf, givenBy } from "./demands.ts";
import type { RestParameters } from "./rest-parameters.ts";
import type { CallShape, Effect, MethodCall, Write } from "./summary.ts";
import {
  ANY_ARGUMENTS,
  type Branch,
  type Given,
  leastSure,
  NO_ARGUMENTS,
  type Occasion,
  type Read,
  When,
} from "./summary.ts";
import { writtenKeys } from "./written-keys.ts";

const OPERATIONS = new Map([
  ["len", "__len__"],
  ["str", "__str__"],
  ["repr", "__repr__"],
  ["hash", "__hash__"],
  ["iter", "__iter__"],
  ["next", "__next__"],
  ["bool", "__bool__"],
  ["list", "__iter__"],
]);
const DICT_READERS = new Set(["get", "items", "keys", "values", "copy", "pop", "clear"]);
/** Of `getattr(obj, "name")`, `object.__setattr__(obj, "name", value)` and their like. */
const REFLECTIVE = new Set(["getattr", "hasattr", "setattr", "__setattr__", "__getattribute__"]);

export class ReceiverUses {
  protected readonly effects: Effect[] = [];
  protected readonly probed = new Set<string>();
  /** Surely written on the current path. Null once the path has ended. */
  protected written: Set<string> | null = new Set();
  protected when = When.Always;
  protected path: readonly Branch[] = [];
  protected forks = 0;
  /** How often the receiver has been mentioned so far. */
  protected mentions = 0;

  constructor(
    protected readonly scope: Scope,
    /** The local names of the instance. */
    protected readonly receivers: ReadonlySet<string>,
    protected readonly rest: RestParameters,
    /** The name of the first parameter, where that is the class. */
    private readonly classReceiver: string | null,
  ) {}

  protected isReceiver(node: Expression | undefined): boolean {
    if (node?.kind === NodeKind.Call)
      return this.isReceiver(node.args[1]?.value) && originOf(node.callee, this.scope) === "typing.cast";
    return node?.kind === NodeKind.Name && this.receivers.has(node.name);
  }

  protected attributeName(node: Expression): string | null {
    return node.kind === NodeKind.Attribute && this.isReceiver(node.value) ? this.scope.mangle(node.name) : null;
  }

  /** `self.__dict__`, `vars(self)`, or a local that only ever holds the first. */
  private isOwnDict(node: Expression): boolean {
    if (node.kind === NodeKind.Name) {
      const declarations = this.scope.bindings.get(node.name)?.declarations;
      const value = declarations?.length === 1 ? assignedNode(declarations[0]) : null;
      return value !== null && this.attributeName(value) === "__dict__";
    }
    if (node.kind !== NodeKind.Call) return this.attributeName(node) === "__dict__";
    return (
      node.args.length === 1 && this.isReceiver(node.args[0].value) && originOf(node.callee, this.scope) === "vars"
    );
  }

  protected under(when: When, work: () => void): void {
    const outer = this.when;
    this.when = leastSure(outer, when);
    work();
    this.when = outer;
  }

  /** For code that may not run: what it writes is not sure afterwards. */
  protected perhaps(when: When, work: () => void): void {
    const before = this.written;
    this.written = before && new Set(before);
    this.under(when, work);
    this.written = before;
  }

  protected branch(test: Expression, id: number, side: boolean): Branch {
    return { id, side, demands: demandsOf(test, side, this.scope) };
  }

  protected along(branch: Branch, work: () => void): void {
    const outer = this.path;
    this.path = [...outer, branch];
    work();
    this.path = outer;
  }

  protected occasion(at: Span): Occasion {
    return { when: this.when, at, path: this.path.length > 0 ? this.path : undefined };
  }

  private read(name: string, at: Span, test?: Read["test"]): void {
    this.mentions++;
    if (this.when === When.Guarded) this.probed.add(name);
    if (this.written?.has(name) === false) this.effects.push({ is: "read", name, ...this.occasion(at), test });
  }

  private write(name: string, at: Span, details: Partial<Write> = {}): void {
    if (name === "__class__" || name === "__dict__") this.open(at);
    else this.effects.push({ is: "write", name, ...this.occasion(at), ...details });
    this.written?.add(name);
  }

  protected delete(target: Expression): void {
    const name = this.attributeName(target);
    if (name !== null) {
      this.read(name, target);
      this.effects.push({ is: "delete", name, ...this.occasion(target) });
      this.written?.delete(name);
    } else if (target.kind !== NodeKind.Subscript || !this.rest.noteKey(target.value, target.index, "taken"))
      this.perhaps(When.OnState, () => this.visit(target));
  }

  private open(at: Span): void {
    this.effects.push({ is: "open", ...this.occasion(at) });
  }

  private writeByKey(key: Expression | undefined, at: Span, details: Partial<Write>): void {
    const names = key && writtenKeys(key, this.scope);
    if (names) for (const name of names) this.write(name, at, details);
    else this.open(at);
  }

  protected operation(name: string, at: Span): void {
    this.mentions++;
    this.effects.push({ is: "call", via: "operation", name, ...this.occasion(at), shape: ANY_ARGUMENTS });
  }

  protected assign(target: Expression, value: Expression | null): void {
    const name = this.attributeName(target);
    if (name !== null) this.write(name, target, { value: givenBy(value, this.scope) });
    else if (target.kind === NodeKind.Tuple || target.kind === NodeKind.List)
      for (const item of target.items) this.assign(item, null);
    else if (target.kind === NodeKind.Starred) this.assign(target.value, null);
    else if (target.kind === NodeKind.Subscript) this.assignItem(target);
    else if (target.kind === NodeKind.Name) this.rest.noteAssigned(target.name);
    else this.visit(target.kind === NodeKind.Attribute ? target.value : target);
  }

  private assignItem(target: SubscriptNode): void {
    const { value, index } = target;
    this.visit(index);
    if (this.isOwnDict(value)) this.writeByKey(index, target, { isDirect: true });
    else if (this.isReceiver(value)) this.operation("__setitem__", target);
    else if (!this.rest.noteKey(value, index, "added")) this.visit(value);
  }

  /** Returns how sure what depends on the test is. */
  protected test(node: Expression): When {
    const before = this.mentions;
    const isNoneTest = node.kind === NodeKind.Compare && node.operands[1].kind === NodeKind.Constant;
    const subject = isNoneTest ? node.operands[0] : node;
    const name = this.attributeName(subject);
    if (node.kind === NodeKind.Unary && node.operator === "not") this.test(node.operand);
    else if (name !== null && name !== "__dict__") this.read(name, subject, isNoneTest ? "constant" : "truth");
    else if (!this.rest.isNamedBy(node)) this.visit(node);
    else return When.OnState;
    return this.mentions > before ? When.OnState : When.Sometimes;
  }

  protected visit(node: Expression | null): void {
    if (node === null || this.depth >= MAX_DEPTH) return;
    this.depth++;
    this.visitNode(node);
    this.depth--;
  }

  private depth = 0;
  private readonly visitChild = (child: SyntaxNode): void => this.visit(child as Expression);

  private visitNode(node: Expression): void {
    switch (node.kind) {
      case NodeKind.Name:
        if (this.receivers.has(node.name)) this.mentions++;
        else this.rest.noteOtherUse(node.name);
        return;
      case NodeKind.Attribute: {
        const name = this.attributeName(node);
        if (name === "__dict__") this.open(node);
        else if (name !== null) this.read(name, node);
        else if (!this.visitInheritedMethod(node)) this.visit(node.value);
        return;
      }
      case NodeKind.Subscript:
        this.visitLookup(node.value, "__getitem__", node);
        this.visit(node.index);
        return;
      case NodeKind.Call:
        this.visitCall(node);
        return;
      case NodeKind.Compare:
        this.visitComparison(node);
        return;
      case NodeKind.Boolean:
        this.visitOperands(node.operands, node.operator === "and");
        return;
      case NodeKind.Unary:
        if (node.operator === "not") this.test(node.operand);
        else this.visit(node.operand);
        return;
      case NodeKind.Conditional: {
        const id = this.forks++;
        this.perhaps(this.test(node.test), () => {
          this.along(this.branch(node.test, id, true), () => this.visit(node.whenTrue));
          this.along(this.branch(node.test, id, false), () => this.visit(node.whenFalse));
        });
        return;
      }
      case NodeKind.FormattedString:
        for (const part of node.parts) {
          if (typeof part === "string") continue;
          if (!this.isReceiver(part.value)) this.visit(part.value);
          else if (part.conversion === "r") this.operation("__repr__", part);
          else if (part.formatSpec === null) this.operation("__str__", part);
        }
        return;
      case NodeKind.Comprehension:
        this.visitIterable(node.clauses[0].iterable);
        this.perhaps(node.form === "generator" ? When.Later : When.OnState, () => forEachChild(node, this.visitChild));
        return;
      case NodeKind.Lambda:
        if (!this.isShadowedBy(node.parameters)) this.perhaps(When.Later, () => this.visit(node.body));
        return;
      default:
        forEachChild(node, this.visitChild);
    }
  }

  /** `super().method` or `Base.__init__` that is not called on the spot, and may be at any time. */
  private visitInheritedMethod(node: AttributeNode): boolean {
    const { value, name } = node;
    const isSuper = value.kind === NodeKind.Call && originOf(value.callee, this.scope) === "super";
    if (!isSuper && name !== "__init__") return false;
    if (name === "__setattr__") this.open(node);
    const target = isSuper
      ? ({ via: "super" } as const)
      : ({ via: "owner", owner: originalName(value, this.scope) } as const);
    const when = leastSure(this.when, When.OnState);
    this.effects.push({ is: "call", ...target, name: this.scope.mangle(name), when, at: node, shape: ANY_ARGUMENTS });
    return true;
  }

  protected isShadowedBy(parameters: readonly ParameterNode[]): boolean {
    return parameters.some(({ name }) => this.receivers.has(name.name) || this.rest.isNamedBy(name));
  }

  protected visitIterable(node: Expression): void {
    this.visitLookup(node, "__iter__", node);
  }

  /** Looking into a container changes nothing in it. */
  private visitLookup(container: Expression, method: string, at: Span): void {
    if (this.isReceiver(container)) this.operation(method, at);
    else if (this.isOwnDict(container)) this.read("__dict__", container);
    else if (this.rest.isNamedBy(container)) this.mentions++;
    else this.visit(container);
  }

  private visitComparison(node: CompareNode): void {
    const [left, right] = node.operands;
    const [operator] = node.operators;
    if (operator !== "in" && operator !== "not in") {
      // To compare the dictionary changes nothing in it.
      // Nor does an object's identity tell of its state.
      const isIdentity = operator.startsWith("is") && node.operands.every(({ kind }) => kind === NodeKind.Name);
      for (const operand of node.operands) if (!isIdentity && !this.isOwnDict(operand)) this.visit(operand);
      if (operator === "==" && this.isReceiver(left) && right.kind === NodeKind.Name) this.operation("__eq__", node);
      return;
    }
    if (left.kind === NodeKind.String && this.isOwnDict(right)) this.probed.add(left.value);
    this.visit(left);
    this.visitLookup(right, "__contains__", node);
  }

  private visitOperands(operands: readonly Expression[], goesOnIf: boolean): void {
    const { written, when, path } = this;
    for (const operand of operands) {
      this.when = leastSure(this.when, this.test(operand));
      this.written = this.written && new Set(this.written);
      this.path = [...this.path, this.branch(operand, this.forks++, goesOnIf)];
    }
    Object.assign(this, { written, when, path });
  }

  private visitCall(node: CallNode): void {
    const { callee, args } = node;
    if (this.isOwnDict(node)) this.open(node);
    else if (this.visitReflection(node) || this.visitDictMethod(node)) return;
    const target = this.targetOf(node);
    if (this.isReceiver(callee)) this.operation("__call__", node);
    else if (target === null) this.visit(callee);
    if (this.fetchesByComputedName(callee)) this.operation("__getattribute__", callee);
    const given = target?.via === "owner" || target?.name === "__new__" ? args.slice(1) : args;
    const shape = this.shapeOf(given);
    const occasion = this.occasion(node);
    if (target !== null) {
      // The answer of a method that is given arguments is taken to be about those.
      if (given.length === 0) this.mentions++;
      // What it has just stored under the name is no method of its class.
      if (target.via !== "self" || this.written?.has(target.name) === false)
        this.effects.push({ is: "call", ...target, ...occasion, shape, values: this.valuesOf(given) });
      return;
    }
    const receiverAt = args.findIndex(({ kind, value }) => kind === ArgumentKind.Positional && this.isReceiver(value));
    const operation = receiverAt === 0 && args.length === 1 && OPERATIONS.get(originOf(callee, this.scope) ?? "");
    if (operation) this.operation(operation, node);
    else if (receiverAt >= 0 || shape.star === "own" || shape.doubleStar === "own")
      this.effects.push({ is: "other-call", ...occasion, shape, receiverAt });
  }

  private valuesOf(args: readonly ArgumentNode[]): Given[] {
    return args.filter(({ kind }) => kind < ArgumentKind.Star).map(({ value }) => givenBy(value, this.scope));
  }

  private fetchesByComputedName(node: Expression): boolean {
    if (node.kind !== NodeKind.Call || node.args.length < 2 || !this.isReceiver(node.args[0].value)) return false;
    return node.args[1].value.kind !== NodeKind.String && originOf(node.callee, this.scope) === "getattr";
  }

  private targetOf({ callee, args }: CallNode): Pick<MethodCall, "via" | "name" | "owner"> | null {
    if (callee.kind !== NodeKind.Attribute) return null;
    const name = this.scope.mangle(callee.name);
    const owner = callee.value;
    if (this.isReceiver(owner)) return name === "__class__" ? null : { via: "self", name };
    if (owner.kind === NodeKind.Call && originOf(owner.callee, this.scope) === "super") {
      const after = owner.args[0]?.value;
      return { via: "super", name, owner: after && (originalName(after, this.scope) || "?") };
    }
    const first = args[0]?.kind === ArgumentKind.Positional ? args[0].value : undefined;
    const isOwnClass = name === "__new__" && first?.kind === NodeKind.Name && first.name === this.classReceiver;
    if (!isOwnClass && !this.isReceiver(first)) return null;
    const head = owner.kind === NodeKind.Subscript ? owner.value : owner;
    // Any other owner is an object that is handed the receiver, as in `registry.add(self)`.
    return name.startsWith("__") || this.mayNameClass(head)
      ? { via: "owner", name, owner: originalName(head, this.scope) }
      : null;
  }

  private mayNameClass(node: Expression): boolean {
    if (node.kind === NodeKind.Attribute) return this.mayNameClass(node.value);
    const source = node.kind === NodeKind.Name ? this.scope.lookUp(node.name)?.declarations[0]?.source : null;
    return source === undefined || (source !== null && source.kind >= SourceKind.Class);
  }

  private shapeOf(args: readonly ArgumentNode[]): CallShape {
    const shape = { ...NO_ARGUMENTS, keywords: [] as string[] };
    for (const { kind, name, value } of args) {
      const spread = this.rest.isNamedBy(value) && kind >= ArgumentKind.Star ? "own" : "other";
      if (spread === "other") this.visit(value);
      if (kind === ArgumentKind.Keyword) shape.keywords.push(name);
      else if (kind === ArgumentKind.Positional) shape.positional++;
      else if (kind === ArgumentKind.Star) shape.star = shape.star === "none" ? spread : "other";
      else shape.doubleStar = shape.doubleStar === "none" ? spread : "other";
    }
    return shape;
  }

  /** Returns whether the call gets or sets an attribute of the receiver by its name. */
  private visitReflection(node: CallNode): boolean {
    const { callee } = node;
    const name = originalName(callee, this.scope);
    if (!REFLECTIVE.has(name)) return false;
    // A method of the user's may be called `setattr` too.
    if (callee.kind === NodeKind.Attribute && !name.startsWith("__") && originOf(callee, this.scope) !== name)
      return false;
    const owner = callee.kind === NodeKind.Attribute ? callee.value : undefined;
    const isBound = this.isReceiver(owner) || owner?.kind === NodeKind.Call;
    const values = node.args.map(({ value }) => value);
    if (!isBound && !this.isReceiver(values[0])) return false;
    const [key, more] = isBound ? values : values.slice(1);
    this.mentions++;
    this.visit(key ?? null);
    this.visit(more ?? null);
    const isComputed = key?.kind === NodeKind.Name && !name.startsWith("__");
    if (isComputed) this.operation(name === "setattr" ? "__setattr__" : "__getattr__", node);
    if (name === "setattr" || name === "__setattr__") this.writeByKey(key, node, { isDirect: name !== "setattr" });
    else if (key?.kind !== NodeKind.String) return true;
    else if (name === "getattr" && more === undefined) this.read(key.value, node);
    else this.probed.add(key.value);
    return true;
  }

  /** Returns whether the call is of a method of the receiver's `__dict__`, or of the function's `**kwargs`. */
  private visitDictMethod(node: CallNode): boolean {
    const { callee, args } = node;
    if (callee.kind !== NodeKind.Attribute) return false;
    const key = args[0]?.value;
    if (this.isOwnDict(callee.value)) {
      this.mentions++;
      if (callee.name === "setdefault") this.writeByKey(key, node, { isDirect: true });
      else if (!DICT_READERS.has(callee.name)) this.open(node);
      else if (key?.kind === NodeKind.String) this.probed.add(key.value);
    } else if (!this.rest.noteMethod(callee, args)) return false;
    else this.mentions++;
    for (const { value } of args) this.visit(value);
    return true;
  }
}

/** Generated code can nest an expression deeper than the stack allows. */
const MAX_DEPTH = 200;
