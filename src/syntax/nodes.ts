/**
 * The syntax tree. It mirrors CPython's `ast`, with numeric kinds and one fixed shape for each kind.
 * Positions are UTF-16 offsets into the decoded text; `end` is exclusive.
 * Fields named `flow` and `declaration` start at -1 and are the binder's indexes into its own tables.
 */

export enum NodeKind {
  Name,
  Attribute,
  Subscript,
  Call,
  Number,
  String,
  FormattedString,
  Constant,
  Tuple,
  List,
  Set,
  Dict,
  Comprehension,
  Binary,
  Unary,
  Boolean,
  Compare,
  Conditional,
  Lambda,
  Walrus,
  Starred,
  Slice,
  Await,
  Yield,
  Invalid,

  ExpressionStatement,
  Assign,
  AnnotatedAssign,
  AugmentedAssign,
  TypeAlias,
  Return,
  Raise,
  Assert,
  Delete,
  Pass,
  Break,
  Continue,
  Global,
  Nonlocal,
  Import,
  ImportFrom,
  If,
  While,
  For,
  With,
  Try,
  Match,
  FunctionDef,
  ClassDef,

  ValuePattern,
  CapturePattern,
  StarPattern,
  SequencePattern,
  MappingPattern,
  ClassPattern,
  OrPattern,
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A name that is not an expression: an attribute, a keyword, a part of a module path. NFKC-normalised, not mangled. */
export interface Identifier extends Span {
  readonly name: string;
}

export interface NameNode extends Identifier {
  readonly kind: NodeKind.Name;
  flow: number;
  declaration: number;
}

export interface AttributeNode extends Span {
  readonly kind: NodeKind.Attribute;
  readonly value: Expression;
  /** Empty when the text ends after the dot. It spans `nameStart` to `end`. */
  readonly name: string;
  readonly nameStart: number;
  flow: number;
  declaration: number;
}

export interface SubscriptNode extends Span {
  readonly kind: NodeKind.Subscript;
  readonly value: Expression;
  /** A tuple for `x[a, b]`, `x[a,]` and `x[*a]`. */
  readonly index: Expression;
  flow: number;
  declaration: number;
}

export enum ArgumentKind {
  Positional,
  Keyword,
  Star,
  DoubleStar,
}

/** Spans the whole argument, so a keyword's name begins at `start`. */
export interface ArgumentNode extends Span {
  readonly kind: ArgumentKind;
  /** Empty unless the kind is `Keyword`. */
  readonly name: string;
  /** Without its stars. */
  readonly value: Expression;
}

export interface CallNode extends Span {
  readonly kind: NodeKind.Call;
  readonly callee: Expression;
  /** In source order. */
  readonly args: readonly ArgumentNode[];
}

export interface NumberNode extends Span {
  readonly kind: NodeKind.Number;
  readonly form: "int" | "float" | "complex";
  /** A `bigint` only for an integer past `Number.MAX_SAFE_INTEGER`. */
  readonly value: number | bigint;
}

/** One or more adjacent plain or bytes literals. */
export interface StringNode extends Span {
  readonly kind: NodeKind.String;
  readonly isBytes: boolean;
  /** With escapes decoded; for bytes, one character a byte. */
  readonly value: string;
  /** Where `value` stands verbatim in the text, or -1 if it has escapes or several parts. */
  readonly valueStart: number;
}

export interface Interpolation extends Span {
  readonly value: Expression;
  readonly conversion: "" | "r" | "s" | "a";
  readonly formatSpec: readonly (string | Interpolation)[] | null;
}

/** Adjacent literals of which at least one is an f-string or a t-string. */
export interface FormattedStringNode extends Span {
  readonly kind: NodeKind.FormattedString;
  readonly isTemplate: boolean;
  readonly parts: readonly (string | Interpolation)[];
}

export interface ConstantNode extends Span {
  readonly kind: NodeKind.Constant;
  readonly value: "None" | "True" | "False" | "...";
}

export interface TupleNode extends Span {
  readonly kind: NodeKind.Tuple;
  readonly items: readonly Expression[];
  readonly parenthesized: boolean;
}

export interface ListNode extends Span {
  readonly kind: NodeKind.List;
  readonly items: readonly Expression[];
}

export interface SetNode extends Span {
  readonly kind: NodeKind.Set;
  readonly items: readonly Expression[];
}

export interface DictEntry {
  /** `null` for `**value`. */
  readonly key: Expression | null;
  readonly value: Expression;
}

export interface DictNode extends Span {
  readonly kind: NodeKind.Dict;
  readonly entries: readonly DictEntry[];
}

export interface ComprehensionClause extends Span {
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iterable: Expression;
  readonly conditions: readonly Expression[];
}

export interface ComprehensionNode extends Span {
  readonly kind: NodeKind.Comprehension;
  readonly form: "list" | "set" | "dict" | "generator";
  /** The key, in a dict comprehension. It is starred in `[*row for …]`, and in `{**table for …}`, which has no value. */
  readonly element: Expression;
  readonly value: Expression | null;
  readonly clauses: readonly ComprehensionClause[];
}

export type BinaryOperator = "+" | "-" | "*" | "@" | "/" | "//" | "%" | "**" | "<<" | ">>" | "&" | "|" | "^";
export type CompareOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "is" | "is not" | "in" | "not in";
export type UnaryOperator = "not" | "-" | "+" | "~";

export interface BinaryNode extends Span {
  readonly kind: NodeKind.Binary;
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface UnaryNode extends Span {
  readonly kind: NodeKind.Unary;
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

export interface BooleanNode extends Span {
  readonly kind: NodeKind.Boolean;
  readonly operator: "and" | "or";
  readonly operands: readonly Expression[];
}

export interface CompareNode extends Span {
  readonly kind: NodeKind.Compare;
  /** `operators[i]` stands between `operands[i]` and `operands[i + 1]`. */
  readonly operators: readonly CompareOperator[];
  readonly operands: readonly Expression[];
}

export interface ConditionalNode extends Span {
  readonly kind: NodeKind.Conditional;
  readonly test: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export enum ParameterKind {
  PositionalOnly,
  Standard,
  VarPositional,
  KeywordOnly,
  VarKeyword,
}

/** Spans the name and the annotation, as in `ast.arg`. */
export interface ParameterNode extends Span {
  readonly kind: ParameterKind;
  readonly name: NameNode;
  readonly annotation: Expression | null;
  readonly defaultValue: Expression | null;
}

export interface LambdaNode extends Span {
  readonly kind: NodeKind.Lambda;
  readonly parameters: readonly ParameterNode[];
  readonly body: Expression;
}

export interface WalrusNode extends Span {
  readonly kind: NodeKind.Walrus;
  readonly target: NameNode;
  readonly value: Expression;
}

export interface StarredNode extends Span {
  readonly kind: NodeKind.Starred;
  readonly value: Expression;
}

export interface SliceNode extends Span {
  readonly kind: NodeKind.Slice;
  readonly lower: Expression | null;
  readonly upper: Expression | null;
  readonly step: Expression | null;
}

export interface AwaitNode extends Span {
  readonly kind: NodeKind.Await;
  readonly value: Expression;
}

export interface YieldNode extends Span {
  readonly kind: NodeKind.Yield;
  readonly isFrom: boolean;
  readonly value: Expression | null;
}

/** Stands where an expression could not be read. A syntax error has been recorded for it. */
export interface InvalidNode extends Span {
  readonly kind: NodeKind.Invalid;
}

export type Expression =
  | NameNode
  | AttributeNode
  | SubscriptNode
  | CallNode
  | NumberNode
  | StringNode
  | FormattedStringNode
  | ConstantNode
  | TupleNode
  | ListNode
  | SetNode
  | DictNode
  | ComprehensionNode
  | BinaryNode
  | UnaryNode
  | BooleanNode
  | CompareNode
  | ConditionalNode
  | LambdaNode
  | WalrusNode
  | StarredNode
  | SliceNode
  | AwaitNode
  | YieldNode
  | InvalidNode;

interface StatementBase extends Span {
  flow: number;
}

export interface ExpressionStatementNode extends StatementBase {
  readonly kind: NodeKind.ExpressionStatement;
  readonly value: Expression;
}

export interface AssignNode extends StatementBase {
  readonly kind: NodeKind.Assign;
  readonly targets: readonly Expression[];
  readonly value: Expression;
  /** The text of a trailing `# type: T` comment, other than `ignore`. */
  readonly typeComment: string | null;
  /** A `# type: ignore` comment follows it. */
  readonly isIgnored: boolean;
}

export interface AnnotatedAssignNode extends StatementBase {
  readonly kind: NodeKind.AnnotatedAssign;
  readonly target: Expression;
  readonly annotation: Expression;
  readonly value: Expression | null;
  readonly isIgnored: boolean;
}

export interface AugmentedAssignNode extends StatementBase {
  readonly kind: NodeKind.AugmentedAssign;
  readonly target: Expression;
  readonly operator: BinaryOperator;
  readonly value: Expression;
}

export interface TypeParameterNode extends Span {
  readonly form: "TypeVar" | "TypeVarTuple" | "ParamSpec";
  readonly name: NameNode;
  readonly bound: Expression | null;
  readonly defaultValue: Expression | null;
}

export interface TypeAliasNode extends StatementBase {
  readonly kind: NodeKind.TypeAlias;
  readonly name: NameNode;
  readonly typeParameters: readonly TypeParameterNode[];
  readonly value: Expression;
}

export interface ReturnNode extends StatementBase {
  readonly kind: NodeKind.Return;
  readonly value: Expression | null;
}

export interface RaiseNode extends StatementBase {
  readonly kind: NodeKind.Raise;
  readonly exception: Expression | null;
  readonly cause: Expression | null;
}

export interface AssertNode extends StatementBase {
  readonly kind: NodeKind.Assert;
  readonly test: Expression;
  readonly message: Expression | null;
}

export interface DeleteNode extends StatementBase {
  readonly kind: NodeKind.Delete;
  readonly targets: readonly Expression[];
}

export interface KeywordStatementNode extends StatementBase {
  readonly kind: NodeKind.Pass | NodeKind.Break | NodeKind.Continue;
}

export interface ScopeStatementNode extends StatementBase {
  readonly kind: NodeKind.Global | NodeKind.Nonlocal;
  readonly names: readonly Identifier[];
}

export interface ImportedModule extends Span {
  readonly path: readonly Identifier[];
  readonly alias: NameNode | null;
}

export interface ImportNode extends StatementBase {
  readonly kind: NodeKind.Import;
  /** Written with `lazy`. */
  readonly isLazy: boolean;
  readonly modules: readonly ImportedModule[];
}

export interface ImportedName extends Span {
  readonly name: NameNode;
  readonly alias: NameNode | null;
}

export interface ImportFromNode extends StatementBase {
  readonly kind: NodeKind.ImportFrom;
  readonly isLazy: boolean;
  /** The number of leading dots. */
  readonly level: number;
  readonly path: readonly Identifier[];
  readonly isStar: boolean;
  readonly names: readonly ImportedName[];
}

export interface IfBranch extends Span {
  readonly test: Expression;
  readonly body: readonly Statement[];
}

/** `elif` branches are flat, so that a long chain costs no stack. */
export interface IfNode extends StatementBase {
  readonly kind: NodeKind.If;
  readonly branches: readonly IfBranch[];
  readonly orElse: readonly Statement[];
}

export interface WhileNode extends StatementBase {
  readonly kind: NodeKind.While;
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orElse: readonly Statement[];
}

export interface ForNode extends StatementBase {
  readonly kind: NodeKind.For;
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iterable: Expression;
  readonly body: readonly Statement[];
  readonly orElse: readonly Statement[];
}

export interface WithItem {
  readonly manager: Expression;
  readonly target: Expression | null;
}

export interface WithNode extends StatementBase {
  readonly kind: NodeKind.With;
  readonly isAsync: boolean;
  readonly items: readonly WithItem[];
  readonly body: readonly Statement[];
}

export interface ExceptHandler extends Span {
  readonly type: Expression | null;
  readonly name: NameNode | null;
  readonly body: readonly Statement[];
}

export interface TryNode extends StatementBase {
  readonly kind: NodeKind.Try;
  /** `except*`. */
  readonly isGroup: boolean;
  readonly body: readonly Statement[];
  readonly handlers: readonly ExceptHandler[];
  readonly orElse: readonly Statement[];
  readonly finalBody: readonly Statement[];
}

export interface MatchCase extends Span {
  readonly pattern: Pattern;
  readonly guard: Expression | null;
  readonly body: readonly Statement[];
}

export interface MatchNode extends StatementBase {
  readonly kind: NodeKind.Match;
  readonly subject: Expression;
  readonly cases: readonly MatchCase[];
}

/** Hears of each use of a body, for a cache. */
export interface BodyWatcher {
  readStatements(statements: readonly Statement[]): void;
  readText(): void;
}

/** The body of a function or class. In a dependency it is parsed when `statements` is first read. */
export interface Body extends Span {
  watcher: BodyWatcher | null;
  readonly statements: readonly Statement[];
  /** False only if the word is nowhere in it. That spares parsing it; what a true answer means, the tree decides. */
  mayHold(word: string): boolean;
}

/** Starts at `def` or `async`, after the decorators, as in `ast`. */
export interface FunctionDefNode extends StatementBase {
  readonly kind: NodeKind.FunctionDef;
  readonly isAsync: boolean;
  readonly decorators: readonly Expression[];
  readonly name: NameNode;
  readonly typeParameters: readonly TypeParameterNode[];
  readonly parameters: readonly ParameterNode[];
  readonly returns: Expression | null;
  readonly body: Body;
}

export interface ClassDefNode extends StatementBase {
  readonly kind: NodeKind.ClassDef;
  readonly decorators: readonly Expression[];
  readonly name: NameNode;
  readonly typeParameters: readonly TypeParameterNode[];
  /** Bases and keywords, in source order. */
  readonly args: readonly ArgumentNode[];
  readonly body: Body;
}

export type Statement =
  | ExpressionStatementNode
  | AssignNode
  | AnnotatedAssignNode
  | AugmentedAssignNode
  | TypeAliasNode
  | ReturnNode
  | RaiseNode
  | AssertNode
  | DeleteNode
  | KeywordStatementNode
  | ScopeStatementNode
  | ImportNode
  | ImportFromNode
  | IfNode
  | WhileNode
  | ForNode
  | WithNode
  | TryNode
  | MatchNode
  | FunctionDefNode
  | ClassDefNode;

/** A literal, a dotted name, or `None`, `True` or `False`. */
export interface ValuePatternNode extends Span {
  readonly kind: NodeKind.ValuePattern;
  readonly value: Expression;
}

/** `name`, `_` (neither field) or `pattern as name`. */
export interface CapturePatternNode extends Span {
  readonly kind: NodeKind.CapturePattern;
  readonly pattern: Pattern | null;
  readonly name: NameNode | null;
}

export interface StarPatternNode extends Span {
  readonly kind: NodeKind.StarPattern;
  readonly name: NameNode | null;
}

export interface SequencePatternNode extends Span {
  readonly kind: NodeKind.SequencePattern;
  readonly items: readonly Pattern[];
}

export interface MappingPatternNode extends Span {
  readonly kind: NodeKind.MappingPattern;
  readonly entries: readonly { readonly key: Expression; readonly pattern: Pattern }[];
  readonly rest: NameNode | null;
}

export interface ClassPatternNode extends Span {
  readonly kind: NodeKind.ClassPattern;
  readonly cls: Expression;
  readonly positional: readonly Pattern[];
  readonly keywords: readonly { readonly name: Identifier; readonly pattern: Pattern }[];
}

export interface OrPatternNode extends Span {
  readonly kind: NodeKind.OrPattern;
  readonly alternatives: readonly Pattern[];
}

export type Pattern =
  | ValuePatternNode
  | CapturePatternNode
  | StarPatternNode
  | SequencePatternNode
  | MappingPatternNode
  | ClassPatternNode
  | OrPatternNode;

export interface SyntaxProblem extends Span {
  readonly message: string;
  /** The code is only too new for the target, and the tree is whole. */
  readonly isTooNew?: boolean;
}

/** An ignore comment, or another checker's settings for the file, such as `# mypy: ignore-errors`. */
export interface IgnoreComment extends Span {
  readonly tool: "type" | "classwise" | "pyright" | "mypy" | "ty" | "pyrefly";
  /** What stands in the brackets, or the settings. */
  readonly rules: readonly string[];
  /** It holds settings, or stands alone before any code or docstring in a way that its tool takes for the file. */
  readonly coversFile: boolean;
}

export interface SyntaxTree {
  readonly statements: readonly Statement[];
  /** Complete only when no body was deferred. */
  readonly problems: readonly SyntaxProblem[];
  readonly ignores: readonly IgnoreComment[];
  /** As in a notebook, the next statement at the top level runs even if this one raises. */
  readonly isInteractive?: boolean;
}

export function isNoneConstant(node: Expression | null): boolean {
  return node?.kind === NodeKind.Constant && node.value === "None";
}

export function takesKeyword({ kind }: { readonly kind: ParameterKind }): boolean {
  return kind === ParameterKind.Standard || kind === ParameterKind.KeywordOnly;
}
