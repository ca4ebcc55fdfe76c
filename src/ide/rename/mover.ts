/** The edits that keep one file's imports, and its uses of them, true when files and folders move. */

import type { Scope } from "../../binding/scope.ts";
import { dottedName, type Export, exportOf, unscopedName } from "../../inference/imports.ts";
import { ancestors, baseName, parentPath } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { fileOf, loader } from "../../query/modules.ts";
import type { Identifier, ImportedModule, ImportFromNode, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { TypeKind } from "../../types/type.ts";
import { type Link, withLinks } from "../names/links.ts";
import type { Mention } from "../names/mentions.ts";
import { mentionsOf } from "../names/mentions.ts";
import type { Spot } from "../names/spots.ts";
import { findAt, isAt } from "../names/spots.ts";
import { followed, isDeclaration, pastImports, targetsOf } from "../names/targets.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import { insertion, linesAfter, textOf } from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import { whereIs } from "./proposal.ts";
import type { ModuleName, Move } from "./relocation.ts";
import { lastPart, Relocation, stemOf, written } from "./relocation.ts";
import { separatorAt, splitImport } from "./split-import.ts";

export class Mover {
  readonly found: ModuleEdit[] = [];
  /** Why a new name cannot be used as it is. The edits get round that with an alias. */
  readonly clashes: string[] = [];
  readonly cautions: string[] = [];
  /** For each `import a.b` that changes, the new spelling of `a.b` and of `a`. */
  private readonly respelt = new Map<string, string>();
  /** The modules whose old name the file keeps as an alias. */
  private readonly aliased = new Set<string>();
  private readonly added = new Set<string>();
  private readonly after: Relocation;
  private readonly mentions: readonly Mention[];

  constructor(
    private readonly view: View,
    private readonly moves: readonly Move[],
  ) {
    this.after = new Relocation(view, moves);
    const names = moves.map(({ from }) => baseName(stemOf(from)));
    this.mentions = withLinks(
      view,
      mentionsOf(view.module, () => true),
      names,
    );
  }

  run(): this {
    const spots = new Set(this.mentions.map((mention) => mention.spot));
    for (const spot of spots) {
      if (isAt(spot, NodeKind.Import)) for (const module of spot.node.modules) this.rewriteImport(module, spot.scope);
      if (isAt(spot, NodeKind.ImportFrom)) this.rewriteFrom(spot);
    }
    // Backwards, so that `a.b.c` is tried before `a.b`.
    for (const mention of this.mentions.toReversed()) {
      if (mention.is === "link") this.rewritePath(mention);
      else this.rewriteUse(mention);
    }
    return this;
  }

  /** Whether `newName` already means something other than the module at `stem`, where the import or a use of `old` stands. */
  private isTaken(newName: string, stem: string, old: string, scope: Scope): boolean {
    const isOther = (found: Export) =>
      found != null && !followed(found).some((one) => !isDeclaration(one) && this.after.stemOf(one) === stem);
    const clash = this.mentions.find(({ is, name, spot }) => {
      if (is !== "name" || (name !== old && name !== newName)) return false;
      const bound = spot.scope.lookUp(newName);
      // A use of the module would find the other name, or a use of a builtin would find the module.
      return name === old ? isOther(bound) : !bound && isOther(unscopedName(spot.scope, newName));
    });
    const at =
      clash?.start ??
      (isOther(scope.lookUp(newName)) ? scope.lookUp(newName)?.declarations[0]?.target.start : undefined);
    if (at !== undefined) this.clashes.push(`\`${newName}\` is already in use in ${whereIs(this.view.module, at)}`);
    return at !== undefined;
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

  private rewriteImport({ path, alias }: ImportedModule, scope: Scope): void {
    const nameAfter = (count: number) => {
      const old = { level: 0, name: dottedName(path.slice(0, count)) };
      const module = this.resolve(old);
      return module ? this.after.nameFor(this.after.stemOf(module), old, module) || old.name : old.name;
    };
    const whole = path.length > 0 ? nameAfter(path.length) : "";
    if (whole === dottedName(path)) return;
    const span = { start: path[0].start, end: path[path.length - 1].end };
    const root = path[0].name;
    const [newRoot] = whole.split(".");
    const module = this.resolve({ level: 0, name: dottedName(path) });
    const rootStem = module && ancestors(this.after.stemOf(module))[whole.split(".").length - 1];
    const isTaken = !alias && newRoot !== root && this.isTaken(newRoot, rootStem ?? "", root, scope);
    const standIn = isTaken ? this.freeName(path[path.length - 1].name, path.length === 1) : undefined;
    const imported = standIn === undefined ? whole : `${whole} as ${standIn}`;
    // `import a.b` also binds `a`, which the file may use for other things.
    const losesRoot = !alias && newRoot !== root && (isTaken || nameAfter(1) === root) && this.usesApart(path);
    const kept = nameAfter(1) === root ? root : `${nameAfter(1)} as ${root}`;
    this.replace(span, losesRoot ? `${kept}, ${imported}` : imported);
    if (alias) return;
    for (let count = 1; count <= path.length && !isTaken; count++)
      this.respelt.set(dottedName(path.slice(0, count)), nameAfter(count));
    if (standIn === undefined) return;
    this.respelt.set(dottedName(path), standIn);
    this.aliased.add(root);
  }

  private freeName(wanted: string, isFree: boolean): string {
    const isUsed =
      !isFree && this.mentions.some(({ is, name }) => (is === "name" || is === "imported") && name === wanted);
    return isUsed ? this.freeName(`${wanted}_`, false) : wanted;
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
      const isTaken =
        newName !== name && !item.alias && this.isTaken(newName, this.after.stemOf(submodule), name, scope);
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
    const { module: file } = this.view;
    const { text, ...span } = splitImport(file, node, items);
    this.replace(span, text);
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
    if (spelling !== undefined) {
      this.replace(spot.node, spelling);
      return;
    }
    if (this.aliased.has(name) && mention.is !== "attribute") return;
    const isCovered = this.found.some((edit) => edit.start <= mention.start && mention.end <= edit.end);
    if (!isCovered && this.after.leavesPackage(module) && this.isImplicit(mention, module))
      this.importAgain(mention, module);
    else this.replace(mention, this.after.lastNameOf(module) ?? name);
  }

  /** The name is found only because importing a submodule puts it in its package. */
  private isImplicit(mention: Mention, module: SourceModule): boolean {
    const { name, spot } = mention;
    const owner = mention.is === "attribute" ? this.view.typeOf(mention.spot.node.value, spot) : undefined;
    const holder = owner ? owner.kind === TypeKind.Module && owner.module : this.view.module;
    const isBound = (scope: Scope) => (scope.lookUp(name)?.declarations.length ?? 0) > 0;
    return (
      holder !== false &&
      module.name === `${holder.name}.${name}` &&
      !isBound(owner ? fileOf(holder).scope : spot.scope)
    );
  }

  private importAgain(mention: Mention, module: SourceModule): void {
    const { module: file } = this.view;
    const dotted = this.after.nameOf(module);
    const last = lastPart(dotted);
    const chain = mention.is === "attribute" ? chainOf(mention.spot.node) : "";
    const [root] = mention.spot.scope.lookUp(chain.split(".")[0])?.declarations ?? [];
    const statement =
      root &&
      findAt(file, root.target.start, ({ node }) =>
        node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom ? node : undefined,
      );
    if (mention.is === "string" && mention.role.names === "variable") {
      // `from package import *` would load it, so the package now has to.
      const home = dotted === last ? "" : `from ${dotted.slice(0, -last.length - 1)} `;
      this.addOnce(linesAfter(file, file.tree.statements.at(-1)?.end ?? 0, [`${home}import ${last}`]));
      this.replace(mention, last);
    } else if (
      statement &&
      !this.isTaken(
        dotted.split(".")[0],
        ancestors(this.after.stemOf(module))[dotted.split(".").length - 1],
        chain.split(".")[0],
        root.scope,
      )
    ) {
      this.addOnce(insertion(file, statement.start, `import ${dotted}${separatorAt(file, statement.start)}`));
      this.replace(mention.spot.node, dotted);
    } else this.cautions.push(`\`${mention.name}\` is used without an import in ${whereIs(file, mention.start)}`);
  }

  private addOnce(edit: ModuleEdit): void {
    if (!this.added.has(edit.text)) this.found.unshift(edit);
    this.added.add(edit.text);
  }

  /** A part of a dotted path in a string. */
  private rewritePath({ link, spot, name, start, end }: Link): void {
    const module = pastImports(link.targets).find((target): target is SourceModule => !isDeclaration(target));
    if (!module || lastPart(module.name) !== name || !isAt(spot, NodeKind.String)) return;
    const whole = { start: spot.node.valueStart, end };
    if (textOf(this.view.module, whole) === module.name) this.replace(whole, this.after.nameOf(module) || module.name);
    else this.replace({ start, end }, this.after.lastNameOf(module) ?? name);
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
