/** The type of a container that starts empty, from what its function or its class puts in it. */

import { executionsIn } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { methodReceiving, receiverNamedBy } from "../../binding/receivers.ts";
import {
  type Binding,
  type Declaration,
  type Execution,
  type Scope,
  ScopeKind,
  SourceKind,
} from "../../binding/scope.ts";
import { iterate } from "../../datamodel/iteration.ts";
import { writesTo } from "../../index/attribute-writes.ts";
import { Lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import type { ArgumentNode, AttributeNode, Expression } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { instance } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { type InstanceType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { guess } from "../../types/unions.ts";
import type { Context } from "../context.ts";
import { assignedValue } from "../declarations.ts";
import { typeIn } from "../expressions/expressions.ts";
import { isInAnnotatedFunction, itemType, Strictness } from "../expressions/item-types.ts";

/** For each method that fills a container, the argument that gives each type parameter. */
const ADDERS = new Map([
  ["append", [0]],
  ["appendleft", [0]],
  ["add", [0]],
  ["insert", [1]],
  ["setdefault", [0, 1]],
]);
const EXTENDERS = ["extend", "extendleft"];
const CONTAINERS = ["list", "set", "dict", "collections.deque", "collections.OrderedDict", "collections.defaultdict"];

/** The keys and the values, or the items alone. Null for a column with nothing in it, and where they cannot be told. */
type Columns = readonly (Type | null)[] | null;

function isUnfilled(type: Type): type is InstanceType {
  return type.kind === TypeKind.Instance && type.args[0] === UNKNOWN && CONTAINERS.includes(type.cls.standardName);
}

/** `assigned`, with the items that it is later given, if `declaration` makes an empty container. */
export function withLaterItems(declaration: Declaration, assigned: Type): Type {
  const { binding } = declaration;
  if (!isUnfilled(assigned) || binding?.scope.kind !== ScopeKind.Function || binding.isAssignedElsewhere)
    return assigned;
  return makesEmpty(declaration, assigned.cls) ? filled(assigned, itemsOfVariable(binding).get()) : assigned;
}

/**
 * The same for `self.name`, as the class's own methods read it. It is only for checking them: what other files learn
 * of a class must not rest on the bodies of all its methods.
 */
export function withItemsOfMethods(read: AttributeNode, type: Type, { scope, findings, state }: Context): Type {
  if (findings === null || !isUnfilled(type) || read.value.kind !== NodeKind.Name || !isInAnnotatedFunction(scope))
    return type;
  const method = methodReceiving(scope.lookUp(read.value.name));
  const writes = (method && writesTo(scope.mangle(read.name), method.scope)) ?? [];
  if (writes.length === 0 || !writes.every(({ declaration }) => makesEmpty(declaration, type.cls))) return type;
  const whole = filled(type, itemsOfAttribute(writes[0].declaration).get());
  if (whole !== type) state.setApart();
  return whole;
}

function filled(empty: InstanceType, columns: Columns): Type {
  // An item that is stored by position says nothing by its index.
  if (columns === null || (empty.args.length === 1 && columns[1] !== null)) return empty;
  return instance(
    empty.cls,
    empty.args.map((own, index) => (own === UNKNOWN ? (columns[index] ?? own) : own)),
  );
}

function makesEmpty({ source, target, scope }: Declaration, cls: ClassInfo): boolean {
  if (
    source.kind !== SourceKind.Assign ||
    source.node.targets.length > 1 ||
    source.node.targets[0] !== target ||
    source.node.typeComment
  )
    return false;
  const { value } = source.node;
  if (value.kind === NodeKind.List) return value.items.length === 0;
  if (value.kind === NodeKind.Dict) return value.entries.length === 0;
  if (value.kind !== NodeKind.Call || originOf(value.callee, scope) !== cls.standardName) return false;
  return value.args.length === (cls.knownAs === "collections.defaultdict" ? 1 : 0);
}

const itemsOfVariable = memoised(
  (binding: Binding) =>
    new Lazy<Columns>(
      () => {
        // What else the name is given may be filled by the same statements, with other things.
        if (binding.declarations.some(({ source }) => source.kind !== SourceKind.Assign)) return null;
        return gatherItems(
          fillingsFor(binding.declarations[0]),
          isInAnnotatedFunction(binding.scope) ? Strictness.Usual : Strictness.Lenient,
        );
      },
      null,
      "discard-cycles",
    ),
);

const itemsOfAttribute = memoised(
  (store: Declaration) =>
    new Lazy<Columns>(() => gatherItems(fillingsFor(store), Strictness.Usual), null, "discard-cycles"),
);

export function isEmptyContainer(declaration: Declaration, assigned: Type): boolean {
  return isUnfilled(assigned) && makesEmpty(declaration, assigned.cls);
}

/** For the variable that it assigns, or the attribute of a receiver. */
export function fillingsFor({ binding, target, scope: home }: Declaration): readonly Filling[] {
  if (binding) {
    const fillings = fillingsIn(binding.scope.execution).get(binding.name) ?? [];
    return fillings.filter(
      ({ container, scope }) => container.kind === NodeKind.Name && scope.lookUp(binding.name) === binding,
    );
  }
  let owner: Scope | null = home;
  while (owner && owner.kind !== ScopeKind.Class) owner = owner.parent;
  const fillings = (owner && "name" in target && fillingsIn(owner.execution).get(target.name)) || [];
  return fillings.filter(
    ({ container, scope }) => container.kind === NodeKind.Attribute && receiverNamedBy(container.value, scope),
  );
}

/** A call or a store that may put something in a container. */
type Filling = { readonly container: Expression; readonly scope: Scope } & (
  | { readonly method: AttributeNode; readonly args: readonly ArgumentNode[] }
  | { readonly store: Declaration; readonly index: Expression }
);

/** Those of a body and of the bodies inside it, by the last name of the container. */
const fillingsIn = memoised((body: Execution) => {
  const byName = new Map<string, Filling[]>();
  const add = (filling: Filling): void => {
    const { container } = filling;
    if (container.kind !== NodeKind.Name && container.kind !== NodeKind.Attribute) return;
    if (!byName.get(container.name)?.push(filling)) byName.set(container.name, [filling]);
  };
  for (const { scope, calls, stores } of executionsIn(body)) {
    for (const { callee, args } of calls) {
      if (callee.kind !== NodeKind.Attribute || callee.flow <= 0) continue;
      if (ADDERS.has(callee.name) || EXTENDERS.includes(callee.name) || callee.name === "update")
        add({ container: callee.value, scope, method: callee, args });
    }
    for (const store of stores) {
      const { target } = store;
      if (target.kind === NodeKind.Subscript && target.flow > 0 && store.givesValue)
        add({ container: target.value, scope, store, index: target.index });
    }
  }
  return byName;
});

interface ItemTypes {
  typeOf(node: Expression, scope: Scope): Type;
  storedBy(store: Declaration): Type;
}

const AS_CHECKED: ItemTypes = {
  typeOf: (node, scope) => typeIn(scope, node),
  storedBy: (store) => assignedValue(store) ?? UNKNOWN,
};

function gatherItems(fillings: readonly Filling[], strictness: Strictness): Columns {
  const columns = gatherColumns(fillings, AS_CHECKED);
  return columns?.map((types) => (types.length > 0 ? guess([itemType(types, strictness)]) : null)) ?? null;
}

/** The type of each thing that is put in, by column. Null where they cannot be told. */
export function gatherColumns(fillings: readonly Filling[], { typeOf, storedBy }: ItemTypes): Type[][] | null {
  const columns: Type[][] = [[], []];
  for (const filling of fillings) {
    const { scope } = filling;
    if ("store" in filling) {
      const { store, index } = filling;
      if (index.kind === NodeKind.Slice || store.source.kind !== SourceKind.Assign) return null;
      columns[0].push(typeOf(index, scope));
      columns[1].push(storedBy(store));
      continue;
    }
    const { method, args } = filling;
    const isInComprehension = scope.file.flows[method.flow].scope !== scope;
    if (method.name === "update" || isInComprehension) return null;
    const typeAt = (position: number): Type =>
      args[position]?.kind === ArgumentKind.Positional ? typeOf(args[position].value, scope) : UNKNOWN;
    const positions = ADDERS.get(method.name);
    if (positions) for (const [column, position] of positions.entries()) columns[column].push(typeAt(position));
    else columns[0].push(iterate(typeAt(0), SILENT));
  }
  return columns;
}
