/** A class as it is defined. What depends on other definitions is lazy, and comes from its `ClassSource`. */

import type { Declaration } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { Cell, Memo } from "../query/memo.ts";
import type { ClassDefNode, Span } from "../syntax/nodes.ts";
import type { ClassModel, ModelFault } from "./class-model.ts";
import type { DataclassTransform, Variance } from "./definitions.ts";
import type { Site } from "./findings.ts";
import type { InternTable } from "./interning.ts";
import type { KnownClass } from "./known-classes.ts";
import { asKnownClass } from "./known-classes.ts";
import { type ClassType, type InstanceType, type LiteralValue, type Type, TypeVarType } from "./type.ts";

export enum ClassFlag {
  Protocol = 1,
  TypedDict = 2,
  /** It lists `NamedTuple` as a base, or is made by a call. */
  NamedTuple = 4,
  Enum = 8,
  NewType = 16,
  /** Some ancestor is `Any` or not known, so it may have any attribute. */
  UnknownBase = 32,
  UnknownMetaclass = 64,
  /** No order of its bases satisfies C3. */
  InconsistentMro = 128,
  /** It stands for the values that are instances of all its bases. */
  Intersection = 256,
  /** The typed dict that `update` takes: what another one does not mention, it is taken to lack. */
  Partial = 512,
}

export interface ClassHeader {
  readonly typeParameters: readonly TypeVarType[];
  readonly bases: readonly InstanceType[];
  /** Itself first; each ancestor in terms of this class's type parameters. */
  readonly mro: readonly InstanceType[];
  /** The most derived one; null for `type`. */
  readonly metaclass: InstanceType | null;
  readonly flags: number;
}

export interface DataclassOptions {
  /** Made by `dataclasses.dataclass` itself, not by a `dataclass_transform`. */
  readonly isStandard: boolean;
  /** Every option that is given is written as a constant, so the rest of these are certain. */
  readonly isLiteral: boolean;
  readonly init: boolean;
  readonly eq: boolean;
  readonly order: boolean;
  readonly frozen: boolean;
  readonly kwOnly: boolean;
  readonly slots: boolean;
  readonly weakrefSlot: boolean;
  readonly unsafeHash: boolean;
  readonly matchArgs: boolean;
  readonly fieldSpecifiers: readonly Type[];
}

/** What the decorators, and the bases that act like decorators, do to a class. */
export interface ClassTraits {
  isFinal: boolean;
  isRuntimeCheckable: boolean;
  isDisjointBase: boolean;
  hasTotalOrdering: boolean;
  /** A decorator that is not modelled may have changed it. */
  hasOtherDecorator: boolean;
  deprecation: string | null;
  dataclass: DataclassOptions | null;
  transform: DataclassTransform | null;
}

export function plainTraits(): ClassTraits {
  return {
    isFinal: false,
    isRuntimeCheckable: false,
    isDisjointBase: false,
    hasTotalOrdering: false,
    hasOtherDecorator: false,
    deprecation: null,
    dataclass: null,
    transform: null,
  };
}

export enum MemberFlag {
  /** The class body gives it a value. */
  InClassDict = 1,
  /** A method assigns it through `self`. */
  OnInstance = 2,
  /** A method assigns it through `cls`. */
  OnClass = 4,
  /** Its type is written, as an annotation or a definition, and not inferred from values. */
  Declared = 8,
  Annotated = 16,
  /** Defined by `def`. */
  Function = 32,
  ClassVar = 64,
  Final = 128,
  InitVar = 256,
  Required = 512,
  NotRequired = 1024,
  ReadOnly = 2048,
  /** A class builder writes it. */
  Synthesized = 4096,
  /** Only `__init_subclass__` assigns it, so the class that defines the hook lacks it. */
  OnSubclasses = 8192,
  /** Named in `__slots__`. */
  Slot = 16384,
  /** Its type is inferred, from a method that has annotations. */
  FromAnnotatedCode = 32768,
}

export interface Member {
  /** Mangled. */
  readonly name: string;
  readonly owner: ClassInfo;
  readonly flags: number;
  readonly declarations: readonly Declaration[];
  /** In terms of the owner's type parameters, before any descriptor is applied. */
  type(): Type;
  /** What an assignment takes, if that differs from its type, as with the converter of a dataclass field. */
  converterInput?(): Type | undefined;
  /** For an attribute of a model that instances refuse to have assigned. */
  assignmentFault?(at: Span): ModelFault;
  /** For a field of a model, whose `type` is what instances read: what the class itself reads. */
  typeOnClass?(through: ClassType, site: Site): Type;
}

export interface TypedDictItem {
  readonly type: Type;
  readonly isRequired: boolean;
  readonly isReadOnly: boolean;
}

export interface TypedDictSchema {
  readonly items: ReadonlyMap<string, TypedDictItem>;
  /** Null for an open typed dict; of type `Never` for a closed one. */
  readonly extra: TypedDictItem | null;
}

/** An annotated name in the body of a dataclass or a named tuple. */
export interface Field {
  readonly name: string;
  readonly owner: ClassInfo;
  readonly declaration: Declaration | null;
  readonly type: Type;
  /** Its name and type as a parameter of the constructor. The name is empty if it is computed. */
  readonly parameterName: string;
  readonly parameterType: Type;
  readonly role: "field" | "init-only" | "class-variable";
  readonly hasDefault: boolean;
  readonly hasConverter: boolean;
  readonly isInInit: boolean;
  readonly isKeywordOnly: boolean;
}

export interface ClassSource {
  header(cls: ClassInfo): ClassHeader;
  /** A header that needs no other definition, for a class that its own bases refer to. */
  provisionalHeader(cls: ClassInfo): ClassHeader;
  typeParameters(cls: ClassInfo): readonly TypeVarType[];
  traits(cls: ClassInfo): ClassTraits;
  /** What the body binds or annotates, or a class builder writes. */
  member(cls: ClassInfo, name: string): Member | undefined;
  memberNames(cls: ClassInfo): readonly string[];
  /** What the methods assign. */
  assignedMember(cls: ClassInfo, name: string): Member | undefined;
  assignedNames(cls: ClassInfo): readonly string[];
  /** Its own `__slots__`: null without any, undefined if they cannot be read. */
  slots(cls: ClassInfo): readonly string[] | null | undefined;
  /** The members of an enum as literals, by name, aliases included. */
  enumMembers(cls: ClassInfo): ReadonlyMap<string, InstanceType>;
  schema(cls: ClassInfo): TypedDictSchema;
  /** Its metaclass, an `__init_subclass__` or a decorator may give it the attribute. */
  isPlantedByHook?(cls: ClassInfo, name: string): boolean;
  /** Its own `__getattr__` is sure to raise for the name. */
  fallbackRefuses?(name: string): boolean;
  model?(cls: ClassInfo): ClassModel | null;
  /** Those of its own body, in order. */
  fields(cls: ClassInfo): readonly Field[];
}

export class ClassInfo {
  readonly knownAs: KnownClass | null;
  /** Interning tables. */
  instances: InternTable<InstanceType> | null = null;
  /** The fresh ones, which lead to the others. */
  literals: Map<LiteralValue, InstanceType> | null = null;
  plainInstance: InstanceType | null = null;
  objectType: ClassType | null = null;
  /** Memoised by later layers. */
  readonly lookups = new Memo<string, Member | null>();
  readonly lookupsInClass = new Memo<string, Member | null>();
  readonly variances = new Cell<readonly Variance[]>();

  private readonly ownHeader = new Cell<ClassHeader>();
  private ancestorsByClass: Map<ClassInfo, InstanceType> | null = null;
  private ownSelf: TypeVarType | null = null;

  constructor(
    readonly name: string,
    readonly qualifiedName: string,
    readonly module: SourceModule,
    /** Both null for a class made by a call. */
    readonly node: ClassDefNode | null,
    readonly declaration: Declaration | null,
    /** For the standard library: `int` for a builtin, else `module.name`. Empty for any other class. */
    readonly standardName: string,
    readonly source: ClassSource,
  ) {
    this.knownAs = asKnownClass(standardName);
  }

  get header(): ClassHeader {
    return this.ownHeader.get() ?? this.settle();
  }

  private settle(): ClassHeader {
    const { ownHeader, source } = this;
    return ownHeader.isComputing ? source.provisionalHeader(this) : ownHeader.fill(() => source.header(this));
  }

  /** False while its bases are being evaluated, when nothing about it may be memoised. */
  get isSettled(): boolean {
    return !this.ownHeader.isComputing;
  }

  get typeParameters(): readonly TypeVarType[] {
    return this.source.typeParameters(this);
  }

  get mro(): readonly InstanceType[] {
    return this.header.mro;
  }

  get traits(): ClassTraits {
    return this.source.traits(this);
  }

  /** Null unless a modelled library builds it. The model then answers for its attributes and its constructor. */
  get model(): ClassModel | null {
    return this.source.model?.(this) ?? null;
  }

  is(flag: ClassFlag): boolean {
    return (this.header.flags & flag) !== 0;
  }

  /** `other` in terms of this class's type parameters, if it is in the MRO. */
  ancestor(other: ClassInfo): InstanceType | undefined {
    const mro = this.mro;
    if (mro.length > 8 && this.isSettled) {
      // Without mixins, an ancestor stands as far from the end as its own MRO is long.
      const length = other.ownHeader.get()?.mro.length ?? 0;
      if (length > 0 && length <= mro.length && mro[mro.length - length].cls === other) return mro[mro.length - length];
      this.ancestorsByClass ??= new Map(mro.map((entry) => [entry.cls, entry]));
      return this.ancestorsByClass.get(other);
    }
    for (const entry of mro) if (entry.cls === other) return entry;
    return undefined;
  }

  derivesFrom(other: ClassInfo): boolean {
    return this === other || this.ancestor(other) !== undefined;
  }

  derivesFromKnown(knownAs: KnownClass): boolean {
    for (const entry of this.mro) if (entry.cls.knownAs === knownAs) return true;
    return false;
  }

  ownMember(name: string): Member | undefined {
    return this.source.member(this, name);
  }

  /** `Self` in this class. */
  get selfType(): TypeVarType {
    this.ownSelf ??= new TypeVarType(
      {
        name: "Self",
        form: "Self",
        variance: null,
        hasOwnSyntax: false,
        bound: () => this.mro[0],
        constraints: () => [],
        defaultType: () => null,
      },
      this.name,
    );
    return this.ownSelf;
  }
}

/** No class can derive from it: it is marked `@final`, or is an enum with members. */
export function isFinalClass(cls: ClassInfo): boolean {
  return cls.traits.isFinal || cls.source.enumMembers(cls).size > 0;
}
