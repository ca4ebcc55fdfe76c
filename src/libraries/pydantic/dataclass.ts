/** `pydantic.dataclasses.dataclass`: a standard dataclass whose `__init__` validates. */

import { readFields } from "../../inference/classes/dataclass-fields.ts";
import { lazy } from "../../query/lazy.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { allFields } from "../../synthesis/dataclasses.ts";
import { initFields } from "../../synthesis/fields.ts";
import type { DataclassOptions, Field } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import type { InstanceType } from "../../types/type.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { openInitialiser } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { asCall, bodyOf, calledName, givenOption, mappingOf, NO_OPTIONS, writtenValue } from "../toolkit/reading.ts";
import { PLAIN_RECORD, RecordModel } from "../toolkit/records.ts";
import { fieldCall } from "./annotations.ts";
import type { Input } from "./construction.ts";
import { describedInput, extraPolicy, initialiserFor, inputOf } from "./construction.ts";
import { schemaFaults, validatorFaults } from "./definition.ts";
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
    const isInherited = ancestorsOf(this.cls).some(
      (one) =>
        one.traits.hasOtherDecorator ||
        (one !== this.cls && one.model instanceof PydanticDataclass && one.model.config() !== NO_OPTIONS),
    );
    if (given) return mappingOf(given);
    return isInherited ? { ...NO_OPTIONS, isOpen: true } : NO_OPTIONS;
  }

  dataclass(declared: DataclassOptions | null): DataclassOptions {
    return { ...(declared ?? PLAIN_RECORD), init: true };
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
    if (this.cls.is(ClassFlag.UnknownBase) || preparesInput(this.cls)) return openInitialiser(this.cls);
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
