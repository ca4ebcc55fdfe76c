/**
 * Names that no type can judge, and that are one slip away from a known one. Libraries are full of names that differ by a
 * letter, so an attribute is compared only with the long methods of the builtins, or with those of its owner's own class.
 */

import { originOf } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { allMemberNames, findMember } from "../../datamodel/lookup.ts";
import { sitesIn } from "../../index/index.ts";
import { STORES } from "../../index/indexes.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { perAnalysis } from "../../query/database.ts";
import { type ArgumentNode, type AttributeNode, type CallNode, type Expression, NodeKind } from "../../syntax/nodes.ts";
import { pastVariable } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { isDynamic, TypeKind } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { isForCheckersOnly } from "../declarations/inspection.ts";
import { isNamedElsewhere, nameOneSlipFrom } from "../spelling.ts";
import type { Survey } from "./survey.ts";

/** Shorter ones have too many neighbours that are meant, as `mget` and `lindex` are. */
const SHORTEST = 6;

const builtinMethods = perAnalysis(() =>
  (["str", "bytes", "list", "dict", "set"] as const)
    .flatMap((name) => [...allMemberNames(knownClass(name))])
    .filter((name) => name.length >= SHORTEST && !name.startsWith("_")),
);

export class Misspellings {
  /** The keywords that unknown functions are given, by the last name of the callee. */
  private readonly keywords = new Map<string, Map<string, ArgumentNode>>();

  constructor(private readonly survey: Survey) {}

  checkCall({ callee, args }: CallNode, scope: Scope): void {
    if (!("name" in callee) || !this.isUnknown(callee)) return;
    // An underscore, as in `is_superset`, is the spelling of another library.
    if (callee.kind === NodeKind.Attribute && !callee.name.includes("_") && this.isUnknown(callee.value))
      this.compare(callee, builtinMethods(), scope);
    for (const argument of args) {
      if (argument.name.length < SHORTEST) continue;
      const given = this.keywords.get(callee.name) ?? new Map<string, ArgumentNode>();
      this.keywords.set(callee.name, given.set(argument.name, argument));
    }
  }

  checkKeywords(): void {
    const { module, reporter } = this.survey;
    for (const [callee, given] of this.keywords) {
      for (const [name, argument] of given) {
        const meant = nameOneSlipFrom(name, given.keys());
        if (meant === undefined || isNamedElsewhere(name, argument, module)) continue;
        const message = `\`${callee}\` is given \`${meant}\` elsewhere, and nothing else in this package names \`${name}\``;
        const at = { start: argument.start, end: argument.start + name.length };
        reporter.report("misspelt-keyword", at, message, { suggestion: meant, isReplaceable: true });
      }
    }
  }

  checkAttribute(node: AttributeNode, scope: Scope): void {
    if (node.name.length < SHORTEST) return;
    // Under an unknown decorator, a receiver is an instance or its class.
    const [first] = membersOf(this.survey.typeOf(node.value));
    const owner = first && pastVariable(first);
    if (owner?.kind !== TypeKind.Instance || !owner.cls.is(ClassFlag.UnknownBase)) return;
    // A metaclass may make members after the pattern of those that are written.
    if (!findMember(owner.cls, node.name) && owner.cls.header.metaclass?.cls.module.isStub !== false)
      this.compare(node, allMemberNames(owner.cls), scope);
  }

  private compare(node: AttributeNode, candidates: Iterable<string>, scope: Scope): void {
    const { module, reporter } = this.survey;
    const meant = nameOneSlipFrom(node.name, candidates);
    // What an import leads to has names of its own.
    if (meant === undefined || originOf(node, scope) !== null) return;
    // A method that wraps or stores its near namesake does not mean itself.
    if (scope.declaration?.binding?.name === meant || sitesIn(STORES, scope, meant).length > 0) return;
    if (isNamedElsewhere(node.name, node, module) || isForCheckersOnly(node, module)) return;
    const message = `nothing in this package or the standard library has an attribute \`${node.name}\``;
    // A handler around it would only hide the slip.
    reporter.reportUnlessKnown("misspelt-attribute", attributeSpan(node), message, {
      suggestion: meant,
      isReplaceable: true,
    });
  }

  private isUnknown(node: Expression): boolean {
    return membersOf(this.survey.typeOf(node)).some(isDynamic);
  }
}
