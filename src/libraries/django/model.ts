/** A Django model: its fields with the inherited ones, its managers, and all that `ModelBase` adds to the class. */

import { isDunder, SourceKind } from "../../binding/scope.ts";
import { findInClass, findMember } from "../../datamodel/lookup.ts";
import { runTimeClass } from "../../inference/classes/run-time-classes.ts";
import { Origin } from "../../modules/source-module.ts";
import { lazy } from "../../query/lazy.ts";
import { synthesizedVariable } from "../../synthesis/synthesis.ts";
import { classOf, instance, metaclassOf } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import { UNKNOWN } from "../../types/type.ts";
import { ancestorNamed, ancestorsOf, findClass } from "../toolkit/classes.ts";
import { fieldMember, Model, unknownMember } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  constantOf,
  flagOf,
  mayBeSet,
  NO_OPTIONS,
  nestedClass,
  settingsIn,
  textOf,
  writtenValue,
} from "../toolkit/reading.ts";
import type { Use } from "../toolkit/uses.ts";
import { isAddedByStore, isNearMiss, usesOf } from "../toolkit/uses.ts";
import { isAddedByDjango, isAnnotation, mayGainFields } from "./additions.ts";
import { appLabelOf } from "./apps.ts";
import { describeModel } from "./description.ts";
import type { DjangoField } from "./fields.ts";
import { hasKeyColumn, hasOwnDescriptor, mayAddNames, ownFields } from "./fields.ts";
import { querySetOf, readManagers } from "./managers.ts";
import { fieldMembers, holdingMany, initialiserOf, managerMember } from "./members.ts";
import { modelFaults } from "./meta.ts";
import { concreteSubclasses, mayBeReverseName, relationsTo, reverseType } from "./relations.ts";
import { MANAGER } from "./untyped.ts";

export function djangoModelOf({ model }: ClassInfo): DjangoModel | null {
  return model instanceof DjangoModel ? model : null;
}

const EXCEPTIONS = new Map([
  ["DoesNotExist", "ObjectDoesNotExist"],
  ["MultipleObjectsReturned", "MultipleObjectsReturned"],
  ["NotUpdated", "ObjectNotUpdated"],
]);

export class DjangoModel extends Model implements ClassModel {
  /** With those that it copies from abstract bases, and those that Django adds. */
  readonly localFields: () => readonly DjangoField[] = lazy(() => this.readLocalFields(), []);
  /** With those of its concrete bases too. */
  readonly allFields: () => readonly DjangoField[] = lazy(() => {
    const inherited = this.concreteParents().flatMap((parent) => parent.allFields());
    return [...new Map([...inherited, ...this.localFields()].map((field) => [field.name, field])).values()];
  }, []);
  private readonly ownMembers = lazy<ReadonlyMap<string, Member> | null>(() => fieldMembers(this), null);
  private readonly construction = lazy(() => initialiserOf(this), undefined);

  constructor(
    cls: ClassInfo,
    readonly root: ClassInfo,
  ) {
    super(cls, "Django");
  }

  ownMeta(): ClassInfo | undefined {
    return nestedClass(runTimeClass(this.cls), "Meta");
  }

  /** A model without a `Meta` takes that of an abstract base. */
  meta(): Options {
    const holder =
      this.ownMeta() ??
      this.parents()
        .find((parent) => parent.isAbstract)
        ?.ownMeta();
    return holder ? settingsIn(holder) : NO_OPTIONS;
  }

  /** `abstract` is not inherited: Django resets it in the `Meta` of each model that has it. */
  get isAbstract(): boolean {
    const meta = this.ownMeta();
    const written = meta && writtenValue(bodyOf(meta).get("abstract"));
    return this.cls === this.root || (written !== undefined && constantOf(written) !== false);
  }

  get isProxy(): boolean {
    return flagOf(this.meta(), "proxy") === true;
  }

  isUser(): boolean {
    return ancestorNamed(this.cls, "django.contrib.auth.base_user.AbstractBaseUser") !== undefined;
  }

  appLabel(): string {
    return textOf(this.meta().values.get("app_label")) ?? appLabelOf(this.cls.module);
  }

  /** Its direct bases that are models, short of `Model` itself. */
  parents(): DjangoModel[] {
    return this.cls.header.bases.flatMap(({ cls }) => (cls === this.root ? [] : (djangoModelOf(cls) ?? [])));
  }

  concreteParents(): DjangoModel[] {
    return this.parents().flatMap((parent) => (parent.isAbstract ? parent.concreteParents() : parent));
  }

  /** The model whose table it uses. */
  concrete(): DjangoModel {
    return (this.isProxy ? this.concreteParents()[0]?.concrete() : undefined) ?? this;
  }

  private readLocalFields(): DjangoField[] {
    const { cls } = this;
    // A field of an abstract base is dropped where anything earlier in the MRO has its name, be it `None`.
    const isHidden = ({ name, owner }: DjangoField): boolean =>
      ancestorsOf(cls).find((one) => bodyOf(runTimeClass(one)).get(name)?.givesValue) !== owner;
    const copied = this.parents().flatMap((parent) => (parent.isAbstract ? parent.localFields() : []));
    const declared = [
      ...new Set([...copied.filter((field) => !isHidden(field)), ...(cls === this.root ? [] : ownFields(cls))]),
    ];
    if (this.isAbstract || this.isProxy) return declared;
    const added = (name: string, className: string, target: ClassInfo | null): DjangoField => ({
      ...{ name, owner: cls, declaration: null, kind: target ? "one-to-one" : "value", target: () => target },
      fieldClass: findClass(cls.module, `django.db.models.${className}`) ?? null,
      options: NO_OPTIONS,
    });
    const isLinked = (parent: DjangoModel): boolean =>
      declared.some((one) => mayBeSet(one.options, "parent_link") && one.target() === parent.cls);
    const parents = this.concreteParents().map((parent) => parent.concrete());
    const links = parents
      .filter((parent) => !isLinked(parent))
      .map(({ cls: parent }) => added(`${parent.name.toLowerCase()}_ptr`, "OneToOneField", parent));
    const hasKey = parents.length > 0 || declared.some((field) => field.name === "id" || isPrimaryKey(field));
    const order = this.meta().values.has("order_with_respect_to") ? [added("_order", "IntegerField", null)] : [];
    return [...(hasKey ? [] : [added("id", "AutoField", null)]), ...links, ...declared, ...order];
  }

  primaryKey(): DjangoField | undefined {
    const fields = this.allFields();
    return fields.find(isPrimaryKey) ?? fields.find(({ name }) => name === "id");
  }

  /** By its name, its `name_id` or `pk`. */
  field(name: string): DjangoField | undefined {
    if (name === "pk") return this.primaryKey();
    return this.allFields().find(
      (field) => field.name === name || (hasKeyColumn(field) && `${field.name}_id` === name),
    );
  }

  fieldNames(): string[] {
    return this.allFields().flatMap((field) => (hasKeyColumn(field) ? [field.name, `${field.name}_id`] : field.name));
  }

  isNearField(name: string): boolean {
    return this.fieldNames().some((field) => isNearMiss(name, field));
  }

  readonly ownManagers = lazy<ReadonlyMap<string, ClassInfo | null>>(() => readManagers(this.cls), new Map());

  managers(): Map<string, ClassInfo | null> {
    const found = new Map<string, ClassInfo | null>();
    for (const owner of ancestorsOf(this.cls))
      for (const [name, manager] of djangoModelOf(owner)?.ownManagers() ?? [])
        if (!found.has(name)) found.set(name, manager);
    if (found.size === 0) found.set("objects", findClass(this.cls.module, MANAGER) ?? null);
    return found;
  }

  defaultManager(): ClassInfo | null {
    const managers = this.managers();
    const [first] = managers.values();
    return managers.get(textOf(this.meta().values.get("default_manager_name")) ?? "") ?? first;
  }

  /** Code that is not followed builds the class, and may add fields. */
  readonly isExtended = lazy(() => mayGainFields(this.cls), true);

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (cls === this.root) return name === "objects" ? undefined : (this.commonMember(name) ?? written());
    const declaration = bodyOf(cls).get(name);
    if (isDunder(name) || (declaration && declaration.source.kind >= SourceKind.Function)) return written();
    const members = this.ownMembers();
    // A value in the body may lead back to the model while its fields are being read.
    if (members === null)
      return declaration && asCall(writtenValue(declaration)) ? unknownMember(cls, name) : written();
    const member = members.get(name);
    // What the body only annotates, or assigns by hand, is the author's word for it.
    const isOverruled = declaration && member?.declarations.length === 0;
    return isOverruled ? written() : (member ?? written());
  }

  /** What `ModelBase` gives every model, which only the stubs declare. */
  private commonMember(name: string): Member | undefined {
    const { cls } = this;
    if (name === "_meta" && !cls.module.isStub) return synthesizedVariable(cls, name, () => UNKNOWN);
    const exception = EXCEPTIONS.get(name);
    const base = exception && findClass(cls.module, `django.core.exceptions.${exception}`);
    return base ? synthesizedVariable(cls, name, () => classOf(instance(base)), MemberFlag.Annotated) : undefined;
  }

  override memberNames(): readonly string[] {
    return this.cls === this.root ? [...EXCEPTIONS.keys()] : [...(this.ownMembers()?.keys() ?? [])];
  }

  addedMember(name: string): Member | undefined {
    const { cls } = this;
    if (this.ownMembers() === null) return unknownMember(cls, name);
    if (isDunder(name) || findInClass(metaclassOf(cls).cls, name)) return undefined;
    if (name === "objects" && this.isAbstract) return managerMember(cls, name, this.defaultManager());
    const relation = relationsTo(this)?.find(({ accessor }) => accessor === name);
    const member =
      relation &&
      fieldMember(
        cls,
        name,
        relation.field.declaration,
        () => reverseType(relation),
        () => UNKNOWN,
      );
    if (member)
      return relation.field.kind === "one-to-one" || hasOwnDescriptor(relation.field, "far")
        ? member
        : holdingMany(member);
    return this.mayHave(name) ? unknownMember(cls, name) : undefined;
  }

  addedNames(): readonly string[] {
    return relationsTo(this)?.flatMap(({ accessor }) => accessor ?? []) ?? [];
  }

  /** Whether something that is not followed may add a field of this name. */
  mayHaveField(name: string): boolean {
    if (this.isExtended()) return true;
    if (this.allFields().some((field) => mayAddNames(field) && name.includes(field.name))) return true;
    if (this.isAbstract)
      return this.someSubclass((model) => model.field(name) !== undefined || findMember(model.cls, name) !== undefined);
    const uses = this.usesOf(name);
    return uses.has("argument:add_to_class") || uses.has("argument:contribute_to_class");
  }

  /** An abstract model is judged through its concrete subclasses, and anything may derive from a library's. */
  private someSubclass(has: (model: DjangoModel) => boolean): boolean {
    const subclasses = this.cls.module.origin === Origin.Project ? concreteSubclasses(this) : [];
    return subclasses.length === 0 || subclasses.some(has);
  }

  private mayHave(name: string): boolean {
    if (this.mayHaveField(name) || mayBeReverseName(this, name) || isAddedByDjango(this, name)) return true;
    const uses = this.usesOf(name);
    return isAnnotation(uses) || uses.has("value:to_attr") || isAddedByStore(uses, name, this.fieldNames());
  }

  usesOf(name: string): ReadonlySet<Use> {
    const managers = [...this.managers().values()].flatMap((manager) =>
      manager ? [manager, querySetOf(manager) ?? manager] : [],
    );
    return usesOf(this.cls, name, [...managers, ...this.allFields().flatMap(({ fieldClass }) => fieldClass ?? [])]);
  }

  takesValueOf(name: string): boolean {
    return this.ownMembers()?.has(name) ?? false;
  }

  override initialiser(): Initialiser | undefined {
    return this.construction();
  }

  override faults(): ModelFault[] {
    return modelFaults(this);
  }

  override describe(): ModelDescription | null {
    return this.cls === this.root ? null : describeModel(this);
  }
}

function isPrimaryKey({ options, fieldClass }: DjangoField): boolean {
  return flagOf(options, "primary_key") === true || fieldClass?.name === "CompositePrimaryKey";
}
