/** The edits that keep imports true when files and folders move. */

import { dottedName, exportOf } from "../../inference/imports.ts";
import type { FileSystem } from "../../modules/file-system.ts";
import { baseName, isWithin, joinPath, parentPath } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { loader } from "../../query/modules.ts";
import type { Identifier, ImportedModule, ImportFromNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import type { Mention } from "../names/mentions.ts";
import { mentionsOf } from "../names/mentions.ts";
import type { Spot } from "../names/spots.ts";
import { isAt } from "../names/spots.ts";
import { followed, isDeclaration, targetsOf } from "../names/targets.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import { indentAt, lineBreakOf, startsLine } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import type { ModuleName, Move } from "./relocation.ts";
import { Relocation, stemOf, written } from "./relocation.ts";
import { RenameRefused } from "./rename.ts";

const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);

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

/** For one file, in its text as it is before the moves. */
export function editsForMoves(view: View, moves: readonly Move[]): ModuleEdit[] {
  const { path, text } = view.module;
  const mayMatter = ({ from }: Move) => isWithin(from, path) || text.includes(baseName(stemOf(from)));
  // A relative import can pass through a folder without naming it only from inside.
  return moves.some(mayMatter) ? new Mover(view, moves).edits() : [];
}

class Mover {
  private readonly found: ModuleEdit[] = [];
  /** For each `import a.b` that changes, the new spelling of `a.b` and of `a`. */
  private readonly respelt = new Map<string, string>();
  /** The modules whose old name the file keeps as an alias. */
  private readonly aliased = new Set<string>();
  private readonly after: Relocation;

  constructor(
    private readonly view: View,
    private readonly moves: readonly Move[],
  ) {
    this.after = new Relocation(view, moves);
  }

  edits(): ModuleEdit[] {
    const mentions = mentionsOf(this.view.module, () => true);
    for (const spot of new Set(mentions.map((mention) => mention.spot))) {
      if (isAt(spot, NodeKind.Import)) for (const module of spot.node.modules) this.rewriteImport(module);
    }
    const statements = mentions.flatMap(({ spot }) => (isAt(spot, NodeKind.ImportFrom) ? spot : []));
    for (const spot of new Set(statements)) this.rewriteFrom(spot);
    // Backwards, so that `a.b.c` is tried before `a.b`.
    for (const mention of mentions.toReversed()) this.rewriteUse(mention);
    return this.found;
  }

  private replace({ start, end }: Span, text: string): void {
    const { module } = this.view;
    const isCovered = this.found.some((edit) => edit.start < end && start < edit.end);
    if (!isCovered && module.text.slice(start, end) !== text) this.found.push({ module, start, end, text });
  }

  private resolve({ level, name }: ModuleName): SourceModule | undefined {
    const module = loader().resolve(this.view.module, level, name);
    return module?.origin === Origin.Project ? module : undefined;
  }

  private rewriteImport({ path, alias }: ImportedModule): void {
    const nameAfter = (count: number) => {
      const old = { level: 0, name: dottedName(path.slice(0, count)) };
      const module = this.resolve(old);
      return module ? this.after.nameFor(this.after.stemOf(module), old, module) || old.name : old.name;
    };
    const whole = path.length > 0 ? nameAfter(path.length) : "";
    if (whole === dottedName(path)) return;
    const span = { start: path[0].start, end: path[path.length - 1].end };
    const root = path[0].name;
    // `import a.b` also binds `a`, which the file may use for other things.
    const losesRoot = !alias && nameAfter(1) === root && !whole.startsWith(`${root}.`) && this.usesApart(path);
    this.replace(span, losesRoot ? `${root}, ${whole}` : whole);
    if (alias) return;
    for (let count = 1; count <= path.length; count++)
      this.respelt.set(dottedName(path.slice(0, count)), nameAfter(count));
  }

  /** Whether the first name of the path is ever used without the rest. */
  private usesApart(path: readonly Identifier[]): boolean {
    const uses = mentionsOf(this.view.module, ({ is, name }) => is === "name" && name === path[0].name);
    return uses.some(({ spot }) => {
      let whole: Spot | null = spot;
      for (let count = 1; count < path.length; count++) whole = whole?.parent ?? null;
      return !whole || chainOf(whole.node) !== dottedName(path);
    });
  }

  /** Each name may now come from another module, so the statement may become several. */
  private rewriteFrom({ node, scope }: Spot<ImportFromNode>): void {
    const old = { level: node.level, name: dottedName(node.path) };
    const module = this.resolve(old);
    if (!module) return;
    const main = this.after.nameFor(this.after.stemOf(module), old, module) || written(old);
    const items = node.names.map((item) => {
      const { name } = item.name;
      const submodule = this.submoduleNamed(module, name);
      const newName = submodule && this.after.lastNameOf(submodule);
      if (!submodule || newName === undefined) return { item, text: itemText(name, item.alias?.name), home: main };
      const isTaken = newName !== name && !item.alias && scope.lookUp(newName) !== undefined;
      if (isTaken) this.aliased.add(name);
      // `a as a` marks a re-export, and stays one.
      const alias = item.alias?.name === name ? newName : item.alias?.name;
      const isChild = submodule.name === `${module.name}.${name}`;
      const home = isChild ? this.after.nameFor(parentPath(this.after.stemOf(submodule)), old, module) : main;
      return { item, text: itemText(newName, isTaken ? name : alias), home };
    });
    const homes = [...new Set(items.map(({ home }) => home))];
    if (homes.length <= 1 && homes[0] !== "") {
      if ((homes[0] ?? main) !== written(old)) this.replace(this.pathSpan(node), homes[0] ?? main);
      for (const { item, text } of items)
        if (text !== itemText(item.name.name, item.alias?.name)) this.replace(item, text);
      return;
    }
    const statements = homes.map((home) => {
      const names = items.filter((one) => one.home === home).map(({ text }) => text);
      return `${home === "" ? "" : `from ${home} `}import ${names.join(", ")}`;
    });
    const { module: file } = this.view;
    this.replace(
      node,
      statements.join(startsLine(file, node.start) ? lineBreakOf(file) + indentAt(file, node.start) : "; "),
    );
  }

  /** The module that `from module import name` gives under its own name. */
  private submoduleNamed(module: SourceModule, name: string): SourceModule | undefined {
    const own = module === this.view.module ? loader().submodule(module, name) : undefined;
    const [target] = own ? [own] : followed(exportOf(module, name));
    return target && !isDeclaration(target) && lastPart(target.name) === name ? target : undefined;
  }

  /** From the first dot to the end of the module's name. */
  private pathSpan({ start, level, path }: ImportFromNode): Span {
    const { text } = this.view.module;
    const first = level > 0 ? text.indexOf(".", start) : path[0].start;
    let end = first;
    for (let dots = 0; dots < level; dots++) end = text.indexOf(".", end) + 1;
    return { start: first, end: path.at(-1)?.end ?? end };
  }

  private rewriteUse(mention: Mention): void {
    if (mention.is !== "name" && mention.is !== "attribute" && mention.is !== "string") return;
    const { name, spot } = mention;
    const spelling = this.respelt.get(chainOf(spot.node));
    if (spelling === undefined && !this.moves.some(({ from }) => baseName(stemOf(from)) === name)) return;
    const module = targetsOf(this.view, mention).find((target): target is SourceModule => !isDeclaration(target));
    if (!module || lastPart(module.name) !== name) return;
    if (spelling !== undefined) this.replace(spot.node, spelling);
    else if (!this.aliased.has(name)) this.replace(mention, this.after.lastNameOf(module) ?? name);
  }
}

function itemText(name: string, alias: string | undefined): string {
  return alias === undefined ? name : `${name} as ${alias}`;
}

/** `a.b.c`; empty for an expression that is no chain of names. */
function chainOf(node: SyntaxNode): string {
  if (node.kind === NodeKind.Name) return node.name;
  const owner = node.kind === NodeKind.Attribute ? chainOf(node.value) : "";
  return node.kind === NodeKind.Attribute && owner !== "" ? `${owner}.${node.name}` : "";
}
