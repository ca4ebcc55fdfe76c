/** Whether the attribute that a test replaces exists. */

import { isDunder } from "../../binding/scope.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { allMemberNames, findMember } from "../../datamodel/lookup.ts";
import type { Context } from "../../inference/context.ts";
import { moduleType } from "../../inference/declarations.ts";
import { exportOf } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import type { Span } from "../../syntax/nodes.ts";
import { isNone, pastVariable } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { reporterFor, subclassesOf } from "../toolkit/model.ts";
import { isAssignedFromOutside } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import { textOf, textSpan, typeOfValue } from "../toolkit/reading.ts";
import { isSlipOf } from "../toolkit/uses.ts";

export interface Patching {
  readonly context: Context;
  readonly library: string;
  /** A module takes the name of a builtin, which it does not have. */
  readonly addsBuiltins: boolean;
}

/** `"package.module.Class.name"`. A first part that is not found may be installed elsewhere, or put in `sys.modules`. */
export function checkDottedTarget(target: Written, patching: Patching): void {
  const text = textOf(target) ?? "";
  const [first, ...rest] = text.split(/[.:]/);
  const root = /^[\w.:]+$/.test(text) ? loader().resolve(moduleOf(target.scope), 0, first) : undefined;
  let owners: Type[] = root ? [moduleType(root)] : [];
  const whole = textSpan(target.node);
  let start = whole.start + first.length + 1;
  for (const name of rest) {
    // A package may bind a name to something other than its submodule, and the libraries differ on which is meant.
    const found = owners.flatMap((owner) => {
      const submodule = owner.kind === TypeKind.Module ? loader().submodule(owner.module, name) : undefined;
      return [
        ...(submodule ? [moduleType(submodule)] : []),
        ...[findAttribute(owner, name)].filter((one) => one !== undefined),
      ];
    });
    if (found.length === 0) {
      const at = whole === target.node ? whole : { start, end: start + name.length };
      if (owners.length > 0 && owners.every((owner) => surelyLacks(owner, name, patching)))
        report(owners[0], name, at, patching);
      return;
    }
    owners = [...new Set(found)];
    start += name.length + 1;
  }
}

export function checkNamedAttribute(target: Written, attribute: Written | undefined, patching: Patching): void {
  const name = textOf(attribute);
  if (attribute && name !== undefined) checkAttribute(typeOfValue(target), name, textSpan(attribute.node), patching);
}

export function checkAttribute(owner: Type, name: string, at: Span, patching: Patching): void {
  const members = membersOf(pastVariable(owner)).filter((one) => !isNone(one));
  const lacks = (one: Type): boolean => findAttribute(one, name) === undefined && surelyLacks(one, name, patching);
  if (members.length > 0 && members.every(lacks)) report(members[0], name, at, patching);
}

/** For a name that its type lacks: nothing else can explain it. */
function surelyLacks(owner: Type, name: string, { context, addsBuiltins }: Patching): boolean {
  const asker = moduleOf(context.scope);
  if (isDunder(name) || isAssignedFromOutside(asker, name)) return false;
  if (owner.kind === TypeKind.Module) {
    const builtins = addsBuiltins ? loader().standard("builtins") : undefined;
    if (builtins && exportOf(builtins, name)) return false;
    const source = owner.module.isStub ? loader().implementation(owner.module) : owner.module;
    return source ? exportOf(source, name) === undefined : stubLacks(owner.module, owner, name);
  }
  const cls = classOfOwner(owner);
  if (!cls || cls.is(ClassFlag.Protocol) || cls.knownAs === "object") return false;
  const ancestors = ancestorsOf(cls).filter(({ knownAs }) => knownAs !== "object");
  if (ancestors.some(({ traits, module }) => traits.hasOtherDecorator && !module.isStub)) return false;
  if (ancestors.some(({ module }) => module.isStub && !stubLacks(module, owner, name))) return false;
  const isExact = owner.kind === TypeKind.Class && owner.isExact;
  if (isExact) return true;
  // The value may be of a subclass, and those of an installed class are not all in sight.
  if (cls.module.origin !== Origin.Project) return isSlipOf(name, namesOf(owner));
  return !subclassesOf(cls).some((other) => findMember(other, name));
}

/** A stub leaves out private names and imports. */
function stubLacks(stub: SourceModule, owner: Type, name: string): boolean {
  if (name.startsWith("_") || fileOf(stub).scope.bindings.has(name) || loader().standard(name)) return false;
  return isSlipOf(name, namesOf(owner)) || (stub.origin === Origin.Typeshed && !loader().standardMentions(name));
}

function classOfOwner(owner: Type): ClassInfo | undefined {
  const value = owner.kind === TypeKind.Class ? pastVariable(owner.instance) : owner;
  return value.kind === TypeKind.Instance && value.payload === null ? value.cls : undefined;
}

function namesOf(owner: Type): string[] {
  const cls = classOfOwner(owner);
  return [
    ...(owner.kind === TypeKind.Module ? fileOf(owner.module).scope.bindings.keys() : cls ? allMemberNames(cls) : []),
  ];
}

function report(owner: Type, name: string, at: Span, { context, library }: Patching): void {
  const cls = classOfOwner(owner);
  const isOnInstances = owner.kind === TypeKind.Class && cls && findMember(cls, name);
  const subject =
    owner.kind === TypeKind.Module
      ? `the module \`${owner.module.name}\``
      : `${owner.kind === TypeKind.Class ? "the class " : ""}\`${cls?.name}\``;
  reporterFor(library, "patch-target")(
    context,
    at,
    "AttributeError",
    `${subject} has no attribute \`${name}\` to replace`,
    isOnInstances ? { help: "only its instances have it" } : { misspelt: { name, candidates: () => namesOf(owner) } },
  );
}
