/** The value of each member of an enum, against `__new__`, `__init__`, the data type and `_value_`. */

import type { Declaration } from "../../binding/scope.ts";
import { assignedNode } from "../../binding/scope.ts";
import { type Argument, positional } from "../../calls/arguments.ts";
import { findDeclared, findInClass } from "../../datamodel/lookup.ts";
import { type Context, evaluateIn } from "../../inference/context.ts";
import { operandOf } from "../../inference/expressions/expressions.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { memberValue } from "../../synthesis/enums.ts";
import { isKnown, isNone, stringValue } from "../../types/build.ts";
import { type ClassInfo, type Member, MemberFlag } from "../../types/class-info.ts";
import { shapeOf } from "../../types/substitute.ts";
import { type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { quoted } from "../phrases.ts";
import { misfitOf } from "./implicit-calls.ts";
import { definedAt, type Inspection } from "./inspection.ts";

export interface WrittenMember {
  readonly name: string;
  readonly declaration: Declaration;
  /** What the body assigns. */
  readonly value: Type;
}

function sourceMethods(cls: ClassInfo, name: string): Member[] {
  return cls.mro.flatMap(({ cls: owner }) => (owner.standardName ? [] : (owner.ownMember(name) ?? [])));
}

export function hasSourceMethod(cls: ClassInfo, name: string): boolean {
  return sourceMethods(cls, name).length > 0;
}

export function checkEnumValues(cls: ClassInfo, members: readonly WrittenMember[], inspection: Inspection): void {
  const allocators = sourceMethods(cls, "__new__");
  const initialiser = findInClass(cls, "__init__");
  // A decorator on the enum itself runs after the members are made.
  const isWrittenLater = initialiser?.owner === cls && initialiser.flags & MemberFlag.Synthesized;
  // Among several inherited allocators, `Enum` does not choose by the MRO.
  const hooks = [
    ...(allocators.length === 1 || allocators[0]?.owner === cls ? [allocators[0]] : []),
    ...(initialiser && !initialiser.owner.standardName && !isWrittenLater ? [initialiser] : []),
  ];
  for (const member of members) {
    if (hooks.length > 0) checkHooks(cls, member, hooks, inspection);
    else if (allocators.length === 0) checkDeclaredValue(cls, member, inspection);
    if (allocators.length === 0) checkDataType(cls, member, inspection);
  }
  if (inspection.minor < 13 || hasSourceMethod(cls, "_generate_next_value_") || cls.derivesFromKnown("enum.StrEnum"))
    return;
  const text = members.findIndex(({ value }) => stringValue(value) !== undefined);
  const automatic = text < 0 ? undefined : members.slice(text).find(({ value }) => isKnown(value, "enum.auto"));
  if (automatic) {
    const message = `\`auto()\` cannot count on from the string of \`${members[text].name}\``;
    inspection.refuse("invalid-enum", automatic.declaration.target, message);
  }
}

const NEVER_TUPLES = ["int", "float", "complex", "bool", "str", "bytes", "list", "dict", "set", "types.NoneType"];

/** A tuple is spread over the parameters. Null if it is not known whether the value is one. */
function argumentsFor(cls: ClassInfo, { declaration, value }: WrittenMember, context: Context): Argument[] | null {
  const node = assignedNode(declaration);
  if (!node || value.kind !== TypeKind.Instance) return null;
  if (node.kind === NodeKind.Tuple && node.items.every(({ kind }) => kind !== NodeKind.Starred)) {
    const operands = node.items.map((item) => operandOf(item, context));
    return operands.map((operand) => positional(isKnown(operand.type, "enum.auto") ? UNKNOWN : operand));
  }
  if (isKnown(value, "enum.auto")) return hasSourceMethod(cls, "_generate_next_value_") ? null : [positional(UNKNOWN)];
  const shape = shapeOf(value);
  if (shape) return shape.variadic < 0 ? shape.items.map((item) => positional(item)) : null;
  return NEVER_TUPLES.includes(value.cls.standardName) ? [positional(operandOf(node, context))] : null;
}

function checkHooks(cls: ClassInfo, member: WrittenMember, hooks: readonly Member[], inspection: Inspection): void {
  const { name, declaration } = member;
  const source = declaration.source;
  // A tuple data type gets the value whole, and an unpacking gives each name only a part.
  if (cls.derivesFromKnown("tuple") || ("targets" in source.node && !source.node.targets.includes(declaration.target)))
    return;
  evaluateIn(declaration.scope, (context) => {
    const args = argumentsFor(cls, member, context);
    for (const hook of hooks) {
      const misfit = args && misfitOf(hook, cls, args);
      if (!misfit) continue;
      const label = `${hook.owner.name}.${hook.name}`;
      inspection.refuse("invalid-enum", declaration.target, `for the member \`${name}\`, \`${label}\` ${misfit.text}`, {
        isSure: misfit.isSure,
        notes: definedAt(label, hook.declarations[0]),
      });
      return;
    }
  });
}

function checkDeclaredValue(cls: ClassInfo, { name, declaration, value }: WrittenMember, inspection: Inspection): void {
  const declared = findDeclared(cls, "_value_");
  if (!declared || declared.owner.standardName || !(declared.flags & MemberFlag.Annotated)) return;
  const node = assignedNode(declaration);
  const expected = declared.type();
  if (!node || isAssignable(memberValue(cls, value), expected)) return;
  if (evaluateIn(declaration.scope, (context) => isAssignable(operandOf(node, context).typeFor(expected), expected)))
    return;
  const message = `the value of \`${name}\` is ${quoted(value)}, and \`_value_\` is declared as ${quoted(expected)}`;
  inspection.report("enum-definition", node, message);
}

function checkDataType(cls: ClassInfo, { name, declaration, value }: WrittenMember, inspection: Inspection): void {
  const text = stringValue(value);
  const isNumber = isKnown(value, "int") || isKnown(value, "float") || isKnown(value, "bool");
  const isWord = text !== undefined && !/\p{Nd}/u.test(text);
  const problem = cls.derivesFromKnown("enum.StrEnum")
    ? (isNumber || isNone(value)) && "is not a string"
    : cls.derivesFromKnown("int") && (isWord || isNone(value)) && "cannot be made an `int`";
  const isExact = assignedNode(declaration)?.kind !== NodeKind.Call;
  if (problem)
    inspection.refuse("invalid-enum", declaration.target, `the value of \`${name}\` ${problem}`, { isSure: isExact });
}
