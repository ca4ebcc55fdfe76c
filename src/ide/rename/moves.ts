/** What moving files and folders comes to: edits, strings that may name them, and what no edit can mend. */

import { originalName } from "../../binding/origins.ts";
import { isImport } from "../../binding/scope.ts";
import { dottedName, exportOf, isModule } from "../../inference/imports.ts";
import type { FileSystem } from "../../modules/file-system.ts";
import { baseName, isWithin, joinPath, parentPath } from "../../modules/paths.ts";
import { Origin, type SourceModule } from "../../modules/source-module.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { forEachSpot, isAt, topSpots } from "../names/spots.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import type { Search } from "../workspace/search.ts";
import type { View } from "../workspace/view.ts";
import { outsideUses, plannedRename, settingsCautions } from "./cautions.ts";
import { Mover } from "./mover.ts";
import { type Proposal, RenameRefused, whereIs } from "./proposal.ts";
import { lastPart, type Move, Relocation, stemOf } from "./relocation.ts";
import { patternOf } from "./routes.ts";
import { hasIdentifier, wordsIn } from "./words.ts";

/** What must move to give a module a new name: its folder, or its source and its stub. */
export function movesToRename({ path, isPackage }: SourceModule, newName: string, files: FileSystem): Move[] {
  const stem = stemOf(path);
  const target = joinPath(parentPath(stem), newName);
  if (["", ".py", ".pyi"].some((suffix) => files.kind(target + suffix) !== undefined))
    throw new RenameRefused(`a module named \`${newName}\` is there already`);
  return (isPackage ? [""] : [".py", ".pyi"])
    .map((suffix) => ({ from: stem + suffix, to: target + suffix }))
    .filter(({ from }) => files.kind(from) !== undefined);
}

/** A module that moves by itself, as against with its folder. */
interface Moved {
  readonly module: SourceModule;
  readonly newName: string;
}

/** The edits are in the texts as they are before the moves. `clashes` are reasons to choose another name. */
export async function proposeMoves(moves: readonly Move[], search: Search): Promise<Proposal & { clashes: string[] }> {
  const files = search.sourceFiles();
  const isMoving = (path: string) => moves.some(({ from }) => isWithin(from, path));
  const modules = await search.ask(files, ({ module }) => [module]);
  const movers = await search.ask(files, (view) => {
    const { path, text } = view.module;
    // A relative import can pass through a folder without naming it only from inside.
    const mayMatter = isMoving(path) || moves.some(({ from }) => text.includes(baseName(stemOf(from))));
    return mayMatter ? [new Mover(view, moves).run()] : [];
  });
  const edits = movers.flatMap(({ found }) => found);
  const tops = files.filter((path) => moves.some(({ from }) => stemOf(from) === stemOf(path)));
  const moved = await search.ask(tops, (view) => [
    { module: view.module, newName: new Relocation(view, moves).nameOf(view.module) },
  ]);
  const taken = await search.ask(tops, (view) => takenNames(view, new Relocation(view, moves)));
  const isEdited = ({ module, start, end }: ModuleEdit) =>
    edits.some((edit) => edit.module.path === module.path && edit.start < end && start < edit.end);
  const doubtful = await search.ask(files, ({ module }) =>
    moved.flatMap((one) => namingStrings(module, one)).filter((edit) => !isEdited(edit)),
  );
  const cautions = [
    ...taken,
    ...movers.flatMap((mover) => mover.cautions),
    ...moved.flatMap(({ module }) => settingsCautions(search, module.name)),
    ...(await search.ask(tops, (view) => {
      const after = new Relocation(view, moves);
      return [
        ...outsideUses(view.module, plannedRename(after.nameOf(view.module), modules)),
        ...placeCautions(view, after, modules),
      ];
    })),
    ...(await search.ask(files, (view) => computedImports(view, moved))),
  ];
  const byPlace = new Map(doubtful.toReversed().map((edit) => [`${edit.module.path}:${edit.end}`, edit]));
  return {
    edits,
    doubtful: [...byPlace.values()],
    cautions: [...new Set(cautions)],
    clashes: [...taken, ...movers.flatMap((mover) => mover.clashes)],
  };
}

/** The new name may be that of another module, or of something in the new package. */
function takenNames({ module }: View, after: Relocation): string[] {
  const newName = after.nameOf(module);
  if (newName === module.name) return [];
  const last = lastPart(newName);
  const parent = newName === last ? undefined : loader().resolve(module, 0, newName.slice(0, -last.length - 1));
  const found = parent ? exportOf(parent, last) : loader().resolve(module, 0, newName);
  const isOther =
    found &&
    (isModule(found) ? found !== module : last !== lastPart(module.name) || !found.declarations.some(isImport));
  return isOther ? [`\`${newName}\` is already the name of something else`] : [];
}

/** Its dotted name, the path of its file, and its last part where that is all that changes. */
function namingStrings(file: SourceModule, { module, newName }: Moved): ModuleEdit[] {
  if (newName === "" || newName === module.name) return [];
  const spellings = [(name: string) => name, (name: string) => name.replaceAll(".", "/"), lastPart];
  return spellings.flatMap((spelt) => {
    const [old, text] = [spelt(module.name), spelt(newName)];
    const words = old === text && spelt !== lastPart ? [] : wordsIn(file, old);
    const isRelative = ({ place }: (typeof words)[number]) =>
      /["']\.+$/.test(file.text.slice(0, place.start).slice(-8));
    return words
      .filter((word) => (old === text ? isRelative(word) : old !== lastPart(old) || word.form !== "prose"))
      .map(({ place }) => ({ ...place, text }));
  });
}

const IMPORTERS = ["import_module", "__import__"];
const LISTERS = ["iter_modules", "walk_packages"];

function computedImports({ module }: View, moved: readonly Moved[]): string[] {
  if (![...IMPORTERS, ...LISTERS].some((name) => module.text.includes(name))) return [];
  const found: string[] = [];
  forEachSpot(topSpots(module), (spot) => {
    if (!isAt(spot, NodeKind.Call) || spot.node.args.length === 0) return;
    const name = originalName(spot.node.callee, spot.scope);
    const [{ value }] = spot.node.args;
    const isComputed = LISTERS.includes(name) || (IMPORTERS.includes(name) && value.kind !== NodeKind.String);
    const pattern = new RegExp(`^${patternOf(value).replace(/^(?:\\\.)+/, ".*")}$`);
    if (isComputed && moved.some((one) => pattern.test(one.module.name)))
      found.push(`it may be imported under a computed name in ${whereIs(module, spot.node.start)}`);
  });
  return found;
}

function placeCautions({ module }: View, after: Relocation, modules: readonly SourceModule[]): string[] {
  const { name, path } = module;
  const newName = after.nameOf(module);
  if (newName === "" || after.lastNameOf(module) === undefined)
    return modules.some((other) => importedBy(other).includes(module)) ? [`\`${name}\` can no longer be imported`] : [];
  const inside = module.isPackage ? modules.filter((one) => isWithin(stemOf(path), one.path)) : [module];
  const uses = (wanted: string) =>
    inside.some((one) => one.text.includes(wanted) && hasIdentifier(one, (other) => other === wanted));
  if (!after.leavesPackage(module)) return [];
  const found = ["__file__", "__package__"]
    .filter(uses)
    .map((wanted) => `\`${name}\` uses \`${wanted}\`, which will change`);
  // Importing a module runs its packages first, so a move changes where a circle of imports is entered.
  const [left, entered] = [name, newName].map((dotted) => packagesAbove(module, dotted));
  const isInCircle = (init: SourceModule) => reachedFrom([init]).has(module);
  const outside = inside.flatMap(importedBy).filter((one) => !inside.includes(one));
  const circle =
    left.find((init) => !entered.includes(init) && isInCircle(init) && reachedFrom(outside).has(init)) ??
    entered.find((init) => !left.includes(init) && isInCircle(init));
  return circle ? [...found, `\`${name}\` and \`${circle.name}\` may then import each other in a circle`] : found;
}

function packagesAbove(from: SourceModule, dotted: string): SourceModule[] {
  const parts = dotted.split(".");
  return parts.slice(1).flatMap((_, index) => loader().resolve(from, 0, parts.slice(0, index + 1).join(".")) ?? []);
}

/** The project's modules that run when this one does, as far as its own top level says. */
function importedBy(module: SourceModule): SourceModule[] {
  const found: SourceModule[] = [];
  const { scope } = fileOf(module);
  forEachSpot(topSpots(module), ({ node, scope: at }) => {
    if (at !== scope || !("flow" in node) || node.flow <= 0) return;
    const paths = node.kind === NodeKind.Import ? node.modules.map(({ path }) => path) : [];
    if (node.kind === NodeKind.ImportFrom) paths.push(node.path, ...node.names.map(({ name }) => [...node.path, name]));
    const level = node.kind === NodeKind.ImportFrom ? node.level : 0;
    for (const target of paths.flatMap((path) => loader().resolve(module, level, dottedName(path)) ?? []))
      if (target.origin === Origin.Project) found.push(...packagesAbove(target, target.name), target);
  });
  return found;
}

function reachedFrom(start: readonly SourceModule[]): Set<SourceModule> {
  const reached = new Set(start);
  for (const module of reached) for (const next of importedBy(module)) reached.add(next);
  return reached;
}
