/**
 * What a name is a name of, as plain data that holds across analyses. A stub and its source, the overloads of a function
 * and the branches of an `if` all declare one entity.
 */

import { type Binding, type Declaration, isImport, type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { Export } from "../../inference/imports.ts";
import { dottedName, exportOf, importedModule, importTarget, isModule } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import type { Expression } from "../../syntax/nodes.ts";
import { NodeKind, takesKeyword } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { Type } from "../../types/type.ts";
import type { View } from "../workspace/view.ts";
import { keywordParameter } from "./keywords.ts";
import type { Mention } from "./mentions.ts";
import { casesOf, holdersOf, memberIn } from "./receivers.ts";
import type { Referent } from "./targets.ts";
import { classOfScope, exportNamed, isDeclaration, nameOfTarget, ownerOf, targetsOf } from "./targets.ts";

export interface Entity {
  readonly id: string;
  readonly kind: "module" | "global" | "member" | "parameter" | "local";
  /** The file that it belongs to. */
  readonly path: string;
  /** The library that owns it, if the user does not. */
  readonly library: string | null;
  /** For a member of a class, or a parameter of a method: what it is called in every class that has it. */
  readonly slot?: Slot;
}

export interface Slot {
  /** Mangled. */
  readonly member: string;
  readonly parameter?: string;
}

/** Whether `import a as b` makes `b` one more name of `a`, or an entity of its own. */
export type Aliases = "followed" | "separate";

/** A subclass's constructor does not stand in for that of its base. */
const NOT_OVERRIDES = ["__init__", "__new__", "__init_subclass__"];

/** A stub and the source beside it share it. */
const fileId = ({ path }: SourceModule): string => path.replace(/\.pyi$/, ".py");

function scopeId(scope: Scope): string {
  const { kind, node, enclosing } = scope;
  if (!node || !enclosing) return fileId(moduleOf(scope));
  if (node.kind === NodeKind.ClassDef && kind === ScopeKind.Class) return `${scopeId(enclosing)}:${node.name.name}`;
  return `${moduleOf(scope).path}@${node.start}/${kind}`;
}

function entityIn(module: SourceModule, kind: Entity["kind"], id: string): Entity {
  return { id, kind, path: module.path, library: module.origin === Origin.Project ? null : module.name };
}

export const moduleEntity = (module: SourceModule): Entity => entityIn(module, "module", fileId(module));

/** Whether or not the class has anything in that slot. */
export function slotEntity(cls: ClassInfo, slot: Slot): Entity {
  const { module, declaration, node, name } = cls;
  const classId = `${declaration && node ? scopeId(declaration.scope) : fileId(module)}:${name}`;
  const entity = slot.parameter
    ? entityIn(module, "parameter", `${classId}:${slot.member}(${slot.parameter})`)
    : entityIn(module, "member", `${classId}:${slot.member}`);
  return { ...entity, slot };
}

export function fillsSlot(cls: ClassInfo, { member, parameter }: Slot): boolean {
  const own = cls.ownMember(member);
  if (parameter) return own?.declarations.some((one) => keywordParameter(one, parameter)) ?? false;
  return own !== undefined || cls.source.assignedMember(cls, member) !== undefined;
}

/** A call through a base class may reach an override, so the two count as one thing. */
function familyOf(cls: ClassInfo, slot: Slot): Entity[] {
  const owners = cls.mro.map((entry) => entry.cls).filter((owner) => fillsSlot(owner, slot));
  return (isOverridable(slot) ? owners : owners.slice(0, 1)).map((owner) => slotEntity(owner, slot));
}

export const isOverridable = ({ member }: Slot): boolean => !NOT_OVERRIDES.includes(member);

function declaredIn(cls: ClassInfo, slot: Slot): Entity[] {
  return [slotEntity(cls, slot), ...familyOf(cls, slot)];
}

/** Empty if it cannot be told, as for an attribute of a value of unknown type. */
export function entitiesOf(view: View, mention: Mention, aliases: Aliases): Entity[] {
  const { scope } = mention.spot;
  const name = scope.mangle(mention.name);
  const ofExport = (found: Export) => exportEntities(found, aliases);
  const ofAttribute = (owner: Expression) => attributeEntities(view.typeOf(owner, mention.spot), name, aliases);
  const ofTargets = () => targetsOf(view, mention).flatMap(targetEntities);
  switch (mention.is) {
    case "name":
      // A name that only dead code binds has a binding, and no declarations.
      return ofExport(exportNamed(mention.spot) ?? scope.lookUp(name));
    case "outer-name":
      return ofExport(scope.lookUp(name));
    case "attribute":
      return ofAttribute(mention.spot.node.value);
    case "pattern-keyword":
      return ofAttribute(mention.spot.node.cls);
    case "call-keyword":
    case "class-keyword":
      return ofTargets();
    case "imported": {
      const module = importedModule(mention.spot.node, scope);
      const alias = mention.spot.node.names.find((one) => one.name.start === mention.start)?.alias;
      const keepsName = (alias?.name ?? mention.name) === mention.name;
      return [
        ...(module ? ofExport(anyExport(module, mention.name)) : []),
        ...(keepsName ? ofExport(scope.lookUp(name)) : []),
      ];
    }
    case "module":
      return ofTargets();
    case "link": {
      // A fixture may be asked for under a name that its function does not have.
      const named = mention.link.targets.filter((one) => nameOfTarget(one) === mention.name);
      return [
        ...named.flatMap((one) => (isDeclaration(one) && one.binding ? ofExport(one.binding) : targetEntities(one))),
        ...(mention.written && (named.length === 0 || mention.written.is === "name")
          ? entitiesOf(view, mention.written, aliases)
          : []),
      ];
    }
    case "string": {
      const { role } = mention;
      if (role.names === "attribute") return ofAttribute(role.of);
      if (role.names === "variable") return ofExport(scope.lookUp(name) ?? anyExport(view.module, name));
      const cls = role.names === "member" ? classOfScope(scope) : undefined;
      return cls ? declaredIn(cls, { member: name }) : ofTargets();
    }
  }
}

/** Also what the version or the platform hides. */
function anyExport(module: SourceModule, name: string): Export {
  return exportOf(module, name) ?? fileOf(module).scope.bindings.get(name);
}

export function targetEntities(target: Referent): Entity[] {
  if (!isDeclaration(target)) return [moduleEntity(target)];
  if (target.binding) return bindingEntities(target.binding);
  const owner = ownerOf(target);
  return owner ? declaredIn(owner, { member: target.scope.mangle(nameOfTarget(target)) }) : [];
}

/** Each name on the way from an import to what it imports. */
function exportEntities(found: Export, aliases: Aliases, visited = new Set<Binding>()): Entity[] {
  if (!found) return [];
  if (isModule(found)) return [moduleEntity(found)];
  if (visited.has(found)) return [];
  visited.add(found);
  const imports = found.declarations.filter((one) => isImport(one) && (aliases === "followed" || !isRenaming(one)));
  return [...bindingEntities(found), ...imports.flatMap((one) => importEntities(one, aliases, visited))];
}

function importEntities(declaration: Declaration, aliases: Aliases, visited: Set<Binding>): Entity[] {
  const { source, scope } = declaration;
  const statement = source.kind === SourceKind.ImportFrom ? source.detail : undefined;
  const module = statement && importedModule(statement, scope);
  const name = source.kind === SourceKind.ImportFrom ? source.node.name.name : nameOfTarget(declaration);
  const target = importTarget(declaration) ?? (module && anyExport(module, name));
  if (target) return exportEntities(target, aliases, visited);
  // What cannot be found is not the user's to change.
  const library = statement ? dottedName(statement.path) : name;
  return [{ id: `?${library}:${name}`, kind: "global", path: moduleOf(scope).path, library }];
}

function isRenaming({ source }: Declaration): boolean {
  if (source.kind === SourceKind.ImportFrom)
    return source.node.alias !== null && source.node.alias.name !== source.node.name.name;
  return (
    source.kind === SourceKind.Import &&
    source.node.alias !== null &&
    source.node.alias.name !== source.node.path.at(-1)?.name
  );
}

export function bindingEntities({ name, scope, declarations }: Binding): Entity[] {
  const cls = classOfScope(scope);
  if (cls) return declaredIn(cls, { member: name });
  const module = moduleOf(scope);
  const definition = scope.kind === ScopeKind.Function ? scope.declaration : null;
  if (!definition || !isSharedParameter(definition, declarations[0]))
    return [entityIn(module, scope.kind === ScopeKind.Module ? "global" : "local", `${scopeId(scope)}:${name}`)];
  const member = definition.scope.mangle(nameOfTarget(definition));
  const owner = classOfScope(definition.scope);
  if (owner) return declaredIn(owner, { member, parameter: name });
  return [entityIn(module, "parameter", `${scopeId(definition.scope)}:${member}(${name})`)];
}

/** Callers can name it, so the function's overloads and overrides must agree on its name. */
function isSharedParameter(definition: Declaration, declaration: Declaration | undefined): boolean {
  if (declaration?.source.kind !== SourceKind.Parameter || !takesKeyword(declaration.source.node)) return false;
  const { owner, binding, node } = functionOf(definition);
  return !(owner && binding !== "static" && node.parameters[0] === declaration.source.node);
}

function attributeEntities(receiver: Type, name: string, aliases: Aliases): Entity[] {
  const slot = { member: name };
  return casesOf(receiver).flatMap((type) => {
    const holders = holdersOf(type);
    for (const holder of holders) {
      if ("module" in holder) return exportEntities(anyExport(holder.module, name), aliases);
      const member = memberIn(holder, name);
      if (member) return familyOf(isOverridable(slot) ? holder.cls : member.owner, slot);
    }
    // A mixin may use what only its subclasses have.
    const [first] = holders;
    return first && "cls" in first && first.cls.module.origin === Origin.Project ? [slotEntity(first.cls, slot)] : [];
  });
}
