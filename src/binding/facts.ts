/** What the code of a file may do from a distance, whenever it runs. It is plain data, which the cache compares whole. */

import type { CallNode, Expression } from "../syntax/nodes.ts";
import { NodeKind } from "../syntax/nodes.ts";
import { bodyScope, everyExecution } from "./bind.ts";
import { originalName, originOf } from "./origins.ts";
import { receiverNamedBy } from "./receivers.ts";
import { type BoundFile, type Declaration, type Execution, type Scope, ScopeKind, SourceKind } from "./scope.ts";

export interface StoreFacts {
  /** The attributes that methods assign on their instance. */
  readonly onSelf: ReadonlySet<string>;
  /** On anything else, outside the hooks that run only while a class is created. */
  readonly onOthers: ReadonlySet<string>;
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
  readonly onOthers = new Set<string>();
  readonly onClasses = new Set<string>();
  readonly mutated = new Set<string>();
  readonly targets = new Set<string>();

  store({ target, scope, givesValue, source }: Declaration): void {
    if (target.kind === NodeKind.Name || (!givesValue && source.kind !== SourceKind.Delete)) return;
    if (target.kind === NodeKind.Attribute) this.attribute(target.value, scope.mangle(target.name), scope);
    else if (target.value.kind === NodeKind.Attribute) this.mutated.add(scope.mangle(target.value.name));
  }

  private attribute(owner: Expression, name: string, scope: Scope): void {
    if (owner.kind === NodeKind.Call && originOf(owner.callee, scope) === "super") return;
    const receiver = receiverNamedBy(owner, scope);
    if (receiver === "instance") this.onSelf.add(name);
    else if (receiver === null || scope.declaration?.binding?.name !== "__init_subclass__") {
      this.onOthers.add(name);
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
    this.onOthers.add(name);
    this.onClasses.add(name);
  }
}

/** A variable is taken for an instance, unless what it is given or declared to be says otherwise. */
function mayBeClass(owner: Expression, scope: Scope): boolean {
  if (owner.kind === NodeKind.Attribute) return owner.name === "__class__" || originOf(owner, scope) !== null;
  if (owner.kind !== NodeKind.Name) return true;
  const declarations = scope.lookUp(scope.mangle(owner.name))?.declarations;
  return declarations === undefined || declarations.some(bindsClass);
}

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

const storesByFile = new WeakMap<BoundFile, StoreFacts>();

export function storeFactsOf(file: BoundFile): StoreFacts {
  const known = storesByFile.get(file);
  if (known) return known;
  const facts = new Collector();
  for (const { stores, calls, scope } of file.isStub ? [] : everyExecution(file)) {
    for (const store of stores) facts.store(store);
    for (const call of calls) facts.call(call, scope);
  }
  storesByFile.set(file, facts);
  return facts;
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
