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

/** The keys and the values, or the items alone. Null where they cannot be told. */
type Columns = readonly (readonly Type[])[] | null;

function isUnfilled(type: Type): type is InstanceType {
  return type.kind === TypeKind.Instance && type.args[0] === UNKNOWN && CONTAINERS.includes(type.cls.standardName);
}

/** `assigned`, with the items that it is later given, if `declaration` makes an empty container. */
export function withLaterItems(declaration: Declaration, assigned: Type): Type {
  const { binding, scope } = declaration;
  if (!isUnfilled(assigned) || binding?.scope.kind !== ScopeKind.Function || binding.isAssignedElsewhere)
    return assigned;
  return makesEmpty(declaration, assigned.cls) ? filled(assigned, itemsOfVariable(binding).get(), scope) : assigned;
}

/**
 * The same for `self.name`, as the class's own methods read it. It is only for checking them: what other files learn
 * of a class must not rest on the bodies of all its methods.
 */
export function withItemsOfMethods(read: AttributeNode, type: Type, { scope, findings }: Context): Type {
  if (findings === null || !isUnfilled(type) || read.value.kind !== NodeKind.Name || !isInAnnotatedFunction(scope))
    return type;
  const method = methodReceiving(scope.lookUp(read.value.name));
  const writes = (method && writesTo(scope.mangle(read.name), method.scope)) ?? [];
  if (writes.length === 0 || !writes.every(({ declaration }) => makesEmpty(declaration, type.cls))) return type;
  return filled(type, itemsOfAttribute(writes[0].declaration).get(), scope);
}

function filled(empty: InstanceType, columns: Columns, scope: Scope): Type {
  // An item that is stored by position says nothing by its index.
  if (columns === null || (empty.args.length === 1 && columns[1].length > 0)) return empty;
  const strictness = isInAnnotatedFunction(scope) ? Strictness.Usual : Strictness.Lenient;
  const args = empty.args.map((own, index) =>
    own === UNKNOWN && columns[index].length > 0 ? guess([itemType(columns[index], strictness)]) : own,
  );
  return instance(empty.cls, args);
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
          binding.scope.execution,
          (node, scope) =>
            node.kind === NodeKind.Name && node.name === binding.name && scope.lookUp(node.name) === binding,
        );
      },
      null,
      "discard-cycles",
    ),
);

const itemsOfAttribute = memoised(
  ({ target, scope: method }: Declaration) =>
    new Lazy<Columns>(
      () => {
        let owner: Scope | null = method;
        while (owner && owner.kind !== ScopeKind.Class) owner = owner.parent;
        const name = "name" in target ? target.name : "";
        return (
          owner &&
          gatherItems(
            owner.execution,
            (node, scope) =>
              node.kind === NodeKind.Attribute && node.name === name && receiverNamedBy(node.value, scope) !== null,
          )
        );
      },
      null,
      "discard-cycles",
    ),
);

function gatherItems(body: Execution, isContainer: (node: Expression, scope: Scope) => boolean): Columns {
  const columns: Type[][] = [[], []];
  for (const { scope, calls, stores } of executionsIn(body)) {
    const typeOf = (node: Expression): Type => typeIn(scope, node);
    const typeAt = (argument: ArgumentNode | undefined): Type =>
      argument?.kind === ArgumentKind.Positional ? typeOf(argument.value) : UNKNOWN;
    for (const { callee, args } of calls) {
      if (callee.kind !== NodeKind.Attribute || callee.flow <= 0 || !isContainer(callee.value, scope)) continue;
      const positions = ADDERS.get(callee.name);
      const extendsIt = EXTENDERS.includes(callee.name);
      const isInComprehension = scope.file.flows[callee.flow].scope !== scope;
      if (callee.name === "update" || (isInComprehension && (positions || extendsIt))) return null;
      if (extendsIt) columns[0].push(iterate(typeAt(args[0]), SILENT));
      for (const [column, position] of (positions ?? []).entries()) columns[column].push(typeAt(args[position]));
    }
    for (const store of stores) {
      if (
        store.target.kind !== NodeKind.Subscript ||
        store.target.flow <= 0 ||
        !isContainer(store.target.value, scope) ||
        !store.givesValue
      )
        continue;
      if (store.target.index.kind === NodeKind.Slice || store.source.kind !== SourceKind.Assign) return null;
      columns[0].push(typeOf(store.target.index));
      columns[1].push(assignedValue(store) ?? UNKNOWN);
    }
  }
  return columns;
}
