/** Finds a name in the namespaces along an MRO, as `_PyType_Lookup` does. */

import { isMutatedIn, storesIn } from "../../index/stores.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { sequence } from "../builtins/classes.ts";
import { libraryMember } from "../builtins/members.ts";
import { isOwn, namespaceOf } from "../state/heap.ts";
import { run } from "../state/run.ts";
import { type ClassValue, FunctionValue, Instance, isConstant, MAYBE, type Value } from "../state/values.ts";

/** Undefined if no class has it, `MAYBE` if one might. With `after`, the search begins behind that class. */
export function lookUp(cls: ClassValue, name: string, after: ClassValue | null = null): Value | undefined {
  const { mro } = cls;
  for (let index = after ? mro.indexOf(after) + 1 : 0; index < mro.length; index++) {
    const found = ownEntry(mro[index], name);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The class whose namespace `lookUp` finds the name in. */
export function definerOf(cls: ClassValue, name: string): ClassValue | undefined {
  return cls.mro.find((one) => ownEntry(one, name) !== undefined);
}

export function ownEntry(cls: ClassValue, name: string): Value | undefined {
  if (cls.stub) return libraryMember(cls, name);
  const namespace = namespaceOf(cls);
  const found = namespace.cells.get(name);
  // Code that is handed a class adds to it and sets its data, but hardly ever replaces a method.
  if (namespace.isOpen && (found === undefined || isConstant(found))) return MAYBE;
  if (!cls.isExposed && isOwn(cls.namespace)) return found;
  const isWrittenHere =
    found !== cls.namespace.cells.get(name) && (found instanceof FunctionValue || found instanceof Instance);
  if (!isWrittenHere && mayBePatched(cls, name, found)) return MAYBE;
  return found instanceof Instance &&
    /^(?:list|set|frozenset)$/.test(found.cls.knownAs) &&
    isFixedList(cls, name, found)
    ? sequence(found.cls.knownAs, found.items)
    : found;
}

/** A list of names that another run made is still trusted, as a tuple would be, if no code around changes it. */
function isFixedList(cls: ClassValue, name: string, { items, attributes }: Instance): boolean {
  if (isOwn(attributes) || attributes.isOpen || !items?.length || !items.every((item) => typeof item === "string"))
    return false;
  return ![run().module, ...modulesOfLineage(cls)].some(
    (module) => isMutatedIn(module, name) || storesIn(module, name).onSelf,
  );
}

const modulesByClass = new WeakMap<ClassValue, readonly SourceModule[]>();

/** Those that define the class and its ancestors. */
function modulesOfLineage(cls: ClassValue): readonly SourceModule[] {
  let modules = modulesByClass.get(cls);
  if (modules === undefined) {
    const all = cls.mro.flatMap((one) => (one.stub ? [] : (one.statement?.body.module ?? one.namespace.owner.module)));
    modules = [...new Set(all)];
    modulesByClass.set(cls, modules);
  }
  return modules;
}

export function mayChangeClass(cls: ClassValue): boolean {
  return modulesOfLineage(cls).some((module) => storesIn(module, "__class__").onSelf);
}

function takesAssignments(entry: Value | undefined): boolean {
  const isDefinedBy = ({ knownAs, namespace }: ClassValue): boolean =>
    knownAs === "property" || knownAs === "types.MemberDescriptorType" || namespace.cells.has("__set__");
  return entry instanceof Instance && entry.cls.mro.some(isDefinedBy);
}

function mayBePatched(cls: ClassValue, name: string, entry: Value | undefined): boolean {
  // An assignment to the name of a data descriptor, on what is an instance of its class, goes through it.
  const by = takesAssignments(entry) ? "onClasses" : "onOthers";
  if (by === "onClasses" && cls.layout.solidBase.knownAs === "type") return false;
  if (storesIn(run().module, name)[by] && !hasSeenEveryStore(name)) return true;
  for (const module of modulesOfLineage(cls)) if (storesIn(module, name)[by]) return true;
  // In a metaclass, `self` is a class.
  return (
    cls.ownMetaclass !== null &&
    modulesOfLineage(cls.ownMetaclass)
      .map((module) => storesIn(module, name))
      .some((stores) => stores.onSelfLater || stores[by])
  );
}

/** The run of a module from its top carries out the plain statements there itself. */
function hasSeenEveryStore(name: string): boolean {
  const { stack, module, observer, blindStores } = run();
  const isFromTop = observer !== null && stack[0]?.kind === "module" && isOwn(stack[0].variables);
  return isFromTop && !storesIn(module, name).onOthersUnseen && !blindStores?.has(name);
}

/** Whether any code near the class assigns the attribute, so that an instance which escaped may have it. */
export function mayBeAssigned(cls: ClassValue, name: string): boolean {
  return modulesOfLineage(cls)
    .map((module) => storesIn(module, name))
    .some(({ onSelf, onOthers }) => onSelf || onOthers);
}
