/** Names and attributes that are not there. */

import { allMemberNames, modelledNames } from "../../datamodel/lookup.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { fileOf } from "../../query/modules.ts";
import type { Span } from "../../syntax/nodes.ts";
import { isKnown, isNone, pastVariable, upperBound } from "../../types/build.ts";
import type { Finding } from "../../types/findings.ts";
import { printType } from "../../types/print.ts";
import { expand } from "../../types/substitute.ts";
import { isFunction, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { membersOf } from "../../types/unions.ts";
import type { Note } from "../diagnostic.ts";
import { isErrorNamed } from "../expected-errors.ts";
import { awaitingOwner } from "../fixes.ts";
import { quoted } from "../phrases.ts";
import type { Details, Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import { isMeantForPython2, isOnBrokenLine, isSuppliedByClassHook, isSuppliedFromOutside } from "../supplied-names.ts";
import type { FindingOf } from "./calls.ts";

type UndefinedName = FindingOf<"undefined-name">;
type NoAttribute = FindingOf<"no-attribute">;

/** What is used this often, and resembles nothing else, is supplied from outside or lacks one definition. */
const MANY_USES = 3;

/** A name, or an attribute of a method's receiver, whose uses may all have one cause. */
export function mayRecur(finding: Finding): finding is UndefinedName | NoAttribute {
  if (finding.kind !== "no-attribute") return finding.kind === "undefined-name";
  return finding.type.kind === TypeKind.TypeVar && finding.type.definition.form === "Self";
}

export function wordRecurring(findings: readonly (UndefinedName | NoAttribute)[], reporter: Reporter): void {
  const names = findings.filter((one) => one.kind === "undefined-name");
  for (const uses of groupedBy(names, ({ name }) => name)) wordUndefinedName(uses, reporter);
  const attributes = findings.filter((one) => one.kind === "no-attribute");
  for (const ofClass of groupedBy(attributes, ({ type }) => type))
    for (const uses of groupedBy(ofClass, ({ name }) => name)) wordOwnAttribute(uses, reporter);
}

function groupedBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

function countPlaces(uses: readonly Finding[]): number {
  return new Set(uses.map(({ at }) => at.start)).size;
}

function wordUndefinedName(all: readonly UndefinedName[], reporter: Reporter): void {
  const [{ name }] = all;
  const { module } = reporter;
  const uses = all.filter(({ at }) => !isMeantForPython2(name, at, module) && !isErrorNamed("NameError", at, module));
  if (uses.length === 0 || isOnBrokenLine(name, module)) return;
  if (isSuppliedFromOutside(name, module) || isSuppliedByClassHook(name, module)) return;
  const report = ({ at, isEvaluated, candidates }: UndefinedName, notes: Note[]): void =>
    reporter.report(isEvaluated ? "undefined-name" : "unresolved-name", at, `\`${name}\` is not defined`, {
      notes,
      suggestion: closestName(name, candidates()),
      isReplaceable: at.end - at.start === name.length,
    });
  const first = uses.find(({ isEvaluated }) => isEvaluated) ?? uses[0];
  const count = countPlaces(uses);
  if (count >= MANY_USES && !closestName(name, first.candidates()))
    report(first, [[`it is used in ${count - 1} more places in this file`]]);
  else for (const use of uses) report(use, []);
}

function wordOwnAttribute(uses: readonly NoAttribute[], reporter: Reporter): void {
  const [first] = uses;
  const count = countPlaces(uses);
  const hasOneCause = count >= MANY_USES && !similarAttribute(first.lacking, first.name);
  wordNoAttribute(
    first,
    reporter,
    hasOneCause ? { notes: [[`it is used in ${count - 1} more places in this class`]] } : {},
  );
  const supersededBy = hasOneCause ? reporter.diagnostics.at(-1) : undefined;
  for (const use of uses.slice(1)) wordNoAttribute(use, reporter, { supersededBy });
}

export function wordNoAttribute(
  { at, type, lacking, name }: NoAttribute,
  reporter: Reporter,
  details: Details = {},
): void {
  const isPartial = type.kind === TypeKind.Union && printType(lacking) !== printType(type);
  const message = `${subjectOf(lacking)} has no attribute \`${name}\``;
  const isOnFunction = membersOf(lacking).every((one) => isFunction(expand(pastVariable(one))));
  const rule = isOnFunction ? "function-attribute" : "unresolved-attribute";
  if (isPartial) {
    const help = isNone(lacking) ? "rule out `None` first" : "narrow it first, as with `isinstance`";
    reporter.report(rule, at, message, { notes: [[`the value is ${quoted(type)}`]], help });
    return;
  }
  reporter.report(rule, at, message, {
    ...details,
    suggestion: similarAttribute(lacking, name),
    isReplaceable: at.end - at.start === name.length,
    ...adviceOnCoroutine(lacking, name, at, reporter.module),
  });
}

function adviceOnCoroutine(type: Type, name: string, at: Span, module: SourceModule): Details {
  if (type.kind !== TypeKind.Instance || !(isKnown(type, "types.CoroutineType") || isKnown(type, "typing.Coroutine")))
    return {};
  const results = membersOf(expand(type.args[2] ?? UNKNOWN));
  const has = (result: Type) => [...attributeNames(result)].includes(name);
  const help = "`await` the coroutine to get its result";
  return { help, suggestion: undefined, fix: results.every(has) ? awaitingOwner(at, module) : undefined };
}

function similarAttribute(type: Type, name: string): string | undefined {
  return closestName(
    name,
    [...attributeNames(type)].filter((other) => other !== name),
  );
}

export function moduleNames(module: SourceModule, except: string): string[] {
  return [...fileOf(module).scope.bindings.keys()].filter((name) => name !== except);
}

/** The attributes that a value of `type` has. */
function attributeNames(type: Type): Iterable<string> {
  if (type.kind === TypeKind.Module) return moduleNames(type.module, "");
  if (type.kind === TypeKind.Class) return attributeNames(type.instance);
  if (type.kind === TypeKind.TypeVar) return attributeNames(upperBound(type));
  return type.kind === TypeKind.Instance ? [...allMemberNames(type.cls), ...modelledNames(type)] : [];
}

function subjectOf(type: Type): string {
  if (type.kind === TypeKind.Module) return `the module \`${type.module.name}\``;
  if (type.kind === TypeKind.Instance && type.payload?.is === "super")
    return `what follows \`${type.payload.after.name}\` in the MRO`;
  return quoted(type.kind === TypeKind.TypeVar && type.definition.form === "Self" ? upperBound(type) : type);
}
