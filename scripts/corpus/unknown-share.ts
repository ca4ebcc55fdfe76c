/** Measures how many of the expressions in a project have a type that classwise does not know. */

import { bundledTypeshed } from "../../src/node/check-here.ts";
import { disk } from "../../src/node/disk.ts";
import { nodeHost } from "../../src/node/host.ts";
import { linesOf } from "../../src/project/locator.ts";
import { planJobs } from "../../src/project/plan.ts";
import { Project } from "../../src/project/project.ts";
import { type Type, UNKNOWN } from "../../src/types/type.ts";
import { membersOf } from "../../src/types/unions.ts";

export interface UnknownShare {
  readonly expressions: number;
  /** `file:line: text` of each expression whose type is `Unknown`, or a union with it. */
  readonly unknown: readonly string[];
}

export function unknownShare(folder: string, python: string, build: string): UnknownShare {
  const unknown: string[] = [];
  let expressions = 0;
  const typeshed = bundledTypeshed({ folder: build, keepCompiledCode: () => {} });
  for (const { config, files } of planJobs(nodeHost(folder), { paths: [], python, pythonVersion: "3.13" })) {
    const { resolver, analyzer } = new Project(config, disk, typeshed).analysis(files);
    for (const path of files) {
      const module = resolver.moduleAt(path);
      const types = new Map<{ start: number; end: number }, Type>();
      analyzer.check(module, (node, type) => types.set(node, type));
      expressions += types.size;
      for (const [{ start, end }, type] of types) {
        if (!membersOf(type).includes(UNKNOWN)) continue;
        const [text] = module.text.slice(start, end).split("\n");
        unknown.push(`${path.slice(folder.length + 1)}:${linesOf(module).line(start)}: ${text}`);
      }
    }
  }
  return { expressions, unknown };
}
