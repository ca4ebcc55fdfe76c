/** Where `Final`, `ClassVar` and the marking decorators may stand. */

import { type Declaration, ScopeKind } from "../../binding/scope.ts";
import { abstractMembers, isMarkedAbstract } from "../../datamodel/abstract.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { enclosingClass } from "../../inference/annotations/special-forms.ts";
import { ownAnnotation, qualifiersOf } from "../../inference/declarations.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { type AnnotatedAssignNode, NodeKind } from "../../syntax/nodes.ts";
import { nodesAround } from "../../syntax/walk.ts";
import { ClassFlag, MemberFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { freeVariables } from "../../types/substitute.ts";
import { quoted } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

export function checkQualifiers(node: AnnotatedAssignNode, declaration: Declaration, inspection: Inspection): void {
  const { type, qualifiers } = ownAnnotation(declaration);
  const isFinal = (qualifiers & MemberFlag.Final) !== 0;
  const problem = isFinal ? finalProblem(node, declaration, inspection) : null;
  if (problem) inspection.report("qualifier-definition", node.target, problem);
  if (!(qualifiers & MemberFlag.ClassVar) || declaration.scope.kind !== ScopeKind.Class) return;
  const variable = type && freeVariables(type).find(({ definition }) => definition.form !== "Self");
  if (variable) {
    const message = `a \`ClassVar\` is shared by all specialisations, so it cannot use ${quoted(variable)}`;
    inspection.report("qualifier-definition", node.annotation, message);
  }
  const cls = enclosingClass(declaration.scope);
  if (isFinal && cls && !cls.traits.dataclass && !cls.traits.hasOtherDecorator && !cls.is(ClassFlag.UnknownBase))
    inspection.report(
      "qualifier-definition",
      node.annotation,
      "`ClassVar` and `Final` go together only in a dataclass",
    );
}

const INITIALISERS = ["__init__", "__new__", "__post_init__"];

function finalProblem(node: AnnotatedAssignNode, declaration: Declaration, inspection: Inspection): string | null {
  const { scope, binding } = declaration;
  if (!node.value && ownAnnotation(declaration).type === null) return "`Final` needs a value or a type in brackets";
  if (binding === null) {
    const isInitialiser = scope.node?.kind === NodeKind.FunctionDef && INITIALISERS.includes(scope.node.name.name);
    return isInitialiser ? null : "an attribute can be declared `Final` only in the class body or in `__init__`";
  }
  if (binding.declarations.length > 1 || scope.execution.hasLoop) {
    const around = nodesAround(node, scope.file.tree.statements).filter(
      ({ start }) => start > (scope.node?.start ?? -1),
    );
    if (around.some(({ kind }) => kind === NodeKind.For || kind === NodeKind.While))
      return "a `Final` name cannot be declared in a loop";
    // Declarations in branches may exclude each other.
    const earlier = binding.declarations.slice(0, binding.declarations.indexOf(declaration));
    if (around.length === 1 && earlier.some((one) => qualifiersOf(one) & MemberFlag.Final))
      return `\`${binding.name}\` is already declared \`Final\``;
  }
  if (inspection.isStub || binding.isHidden || binding.declarations.some((one) => one.givesValue)) return null;
  const cls = scope.kind === ScopeKind.Class ? enclosingClass(scope) : null;
  if (cls === null)
    return inspection.runs(node) ? `\`${binding.name}\` is \`Final\`, and is never given a value` : null;
  const isBuilt = ClassFlag.Protocol | ClassFlag.NamedTuple | ClassFlag.TypedDict | ClassFlag.UnknownBase;
  if (cls.is(isBuilt) || cls.traits.dataclass || cls.traits.hasOtherDecorator) return null;
  const writes = attributeWrites(scope).get(binding.name) ?? [];
  if (writes.some(({ method }) => INITIALISERS.includes(method.name.name)) || !inspection.runs(node)) return null;
  return `\`${binding.name}\` is \`Final\`, and neither the class body nor \`__init__\` gives it a value`;
}

export function checkFunctionMarks({ owner, flags, node }: FunctionDefinition, inspection: Inspection): void {
  if (owner === null && flags & FunctionFlag.Final)
    inspection.report("qualifier-definition", node.name, "`@final` applies only to classes and methods");
  if (owner === null && flags & FunctionFlag.Override)
    inspection.report("qualifier-definition", node.name, "`@override` applies only to methods");
}

/** Nothing can derive from it to supply what it lacks. */
export function checkFinalClass({ cls, node }: ClassStatement, inspection: Inspection): void {
  const missing =
    cls.traits.isFinal && !cls.is(ClassFlag.Protocol) && !inspection.isStub
      ? abstractMembers(cls).filter(isMarkedAbstract)
      : [];
  if (missing.length > 0)
    inspection.report(
      "qualifier-definition",
      node.name,
      `\`${cls.name}\` is final, and leaves ${listed(missing.map(({ name }) => name))} abstract`,
    );
}
