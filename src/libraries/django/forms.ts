/** `ModelForm`: the fields that its `Meta` names, and the instance that it saves. */

import { libraryOf } from "../../inference/classes/libraries.ts";
import { runTimeClass } from "../../inference/classes/run-time-classes.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod } from "../../synthesis/synthesis.ts";
import { boolType, metaclassOf, parameter } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { UNKNOWN } from "../../types/type.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { fieldMember, Model, unknownMember } from "../toolkit/model.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  bodyOf,
  classNamedBy,
  flagOf,
  givenOption,
  itemsIn,
  NO_OPTIONS,
  nestedClass,
  settingsIn,
  textOf,
  textSpan,
} from "../toolkit/reading.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";

export const MODEL_FORM = "django.forms.models.ModelForm";

/** What the metaclass sets, which only the stubs declare. */
const SET_BY_METACLASS = ["base_fields", "declared_fields", "_meta", "media"];

export class ModelForm extends Model {
  private meta(): Options {
    const holder = ancestorsOf(this.cls)
      .map((owner) => nestedClass(owner, "Meta"))
      .find(Boolean);
    return holder ? settingsIn(holder) : NO_OPTIONS;
  }

  private model(): DjangoModel | null {
    const cls = classNamedBy(this.meta().values.get("model"));
    return cls ? djangoModelOf(cls) : null;
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    const model = name === "instance" || name === "save" ? this.model() : null;
    const isUsers = (owner: ClassInfo): boolean => !libraryOf(owner.module) && bodyOf(owner).has(name);
    if (!model || !nestedClass(cls, "Meta") || ancestorsOf(cls).some(isUsers)) return written();
    const made = unknownInstance(model.cls);
    if (name === "instance")
      return fieldMember(
        cls,
        name,
        null,
        () => made,
        () => UNKNOWN,
      );
    const commit = { ...parameter(ParameterKind.Standard, "commit", boolType()), hasDefault: true };
    return synthesizedMethod(cls, name, () => method(cls, name, [commit], made));
  }

  addedMember(name: string): Member | undefined {
    return SET_BY_METACLASS.includes(name) ? unknownMember(this.cls, name) : undefined;
  }

  override classKeywords(): null {
    return null;
  }

  override faults(): ModelFault[] {
    const { cls } = this;
    const own = bodyOf(cls).get("Meta");
    const meta = this.meta();
    const model = own && this.model();
    const isPlain = libraryOf(metaclassOf(cls).cls.module) && !cls.is(ClassFlag.UnknownBase);
    if (!own || !model || !isPlain || meta.isOpen) return [];
    const [fields, excluded] = ["fields", "exclude"].map((name) => givenOption(meta, name));
    if (!fields && !excluded)
      return [this.fault(own.target, "ImproperlyConfigured", "the `Meta` of a model form needs `fields` or `exclude`")];
    const isHere = ({ node, scope }: Written): boolean =>
      scope.file === own.scope.file && node.start >= own.target.start && node.end <= (cls.node?.end ?? 0);
    const text = textOf(fields);
    if (fields && isHere(fields) && text !== undefined && text !== "__all__")
      return [this.fault(fields.node, "TypeError", "`fields` cannot be a string", { help: "make it a list" })];
    const skipped = excluded ? itemsIn(excluded)?.map(textOf) : [];
    if (!skipped || skipped.includes(undefined)) return [];
    const named = (itemsIn(fields) ?? []).filter((item) => isHere(item) && !skipped.includes(textOf(item)));
    return named.flatMap((item) => this.fieldFault(model, item) ?? []);
  }

  private fieldFault(model: DjangoModel, item: Written): ModelFault | undefined {
    const name = textOf(item);
    if (name === undefined || ancestorsOf(this.cls).some((owner) => bodyOf(runTimeClass(owner)).has(name)))
      return undefined;
    const at = textSpan(item.node);
    const field = model.allFields().find((one) => one.name === name);
    if (!field) {
      const misspelt = { name, candidates: () => model.allFields().map((one) => one.name) };
      return model.mayHaveField(name)
        ? undefined
        : this.fault(at, "FieldError", `\`${model.cls.name}\` has no field \`${name}\``, {
            problem: "unknown-field",
            misspelt,
          });
    }
    const isFixed =
      flagOf(field.options, "editable", true) === false ||
      ["auto_now", "auto_now_add"].some((one) => flagOf(field.options, one) === true);
    return isFixed ? this.fault(at, "FieldError", `\`${name}\` is not editable, so a form cannot have it`) : undefined;
  }
}
