/** The expressions that can be narrowed, and their keys in the flow graph: `x`, `x.y`, `x[0]`, `x["k"]`. */

import {
  ArgumentKind,
  type AttributeNode,
  type CallNode,
  type Expression,
  isNoneConstant,
  NodeKind,
} from "../syntax/nodes.ts";
import { methodReceiving } from "./receivers.ts";
import { type Scope, ScopeKind, SourceKind } from "./scope.ts";

export function nameKey(name: string, scope: Scope): string {
  const mangled = scope.mangle(name);
  for (let inner: Scope | null = scope; inner?.kind === ScopeKind.Comprehension; inner = inner.parent) {
    const binding = inner.bindings.get(mangled);
    if (binding) return binding.key;
  }
  return mangled;
}

export function referenceKey(node: Expression, scope: Scope): string | null {
  switch (node.kind) {
    case NodeKind.Name:
      return nameKey(node.name, scope);
    case NodeKind.Walrus:
      return nameKey(node.target.name, scope);
    case NodeKind.Attribute: {
      const base = referenceKey(node.value, scope);
      return base === null ? null : `${base}.${node.name}`;
    }
    case NodeKind.Subscript: {
      const index = indexKey(node.index);
      const base = index === null ? null : referenceKey(node.value, scope);
      return base === null ? null : `${base}[${index}]`;
    }
    default:
      return null;
  }
}

function indexKey(index: Expression): string | null {
  if (index.kind === NodeKind.Number) return String(index.value);
  if (index.kind === NodeKind.String) return JSON.stringify(index.value);
  if (index.kind === NodeKind.Name) return index.name;
  const isNegative = index.kind === NodeKind.Unary && index.operator === "-";
  return isNegative && index.operand.kind === NodeKind.Number ? `-${index.operand.value}` : null;
}

/** The references whose assignment makes what was known of `node` stale. */
export function dependencyKeys(node: Expression, scope: Scope): string[] {
  const keys: string[] = [];
  for (let part = node; part.kind === NodeKind.Attribute || part.kind === NodeKind.Subscript; part = part.value) {
    const key = referenceKey(part.value, scope);
    if (key !== null) keys.push(key);
    if (part.kind === NodeKind.Subscript && part.index.kind === NodeKind.Name) {
      keys.push(nameKey(part.index.name, scope));
    }
  }
  return keys;
}

/** The expressions about which the outcome of `test` may say something. */
export function testedExpressions(test: Expression, into: Expression[] = []): Expression[] {
  switch (test.kind) {
    case NodeKind.Name:
    case NodeKind.Subscript:
      into.push(test);
      break;
    case NodeKind.Attribute:
      addWithOwner(test, into);
      break;
    case NodeKind.Walrus:
      into.push(test.target);
      testedExpressions(test.value, into);
      break;
    case NodeKind.Unary:
      if (test.operator === "not") testedExpressions(test.operand, into);
      break;
    case NodeKind.Boolean:
      for (const operand of test.operands) testedExpressions(operand, into);
      break;
    case NodeKind.Call: {
      const first = test.args[0];
      if (first?.kind !== ArgumentKind.Positional) break;
      const asked = askedAttribute(test);
      if (asked) into.push(asked);
      const name = test.callee.kind === NodeKind.Name ? test.callee.name : "";
      if (name === "bool") testedExpressions(first.value, into);
      else if (name === "all" || name === "any")
        for (const item of listedItems(first.value)) testedExpressions(item, into);
      else if (name === "isinstance") addWithOwner(first.value, into);
      else into.push(first.value);
      break;
    }
    case NodeKind.Compare:
      if (isNoneConstant(test.operands[0])) into.push(...listedItems(test.operands[1]));
      for (const operand of test.operands) {
        if (operand.kind === NodeKind.Call) testedExpressions(operand, into);
        else addWithOwner(operand, into);
      }
      break;
  }
  return into;
}

/** The items of a list, tuple or set that is written out with no `*`. Empty for anything else. */
export function listedItems(node: Expression): readonly Expression[] {
  const isDisplay = node.kind === NodeKind.List || node.kind === NodeKind.Tuple || node.kind === NodeKind.Set;
  return isDisplay && !node.items.some(({ kind }) => kind === NodeKind.Starred) ? node.items : [];
}

/** Those that are worth a place in the flow graph. */
export function subjectsOf(test: Expression, scope: Scope): Expression[] {
  const subjects = withoutFixedOwners(testedExpressions(test), scope);
  if (test.kind !== NodeKind.Compare) return subjects;
  // `Colour.RED` on the right of a comparison is what the left is compared with.
  const [left] = test.operands;
  const isConstantMember = (node: Expression): boolean =>
    node.kind === NodeKind.Attribute && node.start >= left.end && namesDefinition(node.value, scope);
  return left.kind === NodeKind.Constant ? subjects : subjects.filter((node) => !isConstantMember(node));
}

export function matchedExpressions(subject: Expression, scope: Scope): Expression[] {
  if (subject.kind === NodeKind.Tuple) return [...subject.items];
  if (subject.kind === NodeKind.Call) return testedExpressions(subject);
  const subjects: Expression[] = [];
  addWithOwner(subject, subjects);
  return withoutFixedOwners(subjects, scope);
}

/** The owner of a tested member is never a union if it is a class, a module, or a receiver with no annotation. */
function withoutFixedOwners(subjects: readonly Expression[], scope: Scope): Expression[] {
  return subjects.filter((node, index) => {
    const member = index > 0 ? subjects[index - 1] : undefined;
    const isOwner = member !== undefined && "value" in member && member.value === node;
    if (!isOwner || node.kind !== NodeKind.Name) return true;
    const binding = scope.lookUp(scope.mangle(node.name));
    const source = binding?.declarations[0]?.source;
    if (source?.kind === SourceKind.Parameter) return source.node.annotation !== null || !methodReceiving(binding);
    return source?.kind !== SourceKind.Class && source?.kind !== SourceKind.Import;
  });
}

function namesDefinition(node: Expression, scope: Scope): boolean {
  if (node.kind === NodeKind.Attribute) return namesDefinition(node.value, scope);
  const source = node.kind === NodeKind.Name ? scope.lookUp(node.name)?.declarations[0]?.source : undefined;
  return source !== undefined && source.kind >= SourceKind.Class;
}

/** `x.name`, for the call `hasattr(x, "name")` or `getattr(x, "name", default)`. */
export function askedAttribute({ callee, args }: CallNode): AttributeNode | null {
  const name = args[1]?.value;
  if (callee.kind !== NodeKind.Name || name?.kind !== NodeKind.String) return null;
  if (callee.name !== "hasattr" && callee.name !== "getattr") return null;
  const { start, end } = name;
  return {
    kind: NodeKind.Attribute,
    start,
    end,
    value: args[0].value,
    name: name.value,
    nameStart: start,
    flow: -1,
    declaration: -1,
  };
}

/** A member can discriminate the union that owns it. */
function addWithOwner(node: Expression, into: Expression[]): void {
  into.push(node);
  if (node.kind === NodeKind.Walrus || node.kind === NodeKind.Attribute || node.kind === NodeKind.Subscript)
    into.push(node.value);
}
