/** Our tree in the terms of CPython's `ast`: each node is `[class, start, end, ...fields]`, as `oracle.py` dumps it. */

import {
  ArgumentKind,
  type ArgumentNode,
  type ConstantNode,
  type Expression,
  type Identifier,
  type IfNode,
  type Interpolation,
  NodeKind,
  type NumberNode,
  ParameterKind,
  type ParameterNode,
  type Pattern,
  type Span,
  type Statement,
  type TypeParameterNode,
} from "../../src/syntax/nodes.ts";

const BINARY: Record<string, string> = {
  "+": "Add",
  "-": "Sub",
  "*": "Mult",
  "@": "MatMult",
  "/": "Div",
  "//": "FloorDiv",
  "%": "Mod",
  "**": "Pow",
  "<<": "LShift",
  ">>": "RShift",
  "&": "BitAnd",
  "|": "BitOr",
  "^": "BitXor",
};
const COMPARE: Record<string, string> = {
  "==": "Eq",
  "!=": "NotEq",
  "<": "Lt",
  "<=": "LtE",
  ">": "Gt",
  ">=": "GtE",
  is: "Is",
  "is not": "IsNot",
  in: "In",
  "not in": "NotIn",
};
const UNARY = { not: "Not", "-": "USub", "+": "UAdd", "~": "Invert" };
const COMPREHENSION = { list: "ListComp", set: "SetComp", dict: "DictComp", generator: "GeneratorExp" };

const at = (name: string, { start, end }: Span, ...fields: unknown[]) => [name, start, end, ...fields];
const nameOf = (identifier: Identifier | null) => identifier?.name ?? null;
const dotted = (path: readonly Identifier[]) => path.map(nameOf).join(".") || null;
const all = (nodes: readonly (Expression | null)[]) => nodes.map(expression);

export const asAst = (statements: readonly Statement[]): unknown[] => statements.map(statement);

function constant(node: NumberNode | ConstantNode): unknown {
  if (node.kind === NodeKind.Constant) return node.value;
  return [node.form, node.form === "int" ? node.value.toString(16) : node.value];
}

function parts(items: readonly (string | Interpolation)[]): unknown[] {
  return items.map((item) =>
    typeof item === "string"
      ? item
      : [expression(item.value), item.conversion, item.formatSpec && parts(item.formatSpec)],
  );
}

function callArguments(args: readonly ArgumentNode[]): unknown[] {
  const isKeyword = ({ kind }: ArgumentNode) => kind === ArgumentKind.Keyword || kind === ArgumentKind.DoubleStar;
  const positional = (argument: ArgumentNode) =>
    argument.kind === ArgumentKind.Star
      ? at("Starred", argument, expression(argument.value))
      : expression(argument.value);
  return [
    args.filter((argument) => !isKeyword(argument)).map(positional),
    args
      .filter(isKeyword)
      .map((argument) => at("keyword", argument, argument.name || null, expression(argument.value))),
  ];
}

function parameterList(parameters: readonly ParameterNode[]): unknown {
  const ofKind = (kind: ParameterKind) => parameters.filter((parameter) => parameter.kind === kind);
  const args = (kind: ParameterKind) =>
    ofKind(kind).map((it) => at("arg", it, it.name.name, expression(it.annotation)));
  const defaults = (kind: ParameterKind) => all(ofKind(kind).map((parameter) => parameter.defaultValue));
  return [
    "arguments",
    args(ParameterKind.PositionalOnly),
    args(ParameterKind.Standard),
    args(ParameterKind.VarPositional)[0] ?? null,
    args(ParameterKind.KeywordOnly),
    defaults(ParameterKind.KeywordOnly),
    args(ParameterKind.VarKeyword)[0] ?? null,
    [...defaults(ParameterKind.PositionalOnly), ...defaults(ParameterKind.Standard)].filter((value) => value !== null),
  ];
}

function typeParameter(node: TypeParameterNode): unknown {
  const fields = node.form === "TypeVar" ? [node.bound, node.defaultValue] : [node.defaultValue];
  return at(node.form, node, node.name.name, ...all(fields));
}

export function expression(node: Expression | null): unknown {
  if (node === null) return null;
  switch (node.kind) {
    case NodeKind.Name:
      return at("Name", node, node.name);
    case NodeKind.Attribute:
      return at("Attribute", node, expression(node.value), node.name);
    case NodeKind.Subscript:
      return at("Subscript", node, ...all([node.value, node.index]));
    case NodeKind.Call:
      return at("Call", node, expression(node.callee), ...callArguments(node.args));
    case NodeKind.Number:
    case NodeKind.Constant:
      return at("Constant", node, constant(node));
    case NodeKind.String:
      return at("Constant", node, [node.isBytes ? "bytes" : "str", node.value]);
    case NodeKind.FormattedString:
      return at(node.isTemplate ? "TemplateStr" : "JoinedStr", node, parts(node.parts));
    case NodeKind.Tuple:
    case NodeKind.List:
    case NodeKind.Set:
      return at(NodeKind[node.kind], node, all(node.items));
    case NodeKind.Dict:
      return at("Dict", node, all(node.entries.map(({ key }) => key)), all(node.entries.map(({ value }) => value)));
    case NodeKind.Comprehension: {
      const clauses = node.clauses.map(({ target, iterable, conditions, isAsync }) => [
        "comprehension",
        ...all([target, iterable]),
        all(conditions),
        Number(isAsync),
      ]);
      if (node.form === "dict" && node.element.kind === NodeKind.Starred)
        return at("DictComp", node, expression(node.element.value), null, clauses);
      return at(
        COMPREHENSION[node.form],
        node,
        ...all(node.value ? [node.element, node.value] : [node.element]),
        clauses,
      );
    }
    case NodeKind.Binary:
      return at("BinOp", node, expression(node.left), BINARY[node.operator], expression(node.right));
    case NodeKind.Unary:
      return at("UnaryOp", node, UNARY[node.operator], expression(node.operand));
    case NodeKind.Boolean:
      return at("BoolOp", node, node.operator === "or" ? "Or" : "And", all(node.operands));
    case NodeKind.Compare: {
      const [left, ...others] = all(node.operands);
      const operators = node.operators.map((operator) => COMPARE[operator]);
      return at("Compare", node, left, operators, others);
    }
    case NodeKind.Conditional:
      return at("IfExp", node, ...all([node.test, node.whenTrue, node.whenFalse]));
    case NodeKind.Lambda:
      return at("Lambda", node, parameterList(node.parameters), expression(node.body));
    case NodeKind.Walrus:
      return at("NamedExpr", node, ...all([node.target, node.value]));
    case NodeKind.Starred:
    case NodeKind.Await:
      return at(NodeKind[node.kind], node, expression(node.value));
    case NodeKind.Slice:
      return at("Slice", node, ...all([node.lower, node.upper, node.step]));
    case NodeKind.Yield:
      return at(node.isFrom ? "YieldFrom" : "Yield", node, expression(node.value));
    case NodeKind.Invalid:
      return at("Invalid", node);
  }
}

function pattern(node: Pattern): unknown {
  switch (node.kind) {
    case NodeKind.ValuePattern:
      if (node.value.kind === NodeKind.Constant) return at("MatchSingleton", node, node.value.value);
      return at("MatchValue", node, expression(node.value));
    case NodeKind.CapturePattern:
      return at("MatchAs", node, node.pattern && pattern(node.pattern), nameOf(node.name));
    case NodeKind.StarPattern:
      return at("MatchStar", node, nameOf(node.name));
    case NodeKind.SequencePattern:
      return at("MatchSequence", node, node.items.map(pattern));
    case NodeKind.MappingPattern: {
      const patterns = node.entries.map((entry) => pattern(entry.pattern));
      return at("MatchMapping", node, all(node.entries.map(({ key }) => key)), patterns, nameOf(node.rest));
    }
    case NodeKind.ClassPattern: {
      const names = node.keywords.map((keyword) => keyword.name.name);
      const patterns = node.keywords.map((keyword) => pattern(keyword.pattern));
      return at("MatchClass", node, expression(node.cls), node.positional.map(pattern), names, patterns);
    }
    case NodeKind.OrPattern:
      return at("MatchOr", node, node.alternatives.map(pattern));
  }
}

function nestedIf({ branches, orElse, end }: IfNode): unknown {
  return branches.reduceRight(
    (rest, { start, test, body }) => [at("If", { start, end }, expression(test), asAst(body), rest)],
    asAst(orElse),
  )[0];
}

function statement(node: Statement): unknown {
  const name = `${"isAsync" in node && node.isAsync ? "Async" : ""}${NodeKind[node.kind]}`;
  switch (node.kind) {
    case NodeKind.ExpressionStatement:
      return at("Expr", node, expression(node.value));
    case NodeKind.Assign:
      return at(name, node, all(node.targets), expression(node.value));
    case NodeKind.AnnotatedAssign:
      return at("AnnAssign", node, ...all([node.target, node.annotation, node.value]));
    case NodeKind.AugmentedAssign:
      return at("AugAssign", node, expression(node.target), BINARY[node.operator], expression(node.value));
    case NodeKind.TypeAlias:
      return at(name, node, expression(node.name), node.typeParameters.map(typeParameter), expression(node.value));
    case NodeKind.Return:
      return at(name, node, expression(node.value));
    case NodeKind.Raise:
      return at(name, node, ...all([node.exception, node.cause]));
    case NodeKind.Assert:
      return at(name, node, ...all([node.test, node.message]));
    case NodeKind.Delete:
      return at(name, node, all(node.targets));
    case NodeKind.Pass:
    case NodeKind.Break:
    case NodeKind.Continue:
      return at(name, node);
    case NodeKind.Global:
    case NodeKind.Nonlocal:
      return at(name, node, node.names.map(nameOf));
    case NodeKind.Import: {
      const aliases = node.modules.map((module) => at("alias", module, dotted(module.path), nameOf(module.alias)));
      return at(name, node, aliases, ...(node.isLazy ? ["lazy"] : []));
    }
    case NodeKind.ImportFrom: {
      const aliases = node.isStar
        ? [at("alias", { start: node.end - 1, end: node.end }, "*", null)]
        : node.names.map((imported) => at("alias", imported, imported.name.name, nameOf(imported.alias)));
      return at(name, node, dotted(node.path), aliases, node.level, ...(node.isLazy ? ["lazy"] : []));
    }
    case NodeKind.If:
      return nestedIf(node);
    case NodeKind.While:
      return at(name, node, expression(node.test), asAst(node.body), asAst(node.orElse));
    case NodeKind.For:
      return at(name, node, ...all([node.target, node.iterable]), asAst(node.body), asAst(node.orElse));
    case NodeKind.With: {
      const items = node.items.map((item) => ["withitem", ...all([item.manager, item.target])]);
      return at(name, node, items, asAst(node.body));
    }
    case NodeKind.Try: {
      const handlers = node.handlers.map((handler) =>
        at("ExceptHandler", handler, expression(handler.type), nameOf(handler.name), asAst(handler.body)),
      );
      const blocks = [asAst(node.body), handlers, asAst(node.orElse), asAst(node.finalBody)];
      return at(node.isGroup ? "TryStar" : name, node, ...blocks);
    }
    case NodeKind.Match: {
      const cases = node.cases.map((it) => ["match_case", pattern(it.pattern), expression(it.guard), asAst(it.body)]);
      return at(name, node, expression(node.subject), cases);
    }
    case NodeKind.FunctionDef: {
      const signature = [node.name.name, parameterList(node.parameters)];
      const rest = [all(node.decorators), expression(node.returns), node.typeParameters.map(typeParameter)];
      return at(name, node, ...signature, asAst(node.body.statements), ...rest);
    }
    case NodeKind.ClassDef: {
      const rest = [all(node.decorators), node.typeParameters.map(typeParameter)];
      return at(name, node, node.name.name, ...callArguments(node.args), asAst(node.body.statements), ...rest);
    }
  }
}
