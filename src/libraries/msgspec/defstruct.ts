/** The class that `msgspec.defstruct` makes. */

import { fixedMembers, syntheticClass } from "../../datamodel/class-header.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import type { LibraryCall } from "../../inference/classes/libraries.ts";
import { variableScope } from "../../inference/declarations.ts";
import { perAnalysis } from "../../query/database.ts";
import { Memo } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ParameterKind } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { noneType, parameter } from "../../types/build.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { classValue } from "../../types/substitute.ts";
import type { Parameter, Type } from "../../types/type.ts";
import { ANY, TypeKind, UNKNOWN } from "../../types/type.ts";
import { unknownMember } from "../toolkit/model.ts";
import type { Written } from "../toolkit/reading.ts";
import { argumentsNamed, callOptions, flagOf, itemsIn, mayBeSet, textOf } from "../toolkit/reading.ts";

const classesByCall = perAnalysis(() => new Memo<CallNode, Type>());

export function definedStruct({ node, result, context: { scope } }: LibraryCall): Type {
  return classesByCall().of(node, () => structFrom({ node, scope }, result));
}

function structFrom(call: Written<CallNode>, declared: Type): Type {
  const options = callOptions(call);
  const [name, listed] = argumentsNamed(call, "name", "fields");
  const entries = itemsIn(listed)?.map((entry) => itemsIn(entry) ?? [entry]);
  const isPlain = !options.isOpen && !options.values.has("bases") && !options.values.has("namespace");
  const root = declared.kind === TypeKind.Class ? declared.instance : undefined;
  if (!isPlain || root?.kind !== TypeKind.Instance || !entries?.every(([first]) => textOf(first))) return UNKNOWN;
  const kind = flagOf(options, "kw_only") ? ParameterKind.KeywordOnly : ParameterKind.Standard;
  const parameters = (): Parameter[] =>
    entries.map(([field, type, value]) =>
      parameter(
        kind,
        textOf(field) ?? "",
        type ? typeOf(type.node, variableScope(type.scope, null)) : ANY,
        value !== undefined,
      ),
    );
  const members = fixedMembers((cls) => [
    ...parameters().map((one) => synthesizedVariable(cls, one.name, () => one.type, MemberFlag.Annotated)),
    synthesizedMethod(cls, "__init__", () => method(cls, "__init__", parameters(), noneType())),
    ...(mayBeSet(options, "order") ? ["__lt__", "__le__", "__gt__", "__ge__"] : []).map((one) =>
      unknownMember(cls, one),
    ),
  ]);
  return classValue(syntheticClass(textOf(name) ?? root.cls.name, moduleOf(call.scope), () => [root], 0, members));
}
