/** The bases and names that `EnumType` refuses. */

import { bodyScope } from "../../binding/bind.ts";
import { assignedNode, type Declaration, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { secondPositional } from "../../inference/annotations/factories.ts";
import { constantKey, listedNames } from "../../inference/classes/class-fields.ts";
import { assignedValue, ownAnnotation } from "../../inference/declarations.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { type CallNode, NodeKind } from "../../syntax/nodes.ts";
import { canBeMemberName, isReservedName } from "../../synthesis/enums.ts";
import { isKnown } from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { isDynamic, UNKNOWN } from "../../types/type.ts";
import { checkEnumValues, hasSourceMethod, type WrittenMember } from "./enum-values.ts";
import { type ClassStatement, definedAt, type Inspection } from "./inspection.ts";

const RULE = "invalid-enum";

export function checkEnum(statement: ClassStatement, inspection: Inspection): void {
  const { cls } = statement;
  const members = writtenMembers(cls);
  for (const { name, declaration } of members) {
    if (ownAnnotation(declaration).type === null) continue;
    inspection.report("enum-definition", declaration.target, `the member \`${name}\` cannot have an annotation`, {
      help: "annotate `_value_` to give the type of the values",
    });
  }
  // Another metaclass may have other rules.
  if (cls.is(ClassFlag.UnknownMetaclass) || !cls.header.metaclass?.cls.standardName) return;
  checkBases(statement, inspection);
  checkEnumValues(cls, members, inspection);
  if (inspection.isStub) return;
  checkNames(statement, members, inspection);
  checkOrder(statement, members, inspection);
  checkUnique(statement, members, inspection);
}

/** Those whose value is not known may be descriptors, and are left out. */
function writtenMembers(cls: ClassInfo): WrittenMember[] {
  return [...cls.source.enumMembers(cls).keys()].flatMap((name) => {
    const declaration = cls.ownMember(name)?.declarations.find((one) => one.givesValue);
    const value = (declaration && assignedValue(declaration)) ?? UNKNOWN;
    return declaration && (cls.module.isStub || !isDynamic(value)) ? { name, declaration, value } : [];
  });
}

function checkBases({ cls, node }: ClassStatement, inspection: Inspection): void {
  const { bases } = cls.header;
  const hasMembers = (base: ClassInfo): boolean =>
    base.node ? writtenMembers(base).length > 0 : base.source.enumMembers(base).size > 0;
  const closed = cls.mro.slice(1).find((entry) => hasMembers(entry.cls))?.cls;
  const last = bases[bases.length - 1].cls;
  if (closed) {
    inspection.refuse(RULE, node.name, `\`${closed.name}\` has members, and cannot be extended`, {
      notes: definedAt(closed.name, closed.declaration),
    });
  } else if (!last.is(ClassFlag.Enum) && bases.some((base) => base.cls.is(ClassFlag.Enum))) {
    inspection.refuse(RULE, node.name, `the enum must be the last base, after \`${last.name}\``);
  } else if (bases.length === 1 && last.knownAs === "enum.ReprEnum")
    inspection.refuse(RULE, node.name, "`ReprEnum` must be mixed with a data type");
}

function isConstant(declaration: Declaration): boolean {
  const node = assignedNode(declaration);
  return node !== null && constantKey(node) !== null;
}

function checkNames(
  { node, declaration }: ClassStatement,
  members: readonly WrittenMember[],
  inspection: Inspection,
): void {
  const { bindings } = bodyScope(declaration);
  const alwaysRuns = ({ source }: Declaration): boolean => node.body.statements.some((one) => one === source.node);

  const valued = (name: string): Declaration[] =>
    bindings.get(name)?.declarations.filter((one) => one.givesValue) ?? [];
  const memberNames = new Set(members.map(({ name }) => name));
  for (const name of bindings.keys()) {
    const [first, second] = valued(name);
    if (first && isReservedName(name, node.name.name, inspection.minor))
      inspection.refuse(RULE, first.target, `\`Enum\` reserves names like \`${name}\` for itself`);
    const replacesMethod =
      first?.source.kind === SourceKind.Function &&
      second &&
      isConstant(second) &&
      canBeMemberName(name, node.name.name);
    if (!memberNames.has(name) && !replacesMethod) continue;
    if (name === "mro") inspection.refuse(RULE, first.target, "`mro` cannot be the name of a member");
    if (second && alwaysRuns(first)) inspection.refuse(RULE, second.target, `\`${name}\` is already defined`);
  }
  const [generator] = valued("_generate_next_value_");
  const automatic = members.find(({ value }) => isKnown(value, "enum.auto"));
  if (generator && automatic && automatic.declaration.target.start < generator.target.start)
    inspection.refuse(RULE, generator.target, "`_generate_next_value_` must be defined before the first `auto()`");
  const [ignore] = valued("_ignore_");
  const ignoredNode = ignore && assignedNode(ignore);
  for (const name of (ignoredNode && listedNames(ignoredNode)) || []) {
    const [earlier] = valued(name);
    if (earlier && isConstant(earlier) && earlier.target.start < ignore.target.start)
      inspection.refuse(RULE, ignore.target, `\`_ignore_\` names \`${name}\`, which is already a member`);
  }
}

/** For each alias, the member that it stands for. Null if the values do not show which are aliases. */
function aliasesOf(cls: ClassInfo, members: readonly WrittenMember[]): Map<string, string> | null {
  if (hasSourceMethod(cls, "__new__") || hasSourceMethod(cls, "__init__")) return null;
  const aliases = new Map<string, string>();
  const byValue = new Map<string, string>();
  let last: number | null = countsByOne(cls) ? 0 : null;
  for (const { name, declaration, value } of members) {
    const node = assignedNode(declaration);
    const counted = last !== null && isKnown(value, "enum.auto") ? String(last + 1) : null;
    const key = counted ?? (node && constantKey(node));
    // Versions differ on whether `auto()` follows the last number or the highest.
    last = last !== null && key !== null && Number(key) >= last ? Number(key) : null;
    const isAliasByName = node?.kind === NodeKind.Name && cls.source.enumMembers(cls).has(node.name);
    const original = isAliasByName ? node.name : key && byValue.get(key);
    if (original) aliases.set(name, original);
    else if (key) byValue.set(key, name);
  }
  return aliases;
}

function countsByOne(cls: ClassInfo): boolean {
  return findInClass(cls, "_generate_next_value_")?.owner.knownAs === "enum.Enum" && !cls.derivesFromKnown("enum.Flag");
}

function checkOrder({ cls }: ClassStatement, members: readonly WrittenMember[], inspection: Inspection): void {
  const declaration = cls.ownMember("_order_")?.declarations[0];
  const node = declaration && assignedNode(declaration);
  const stated = node && listedNames(node);
  if (!stated?.length || members.length !== cls.source.enumMembers(cls).size || cls.derivesFromKnown("enum.Flag"))
    return;
  if (aliasesOf(cls, members)?.size !== 0 || !members.every((member) => isConstant(member.declaration))) return;
  const names = members.map(({ name }) => name);
  if (stated.join() !== names.join())
    inspection.refuse(
      RULE,
      node ?? members[0].declaration.target,
      `\`_order_\` differs from the members, which are ${listed(names)}`,
    );
}

function checkUnique({ cls, node }: ClassStatement, members: readonly WrittenMember[], inspection: Inspection): void {
  const aliases = inspection.decorator(node, "enum.unique") && aliasesOf(cls, members);
  for (const { name, declaration } of aliases ? members : []) {
    const original = aliases?.get(name);
    if (original)
      inspection.refuse(
        RULE,
        declaration.target,
        `\`${name}\` has the value of \`${original}\`, which \`@unique\` forbids`,
      );
  }
}

/** `Enum("Name", "A B")`. */
export function checkEnumCall(call: CallNode, inspection: Inspection): void {
  const node = secondPositional(call);
  const names = node && node.kind !== NodeKind.Dict ? listedNames(node) : undefined;
  if (!node || !names) return;
  const twice = names.find((name, index) => names.indexOf(name) < index);
  const reserved = names.find((name) => name === "mro" || isReservedName(name, "", inspection.minor));
  if (twice) inspection.refuse(RULE, node, `\`${twice}\` is already defined`);
  else if (reserved) inspection.refuse(RULE, node, `\`${reserved}\` cannot be the name of a member`);
}
