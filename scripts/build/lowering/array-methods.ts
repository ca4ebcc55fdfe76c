/** The methods of arrays that become loops, when they are given an arrow function. */

import ts from "typescript";

/** The names of a loop's variables. */
export interface LoopNames {
  readonly result: string;
  readonly items: string;
  readonly index: string;
  readonly item: string;
}

export interface ArrayMethod {
  /** The result for an empty array. */
  start(names: LoopNames): string;
  /** What to do with the value that the function gives for one item. */
  step(value: string, names: LoopNames): string;
}

const stopWith = (condition: string, result: string, value: string): string =>
  `if (${condition}) { ${result} = ${value}; break; }`;

const METHODS = new Map<string, ArrayMethod>([
  ["some", { start: () => "false", step: (value, { result }) => stopWith(value, result, "true") }],
  ["every", { start: () => "true", step: (value, { result }) => stopWith(`!(${value})`, result, "false") }],
  ["find", { start: () => "void 0", step: (value, { result, item }) => stopWith(value, result, item) }],
  ["findIndex", { start: () => "-1", step: (value, { result, index }) => stopWith(value, result, index) }],
  ["filter", { start: () => "[]", step: (value, { result, item }) => `if (${value}) ${result}.push(${item});` }],
  ["flatMap", { start: () => "[]", step: (value, { result }) => `$append(${result}, (${value}));` }],
  // A copy has the right size, and no holes.
  [
    "map",
    {
      start: ({ items }) => `${items}.slice()`,
      step: (value, { result, index }) => `${result}[${index}] = (${value});`,
    },
  ],
]);

export interface MethodCall {
  readonly method: ArrayMethod;
  readonly receiver: ts.Expression;
  readonly callback: ts.ArrowFunction;
}

export function asMethodCall(node: ts.Node): MethodCall | null {
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node) || !ts.isPropertyAccessExpression(node.expression))
    return null;
  const method = METHODS.get(node.expression.name.text);
  const [callback] = node.arguments;
  if (!method || node.arguments.length !== 1 || !ts.isArrowFunction(callback) || callback.modifiers) return null;
  const isPlain = callback.parameters.every(({ initializer, dotDotDotToken }) => !initializer && !dotDotDotToken);
  return isPlain && callback.parameters.length <= 3 ? { method, receiver: node.expression.expression, callback } : null;
}
