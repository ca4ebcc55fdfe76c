/** What the comparisons with CPython share: the oracle's answers, and classwise's for a batch of programs. */

import { readFileSync } from "node:fs";
import { explainAt } from "../../src/explain/explain.ts";
import { linesOf } from "../../src/project/locator.ts";
import { planJobs } from "../../src/project/plan.ts";
import { Project } from "../../src/project/project.ts";
import type { FileDiagnostic } from "../../src/project/results.ts";
import { memoryHost, ROOT, typeshed } from "../support/memory-project.ts";

export const ORACLE = readFileSync(new URL("oracle.py", import.meta.url), "utf8");

export interface Truth {
  /** Those that ran, the last of which raised if any did. Each call is given by the first line of its function. */
  readonly statements: readonly { readonly line: number; readonly end: number; readonly calls: readonly number[] }[];
  readonly error: string | null;
}

export interface Verdict {
  readonly diagnostics: readonly FileDiagnostic[];
  /** The lines of the functions in source that `explain` says are called; null if it has nothing to say. */
  callsOn(line: number): number[] | null;
}

export function verdictsOf(programs: readonly string[], minor: number): Verdict[] {
  const host = memoryHost(Object.fromEntries(programs.map((program, index) => [`p${index}.py`, program])));
  const [{ config, files }] = planJobs(host, { paths: [], pythonVersion: `3.${minor}`, select: ["runtime"] });
  const project = new Project(config, host.files, typeshed);
  const { resolver, analyzer } = project.analysis(files);
  return programs.map((program, index) => {
    const path = `${ROOT}/p${index}.py`;
    const { diagnostics, failure } = project.checkFile(path);
    if (failure) throw new Error(`${failure.trace}\n${program}`);
    const module = resolver.moduleAt(path);
    const lines = linesOf(module);
    const callsOn = (line: number): number[] | null => {
      const start = lines.lineStart(line);
      const steps = explainAt(analyzer, module, { start, end: start + lines.lineText(line).length })?.steps;
      return steps?.flatMap(({ place, isRefused }) => (place && !isRefused ? lines.line(place.start) : [])) ?? null;
    };
    return { diagnostics, callsOn };
  });
}

/** The programs of `fixtures/data-model.txt`, each with the line that sets it apart. */
export function writtenPrograms(): {
  readonly title: string;
  readonly source: string;
  readonly mayBeMissed: boolean;
}[] {
  const isProgram = (line: string): boolean => /^[>?] /.test(line);
  const text = readFileSync(new URL("../fixtures/data-model.txt", import.meta.url), "utf8");
  return text
    .split(/^--- /m)
    .slice(1)
    .flatMap((group) => {
      const [name, ...lines] = group.trimEnd().split("\n");
      const shared = lines.filter((line) => !isProgram(line)).join("\n");
      return lines
        .filter((line) => isProgram(line))
        .map((line) => ({
          title: `${name} ${line}`,
          mayBeMissed: line.startsWith("?"),
          source: `${shared}\n${line.slice(2).replaceAll("\\n", "\n")}\n`,
        }));
    });
}
