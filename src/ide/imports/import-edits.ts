/** Adds imports where a file has its own, in the order and the sections that isort would give them. */

import { dottedName } from "../../inference/imports.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { linesOf } from "../../project/locator.ts";
import { compareText } from "../../project/results.ts";
import { loader } from "../../query/modules.ts";
import type { Edit } from "../../rules/edit.ts";
import type { ImportFromNode, ImportNode, Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { extentOf } from "../names/spots.ts";
import { cellAround } from "../workspace/cells.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import {
  indentAt,
  insertion,
  isDocstring,
  lineBreakOf,
  linesAfter,
  linesBefore,
  startsLine,
} from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import { absoluteName, topPackage } from "./module-summary.ts";
import type { Importable } from "./name-index.ts";

type ImportStatement = ImportNode | ImportFromNode;

enum Section {
  Future,
  Standard,
  Installed,
  Project,
  Relative,
}

/** Imports are sorted by these, one after the other. */
interface Order {
  readonly section: Section;
  readonly isFrom: boolean;
  readonly module: string;
}

interface NewStatement extends Order {
  readonly text: string;
}

export function isImportStatement(node: SyntaxNode): node is ImportStatement {
  return node.kind === NodeKind.Import || node.kind === NodeKind.ImportFrom;
}

export function importText({ module, name, alias }: Importable): string {
  return `${module === "" ? "" : `from ${module} `}import ${name}${alias === undefined ? "" : ` as ${alias}`}`;
}

export class ImportEditor {
  private readonly module: SourceModule;
  private readonly region: Span;
  /** The top-level statements of the file or the cell. */
  private readonly statements: readonly Statement[];
  /** Those at the top that come before the use. */
  private readonly leading: readonly ImportStatement[];
  private readonly sections = new Map<string, Section>();

  /** The imports are for a use at `offset`. */
  constructor(
    { module }: Pick<View, "module">,
    private readonly offset: number,
  ) {
    this.module = module;
    this.region = cellAround(module, offset);
    this.statements = module.tree.statements.filter(
      ({ start }) => this.region.start <= start && start <= this.region.end,
    );
    const first = this.statements.findIndex(isImportStatement);
    const isPreamble = (node: Statement) => node.kind !== NodeKind.FunctionDef && node.kind !== NodeKind.ClassDef;
    const from = first >= 0 && this.statements.slice(0, first).every(isPreamble) ? this.statements.slice(first) : [];
    const length = from.findIndex((node) => !isImportStatement(node) || node.end >= offset);
    this.leading = (length < 0 ? from : from.slice(0, length)).filter(isImportStatement);
  }

  /** As it will be written: with dots, if the file imports its own package so. */
  spelt(wanted: Importable): Importable {
    const { name, isPackage } = this.module;
    const usesDots = this.leading.some((node) => node.kind === NodeKind.ImportFrom && node.level > 0);
    const own = name.split(".").slice(0, isPackage ? undefined : -1);
    const parts = wanted.module.split(".");
    if (!usesDots || own[0] !== parts[0]) return wanted;
    let shared = 0;
    while (shared < own.length && own[shared] === parts[shared]) shared++;
    return { ...wanted, module: ".".repeat(own.length - shared + 1) + parts.slice(shared).join(".") };
  }

  edits(wanted: readonly Importable[]): ModuleEdit[] {
    const edits: ModuleEdit[] = [];
    const statements = new Map<string, NewStatement>();
    for (const one of new Map(wanted.map((each) => [importText(each), each])).values()) {
      const existing = this.leading.find(
        (node): node is ImportFromNode =>
          node.kind === NodeKind.ImportFrom && node.names.length > 0 && absoluteName(node, this.module) === one.module,
      );
      if (existing) {
        edits.push(this.addName(existing, one.name));
        continue;
      }
      const spelt = this.spelt(one);
      const isFrom = spelt.module !== "";
      const module = isFrom ? spelt.module : spelt.name;
      const earlier = isFrom ? statements.get(module)?.text : undefined;
      const text = earlier === undefined ? importText(spelt) : `${earlier}, ${one.name}`;
      statements.set(isFrom ? module : text, { section: this.sectionOf(module), isFrom, module, text });
    }
    return [...edits, ...this.addStatements([...statements.values()].sort(compareOrders))];
  }

  /** Adds lines below all the imports, those of `edits` included. */
  withBlock(edits: readonly Edit[], block: readonly string[]): Edit[] {
    const { module, leading } = this;
    const last = leading.at(-1);
    if (last) return [...edits, linesAfter(module, last.end, ["", ...block])];
    if (edits.length === 0) return [this.firstImports(block)];
    const lineBreak = lineBreakOf(module);
    return edits.map((edit) => ({
      ...edit,
      text: edit.text.replace(/(?=[\r\n]*$)/, lineBreak + ["", ...block].join(lineBreak)),
    }));
  }

  private addName({ names, end }: ImportFromNode, name: string): ModuleEdit {
    const { module } = this;
    const next = names.find((one) => compareNames(name, one.name.name) < 0);
    const last = names[names.length - 1];
    const isTall = names.every(({ start }) => startsLine(module, start));
    const line = `${indentAt(module, last.start)}${name}`;
    if (next)
      return isTall ? linesBefore(module, next.start, [`${line},`]) : insertion(module, next.start, `${name}, `);
    const lines = linesOf(module);
    const hasOwnLine = isTall && module.text[last.end] === "," && lines.line(end) > lines.line(last.end);
    return hasOwnLine ? linesAfter(module, last.end, [`${line},`]) : insertion(module, last.end, `, ${name}`);
  }

  private addStatements(added: readonly NewStatement[]): ModuleEdit[] {
    const { module, leading } = this;
    if (added.length === 0) return [];
    if (leading.length === 0) return [this.firstImports(inSections(added))];
    const orders = leading.map((node) => this.orderOf(node));
    // Each goes after the last import that sorts before it, or before the next if that is of its section.
    const gaps = added.map((one) => orders.findLastIndex((order) => compareOrders(order, one) <= 0) + 1);
    return [...new Set(gaps)].flatMap((gap) => {
      const here = added.filter((_, index) => gaps[index] === gap);
      const joinsNext = ({ section }: Order) =>
        section === orders[gap]?.section && section !== orders[gap - 1]?.section;
      const before = here.filter((one) => gap === 0 || joinsNext(one));
      const after = here.filter((one) => !before.includes(one));
      const edits: ModuleEdit[] = [];
      if (after.length > 0) {
        const opening = after[0].section === orders[gap - 1].section ? [] : [""];
        edits.push(linesAfter(module, leading[gap - 1].end, [...opening, ...inSections(after)]));
      }
      if (before.length > 0) {
        const closing = joinsNext(before[before.length - 1]) ? [] : [""];
        edits.push(linesBefore(module, leading[gap].start, [...inSections(before), ...closing]));
      }
      return edits;
    });
  }

  /** After the docstring, or else below the comments with which the file begins. */
  private firstImports(added: readonly string[]): ModuleEdit {
    const { module, statements, region, offset } = this;
    // A notebook's magics stand as `pass`, and one for the whole cell must stay on its first line.
    const first = statements.find(({ kind }) => kind !== NodeKind.Pass);
    if (first && isDocstring(first) && first.end < offset) return linesAfter(module, first.end, ["", ...added]);
    const lines = linesOf(module);
    const start = Math.min(first ? extentOf(first).start : offset, offset);
    let line = lines.line(start);
    while (line > lines.line(region.start) && lines.lineText(line - 1).startsWith("#")) line--;
    // Comments that touch the first statement are about it, unless they open the file.
    const at = line === lines.line(region.start) ? start : lines.lineStart(line);
    const isDefinition = first?.kind === NodeKind.FunctionDef || first?.kind === NodeKind.ClassDef;
    return linesBefore(module, at, [...added, ...(isDefinition ? ["", ""] : [""])]);
  }

  private orderOf(node: ImportStatement): Order {
    const isFrom = node.kind === NodeKind.ImportFrom;
    const module = isFrom ? ".".repeat(node.level) + dottedName(node.path) : dottedName(node.modules[0]?.path ?? []);
    return { section: this.sectionOf(module), isFrom, module };
  }

  private sectionOf(module: string): Section {
    const top = topPackage(module);
    const section = this.sections.get(top) ?? this.findSection(top);
    this.sections.set(top, section);
    return section;
  }

  private findSection(top: string): Section {
    if (top === "") return Section.Relative;
    if (top === "__future__") return Section.Future;
    const origin = loader().resolve(this.module, 0, top)?.origin;
    if (origin === Origin.Project) return Section.Project;
    return origin === Origin.Typeshed && top !== "typing_extensions" ? Section.Standard : Section.Installed;
  }
}

function inSections(statements: readonly NewStatement[]): string[] {
  return statements.flatMap(({ section, text }, index) =>
    index > 0 && statements[index - 1].section !== section ? ["", text] : text,
  );
}

function compareOrders(a: Order, b: Order): number {
  const dots = ({ module }: Order) => module.length - module.replace(/^\.+/, "").length;
  return (
    a.section - b.section ||
    Number(a.isFrom) - Number(b.isFrom) ||
    dots(b) - dots(a) ||
    compareText(a.module.toLowerCase(), b.module.toLowerCase())
  );
}

/** Constants, then classes, then the rest. */
function compareNames(a: string, b: string): number {
  const group = (name: string) => Number(name !== name.toUpperCase()) + Number(name[0] !== name[0].toUpperCase());
  return group(a) - group(b) || compareText(a.toLowerCase(), b.toLowerCase());
}
