/** What a typed dict may hold and derive from, and how its items may differ from those of its bases. */

import type { Declaration } from "../../binding/scope.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import { baseNodes, specialBase } from "../../inference/classes/class-bases.ts";
import { annotatedNames } from "../../inference/classes/class-fields.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { booleanKeyword } from "../../inference/functions/decorators.ts";
import { isItemAssignable, schemaOf } from "../../relations/typed-dicts.ts";
import { ArgumentKind, type ArgumentNode, type CallNode, NodeKind, type Statement } from "../../syntax/nodes.ts";
import { typedDictBase } from "../../synthesis/typed-dicts.ts";
import { stringValue } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type TypedDictItem } from "../../types/class-info.ts";
import { type InstanceType, NEVER, TypeKind } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

const RULE = "typed-dict-definition";

export function checkTypedDict(statement: ClassStatement, inspection: Inspection): void {
  const { cls, node } = statement;
  checkKeywords(node.args, inspection);
  checkBody(node.body.statements, inspection);
  const root = baseNodes(node).find((base) => specialBase(base, statement.declaration) === "TypedDict");
  if (
    root &&
    cls.typeParameters.length > 0 &&
    inspection.minor < 11 &&
    inspection.isFromTyping(root) &&
    inspection.runs(root)
  )
    inspection.refuse("invalid-typed-dict", root, "a `TypedDict` can be generic only since Python 3.11");
  const limit = node.args.find(({ name }) => name === "closed" || name === "extra_items");
  if (root && limit && inspection.minor < 15 && inspection.isFromTyping(root) && inspection.runs(limit)) {
    inspection.refuse(
      "invalid-typed-dict",
      limit,
      `\`typing.TypedDict\` takes \`${limit.name}\` only since Python 3.15`,
      {
        help: "import `TypedDict` from `typing_extensions`",
      },
    );
  }
  const listedBases = baseNodes(node).map((base) => inspection.valueOf(base));
  const twice = listedBases.findIndex(
    (base, index) => base.kind === TypeKind.Class && listedBases.indexOf(base) < index,
  );
  if (twice >= 0) inspection.report(RULE, baseNodes(node)[twice], "this base is listed twice");
  for (const base of cls.header.bases) {
    if (base === typedDictBase()) continue;
    if (base.cls.is(ClassFlag.TypedDict)) checkInheritance(statement, base, inspection);
    else if (!base.cls.is(ClassFlag.UnknownBase)) {
      const message = `a typed dict can derive only from typed dicts and \`Generic\`, not from \`${base.cls.name}\``;
      inspection.refuse("invalid-typed-dict", node.name, message);
    }
  }
}

/** `TypedDict("Name", {"key": int})`. */
export function checkTypedDictCall({ args, callee }: CallNode, inspection: Inspection): void {
  const items = args[1];
  if (items?.kind === ArgumentKind.Keyword && items.name !== "total" && inspection.minor >= 13) {
    const message = "since Python 3.13 the items must be given as a dict, not as keywords";
    inspection.refuse("invalid-typed-dict", items, message, { isSure: inspection.isFromTyping(callee) });
  }
  if (args.length === 1 && args[0].kind === ArgumentKind.Positional && inspection.minor >= 15) {
    const message = "since Python 3.15 the items must be given, if only as `{}`";
    inspection.refuse("invalid-typed-dict", args[0], message, { isSure: inspection.isFromTyping(callee) });
  }
  if (items?.kind !== ArgumentKind.Positional) return;
  checkKeywords(args, inspection);
  if (args[2]?.kind === ArgumentKind.Positional)
    inspection.refuse("invalid-typed-dict", args[2], "`TypedDict` takes only a name and the items by position");
  if (items.value.kind !== NodeKind.Dict) {
    inspection.report(RULE, items, "the items must be written as a dict display");
    return;
  }
  for (const { key, value } of items.value.entries) {
    if (!key || stringValue(inspection.valueOf(key)) === undefined)
      inspection.report(RULE, key ?? value, "a key of a typed dict must be a literal string");
  }
}

function checkKeywords(args: readonly ArgumentNode[], inspection: Inspection): void {
  for (const argument of args) {
    const { kind, name, value } = argument;
    if (kind !== ArgumentKind.Keyword) continue;
    if (name === "total" || name === "closed") {
      if (value.kind !== NodeKind.Constant || (value.value !== "True" && value.value !== "False"))
        inspection.report(RULE, value, `\`${name}\` must be written as \`True\` or \`False\``);
    } else if (name !== "extra_items") {
      const message = `a typed dict takes no keyword \`${name}\``;
      inspection.refuse("invalid-typed-dict", argument, message, { isSure: name !== "metaclass" });
    } else if (keywordValue({ args }, "closed"))
      inspection.report(RULE, argument, "`closed` and `extra_items` exclude each other");
  }
}

function checkBody(statements: readonly Statement[], inspection: Inspection): void {
  for (const statement of statements) {
    if (statement.kind === NodeKind.If) {
      for (const { body } of statement.branches) checkBody(body, inspection);
      checkBody(statement.orElse, inspection);
    } else if (statement.kind === NodeKind.AnnotatedAssign) {
      if (statement.value) inspection.report(RULE, statement.value, "an item of a typed dict cannot have a value");
    } else if (!isFiller(statement)) {
      inspection.report(RULE, "name" in statement ? statement.name : statement, "a typed dict can hold only items");
    }
  }
}

function isFiller(statement: Statement): boolean {
  if (statement.kind !== NodeKind.ExpressionStatement) return statement.kind === NodeKind.Pass;
  return statement.value.kind === NodeKind.String || statement.value.kind === NodeKind.Constant;
}

/** A typed dict must be assignable to each of its bases. */
function checkInheritance(
  { cls, node, declaration }: ClassStatement,
  base: InstanceType,
  inspection: Inspection,
): void {
  const own = cls.source.schema(cls);
  const inherited = schemaOf(base);
  const name = `\`${base.cls.name}\``;
  for (const [key, item] of own.items) {
    const wanted = inherited.items.get(key) ?? inherited.extra;
    if (!wanted || isItemAssignable(item, wanted)) continue;
    const message = inherited.items.has(key)
      ? `the item \`${key}\` conflicts with that of ${name}: ${difference(item, wanted)}`
      : wanted.type === NEVER
        ? `${name} is closed, so \`${key}\` cannot be added`
        : `the item \`${key}\` does not fit the extra items of ${name}: ${difference(item, wanted)}`;
    const written = annotatedNames(declaration).find(({ binding }) => binding?.name === key);
    const isSure =
      written !== undefined &&
      item.isReadOnly &&
      inherited.items.get(key)?.isReadOnly === false &&
      seesReadOnly(written, base.cls, inspection);
    const at = written?.target ?? node.name;
    if (inherited.items.has(key) && !(isSure && inspection.runs(at)))
      inspection.report("typed-dict-override", at, message);
    else inspection.refuse("invalid-typed-dict", at, message, { isSure });
  }
  if (!inherited.extra || !own.extra) return;
  if (booleanKeyword(node, "closed") === false)
    inspection.report(RULE, node.name, `${name} limits its extra items, so a subclass cannot be open`);
  else if (!isItemAssignable(own.extra, inherited.extra))
    inspection.report(
      RULE,
      node.name,
      `the extra items conflict with those of ${name}: ${difference(own.extra, inherited.extra)}`,
    );
}

/** Whether CPython itself compares the qualifiers: `typing` does since 3.13, where the annotations are evaluated. */
function seesReadOnly(item: Declaration, base: ClassInfo, inspection: Inspection): boolean {
  const annotation = annotationNode(item);
  const root = base.node?.args[0]?.value;
  return (
    inspection.minor >= 13 &&
    !item.scope.file.postponesAnnotations &&
    annotation?.kind === NodeKind.Subscript &&
    inspection.isFromTyping(annotation.value) &&
    base.declaration?.scope === inspection.context.scope &&
    root !== undefined &&
    inspection.isFromTyping(root)
  );
}

function difference(item: TypedDictItem, wanted: TypedDictItem): string {
  if (wanted.isRequired && !item.isRequired) return "it must stay required";
  if (wanted.isReadOnly) return `${quoted(item.type)} is not assignable to ${quoted(wanted.type)}`;
  if (item.isReadOnly) return "what is mutable cannot become read-only";
  if (item.isRequired !== wanted.isRequired) return "what can be deleted cannot become required";
  return `what is mutable must keep the type ${quoted(wanted.type)}`;
}
