/** Where the interpreter starts: a module from its top, and each function by itself with arguments that are unknown. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { type Expression, type FunctionDefNode, NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { lookUp } from "../object-model/lookup.ts";
import { Frame } from "../state/frame.ts";
import type { Linker } from "../state/host.ts";
import { EXPLAINING_FUEL, isSmall, statementFuel } from "../state/limits.ts";
import { Raised } from "../state/raising.ts";
import { inFrame, type Memory, type Observer, Run, run, within } from "../state/run.ts";
import { ANYTHING, ClassValue, FunctionValue, Instance, ModuleValue, Native } from "../state/values.ts";
import { detachedFrame, valueOfTarget } from "./definitions.ts";
import { evaluate } from "./expressions.ts";
import { attempt, Exit } from "./paths.ts";
import { executeBlock } from "./statements.ts";
import { readName, skip } from "./variables.ts";

export function runModule(module: SourceModule, host: Linker, observer: Observer): Frame {
  const scope = host.scopeOf(module);
  const memory: Memory = { futile: new Set(), globals: new Map() };
  const start = (): Run =>
    new Run(host, module, observer, observer.watch ? EXPLAINING_FUEL : statementFuel(module), memory);
  const top = within(start(), () => runEntry(new Frame("module", scope, module, null), module.tree.statements));
  const isWanted = ({ start: from, end }: Span): boolean =>
    observer.watched === undefined || (from <= observer.watched.start && observer.watched.end <= end);
  const runDefinitions = (outer: Scope, parent: Frame): void => {
    for (const definition of outer.execution.definitions) {
      const { source } = definition;
      if ((source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) || !isWanted(source.node)) continue;
      const inner = bodyScope(definition);
      const frame = within(start(), () =>
        source.kind === SourceKind.Function && (observer.watch || isPromising(source.node, inner, top))
          ? runEntry(new Frame("function", inner, module, parent), source.node.body.statements)
          : new Frame(source.kind === SourceKind.Class ? "class" : "function", inner, module, parent),
      );
      runDefinitions(inner, frame);
    }
  };
  runDefinitions(scope, top);
  return top;
}

/** A name that looks like a class and is called or has an attribute read, other than to be raised. */
const CLASS_USE = /(?<![\w.]|raise )(?:(\w+)\.)?(_*[A-Z]\w*)(?=[.([])/g;

/** Most functions only use their arguments, which are unknown, so in a larger module they are not run. */
function isPromising({ body }: FunctionDefNode, scope: Scope, top: Frame): boolean {
  const { text } = top.module;
  if (isSmall(top.module) || scope.execution.definitions.some(({ source }) => source.kind === SourceKind.Class))
    return true;
  for (const [, owner, name] of text.slice(body.start, body.end).matchAll(CLASS_USE)) {
    const first = top.scope.bindings.has(owner ?? name) ? readName(owner ?? name, top) : ANYTHING;
    const cls = first instanceof ModuleValue ? valueOfTarget(run().host.member(first.module, name)) : first;
    if (cls instanceof ClassValue && !cls.stub && isFollowable(cls)) return true;
  }
  return false;
}

/** Not if its `__new__` is unknown, or has proved too much already. */
function isFollowable(cls: ClassValue): boolean {
  const entry = lookUp(cls, "__new__");
  const allocator = entry instanceof Instance ? entry.internals.callee : entry;
  return allocator instanceof FunctionValue ? !run().memory.futile.has(allocator.node) : allocator instanceof Native;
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
  inFrame(frame, () => {
    for (const statement of statements) {
      try {
        if (executeBlock([statement], frame) !== Exit.Normal) return;
      } catch (error) {
        if (!(error instanceof Raised)) throw error;
        if (statement.kind === NodeKind.Raise) return;
        skip(statement, frame);
      }
    }
  });
  return frame;
}
