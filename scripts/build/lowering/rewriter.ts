/** Copies a tree's text, with loops in place of iterators and of the methods of arrays. */

import ts from "typescript";
import { asMethodCall, type MethodCall } from "./array-methods.ts";
import { goesOnIf, holdsLoop, operandsOf } from "./operands.ts";

/** Where `return` leads in the body of a function that has become the body of a loop. */
interface Exit {
  readonly label: string;
  readonly variable: string;
}

export class Rewriter {
  private names = 0;
  private exit: Exit | null = null;

  constructor(private readonly code: string) {}

  /** With the comments and white space before it. */
  text(node: ts.Node): string {
    const { exit } = this;
    if (ts.isFunctionLike(node)) this.exit = null;
    const rewritten = this.rewrite(node);
    const text = rewritten === null ? this.copy(node) : this.code.slice(node.pos, node.getStart()) + rewritten;
    this.exit = exit;
    return text;
  }

  /** `replaced` has the texts of some of its parts, at any depth. */
  private copy(node: ts.Node, replaced?: ReadonlyMap<ts.Node, string>): string {
    let text = "";
    let copied = node.pos;
    ts.forEachChild(node, (child) => {
      const own = replaced?.get(child);
      const holdsReplaced = replaced && [...replaced.keys()].some(({ parent }) => parent === child);
      text += this.code.slice(copied, child.pos);
      text += own === undefined ? (holdsReplaced ? this.copy(child, replaced) : this.text(child)) : ` ${own}`;
      copied = child.end;
    });
    return text + this.code.slice(copied, node.end);
  }

  private rewrite(node: ts.Node): string | null {
    if (ts.isForOfStatement(node)) return this.forOf(node);
    if (ts.isReturnStatement(node)) return this.returning(node.expression);
    if (ts.isVariableStatement(node)) return this.variables(node);
    if (ts.isVariableDeclaration(node) && node.initializer && isPlainArrayPattern(node.name))
      return this.declarator(node.name, this.text(node.initializer));
    if ((ts.isExpressionStatement(node) || ts.isIfStatement(node)) && holdsLoop(node.expression))
      return this.block(node.expression, (value) => this.copy(node, new Map([[node.expression, `(${value})`]])));
    if (ts.isArrowFunction(node) && !ts.isBlock(node.body) && holdsLoop(node.body))
      return this.copy(
        node,
        new Map([[node.body, this.block(node.body, (value) => `return (${value});`)]]),
      ).trimStart();
    return ts.isCallExpression(node) ? this.flatMap(node) : null;
  }

  private name(): string {
    return `$${this.names++}`;
  }

  private block(node: ts.Expression, use: (value: string) => string): string {
    const before: string[] = [];
    const value = this.value(node, before);
    return `{ ${before.join(" ")} ${use(value)} }`;
  }

  private returning(value: ts.Expression | undefined): string | null {
    const { exit } = this;
    if (exit === null) return value && holdsLoop(value) ? this.block(value, (text) => `return (${text});`) : null;
    const leave = `break ${exit.label};`;
    return value ? this.block(value, (text) => `${exit.variable} = (${text}); ${leave}`) : leave;
  }

  private variables({ declarationList: list, parent }: ts.VariableStatement): string | null {
    const [{ name, initializer }, another] = list.declarations;
    const isInList = ts.isBlock(parent) || ts.isCaseOrDefaultClause(parent);
    if (another || !isInList || !initializer || !holdsLoop(initializer)) return null;
    const before: string[] = [];
    const value = this.value(initializer, before);
    return `${before.join(" ")} ${keywordOf(list)} ${this.declarator(name, value)};`;
  }

  /** An expression for the value of `node`, once the statements that are added to `before` have run. */
  private value(node: ts.Expression, before: string[]): string {
    if (!holdsLoop(node)) return this.text(node);
    const call = asMethodCall(node);
    if (call) return this.loop(call, before);
    if (ts.isConditionalExpression(node)) {
      const [test, result] = [this.value(node.condition, before), this.name()];
      const branch = (one: ts.Expression): string => this.block(one, (value) => `${result} = (${value});`);
      before.push(`let ${result}; if (${test}) ${branch(node.whenTrue)} else ${branch(node.whenFalse)}`);
      return result;
    }
    if (ts.isBinaryExpression(node) && goesOnIf(node, "") !== null) {
      const result = this.stored(node.left, before);
      before.push(`if (${goesOnIf(node, result)}) ${this.block(node.right, (value) => `${result} = (${value});`)}`);
      return result;
    }
    const operands = operandsOf(node);
    const last = operands.findLastIndex(holdsLoop);
    const replaced = new Map<ts.Node, string>();
    for (const operand of operands.slice(0, last)) replaced.set(operand, this.stored(operand, before));
    replaced.set(operands[last], `(${this.value(operands[last], before)})`);
    return this.copy(node, replaced);
  }

  private stored(node: ts.Expression, before: string[]): string {
    const [value, name] = [this.value(node, before), this.name()];
    before.push(`let ${name} = (${value});`);
    return name;
  }

  private loop({ method, receiver, callback: { parameters, body } }: MethodCall, before: string[]): string {
    const value = this.value(receiver, before);
    const names = { result: this.name(), items: this.name(), index: this.name(), item: this.name() };
    const { result, items, index, item } = names;
    const length = this.name();
    const bound = parameters.map(({ name }, place) => `let ${this.declarator(name, [item, index, items][place])};`);
    const step = (given: string): string => method.step(given, names);
    before.push(
      `let ${result}; { const ${items} = (${value}), ${length} = ${items}.length ?? $notAnArray();`,
      `${result} = ${method.start(names)}; for (let ${index} = 0; ${index} < ${length}; ${index}++) {`,
      `const ${item} = ${items}[${index}]; ${bound.join(" ")}`,
      `${ts.isBlock(body) ? this.inlinedBody(body, step) : this.block(body, step)} } }`,
    );
    return result;
  }

  private inlinedBody(body: ts.Block, use: (value: string) => string): string {
    const outer = this.exit;
    const [label, variable] = [this.name(), this.name()];
    this.exit = { label, variable };
    const text = this.text(body);
    this.exit = outer;
    return `let ${variable}; ${label}: ${text} ${use(variable)}`;
  }

  /** The engine's own is slow even where no loop can take its place. */
  private flatMap(node: ts.CallExpression): string | null {
    const callee = node.expression;
    if (!ts.isPropertyAccessExpression(callee) || callee.name.text !== "flatMap") return null;
    if (ts.isOptionalChain(node) || node.arguments.length !== 1) return null;
    return `$flatMap(${this.text(callee.expression)}, ${this.text(node.arguments[0])})`;
  }

  private forOf({ initializer, expression, statement, awaitModifier }: ts.ForOfStatement): string | null {
    if (awaitModifier || !ts.isVariableDeclarationList(initializer)) return null;
    const [items, iterator, index, item] = [this.name(), this.name(), this.name(), this.name()];
    const [{ name }] = initializer.declarations;
    const entries = asEntries(name, expression);
    const key = `${iterator} === null ? ${index} - 1 : ${item}[0]`;
    const value = `${iterator} === null ? ${item} : ${item}[1]`;
    const declared = entries
      ? `${this.declarator(entries.key, key)}, ${this.declarator(entries.value, value)}`
      : this.declarator(name, item);
    return [
      `for (let ${items} = (${this.text(entries?.collection ?? expression)}), ${index} = 0, ${item},`,
      `${iterator} = $isArray(${items}) ? null : ${items}${entries ? ".entries()" : ""}[Symbol.iterator]();;) {`,
      `if (${iterator} === null) { if (${index} >= ${items}.length) break; ${item} = ${items}[${index}++]; }`,
      `else { ${item} = ${iterator}.next(); if (${item}.done) break; ${item} = ${item}.value; }`,
      `${keywordOf(initializer)} ${declared}; ${this.text(statement)} }`,
    ].join(" ");
  }

  private declarator(name: ts.BindingName, value: string): string {
    if (!isPlainArrayPattern(name)) return `${this.text(name)} = (${value})`;
    const [whole, items] = [this.name(), this.name()];
    const parts = name.elements.flatMap((element, index) =>
      ts.isBindingElement(element) ? this.declarator(element.name, `${items}[${index}]`) : [],
    );
    const asArray = `$isArray(${whole}) ? ${whole} : $first(${whole}, ${name.elements.length})`;
    return [`${whole} = (${value})`, `${items} = ${asArray}`, ...parts].join(", ");
  }
}

function keywordOf({ flags }: ts.VariableDeclarationList): string {
  return flags & ts.NodeFlags.Const ? "const" : flags & ts.NodeFlags.Let ? "let" : "var";
}

/** The parts of `for (const [key, value] of collection.entries())`. */
function asEntries(name: ts.BindingName, iterable: ts.Expression) {
  if (!isPlainArrayPattern(name) || name.elements.length !== 2 || !ts.isCallExpression(iterable)) return null;
  const [key, value] = name.elements;
  const callee = iterable.expression;
  if (!ts.isPropertyAccessExpression(callee) || callee.name.text !== "entries" || ts.isOptionalChain(iterable))
    return null;
  if (iterable.arguments.length > 0 || !ts.isBindingElement(key) || !ts.isBindingElement(value)) return null;
  return { collection: callee.expression, key: key.name, value: value.name };
}

/** Without a rest or a default. */
function isPlainArrayPattern(name: ts.BindingName): name is ts.ArrayBindingPattern {
  return (
    ts.isArrayBindingPattern(name) &&
    name.elements.length > 0 &&
    name.elements.every((element) => !ts.isBindingElement(element) || !(element.dotDotDotToken || element.initializer))
  );
}
