/** What a metaclass, an `__init_subclass__` or a decorator gives a class, beyond what its body says. */

import { bodyScope, executionsIn } from "../../binding/bind.ts";
import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { assignedNode, type Declaration, type Scope, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { reachesIntoFrame } from "../../index/reflection.ts";
import { mentionsOf } from "../../interpreter/state/mentions.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import type { CallNode, Expression, FunctionDefNode, ParameterNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { type Type, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { type Export, isModule } from "../imports.ts";
import { bindingNamed } from "../written-values.ts";
import { isCompletedByLibrary } from "./libraries.ts";

interface Planted {
  /** A hook sets attributes by computed names. */
  readonly isOpen: boolean;
  readonly names: ReadonlySet<string>;
}

const NOTHING: Planted = { isOpen: false, names: new Set() };
/** The position of the namespace among the parameters of a metaclass's `__new__`. */
const NAMESPACE_AT = 3;

function hookOwners(cls: ClassInfo): ClassInfo[] {
  const metaclasses = (cls.header.metaclass?.cls.mro ?? []).map((entry) => entry.cls);
  const bases = cls.mro.slice(1).filter((entry) => entry.cls.ownMember("__init_subclass__"));
  return [...metaclasses, ...bases.map((entry) => entry.cls)].filter((owner) => !owner.standardName);
}

/** Whether the metaclass or an `__init_subclass__` of `cls` may give it attributes that no source names. */
export const hasOpenNamespace = memoised((cls: ClassInfo): boolean => {
  // A model, or a `dataclass_transform`, declares what its machinery does.
  if (cls.standardName || cls.model || cls.traits.dataclass) return false;
  return hookOwners(cls).some((owner) => plantedBy(owner).isOpen);
});

/** Whether such a hook may give the class this attribute. */
export function isPlantedByHook(cls: ClassInfo, name: string): boolean {
  if (cls.standardName || cls.model) return false;
  if ((hasOpenNamespace(cls) || isFilledThroughFrame(cls)) && !name.endsWith("__")) return true;
  if (cls.mro.some((entry) => entry.cls.traits.hasOtherDecorator && namesFromDecorators(entry.cls).has(name)))
    return true;
  return hookOwners(cls).some((owner) => plantedBy(owner).names.has(name)) || isCompletedByLibrary(cls);
}

/** Those that its decorators store on the class that they are given. */
const namesFromDecorators = memoised(({ node, declaration }: ClassInfo): ReadonlySet<Key> => {
  const keysOfDecorator = (decorator: Expression): Key[] => {
    const definition = lastDeclarationOf(declaration && bindingNamed(decorator, declaration.scope));
    return definition?.source.kind === SourceKind.Function
      ? keysSetBy(definition.source.node, bodyScope(definition))
      : [];
  };
  return new Set(node?.decorators.flatMap(keysOfDecorator));
});

/** Whether the namespace that its metaclass prepares may answer for a name that its body reads. */
export function isPrepared({ header: { metaclass } }: ClassInfo, name: string): boolean {
  const hook = metaclass && findInClass(metaclass.cls, "__prepare__");
  if (!hook || hook.owner.standardName) return false;
  const makesUpEntries = (namespace: Type): boolean =>
    namespace.kind === TypeKind.Instance &&
    (findInClass(namespace.cls, "__missing__") !== undefined ||
      findInClass(namespace.cls, "__getitem__")?.owner.module.isStub === false);
  const { isOpen, names } = plantedBy(hook.owner);
  const type = hook.type();
  return (
    isOpen || names.has(name) || (type.kind === TypeKind.Callable && membersOf(type.returnType).some(makesUpEntries))
  );
}

/** Whether its body, or that of a base, calls a function that reaches into its caller's namespace. */
function isFilledThroughFrame(cls: ClassInfo): boolean {
  return cls.mro.some(({ cls: { declaration, module } }) => declaration && !module.isStub && callsFiller(declaration));
}

const callsFiller = query(
  "filled through frame",
  (cls: Declaration): boolean =>
    cls.source.kind === SourceKind.Class &&
    cls.source.node.body.statements.some(
      (one) =>
        one.kind === NodeKind.ExpressionStatement &&
        one.value.kind === NodeKind.Call &&
        reachesCallersLocals(bindingNamed(one.value.callee, bodyScope(cls))),
    ),
  { unfinished: false },
);

function lastDeclarationOf(named: Export): Declaration | undefined {
  return named && !isModule(named) ? named.declarations.at(-1) : undefined;
}

function reachesCallersLocals(callee: Export): boolean {
  const definition = lastDeclarationOf(callee);
  if (definition?.source.kind !== SourceKind.Function) return false;
  return reachesIntoFrame(definition.source.node);
}

/** Whether the `__init__` of a library's class may put anything in place of a variable of the class. */
export const rewritesVariables = memoised(
  (cls: ClassInfo): boolean =>
    cls.module.origin === Origin.UntypedLibrary &&
    cls.model === null &&
    cls.mro.some((entry) => {
      const method = entry.cls.ownMember("__init__")?.declarations.at(-1);
      if (method?.source.kind !== SourceKind.Function || entry.cls.module.isStub) return false;
      const body = bodyScope(method);
      return body.execution.calls.some(
        (call) => receiverNamedBy(call.args[0]?.value ?? call, body) && keySetBy(call, body) === null,
      );
    }),
);

/** A stub has no bodies, but the source that it stands for may be installed beside it. */
export function runTimeDeclaration({ module, name, qualifiedName, declaration }: ClassInfo): Declaration | null {
  if (!module.isStub) return declaration;
  const source = name === qualifiedName ? loader().implementation(module) : undefined;
  const [found, another] = (source && fileOf(source).scope.bindings.get(name)?.declarations) ?? [];
  return found?.source.kind === SourceKind.Class && another === undefined ? found : null;
}

const plantedBy = memoised((owner: ClassInfo): Planted => {
  const declaration = runTimeDeclaration(owner);
  const isMetaclass = owner.derivesFromKnown("type");
  const keys = (declaration ? bodyScope(declaration).execution.definitions : []).flatMap((method) => {
    const isHook = isMetaclass || method.binding?.name === "__init_subclass__";
    return isHook && method.source.kind === SourceKind.Function ? keysSetBy(method.source.node, bodyScope(method)) : [];
  });
  if (keys.length === 0) return NOTHING;
  return { isOpen: keys.includes(null), names: new Set(keys.filter((key) => key !== null)) };
});

/** Null stands for a computed name. */
type Key = string | null;

function keyOf(node: Expression | undefined): Key {
  return node?.kind === NodeKind.String ? node.value : null;
}

/** Undefined unless it is a call of `setattr`. */
function keySetBy({ callee, args }: CallNode, scope: Scope): Key | undefined {
  return args.length === 3 && originOf(callee, scope) === "setattr" ? keyOf(args[1].value) : undefined;
}

function keysSetBy({ name, parameters }: FunctionDefNode, scope: Scope): Key[] {
  const makesClass = name.name === "__new__";
  // In `__new__` the class is a local, and not the receiver.
  const isClass = (node: Expression | undefined): boolean =>
    node?.kind === NodeKind.Name && (makesClass || node.name === parameters[0]?.name.name);
  const namespaces = namespaceNames(name.name, parameters[NAMESPACE_AT], scope);
  const isNamespace = (node: Expression): boolean => node.kind === NodeKind.Name && namespaces.has(node.name);
  const keys: Key[] = [];
  for (const { stores, calls } of executionsIn(scope.execution)) {
    for (const { target, givesValue } of stores) {
      if (!givesValue) continue;
      if (target.kind === NodeKind.Attribute && isClass(target.value)) keys.push(target.name);
      // A computed key mostly replaces an entry that the body made.
      else if (target.kind === NodeKind.Subscript && isNamespace(target.value) && !isKeyOfLoop(target.index, scope))
        keys.push(keyOf(target.index));
    }
    for (const call of calls) {
      const key = isClass(call.args[0]?.value) ? keySetBy(call, scope) : undefined;
      if (key !== undefined) keys.push(key);
      else if (makesClass || name.name === "__prepare__") keys.push(...keysAddedBy(call, isNamespace));
    }
  }
  const built = name.name === "__prepare__" ? scope.execution.returns.map(({ value }) => value) : [];
  for (const local of namespaces) built.push(...(scope.bindings.get(local)?.declarations.map(assignedNode) ?? []));
  if (makesClass) built.push(...scope.execution.calls.flatMap(namespaceGiven));
  return [...keys, ...built.flatMap((value) => keysOfDisplay(value, isNamespace))];
}

/** The last positional argument of a call of `__new__`. */
function namespaceGiven({ callee, args }: CallNode): Expression[] {
  const isAllocation = callee.kind === NodeKind.Attribute && callee.name === "__new__";
  return isAllocation && args[NAMESPACE_AT]?.kind === ArgumentKind.Positional ? [args[NAMESPACE_AT].value] : [];
}

/** The locals that hold the namespace: the parameter, and what is passed on or returned in its place. */
function namespaceNames(hook: string, parameter: ParameterNode | undefined, { execution }: Scope): Set<string> {
  const nodes: (Expression | null | undefined)[] = [];
  if (hook === "__new__") nodes.push(parameter?.name, ...execution.calls.flatMap(namespaceGiven));
  else if (hook === "__prepare__")
    for (const { value } of execution.returns) nodes.push(value?.kind === NodeKind.Call ? value.args[0]?.value : value);
  return new Set(nodes.flatMap((node) => (node?.kind === NodeKind.Name ? node.name : [])));
}

function isKeyOfLoop(index: Expression, scope: Scope): boolean {
  const source = index.kind === NodeKind.Name ? scope.bindings.get(index.name)?.declarations[0]?.source : undefined;
  if (source?.kind !== SourceKind.For) return false;
  const parameter = scope.node?.kind === NodeKind.FunctionDef ? scope.node.parameters[NAMESPACE_AT] : undefined;
  return parameter !== undefined && mentionsOf(source.node.iterable).read.has(parameter.name.name);
}

function keysAddedBy({ callee, args }: CallNode, isNamespace: (node: Expression) => boolean): Key[] {
  if (callee.kind !== NodeKind.Attribute || !isNamespace(callee.value)) return [];
  if (callee.name === "setdefault") return [keyOf(args[0]?.value)];
  if (callee.name !== "update") return [];
  return args.flatMap(({ kind, name, value }) => {
    if (kind === ArgumentKind.Keyword) return [name];
    return value.kind === NodeKind.Dict ? keysOfDisplay(value, isNamespace) : [null];
  });
}

/** Of `{**namespace, "key": value}` or `dict(namespace, key=value)`. */
function keysOfDisplay(node: Expression | null, isNamespace: (node: Expression) => boolean): Key[] {
  if (node?.kind === NodeKind.Call) return node.args.flatMap(({ name }) => name || []);
  if (node?.kind !== NodeKind.Dict) return [];
  return node.entries.flatMap(({ key, value }) =>
    key === null && isNamespace(value) ? [] : [keyOf(key ?? undefined)],
  );
}
