/** What `NamedTuple` and `namedtuple` refuse. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import { itemsOf, secondPositional } from "../../inference/annotations/factories.ts";
import { evaluatedMeaningOf } from "../../inference/annotations/meanings.ts";
import { keywordValue } from "../../inference/annotations/type-variables.ts";
import { baseNodes, specialBase } from "../../inference/classes/class-bases.ts";
import { listedNames } from "../../inference/classes/class-fields.ts";
import { booleanKeyword } from "../../inference/functions/decorators.ts";
import {
  ArgumentKind,
  type CallNode,
  type Expression,
  isNoneConstant,
  NodeKind,
  type StringNode,
} from "../../syntax/nodes.ts";
import { findNode } from "../../syntax/walk.ts";
import { fieldNameProblem, GENERATED_NAMES, identifierProblem } from "../../synthesis/named-tuples.ts";
import { plural } from "../phrases.ts";
import type { ClassStatement, Inspection } from "./inspection.ts";

const RULE = "invalid-named-tuple";

const RESERVED = [...GENERATED_NAMES, "__init__", "_source"];

export function checkNamedTuple(statement: ClassStatement, inspection: Inspection): void {
  const { cls, node, declaration } = statement;
  checkBases(statement, inspection);
  const fields = cls.source.fields(cls);
  const names = fields.map(({ name }) => name);
  fields.forEach((field, index) => {
    const at = field.declaration?.target ?? node.name;
    const problem = fieldNameProblem(names, index);
    const optional = field.hasDefault ? undefined : fields.slice(0, index).find((one) => one.hasDefault);
    if (problem) inspection.refuse(RULE, at, `the field \`${field.name}\` ${problem}`);
    else if (optional)
      inspection.refuse(RULE, at, `\`${field.name}\` has no default, and follows \`${optional.name}\`, which has one`);
  });
  const { bindings } = bodyScope(declaration);
  for (const name of RESERVED) {
    const own = bindings.get(name)?.declarations.find((one) => one.givesValue);
    if (!own || names.includes(name)) continue;
    inspection.refuse(RULE, own.target, `a \`NamedTuple\` cannot define \`${name}\``, {
      help: "define it in a subclass",
    });
  }
  for (const method of node.body.statements) {
    if (method.kind !== NodeKind.FunctionDef) continue;
    if (findNode(method, ({ kind }) => kind === NodeKind.ClassDef)) continue;
    const use = findNode(
      method,
      (one) => one.kind === NodeKind.Name && (one.name === "super" || one.name === "__class__"),
    );
    if (use) inspection.refuse(RULE, use, "a method of a `NamedTuple` cannot use `super` or `__class__`");
  }
}

function checkBases({ cls, node, declaration }: ClassStatement, inspection: Inspection): void {
  for (const base of baseNodes(node)) {
    const special = specialBase(base, declaration);
    const meaning = evaluatedMeaningOf(base, headerScope(declaration));
    if (special === "NamedTuple") {
      if (
        cls.typeParameters.length > 0 &&
        inspection.minor < 11 &&
        inspection.isFromTyping(base) &&
        inspection.runs(base)
      )
        inspection.refuse(RULE, base, "a `NamedTuple` can be generic only since Python 3.11");
    } else if (special !== "Generic" && meaning.is !== "type" && meaning.is !== "undefined") {
      inspection.refuse(RULE, base, "a `NamedTuple` can have no other base than `Generic`", {
        help: "derive a second class from the named tuple and this base",
      });
    }
  }
}

/** `namedtuple("Name", "x y")` or `NamedTuple("Name", [("x", int)])`. */
export function checkNamedTupleCall(call: CallNode, name: StringNode, inspection: Inspection): void {
  const nameProblem = call.args[0].kind === ArgumentKind.Positional ? identifierProblem(name.value) : null;
  if (nameProblem) inspection.refuse(RULE, name, `the name \`${name.value}\` ${nameProblem}`);
  const listed = keywordValue(call, "field_names") ?? secondPositional(call);
  const names = listed && (listedNames(listed) ?? namesOfPairs(listed));
  if (!names || call.args.some(({ kind }) => kind === ArgumentKind.DoubleStar)) return;
  if (!keywordValue(call, "rename") || booleanKeyword(call, "rename") === false) {
    names.forEach((field, index) => {
      const problem = fieldNameProblem(names, index);
      if (problem) inspection.refuse(RULE, listed, `the field \`${field}\` ${problem}`);
    });
  }
  const defaults = keywordValue(call, "defaults");
  const count = itemsOf(defaults)?.filter(({ kind }) => kind !== NodeKind.Starred).length ?? 0;
  if (defaults && count > names.length)
    inspection.refuse(RULE, defaults, `${plural(count, "default")} cannot go to ${plural(names.length, "field")}`);
}

/** `NamedTuple("Name", x=int)`, `NamedTuple("Name")` and `NamedTuple("Name", None)` went in 3.15. */
export function checkFieldsAreListed(call: CallNode, inspection: Inspection): void {
  const listed = secondPositional(call);
  if (inspection.minor < 15 || call.args.some(({ kind }) => kind === ArgumentKind.Star)) return;
  if (listed && !isNoneConstant(listed)) return;
  inspection.refuse(RULE, call.args[1] ?? call, "since Python 3.15 the fields must be given as a list of pairs");
}

function namesOfPairs(node: Expression): string[] | undefined {
  const firsts = itemsOf(node)?.map((pair) => itemsOf(pair)?.[0]);
  return firsts?.every((first) => first?.kind === NodeKind.String) ? firsts.map((first) => first.value) : undefined;
}
