/** Django REST framework's `ModelSerializer`: the names that its `Meta` lists. */

import { findMember } from "../../datamodel/lookup.ts";
import type { Library } from "../../inference/classes/libraries.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { contains } from "../../syntax/spans.ts";
import { metaclassOf } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { ancestorNamed, ancestorsOf } from "../toolkit/classes.ts";
import { isLeftToSubclass, Model } from "../toolkit/model.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  bodyOf,
  classNamedBy,
  itemsIn,
  mappingOf,
  NO_OPTIONS,
  nestedClass,
  settingsIn,
  textOf,
  textSpan,
  wordSet,
} from "../toolkit/reading.ts";
import { djangoModelOf } from "./model.ts";

export const REST_FRAMEWORK: Library = {
  packages: ["rest_framework"],
  modelOf(cls) {
    const isSerializer = !libraryOf(cls.module) && ancestorNamed(cls, "rest_framework.serializers.ModelSerializer");
    return isSerializer ? new ModelSerializer(cls, "Django REST framework") : null;
  },
};

/** An override of one of these decides for itself what a name means. */
const HOOKS = wordSet(
  "fields get_fields get_field_names build_field build_unknown_field get_extra_kwargs url_field_name",
);

class ModelSerializer extends Model {
  override classKeywords(): null {
    return null;
  }

  override faults(): ModelFault[] {
    const { cls } = this;
    const holder = nestedClass(cls, "Meta");
    const meta = holder ? settingsIn(holder) : NO_OPTIONS;
    const named = classNamedBy(meta.values.get("model"));
    const model = named && djangoModelOf(named);
    const own = ancestorsOf(cls).filter((one) => !one.standardName && !libraryOf(one.module));
    const isPlain =
      !cls.is(ClassFlag.UnknownBase) &&
      libraryOf(metaclassOf(cls).cls.module) !== undefined &&
      !own.some((one) => one.traits.hasOtherDecorator || [...HOOKS].some((name) => bodyOf(one).has(name)));
    if (!holder?.node || !model || !isPlain) return [];
    const span = holder.node;
    const listed = (option: string): Written[] => {
      const items = itemsIn(meta.values.get(option)) ?? [];
      return items.filter(({ node, scope }) => scope.file === cls.declaration?.scope.file && contains(span, node));
    };
    const extra = meta.values.get("extra_kwargs");
    const extras = extra ? mappingOf(extra) : NO_OPTIONS;
    const isField = (name: string): boolean =>
      name === "url" ||
      extras.isOpen ||
      extras.values.has(name) ||
      own.some((one) => bodyOf(one).has(name)) ||
      findMember(model.cls, name) !== undefined ||
      isLeftToSubclass(cls, name);
    const candidates = () => [...model.fieldNames(), ...bodyOf(cls).keys()];
    return ["fields", "exclude"].flatMap((option) =>
      listed(option).flatMap((item) => {
        const name = textOf(item);
        if (name === undefined || isField(name)) return [];
        const message = `neither \`${cls.name}\` nor \`${model.cls.name}\` has a field \`${name}\``;
        const raises = option === "fields" ? "ImproperlyConfigured" : "AssertionError";
        return this.fault(textSpan(item.node), raises, message, {
          problem: "unknown-field",
          misspelt: { name, candidates },
        });
      }),
    );
  }
}
