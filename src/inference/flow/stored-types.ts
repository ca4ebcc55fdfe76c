/** What a name holds just after it is assigned. */

import { type Declaration, isImport, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { classOf, isNone, markerOf } from "../../types/build.ts";
import { expand } from "../../types/substitute.ts";
import { ANY, Contains, isDynamic, isFunction, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, isLoose, looseUnion, mapUnion, membersOf } from "../../types/unions.ts";
import { pinLiterals, widen } from "../../types/widen.ts";
import { enclosingClass } from "../annotations/special-forms.ts";
import type { Context } from "../context.ts";
import { bindingType, declaredType, definitionType, isPlaceholder } from "../declarations.ts";
import { functionOf } from "../functions/functions.ts";
import { parameterInBody } from "../functions/receivers.ts";
import { execute } from "./assignments.ts";
import { specialisedFor } from "./class-tests.ts";
import { withLaterItems } from "./filled-containers.ts";

/** The value that a declaration assigns, running its statement if that has not been done. */
export function assignedType(declaration: Declaration, context: Context): Type {
  const { state } = context;
  const known = state.recall(state.tables.assigned, declaration) ?? definitionType(declaration);
  if (known) return known;
  const { source, scope } = declaration;
  if (source.kind === SourceKind.Parameter) {
    if (!scope.declaration) return UNKNOWN;
    const type = context.chosen(parameterInBody(functionOf(scope.declaration), source.node));
    return (type === UNKNOWN && state.assumptions?.parameter(scope.declaration, source.node)) || type;
  }
  execute(source, context.silent.within(scope));
  // Only a capture in a case that cannot match is left without a value.
  return state.recall(state.tables.assigned, declaration) ?? (source.kind === SourceKind.Case ? NEVER : UNKNOWN);
}

/** What a name holds just after `declaration`. */
export function storedType(declaration: Declaration, context: Context): Type {
  const assigned = assignedType(declaration, context);
  const { binding, source, target } = declaration;
  if (binding === null) return assigned;
  // A class that stands in for one that failed to import is only a sketch of it.
  if (source.kind === SourceKind.Class && declaration.isFallback && binding.declarations.length > 1)
    return looseUnion([assigned, UNKNOWN]);
  if (assigned === UNKNOWN && isImport(declaration)) return importThatWorks(declaration) ?? assigned;
  const imitated = source.kind === SourceKind.Function ? importThatWorks(declaration) : undefined;
  if (imitated && isFunction(imitated)) return imitated;
  if (source.kind >= SourceKind.Parameter) return assigned;
  if (holdsFieldSpecifier(declaration)) return UNKNOWN;
  const declared = context.chosen(declaredType(binding, target.start));
  if (binding.declarations.length > 1 && isExcused(declaration) && !(declared && isAssignable(assigned, declared)))
    return looseUnion([declared ?? assigned, UNKNOWN]);
  if (declared && (isPlaceholder(declaration) || (assigned === ANY && source.kind === SourceKind.Annotated)))
    return declared;
  const stored = declared ? narrowToAssigned(declared, assigned) : withLaterItems(declaration, assigned);
  // A call in between may run the function that gives it its real value.
  return binding.isAssignedElsewhere && isNone(stored) && binding.scope === declaration.scope
    ? looseUnion([stored, bindingType(binding)])
    : stored;
}

/** A fallback that does not resolve is for another version of Python, if the import that it stands in for does. */
function importThatWorks({ isFallback, binding }: Declaration): Type | undefined {
  const [first] = isFallback && binding ? binding.declarations : [];
  return first && isImport(first) && !first.isFallback ? definitionType(first) : undefined;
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
function isExcused({ source }: Declaration): boolean {
  return source.kind === SourceKind.Assign && source.node.isIgnored;
}

/** Like `narrowToAssigned`, where `held` may itself come from values, as an attribute's type does. */
export function narrowInferred(held: Type, assigned: Type): Type {
  return held === UNKNOWN && !isNone(assigned) ? assigned : narrowToAssigned(held, assigned);
}

function narrowToAssigned(declared: Type, assigned: Type): Type {
  if (declared === assigned || isDynamic(declared)) return declared;
  // The first value of a module's variable does not bind those that others assign.
  const whole = expand(declared.contains & Contains.Fresh ? widen(declared) : declared);
  // The value may be any member, and the program may know which.
  const unsure = (value: Type): Type => (whole.kind === TypeKind.Union ? looseUnion([whole, value]) : whole);
  if (isDynamic(assigned)) return isLoose(whole) ? assigned : unsure(assigned);
  // The mismatch is reported once, and not again at each use.
  if (!isAssignable(assigned, whole)) return whole.kind === TypeKind.Union ? unsure(whole) : declared;
  return mapUnion(assigned, (member) => {
    // Beside `None`, an `Any` stands for the rest of what is declared.
    if (member === ANY && !isLoose(assigned) && membersOf(assigned).some(isNone))
      return filterUnion(whole, (one) => !isNone(one));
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
