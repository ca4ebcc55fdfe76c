/** Classes other than models that Django completes at run time: requests, and form sets. */

import { isDunder } from "../../binding/scope.ts";
import { allMemberNames } from "../../datamodel/lookup.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import type { Type } from "../../types/type.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorNamed, instancesOf } from "../toolkit/classes.ts";
import { fieldMember, Model, unknownMember } from "../toolkit/model.ts";
import { wordSet } from "../toolkit/reading.ts";
import { isAddedByStore, usesOf } from "../toolkit/uses.ts";
import { userType } from "./apps.ts";

const REQUEST = "django.http.request.HttpRequest";

/** What Django's own middleware and handlers put on a request, short of `user`. */
const ON_REQUESTS = wordSet("auser session site LANGUAGE_CODE urlconf current_app _messages csrf_processing_done");

/** What `formset_factory` and its like give the class that they make. */
const ON_FORM_SETS = wordSet(`form extra can_order can_delete can_delete_extra min_num max_num absolute_max validate_min
  validate_max renderer model edit_only fk`);

export function completedModelOf(cls: ClassInfo): ClassModel | null {
  if (ancestorNamed(cls, REQUEST)) return new Request(cls, "Django");
  return fullNameOf(cls) === "django.forms.formsets.BaseFormSet" && !cls.module.isStub
    ? new FormSet(cls, "Django")
    : null;
}

class Request extends Model {
  addedMember(name: string): Member | undefined {
    const { cls } = this;
    if (name === "user")
      return fieldMember(
        cls,
        name,
        null,
        () => requestUser(cls.module),
        () => UNKNOWN,
      );
    const isAdded =
      !isDunder(name) &&
      (ON_REQUESTS.has(name) || isAddedByStore(usesOf(cls, name), name, [...allMemberNames(cls), "user"]));
    return isAdded ? unknownMember(cls, name) : undefined;
  }
}

class FormSet extends Model {
  override member(name: string, written: () => Member | undefined): Member | undefined {
    return written() ?? (ON_FORM_SETS.has(name) ? unknownMember(this.cls, name) : undefined);
  }
}

/** Whether a request is anonymous is settled by a decorator or a middleware, out of sight. */
export function requestUser(from: SourceModule): Type {
  return looseUnion([userType(from), instancesOf(from, "django.contrib.auth.models.AnonymousUser")]);
}
