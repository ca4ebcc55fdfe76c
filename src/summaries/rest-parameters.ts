/** What a function does with its own `*args` and `**kwargs` before it passes them on. */

import type { ArgumentNode, AttributeNode, Expression, ParameterNode } from "../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../syntax/nodes.ts";
import type { Summary } from "./summary.ts";

const READING_METHODS = new Set(["get", "items", "keys", "values", "copy"]);

export class RestParameters {
  private readonly star: string | undefined;
  private readonly doubleStar: string | undefined;
  private readonly keys = { taken: [] as string[], added: [] as string[] };
  /** Something that is not followed may have changed them. */
  private isChanged = false;

  constructor(parameters: readonly ParameterNode[]) {
    this.star = parameters.find(({ kind }) => kind === ParameterKind.VarPositional)?.name.name;
    this.doubleStar = parameters.find(({ kind }) => kind === ParameterKind.VarKeyword)?.name.name;
  }

  get keywords(): Summary["keywords"] {
    return this.isChanged ? null : this.keys;
  }

  isNamedBy(node: Expression): boolean {
    return node.kind === NodeKind.Name && (node.name === this.star || node.name === this.doubleStar);
  }

  noteAssigned(name: string): void {
    this.isChanged ||= name === this.star || name === this.doubleStar;
  }

  /** The tuple cannot change, but whatever is handed the dict can change that. */
  noteOtherUse(name: string): void {
    this.isChanged ||= name === this.doubleStar;
  }

  /** Returns whether the container is the `**kwargs`. */
  noteKey(container: Expression, key: Expression | undefined, change: "taken" | "added"): boolean {
    if (container.kind !== NodeKind.Name || container.name !== this.doubleStar) return false;
    if (key?.kind === NodeKind.String) this.keys[change].push(key.value);
    else this.isChanged = true;
    return true;
  }

  /** Returns whether it is a method of the `**kwargs`. */
  noteMethod({ value, name }: AttributeNode, args: readonly ArgumentNode[]): boolean {
    if (value.kind !== NodeKind.Name || value.name !== this.doubleStar) return false;
    if (name === "pop") return this.noteKey(value, args[0]?.value, "taken");
    if (name === "setdefault") return this.noteKey(value, args[0]?.value, "added");
    const isSpelledOut = name === "update" && args.every(({ kind }) => kind === ArgumentKind.Keyword);
    if (isSpelledOut) this.keys.added.push(...args.map((argument) => argument.name));
    else this.isChanged ||= !READING_METHODS.has(name);
    return true;
  }
}
