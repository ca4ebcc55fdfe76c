/** Finds the classes that a class's hooks run for. */

import { INTERPRETER_HOST } from "../inference/interpreter-host.ts";
import { runModule } from "../interpreter/evaluation/entries.ts";
import { run } from "../interpreter/state/run.ts";
import type { SourceModule } from "../modules/source-module.ts";
import type { Place } from "../rules/diagnostic.ts";
import { type ClassDefNode, NodeKind } from "../syntax/nodes.ts";

export interface Subclass {
  readonly name: string;
  readonly place: Place;
  readonly keywords: Readonly<Record<string, string>>;
}

/** Only a module that names the class, or a subclass that is found, is run. */
export function hookedSubclasses(
  node: ClassDefNode,
  isMetaclass: boolean,
  home: SourceModule,
  others: () => readonly SourceModule[],
): Subclass[] {
  const hookNames = isMetaclass ? ["__prepare__", "__new__", "__init__"] : ["__init_subclass__"];
  const hooks = new Set<unknown>(
    node.body.statements.filter((one) => one.kind === NodeKind.FunctionDef && hookNames.includes(one.name.name)),
  );
  if (hooks.size === 0) return [];
  const found = new Map<ClassDefNode, Subclass>();
  const names = new Set([node.name.name]);
  const search = (module: SourceModule): void => {
    runModule(module, INTERPRETER_HOST, {
      called(callee) {
        const statement = hooks.has(callee.node) ? run().classStatements.at(-1) : undefined;
        if (statement?.body.module !== module) return;
        const { name, args } = statement.node;
        const keywords = args.filter((one) => one.name !== "" && one.name !== "metaclass");
        found.set(statement.node, {
          name: name.name,
          place: { module, start: name.start, end: name.end },
          keywords: Object.fromEntries(
            keywords.map(({ name, value }) => [name, module.text.slice(value.start, value.end)]),
          ),
        });
        names.add(name.name);
      },
    });
  };
  search(home);
  const waiting = new Set(others().filter((module) => module !== home && !module.isStub));
  // The set of names grows while it is gone through. The text only rules modules out.
  for (const name of names)
    for (const module of waiting) if (module.text.includes(name) && waiting.delete(module)) search(module);
  return [...found.values()];
}
