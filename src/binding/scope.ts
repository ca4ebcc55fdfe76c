/** Scopes, the names that they bind, and the places that bind each name. */

import {
  type AnnotatedAssignNode,
  type AssignNode,
  type AttributeNode,
  type AugmentedAssignNode,
  type CallNode,
  type ClassDefNode,
  type ComprehensionClause,
  type ComprehensionNode,
  type DeleteNode,
  type ExceptHandler,
  type Expression,
  type ForNode,
  type FunctionDefNode,
  type ImportedModule,
  type ImportedName,
  type ImportFromNode,
  type LambdaNode,
  type MatchCase,
  type MatchNode,
  type NameNode,
  NodeKind,
  type ParameterNode,
  type ReturnNode,
  type Statement,
  type SubscriptNode,
  type SyntaxTree,
  type TypeAliasNode,
  type TypeParameterNode,
  type WalrusNode,
  type WithItem,
  type YieldNode,
} from "../syntax/nodes.ts";
import type { Target } from "../syntax/target.ts";
import { type FlowNode, UNREACHABLE } from "./flow.ts";

export enum SourceKind {
  Assign,
  Annotated,
  Augmented,
  For,
  With,
  Except,
  Walrus,
  Clause,
  Case,
  Delete,
  Parameter,
  Function,
  Class,
  TypeParameter,
  TypeAlias,
  Import,
  ImportFrom,
}

/** The construct that gives a declaration its value. */
export type Source =
  | { readonly kind: SourceKind.Assign; readonly node: AssignNode; readonly detail: null }
  | { readonly kind: SourceKind.Annotated; readonly node: AnnotatedAssignNode; readonly detail: null }
  | { readonly kind: SourceKind.Augmented; readonly node: AugmentedAssignNode; readonly detail: null }
  | { readonly kind: SourceKind.For; readonly node: ForNode; readonly detail: null }
  | { readonly kind: SourceKind.With; readonly node: WithItem; readonly detail: { readonly isAsync: boolean } }
  | { readonly kind: SourceKind.Except; readonly node: ExceptHandler; readonly detail: { readonly isGroup: boolean } }
  | { readonly kind: SourceKind.Walrus; readonly node: WalrusNode; readonly detail: null }
  | { readonly kind: SourceKind.Clause; readonly node: ComprehensionClause; readonly detail: Scope }
  | { readonly kind: SourceKind.Case; readonly node: MatchCase; readonly detail: MatchNode }
  | { readonly kind: SourceKind.Delete; readonly node: DeleteNode; readonly detail: null }
  | { readonly kind: SourceKind.Parameter; readonly node: ParameterNode; readonly detail: null }
  | { readonly kind: SourceKind.Function; readonly node: FunctionDefNode; readonly detail: null }
  | { readonly kind: SourceKind.Class; readonly node: ClassDefNode; readonly detail: null }
  | { readonly kind: SourceKind.TypeParameter; readonly node: TypeParameterNode; readonly detail: null }
  | { readonly kind: SourceKind.TypeAlias; readonly node: TypeAliasNode; readonly detail: null }
  | { readonly kind: SourceKind.Import; readonly node: ImportedModule; readonly detail: null }
  | { readonly kind: SourceKind.ImportFrom; readonly node: ImportedName; readonly detail: ImportFromNode };

export class Declaration {
  /** Null for an attribute or an item. */
  binding: Binding | null = null;
  /** The flow just before it binds. */
  flow: FlowNode = UNREACHABLE;
  /** It stands in an `except` block, as the stand-in for a failed import does. */
  isFallback = false;
  /** A definition's scopes, made on first use. */
  headerScope: Scope | null = null;
  boundBody: Scope | null = null;

  constructor(
    readonly target: NameNode | AttributeNode | SubscriptNode,
    readonly source: Source,
    /** Where its value is evaluated. */
    readonly scope: Scope,
  ) {}

  /** Null until the body is bound. */
  get bodyScope(): Scope | null {
    if (this.boundBody !== null) this.scope.file.watcher?.enter(this.boundBody);
    return this.boundBody;
  }

  /** False for a bare annotation and for `del`. */
  get givesValue(): boolean {
    const source = this.source;
    return source.kind === SourceKind.Annotated ? source.node.value !== null : source.kind !== SourceKind.Delete;
  }
}

/** A name in a scope. */
export class Binding {
  /** In source order, without those in code that cannot run. */
  declarations: Declaration[] = [];
  /** It is also bound in code that the version, the platform or `TYPE_CHECKING` rules out. */
  isHidden = false;
  /** An inner function assigns it through `global` or `nonlocal`. */
  isAssignedElsewhere = false;

  constructor(
    /** Mangled. */
    readonly name: string,
    /** Its name in the flow graph, which a comprehension shares with the code around it. */
    readonly key: string,
    readonly scope: Scope,
  ) {}
}

export enum ScopeKind {
  Module,
  Class,
  Function,
  Lambda,
  Comprehension,
  TypeParameters,
}

const NONE_YET: never[] = [];

/** Adds to one of an execution's lists, which share one array while they are empty. */
export function appended<T>(list: T[], item: T): T[] {
  if (list === NONE_YET) return [item];
  list.push(item);
  return list;
}

/** What is known of a body that runs on its own: a module, a class body, a function or a lambda. */
export class Execution {
  /** For each reference, the ids of the flow nodes that assign it, and that test it. */
  readonly assigned = new Map<string, number[]>();
  readonly tested = new Map<string, number[]>();
  readonly returns: ReturnNode[] = [];
  readonly yields: YieldNode[] = [];
  /** Assignments to an attribute of a plain name. */
  readonly attributeWrites: Declaration[] = [];
  /** The functions and classes defined directly in it. */
  readonly definitions: Declaration[] = [];
  /** Those that the version, the platform or `TYPE_CHECKING` rules out. */
  hiddenDefinitions: Declaration[] = NONE_YET;
  lambdas: Execution[] = NONE_YET;
  /** Assignments and deletions of attributes and items, in hidden code too. */
  stores: Declaration[] = NONE_YET;
  calls: CallNode[] = NONE_YET;
  /** What its displays hash, other than literals: the items of sets and the keys of dicts. */
  keys: Expression[] = NONE_YET;
  /** What its `raise` statements name. */
  raised: Expression[] = NONE_YET;
  /** The names that it reads and had not bound by then, as written. */
  readonly outerReads = new Set<string>();
  /** Where it fetches its own module, as `sys.modules[__name__]` does. */
  ownModuleReads: Expression[] = NONE_YET;
  readonly starImports: ImportFromNode[] = [];
  /** The last attribute names of the references in `assigned` and `tested`, to spare building keys. */
  memberNames: Set<string> | null = null;
  hasItemKeys = false;
  hasLoop = false;
  /** So are all the bodies inside it. */
  isWhollyBound = false;
  end: FlowNode = UNREACHABLE;

  constructor(readonly scope: Scope) {}
}

export class Scope {
  bindings = new Map<string, Binding>();
  /** Names declared `global` (true) or `nonlocal` (false). */
  outerNames: Map<string, boolean> | null = null;
  readonly execution: Execution;
  /** The class whose name mangles private names here. */
  readonly className: string;

  constructor(
    readonly kind: ScopeKind,
    readonly file: BoundFile,
    readonly parent: Scope | null,
    readonly node: FunctionDefNode | ClassDefNode | TypeAliasNode | LambdaNode | ComprehensionNode | null,
    /** The declaration of the function, class or alias. */
    readonly declaration: Declaration | null,
    /** The flow of the enclosing body where this one is defined. */
    readonly definedAt: FlowNode,
  ) {
    const runsInline = kind === ScopeKind.Comprehension || kind === ScopeKind.TypeParameters;
    this.execution = runsInline && parent ? parent.execution : new Execution(this);
    const cls = node?.kind === NodeKind.ClassDef ? node : null;
    // A class mangles its own type parameters too.
    const isOwn = kind === ScopeKind.Class || cls?.typeParameters.some(({ name }) => name.name.startsWith("__"));
    this.className = (isOwn ? cls?.name.name : parent?.className) ?? "";
  }

  mangle(name: string): string {
    return name.charCodeAt(0) === UNDERSCORE && this.className !== "" ? mangle(name, this.className) : name;
  }

  /** What `name` means here by Python's scoping rules, short of the builtins. */
  lookUp(name: string): Binding | undefined {
    const own = this.bindings.get(name);
    if (own !== undefined) return own;
    return this.outerNames?.get(name) ? this.file.scope.bindings.get(name) : this.lookUpOutside(name);
  }

  lookUpOutside(name: string): Binding | undefined {
    // Only the type parameters of a definition see the class body around it.
    let seesClass = this.kind === ScopeKind.TypeParameters;
    for (let scope = this.parent; scope !== null; scope = scope.parent) {
      if (seesClass || scope.kind !== ScopeKind.Class) {
        const found = scope.bindings.get(name);
        if (found !== undefined) return found;
        if (scope.outerNames?.get(name)) return this.file.scope.bindings.get(name);
      }
      seesClass = false;
    }
    return undefined;
  }

  /** The scope that holds the definition of this one, past its type parameters. */
  get enclosing(): Scope | null {
    return this.parent?.kind === ScopeKind.TypeParameters ? this.parent.parent : this.parent;
  }
}

const UNDERSCORE = 95;

export function mangle(name: string, className: string): string {
  if (!name.startsWith("__") || name.endsWith("__")) return name;
  const stripped = className.replace(/^_+/, "");
  return stripped === "" ? name : `_${stripped}${name}`;
}

/** A private name as it is written. */
export function unmangled(name: string): string {
  return /^_[^_].*?(__.+)$/.exec(name)?.[1] ?? name;
}

export function isDunder(name: string): boolean {
  return name.startsWith("__") && name.endsWith("__");
}

/** Hears of each use of the scope of a module, class or function, for a cache. */
export interface BindingWatcher {
  /** `bindInner` binds the bodies inside it that assign to its names. */
  bind(scope: Scope, bindBody: () => void, bindInner: () => void): void;
  enter(scope: Scope): void;
}

/** The tables that the `flow` and `declaration` fields of one tree's nodes index. */
export class BoundFile {
  readonly flows: FlowNode[] = [UNREACHABLE];
  readonly declarations: Declaration[] = [];
  readonly expressionScopes = new Map<LambdaNode | ComprehensionNode, Scope>();
  readonly scope: Scope;
  /** `from __future__ import annotations`. */
  postponesAnnotations = false;
  /** The offsets at which it may have a `global` or a `nonlocal` statement. */
  outerNameSites: Record<"global" | "nonlocal", readonly number[]> = { global: [], nonlocal: [] };

  constructor(
    readonly tree: SyntaxTree,
    readonly isStub: boolean,
    readonly target: Target,
    readonly watcher: BindingWatcher | null,
  ) {
    this.scope = new Scope(ScopeKind.Module, this, null, null, null, UNREACHABLE);
  }
}

export function isImport({ source }: Declaration): boolean {
  return source.kind === SourceKind.Import || source.kind === SourceKind.ImportFrom;
}

export function assignedNode({ source }: Declaration): Expression | null {
  return source.kind === SourceKind.Assign || source.kind === SourceKind.Annotated ? source.node.value : null;
}

/** Of the body in which the scope runs. */
export function statementsOf({ execution, file }: Scope): readonly Statement[] {
  const { node } = execution.scope;
  if (node === null) return file.tree.statements;
  return node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef ? node.body.statements : [];
}
