/** `pydantic.dataclasses.dataclass`: a standard dataclass whose `__init__` validates. */

import { isDunder } from "../../binding/scope.ts";
import { readFields } from "../../inference/classes/dataclass-fields.ts";
import { lazy } from "../../query/lazy.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { allFields } from "../../synthesis/dataclasses.ts";
import { initFields } from "../../synthesis/fields.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import type { InstanceType, Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { openInitialiser, unknownMember } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  flagOf,
  givenOption,
  mayBeSet,
  NO_OPTIONS,
  writtenValue,
} from "../toolkit/reading.ts";
import { PLAIN_RECORD, RecordModel } from "../toolkit/records.ts";
import { fieldCall } from "./annotations.ts";
import { configIn, extraOf } from "./config.ts";
import type { Input } from "./construction.ts";
import { describedInput, extraPolicy, initialiserFor, inputOf } from "./construction.ts";
import { schemaFaults, validatorFaults } from "./definition.ts";
import { ENUM_VALUES, storedWith } from "./enums.ts";
import { modelFieldsOf, ownFieldsOf } from "./fields.ts";
import { preparesInput } from "./validators.ts";

export class PydanticDataclass extends RecordModel implements ClassModel {
  readonly allFields: () => readonly Field[] = lazy(() => allFields(this.cls), []);

  constructor(
    cls: ClassInfo,
    private readonly options: Options,
  ) {
    super(cls, "pydantic");
  }

  private config(): Options {
    const given = givenOption(this.options, "config") ?? writtenValue(bodyOf(this.cls).get("__pydantic_config__"));
    if (given) return configIn(given);
    const isInherited = ancestorsOf(this.cls).some(
      (one) =>
        one.traits.hasOtherDecorator ||
        bodyOf(one).has("__pydantic_config__") ||
        (one !== this.cls && one.model instanceof PydanticDataclass && one.model.config() !== NO_OPTIONS),
    );
    return isInherited ? { ...NO_OPTIONS, isOpen: true } : NO_OPTIONS;
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    if (name.startsWith("__pydantic_")) return written() ?? unknownMember(this.cls, name);
    const member = super.member(name, written);
    const field = member && !isDunder(name) ? ownFieldsOf(this.cls).find((one) => one.name === name) : undefined;
    if (!member || !field) return member;
    const stored = (): Type => {
      const config = this.config();
      return config.values.has(ENUM_VALUES) ? storedWith(config, member.type(), field.hasDefault) : member.type();
    };
    const takes = (): Type =>
      mayBeSet(this.config(), "validate_assignment")
        ? inputOf(field, this.cls.mro[0], this.config()).takes
        : union([member.type(), stored()]);
    return { ...member, type: lazy(stored, UNKNOWN), converterInput: takes };
  }

  addedMember(name: string): Member | undefined {
    return extraOf(this.config()) === "allow" && !isDunder(name) ? unknownMember(this.cls, name) : undefined;
  }

  dataclass(declared: DataclassOptions | null): DataclassOptions {
    const given = givenOption(this.options, "config");
    const isFrozen = flagOf(this.options, "frozen", given ? flagOf(configIn(given), "frozen") : false);
    return { ...(declared ?? PLAIN_RECORD), init: true, frozen: isFrozen === true };
  }

  protected writesInit(): boolean {
    return true;
  }

  fields(): readonly Field[] {
    const { cls } = this;
    return (cls.declaration ? readFields(cls, cls.declaration) : []).map((field) => {
      const own = ownFieldsOf(cls).find(({ name }) => name === field.name);
      const isSpecified = own && (own.options.values.size > 0 || fieldCall(writtenValue(own.declaration)));
      return { ...field, parameterName: field.name, hasDefault: isSpecified ? own.hasDefault : field.hasDefault };
    });
  }

  private inputs(made: InstanceType): Input[] {
    return initFields(this.allFields()).flatMap((field) => {
      const { name, owner, declaration, type, hasDefault } = field;
      const own = ownFieldsOf(owner).find((one) => one.name === name);
      if (!declaration) return [];
      // `dataclasses.field` is no `Field`, and says nothing of aliases.
      const isStandard = calledName(asCall(writtenValue(declaration))) === "dataclasses.field";
      const plain = { name, owner, declaration, type, options: NO_OPTIONS, isStrict: false, isCustom: false };
      const input = inputOf({ ...(own && !isStandard ? own : plain), hasDefault }, made, this.config());
      return { ...input, kind: field.isKeywordOnly ? ParameterKind.KeywordOnly : ParameterKind.Standard };
    });
  }

  override initialiser(made: InstanceType): Initialiser {
    if (this.cls.is(ClassFlag.UnknownBase) || preparesInput(this.cls) || this.hasConditionalField())
      return openInitialiser(this.cls);
    return initialiserFor(this, { inputs: this.inputs(made), extra: extraPolicy(this.config()), isValidated: true });
  }

  override faults(): ModelFault[] {
    const { cls } = this;
    if (cls.is(ClassFlag.UnknownBase)) return [];
    const hasSpecifiers = ancestorsOf(cls).some((one) =>
      [...bodyOf(one).values()].some((declaration) => fieldCall(writtenValue(declaration))),
    );
    const isOrdered = hasSpecifiers || cls.traits.dataclass?.isLiteral === false;
    return [
      ...(isOrdered ? [] : this.orderFaults("TypeError")),
      ...schemaFaults(this, ownFieldsOf(cls), this.config()),
      ...validatorFaults(this, modelFieldsOf(cls)),
    ];
  }

  override describe(): ModelDescription {
    return {
      fields: this.inputs(this.cls.mro[0]).map(describedInput),
      onDefinition: ["pydantic makes it a standard dataclass, and replaces its `__init__` with one that validates"],
      onCall: ["pydantic validates each argument, and converts it to the type of its field"],
    };
  }
}
