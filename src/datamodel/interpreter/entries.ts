/** Where the interpreter starts: a module from its top, and each function by itself with arguments that are unknown. */

import { bodyScope } from "../../binding/bind.ts";
import { type Scope, SourceKind } from "../../binding/scope.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { NodeKind, type Span, type Statement } from "../../syntax/nodes.ts";
import { Frame } from "../machine/frame.ts";
import type { Host } from "../machine/host.ts";
import { Raised } from "../machine/raising.ts";
import { inFrame, type Observer, Run, within } from "../machine/run.ts";
import { detachedFrame } from "./definitions.ts";
import { Exit } from "./paths.ts";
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
