/** Where the interpreter starts: a module from its top, and each function by itself with arguments that are unknown. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { type Expression, NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { lookUp } from "../object-model/lookup.ts";
import { Frame } from "../state/frame.ts";
import type { Linker } from "../state/host.ts";
import { EXPLAINING_FUEL, STATEMENT_FUEL } from "../state/limits.ts";
import { Raised } from "../state/raising.ts";
import { inFrame, type Memory, type Observer, Run, run, within } from "../state/run.ts";
import type { Value } from "../state/values.ts";
import { ANYTHING, ClassValue, FunctionValue, Instance, ModuleValue, Native } from "../state/values.ts";
import { definitionOf, detachedFrame, valueOfTarget } from "./definitions.ts";
import { evaluate } from "./expressions.ts";
import { isFutile } from "./functions.ts";
import { attempt, Exit } from "./paths.ts";
import { executeBlock } from "./statements.ts";
import { isLazyImport, readName, skip } from "./variables.ts";

export function runModule(module: SourceModule, host: Linker, observer: Observer): Frame {
  const scope = host.scopeOf(module);
  const memory: Memory = { failures: new Map(), globals: new Map() };
  const start = (): Run => new Run(host, module, observer, observer.watch ? EXPLAINING_FUEL : STATEMENT_FUEL, memory);
  const top = within(start(), () => runEntry(new Frame("module", scope, module, null), module.tree.statements));
  const isWanted = ({ start: from, end }: Span): boolean =>
    observer.watched === undefined || (from <= observer.watched.start && observer.watched.end <= end);
  const runDefinitions = (outer: Scope, parent: Frame): void => {
    for (const definition of outer.execution.definitions) {
      const { source } = definition;
      if ((source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) || !isWanted(source.node)) continue;
      const inner = bodyScope(definition);
      const frame = within(start(), () =>
        source.kind === SourceKind.Function && (observer.watch || isPromising(inner, top))
          ? runEntry(new Frame("function", inner, module, parent), source.node.body.statements)
          : new Frame(source.kind === SourceKind.Class ? "class" : "function", inner, module, parent),
      );
      runDefinitions(inner, frame);
    }
  };
  runDefinitions(scope, top);
  return top;
}

/** Most functions only use their arguments, which are unknown. One is run if it can come by an object that is known. */
function isPromising({ execution, node }: Scope, top: Frame): boolean {
  if (execution.definitions.some(({ source }) => source.kind === SourceKind.Class)) return true;
  const takesNothing = node?.kind === NodeKind.FunctionDef && node.parameters.length === 0;
  const isLead = (value: Value): boolean =>
    value instanceof ClassValue ? !value.stub && isFollowable(value) : takesNothing && value instanceof FunctionValue;
  const global = (name: string): Value =>
    top.scope.bindings.has(name) || top.scope.execution.starImports.length > 0 ? readName(name, top) : ANYTHING;
  const named = (name: string): Value => {
    const local = execution.scope.bindings.get(name);
    if (local === undefined) return global(name);
    if (isLazyImport(local)) return definitionOf(local);
    const source = local.declarations[0]?.source;
    const copied = source?.kind === SourceKind.Assign ? source.node.value : null;
    return copied?.kind === NodeKind.Name && !execution.scope.bindings.has(copied.name)
      ? global(copied.name)
      : ANYTHING;
  };
  if (takesNothing) for (const name of execution.outerReads) if (isLead(named(name))) return true;
  const raised = new Set<Expression | null>(execution.raised);
  return execution.calls.some((call) => {
    const { callee } = call;
    const root = callee.kind === NodeKind.Attribute || callee.kind === NodeKind.Subscript ? callee.value : callee;
    if (root.kind !== NodeKind.Name || raised.has(call)) return false;
    const value = named(root.name);
    const isMember = value instanceof ModuleValue && callee.kind === NodeKind.Attribute;
    return isLead(isMember ? valueOfTarget(run().host.member(value.module, callee.name)) : value);
  });
}

/** Not if its `__new__` is unknown, or has proved too much already. */
function isFollowable(cls: ClassValue): boolean {
  const entry = lookUp(cls, "__new__");
  const allocator = entry instanceof Instance ? entry.internals.callee : entry;
  return allocator instanceof FunctionValue ? !isFutile(allocator) : allocator instanceof Native;
}

/** Evaluates an expression that no path reached, knowing nothing of the local variables around it. */
export function runAlone(node: Expression, scope: Scope, top: Frame, host: Linker, observer: Observer): void {
  const frameOf = (inner: Scope | null): Frame =>
    inner === null || inner.kind === ScopeKind.Module
      ? top
      : detachedFrame(inner.kind === ScopeKind.Class ? "class" : "function", inner, frameOf(inner.enclosing));
  within(new Run(host, top.module, observer, EXPLAINING_FUEL), () => {
    const frame = frameOf(scope);
    frame.isEntry = true;
    run().fuel = EXPLAINING_FUEL;
    inFrame(frame, () => attempt(() => evaluate(node, frame)));
  });
}

function runEntry(frame: Frame, statements: readonly Statement[]): Frame {
  frame.isEntry = true;
  const goesOn = statements === frame.module.tree.statements && frame.module.tree.isInteractive === true;
  inFrame(frame, () => {
    for (const statement of statements) {
      try {
        if (executeBlock([statement], frame) !== Exit.Normal && !goesOn) return;
      } catch (error) {
        if (!(error instanceof Raised)) throw error;
        if (statement.kind === NodeKind.Raise && !goesOn) return;
        skip(statement, frame);
      }
    }
  });
  return frame;
}
