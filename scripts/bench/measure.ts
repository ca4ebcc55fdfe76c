/** Measures whole processes. */

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { PEERS_ENVIRONMENT } from "../corpus/workspace.ts";
import { REPOSITORY } from "../support.ts";

export interface Measurement {
  /** In seconds. */
  readonly wall: number;
  readonly cpu: number;
  /** The peak, in MiB. */
  readonly memory: number;
}

/** These slow down every start of Node, `node -e 0` included, which would flatter the ratios to that. */
export const ENVIRONMENT = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };

/** Nothing if the command failed, since a crash says nothing of speed. */
export function measure(command: readonly string[], cwd: string): Measurement | null {
  const script = join(REPOSITORY, "scripts", "bench", "measure.py");
  const output = execFileSync(join(PEERS_ENVIRONMENT, "bin", "python"), ["-I", "-S", script, ...command], {
    cwd,
    env: ENVIRONMENT,
    encoding: "utf8",
  });
  const { status, ...measurement } = JSON.parse(output) as Measurement & { status: number };
  return status === 0 || status === 1 ? measurement : null;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function averaged(runs: readonly (Measurement | null)[], average = median): Measurement | null {
  if (!runs.every((run) => run !== null)) return null;
  const of = (field: keyof Measurement) => average(runs.map((run) => run[field]));
  return { wall: of("wall"), cpu: of("cpu"), memory: of("memory") };
}
