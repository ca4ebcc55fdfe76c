/** Words the findings about calls. */

import { isMarkedAbstract } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { type CallNode, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import type { CallFailure, Finding } from "../../types/findings.ts";
import { printExpanded, printSignature, printType } from "../../types/print.ts";
import type { CallableType, Parameter, Type } from "../../types/type.ts";
import { NEVER, TypeKind } from "../../types/type.ts";
import type { Note } from "../diagnostic.ts";
import { isErrorNamed, isForOtherVersion } from "../expected-errors.ts";
import { plural, quoted } from "../phrases.ts";
import type { RuleName } from "../registry.ts";
import { placeOf, type Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import { explainMismatch } from "./mismatch.ts";

export type FindingOf<K extends Finding["kind"]> = Finding & { readonly kind: K };

const MAX_NEAREST = 3;

function calleeName({ definition }: CallableType, constructs: ClassInfo | null): string {
  const name = constructs?.name ?? definition?.qualifiedName;
  return name === undefined ? "the callable" : `\`${name}\``;
}

function parameterName(parameter: Parameter, signature: CallableType): string {
  return parameter.name === "" ? `#${signature.parameters.indexOf(parameter) + 1}` : parameter.name;
}

function describe(failure: CallFailure, callee: string): string {
  const { signature } = failure;
  switch (failure.kind) {
    case "missing-arguments":
      return `${callee} is given no value for ${listed(failure.parameters.map((one) => parameterName(one, signature)))}`;
    case "too-many-arguments":
      return `${callee} takes ${failure.accepted === 0 ? "no positional arguments" : `at most ${plural(failure.accepted, "positional argument")}`}, and is given ${failure.given}`;
    case "unexpected-keyword": {
      const isPositional = signature.parameters.some(
        ({ name, kind }) => name === failure.name && kind === ParameterKind.PositionalOnly,
      );
      return isPositional
        ? `${callee} takes \`${failure.name}\` only by position`
        : `${callee} takes no keyword \`${failure.name}\``;
    }
    case "duplicate-argument":
      return `${callee} is given two values for \`${failure.name}\``;
    case "param-spec-arguments":
      return `${callee} must be given exactly \`*args\` and \`**kwargs\` of \`${signature.paramSpec?.definition.name}\`, after its other arguments by position`;
    case "argument-type":
      return `${callee} takes ${quoted(failure.expected)} for \`${parameterName(failure.parameter, signature)}\`, not ${quoted(failure.actual)}`;
  }
}

const CERTAIN_RULES: Partial<Record<CallFailure["kind"], RuleName>> = {
  "missing-arguments": "missing-argument",
  "too-many-arguments": "too-many-arguments",
  "unexpected-keyword": "unexpected-keyword",
  "duplicate-argument": "duplicate-argument",
};

function signatureNote(signature: CallableType, constructs: ClassInfo | null): Note[] {
  const { definition } = signature;
  if (!definition) return [];
  const isInit = definition.name === "__init__";
  const text = printSignature(signature, definition.qualifiedName);
  const shown = `${constructs ? "the call runs" : "it is"} \`${isInit ? text.slice(0, text.lastIndexOf(") -> ") + 1) : text}\``;
  return [
    definition.declaration && !definition.module.isStub ? [shown, " (", placeOf(definition.declaration), ")"] : [shown],
  ];
}

const MAX_ALIAS_NOTE = 100;

/** What an alias stands for, where that is short enough to help. */
function aliasNote(type: Type): Note[] {
  const [written, expanded] = [printType(type), printExpanded(type)];
  const isAlias = type.kind === TypeKind.Union && type.spelling?.some(({ kind }) => kind === TypeKind.Alias);
  return isAlias && expanded.length <= MAX_ALIAS_NOTE ? [[`\`${written}\` is \`${expanded}\``]] : [];
}

export function wordBadCall({ failure, constructs, isCertain }: FindingOf<"bad-call">, reporter: Reporter): void {
  const { signature, at } = failure;
  const message = describe(failure, calleeName(signature, constructs));
  const notes = signatureNote(signature, constructs);
  if (failure.kind === "argument-type") {
    const explanation = explainMismatch(failure.actual, failure.expected);
    reporter.report("argument-type", at, message, {
      notes: [...aliasNote(failure.expected), ...explanation.notes, ...notes],
      help: explanation.help,
    });
    return;
  }

  if (isCertain && (isForOtherVersion(at, reporter.module) || isErrorNamed("TypeError", at, reporter.module))) return;
  const takesNothing = failure.kind === "unexpected-keyword" && signature.definition?.owner?.knownAs === "object";
  if (takesNothing && constructs && isHandedOn(constructs)) return;
  const mistyped =
    failure.kind === "unexpected-keyword" && reporter.module.text.startsWith(failure.name, at.start)
      ? failure.name
      : null;
  const suggestion = mistyped ? closestName(mistyped, keywordsOf(signature)) : undefined;
  const span = mistyped ? { start: at.start, end: at.start + mistyped.length } : at;
  reporter.report((isCertain && CERTAIN_RULES[failure.kind]) || "call-shape", span, message, {
    notes,
    suggestion,
    isReplaceable: true,
  });
}

function keywordsOf({ parameters }: CallableType): string[] {
  return parameters.flatMap(({ kind, name }) =>
    kind === ParameterKind.Standard || kind === ParameterKind.KeywordOnly ? name : [],
  );
}

type KeywordFailure = CallFailure & { readonly name: string };

/** A keyword that no overload takes is the whole story, and their signatures would only bury it. */
function unknownKeyword(
  overloads: readonly CallableType[],
  given: FindingOf<"no-overload">["given"],
  nearest: readonly CallFailure[],
): KeywordFailure | undefined {
  const taken = new Set(overloads.flatMap(keywordsOf));
  const isOpen = overloads.some(({ parameters }) =>
    parameters.some((one) => one.kind === ParameterKind.VarKeyword && one.type !== NEVER),
  );
  const name = isOpen ? undefined : given.find((one) => one.name !== "" && !taken.has(one.name))?.name;
  return nearest.find(
    (failure): failure is KeywordFailure => failure.kind === "unexpected-keyword" && failure.name === name,
  );
}

function wordUnknownKeyword(
  { at, name }: KeywordFailure,
  overloads: readonly CallableType[],
  callee: string,
  reporter: Reporter,
): void {
  const isWritten = reporter.module.text.startsWith(name, at.start);
  const span = isWritten ? { start: at.start, end: at.start + name.length } : at;
  reporter.report("no-matching-overload", span, `no overload of ${callee} takes the keyword \`${name}\``, {
    suggestion: closestName(name, overloads.flatMap(keywordsOf)),
    isReplaceable: isWritten,
  });
}

export function wordNoOverload(
  { at, overloads, given, nearest, constructs }: FindingOf<"no-overload">,
  reporter: Reporter,
): void {
  const unknown = unknownKeyword(overloads, given, nearest);
  if (unknown) {
    reporter.anchoredAt(at, () =>
      wordUnknownKeyword(unknown, overloads, calleeName(overloads[0], constructs), reporter),
    );
    return;
  }
  const types = given.map(({ name, type }) => `${name === "" ? "" : `${name}=`}${printType(type)}`).join(", ");
  const notes = nearest
    .slice(0, MAX_NEAREST)
    .map((failure): Note => [`\`${printSignature(failure.signature, "")}\`: ${describe(failure, "it")}`]);
  if (overloads.length > notes.length)
    notes.push([`${plural(overloads.length - notes.length, "other overload")} not shown`]);
  reporter.report(
    "no-matching-overload",
    at,
    `no overload of ${calleeName(overloads[0], constructs)} takes \`(${types})\``,
    { notes },
  );
}

export function wordBadReceiver({ at, receiver, method }: FindingOf<"bad-receiver">, reporter: Reporter): void {
  const [first] = method.parameters;
  const name = calleeName(method, null);
  if (first && first.kind <= ParameterKind.Standard) {
    const message = `${name} takes ${quoted(first.type)} for \`${first.name}\`, not ${quoted(receiver)}`;
    reporter.report("receiver-type", at, message, explainMismatch(receiver, first.type));
  } else
    reporter.report("receiver-type", at, `${name} has no parameter for its receiver`, {
      help: "add `self`, or make it a `@staticmethod`",
    });
}

/** Whether `ABCMeta` and `object.__new__` are sure to refuse, which a stub or a decorator cannot show. */
function isSurelyRefused(cls: ClassInfo): boolean {
  const isPlain = cls.mro.every(
    ({ cls: one }) =>
      !one.traits.hasOtherDecorator &&
      (!one.module.isStub || one.module.name === "typing" || one.module.name === "abc" || one.knownAs === "object"),
  );
  return isPlain && cls.header.metaclass?.cls.knownAs === "abc.ABCMeta";
}

export function wordAbstractClass({ at, cls, missing }: FindingOf<"abstract-class">, reporter: Reporter): void {
  const isCertain =
    isSurelyRefused(cls) && missing.some((member) => isMarkedAbstract(member) && !member.owner.module.isStub);
  if (isCertain && isErrorNamed("TypeError", at, reporter.module)) return;
  const notes = missing
    .slice(0, MAX_NEAREST)
    .flatMap(({ name, owner, declarations: [declaration] }): Note[] =>
      declaration && !owner.module.isStub
        ? [[`\`${owner.name}.${name}\` (`, placeOf(declaration), ") is abstract"]]
        : [],
    );
  const message = `\`${cls.name}\` cannot be instantiated, as it does not implement ${listed(missing.map(({ name }) => name))}`;
  reporter.report(isCertain ? "abstract-instantiation" : "unimplemented-member", at, message, { notes });
}

export function wordProtocolInstantiated({ at, cls }: FindingOf<"protocol-instantiated">, reporter: Reporter): void {
  // A protocol with an `__init__` of its own is let through at run time.
  const isCertain =
    !cls.module.isStub && !cls.is(ClassFlag.UnknownBase) && findInClass(cls, "__init__")?.owner.knownAs === "object";
  if (isCertain && isErrorNamed("TypeError", at, reporter.module)) return;
  reporter.report(
    isCertain ? "abstract-instantiation" : "unimplemented-member",
    at,
    `the protocol \`${cls.name}\` cannot be instantiated`,
    {
      help: "a class that implements a protocol does not list `Protocol` among its own bases",
    },
  );
}

/** A text of several lines is shown as lines, without the indentation that it has in its source. */
export function wordDeprecated({ at, name, message }: FindingOf<"deprecated">, reporter: Reporter): void {
  const [first, ...rest] = message.split(/\r?\n/).flatMap((line) => line.trim() || []);
  reporter.report("deprecated", at, `\`${name}\` is deprecated${first === undefined ? "" : `: ${first}`}`, {
    notes: rest.map((line) => [line]),
  });
}

/** A call beside its definition is given the class, and may add a constructor, as one that maps it to a table does. */
function isHandedOn({ declaration, name }: ClassInfo): boolean {
  const isGiven = ({ callee, args: [first] }: CallNode): boolean =>
    first?.value.kind === NodeKind.Name && first.value.name === name && callee.kind === NodeKind.Attribute;
  return declaration?.scope.execution.calls.some(isGiven) === true;
}
