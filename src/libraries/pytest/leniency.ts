/** A test that leaves its parameters unannotated is held to what runs, and not to every annotation that their values meet. */

import { bodyScope } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { SourceKind } from "../../binding/scope.ts";
import { allMemberNames, findInClass } from "../../datamodel/lookup.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { lazy } from "../../query/lazy.ts";
import { fileOf } from "../../query/modules.ts";
import { isAssignable } from "../../relations/assignable.ts";
import type { Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains, holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import { strType, withType } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { MemberFlag } from "../../types/class-info.ts";
import type { Finding } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { Model } from "../toolkit/model.ts";
import { isAssignedFromOutside } from "../toolkit/names.ts";
import { calledName, lastPart } from "../toolkit/reading.ts";
import { isSlipOf } from "../toolkit/uses.ts";
import type { Requester } from "./requesters.ts";
import { requesterOf } from "./requesters.ts";

export function excuses(finding: Finding, module: SourceModule): boolean {
  const failure = finding.kind === "bad-call" && finding.failure.kind === "argument-type" ? finding.failure : undefined;
  if (!failure && finding.kind !== "no-attribute") return false;
  const requester = requesterAt(finding.at, fileOf(module).scope);
  if (!requester?.requests.some(({ annotation }) => !annotation)) return false;
  if (finding.kind === "no-attribute") return isHungOn(finding.lacking, finding.name, module);
  return (
    failure !== undefined &&
    ((isPathForText(failure.actual, failure.expected) && !failure.signature.definition?.module.isStub) ||
      isExpectedToRaise(finding.at, requester))
  );
}

function requesterAt(at: Span, scope: Scope): Requester | undefined {
  const holder = scope.execution.definitions.find(
    ({ source }) => "body" in source.node && contains(source.node as Span, at),
  );
  if (!holder) return undefined;
  return holder.source.kind === SourceKind.Function
    ? requesterOf(functionOf(holder))
    : requesterAt(at, bodyScope(holder));
}

/** Tests and their fixtures put attributes of their own on the objects that they share. */
function isHungOn(owner: Type, name: string, module: SourceModule): boolean {
  return (
    owner.kind === TypeKind.Instance &&
    !owner.cls.standardName &&
    !isSlipOf(name, [...allMemberNames(owner.cls)]) &&
    isAssignedFromOutside(module, name)
  );
}

/** `tmp_path` serves wherever a `str` is only handed on to the file system, which a signature seldom says. */
function isPathForText(actual: Type, expected: Type): boolean {
  const isPath = (type: Type): boolean =>
    type.kind === TypeKind.Instance && findInClass(type.cls, "__fspath__") !== undefined;
  return membersOf(actual).some(isPath) && isAssignable(strType(), expected);
}

function isExpectedToRaise(at: Span, { definition }: Requester): boolean {
  const scope = bodyScope(definition.declaration);
  const expects = (node: SyntaxNode): boolean =>
    node.kind === NodeKind.With &&
    holds(node.body, at) &&
    node.items.some(
      ({ manager }) => manager.kind === NodeKind.Call && lastPart(calledName({ node: manager, scope })) === "raises",
    );
  return findNode(definition.node, expects) !== undefined;
}

/** The class of `tmpdir`, whose methods take more than their annotations say. */
export class LegacyPath extends Model {
  override member(_name: string, written: () => Member | undefined): Member | undefined {
    const member = written();
    const loosened = (type: Type): Type =>
      type.kind === TypeKind.Callable
        ? type.with({ parameters: type.parameters.map((one) => withType(one, UNKNOWN)) })
        : type;
    return member && member.flags & MemberFlag.Function
      ? { ...member, type: lazy(() => loosened(member.type()), UNKNOWN) }
      : member;
  }
}
