/** An attribute of an unknown value, or a keyword of an unknown function, that nothing anywhere has, and that is one slip away from a known one. */

import { allMemberNames, findMember } from "../../datamodel/lookup.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { Origin } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader } from "../../query/modules.ts";
import { hasNodeInPackage } from "../../summaries/users.ts";
import { ArgumentKind, type ArgumentNode, type AttributeNode, type CallNode, NodeKind } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import { pastVariable } from "../../types/build.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import type { Survey } from "./survey.ts";

const SHORTEST = 4;

const EVERYDAY_CLASSES = ["str", "bytes", "int", "list", "dict", "set", "type"] as const;

const everydayMethods = perAnalysis(() => [
  ...new Set(EVERYDAY_CLASSES.flatMap((name) => [...allMemberNames(knownClass(name))])),
]);

const isStandardWord = memoised((word: string) => loader().standardMentions(word));

export class Misspellings {
  /** Null for a name that is read more than once, or from a value of known type. */
  private readonly reads = new Map<string, AttributeNode | null>();
  /** By the last name of the callee. Null for a keyword that is given more than once, or beside the one that it resembles. */
  private readonly keywords = new Map<string, Map<string, ArgumentNode | null>>();

  constructor(private readonly survey: Survey) {}

  note(node: AttributeNode): void {
    const isLone = !this.reads.has(node.name) && this.isOfUnknownValue(node);
    this.reads.set(node.name, isLone ? node : null);
  }

  /** Or one whose class in the project may answer for it through `__getattr__` or an unknown base. */
  private isOfUnknownValue({ value, name }: AttributeNode): boolean {
    return membersOf(this.survey.typeOf(value)).some((member) => {
      const own = member.kind === TypeKind.Class ? member.instance : member;
      const owner = pastVariable(own);
      if (owner.kind !== TypeKind.Instance) return isDynamic(owner);
      return owner.cls.module.origin === Origin.Project && !findMember(owner.cls, name);
    });
  }

  noteKeywords({ callee, args }: CallNode): void {
    if (!("name" in callee) || args.length === 0 || !isDynamic(this.survey.typeOf(callee))) return;
    for (const argument of args) {
      if (argument.kind !== ArgumentKind.Keyword) continue;
      const given = this.keywords.get(callee.name) ?? new Map<string, ArgumentNode | null>();
      const isBesideIt = args.some(({ name }) => name !== "" && hasOneMore(argument.name, name));
      this.keywords.set(
        callee.name,
        given.set(argument.name, given.has(argument.name) || isBesideIt ? null : argument),
      );
    }
  }

  check(): void {
    let byInitial: Map<string, string[]> | undefined;
    for (const [name, node] of this.reads) {
      if (node === null || name.length < SHORTEST || name.endsWith("__")) continue;
      byInitial ??= groupedByInitial([...this.reads.keys(), ...this.definedNames(), ...everydayMethods()]);
      const meant = byInitial.get(name[0])?.find((other) => isSlip(name, other));
      if (meant !== undefined && !this.isNamedElsewhere(name, node)) this.report(node, meant);
    }
    for (const [callee, given] of this.keywords)
      for (const argument of given.values()) if (argument) this.checkKeyword(argument, callee, [...given.keys()]);
  }

  private checkKeyword(argument: ArgumentNode, callee: string, others: readonly string[]): void {
    const { name, start } = argument;
    const isMeant = (other: string): boolean =>
      isSlip(name, other) || (other.length >= SHORTEST && hasOneMore(name, other));
    const meant = name.length < SHORTEST ? undefined : others.find(isMeant);
    if (meant === undefined || this.isNamedElsewhere(name, argument)) return;
    const message = `\`${callee}\` is given \`${meant}\` elsewhere, and nothing else in this package names \`${name}\``;
    const at = { start, end: start + name.length };
    this.survey.reporter.report("misspelt-keyword", at, message, { suggestion: meant, isReplaceable: true });
  }

  private definedNames(): string[] {
    const { declarations } = fileOf(this.survey.module);
    return declarations.flatMap(({ target }) => (target.kind === NodeKind.Subscript ? [] : target.name));
  }

  private isNamedElsewhere(word: string, use: AttributeNode | ArgumentNode): boolean {
    const names = (node: SyntaxNode): boolean => {
      if (node.kind === NodeKind.String) return node.value.split(/\W/).includes(word);
      if (node.kind === NodeKind.Call) return node.args.some((one) => one !== use && one.name === word);
      return node !== use && (node.kind === NodeKind.Name || node.kind === NodeKind.Attribute) && node.name === word;
    };
    return isStandardWord(word) || hasNodeInPackage(word, this.survey.module, names);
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

const INSIDE_WORD = /^[a-z]{3}$/;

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
    return written[at] === written[at - 1] && written[at] !== "_" && written.slice(at + 1) === meant.slice(at);
  const isSwapped = written[at] === meant[at + 1] && written[at + 1] === meant[at];
  return isSwapped && written.slice(at + 2) === meant.slice(at + 2) && isInsideWord(meant, at);
}

function hasOneMore(written: string, meant: string): boolean {
  return [...written].some(
    (letter, at) => letter !== "_" && at < meant.length && written.slice(0, at) + written.slice(at + 1) === meant,
  );
}

function isInsideWord(name: string, at: number): boolean {
  return at > 1 && INSIDE_WORD.test(name[at - 1]?.toLowerCase() + name.slice(at, at + 2));
}
