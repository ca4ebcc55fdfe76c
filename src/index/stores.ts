/** Who in a module assigns an attribute of some name, or changes what it holds, whenever that code runs. */

import { everyExecution } from "../binding/bind.ts";
import { originalName, originOf } from "../binding/origins.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import { type Binding, type Declaration, type Scope, ScopeKind, SourceKind } from "../binding/scope.ts";
import type { SourceModule } from "../modules/source-module.ts";
import { memoisedInFile } from "../query/memo.ts";
import { fileOf } from "../query/modules.ts";
import { query } from "../query/query.ts";
import { type CallNode, type Expression, NodeKind } from "../syntax/nodes.ts";
import { Index, sitesIn } from "./index.ts";
import { CALLS, STORES, withAliases } from "./indexes.ts";
import { MAY_BE_PATCHED } from "./sieves.ts";

const MUTATORS = new Set("append extend insert add update remove pop discard clear setdefault".split(" "));
const ENUM_MUTATORS = new Set(["_add_alias_", "_add_value_alias_"]);
const SETTERS = ["setattr", "delattr", "__setattr__"];
const LAST_OF_PATH = /^(?:\w+(?:\.\w+)*)?\.(\w+)$/;

/** An assignment or deletion, or a call that may make one by a name in a string. */
export interface Store {
  /** Null if it is named by a dotted string, as in `patch("app.Client.send")`. */
  readonly owner: Expression | null;
  readonly scope: Scope;
  readonly declaration: Declaration | null;
  readonly call: CallNode | null;
  readonly givesValue: boolean;
}

/** Whatever its decorators turn out to be, it names the instance of a method. */
function isPlainReceiver(owner: Expression, scope: Scope): boolean {
  const method = scope.declaration?.source.kind === SourceKind.Function ? scope.declaration.source.node : null;
  return method?.decorators.length === 0 && receiverNamedBy(owner, scope) === "instance";
}

/** The stores that may be on something other than a method's own instance. `isStore` tells which calls are. */
export const OUTSIDE_STORES = new Index<Store>(
  "outside store",
  ({ stores, calls, scope: home }, add) => {
    for (const declaration of stores) {
      const { target, scope, givesValue } = declaration;
      if (target.kind === NodeKind.Attribute && !isPlainReceiver(target.value, scope))
        add(scope.mangle(target.name), { owner: target.value, scope, declaration, call: null, givesValue }, target);
    }
    for (const call of calls) {
      const [first, second] = call.args;
      if (first === undefined) continue;
      const addCall = (name: string | undefined, owner: Expression | null): void => {
        if (name) add(name, { owner, scope: home, declaration: null, call, givesValue: false }, call);
      };
      const path = first.value.kind === NodeKind.FormattedString ? first.value.parts.at(-1) : first.value;
      const text =
        typeof path === "string" ? path : path && "kind" in path && path.kind === NodeKind.String ? path.value : "";
      if (second?.value.kind === NodeKind.String && /^\w+$/.test(second.value.value))
        addCall(second.value.value, first.value);
      if (text.includes(".")) addCall(LAST_OF_PATH.exec(text)?.[1], null);
      if (call.callee.kind === NodeKind.Attribute && call.callee.name === "multiple")
        for (const { name } of call.args) addCall(name, null);
    }
  },
  MAY_BE_PATCHED,
);

function isPatch({ callee }: CallNode, scope: Scope): boolean {
  const isVariant = callee.kind === NodeKind.Attribute && (callee.name === "object" || callee.name === "multiple");
  return originalName(isVariant ? callee.value : callee, scope) === "patch";
}

export function isStore({ call, scope, declaration }: Store): boolean {
  if (call) return SETTERS.includes(originalName(call.callee, scope)) || isPatch(call, scope);
  return declaration?.givesValue === true || declaration?.source.kind === SourceKind.Delete;
}

export interface StoreFacts {
  /** A method assigns it on its instance. */
  readonly onSelf: boolean;
  /** Some method other than `__init__` does. */
  readonly onSelfLater: boolean;
  /** It is assigned on anything else, outside the hooks that run only while a class is created. */
  readonly onOthers: boolean;
  /** By something other than a plain statement at the module's top. */
  readonly onOthersUnseen: boolean;
  /** On what may well be a class. */
  readonly onClasses: boolean;
}

const NO_STORES: StoreFacts = {
  onSelf: false,
  onSelfLater: false,
  onOthers: false,
  onOthersUnseen: false,
  onClasses: false,
};

export const storesIn = query(
  "stores",
  (module: SourceModule, name): StoreFacts => {
    if (module.isStub) return NO_STORES;
    const top = fileOf(module).scope;
    const own = sitesIn(STORES, top, name).flatMap(({ item: declaration }): Store[] => {
      const { target, scope, givesValue } = declaration;
      const owner = target.kind === NodeKind.Attribute ? target.value : null;
      return owner && isPlainReceiver(owner, scope) ? [{ owner, scope, declaration, call: null, givesValue }] : [];
    });
    const stores = [...own, ...sitesIn(OUTSIDE_STORES, top, name).map(({ item }) => item)].filter(isStore);
    return stores.length === 0 ? NO_STORES : stores.reduce(withStore, NO_STORES);
  },
  { unfinished: NO_STORES, usual: NO_STORES },
);

function withStore(facts: StoreFacts, { owner, scope, declaration, call }: Store): StoreFacts {
  if (owner === null || (call && isPatch(call, scope)))
    return { ...facts, onOthers: true, onOthersUnseen: true, onClasses: true };
  if (owner.kind === NodeKind.Call && originOf(owner.callee, scope) === "super") return facts;
  const receiver = receiverNamedBy(owner, scope);
  const method = scope.declaration?.binding?.name;
  if (receiver === "instance")
    return { ...facts, onSelf: true, onSelfLater: facts.onSelfLater || method !== "__init__" };
  if (receiver === null ? isDecorated(owner, scope) : method === "__init_subclass__") return facts;
  const isAtTop =
    scope.kind === ScopeKind.Module && scope.file.tree.statements.some((one) => one === declaration?.source.node);
  return {
    ...facts,
    onOthers: true,
    onOthersUnseen: facts.onOthersUnseen || !isAtTop,
    onClasses: facts.onClasses || receiver === "class" || mayBeClass(owner, scope),
  };
}

/** `x.name[key] = value` and `x.name.append(item)`. */
const MUTATIONS = new Index<Expression>("mutation", ({ stores, calls, scope }, add) => {
  for (const { target } of stores)
    if (target.kind === NodeKind.Subscript && target.value.kind === NodeKind.Attribute)
      add(scope.mangle(target.value.name), target, target);
  for (const { callee } of calls)
    if (callee.kind === NodeKind.Attribute && callee.value.kind === NodeKind.Attribute && MUTATORS.has(callee.name))
      add(scope.mangle(callee.value.name), callee, callee);
});

/** Whether the module changes the contents of an attribute of that name. */
export const isMutatedIn = query(
  "mutated",
  (module: SourceModule, name) => {
    const { scope } = fileOf(module);
    const addsAlias =
      name === "_member_map_" && [...ENUM_MUTATORS].some((one) => sitesIn(CALLS, scope, one).length > 0);
    return addsAlias || sitesIn(MUTATIONS, scope, name).length > 0;
  },
  { unfinished: false, usual: false },
);

/** By `sys.modules[__name__] = proxy`. Whoever imports it then gets that object. */
export const replacesItself = query(
  "replaces itself",
  (module: SourceModule): boolean =>
    !module.isStub &&
    sitesIn(MUTATIONS, fileOf(module).scope, "modules").some(({ item, scope }) => {
      const isOwnKey =
        item.kind === NodeKind.Subscript && item.index.kind === NodeKind.Name && item.index.name === "__name__";
      return isOwnKey && originOf(item.value, scope) === "sys.modules";
    }),
  { unfinished: false, usual: false },
);

/** The names of the module that it gives to `setattr`. */
export const reflectiveTargetsOf = query(
  "reflective targets",
  (module: SourceModule): ReadonlySet<string> => {
    const top = fileOf(module).scope;
    const callees = module.isStub ? [] : SETTERS.flatMap((setter) => [...withAliases(setter, top)]);
    const targets = callees
      .flatMap((callee) => sitesIn(CALLS, top, callee))
      .flatMap(({ item, scope }) => {
        const owner = item.args[0]?.value;
        const binding = owner?.kind === NodeKind.Name ? scope.lookUp(owner.name) : undefined;
        return binding?.scope.kind === ScopeKind.Module ? binding.name : [];
      });
    return new Set(targets.sort());
  },
  { unfinished: new Set<string>() },
);

/** The only parameter of a function that returns it, and that its module never calls but as a decorator. */
function isDecorated(owner: Expression, { node, enclosing, execution, file }: Scope): boolean {
  if (node?.kind !== NodeKind.FunctionDef || enclosing?.kind !== ScopeKind.Module || node.parameters.length !== 1)
    return false;
  const isNamed = (one: Expression | null, name: string): boolean => one?.kind === NodeKind.Name && one.name === name;
  const { name } = node.parameters[0].name;
  if (!isNamed(owner, name) || !execution.returns.some(({ value }) => isNamed(value, name))) return false;
  const uses = ({ callee, args }: CallNode): boolean =>
    [callee, ...args.map(({ value }) => value)].some((one) => isNamed(one, node.name.name));
  return !everyExecution(file).some(({ calls }) => calls.some(uses));
}

/** A variable is taken for an instance, unless what it is given or declared to be says otherwise. */
function mayBeClass(owner: Expression, scope: Scope): boolean {
  if (owner.kind === NodeKind.Attribute) return owner.name === "__class__" || originOf(owner, scope) !== null;
  if (owner.kind !== NodeKind.Name) return true;
  const binding = scope.lookUp(scope.mangle(owner.name));
  return binding === undefined || mayHoldClass(binding);
}

const mayHoldClass = memoisedInFile((binding: Binding) => binding.declarations.some(bindsClass));

function bindsClass({ source, scope }: Declaration): boolean {
  if (source.kind === SourceKind.Parameter) {
    const { annotation } = source.node;
    const head = annotation?.kind === NodeKind.Subscript ? annotation.value : annotation;
    return head !== null && ["type", "Type"].includes(originalName(head, scope));
  }
  if (source.kind !== SourceKind.Assign) return source.kind >= SourceKind.Class;
  const { value } = source.node;
  if (value.kind === NodeKind.Call) return ["type", "__new__"].includes(originalName(value.callee, scope));
  if (value.kind === NodeKind.Attribute) return value.name === "__class__";
  return value.kind === NodeKind.Name && scope.lookUp(value.name)?.declarations[0]?.source.kind === SourceKind.Class;
}
