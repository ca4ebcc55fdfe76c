/** Without django-stubs: makes `QuerySet` and `Manager` generic in their model, as the stubs would. */

import { SourceKind } from "../../binding/scope.ts";
import type { RevisedHeader } from "../../inference/classes/libraries.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import { importedClass } from "../../inference/classes/run-time-classes.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import {
  boolType,
  classOf,
  instance,
  intType,
  known,
  noneType,
  overloaded,
  parameter,
  strType,
  tuple,
} from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import { unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type InstanceType, type TypeVarType, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { findClass, modelVariable } from "../toolkit/classes.ts";
import { Model, unknownMember } from "../toolkit/model.ts";
import { CHAINING } from "./chains.ts";
import { proxiedNames, proxyMember } from "./managers.ts";

export const QUERY_SET = "django.db.models.query.QuerySet";
export const BASE_MANAGER = "django.db.models.manager.BaseManager";
export const MANAGER = "django.db.models.manager.Manager";

/** The stubs' own source is read too, for facts about run time, and is left as it is. */
function untypedName(cls: ClassInfo): string {
  const isCandidate = !cls.module.isStub && (cls.name === "QuerySet" || cls.name.endsWith("Manager"));
  return isCandidate && importedClass(cls) === cls ? fullNameOf(cls) : "";
}

const variablesOf = memoised((cls: ClassInfo): TypeVarType[] => {
  const model = modelVariable("Model", cls.name);
  return cls.name === "QuerySet" ? [model, modelVariable("Row", cls.name, model)] : [model];
});

export function untypedHeaderOf(cls: ClassInfo): RevisedHeader | undefined {
  const name = untypedName(cls);
  if (name !== QUERY_SET && name !== BASE_MANAGER && name !== MANAGER) return undefined;
  const typeParameters = variablesOf(cls);
  const base = name === MANAGER ? BASE_MANAGER : "django.db.models.utils.AltersData";
  const found = name === BASE_MANAGER ? undefined : findClass(cls.module, base);
  return { typeParameters, bases: () => (found ? [instance(found, name === MANAGER ? typeParameters : [])] : []) };
}

export function untypedModelOf(cls: ClassInfo): ClassModel | null {
  const name = untypedName(cls);
  if (name === QUERY_SET) return new UntypedQuerySet(cls, "Django");
  return name === MANAGER || name === BASE_MANAGER ? new UntypedManager(cls, "Django") : null;
}

class UntypedQuerySet extends Model {
  private resultOf(name: string): Type | undefined {
    const { cls } = this;
    const [model, row] = cls.typeParameters;
    const rows = (type: Type): Type => instance(cls, [model, type]);
    if (CHAINING.has(name)) return cls.selfType;
    const results: Record<string, () => Type> = {
      get: () => row,
      earliest: () => row,
      latest: () => row,
      first: () => union([row, noneType()]),
      last: () => union([row, noneType()]),
      create: () => model,
      get_or_create: () => tuple([model, boolType()]),
      update_or_create: () => tuple([model, boolType()]),
      bulk_create: () => known("list", model),
      in_bulk: () => known("dict", ANY, model),
      count: intType,
      update: intType,
      bulk_update: intType,
      exists: boolType,
      contains: boolType,
      delete: () => tuple([intType(), known("dict", strType(), intType())]),
      aggregate: () => known("dict", strType(), ANY),
      values: () => rows(known("dict", strType(), ANY)),
      values_list: () => rows(ANY),
      dates: () => rows(known("datetime.date")),
      datetimes: () => rows(known("datetime.datetime")),
      iterator: () => known("typing.Iterator", row),
      __iter__: () => known("typing.Iterator", row),
      aiterator: () => known("typing.AsyncIterator", row),
      __aiter__: () => known("typing.AsyncIterator", row),
    };
    if (Object.hasOwn(results, name)) return results[name]();
    const isAwaited = name.startsWith("a") && Object.hasOwn(results, name.slice(1));
    return isAwaited ? known("types.CoroutineType", ANY, ANY, results[name.slice(1)]()) : undefined;
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    const [model, row] = cls.typeParameters;
    if (name === "model") return synthesizedVariable(cls, name, () => classOf(model), MemberFlag.Annotated);
    const member = written();
    const given = (type: Type) => [parameter(ParameterKind.PositionalOnly, "key", type)];
    if (name === "__getitem__")
      return synthesizedMethod(cls, name, () =>
        overloaded([
          method(cls, name, given(intType()), row),
          method(cls, name, given(unknownInstance(knownClass("slice"))), cls.selfType),
        ]),
      );
    const result = member && this.resultOf(name);
    return result ? returning(member, result) : member;
  }
}

/** The method as it is written, with this result. Its decorators only guard it. */
function returning(member: Member, returns: Type): Member {
  const definition = member.declarations.findLast(({ source }) => source.kind === SourceKind.Function);
  return definition
    ? { ...member, type: lazy<Type>(() => functionOf(definition).signature().with({ returns }), UNKNOWN) }
    : member;
}

class UntypedManager extends Model {
  private querySet(): InstanceType | undefined {
    const cls = findClass(this.cls.module, QUERY_SET);
    const [model] = this.cls.typeParameters;
    return cls && instance(cls, [model, model]);
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (name === "model")
      return synthesizedVariable(cls, name, () => classOf(cls.typeParameters[0]), MemberFlag.Annotated);
    const member = written();
    const querySet = this.querySet();
    if (!querySet) return member;
    if (member) return name === "get_queryset" || name === "all" ? returning(member, querySet) : member;
    if (cls.name !== "Manager" || name === "all") return undefined;
    return name === "_queryset_class" ? unknownMember(cls, name) : proxyMember(cls, querySet, name);
  }

  override memberNames(): readonly string[] {
    const querySet = this.cls.name === "Manager" ? this.querySet() : undefined;
    return querySet ? proxiedNames(querySet.cls) : [];
  }
}
