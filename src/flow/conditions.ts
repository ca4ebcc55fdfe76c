/**
 * Conditions on paths, as reduced ordered binary decision diagrams.
 *
 * A condition is a node: "if this atom holds then `high`, else `low`". Nodes are interned, and none has equal branches, so
 * two conditions that mean the same are the same number, and one that cannot hold is `NEVER`. In
 *
 *     if short: text = "s"
 *     if not short: return text
 *
 * the assignment runs under `short` and the read under `not short`. Their conjunction is `NEVER`, so the read never sees it.
 *
 * The newest atom stands at the top. A path grows by one new test at a time, which then costs one node.
 */

import { ABSENT, PairTable } from "./pair-table.ts";

export type Condition = number;
export type Atom = number;

export const NEVER: Condition = 0;
export const ALWAYS: Condition = 1;

/** A pair of nodes is one small integer. */
const NODE_BITS = 15;
export const MAX_NODES = 1 << NODE_BITS;
/** The operations recurse once for each atom. */
const MAX_ATOMS = 1024;

/** Conditions that feed on each other take many steps for each node that they leave. */
const CONJUNCTIONS_PER_NODE = 1.25;

const [LOW, HIGH] = [1, 2];

/** Thrown where the conditions outgrow their limits. Nothing is concluded from them then. */
export class TooComplex extends Error {}

/** Gives `fallback` if the conditions outgrow their limits. */
export function unlessTooComplex<T>(fallback: T, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    if (error instanceof TooComplex) return fallback;
    throw error;
  }
}

export class Conditions {
  /** Three numbers for each even node: its atom, and its low and high branches. The next odd one is its negation. */
  private readonly nodes: number[] = [-1, NEVER, NEVER];
  /** The even nodes, by their atoms and branches. */
  private readonly interned = new PairTable();
  private readonly conjunctions = new PairTable();
  private atomCount = 0;

  constructor(private readonly maxNodes = MAX_NODES) {}

  /** The condition that a new atom holds. */
  fresh(): Condition {
    if (this.atomCount === MAX_ATOMS) throw new TooComplex();
    return this.node(this.atomCount++, NEVER, ALWAYS);
  }

  /** The newest atom of a condition. */
  atomOf(condition: Condition): Atom {
    return this.nodes[3 * (condition >> 1)];
  }

  not(condition: Condition): Condition {
    return condition ^ 1;
  }

  and(first: Condition, second: Condition): Condition {
    if (first > second) return this.and(second, first);
    if (first === ALWAYS || first === second) return second;
    if (first === NEVER || first === this.not(second)) return NEVER;
    let result = this.conjunctions.get(first, second);
    if (result === ABSENT) {
      const atom = Math.max(this.atomOf(first), this.atomOf(second));
      const low = this.and(this.branch(first, atom, LOW), this.branch(second, atom, LOW));
      const high = this.and(this.branch(first, atom, HIGH), this.branch(second, atom, HIGH));
      result = this.node(atom, low, high);
      this.conjunctions.add(first, second, result);
      if (this.conjunctions.size > CONJUNCTIONS_PER_NODE * this.maxNodes) throw new TooComplex();
    }
    return result;
  }

  or(first: Condition, second: Condition): Condition {
    return this.not(this.without(this.not(first), second));
  }

  without(condition: Condition, excluded: Condition): Condition {
    return this.and(condition, this.not(excluded));
  }

  implies(condition: Condition, consequence: Condition): boolean {
    return this.without(condition, consequence) === NEVER;
  }

  /** The atoms that it depends on. */
  support(condition: Condition): Set<Atom> {
    const nodes = new Set([condition]);
    const atoms = new Set<Atom>();
    for (const node of nodes) {
      if (node <= ALWAYS) continue;
      atoms.add(this.atomOf(node));
      nodes.add(this.child(node, LOW)).add(this.child(node, HIGH));
    }
    return atoms;
  }

  /** What must hold of the other atoms for it to hold however these come out. */
  forAll(atoms: ReadonlySet<Atom>, condition: Condition): Condition {
    const done = new Map<Condition, Condition>();
    const visit = (node: Condition): Condition => {
      if (node <= ALWAYS) return node;
      let result = done.get(node);
      if (result === undefined) {
        const [low, high] = [visit(this.child(node, LOW)), visit(this.child(node, HIGH))];
        result = atoms.has(this.atomOf(node)) ? this.and(low, high) : this.node(this.atomOf(node), low, high);
        done.set(node, result);
      }
      return result;
    };
    return visit(condition);
  }

  /** Whether a change of that atom alone can lead from one of two exclusive conditions to the other. */
  separates(atom: Atom, first: Condition, second: Condition): boolean {
    const only = new Set([atom]);
    const [notFirst, notSecond] = [first, second].map((condition) => this.forAll(only, this.not(condition)));
    return this.or(notFirst, notSecond) !== ALWAYS;
  }

  private child(node: Condition, side: number): Condition {
    return this.nodes[3 * (node >> 1) + side] ^ (node & 1);
  }

  private branch(condition: Condition, atom: Atom, side: number): Condition {
    return this.atomOf(condition) === atom ? this.child(condition, side) : condition;
  }

  private node(atom: Atom, low: Condition, high: Condition): Condition {
    if (low === high) return low;
    // Of a node and its negation, the one that is kept has an even low branch.
    if (low & 1) return this.not(this.node(atom, this.not(low), this.not(high)));
    const branches = (low << NODE_BITS) | high;
    const known = this.interned.get(branches, atom);
    if (known !== ABSENT) return known;
    const node = ((this.nodes.length / 3) | 0) << 1;
    if (node >= this.maxNodes) throw new TooComplex();
    this.nodes.push(atom, low, high);
    this.interned.add(branches, atom, node);
    return node;
  }
}
