/**
 * What stands around a finding, in a form that outlasts formatters and comments. Baselines store these digests, so
 * how they are made must never change within a version of their format.
 */

import type { SourceModule } from "../modules/source-module.ts";
import { NodeKind, type Span, type Statement } from "../syntax/nodes.ts";
import type { Surroundings } from "./results.ts";

export const STRING_OR_COMMENT = /(\b[bfrtu]{1,2})?("""|'''|"|')([\s\S]*?)(?:(?<!(?<!\\)\\)\2|$)|#.*/gi;
/** What formatters add, drop and exchange. */
const LAYOUT = /[\s"'\\(),;]+/g;

/** 32-bit FNV-1a of the code without its layout. Empty if nothing is left. */
export function digestOfCode(code: string): string {
  const essence = code
    .replace(STRING_OR_COMMENT, (_all, _prefix, _quote, content) => content ?? "")
    .replace(LAYOUT, "")
    .replace(/\b0x[\da-f]+|\d[ej]/gi, (number) => number.toLowerCase());
  let value = 0x811c9dc5;
  for (let at = 0; at < essence.length; at++) value = Math.imul(value ^ essence.charCodeAt(at), 0x01000193);
  return essence === "" ? "" : (value >>> 0).toString(16).padStart(8, "0");
}

function blocksOf(node: Statement): (readonly Statement[])[] {
  switch (node.kind) {
    case NodeKind.If:
      return [...node.branches.map(({ body }) => body), node.orElse];
    case NodeKind.While:
    case NodeKind.For:
      return [node.body, node.orElse];
    case NodeKind.With:
      return [node.body];
    case NodeKind.Try:
      return [node.body, ...node.handlers.map(({ body }) => body), node.orElse, node.finalBody];
    case NodeKind.Match:
      return node.cases.map(({ body }) => body);
    case NodeKind.FunctionDef:
    case NodeKind.ClassDef:
      return [node.body.statements];
    default:
      return [];
  }
}

/** A module cut wherever a statement starts or ends. A piece is a simple statement, a header, or what lies between. */
class Pieces {
  private readonly cuts = [0];
  private readonly definitions: (Span & { readonly name: string })[] = [];
  private readonly digests = new Map<number, string>();

  constructor(private readonly module: SourceModule) {
    this.cut(module.tree.statements, "");
    this.cuts.push(module.text.length);
  }

  surroundingsOf(offset: number): Surroundings {
    let index = this.pieceAt(offset);
    // A comment belongs to the code that it follows.
    if (this.digest(index) === "") index = this.nextWithCode(index, -1);
    return {
      scope: this.definitions.findLast(({ start, end }) => start <= offset && offset <= end)?.name ?? "",
      statement: this.digest(index),
      before: this.digest(this.nextWithCode(index, -1)),
      after: this.digest(this.nextWithCode(index, 1)),
    };
  }

  private cut(statements: readonly Statement[], prefix: string): void {
    for (const node of statements) {
      const isDefinition = node.kind === NodeKind.FunctionDef || node.kind === NodeKind.ClassDef;
      if (isDefinition) this.definitions.push({ start: node.start, end: node.end, name: prefix + node.name.name });
      this.cuts.push(node.start);
      for (const block of blocksOf(node)) this.cut(block, isDefinition ? `${prefix}${node.name.name}.` : prefix);
      this.cuts.push(node.end);
    }
  }

  private pieceAt(offset: number): number {
    let [low, high] = [0, this.cuts.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.cuts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private nextWithCode(from: number, step: 1 | -1): number {
    let index = from + step;
    while (index >= 0 && index < this.cuts.length && this.digest(index) === "") index += step;
    return index;
  }

  private digest(index: number): string {
    if (index < 0 || index + 1 >= this.cuts.length) return "";
    const digest =
      this.digests.get(index) ?? digestOfCode(this.module.text.slice(this.cuts[index], this.cuts[index + 1]));
    this.digests.set(index, digest);
    return digest;
  }
}

const piecesByModule = new WeakMap<SourceModule, Pieces>();

export function surroundingsOf(module: SourceModule, offset: number): Surroundings {
  const pieces = piecesByModule.get(module) ?? new Pieces(module);
  piecesByModule.set(module, pieces);
  return pieces.surroundingsOf(offset);
}
