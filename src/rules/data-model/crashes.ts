/** Words what the interpreter shows to raise, and chooses the statement to report it at. */

import { attributeWrites } from "../../index/attribute-writes.ts";
import type { Fault, Link, Raised } from "../../interpreter/state/raising.ts";
import {
  BoundMethod,
  ClassValue,
  ELLIPSIS,
  FunctionValue,
  Instance,
  type Value,
} from "../../interpreter/state/values.ts";
import type { ArgumentNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, type Span } from "../../syntax/nodes.ts";
import type { SyntaxNode } from "../../syntax/walk.ts";
import type { ModuleDiagnostic, Note, Place } from "../diagnostic.ts";
import { isEchoing } from "../echoes.ts";
import { isFailureDeclared } from "../expected-errors.ts";
import { RULES } from "../registry.ts";
import { placeOf, type Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import { isMendedByPatch } from "./patched-values.ts";

const MAX_LINKS = 6;

export function nodeAt(at: Span): SyntaxNode | null {
  return "kind" in at ? (at as SyntaxNode) : null;
}

export function placeOfFunction({ node, closure }: FunctionValue): Place {
  const { start, end } = node.kind === NodeKind.FunctionDef ? node.name : node;
  return { module: closure.module, start, end };
}

function overlaps(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}

export interface ReportedCrash {
  readonly raised: Raised;
  readonly diagnostic: ModuleDiagnostic;
}

/** Returns the diagnostic that stands for the crash, which may have been made before. */
export function reportCrash(raised: Raised, reporter: Reporter): ModuleDiagnostic | undefined {
  const { fault, chain } = raised;
  // `...` stands for a value that is left out, as in examples and stubs.
  if (fault === null || raised.isDoubtful || fault.subject === ELLIPSIS) return undefined;
  if (isMendedByPatch(raised, reporter.module)) return undefined;
  const entry = chain.findLastIndex(({ frame }) => frame.isEntry);
  if (raised.cls && isFailureDeclared(raised.cls.name, chain[entry].at, reporter.module)) return undefined;
  const blamed = blamedLink(chain, entry, fault, reporter);
  const span = spanOf(chain[blamed].at, fault);
  // What a function does by itself is reported in it, and not again at each call that leads there.
  const inner = chain.slice(entry + 1).filter(({ frame }) => frame.module === reporter.module);
  const spans = [span, ...inner.map(({ at }) => spanOf(at, fault))];
  const known = reporter.diagnostics.find(
    (other) => RULES[other.rule].group === "runtime" && spans.some((one) => overlaps(other, one)),
  );
  if (known || isReportedAtDefinition(fault, reporter)) return known;
  const called = chain.slice(blamed + 1).filter(({ frame }) => frame.callee !== null);
  const isClassKeyword = fault.kind === "unexpected-keyword" && nodeAt(chain[blamed].at)?.kind === NodeKind.ClassDef;
  const isWritten = isSpelledAt(chain[blamed].at, fault);
  // Only `object` has no function in source to name, and it comes last.
  const isUnclaimed = isClassKeyword && isWritten && fault.callee === undefined;
  const consequence = `CPython raises ${raised.cls?.name ?? "an exception"}`;
  const notes = [
    ...(blamed > entry ? [reachedNote(chain[entry])] : []),
    ...chainNotes(called, fault),
    ...calleeNote(fault.callee),
    ...setterNote(fault),
    ...(fault.detail ? [[fault.detail]] : []),
    [isUnclaimed ? `${fault.message}, so ${consequence}` : consequence],
  ];
  const message = isUnclaimed ? `no hook takes the class keyword \`${fault.name}\`` : fault.message;
  const rule = isClassKeyword && isWritten ? "unexpected-class-keyword" : fault.kind;
  const suggestion = meantName(fault, called, span, reporter);
  reporter.report(rule, span, message, { notes, help: fault.help, suggestion, isReplaceable: isWritten });
  return reporter.diagnostics.at(-1);
}

/** A keyword may have been meant for any hook that passed it on. */
function meantName(
  { kind, name, candidates = [] }: Fault,
  called: readonly Link[],
  span: Span,
  reporter: Reporter,
): string | undefined {
  if (name === undefined) return undefined;
  const parameters = kind === "unexpected-keyword" ? called.flatMap(({ frame }) => frame.callee?.parameters ?? []) : [];
  const others = [...candidates, ...parameters.map((parameter) => parameter.name)].filter((other) => other !== name);
  // The typing rule that this one replaces knows the names in stubs too.
  const echo = reporter.diagnostics.find(
    ({ rule, start, end }) => isEchoing(rule) && start === span.start && end === span.end,
  );
  return closestName(name, others) ?? echo?.replacement ?? undefined;
}

/** As a `__post_init__` is that does not fit its dataclass. */
function isReportedAtDefinition({ callee }: Fault, { diagnostics, module }: Reporter): boolean {
  const called = callee instanceof BoundMethod ? callee.callee : callee;
  const place = called instanceof FunctionValue ? placeOfFunction(called) : null;
  return (
    place?.module === module &&
    diagnostics.some((other) => RULES[other.rule].group === "runtime" && overlaps(other, place))
  );
}

/** The statement that starts it all, unless one further in is wrong whoever runs it. */
function blamedLink(chain: readonly Link[], entry: number, fault: Fault, reporter: Reporter): number {
  const last = chain.length - 1;
  const { frame, at } = chain[last];
  if (last === entry || frame.module !== reporter.module) return entry;
  const span = spanOf(at, fault);
  const isReported = ({ rule, start, end }: ModuleDiagnostic): boolean =>
    (isEchoing(rule) || RULES[rule].group === "runtime") && overlaps({ start, end }, span);
  if (reporter.diagnostics.some(isReported)) return last;
  const receiver = frame.args?.positional[0];
  const isOwnReceiver =
    receiver instanceof Instance && receiver === fault.subject && receiver.cls.statement?.body === frame.parent;
  if (!isOwnReceiver) return entry;
  if (fault.kind === "missing-attribute") return /\.__(?:post_)?init__$/.test(frame.callee?.name ?? "") ? last : entry;
  const call = nodeAt(at);
  const isSpelledOut = call?.kind !== NodeKind.Call || call.args.every(({ kind }) => kind < ArgumentKind.Star);
  return isSpelledOut ? last : entry;
}

/** The smallest part of the statement that shows the fault. */
function spanOf(at: Span, fault: Fault): Span {
  const node = nodeAt(at);
  if (node?.kind === NodeKind.Attribute) return { start: node.nameStart, end: node.end };
  if (node?.kind !== NodeKind.ClassDef && node?.kind !== NodeKind.Call) return at;
  const keyword = keywordAtFault(node, fault);
  if (keyword) return { start: keyword.start, end: keyword.start + keyword.name.length };
  return node.kind === NodeKind.Call ? node : node.name;
}

/** Whether the span that `spanOf` gives is the very name at fault. */
function isSpelledAt(at: Span, fault: Fault): boolean {
  const node = nodeAt(at);
  if (node?.kind === NodeKind.Attribute || node?.kind === NodeKind.Name) return node.name === fault.name;
  return keywordAtFault(node, fault) !== undefined;
}

function keywordAtFault(node: SyntaxNode | null, { kind, name }: Fault): ArgumentNode | undefined {
  if (node?.kind !== NodeKind.ClassDef && node?.kind !== NodeKind.Call) return undefined;
  const isAboutKeyword = kind === "unexpected-keyword" || kind === "duplicate-argument";
  return isAboutKeyword ? node.args.find((argument) => argument.name === name) : undefined;
}

function placeOfLink({ frame, at }: Link): Place {
  return { module: frame.module, start: at.start, end: at.end };
}

function reachedNote(link: Link): Note {
  return ["it is reached from ", placeOfLink(link)];
}

function chainNotes(called: readonly Link[], { kind, name }: Fault): Note[] {
  const notes = called.map((link, index): Note => {
    const { callee, args } = link.frame;
    const passesOn = kind === "unexpected-keyword" && name !== undefined && args?.keywords.has(name);
    const verb = passesOn ? `passes \`${name}\` on` : index === called.length - 1 ? "is where it happens" : "runs";
    return [`\`${callee?.name}\` (`, placeOfLink(link), `) ${verb}`];
  });
  if (notes.length <= MAX_LINKS) return notes;
  return [...notes.slice(0, MAX_LINKS / 2), [`${notes.length - MAX_LINKS} more calls`], ...notes.slice(-MAX_LINKS / 2)];
}

function calleeNote(value: Value | undefined): Note[] {
  const callee = value instanceof BoundMethod ? value.callee : value;
  return callee instanceof FunctionValue ? [[`\`${callee.name}\` is defined at `, placeOfFunction(callee)]] : [];
}

/** The method that would have set a missing attribute. */
function setterNote({ kind, subject, name }: Fault): Note[] {
  const cls = subject instanceof Instance ? subject.cls : subject;
  if (kind !== "missing-attribute" || name === undefined || !(cls instanceof ClassValue)) return [];
  for (const { statement, name: owner } of cls.mro) {
    const [write] = (statement && attributeWrites(statement.body.scope).get(name)) ?? [];
    if (write === undefined) continue;
    const why = subject === cls && !write.isOnClass ? "on instances only" : "but has not done so here";
    return [[`\`${owner}.${write.method.name.name}\` (`, placeOf(write.declaration), `) sets it, ${why}`]];
  }
  return [];
}
