/** The verdicts on which paths can run, against CPython's runs of the same functions on every input. */

import { expect, test } from "vitest";
import { Dice } from "../data-model/dice.ts";
import { loadPythonModule } from "../support/cpython.ts";
import { runLength } from "../support/lengths.ts";
import { check } from "../support/memory-project.ts";
import { FLAGS, generateFunction, HELPERS, PROBE, RISKS } from "./programs.ts";

const SEED = Number(process.env.FLOW_SEED ?? 1);
const BATCHES = runLength(1, 20, "FLOW_BATCHES");
const FUNCTIONS = 100;

/** The probe's own error is noted as it is raised, since a handler or a `finally` may hide it. */
const ORACLE = `
import itertools, sys, warnings

warnings.simplefilter("ignore")

def failing_lines(source, names):
    namespace, failed = {}, set()
    exec(compile(source, "main.py", "exec"), namespace)

    def trace(frame, event, detail):
        if event == "exception" and frame.f_code.co_name in names and detail[0] in (AttributeError, UnboundLocalError):
            failed.add(frame.f_lineno)
        return trace

    sys.settrace(trace)
    for name in names:
        for args in itertools.product(*[(False, True)] * ${FLAGS.length}, *[(0, 1, 2)] * ${RISKS.length}):
            try:
                namespace[name](*args)
            except Exception:
                pass
    sys.settrace(None)
    return sorted(failed)
`;

/** Whether the probe stands in a block under `except Exception`, where its failure is provided for. */
function isProvidedFor(source: string): boolean {
  const lines = source.split("\n");
  const indentOf = (line: string) => line.search(/\S|$/);
  const at = lines.findIndex((line) => line.includes(PROBE));
  return lines.some((line, start) => {
    const end = lines.findIndex((other, index) => index > start && indentOf(other) <= indentOf(line));
    return line.trim() === "try:" && start < at && at < end && lines[end].trim() === "except Exception:";
  });
}

test("a use is reported if and only if some input makes it fail", async () => {
  const python = await loadPythonModule(ORACLE);
  const counts = { failing: 0, safe: 0 };
  const disagreements: string[] = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    const dice = new Dice(SEED * 1000 + batch);
    const names = Array.from({ length: FUNCTIONS }, (_, index) => `f${index}`);
    const functions = names.map((name) => generateFunction(name, dice));
    const source = [HELPERS, ...functions].join("\n");
    const failing = python<number[]>("failing_lines", source, names);
    const reports = check(
      { "main.py": source },
      { select: ["runtime", "typing", "likely", "conceivably-none", "conceivably-unbound"] },
    );
    const linesOf = (some: typeof reports) => new Set(some.flatMap(({ line, notes }) => [line, ...alsoFailing(notes)]));
    // The types speak for a value that they know, and take no account of which tests go together.
    const [reported, claimed] = [
      linesOf(reports),
      linesOf(reports.filter(({ rule }) => /^(possibly|conceivably)-/.test(rule))),
    ];
    const probes = source.split("\n").flatMap((line, index) => (line.includes(PROBE) ? index + 1 : []));
    for (const [index, line] of probes.entries()) {
      if (isProvidedFor(functions[index])) continue;
      const fails = failing.includes(line);
      counts[fails ? "failing" : "safe"]++;
      if (fails ? !reported.has(line) : claimed.has(line))
        disagreements.push(`${fails ? "missed" : "false"}:\n${functions[index]}`);
    }
  }
  const shortest = disagreements.toSorted((one, other) => one.length - other.length).slice(0, 3);
  expect(shortest.join("\n"), `${disagreements.length} disagreements`).toBe("");
  expect(Math.min(counts.failing, counts.safe)).toBeGreaterThan((BATCHES * FUNCTIONS) / 5);
});

function alsoFailing(notes: readonly string[]): number[] {
  return notes.flatMap((note) => /^it also fails at main\.py:(\d+)/.exec(note)?.[1] ?? []).map(Number);
}
