/** The calls of Django's own functions: the fields that their arguments name, and the types that they really give. */

import { construct } from "../../datamodel/construction.ts";
import { allMemberNames, findMember } from "../../datamodel/lookup.ts";
import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import { forwardingCall } from "../../inference/classes/forwarding.ts";
import type { LibraryCall } from "../../inference/classes/libraries.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import { moduleOf } from "../../query/modules.ts";
import type { ArgumentNode, Expression, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { classOf, known } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { classValue, unknownInstance } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type ClassType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { ancestorNamed, ancestorsOf, findClass } from "../toolkit/classes.ts";
import { reportFault } from "../toolkit/model.ts";
import { bodyOf, calledName, definitionName, lastPart, textOf, textSpan, wordSet } from "../toolkit/reading.ts";
import { MODEL, modelNamed, userType } from "./apps.ts";
import { Query, stepFrom } from "./lookups.ts";
import { managerFrom, modelOfInstance, modelServedBy } from "./managers.ts";
import { isProperty } from "./members.ts";
import { type DjangoModel, djangoModelOf } from "./model.ts";
import { keyedRows, listedRows } from "./rows.ts";
import { MANAGER, QUERY_SET } from "./untyped.ts";

const FILTERS = wordSet("filter exclude get get_or_create update_or_create");
const NAMING = wordSet("order_by values values_list only defer distinct earliest latest");
const ANNOTATING = wordSet("annotate alias values values_list");
const EXPRESSIONS = wordSet("F Count Sum Avg Min Max StdDev Variance Lower Upper Length");

/** These leave the names that a query knows as they are. */
const NEUTRAL =
  wordSet(`all none filter exclude order_by distinct reverse select_related prefetch_related only defer using
  select_for_update`);

export function djangoCall(call: LibraryCall): Type | undefined {
  const { name, receiver, context } = call;
  const last = lastPart(name);
  // What `lazy` makes, as for `gettext_lazy`, has all the methods of the type that it stands for.
  if (call.result.kind === TypeKind.Instance && call.result.cls.name === "__proxy__") return UNKNOWN;
  if (name === "django.contrib.auth.get_user_model") return classOf(userType(moduleOf(context.scope)));
  if (last === "get_model" && name.startsWith("django.apps.")) return modelByLabel(call);
  if (name.startsWith("django.shortcuts.")) return shortcut(call, last.replace(/^aget/, "get"));
  if (receiver && name === "save") return checkOverriddenSave(call, modelOfInstance(receiver));
  if (!receiver || !name.startsWith("django.db.models.")) return undefined;
  if (last === "as_manager" || last === "from_queryset") return madeManager(call, receiver);
  // The awaitable twin of a method takes what it does.
  const plain = last.replace(/^a(?=get|create|update|save|refresh|bulk|earliest|latest|aggregate)/, "");
  if (name.startsWith(`${MODEL}.`)) return checkSaved(call, modelOfInstance(receiver), plain);
  const model = modelServedBy(receiver);
  if (!model) return undefined;
  const { callee } = call.node;
  const query = (): Query =>
    new Query(model, callee.kind === NodeKind.Attribute ? annotationsOf(callee.value, call, model) : null);
  if (context.findings) checkQuery(call, query(), plain);
  if (last === "values") return keyedRows(call, model);
  return last === "values_list" ? listedRows(call, model) : undefined;
}

function report({ context, node }: LibraryCall, fault: ModelFault | undefined): void {
  if (fault) reportFault(context.site(node), fault);
}

function positionalNodes({ node }: LibraryCall): Expression[] {
  return node.args.filter(({ kind }) => kind === ArgumentKind.Positional).map(({ value }) => value);
}

function checkQuery(call: LibraryCall, query: Query, name: string): void {
  const { node } = call;
  const { model } = query;
  const strings = positionalNodes(call);
  if (FILTERS.has(name))
    checkFilter(
      call,
      query,
      node.args,
      name.endsWith("_or_create") ? ["defaults", "create_defaults", "through_defaults"] : [],
    );
  if (name.endsWith("_or_create")) checkDefaults(call, model);
  if (name === "create") checkCreation(call, model);
  if (name === "update")
    for (const { name: field, start } of node.args)
      checkStoredName(call, model, field, { start, end: start + field.length }, "FieldDoesNotExist");
  if (name === "bulk_update")
    checkStoredNames(call, model, keywordValue(node, "fields") ?? strings[1], "FieldDoesNotExist");
  if (name === "select_related" || name === "prefetch_related")
    for (const one of strings) report(call, relationFault(query, one, name));
  if (ANNOTATING.has(name) || name === "aggregate") {
    // One annotation may refer to another of the same call.
    const wider = new Query(model, null);
    for (const { value } of node.args) checkExpressions(call, wider, value);
    if (NAMING.has(name))
      for (const one of strings) report(call, (node.args.length > strings.length ? wider : query).orderingFault(one));
  } else if (NAMING.has(name)) {
    const raises = name === "only" || name === "defer" ? "FieldDoesNotExist" : "FieldError";
    for (const fault of strings.flatMap((one) => query.orderingFault(one) ?? [])) report(call, { ...fault, raises });
  }
  if (name === "update") for (const { value } of node.args) checkExpressions(call, query, value);
}

function checkFilter(call: LibraryCall, query: Query, args: readonly ArgumentNode[], except: readonly string[]): void {
  for (const { kind, name, start, value } of args) {
    if (except.includes(name)) continue;
    if (kind === ArgumentKind.Keyword) report(call, query.pathFault(name, { start, end: start + name.length }));
    checkExpressions(call, query, value);
  }
}

/** Looks into `Q(...)`, `F("...")` and the aggregates, and through the operators that join them. */
function checkExpressions(call: LibraryCall, query: Query, node: Expression): void {
  if (node.kind === NodeKind.Binary) for (const side of [node.left, node.right]) checkExpressions(call, query, side);
  if (node.kind === NodeKind.Unary) checkExpressions(call, query, node.operand);
  const name = node.kind === NodeKind.Call ? calledName({ node, scope: call.context.scope }) : "";
  if (node.kind !== NodeKind.Call || !name.startsWith("django.db.models.")) return;
  const [first] = node.args;
  if (lastPart(name) === "Q") checkFilter(call, query, node.args, ["_connector", "_negated"]);
  else if (EXPRESSIONS.has(lastPart(name)) && first?.kind === ArgumentKind.Positional) {
    if (first.value.kind === NodeKind.String && first.value.value !== "*")
      report(call, query.orderingFault(first.value));
    for (const { value } of node.args) checkExpressions(call, query, value);
  }
}

function checkCreation(call: LibraryCall, model: DjangoModel): void {
  const { args, node, context } = call;
  const keywords = args.filter(({ kind, name }) => kind === ArgumentKind.Keyword && name !== "through_defaults");
  if (model.initialiser()) construct(anySubclass(model.cls), keywords, context.site(node));
}

function checkDefaults(call: LibraryCall, model: DjangoModel): void {
  const defaults = keywordValue(call.node, "defaults");
  for (const { key } of defaults?.kind === NodeKind.Dict ? defaults.entries : []) {
    if (key?.kind === NodeKind.String && !isProperty(model.cls, key.value))
      checkStoredName(call, model, key.value, textSpan(key), "FieldError");
  }
}

function checkStoredNames(
  call: LibraryCall,
  model: DjangoModel,
  list: Expression | null | undefined,
  raises: string,
): void {
  const items = list && "items" in list ? list.items : [];
  for (const item of items)
    if (item.kind === NodeKind.String) checkStoredName(call, model, item.value, textSpan(item), raises);
}

function checkStoredName(call: LibraryCall, model: DjangoModel, name: string, at: Span, raises: string): void {
  if (name === "" || stepFrom(model, name)) return;
  const misspelt = { name, candidates: () => model.fieldNames() };
  report(
    call,
    model.fault(at, raises, `\`${model.cls.name}\` has no field \`${name}\``, { problem: "unknown-field", misspelt }),
  );
}

function checkSaved(call: LibraryCall, model: DjangoModel | null, name: string): undefined {
  if (model && call.context.findings && name === "save")
    checkStoredNames(call, model, keywordValue(call.node, "update_fields"), "ValueError");
}

/** An override that hands its keywords on leaves `update_fields` to Django. */
function checkOverriddenSave(call: LibraryCall, model: DjangoModel | null): undefined {
  if (!model || !keywordValue(call.node, "update_fields")) return;
  const overrides = ancestorsOf(model.cls).flatMap((one) =>
    libraryOf(one.module) ? [] : (bodyOf(one).get("save") ?? []),
  );
  if (overrides.every(forwardingCall)) checkSaved(call, model, "save");
}

/** `select_related` follows relations by their names in queries, and `prefetch_related` follows attributes. */
function relationFault(query: Query, node: Expression, method: string): ModelFault | undefined {
  if (node.kind !== NodeKind.String) return undefined;
  const { model } = query;
  const [name] = node.value.split("__");
  const at = textSpan(node);
  const isJoin = method === "select_related";
  const field = model.field(name);
  if (field?.kind === "value" || (isJoin && field?.kind === "many-to-many")) {
    const message =
      field.kind === "value" ? `\`${name}\` is no relation` : `\`${name}\` holds many objects, so it cannot be joined`;
    return model.fault(at, isJoin ? "FieldError" : "ValueError", message, { problem: "use" });
  }
  if (isJoin) return query.orderingFault(node);
  if (findMember(model.cls, name)) return undefined;
  const misspelt = { name, candidates: () => allMemberNames(model.cls) };
  const span = { start: at.start, end: Math.min(at.end, at.start + name.length) };
  return model.fault(span, "AttributeError", `\`${model.cls.name}\` has no relation \`${name}\``, {
    problem: "unknown-field",
    misspelt,
  });
}

/** The annotations of a query that is written out from a plain manager on. Null for any other. */
function annotationsOf(node: Expression, call: LibraryCall, model: DjangoModel): Set<string> | null {
  const managers = [...model.managers().values()];
  if (!managers.every((manager) => manager && fullNameOf(manager) === MANAGER)) return null;
  const names = new Set<string>();
  let link = node;
  for (; link.kind === NodeKind.Call && link.callee.kind === NodeKind.Attribute; link = link.callee.value) {
    const isAnnotating = ANNOTATING.has(link.callee.name);
    if (!isAnnotating && !NEUTRAL.has(link.callee.name)) return null;
    for (const { kind, name, value } of isAnnotating ? link.args : []) {
      if (kind === ArgumentKind.Keyword) names.add(name);
      else if (value.kind !== NodeKind.String) return null;
    }
  }
  const owner = link.kind === NodeKind.Attribute ? evaluatedMeaningOf(link.value, call.context.scope) : null;
  return owner?.is === "class" &&
    owner.cls === model.cls &&
    link.kind === NodeKind.Attribute &&
    model.managers().has(link.name)
    ? names
    : null;
}

function madeManager({ name, args, context }: LibraryCall, receiver: Type): Type | undefined {
  const classIn = (type: Type | undefined) =>
    type?.kind === TypeKind.Class && type.instance.kind === TypeKind.Instance ? type.instance.cls : undefined;
  const isInstance = lastPart(name) === "as_manager";
  const querySet = classIn(isInstance ? receiver : args[0]?.operand.type);
  const manager = isInstance ? findClass(moduleOf(context.scope), MANAGER) : classIn(receiver);
  if (!querySet || !manager || !ancestorNamed(querySet, QUERY_SET) || querySet.is(ClassFlag.UnknownBase))
    return UNKNOWN;
  const made = managerFrom(manager, querySet);
  return isInstance ? unknownInstance(made) : classValue(made);
}

function modelByLabel({ node, context }: LibraryCall): Type | undefined {
  // The registry that a migration is given holds the models as they once were.
  const registry =
    node.callee.kind === NodeKind.Attribute ? definitionName({ node: node.callee.value, scope: context.scope }) : "";
  if (registry !== "django.apps.registry.apps") return undefined;
  const parts = node.args.map(({ value }) => textOf({ node: value, scope: context.scope }));
  const cls = parts.includes(undefined) ? null : modelNamed(parts.join("."), moduleOf(context.scope));
  return cls && djangoModelOf(cls) ? classValue(cls) : undefined;
}

function shortcut(call: LibraryCall, name: string): Type | undefined {
  const first = call.args[0]?.kind === ArgumentKind.Positional ? call.args[0].operand.type : undefined;
  if (!first || (name !== "get_object_or_404" && name !== "get_list_or_404")) return undefined;
  const model = first.kind === TypeKind.Class ? modelOfInstance(first.instance) : modelServedBy(first);
  if (!model) return undefined;
  if (call.context.findings) checkFilter(call, new Query(model, null), call.node.args.slice(1), []);
  if (model.root.module.isStub) return undefined;
  const row = first.kind === TypeKind.Class ? first.instance : unknownInstance(model.cls);
  const found = name === "get_object_or_404" ? row : known("list", row);
  return lastPart(call.name) === name ? found : known("types.CoroutineType", ANY, ANY, found);
}

function anySubclass(cls: ClassInfo): ClassType {
  return classOf(unknownInstance(cls)) as ClassType;
}
