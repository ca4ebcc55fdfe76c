/** Where the interpreter starts: a module from its top, and each function by itself with arguments that are unknown. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { type Expression, NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { Frame } from "../machine/frame.ts";
import type { Host } from "../machine/host.ts";
import { Raised } from "../machine/raising.ts";
import { inFrame, type Observer, Run, run, within } from "../machine/run.ts";
import { detachedFrame } from "./definitions.ts";
import { evaluate } from "./expressions.ts";
import { attempt, Exit } from "./paths.ts";
import { executeBlock } from "./statements.ts";
import { skip } from "./variables.ts";

/** How many statements of other code are followed for one statement of an entry. */
const MODULE_FUEL = 600;
const FUNCTION_FUEL = 120;
const EXPLAINING_FUEL = 3000;

export function runModule(module: SourceModule, host: Host, observer: Observer): Frame {
  const scope = host.scopeOf(module);
  const futile = new Set<object>();
  const start = (fuel: number): Run => new Run(host, module, observer, observer.watch ? EXPLAINING_FUEL : fuel, futile);
  const top = within(start(MODULE_FUEL), () =>
    runEntry(new Frame("module", scope, module, null), module.tree.statements),
  );
  const isWanted = ({ start: from, end }: Span): boolean =>
    observer.watched === undefined || (from <= observer.watched.start && observer.watched.end <= end);
  const runDefinitions = (outer: Scope, parent: Frame): void => {
    for (const definition of outer.execution.definitions) {
      const { source } = definition;
      if ((source.kind !== SourceKind.Function && source.kind !== SourceKind.Class) || !isWanted(source.node)) continue;
      const inner = bodyScope(definition);
      const frame = within(start(FUNCTION_FUEL), () =>
        source.kind === SourceKind.Class
          ? detachedFrame("class", inner, parent)
          : runEntry(new Frame("function", inner, module, parent), source.node.body.statements),
      );
      runDefinitions(inner, frame);
    }
  };
  runDefinitions(scope, top);
  return top;
}

/** Evaluates an expression that no path reached, knowing nothing of the local variables around it. */
export function runAlone(node: Expression, scope: Scope, top: Frame, host: Host, observer: Observer): void {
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
