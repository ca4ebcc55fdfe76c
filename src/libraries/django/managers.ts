/** Managers and query sets, tied to the model that they serve. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, isDunder, SourceKind } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { buildHeader, fixedMembers, syntheticClass } from "../../datamodel/class-header.ts";
import { allMemberNames, findInClass } from "../../datamodel/lookup.ts";
import { deferredMeaningOf } from "../../inference/annotations/meanings.ts";
import { headOf } from "../../inference/classes/class-bases.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import { importedClass, runTimeClass } from "../../inference/classes/run-time-classes.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { perAnalysis } from "../../query/database.ts";
import { Memo, memoised } from "../../query/memo.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { GRADUAL_PARAMETERS, instance, known, noneType, pastVariable } from "../../types/build.ts";
import type { ClassSource, Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { completeArguments, unknownInstance, upcast } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type InstanceType, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { ancestorNamed, ancestorsOf, findClass, modelVariable } from "../toolkit/classes.ts";
import { unknownMember } from "../toolkit/model.ts";
import { asCall, bodyOf, classNamedBy, madeBy, writtenValue } from "../toolkit/reading.ts";
import { chainedMember } from "./chains.ts";
import { ownFields } from "./fields.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";
import { BASE_MANAGER, MANAGER, QUERY_SET } from "./untyped.ts";

/** Django copies the public methods of a query set to its manager, all but these. */
const QUERY_SET_ONLY = ["delete", "adelete", "as_manager", "resolve_expression"];

function isProxied(querySet: ClassInfo, name: string): boolean {
  const member = QUERY_SET_ONLY.includes(name) || isDunder(name) ? undefined : findInClass(querySet, name);
  return member !== undefined && !member.owner.standardName && (member.flags & MemberFlag.Function) !== 0;
}

export function proxiedNames(querySet: ClassInfo): string[] {
  return [...allMemberNames(querySet)].filter((name) => !name.startsWith("_") && isProxied(querySet, name));
}

/** The method of the query set, as its manager has it. */
export function proxyMember(owner: ClassInfo, querySet: InstanceType, name: string): Member | undefined {
  if (!isProxied(querySet.cls, name)) return undefined;
  const member = synthesizedVariable(owner, name, () => findAttribute(querySet, name) ?? UNKNOWN, MemberFlag.Function);
  return { ...member, declarations: findInClass(querySet.cls, name)?.declarations ?? [] };
}

/** The classes that are made here, with the query set that each manager among them hands its calls to. */
const querySetClasses = perAnalysis(() => new Map<ClassInfo, ClassInfo>());

/** A subclass of `bases` that is generic in its model. */
function genericSubclass(
  like: ClassInfo,
  name: string,
  bases: (model: Type) => readonly InstanceType[],
  parts: (model: Type) => Partial<ClassSource> = () => ({}),
): ClassInfo {
  const variables = [modelVariable("Model", name)];
  return syntheticClass(name, like.module, () => [], 0, {
    typeParameters: () => variables,
    header: (cls) => buildHeader(cls, variables, bases(variables[0]), null, 0),
    ...parts(variables[0]),
  });
}

/** `cls` for `model`, if its own type parameters can say so, or if it already names its model. */
function specialisedFor(cls: ClassInfo, root: ClassInfo, model: Type): InstanceType | undefined {
  const served = cls.ancestor(root)?.args[0];
  if (!served || isDynamic(served)) return undefined;
  const given = cls.typeParameters.map((variable) => (variable === served ? model : undefined));
  return instance(cls, completeArguments(cls.typeParameters, given));
}

function rootFor(root: ClassInfo, model: Type): InstanceType {
  return instance(root, completeArguments(root.typeParameters, [model]));
}

const tiedQuerySet = memoised((cls: ClassInfo) => {
  const root = ancestorNamed(cls, QUERY_SET) ?? cls;
  return genericSubclass(
    cls,
    cls.name,
    (model) => [unknownInstance(cls), rootFor(root, model)],
    () => membersOnDemand((owner, name) => chainedMember(owner, cls, name, owner.selfType)),
  );
});

export function querySetFor(cls: ClassInfo, model: Type): InstanceType {
  const root = ancestorNamed(cls, QUERY_SET) ?? cls;
  return specialisedFor(cls, root, model) ?? instance(tiedQuerySet(cls), [model]);
}

/** The members that a manager takes from a query set. What a class of the user's defines stays. */
function proxies(manager: ClassInfo, querySet: ClassInfo, model: Type): Partial<ClassSource> {
  const isCustom = !libraryOf(querySet.module);
  const find = (cls: ClassInfo, name: string): Member | undefined => {
    const own = findInClass(manager, name)?.owner;
    const rows = querySetFor(querySet, model);
    if (own?.declaration && !libraryOf(own.module)) return chainedMember(cls, manager, name, rows);
    if (!isCustom) return undefined;
    return name === "get_queryset"
      ? synthesizedMethod(cls, name, () => method(cls, name, [], rows))
      : proxyMember(cls, rows, name);
  };
  return { ...membersOnDemand(find), memberNames: () => (isCustom ? proxiedNames(querySet) : []) };
}

function membersOnDemand(find: (cls: ClassInfo, name: string) => Member | undefined): Partial<ClassSource> {
  const members = new Memo<string, Member | undefined>();
  return { member: (cls, name) => members.of(name, () => find(cls, name)) };
}

const managersByQuerySet = memoised((manager: ClassInfo) =>
  memoised((querySet: ClassInfo) => {
    const cls = tied(manager, querySet, `${manager.name}From${querySet.name}`);
    querySetClasses().set(cls, querySet);
    return cls;
  }),
);

/** What `manager.from_queryset(querySet)` makes. */
export function managerFrom(manager: ClassInfo, querySet: ClassInfo): ClassInfo {
  return managersByQuerySet(manager)(querySet);
}

function tied(manager: ClassInfo, querySet: ClassInfo | null, name: string): ClassInfo {
  const root = ancestorNamed(manager, MANAGER) ?? ancestorNamed(manager, BASE_MANAGER) ?? manager;
  const bases = (model: Type): InstanceType[] => {
    const own = specialisedFor(manager, root, model);
    return own ? [own] : [unknownInstance(manager), rootFor(root, model)];
  };
  const rows = querySet ?? findClass(manager.module, QUERY_SET);
  return genericSubclass(manager, name, bases, (model) => (rows ? proxies(manager, rows, model) : {}));
}

/** The custom query set that the manager's methods return, if there is one. */
export function querySetOf(manager: ClassInfo): ClassInfo | null {
  // For checkers, some projects declare what `from_queryset` makes as a class with both for its bases.
  const mixedIn = ancestorsOf(manager).find(
    (cls) => ancestorNamed(cls, QUERY_SET) && !ancestorNamed(cls, BASE_MANAGER),
  );
  if (mixedIn && !libraryOf(mixedIn.module)) return mixedIn;
  for (const cls of ancestorsOf(manager)) {
    const copied = querySetClasses().get(cls) ?? classNamedBy(writtenValue(bodyOf(cls).get("_queryset_class")));
    if (copied) return copied;
    const own = libraryOf(cls.module) ? undefined : bodyOf(cls).get("get_queryset");
    const made = own && returnedQuerySet(own);
    if (made) return made;
    if (own && !callsInherited(own)) return null;
  }
  return null;
}

function callsInherited(definition: Declaration): boolean {
  if (definition.source.kind !== SourceKind.Function) return false;
  const isInherited = ({ callee }: CallNode): boolean =>
    callee.kind === NodeKind.Attribute && callee.name === "get_queryset";
  return bodyScope(definition).execution.calls.some(isInherited);
}

/** Its annotation often says only `QuerySet`, so the class that its body calls counts first. */
function returnedQuerySet(definition: Declaration): ClassInfo | undefined {
  if (definition.source.kind !== SourceKind.Function) return undefined;
  const scope = bodyScope(definition);
  const called = scope.execution.calls.map(({ callee }) => deferredMeaningOf(headOf(callee), scope));
  const declared = functionOf(definition).declaredReturn();
  const classes = [
    ...called.flatMap((one) => (one.is === "class" ? one.cls : [])),
    ...(declared?.kind === TypeKind.Instance ? [declared.cls] : []),
  ];
  return classes.find((cls) => !libraryOf(cls.module) && ancestorNamed(cls, QUERY_SET));
}

const tiedManager = memoised((manager: ClassInfo) => tied(manager, querySetOf(manager), manager.name));

/** A manager of the class, as `model` has it. */
export function managerFor(manager: ClassInfo, model: Type): InstanceType {
  const root = ancestorNamed(manager, BASE_MANAGER) ?? manager;
  const own = specialisedFor(manager, root, model);
  const isEnough = own && (querySetClasses().has(manager) || querySetOf(manager) === null || own.args.length === 0);
  return isEnough ? own : instance(tiedManager(manager), [model]);
}

const RELATED = "django.db.models.fields.related_descriptors";
const CHANGERS = ["add", "remove", "clear", "set"];

const relatedClass = memoised((manager: ClassInfo) =>
  genericSubclass(
    manager,
    "RelatedManager",
    (model) => [managerFor(manager, model)],
    () =>
      fixedMembers((cls) => {
        const gradual = (name: string, returns: Type) =>
          synthesizedMethod(cls, name, () => method(cls, name, GRADUAL_PARAMETERS, returns, { isGradual: true }));
        return [
          ...CHANGERS.map((name) => gradual(name, noneType())),
          ...CHANGERS.map((name) => gradual(`a${name}`, known("types.CoroutineType", ANY, ANY, noneType()))),
          gradual("__call__", cls.selfType),
          // Unlike the manager that it derives from, it is reached through an instance.
          gradual("__get__", cls.selfType),
          ...[
            "through",
            "instance",
            "field",
            "core_filters",
            "source_field_name",
            "target_field_name",
            "source_field",
            "target_field",
            "prefetch_cache_name",
            "query_field_name",
          ].map((name) => unknownMember(cls, name)),
        ];
      }),
  ),
);

/** The manager at the far end of a relation. It derives from the default manager of its model. */
export function relatedManager(related: DjangoModel, row: Type, side: "one" | "many"): Type {
  const manager = related.defaultManager();
  if (!manager) return UNKNOWN;
  const stubbed =
    fullNameOf(manager) === MANAGER
      ? findClass(manager.module, `${RELATED}.${side === "many" ? "ManyRelatedManager" : "RelatedManager"}`)
      : undefined;
  return stubbed ? rootFor(stubbed, row) : instance(relatedClass(manager), [row]);
}

/** The model whose rows a manager or a query set holds. */
export function modelServedBy(type: Type): DjangoModel | null {
  const value = pastVariable(type);
  if (value.kind !== TypeKind.Instance) return null;
  if (value.payload?.is === "super") return modelServedBy(value.payload.receiver);
  const root = ancestorNamed(value.cls, QUERY_SET) ?? ancestorNamed(value.cls, BASE_MANAGER);
  return modelOfInstance((root && upcast(value, root)?.args[0]) ?? UNKNOWN);
}

export function modelOfInstance(type: Type): DjangoModel | null {
  const value = pastVariable(type);
  return value.kind === TypeKind.Instance ? djangoModelOf(value.cls) : null;
}

/** The classes of the managers that the body of a model declares, by name. Null for one that is not known. */
export function readManagers(cls: ClassInfo): Map<string, ClassInfo | null> {
  const managers = new Map<string, ClassInfo | null>();
  for (const [name, declaration] of bodyOf(runTimeClass(cls))) {
    const call = asCall(writtenValue(declaration));
    const isKnownField = ownFields(cls).some((field) => field.name === name && field.kind !== "opaque");
    const made = call && !isKnownField ? madeBy(call) : undefined;
    if (made?.kind === TypeKind.Instance && ancestorNamed(made.cls, BASE_MANAGER))
      managers.set(name, importedClass(made.cls));
    else if (made && name === "objects") managers.set(name, null);
  }
  return managers;
}
