/**
 * Whether a `yield`, `await`, `:=` or async comprehension may stand where it does. That is not known when it is
 * read, for a `for` may yet turn what is around it into a comprehension. So each waits in `Parser.unplaced` until
 * the construct that decides is complete.
 */

import { type ComprehensionNode, type Expression, NodeKind, type Span } from "./nodes.ts";
import { type Parser, ScopeKind } from "./parser.ts";

function describe(node: Expression): string {
  if (node.kind === NodeKind.Yield) return node.isFrom ? "`yield from`" : "`yield`";
  if (node.kind === NodeKind.Walrus) return "`:=`";
  return node.kind === NodeKind.Await ? "`await`" : "an async comprehension";
}

function isWithin(inner: Span, outer: Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}

export function allowsAwait(p: Parser): boolean {
  const kind = p.scope.kind;
  return (
    kind === ScopeKind.AsyncFunction || (kind === ScopeKind.Module && p.source.options.allowTopLevelAwait === true)
  );
}

/** Judges all that is left at the end of a simple statement or a header. */
export function placeInScope(p: Parser): void {
  if (p.unplaced.length === 0) return;
  const scope = p.scope;
  for (const node of p.unplaced.splice(0)) {
    if (node.kind === NodeKind.Yield) {
      scope.hasYield = true;
      if (scope.kind < ScopeKind.Function) {
        p.reportMisplaced(node.start, node.end, `${describe(node)} can stand only in a function`);
      } else if (node.isFrom && scope.kind === ScopeKind.AsyncFunction) {
        p.reportAt(node, "`yield from` cannot stand in an async function");
      }
    } else if (node.kind !== NodeKind.Walrus && !allowsAwait(p)) {
      p.reportMisplaced(node.start, node.end, `${describe(node)} can stand only in an async function`);
    }
  }
}

export function placeInLambda(p: Parser, first: number): void {
  for (const node of p.unplaced.splice(first)) {
    if (node.kind !== NodeKind.Yield && node.kind !== NodeKind.Walrus) {
      p.reportAt(node, `${describe(node)} cannot stand in a lambda`);
    }
  }
}

/** For what is evaluated lazily, in a scope of its own. */
export function placeInTypeScope(p: Parser, first: number, place: string): void {
  for (const node of p.unplaced.splice(first)) p.reportAt(node, `${describe(node)} cannot stand in ${place}`);
}

export function placeInAnnotation(p: Parser, first: number): void {
  if (p.hasFutureAnnotations || p.source.options.minor >= 14) placeInTypeScope(p, first, "an annotation");
}

export function placeInComprehension(p: Parser, comprehension: ComprehensionNode): void {
  const { clauses } = comprehension;
  let isAsync = clauses.some((clause) => clause.isAsync);
  let first = p.unplaced.length;
  while (first > 0 && p.unplaced[first - 1].start >= comprehension.start) first--;
  if (first < p.unplaced.length) {
    for (const node of p.unplaced.splice(first)) {
      if (node.kind === NodeKind.Walrus) placeWalrus(p, node, node.target.name, comprehension);
      // The first iterable is evaluated outside the comprehension.
      else if (isWithin(node, clauses[0].iterable)) p.unplaced.push(node);
      else if (node.kind === NodeKind.Yield) p.reportAt(node, `${describe(node)} cannot stand in a comprehension`);
      else isAsync = true;
    }
  }
  // An async generator expression awaits nothing until it is iterated, so it can be made anywhere.
  if (isAsync && comprehension.form !== "generator") p.unplaced.push(comprehension);
}

function placeWalrus(p: Parser, walrus: Expression, name: string, { clauses }: ComprehensionNode): void {
  if (clauses.some((clause) => isWithin(walrus, clause.iterable))) {
    p.reportAt(walrus, "`:=` cannot stand in the iterable of a comprehension");
  } else if (clauses.some((clause) => binds(clause.target, name))) {
    p.reportAt(walrus, `\`:=\` cannot rebind the comprehension's own variable \`${name}\``);
  } else if (p.scope.kind === ScopeKind.Class && p.lambdaDepth === 0) {
    p.reportAt(walrus, "`:=` cannot stand in a comprehension in a class body");
  } else {
    p.unplaced.push(walrus);
  }
}

function binds(target: Expression, name: string): boolean {
  if (target.kind === NodeKind.Starred) return binds(target.value, name);
  if (target.kind === NodeKind.Name) return target.name === name;
  const isSequence = target.kind === NodeKind.Tuple || target.kind === NodeKind.List;
  return isSequence && target.items.some((item) => binds(item, name));
}
