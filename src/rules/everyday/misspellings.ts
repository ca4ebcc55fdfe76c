/** An attribute of a value of unknown type that nothing anywhere has, and that is one slip away from a known one. */

import { allMemberNames, findMember } from "../../datamodel/lookup.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { fileOf, loader, memoised } from "../../inference/program.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { isUsedInPackage } from "../../summaries/users.ts";
import { type AttributeNode, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { findNode } from "../../syntax/walk.ts";
import { upperBound } from "../../types/build.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { knownClass, perUniverse } from "../../types/universe.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import type { Survey } from "./survey.ts";

const SHORTEST = 4;

const EVERYDAY_CLASSES = ["str", "bytes", "int", "list", "dict", "set", "type"] as const;

const everydayMethods = perUniverse(() => [
  ...new Set(EVERYDAY_CLASSES.flatMap((name) => [...allMemberNames(knownClass(name))])),
]);

const isStandardWord = memoised((word: string) => loader().standardMentions(word));

export class Misspellings {
  /** Null for a name that is read more than once, or from a value of known type. */
  private readonly reads = new Map<string, AttributeNode | null>();

  constructor(private readonly survey: Survey) {}

  note(node: AttributeNode): void {
    const isLone = !this.reads.has(node.name) && this.isOfUnknownValue(node);
    this.reads.set(node.name, isLone ? node : null);
  }

  /** Or one whose class in the project answers for it with `__getattr__`. */
  private isOfUnknownValue({ value, name }: AttributeNode): boolean {
    const type = this.survey.typeOf(value);
    const owner = type.kind === TypeKind.TypeVar ? upperBound(type) : type;
    if (owner.kind !== TypeKind.Instance) return membersOf(type).some(isDynamic);
    return owner.cls.module.origin === Origin.Project && !findMember(owner.cls, name);
  }

  check(): void {
    let byInitial: Map<string, string[]> | undefined;
    for (const [name, node] of this.reads) {
      if (node === null || name.length < SHORTEST || name.endsWith("__")) continue;
      byInitial ??= groupedByInitial([...this.reads.keys(), ...this.definedNames(), ...everydayMethods()]);
      const meant = byInitial.get(name[0])?.find((other) => isSlip(name, other));
      if (meant !== undefined && !this.isNamedElsewhere(node)) this.report(node, meant);
    }
  }

  private definedNames(): string[] {
    const { declarations } = fileOf(this.survey.module);
    return declarations.flatMap(({ target }) => (target.kind === NodeKind.Subscript ? [] : target.name));
  }

  private isNamedElsewhere(read: AttributeNode): boolean {
    const { module } = this.survey;
    const names = (node: SyntaxNode): boolean => {
      if (node.kind === NodeKind.String) return node.value.split(/\W/).includes(read.name);
      if (node.kind === NodeKind.Call) return node.args.some(({ name }) => name === read.name);
      return (
        node !== read && (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) && node.name === read.name
      );
    };
    const uses = ({ tree }: SourceModule): boolean => tree.statements.some((statement) => findNode(statement, names));
    return isStandardWord(read.name) || isUsedInPackage(read.name, module, uses);
  }

  private report(node: AttributeNode, meant: string): void {
    const message = `nothing in this package or the standard library has an attribute \`${node.name}\``;
    if (isForCheckersOnly(node, this.survey.module)) return;
    // A handler around it would only hide the slip.
    this.survey.reporter.report("misspelt-attribute", attributeSpan(node), message, {
      supersededBy: this.survey.reporter.diagnostics.find(
        ({ start, end }) => start === node.nameStart && end === node.end,
      ),
      suggestion: meant,
      isReplaceable: true,
    });
  }
}

function groupedByInitial(names: readonly string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) if (!groups.get(name[0])?.push(name)) groups.set(name[0], [name]);
  return groups;
}

const INSIDE_WORD = /^[a-z0-9][a-z_][a-z0-9]$|^[a-z_][a-z]{2}$/;

/**
 * A letter is dropped or doubled, or two are swapped, inside a word. Names that differ at the edge of a word are often
 * both meant, as `item` and `items` are.
 */
function isSlip(written: string, meant: string): boolean {
  if (Math.abs(written.length - meant.length) > 1 || written === meant) return false;
  if (meant.startsWith("__") && meant === `${written}_`) return true;
  let at = 0;
  while (written[at] === meant[at]) at++;
  if (written.length < meant.length)
    return written.slice(at) === meant.slice(at + 1) && (isInsideWord(meant, at) || meant[at] === meant[at - 1]);
  if (written.length > meant.length)
    return written[at] === written[at - 1] && written.slice(at + 1) === meant.slice(at);
  const isSwapped = written[at] === meant[at + 1] && written[at + 1] === meant[at];
  return isSwapped && written.slice(at + 2) === meant.slice(at + 2) && isInsideWord(meant, at);
}

function isInsideWord(name: string, at: number): boolean {
  return INSIDE_WORD.test(name[at - 1]?.toLowerCase() + name.slice(at, at + 2));
}
