/** The expressions of one module that were checked as values, in order, with their types. */

import type { Expression } from "../../syntax/nodes.ts";
import type { Type } from "../../types/type.ts";

/** Of source for each bucket. */
const CHARACTERS = 8;

/** A `Map` would hash each of a module's expressions and grow many times. Where one ends tells most of them apart. */
export class ExpressionTypes {
  readonly nodes: Expression[] = [];
  private readonly types: Type[] = [];
  /** Positions in `nodes`, counted from 1: the last of each bucket, and for each node the one before it there. */
  private readonly lastInBucket: Int32Array;
  private readonly earlier: number[] = [];

  constructor(textLength: number) {
    this.lastInBucket = new Int32Array(Math.floor(textLength / CHARACTERS) + 1);
  }

  add(node: Expression, type: Type): void {
    const bucket = node.end % this.lastInBucket.length;
    this.earlier.push(this.lastInBucket[bucket]);
    this.types.push(type);
    this.lastInBucket[bucket] = this.nodes.push(node);
  }

  get(node: Expression): Type | undefined {
    const { nodes, earlier, lastInBucket } = this;
    for (let position = lastInBucket[node.end % lastInBucket.length]; position > 0; position = earlier[position - 1])
      if (nodes[position - 1] === node) return this.types[position - 1];
    return undefined;
  }
}
