/** The attributes that the fields and managers of a model put in its class, and the constructor that takes them. */

import { findInClass, specialise } from "../../datamodel/lookup.ts";
import { keywordSpan } from "../../datamodel/model-construction.ts";
import type { Span } from "../../syntax/nodes.ts";
import { ArgumentKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { GRADUAL_PARAMETERS, noneType, strType } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { GivenArgument, Initialiser, ModelFault } from "../../types/class-model.ts";
import type { Type } from "../../types/type.ts";
import { ANY, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorsOf, findClass } from "../toolkit/classes.ts";
import {
  fieldMember,
  hasSetter,
  OTHER_KEYWORDS,
  optionalKeyword,
  reachesLibraryInit,
  reportFault,
} from "../toolkit/model.ts";
import { bodyOf, flagOf } from "../toolkit/reading.ts";
import { keyType, readType, takenType } from "./field-types.ts";
import type { DjangoField } from "./fields.ts";
import { hasKeyColumn, hasOwnDescriptor, isRelation, standardClassName } from "./fields.ts";
import { managerFor } from "./managers.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";
import { relationsTo } from "./relations.ts";
import { MANAGER } from "./untyped.ts";

export function managerMember(cls: ClassInfo, name: string, manager: ClassInfo | null): Member {
  const type = (): Type => (manager ? managerFor(manager, cls.selfType) : UNKNOWN);
  const declaration = bodyOf(cls).get(name);
  return {
    ...synthesizedVariable(cls, name, type, MemberFlag.Annotated),
    declarations: declaration?.givesValue ? [declaration] : [],
    converterInput: () => UNKNOWN,
  };
}

export function fieldMembers(model: DjangoModel): Map<string, Member> {
  const { cls } = model;
  const members = model.localFields().flatMap((field) => (field.owner === cls ? membersOfField(field) : []));
  const isDefault = !model.isAbstract && ancestorsOf(cls).every((one) => !djangoModelOf(one)?.ownManagers().size);
  for (const [name, manager] of isDefault ? model.managers() : model.ownManagers())
    members.push(managerMember(cls, name, manager));
  members.push(managerMember(cls, "_default_manager", model.defaultManager()));
  members.push(managerMember(cls, "_base_manager", findClass(cls.module, MANAGER) ?? null));
  if (model.meta().values.has("order_with_respect_to"))
    members.push(...["get_next_in_order", "get_previous_in_order"].map((name) => neighbour(cls, name)));
  const key = model.primaryKey();
  // An instance that has not been saved has no key, and code tests for that or not as it knows best.
  if (key)
    members.push(
      fieldMember(
        cls,
        "pk",
        null,
        () => (hasKeyColumn(key) ? keyType(key) : readType(key)),
        () => UNKNOWN,
      ),
    );
  return new Map(members.map((member) => [member.name, member]));
}

function neighbour(cls: ClassInfo, name: string): Member {
  return synthesizedMethod(cls, name, () => method(cls, name, [OTHER_KEYWORDS], cls.selfType));
}

function membersOfField(field: DjangoField): Member[] {
  const { owner, name, declaration, options, kind } = field;
  const isCustom = hasOwnDescriptor(field, "near");
  const own = fieldMember(
    owner,
    name,
    declaration,
    () => (isCustom ? looseUnion([readType(field), UNKNOWN]) : readType(field)),
    () => (isCustom ? UNKNOWN : takenType(field)),
  );
  const members = [kind === "many-to-many" && !isCustom ? holdingMany(own) : own];
  if (hasKeyColumn(field))
    members.push(
      fieldMember(
        owner,
        `${name}_id`,
        null,
        () => keyType(field),
        () => UNKNOWN,
      ),
    );
  if (kind !== "opaque" && (options.values.has("choices") || options.isOpen)) {
    const display = `get_${name}_display`;
    members.push(synthesizedMethod(owner, display, () => method(owner, display, [], strType())));
  }
  if (/^Date(Time)?Field$/.test(standardClassName(field)) && flagOf(options, "null") !== true)
    members.push(neighbour(owner, `get_next_by_${name}`), neighbour(owner, `get_previous_by_${name}`));
  return members;
}

/** `Model.__init__` takes each field, its `name_id`, and each property. */
export function initialiserOf(model: DjangoModel): Initialiser | undefined {
  const { cls } = model;
  if (cls === model.root || !reachesLibraryInit(cls)) return undefined;
  const parameters = model.allFields().flatMap((field) => {
    if (isRelation(field) && !hasKeyColumn(field)) return [];
    const takes = specialise(
      hasOwnDescriptor(field, "near") ? UNKNOWN : takenType(field),
      field.owner,
      cls.mro[0],
      cls.mro[0],
    );
    const own = optionalKeyword(field.name, takes);
    return hasKeyColumn(field) ? [own, optionalKeyword(`${field.name}_id`, ANY)] : own;
  });
  return {
    signature: method(cls, "__init__", [GRADUAL_PARAMETERS[0], ...parameters, OTHER_KEYWORDS], noneType()),
    raises: "TypeError",
    check(args, site, callee) {
      if (model.isAbstract && callee.isExact && flagOf(model.meta(), "abstract") === true)
        reportFault(
          site,
          model.fault(site.at, "TypeError", `\`${cls.name}\` is abstract, and cannot be instantiated`, {
            problem: "use",
          }),
        );
      for (const given of args) {
        const fault = given.kind === ArgumentKind.Keyword ? keywordFault(model, given, site.at) : undefined;
        if (fault) reportFault(site, fault);
      }
    },
  };
}

function keywordFault(model: DjangoModel, given: GivenArgument, call: Span): ModelFault | undefined {
  const { name } = given;
  const field = model.field(name);
  const reverse =
    field || isProperty(model.cls, name) ? undefined : relationsTo(model)?.find(({ queryName }) => queryName === name);
  const isSet =
    (field?.kind === "many-to-many" && !hasOwnDescriptor(field, "near")) ||
    (reverse?.accessor === name && reverse.field.kind !== "one-to-one" && !hasOwnDescriptor(reverse.field, "far"));
  if (isSet) return manyFault(name, keywordSpan(name, given.at ?? call));
  if (field || reverse || isProperty(model.cls, name) || model.mayHaveField(name)) return undefined;
  return model.keywordFault(given, call, "TypeError", () => model.fieldNames());
}

function manyFault(name: string, at: Span): ModelFault {
  const message = `\`${name}\` holds many objects, and cannot be assigned`;
  return {
    at,
    library: "Django",
    problem: "use",
    raises: "TypeError",
    message,
    help: `call \`${name}.set(...)\` on an instance that has been saved`,
  };
}

export function holdingMany(member: Member): Member {
  return { ...member, assignmentFault: (at) => manyFault(member.name, at) };
}

export function isProperty(cls: ClassInfo, name: string): boolean {
  const member = findInClass(cls, name);
  return name === "pk" || (member !== undefined && !(member.flags & MemberFlag.Synthesized) && hasSetter(cls, name));
}
