/** Django's ORM and model forms, with or without django-stubs. */

import type { Library } from "../../inference/classes/libraries.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { ancestorNamed, isKnownVersion, versionIn } from "../toolkit/classes.ts";
import { LenientModel, WithoutMembers } from "../toolkit/model.ts";
import { MODEL, userType } from "./apps.ts";
import { MODEL_FORM, ModelForm } from "./forms.ts";
import { DjangoModel } from "./model.ts";
import { djangoCall } from "./queries.ts";
import { completedModelOf, requestUser } from "./requests.ts";
import { Settings } from "./settings.ts";
import { untypedHeaderOf, untypedModelOf } from "./untyped.ts";

const isKnownDjango = memoised((module: SourceModule) =>
  isKnownVersion(versionIn(module, "django", "VERSION"), [4, 2], [7, 0]),
);

export const DJANGO: Library = {
  packages: ["django"],
  modelOf(cls) {
    const root = ancestorNamed(cls, MODEL);
    if (root) return isKnownDjango(root.module) ? new DjangoModel(cls, root) : new LenientModel(cls, "Django");
    const form = ancestorNamed(cls, MODEL_FORM);
    if (form) return !libraryOf(cls.module) && isKnownDjango(form.module) ? new ModelForm(cls, "Django") : null;
    // The stubs promise `objects` to every model, where the model knows better.
    if (fullNameOf(cls) === "django.db.models.base.ModelBase")
      return new WithoutMembers(cls, "Django", ["__getattr__"]);
    if (fullNameOf(cls) === "django.conf.LazySettings") return new Settings(cls, "Django");
    return untypedModelOf(cls) ?? completedModelOf(cls);
  },
  headerOf: untypedHeaderOf,
  aliasValue(name, module) {
    if (module.name !== "django.contrib.auth.models") return undefined;
    if (name === "_AnyUser") return requestUser(module);
    return name === "_User" ? userType(module) : undefined;
  },
  telltaleMethods: ["save"],
  call: djangoCall,
};
