/** What a name holds just after it is assigned. */

import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { classOf, isNone, markerOf } from "../../types/build.ts";
import { expand } from "../../types/substitute.ts";
import { ANY, Contains, isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isLoose, looseUnion, mapUnion, membersOf } from "../../types/unions.ts";
import { pinLiterals, widen } from "../../types/widen.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import type { Context } from "../context.ts";
import { bindingType, declaredType, definitionType } from "../declarations.ts";
import { functionOf } from "../functions/functions.ts";
import { moduleOf } from "../program.ts";
import { execute } from "./assignments.ts";
import { specialisedFor } from "./class-tests.ts";

/** The value that a declaration assigns, running its statement if that has not been done. */
export function assignedType(declaration: Declaration, context: Context): Type {
  const { assigned } = context.state;
  const known = assigned.get(declaration) ?? definitionType(declaration);
  if (known) return known;
  const { source, scope } = declaration;
  if (source.kind === SourceKind.Parameter)
    return scope.declaration ? functionOf(scope.declaration).parameterType(source.node) : UNKNOWN;
  execute(source, context.silent.within(scope));
  // Only a capture in a case that cannot match is left without a value.
  return assigned.get(declaration) ?? (source.kind === SourceKind.Case ? NEVER : UNKNOWN);
}

/** What a name holds just after `declaration`. */
export function storedType(declaration: Declaration, context: Context): Type {
  const assigned = assignedType(declaration, context);
  const { binding, source, target } = declaration;
  if (binding === null) return assigned;
  // A class that stands in for one that failed to import is only a sketch of it.
  if (source.kind === SourceKind.Class && declaration.isFallback && binding.declarations.length > 1)
    return looseUnion([assigned, UNKNOWN]);
  if (source.kind >= SourceKind.Parameter) return assigned;
  if (holdsFieldSpecifier(declaration)) return UNKNOWN;
  const declared = declaredType(binding, target.start);
  if (binding.declarations.length > 1 && isExcused(declaration) && !(declared && isAssignable(assigned, declared)))
    return looseUnion([declared ?? assigned, UNKNOWN]);
  const stored = declared ? narrowToAssigned(declared, assigned, false) : assigned;
  // A call in between may run the function that gives it its real value.
  return binding.isAssignedElsewhere && isNone(stored) && binding.scope === declaration.scope
    ? looseUnion([stored, bindingType(binding)])
    : stored;
}

/** In the body of its class, a field is still the object that describes it, as `@name.default` relies on. */
function holdsFieldSpecifier({ source, scope }: Declaration): boolean {
  if (
    scope.kind !== ScopeKind.Class ||
    source.kind !== SourceKind.Annotated ||
    source.node.value?.kind !== NodeKind.Call
  )
    return false;
  return enclosingClass(scope)?.traits.dataclass?.isStandard === false;
}

/** `# type: ignore` on an assignment says that the name holds more than the types show. */
function isExcused({ source, scope }: Declaration): boolean {
  if (source.kind !== SourceKind.Assign) return false;
  const { text } = moduleOf(scope);
  const { end } = source.node;
  return text.charCodeAt(end) === SPACE && /^ *# *type: *ignore/.test(text.slice(end, end + 24));
}

const SPACE = 32;

/** `isInferred`: `declared` may itself come from values, as an attribute's type does. */
export function narrowToAssigned(declared: Type, assigned: Type, isInferred: boolean): Type {
  if (declared === assigned || declared.kind === TypeKind.Any) return declared;
  if (declared === UNKNOWN) return isInferred && !isNone(assigned) ? assigned : declared;
  const whole = expand(declared);
  // The value may be any member, and the program may know which.
  const unsure = (value: Type): Type => (whole.kind === TypeKind.Union ? looseUnion([whole, value]) : whole);
  if (isDynamic(assigned)) return isLoose(whole) ? assigned : unsure(assigned);
  // The mismatch is reported once, and not again at each use.
  if (!isAssignable(assigned, whole)) return whole.kind === TypeKind.Union ? unsure(whole) : declared;
  return mapUnion(assigned, (member) => {
    if (isDynamic(member)) return unsure(member);
    const anyClass =
      member.kind === TypeKind.Class && !member.isExact
        ? membersOf(whole).find((one) => one === classOf(ANY))
        : undefined;
    if (anyClass) return anyClass;
    if (member.kind !== TypeKind.Instance) return markerOf(whole) === "TypeForm" ? whole : member;
    if (markerOf(whole) === "TypeForm") return whole;
    if (member.contains & Contains.Fresh && !isAssignable(widen(member), whole)) return pinLiterals(member);
    if (member.args.length === 0 || isLoose(whole) || (member.shape && !(member.contains & Contains.Gradual)))
      return member;
    // The declared arguments say more than those of the value, which may be unsolved.
    const fits = (one: Type): boolean => one.kind === TypeKind.Instance && isAssignable(member, one);
    const sameClass = membersOf(whole).find((one) => fits(one) && "cls" in one && one.cls === member.cls);
    if (sameClass)
      return (member.contains | sameClass.contains) & (Contains.Gradual | Contains.Fresh) ? sameClass : member;
    const wider =
      member.contains & Contains.Unknown &&
      membersOf(whole).find((one) => fits(one) && "args" in one && one.args.length > 0);
    return wider && wider.kind === TypeKind.Instance ? specialisedFor(member, wider) : member;
  });
}
