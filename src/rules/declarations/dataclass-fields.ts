/** The fields of a dataclass one by one: their specifiers, defaults and converters. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName } from "../../binding/origins.ts";
import { assignedNode, type Scope, SourceKind } from "../../binding/scope.ts";
import { positional } from "../../calls/arguments.ts";
import { callValue } from "../../datamodel/invoke.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { itemsOf, secondPositional } from "../../inference/annotations/factories.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import { annotatedNames, annotationRole } from "../../inference/classes/class-fields.ts";
import { specifierCall } from "../../inference/classes/dataclass-fields.ts";
import { annotationNode } from "../../inference/declarations.ts";
import { typeIn } from "../../inference/expressions/expressions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { ArgumentKind, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { identifierProblem } from "../../synthesis/named-tuples.ts";
import { isNone } from "../../types/build.ts";
import { ClassFlag, type ClassInfo, type DataclassOptions, type Field } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import { isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

const RULE = "invalid-dataclass";

/** Whether the source shows if the field has a default and how it is passed. A helper may return any `field()`. */
export function hasPlainDefault({ declaration, owner }: Field): boolean {
  const value = declaration && assignedNode(declaration);
  const options = owner.traits.dataclass;
  if (!declaration || !value || !options) return true;
  const call = specifierCall(value, declaration.scope, options);
  if (call) {
    return call.args.every(({ kind, name, value: given }) => {
      if (name === "init" || name === "kw_only") return given.kind === NodeKind.Constant;
      return kind !== ArgumentKind.DoubleStar && !isMissing(given, declaration.scope);
    });
  }
  if (value.kind === NodeKind.Call) return typeIn(declaration.scope, value.callee).kind === TypeKind.Class;
  return !isDynamic(typeIn(declaration.scope, value));
}

export function checkFields(
  { cls, declaration }: ClassStatement,
  options: DataclassOptions,
  inspection: Inspection,
): void {
  const scope = bodyScope(declaration);
  for (const field of cls.source.fields(cls)) {
    const value = field.declaration && assignedNode(field.declaration);
    if (!value) continue;
    const call = specifierCall(value, scope, options);
    if (call && field.hasConverter) checkConverter(field, call, scope, inspection);
    if (!options.isStandard) continue;
    if (call) checkSpecifier(field, call, scope, inspection);
    const fallback = call ? keywordValue(call, "default") : value;
    const made = fallback && field.role === "field" ? classMadeBy(fallback, scope) : null;
    if (fallback && made && isMutable(made, inspection.minor)) {
      inspection.refuse(RULE, fallback, `the default of \`${field.name}\` is a mutable \`${made.name}\``, {
        help: "use `field(default_factory=...)`, so that instances do not share it",
      });
    }
  }
  if (!options.isStandard) return;
  const markers = annotatedNames(declaration).filter((one) => {
    const annotation = annotationNode(one);
    return annotation && annotationRole(annotation, scope) === "keyword-only-marker";
  });
  if (markers.length > 1) inspection.refuse(RULE, markers[1].target, "`KW_ONLY` can stand only once in a class");
  for (const [name, { declarations }] of scope.bindings) {
    const last = declarations.at(-1);
    if (!last || declarations.some(({ source }) => source.kind !== SourceKind.Assign)) continue;
    if (specifierCall(assignedNode(last), scope, options))
      inspection.refuse(RULE, last.target, `\`${name}\` is a field, and has no annotation`, {
        isSure: !cls.traits.hasOtherDecorator,
      });
  }
}

function isMissing(node: Expression, scope: Scope): boolean {
  return originalName(node, scope) === "MISSING";
}

function checkSpecifier({ name, role }: Field, call: CallNode, scope: Scope, inspection: Inspection): void {
  const given = (keyword: string): Expression | null => {
    const value = keywordValue(call, keyword);
    return value && isMissing(value, scope) ? null : value;
  };
  const factory = given("default_factory");
  const kind = role === "init-only" ? "an `InitVar`" : "a `ClassVar`";
  if (factory && given("default"))
    inspection.refuse(RULE, call, `\`${name}\` cannot have both \`default\` and \`default_factory\``);
  else if (factory && role !== "field")
    inspection.refuse(RULE, factory, `\`${name}\` is ${kind}, and cannot have a \`default_factory\``);
  if (role === "class-variable" && keywordValue(call, "kw_only"))
    inspection.refuse(RULE, call, `\`${name}\` is ${kind}, and cannot have \`kw_only\``);
}

function checkConverter(field: Field, call: CallNode, scope: Scope, inspection: Inspection): void {
  const node = keywordValue(call, "converter");
  const converter = node && typeIn(scope, node);
  if (!node || converter?.kind !== TypeKind.Callable || converter.returns === null) return;
  const result = callValue(converter, [positional(UNKNOWN)], SILENT);
  if (isAssignable(result, field.type)) return;
  const message = `the converter returns ${quoted(result)}, and \`${field.name}\` is declared as ${quoted(field.type)}`;
  inspection.report("dataclass-definition", node, message);
}

/** The very class of the value, where the expression shows it. */
function classMadeBy(node: Expression, scope: Scope): ClassInfo | null {
  switch (node.kind) {
    case NodeKind.List:
    case NodeKind.Set:
    case NodeKind.Dict:
    case NodeKind.Comprehension: {
      const type = typeIn(scope, node);
      return type.kind === TypeKind.Instance ? type.cls : null;
    }
    case NodeKind.Call: {
      const callee = typeIn(scope, node.callee);
      const made = callee.kind === TypeKind.Class && callee.isExact ? typeIn(scope, node) : UNKNOWN;
      const isAllocatedPlainly =
        made.kind === TypeKind.Instance && findInClass(made.cls, "__new__")?.owner.standardName;
      return isAllocatedPlainly ? made.cls : null;
    }
    case NodeKind.Name: {
      const binding = scope.lookUp(scope.mangle(node.name));
      const only = binding?.declarations.length === 1 && !binding.isHidden ? binding.declarations[0] : null;
      const value = only && assignedNode(only);
      const isUnpacked = only?.source.kind === SourceKind.Assign && !only.source.node.targets.includes(only.target);
      return only && value && value.kind !== NodeKind.Name && !isUnpacked ? classMadeBy(value, only.scope) : null;
    }
    default:
      return null;
  }
}

/** Since Python 3.11, whatever is unhashable counts as mutable. */
function isMutable(cls: ClassInfo, minor: number): boolean {
  if (findInClass(cls, "__get__") || cls.is(ClassFlag.UnknownBase | ClassFlag.UnknownMetaclass)) return false;
  if (minor < 11) return (["list", "dict", "set"] as const).some((name) => cls.derivesFromKnown(name));
  const hash = findInClass(cls, "__hash__");
  if (!hash || !isNone(hash.type()) || cls.header.metaclass?.cls.standardName === "") return false;
  return cls.mro.every(({ cls: { traits, module, standardName } }) => {
    const isPlain = traits.dataclass === null || (traits.dataclass.isStandard && traits.dataclass.isLiteral);
    return standardName !== "" || (isPlain && !traits.hasOtherDecorator && !module.isStub);
  });
}

/** `make_dataclass("Name", ["x", ("y", int)])`. */
export function checkDataclassCall(call: CallNode, inspection: Inspection): void {
  const seen = new Set<string>();
  for (const item of itemsOf(keywordValue(call, "fields") ?? secondPositional(call)) ?? []) {
    const name = itemsOf(item)?.[0] ?? item;
    if (name.kind !== NodeKind.String) continue;
    const problem = seen.has(name.value) ? "is listed twice" : identifierProblem(name.value);
    if (problem) inspection.refuse(RULE, name, `the field \`${name.value}\` ${problem}`);
    seen.add(name.value);
  }
}
