/** What CPython's compiler refuses in a pattern that its grammar accepts. */

import { type Expression, type MappingPatternNode, type NameNode, NodeKind, type Pattern } from "./nodes.ts";
import type { Parser } from "./parser.ts";
import { checkBoundName, forEachRepeat } from "./targets.ts";

/** The capture or wildcard that makes the pattern match everything. */
export function findIrrefutable(pattern: Pattern): Pattern | null {
  if (pattern.kind === NodeKind.OrPattern)
    return findIrrefutable(pattern.alternatives[pattern.alternatives.length - 1]);
  if (pattern.kind !== NodeKind.CapturePattern) return null;
  return pattern.pattern === null ? pattern : findIrrefutable(pattern.pattern);
}

export function checkPattern(p: Parser, pattern: Pattern): void {
  const names: NameNode[] = [];
  collectNames(p, pattern, names);
  for (const name of names) checkBoundName(p, name);
  forEachRepeat(names, (name) => p.reportAt(name, `the pattern binds \`${name.name}\` twice`));
}

/** Checks each part, and adds the names that it binds to `names`. */
function collectNames(p: Parser, pattern: Pattern, names: NameNode[]): void {
  switch (pattern.kind) {
    case NodeKind.CapturePattern:
      if (pattern.pattern !== null) collectNames(p, pattern.pattern, names);
      if (pattern.name !== null) names.push(pattern.name);
      break;
    case NodeKind.StarPattern:
      if (pattern.name !== null) names.push(pattern.name);
      break;
    case NodeKind.SequencePattern: {
      const stars = pattern.items.filter((item) => item.kind === NodeKind.StarPattern);
      if (stars.length > 1) p.reportAt(stars[1], "a sequence pattern can have only one starred name");
      for (const item of pattern.items) collectNames(p, item, names);
      break;
    }
    case NodeKind.MappingPattern:
      checkKeys(p, pattern);
      for (const entry of pattern.entries) collectNames(p, entry.pattern, names);
      if (pattern.rest !== null) names.push(pattern.rest);
      break;
    case NodeKind.ClassPattern:
      forEachRepeat(
        pattern.keywords.map((keyword) => keyword.name),
        (name) => p.reportAt(name, `the attribute \`${name.name}\` is repeated`),
      );
      for (const item of pattern.positional) collectNames(p, item, names);
      for (const keyword of pattern.keywords) collectNames(p, keyword.pattern, names);
      break;
    case NodeKind.OrPattern:
      collectAlternatives(p, pattern.alternatives, names);
  }
}

function collectAlternatives(p: Parser, alternatives: readonly Pattern[], names: NameNode[]): void {
  let expected: string | null = null;
  for (const [index, alternative] of alternatives.entries()) {
    const bound: NameNode[] = [];
    collectNames(p, alternative, bound);
    const irrefutable = index < alternatives.length - 1 ? findIrrefutable(alternative) : null;
    if (irrefutable !== null) {
      p.fail(irrefutable.start, irrefutable.end, "this pattern matches everything, so it must be the last alternative");
    }
    const spelling = bound
      .map((name) => name.name)
      .sort()
      .join();
    if (expected === null) for (const name of bound) names.push(name);
    expected ??= spelling;
    if (spelling !== expected) p.fail(alternative.start, alternative.end, "all alternatives must bind the same names");
  }
}

function checkKeys(p: Parser, pattern: MappingPatternNode): void {
  const keys = pattern.entries.map(({ key }) => ({ key, name: literalIdentity(key) }));
  forEachRepeat(keys, ({ key }) => p.reportAt(key, "this key is repeated in the mapping pattern"));
}

/** The same text for literals that Python holds equal; empty for what is no simple literal. */
function literalIdentity(key: Expression): string {
  switch (key.kind) {
    case NodeKind.String:
      return `${key.isBytes ? "b" : ""}"${key.value}`;
    case NodeKind.Number:
      return `${key.value}${key.form === "complex" && key.value !== 0 ? "j" : ""}`;
    case NodeKind.Constant:
      return key.value === "True" ? "1" : key.value === "False" ? "0" : key.value;
    case NodeKind.Unary: {
      const magnitude = literalIdentity(key.operand);
      return magnitude === "0" || key.operator === "+" ? magnitude : `-${magnitude}`;
    }
    default:
      return "";
  }
}
