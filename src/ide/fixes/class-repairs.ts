/** Mends for classes that lack something: a slot, a receiver, their abstract methods, or the call of a base's initialiser. */

import { bodyScope } from "../../binding/bind.ts";
import { SourceKind } from "../../binding/scope.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import type { ClassDefNode, Expression, FunctionDefNode, ParameterNode, Span } from "../../syntax/nodes.ts";
import { NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { spanOfStatements } from "../annotations/blocks.ts";
import { ImportEditor } from "../imports/import-edits.ts";
import { classDefinedAt, signaturesOfValue } from "../names/callees.ts";
import { declarationAt, mentionAt, mentionsIn } from "../names/mentions.ts";
import { classesOfInstance, classesOfObject } from "../names/receivers.ts";
import type { Spot } from "../names/spots.ts";
import { childSpots, definitionSpots, extentOf, forEachSpot, isAt } from "../names/spots.ts";
import { isDeclaration, ownerOf, targetsOf } from "../names/targets.ts";
import type { ModuleEdit } from "../workspace/edits.ts";
import {
  indentAt,
  indentUnit,
  insertion,
  isDocstring,
  lineBreakOf,
  linesAfter,
  linesBefore,
  startsLine,
  textOf,
} from "../workspace/edits.ts";
import type { View } from "../workspace/view.ts";
import { forwarding, overrideOf } from "./method-text.ts";
import type { Repair } from "./repairs.ts";
import { expressionAt } from "./repairs.ts";

/** Its class statement, if the user may change that. */
function editable({ module, node }: ClassInfo): ClassDefNode | undefined {
  return module.origin === Origin.Project && node && node.body.statements.length > 0 ? node : undefined;
}

export function slotRepairs(view: View, span: Span): Repair[] {
  const mention = mentionAt(view.module, span.end);
  if (mention?.is !== "attribute" || !declarationAt(mention)) return [];
  const { name, spot } = mention;
  return classesOfInstance(view.typeOf(spot.node.value, spot)).flatMap((cls) => {
    const source = cls.ownMember("__slots__")?.declarations.at(-1)?.source;
    const isAssigned = source?.kind === SourceKind.Assign || source?.kind === SourceKind.Annotated;
    const slots = isAssigned && editable(cls) ? source.node.value : null;
    // A slot would conflict with anything that the class has under that name.
    const edits = slots && !findInClass(cls, spot.scope.mangle(name)) ? withItem(cls.module, slots, name) : [];
    return edits.length > 0 ? { title: `Add \`${name}\` to the \`__slots__\` of \`${cls.name}\``, edits } : [];
  });
}

function withItem(module: SourceModule, display: Expression, name: string): ModuleEdit[] {
  const quote = /["']/.exec(textOf(module, display))?.[0] ?? '"';
  const item = quote + name + quote;
  if (display.kind === NodeKind.String)
    return [insertion(module, display.start, "("), insertion(module, display.end, `, ${item})`)];
  if (display.kind === NodeKind.Dict)
    return [insertion(module, display.start + 1, `${item}: None${display.entries.length > 0 ? ", " : ""}`)];
  if (display.kind !== NodeKind.Tuple && display.kind !== NodeKind.List && display.kind !== NodeKind.Set) return [];
  const last = display.items.at(-1);
  if (!last) return [insertion(module, display.start + 1, display.kind === NodeKind.Tuple ? `${item},` : item)];
  const hasComma = module.text[last.end] === ",";
  if (hasComma && startsLine(module, last.start) && startsLine(module, display.end - 1))
    return [linesAfter(module, last.end, [`${indentAt(module, last.start)}${item},`])];
  return [{ module, start: last.end, end: last.end + Number(hasComma), text: `, ${item}` }];
}

export function abstractRepairs(view: View, span: Span): Repair[] {
  const call = expressionAt(view, span);
  const classes = isAt(call, NodeKind.Call) ? classesOfObject(view.typeOf(call.node.callee, call)) : [];
  return classes.flatMap((cls) => {
    const { module, declaration } = cls;
    const node = editable(cls);
    const missing = abstractMembers(cls).filter(({ owner, flags }) => owner !== cls && flags & MemberFlag.Function);
    if (!node || !declaration || missing.length === 0) return [];
    const methods = missing.map((member) => overrideOf(member, cls, bodyScope(declaration)));
    const unit = indentUnit(module, node);
    const lines = methods.flatMap(({ decorators, isAsync, signature, body }) => [
      "",
      ...decorators,
      `${isAsync ? "async " : ""}def ${signature}:`,
      unit + body,
    ]);
    const imports = new ImportEditor(view.of(module), extentOf(node).start).edits(
      methods.flatMap((one) => one.imports),
    );
    return {
      title: `Implement the abstract methods of \`${cls.name}\``,
      edits: [...imports, ...addToBody(module, node, lines, "last")],
    };
  });
}

export function receiverRepairs(view: View, span: Span): Repair[] {
  const { module } = view;
  const mention = mentionAt(module, span.start);
  const declaration = mention && declarationAt(mention);
  if (declaration?.source.kind !== SourceKind.Function) return [];
  const { node, binding, name } = functionOf(declaration);
  const receiver = binding === "class" || name === "__new__" ? "cls" : "self";
  const opening = module.text.indexOf("(", (node.typeParameters.at(-1) ?? node.name).end) + 1;
  const text = node.parameters.length > 0 ? `${receiver}, ` : receiver;
  return [{ title: `Add \`${receiver}\``, edits: [insertion(module, opening, text)] }];
}

/** The span is the name of the method that skips, or that of a class which has none of its own. */
export function initialiserRepairs(view: View, span: Span): Repair[] {
  const { module } = view;
  const named = mentionAt(module, span.start)?.spot.parent;
  const header = isAt(named, NodeKind.ClassDef) ? named : named?.parent;
  const cls = isAt(header, NodeKind.ClassDef) ? classDefinedAt(header) : undefined;
  if (!cls || !isAt(header, NodeKind.ClassDef)) return [];
  // A dataclass writes its own `__init__`, which leaves the rest to this hook.
  const hook = cls.traits.dataclass ? "__post_init__" : "__init__";
  const method = isAt(named, NodeKind.FunctionDef)
    ? named
    : definitionSpots(childSpots(header)).find(({ node, parent }) => node.name.name === hook && parent === header);
  const own = isAt(method, NodeKind.FunctionDef) ? method : undefined;
  const calls = missingCalls(view, cls, header, own);
  if (own)
    return calls.map((call) => ({ title: `Add \`${call}\``, edits: addToBody(module, own.node, [call], "first") }));
  const lines = ["", `def ${hook}(self):`, ...calls.map((call) => indentUnit(module, header.node) + call)];
  const title = `Add \`${hook}\`, to initialise each base`;
  return calls.length > 0 ? [{ title, edits: addToBody(module, header.node, lines, "last") }] : [];
}

/** One for each base whose initialiser the method does not call. */
function missingCalls(
  view: View,
  cls: ClassInfo,
  header: Spot<ClassDefNode>,
  method: Spot<FunctionDefNode> | undefined,
): string[] {
  const [receiver, ...own] = method?.node.parameters ?? [];
  const hook =
    method?.node.name.name === "__post_init__" && findInClass(cls, "__post_init__", cls) ? "__post_init__" : "__init__";
  const called = method ? ownersCalled(view, method, hook) : [];
  return header.node.args.flatMap(({ value }) => {
    const [base] = classesOfObject(view.typeOf(value, header)).filter((one) => cls.derivesFrom(one));
    const member = base && findInClass(base, hook);
    const isWritten = member && !(cls.traits.dataclass && member.flags & MemberFlag.Synthesized);
    if (!isWritten || member.owner.knownAs === "object" || called.includes(member.owner)) return [];
    const args = argumentsForBase(member, own);
    if (member.owner === findInClass(cls, hook, cls)?.owner) return `super().${hook}(${args.join(", ")})`;
    // `super()` leads to another base, which does not hand the call on.
    const baseName = textOf(view.module, value.kind === NodeKind.Subscript ? value.value : value);
    return `${baseName}.${hook}(${[receiver?.name.name ?? "self", ...args].join(", ")})`;
  });
}

/** The classes whose method of that name this one calls. */
function ownersCalled(view: View, method: Spot, name: string): ClassInfo[] {
  const owners: ClassInfo[] = [];
  forEachSpot([method], (spot) => {
    const isNamed = isAt(spot, NodeKind.Attribute) && spot.node.name === name;
    const targets = isNamed ? targetsOf(view, mentionsIn(spot)[0]).filter(isDeclaration) : [];
    owners.push(...targets.flatMap((target) => ownerOf(target) ?? []));
  });
  return owners;
}

/** Parameters of the same name are handed on. One that is required and missing is written too, for the user to supply. */
function argumentsForBase(initialiser: Member, own: readonly ParameterNode[]): string[] {
  const [signature] = signaturesOfValue(initialiser.type());
  const stars = own.filter(({ kind }) => kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword);
  const isOwn = (name: string) => own.some((one) => one.name.name === name && !stars.includes(one));
  const args: string[] = [];
  let isPositional = true;
  for (const { name, kind, hasDefault } of signature?.parameters.slice(1) ?? []) {
    const isVariadic = kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword;
    const isGiven = !isVariadic && (isOwn(name) || (!hasDefault && stars.length === 0));
    isPositional &&= isGiven && kind <= ParameterKind.Standard;
    if (isGiven) args.push(isPositional ? name : `${name}=${name}`);
  }
  return [...args, ...stars.map(forwarding)];
}

/** `lines` have no indentation of their own. They replace a body that is only `pass` or `...`. */
function addToBody(
  module: SourceModule,
  node: FunctionDefNode | ClassDefNode,
  lines: readonly string[],
  end: "first" | "last",
): ModuleEdit[] {
  const { statements } = node.body;
  const [first] = statements;
  const lineBreak = lineBreakOf(module);
  const indent = indentAt(module, node.start) + indentUnit(module, node);
  const indented = lines.map((line) => line && indent + line);
  const isFiller = first.kind === NodeKind.Pass || textOf(module, first) === "...";
  const replacesBody = statements.length === 1 && isFiller;
  if (replacesBody || !startsLine(module, first.start)) {
    // A body on the header's line moves to a line of its own.
    const { start, end: bodyEnd } = spanOfStatements(statements);
    const kept = replacesBody ? [] : [indent + module.text.slice(start, bodyEnd)];
    const body = (end === "first" ? [...indented, ...kept] : [...kept, ...indented]).join(lineBreak).trimStart();
    if (startsLine(module, start)) return [{ module, start, end: bodyEnd, text: body }];
    return [{ module, start: module.text.lastIndexOf(":", start) + 1, end: bodyEnd, text: lineBreak + indent + body }];
  }
  if (end === "last") return [linesAfter(module, statements[statements.length - 1].end, indented)];
  return [
    isDocstring(first) ? linesAfter(module, first.end, indented) : linesBefore(module, extentOf(first).start, indented),
  ];
}
