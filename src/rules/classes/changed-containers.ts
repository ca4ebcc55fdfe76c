/** A dict, set or deque that changes its size inside a loop over it. */

import { referenceKey } from "../../binding/references.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { hasSiteAround } from "../../index/index.ts";
import { DEFINITIONS } from "../../index/indexes.ts";
import { type Expression, type ForNode, NodeKind, type Span } from "../../syntax/nodes.ts";
import { holds } from "../../syntax/spans.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { nodesAround } from "../../syntax/walk.ts";
import { isNone } from "../../types/build.ts";
import { isDynamic, type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import type { ExpressionTypes } from "../everyday/expression-types.ts";
import { blocksOf } from "../everyday/survey.ts";
import { isErrorNamed } from "../expected-errors.ts";
import type { Reporter } from "../reporter.ts";

const VIEWS = ["items", "keys", "values"];
/** They change the size whenever they do anything, unlike an assignment to a key. */
const RESIZERS = new Map([
  ["dict", ["pop", "popitem", "clear"]],
  ["set", ["pop", "remove", "discard", "clear"]],
  ["collections.deque", ["pop", "popleft", "remove", "append", "appendleft", "clear"]],
]);

export function checkLoop(loop: ForNode, scope: Scope, types: ExpressionTypes, reporter: Reporter): void {
  const { iterable } = loop;
  const callee = iterable.kind === NodeKind.Call ? iterable.callee : null;
  const isView = callee?.kind === NodeKind.Attribute && VIEWS.includes(callee.name);
  const container = isView ? callee.value : iterable;
  const key = referenceKey(container, scope);
  const type = key === null ? undefined : types.get(container);
  // A class of the package may have a method of that name which returns a copy.
  const isDictView = (): boolean => isView && !hasSiteAround(DEFINITIONS, reporter.module, callee.name, () => true);
  const kind = type && kindOf(type);
  if (!kind || (kind === "unknown" && !isView)) return;
  const isContainer = (node: Expression): boolean => holds(loop.body, node) && referenceKey(node, scope) === key;
  const { stores, calls, assigned } = scope.execution;
  const changes: Expression[] = [
    ...stores.flatMap(({ target, source }) =>
      source.kind === SourceKind.Delete && target.kind === NodeKind.Subscript && isContainer(target.value)
        ? target
        : [],
    ),
    ...calls.filter(
      ({ callee: method }) =>
        method.kind === NodeKind.Attribute &&
        RESIZERS.get(kind === "unknown" ? "dict" : kind)?.includes(method.name) &&
        isContainer(method.value),
    ),
  ];
  const change = changes.find((one) => !endsLoop(one, loop));
  if (!change || (kind === "unknown" && !isDictView()) || isErrorNamed("RuntimeError", change, reporter.module)) return;
  const rebinds = (id: number): boolean => holds(loop.body, scope.file.flows[id].declaration?.target ?? loop);
  if (assigned.get(key ?? "")?.some(rebinds)) return;
  reporter.report("changed-while-iterating", change, "this changes the size of what the loop around it goes over", {
    notes: [["the next turn raises RuntimeError"]],
    help: "loop over a copy, as in `list(...)`",
  });
}

function kindOf(type: Type): string | undefined {
  const known = membersOf(type).filter((member) => !isDynamic(member) && !isNone(member));
  if (known.length === 0) return "unknown";
  const isOf = (kind: string) => (member: Type) =>
    member.kind === TypeKind.Instance &&
    findInClass(member.cls, "__iter__")?.owner.module.isStub &&
    member.cls.mro.some(({ cls }) => cls.standardName === kind);
  return [...RESIZERS.keys()].find((kind) => known.every(isOf(kind)));
}

/** Some statement after it, in a block around it, may leave the loop. */
function endsLoop(change: Span, loop: ForNode): boolean {
  const leaves = ({ kind }: SyntaxNode): boolean =>
    kind === NodeKind.Break || kind === NodeKind.Return || kind === NodeKind.Raise;
  return [loop, ...nodesAround(change, loop.body)]
    .flatMap((node) => blocksOf(node).filter((block) => holds(block, change)))
    .some((block) => block.some((statement) => statement.end >= change.end && leaves(statement)));
}
