/** The type of a container that starts empty, from what its function puts in it. */

import { executionsIn } from "../../binding/bind.ts";
import type { Scope } from "../../binding/scope.ts";
import { type Binding, type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { instance } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { Lazy } from "../../types/lazy.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess } from "../../types/unions.ts";
import { evaluateIn } from "../context.ts";
import { assignedValue } from "../declarations.ts";
import { infer } from "../expressions/expressions.ts";
import { itemType, Strictness } from "../expressions/item-types.ts";
import { memoised } from "../program.ts";

/** For each method that fills a container, the argument that gives each type parameter. */
const ADDERS = new Map([
  ["append", [0]],
  ["appendleft", [0]],
  ["add", [0]],
  ["insert", [1]],
  ["setdefault", [0, 1]],
]);
const MERGERS = ["extend", "extendleft", "update"];
const CONTAINERS = ["list", "set", "dict", "collections.deque", "collections.OrderedDict", "collections.defaultdict"];

/** `assigned`, with the items that it is later given, if `declaration` makes an empty container. */
export function withLaterItems(declaration: Declaration, assigned: Type): Type {
  const { binding, source } = declaration;
  if (assigned.kind !== TypeKind.Instance || assigned.args[0] !== UNKNOWN || source.kind !== SourceKind.Assign)
    return assigned;
  if (binding?.scope.kind !== ScopeKind.Function || binding.isAssignedElsewhere) return assigned;
  const { cls } = assigned;
  if (!CONTAINERS.includes(cls.knownAs) || source.node.targets.length > 1 || !isEmpty(source.node.value, cls))
    return assigned;
  const columns = itemsOf(binding).get();
  if (columns === null) return assigned;
  // An item that is stored by position says nothing by its index.
  if (cls.typeParameters.length === 1 && columns[1].length > 0) return assigned;
  return instance(
    cls,
    assigned.args.map((own, index) =>
      own === UNKNOWN && columns[index].length > 0 ? guess([itemType(columns[index], Strictness.Lenient)]) : own,
    ),
  );
}

function isEmpty(value: Expression, cls: ClassInfo): boolean {
  if (value.kind === NodeKind.List) return value.items.length === 0;
  if (value.kind === NodeKind.Dict) return value.entries.length === 0;
  if (value.kind !== NodeKind.Call || !("name" in value.callee) || value.callee.name === "copy") return false;
  return (
    value.args.length === (cls.knownAs === "collections.defaultdict" ? 1 : 0) && value.callee.kind === NodeKind.Name
  );
}

/** The keys and the values, or the items alone. Null where they are made from the container's own. */
const itemsOf = memoised(
  (binding: Binding) => new Lazy<Type[][] | null>(() => gatherItems(binding), null, "discard-cycles"),
);

function gatherItems(binding: Binding): Type[][] | null {
  const columns: Type[][] = [[], []];
  // What else the name is given may be filled by the same statements, with other things.
  if (binding.declarations.some(({ source }) => source.kind !== SourceKind.Assign)) return null;
  for (const { scope, calls, stores } of executionsIn(binding.scope.execution)) {
    const isContainer = (node: Expression): boolean =>
      node.kind === NodeKind.Name && node.flow > 0 && node.name === binding.name && scope.lookUp(node.name) === binding;
    for (const { callee, args } of calls) {
      if (callee.kind !== NodeKind.Attribute || !isContainer(callee.value)) continue;
      const isInComprehension =
        callee.value.kind === NodeKind.Name && scope.file.flows[callee.value.flow].scope !== scope;
      if (MERGERS.includes(callee.name) || (isInComprehension && ADDERS.has(callee.name))) return null;
      ADDERS.get(callee.name)?.forEach((position, column) => {
        columns[column].push(
          args[position]?.kind === ArgumentKind.Positional ? typeIn(args[position].value, scope) : UNKNOWN,
        );
      });
    }
    for (const store of stores) {
      if (store.target.kind !== NodeKind.Subscript || !isContainer(store.target.value) || !store.givesValue) continue;
      if (store.target.index.kind === NodeKind.Slice || store.source.kind !== SourceKind.Assign) return null;
      columns[0].push(typeIn(store.target.index, scope));
      columns[1].push(assignedValue(store) ?? UNKNOWN);
    }
  }
  return columns;
}

function typeIn(node: Expression, scope: Scope): Type {
  return evaluateIn(scope, (context) => infer(node, context));
}
