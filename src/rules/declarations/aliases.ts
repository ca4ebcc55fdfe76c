/** `NewType` and type aliases: what they may be made of, and that they are no bases. */

import { headerScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { deferredMeaningOf, isExplicitAlias, type Meaning, meaningOf } from "../../inference/annotations/meanings.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import { valueTypeScope } from "../../inference/annotations/type-values.ts";
import { boundVariable, keywordValue, variablesIn } from "../../inference/annotations/type-variables.ts";
import { baseNodes, headOf } from "../../inference/classes/class-bases.ts";
import { type CallNode, type Expression, type NameNode, NodeKind } from "../../syntax/nodes.ts";
import { findNode } from "../../syntax/walk.ts";
import { markerOf } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { Contains, type Type, TypeKind } from "../../types/type.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

export function checkNewType(call: CallNode, inspection: Inspection): void {
  const written = call.args[1]?.value;
  const problem = written && unfitBase(typeOf(written, valueTypeScope(inspection.context, null, "allow")));
  if (problem) inspection.report("alias-definition", written, `the base of a \`NewType\` cannot be ${problem}`);
}

function unfitBase(base: Type): string | null {
  if (base.kind === TypeKind.Unknown) return null;
  if (base.contains & Contains.TypeVar) return "generic";
  if (base.kind === TypeKind.Class) return null;
  if (base.kind === TypeKind.Any) return "`Any`";
  if (base.kind === TypeKind.Union) return "a union";
  if (base.kind !== TypeKind.Instance || markerOf(base)) return "anything but a class";
  if (base.literal !== undefined) return "a literal type";
  if (base.cls.is(ClassFlag.Protocol)) return "a protocol";
  return base.cls.is(ClassFlag.TypedDict) ? "a typed dict" : null;
}

/** `TypeAliasType("Name", value, type_params=(T,))`. */
export function checkAliasCall(call: CallNode, target: NameNode | null, inspection: Inspection): void {
  const { scope } = inspection.context;
  const listed = keywordValue(call, "type_params");
  if (listed && listed.kind !== NodeKind.Tuple)
    inspection.report("alias-definition", listed, "`type_params` must be written as a tuple of type variables");
  for (const item of listed?.kind === NodeKind.Tuple ? listed.items : []) {
    const { is } = deferredMeaningOf(item, scope);
    if (is !== "typeVar" && is !== "type" && is !== "undefined")
      inspection.report("alias-definition", item, "`type_params` holds only type variables");
  }
  const variables = (listed?.kind === NodeKind.Tuple ? listed.items : []).flatMap((item) => {
    const meaning = deferredMeaningOf(item, scope);
    return meaning.is === "typeVar" ? meaning.definition : [];
  });
  if (listed && new Set(variables).size < variables.length)
    inspection.report("alias-definition", listed, "`type_params` lists a type variable twice");
  else if (listed && variables.filter(({ form }) => form === "TypeVarTuple").length > 1)
    inspection.report("alias-definition", listed, "`type_params` can hold only one `TypeVarTuple`");
  else if (listed && variables.some((one) => boundVariable(one, scope)))
    inspection.report("alias-definition", listed, "`type_params` lists a variable that an enclosing definition binds");
  const value = keywordValue(call, "value") ?? call.args[1]?.value;
  if (!value || !target || inspection.isStub || scope.lookUp(target.name)?.declarations.length !== 1) return;
  const use = findNode(value, (node) => node.kind === NodeKind.Name && node.name === target.name);
  if (use) {
    inspection.report("alias-definition", use, `\`${target.name}\` is read before the call defines it`, {
      help: "put the reference in quotes",
    });
  }
}

export function checkExplicitAlias(declaration: Declaration, inspection: Inspection): void {
  const { source, scope } = declaration;
  const value = scope.parent && source.kind === SourceKind.Annotated ? source.node.value : null;
  if (!value || !isExplicitAlias(declaration)) return;
  for (const definition of variablesIn([value], scope)) {
    const outer = boundVariable(definition, scope);
    if (!outer) continue;
    const message = `an alias cannot use \`${definition.name}\`, which \`${outer.scopeName}\` already binds`;
    inspection.report("alias-definition", value, message);
  }
}

const FORMS_WITHOUT_CLASS = ["Union", "Optional", "Literal"];

export function checkAliasBases({ node, declaration }: ClassStatement, inspection: Inspection): void {
  for (const base of baseNodes(node)) {
    const what = describeNonClass(meaningOf(headOf(base), headerScope(declaration), inspection.isStub), base);
    if (what)
      inspection.report(inspection.runs(base) ? "invalid-base" : "alias-definition", base, `${what}, not a class`);
  }
}

function describeNonClass(meaning: Meaning, base: Expression): string | null {
  if (meaning.is === "class" && meaning.cls.is(ClassFlag.NewType)) return `\`${meaning.cls.name}\` is a \`NewType\``;
  // A union of one member is that member.
  const isCollapsible = base.kind === NodeKind.Subscript && base.index.kind !== NodeKind.Tuple;
  if (
    meaning.is === "special" &&
    FORMS_WITHOUT_CLASS.includes(meaning.name) &&
    !(meaning.name === "Union" && isCollapsible)
  )
    return `\`${meaning.name}\` is a special form`;
  return meaning.is === "alias" && meaning.definition.isObject
    ? `\`${meaning.definition.name}\` is an alias object`
    : null;
}
