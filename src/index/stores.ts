/** What the code of a file may do from a distance, whenever it runs. It is plain data, which the cache compares whole. */

import { bodyScope, everyExecution, executionsAt } from "../binding/bind.ts";
import { originalName, originOf } from "../binding/origins.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import {
  type Binding,
  type BoundFile,
  type Declaration,
  type Execution,
  type Scope,
  ScopeKind,
  SourceKind,
} from "../binding/scope.ts";
import { reflectiveStoreSites, StoreSites } from "../binding/store-sites.ts";
import { memoisedInFile } from "../query/memo.ts";
import type { CallNode, Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";

export interface StoreFacts {
  /** The attributes that methods assign on their instance. */
  readonly onSelf: ReadonlySet<string>;
  /** Those of `onSelf` that some method other than `__init__` assigns. */
  readonly onSelfLater: ReadonlySet<string>;
  /** On anything else, outside the hooks that run only while a class is created. */
  readonly onOthers: ReadonlySet<string>;
  /** Those of `onOthers` that something other than a plain statement at the module's top assigns. */
  readonly onOthersUnseen: ReadonlySet<string>;
  /** Those of `onOthers` whose owner may well be a class. */
  readonly onClasses: ReadonlySet<string>;
  /** The attributes whose contents are changed, as by `append`. */
  readonly mutated: ReadonlySet<string>;
  /** The names of the module that are given to `setattr`. */
  readonly targets: ReadonlySet<string>;
}

const MUTATORS = new Set(
  "append extend insert add update remove pop discard clear setdefault _add_alias_ _add_value_alias_".split(" "),
);
const DOTTED_PATH = /^\w+(?:\.\w+)*\.(\w+)$/;

class Collector implements StoreFacts {
  readonly onSelf = new Set<string>();
  readonly onSelfLater = new Set<string>();
  readonly onOthers = new Set<string>();
  readonly onOthersUnseen = new Set<string>();
  readonly onClasses = new Set<string>();
  readonly mutated = new Set<string>();
  readonly targets = new Set<string>();

  constructor(private readonly topStatements: ReadonlySet<object | undefined>) {}

  store({ target, scope, givesValue, source }: Declaration): void {
    if (target.kind === NodeKind.Name || (!givesValue && source.kind !== SourceKind.Delete)) return;
    if (target.kind === NodeKind.Attribute) this.attribute(target.value, scope.mangle(target.name), scope, source.node);
    else if (target.value.kind === NodeKind.Attribute) this.mutated.add(scope.mangle(target.value.name));
  }

  private attribute(owner: Expression, name: string, scope: Scope, statement?: object): void {
    if (owner.kind === NodeKind.Call && originOf(owner.callee, scope) === "super") return;
    const receiver = receiverNamedBy(owner, scope);
    const method = scope.declaration?.binding?.name;
    if (receiver === "instance") {
      this.onSelf.add(name);
      if (method !== "__init__") this.onSelfLater.add(name);
    } else if (receiver === null ? !isDecorated(owner, scope) : method !== "__init_subclass__") {
      this.onOthers.add(name);
      const isAtTop = scope.kind === ScopeKind.Module && this.topStatements.has(statement);
      if (!isAtTop) this.onOthersUnseen.add(name);
      if (receiver === "class" || mayBeClass(owner, scope)) this.onClasses.add(name);
    }
  }

  call({ callee, args }: CallNode, scope: Scope): void {
    const name = originalName(callee, scope);
    const owner = callee.kind === NodeKind.Attribute ? callee.value : null;
    const [first, second] = args;
    if (owner && MUTATORS.has(name)) {
      if (name.startsWith("_")) this.mutated.add("_member_map_");
      else if (owner.kind === NodeKind.Attribute) this.mutated.add(scope.mangle(owner.name));
    } else if (first === undefined) return;
    else if (name === "setattr" || name === "delattr" || name === "__setattr__") {
      if (second?.value.kind === NodeKind.String) this.attribute(first.value, second.value.value, scope);
      else this.patchedPath(first.value);
      const binding = first.value.kind === NodeKind.Name ? scope.lookUp(first.value.name) : undefined;
      if (binding?.scope.kind === ScopeKind.Module) this.targets.add(binding.name);
    } else if (name === "patch") this.patchedPath(first.value);
    else if (owner && (name === "object" || name === "multiple") && originalName(owner, scope) === "patch") {
      if (second?.value.kind === NodeKind.String) this.patched(second.value.value);
      if (name === "multiple") for (const keyword of args) this.patched(keyword.name);
    }
  }

  /** Tests replace attributes by name, as in `patch("app.Client.send")`. */
  private patchedPath(path: Expression): void {
    const last = path.kind === NodeKind.FormattedString ? path.parts.at(-1) : null;
    const text = path.kind === NodeKind.String ? path.value : `module${typeof last === "string" ? last : ""}`;
    this.patched(DOTTED_PATH.exec(text)?.[1] ?? "");
  }

  private patched(name: string): void {
    if (name === "") return;
    for (const names of [this.onOthers, this.onOthersUnseen, this.onClasses]) names.add(name);
  }
}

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

const NO_STORES: StoreFacts = new Collector(new Set());
const storesByFile = new WeakMap<BoundFile, StoreFacts>();

export function storeFactsOf(file: BoundFile): StoreFacts {
  const facts = storesByFile.get(file) ?? collect(file, file.isStub ? [] : everyExecution(file));
  storesByFile.set(file, facts);
  return facts;
}

const partialStores = new WeakMap<BoundFile, { sites: StoreSites; byName: Map<string, StoreFacts> }>();

/** Complete only in who assigns that attribute, for which few bodies need be read. */
export function storeFactsAbout(name: string, file: BoundFile, text: string): StoreFacts {
  const whole = file.isStub ? NO_STORES : storesByFile.get(file);
  if (whole) return whole;
  const { sites, byName } = partialStores.get(file) ?? {
    sites: new StoreSites(text),
    byName: new Map<string, StoreFacts>(),
  };
  if (byName.size === 0) partialStores.set(file, { sites, byName });
  let facts = byName.get(name);
  if (facts === undefined) {
    const offsets = sites.of(name);
    if (offsets === null) return storeFactsOf(file);
    facts = offsets.length === 0 ? NO_STORES : collect(file, executionsAt(offsets, file.scope.execution));
    byName.set(name, facts);
  }
  return facts;
}

/** The `targets` of `storeFactsOf`, for which few bodies need be read. */
export function reflectiveTargetsOf(file: BoundFile, text: string): ReadonlySet<string> {
  const offsets = file.isStub || storesByFile.has(file) ? null : reflectiveStoreSites(text);
  return (offsets ? collect(file, executionsAt(offsets, file.scope.execution)) : storeFactsOf(file)).targets;
}

function collect(file: BoundFile, executions: readonly Execution[]): StoreFacts {
  const collector = new Collector(new Set(file.tree.statements));
  for (const { stores, calls, scope } of executions) {
    for (const store of stores) collector.store(store);
    for (const call of calls) collector.call(call, scope);
  }
  const { onSelf, onSelfLater, onOthers, onOthersUnseen, onClasses, mutated, targets } = collector;
  return { onSelf, onSelfLater, onOthers, onOthersUnseen, onClasses, mutated, targets };
}

/** Whether some method of the class needs the `__class__` cell. */
export function usesClassCell({ execution }: Scope): boolean {
  return execution.definitions.some(needsClassCell) || execution.lambdas.some(readsClassCell);
}

export function needsClassCell(definition: Declaration): boolean {
  if (definition.source.kind !== SourceKind.Function) return false;
  const { body } = definition.source.node;
  if (!body.mayHold("super") && !body.mayHold("__class__")) return false;
  const scope = bodyScope(definition);
  return readsClassCell(scope.execution) || usesClassCell(scope);
}

function readsClassCell({ outerReads }: Execution): boolean {
  return outerReads.has("super") || outerReads.has("__class__");
}
