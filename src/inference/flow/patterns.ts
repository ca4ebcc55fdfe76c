/** `match`: what each pattern leaves of its subject when it matches and when it does not, and what it captures. */

import { originOf } from "../../binding/origins.ts";
import { referenceKey } from "../../binding/references.ts";
import { RigidOperand } from "../../calls/arguments.ts";
import { findAttribute } from "../../datamodel/attributes.ts";
import { findItemType } from "../../datamodel/iteration.ts";
import { getItem } from "../../datamodel/subscripts.ts";
import { beginMemo } from "../../query/memo.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { join } from "../../relations/join.ts";
import { schemaOf } from "../../relations/typed-dicts.ts";
import type { ValuePatternNode } from "../../syntax/nodes.ts";
import {
  type ClassPatternNode,
  type MappingPatternNode,
  type MatchCase,
  type MatchNode,
  type NameNode,
  NodeKind,
  type Pattern,
  type SequencePatternNode,
} from "../../syntax/nodes.ts";
import { countWhile } from "../../syntax/spans.ts";
import { isKnown, known, stringValue, tuple } from "../../types/build.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { SILENT } from "../../types/findings.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { classValue, expand, shapeOf, unknownInstance } from "../../types/substitute.ts";
import { isDynamic, NEVER, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, mapUnion, membersOf, union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { widen } from "../../types/widen.ts";
import type { Context } from "../context.ts";
import { mappingParts } from "../expressions/displays.ts";
import { infer } from "../expressions/expressions.ts";
import { dropClasses, type Filter, filtersOf, keepClasses, narrowByExactClass } from "./class-tests.ts";
import { narrowOwner } from "./narrowing.ts";
import type { Sameness } from "./value-tests.ts";
import { narrowByValue, shapeOfLength } from "./value-tests.ts";

/** Their single positional pattern is matched against the whole subject. */
const SELF_MATCHING: readonly KnownClass[] = [
  "bool",
  "bytearray",
  "bytes",
  "dict",
  "float",
  "frozendict",
  "frozenset",
  "int",
  "list",
  "set",
  "str",
  "tuple",
];

class Matcher {
  constructor(
    private readonly context: Context,
    readonly captures: Map<NameNode, Type> | null = null,
  ) {}

  private capture(name: NameNode | null, type: Type): void {
    if (name && this.captures) this.captures.set(name, join([this.captures.get(name) ?? NEVER, type]));
  }

  /** The part of `subject` that can match. */
  matched(subject: Type, pattern: Pattern): Type {
    const type = expand(subject);
    switch (pattern.kind) {
      case NodeKind.ValuePattern:
        return narrowByValue(type, infer(pattern.value, this.context), samenessOf(pattern), { isSame: true });
      case NodeKind.CapturePattern: {
        const matched = pattern.pattern ? this.matched(type, pattern.pattern) : type;
        this.capture(pattern.name, matched);
        return matched;
      }
      case NodeKind.StarPattern:
        this.capture(pattern.name, known("list", widen(type)));
        return type;
      case NodeKind.OrPattern:
        return join(pattern.alternatives.map((alternative) => this.matched(type, alternative)));
      case NodeKind.SequencePattern:
        return mapUnion(this.sequences(type), (member) => this.matchedSequence(member, pattern));
      case NodeKind.MappingPattern:
        return mapUnion(keepClasses(type, [abstractFilter("typing.Mapping")]), (member) =>
          this.matchedMapping(member, pattern),
        );
      case NodeKind.ClassPattern: {
        const cls = infer(pattern.cls, this.context);
        const instances = keepClasses(type, filtersOf(cls));
        return mapUnion(instances, (member) => {
          const parts = this.classParts(member, cls, pattern);
          const results = parts.map(([part, inner]) => this.matched(part, inner));
          return results.includes(NEVER) ? NEVER : parts[0]?.[0] === member ? results[0] : member;
        });
      }
    }
  }

  /** The part of `subject` that can fail to match. */
  missed(subject: Type, pattern: Pattern): Type {
    const type = expand(subject);
    switch (pattern.kind) {
      case NodeKind.ValuePattern:
        return narrowByValue(type, infer(pattern.value, this.context), samenessOf(pattern), { isSame: false });
      case NodeKind.CapturePattern:
        return pattern.pattern ? this.missed(type, pattern.pattern) : NEVER;
      case NodeKind.StarPattern:
        return NEVER;
      case NodeKind.OrPattern:
        return pattern.alternatives.reduce((rest, alternative) => this.missed(rest, alternative), type);
      case NodeKind.SequencePattern:
        return mapUnion(type, (member) => this.missedSequence(member, pattern));
      case NodeKind.MappingPattern:
        return filterUnion(type, (member) => !this.alwaysMatchesMapping(member, pattern));
      case NodeKind.ClassPattern: {
        const cls = infer(pattern.cls, this.context);
        return mapUnion(type, (member) => {
          const others = dropClasses(member, filtersOf(cls));
          if (others === member) return member;
          return this.classParts(member, cls, pattern).every(([part, inner]) => this.missed(part, inner) === NEVER)
            ? others
            : member;
        });
      }
    }
  }

  private sequences(type: Type): Type {
    const isText = (member: Type): boolean =>
      member.kind === TypeKind.Instance &&
      (["str", "bytes", "bytearray"] as const).some((name) => member.cls.derivesFromKnown(name));
    return keepClasses(
      filterUnion(type, (member) => !isText(member)),
      [abstractFilter("typing.Sequence")],
    );
  }

  /** The type that meets each item of the pattern; null if the lengths cannot agree. */
  private sequenceItems(member: Type, { items }: SequencePatternNode): readonly Type[] | null {
    const shape = shapeOf(member);
    const star = items.findIndex((item) => item.kind === NodeKind.StarPattern);
    if (!shape) return items.map(() => findItemType(member, SILENT) ?? UNKNOWN);
    if (star < 0) return shapeOfLength(shape, items.length);
    const all = shape.variadic < 0 ? shape.items : shapeOfLength(shape, Math.max(items.length, shape.items.length));
    const taken = (all?.length ?? 0) - items.length + 1;
    return all && taken >= 0
      ? all.toSpliced(star, taken, taken === 0 ? UNKNOWN : union(all.slice(star, star + taken)))
      : null;
  }

  private matchedSequence(member: Type, pattern: SequencePatternNode): Type {
    const items = this.sequenceItems(member, pattern);
    if (
      items === null ||
      items.some((item, index) => new Matcher(this.context.silent).matched(item, pattern.items[index]) === NEVER)
    )
      return NEVER;
    const matched = items.map((item, index) => this.matched(item, pattern.items[index]));
    return isKnown(member, "tuple") && !pattern.items.some((item) => item.kind === NodeKind.StarPattern)
      ? tuple(matched)
      : member;
  }

  private missedSequence(member: Type, pattern: SequencePatternNode): Type {
    const isAnyLength = pattern.items.length === 1 && pattern.items[0].kind === NodeKind.StarPattern;
    if (isAnyLength && !isDynamic(member)) return this.sequences(member) === member ? NEVER : member;
    const items = shapeOf(member)?.variadic === -1 ? this.sequenceItems(member, pattern) : null;
    if (items === null) return member;
    const missed = items.map((item, index) => this.missed(item, pattern.items[index]));
    const open = missed.flatMap((type, index) => (type === NEVER ? [] : index));
    if (open.length === 0) return NEVER;
    if (!isKnown(member, "tuple") || items.length !== shapeOf(member)?.items.length || open.length > 2) return member;
    // With the first open item matched, it is the second that failed.
    const [first, second] = open;
    const afterFirst = items.with(first, this.matched(items[first], pattern.items[first]));
    if (afterFirst[first] === NEVER) return member;
    return union([
      tuple(items.with(first, missed[first])),
      second === undefined ? NEVER : tuple(afterFirst.with(second, missed[second])),
    ]);
  }

  private matchedMapping(member: Type, pattern: MappingPatternNode): Type {
    const valueAt = (key: Type): Type => getItem(member, new RigidOperand(key), SILENT);
    const values = pattern.entries.map((entry) => valueAt(infer(entry.key, this.context)));
    if (
      values.some(
        (value, index) => new Matcher(this.context.silent).matched(value, pattern.entries[index].pattern) === NEVER,
      )
    )
      return NEVER;
    pattern.entries.forEach((entry, index) => {
      this.matched(values[index], entry.pattern);
    });
    if (pattern.rest) this.capture(pattern.rest, known("dict", ...mappingParts(member, SILENT)));
    return member;
  }

  private alwaysMatchesMapping(member: Type, { entries }: MappingPatternNode): boolean {
    if (member.kind !== TypeKind.Instance) return false;
    if (!member.cls.is(ClassFlag.TypedDict))
      return entries.length === 0 && member.cls.derivesFromKnown("typing.Mapping");
    return entries.every(({ key, pattern }) => {
      const item = schemaOf(member).items.get(stringValue(infer(key, this.context)) ?? "");
      return item?.isRequired && this.missed(item.type, pattern) === NEVER;
    });
  }

  /** Each argument of a class pattern, with the type that it meets. */
  private classParts(member: Type, value: Type, pattern: ClassPatternNode): [Type, Pattern][] {
    const attribute = (name: string | undefined): Type =>
      (name !== undefined && findAttribute(member, name)) || UNKNOWN;
    const keywords = pattern.keywords.map(({ name, pattern: inner }): [Type, Pattern] => [attribute(name.name), inner]);
    const cls = value.kind === TypeKind.Class && value.instance.kind === TypeKind.Instance ? value.instance.cls : null;
    const declared = cls && pattern.positional.length > 0 ? findAttribute(classValue(cls), "__match_args__") : UNKNOWN;
    const matchesSelf = !declared && SELF_MATCHING.some((name) => cls?.derivesFromKnown(name));
    const names = declared && shapeOf(declared);
    const accepted = names ? (names.variadic < 0 ? names.items.length : null) : declared ? null : Number(matchesSelf);
    if (cls && accepted !== null && pattern.positional.length > accepted) {
      this.context.report({ kind: "too-many-patterns", at: pattern.positional[accepted], cls, accepted });
    }
    const positional = pattern.positional.map((inner, index): [Type, Pattern] => [
      matchesSelf ? member : attribute(stringValue(names?.items[index] ?? UNKNOWN)),
      inner,
    ]);
    return [...positional, ...keywords];
  }
}

function samenessOf({ value }: ValuePatternNode): Sameness {
  return value.kind === NodeKind.Constant ? "is" : "==";
}

function abstractFilter(knownAs: KnownClass): Filter {
  return { type: unknownInstance(knownClass(knownAs)), isExact: true };
}

function indexOfCase({ cases }: MatchNode, { start }: MatchCase): number {
  return countWhile(cases, (one) => one.start < start);
}

/** What is left of the subject for the cases after `matchCase`. */
export function subjectAfter(match: MatchNode, matchCase: MatchCase, context: Context): Type {
  const { state } = context;
  const { subjects } = state.tables;
  const reads = beginMemo();
  const end = indexOfCase(match, matchCase);
  let index = end;
  while (index >= 0 && !state.recall(subjects, match.cases[index])) index--;
  let type = state.recall(subjects, match.cases[index]) ?? infer(match.subject, context.silent);
  for (const { guard, pattern } of match.cases.slice(index + 1, end + 1)) {
    type = state.remember(
      subjects,
      match.cases[++index],
      guard ? type : new Matcher(context.silent).missed(type, pattern),
      reads,
    );
  }
  return type;
}

function subjectBefore(match: MatchNode, matchCase: MatchCase, context: Context): Type {
  const previous = match.cases[indexOfCase(match, matchCase) - 1];
  return previous ? subjectAfter(match, previous, context) : infer(match.subject, context.silent);
}

/** The type of each name that the case captures. */
export function capturesOf(match: MatchNode, matchCase: MatchCase, context: Context): ReadonlyMap<NameNode, Type> {
  const { pattern } = matchCase;
  if (pattern.kind === NodeKind.ValuePattern) {
    infer(pattern.value, context);
    return new Map();
  }

  const captures = new Map<NameNode, Type>();
  new Matcher(context, captures).matched(subjectBefore(match, matchCase, context), matchCase.pattern);
  return captures;
}

export function narrowByCase(
  type: Type,
  key: string,
  match: MatchNode,
  matchCase: MatchCase,
  positive: boolean,
  context: Context,
): Type {
  const { subject } = match;
  const { pattern } = matchCase;
  const matcher = new Matcher(context);
  const narrow = (part: Type, inner: Pattern): Type =>
    positive ? matcher.matched(part, inner) : matcher.missed(part, inner);
  const isSubject = (node: MatchNode["subject"]): boolean => referenceKey(node, context.scope) === key;
  if (isSubject(subject) || (subject.kind === NodeKind.Walrus && isSubject(subject.value)))
    return narrow(type, pattern);
  if (subject.kind === NodeKind.Attribute || subject.kind === NodeKind.Subscript)
    return narrowOwner(expand(type), subject, (member) => narrow(member, pattern), context);
  if (subject.kind === NodeKind.Call) {
    const isClassOf = originOf(subject.callee, context.scope) === "type" && pattern.kind === NodeKind.ValuePattern;
    return isClassOf ? narrowByExactClass(type, infer(pattern.value, context), positive) : type;
  }
  if (subject.kind !== NodeKind.Tuple) return type;
  const index = subject.items.findIndex(isSubject);
  const rows = membersOf(narrow(subjectBefore(match, matchCase, context), pattern));
  const column = union(
    rows.map((row) => (shapeOf(row)?.items.length === subject.items.length && shapeOf(row)?.items[index]) || type),
  );
  return filterUnion(column, (member) => isAssignable(member, type));
}
