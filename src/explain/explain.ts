/** What CPython does, call by call, for a class statement, a call, an attribute access or an operator. */

import { classOfDeclaration } from "../inference/classes/classes.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { type ClassValue, FunctionValue } from "../interpreter/state/values.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Analyzer } from "../rules/analyzer.ts";
import { type Expression, NodeKind, type Span } from "../syntax/nodes.ts";
import { printType } from "../types/print.ts";
import { type InstanceType, isDynamic, TypeKind } from "../types/type.ts";
import type { ExplainedStep, ModuleExplanation } from "./explanation.ts";
import type { Crash } from "./findings.ts";
import { isImplicitMethod } from "./implicit.ts";
import { explainModel } from "./model.ts";
import { outlineOf, subjectClass } from "./outline.ts";
import { type Recording, record } from "./record.ts";
import { explainStatement } from "./statement.ts";
import { raisesOf, shownSteps } from "./steps.ts";
import { hookedSubclasses } from "./subclasses.ts";
import { type Subject, subjectsIn } from "./subjects.ts";

/**
 * Explains the innermost thing at an empty span, or else the outermost that starts in the span. Null if there is none.
 * What raises comes before that, and so does a statement that calls more than its expressions show.
 */
export function explainAt(
  analyzer: Analyzer,
  module: SourceModule,
  span: Span,
  { others = () => [], crashes = [] }: Surroundings = {},
): ModuleExplanation | null {
  return analyzer.run(() => {
    const isPoint = span.start === span.end;
    const agrees = (one: ModuleExplanation | null) =>
      crashes.some(({ exception }) => exception === one?.raises?.exception);
    let chosen: ModuleExplanation | undefined;
    for (const explanation of operationsAt(module, span, others, crashes.length > 0)) {
      chosen ??= explanation;
      if (agrees(explanation)) return explanation;
      if (crashes.length === 0) break;
    }
    const isSettled = chosen && (chosen.kind === "class" || (crashes.length === 0 && (isPoint || chosen.raises)));
    const statement = isSettled ? null : explainStatement(module, span, crashes.length > 0);
    if (agrees(statement)) return statement;
    const best = statement && !statement.isEmpty && (!chosen || saysMore(statement, chosen)) ? statement : chosen;
    const [crash] = crashes;
    return crash ? withCrash(best ?? statement, crash) : (best ?? null);
  });
}

export interface Surroundings {
  /** The modules in which to look for subclasses, besides this one. */
  readonly others?: () => readonly SourceModule[];
  /** What the check says that the span raises. */
  readonly crashes?: readonly Crash[];
}

/** It raises, or calls a method in source that none of its expressions does by itself, or is all that shows a step. */
function saysMore(statement: ModuleExplanation, operation: ModuleExplanation): boolean {
  const isNew = ({ name, place, depth }: ExplainedStep) =>
    depth === 0 &&
    (place !== null || operation.steps.length === 0) &&
    isImplicitMethod(name) &&
    !operation.steps.some((step) => step.name === name);
  return Boolean(statement.raises?.message) || statement.steps.some(isNew);
}

/** The check has other ways to a crash than the interpreter, such as types and the summaries of methods. */
function withCrash(
  explanation: ModuleExplanation | null,
  { exception, message, place, rule }: Crash,
): ModuleExplanation | null {
  const note = `the check finds this, as \`${rule}\``;
  return explanation && { ...explanation, raises: { exception, message, place }, notes: [...explanation.notes, note] };
}

/** The likeliest to be meant first. */
function* operationsAt(
  module: SourceModule,
  span: Span,
  others: () => readonly SourceModule[],
  prefersRaising: boolean,
): Generator<ModuleExplanation> {
  const subjects = subjectsIn(module, span);
  const rank = ({ kind, node, isMinor }: Subject): number => {
    if (kind === "class") return 0;
    if (node.start < span.start) return 3;
    return isMinor ? 2 : 1;
  };
  for (const subject of span.start === span.end ? atPoint(subjects) : subjects.toSorted((a, b) => rank(a) - rank(b))) {
    // A class statement that no path reaches still has its declarations.
    const recording = record(module, subject, prefersRaising) ?? (subject.kind === "class" ? NOT_REACHED : null);
    const reachesSource = recording?.raised || recording?.steps.some(({ callee }) => callee instanceof FunctionValue);
    const { node } = subject;
    const callsMethod =
      node.kind === NodeKind.Call && node.callee.kind === NodeKind.Attribute && Boolean(recording?.steps.length);
    if (recording && (reachesSource || callsMethod || !subject.isMinor))
      yield explanationOf(module, subject, recording, others);
  }
}

const NOT_REACHED: Recording = {
  steps: [],
  skips: [],
  notes: [],
  cls: null,
  metaclass: null,
  result: null,
  raised: null,
};

/** The name of a base stands for its class statement. */
function atPoint(subjects: readonly Subject[]): Subject[] {
  const [outermost] = subjects;
  return outermost?.kind === "class" ? [outermost] : subjects.toReversed();
}

function explanationOf(
  module: SourceModule,
  subject: Subject,
  recording: Recording,
  others: () => readonly SourceModule[],
): ModuleExplanation {
  const { node, kind, span } = subject;
  const { cls, metaclass, raised } = recording;
  const isMetaclass = cls?.mro.some(({ knownAs }) => knownAs === "type") === true;
  const named = subjectClass(subject);
  const model = named && explainModel(named);
  // What the interpreter sees of a model rests on declarations that its library replaces.
  const outline = (recording.steps.length === 0 || model) && !raised ? outlineOf(subject, module) : null;
  const isUnknown = recording.steps.length === 0 && !raised;
  return {
    kind,
    place: { module, ...span },
    result: resultOf(subject, recording),
    steps: shownSteps(recording.steps, cls?.mro),
    typeVariables: solvedVariables(subject),
    skipped: [...recording.skips, ...skippedHooks(subject, recording)],
    notes: [...recording.notes, ...(isUnknown ? [NOTHING_FOLLOWED[kind]] : [])],
    raises: raisesOf(raised),
    hierarchy: cls &&
      metaclass && {
        metaclass: metaclass.name,
        mro: cls.mro.map(({ name }) => name),
        bases: cls.mro.map(({ bases }) => bases.map((base) => cls.mro.indexOf(base))),
      },
    subclasses: node.kind === NodeKind.ClassDef ? hookedSubclasses(node, isMetaclass, module, others) : null,
    ...(outline && { ...outline, skipped: [] }),
    // A statement whose bases conflict never reaches the library.
    model: outline && !outline.hierarchy ? null : model,
  };
}

const NOTHING_FOLLOWED: Readonly<Record<Subject["kind"], string>> = {
  class: "no call can be shown: a base or the metaclass is not known, or builds the class in its own way",
  call: "no call can be shown: the class is built in, or is not known",
  attribute: "no call can be shown: the owner is a module, or is not known",
  operator: "no call can be shown: an operand is not known, or the operator calls no method",
};

function isExpression(node: Subject["node"]): node is Expression {
  return node.kind <= NodeKind.Invalid;
}

/** The static type says more, as with type arguments, unless the call is seen to give something else. */
function resultOf({ node, scope, kind, isMinor }: Subject, { result }: Recording): string {
  if (node.kind === NodeKind.ClassDef) return result ?? `type[${node.name.name}]`;
  const isStored = "declaration" in node && node.declaration >= 0;
  if (!isExpression(node) || isStored) return result ?? "Unknown";
  const type = typeIn(scope, node);
  const isContradicted = kind === "call" && !isMinor && result !== null && !printType(type).includes(result);
  return result !== null && (isDynamic(type) || isContradicted) ? result : printType(type);
}

function solvedVariables({ node, scope, kind, operands }: Subject): Record<string, string> {
  const solved = ({ cls, args }: InstanceType, prefix = "") =>
    cls.typeParameters.map((variable, index) => [`${prefix}${variable.definition.name}`, printType(args[index])]);
  if (node.kind === NodeKind.ClassDef) {
    const { bases } = classOfDeclaration(scope.file.declarations[node.name.declaration]).header;
    return Object.fromEntries(bases.flatMap((base) => solved(base, `${base.cls.name}.`)));
  }
  const type = typeIn(scope, kind === "call" && isExpression(node) ? node : operands[0]);
  return type.kind === TypeKind.Instance && type.args.length === type.cls.typeParameters.length
    ? Object.fromEntries(solved(type))
    : {};
}

/** The hooks in the MRO that were not reached, and why. */
function skippedHooks(
  { kind, isMinor }: Subject,
  { cls, metaclass, steps, skips, raised }: Recording,
): { name: string; reason: string }[] {
  if (!cls || !metaclass || isMinor || (kind !== "class" && kind !== "call") || steps.some((step) => !step.isFollowed))
    return [];
  const along = (mro: readonly ClassValue[], ...hooks: string[]) =>
    hooks.flatMap((hook) => {
      const names = mro.map(({ name }) => `${name}.${hook}`);
      const ran = names.filter((name) => steps.some(({ callee }) => callee.name === name));
      const reason = raised ? "the exception comes first" : `\`${ran.at(-1)}\` does not call it through \`super()\``;
      const isSkipped = (name: string, index: number): boolean =>
        mro[index].namespace.cells.has(hook) && !ran.includes(name) && !skips.some((skip) => skip.name === name);
      return raised || ran.length > 0 ? names.filter(isSkipped).map((name) => ({ name, reason })) : [];
    });
  if (kind === "call") return [...along(metaclass.mro, "__call__"), ...along(cls.mro, "__new__", "__init__")];
  const own = cls.namespace.cells.has("__init_subclass__")
    ? [{ name: `${cls.name}.__init_subclass__`, reason: "it runs only for subclasses" }]
    : [];
  return [
    ...along(metaclass.mro, "__prepare__", "__new__", "__init__"),
    ...along(cls.mro.slice(1), "__init_subclass__"),
    ...own,
  ];
}
