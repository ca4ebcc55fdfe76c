/** The special methods that code calls without naming them, as far as the types of its operands tell. */

import { originOf } from "../binding/origins.ts";
import type { Scope } from "../binding/scope.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { typeIn } from "../inference/expressions/expressions.ts";
import { ArgumentKind, type Expression, NodeKind } from "../syntax/nodes.ts";
import type { SyntaxNode } from "../syntax/walk.ts";
import { metaclassOf, pastVariable } from "../types/build.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { expand } from "../types/substitute.ts";
import { type Type, TypeKind } from "../types/type.ts";
import type { ExplainedStep } from "./explanation.ts";
import { declaredStep } from "./outline.ts";

/** Of each inner list, the first method that the class has is called. */
const PROTOCOLS = {
  "tested for truth": [["__bool__", "__len__"]],
  iterated: [["__iter__", "__getitem__"]],
  "iterated asynchronously": [["__aiter__"]],
  hashed: [["__hash__"]],
  entered: [["__enter__"], ["__exit__"]],
  "entered asynchronously": [["__aenter__"], ["__aexit__"]],
  awaited: [["__await__"]],
  formatted: [["__format__"]],
  "turned into text": [["__str__"]],
  represented: [["__repr__"]],
  measured: [["__len__"]],
  advanced: [["__next__"]],
  reversed: [["__reversed__", "__getitem__"]],
  "unpacked as a mapping": [["keys"]],
  called: [["__call__"]],
  matched: [],
} as const;

type Use = keyof typeof PROTOCOLS;

const BUILTINS: Readonly<Record<string, Use>> = {
  len: "measured",
  hash: "hashed",
  repr: "represented",
  format: "formatted",
  next: "advanced",
  ...Object.fromEntries(["iter", "sorted", "sum", "any", "all"].map((name) => [name, "iterated"])),
};

export interface ImplicitUse {
  readonly operand: Expression;
  readonly scope: Scope;
  readonly use: Use;
}

/** What the node itself does with its operands, as against what its children do. */
export function implicitUses(node: SyntaxNode, scope: Scope): ImplicitUse[] {
  const each = (use: Use, operands: readonly (Expression | null | undefined)[]): ImplicitUse[] =>
    operands.flatMap((operand) => (operand ? { operand, scope, use } : []));
  // A comparison or a `not` is an operation of its own, and each operand of `and` is tested by itself.
  const tested = (tests: readonly (Expression | null)[]): ImplicitUse[] =>
    tests.flatMap((test) =>
      test?.kind === NodeKind.Boolean ? tested(test.operands.slice(-1)) : each("tested for truth", [test]),
    );
  switch (node.kind) {
    case NodeKind.If:
      return tested(node.branches.map(({ test }) => test));
    case NodeKind.While:
    case NodeKind.Assert:
    case NodeKind.Conditional:
      return tested([node.test]);
    case NodeKind.Boolean:
      return tested(node.operands.slice(0, -1));
    case NodeKind.For:
      return each(node.isAsync ? "iterated asynchronously" : "iterated", [node.iterable]);
    case NodeKind.With:
      return each(
        node.isAsync ? "entered asynchronously" : "entered",
        node.items.map(({ manager }) => manager),
      );
    case NodeKind.Match:
      return each("matched", [node.subject]);
    case NodeKind.Assign:
      return node.targets.some((target) => "items" in target) && !("items" in node.value)
        ? each("iterated", [node.value])
        : [];
    case NodeKind.Set:
      return each(
        "hashed",
        node.items.filter(({ kind }) => kind !== NodeKind.Starred),
      );
    case NodeKind.Dict:
      return node.entries.flatMap(({ key, value }) =>
        key ? each("hashed", [key]) : each("unpacked as a mapping", [value]),
      );
    case NodeKind.Comprehension: {
      const inner = scope.file.expressionScopes.get(node) ?? scope;
      const inside = [
        ...node.clauses.flatMap((clause) => [
          ...each(clause.isAsync ? "iterated asynchronously" : "iterated", [clause.iterable]),
          ...tested(clause.conditions),
        ]),
        ...each("hashed", node.form === "set" || node.form === "dict" ? [node.element] : []),
      ];
      return inside.map((one, index) => (index === 0 ? one : { ...one, scope: inner }));
    }
    case NodeKind.Starred:
      return "declaration" in node.value && node.value.declaration >= 0 ? [] : each("iterated", [node.value]);
    case NodeKind.Yield:
      return each("iterated", [node.isFrom ? node.value : null]);
    case NodeKind.Await:
      return each("awaited", [node.value]);
    case NodeKind.FormattedString:
      return node.parts.flatMap((part) =>
        typeof part === "string" || node.isTemplate
          ? []
          : each(part.conversion === "" ? "formatted" : part.conversion === "s" ? "turned into text" : "represented", [
              part.value,
            ]),
      );
    case NodeKind.FunctionDef:
      return each("called", node.decorators);
    case NodeKind.Call: {
      const name = originOf(node.callee, scope) ?? "";
      const given = (kind: ArgumentKind) => node.args.filter((one) => one.kind === kind).map(({ value }) => value);
      const values = given(ArgumentKind.Positional);
      return [
        ...each("iterated", given(ArgumentKind.Star)),
        ...each("unpacked as a mapping", given(ArgumentKind.DoubleStar)),
        ...(Object.hasOwn(BUILTINS, name) ? each(BUILTINS[name], values.slice(0, 1)) : []),
        ...(name === "print"
          ? each(
              "turned into text",
              values.filter(({ kind }) => kind < NodeKind.Number),
            )
          : []),
        ...(classesOf(typeIn(scope, node.callee), "instances").length > 0 ? each("called", [node.callee]) : []),
      ];
    }
    default:
      return [];
  }
}

function classesOf(type: Type, which: "instances" | "all"): ClassInfo[] {
  const whole = expand(pastVariable(type));
  if (whole.kind === TypeKind.Union) return whole.members.flatMap((member) => classesOf(member, which));
  if (whole.kind === TypeKind.Class)
    return which === "all" ? classesOf(whole.instance, which).map((cls) => metaclassOf(cls).cls) : [];
  return whole.kind === TypeKind.Instance ? [whole.cls] : [];
}

/** One step for each class that the operand may have. */
export function declaredSteps({ operand, scope, use }: ImplicitUse): ExplainedStep[] {
  const classes = [...new Set(classesOf(typeIn(scope, operand), "all"))];
  return classes.flatMap((cls) =>
    PROTOCOLS[use].flatMap((names) => {
      const name = names.find((one) => findInClass(cls, one));
      return name === undefined
        ? []
        : declaredStep(cls, name).map((step) => ({ ...step, isConditional: classes.length > 1 }));
    }),
  );
}

export function isImplicitMethod(name: string): boolean {
  const method = name.slice(name.lastIndexOf(".") + 1);
  return ["__eq__", "__instancecheck__", ...Object.values(PROTOCOLS).flat(2)].includes(method) && method !== "__call__";
}
