/** The interpreter's values. A string, an integer, a boolean and `None` (null) stand for themselves. */

import type { Declaration } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { ClassDefNode, FunctionDefNode, LambdaNode, ParameterKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Facts } from "../builtins/facts.ts";
import type { Frame } from "./frame.ts";
import { type Run, run } from "./run.ts";

export class Marker {
  constructor(readonly label: string) {}
}

export const ANYTHING = new Marker("?");
/** In a table: the entry may or may not be there. */
export const MAYBE = new Marker("?");
/** In the namespace of a class: something unknown that is no descriptor. */
export const PLAIN_DATA = new Marker("?");
export const ELLIPSIS = new Marker("...");
export const NOT_IMPLEMENTED = new Marker("NotImplemented");

export type Constant = string | number | boolean | null;
export type Value = Constant | Marker | Instance | ClassValue | FunctionValue | Native | BoundMethod | ModuleValue;

/** Undefined where it is not known. */
export type Truth = boolean | undefined;

/** Names and their values: variables, attributes, a namespace, or a dict whose keys are strings. */
export class Table {
  /** Most tables stay empty. */
  map: Map<string, Value> | null = null;
  readonly owner: Run = run();
  /** Code that was not followed can reach it. */
  isOpen = false;

  /** `born` is the place in the run's changes before which nothing could reach it. */
  constructor(readonly born = run().changes.length) {}

  get cells(): Map<string, Value> {
    this.map ??= new Map();
    return this.map;
  }
}

export class Instance {
  readonly attributes = new Table();
  slots: Table | null = null;
  /** Of a tuple, a list or an iterator; null if they are not known. */
  items: readonly Value[] | null = null;
  /** Of a dict; null if they are not known. */
  entries: Table | null = null;
  /** What a builtin keeps inside, such as the getter of a property. */
  internals: Record<string, Value | undefined> = NO_INTERNALS;
  /** Runs the body of a generator or a coroutine. */
  resume: (() => Value) | null = null;

  constructor(public cls: ClassValue) {}
}

const NO_INTERNALS = Object.freeze({});

export interface Layout {
  /** The nearest class that adds fields to its instances. */
  readonly solidBase: ClassValue;
  readonly hasDict: Truth;
  readonly hasWeakref: Truth;
  readonly isVariableSized: boolean;
}

export interface DataclassField {
  readonly name: string;
  readonly role: "field" | "init-only" | "class-variable";
  readonly defaultValue: Value | undefined;
  readonly factory: Value | undefined;
  /** It is sure to be shown, compared and hashed. */
  readonly isPlain: boolean;
  readonly isInInit: boolean;
  readonly isKeywordOnly: boolean;
}

export class ClassValue {
  readonly namespace = new Table();
  bases: readonly ClassValue[] = [];
  mro: readonly ClassValue[] = [this];
  /** Null for `type`. */
  ownMetaclass: ClassValue | null = null;
  layout: Layout = { solidBase: this, hasDict: undefined, hasWeakref: undefined, isVariableSized: false };
  /** The statement that made it. */
  statement: ClassStatement | null = null;
  /** For a class of the standard library. Without `facts` it is opaque: what it holds is not known. */
  stub: ClassInfo | null = null;
  knownAs = "";
  facts: Facts | null = null;
  /** Code that was not followed may run its methods. */
  isExposed = false;
  isProtocol = false;
  isRuntimeCheckable = false;
  isRenamed = false;
  /** It is marked with `dataclass_transform`. */
  transformsClasses = false;
  abstractNames: readonly string[] = [];
  fields: readonly DataclassField[] | null = null;
  enumMembers: ReadonlyMap<string, Value> | null = null;

  constructor(readonly name: string) {}

  get isOpaque(): boolean {
    return this.stub !== null && this.facts === null;
  }
}

/** A running or finished `class` statement. */
export interface ClassStatement {
  readonly node: ClassDefNode;
  readonly body: Frame;
  readonly keywords: ReadonlyMap<string, Value>;
}

export interface Parameter {
  readonly name: string;
  readonly kind: ParameterKind;
  readonly defaultValue: Value | undefined;
}

export class FunctionValue {
  attributes: Table | null = null;
  isExposed = false;
  /** A call of it is not to be followed, as when its code or its defaults were assigned. */
  isReplaced = false;

  constructor(
    readonly node: FunctionDefNode | LambdaNode,
    /** Null for a lambda. */
    readonly declaration: Declaration | null,
    readonly name: string,
    readonly parameters: readonly Parameter[],
    readonly closure: Frame,
  ) {}
}

/** A function that the interpreter has built in. */
export class Native {
  constructor(
    readonly name: string,
    readonly call: (args: Arguments) => Value,
    /** What it does as an attribute of a class. */
    readonly binding: "instance" | "class" | "static" = "static",
  ) {}
}

export class BoundMethod {
  constructor(
    readonly callee: Value,
    readonly receiver: Value,
  ) {}
}

export class ModuleValue {
  constructor(readonly module: SourceModule) {}
}

const NO_KEYWORDS: ReadonlyMap<string, Value> = new Map();

export class Arguments {
  constructor(
    readonly positional: readonly Value[],
    readonly keywords: ReadonlyMap<string, Value> = NO_KEYWORDS,
    /** A `*` or `**` of unknown contents gives any number more. */
    readonly hasMorePositional = false,
    readonly hasMoreKeywords = false,
  ) {}

  get isExact(): boolean {
    return !this.hasMorePositional && !this.hasMoreKeywords;
  }

  /** Exactly `count` by position, and nothing else. */
  are(count: number): boolean {
    return this.isExact && this.positional.length === count && this.keywords.size === 0;
  }

  get values(): Value[] {
    return [...this.positional, ...this.keywords.values()];
  }

  withPositional(positional: readonly Value[]): Arguments {
    return new Arguments(positional, this.keywords, this.hasMorePositional, this.hasMoreKeywords);
  }

  withFirst(receiver: Value): Arguments {
    return this.withPositional([receiver, ...this.positional]);
  }

  get rest(): Arguments {
    return this.withPositional(this.positional.slice(1));
  }
}

export function isUnknown(value: Value | undefined): boolean {
  return value === ANYTHING || value === MAYBE || value === PLAIN_DATA;
}

export function isConstant(value: Value | undefined): value is Constant {
  return value === null || (value !== undefined && typeof value !== "object");
}

/** For a value that may be absent, since `??` would also replace `None`. */
export function orElse(value: Value | undefined, fallback: Value): Value {
  return value === undefined ? fallback : value;
}
