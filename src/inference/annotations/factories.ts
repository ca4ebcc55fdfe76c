/** Calls that define a type: type variables, `NewType`, aliases, sentinels, named tuples, typed dicts and enums. */

import type { Scope } from "../../binding/scope.ts";
import { syntheticClass } from "../../datamodel/class-header.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { storesIn } from "../../index/stores.ts";
import { perAnalysis } from "../../query/database.ts";
import { Memo } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ArgumentKind, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { enumClass } from "../../synthesis/enums.ts";
import { namedTupleClass, plainField, renamedFields } from "../../synthesis/named-tuples.ts";
import { typedDictClass, typedDictItem } from "../../synthesis/typed-dicts.ts";
import {
  concatenate,
  fixedShape,
  intType,
  known,
  literal,
  noneType,
  stringValue,
  strType,
  withPayload,
} from "../../types/build.ts";
import { ClassFlag, type TypedDictItem, type TypedDictSchema } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import { classValue, shapeOf } from "../../types/substitute.ts";
import { ANY, type InstanceType, NamedValue, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { union } from "../../types/unions.ts";
import { extraItemOf, listedNames } from "../classes/class-fields.ts";
import type { Context } from "../context.ts";
import { argumentsOf } from "../expressions/call-expressions.ts";
import { infer, operandOf } from "../expressions/expressions.ts";
import { booleanKeyword } from "../functions/decorators.ts";
import { pastConstants } from "../written-values.ts";
import { Alias, aliasFromCall, aliasObject } from "./aliases.ts";
import { annotationOf, ITEM_QUALIFIERS, typeOf } from "./type-expressions.ts";
import { checkVariableParts, keywordValue, partScope, partsOfCall, variableFromCall } from "./type-variables.ts";

/** What each call defined, so that it is one type however often the call is evaluated. */
const defined = perAnalysis(() => new Memo<CallNode, Type>());

export function factoryCall(knownAs: string, callee: Type, node: CallNode, context: Context): Type | undefined {
  const isEnum =
    callee.kind === TypeKind.Class && node.args.length >= 1 && callee.isExact && isEmptyEnum(callee.instance);
  if (isEnum && node.args.length === 1) {
    // An enum of the user's own may get its members from a metaclass, or answer through `_missing_`.
    if (instanceOf(callee).cls.standardName && node.args[0].kind === ArgumentKind.Positional)
      context.report({ kind: "enum-call", at: node });
    return undefined;
  }
  const factory = isEnum ? enumFromCall : FACTORIES.get(knownAs);
  if (factory === undefined) return undefined;
  const earlier = defined().get(node);
  if (earlier && context.findings === null) return earlier;
  const mark = defined().begin();
  const first = node.args[0]?.value;
  if (first && context.findings && node.args[0].kind === ArgumentKind.Positional) checkName(first, knownAs, context);
  const name =
    (first?.kind === NodeKind.String ? first.value : first && stringValue(infer(first, context))) ?? "<unnamed>";
  const made = factory({ node, name, callee, context, scope: context.scope });
  const type = defined().get(node) ?? defined().set(node, made, mark);
  // Only now does the alias's own name lead to it, which shows a cycle.
  const alias = type.kind === TypeKind.Instance && type.payload?.is === "alias" ? type.payload.definition : null;
  if (alias instanceof Alias && context.findings) alias.check(context.findings);
  return type;
}

interface FactoryCall {
  readonly node: CallNode;
  readonly name: string;
  readonly callee: Type;
  readonly context: Context;
  readonly scope: Scope;
}

const FACTORIES = new Map<string, (call: FactoryCall) => Type>([
  ["typing.TypeVar", (call) => typeVariable(call, "TypeVar")],
  ["typing.ParamSpec", (call) => typeVariable(call, "ParamSpec")],
  ["typing.TypeVarTuple", (call) => typeVariable(call, "TypeVarTuple")],
  ["typing.NewType", newType],
  ["typing.TypeAliasType", aliasType],
  ["typing.Sentinel", sentinel],
  ["sentinel", sentinel],
  ["typing.NamedTuple", typedNamedTuple],
  ["collections.namedtuple", untypedNamedTuple],
  ["typing.TypedDict", typedDict],
]);

function checkName(node: Expression, factory: string, context: Context): void {
  const actual = infer(node, context.silent);
  if (factory !== "collections.namedtuple" && !isAssignable(actual, strType()))
    context.report({ kind: "mismatch", at: node, role: "type-name", name: "", actual, expected: strType() });
}

function instanceOf(callee: Type): InstanceType {
  return callee.kind === TypeKind.Class && callee.instance.kind === TypeKind.Instance
    ? callee.instance
    : known("object");
}

/** Checks the number and names of the arguments against the stub. The values are type expressions. */
function checkShape({ node, callee, context }: FactoryCall): void {
  if (context.findings === null || context.scope.file.isStub) return;
  callValue(
    callee,
    argumentsOf(node.args, context.silent).map((argument) => argument.withType(ANY)),
    context.site(node),
  );
}

export const VARIANCE_KEYWORDS = ["covariant", "contravariant", "infer_variance"];

function typeVariable(call: FactoryCall, form: "TypeVar" | "ParamSpec" | "TypeVarTuple"): Type {
  const { node, context, scope } = call;
  // The specification gives a `TypeVarTuple` a variance, which the stub of its backport does not have yet.
  const isBackport = form === "TypeVarTuple" && instanceOf(call.callee).cls.module.name === "typing_extensions";
  const args = isBackport ? node.args.filter(({ name }) => !VARIANCE_KEYWORDS.includes(name)) : node.args;
  checkShape({ ...call, node: { ...node, args } });
  if (context.findings) checkVariableParts(partsOfCall(node, form), scope, context.findings);
  return withPayload(instanceOf(call.callee), { is: "typeVar", definition: variableFromCall(node, form, scope) });
}

function newType(call: FactoryCall): Type {
  const { node, name, context, scope } = call;
  checkShape(call);
  const written = node.args[1]?.value;
  if (!written) return UNKNOWN;
  const base = typeOf(written, partScope(scope, context.findings));
  const isClass = base.kind === TypeKind.Instance;
  const cls = syntheticClass(
    name,
    moduleOf(scope),
    () => (isClass ? [base] : []),
    ClassFlag.NewType | (isClass ? 0 : ClassFlag.UnknownBase),
  );
  return withPayload(instanceOf(call.callee), { is: "newType", cls });
}

function aliasType(call: FactoryCall): Type {
  checkShape(call);
  const alias = aliasFromCall(call.node, call.name, call.scope);
  return alias ? aliasObject(alias) : UNKNOWN;
}

function sentinel(call: FactoryCall): Type {
  checkShape(call);
  return literal(instanceOf(call.callee).cls, new NamedValue(call.name, true, () => UNKNOWN));
}

export function itemsOf(node: Expression | null | undefined): readonly Expression[] | undefined {
  return node?.kind === NodeKind.List || node?.kind === NodeKind.Tuple ? node.items : undefined;
}

/** `[("name", value), ...]`; undefined if any name is not known. */
function namedPairs(node: Expression | undefined, context: Context): [string, Expression][] | undefined {
  const pairs =
    node?.kind === NodeKind.Dict
      ? node.entries.map(({ key, value }) => (key ? [key, value] : undefined))
      : itemsOf(node)?.map(itemsOf);
  const named = pairs?.flatMap((pair): [string, Expression][] => {
    const name = pair?.length === 2 ? stringValue(infer(pair[0], context)) : undefined;
    return pair && name !== undefined ? [[name, pair[1]]] : [];
  });
  return named?.length === pairs?.length ? named : undefined;
}

function keywordPairs(node: CallNode, except: readonly string[] = []): [string, Expression][] {
  return node.args
    .filter(({ kind, name }) => kind === ArgumentKind.Keyword && !except.includes(name))
    .map(({ name, value }) => [name, value]);
}

export function secondPositional({ args }: CallNode): Expression | undefined {
  return args[1]?.kind === ArgumentKind.Keyword ? undefined : args[1]?.value;
}

function typedNamedTuple({ node, name, context, scope }: FactoryCall): Type {
  const listed = secondPositional(node);
  const pairs = listed ? namedPairs(listed, context) : keywordPairs(node);
  if (!pairs) return UNKNOWN;
  if (context.findings) for (const [, type] of pairs) annotationOf(type, partScope(scope, context.findings), 0);
  return classValue(
    namedTupleClass(name, moduleOf(scope), (cls) =>
      pairs.map(([field, type]) => plainField(cls, field, typeOf(type, partScope(scope, null)))),
    ),
  );
}

/** Written out, held in constants, joined with `+` or split from a string. */
function fieldNames(written: Expression, home: Scope, depth = 0): string[] | undefined {
  const { node, scope } = pastConstants(written, home);
  const namesIn = (part: Expression): string[] | undefined =>
    depth < MAX_PARTS ? fieldNames(part, scope, depth + 1) : undefined;
  if (node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute)
    return node.callee.name === "split" && node.args.length === 0 ? namesIn(node.callee.value) : undefined;
  if (node.kind !== NodeKind.Binary || node.operator !== "+") return listedNames(node);
  // Two strings may join in the middle of a name.
  if (pastConstants(node.right, scope).node.kind === NodeKind.String) return undefined;
  const [left, right] = [namesIn(node.left), namesIn(node.right)];
  return left && right && [...left, ...right];
}

const MAX_PARTS = 6;

function untypedNamedTuple({ node, name, callee, context, scope }: FactoryCall): Type {
  if (context.findings) callValue(callee, argumentsOf(node.args, context), context.site(node));
  const listed = keywordValue(node, "field_names") ?? secondPositional(node);
  const names = listed && fieldNames(listed, scope);
  const defaults = keywordValue(node, "defaults");
  const defaultCount = defaults ? (itemsOf(defaults) ?? shapeOf(infer(defaults, context.silent))?.items)?.length : 0;
  if (!names) return UNKNOWN;
  const fields = booleanKeyword(node, "rename") ? renamedFields(names) : names;
  // Code from before `defaults` existed sets them on `__new__` afterwards.
  const firstDefault = storesIn(moduleOf(scope), "__defaults__").onOthers
    ? 0
    : fields.length - (defaultCount ?? fields.length);
  return classValue(
    namedTupleClass(name, moduleOf(scope), (cls) =>
      fields.map((field, index) => plainField(cls, field, UNKNOWN, index >= firstDefault)),
    ),
  );
}

function typedDict({ node, name, context, scope }: FactoryCall): Type {
  const listed = secondPositional(node);
  const pairs = listed ? namedPairs(listed, context) : keywordPairs(node, ["total", "closed", "extra_items"]);
  if (!pairs) return UNKNOWN;
  const schema = (findings: Finding[] | null): TypedDictSchema => {
    const inner = partScope(scope, findings);
    const items = pairs.map(([key, annotation]): [string, TypedDictItem] => {
      const { type, qualifiers } = annotationOf(annotation, inner, ITEM_QUALIFIERS);
      return [key, typedDictItem(type ?? UNKNOWN, qualifiers, booleanKeyword(node, "total") ?? true)];
    });
    return { items: new Map(items), extra: extraItemOf(node, inner) };
  };
  const type = classValue(typedDictClass(name, moduleOf(scope), () => schema(null)));
  if (context.findings) schema(context.findings);
  return type;
}

function isEmptyEnum(type: Type): boolean {
  return (
    type.kind === TypeKind.Instance && type.cls.is(ClassFlag.Enum) && type.cls.source.enumMembers(type.cls).size === 0
  );
}

/** Text, names, pairs of a name and a value, or a mapping from names. */
function checkMemberNames(listed: Expression, context: Context): void {
  const pair = concatenate([fixedShape(strType(), ANY)]);
  const expected = union([
    known("typing.Iterable", union([strType(), pair, known("list", ANY)])),
    known("typing.Mapping", strType(), ANY),
    noneType(),
  ]);
  const actual = operandOf(listed, context).typeFor(expected);
  if (!isAssignable(actual, expected))
    context.report({ kind: "mismatch", at: listed, role: "members", name: "", actual, expected });
}

function enumFromCall({ node, name, callee, context, scope }: FactoryCall): Type {
  const base = instanceOf(callee);
  const listed = keywordValue(node, "names") ?? secondPositional(node);
  if (listed && context.findings) checkMemberNames(listed, context);
  const extra = node.args[2];
  if (extra?.kind === ArgumentKind.Positional) context.report({ kind: "enum-call", at: extra });
  const automatic = base.cls.derivesFromKnown("str") ? strType() : intType();
  const names = listed?.kind === NodeKind.Dict ? undefined : listed && listedNames(listed);
  const values =
    names?.map((member): [string, Type] => [member, automatic]) ??
    namedPairs(listed, context)?.map(([member, value]): [string, Type] => [member, infer(value, context)]);
  return values ? classValue(enumClass(name, moduleOf(scope), base, new Map(values))) : UNKNOWN;
}
