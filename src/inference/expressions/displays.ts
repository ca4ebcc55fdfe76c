/** Tuples, lists, sets, dicts and comprehensions, which take their type from their items or from what is expected. */

import { SourceKind } from "../../binding/scope.ts";
import { Flexibility, type Operand, RigidOperand } from "../../calls/arguments.ts";
import { iterate } from "../../datamodel/iteration.ts";
import { isAssignable } from "../../relations/assignable.ts";
import { argumentsFor } from "../../relations/instantiate.ts";
import { Solver } from "../../relations/solver.ts";
import { align } from "../../relations/tuples.ts";
import { schemaOf, typedDictAsMapping } from "../../relations/typed-dicts.ts";
import {
  type ComprehensionNode,
  type DictNode,
  type Expression,
  NodeKind,
  type Span,
  type TupleNode,
} from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import {
  concatenate,
  fixedShape,
  instance,
  literal,
  noneType,
  pastVariable,
  strType,
  tuple,
} from "../../types/build.ts";
import { ClassFlag, type ClassInfo } from "../../types/class-info.ts";
import { SILENT, type Site } from "../../types/findings.ts";
import { expand, shapeOf, unknownInstance } from "../../types/substitute.ts";
import {
  Contains,
  type InstanceType,
  isDynamic,
  NEVER,
  type TupleShape,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../../types/type.ts";
import { isLoose, membersOf, union } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { widen } from "../../types/widen.ts";
import type { Context } from "../context.ts";
import { execute } from "../flow/assignments.ts";
import { infer, operandOf } from "./expressions.ts";
import { GuidedOperand } from "./guided.ts";
import { itemType, strictnessIn } from "./item-types.ts";
import { fitTypedDict, type KeyedItem } from "./typed-dict-displays.ts";

/** A longer tuple is data, and its items are not told apart. */
const MAX_TUPLE_ITEMS = 256;

export function displayOperand(node: Expression, context: Context): Operand {
  switch (node.kind) {
    case NodeKind.Tuple:
      return tupleOperand(node, context);
    case NodeKind.List:
    case NodeKind.Set:
      return container(
        knownClass(node.kind === NodeKind.List ? "list" : "set"),
        [node.items.map((item) => itemOperand(item, context))],
        context,
      );
    case NodeKind.Dict:
      return dictOperand(node, context);
    case NodeKind.Comprehension:
      return comprehensionOperand(node, context);
    default:
      return new RigidOperand(UNKNOWN);
  }
}

function itemOperand(node: Expression, context: Context): Operand {
  if (node.kind !== NodeKind.Starred) return operandOf(node, context);
  return new RigidOperand(iterate(infer(node.value, context), context.site(node.value)));
}

/** The members of an expected type that a display could be. */
function candidatesOf(expected: Type): InstanceType[] {
  return membersOf(expand(expected)).flatMap((member) => (member.kind === TypeKind.Instance ? member : []));
}

/** `columns` has the items for each type parameter of `cls`. */
export function container(
  cls: ClassInfo,
  columns: readonly (readonly Operand[])[],
  { scope }: Context,
  other?: (candidate: InstanceType) => Type | undefined,
): Operand {
  const strictness = strictnessIn(scope, columns.length > 1);
  const fixed = cls.typeParameters.slice(columns.length).map(noneType);
  const make = (args: readonly Type[]): Type => instance(cls, [...args, ...fixed]);
  const natural = columns.map((column) =>
    itemType(
      column.map((item) => item.type),
      strictness,
    ),
  );
  const typeAs = (candidate: InstanceType): Type | undefined => {
    if (!isAssignable(unknownInstance(cls), candidate)) return other?.(candidate);
    const wanted = argumentsFor(cls.mro[0], candidate);
    const args = columns.map((column, index) => fitColumn(column, wanted[index], natural[index]));
    return args.every((argument) => argument !== undefined) ? make(args) : undefined;
  };
  const guide = (expected: Type): Type => {
    for (const candidate of candidatesOf(expected)) {
      const type = typeAs(candidate);
      if (type && isAssignable(type, candidate)) return type;
    }
    if (isLoose(expected) || membersOf(expected).some(isDynamic)) return make(natural);
    // Nothing fits, and a loose type would hide that.
    const strict = make(columns.map((column) => union(column.map((item) => withoutUnknown(widen(item.type))))));
    return isAssignable(strict, expected) &&
      candidatesOf(expected).some((one) => isAssignable(unknownInstance(cls), one))
      ? mismatched(cls, columns, expected, make)
      : strict;
  };
  return new GuidedOperand(make(natural), guide, "trusted", Flexibility.Display);
}

function withoutUnknown(type: Type): Type {
  return isDynamic(type) ? NEVER : type;
}

/** The type of a display whose misfit lies in a nested one. */
function mismatched(
  cls: ClassInfo,
  columns: readonly (readonly Operand[])[],
  expected: Type,
  make: (args: readonly Type[]) => Type,
): Type {
  const candidate = candidatesOf(expected).find((one) => isAssignable(unknownInstance(cls), one));
  const wanted = candidate ? argumentsFor(cls.mro[0], candidate) : [];
  return make(
    columns.map((column, index) =>
      union(column.map((item) => withoutUnknown(widen(item.typeFor(wanted[index] ?? UNKNOWN))))),
    ),
  );
}

function fitColumn(column: readonly Operand[], wanted: Type | undefined, natural: Type): Type | undefined {
  if (wanted === undefined || wanted === UNKNOWN) return natural;
  const types: Type[] = [];
  for (const item of column) {
    const type = item.typeFor(wanted);
    if (!isAssignable(type, wanted)) return undefined;
    types.push(type);
  }
  // An expected type with a part still unsolved only guides the items.
  const own = wanted.contains & Contains.Unknown && types.length > 0 ? itemType(types) : wanted;
  return own !== wanted && isAssignable(own, wanted) && isAssignable(wanted, own) ? own : wanted;
}

function tupleOperand(node: TupleNode, context: Context): Operand {
  const parts = node.items.map((item): Operand | TupleShape => {
    if (item.kind !== NodeKind.Starred) return operandOf(item, context);
    const spread = infer(item.value, context);
    return shapeOf(spread) ?? { items: [iterate(spread, context.site(item.value))], variadic: 0 };
  });
  const build = (typeOf: (operand: Operand, index: number) => Type): InstanceType =>
    concatenate(parts.map((part, index) => ("variadic" in part ? part : fixedShape(typeOf(part, index)))));
  const exact = build((operand) => operand.type);
  const natural = parts.length > MAX_TUPLE_ITEMS ? tuple([itemType(exact.shape?.items ?? [])], 0) : exact;
  if (parts.every((part) => "variadic" in part || part.flexibility === Flexibility.Rigid) && natural === exact)
    return new RigidOperand(exact);
  return new GuidedOperand(
    natural,
    (expected) => {
      let nearest: Type = exact;
      for (const candidate of candidatesOf(expected)) {
        const wanted = wantedItems(
          candidate,
          parts.length,
          parts.some((part) => "variadic" in part),
        );
        if (wanted === null) continue;
        nearest = build((operand, index) => operand.typeFor(wanted[index]));
        if (isAssignable(nearest, candidate)) break;
      }
      return nearest;
    },
    "trusted",
  );
}

function wantedItems(candidate: InstanceType, count: number, hasSpread: boolean): readonly Type[] | null {
  const cls = knownClass("tuple");
  if (!isAssignable(unknownInstance(cls), candidate)) return null;
  const { shape } = candidate;
  const element = shape ? candidate.args[0] : (argumentsFor(cls.mro[0], candidate)[0] ?? UNKNOWN);
  const all = new Array<Type>(count).fill(element);
  if (!shape || hasSpread) return all;
  if (!align({ items: all, variadic: -1 }, shape)) return null;
  const { items, variadic } = shape;
  const after = variadic < 0 ? 0 : items.length - variadic - 1;
  return all.map((_, index) =>
    variadic < 0 || index < variadic
      ? items[index]
      : index >= count - after
        ? items[items.length - count + index]
        : items[variadic],
  );
}

/** The keys and values that `**mapping` gives. */
export function mappingParts(mapping: Type, site: Site): [key: Type, value: Type] {
  const protocol = knownClass("_typeshed.SupportsKeysAndGetItem");
  if (!isAssignable(mapping, unknownInstance(protocol)))
    site.findings?.push({ kind: "not-mapping", at: site.at, type: mapping });
  const columns = membersOf(expand(mapping)).map((member) => {
    const solver = new Solver(protocol.typeParameters);
    const value = pastVariable(member);
    const isTypedDict = value.kind === TypeKind.Instance && value.cls.is(ClassFlag.TypedDict);
    if (isTypedDict) return [typedDictAsMapping(value).args[0], UNKNOWN];
    if (value.kind === TypeKind.Instance && value.cls.knownAs === "dict") return value.args;
    solver.infer(protocol.mro[0], value);
    return solver.solution();
  });
  const column = (index: number): Type =>
    union(
      columns.map((row) => row[index] ?? UNKNOWN),
      isLoose(mapping),
    );
  return [column(0), column(1)];
}

function dictOperand(node: DictNode, context: Context): Operand {
  const keys: Operand[] = [];
  const values: Operand[] = [];
  const items: KeyedItem[] = [];
  for (const { key, value } of node.entries) {
    if (key) {
      keys.push(operandOf(key, context));
      values.push(operandOf(value, context));
      items.push({ key: keys[keys.length - 1].type, value: values[values.length - 1], at: key, isOptional: false });
      continue;
    }
    const spread = infer(value, context);
    const [keyType, valueType] = mappingParts(spread, context.site(value));
    keys.push(new RigidOperand(keyType));
    values.push(new RigidOperand(valueType));
    // The keys of `**({"note": note} if note else {})` are literal, though its type has lost them.
    items.push(...spreadItems(spread, isDictDisplay(value) ? UNKNOWN : keyType, valueType, value));
  }
  const operand = container(knownClass("dict"), [keys, values], context, (candidate) =>
    fitTypedDict(candidate, items, SILENT),
  );
  return Object.assign(operand, { explain: (expected: Type, site: Site) => explainTypedDict(expected, items, site) });
}

function isDictDisplay(node: Expression): boolean {
  return node.kind === NodeKind.Conditional ? isDictDisplay(node.whenTrue) : node.kind === NodeKind.Dict;
}

function explainTypedDict(expected: Type, items: readonly KeyedItem[], site: Site): boolean {
  const candidates = candidatesOf(expected).filter((candidate) => candidate.cls.is(ClassFlag.TypedDict));
  return candidates.length === 1 && fitTypedDict(candidates[0], items, site) === undefined;
}

function spreadItems(spread: Type, key: Type, value: Type, at: Span): KeyedItem[] {
  if (spread.kind !== TypeKind.Instance || !spread.cls.is(ClassFlag.TypedDict)) {
    return [
      {
        key: isDynamic(value) || isLoose(value) ? UNKNOWN : key,
        value: new RigidOperand(value),
        at,
        isOptional: false,
      },
    ];
  }
  return [...schemaOf(spread).items].map(([name, item]) => ({
    key: literal(strType().cls, name),
    value: new RigidOperand(item.type),
    at,
    isOptional: !item.isRequired,
  }));
}

function comprehensionOperand(node: ComprehensionNode, outer: Context): Operand {
  const scope = outer.scope.file.expressionScopes.get(node);
  if (scope === undefined) return new RigidOperand(UNKNOWN);
  const context = outer.within(scope);
  // Without findings to make, each variable is worked out when it is read.
  node.clauses.forEach((clause, index) => {
    if (context.findings === null) return;
    execute({ kind: SourceKind.Clause, node: clause, detail: index === 0 ? outer.scope : scope }, context);
    for (const condition of clause.conditions) infer(condition, context);
  });
  if (node.form === "dict" && node.element.kind === NodeKind.Starred) {
    const { value } = node.element;
    const columns = mappingParts(infer(value, context), context.site(value)).map((type) => [new RigidOperand(type)]);
    return container(knownClass("dict"), columns, context);
  }
  const element = itemOperand(node.element, context);
  if (node.value) return container(knownClass("dict"), [[element], [operandOf(node.value, context)]], context);
  if (node.form !== "generator") return container(knownClass(node.form), [[element]], context);
  return container(
    knownClass(isAsyncGenerator(node) ? "typing.AsyncGenerator" : "typing.Generator"),
    [[element]],
    context,
  );
}

function isAsyncGenerator(node: ComprehensionNode): boolean {
  let awaits = false;
  const visit = (child: SyntaxNode): void => {
    if (child.kind === NodeKind.Await) awaits = true;
    else if (child.kind !== NodeKind.Lambda) forEachChild(child, visit);
  };
  visit(node.element);
  for (const clause of node.clauses) clause.conditions.forEach(visit);
  return awaits || node.clauses.some((clause) => clause.isAsync);
}
