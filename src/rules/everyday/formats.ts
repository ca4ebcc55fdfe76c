/** Literal formats against their arguments: `%`, `str.format`, f-strings and the messages of `logging`. */

import { findInClass } from "../../datamodel/lookup.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { isCalledInPackage, isReadFromOthers } from "../../summaries/users.ts";
import type { Conversion, Malformed, ReplacementField } from "../../syntax/format-strings.ts";
import { readConversions, readReplacementFields } from "../../syntax/format-strings.ts";
import type { ArgumentNode, BinaryNode, CallNode, Expression, FormattedStringNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { isKnown, pastVariable, stringValue } from "../../types/build.ts";
import { shapeOf } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import { isLoose, membersOf } from "../../types/unions.ts";
import { widen } from "../../types/widen.ts";
import { plural, quoted } from "../phrases.ts";
import type { RuleName } from "../registry.ts";
import { isDeclaredAttribute } from "./comparisons.ts";
import type { Survey } from "./survey.ts";

/** What is wrong, and the exception that says so. */
type Fault = readonly [error: string, message: string];

const COLLECTIONS = ["list", "dict", "set", "frozenset", "tuple", "types.NoneType"];
const TEXTS = ["str", "bytes"];
const NUMBERS = ["int", "float", "bool"];

/** Whether every value of the type is of one of these builtin classes. */
function isAlways(type: Type, classes: readonly string[]): boolean {
  const members = membersOf(type);
  return (
    members.length > 0 &&
    !isLoose(type) &&
    members.every((one) => one.kind === TypeKind.Instance && classes.includes(one.cls.standardName))
  );
}

function report(fault: Fault | null, at: Span, survey: Survey, rule: RuleName = "invalid-format"): void {
  if (fault) survey.reportCrash(rule, fault[0], at, fault[1], { notes: [[`CPython raises ${fault[0]}`]] });
}

export function checkPercent(node: BinaryNode, survey: Survey): void {
  const format = survey.typeOf(node.left);
  if (format.kind !== TypeKind.Instance || typeof format.literal !== "string") return;
  const conversions = readConversions(format.literal, isKnown(format, "bytes") ? "bytes" : "str");
  if ("problem" in conversions) {
    report(malformed(conversions), node, survey);
    return;
  }
  const { right } = node;
  const isGuessed = right.kind === NodeKind.Attribute && !isDeclaredAttribute(survey.typeOf(right.value), right.name);
  const rule = isGuessed ? "format-mismatch" : "invalid-format";
  report(percentFault(conversions, right, survey), node, survey, rule);
  if (!isKnown(format, "bytes")) return;
  const values = shapeOf(survey.typeOf(node.right))?.items ?? [survey.typeOf(node.right)];
  const isText = ({ letter, key }: Conversion, index: number): boolean =>
    key === null && "sb".includes(letter) && isAlways(values[index], ["str", ...NUMBERS]);
  if (values.length === conversions.length && conversions.some(isText))
    report(["TypeError", "`%s` in a bytes format takes only bytes"], node, survey, rule);
}

function malformed({ problem }: Malformed): Fault {
  return ["ValueError", `the format ${problem}`];
}

function percentFault(conversions: readonly Conversion[], values: Expression, survey: Survey): Fault | null {
  const type = survey.typeOf(values);
  if (conversions.some(({ key }) => key !== null)) return mappingFault(conversions, values, survey);
  const shape = isLoose(type) ? null : shapeOf(type);
  if (shape) return shape.variadic < 0 ? positionalFault(conversions, shape.items) : null;
  // Whatever can be subscripted passes for a mapping, of which nothing need be used.
  if (conversions.length === 0 && !isAlways(type, ["str", ...NUMBERS])) return null;
  return isAlways(type, [...TEXTS, ...NUMBERS, "list", "dict", "set"]) ? positionalFault(conversions, [type]) : null;
}

function positionalFault(conversions: readonly Conversion[], values: readonly Type[]): Fault | null {
  if (conversions.length !== values.length)
    return ["TypeError", `the format takes ${plural(conversions.length, "value")}, and is given ${values.length}`];
  return conversions.map(({ letter }, index) => conversionFault(letter, values[index])).find((fault) => fault) ?? null;
}

function conversionFault(letter: string, value: Type): Fault | null {
  if ("rsacb".includes(letter) || !isAlways(value, [...TEXTS, ...COLLECTIONS])) return null;
  return ["TypeError", `\`${letter === "*" ? "*" : `%${letter}`}\` takes a number, not ${quoted(widen(value))}`];
}

function mappingFault(conversions: readonly Conversion[], values: Expression, survey: Survey): Fault | null {
  const type = survey.typeOf(values);
  if (isAlways(type, ["tuple", "list", "str", ...NUMBERS]))
    return ["TypeError", `a format with names takes a mapping, not ${quoted(widen(type))}`];
  if (values.kind !== NodeKind.Dict || !values.entries.every(({ key }) => key?.kind === NodeKind.String)) return null;
  for (const { key, letter } of conversions) {
    const entry = values.entries.find((one) => one.key?.kind === NodeKind.String && one.key.value === key);
    if (key !== null && !entry) return ["KeyError", `the format needs the key ${JSON.stringify(key)}`];
    const fault = entry && conversionFault(letter, survey.typeOf(entry.value));
    if (fault) return fault;
  }
  return null;
}

export function checkFormatCall(call: CallNode, survey: Survey): void {
  const { callee } = call;
  const format =
    callee.kind === NodeKind.Attribute && callee.name === "format"
      ? stringValue(survey.typeOf(callee.value))
      : undefined;
  if (format === undefined) {
    checkLogMessage(call, survey);
    return;
  }
  // The parser leaves a character that is given by its name as it is written.
  const fields = readReplacementFields(format.replace(/\\N\{[\w -]+\}/g, "?"));
  const fault = "problem" in fields ? malformed(fields) : fieldsFault(fields, call.args, survey);
  report(fault, call, survey);
  if (fault || "problem" in fields || callee.kind !== NodeKind.Attribute || callee.value.kind !== NodeKind.String)
    return;
  if (call.args.some(({ kind }) => kind === ArgumentKind.Star)) return;
  const unused = call.args.find(
    ({ kind }, index) => kind === ArgumentKind.Positional && !fields.some(({ argument }) => argument === index),
  );
  if (unused) survey.reporter.report("format-mismatch", unused, "the format has no field for this argument");
}

function fieldsFault(fields: readonly ReplacementField[], args: readonly ArgumentNode[], survey: Survey): Fault | null {
  const positional = args.filter(({ kind }) => kind === ArgumentKind.Positional);
  for (const { argument, spec } of fields) {
    const isPosition = typeof argument === "number";
    if (args.some(({ kind }) => kind === (isPosition ? ArgumentKind.Star : ArgumentKind.DoubleStar))) continue;
    const given = isPosition ? positional[argument] : args.find(({ name }) => name === argument);
    if (!given && isPosition)
      return [
        "IndexError",
        `the format needs ${plural(argument + 1, "positional argument")}, and is given ${positional.length}`,
      ];
    if (!given) return ["KeyError", `the format needs the keyword \`${argument}\``];
    const fault = spec ? specFault(spec, survey.typeOf(given.value)) : null;
    if (fault) return fault;
  }
  return null;
}

function specFault(spec: string, value: Type): Fault | null {
  const fault = (error: string): Fault => [error, `${quoted(widen(value))} cannot be formatted with \`:${spec}\``];
  if (isAlways(value, [...COLLECTIONS, "bytes"])) return fault("TypeError");
  const letter = spec[spec.length - 1];
  if (isAlways(value, ["str"])) return "bcdoxXneEfFgG%,_".includes(letter) ? fault("ValueError") : null;
  return letter === "s" && isAlways(value, NUMBERS) ? fault("ValueError") : null;
}

export function checkInterpolations({ parts, isTemplate }: FormattedStringNode, survey: Survey): void {
  for (const part of isTemplate ? [] : parts) {
    if (typeof part === "string" || part.conversion !== "" || part.formatSpec?.length !== 1) continue;
    const [spec] = part.formatSpec;
    if (typeof spec === "string" && spec !== "") report(specFault(spec, survey.typeOf(part.value)), part, survey);
  }
}

const BRACES_HELP = "`logging` fills in `%s` and its like, not `{}`";
const LOG_METHODS = ["debug", "info", "warning", "error", "exception", "critical"];

/** `logging` prints the failure in place of the message. A package's own class of logger may have other conversions. */
function checkLogMessage({ callee, args }: CallNode, survey: Survey): void {
  const message = args[0]?.value;
  if (args.length < 2 || message.kind !== NodeKind.String || args.some(({ kind }) => kind === ArgumentKind.Star))
    return;
  const method = survey.typeOf(callee);
  const definition = method.kind === TypeKind.Callable ? method.definition : null;
  if (
    definition?.module.name !== "logging" ||
    !LOG_METHODS.includes(definition.name) ||
    definition.owner?.name === "LoggerAdapter" ||
    (callee.kind === NodeKind.Attribute && mayFormatItsOwnWay(survey.typeOf(callee.value)))
  )
    return;
  const values = args
    .slice(1)
    .flatMap(({ kind, value }) => (kind === ArgumentKind.Positional ? survey.typeOf(value) : []));
  const conversions = readConversions(message.value, "str");
  if (values.length === 0 || (!("problem" in conversions) && conversions.some(({ key }) => key !== null))) return;
  const fault = "problem" in conversions ? malformed(conversions) : positionalFault(conversions, values);
  const hasBraces = /\{[^{}]*\}/.test(message.value);
  if (!fault || (("problem" in conversions || hasBraces) && makersOf(callee, survey).some(choosesLoggerClass))) return;
  const { reporter } = survey;
  // A file that writes its messages for `str.format` does so for one reason, good or bad.
  const help = hasBraces ? BRACES_HELP : null;
  reporter.report("format-mismatch", message, fault[1], {
    notes: [["`logging` prints an error in place of the message"]],
    help,
    supersededBy: help ? reporter.diagnostics.find((earlier) => earlier.help === help) : undefined,
  });
}

/** A logger that is kept in an attribute may have been made by a base in another package. */
function makersOf(method: Expression, survey: Survey): SourceModule[] {
  const logger = method.kind === NodeKind.Attribute ? method.value : null;
  const owner = logger?.kind === NodeKind.Attribute ? pastVariable(survey.typeOf(logger.value)) : null;
  const bases = owner?.kind === TypeKind.Instance ? owner.cls.mro.map(({ cls }) => cls.module) : [];
  return [survey.module, ...bases.filter(({ isStub }) => !isStub)];
}

function choosesLoggerClass(module: SourceModule): boolean {
  return isCalledInPackage("setLoggerClass", module) || isReadFromOthers("loggerClass", module);
}

const RECORD_MAKERS = ["_log", "makeRecord", "handle"];

function mayFormatItsOwnWay(logger: Type): boolean {
  const instance = pastVariable(logger);
  if (instance.kind !== TypeKind.Instance) return false;
  return RECORD_MAKERS.some((name) => findInClass(instance.cls, name)?.owner.module.name !== "logging");
}
