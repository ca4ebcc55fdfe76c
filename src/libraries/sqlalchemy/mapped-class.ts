/** A class that derives from a declarative base. */

import type { Declaration } from "../../binding/scope.ts";
import { isDunder } from "../../binding/scope.ts";
import { isInClass } from "../../datamodel/descriptors.ts";
import { findInClass, findMember, specialise } from "../../datamodel/lookup.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { readFields } from "../../inference/classes/dataclass-fields.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import { lazy } from "../../query/lazy.ts";
import { ArgumentKind } from "../../syntax/nodes.ts";
import { allFields } from "../../synthesis/dataclasses.ts";
import { method } from "../../synthesis/synthesis.ts";
import { instance, isNone, metaclassOf, noneType } from "../../types/build.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel, DescribedField, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import { spelledAs } from "../../types/spelling.ts";
import type { Type } from "../../types/type.ts";
import { type InstanceType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, isLoose } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, findClass } from "../toolkit/classes.ts";
import {
  fieldMember,
  OTHER_KEYWORDS,
  openInitialiser,
  optionalKeyword,
  reachesLibraryInit,
  reportFault,
  unknownMember,
} from "../toolkit/model.ts";
import {
  bodyOf,
  constantOf,
  flagOf,
  itemsIn,
  keywordsOf,
  madeBy,
  mappingOf,
  mergeOptions,
  NO_OPTIONS,
  textOf,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import { RecordModel } from "../toolkit/records.ts";
import { isAddedByStore, isNearMiss, usesInModule, usesOf } from "../toolkit/uses.ts";
import type { MappedAttribute } from "./attributes.ts";
import {
  acceptedBy,
  attributesOf,
  compositeColumns,
  DECLARATIVE,
  heldType,
  mappedArgument,
  ownAttributes,
} from "./attributes.ts";
import { baseMembers, mappingDecoratorOf } from "./bases.ts";
import { mappingFaults } from "./mapping.ts";
import { hasPlainOperators, plainExpression } from "./operators.ts";

/** What mapping puts in a class, or reads from it. */
const DIRECTIVES = wordSet(
  "__table__ __tablename__ __mapper__ __table_args__ __mapper_args__ _sa_instance_state _sa_class_manager _sa_registry",
);
const REFLECTING = ["sqlalchemy.ext.automap.AutomapBase", "sqlalchemy.ext.declarative.extensions.DeferredReflection"];
/** Its direct subclass is mapped to the union of the tables of those below it. */
const CONCRETE_BASE = "sqlalchemy.ext.declarative.extensions.AbstractConcreteBase";

export class MappedClass extends RecordModel implements ClassModel {
  readonly attributes = lazy(() => attributesOf(this.cls), []);
  readonly allFields: () => readonly Field[] = lazy(() => allFields(this.cls), []);

  get isDataclass(): boolean {
    return (
      mappingDecoratorOf(this.cls) === "dataclass" ||
      ancestorNamed(this.cls, `${DECLARATIVE}.MappedAsDataclass`) !== undefined
    );
  }

  /** The declarative base itself, and a dataclass that is only a mixin. */
  get isBase(): boolean {
    const isDeclarative = (cls: ClassInfo): boolean => cls.model instanceof MappedClass && cls.model.hasRegistry;
    const decorator = mappingDecoratorOf(this.cls);
    return decorator ? decorator === "base" : !this.cls.header.bases.some(({ cls }) => isDeclarative(cls));
  }

  private get hasRegistry(): boolean {
    const metaclass = this.cls.header.metaclass?.cls;
    const hasBase = ["DeclarativeBase", "DeclarativeBaseNoMeta"].some((name) =>
      ancestorNamed(this.cls, `${DECLARATIVE}.${name}`),
    );
    const isDecorated = ancestorsOf(this.cls).some((one) => mappingDecoratorOf(one) === "base");
    return hasBase || isDecorated || (!!metaclass && !!ancestorNamed(metaclass, `${DECLARATIVE}.DeclarativeMeta`));
  }

  get isMapped(): boolean {
    const abstract = writtenValue(bodyOf(this.cls).get("__abstract__"));
    return !this.isBase && (!abstract || constantOf(abstract) === false);
  }

  /** The value of a directive that the class, a mixin or an abstract base gives. */
  directive(name: string): Declaration | undefined {
    return ancestorsOf(this.cls)
      .flatMap((one) => (libraryOf(one.module) ? [] : (bodyOf(one).get(name) ?? [])))
      .find((one) => one.givesValue);
  }

  /** Its columns come from a table or a database, or code that is not followed builds it. */
  get isOpen(): boolean {
    const { cls } = this;
    if (
      cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass) ||
      cls.header.bases.some((base) => fullNameOf(base.cls) === CONCRETE_BASE) ||
      (mappingDecoratorOf(cls) === "mapped" && cls.traits.dataclass !== null) ||
      REFLECTING.some((name) => ancestorNamed(cls, name))
    )
      return true;
    const isForeign = (one: ClassInfo): boolean =>
      !one.standardName && !libraryOf(one.module) && one.declaration !== null;
    if (
      ancestorsOf(metaclassOf(cls).cls).some(isForeign) ||
      this.directive("__table__") ||
      this.directive("__table_cls__")
    )
      return true;
    const tableArguments = writtenValue(this.directive("__table_args__"));
    const options = tableArguments && mappingOf(itemsIn(tableArguments)?.at(-1) ?? tableArguments).values;
    return options?.has("autoload_with") === true || options?.has("extend_existing") === true;
  }

  dataclass(declared: DataclassOptions | null): DataclassOptions | null {
    if (!declared || declared.isStandard) return declared;
    // The keywords of a base hold for its subclasses too.
    const written = ancestorsOf(this.cls)
      .toReversed()
      .map(({ node, declaration }) => (node && declaration ? keywordsOf(node, declaration.scope) : NO_OPTIONS));
    const flag = (name: string, fallback: boolean): boolean =>
      flagOf(mergeOptions(written), name, fallback) ?? fallback;
    return {
      ...declared,
      init: flag("init", declared.init),
      eq: flag("eq", declared.eq),
      kwOnly: flag("kw_only", declared.kwOnly),
      unsafeHash: flag("unsafe_hash", declared.unsafeHash),
    };
  }

  fields(): readonly Field[] {
    const { cls } = this;
    return (cls.declaration ? readFields(cls, cls.declaration) : []).map((field) => {
      const options = ownAttributes(cls).find(({ name }) => name === field.name)?.options ?? NO_OPTIONS;
      const parameterType =
        field.parameterType === field.type
          ? field.type
          : spelledAs(field.parameterType, [mappedArgument(field.type) ?? field.type]);
      return {
        ...field,
        parameterType,
        hasDefault: field.hasDefault || options.values.has("default") || options.values.has("default_factory"),
      };
    });
  }

  protected writesInit(): boolean {
    return this.isDataclass && this.cls.traits.dataclass?.init === true && !bodyOf(this.cls).has("__init__");
  }

  /** A decorator gives what a base class would have. */
  private readonly suppliedMembers = lazy((): readonly Member[] => {
    const decorator = mappingDecoratorOf(this.cls);
    const members = decorator && !this.cls.traits.dataclass ? baseMembers(this.cls, NO_OPTIONS) : [];
    return members.filter(({ name }) => decorator === "base" || name === "__init__");
  }, []);

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    const supplied = this.suppliedMembers().find((one) => one.name === name);
    if (supplied) return written() ?? supplied;
    if (isDunder(name))
      return DIRECTIVES.has(name) && !this.isBase
        ? { ...unknownMember(cls, name), declarations: written()?.declarations ?? [] }
        : super.member(name, written);
    // A mixin is no model, so its columns become attributes here.
    const holder = ancestorsOf(cls).find((one) => bodyOf(one).has(name));
    const attribute =
      holder && (holder === cls || !holder.model) ? ownAttributes(holder).find((one) => one.name === name) : undefined;
    if (!attribute) return written();
    if (attribute.annotated) {
      // The annotation alone is enough for SQLAlchemy to put a descriptor in the class.
      const member = holder === cls ? written() : holder?.ownMember(name);
      if (!member) return undefined;
      const flags = member.flags | MemberFlag.InClassDict | MemberFlag.Synthesized;
      return hasPlainOperators(attribute, this)
        ? { ...member, flags, typeOnClass: () => plainExpression(attribute) }
        : { ...member, flags };
    }
    const isConstruct = attribute.kind !== "other" || isKnownColumn(attribute);
    if (!isConstruct) return written();
    const type = (): Type => heldType(attribute);
    const instrumented = findClass(cls.module, "sqlalchemy.orm.attributes.InstrumentedAttribute");
    return {
      ...fieldMember(cls, name, attribute.declaration, type, () => acceptedBy(attribute)),
      typeOnClass: () =>
        hasPlainOperators(attribute, this)
          ? plainExpression(attribute)
          : instrumented
            ? instance(instrumented, [isLoose(type()) ? filterUnion(type(), (one) => !isNone(one)) : type()])
            : UNKNOWN,
    };
  }

  addedMember(name: string): Member | undefined {
    const { cls } = this;
    if (isDunder(name) || DIRECTIVES.has(name)) return DIRECTIVES.has(name) ? unknownMember(cls, name) : undefined;
    if (findInClass(metaclassOf(cls).cls, name)) return undefined;
    // A base is judged through the classes that derive from it.
    if (this.isOpen || !this.isMapped || this.attributes().some((one) => compositeColumns(one).includes(name)))
      return unknownMember(cls, name);
    const uses = usesOf(cls, name);
    const isAdded =
      uses.has("value:backref") || uses.has("argument:backref") || isAddedByStore(uses, name, this.attributeNames());
    return isAdded || this.mayHaveComputedBackref(name) ? unknownMember(cls, name) : undefined;
  }

  /** A `backref` in a mixin is often made from the name of each class. */
  private mayHaveComputedBackref(name: string): boolean {
    if (this.attributeNames().some((other) => isNearMiss(name, other))) return false;
    return modulesNaming(this.cls.module, "backref", "roots").some((module) =>
      usesInModule(module, "backref").has("computed"),
    );
  }

  attributeNames(): string[] {
    return this.attributes().map(({ name }) => name);
  }

  takesValueOf(name: string): boolean {
    return ownAttributes(this.cls).some((one) => one.name === name && (!one.annotated || one.kind !== "other"));
  }

  override initialiser(made: InstanceType): Initialiser | undefined {
    const { cls } = this;
    if (this.isDataclass)
      return this.hasPlainMixinFields() && this.writesInit() ? openInitialiser(cls) : super.initialiser(made);
    if (!this.isMapped || cls.traits.dataclass || !reachesLibraryInit(cls)) return undefined;
    const parameters = this.attributes().map((one) =>
      optionalKeyword(one.name, specialise(acceptedBy(one), one.owner, made, made)),
    );
    return {
      signature: method(cls, "__init__", [...parameters, OTHER_KEYWORDS], noneType()),
      raises: "TypeError",
      check: (args, site) => {
        for (const given of args) {
          if (given.kind !== ArgumentKind.Keyword || this.hasOnClass(given.name)) continue;
          reportFault(
            site,
            this.keywordFault(given, site.at, "TypeError", () => this.attributeNames()),
          );
        }
      },
    };
  }

  /** Before 2.1, the attributes of a mixin that is no dataclass became fields all the same. */
  private hasPlainMixinFields(): boolean {
    return this.attributes().some(({ owner }) => !owner.traits.dataclass);
  }

  /** The default constructor asks `hasattr` of the class. */
  private hasOnClass(name: string): boolean {
    const member = findMember(this.cls, name);
    return member !== undefined && (isInClass(member) || findInClass(this.cls, name) !== undefined);
  }

  override faults(): ModelFault[] {
    const isOrdered = this.writesInit() && !this.hasPlainMixinFields() && this.cls.traits.dataclass?.isLiteral;
    return [...mappingFaults(this), ...(isOrdered ? this.orderFaults("InvalidRequestError") : [])];
  }

  override describe(): ModelDescription {
    const fields = this.attributes().map((attribute): DescribedField => {
      const remarks = [
        attribute.kind === "other" ? "not followed" : attribute.kind,
        ...(flagOf(attribute.options, "primary_key") ? ["primary key"] : []),
      ];
      return { ...attribute, type: heldType(attribute), remarks };
    });
    const table = textOf(writtenValue(this.directive("__tablename__")));
    const mapped = `SQLAlchemy maps it to ${table ? `the table \`${table}\`` : "a table"}, and puts a descriptor in the place of each column and relationship`;
    const plain =
      "SQLAlchemy's constructor assigns each keyword that names an attribute of the class, and raises TypeError for any other";
    return {
      fields,
      onDefinition: [
        this.isMapped ? mapped : "it is not mapped itself: SQLAlchemy maps the classes that derive from it",
        ...(this.isDataclass ? ["SQLAlchemy also makes it a dataclass"] : []),
        ...(this.isOpen ? ["it may have columns that are not followed"] : []),
      ],
      onCall: [this.isDataclass ? "the `__init__` that `dataclass` writes assigns each field" : plain],
    };
  }
}

/** A helper's result, or a column that is wrapped as `deferred(Column(...))` is. */
function isKnownColumn({ calls: [call] }: MappedAttribute): boolean {
  const made = call && madeBy(call);
  return made?.kind === TypeKind.Instance && ancestorNamed(made.cls, "sqlalchemy.sql.schema.Column") !== undefined;
}
