/** `BaseModel` and `RootModel`. */

import { isDunder } from "../../binding/scope.ts";
import { specialise } from "../../datamodel/lookup.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { Origin } from "../../modules/source-module.ts";
import { cycleCount, lazy } from "../../query/lazy.ts";
import { Memo } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod } from "../../synthesis/synthesis.ts";
import { known, withPayload } from "../../types/build.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import type { Site } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type InstanceType, isFunction, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import {
  Model,
  OTHER_KEYWORDS,
  openInitialiser,
  reachesLibraryInit,
  reportFault,
  unknownMember,
} from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { bodyOf, flagOf, mayBeSet } from "../toolkit/reading.ts";
import { DATACLASS_MARKS, PLAIN_RECORD } from "../toolkit/records.ts";
import { isSlipOf, usesOf } from "../toolkit/uses.ts";
import { configKeys, configOf, extraOf } from "./config.ts";
import type { Construction, Input } from "./construction.ts";
import { describedInput, extraPolicy, initialiserFor, inputOf } from "./construction.ts";
import { definitionFaults, isComputedField } from "./definition.ts";
import { ENUM_VALUES, storedWith } from "./enums.ts";
import { modelFieldsOf, ownFieldsOf } from "./fields.ts";
import { preparesInput, validatorsOf } from "./validators.ts";

const ROOT_MODEL = "pydantic.root_model.RootModel";

export class PydanticModel extends Model implements ClassModel {
  readonly modelFields = lazy(() => modelFieldsOf(this.cls), []);

  get config(): Options {
    return configOf(this.cls);
  }

  get isRoot(): boolean {
    return ancestorNamed(this.cls, ROOT_MODEL) !== undefined;
  }

  /** Code that is not followed takes part in building the class, and may add fields or attributes. */
  get isExtended(): boolean {
    const metaclasses = this.cls.header.metaclass ? ancestorsOf(this.cls.header.metaclass.cls) : [];
    const isForeign = (one: ClassInfo): boolean => !one.standardName && !libraryOf(one.module);
    const hasOwnMetaclass = metaclasses.some((one) => isForeign(one) && bodyOf(one).has("__new__"));
    return hasOwnMetaclass || this.cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass);
  }

  /** As the type of another model's field. */
  takesAnything(): boolean {
    return this.isRoot || this.isExtended || mayBeSet(this.config, "from_attributes") || preparesInput(this.cls);
  }

  dataclass(): DataclassOptions {
    return { ...PLAIN_RECORD, init: false, matchArgs: false, kwOnly: true, frozen: mayBeSet(this.config, "frozen") };
  }

  fields(): readonly Field[] {
    return [];
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (DATACLASS_MARKS.includes(name)) return undefined;
    // An inherited `__hash__` of the user's stays.
    if (
      name === "__hash__" &&
      !bodyOf(cls).has(name) &&
      ancestorsOf(cls).some((one) => !one.standardName && bodyOf(one).has(name))
    )
      return undefined;
    if (name === "__replace__")
      return synthesizedMethod(cls, name, () => method(cls, name, [OTHER_KEYWORDS], cls.selfType));
    const member = written() ?? this.reconfiguredField(name);
    if (member && member.flags & MemberFlag.Function && member.declarations.some(isComputedField))
      return asProperty(member);
    const isField =
      member && member.flags & MemberFlag.Annotated && !(member.flags & (MemberFlag.ClassVar | MemberFlag.Final));
    if (!isField || name.startsWith("_") || name === "model_config") return member;
    return {
      ...member,
      type: lazy(() => this.storedType(member), UNKNOWN),
      converterInput: () => {
        if (mayBeSet(this.config, "validate_assignment")) return this.inputNamed(name)?.takes;
        return this.config.values.has(ENUM_VALUES) ? union([member.type(), this.storedType(member)]) : undefined;
      },
      typeOnClass: (through, site) => {
        const model = through.instance.kind === TypeKind.Instance ? through.instance.cls.model : null;
        return model instanceof PydanticModel && through.isExact ? model.fieldOnClass(member, site) : UNKNOWN;
      },
    };
  }

  /** A field that a base declares, and that this class stores otherwise. */
  private reconfiguredField(name: string): Member | undefined {
    const { cls } = this;
    const owner = cls.standardName ? undefined : ancestorsOf(cls).find((one) => bodyOf(one).has(name));
    if (!owner || owner === cls || libraryOf(owner.module) || isDunder(name)) return undefined;
    if (configOf(owner).values.get(ENUM_VALUES) === this.config.values.get(ENUM_VALUES)) return undefined;
    const field = ownFieldsOf(owner).find((one) => one.name === name);
    const inherited = field && owner.ownMember(name);
    return (
      inherited && { ...inherited, owner: cls, type: () => specialise(field.type, owner, cls.mro[0], cls.selfType) }
    );
  }

  private storedType(member: Member): Type {
    const { config } = this;
    if (!config.values.has(ENUM_VALUES)) return member.type();
    // A default is stored as it is written, unless it is validated.
    const field = this.modelFields().find(({ name }) => name === member.name);
    const keepsDefault = field?.hasDefault && !this.takesValueOf(member.name);
    return storedWith(config, member.type(), keepsDefault === true);
  }

  protected fieldOnClass({ name }: Member, site: Site): Type {
    const isPlain = ancestorsOf(this.cls).every(
      (one) =>
        one.standardName ||
        libraryOf(one.module) ||
        (one.module.origin === Origin.Project && !one.traits.hasOtherDecorator),
    );
    if (
      site.findings &&
      isPlain &&
      !this.isExtended &&
      !ancestorsOf(this.cls).some((one) => !one.model && bodyOf(one).has(name))
    ) {
      const message = `the field \`${name}\` is an attribute of instances, and not of the class \`${this.cls.name}\``;
      reportFault(
        site,
        this.fault(site.at, "AttributeError", message, {
          problem: "use",
          help: `its description is \`model_fields["${name}"]\``,
        }),
      );
    }
    return UNKNOWN;
  }

  addedMember(name: string): Member | undefined {
    if (isDunder(name)) return undefined;
    const extra = extraOf(this.config);
    const isAdded = name.startsWith("_")
      ? usesOf(this.cls, name).has("stored")
      : (extra === "allow" || extra === undefined) &&
        !isSlipOf(
          name,
          this.modelFields().map((field) => field.name),
        );
    return isAdded || this.isExtended ? unknownMember(this.cls, name) : undefined;
  }

  freezes(name: string): boolean {
    const field = this.modelFields().find((one) => one.name === name);
    return field !== undefined && [this.config, field.options].some((options) => flagOf(options, "frozen") === true);
  }

  takesValueOf(name: string): boolean {
    const field = this.modelFields().find((one) => one.name === name);
    if (!field) return name === "model_config";
    return field.isCustom || [this.config, field.options].some((options) => mayBeSet(options, "validate_default"));
  }

  override classKeywords(): readonly string[] | null {
    return configKeys(this.cls.module, "pydantic.config.ConfigDict");
  }

  private inputNamed(name: string): Input | undefined {
    const field = this.modelFields().find((one) => one.name === name);
    return field && inputOf(field, this.cls.mro[0], this.config);
  }

  construction(made: InstanceType): Construction {
    const inputs = this.modelFields().map((field) => inputOf(field, made, this.config));
    return { inputs, extra: inputs.length === 0 ? "taken" : extraPolicy(this.config), isValidated: true };
  }

  private readonly initialisers = new Memo<InstanceType, Initialiser | null>();

  override initialiser(made: InstanceType): Initialiser | undefined {
    const known = this.initialisers.get(made);
    if (known !== undefined) return known ?? undefined;
    const mark = this.initialisers.begin();
    const cycles = cycleCount();
    const initialiser = this.makeInitialiser(made);
    if (cycles === cycleCount()) this.initialisers.set(made, initialiser ?? null, mark);
    return initialiser;
  }

  private makeInitialiser(made: InstanceType): Initialiser | undefined {
    const { cls } = this;
    if (!reachesLibraryInit(cls) || (libraryOf(cls.module) && !this.isRoot)) return undefined;
    if (this.isExtended) return openInitialiser(cls);
    const construction = this.construction(made);
    if (preparesInput(cls)) return this.isRoot ? openInitialiser(cls) : initialiserFor(this, unvalidated(construction));
    if (!this.isRoot) return initialiserFor(this, construction);
    // Keywords are gathered into the root, so only its type is checked.
    const inputs = construction.inputs.map((input) => ({ ...input, kind: ParameterKind.Standard, isRequired: false }));
    return initialiserFor(this, { ...construction, inputs, extra: "taken" });
  }

  override faults(): ModelFault[] {
    return libraryOf(this.cls.module) ? [] : definitionFaults(this);
  }

  protected onCall(): string[] {
    const { extra } = this.construction(this.cls.mro[0]);
    const mode = flagOf(this.config, "strict") === true ? "in strict mode" : "and converts it to the type of its field";
    const others = { taken: "is not refused", refused: "raises ValidationError", dropped: "is silently dropped" }[
      extra
    ];
    return [`pydantic validates each keyword ${mode}`, `a keyword that names no field ${others}`];
  }

  override describe(): ModelDescription | null {
    const { cls, config } = this;
    if (libraryOf(cls.module)) return null;
    const own = ancestorsOf(cls).filter((one) => !libraryOf(one.module));
    const settings = [...config.values].filter(([, { scope }]) => !libraryOf(moduleOf(scope)));
    const shown = settings.map(
      ([name, { node, scope }]) => `\`${name}=${moduleOf(scope).text.slice(node.start, node.end)}\``,
    );
    const validators = own.flatMap(validatorsOf).filter(({ decorator }) => decorator !== "field_serializer");
    const names = validators.map(({ definition }) => `\`${definition.binding?.name}\``);
    return {
      fields: this.construction(cls.mro[0]).inputs.map(describedInput),
      onDefinition: [
        "pydantic takes the fields out of the class, and builds a validator from their types",
        ...(shown.length > 0 ? [`the configuration has ${shown.join(", ")}`] : []),
        ...(this.isExtended ? ["a base or a metaclass that is not followed may add fields"] : []),
      ],
      onCall: [
        ...this.onCall(),
        ...(names.length > 0 ? [`the validators ${names.join(", ")} run, and are not followed`] : []),
      ],
    };
  }
}

/** `computed_field` makes a property of a plain method. */
function asProperty(member: Member): Member {
  const type = (): Type => {
    const getter = member.type();
    return isFunction(getter)
      ? withPayload(known("property"), { is: "property", getter, setter: null, deleter: null })
      : getter;
  };
  return { ...member, type: lazy(type, UNKNOWN) };
}

/** A validator that sees the input first may make anything of it. */
function unvalidated({ inputs }: Construction): Construction {
  return {
    inputs: inputs.map((input) => ({ ...input, takes: ANY, isRequired: false })),
    extra: "taken",
    isValidated: false,
  };
}
