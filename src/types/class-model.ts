/** What a modelled library makes of one class. The models are in `libraries/`, and the core knows only this of them. */

import type { Declaration } from "../binding/scope.ts";
import type { ArgumentKind, Span } from "../syntax/nodes.ts";
import type { ClassInfo, DataclassOptions, Field, Member } from "./class-info.ts";
import type { Site } from "./findings.ts";
import type { CallableType, ClassType, InstanceType, TupleShape, Type } from "./type.ts";

/** Something that the library raises for, or silently drops. */
export interface ModelFault {
  readonly at: Span;
  readonly problem:
    | "definition"
    | "use"
    | "unknown-field"
    | "missing-field"
    | "ignored-keyword"
    | "silent-validator"
    | "unknown-fixture"
    | "test"
    | "patch-target"
    | "route"
    | "path-parameter"
    | "injected-type";
  readonly message: string;
  readonly library: string;
  /** The name of the exception; null if nothing is raised. */
  readonly raises: string | null;
  /** The name that is wrong, and those that could stand in its place. */
  readonly misspelt?: { readonly name: string; readonly candidates: () => Iterable<string> };
  readonly help?: string;
  /** What comes of it, where nothing is raised. */
  readonly outcome?: string;
}

/** How a call of the class takes its fields. */
export interface Initialiser {
  /** As an `__init__`, with the receiver first. */
  readonly signature: CallableType;
  /** What the library raises for a call that does not bind; null if that is not sure. */
  readonly raises: string | null;
  /** Checks what a signature cannot say. */
  check?(args: readonly GivenArgument[], site: Site, callee: ClassType): void;
}

export interface GivenArgument {
  readonly kind: ArgumentKind;
  readonly name: string;
  readonly operand: { readonly type: Type };
  readonly at: Span | null;
}

export interface DescribedField {
  readonly name: string;
  readonly type: Type;
  /** The class that declares it, which for a reverse relation is another model. */
  readonly owner: ClassInfo;
  /** Null for one that the library adds. */
  readonly declaration: Declaration | null;
  readonly remarks: readonly string[];
}

export interface ModelDescription {
  readonly fields: readonly DescribedField[];
  /** What the library does, a sentence each: when the class is defined, and when it is called. */
  readonly onDefinition: readonly string[];
  readonly onCall: readonly string[];
}

/** What one object holds, where its class allows anything. */
export interface Contents {
  /** Takes the place of `__getattr__`. Undefined if there is no such attribute. */
  attribute?(name: string): Type | undefined;
  attributeNames?(): Iterable<string>;
  /** Undefined to leave it to `__getitem__`. */
  item?(key: string, site: Site): Type | undefined;
}

export interface ClassModel {
  readonly library: string;
  /** The entry of the class itself once the library has built it. `written` gives what the core would. */
  member(name: string, written: () => Member | undefined): Member | undefined;
  /** The names that `member` adds. */
  memberNames(): readonly string[];
  /** What the class gets from elsewhere in the project. It is asked only for a name that the MRO lacks. */
  addedMember?(name: string): Member | undefined;
  addedNames?(): readonly string[];
  /** Undefined if a call simply runs the `__init__` that the MRO has. */
  initialiser(made: InstanceType): Initialiser | undefined;
  /** Whether `__getattr__` is sure to raise. */
  refusesAttribute?(instance: InstanceType, name: string): boolean;
  /** Whether instances refuse to have the attribute assigned. */
  freezes?(name: string): boolean;
  /** Whether the value in the body describes the attribute, and so need not fit its annotation. */
  takesValueOf?(name: string): boolean;
  /** For a builder like `dataclass`: its options, given those that its `dataclass_transform` declares. */
  dataclass?(declared: DataclassOptions | null): DataclassOptions | null;
  fields?(): readonly Field[];
  /** The items that an instance unpacks to, where its declarations do not say. */
  itemsOf?(instance: InstanceType): TupleShape | null;
  /** The class keywords that the metaclass keeps from `__init_subclass__`; null if they are not known. */
  classKeywords(): readonly string[] | null;
  /** What the class statement raises. */
  faults(): readonly ModelFault[];
  /** Null for a class that has no fields to speak of, such as the library's own base. */
  describe(): ModelDescription | null;
}
